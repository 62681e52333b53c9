"""Known identities are proved, and none survives a change."""

import pytest
import sympy as sp
from sympy import Eq, Identity, KroneckerDelta, Max, Min, Piecewise, Product, Sum, binomial, cos, factorial, floor, sin
from sympy import chebyshevt as T
from sympy import fibonacci as F
from sympy import lucas as L

import semisep_sym as ss

n, m, k, i, j, a, b, c, r, t, x, y = sp.symbols("n m k i j a b c r t x y")
U, low, high = ss.FibonacciU, Min(i, j), Max(i, j)
A, B = sp.IndexedBase("A"), sp.IndexedBase("B")

IDENTITIES = {
    "Cassini": (F(n - 1) * F(n + 1) - F(n) ** 2, (-1) ** n),
    "Catalan": (F(n) ** 2 - F(n - m) * F(n + m), (-1) ** (n - m) * F(m) ** 2),
    "d'Ocagne": (U(m, x, y) * U(n + 1, x, y) - U(m + 1, x, y) * U(n, x, y), y**n * U(m - n, x, y)),
    "Binet": (F(n), (sp.GoldenRatio**n - (1 - sp.GoldenRatio) ** n) / sp.sqrt(5)),
    "convolution": (Sum(F(k) * F(n - k), (k, 0, n)), (n * L(n) - F(n)) / 5),
    "binomial": (Sum(binomial(n, k) * 2**k * F(k + m), (k, 0, n)), F(3 * n + m)),
    "double sum": (Sum(Min(i, j), (i, 1, n), (j, 1, n)), n * (n + 1) * (2 * n + 1) / 6),
    "quarter squares": (Sum(floor(k / 2), (k, 0, n)), floor(n**2 / 4)),
    "Chebyshev": (2 * T(m, x) * T(n, x), T(m + n, x) + T(abs(m - n), x)),
    "Dirichlet": (Sum(cos(k * t), (k, -n, n)), sin((2 * n + 1) * t / 2) / sin(t / 2)),
    "tangent": (sp.tan(n * t) * cos(n * t), sin(n * t)),
    "secant": (sp.sec(n * t) ** 2, 1 + sp.tan(n * t) ** 2),
    "cosecant": (sp.csc(n * t) * sin(2 * n * t), 2 * cos(n * t)),
    "hyperbolic tangent": (sp.tanh(n * t) ** 2 + sp.sech(n * t) ** 2, 1),
    "hyperbolic cotangent": (sp.coth(n * t) - sp.csch(n * t), sp.tanh(n * t / 2)),
    "sign of a least square": ((-1) ** (Min(m, n) ** 2), (-1) ** Min(m, n)),
    "reciprocals": (Sum(1 / (L(k) * L(k + 2)), (k, 1, n)), sp.Rational(1, 3) - 1 / (L(n + 1) * L(n + 2))),
    "convergents": (Sum(y**k / (U(k, x, y) * U(k + 1, x, y)), (k, 1, n)), y * U(n, x, y) / U(n + 1, x, y)),
    "ratios": (Product(F(k + 1) / F(k), (k, 1, n)), F(n + 1)),
    "harmonic": (Sum(sp.harmonic(k), (k, 1, n)), (n + 1) * sp.harmonic(n) - n),
    "sequence": (Sum(A[k + 1] - A[k], (k, 0, n - 1)) + A[0], A[n]),
}


@pytest.mark.parametrize("name", IDENTITIES)
def test_identities(name):
    lhs, rhs = IDENTITIES[name]
    starts = {v: 0 for v in (n, m) if lhs.has(v)}
    assert ss.verify(lhs, rhs, for_all=starts)
    assert not ss.verify(lhs, 2 * rhs, for_all=starts)
    assert ss.verify(lhs, rhs + KroneckerDelta(n, 9), for_all=starts).counterexample[n] == 9


def band(diag, upper, **options):
    return ss.Tridiagonal(diag, upper, n=n, **options)


def autoregressive():
    return ss.SinglePair(lambda i: r**-i, lambda i: r**i, n=n)


def strip():
    return ss.BlockTridiagonal(sp.Matrix([[a, b], [b, a]]), 1, n=n)


