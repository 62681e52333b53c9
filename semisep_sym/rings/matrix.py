"""A dense matrix of ring elements: what `inv`, `adjugate` and `solve` return when a ring is given."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import Any

import sympy as sp

from ..errors import InvalidInput
from .base import Native, Ring
from .fitting import fitted
from .layout import matrix_latex, matrix_text
from .printing import Displayed, brief
from .sequences import is_matrix, read_square
from .whole import read_integer

Rows = Sequence[Sequence[Native]]


def dot(ring: Ring, left: Iterable[Native], right: Iterable[Native]) -> Native:
    return reduce(operator.add, map(operator.mul, left, right), ring.zero)


def multiply(ring: Ring, left: Rows, right: Rows) -> Rows:
    columns = list(zip(*right))
    return [[dot(ring, row, column) for column in columns] for row in left]


def read_index(index: Any, size: int, what: str) -> int:
    position = read_integer(index, what)
    if not -size <= position < size:
        valid = f"from 0 to {brief(size - 1)}, or from {brief(-size)} to -1 from the end"
        raise InvalidInput(f"{what} must be {valid}; got {brief(position)}")
    return position % size


class RingMatrix(Displayed):
    _op_priority = 100.0
    __array_ufunc__ = None

    def __init__(self, ring: Ring, rows: Rows) -> None:
        self.ring = ring
        self._rows = rows

    @property
    def shape(self) -> tuple[int, int]:
        return len(self._rows), len(self._rows[0])

    def __getitem__(self, key: Any) -> Any:
        height, width = self.shape
        if not isinstance(key, tuple) and width == 1:
            key = key, 0
        if not isinstance(key, tuple) or len(key) != 2:
            raise InvalidInput(f"an entry is M[i, j]; got the index {brief(key)}")
        return self.ring.wrap(
            self._rows[read_index(key[0], height, "the row")][read_index(key[1], width, "the column")]
        )

    def __iter__(self) -> Any:
        return (self.ring.wrap(x) for row in self._rows for x in row)

    def tolist(self) -> list[list[Any]]:
        return [[self.ring.wrap(x) for x in row] for row in self._rows]

    def to_sympy(self) -> sp.Matrix:
        return sp.Matrix([[self.ring.to_sympy(x) for x in row] for row in self._rows])

    def _read(self, other: Any) -> Rows:
        if isinstance(other, RingMatrix) and other.ring == self.ring:
            return other._rows
        if not hasattr(other, "tolist") and is_matrix(other):
            other = read_square(other, "the other operand")
        rows = other.tolist() if hasattr(other, "tolist") else other
        if not isinstance(rows, list | tuple) or not rows:
            raise InvalidInput(f"the other operand must be a matrix; got {brief(other)}")
        natives = [self.ring.convert_all(row if isinstance(row, list | tuple) else [row]) for row in rows]
        if len(set(map(len, natives))) > 1:
            raise InvalidInput(f"the rows of a matrix must have one length; got {[len(row) for row in natives]}")
        return natives

    def _product(self, left: Rows, right: Rows) -> RingMatrix:
        if len(left[0]) != len(right):
            raise InvalidInput(f"a product needs as many rows as columns before; got {len(right)} and {len(left[0])}")
        return RingMatrix(self.ring, multiply(self.ring, left, right))

    def __matmul__(self, other: Any) -> RingMatrix:
        return self._product(self._rows, self._read(other))

    def __rmatmul__(self, other: Any) -> RingMatrix:
        return self._product(self._read(other), self._rows)

    def _entrywise(self, operation: Callable[[Native, Native], Native], other: Any) -> RingMatrix:
        rows = self._read(other)
        if (len(rows), len(rows[0])) != self.shape:
            raise InvalidInput(f"the shapes must agree; got {self.shape} and {len(rows), len(rows[0])}")
        return RingMatrix(self.ring, [list(map(operation, ours, theirs)) for ours, theirs in zip(self._rows, rows)])

    def __add__(self, other: Any) -> RingMatrix:
        return self._entrywise(operator.add, other)

    def __sub__(self, other: Any) -> RingMatrix:
        return self._entrywise(operator.sub, other)

    def __mul__(self, other: Any) -> RingMatrix:
        return self @ other if hasattr(other, "tolist") and other.shape else self.scaled(self.ring.convert(other))

    def __rmul__(self, other: Any) -> RingMatrix:
        return self.__rmatmul__(other) if hasattr(other, "tolist") and other.shape else self * other

    def scaled(self, factor: Native) -> RingMatrix:
        return RingMatrix(self.ring, [[factor * x for x in row] for row in self._rows])

    def __eq__(self, other: object) -> bool:
        try:
            difference = self - other
        except InvalidInput:
            return False
        return all(self.ring.is_zero(x) for row in difference._rows for x in row)

    def _entry(self, i: int, j: int) -> sp.Expr:
        return self.ring.to_sympy(self._rows[i][j])

    def _unbroken_latex(self) -> str:
        return matrix_latex(self.shape, self._entry)

    def __repr__(self) -> str:
        return matrix_text(self.shape, self._entry)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.ring, [[self.ring.freeze(x) for x in row] for row in self._rows])


class LargeMatrix(sp.MutableDenseMatrix):
    """A SymPy matrix that a notebook shows with dots. `sympy.latex` and `str` still give every entry."""

    LEAST = 21

    def _repr_latex_(self) -> str:
        if max(self.shape) < self.LEAST or 0 in self.shape:
            return super()._repr_latex_()
        return rf"$\displaystyle {fitted(matrix_latex(self.shape, lambda i, j: self[i, j]))}$"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        is_large = max(self.shape) >= self.LEAST
        printer.text(matrix_text(self.shape, lambda i, j: self[i, j]) if is_large else repr(self))


def _restore(ring: Ring, frozen: Rows) -> RingMatrix:
    return RingMatrix(ring, [[ring.thaw(x) for x in row] for row in frozen])
