* rows 15 to 20: lower_bounds
NAME instance
OBJSENSE
    MIN
ROWS
 N  objective
 L  r0
 G  r1
 L  r3
 L  r4
 G  r5
 L  r6
 L  r7
 L  r8
 L  r10
 L  r11
 L  r12
 L  r13
 G  r14
COLUMNS
 MARKER 'MARKER' 'INTORG' 
 x0 objective 0.0
 x1 objective -2.0
 x2 objective -5.75
 x2 r5 3.0
 x2 r6 3.0
 x2 r7 3.0
 x2 r14 1.0
 MARKER 'MARKER' 'INTEND' 
 x3 objective 3.5
 x3 r5 -1.0
 x3 r6 3.0
 x3 r7 -1.0
 x4 objective 1.5
 MARKER 'MARKER' 'INTORG' 
 x5 objective 9.5
 x5 r3 -4.0
 x5 r5 -2.0
 x5 r6 -1.0
 x6 objective 1.0
 x6 r3 1.0
 x6 r5 3.0
 x6 r6 -2.0
 x7 r14 1.0
 MARKER 'MARKER' 'INTEND' 
 x8 objective 3.0
 x8 r10 2.0
 MARKER 'MARKER' 'INTORG' 
 x9 objective -6.0
 x9 r10 4.0
 x9 r11 3.0
 x10 objective -1.0
 x10 r13 -1.0
 MARKER 'MARKER' 'INTEND' 
 x11 objective -3.0
 x11 r12 4.0
 x11 r13 5.0
 MARKER 'MARKER' 'INTORG' 
 x12 objective 1.0
 x12 r12 -1.0
 x13 objective -2.0
 x13 r11 2.0
 MARKER 'MARKER' 'INTEND' 
 x14 objective -3.0
 x14 r10 5.0
 x14 r11 4.0
 x15 objective -7.0
 x15 r12 3.0
 x15 r13 4.0
RHS
 rhs r0 2.0
 rhs r3 -3.0
 rhs r4 2.0
 rhs r5 2.5
 rhs r6 2.0
 rhs r7 3.0
 rhs r10 9.75
 rhs r11 9.75
 rhs r12 8.0
 rhs r13 12.0
 rhs r14 2.0
BOUNDS
 LO bound x0 1.0
 LO bound x1 -1.75
 LO bound x2 0.0
 LO bound x4 -4.75
 LO bound x5 0.0
 LO bound x6 0.0
 LO bound x7 -1.0
 LO bound x8 -3.25
 LO bound x9 0.0
 LO bound x10 -4.0
 LO bound x12 0.0
 LO bound x13 0.0
 PL bound x7
 UP bound x0 3.0
 UP bound x1 1.0
 UP bound x2 3.0
 UP bound x3 3.25
 UP bound x4 3.5
 UP bound x5 1.0
 UP bound x6 1.0
 UP bound x8 -0.5
 UP bound x9 1.0
 UP bound x10 1.0
 UP bound x11 2.0
 UP bound x12 1.0
 UP bound x13 1.0
 UP bound x14 2.0
ENDATA
