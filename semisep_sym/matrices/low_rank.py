"""A multiple e of the identity plus a symmetric matrix A B' of low rank, recorded after Sylvester and Woodbury.

With M = B' A and c[k] the sum of its principal minors of order k, the determinant is the sum of c[k] e^(n - k).
The adjugate is the sum of (c[k] I - A C[k - 1] B') e^(n - 1 - k) over k < n, where C[k] = c[k] I - M C[k - 1].
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

import sympy as sp

from ..lazy import lazy
from .pair_recurrence import Generators

_LARGEST_RANK = 4


def has_low_rank(given: Generators) -> bool:
    """Whether the diagonal is constant, and the entries above it go on below it."""
    if set(given.ratios) != {1} or len(given.a) > _LARGEST_RANK or given.run.period(given.diag) != 1:
        return False
    i, j = sp.symbols("i j", cls=sp.Dummy, integer=True)
    return given.run.is_zero(given.entry(i, j) - given.entry(j, i))


class LowRank:
    def __init__(self, given: Generators) -> None:
        self.given, self.run, self.size = given, given.run, given.size
        self.diag, self.rank = self.run.at(given.diag, 0), len(given.a)
        self.core = sp.Matrix.hstack(*(self._projected(a.general) for a in given.a))
        subsets = [map(list, combinations(range(self.rank), k)) for k in range(self.rank + 1)]
        self.minors = [sp.Add(*(self.core[rows, rows].det("laplace") for rows in sets)) for sets in subsets]

    def _projected(self, column: Callable[[Any], sp.Expr]) -> sp.Matrix:
        """B' times a column."""
        t, n = self.run.bound("t", "u", "v"), self.size
        terms = (self.run.at(b, t) * column(t) for b in self.given.b)
        return sp.Matrix([sp.Sum(term, (t, 0, n - 1)) if term.has(t) else n * term for term in terms])

    def _in_powers(self, coefficients: Sequence[sp.Expr], degree: sp.Expr) -> sp.Expr:
        """The sum of coefficients[k] e^(degree - k), over the k up to the degree."""
        run, last = self.run, len(coefficients) - 1
        if run.is_zero(self.diag):
            return sp.Piecewise(*((c, sp.Eq(degree, k)) for k, c in enumerate(coefficients)), (0, True))
        if not last:
            return coefficients[0] * run.power(self.diag, degree)

        def whole() -> sp.Expr:
            terms = (c * self.diag ** (last - k) for k, c in enumerate(coefficients))
            return run.power(self.diag, degree - last) * sp.Add(*terms)

        return run.choose(degree - last, whole, lambda: self._in_powers(coefficients[:-1], degree))

    def determinant(self) -> sp.Expr:
        return self._in_powers(self.minors, self.size)

    @lazy
    def _inner(self) -> list[sp.Matrix]:
        """C[k - 1] for each k."""
        matrices = [sp.zeros(self.rank)]
        for c in self.minors[:-1]:
            matrices.append(c * sp.eye(self.rank) - self.core * matrices[-1])
        return matrices

    def _adjugate_times(self, i: Any, item: sp.Expr, projection: sp.Matrix) -> sp.Expr:
        """Item i of the adjugate times a column, of which that item and the product with B' are given."""
        row = sp.Matrix([self.run.at(a, i) for a in self.given.a])
        coefficients = [c * item - row.dot(C * projection) for c, C in zip(self.minors, self._inner)]
        return self._in_powers(coefficients, self.size - 1)

    def adjugate_entry(self, i: Any, j: Any) -> sp.Expr:
        return self._adjugate_times(i, sp.KroneckerDelta(i, j), sp.Matrix([self.run.at(b, j) for b in self.given.b]))

    def solution_entry(self, i: Any, right: Callable[[Any], sp.Expr]) -> sp.Expr:
        return self._adjugate_times(i, right(i), self._projected(right)) / self.determinant()
