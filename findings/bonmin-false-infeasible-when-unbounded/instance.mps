NAME instance
OBJSENSE
    MAX
ROWS
 N  objective
 L  cone0
COLUMNS
 x0 objective 0.0
 x1 objective 0.0
 MARKER 'MARKER' 'INTORG' 
 x2 objective 1.0
 MARKER 'MARKER' 'INTEND' 
 x3 objective -1.0
RHS
BOUNDS
 MI bound x2
 MI bound x3
 UP bound x2 1.0
 UP bound x3 0.0
QCMATRIX cone0
 x0 x1 -1
 x1 x0 -1
 x2 x2 1
ENDATA
