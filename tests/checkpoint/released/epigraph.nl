g3 1 1 0	# problem unknown
 14 3 1 0 1 	# vars, constraints, objectives, ranges, eqns
 2 0 0 0 0 0	# nonlinear constrs, objs; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 12 0 0 	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 0 0 0 0 0 	# discrete variables: binary, integer, nonlinear (b,c,o)
 27 1 	# nonzeros in Jacobian, obj. gradient
 0 0	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
C0
o16
o16
o54
41
o2
o2
n1.6
v2
v0
o2
o2
n2.9
v3
v0
o2
o2
o2
n0.6
v3
v2
o0
v5
n1
o2
o2
n2.8
v4
v0
o2
o2
v4
v1
o0
v5
n1
o2
o2
o2
n0.6
v4
v2
o0
v6
n1
o2
o2
o2
n1.6
v4
v3
o0
v7
n1
o2
o2
n1.1
v5
v0
o2
o2
v5
v1
o0
v6
n1
o2
o2
o2
n1.2
v5
v2
o0
v7
n1
o2
o2
o2
n2.6
v5
v3
o0
v8
n1
o2
o2
o2
n2.1
v5
v4
o0
v9
n1
o2
o2
n3.0
v6
v0
o2
o2
o2
n1.3
v6
v2
o0
v8
n1
o2
o2
n2.6
v7
v0
o2
o2
o2
n2.0
v7
v2
o0
v9
n1
o2
o2
o2
n2.0
v7
v5
o0
v0
n1
o2
o2
o2
n1.1
v7
v6
o0
v1
n1
o2
o2
o2
n0.9
v8
v1
o0
v9
n1
o2
o2
o2
n2.3
v8
v2
o0
v10
n1
o2
o2
o2
n1.6
v8
v4
o0
v0
n1
o2
o2
o2
n2.4
v8
v5
o0
v1
n1
o2
o2
o2
n1.5
v8
v6
o0
v2
n1
o2
o2
o2
n0.6
v8
v7
o0
v3
n1
o2
o2
n2.3
v9
v0
o2
o2
o2
n1.5
v9
v2
o0
v11
n1
o2
o2
o2
n1.8
v9
v3
o0
v0
n1
o2
o2
o2
n2.7
v9
v6
o0
v3
n1
o2
o2
o2
n1.8
v9
v7
o0
v4
n1
o2
o2
n1.6
v10
v0
o2
o2
o2
n1.9
v10
v1
o0
v11
n1
o2
o2
o2
n2.5
v10
v3
o0
v1
n1
o2
o2
o2
n1.9
v10
v8
o0
v6
n1
o2
o2
o2
n0.6
v10
v9
o0
v7
n1
o2
o2
v11
v1
o0
v0
n1
o2
o2
o2
n1.7
v11
v2
o0
v1
n1
o2
o2
o2
n1.4
v11
v3
o0
v2
n1
o2
o2
o2
n2.1
v11
v4
o0
v3
n1
o2
o2
o2
n0.6
v11
v6
o0
v5
n1
o2
o2
o2
n0.9
v11
v7
o0
v6
n1
o2
o2
o2
n2.7
v11
v8
o0
v7
n1
C1
o16
o43
o0
v0
n1
C2
n0
O0 1
n1
x0
r
1 2.5
4 0
1 6.0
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
0 0 1
0 0 1
0 0 1
0 0 1000
3
k13
3
5
7
9
11
13
15
17
19
21
23
25
26
J0 13
0 -2.4
1 -4.5
2 -4.3
3 -2.8
4 -3.5
5 -3.3
6 -4.0
7 -4.4
8 -2.3
9 -2.1
10 -4.5
11 -3.3
12 0.95
J1 2
0 0
13 1
J2 12
0 1.7
1 0.9
2 1.8
3 1.5
4 0.6
5 0.5
6 0.5
7 1.6
8 0.9
9 0.7
10 1.4
11 1
G0 1
12 3
