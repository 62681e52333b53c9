"""The kernel of a symmetric matrix, which computes one triangle of a whole result."""

from ..budget import afford
from ..errors import TooLarge
from ..rings.base import Native
from ..rings.matrix import Rows
from .kernel import Kernel


def mirrored(triangle: Rows) -> Rows:
    """The symmetric matrix whose row i goes on from the diagonal as triangle[i]."""
    return [[*(triangle[j][i - j] for j in range(i)), *row] for i, row in enumerate(triangle)]


class SymmetricKernel(Kernel):
    def adjugate_triangle(self) -> Rows:
        return [row[i:] for i, row in enumerate(super().scaled_adjugate(self.ring.one))]

    def scaled_adjugate(self, scale: Native) -> Rows:
        return mirrored([[x * scale for x in row] for row in self.adjugate_triangle()])

    def inverse(self) -> Rows:
        afford("steps", self.size**2)
        try:
            scale = self.reciprocal_determinant(self.size**2)
        except TooLarge:
            scale = self.reciprocal_determinant(self.size * self._fullest_column())
        return self.scaled_adjugate(scale)

    def _fullest_column(self) -> int:
        """The most nonzero entries in three columns of the adjugate. That of |x[i] - x[j]| is almost tridiagonal."""
        ring, n = self.ring, self.size
        if ring.is_approximate:
            return n
        units = ([ring.one if i == k * n // 4 else ring.zero for i in range(n)] for k in (1, 2, 3))
        return max(sum(not ring.is_zero(x) for x in self.adjugate_times(unit)) for unit in units)
