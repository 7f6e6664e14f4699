g3 1 1 0	# cone_form split
 7 6 1 0 1	# variables, rows, objectives, ranges, equations
 1 0	# nonlinear rows, objectives
 0 0	# network rows: nonlinear, linear
 2 0 0	# nonlinear variables in rows, objectives, both
 0 0 0 1	# network variables, functions, arithmetic, flags
 1 0 0 0 0	# binaries, other linear integers, nonlinear integers in both, rows, objectives
 17 2	# entries in rows, objectives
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
n0
C2
n0
C3
n0
C4
n0
C5
n0
O0 0
n-27.22634574585811
r
1 0.0
1 0.0
4 -5.831515575078757
2 18.347489676631973
2 0.0
2 0.0
b
2 0.0
3
3
3
3
2 0.0
0 0.0 1.0
k6
5
7
10
12
14
16
J0 3 
0 0.0
1 0.0
5 -1.0
J1 2 
0 -1.0
5 1.0
J2 4 
2 -0.31783724519578205
3 1.0
4 -0.08379824528653983
6 -14.21134010373274
J3 4 
0 -2.1310188765750797
1 1.0
2 1.0
4 -0.18409031900658904
J4 2 
0 -2.1310188765750797
2 1.0
J5 2 
0 -0.6773171691908336
3 1.0
G0 2
2 1.4839275686054518
4 -0.12567080117767504
