g3 1 1 0	# problem unknown
 9 2 1 0 1 	# vars, constraints, objectives, ranges, eqns
 1 1 0 0 0 0	# nonlinear constrs, objs; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 8 2 2 	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 0 0 0 0 0 	# discrete variables: binary, integer, nonlinear (b,c,o)
 17 8 	# nonzeros in Jacobian, obj. gradient
 0 0	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
C0
o16
o16
o54
18
o2
o2
n0.6
v1
v0
o2
o2
o2
n2.4
v2
v1
o0
v3
n1
o2
o2
n1.6
v3
v0
o2
o2
o2
n2.9
v3
v2
o0
v5
n1
o2
o2
o2
n0.6
v4
v1
o0
v5
n1
o2
o2
o2
n2.8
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
n0.6
v5
v0
o2
o2
o2
n1.6
v5
v1
o0
v6
n1
o2
o2
o2
n1.1
v5
v2
o0
v7
n1
o2
o2
v5
v3
o0
v0
n1
o2
o2
o2
n1.2
v5
v4
o0
v1
n1
o2
o2
n2.6
v6
v0
o2
o2
o2
n2.1
v6
v1
o0
v7
n1
o2
o2
o2
n3.0
v6
v2
o0
v0
n1
o2
o2
o2
n1.3
v6
v4
o0
v2
n1
o2
o2
o2
n2.6
v7
v2
o0
v1
n1
o2
o2
o2
n2.0
v7
v4
o0
v3
n1
C1
n0
O0 0
o16
o43
o54
3
o2
n-1
v0
o2
n-1
v1
n1.2
x0
r
4 0
1 4.0
b
0 0 1
0 0 1
0 0 1
0 0 1
0 0 1
0 0 1
0 0 1
0 0 1
2 9
k8
2
4
6
8
10
12
14
16
J0 9
0 -2.4
1 -4.5
2 -4.3
3 -2.8
4 -3.5
5 -3.3
6 -4.0
7 -4.4
8 1
J1 8
0 1.3
1 1.4
2 0.6
3 0.9
4 1.7
5 1.1
6 0.8
7 1.3
G0 8
0 1
1 1.1428571428571428
2 1.2857142857142856
3 1.4285714285714286
4 1.5714285714285714
5 1.7142857142857144
6 1.8571428571428572
7 2.0
