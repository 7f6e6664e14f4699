NAME instance
OBJSENSE
    MAX
ROWS
 N  objective
 E  r0
 E  r1
 E  r2
 G  r3
 G  r4
 L  cone0
COLUMNS
 x0 objective 1.0
 x0 r0 1.0
 x1 r0 1.0
 x1 r1 -0.7071067811865476
 x1 r2 -0.7071067811865476
 x2 r1 1.0
 x2 r3 1.0
 x3 r2 1.0
 x3 r4 1.0
 x4 r1 0.06337236480053118
 x4 r2 -0.0669746940978821
 x5 r3 -0.7073821898137499
 x5 r4 -0.7073821898137499
 x6 r3 1.0
 x7 r4 1.0
RHS
 rhs r1 13.408304291918597
 rhs r2 0.37359840207726114
BOUNDS
 FR bound x0
 FR bound x1
 FR bound x2
 FR bound x3
 FR bound x4
 FR bound x6
 FR bound x7
QCMATRIX cone0
 x5 x5 -1
 x6 x6 1
 x7 x7 1
ENDATA
