Route #1: 1 3
Route #2: 2
Route #3: 4 11
Route #4: 5 14
Route #5: 6
Route #6: 7 9
Route #7: 10 12 15
Route #8: 13 8
Cost 396.000000
