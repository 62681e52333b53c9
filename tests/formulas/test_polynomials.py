"""The identities of Brox and Albuquerque, sections 3 to 5, and their Example 9.1."""

import itertools

import pytest
import sympy as sp

import dense
import semisep_sym as ss

x, y, m, s, t = sp.symbols("x y m s t")
X, Y = ([None, *sp.symbols(f"{letter}1:9")] for letter in "xy")
periods = pytest.mark.parametrize("k", range(1, 6))


def U(m, x=x, y=y):
    return ss.generalized_fibonacci(m, x, y).expand()


def alpha(r, k, shift=0):
    return ss.continuant_alpha(r, k, shift).expand()


def beta(r, k):
    return ss.continuant_beta(r, k).expand()


def cell(letters, index, k):
    return letters[(index - 1) % k + 1]


def test_generalized_fibonacci_identities():
    A = sp.Matrix(2, 2, sp.symbols("p q r s"))
    for m in range(1, 9):
        terms = [(-1) ** i * sp.binomial(m - 1 - i, i) * x ** (m - 1 - 2 * i) * y**i for i in range((m + 1) // 2)]
        assert U(m) == sum(terms)
        assert U(m, s + t, s * t) == sum(s**i * t ** (m - 1 - i) for i in range(m))
        assert U(m, 2 * s, s**2) == m * s ** (m - 1)
        assert dense.same(U(m, x, s**2), s ** (m - 1) * sp.chebyshevu(m - 1, x / (2 * s)))
    for m in range(1, 5):
        power = U(m, A.trace(), A.det()) * A - A.det() * U(m - 1, A.trace(), A.det()) * sp.eye(2)
        assert (A**m - power).expand().is_zero_matrix


@periods
def test_continuants_are_sums_over_tilings(k):
    for r in range(1, k + 2):
        subsets = itertools.chain.from_iterable(itertools.combinations(range(1, r + 1), c) for c in range(r // 2 + 1))
        tilings = [I for I in subsets if len({c for i in I for c in (i, i % r + 1)}) == 2 * len(I)]  # noqa: E741
        weights = {tiling: ss.continuant_monomial(r, k, tiling).expand() for tiling in tilings}
        assert alpha(r, k) == sum(w for tiling, w in weights.items() if r not in tiling)
        assert beta(r, k) == sum(w for tiling, w in weights.items() if r in tiling)
        if r <= k:
            assert ss.continuant_pi(r, k).expand() == sum(weights.values())


def test_the_printed_monomials():
    assert ss.continuant_monomial(6, 8, (1, 5)).expand() == Y[1] * X[3] * X[4] * Y[5]
    assert ss.continuant_monomial(3, 4, [0]).expand() == X[1] * X[2] * X[3]
    assert ss.continuant_monomial(3, 4, [0, 3]).expand() == X[2] * Y[4]
    with pytest.raises(ss.InvalidInput, match="share no cell"):
        ss.continuant_monomial(4, 4, [1, 2])


@periods
def test_continuant_recurrences(k):
    assert (alpha(-1, k), alpha(0, k), beta(0, k), beta(1, k), beta(2, k)) == (0, 1, 0, 0, Y[k])
    for r in range(k + 3):
        assert dense.same(alpha(r + 1, k), cell(X, r + 1, k) * alpha(r, k) + cell(Y, r, k) * alpha(r - 1, k))
    for r in range(1, k + 2):
        assert dense.same(beta(r, k), Y[k] * alpha(r - 2, k, 1))
        for s in (1, 2, k + 1):
            step = cell(X, s, k) * alpha(r - 1, k, s) + cell(Y, s, k) * alpha(r - 2, k, s + 1)
            assert dense.same(alpha(r, k, s - 1), step)
    for r in range(2, k + 1):
        assert dense.same(beta(r + 1, k), X[r] * beta(r, k) + Y[r - 1] * beta(r - 1, k))
    for r in range(k):
        excess = (-1) ** (r + 1) * Y[k] * sp.prod(Y[1 : r + 1]) * alpha(k - r - 2, k, r + 1)
        assert dense.same(alpha(k - 1, k) * beta(r + 1, k) - alpha(r, k) * beta(k, k), excess)
        assert dense.same(alpha(k + r, k), alpha(k, k) * alpha(r, k) + alpha(k - 1, k) * beta(r + 1, k))
        assert ss.continuant_pi(k, k, r).expand() == ss.continuant_pi(k, k).expand()


@periods
@pytest.mark.parametrize("shift", [0, 2])
def test_a_symbolic_index_gives_the_concrete_polynomials(k, shift):
    families = {
        ss.continuant_alpha: range(-1, 2 * k + 1),
        ss.continuant_beta: range(k + 2),
        ss.continuant_pi: range(k + 1),
        ss.universal_det: range(2 * k + 1),
    }
    for family, indices in families.items():
        general = family(m, k, shift)
        for r in indices:
            assert general.evaluate(m=r) == general.subs(m, r).expand() == family(r, k, shift).expand()
    for n in range(1, 6):
        diag, lower = ([cell(letters, t + shift, k) for t in range(1, k + 1)] for letters in (X, Y))
        assert ss.universal_det(n, k, shift).expand() == dense.det(dense.tridiagonal(diag, 1, lower, n))


@periods
def test_the_periodic_determinant_theorems(k):
    values = {"x": [3, -1, 4, 0, 5][:k], "y": [2, 7, -1, 8, 3][:k]}
    pi = ss.continuant_pi(k, k).evaluate(x=values["x"], y=[-d for d in values["y"]])
    d = sp.prod(values["y"])

    def D(n):
        return dense.det(dense.tridiagonal(values["x"], 1, values["y"], n))

    for m, r in itertools.product(range(1, 3), range(k)):
        value = ss.universal_det(m * k + r, k).evaluate(**values)
        assert value == D(m * k + r) == U(m, pi, d) * D(k + r) - d * U(m - 1, pi, d) * D(r)
        assert value == U(m + 1, pi, d) * D(r) + U(m, pi, d) * (D(k + r) - pi * D(r))
        assert r < k - 1 or value == U(m + 1, pi, d) * D(k - 1)


def test_example_9_1():
    a, b, c = (sp.symbols(f"{letter}1:4") for letter in "abc")
    ring = ss.PolynomialRing(ss.ZZ, [*a, *b, *c])
    (a1, a2, a3), (d1, d2, d3) = map(ring, a), (ring(p * q) for p, q in zip(b, c))
    second = a2 * a1 - d1
    third = a3 * second - d2 * a1
    pi, d = third - a2 * d3, d1 * d2 * d3
    sixth, fifth = ((pi**2 - 2 * d) * pi - pi * d) * (pi**2 - d), (pi**2 - d) * (pi**2 - 2 * d) - d**2
    matrix = ss.Tridiagonal(a, b, lower=c, n=19, ring=ring)
    assert matrix.det() == sixth * (third * a1 - second * d3) - d * fifth * a1
    head = dense.det(dense.tridiagonal(a, b, c, 4))
    tail = dense.det(dense.tridiagonal(*(band[2:] + band[:2] for band in (a, b, c)), 8))
    assert matrix.adjugate_entry(4, 10) == ring(sp.prod(b) ** 2 * head * tail)


@pytest.mark.parametrize(
    "call",
    [
        lambda: ss.continuant_alpha(-2, 3),
        lambda: ss.continuant_beta(5, 3),
        lambda: ss.continuant_pi(4, 3),
        lambda: ss.universal_det(3, 0),
        lambda: ss.universal_det(3, m),
        lambda: ss.generalized_fibonacci(-1, x, y),
        lambda: ss.generalized_fibonacci(2, "x", y),
        lambda: ss.continuant_pi(m, 3).evaluate(m=4),
    ],
)
def test_parameters_out_of_range_are_refused(call):
    with pytest.raises(ss.InvalidInput):
        call()
