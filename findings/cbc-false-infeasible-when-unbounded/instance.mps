NAME instance
OBJSENSE
    MIN
ROWS
 N  objective
 L  r0
COLUMNS
 x0 objective -1.0
 x0 r0 3.0
 x1 objective -1.0
RHS
BOUNDS
 UP bound x0 1.0
ENDATA
