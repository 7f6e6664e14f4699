* variables 0 to 0: value
* variables 1 to 4: exercise
* variables 5 to 8: bond
* variables 9 to 12: stock
* variables 13 to 15: x
* variables 16 to 18: v
* variables 19 to 19: s
* variables 20 to 22: y
* rows 0 to 3: self_financing
* rows 4 to 6: final_wealth
* rows 7 to 7: mean
* rows 8 to 10: deviation
* rows 11 to 13: exercise_once
NAME instance
OBJSENSE
    MAX
ROWS
 N  objective
 E  r0
 E  r1
 E  r2
 E  r3
 E  r4
 E  r5
 E  r6
 E  r7
 E  r8
 E  r9
 E  r10
 L  r11
 L  r12
 L  r13
 L  cone0
COLUMNS
 x0 objective 1.0
 x0 r0 1.0
 MARKER 'MARKER' 'INTORG' 
 x1 r0 -2.7999999999999545
 x1 r11 1.0
 x1 r12 1.0
 x1 r13 1.0
 x2 r1 -85.81231630014884
 x2 r11 1.0
 x3 r2 -5.711281177703768
 x3 r12 1.0
 x4 r13 1.0
 MARKER 'MARKER' 'INTEND' 
 x5 r0 1.0
 x5 r1 -1.0
 x5 r2 -1.0
 x5 r3 -1.0
 x6 r1 1.0
 x6 r4 1.0
 x7 r2 1.0
 x7 r5 1.0
 x8 r3 1.0
 x8 r6 1.0
 x9 r0 900.0
 x9 r1 -816.9876836998511
 x9 r2 -897.0887188222962
 x9 r3 -985.043208722212
 x10 r1 816.9876836998511
 x10 r4 816.9876836998511
 x11 r2 897.0887188222962
 x11 r5 897.0887188222962
 x12 r3 985.043208722212
 x12 r6 985.043208722212
 x13 r4 -1.0
 x13 r7 0.1666666666666666
 x13 r8 -0.40824829046386296
 x14 r5 -1.0
 x14 r7 0.6666666666666669
 x14 r9 -0.8164965809277261
 x15 r6 -1.0
 x15 r7 0.1666666666666666
 x15 r10 -0.40824829046386296
 x16 r4 -1.0
 x17 r5 -1.0
 x18 r6 -1.0
 x19 r7 -0.0165027105
 x19 r8 0.006737203349645041
 x19 r9 0.013474406699290085
 x19 r10 0.006737203349645041
 x20 r8 1.0
 x21 r9 1.0
 x22 r10 1.0
RHS
 rhs r11 1.0
 rhs r12 1.0
 rhs r13 1.0
BOUNDS
 FR bound x0
 FR bound x5
 FR bound x6
 FR bound x7
 FR bound x8
 FR bound x9
 FR bound x10
 FR bound x11
 FR bound x12
 FR bound x13
 FR bound x14
 FR bound x15
 FR bound x20
 FR bound x21
 FR bound x22
 LO bound x1 0.0
 LO bound x2 0.0
 LO bound x3 0.0
 LO bound x4 0.0
 UP bound x1 1.0
 UP bound x2 1.0
 UP bound x3 1.0
 UP bound x4 1.0
QCMATRIX cone0
 x19 x19 -1
 x20 x20 1
 x21 x21 1
 x22 x22 1
ENDATA
