"""Determinants and inverses that people ask for: in the textbook's form, and equal to the dense answer."""

import pytest
import sympy as sp
from sympy import Eq, Max, Min, Mod, Piecewise, chebyshevt, chebyshevu, fibonacci

import dense
import semisep_sym as ss

n, i, j, a, b, c, r, x = sp.symbols("n i j a b c r x")
t = sp.IndexedBase("t")
T, SIZES = ss.Tridiagonal, range(1, 8)


def U(m):
    return ss.FibonacciU(m, a, b * c)


def square(entry, size):
    return [[entry(*map(sp.Integer, (row, column))) for column in range(size)] for row in range(size)]


def at(form, size):
    return square(lambda row, column: form.subs({n: size, i: row, j: column}).doit(), size)


def is_inverse(form, rows):
    product = dense.times(at(form, len(rows)), rows)
    return all(dense.same(product[p][q], int(p == q)) for p, q in dense.positions(len(rows)))


@pytest.mark.parametrize(
    "arguments, expected",
    [
        ({"diag": a, "upper": b, "lower": c}, U(n + 1)),
        ({"diag": 1, "upper": 1, "lower": -1}, fibonacci(n + 1)),
        ({"diag": 2, "upper": -1}, n + 1),
        ({"diag": 0, "upper": 1, "cyclic": True}, Piecewise((0, Eq(Mod(n, 4), 0)), (-4, Eq(Mod(n, 4), 2)), (2, True))),
        ({"diag": 4, "upper": 1, "plus": {(0, 0): -2, (-1, -1): -2}}, 3 * chebyshevu(n - 2, 2)),
    ],
    ids=["toeplitz", "fibonacci", "second difference", "cycle", "spline"],
)
def test_determinants(arguments, expected):
    assert T(**arguments, n=n).det() == expected
    for size in SIZES:
        assert dense.same(expected.subs(n, size).doit(), dense.det(dense.tridiagonal(**arguments, n=size)))


def test_the_toeplitz_inverse():
    entry, low, high = T(a, b, lower=c, n=n).inverse_entry(i, j), Min(i, j), Max(i, j)
    assert entry == (-b) ** (j - low) * (-c) ** (i - low) * U(low + 1) * U(n - high) / U(n + 1)
    assert all(is_inverse(entry, dense.tridiagonal(a, b, c, size)) for size in (1, 2, 3))


def test_the_second_difference_matrix():
    K = T(2, -1, n=n)
    assert K.inverse_entry(i, j) == (Min(i, j) + 1) * (n - Max(i, j)) / (n + 1)
    assert K.solve(1)[i, 0] == (i + 1) * (n - i) / 2
    assert all(is_inverse(K.inverse_entry(i, j), dense.tridiagonal(2, -1, n=size)) for size in SIZES)


def test_the_autoregressive_covariance():
    covariance = ss.SinglePair(lambda i: r**-i, lambda i: r**i, n=n)
    determinant, entry = covariance.det(), covariance.inverse_entry(i, j)
    assert determinant == (1 - r**2) ** (n - 1)
    for size in range(1, 6):
        precision = dense.tridiagonal(1 + r**2, -r, n=size, plus={(0, 0): -(r**2), (-1, -1): -(r**2)})
        found = at(entry, size)
        assert all(dense.same(found[p][q] * (1 - r**2), precision[p][q]) for p, q in dense.positions(size))
        assert sp.Matrix(at(entry.subs(r, 0), size)) == sp.eye(size) and determinant.subs(r, 0).subs(n, size) == 1


def test_the_brownian_covariance():
    covariance = ss.SinglePair(t, 1, n=n)
    determinant, entry = covariance.det(), covariance.inverse_entry(i, j)
    (product,) = determinant.atoms(sp.Product)
    (k,) = product.variables
    assert determinant == t[0] * sp.Product(t[k] - t[k - 1], (k, 1, n - 1))
    assert not entry.has(sp.Product, sp.Sum) and entry.subs(j, i + 2) == 0
    assert all(is_inverse(entry, square(lambda p, q: t[min(p, q)], size)) for size in range(1, 5))


def test_clements_characteristic_polynomial_is_a_product():
    polynomial = T(0, lambda i: i + 1, lower=lambda i: n - 1 - i, n=n).charpoly(x)
    assert polynomial == 2**n * sp.ff((x + n - 1) / 2, n)
    for size in SIZES:
        assert dense.same(polynomial.subs(n, size), sp.prod(x - (size + 1 - 2 * k) for k in range(1, size + 1)))


def test_hermite_polynomials():
    polynomial = T(0, lambda i: i + 1, lower=1, n=n).charpoly(x)
    assert polynomial == sp.hermite_prob(n, x)
    for size in SIZES:
        rows = dense.tridiagonal(0, lambda i: i + 1, 1, size)
        assert sp.Poly(polynomial.subs(n, size), x).all_coeffs() == dense.berkowitz(rows)


def test_the_ramp_gram_determinant():
    determinant = ss.RampGram(lambda i: i + 1, n=n).det()
    assert determinant == chebyshevt(n, 2) / 6**n
    for size in range(1, 5):
        rows = square(lambda p, q: sp.integrate((p + 1 - x) * (q + 1 - x), (x, 0, min(p, q) + 1)), size)
        assert determinant.subs(n, size) == dense.det(rows)


def test_zero_divisors():
    assert T([4, 4], [3], ring=ss.Zmod(6)).inv().tolist() == [[4, 3], [3, 4]]
    assert T(4, 1, n=5, ring=ss.Zmod(12)).det() == 0 == dense.det(dense.tridiagonal(4, 1, n=5)) % 12
