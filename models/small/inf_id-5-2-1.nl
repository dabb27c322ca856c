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
O0 1	#reached
o54	# sumlist
31	# (n)
o2	#*
n8
o2	#*
o2	#*
o2	#*
o2	#*
v0	#x[0]
o0	#+
o2	#*
n-1
v1	#x[1]
n1
o0	#+
o2	#*
n-1
v2	#x[2]
n1
o0	#+
o2	#*
n-1
v3	#x[3]
n1
o0	#+
o2	#*
n-1
v4	#x[4]
n1
o2	#*
n7
o2	#*
o2	#*
o2	#*
o2	#*
o0	#+
o2	#*
n-1
v0	#x[0]
n1
v1	#x[1]
o0	#+
o2	#*
n-1
v2	#x[2]
n1
o0	#+
o2	#*
n-1
v3	#x[3]
n1
o0	#+
o2	#*
n-1
v4	#x[4]
n1
o2	#*
n15
o2	#*
o2	#*
o2	#*
o2	#*
v0	#x[0]
v1	#x[1]
o0	#+
o2	#*
n-1
v2	#x[2]
n1
o0	#+
o2	#*
n-1
v3	#x[3]
n1
o0	#+
o2	#*
n-1
v4	#x[4]
n1
o2	#*
n7
o2	#*
o2	#*
o2	#*
o2	#*
o0	#+
o2	#*
n-1
v0	#x[0]
n1
o0	#+
o2	#*
n-1
v1	#x[1]
n1
v2	#x[2]
o0	#+
o2	#*
n-1
v3	#x[3]
n1
o0	#+
o2	#*
n-1
v4	#x[4]
n1
o2	#*
n11
o2	#*
o2	#*
o2	#*
o2	#*
v0	#x[0]
o0	#+
o2	#*
n-1
v1	#x[1]
n1
v2	#x[2]
o0	#+
o2	#*
n-1
v3	#x[3]
n1
o0	#+
o2	#*
n-1
v4	#x[4]
n1
o2	#*
n14
o2	#*
o2	#*
o2	#*
o2	#*
o0	#+
o2	#*
n-1
v0	#x[0]
n1
v1	#x[1]
v2	#x[2]
o0	#+
o2	#*
n-1
v3	#x[3]
n1
o0	#+
o2	#*
n-1
v4	#x[4]
n1
o2	#*
n18
o2	#*
o2	#*
o2	#*
o2	#*
v0	#x[0]
v1	#x[1]
v2	#x[2]
o0	#+
o2	#*
n-1
v3	#x[3]
n1
o0	#+
o2	#*
n-1
v4	#x[4]
n1
o2	#*
n5
o2	#*
o2	#*
o2	#*
o2	#*
o0	#+
o2	#*
n-1
v0	#x[0]
n1
o0	#+
o2	#*
n-1
v1	#x[1]
n1
o0	#+
o2	#*
n-1
v2	#x[2]
n1
v3	#x[3]
o0	#+
o2	#*
n-1
v4	#x[4]
n1
o2	#*
n12
o2	#*
o2	#*
o2	#*
o2	#*
v0	#x[0]
o0	#+
o2	#*
n-1
v1	#x[1]
n1
o0	#+
o2	#*
n-1
v2	#x[2]
n1
v3	#x[3]
o0	#+
o2	#*
n-1
v4	#x[4]
n1
o2	#*
n11
o2	#*
o2	#*
o2	#*
o2	#*
o0	#+
o2	#*
n-1
v0	#x[0]
n1
v1	#x[1]
o0	#+
o2	#*
n-1
v2	#x[2]
n1
v3	#x[3]
o0	#+
o2	#*
n-1
v4	#x[4]
n1
o2	#*
n18
o2	#*
o2	#*
o2	#*
o2	#*
v0	#x[0]
v1	#x[1]
o0	#+
o2	#*
n-1
v2	#x[2]
n1
v3	#x[3]
o0	#+
o2	#*
n-1
v4	#x[4]
n1
o2	#*
n12
o2	#*
o2	#*
o2	#*
o2	#*
o0	#+
o2	#*
n-1
v0	#x[0]
n1
o0	#+
o2	#*
n-1
v1	#x[1]
n1
v2	#x[2]
v3	#x[3]
o0	#+
o2	#*
n-1
v4	#x[4]
n1
o2	#*
n15
o2	#*
o2	#*
o2	#*
o2	#*
v0	#x[0]
o0	#+
o2	#*
n-1
v1	#x[1]
n1
v2	#x[2]
v3	#x[3]
o0	#+
o2	#*
n-1
v4	#x[4]
n1
o2	#*
n18
o2	#*
o2	#*
o2	#*
o2	#*
o0	#+
o2	#*
n-1
v0	#x[0]
n1
v1	#x[1]
v2	#x[2]
v3	#x[3]
o0	#+
o2	#*
n-1
v4	#x[4]
n1
o2	#*
n21
o2	#*
o2	#*
o2	#*
o2	#*
v0	#x[0]
v1	#x[1]
v2	#x[2]
v3	#x[3]
o0	#+
o2	#*
n-1
v4	#x[4]
n1
o2	#*
n6
o2	#*
o2	#*
o2	#*
o2	#*
o0	#+
o2	#*
n-1
v0	#x[0]
n1
o0	#+
o2	#*
n-1
v1	#x[1]
n1
o0	#+
o2	#*
n-1
v2	#x[2]
n1
o0	#+
o2	#*
n-1
v3	#x[3]
n1
v4	#x[4]
o2	#*
n13
o2	#*
o2	#*
o2	#*
o2	#*
v0	#x[0]
o0	#+
o2	#*
n-1
v1	#x[1]
n1
o0	#+
o2	#*
n-1
v2	#x[2]
n1
o0	#+
o2	#*
n-1
v3	#x[3]
n1
v4	#x[4]
o2	#*
n12
o2	#*
o2	#*
o2	#*
o2	#*
o0	#+
o2	#*
n-1
v0	#x[0]
n1
v1	#x[1]
o0	#+
o2	#*
n-1
v2	#x[2]
n1
o0	#+
o2	#*
n-1
v3	#x[3]
n1
v4	#x[4]
o2	#*
n19
o2	#*
o2	#*
o2	#*
o2	#*
v0	#x[0]
v1	#x[1]
o0	#+
o2	#*
n-1
v2	#x[2]
n1
o0	#+
o2	#*
n-1
v3	#x[3]
n1
v4	#x[4]
o2	#*
n13
o2	#*
o2	#*
o2	#*
o2	#*
o0	#+
o2	#*
n-1
v0	#x[0]
n1
o0	#+
o2	#*
n-1
v1	#x[1]
n1
v2	#x[2]
o0	#+
o2	#*
n-1
v3	#x[3]
n1
v4	#x[4]
o2	#*
n16
o2	#*
o2	#*
o2	#*
o2	#*
v0	#x[0]
o0	#+
o2	#*
n-1
v1	#x[1]
n1
v2	#x[2]
o0	#+
o2	#*
n-1
v3	#x[3]
n1
v4	#x[4]
o2	#*
n19
o2	#*
o2	#*
o2	#*
o2	#*
o0	#+
o2	#*
n-1
v0	#x[0]
n1
v1	#x[1]
v2	#x[2]
o0	#+
o2	#*
n-1
v3	#x[3]
n1
v4	#x[4]
o2	#*
n22
o2	#*
o2	#*
o2	#*
o2	#*
v0	#x[0]
v1	#x[1]
v2	#x[2]
o0	#+
o2	#*
n-1
v3	#x[3]
n1
v4	#x[4]
o2	#*
n11
o2	#*
o2	#*
o2	#*
o2	#*
o0	#+
o2	#*
n-1
v0	#x[0]
n1
o0	#+
o2	#*
n-1
v1	#x[1]
n1
o0	#+
o2	#*
n-1
v2	#x[2]
n1
v3	#x[3]
v4	#x[4]
o2	#*
n17
o2	#*
o2	#*
o2	#*
o2	#*
v0	#x[0]
o0	#+
o2	#*
n-1
v1	#x[1]
n1
o0	#+
o2	#*
n-1
v2	#x[2]
n1
v3	#x[3]
v4	#x[4]
o2	#*
n16
o2	#*
o2	#*
o2	#*
o2	#*
o0	#+
o2	#*
n-1
v0	#x[0]
n1
v1	#x[1]
o0	#+
o2	#*
n-1
v2	#x[2]
n1
v3	#x[3]
v4	#x[4]
o2	#*
n22
o2	#*
o2	#*
o2	#*
o2	#*
v0	#x[0]
v1	#x[1]
o0	#+
o2	#*
n-1
v2	#x[2]
n1
v3	#x[3]
v4	#x[4]
o2	#*
n18
o2	#*
o2	#*
o2	#*
o2	#*
o0	#+
o2	#*
n-1
v0	#x[0]
n1
o0	#+
o2	#*
n-1
v1	#x[1]
n1
v2	#x[2]
v3	#x[3]
v4	#x[4]
o2	#*
n20
o2	#*
o2	#*
o2	#*
o2	#*
v0	#x[0]
o0	#+
o2	#*
n-1
v1	#x[1]
n1
v2	#x[2]
v3	#x[3]
v4	#x[4]
o2	#*
n23
o2	#*
o2	#*
o2	#*
o2	#*
o0	#+
o2	#*
n-1
v0	#x[0]
n1
v1	#x[1]
v2	#x[2]
v3	#x[3]
v4	#x[4]
o2	#*
n25
o2	#*
o2	#*
o2	#*
o2	#*
v0	#x[0]
v1	#x[1]
v2	#x[2]
v3	#x[3]
v4	#x[4]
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
G0 5	#reached
0 0
1 0
2 0
3 0
4 0
