* rows 5 to 7: lower_bounds
NAME instance
OBJSENSE
    MIN
ROWS
 N  objective
 L  r0
 G  r1
 L  r2
 E  r3
 L  r4
COLUMNS
 MARKER 'MARKER' 'INTORG' 
 x0 objective 6.0
 x0 r0 -4.0
 x0 r1 6.0
 x1 objective -3.0
 x1 r0 -2.0
 x2 objective 3.0
 x2 r0 -2.0
 x2 r1 3.0
 MARKER 'MARKER' 'INTEND' 
 x3 objective -3.0
 x3 r3 -1.0
 x3 r4 -2.0
 x4 objective 2.0
 x4 r2 -1.0
 x4 r3 1.0
 x4 r4 -2.0
 MARKER 'MARKER' 'INTORG' 
 x5 objective -6.0
 x5 r2 3.0
 x5 r3 -2.0
 x5 r4 2.0
 x6 objective 2.0
 x6 r3 1.0
 x6 r4 3.0
 MARKER 'MARKER' 'INTEND' 
RHS
 rhs r0 0.5
 rhs r1 5.5
 rhs r2 5.0
 rhs r4 -6.25
BOUNDS
 LO bound x0 0.0
 LO bound x1 -1.0
 LO bound x2 -1.0
 LO bound x4 5.25
 LO bound x5 0.0
 LO bound x6 0.0
 UP bound x0 2.0
 UP bound x1 3.0
 UP bound x2 2.0
 UP bound x3 0.75
 UP bound x4 10.0
 UP bound x5 4.0
 UP bound x6 3.0
ENDATA
