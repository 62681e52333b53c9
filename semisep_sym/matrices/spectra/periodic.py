"""The spectrum of repeating bands with changes near the ends.

Let the period k have the trace π(x) and the band products B and C, with d = B C. The characteristic polynomial is
Q - z1 - z2, where z1 and z2 are the products round the two cycles through the corners. Once the size keeps the two ends
apart, each further period multiplies z1 by B and z2 by C, and Q obeys Q'' = π Q' - d Q (Brox and Albuquerque).
So two sizes determine Q. If, run backwards, it reaches the first two terms of a Chebyshev sequence in π times a fixed
factor, it is that sequence at every larger size. The smaller sizes are compared one by one.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce
from operator import mul

import sympy as sp

from ...errors import NotApplicable
from ...formulas.ranges import Ranges, residue
from ...formulas.scope import Scope
from ...rings.base import Native
from ...rings.expressions import ExpressionField
from ...rings.printing import text
from ..positions import Size, symbols_of
from .branches import INDEX, Branch, Case, counted, extended
from .levels import Bands, Sequel, levels
from .pattern import Pattern
from .roots import X, coefficients_of, exact_roots, solutions


def periodic_cases(pattern: Pattern, size: Size) -> list[Case]:
    k, period = pattern.period, _Period(pattern)
    place = residue(size, k)
    classes, refusals = {}, []
    for r in [int(place)] if place.is_Integer else range(k):
        try:
            classes[r] = _Class(period, r, size)
        except NotApplicable as refusal:
            refusals.append(refusal)
    if refusals and classes:
        sizes = " or ".join(f"{k}*m + {r}" if r else f"{k}*m" for r in classes)
        raise NotApplicable(f"with the period {k}, only a size {sizes} has one; got the size {text(size)}")
    if refusals:
        raise refusals[-1]
    cases = [case for sizes_alike in classes.values() for case in sizes_alike.exceptions()]
    return cases + [Case(each.branches, sp.Eq(place, r)) for r, each in classes.items()]


class _Period:
    """What one period contributes, in a field that holds the entries and X."""

    def __init__(self, pattern: Pattern) -> None:
        self.pattern, self.field, k = pattern, ExpressionField(), pattern.period
        self.above, self.below = (self._product([*band] * (k // len(band))) for band in (pattern.upper, pattern.lower))
        self.d = self.above * self.below
        self.trace = self.charpoly(k, replace(pattern, cyclic=True, changes=())) + self.above + self.below
        self.bands = Bands(self.field.to_sympy(self.above), self.field.to_sympy(self.below))
        self.is_reducible = self.field.is_zero(self.d)

    def _product(self, values: Sequence[sp.Expr]) -> Native:
        return reduce(mul, self.field.convert_all(values))

    def charpoly(self, size: int, pattern: Pattern | None = None) -> Native:
        matrix = (pattern or self.pattern).at_size(size)
        return matrix._kernel(Scope(self.field), size, self.field.convert(X)).determinant()

    def cycles(self, size: int) -> tuple[Native, Native]:
        matrix, steps = self.pattern.at_size(size), [(t, (t + 1) % size) for t in range(size)]
        return self._product([matrix[i, j] for i, j in steps]), self._product([matrix[j, i] for i, j in steps])

    def solver(self) -> Callable[[sp.Expr], list[sp.Expr]]:
        """From a level to the x at which the trace has that value. Raises NotApplicable if there is no formula."""
        trace = self.field.to_sympy(self.trace)
        coefficients = coefficients_of(trace)
        if not self.is_reducible:
            solutions(coefficients, sp.Dummy("c"))
        return lambda level: exact_roots(trace) if level == 0 else solutions(coefficients, level)


class _Class:
    """The sizes with one residue modulo the period."""

    def __init__(self, period: _Period, r: int, size: Size) -> None:
        self.period, self.size, self.solve = period, size, period.solver()
        field, k = period.field, period.pattern.period
        apart = max(3, sum(period.pattern.reach) + 1 + k * period.is_reducible)
        self.probe = apart + (r - apart) % k
        self.cycles = period.cycles(self.probe)
        self.terms = self._descent()
        """Q at the size probe + k, at probe, and so on down to the fixed factor."""
        self.factor = self.terms[-1] * field.inverse(field.coefficients(self.terms[-1], X)[-1])
        self.degree = self.probe - k * (len(self.terms) - 2)
        self.branches = self._branches()

    def _descent(self) -> list[Native]:
        period, field, (z1, z2) = self.period, self.period.field, self.cycles
        terms = [
            period.charpoly(self.probe + period.pattern.period) + z1 * period.above + z2 * period.below,
            period.charpoly(self.probe) + z1 + z2,
        ]
        for _ in range(self.probe // period.pattern.period):
            if period.is_reducible:
                earlier = terms[-1] * field.inverse(period.trace)
                if field.to_sympy(field.denominator(earlier)).has(X):
                    break
            elif self._start(terms) is not None:
                break
            else:
                earlier = (period.trace * terms[-1] - terms[-2]) * field.inverse(period.d)
            terms.append(earlier)
        return terms

    def _start(self, terms: list[Native]) -> Sequel | None:
        """Which Chebyshev sequence begins with the last two terms, if any does."""
        period, field, (second, first) = self.period, self.period.field, terms[-2:]
        rest = period.trace * first - second
        if period.is_reducible or field.is_zero(rest - second):
            return Sequel(is_first_kind=True)
        if field.is_zero(rest):
            return Sequel(is_first_kind=False)
        if field.is_zero(rest * rest - period.d * first * first):
            degree = self.probe - period.pattern.period * (len(terms) - 2)
            return Sequel(False, field.to_sympy(field.coefficients(rest, X)[degree]))
        return None

    def _branches(self) -> list[Branch]:
        period, field, k = self.period, self.period.field, self.period.pattern.period
        sequel, z1, z2 = self._start(self.terms), *map(field.to_sympy, self.cycles)
        count = (sp.sympify(self.size) - self.degree) / k
        found = sequel and levels(period.bands, sequel, count, (z1, z2), len(self.terms) - 2, self.degree > 0)
        if not found:
            raise NotApplicable(_obstacle(period.pattern, self.probe % k))
        singles = exact_roots(field.to_sympy(self.factor))
        branches = [Branch(value, first, last) for level, first, last in found for value in self.solve(level)]
        if k == 1 or not any(branch.value.has(INDEX) for branch in branches):
            branches = [extended(branch, singles) for branch in branches]
        return [*branches, *counted(singles)]

    def exceptions(self) -> list[Case]:
        """The small sizes at which the branches are not the spectrum."""
        period, field, k = self.period, self.period.field, self.period.pattern.period
        ranges, (z1, z2), cases = Ranges(symbols_of(self.size)), self.cycles, []
        predicted = [*self.terms[2:-1], self.factor] if len(self.terms) > 2 else []
        for steps, small in enumerate(range(self.probe - k, max(1, *period.pattern.reach) - 1, -k)):
            z1, z2 = (z * (field.inverse(step) or field.zero) for z, step in ((z1, period.above), (z2, period.below)))
            if ranges.decide(condition := sp.Eq(self.size, small)) is False:
                continue
            actual = period.charpoly(small)
            if steps >= len(predicted) or not field.is_zero(predicted[steps] - z1 - z2 - actual):
                cases.append(Case(counted(exact_roots(field.to_sympy(actual))), condition))
        return cases[::-1]


def _obstacle(pattern: Pattern, r: int) -> str:
    k = pattern.period
    what = "the changes at the ends or corners" if pattern.changes else "the bands"
    if k == 1:
        return f"{what} leave no equation cos(m t) = constant for the eigenvalues"
    usual = f"{k}*m" if pattern.cyclic else f"{k}*m - 1"
    hint = "" if pattern.changes else f": with the period {k}, a size {usual} has one"
    return f"at a size that is {r} modulo {k}, {what} leave no equation cos(m t) = constant for the eigenvalues{hint}"
