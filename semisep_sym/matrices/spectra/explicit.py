"""The spectrum at a concrete size, from the characteristic polynomial."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

import sympy as sp

from ...budget import afford
from ...rings.expressions import is_zero
from ..tridiagonal import Tridiagonal
from .branches import Branch
from .roots import X, exact_roots, float_roots


def explicit_branches(matrix: Tridiagonal, precision: int | None) -> list[Branch]:
    """`precision` is that of the floats among the entries, if there are any."""
    roots: Counter[sp.Expr] = Counter()
    for block in _blocks(matrix):
        is_numerical = precision is not None and all(sp.sympify(scalar).is_number for scalar in block._scalars())
        size = block._size
        afford("steps", size**3 // 4 if is_numerical else size**2, "a spectrum with no closed form")
        polynomial = block.charpoly(X).as_expr()
        roots.update(float_roots(polynomial, precision) if precision and is_numerical else exact_roots(polynomial))
    values = list(roots)
    if precision and all(value.is_number for value in values):
        values.sort(key=lambda value: value.as_real_imag())
    return [Branch(value, 1, roots[value]) for value in values]


def _blocks(matrix: Tridiagonal) -> Iterator[Tridiagonal]:
    """Matrices with exact entries whose characteristic polynomials multiply to that of the whole."""
    n = matrix._size
    afford("terms", n, "a spectrum with no closed form")

    def entry(i: int, j: int) -> sp.Expr:
        return matrix._entry(i, j, matrix._exact)

    diag = [entry(t, t) for t in range(n)]
    upper, lower = [entry(t, t + 1) for t in range(n - 1)], [entry(t + 1, t) for t in range(n - 1)]
    if n > 2 and (entry(n - 1, 0) != 0 or entry(0, n - 1) != 0):
        yield Tridiagonal(diag, [*upper, entry(n - 1, 0)], lower=[*lower, entry(0, n - 1)], cyclic=True)
        return
    products = [b * c for b, c in zip(upper, lower)]
    cuts = [0, *(t + 1 for t, product in enumerate(products) if is_zero(product)), n]
    for start, stop in zip(cuts, cuts[1:]):
        yield Tridiagonal(diag[start:stop], products[start : stop - 1], lower=1)
