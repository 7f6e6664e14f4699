* rows 0 to 0: lower_bounds
NAME instance
OBJSENSE
    MAX
ROWS
 N  objective
COLUMNS
 x0 objective 1.0
 MARKER 'MARKER' 'INTORG' 
 x1 objective 0.0
 MARKER 'MARKER' 'INTEND' 
RHS
BOUNDS
 FR bound x0
 LO bound x1 0.0
 UP bound x1 0.0
ENDATA
