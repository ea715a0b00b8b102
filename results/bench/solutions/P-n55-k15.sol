Route #1: 2 28 22
Route #2: 4 45 47
Route #3: 6 16 49 24
Route #4: 7 53 14
Route #5: 17 10 38
Route #6: 26 12 50 25
Route #7: 27 54 11
Route #8: 29 5 37 20
Route #9: 30 48 21
Route #10: 33 1 43 23
Route #11: 34 52 13 15 36
Route #12: 39 9 31
Route #13: 40 3 41 42
Route #14: 46 8 35 19
Route #15: 51 44 32 18
Cost 1414.000000
