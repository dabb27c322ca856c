g3 1 1 0	# problem unknown
 5 1 1 0 0 	# vars, constraints, objectives, ranges, eqns
 0 1 0 0 0 0	# nonlinear constrs, objs; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 0 5 0 	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 0 0 0 0 0 	# discrete variables: binary, integer, nonlinear (b,c,o)
 5 5 	# nonzeros in Jacobian, obj. gradient
 7 4	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
C0	#budget
n0
O0 1	#covered
o54	# sumlist
5	# (n)
o2	#*
n14
o16	#-
o16	#-
o3	# /
v1	#x[1]
o0	#+
v1	#x[1]
n0.4
o2	#*
n20
o16	#-
o16	#-
o3	# /
v0	#x[0]
o0	#+
v0	#x[0]
n0.4
o2	#*
n14
o16	#-
o16	#-
o3	# /
v2	#x[2]
o0	#+
v2	#x[2]
n0.4
o2	#*
n8
o16	#-
o16	#-
o3	# /
v4	#x[4]
o0	#+
v4	#x[4]
n0.4
o2	#*
n10
o16	#-
o16	#-
o3	# /
v3	#x[3]
o0	#+
v3	#x[3]
n0.4
x0	# initial guess
r	#1 ranges (rhs's)
1 2	#budget
b	#5 bounds (on variables)
0 0 1	#x[0]
0 0 1	#x[1]
0 0 1	#x[2]
0 0 1	#x[3]
0 0 1	#x[4]
k4	#intermediate Jacobian column lengths
1
2
3
4
J0 5	#budget
0 1
1 1
2 1
3 1
4 1
G0 5	#covered
0 0
1 0
2 0
3 0
4 0
