"""Random matrices with the input that breaks formulas: zeros, zero divisors, double roots and small sizes."""

import sympy as sp
from hypothesis import strategies as st

import semisep_sym as ss

u, v = sp.symbols("u v")

small = st.sampled_from([0, 0, 1, 1, -1, 2, 2, -2, 3, 4, 5, 6, -7, 30])

RINGS = [
    ss.ZZ,
    ss.QQ,
    *map(ss.Zmod, [1, 2, 8, 60, 101, 60 * 2**70]),
    ss.PolynomialRing(ss.ZZ, "u"),
    ss.PolynomialRing(ss.QQ, "u v"),
    ss.PolynomialRing(ss.Zmod(60), "u"),
    ss.PolynomialRing(ss.Zmod(12), "u v"),
    ss.PolynomialRing(ss.Zmod(60 * 2**70), "u"),
    ss.PolynomialRing(ss.Zmod(60 * 2**70), "u v"),
    ss.PolynomialRing(ss.Zmod(1), "u"),
    ss.PolynomialRing(ss.PolynomialRing(ss.Zmod(4), "u"), "v"),
    ss.Symbolic,
]


def entries(ring):
    """Integers and SymPy polynomials that the ring holds."""
    symbols = (u, v) if ring == ss.Symbolic else ring.symbols
    if not symbols:
        return small
    return st.one_of(small, st.builds(lambda a, b, s: a + b * s, small, small, st.sampled_from(symbols)))


def bands(items=small, longest=4):
    return st.lists(items, min_size=1, max_size=longest)


@st.composite
def additions(draw, n, items=small):
    """A `plus` for the size n: entries of the bands, counted from either end, and corners."""
    keys = [(0, -1), (-1, 0)]
    for place in range(min(n, 3)):
        keys += [(place, place), (-1 - place, -1 - place)]
        if place + 1 < n:
            keys += [(place, place + 1), (place + 1, place), (-2 - place, -1 - place), (-1 - place, -2 - place)]
    return draw(st.dictionaries(st.sampled_from(keys), items, max_size=3))


@st.composite
def tridiagonals(draw, items=small, largest=7, longest=4, plain=False):
    """Keyword arguments for both ss.Tridiagonal and dense.tridiagonal."""
    n, band = draw(st.integers(1, largest)), bands(items, longest)
    arguments = {"diag": draw(band), "upper": draw(band), "lower": draw(st.none() | band), "n": n}
    if not plain:
        arguments |= {"cyclic": draw(st.booleans()), "plus": draw(st.none() | additions(n, items))}
    return arguments
