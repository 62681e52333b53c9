"""Dense semiseparable matrices on nested lists, straight from their definitions."""

import sympy as sp

import dense

SIXTH = sp.Rational(1, 6)


def pair_sum(pairs, diag=0, n=None):
    def entry(i, j):
        total = sum(dense.item(a, min(i, j)) * dense.item(b, max(i, j)) for a, b in pairs)
        return total + dense.item(diag, i) if i == j else total

    return [[entry(i, j) for j in range(n)] for i in range(n)]


def ramp_gram(knots, scale=SIXTH):
    """For real knots in any order."""
    knots = [max(knot, 0) for knot in knots]
    return [[min(k, m) ** 2 * (3 * max(k, m) - min(k, m)) * scale for m in knots] for k in knots]


def increasing_ramp_gram(knots, scale=SIXTH):
    return pair_sum(
        [([3 * k**2 * scale for k in knots], list(knots)), ([-(k**3) * scale for k in knots], 1)], n=len(knots)
    )
