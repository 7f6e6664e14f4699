* rows 6 to 7: lower_bounds
NAME instance
OBJSENSE
    MAX
ROWS
 N  objective
 L  r0
 L  r1
 E  r2
 E  r3
 E  r4
 E  r5
 L  cone0
 L  cone1
COLUMNS
 x0 objective 3.5
 x0 r2 -1.0
 x1 objective 4.75
 x1 r0 -1.0
 x1 r1 2.0
 x1 r5 1.0
 x2 objective -1.75
 x3 r2 1.0
 MARKER 'MARKER' 'INTORG' 
 x4 objective 0.75
 x4 r0 -1.0
 x4 r1 -2.0
 x4 r4 1.0
 MARKER 'MARKER' 'INTEND' 
 x5 r3 -1.0
 x6 r4 -1.0
 x7 r5 -1.0
RHS
 rhs r0 6.25
 rhs r1 -9.5
 rhs r2 -2.0
 rhs r3 -3.25
 rhs r4 1.25
 rhs r5 -2.75
BOUNDS
 FR bound x0
 FR bound x3
 FR bound x6
 FR bound x7
 LO bound x1 -4.25
 LO bound x4 0.0
 UP bound x1 1.0
 UP bound x4 4.0
QCMATRIX cone0
 x2 x2 -1
 x3 x3 1
 x4 x4 1
QCMATRIX cone1
 x5 x5 -1
 x6 x6 1
 x7 x7 1
ENDATA
