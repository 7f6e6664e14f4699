* rows 35 to 44: lower_bounds
NAME instance
OBJSENSE
    MIN
ROWS
 N  objective
 L  r0
 L  r1
 E  r2
 E  r3
 E  r4
 L  r5
 E  r6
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
 E  r19
 E  r20
 L  r21
 E  r22
 E  r23
 E  r24
 E  r25
 E  r26
 E  r27
 E  r28
 E  r29
 E  r30
 E  r31
 E  r32
 E  r33
 L  r34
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
 x0 r3 1.0
 x0 r5 1.0
 x1 objective 4.75
 x1 r0 -2.0
 x1 r1 -3.0
 x1 r5 -2.0
 x1 r7 1.0
 x2 objective 3.5
 x2 r0 -1.0
 x2 r1 1.0
 x2 r4 1.0
 x2 r5 -1.0
 x2 r8 1.0
 x3 objective 8.75
 x3 r9 1.0
 x3 r12 2.0
 x3 r14 1.0
 x3 r21 1.0
 x4 objective 2.5
 x4 r9 1.0
 x4 r12 2.0
 x4 r23 1.0
 x5 objective 8.0
 x5 r13 6.0
 x5 r15 1.0
 x5 r23 1.0
 x6 objective 4.75
 x6 r13 2.0
 x6 r14 1.0
 x6 r15 1.0
 x7 objective 4.25
 x7 r11 6.0
 x7 r22 1.0
 x7 r23 1.0
 x8 objective 1.25
 x8 r11 5.0
 x8 r14 1.0
 x8 r17 1.0
 x8 r21 3.0
 x8 r22 1.0
 x9 objective 7.0
 x9 r9 1.0
 x9 r19 1.0
 x9 r20 1.0
 x9 r21 -1.0
 MARKER 'MARKER' 'INTEND' 
 x10 objective 2.5
 x10 r10 1.0
 MARKER 'MARKER' 'INTORG' 
 x11 objective 6.75
 x11 r11 4.0
 x11 r20 1.0
 x11 r21 2.0
 x11 r22 1.0
 x12 objective 7.0
 x12 r13 3.0
 x12 r15 1.0
 x12 r18 1.0
 x12 r20 1.0
 x12 r21 -2.0
 MARKER 'MARKER' 'INTEND' 
 x13 objective 1.0
 x13 r34 -2.0
 MARKER 'MARKER' 'INTORG' 
 x14 objective 1.0
 x14 r25 1.0
 x14 r33 1.0
 x14 r34 -1.0
 x15 objective -3.0
 x15 r34 -3.0
 MARKER 'MARKER' 'INTEND' 
 x16 objective 2.0
 x16 r24 1.0
 x17 objective 2.0
 x17 r27 1.0
 x18 objective 1.0
 x18 r31 1.0
 MARKER 'MARKER' 'INTORG' 
 x19 objective -3.0
 x19 r28 1.0
 x20 objective 2.0
 x20 r32 1.0
 MARKER 'MARKER' 'INTEND' 
 x21 r2 -1.0
 x22 r3 -1.0
 x23 r4 -1.0
 x24 r6 -1.0
 x25 r7 -1.0
 x26 r8 -1.0
 x27 r10 -1.0
 x28 r11 -1.0
 x29 r12 -1.0
 x30 r13 -1.0
 x31 r16 -1.0
 x32 r17 -1.0
 x33 r18 -1.0
 x34 r19 -1.0
 x35 r24 -1.0
 x36 r25 -1.0
 x37 r26 -1.0
 x38 r27 -1.0
 x39 r28 -1.0
 x40 r29 -1.0
 x41 r30 -1.0
 x42 r31 -1.0
 x43 r32 -1.0
 x44 r33 -1.0
RHS
 rhs r0 3.25
 rhs r1 3.0
 rhs r2 -1.5
 rhs r3 -2.75
 rhs r4 -2.25
 rhs r6 -2.75
 rhs r7 -0.25
 rhs r8 0.5
 rhs r9 1.0
 rhs r14 1.0
 rhs r15 1.0
 rhs r16 -2.5
 rhs r17 0.5
 rhs r18 -0.5
 rhs r19 -0.25
 rhs r20 1.0
 rhs r21 2.25
 rhs r22 1.0
 rhs r23 1.0
 rhs r24 -2.0
 rhs r25 -1.0
 rhs r26 -2.0
 rhs r28 -1.0
 rhs r29 -1.0
 rhs r30 -1.25
 rhs r31 7.25
 rhs r32 0.75
 rhs r33 2.25
 rhs r34 -18.25
BOUNDS
 FR bound x10
 FR bound x22
 FR bound x23
 FR bound x25
 FR bound x26
 FR bound x28
 FR bound x29
 FR bound x30
 FR bound x32
 FR bound x33
 FR bound x34
 FR bound x36
 FR bound x37
 FR bound x39
 FR bound x40
 FR bound x42
 FR bound x43
 FR bound x44
 LO bound x0 -8.0
 LO bound x1 0.0
 LO bound x2 -2.0
 LO bound x3 0.0
 LO bound x4 0.0
 LO bound x5 0.0
 LO bound x6 0.0
 LO bound x7 0.0
 LO bound x8 0.0
 LO bound x9 0.0
 LO bound x11 0.0
 LO bound x12 0.0
 LO bound x14 2.0
 LO bound x15 0.0
 LO bound x16 -9.0
 LO bound x17 -9.0
 LO bound x19 0.0
 LO bound x20 0.0
 UP bound x0 8.0
 UP bound x1 1.0
 UP bound x2 1.0
 UP bound x3 1.0
 UP bound x4 1.0
 UP bound x5 1.0
 UP bound x6 1.0
 UP bound x7 1.0
 UP bound x8 1.0
 UP bound x9 1.0
 UP bound x11 1.0
 UP bound x12 1.0
 UP bound x13 9.0
 UP bound x14 6.0
 UP bound x15 2.0
 UP bound x16 9.0
 UP bound x17 9.0
 UP bound x18 9.0
 UP bound x19 5.0
 UP bound x20 1.0
QCMATRIX cone0
 x13 x13 -1
 x14 x14 1
 x15 x15 1
QCMATRIX cone1
 x18 x18 -1
 x19 x19 1
 x20 x20 1
QCMATRIX cone2
 x21 x21 -1
 x22 x22 1
 x23 x23 1
QCMATRIX cone3
 x24 x24 -1
 x25 x25 1
 x26 x26 1
QCMATRIX cone4
 x27 x27 -1
 x28 x28 1
 x29 x29 1
 x30 x30 1
QCMATRIX cone5
 x31 x31 -1
 x32 x32 1
 x33 x33 1
 x34 x34 1
QCMATRIX cone6
 x35 x35 -1
 x36 x36 1
 x37 x37 1
QCMATRIX cone7
 x38 x38 -1
 x39 x39 1
 x40 x40 1
QCMATRIX cone8
 x41 x41 -1
 x42 x42 1
 x43 x43 1
 x44 x44 1
ENDATA
