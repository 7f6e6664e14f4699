g3 1 1 0	# cone_form split
 7 5 1 0 2	# variables, rows, objectives, ranges, equations
 2 0	# nonlinear rows, objectives
 0 0	# network rows: nonlinear, linear
 3 0 0	# nonlinear variables in rows, objectives, both
 0 0 0 1	# network variables, functions, arithmetic, flags
 0 0 0 0 0	# binaries, other linear integers, nonlinear integers in both, rows, objectives
 13 1	# entries in rows, objectives
 0 0	# longest names of rows, variables
 0 0 0 0 0	# common expressions
C0
o3
o5
v1
n2
o0
v0
n2e-05
C1
o3
o5
v2
n2
o0
v0
n2e-05
C2
n0
C3
n0
C4
n0
O0 0
n0.0
r
1 0.0
1 0.0
1 0.0
4 0.0
4 -1.0
b
2 0.0
3
4 2.0
3
2 0.0
2 0.0
2 0.0
k6
4
6
7
8
9
11
J0 3 
0 0.0
1 0.0
5 -1.0
J1 3 
0 0.0
2 0.0
6 -1.0
J2 3 
0 -1.0
5 1.0
6 1.0
J3 2 
0 -1.0
3 1.0
J4 2 
1 -1.0
4 1.0
G0 1
3 2.0
