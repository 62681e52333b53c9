"""Bands of square blocks: a block, a scalar, a list of those, or a function of the position."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from ..budget import afford, limit
from ..errors import InvalidInput
from ..formulas.blocks import Block
from ..formulas.nodes import Periodic
from ..formulas.programs import Substitution
from ..formulas.scope import Scope
from ..kernels.continuant import stretch
from ..rings.base import Native
from ..rings.matrix import Rows
from ..rings.scalars import read_scalar
from ..rings.sequences import as_list, call_at, is_function, is_matrix, read_square
from ..rings.square import MatrixRing
from ..rings.whole import shape_of
from .bands import Band, Lift, Repeating, from_term, read_band, read_bands
from .positions import Size
from .tracing import Tracer, trace


@dataclass(frozen=True)
class BlockBand:
    """A band of blocks, as the band of each of their entries. A single band stands for multiples of the identity."""

    grid: tuple[tuple[Band, ...], ...]

    @property
    def is_scalar(self) -> bool:
        return len(self.grid) == 1

    @property
    def bands(self) -> list[Band]:
        return [band for row in self.grid for band in row]

    @property
    def period(self) -> int | None:
        """None for a band that is given by its general term."""
        periods = [len(band.values) for band in self.bands if isinstance(band, Repeating)]
        return max(periods) if len(periods) == len(self.grid) ** 2 else None

    def subs(self, substitute: Substitution) -> BlockBand:
        return BlockBand(tuple(tuple(band.subs(substitute) for band in row) for row in self.grid))

    def rows(self, position: Any, lift: Lift) -> Rows:
        return [[band.at(position, lift) for band in row] for row in self.grid]

    def entry(self, position: Size, i: Size, j: Size, order: int, lift: Lift) -> Any:
        """The entry (i mod order, j mod order) of a block."""

        def at(r: int, c: int) -> Any:
            if self.is_scalar:
                return self.grid[0][0].at(position, lift) if r == c else lift(0)
            return self.grid[r][c].at(position, lift)

        def picked(index: Size, item: Any) -> Any:
            return item(index % order) if isinstance(index, int) else Periodic(index, *map(item, range(order)))

        return picked(i, lambda r: picked(j, lambda c: at(r, c)))

    def expression(self, position: Any, lift: Lift) -> sp.Expr:
        """A block as it stands in a formula."""
        rows = self.rows(position, lift)
        is_scalar = all(x == (rows[0][0] if r == c else 0) for r, row in enumerate(rows) for c, x in enumerate(row))
        return rows[0][0] if is_scalar else Block(*(x for row in rows for x in row))

    def natives(self, matrices: MatrixRing, scope: Scope, count: int) -> Sequence[Native]:
        """A nonempty list that, repeated, starts with the first `count` blocks."""
        entries, m = [band.natives(scope, count) for band in self.bands], matrices.order
        length = max(map(len, entries))
        afford("steps", length * m * m)
        if self.is_scalar:
            return list(map(matrices.scalar, entries[0]))
        blocks = zip(*(stretch(band, 0, length) for band in entries))
        return [matrices.from_rows([list(block[k : k + m]) for k in range(0, m * m, m)]) for block in blocks]


def read_block_bands(given: Mapping[str, tuple[Any, int]], n: Any) -> tuple[Size, int, list[BlockBand]]:
    """The number of blocks, their order and the bands. `given` is as for `read_bands`."""
    lists = {what: _as_blocks(value, what) for what, (value, _) in given.items()}
    lengths = {what: 0 if items is None else [0] * len(items) for what, items in lists.items()}
    count = read_bands({what: (lengths[what], short) for what, (_, short) in given.items()}, n)[0]
    reader = _Reader()
    bands = [reader.band(value, lists[what], what, count - short) for what, (value, short) in given.items()]
    return count, reader.order or 1, bands


def _as_blocks(value: Any, what: str) -> Sequence[Any] | None:
    """The items of a list of blocks and scalars; None for one block or anything else."""
    if is_matrix(value) or isinstance(value, sp.IndexedBase):
        return None
    items = list(value) if len(shape_of(value) or ()) == 3 else as_list(value, what)
    is_one_block = type(value) in (list, tuple) and value and _is_row(value[0])
    return None if is_one_block else items


def _is_row(value: Any) -> bool:
    if not isinstance(value, list | tuple):
        return len(shape_of(value) or ()) == 1
    return not value or not isinstance(value[0], list | tuple)


class _Reader:
    """Reads blocks, and sees to it that they have one order."""

    def __init__(self) -> None:
        self.order, self.first = 0, ""

    def item(self, value: Any, what: str) -> Any:
        """A list of rows, or a scalar."""
        if not (is_matrix(value) or isinstance(value, list | tuple)):
            return read_scalar(value, what)
        rows = read_square(value, what)
        if self.order and len(rows) != self.order:
            raise InvalidInput(f"{what} needs {self.order} rows, as {self.first} has; got {len(rows)}")
        self.order, self.first = len(rows), self.first or what
        return rows

    def band(self, value: Any, items: Sequence[Any] | None, what: str, count: Size) -> BlockBand:
        if items is not None:
            return _tabulated([self.item(item, f"{what}[{place}]") for place, item in enumerate(items)])
        if isinstance(value, sp.IndexedBase) and not is_matrix(value):
            return BlockBand(((read_band(value, what, count),),))
        if not is_function(value):
            return _tabulated([self.item(value, what)])
        if isinstance(count, int):
            first = call_at(value, what, sp.S.Zero, read=self.item) if count else 0
            if 10 * count * (self.order or 1) ** 2 <= limit("steps"):
                others = (call_at(value, what, sp.Integer(t), read=self.item) for t in range(1, count))
                return _tabulated([first, *others])
        try:
            t, term = trace(value, what, self.item)
        except InvalidInput:
            if isinstance(count, int):
                afford("steps", 10 * count * (self.order or 1) ** 2, f"the function {what}")
            raise
        rows = term if isinstance(term, list) else [[term]]
        return BlockBand(
            tuple(tuple(from_term(t, sp.sympify(x) if isinstance(x, Tracer) else x) for x in row) for row in rows)
        )


def _tabulated(items: Sequence[Any]) -> BlockBand:
    places = range(next((len(item) for item in items if isinstance(item, list)), 1))

    def band(r: int, c: int) -> Band:
        return Repeating(tuple(x[r][c] if isinstance(x, list) else x if r == c else 0 for x in items) or (0,))

    return BlockBand(tuple(tuple(band(r, c) for c in places) for r in places))
