"""From a matrix of symbols to a formula, to its value in a ring, to LaTeX."""

from sympy import symbols

import semisep_sym as ss

n, i, j, x = symbols("n i j x")

print("1. A tridiagonal matrix of period 3, with symbols for its entries and its size")
S = ss.Tridiagonal(symbols("a1:4"), symbols("b1:4"), lower=symbols("c1:4"), n=n)
determinant = S.det_formula()
print(S)
print("det =", determinant)

print("\n2. The same formula modulo 60: Example 9.2 of Brox and Albuquerque")
R = ss.Zmod(60)
bands = {"a": [1, 2, 3], "b": [1, -1, 1], "c": [12, 7, 1]}
print("det at n = 19:    ", determinant.evaluate(**bands, n=19, ring=R))
print("det at n = 10**18:", determinant.evaluate(**bands, n=10**18, ring=R))
print("inverse[4, 10]:   ", S.inverse_formula(i, j).evaluate(**bands, n=19, i=4, j=10, ring=R))

T = ss.Tridiagonal(bands["a"], bands["b"], lower=bands["c"], n=19, ring=R)
print("charpoly:         ", T.charpoly(x))
print("eigenvector for 1:", T.eigenvector(1))

print("\n3. Closed forms for every size")
K = ss.Tridiagonal(2, -1, n=n)
print(K, "has det", K.det(), "and inverse", K.inverse_entry(i, j))

print("\n4. The formula of step 1 as LaTeX")
print(determinant.latex())
