NAME instance
ROWS
 N  objective
 L  r0
 G  r1
COLUMNS
 MARKER 'MARKER' 'INTORG' 
 x0 r0 1.0
 MARKER 'MARKER' 'INTEND' 
 x1 objective 1.0
 x1 r0 -1.0
 x1 r1 1.0
RHS
BOUNDS
 FR bound x1
 MI bound x0
 UP bound x0 1.0
ENDATA
