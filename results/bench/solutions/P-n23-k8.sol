Route #1: 1 3 18
Route #2: 2 9
Route #3: 5 17
Route #4: 6 14
Route #5: 10 12 15 11
Route #6: 13 8 19
Route #7: 20 7 22
Route #8: 21 16 4
Cost 616.000000
