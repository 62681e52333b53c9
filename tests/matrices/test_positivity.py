import itertools

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import dense
import semisep_sym as ss


def minors(rows):
    for k in range(1, len(rows) + 1):
        for chosen, columns in itertools.product(itertools.combinations(range(len(rows)), k), repeat=2):
            yield dense.det([[rows[i][j] for j in columns] for i in chosen])


@st.composite
def near_the_boundary(draw):
    """A product of nonnegative bidiagonal matrices, with one entry changed a little."""
    n, weights = draw(st.integers(1, 4)), st.integers(draw(st.integers(0, 1)), 2)
    rows = [[int(i == j) for j in range(n)] for i in range(n)]
    for _ in range(2):
        for _, i in itertools.product(range(n - 1), range(n - 1, 0, -1)):
            weight = draw(weights)
            rows[i] = [x + weight * y for x, y in zip(rows[i], rows[i - 1])]
        rows = list(map(list, zip(*rows)))
    rows[draw(st.integers(0, n - 1))][draw(st.integers(0, n - 1))] += draw(st.integers(-1, 1))
    return rows


@settings(max_examples=200)
@given(near_the_boundary())
def test_against_all_minors(rows):
    least = min(minors(rows))
    assert ss.is_totally_positive(rows) == (least > 0)
    if dense.det(rows):
        assert ss.is_totally_nonnegative(rows) == (least >= 0)
        assert least < 0 or ss.bidiagonal_factors(rows).product().tolist() == rows


def test_every_nonsingular_matrix_of_zeros_and_ones():
    for bits in itertools.product((0, 1), repeat=9):
        rows = [bits[:3], bits[3:6], bits[6:]]
        if dense.det(rows):
            assert ss.is_totally_nonnegative(rows) == (min(minors(rows)) >= 0)


def test_floats_are_exact():
    assert ss.is_totally_positive([[1.0, 1.0], [1.0, 1 + 2.0**-52]])
    assert not ss.is_totally_positive([[0.1, 0.1], [0.1, 0.1]])


def test_symbols_decide_by_their_assumptions():
    p, a = sp.Symbol("p", positive=True), sp.Symbol("a")
    assert ss.is_totally_positive([[1, sp.sqrt(2)], [p, 2 * p]])
    assert not ss.is_totally_nonnegative([[a, -p], [1, 1]])
    with pytest.raises(ss.Undecided):
        ss.is_totally_positive([[1, 1], [1, p]])


def test_what_the_test_does_not_cover():
    with pytest.raises(ss.NotApplicable, match="nonsingular"):
        ss.is_totally_nonnegative([[1, 1], [1, 1]])
    with pytest.raises(ss.InvalidInput, match="real"):
        ss.is_totally_positive(ss.Tridiagonal(2, 1, n=2, ring=ss.Zmod(7)))
