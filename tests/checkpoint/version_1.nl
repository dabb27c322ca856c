g3 1 1 0	# problem unknown
 10 1 1 0 0 	# vars, constraints, objectives, ranges, eqns
 0 1 0 0 0 0	# nonlinear constrs, objs; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 0 10 0 	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 0 0 0 0 0 	# discrete variables: binary, integer, nonlinear (b,c,o)
 10 10 	# nonzeros in Jacobian, obj. gradient
 0 0	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
C0
n0
O0 0
o0
o16
o54
28
o2
n6
o16
o2
o2
n2
v1
o0
o2
n-1
v0
n1
o2
n8
o16
o2
o2
n2
v3
v2
o16
o2
o2
n2
v4
v1
o2
n8
o16
o2
o2
n2
v4
v3
o2
n2
o16
o2
o2
n2
v5
v1
o16
o2
o2
n2
v5
v2
o2
n3
o16
o2
o2
n2
v5
v4
o2
n2
o16
o2
o2
n2
v6
v2
o2
n8
o16
o2
o2
n2
v6
v3
o16
o2
o2
n2
v6
v4
o2
n4
o16
o2
o2
n2
v7
o0
o2
n-1
v0
n1
o2
n3
o16
o2
o2
n2
v7
v2
o2
n4
o16
o2
o2
n2
v7
v3
o2
n4
o16
o2
o2
n2
v7
v4
o2
n4
o16
o2
o2
n2
v7
v5
o2
n6
o16
o2
o2
n2
v8
v1
o2
n3
o16
o2
o2
n2
v8
v2
o2
n6
o16
o2
o2
n2
v8
v3
o16
o2
o2
n2
v8
v4
o2
n6
o16
o2
o2
n2
v8
v5
o2
n6
o16
o2
o2
n2
v8
v6
o2
n6
o16
o2
o2
n2
v9
o0
o2
n-1
v0
n1
o2
n8
o16
o2
o2
n2
v9
v1
o16
o2
o2
n2
v9
v3
o2
n7
o16
o2
o2
n2
v9
v5
o2
n7
o16
o2
o2
n2
v9
v6
o16
o2
o2
n2
v9
v7
o2
n3
o16
o2
o2
n2
v9
v8
n-16
x0
r
1 3.5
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
k9
1
2
3
4
5
6
7
8
9
J0 10
0 -1
1 1
2 1
3 1
4 1
5 1
6 1
7 1
8 1
9 1
G0 10
0 16
1 -23
2 -17
3 -35
4 -18
5 -23
6 -24
7 -20
8 -31
9 -33
