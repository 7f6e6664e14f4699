* rows 36 to 50: lower_bounds
NAME instance
OBJSENSE
    MIN
ROWS
 N  objective
 G  r0
 L  r1
 E  r2
 E  r3
 E  r4
 L  r5
 G  r6
 E  r7
 E  r8
 E  r9
 E  r10
 E  r11
 E  r12
 E  r13
 E  r14
 E  r15
 E  r16
 E  r17
 E  r18
 L  r19
 E  r20
 E  r21
 E  r22
 G  r23
 E  r24
 G  r25
 E  r26
 E  r27
 E  r28
 E  r29
 E  r30
 E  r31
 G  r32
 E  r33
 E  r34
 E  r35
 L  cone0
 L  cone1
 L  cone2
 L  cone3
 L  cone4
 L  cone5
 L  cone6
 L  cone7
 L  cone8
COLUMNS
 MARKER 'MARKER' 'INTORG' 
 x0 objective -1.0
 x0 r3 4.0
 x0 r5 8.0
 x1 objective 0.25
 x1 r0 -0.25
 x1 r1 1.0
 x1 r6 -4.0
 x2 objective 3.5
 x2 r0 0.375
 x2 r1 -2.0
 x2 r4 4.0
 x2 r5 -8.0
 MARKER 'MARKER' 'INTEND' 
 x3 objective 2.0
 x3 r6 -8.0
 x3 r8 0.25
 MARKER 'MARKER' 'INTORG' 
 x4 objective 4.75
 x4 r0 0.375
 x4 r5 -16.0
 x5 objective 3.0
 x5 r0 -0.375
 x5 r1 1.0
 x5 r6 4.0
 x5 r9 0.125
 x6 objective 3.75
 x6 r10 0.25
 x6 r16 0.25
 x6 r19 1.0
 x7 objective 7.0
 x7 r16 0.25
 x7 r21 -0.125
 x8 objective 4.75
 x8 r14 3.0
 x8 r16 0.25
 x8 r24 -2.0
 x9 objective 2.5
 x9 r12 3.0
 x9 r17 -0.125
 x9 r19 1.0
 x9 r20 -2.0
 x10 objective 6.5
 x10 r14 5.0
 x10 r22 -2.0
 x10 r24 -2.0
 x11 objective 7.0
 x11 r13 1.0
 x11 r20 -2.0
 x11 r21 -0.125
 x12 objective 6.75
 x12 r12 2.0
 x12 r17 -0.125
 x12 r18 -4.0
 x12 r23 -1.5
 x13 objective 1.25
 x13 r12 1.0
 x13 r17 -0.125
 x13 r22 -2.0
 x14 objective 1.0
 x14 r10 0.25
 x14 r15 3.0
 x14 r18 -4.0
 x14 r23 -0.5
 MARKER 'MARKER' 'INTEND' 
 x15 objective 5.0
 x15 r11 2.0
 MARKER 'MARKER' 'INTORG' 
 x16 objective 4.25
 x16 r12 3.0
 x16 r16 0.25
 x16 r17 -0.125
 x17 objective 8.75
 x17 r13 6.0
 x17 r18 -4.0
 x17 r19 -0.5
 x17 r21 -0.125
 x18 objective 8.0
 x18 r13 3.0
 x18 r21 -0.125
 x18 r22 -2.0
 x18 r23 1.0
 x19 objective 7.5
 x19 r14 1.0
 x19 r20 -2.0
 x19 r24 -2.0
 x20 objective 4.0
 x20 r10 0.25
 x20 r15 3.0
 x20 r22 -2.0
 x21 objective 9.0
 x21 r10 0.25
 x21 r15 4.0
 x21 r20 -2.0
 x22 objective 9.0
 x22 r14 1.0
 x22 r18 -4.0
 x22 r23 -0.5
 x22 r24 -2.0
 MARKER 'MARKER' 'INTEND' 
 x23 objective 1.0
 x23 r25 1.0
 x23 r32 -4.0
 MARKER 'MARKER' 'INTORG' 
 x24 objective -3.0
 x24 r27 2.0
 x24 r32 -6.0
 x25 objective 2.0
 x25 r25 3.0
 x25 r32 -2.0
 MARKER 'MARKER' 'INTEND' 
 x26 objective 8.0
 x26 r25 -12.0
 x26 r26 8.0
 x27 objective 2.0
 x27 r25 1.0
 MARKER 'MARKER' 'INTORG' 
 x28 objective -1.0
 x28 r25 3.0
 x28 r30 4.0
 MARKER 'MARKER' 'INTEND' 
 x29 objective -1.0
 x29 r32 6.0
 x30 objective 8.0
 x30 r33 1.0
 x31 objective 1.0
 x31 r29 4.0
 x31 r32 -2.0
 x32 objective 1.0
 MARKER 'MARKER' 'INTORG' 
 x33 objective 1.0
 x33 r34 0.25
 x34 objective -3.0
 MARKER 'MARKER' 'INTEND' 
 x35 r2 -1.0
 x36 r3 -1.0
 x37 r4 -1.0
 x38 r7 -1.0
 x39 r8 -1.0
 x40 r9 -1.0
 x41 r11 -1.0
 x42 r12 -1.0
 x43 r13 -1.0
 x44 r14 -1.0
 x45 r15 -1.0
 x46 r26 -1.0
 x47 r27 -1.0
 x48 r28 -1.0
 x49 r29 -1.0
 x50 r30 -1.0
 x51 r31 -1.0
 x52 r33 -1.0
 x53 r34 -1.0
 x54 r35 -1.0
