"""A multiple e of the identity plus a symmetric matrix of rank one, recorded after Sherman and Morrison."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp

from .pair_recurrence import Generators


def has_rank_one(given: Generators) -> bool:
    """Whether the diagonal is constant, and the one pair has proportional generators."""
    if list(given.ratios) != [1] or given.run.period(given.diag) != 1:
        return False
    i, j = sp.symbols("i j", cls=sp.Dummy, integer=True)
    return given.run.is_zero(given.entry(i, j) - given.entry(j, i))


class RankOne:
    def __init__(self, given: Generators) -> None:
        self.given, self.run, self.size = given, given.run, given.size
        self.diag = self.run.at(given.diag, 0)
        self.eigenvalue = self.diag + self._sum(lambda t: given.entry(t, t))

    def _sum(self, term: Callable[[Any], sp.Expr]) -> sp.Expr:
        t = self.run.bound("t", "u", "v")
        return sp.Sum(term(t), (t, 0, self.size - 1)) if term(t).has(t) else self.size * term(t)

    def determinant(self) -> sp.Expr:
        return self.run.power(self.diag, self.size - 1) * self.eigenvalue

    def adjugate_entry(self, i: Any, j: Any) -> sp.Expr:
        run, n = self.run, self.size
        rest = self.eigenvalue * sp.KroneckerDelta(i, j) - self.given.entry(i, j)
        return run.choose(n - 2, lambda: run.power(self.diag, n - 2) * rest, lambda: run.one)

    def solution_entry(self, i: Any, right: Callable[[Any], sp.Expr]) -> sp.Expr:
        at, (a,), (b,) = self.run.at, self.given.a, self.given.b
        projection = at(a, i) * self._sum(lambda t: at(b, t) * right(t)) / self.eigenvalue
        return self.run.choose(
            self.size - 2, lambda: (right(i) - projection) / self.diag, lambda: right(i) / self.eigenvalue
        )
