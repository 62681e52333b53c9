"""Reading a dense square matrix together with the ring that it lies in."""

from collections.abc import Sequence
from typing import Any

from ..errors import InvalidInput, OutsideRing
from ..formulas.scope import exactly
from ..rings.arithmetic import arithmetic_for
from ..rings.base import Ring
from ..rings.matrix import RingMatrix
from ..rings.scalars import Scalar, is_inexact
from ..rings.selection import read_ring
from ..rings.sequences import all_integers, read_square
from .family import StructuredMatrix

Square = Sequence[Sequence[Scalar]]


def own_ring(matrix: Any) -> Ring | None:
    """The ring of one of our own matrices, which its entries alone may not tell."""
    if isinstance(matrix, StructuredMatrix):
        return matrix._arithmetic.ring
    return matrix.ring if isinstance(matrix, RingMatrix) else None


def read_matrix(matrix: Any, ring: Any) -> tuple[Square, Ring | None]:
    """The rows, and the ring that is given or that the entries select; None for numbers and expressions."""
    rows = read_square(matrix)
    ring = arithmetic_for(own_ring(matrix) if ring is None else read_ring(ring), rows).ring
    for index, row in enumerate(rows if ring is not None else ()):
        try:
            all_integers(row) or ring.convert_all(row)
        except OutsideRing as error:
            raise InvalidInput(f"an entry of matrix[{index}] is outside the ring: {error}") from None
    return rows, ring


def without_floats(scalars: Sequence[Scalar]) -> list[Scalar]:
    """Each float as the binary fraction that it is, for questions that rounding must not touch."""
    return [exactly(x) if is_inexact(x) else x for x in scalars]
