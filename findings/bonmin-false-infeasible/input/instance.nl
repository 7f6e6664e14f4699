g3 1 1 0	# cone_form split
 9 10 1 0 5	# variables, rows, objectives, ranges, equations
 2 0	# nonlinear rows, objectives
 0 0	# network rows: nonlinear, linear
 4 0 0	# nonlinear variables in rows, objectives, both
 0 0 0 1	# network variables, functions, arithmetic, flags
 2 0 0 1 0	# binaries, other linear integers, nonlinear integers in both, rows, objectives
 19 5	# entries in rows, objectives
 0 0	# longest names of rows, variables
 0 0 0 0 0	# common expressions
C0
o3
o5
v3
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
v1
n2e-05
C2
n0
C3
n0
C4
n0
C5
n0
C6
n0
C7
n0
C8
n0
C9
n0
O0 0
n-9.172
r
1 0.0
1 0.0
1 0.0
1 0.0
4 -0.125
4 -2.0
4 -2.0
2 -11.75
4 0.0
4 -2.0
b
0 0.0 9.0
2 0.0
3
1 5.0
1 2.25
2 0.0
2 0.0
0 0.0 1.0
0 0.0 1.0
k8
3
6
8
10
12
14
16
18
J0 3 
0 0.0
3 0.0
5 -1.0
J1 3 
1 0.0
2 0.0
6 -1.0
J2 2 
0 -1.0
5 1.0
J3 2 
1 -1.0
6 1.0
J4 1 
7 -0.125
J5 1 
7 -2.0
J6 1 
8 -2.0
J7 2 
0 1.0
4 -12.0
J8 2 
1 -1.0
4 8.0
J9 2 
2 -1.0
3 2.0
G0 5
0 1.0
3 -3.0
4 8.0
7 1.25
8 7.5
