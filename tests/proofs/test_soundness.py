"""No false claim is proved, and every counterexample is one. Values come from plain SymPy and dense matrices."""

import math

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Eq, KroneckerDelta, Max, Min, Piecewise, Product, Sum, fibonacci, floor, lucas

import dense
import semisep_sym as ss
from strategies import bands, small

n, m, k, i, j, a, b = sp.symbols("n m k i j a b")
U = ss.FibonacciU
nonzero = small.filter(bool)


def value(expr, point):
    return sp.expand(expr.subs(point).doit())


@st.composite
def identities(draw):
    """The two sides of a true identity in n >= 0."""
    x, y, s, e = draw(small), draw(small), draw(st.integers(0, 3)), draw(st.integers(1, 3))
    t, c = e * n + s, sp.Integer(x)
    return draw(
        st.sampled_from(
            [
                (U(t + 1, x, y) ** 2 - U(t + 2, x, y) * U(t, x, y), sp.Integer(y) ** t),
                (U(t + s + 1, x, y), U(t + 1, x, y) * U(s + 1, x, y) - y * U(t, x, y) * U(s, x, y)),
                (fibonacci(2 * t), fibonacci(t) * lucas(t)),
                (Sum(fibonacci(k) ** 2, (k, 0, n + s)), fibonacci(n + s) * fibonacci(n + s + 1)),
                (sp.chebyshevt(t, 3) ** 2 - 8 * sp.chebyshevu(t - 1, 3) ** 2, sp.S.One),
                ((c - 1) * Sum(c**k, (k, 0, t)), c ** (t + 1) - 1),
                (Sum(Min(k, s), (k, 0, n + s)), s * n + s * (s + 1) // 2),
                (floor(t / 2) + floor((t + 1) / 2), t),
                (Sum(k * sp.factorial(k), (k, 0, n + s)), sp.factorial(n + s + 1) - 1),
            ]
        )
    )


def late_departures(n, at):
    """Terms that are 0 for 0 <= n < at, and 1 or -1 at n = at."""
    return [
        Piecewise((1, Eq(n, at)), (0, True)),
        Piecewise((0, n < at), (1, True)),
        KroneckerDelta(n, at),
        KroneckerDelta(n % (at + 9), at),
        Min(n, at - 1) - n,
        Max(n - at + 1, 0),
        floor(n / at),
        abs(n - at + 1) + n - at + 1 - Max(n - at + 1, 0),
        Sum(KroneckerDelta(k, at), (k, 0, n)),
    ]


@st.composite
def damages(draw):
    """A term, and the first n >= 1 at which it is not 0."""
    at = draw(st.sampled_from([2, 7, 26, 1000]))
    early = [(term, 1) for term in (sp.S.One, n**2, (-1) ** n, fibonacci(n), 2**n)]
    hundred = (math.prod(n - s for s in range(101)), 101)
    term, first = draw(st.sampled_from([*early, hundred, *((term, at) for term in late_departures(n, at))]))
    return draw(nonzero) * term, first


@settings(max_examples=30)
@given(identities(), damages())
def test_a_damaged_identity_is_refuted_where_it_first_fails(identity, damage):
    (lhs, rhs), (term, first) = identity, damage
    assert ss.verify(lhs, rhs, for_all={n: 0})
    assert ss.verify(lhs, rhs + term, for_all={n: 1}).counterexample == {n: first}


@settings(max_examples=12)
@given(bands(longest=3), bands(longest=2), st.booleans(), damages())
def test_a_damaged_determinant(diag, upper, cyclic, damage):
    matrix, (term, first) = ss.Tridiagonal(diag, upper, n=n, cyclic=cyclic), damage
    assert ss.verify(matrix.det_formula(), matrix.det())
    assert ss.verify(matrix.det_formula(), matrix.det() + term).counterexample == {n: first}


@settings(max_examples=15)
@given(
    identities().filter(lambda sides: not sides[0].has(sp.factorial)),
    st.sampled_from([n + 1, fibonacci(n + 1), KroneckerDelta(n, 1000), n * (n + 1) / 2]),
)
def test_a_claim_true_modulo_two_only(identity, term):
    lhs, rhs = identity[0], identity[1] + 2 * term
    assert ss.verify(lhs, rhs, for_all={n: 0}, ring=ss.Zmod(2))
    for ring in None, ss.ZZ, ss.Zmod(4), ss.Zmod(60):
        point = ss.verify(lhs, rhs, for_all={n: 0}, ring=ring).counterexample
        assert value(2 * term, point) % 60


@settings(max_examples=15)
@given(bands(longest=2), bands(longest=2), st.data())
def test_one_changed_entry(diag, upper, data):
    changed = [diag[0] + data.draw(nonzero), *diag[1:]]
    formulas = [ss.Tridiagonal(band, upper, n=n).adjugate_formula(i, j) for band in (diag, changed)]
    point = ss.verify(*formulas).counterexample

    def differs(size, row, column):
        old, new = (dense.cofactor(dense.tridiagonal(band, upper, n=size), row, column) for band in (diag, changed))
        return old != new

    assert differs(point[n], point[i], point[j])
    assert not any(differs(size, *place) for size in range(1, point[n]) for place in dense.positions(size))


@pytest.mark.parametrize("case", [a > 1000, a < -1000, Eq(a**2, 2), Eq(a * b, 1), Eq(a, 1000), sp.Ne(a, b)])
def test_a_case_on_the_parameters(case):
    damage = Piecewise((1, case), (0, True))
    for term in damage, damage * n, Product(k + damage, (k, 1, n)) - sp.factorial(n):
        assert ss.verify(term, 0, for_all={n: 0}).status != "proved"


@pytest.mark.parametrize("case", [a > 1000, Eq(a * b, 1), Eq(a, 1000), Eq(a, b) & (b < -5)])
def test_a_counterexample_lies_in_the_case_that_fails(case):
    assert case.subs(ss.verify(Piecewise((1, case), (0, True))).counterexample) is sp.true


@pytest.mark.parametrize(
    "term",
    [
        KroneckerDelta(n**2, 10**6),
        floor(fibonacci(n) / 10**200),
        Min(2**n, 2**1000) - 2**n,
        sp.sqrt((n - 1000) ** 2) + n - 1000,
        sp.totient(1009 * n) - 1008 * sp.totient(n),
        sp.primepi(n / 500),
    ],
    ids=range(6),
)
def test_an_unknown_node_leaves_the_claim_undecided(term):
    assert ss.verify(term, 0, for_all={n: 0}).status == "undecided"


@pytest.mark.parametrize(
    ("term", "ring"),
    [
        (2 ** (n - 1001), ss.Zmod(2)),
        ((n - 1000) ** -n, None),
        (U(999 - n, a, 0), None),
        (Product(k, (k, 1, 999 - n)), None),
        (Piecewise((1 / (n - 1000), n < 5), (1, True)), None),
    ],
)
def test_a_size_is_excused_only_by_a_stated_denominator_that_it_has(term, ring):
    assert ss.verify(KroneckerDelta(n, 1000) * term, 0, for_all={n: 0}, ring=ring).status != "proved"
