"""What `verify` answers, and how it reads its input."""

import pickle
from math import prod

import pytest
import sympy as sp
from sympy import Eq, Piecewise, fibonacci

import semisep_sym as ss

n, m, k, i, j, x, y, r = sp.symbols("n m k i j x y r")
U = ss.FibonacciU
K = ss.Tridiagonal(2, -1, n=n)


def test_a_proof_gives_the_order_bound_and_the_cases():
    verdict = ss.verify(U(m + 1, x, y) ** 2 - U(m + 2, x, y) * U(m, x, y), y**m, for_all={m: 0})
    assert (verdict.status, verdict.counterexample, verdict.conditions) == ("proved", None, ())
    assert "order <= 4" in verdict.explanation and "m = 0, 1, 2, 3" in verdict.explanation


def test_two_variables():
    claim = U(m + 1, x, y) * U(k + 1, x, y) - y * U(m, x, y) * U(k, x, y)
    assert ss.verify(U(m + k + 1, x, y), claim, for_all={m: 0, k: 0})


def test_forty_matching_cases_are_no_proof():
    assert ss.verify(K.det_formula(), n + 1 + prod(n - s for s in range(1, 41))).counterexample == {n: 41}


def test_a_published_slip():
    det = ss.Tridiagonal(0, 1, n=n, cyclic=True).det_formula()
    slip, right = (Piecewise((2, Eq(n % 2, 1)), (value, Eq(n % 4, 2)), (0, True)) for value in (-2, -4))
    assert ss.verify(det, slip).counterexample == {n: 2}
    assert ss.verify(det, right)


def test_truth():
    assert bool(ss.verify(K.det_formula(), n + 1)) is True
    assert bool(ss.verify(K.det_formula(), n)) is False
    with pytest.raises(ss.Undecided, match="neither proved nor refuted"):
        bool(ss.verify(sp.floor(sp.sqrt(n**2 + 1)), n, for_all={n: 1}))


@pytest.mark.parametrize(
    ("lhs", "rhs", "shown"),
    [
        (fibonacci(n + 2), fibonacci(n + 1) + fibonacci(n), "proved for n >= 1"),
        (2**n, 2 * n, "refuted at n = 3"),
        (sp.floor(sp.sqrt(n**2 + 1)), n, "undecided: "),
    ],
)
def test_display_and_pickling(lhs, rhs, shown):
    verdict = ss.verify(lhs, rhs, for_all={n: 1})
    assert repr(verdict).startswith(shown)
    assert verdict.status in verdict._repr_latex_() and sp.latex(verdict) == verdict.latex()
    copy = pickle.loads(pickle.dumps(verdict))
    assert vars(copy) == vars(verdict)


def test_for_all_overrides_the_range_of_a_formula():
    claim = Piecewise((0, n < 3), (n + 1, True))
    assert ss.verify(K.det_formula(), claim).counterexample == {n: 1}
    assert ss.verify(K.det_formula(), claim, for_all={n: 3})


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((2**n, 1), {}, "n stands in an exponent or an index but has no range"),
        ((fibonacci(m), K.det_formula()), {}, "m stands in"),
        (("n + 1", n), {}, "symbols"),
        ((Eq(n, 1),), {}, "two sides"),
        ((None,), {}, "lhs"),
        ((n, sp.oo), {}, "finite"),
        ((n, n), {"for_all": [n]}, "for_all must map"),
        ((n, n), {"for_all": {"n": 0}}, "must be a symbol"),
        ((n, n), {"for_all": {n: 0.5}}, "first value of n"),
        ((n, n), {"for_all": {n: m}}, "m stands in a first value"),
        ((n, n), {"ring": 7}, "ring"),
        ((K, n), {}, "both be matrices"),
        ((K, sp.eye(2)), {}, "one shape"),
    ],
)
def test_bad_input(arguments, options, message):
    with pytest.raises(ss.InvalidInput, match=message):
        ss.verify(*arguments, **options)
