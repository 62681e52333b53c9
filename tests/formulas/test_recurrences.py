"""Closed continuants, against the recurrence run on numbers."""

import itertools
import pickle

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from sympy import Eq, Piecewise, Rational, factorial

from semisep_sym.formulas.nodes import Continuant
from semisep_sym.formulas.ranges import Ranges
from semisep_sym.formulas.simplifier import classical
from semisep_sym.formulas.simplifier.recurrences import closed_continuant

n, i, t, a, b, x = sp.symbols("n i t a b x")
w = sp.IndexedBase("w")
RANGES = Ranges([n, i], [n >= 1, i >= 0, i < n])
WHOLE, HEAD, TAIL, INNER = (0, n), (0, i), (i + 1, n - i - 1), (1, n - 2)


def closed(diag, coupling, rows=WHOLE):
    return closed_continuant(Continuant(sp.Lambda(t, diag), sp.Lambda(t, coupling), *rows), RANGES)


def check(diag, coupling, rows=WHOLE):
    form = closed(diag, coupling, rows)
    if form is None:
        return None
    entries = sp.Tuple(diag, coupling)
    parameters = sorted(entries.free_symbols & {a, b, x}, key=str)
    values = [(), (0, 1, -1, 2, -2), (0, -1, 2), (0, 3)][len(parameters)]
    for point in itertools.product(values, repeat=len(parameters)):
        at = dict(zip(parameters, point))
        special = form.subs(at)
        for size, place in [(1, 0), (2, 1), (3, 0), (4, 2), (5, 1)]:
            counts = {n: size, i: place}
            start, length = (int(sp.sympify(part).subs(counts)) for part in rows)
            bands = entries.subs(counts)
            older, value = 0, sp.Integer(length >= 0)
            for row in range(start, start + length):
                link = bands[1].subs(t, row - 1).subs(at) if row > start else 0
                older, value = value, bands[0].subs(t, row).subs(at) * value - link * older
            if not value.has(sp.zoo, sp.nan):
                assert sp.expand(special.subs(counts).doit() - value) == 0, (form, at, counts)
    return form


def monic_jacobi(alpha, beta):
    m, s = 2 * t + alpha + beta, alpha + beta
    coupling = 4 * (t + 1) * (t + 1 + alpha) * (t + 1 + beta) * (t + 1 + s) / ((m + 2) ** 2 * (m + 3) * (m + 1))
    return x - (beta**2 - alpha**2) / (m * (m + 2)), coupling


EVERY_MINOR = [
    (2 * t + 3, (t + 2) ** 2),
    (2 * t + 1, (t + 1) ** 2),
    (t + 2, t + 1),
    (t + 3, 2 * t + 2),
    (0, a * t + 1),
    (0, (t + 1) * (n - 1 - t)),
    (x * (t + 1), (t + 1) * (t + 2)),
    (3 * 2**t, 4**t),
    (a**t, a ** (2 * t + 1)),
    (a**t, a ** (2 * t)),
    ((-1) ** t, a),
    (a + t % 2, 1),
    (Piecewise((a, Eq(t % 3, 0)), (2, True)), (-1) ** t),
    (w[t] + w[t + 1], w[t + 1] ** 2),
    (2 + 2 / (t + 1), (t + 3) / (t + 1)),
    (a + t, 0),
]
WHOLE_ONLY = [
    (x, t + 1),
    (1, -t - 1),
    (x, a * (t + 1)),
    (x, n - 1 - t),
    (x * 2**t, 4**t * (t + 1)),
    (x - 2 * t - 1 - a, (t + 1) * (t + 1 + a)),
    (x, (t + 1) ** 2 / (4 * (t + 1) ** 2 - 1)),
    (2 * x * (t + a), (t + 1) * (t + 2 * a)),
    (x, (t + 1) * (t + 2 * a) / (4 * (t + a) * (t + a + 1))),
    monic_jacobi(1, 2),
    monic_jacobi(Rational(1, 2), 0),
    monic_jacobi(a, b),
    (x - t - a, a * (t + 1)),
    (x, (t + 1) * (n - 1 - t)),
    (x + t, a * (t + 1) * (n - 1 - t)),
    (x - (2 * t + 1) * (n - 1 - t) - t, (t + 1) ** 2 * (n - 1 - t) ** 2),
    (x, Piecewise((Rational(1, 2), Eq(t, 0)), (Rational(1, 4), True))),
    (Piecewise((1, Eq(t, n - 1)), (2, True)), 1),
    (t + a + b, a * (t + b)),
]


@pytest.mark.parametrize("rows", [WHOLE, HEAD, TAIL, INNER], ids=str)
@pytest.mark.parametrize("entries", EVERY_MINOR, ids=str)
def test_every_minor_closes(entries, rows):
    assert check(*entries, rows) is not None


@pytest.mark.parametrize("entries", WHOLE_ONLY, ids=str)
def test_the_determinant_closes(entries):
    assert check(*entries) is not None


@pytest.mark.parametrize(
    "diag, coupling, expected",
    [
        (x, t + 1, sp.hermite_prob(n, x)),
        (2 * x, 2 * t + 2, sp.hermite(n, x)),
        (x - 2 * t - 1, (t + 1) ** 2, (-1) ** n * factorial(n) * sp.laguerre(n, x)),
        ((2 * t + 1) * x / (t + 1), (t + 1) / (t + 2), sp.legendre(n, x)),
        (2 * t + 1, (t + 1) ** 2, factorial(n)),
        (2 * t + 3, (t + 2) ** 2, factorial(n + 1) * sp.harmonic(n + 1)),
        (t + 1, -1, None),
        (w[t], 1, None),
        (t**3 + a, t**2 + b, None),
    ],
    ids=str,
)
def test_forms(diag, coupling, expected):
    assert closed(diag, coupling) == expected


def test_named_polynomials_wait_for_their_degree():
    assert classical.hermite_prob(n, x).subs(x, 0).subs(n, 4) == 3
    assert classical.gegenbauer(n, a, x).subs({a: 2, x: -1}).subs(n, 1) == -4
    assert classical.jacobi(3, a, b, x) == sp.expand(sp.jacobi(3, a, b, x))
    assert sp.hermite_prob(n, x) - pickle.loads(pickle.dumps(classical.hermite_prob(n, x))) == 0


FACTORS = st.sampled_from([1, -1, 2, a, t, t + 1, t - 2, t + a, 2 * t + 1, n - t, 1 / (t + 1), 1 / (t + a), a**t])


@given(FACTORS, FACTORS, FACTORS, st.sampled_from([WHOLE, HEAD, TAIL, INNER]))
def test_any_form_of_a_factored_recurrence_is_right(r, s, scale, rows):
    r, s, scale = map(sp.sympify, (r, s, scale))
    check(scale * (r + s), scale * r * (scale * s).subs(t, t + 1), rows)
