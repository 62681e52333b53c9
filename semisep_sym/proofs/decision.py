"""Deciding one claim: cut its range into cells, smallest first, and prove it or find a counterexample on each."""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from ..errors import InvalidInput, NotInvertible, TooLarge, Undecided
from ..formulas.scope import Scope
from ..rings.base import Ring
from ..rings.expressions import ExpressionField
from ..rings.numbers import QQ
from .cells import Cell, Point
from .claims import Claim
from .criterion import Nonzero, by_order
from .effort import Effort
from .induction import Induction
from .parameters import solved
from .quotients import Quotient
from .reader import Reader
from .regions import NoValue, Region, Split
from .samples import Sample, Sampler
from .terms import TermReader
from .unfolding import PartReader
from .wording import BY_INDUCTION, BY_ORDER, OVER_THE_RATIONALS, Wording

SEARCHED_POINTS = 240
"""In all, over the cells that resist proof. A point that is hard to evaluate counts for more."""
LATE_FRAGMENTS = 300
"""How many are examined for a smaller counterexample once one is known."""

_FAILURES = (Undecided, TooLarge, InvalidInput, NotInvertible)


class _Refuted(Exception):
    def __init__(self, sample: Sample) -> None:
        self.sample = sample


@dataclass
class Outcome:
    proofs: list[tuple[Cell, str]] = field(default_factory=list)
    lemmas: dict[str, None] = field(default_factory=dict)
    units: dict[sp.Expr, None] = field(default_factory=dict)
    doubts: list[tuple[Cell, Exception]] = field(default_factory=list)
    counterexample: Sample | None = None
    agreements: int = 0
    """The points at which both sides were evaluated as they stand, and found equal."""


