NAME instance
OBJSENSE
    MAX
ROWS
 N  objective
 E  r0
 L  r1
 L  r2
COLUMNS
 x0 objective 1.0
 x0 r0 1.0
 x1 r0 -10.0
 x1 r1 1.0
 x2 r1 1.0
 x3 objective 0.0
RHS
 rhs r0 18.706257362834606
 rhs r2 1000000000000000.0
BOUNDS
 FR bound x0
 FR bound x3
ENDATA
