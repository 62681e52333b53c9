"""Solving a linear system of symbolic size."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import sympy as sp

from ..errors import InvalidInput, NotApplicable, NotInvertible, Undecided, singular
from ..formulas.binding import substitution
from ..formulas.deferral import evaluated
from ..formulas.entrywise import EntrywiseMatrix
from ..formulas.names import Namer
from ..formulas.ranges import Ranges
from ..formulas.simplifier.ansatz import equation, factors_of, never_zero, possible_zeros, root_of
from ..formulas.simplifier.finishing import finished
from ..formulas.simplifier.particular import particular_solution, resonant_bands
from ..formulas.simplifier.simplest import simplified
from ..formulas.unfolded_sum import UnfoldedSum
from ..rings.arithmetic import arithmetic_for
from ..rings.expressions import expanded
from .bands import Band
from .positions import within
from .quantities import Quantity

if TYPE_CHECKING:
    from .family import StructuredMatrix

_MOST_NESTED_CASES = 3

Extra = tuple[sp.Expr, sp.Expr, sp.Expr]
"""A row, a column and a value."""

Root = tuple[sp.Expr, sp.Expr]
"""A parameter and its value."""


def general_solution(matrix: StructuredMatrix, column: Band) -> EntrywiseMatrix:
    ring = arithmetic_for(matrix._given_ring, [matrix._scalars(), column.scalars()]).ring
    if ring is not None:
        raise NotApplicable(
            f"at a symbolic size, the solution has no entries in {ring}: give n a value with subs, "
            "or call inverse_formula and evaluate it"
        )
    namer = Namer([*matrix._scalars(), *column.scalars(), matrix._size])
    row, t = sp.Dummy(namer.fresh("i", "p")), sp.Dummy(namer.fresh("j", "q"), integer=True)
    system = System(matrix, column.at(t, matrix._exact), t, row)
    entry = finished(matrix._solution_entry(system), system.ranges)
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
    zeros: tuple[sp.Expr, ...] = ()
    """What is 0 in this case, though no parameter has been replaced to make it so."""

    @cached_property
    def ranges(self) -> Ranges:
        return Quantity(self.matrix, "det").ranges().assuming(*within(self.row, self.matrix._size), counters=[self.row])

    @cached_property
    def _inverse_entry(self) -> sp.Expr:
        return self.matrix._formula(Quantity(self.matrix, "inverse", (self.row, self.t))).to_sympy()

    def _determinant(self) -> sp.Expr:
        """Raises NotInvertible if it is 0 at every size."""
        if (determinant := self.matrix.det_formula().to_sympy()) == 0 or simplified(determinant, self.ranges) == 0:
            raise singular()
        return determinant

    def by_inverse(self) -> sp.Expr:
        """A row of the inverse times the right side. A sum that has no closed form stays a Sum."""
        i, j, n = self.row, self.t, self.matrix._size
        entry = self._inverse_entry
        self._determinant()

        def part(term: sp.Expr, ranges: Ranges) -> sp.Expr:
            """A range of columns that exists only at singular sizes adds nothing."""
            with suppress(NotInvertible):
                return simplified(term, ranges)
            return sp.S.Zero

        def under(*conditions: sp.Basic) -> sp.Expr:
            return part(entry, self.ranges.assuming(*within(j, n), *conditions, counters=[j]))

        def summed(first: sp.Expr, last: sp.Expr) -> sp.Expr:
            constant, term = (under(first <= j, j <= last) * self.right).as_independent(j, as_Add=False)
            return constant * sp.Sum(term, (j, first, last))

        def near(column: sp.Expr) -> sp.Expr:
            term = part(entry.subs(j, column), self.ranges.assuming(*within(column, n)))
            return sp.Piecewise((term * self.right.subs(j, column), sp.And(column >= 0, column < n)), (0, True))

        if under(j <= i - 2) == under(j >= i + 2) == 0:
            return simplified(near(i - 1) + near(i) + near(i + 1), self.ranges)
        return simplified(summed(sp.S.Zero, i) + summed(i + 1, n - 1), self.ranges)

    def by_particular_solution(self, bands: Sequence[sp.Expr], extras: Sequence[Extra]) -> sp.Expr:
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
        determinant = self._determinant()
        correction = sp.Add(*(self.matrix.adjugate_formula(i, row).to_sympy() * value for row, value in excess.items()))
        general = simplified(form.value.subs(t, i) - correction / determinant, self.ranges)
        given = {factor for entry in (*bands, self.right) for factor, count in factors_of(entry).items() if count < 0}
        poles = dict.fromkeys(pole for unit in form.units for pole in possible_zeros(unit, self.ranges))
        possible = [pole for pole in poles if pole not in given and self._may_vanish(pole)]
        cases = [(self._at_resonance(pole, bands, extras), equation(pole)) for pole in possible]
        rest = general.args if isinstance(general, sp.Piecewise) else [(general, True)]
        return sp.Piecewise(*(case for case in cases if case[0] is not None), *rest)

    def _may_vanish(self, pole: sp.Expr) -> bool:
        """Two polynomials in one symbol have no common root if their resultant is not 0."""
        pairs = [sp.Tuple(pole, zero) for zero in self.zeros if pole.is_polynomial() and zero.is_polynomial()]
        resultants = (sp.resultant(*pair, *pair.free_symbols) for pair in pairs if len(pair.free_symbols) == 1)
        return not any(never_zero(resultant, self.ranges) for resultant in resultants)

    def _at_resonance(self, pole: sp.Expr, bands: Sequence[sp.Expr], extras: Sequence[Extra]) -> sp.Expr | None:
        """The entry where a denominator of the particular solution vanishes; None if no system is solvable there."""
        if self.depth >= _MOST_NESTED_CASES:
            return self._as_one_sum()
        inner = replace(self, depth=self.depth + 1)
        if (root := self._root(pole)) is not None:
            return inner._with_value(root)
        if (found := resonant_bands(bands, self.right, pole, self.t, self.ranges)) is None:
            return self._as_one_sum()
        inner, (ratio, equal_bands) = replace(inner, zeros=(*self.zeros, pole)), found
        stops = [(self._root(stop), equation(stop)) for stop in possible_zeros(ratio, self.ranges)]
        cases = [(self._as_one_sum() if root is None else inner._with_value(root), test) for root, test in stops]
        entry = inner.by_particular_solution(equal_bands, extras)
        return sp.Piecewise(*(case for case in cases if case[0] is not None), (entry, True))

    def _root(self, factor: sp.Expr) -> Root | None:
        """The one value of a parameter, or of a part such as cos(h), at which the factor vanishes."""
        entries = sp.Tuple(self.right, *map(self.matrix._exact, self.matrix._scalars()))
        for part in sp.ordered(factor.atoms(sp.cos, sp.cosh, sp.exp)):
            value = sp.expand(part - factor / weight) if (weight := factor.coeff(part)).is_Rational and weight else part
            if value.is_number and entries.subs(part, value) != entries:
                return part, value
        return root_of(factor, self.ranges)

    def _as_one_sum(self) -> sp.Expr:
        """For an exceptional case, which would be longer than the general one if its sum were closed."""
        j, n = self.t, self.matrix._size
        entry = simplified(self._inverse_entry, self.ranges.assuming(*within(j, n), counters=[j]))
        return UnfoldedSum(entry * self.right, (j, 0, n - 1))

    def _with_value(self, root: Root) -> sp.Expr | None:
        """The entry at this value, and at the values of other parameters that the zeros then force."""
        try:
            matrix = self.matrix._substituted(substitution([root], False, evaluated))
        except InvalidInput:  # An entry has a pole there.
            return None
        zeros = [value for zero in self.zeros if (value := expanded(zero.subs(*root))) != 0]
        system = replace(self, matrix=matrix, right=self.right.subs(*root), zeros=tuple(zeros[1:]))
        roots = {f: system._root(f) for zero in zeros[:1] for f in possible_zeros(zero, self.ranges)}
        if zeros and None not in roots.values():
            cases = [(system._with_value(root), equation(factor)) for factor, root in roots.items() if root]
            cases = [case for case in cases if case[0] is not None]
            return sp.Piecewise(*cases[:-1], (cases[-1][0], True)) if cases else None
        with suppress(NotInvertible):
            return matrix._solution_entry(replace(system, zeros=()))
        return None
