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
 G  r9
 E  r10
 E  r11
 E  r12
 L  cone0
COLUMNS
 MARKER 'MARKER' 'INTORG' 
 x0 objective -6.0
 x0 r1 1.0
 x0 r6 2.0
 x0 r10 1.0
 x1 objective -3.0
 x1 r5 6.0
 x1 r7 1.0
 x2 objective -5.5
 x2 r0 1.0
 x2 r1 1.0
 x2 r4 3.0
 x3 objective -4.75
 x3 r6 6.0
 x3 r10 1.0
 x4 objective -3.0
 x4 r1 1.0
 x4 r5 6.0
 x4 r7 1.0
 x4 r9 1.0
 x5 objective -7.25
 x5 r6 5.0
 x5 r10 1.0
 x5 r11 1.0
 x6 objective -6.75
 x6 r3 1.0
 x6 r8 1.0
 x6 r9 2.0
 MARKER 'MARKER' 'INTEND' 
 x7 objective -4.75
 x7 r5 3.0
 x7 r7 1.0
 x7 r11 1.0
 x8 objective -3.75
 x8 r2 1.0
 x9 objective -9.0
 x9 r0 1.0
 x9 r4 5.0
 x9 r11 1.0
 MARKER 'MARKER' 'INTORG' 
 x10 objective -7.25
 x10 r0 1.0
 x10 r4 3.0
 x10 r8 1.0
 x11 objective -2.5
 x11 r0 1.0
 x11 r4 6.0
 x11 r9 -1.0
 x12 r12 1.0
 x13 r12 5.0
 MARKER 'MARKER' 'INTEND' 
 x14 r2 -1.0
 x15 r3 -1.0
 x16 r4 -1.0
 x17 r5 -1.0
 x18 r6 -1.0
RHS
 rhs objective 1.5
 rhs r0 1.0
 rhs r1 1.0
 rhs r7 1.0
 rhs r8 1.0
 rhs r9 1.0
 rhs r10 1.0
 rhs r11 1.0
 rhs r12 -14.0
BOUNDS
 FR bound x8
 FR bound x15
 FR bound x16
 FR bound x17
 FR bound x18
 LO bound x0 0.0
 LO bound x1 0.0
 LO bound x2 0.0
 LO bound x3 0.0
 LO bound x4 0.0
 LO bound x5 0.0
 LO bound x6 0.0
 LO bound x10 0.0
 LO bound x11 0.0
 LO bound x12 -4.0
 LO bound x13 -3.0
 PL bound x0
 PL bound x1
 PL bound x2
 PL bound x3
 PL bound x4
 PL bound x5
 PL bound x6
 PL bound x10
 PL bound x11
 PL bound x12
 PL bound x13
QCMATRIX cone0
 x14 x14 -1
 x15 x15 1
 x16 x16 1
 x17 x17 1
 x18 x18 1
ENDATA
