"""Affine forms, and the cells into which the range of the integer variables is cut."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import zip_longest
from typing import Any

import sympy as sp

from ..errors import TooLarge
from ..formulas.counting import Number

MOST_RESIDUES = 2000

Point = tuple[int, ...]
"""1, followed by the coordinates: so the value of a form is a dot product."""


class Form:
    """c0 + c1 t1 + c2 t2 + ... Coordinates count from 1, and item 0 is the constant."""

    __slots__ = ("items",)

    def __init__(self, *items: Number) -> None:
        while len(items) > 1 and not items[-1]:
            items = items[:-1]
        self.items = items

    @staticmethod
    def coordinate(v: int) -> Form:
        return Form(*[0] * v, 1)

    def __getitem__(self, v: int) -> Any:
        return self.items[v] if v < len(self.items) else 0

    def __add__(self, other: Form | int) -> Form:
        if isinstance(other, int):
            return Form(self.items[0] + other, *self.items[1:])
        return Form(*(a + b for a, b in zip_longest(self.items, other.items, fillvalue=0)))

    def __neg__(self) -> Form:
        return Form(*(-c for c in self.items))

    def __sub__(self, other: Form | int) -> Form:
        return self + -other

    def __mul__(self, factor: Number) -> Form:
        products = (c * factor for c in self.items)
        return Form(*(int(c) if c.denominator == 1 else c for c in products))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Form) and self.items == other.items

    def __hash__(self) -> int:
        return hash(self.items)

    @property
    def top(self) -> int:
        """The last coordinate that it depends on; 0 for a constant."""
        return len(self.items) - 1

    @property
    def support(self) -> list[int]:
        return [v for v, c in enumerate(self.items) if v and c]

    @property
    def denominator(self) -> int:
        return math.lcm(*(c.denominator for c in self.items))

    def at(self, point: Point) -> Any:
        return sum(c * t for c, t in zip(self.items, point))

    def replacing(self, v: int, image: Form) -> Form:
        return self + (image - Form.coordinate(v)) * self[v] if self[v] else self

    def composed(self, images: Mapping[int, Form]) -> Form:
        return sum((images[v] * self[v] for v in self.support), Form(self[0]))

    def to_sympy(self, coordinates: Sequence[sp.Expr]) -> sp.Expr:
        return sp.Add(*(sp.Rational(Fraction(c)) * t for c, t in zip(self.items, (1, *coordinates))))


@dataclass(frozen=True)
class Cell:
    """The variables as forms in coordinates that run independently from 0, each for ever or through its extent."""

    forms: dict[Any, Form]
    extents: dict[int, int | None]
    cases: tuple[tuple[sp.Basic, bool], ...] = ()
    """Conditions on the parameters, each with the truth that it has here."""
    is_fragment: bool = False
    """Whether it comes from halving a long interval, which may leave very many cells."""

    @property
    def corner(self) -> Point:
        return 1, *[0] * len(self.extents)

    @property
    def live(self) -> list[int]:
        return [v for v, extent in self.extents.items() if extent != 1]

    def values(self, point: Point) -> dict[Any, int]:
        return {variable: form.at(point) for variable, form in self.forms.items()}

    def bounds(self, form: Form) -> tuple[Any, Any]:
        """The least and the greatest value of a form."""
        least = greatest = form[0]
        for v in form.support:
            extent = self.extents[v]
            if form[v] > 0:
                greatest = math.inf if extent is None or greatest == math.inf else greatest + form[v] * (extent - 1)
            else:
                least = -math.inf if extent is None or least == -math.inf else least + form[v] * (extent - 1)
        return least, greatest

    def points(self, counts: dict[int, int | None], rank: Callable[[Point], Any]) -> Iterator[Point]:
        """The points with each coordinate below its count, by rising rank."""
        queue, seen = [(rank(self.corner), self.corner)], set()
        while queue:
            _, point = heapq.heappop(queue)
            yield point
            for v, count in counts.items():
                following = (*point[:v], point[v] + 1, *point[v + 1 :])
                if following[v] != count and following not in seen:
                    seen.add(following)
                    heapq.heappush(queue, (rank(following), following))

    def cut(self, v: int, count: int) -> list[Cell]:
        """The first `count` values of a coordinate, and the rest."""
        t, extent = Form.coordinate(v), self.extents[v]
        return [self._moved(v, t, count), self._moved(v, t + count, extent and extent - count)]

    def slices(self, v: int, count: int) -> list[Cell]:
        """Each of the first `count` values of a coordinate, on its own."""
        return [self._moved(v, Form(value), 1) for value in range(min(count, self.extents[v] or count))]

    def halves(self, v: int) -> list[Cell]:
        count = (self.extents[v] or 2) // 2
        return [replace(part, is_fragment=self.is_fragment or count > 16) for part in self.cut(v, count)]

    def by_residue(self, v: int, period: int) -> list[Cell]:
        extent = self.extents[v]
        return [
            self._moved(v, Form.coordinate(v) * period + r, extent and -((r - extent) // period))
            for r in residues(min(period, extent or period))
        ]

    def by_truth(self, condition: sp.Basic) -> list[Cell]:
        return [replace(self, cases=(*self.cases, (condition, truth))) for truth in (False, True)]

    def by_sign(self, form: Form) -> list[Cell]:
        """One step towards cells on which an integer form, which takes both signs here, keeps one."""
        support = form.support
        bounded = [v for v in support if self.extents[v]]
        if bounded and len(support) > 1:
            return self.halves(min(bounded, key=lambda v: self.extents[v] or 0))
        # Of equal candidates, the one that most variables share: so i meets j before n - i does.
        support.sort(key=lambda v: -sum(bool(image[v]) for image in self.forms.values()))
        up, down = max(support, key=form.__getitem__), min(support, key=form.__getitem__)
        if form[down] > 0:
            return self.cut(up, -(form[0] // form[up]))
        if form[up] < 0:
            return self.cut(down, form[0] // -form[down] + 1)
        # Elliott's reduction: either of two coordinates is the larger, and their difference takes its place.
        both = Form.coordinate(up) + Form.coordinate(down)
        first, second = (up, down) if form[0] >= 0 else (down, up)
        return [self._moved(first, both, None), self._moved(second, both + 1, None)]

    def _moved(self, v: int, image: Form, extent: int | None) -> Cell:
        image = image.replacing(v, Form(0)) if extent == 1 else image
        forms = {name: form.replacing(v, image) for name, form in self.forms.items()}
        return replace(self, forms=forms, extents=self.extents | {v: extent})


def residues(period: int) -> range:
    if period > MOST_RESIDUES:
        raise TooLarge(f"the claim has more than {MOST_RESIDUES} cases by residue")
    return range(period)
