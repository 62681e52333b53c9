"""A dense matrix with no division: Berkowitz's characteristic polynomial, and the adjugate by Cayley-Hamilton."""

from functools import cached_property

from ..rings.base import Native, Ring
from ..rings.matrix import Rows, dot
from ..rings.square import sums_of_principal_minors
from .kernel import Column, Kernel


class DenseKernel(Kernel):
    def __init__(self, ring: Ring, rows: Rows) -> None:
        super().__init__(ring, len(rows))
        self.rows = rows

    @cached_property
    def coefficients(self) -> Column:
        """Those of det(xI + M), highest degree first."""
        return sums_of_principal_minors(self.ring, self.rows)

    def determinant(self) -> Native:
        return self.coefficients[-1]

    def adjugate_times(self, column: Column) -> Column:
        result = column
        for c in self.coefficients[1:-1]:
            result = [c * y - dot(self.ring, row, result) for y, row in zip(column, self.rows)]
        return result

    def adjugate_entry(self, i: int, j: int) -> Native:
        return self.adjugate_times([self.ring.one if k == j else self.ring.zero for k in range(self.size)])[i]
