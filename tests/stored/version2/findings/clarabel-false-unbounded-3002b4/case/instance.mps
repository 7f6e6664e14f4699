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
 L  r5
 L  r6
 E  r7
 E  r8
 E  r9
 E  r10
 E  r11
 E  r12
 E  r13
 G  r14
 G  r15
 G  r16
 G  r17
 L  r18
 L  r19
 L  r20
 L  r21
 L  r22
 L  cone0
COLUMNS
 x0 objective 1.0
 x0 r0 1.0
 x1 r5 1.0
 x1 r6 1.0
 x2 r1 -105.29544302430186
 x2 r5 1.0
 x3 r6 1.0
 x4 r0 1.0
 x4 r1 -0.7071067811865476
 x4 r2 -0.7071067811865476
 x5 r1 1.0
 x5 r3 1.0
 x6 r2 1.0
 x6 r4 1.0
 x7 r1 0.1484219047464042
 x7 r2 -0.21658439466002324
 x8 r3 -0.9055385138137417
 x8 r4 -0.9055385138137417
 x9 r3 1.0
 x10 r4 1.0
 x11 objective 1.0
 x11 r7 1.0
 x12 r7 -10.0
 x12 r18 1.0
 x12 r19 1.0
 x12 r20 1.0
 x12 r21 1.0
 x13 r8 -25.057459734739055
 x13 r18 1.0
 x13 r19 1.0
 x14 r20 1.0
 x14 r21 1.0
 x15 r10 -45.14526648066875
 x15 r18 1.0
 x16 r19 1.0
 x17 r12 -20.46405096346598
 x17 r20 1.0
 x18 r21 1.0
 x19 r7 1.0
 x19 r8 -1.0
 x19 r9 -1.0
 x20 r8 1.0
 x20 r10 -1.0
 x20 r11 -1.0
 x21 r9 1.0
 x21 r12 -1.0
 x21 r13 -1.0
 x22 r10 1.0
 x22 r14 1.0
 x23 r11 1.0
 x23 r15 1.0
 x24 r12 1.0
 x24 r16 1.0
 x25 r13 1.0
 x25 r17 1.0
 x26 r7 100.0
 x26 r8 -84.94254026526094
 x26 r9 -117.26840191174634
 x26 r22 1.0
 x27 r8 84.94254026526094
 x27 r10 -64.85473351933125
 x27 r11 -110.09021457071272
 x28 r9 117.26840191174634
 x28 r12 -89.53594903653402
 x28 r13 -151.98631320081432
 x29 r10 64.85473351933125
 x29 r14 64.85473351933125
 x30 r11 110.09021457071272
 x30 r15 110.09021457071272
 x31 r12 89.53594903653402
 x31 r16 89.53594903653402
 x32 r13 151.98631320081432
 x32 r17 151.98631320081432
RHS
 rhs r5 1.0
 rhs r6 1.0
 rhs r18 1.0
 rhs r19 1.0
 rhs r20 1.0
 rhs r21 1.0
 rhs r22 1000000000000000.0
BOUNDS
 FR bound x0
 FR bound x4
 FR bound x5
 FR bound x6
 FR bound x7
 FR bound x9
 FR bound x10
 FR bound x11
 FR bound x19
 FR bound x20
 FR bound x21
 FR bound x22
 FR bound x23
 FR bound x24
 FR bound x25
 FR bound x26
 FR bound x27
 FR bound x28
 FR bound x29
 FR bound x30
 FR bound x31
 FR bound x32
 UP bound x1 1.0
 UP bound x2 1.0
 UP bound x3 1.0
 UP bound x12 1.0
 UP bound x13 1.0
 UP bound x14 1.0
 UP bound x15 1.0
 UP bound x16 1.0
 UP bound x17 1.0
 UP bound x18 1.0
QCMATRIX cone0
 x8 x8 -1
 x9 x9 1
 x10 x10 1
ENDATA
