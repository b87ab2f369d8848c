g3 1 1 0	# the least x^2 + 3 n with x n == 7.5, for an integer n
 2 1 1 0 1	# variables, constraints, objectives, ranges, equations
 1 1
 0 0
 2 1 1	# where the nonlinear variables end
 0 0 0 1
 0 0 0 1 0	# integers
 2 2
 0 0
 0 0 0 0 0
C0
o2
v0
v1
O0 0
o5
v0
n2
r
4 7.5
b
0 0.1 10
0 1 4
k1
1
J0 2
0 0
1 0
G0 2
0 0
1 3
