NAME instance
OBJSENSE
    MIN
ROWS
 N  objective
 L  r0
 G  r1
 L  r2
COLUMNS
 MARKER 'MARKER' 'INTORG' 
 x0 r0 -1.0
 MARKER 'MARKER' 'INTEND' 
 x1 objective -1.0
 x1 r0 -1.0
 x2 objective -1.0
 x2 r1 1.0
 x2 r2 1.0
 x3 r1 -1.0
 x3 r2 -1.0
RHS
BOUNDS
 FR bound x3
 MI bound x1
 LO bound x0 0.0
 UP bound x0 1.0
 UP bound x1 0.0
 UP bound x2 1.0
ENDATA
