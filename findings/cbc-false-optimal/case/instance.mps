* rows 3 to 3: lower_bounds
NAME instance
OBJSENSE
    MAX
ROWS
 N  objective
 L  r0
 G  r1
 G  r2
COLUMNS
 MARKER 'MARKER' 'INTORG' 
 x0 r0 1.0
 x0 r2 -3.0
 MARKER 'MARKER' 'INTEND' 
 x1 objective -10.0
 x1 r0 -4.0
 x1 r1 4.0
 x1 r2 4.0
 MARKER 'MARKER' 'INTORG' 
 x2 objective -1.0
 x2 r0 4.0
 x2 r1 1.0
 x2 r2 -4.0
 MARKER 'MARKER' 'INTEND' 
RHS
 rhs r0 -10.0
 rhs r1 7.0
 rhs r2 13.25
BOUNDS
 MI bound x0
 LO bound x1 -2.0
 LO bound x2 0.0
 UP bound x0 2.0
 UP bound x1 3.0
 UP bound x2 2.0
ENDATA
