"""What the ranges prove about sizes and positions, against every small value."""

import itertools

import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Abs, Max, Min, floor

from semisep_sym.formulas.ranges import Ranges

n, i, j = sp.symbols("n i j")
RANGES = Ranges([n, i, j], [i >= 0, i < n, j >= 0, j < n])
PARTS = [
    n,
    i,
    j,
    Min(i, j),
    Max(i, j),
    Abs(i - j),
    Max(Min(i, j) - 1, 0),
    floor(Max(i, j) / 2),
    Min(i, n * (n / 2 + 1)),
]
POINTS = [(size, *place) for size in range(1, 7) for place in itertools.product(range(size), repeat=2)]
TERMS = st.lists(st.tuples(st.sampled_from([-2, -1, 1, 2]), st.sampled_from(PARTS)), min_size=1, max_size=3)
LINEAR = st.builds(lambda terms, constant: sum(c * part for c, part in terms) + constant, TERMS, st.integers(-2, 2))


@settings(max_examples=150)
@given(LINEAR, LINEAR)
def test_what_is_proved_nonnegative_is_so(claim, nonzero):
    if RANGES.assuming(sp.Ne(nonzero, 0, evaluate=False)).nonnegative(claim):
        for point in (dict(zip((n, i, j), map(sp.Integer, point))) for point in POINTS):
            assert claim.xreplace(point) >= 0 or nonzero.xreplace(point) == 0


def test_extremes_and_exclusions_are_used():
    assert RANGES.decide(sp.Eq(Max(i, j) - Min(i, j), Abs(i - j)))
    assert RANGES.nonnegative(n - 1 - 2 * floor(Max(i, j) / 2))
    assert RANGES.assuming(sp.Ne(Min(i, j), 0)).nonnegative(n - 2) and not RANGES.nonnegative(n - 2)
