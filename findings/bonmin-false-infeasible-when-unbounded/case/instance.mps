* rows 2 to 4: lower_bounds
NAME instance
OBJSENSE
    MAX
ROWS
 N  objective
 L  r0
 E  r1
 E  r5
 G  r6
 E  r7
 L  cone0
COLUMNS
 x0 objective -1.5
 x0 r5 1.0
 x1 r5 -2.0
 x2 r1 1.0
 x2 r7 -2.0
 MARKER 'MARKER' 'INTORG' 
 x3 objective 4.75
 x3 r0 3.0
 x3 r6 -3.0
 x4 objective 1.5
 x4 r0 3.0
 x4 r6 -3.0
 x5 objective -4.0
 x5 r1 1.0
 x5 r7 -2.0
 MARKER 'MARKER' 'INTEND' 
RHS
 rhs objective -3.5
 rhs r1 4.0
 rhs r6 -2.0
 rhs r7 -8.0
BOUNDS
 FR bound x2
 MI bound x5
 LO bound x3 0.0
 LO bound x4 -1.0
 UP bound x3 2.0
 UP bound x4 3.0
 UP bound x5 2.0
QCMATRIX cone0
 x0 x1 -1
 x1 x0 -1
 x2 x2 1
 x3 x3 1
ENDATA
