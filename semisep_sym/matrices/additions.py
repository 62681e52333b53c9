"""Reading `plus`: values added to single entries of the bands or the corners."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from ..errors import InvalidInput
from ..formulas.programs import Substitution
from ..rings.printing import brief, text
from ..rings.scalars import Scalar, read_scalar
from .positions import Size, read_position, symbols_of


@dataclass(frozen=True)
class Addition:
    row: Size
    column: Size
    value: Scalar

    @property
    def band(self) -> int | None:
        """Column minus row, for an entry of a band; None for a corner."""
        offset = sp.expand(self.column - self.row)
        return int(offset) if offset in (-1, 0, 1) else None

    def subs(self, substitute: Substitution, size: Size) -> Addition:
        key = substitute(self.row), substitute(self.column)
        if any(position.is_negative for position in map(sp.sympify, key)):
            raise InvalidInput(f"plus adds to the entry {brief(key)}, which a matrix of size {size} does not have")
        return _read_addition(key, substitute(self.value), size)

    def __repr__(self) -> str:
        return f"({text(self.row)}, {text(self.column)}): {brief(self.value)}"


def read_additions(plus: Any, size: Size) -> tuple[Addition, ...]:
    if not isinstance(plus, Mapping):
        raise InvalidInput(f"plus must be a dict from (row, column) to a value; got {brief(plus)}")
    return tuple(_read_addition(key, value, size) for key, value in plus.items())


def _read_addition(key: Any, value: Any, size: Size) -> Addition:
    if not isinstance(key, tuple) or len(key) != 2:
        raise InvalidInput(f"each key of plus must be a pair (row, column); got {brief(key)}")
    row, column = (
        read_position(p, size, f"the {what} of plus[{brief(key)}]") for p, what in zip(key, ("row", "column"))
    )
    addition = Addition(row, column, read_scalar(value, f"plus[{brief(key)}]"))
    is_corner = {sp.expand(row), sp.expand(column)} == {sp.S.Zero, sp.expand(size - 1)}
    if (addition.band is None and not is_corner) or not symbols_of(row, column) <= symbols_of(size):
        raise InvalidInput(
            "the valid positions for plus are (i, i), (i, i + 1), (i + 1, i) and the corners (0, -1) and (-1, 0), "
            f"with no symbol but those of the size; got {brief(key)}"
        )
    return addition
