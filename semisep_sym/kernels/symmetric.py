"""The kernel of a symmetric matrix, which computes one triangle of a whole result."""

from ..budget import afford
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
        return self.scaled_adjugate(self.reciprocal_determinant(self.size**2))
