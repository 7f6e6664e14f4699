NAME instance
OBJSENSE
    MIN
ROWS
 N  objective
 E  r0
 E  r1
 E  r2
 G  r3
 E  r4
 E  r5
 L  cone0
 L  cone1
COLUMNS
 MARKER 'MARKER' 'INTORG' 
 x0 objective 1.25
 x0 r0 -0.125
 x0 r1 -2.0
 x1 objective 7.5
 x1 r2 -2.0
 MARKER 'MARKER' 'INTEND' 
 x2 objective 1.0
 x2 r3 1.0
 MARKER 'MARKER' 'INTORG' 
 x3 objective -3.0
 x3 r5 2.0
 MARKER 'MARKER' 'INTEND' 
 x4 objective 8.0
 x4 r3 -12.0
 x4 r4 8.0
 x5 r4 -1.0
 x6 r5 -1.0
RHS
 rhs objective 9.172
 rhs r0 -0.125
 rhs r1 -2.0
 rhs r2 -2.0
 rhs r3 -11.75
 rhs r5 -2.0
BOUNDS
 FR bound x6
 MI bound x3
 MI bound x4
 LO bound x0 0.0
 LO bound x1 0.0
 UP bound x0 1.0
 UP bound x1 1.0
 UP bound x2 9.0
 UP bound x3 5.0
 UP bound x4 2.25
QCMATRIX cone0
 x2 x2 -1
 x3 x3 1
QCMATRIX cone1
 x5 x5 -1
 x6 x6 1
ENDATA
