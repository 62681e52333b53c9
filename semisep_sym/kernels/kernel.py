"""What every family computes at a concrete size, and the part of it that is the same for all: divide last."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from ..budget import afford
from ..rings.base import Native, Ring
from ..rings.matrix import Rows

Column = Sequence[Native]


class Kernel(ABC):
    def __init__(self, ring: Ring, size: int) -> None:
        self.ring, self.size = ring, size

    @abstractmethod
    def determinant(self) -> Native: ...

    @abstractmethod
    def adjugate_entry(self, i: int, j: int) -> Native: ...

    @abstractmethod
    def adjugate_times(self, column: Column) -> Column: ...

    def reciprocal_determinant(self, copies: int = 1) -> Native:
        """1 / det, after a check that a result of `copies` entries of that size fits."""
        determinant = self.determinant()
        reciprocal = self.ring.invert(determinant, "the determinant")
        self.ring.check_size(determinant, copies)
        return reciprocal

    def inverse_entry(self, i: int, j: int) -> Native:
        return self.reciprocal_determinant() * self.adjugate_entry(i, j)

    def scaled_adjugate(self, scale: Native) -> Rows:
        zeros = [self.ring.zero] * self.size
        columns = [self.adjugate_times([*zeros[:j], scale, *zeros[j + 1 :]]) for j in range(self.size)]
        return list(zip(*columns))

    def adjugate(self) -> Rows:
        afford("steps", self.size**2)
        self.ring.check_size(self.adjugate_entry(0, 0), self.size**2 / 2)
        return self.scaled_adjugate(self.ring.one)

    def inverse(self) -> Rows:
        afford("steps", self.size**2)
        reciprocal = self.reciprocal_determinant(self.size**2)
        return [[x * reciprocal for x in row] for row in self.scaled_adjugate(self.ring.one)]

    def solve(self, columns: Sequence[Column]) -> Sequence[Column]:
        reciprocal = self.reciprocal_determinant(self.size * len(columns))
        return [[x * reciprocal for x in self.adjugate_times(column)] for column in columns]
