"""Solving a system of symbolic size whose matrix is a sum of single-pair matrices."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from ..formulas.simplifier.ansatz import possible_zeros
from ..formulas.simplifier.simplest import simplified
from .congruence import Congruence
from .family import Theorems
from .low_rank import LowRank
from .quantities import Quantity
from .systems import System
from .tridiagonal import Tridiagonal


def solution_entry(system: System, theorems: Theorems, is_reversed: bool = False) -> sp.Expr:
    """`theorems` are those of the matrix, or if `is_reversed`, of the matrix read from its last row and column."""
    i, j, n = system.row, system.t, system.matrix._size
    if isinstance(theorems, Congruence) and theorems.is_constant:
        return _by_congruence(system, theorems, is_reversed != theorems.is_reversed)
    if isinstance(theorems, LowRank):
        return simplified(theorems.solution_entry(i, lambda t: system.right.subs(j, t)), system.ranges)
    entry = system.matrix._formula(Quantity(system.matrix, "inverse", (i, j))).to_sympy()
    return sp.Sum(entry * system.right, (j, 0, n - 1))


def _by_congruence(system: System, congruence: Congruence, is_reversed: bool) -> sp.Expr:
    """x = L' z, where T z = L y."""
    t, n, weights, ranges = system.t, system.matrix._size, congruence.weights, system.ranges
    right = system.right.subs(t, n - 1 - t) if is_reversed else system.right
    given = possible_zeros(1 / right, ranges) if right != 0 else []
    before = [right.subs(t, -k) for k in range(1, congruence.order + 1)]
    if any(
        y.has(sp.zoo, sp.nan, sp.Indexed) or (y != 0 and set(possible_zeros(1 / y, ranges)) - {*given}) for y in before
    ):
        return system.by_inverse()
    T = Tridiagonal(*congruence.constants, n=n, plus=congruence.defects)
    endless = simplified(
        sp.Add(*(c * right.subs(t, t - u) for u, c in enumerate(weights))), ranges.assuming(counters=[t])
    )
    z = T._solution_entry(replace(system, matrix=T, right=endless)) if endless != 0 else sp.S.Zero
    determinant = T.det()
    for k in range(congruence.order):  # The first rows of L are cut short.
        excess = sp.Add(*(c * y for c, y in zip(weights[k + 1 :], before)))
        z -= excess * sp.Piecewise((T.adjugate_entry(system.row, k), k < n), (0, True)) / determinant
    row = n - 1 - system.row if is_reversed else system.row
    x = sp.Add(
        *(c * sp.Piecewise((z.subs(system.row, row + v), row + v < n), (0, True)) for v, c in enumerate(weights))
    )
    if any(1 in position for position in congruence.defects):  # T does not exist at the size 1.
        alone = system.matrix._entry(0, 0, system.matrix._exact).subs(n, 1)
        x = sp.Piecewise((right.subs(t, 0) / alone, sp.Eq(n, 1)), (x, True)) if alone != 0 else x
    return simplified(x, ranges)
