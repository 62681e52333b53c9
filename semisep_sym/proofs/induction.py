"""Proof by induction: find a linear recurrence that the claim obeys, and prove its first values."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from contextlib import suppress
from typing import Any

import sympy as sp

from ..errors import Undecided
from ..rings.base import Native
from ..rings.expressions import ExpressionField
from ..rings.printing import shorten, text
from .cells import Cell, Form
from .criterion import Nonzero
from .regions import Split
from .states import Lowered, States
from .unfolding import Part, PartReader, Place
from .wording import Wording

HIGHEST_ORDER = 8

Vector = dict[Hashable, Native]


class Induction:
    """Its cells are parts of the reader's: their forms give the reader's coordinates."""

    def __init__(self, part: Part, reader: PartReader, wording: Wording) -> None:
        assert isinstance(reader.ring, ExpressionField)
        self.part, self.whole, self.wording = part, reader.region.cell, wording
        self.field, self.effort = reader.ring, reader.effort
        self.letters = [sp.Dummy(letter) for letter in wording.letters]

    def argument(self) -> str:
        """Why the part is 0 on the reader's cell. Raises Nonzero at a point where it is not."""
        identity = {v: Form.coordinate(v) if v in self.whole.live else Form(0) for v in self.whole.extents}
        waiting, lines = [Cell(identity, self.whole.extents, self.whole.cases)], []
        while waiting:
            cell = waiting.pop()
            self.effort.spend(500)
            try:
                reason, parts = self._settled(cell)
                forms = {variable: form.composed(cell.forms) for variable, form in self.whole.forms.items()}
                lines.append(f"\n    {self.wording.cell(cell, forms)}: {reason}")
            except Split as split:
                parts = split.parts
            waiting += reversed(parts)
        return "by induction." + "".join(lines)

    def _settled(self, cell: Cell) -> tuple[str, list[Cell]]:
        """A reason, and the first values that it leaves to prove."""
        lowest: dict[Hashable, int] = {}
        while True:
            self.effort.spend(500)
            with suppress(Lowered):
                return self._attempt(States(self.field, cell, self.letters, lowest, self.effort))

    def _attempt(self, states: States) -> tuple[str, list[Cell]]:
        cell = states.cell
        value = Place(states, cell.forms)(self.part)
        if not cell.live:
            if not self.field.is_zero(value):
                raise Nonzero((1, *cell.values(cell.corner).values()))
            return "computed exactly.", []
        if not self.field.terms(value):
            return "f is 0 once unfolded.", []
        if short := [v for v in cell.live if (cell.extents[v] or HIGHEST_ORDER) < HIGHEST_ORDER]:
            raise Split(cell.slices(short[0], HIGHEST_ORDER))
        obstacle = Undecided(f"the claim obeys no linear recurrence of order up to {HIGHEST_ORDER} that can be found")
        for v, weights in self._recurrences(states, value):
            try:
                for weight in weights:
                    states.check_nonzero(self.field.denominator(weight))
            except Undecided as doubt:
                obstacle = doubt
                continue
            return self._written(v, weights), cell.slices(v, len(weights))
        raise obstacle

    def _recurrences(self, states: States, value: Native) -> Iterator[tuple[int, list[Native]]]:
        """Coordinates v and weights w with f(v + len(w)) = w[0] f(v) + w[1] f(v + 1) + ..., the shortest first."""
        shifts = {v: [value] for v in states.cell.live}
        for order in range(1, HIGHEST_ORDER + 1):
            for v, values in list(shifts.items()):
                shift = Form.coordinate(v) + order
                images = {u: form.replacing(v, shift) for u, form in states.cell.forms.items()}
                values.append(Place(states, images)(self.part))
                if (weights := self._dependence(values, [*states.atoms, *states.powers])) is not None:
                    del shifts[v]
                    yield v, weights
                elif order <= HIGHEST_ORDER // 2:
                    yield from ((v, weights) for weights in self._varying_weights(states, values))

    def _varying_weights(self, states: States, values: list[Native]) -> Iterator[list[Native]]:
        """Weights that may hold powers, and then weights that may hold values of U too."""
        others = [atom for atom in states.atoms if not any(atom in atoms for atoms in states.lucas)]
        for atoms in [states.atoms] * bool(states.powers) + [others] * bool(states.lucas and others):
            if (weights := self._dependence(values, atoms)) is not None:
                yield weights

    def _dependence(self, values: list[Native], atoms: list[sp.Dummy]) -> list[Native] | None:
        """Weights free of the atoms, by which the last value is a combination of the others."""
        field, scale = self.field, self.field.one
        for value in values:
            scale = scale * field.denominator(self._times(value, scale))
        *others, last = vectors = [self._by_monomial(self._times(value, scale), atoms) for value in values]
        if not set().union(*others) >= last.keys():
            return None
        pivots: list[tuple[Hashable, Vector]] = []
        for number, vector in enumerate(vectors):
            row = vector | {number: field.one}
            for key, pivot in pivots:
                row = self._eliminated(row, key, pivot)
            keys = [key for key in row if isinstance(key, tuple)]
            if vector is last:
                return None if keys else [field.zero - row.get(shift, field.zero) for shift in range(number)]
            if keys:
                key = min(keys, key=lambda key: field.terms(row[key]))
                inverse = field.invert(row[key])
                pivots.append((key, {other: self._times(x, inverse) for other, x in row.items()}))
        return None

    def _eliminated(self, row: Vector, key: Hashable, pivot: Vector) -> Vector:
        if key not in row:
            return row
        changed = {other: row.get(other, self.field.zero) - self._times(row[key], x) for other, x in pivot.items()}
        return {other: x for other, x in (row | changed).items() if self.field.terms(x)}

    def _by_monomial(self, polynomial: Native, atoms: list[sp.Dummy]) -> Vector:
        vector: dict[Any, Native] = {(): polynomial} if self.field.terms(polynomial) else {}
        for atom in atoms:
            self.effort.spend(30 * len(vector) + self.field.terms(polynomial))
            vector = {
                (*key, degree): coefficient
                for key, x in vector.items()
                for degree, coefficient in enumerate(self.field.coefficients(x, atom))
                if self.field.terms(coefficient)
            }
        return vector

    def _times(self, x: Native, y: Native) -> Native:
        self.effort.spend(30 + self.field.terms(x) * self.field.terms(y) // 4)
        return x * y

    def _written(self, v: int, weights: list[Native]) -> str:
        t = self.wording.letters[v]
        terms = [
            f"({shorten(text(self.field.to_factored(weight)), 2000)})*f({t}{f' + {shift}' * bool(shift)})"
            for shift, weight in enumerate(weights)
            if self.field.terms(weight)
        ]
        return f"f({t} + {len(weights)}) = {' + '.join(reversed(terms)) or 0}."
