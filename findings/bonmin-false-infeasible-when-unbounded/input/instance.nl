g3 1 1 0	# cone_form split
 5 2 1 0 0	# variables, rows, objectives, ranges, equations
 1 0	# nonlinear rows, objectives
 0 0	# network rows: nonlinear, linear
 3 0 0	# nonlinear variables in rows, objectives, both
 0 0 0 1	# network variables, functions, arithmetic, flags
 0 0 0 1 0	# binaries, other linear integers, nonlinear integers in both, rows, objectives
 5 2	# entries in rows, objectives
 0 0	# longest names of rows, variables
 0 0 0 0 0	# common expressions
C0
o3
o5
v2
n2
o0
v1
n2e-05
C1
n0
O0 0
n0.0
r
1 0.0
1 0.0
b
2 0.0
2 0.0
1 1.0
1 0.0
2 0.0
k4
1
2
3
3
J0 3 
1 0.0
2 0.0
4 -1.0
J1 2 
0 -2.0
4 1.0
G0 2
2 -1.0
3 1.0