ANSWERS = {
    "general": lambda: (band(a, b, lower=c).det_formula(), U(n + 1, a, b * c)),
    "general inverse": lambda: (
        band(a, b, lower=c).inverse_formula(i, j),
        (-b) ** (j - low) * (-c) ** (i - low) * U(low + 1, a, b * c) * U(n - high, a, b * c) / U(n + 1, a, b * c),
    ),
    "Fibonacci": lambda: (band(1, 1, lower=-1).det_formula(), F(n + 1)),
    "second difference": lambda: (band(2, -1).inverse_formula(i, j), (low + 1) * (n - high) / (n + 1)),
    "wheel": lambda: (band(3, -1, cyclic=True).det_formula(), L(2 * n) - 2),
    "spline": lambda: (band(4, 1, plus={(0, 0): -2, (-1, -1): -2}).det_formula(), 3 * U(n - 1, 4, 1)),
    "period two": lambda: (
        band([a, b], 1).det_formula(),
        Piecewise(
            (a * U((n + 1) / 2, a * b - 2, 1), Eq(n % 2, 1)),
            (U(n / 2 + 1, a * b - 2, 1) + U(n / 2, a * b - 2, 1), True),
        ),
    ),
    "autoregressive": lambda: (autoregressive().det_formula(), (1 - r**2) ** (n - 1)),
    "ramp": lambda: (ss.RampGram(lambda i: i + 1, n=n, scaled=True).det_formula(), T(n, 2)),
    "Hermite": lambda: (band(0, lambda i: i + 1, lower=1).charpoly_formula(x), sp.hermite_prob(n, x)),
    "factorial": lambda: (band(lambda i: 2 * i + 1, lambda i: i + 1).det_formula(), factorial(n)),
    "blocks": lambda: (strip().det_formula(), U(n + 1, a + b, 1) * U(n + 1, a - b, 1)),
    "block cofactor": lambda: (
        2 * strip().adjugate_formula(0, 1),
        U(n, a + b, 1) * U(n + 1, a - b, 1) - U(n, a - b, 1) * U(n + 1, a + b, 1),
    ),
}


@pytest.mark.parametrize("ring", [None, ss.Zmod(77)], ids=str)
@pytest.mark.parametrize("name", ANSWERS)
def test_determinants_and_inverses(name, ring):
    formula, answer = ANSWERS[name]()
    assert ss.verify(formula, answer, ring=ring)
    assert ss.verify(formula, answer + KroneckerDelta(n, 4), ring=ring).counterexample[n] == 4


@pytest.mark.parametrize("form", ["sum", "chebyshev", "radical", "trig"])
def test_rewritten_forms(form):
    formula = band(a, b).det_formula()
    assert ss.verify(formula, formula.rewrite(form))


@pytest.mark.parametrize(
    "build",
    [
        lambda: band(2, -1),
        lambda: band(a, b, lower=c),
        lambda: band(lambda i: i + 1, 1, lower=-1),
        autoregressive,
    ],
)
def test_a_matrix_times_its_inverse(build):
    matrix = build()
    product = matrix.to_sympy() * matrix.inv()
    assert ss.verify(product, Identity(n))
    assert ss.verify(product, 2 * Identity(n)).counterexample[n] == 1


def test_matrices_as_both_sides():
    general = band(a, b, lower=c)
    assert ss.verify(general, general.to_sympy().T).counterexample == {n: 2, i: 0, j: 1}
    assert ss.verify(
        autoregressive().inv(), band(1 + r**2, -r, plus={(0, 0): -(r**2), (-1, -1): -(r**2)}).to_sympy() / (1 - r**2)
    )
    involution = ss.Tridiagonal([4, 4], [3], ring=ss.Zmod(6))
    assert ss.verify(involution.inv(), involution)
    assert ss.verify(involution.inv(), sp.Matrix([[4, 3], [9, 5]])).counterexample == {i: 1, j: 1}
    assert ss.verify(general.to_sympy().inv(), general.inv()).status == "undecided"


def test_a_late_departure_of_an_inverse():
    verdict = ss.verify(band(2, -1).inverse_formula(i, j), (low + 1) * (n - high) / (n + 1) + KroneckerDelta(n, 1000))
    assert verdict.counterexample[n] == 1000 and sp.Ne(n + 1, 0, evaluate=False) in verdict.conditions


def test_arbitrary_sequences_obey_the_three_term_recurrence():
    det = band(A, B).det_formula()
    following, right = det.subs(n, n + 2), A[n + 1] * det.subs(n, n + 1)
    assert ss.verify(following, right - B[n] ** 2 * det)
    assert not ss.verify(following, right - B[n + 1] ** 2 * det)


def test_a_recurrence_of_several_terms():
    matrix = ss.SinglePairSum([(lambda i: i + 1, 1), (lambda i: 1 / (i + 2), lambda i: i**2)], diag=lambda i: i, n=n)
    verdict = ss.verify(matrix.det_formula(), (-1) ** n * matrix.charpoly_formula(x).subs(x, 0))
    assert verdict and all(condition.free_symbols == {n} for condition in verdict.conditions)
    assert ss.verify(matrix.det_formula(), matrix.det() + KroneckerDelta(n, 9)).counterexample == {n: 9}
