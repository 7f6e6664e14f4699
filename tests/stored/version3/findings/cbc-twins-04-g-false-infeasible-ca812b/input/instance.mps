* rows 2 to 2: lower_bounds
NAME instance
ROWS
 N  objective
 E  r0
 G  r1
COLUMNS
 MARKER 'MARKER' 'INTORG' 
 x0 objective -1.0
 x0 r1 1.0
 MARKER 'MARKER' 'INTEND' 
 x1 objective -1.0
 x1 r0 -1.0
 x2 r1 1.0
 x3 r0 1.0
RHS
 rhs r0 -1.0
BOUNDS
 MI bound x2
 MI bound x3
 LO bound x0 0.0
 LO bound x1 -1.0
 UP bound x0 1.0
 UP bound x1 0.0
 UP bound x2 0.0
 UP bound x3 0.0
ENDATA