class Decision:
    def __init__(self, claim: Claim, effort: Effort) -> None:
        self.claim, self.effort = claim, effort
        self.sampler, self.wording, self.outcome = Sampler(claim), Wording(claim), Outcome()
        self._readers: dict[Any, Reader] = {}

    def run(self) -> Outcome:
        outcome, serial = self.outcome, itertools.count()
        queue: list[tuple[bool, tuple[int, ...], int, Cell]] = []

        def add(cells: Iterable[Cell]) -> None:
            for cell in cells:
                heapq.heappush(queue, (cell.is_fragment, self._rank(cell, cell.corner), next(serial), cell))

        add(self.claim.cells())
        fragments = 0
        while queue:
            is_fragment, rank, _, cell = heapq.heappop(queue)
            if not self._is_early(rank):
                continue
            fragments += is_fragment and outcome.counterexample is not None
            try:
                if fragments > LATE_FRAGMENTS:
                    raise TooLarge("too many cases are left")
                self._settle(cell)
            except Split as split:
                add(split.parts)
            except _Refuted as refutation:
                self._record(refutation.sample)
            except _FAILURES as obstacle:
                outcome.doubts.append((cell, obstacle))
        self._search([cell for cell, _ in outcome.doubts], lambda: False)
        if not outcome.doubts and outcome.counterexample is None:
            # A claim that never has a value is not called proved.
            self._search([cell for cell, _ in outcome.proofs], lambda: outcome.agreements > 0)
        return outcome

    def is_smallest(self) -> bool:
        """Whether no cell that resists proof could hold a smaller counterexample."""
        return not any(self._is_early(self._rank(cell, cell.corner)) for cell, _ in self.outcome.doubts)

    def units(self) -> list[sp.Expr]:
        """The denominators that the verdict states."""
        return [unit for unit in dict.fromkeys((*self.claim.denominators, *self.outcome.units)) if not unit.is_number]

    def _rank(self, cell: Cell, point: Point) -> tuple[int, ...]:
        return self.claim.rank(cell.values(point))

    def _is_early(self, rank: tuple[int, ...]) -> bool:
        found = self.outcome.counterexample
        return found is None or rank < self.claim.rank(found.values)

    def _record(self, sample: Sample) -> None:
        if sample.agrees:
            self.outcome.agreements += 1
        elif self._is_early(self.claim.rank(sample.values)):
            self.outcome.counterexample = sample

    def _settle(self, cell: Cell) -> None:
        self.effort.spend(300)
        region, fixed = Region(cell), solved(cell.cases, self.claim)
        if fixed is None or not all(map(region.holds, self.claim.range)):
            return
        obstacles = []
        for kind, ring in self._methods():
            try:
                reason = self._prove(self._reader(kind, ring, fixed).on(region), fixed)
            except _FAILURES as obstacle:
                obstacles.append(obstacle)
                if isinstance(obstacle, TooLarge):
                    self._confirm(cell, cell.corner, fixed)
                continue
            is_transferred = self.claim.ring is not None and ring is None
            lemmas = [BY_ORDER if kind is TermReader else BY_INDUCTION] * bool(cell.live)
            self.outcome.lemmas |= dict.fromkeys(lemmas + [OVER_THE_RATIONALS] * is_transferred)
            self.outcome.proofs.append((cell, "over QQ, " * is_transferred + reason))
            return
        short = [v for v in cell.live if (cell.extents[v] or SEARCHED_POINTS) < SEARCHED_POINTS]
        if short and (len(short) == len(cell.live) or (cell.extents[short[0]] or 0) <= 8):
            raise Split(cell.halves(short[0]))
        raise next((error for error in obstacles if isinstance(error, TooLarge | NoValue)), obstacles[-1])

    def _methods(self) -> Iterator[tuple[type[Reader], Ring | None]]:
        """Each with its ring, where None stands for expressions. QQ is only faster than those."""
        if self.claim.ring is not None:
            yield TermReader, self.sampler.ring()
        elif not self.claim.parameters:
            yield TermReader, QQ
        yield TermReader, None
        yield PartReader, None

    def _reader(self, kind: type[Reader], ring: Ring | None, fixed: dict[Any, sp.Expr]) -> Reader:
        key = kind, ring is None, frozenset(fixed.items())
        if key not in self._readers:
            scope = Scope(ExpressionField(), fixed) if ring is None else Scope(ring, self.claim.elements | fixed)
            self._readers[key] = kind(scope, self.effort, self.outcome.units)
        return self._readers[key]

    def _prove(self, reader: Reader, fixed: dict[Any, sp.Expr]) -> str:
        cell, sides, gap = reader.region.cell, [], None
        for name, side in zip(("lhs", "rhs"), self.claim.sides):
            try:
                sides.append(reader.read(side.expr))
            except NoValue:
                gap = NoValue(f"{name} has no value at {self.wording.cell(cell)}")
        if not sides:
            return "neither side has a value."
        if gap is None:
            difference = reader.plus(sides[0], reader.times(reader.read(sp.S.NegativeOne), sides[1]))
            try:
                return self._vanishing(difference.numerator, reader)
            except Nonzero as nonzero:
                self._confirm(cell, nonzero.point, fixed)
        else:
            difference = Quotient(reader.one.numerator, sides[0].denominators)
        # Where a stated denominator is no unit, nothing is claimed. Where all are, f is 0 if its product with them is.
        product, stated = difference.numerator, set(map(reader.context, self.units()))
        for factor in (*(x for key, (x, _) in difference.denominators.items() if key in stated), *self._units(reader)):
            product = reader.multiply(product, factor)
        try:
            return f"with f multiplied by the denominators once more, {self._vanishing(product, reader)}"
        except Nonzero as nonzero:
            self._confirm(cell, nonzero.point, fixed)
        raise gap or self.sampler.obstacle or Undecided("the sides differ where no counterexample could be confirmed")

    def _units(self, reader: Reader) -> list[Any]:
        return [reader.read(unit).numerator for unit in self.claim.units]

    def _vanishing(self, numerator: Any, reader: Reader) -> str:
        cell = reader.region.cell
        if isinstance(reader, TermReader):
            return by_order(numerator, reader, lambda point: self._rank(cell, point), self.wording)
        assert isinstance(reader, PartReader)
        return Induction(numerator, reader, self.wording).argument()

    def _confirm(self, cell: Cell, point: Point, fixed: dict[Any, sp.Expr]) -> None:
        self.effort.spend(2000)
        sample = self.sampler.at(cell.values(point), fixed, cell.cases)
        if sample is not None and not sample.agrees:
            raise _Refuted(sample)

    def _search(self, cells: list[Cell], is_done: Callable[[], bool]) -> None:
        """Evaluates the first points of the cells: the corner of each, and then the smallest."""
        cells = cells[:SEARCHED_POINTS]
        later = heapq.merge(*(itertools.islice(self._points(cell), 1, None) for cell in cells), key=lambda x: x[0])
        corners = sorted((next(self._points(cell)) for cell in cells), key=lambda x: x[0])
        allowed = self.sampler.work + 2 * SEARCHED_POINTS
        for rank, values, cell in itertools.chain(corners, itertools.islice(later, SEARCHED_POINTS)):
            fixed = solved(cell.cases, self.claim)
            if is_done() or self.sampler.work > allowed:
                return
            if fixed is None or not self._is_early(rank) or not self.sampler.is_inside(values):
                continue
            if (sample := self.sampler.at(values, fixed, cell.cases)) is not None:
                self._record(sample)

    def _points(self, cell: Cell) -> Iterator[tuple[tuple[int, ...], dict[Any, int], Cell]]:
        points: Iterable[Point] = cell.points({v: cell.extents[v] for v in cell.live}, lambda p: self._rank(cell, p))
        return ((self._rank(cell, point), cell.values(point), cell) for point in points)
