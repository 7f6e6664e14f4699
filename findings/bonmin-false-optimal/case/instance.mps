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
 G  r5
 G  r6
 G  r7
 G  r8
 L  r9
 L  r10
 L  r11
 L  r12
 L  r13
 L  cone0
COLUMNS
 x0 objective 1.0
 x0 r0 1.0
 MARKER 'MARKER' 'INTORG' 
 x1 r0 -12.0
 x1 r9 1.0
 x1 r10 1.0
 x1 r11 1.0
 x1 r12 1.0
 x2 r9 1.0
 x3 r10 1.0
 x4 r3 -18.347489676631973
 x4 r11 1.0
 x5 r4 -14.21134010373274
 x5 r12 1.0
 MARKER 'MARKER' 'INTEND' 
 x6 r0 1.0
 x6 r1 -0.21418649529806594
 x6 r2 -0.6738873386790492
 x6 r3 -0.6738873386790492
 x6 r4 -0.21418649529806594
 x7 r1 1.0
 x7 r5 1.0
 x7 r13 -0.5
 x8 r2 1.0
 x8 r6 1.0
 x9 r3 1.0
 x9 r7 1.0
 x10 r4 1.0
 x10 r8 1.0
 x11 r1 0.07868785707386494
 x11 r2 0.09940235725130168
 x11 r3 -0.08468796175528735
 x11 r4 -0.11071523375208611
 x12 r5 -0.6773171691908336
 x12 r6 -2.1310188765750797
 x12 r7 -2.1310188765750797
 x12 r8 -0.6773171691908336
 x12 r13 0.3386585845954168
 x13 r5 1.0
 x13 r13 -0.5
 x14 r6 1.0
 x15 r7 1.0
 x16 r8 1.0
RHS
 rhs r9 1.0
 rhs r10 1.0
 rhs r11 1.0
 rhs r12 1.0
BOUNDS
 FR bound x0
 FR bound x6
 FR bound x7
 FR bound x8
 FR bound x9
 FR bound x10
 FR bound x11
 FR bound x13
 FR bound x14
 FR bound x15
 FR bound x16
 LO bound x1 0.0
 LO bound x2 0.0
 LO bound x3 0.0
 LO bound x4 0.0
 LO bound x5 0.0
 UP bound x1 1.0
 UP bound x2 1.0
 UP bound x3 1.0
 UP bound x4 1.0
 UP bound x5 1.0
QCMATRIX cone0
 x12 x12 -1
 x13 x13 1
 x14 x14 1
 x15 x15 1
 x16 x16 1
ENDATA
