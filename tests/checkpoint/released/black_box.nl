g3 1 1 0	# problem unknown
 6 1 1 0 0 	# vars, constraints, objectives, ranges, eqns
 0 1 0 0 0 0	# nonlinear constrs, objs; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 0 6 0 	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 0 0 0 0 0 	# discrete variables: binary, integer, nonlinear (b,c,o)
 6 6 	# nonzeros in Jacobian, obj. gradient
 0 0	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
C0
n0
O0 1
o16
o54
10
o2
o2
o2
n0.6
v2
v1
o0
v3
n1
o2
o2
o2
n2.4
v3
v1
o0
v4
n1
o2
o2
o2
n1.6
v3
v2
o0
v5
n1
o2
o2
o2
n2.9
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
v3
o0
v1
n1
o2
o2
n2.8
v5
v0
o2
o2
v5
v1
o0
v0
n1
o2
o2
o2
n0.6
v5
v2
o0
v1
n1
o2
o2
o2
n1.6
v5
v3
o0
v2
n1
o2
o2
o2
n1.1
v5
v4
o0
v3
n1
x0
r
1 3.0
b
0 0 1
0 0 1
0 0 1
0 0 1
0 0 1
0 0 1
k5
1
2
3
4
5
J0 6
0 0.8
1 0.8
2 1.2
3 0.9
4 0.5
5 1.8
G0 6
0 2.4
1 4.5
2 4.3
3 2.8
4 3.5
5 3.3
