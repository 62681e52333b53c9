"""A tridiagonal matrix read as short repeating bands, with changes near its ends."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from ...errors import NotApplicable
from ...formulas.ranges import Ranges
from ...formulas.simplifier.residues import LONGEST_PERIOD, in_each_class, period_in
from ...rings.expressions import expanded
from ..additions import Addition
from ..bands import Band, Called, General, Repeating, from_term
from ..positions import Size, symbols_of
from ..tridiagonal import Tridiagonal

FARTHEST_CHANGE = 12

Place = tuple[int, int]
"""A row and a column. Negative ones count from the end."""

Changes = list[tuple[Place, sp.Expr]]


@dataclass(frozen=True)
class Pattern:
    diag: Sequence[sp.Expr]
    upper: Sequence[sp.Expr]
    lower: Sequence[sp.Expr]
    cyclic: bool = False
    changes: Sequence[tuple[Place, sp.Expr]] = ()

    @property
    def period(self) -> int:
        return math.lcm(len(self.diag), len(self.upper), len(self.lower))

    @property
    def reach(self) -> tuple[int, int]:
        """How many rows at the start, and how many at the end, hold the changes."""
        positions = [position for place, _ in self.changes for position in place]
        return max([-1, *positions]) + 1, -min([0, *positions])

    def at_size(self, size: int) -> Tridiagonal:
        plus: dict[Place, sp.Expr] = {}
        for place, value in self.changes:
            plus[place] = plus.get(place, 0) + value
        return Tridiagonal(self.diag, self.upper, lower=self.lower, n=size, cyclic=self.cyclic, plus=plus)


def exact_bands(matrix: Tridiagonal) -> list[Band]:
    """The three bands in exact SymPy expressions."""

    def exact(band: Band) -> Band:
        band = band._whole if isinstance(band, Called) else band
        if isinstance(band, General):
            return General(sp.Lambda(band.rule.variables, matrix._exact(band.rule.expr)))
        return Repeating(tuple(map(matrix._exact, band.scalars())))

    return [exact(band) for band in (matrix._diag, matrix._upper, matrix._lower)]


def couplings(upper: Band, lower: Band, size: Size) -> Band:
    """The products upper[t] lower[t]. Without corners, the spectrum depends on the two bands through these alone."""
    if isinstance(upper, Repeating) and isinstance(lower, Repeating):
        length = math.lcm(len(upper.values), len(lower.values))
        positions = range(min(length, size) if isinstance(size, int) else length)
        return Repeating(tuple(upper.at(t, sp.sympify) * lower.at(t, sp.sympify) for t in positions))
    t = sp.Dummy("t")
    return from_term(t, expanded(sp.powsimp(upper.at(t, sp.sympify) * lower.at(t, sp.sympify))))


def read_pattern(matrix: Tridiagonal) -> Pattern:
    size, (diag, upper, lower) = matrix._size, exact_bands(matrix)
    changes = [(_place(added, size), matrix._exact(added.value)) for added in matrix._plus]
    readings = [(diag, upper, lower)]
    if not matrix._cyclic and all(row == column for (row, column), _ in changes):
        readings.append((diag, couplings(upper, lower, size), Repeating((sp.S.One,))))
    patterns = [pattern for bands in readings if (pattern := _pattern(bands, size, matrix._cyclic, changes))]
    if not patterns:
        raise NotApplicable(f"the bands do not repeat with a period of at most {LONGEST_PERIOD}")
    return min(patterns, key=lambda pattern: pattern.period)


def _place(added: Addition, size: Size) -> Place:
    if added.band is None:
        return (0, -1) if added.row == 0 else (-1, 0)
    row = sp.expand(added.row)
    if not row.is_Integer or (isinstance(size, int) and 2 * row >= size):
        row = sp.expand(row - size)
    if not row.is_Integer or abs(row) > FARTHEST_CHANGE:
        raise NotApplicable(f"plus changes the row {added.row}, which is not within {FARTHEST_CHANGE} of an end")
    return int(row), int(row) + added.band


def _pattern(bands: Sequence[Band], size: Size, cyclic: bool, changes: Changes) -> Pattern | None:
    first_places = [(0, 0), (0, 1), (1, 0)]
    last_places = [(-1, -1), (-1, 0), (0, -1)] if cyclic else [(-1, -1), (-2, -1), (-1, -2)]
    counts = [size, *[size if cyclic else size - 1] * 2]
    periods, changes = [], list(changes)
    for band, count, first, last in zip(bands, counts, first_places, last_places):
        values = _general_period(band.rule, size) if isinstance(band, General) else band.scalars()
        is_whole = isinstance(band, Repeating) and isinstance(count, int) and len(values) >= count
        period = _inner_period(values[:count]) if is_whole else _least_period(values)
        if not period:
            return None
        if is_whole:
            ends = [(first, values[0] - period[0]), (last, values[count - 1] - period[(count - 1) % len(period)])]
            changes += [(place, value) for place, value in ends if value != 0]
        periods.append(period)
    pattern = Pattern(periods[0], periods[1], periods[2], cyclic, changes)
    return pattern if pattern.period <= LONGEST_PERIOD else None


def _general_period(rule: sp.Lambda, size: Size) -> Sequence[sp.Expr]:
    """The items of one period; none if the general term has no short period."""
    (t,), term = rule.variables, rule.expr
    if (k := period_in(term, t)) > LONGEST_PERIOD:
        return ()
    values = in_each_class(term, t, k, Ranges(symbols_of(size)))
    return () if any(value.has(t) for value in values) else values


def _least_period(values: Sequence[Any]) -> Sequence[Any]:
    """The shortest list that, repeated, gives what `values` gives."""
    return next((values[:k] for k in sp.divisors(len(values)) if values[k:] == values[:-k]), ())


def _inner_period(values: Sequence[Any]) -> Sequence[Any]:
    """The shortest list that, repeated, gives a whole band; or failing that, all of it but its two ends."""
    for k in range(1, LONGEST_PERIOD + 1):
        if 2 * k <= len(values) + 1 and values[k:] == values[:-k]:
            return values[:k]
        if 2 * k <= len(values) - 2 and values[k + 1 : -1] == values[1 : -k - 1]:
            return (values[k], *values[1:k])
    return ()
