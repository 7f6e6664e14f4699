* rows 2 to 2: lower_bounds
NAME instance
OBJSENSE
    MIN
ROWS
 N  objective
 L  r0
 G  r1
COLUMNS
 x0 objective -4.0
 x0 r0 3.0
 x0 r1 -2.0
 MARKER 'MARKER' 'INTORG' 
 x1 objective -1.0
 MARKER 'MARKER' 'INTEND' 
 x2 r0 3.0
 x2 r1 2.0
RHS
 rhs r0 16.0
 rhs r1 6.25
BOUNDS
 LO bound x1 0.0
 LO bound x2 3.0
 PL bound x1
 UP bound x0 2.25
 UP bound x2 5.0
ENDATA
