g3 1 1 0	# problem unknown
 10 3 1 0 0 	# vars, constraints, objectives, ranges, eqns
 2 1 0 0 0 0	# nonlinear constrs, objs; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 9 9 9 	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 0 0 9 0 0 	# discrete variables: binary, integer, nonlinear (b,c,o)
 20 10 	# nonzeros in Jacobian, obj. gradient
 0 0	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
C0
o16
o39
o54
6
v0
v2
v4
v6
v8
n1
C1
o16
o39
o54
5
v1
v3
v5
v7
n1
C2
n0
O0 1
o54
9
o43
o54
3
v0
o2
n3
v2
n1
o43
o54
3
o2
n2
v1
o2
n3
v3
n1
o43
o54
3
o2
n3
v2
o2
n3
v4
n1
o43
o54
3
o2
n4
v3
o2
n3
v5
n1
o43
o54
3
o2
n5
v4
o2
n3
v6
n1
o43
o54
3
o2
n6
v5
o2
n3
v7
n1
o43
o54
3
o2
n7
v6
o2
n3
v8
n1
o43
o54
3
o2
n8
v7
o2
n3
v0
n1
o43
o54
3
o2
n9
v8
o2
n3
v1
n1
x0
r
1 0
1 0
1 4.5
b
0 0 1
0 0 1
0 0 1
0 0 1
0 0 1
0 0 1
0 0 1
0 0 1
0 0 1
3
k9
2
4
6
8
10
12
14
16
18
J0 6
0 0
2 0
4 0
6 0
8 0
9 1
J1 5
1 0
3 0
5 0
7 0
9 1
J2 9
0 1.2
1 0.5
2 0.6
3 1.6
4 2.0
5 1.4
6 1.1
7 0.8
8 1.3
G0 10
0 0
1 0
2 0
3 0
4 0
5 0
6 0
7 0
8 0
9 4
