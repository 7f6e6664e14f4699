* rows 8 to 16: lower_bounds
NAME instance
OBJSENSE
    MAX
ROWS
 N  objective
 E  r0
 G  r1
 L  r2
 L  r3
 G  r4
 G  r5
 L  r6
 L  r7
COLUMNS
 MARKER 'MARKER' 'INTORG' 
 x0 objective 3.0
 x0 r4 1.0
 x1 objective -3.0
 x1 r7 -2.0
 MARKER 'MARKER' 'INTEND' 
 x2 objective 3.0
 x2 r0 -1.0
 x3 objective -5.0
 x3 r2 -2.0
 x3 r7 2.0
 MARKER 'MARKER' 'INTORG' 
 x4 objective 6.0
 x4 r4 2.0
 x4 r6 3.0
 x5 r4 -2.0
 x5 r6 -3.0
 x6 objective 5.0
 x6 r1 -3.0
 x6 r5 1.0
 x7 objective 9.0
 x7 r1 -4.0
 x7 r5 -2.0
 x8 objective 5.0
 x8 r1 -3.0
 x8 r5 1.0
 x9 objective 6.0
 x9 r4 1.0
 x9 r6 3.0
 MARKER 'MARKER' 'INTEND' 
 x10 objective -3.0
 x10 r5 2.0
 x11 objective -5.0
 x11 r2 -2.0
 x11 r7 1.0
 MARKER 'MARKER' 'INTORG' 
 x12 objective -1.0
 x12 r0 -1.0
 x12 r3 2.0
 MARKER 'MARKER' 'INTEND' 
 x13 objective 3.0
 x13 r2 2.0
 x13 r7 -2.0
 MARKER 'MARKER' 'INTORG' 
 x14 objective 4.0
 x14 r0 -1.0
 x14 r3 2.0
 MARKER 'MARKER' 'INTEND' 
 x15 objective -2.0
 x15 r0 1.0
 x15 r3 -3.0
RHS
 rhs objective -3.0
 rhs r0 -1.5
 rhs r1 -10.0
 rhs r2 -1.5
 rhs r3 9.0
 rhs r4 3.0
 rhs r5 1.0
 rhs r6 3.0
 rhs r7 4.5
BOUNDS
 LO bound x0 0.0
 LO bound x1 0.0
 LO bound x2 -2.75
 LO bound x3 1.0
 LO bound x4 -2.0
 LO bound x5 1.0
 LO bound x6 0.0
 LO bound x7 0.0
 LO bound x8 0.0
 LO bound x9 0.0
 LO bound x11 -4.75
 LO bound x12 -1.0
 LO bound x13 -3.0
 LO bound x14 -1.0
 LO bound x15 -3.25
 UP bound x0 4.0
 UP bound x1 1.0
 UP bound x2 1.25
 UP bound x3 3.0
 UP bound x4 -1.0
 UP bound x5 2.0
 UP bound x6 2.0
 UP bound x7 1.0
 UP bound x8 2.0
 UP bound x9 5.0
 UP bound x10 5.25
 UP bound x11 -1.25
 UP bound x12 1.0
 UP bound x13 -1.0
 UP bound x14 1.0
 UP bound x15 0.0
ENDATA
