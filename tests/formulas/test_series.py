"""Closed sums and products, against their terms one by one."""

import itertools

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Product, Sum, binomial, factorial, fibonacci

import semisep_sym as ss
from semisep_sym import FibonacciU as U
from semisep_sym.formulas.nodes import Periodic
from semisep_sym.formulas.ranges import Ranges
from semisep_sym.formulas.simplifier.series import closed_series
from semisep_sym.formulas.simplifier.simplest import simplified

n, i, t, a, b = sp.symbols("n i t a b")
RANGES = Ranges([n, i], [n >= 1, i >= 0, i < n])
LIMITS = [(0, n - 1), (0, i - 1), (i + 1, n - 1)]


def check(kind, body, first, last, values=(0, 1, -1, 2, -2)):
    closed = closed_series(kind(body, (t, first, last)), RANGES)
    if closed is None:
        return None
    parameters = sorted(body.free_symbols & {a, b}, key=str)
    for point in itertools.product(values if len(parameters) < 2 else values[:3], repeat=len(parameters)):
        at = dict(zip(parameters, point))
        term, form = body.subs(at), closed.subs(at)
        for size, place in [(1, 0), (2, 0), (2, 1), (4, 1), (5, 4), (7, 3)]:
            counts = {n: size, i: place}
            low, high = (int(sp.sympify(end).subs(counts)) for end in (first, last))
            items = [term.subs({**counts, t: s}).doit() for s in range(low, high + 1)]
            if not any(item.has(sp.zoo, sp.nan) for item in items):
                expected = (sp.Add if kind is Sum else sp.Mul)(*items)
                assert sp.expand(form.subs(counts).doit() - expected) == 0, (closed, at, counts)
    return closed


@pytest.mark.parametrize("limits", LIMITS)
@pytest.mark.parametrize(
    "body",
    [
        1 - a**2,
        t,
        -2 * t - 2,
        (t + 1) * (n - t),
        2 * t + 1,
        (t + 2) / (t + 1),
        (t + a) / (t + a + 2),
        a * t + b,
        a - t,
        a**t * (t + 1) ** 2,
        a ** (n - 1 - t) * b ** (2 * t),
        ((t + 1) ** 2 + 1) / (t**2 + 1),
        Periodic(t, a, 2, t + 1),
        2 + (-1) ** t,
        sp.Piecewise((a, sp.Eq(t, 0)), (t, True)),
    ],
    ids=str,
)
def test_products_close(body, limits):
    closed = check(Product, body, *limits)
    assert closed is not None and not closed.has(Product)


@pytest.mark.parametrize("limits", LIMITS)
@pytest.mark.parametrize(
    "body",
    [
        t**3 + a * t,
        t * 2**t,
        t * a**t,
        a**t * b ** (n - 1 - t),
        a ** (3 * t),
        (-1) ** t * t**2,
        fibonacci(t) ** 2,
        fibonacci(t + 1) * fibonacci(n - t),
        t * U(t + 1, a, 1),
        U(n - t, 2, a),
        sp.chebyshevt(t, a),
        t * Periodic(t, 1, a, 5),
        sp.Mod(t, 2) * 3**t,
        1 / ((t + 1) * (t + 3)),
        t / (t + 1) ** 2,
        1 / (2 * t + 1) + 1 / (n - t),
        t * factorial(t),
        (t + 1) / factorial(t + 2),
        binomial(2 * t, t) / 4**t,
        (-1) ** t * binomial(n, t),
    ],
    ids=str,
)
def test_sums_close(body, limits):
    closed = check(Sum, body, *limits)
    assert closed is not None and not closed.has(Sum)


@pytest.mark.parametrize(
    "series, expected",
    [
        (Product(t + 1, (t, 0, n - 1)), factorial(n)),
        (Product((t + 2) / (t + 1), (t, 0, n - 1)), n + 1),
        (Product(1 - a**2, (t, 1, n - 1)), (1 - a**2) ** (n - 1)),
        (Sum(t, (t, 1, n)), n * (n + 1) / 2),
        (Sum(1 / t, (t, 1, n)), sp.harmonic(n)),
        (Sum(1 / (t * (t + 1)), (t, 1, n)), n / (n + 1)),
        (Sum(2**t / (t + 1), (t, 1, n)), None),
        (Sum(1 / factorial(t), (t, 1, n)), None),
        (Product(sp.IndexedBase("x")[t] - sp.IndexedBase("x")[t - 1], (t, 1, n)), None),
    ],
    ids=str,
)
def test_forms(series, expected):
    assert closed_series(series, RANGES) == expected


PIECES = [t, t - 2, t + a, n - t, 1 / (t + 1), 1 / (t + a), 1 / (t + a + 1), 1 / (t - 3), a**t, a ** (n - t - 1), 2**-t]
PIECES += [a ** (t - 1), (-1) ** t, U(t, a, b), fibonacci(n - t), factorial(t), Periodic(t, 0, b), binomial(i, t)]


@settings(max_examples=40, deadline=None)
@given(
    st.sampled_from([Sum, Product]), st.lists(st.sampled_from(PIECES), min_size=1, max_size=3), st.sampled_from(LIMITS)
)
def test_any_closed_form_is_right(kind, pieces, limits):
    check(kind, sp.Mul(*pieces), *limits)


@pytest.mark.parametrize("exponent", ["triangular", "scaled"])
def test_a_sign_whose_period_is_not_two(exponent):
    n, k, a = sp.symbols("n k a")
    term = (-1) ** {"triangular": k * (k - 1) / 2, "scaled": a * k}[exponent] * sp.factorial(k)
    form = simplified(sp.Sum(term, (k, 0, n)), Ranges([n], [n >= 0]))
    for size in range(6):
        assert form.subs({n: size, a: 3}).doit() == sum(term.subs({k: s, a: 3}) for s in range(size + 1))


def test_a_factorial_takes_in_its_next_factor():
    n = sp.Symbol("n")
    assert ss.SinglePair(1, lambda i: 1 / (i + 1), n=n).det() == 1 / sp.factorial(n) ** 2
