* rows 2 to 2: lower_bounds
NAME instance
OBJSENSE
    MIN
ROWS
 N  objective
 L  r0
 G  r1
COLUMNS
 MARKER 'MARKER' 'INTORG' 
 x0 r0 1.0
 x0 r1 1.0
 MARKER 'MARKER' 'INTEND' 
 x1 r0 -1.0
 MARKER 'MARKER' 'INTORG' 
 x2 r1 1.0
 MARKER 'MARKER' 'INTEND' 
RHS
BOUNDS
 LO bound x0 0.0
 LO bound x2 -1.0
 PL bound x0
 PL bound x2
ENDATA
