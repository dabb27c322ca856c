g3 1 1 0	# problem facility_defence
 6 1 1 0 0 	# vars, constraints, objectives, ranges, eqns
 0 1 0 0 0 0	# nonlinear constrs, objs; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 0 6 0 	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 0 0 0 0 0 	# discrete variables: binary, integer, nonlinear (b,c,o)
 6 6 	# nonzeros in Jacobian, obj. gradient
 17 16	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
C0	#budget
n0
O0 1	#households_served
o0	#+
o54	# sumlist
8	# (n)
o2	#*
n1200
o16	#-
o16	#-
o3	# /
v1	#effort[harbour]
o0	#+
v1	#effort[harbour]
n0.3333333333333333
o2	#*
n3400
o16	#-
o2	#*
o2	#*
o0	#+
o16	#-
o3	# /
v1	#effort[harbour]
o0	#+
v1	#effort[harbour]
n0.3333333333333333
n1
o0	#+
o16	#-
o3	# /
v3	#effort[market]
o0	#+
v3	#effort[market]
n0.3333333333333333
n1
o0	#+
o16	#-
o3	# /
v5	#effort[station]
o0	#+
v5	#effort[station]
n0.3333333333333333
n1
o2	#*
n2100
o16	#-
o2	#*
o0	#+
o16	#-
o3	# /
v3	#effort[market]
o0	#+
v3	#effort[market]
n0.3333333333333333
n1
o0	#+
o16	#-
o3	# /
v4	#effort[mill]
o0	#+
v4	#effort[mill]
n0.3333333333333333
n1
o2	#*
n1800
o16	#-
o2	#*
o0	#+
o16	#-
o3	# /
v2	#effort[hillside]
o0	#+
v2	#effort[hillside]
n0.3333333333333333
n1
o0	#+
o16	#-
o3	# /
v3	#effort[market]
o0	#+
v3	#effort[market]
n0.3333333333333333
n1
o2	#*
n900
o16	#-
o16	#-
o3	# /
v2	#effort[hillside]
o0	#+
v2	#effort[hillside]
n0.3333333333333333
o2	#*
n2600
o16	#-
o2	#*
o0	#+
o16	#-
o3	# /
v0	#effort[airport]
o0	#+
v0	#effort[airport]
n0.3333333333333333
n1
o0	#+
o16	#-
o3	# /
v5	#effort[station]
o0	#+
v5	#effort[station]
n0.3333333333333333
n1
o2	#*
n700
o16	#-
o2	#*
o0	#+
o16	#-
o3	# /
v0	#effort[airport]
o0	#+
v0	#effort[airport]
n0.3333333333333333
n1
o0	#+
o16	#-
o3	# /
v4	#effort[mill]
o0	#+
v4	#effort[mill]
n0.3333333333333333
n1
o2	#*
n1500
o16	#-
o2	#*
o0	#+
o16	#-
o3	# /
v4	#effort[mill]
o0	#+
v4	#effort[mill]
n0.3333333333333333
n1
o0	#+
o16	#-
o3	# /
v5	#effort[station]
o0	#+
v5	#effort[station]
n0.3333333333333333
n1
n12100
x0	# initial guess
r	#1 ranges (rhs's)
1 2	#budget
b	#6 bounds (on variables)
0 0 1	#effort[airport]
0 0 1	#effort[harbour]
0 0 1	#effort[hillside]
0 0 1	#effort[market]
0 0 1	#effort[mill]
0 0 1	#effort[station]
k5	#intermediate Jacobian column lengths
1
2
3
4
5
J0 6	#budget
0 1
1 1
2 1
3 1
4 1
5 1
G0 6	#households_served
0 0
1 0
2 0
3 0
4 0
5 0