RHS
 rhs r0 -1.6875
 rhs r1 7.75
 rhs r2 -6.0
 rhs r3 -11.0
 rhs r4 -9.0
 rhs r6 -1.0
 rhs r7 -0.15625
 rhs r8 -0.25
 rhs r9 0.1875
 rhs r10 0.25
 rhs r16 0.25
 rhs r17 -0.125
 rhs r18 -4.0
 rhs r19 0.125
 rhs r20 -2.0
 rhs r21 -0.125
 rhs r22 -2.0
 rhs r23 -0.75
 rhs r24 -2.0
 rhs r25 -11.75
 rhs r27 -2.0
 rhs r28 -2.0
 rhs r30 -4.0
 rhs r31 8.0
 rhs r32 -76.0
 rhs r33 -0.5
 rhs r34 -0.25
 rhs r35 -0.5
BOUNDS
 FR bound x36
 FR bound x37
 FR bound x39
 FR bound x40
 FR bound x42
 FR bound x43
 FR bound x44
 FR bound x45
 FR bound x47
 FR bound x48
 FR bound x50
 FR bound x51
 FR bound x53
 FR bound x54
 LO bound x0 -8.0
 LO bound x1 0.0
 LO bound x2 -2.0
 LO bound x3 -4.0
 LO bound x4 0.0
 LO bound x5 0.0
 LO bound x6 0.0
 LO bound x7 0.0
 LO bound x8 0.0
 LO bound x9 0.0
 LO bound x10 0.0
 LO bound x11 0.0
 LO bound x12 0.0
 LO bound x13 0.0
 LO bound x14 0.0
 LO bound x16 0.0
 LO bound x17 0.0
 LO bound x18 0.0
 LO bound x19 0.0
 LO bound x20 0.0
 LO bound x21 0.0
 LO bound x22 0.0
 LO bound x24 0.0
 LO bound x25 0.0
 LO bound x26 -2.25
 LO bound x28 -3.0
 LO bound x29 -1.0
 LO bound x30 -2.25
 LO bound x31 -9.0
 LO bound x33 2.0
 LO bound x34 0.0
 UP bound x0 8.0
 UP bound x1 2.0
 UP bound x2 1.0
 UP bound x3 4.0
 UP bound x4 1.0
 UP bound x5 2.0
 UP bound x6 1.0
 UP bound x7 1.0
 UP bound x8 1.0
 UP bound x9 1.0
 UP bound x10 1.0
 UP bound x11 1.0
 UP bound x12 1.0
 UP bound x13 1.0
 UP bound x14 1.0
 UP bound x16 1.0
 UP bound x17 1.0
 UP bound x18 1.0
 UP bound x19 1.0
 UP bound x20 1.0
 UP bound x21 1.0
 UP bound x22 1.0
 UP bound x23 9.0
 UP bound x24 5.0
 UP bound x25 1.0
 UP bound x26 2.25
 UP bound x27 9.0
 UP bound x28 2.0
 UP bound x29 1.5
 UP bound x30 2.25
 UP bound x31 9.0
 UP bound x32 9.0
 UP bound x33 6.0
 UP bound x34 2.0
QCMATRIX cone0
 x23 x23 -1
 x24 x24 1
 x25 x25 1
QCMATRIX cone1
 x27 x27 -1
 x28 x28 1
 x29 x29 1
QCMATRIX cone2
 x32 x32 -1
 x33 x33 1
 x34 x34 1
QCMATRIX cone3
 x35 x35 -1
 x36 x36 1
 x37 x37 1
QCMATRIX cone4
 x38 x38 -1
 x39 x39 1
 x40 x40 1
QCMATRIX cone5
 x41 x41 -1
 x42 x42 1
 x43 x43 1
 x44 x44 1
 x45 x45 1
QCMATRIX cone6
 x46 x46 -1
 x47 x47 1
 x48 x48 1
QCMATRIX cone7
 x49 x49 -1
 x50 x50 1
 x51 x51 1
QCMATRIX cone8
 x52 x52 -1
 x53 x53 1
 x54 x54 1
ENDATA
