Route #1: 2 28 22 42
Route #2: 4 45 29 57
Route #3: 6 16 49 23 56
Route #4: 7 35 14 59
Route #5: 12 9 25 55
Route #6: 17 32 24
Route #7: 26 53 11
Route #8: 30 5 37 20
Route #9: 33 1 43 41
Route #10: 34 52 27 13 15
Route #11: 40 39 31
Route #12: 46 8 19 54
Route #13: 48 47 36 21
Route #14: 51 3 44 50 18
Route #15: 58 10 38
Cost 1509.000000
