g3 1 1 0	# problem unknown
 14 1 1 0 0 	# vars, constraints, objectives, ranges, eqns
 0 1 0 0 0 0	# nonlinear constrs, objs; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 0 14 0 	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 0 0 0 0 14 	# discrete variables: binary, integer, nonlinear (b,c,o)
 14 14 	# nonzeros in Jacobian, obj. gradient
 0 0	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
C0
n0
O0 1
o16
o54
58
o2
o2
n2.3
v1
v0
o2
o2
n2.9
v2
v0
o2
o2
n0.6
v3
v0
o2
o2
o2
n2.8
v3
v1
o0
v4
n1
o2
o2
v3
v2
o0
v5
n1
o2
o2
n0.6
v4
v0
o2
o2
o2
n1.6
v4
v1
o0
v5
n1
o2
o2
o2
n1.1
v4
v2
o0
v6
n1
o2
o2
v4
v3
o0
v7
n1
o2
o2
n1.2
v5
v0
o2
o2
o2
n2.6
v5
v1
o0
v6
n1
o2
o2
o2
n2.1
v5
v2
o0
v7
n1
o2
o2
o2
n3.0
v5
v3
o0
v8
n1
o2
o2
n1.3
v6
v0
o2
o2
o2
n2.6
v6
v4
o0
v10
n1
o2
o2
n2.0
v7
v0
o2
o2
o2
n2.0
v7
v3
o0
v10
n1
o2
o2
o2
n1.1
v7
v4
o0
v11
n1
o2
o2
o2
n0.9
v7
v6
o0
v13
n1
o2
o2
n2.3
v8
v0
o2
o2
o2
n1.6
v8
v2
o0
v10
n1
o2
o2
o2
n2.4
v8
v3
o0
v11
n1
o2
o2
o2
n1.5
v8
v4
o0
v12
n1
o2
o2
o2
n0.6
v8
v5
o0
v13
n1
o2
o2
o2
n2.3
v8
v6
o0
v0
n1
o2
o2
n1.5
v9
v0
o2
o2
o2
n1.8
v9
v1
o0
v10
n1
o2
o2
o2
n2.7
v9
v4
o0
v13
n1
o2
o2
o2
n1.8
v9
v5
o0
v0
n1
o2
o2
o2
n1.6
v9
v7
o0
v2
n1
o2
o2
o2
n1.9
v9
v8
o0
v3
n1
o2
o2
o2
n2.5
v10
v1
o0
v11
n1
o2
o2
o2
n1.9
v10
v6
o0
v2
n1
o2
o2
o2
n0.6
v10
v7
o0
v3
n1
o2
o2
v10
v9
o0
v5
n1
o2
o2
n1.7
v11
v0
o2
o2
o2
n1.4
v11
v1
o0
v12
n1
o2
o2
o2
n2.1
v11
v2
o0
v13
n1
o2
o2
o2
n0.6
v11
v4
o0
v1
n1
o2
o2
o2
n0.9
v11
v5
o0
v2
n1
o2
o2
o2
n2.7
v11
v6
o0
v3
n1
o2
o2
o2
n2.6
v11
v10
o0
v7
n1
o2
o2
o2
n0.5
v12
v1
o0
v13
n1
o2
o2
o2
n2.4
v12
v2
o0
v0
n1
o2
o2
o2
n0.8
v12
v3
o0
v1
n1
o2
o2
o2
n0.7
v12
v5
o0
v3
n1
o2
o2
o2
n1.8
v12
v6
o0
v4
n1
o2
o2
o2
n1.2
v12
v7
o0
v5
n1
o2
o2
o2
n1.3
v12
v9
o0
v7
n1
o2
o2
o2
n0.6
v12
v10
o0
v8
n1
o2
o2
o2
n1.6
v12
v11
o0
v9
n1
o2
o2
n0.8
v13
v0
o2
o2
v13
v2
o0
v1
n1
o2
o2
o2
n0.5
v13
v5
o0
v4
n1
o2
o2
o2
n2.3
v13
v6
o0
v5
n1
o2
o2
o2
n2.3
v13
v7
o0
v6
n1
o2
o2
o2
n1.1
v13
v9
o0
v8
n1
o2
o2
o2
n1.1
v13
v12
o0
v11
n1
x0
r
1 7.0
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
0 0 1
0 0 1
k13
1
2
3
4
5
6
7
8
9
10
11
12
13
J0 14
0 1.5
1 1.1
2 1.4
3 1
4 1.4
5 0.6
6 0.9
7 2.0
8 1.8
9 1
10 1.8
11 1
12 1.9
13 1.6
G0 14
0 2.4
1 4.5
2 4.3
3 2.8
4 3.5
5 3.3
6 4.0
7 4.4
8 2.3
9 2.1
10 4.5
11 3.3
12 4.3
13 2.0
