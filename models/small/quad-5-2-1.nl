g3 1 1 0	# problem unknown
 5 2 1 0 0 	# vars, constraints, objectives, ranges, eqns
 0 1 0 0 0 0	# nonlinear constrs, objs; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 0 5 0 	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 0 0 0 0 0 	# discrete variables: binary, integer, nonlinear (b,c,o)
 10 5 	# nonzeros in Jacobian, obj. gradient
 10 4	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
C0	#packing[0]
n0
C1	#packing[1]
n0
O0 1	#gain
o54	# sumlist
15	# (n)
o2	#*
n-0.06718212205620061
o5	#^
v0	#x[0]
n2
o2	#*
n-0.22474553239436906
o5	#^
v1	#x[1]
n2
o2	#*
n-0.014173738261003155
o5	#^
v2	#x[2]
n2
o2	#*
n-0.381140041228971
o5	#^
v3	#x[3]
n2
o2	#*
n-0.2226935970274007
o5	#^
v4	#x[4]
n2
o2	#*
o2	#*
n-0.8474337369372327
v1	#x[1]
v0	#x[0]
o2	#*
o2	#*
n-0.763774618976614
v2	#x[2]
v0	#x[0]
o2	#*
o2	#*
n-0.651592972722763
v2	#x[2]
v1	#x[1]
o2	#*
o2	#*
n-0.2550690257394217
v3	#x[3]
v0	#x[0]
o2	#*
o2	#*
n-0.7887233511355132
v3	#x[3]
v1	#x[1]
o2	#*
o2	#*
n-0.8357651039198697
v3	#x[3]
v2	#x[2]
o2	#*
o2	#*
n-0.49543508709194095
v4	#x[4]
v0	#x[0]
o2	#*
o2	#*
n-0.0938595867742349
v4	#x[4]
v1	#x[1]
o2	#*
o2	#*
n-0.43276706790505337
v4	#x[4]
v2	#x[2]
o2	#*
o2	#*
n-0.0021060533511106927
v4	#x[4]
v3	#x[3]
x0	# initial guess
r	#2 ranges (rhs's)
1 1	#packing[0]
1 1	#packing[1]
b	#5 bounds (on variables)
0 0 1	#x[0]
0 0 1	#x[1]
0 0 1	#x[2]
0 0 1	#x[3]
0 0 1	#x[4]
k4	#intermediate Jacobian column lengths
2
4
6
8
J0 5	#packing[0]
0 0.7215400323407826
1 0.22876222127045265
2 0.9452706955539223
3 0.9014274576114836
4 0.030589983033553536
J1 5	#packing[1]
0 0.0254458609934608
1 0.5414124727934966
2 0.9391491627785106
3 0.38120423768821243
4 0.21659939713061338
G0 5	#gain
0 2.4960767128576102
1 2.8311007123584817
2 2.712247240046306
3 2.643943616603857
4 1.4695549891771411
