"""A matrix of commuting blocks, from the kernel of the same matrix over the ring that the blocks generate.

That kernel's determinant is one block, rho. The full determinant is det(rho), and the full adjugate is that kernel's
adjugate with each block multiplied by adj(rho).
"""

from collections.abc import Sequence
from functools import cached_property

from ..rings.base import Native
from ..rings.matrix import Rows, dot
from ..rings.square import MatrixRing
from .kernel import Column, Kernel


class BlockKernel(Kernel):
    def __init__(self, matrices: MatrixRing, outline: Kernel) -> None:
        super().__init__(matrices.base, outline.size * matrices.order)
        self.matrices, self.outline = matrices, outline

    @cached_property
    def _rho(self) -> Native:
        return self.outline.determinant()

    @cached_property
    def _rho_adjugate(self) -> Native:
        return self.matrices.adjugate(self._rho)

    def determinant(self) -> Native:
        return self.matrices.determinant(self._rho)

    def adjugate_entry(self, i: int, j: int) -> Native:
        (row, r), (column, c) = (divmod(position, self.matrices.order) for position in (i, j))
        left = self.outline.adjugate_entry(row, column).tolist()[r]
        return dot(self.ring, left, [line[c] for line in self._rho_adjugate.tolist()])

    def adjugate_times(self, column: Column) -> Column:
        # A kernel multiplies a column from the left only, so its items need not commute with the blocks.
        m, matrices = self.matrices.order, self.matrices
        padding = [self.ring.zero] * (m - 1)
        pieces = [matrices.from_rows([[x, *padding] for x in column[k : k + m]]) for k in range(0, self.size, m)]
        products = (self._rho_adjugate * piece for piece in self.outline.adjugate_times(pieces))
        return [product[r, 0] for product in products for r in range(m)]

    def scaled_adjugate(self, scale: Native) -> Rows:
        blocks = self.outline.scaled_adjugate(self._rho_adjugate * self.matrices.scalar(scale))
        return [_joined(lines) for row in blocks for lines in zip(*(block.tolist() for block in row))]


def _joined(lines: Sequence[Column]) -> Column:
    return [x for line in lines for x in line]
