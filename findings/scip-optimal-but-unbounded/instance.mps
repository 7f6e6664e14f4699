NAME instance
OBJSENSE
    MAX
ROWS
 N  objective
 E  r0
 E  r1
 E  r2
 E  r3
 G  r4
 G  r5
 G  r6
 L  r7
 L  cone0
COLUMNS
 x0 objective 1.0
 x0 r0 1.0
 x1 r0 -200.0
 x1 r7 1.0
 MARKER 'MARKER' 'INTORG' 
 x2 r1 -176.51799922376202
 MARKER 'MARKER' 'INTEND' 
 x3 r2 -131.1761326100523
 x3 r7 1.0
 x4 r0 1.0
 x4 r1 -0.40824829046386296
 x4 r2 -0.8164965809277261
 x4 r3 -0.40824829046386296
 x5 r1 1.0
 x5 r4 1.0
 x6 r2 1.0
 x6 r5 1.0
 x7 r3 1.0
 x7 r6 1.0
 x8 r1 0.11226528928678402
 x8 r2 -0.021980383468067327
 x8 r3 -0.1855726528221431
 x9 r4 -0.4165421057655344
 x9 r5 -0.833084211531069
 x9 r6 -0.4165421057655344
 x10 r4 1.0
 x11 r5 1.0
 x12 r6 1.0
RHS
 rhs r7 1.0
BOUNDS
 FR bound x0
 FR bound x4
 FR bound x5
 FR bound x6
 FR bound x7
 FR bound x8
 FR bound x10
 FR bound x11
 FR bound x12
 LO bound x2 0.0
 UP bound x1 1.0
 UP bound x2 1.0
 UP bound x3 1.0
QCMATRIX cone0
 x9 x9 -1
 x10 x10 1
 x11 x11 1
 x12 x12 1
ENDATA
