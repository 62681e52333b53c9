"""A lower triangular A as L_n ... L_1 L_0, and its inverse as M_n ... M_1 M_0, in five normalisations.

L_0 and M_0 are diagonal. The others are lower bidiagonal, and those of index s agree with the identity in their
first s - 1 rows. The factors with a unit diagonal are read off one elimination, and the rest are rescaled from them.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from operator import mul

from ..errors import NotApplicable
from ..rings.base import Native
from .kernel import Column
from .neville import Elimination

Bidiagonal = tuple[Column, Column]
"""The diagonal and the subdiagonal, which is empty in a diagonal matrix."""


class UnitDiagonal:
    """The factors of the triangle that has the multipliers of an elimination and the given diagonal."""

    def __init__(self, table: Elimination, diagonal: Column) -> None:
        self.table, self.diagonal = table, diagonal
        self.ring, self.size = table.ring, table.size

    def factors(self) -> Sequence[Bidiagonal]:
        """L_0 to L_n."""
        m, n = self.table.multipliers, self.size
        return self._chain(self.diagonal, [[m[k][s] for k in range(n - 1 - s)] for s in range(n)])

    def inverse_factors(self) -> Sequence[Bidiagonal]:
        """M_0 to M_n."""
        ring = self.ring
        reciprocals = [ring.invert(d, f"the pivot in row {i},") for i, d in enumerate(self.diagonal)]
        ratios = [ring.zero - d * r for d, r in zip(self.diagonal, reciprocals[1:])]
        return self._chain(reciprocals, [list(map(mul, m, ratios[s:])) for s, m in enumerate(self.table.multipliers)])

    def _chain(self, first: Column, subdiagonals: Sequence[Column]) -> Sequence[Bidiagonal]:
        ones = [self.ring.one] * self.size
        return [(first, []), *((ones, [*[self.ring.zero] * s, *below]) for s, below in enumerate(subdiagonals))]


class Rescaled(UnitDiagonal, ABC):
    """Factor s becomes S_s L_s / S_{s-1}, where the diagonal matrix S_s has s ones and then the weights."""

    @abstractmethod
    def weight(self, j: int, k: int) -> Native:
        """For row j + k of L_k."""

    @abstractmethod
    def inverse_weight(self, j: int, k: int) -> Native:
        """For row j + k of M_j, to be multiplied by the diagonal entry of that row."""

    def factors(self) -> Sequence[Bidiagonal]:
        return self._rescaled(super().factors(), lambda s, row: self.weight(row - s, s))

    def inverse_factors(self) -> Sequence[Bidiagonal]:
        factors = super().inverse_factors()
        return self._rescaled(factors, lambda s, row: self.inverse_weight(s, row - s) * self.diagonal[row])

    def _rescaled(self, factors: Sequence[Bidiagonal], weight: Callable[[int, int], Native]) -> Sequence[Bidiagonal]:
        ring, result = self.ring, []
        right = [ring.one] * self.size
        for s, (diag, below) in enumerate(factors):
            left = [*[ring.one] * s, *(weight(s, row) for row in range(s, self.size))]
            ring.check_size(left[-1], self.size**2 / 2)
            result.append((_products(left, diag, right), _products(left[1:], below, right)))
            right = list(map(ring.invert, left))
        return result

    @cached_property
    def pivots(self) -> Sequence[Column]:
        """The pivots of this triangle, all units. Those of the table belong to its own diagonal."""
        table = self.table
        for j, column in enumerate(table.pivots):
            for k in range(len(column)):
                table.reciprocal_pivot(j, k)
        scales = [d * table.reciprocal_pivot(j, 0) for j, d in enumerate(self.diagonal)]
        return [[p * scale for p in column] for column, scale in zip(table.pivots, scales)]

    @cached_property
    def minors(self) -> Sequence[Column]:
        """minors[j][k] lies on j rows from row k, and on the first j columns."""
        minors = [[self.ring.one] * (self.size + 1)]
        for column in self.pivots:
            minors.append(list(map(mul, minors[-1], column)))
        return minors


def _products(*columns: Column) -> Column:
    return [x * y * z for x, y, z in zip(*columns)]


class Minors(Rescaled):
    def weight(self, j: int, k: int) -> Native:
        return self.ring.invert(self.minors[j + 1][k])

    def inverse_weight(self, j: int, k: int) -> Native:
        return self.minors[j][k]


class UnitSubdiagonal(Rescaled):
    def weight(self, j: int, k: int) -> Native:
        return self.ring.invert(self.pivots[j][k])

    def inverse_weight(self, j: int, k: int) -> Native:
        return self.minors[j][k] * self.ring.invert(self.minors[j][k + 1])


class Annihilative(Rescaled):
    def weight(self, j: int, k: int) -> Native:
        return self.ring.from_int((-1) ** j) * self.minors[j][k] * self.ring.invert(self.minors[j][k + 1])

    def inverse_weight(self, j: int, k: int) -> Native:
        return self.ring.invert(self.pivots[j][k])


class Permanent(Rescaled):
    """Its weights need no minor to be a unit, so it serves identity and banded matrices too."""

    @cached_property
    def sums(self) -> Sequence[Column]:
        """A column of ones as the elimination changes it, laid out as the pivots are."""
        sums = [[self.ring.one] * self.size]
        for multipliers in self.table.multipliers[:-1]:
            sums.append([q - m * above for above, q, m in zip(sums[-1], sums[-1][1:], multipliers)])
        return sums

    def weight(self, j: int, k: int) -> Native:
        reciprocal = self.ring.inverse(self.sums[j][k])
        if reciprocal is None:
            line = "row" if self.table.is_transposed else "column"
            raise NotApplicable(
                f"the minor on {self.table.place(j, k)}, with ones for its last {line}, is no unit in {self.ring}"
            )
        return reciprocal

    inverse_weight = weight


NORMALIZATIONS: dict[str, type[UnitDiagonal]] = {
    "unit-diagonal": UnitDiagonal,
    "minors": Minors,
    "unit-subdiagonal": UnitSubdiagonal,
    "annihilative": Annihilative,
    "permanent": Permanent,
}
