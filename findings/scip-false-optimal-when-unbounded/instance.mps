NAME instance
OBJSENSE
    MAX
ROWS
 N  objective
 E  r0
 E  r1
 E  r2
 L  cone0
COLUMNS
 x0 objective 1.0
 x0 r1 4.0
 x1 r0 1.0
 x2 r0 -1.0
 x3 r1 -1.0
 x4 r2 -1.0
RHS
 rhs r1 1.0
 rhs r2 1.0
BOUNDS
 FR bound x1
 FR bound x3
 FR bound x4
QCMATRIX cone0
 x2 x2 -1
 x3 x3 1
 x4 x4 1
ENDATA
