"""Triangular and square matrices as products of bidiagonal ones."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..errors import InvalidInput
from ..kernels.bidiagonal import NORMALIZATIONS, UnitDiagonal
from ..kernels.kernel import Column
from ..kernels.neville import Elimination
from ..rings.arithmetic import arithmetic_for
from ..rings.base import Ring
from ..rings.printing import brief
from ..rings.scalars import Scalar
from .dense import Square, read_matrix
from .factorization import Factorization, Recipe
from .factors import Banded


def bidiagonal_factors(matrix: Any, normalization: str = "unit-diagonal", *, ring: Any = None) -> Factorization:
    """A lower triangular matrix as L_n ... L_1 L_0, with L_0 diagonal and the others lower bidiagonal.

    An upper triangular matrix has the transposed factors, and any other has both kinds round a diagonal one.
    The normalisations are "unit-diagonal", "minors", "unit-subdiagonal", "annihilative" and "permanent".
    Raises NotApplicable if a minor that the method divides by is no unit.

    >>> F = ss.bidiagonal_factors([[1, 0, 0], [1, 1, 0], [1, 2, 1]])
    >>> F.factors[2].to_sympy().tolist()
    [[1, 0, 0], [1, 1, 0], [0, 1, 1]]
    >>> F.inverse().product().tolist()
    [[1, 0, 0], [-1, 1, 0], [1, -2, 1]]
    """
    if not isinstance(normalization, str) or normalization not in NORMALIZATIONS:
        choices = ", ".join(map(repr, NORMALIZATIONS))
        raise InvalidInput(f"normalization must be one of {choices}; got {brief(normalization)}")
    rows, ring = read_matrix(matrix, ring)
    for is_upper, lines in enumerate((rows, list(zip(*rows)))):
        if _are_zero([x for i, line in enumerate(lines) for x in line[i + 1 :]], ring):
            triangle = [line[: i + 1] for i, line in enumerate(lines)]
            return Factorization(_Triangle(triangle, normalization, is_upper=bool(is_upper)), ring)
    return Factorization(_Square(rows, normalization), ring)


def _are_zero(scalars: Sequence[Scalar], ring: Ring | None) -> bool:
    return arithmetic_for(ring, [scalars]).run(lambda ring, _: all(ring.is_zero(ring.convert(x)) for x in scalars))


@dataclass(frozen=True)
class _Bidiagonal(Recipe):
    rows: Square
    normalization: str
    is_inverse: bool = False

    def scalars(self) -> Sequence[Scalar]:
        return [x for row in self.rows for x in row]

    def inverse(self) -> Recipe:
        return replace(self, is_inverse=not self.is_inverse)

    def _table(self, ring: Ring, is_transposed: bool = False) -> Elimination:
        return Elimination(ring, [ring.convert_all(row) for row in self.rows], is_transposed).completed()

    def _lower(self, table: Elimination, diagonal: Column) -> list[Banded]:
        """The factors of a lower triangle, or of its inverse, left to right."""
        kernel = NORMALIZATIONS[self.normalization](table, diagonal)
        factors = kernel.inverse_factors() if self.is_inverse else kernel.factors()
        return [Banded(table.ring, diag, lower=below) for diag, below in reversed(factors)]

    def _lower_names(self, accent: str = "") -> list[str]:
        return [f"{accent}{'M' if self.is_inverse else 'L'}_{{{s}}}" for s in reversed(range(len(self.rows) + 1))]

    @property
    def _name(self) -> str:
        return "A^{-1}" if self.is_inverse else "A"


def _transposed(factors: Sequence[Banded]) -> list[Banded]:
    return [factor.transposed() for factor in reversed(factors)]


def _transposed_names(names: Sequence[str]) -> list[str]:
    return [name + r"^{\top}" for name in reversed(names)]


@dataclass(frozen=True)
class _Triangle(_Bidiagonal):
    """The rows of a lower triangle, or the columns of an upper one, as far as the diagonal."""

    is_upper: bool = False

    def factors(self, ring: Ring) -> Sequence[Banded]:
        table = self._table(ring, self.is_upper)
        factors = self._lower(table, table.diagonal)
        return _transposed(factors) if self.is_upper else factors

    def names(self) -> tuple[str, Sequence[str]]:
        return self._name, _transposed_names(self._lower_names()) if self.is_upper else self._lower_names()


class _Square(_Bidiagonal):
    """A = L D U and its inverse, where L and U have ones on the diagonal and are factored in turn."""

    @property
    def _kept(self) -> slice:
        """With unit diagonals, the first and the last factor of L are the identity."""
        return slice(1, -1) if NORMALIZATIONS[self.normalization] is UnitDiagonal else slice(None)

    def factors(self, ring: Ring) -> Sequence[Banded]:
        table = self._table(ring)
        ones, pivots = [ring.one] * table.size, table.diagonal
        lower = self._lower(table, ones)[self._kept]
        upper = _transposed(self._lower(table.of_what_is_left().completed(), ones)[self._kept])
        if not self.is_inverse:
            return [*lower, Banded(ring, pivots), *upper]
        return [*upper, Banded(ring, [ring.invert(p, f"the pivot in row {i},") for i, p in enumerate(pivots)]), *lower]

    def names(self) -> tuple[str, Sequence[str]]:
        lower, upper = self._lower_names()[self._kept], _transposed_names(self._lower_names(r"\tilde ")[self._kept])
        return self._name, [*upper, "D^{-1}", *lower] if self.is_inverse else [*lower, "D", *upper]
