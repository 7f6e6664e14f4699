* rows 3 to 7: lower_bounds
NAME instance
OBJSENSE
    MAX
ROWS
 N  objective
 L  r0
 E  r1
 G  r2
 L  cone0
COLUMNS
 MARKER 'MARKER' 'INTORG' 
 x0 objective 5.5
 x0 r0 0.375
 x0 r2 -4.0
 MARKER 'MARKER' 'INTEND' 
 x1 objective -10.5
 x1 r0 -0.75
 x1 r2 16.0
 x2 objective -6.0
 x2 r0 -0.25
 x2 r2 12.0
 MARKER 'MARKER' 'INTORG' 
 x3 objective 4.0
 x3 r1 -2.0
 MARKER 'MARKER' 'INTEND' 
 x4 objective -0.25
 x5 r1 0.5
 x6 objective -2.375
 x6 r2 2.0
RHS
 rhs r0 1.34375
 rhs r1 -2.0
 rhs r2 -33.0
BOUNDS
 FR bound x5
 LO bound x0 -2.0
 LO bound x1 -2.375
 LO bound x2 -1.25
 LO bound x3 0.0
 PL bound x3
 UP bound x0 0.0
 UP bound x1 -0.25
 UP bound x2 1.25
 UP bound x6 14.0
QCMATRIX cone0
 x4 x4 -1
 x5 x5 1
 x6 x6 1
ENDATA
