Route #1: 49 5 38
Route #2: 21 50 16 2 29
Route #3: 12 47
Route #4: 9 34 30 39 10
Route #5: 46 11 32 1 27 6
Route #6: 42 40 19 41 13
Route #7: 44 45 33 15 37 17
Route #8: 35 36 3 20
Route #9: 4 18 25
Route #10: 14 24 43 7 23
Route #11: 48 8 26 31 28 22
Depots: 2 3 1 2 1 0 0 3 0 1 1
Cost 576
