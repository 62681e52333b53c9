"""Total positivity by the signs of Neville pivots (Gasca and Peña): O(n^3) operations for all the minors."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from sympy.core.evalf import PrecisionExhausted

from ..errors import InvalidInput, NotApplicable, Undecided
from ..kernels.kernel import Column
from ..kernels.neville import Elimination
from ..rings.arithmetic import EXACT
from ..rings.base import Native, Ring
from ..rings.expressions import ExpressionField
from ..rings.numbers import QQ
from ..rings.square import dense_determinant
from .dense import Square, read_matrix, without_floats


def is_totally_positive(matrix: Any) -> bool:
    """Whether every minor of a square matrix is positive. With symbols, their assumptions decide, or Undecided.

    >>> ss.is_totally_positive([[1, 1, 1], [1, 2, 4], [1, 3, 9]])
    True
    """
    rows = _read_real(matrix)

    def job(ring: Ring, _: Any) -> bool:
        doubt = None
        for pivot in (pivot for column in _pivot_columns(ring, rows) for pivot in column):
            try:
                if _sign(ring, pivot) <= 0:
                    return False
            except Undecided as error:
                doubt = doubt or error  # A later pivot may still refute it, whatever this one is.
        if doubt:
            raise doubt
        return True

    return EXACT.run(job, divides=True)


def is_totally_nonnegative(matrix: Any) -> bool:
    """Whether no minor of a nonsingular matrix is negative.

    The test does not cover singular matrices: unless a negative entry settles it, one raises NotApplicable.

    >>> ss.is_totally_nonnegative(ss.Tridiagonal(2, 1, n=5))
    True
    """
    rows = _read_real(matrix)

    def job(ring: Ring, _: Any) -> bool:
        natives = [ring.convert_all(row) for row in rows]
        for x in (x for row in natives for x in row):
            with suppress(Undecided):
                if _sign(ring, x) < 0:
                    return False
        if all(_is_positive_then_zero(ring, column) for column in _pivot_columns(ring, rows)):
            return True
        if ring.is_zero(dense_determinant(ring, natives)):
            raise NotApplicable("is_totally_nonnegative needs a nonsingular matrix; the determinant is 0")
        return False

    return EXACT.run(job, divides=True)


def _read_real(matrix: Any) -> Square:
    rows, ring = read_matrix(matrix, None)
    if ring is not None and not QQ.extends(ring):
        raise InvalidInput(f"matrix must have real entries, which have signs; got entries of {ring}")
    return [without_floats(row) for row in rows]


def _pivot_columns(ring: Ring, rows: Square) -> Iterator[Column]:
    table = Elimination(ring, [ring.convert_all(row) for row in rows])
    yield from table.columns()
    yield from table.of_what_is_left().columns()


def _is_positive_then_zero(ring: Ring, column: Column) -> bool:
    signs = [_sign(ring, pivot) for pivot in column]
    return signs[0] > 0 and signs[-1] >= 0 and signs == sorted(signs, reverse=True)


def _sign(ring: Ring, x: Native) -> int:
    """1 for a positive value, 0 for 0, and -1 for one that is neither."""
    if ring.is_zero(x):
        return 0
    if not isinstance(ring, ExpressionField):
        return 1 if x > 0 else -1
    value = ring.to_factored(x)
    if value.is_number and value.is_real:
        with suppress(PrecisionExhausted):
            value = value.evalf(strict=True, maxn=10**4)
    if value.is_positive or value.is_nonnegative is False:
        return 1 if value.is_positive else -1
    raise Undecided(f"cannot tell the sign of {ring.show(x)}, a quotient of minors")
