"""Solving a linear system of symbolic size."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import sympy as sp

from ..errors import InvalidInput, NotApplicable, NotInvertible, Undecided
from ..formulas.ansatz import equation, factors_of, possible_zeros, root_of
from ..formulas.binding import substitution
from ..formulas.entrywise import EntrywiseMatrix
from ..formulas.names import Namer
from ..formulas.particular import particular_solution
from ..formulas.ranges import Ranges
from ..formulas.simplest import simplified
from ..rings.arithmetic import arithmetic_for
from .bands import Band
from .positions import within
from .quantities import Quantity

if TYPE_CHECKING:
    from .family import StructuredMatrix

_MOST_NESTED_CASES = 3

Extra = tuple[sp.Expr, sp.Expr, sp.Expr]
"""A row, a column and a value."""


def general_solution(matrix: StructuredMatrix, column: Band) -> EntrywiseMatrix:
    ring = arithmetic_for(matrix._given_ring, [matrix._scalars(), column.scalars()]).ring
    if ring is not None:
        raise NotApplicable(
            f"at a symbolic size, the solution has no entries in {ring}: give n a value with subs, "
            "or call inverse_formula and evaluate it"
        )
    namer = Namer([*matrix._scalars(), *column.scalars(), matrix._size])
    row, t = sp.Dummy(namer.fresh("i", "p")), sp.Dummy(namer.fresh("j", "q"), integer=True)
    entry = matrix._solution_entry(System(matrix, column.at(t, matrix._exact), t, row))
    return EntrywiseMatrix(matrix._size, 1, sp.Lambda((row, sp.Dummy("j")), entry))


@dataclass(frozen=True)
class System:
    """M x = right(t), of which the entry x[row] is sought."""

    matrix: StructuredMatrix
    right: sp.Expr
    t: sp.Dummy
    row: sp.Dummy
    depth: int = 0
    """How many parameters have been set to an exceptional value."""

    @cached_property
    def ranges(self) -> Ranges:
        return Quantity(self.matrix, "det").ranges().assuming(*within(self.row, self.matrix._size), counters=[self.row])

    def by_inverse(self) -> sp.Expr:
        """A row of the inverse times the right side. A sum that has no closed form stays a Sum."""
        i, j, n = self.row, self.t, self.matrix._size
        entry = self.matrix._formula(Quantity(self.matrix, "inverse", (i, j))).to_sympy()

        def under(*conditions: sp.Basic) -> sp.Expr:
            return simplified(entry, self.ranges.assuming(*within(j, n), *conditions, counters=[j]))

        def summed(first: sp.Expr, last: sp.Expr) -> sp.Expr:
            constant, term = (under(first <= j, j <= last) * self.right).as_independent(j, as_Add=False)
            return constant * sp.Sum(term, (j, first, last))

        def near(column: sp.Expr) -> sp.Expr:
            term = simplified(entry.subs(j, column), self.ranges.assuming(*within(column, n)))
            return sp.Piecewise((term * self.right.subs(j, column), sp.And(column >= 0, column < n)), (0, True))

        if under(j <= i - 2) == under(j >= i + 2) == 0:
            return simplified(near(i - 1) + near(i) + near(i + 1), self.ranges)
        return simplified(summed(sp.S.Zero, i) + summed(i + 1, n - 1), self.ranges)

    def by_particular_solution(self, bands: Sequence[sp.Expr], extras: Iterable[Extra]) -> sp.Expr:
        """For a matrix with the bands (c, a, b) in row t, and a few extra entries.

        A solution p for the endless bands fails only in the first row, the last and those of the extras.
        So x is p plus a few columns of the inverse.
        """
        i, t, n, form = self.row, self.t, self.matrix._size, None
        with suppress(Undecided):
            form = particular_solution(bands, self.right, t, self.ranges)
        if form is None:
            return self.by_inverse()
        cut_off = [(sp.S.Zero, -1, -bands[0].subs(t, 0)), (n - 1, n, -bands[2].subs(t, n - 1))]
        excess: dict[sp.Expr, sp.Expr] = {}
        for row, column, value in (*cut_off, *extras):
            excess[row] = excess.get(row, sp.S.Zero) + value * form.value.subs(t, column)
        if any(value.has(sp.zoo, sp.nan) for value in excess.values()):
            return self.by_inverse()
        if (determinant := self.matrix.det_formula().to_sympy()) == 0 or simplified(determinant, self.ranges) == 0:
            raise NotInvertible("the determinant 0 is no unit in Symbolic")
        correction = sp.Add(*(self.matrix.adjugate_formula(i, row).to_sympy() * value for row, value in excess.items()))
        general = simplified(form.value.subs(t, i) - correction / determinant, self.ranges)
        given = {factor for entry in (*bands, self.right) for factor, count in factors_of(entry).items() if count < 0}
        poles = dict.fromkeys(pole for unit in form.units for pole in possible_zeros(unit, self.ranges))
        cases = [(self._at_resonance(pole), equation(pole)) for pole in poles if pole not in given]
        rest = general.args if isinstance(general, sp.Piecewise) else [(general, True)]
        return sp.Piecewise(*(case for case in cases if case[0] is not None), *rest)

    def _at_resonance(self, pole: sp.Expr) -> sp.Expr | None:
        """The entry where a denominator of the particular solution vanishes; None if the matrix is singular there."""
        root = root_of(pole, self.ranges) if self.depth < _MOST_NESTED_CASES else None
        if root is None:
            return self.by_inverse()
        try:
            matrix = self.matrix._substituted(substitution([root], False))
        except InvalidInput:  # An entry has a pole there.
            return None
        with suppress(NotInvertible):
            return matrix._solution_entry(
                replace(self, matrix=matrix, right=self.right.subs(*root), depth=self.depth + 1)
            )
        return None
