"""A continuant as a recurrence in the row, and the closed forms that are found for it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp

from ...rings.expressions import expanded
from ..ranges import Ranges
from .ansatz import factors_of, possible_zeros
from .series import closed_series


@dataclass(frozen=True)
class Form:
    """A value that is right wherever the `units` are nonzero."""

    value: sp.Expr
    units: tuple[sp.Expr, ...] = ()


@dataclass(frozen=True)
class Minor:
    """K(length), where K(t + 1) = diag(t) K(t) - coupling(t) K(t - 1), K(0) = 1 and K(-1) = 0.

    The ranges imply length >= 0. The diagonal has values from t = 0 and the coupling from t = 1, both to length - 1.
    """

    diag: sp.Expr
    coupling: sp.Expr
    t: sp.Dummy
    length: sp.Expr
    ranges: Ranges

    def at(self, expr: sp.Expr, position: sp.Expr | int) -> sp.Expr:
        return expr.subs(self.t, position)

    def rows(self, first: int = 0, beyond: int = 0) -> Ranges:
        """The ranges, with t from `first` to the last row and `beyond`."""
        bounds = sp.Le(first, self.t, evaluate=False), sp.Lt(self.t, self.length + beyond, evaluate=False)
        return self.ranges.assuming(*bounds, counters=[self.t])

    def reversed(self) -> Minor:
        """The same determinant, from the last row to the first."""
        end = self.length - self.t
        return replace(self, diag=self.at(self.diag, end - 1), coupling=self.at(self.coupling, end))

    @property
    def is_rational(self) -> bool:
        return bool(self.diag.is_rational_function(self.t) and self.coupling.is_rational_function(self.t))

    @cached_property
    def poles(self) -> tuple[dict[sp.Expr, int], ...]:
        """The factors of the denominators of the diagonal and of the coupling, with their exponents."""
        entries = (factors_of(entry) for entry in (self.diag, self.coupling))
        return tuple({factor: -count for factor, count in entry.items() if count < 0} for entry in entries)

    def units_for(self, *terms: sp.Expr) -> tuple[sp.Expr, ...] | None:
        """What must be nonzero for the terms to have values in every row. None if that depends on the row."""
        units = []
        for pole in (p for term in terms if term != 0 for p in possible_zeros(1 / term, self.rows())):
            in_diag, in_coupling = (pole in poles or -pole in poles for poles in self.poles)
            if not pole.has(self.t):
                units.append(pole)
            elif not in_diag:
                if not in_coupling and possible_zeros(pole, self.rows(1)):
                    return None
                units.append(expanded(self.at(pole, 0)))
        return None if 0 in units else tuple(units)

    def series(self, kind: type, body: sp.Expr, variable: sp.Symbol, first: sp.Expr | int, last: sp.Expr) -> sp.Expr:
        """A sum or a product, closed if it can be."""
        if not body.has(variable) and kind is sp.Product:
            return body ** sp.expand(last + 1 - first)
        series = kind(body, (variable, first, last))
        closed = closed_series(series, self.ranges)
        return series if closed is None else closed

    def product(self, body: sp.Expr) -> sp.Expr:
        """The product over all rows."""
        return self.series(sp.Product, body, self.t, 0, self.length - 1)

    def split(self) -> tuple[sp.Dummy, Minor]:
        """A variable from 0 to the length, and this minor with that range known."""
        j = sp.Dummy("k", integer=True)
        bounds = sp.Le(0, j, evaluate=False), sp.Le(j, self.length, evaluate=False)
        return j, replace(self, ranges=self.ranges.assuming(*bounds, counters=[j]))
