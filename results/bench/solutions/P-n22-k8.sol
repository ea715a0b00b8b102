Route #1: 7 2 1
Route #2: 9 5 6
Route #3: 10 8 4 3
Route #4: 12 15 21
Route #5: 13 11
Route #6: 14 19
Route #7: 16 18
Route #8: 17 20
Cost 681.000000
