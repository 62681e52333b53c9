"""The families that Bossu's theorems on a sum of two single-pair matrices apply to."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

from ..budget import afford
from ..formulas.scope import Scope
from ..kernels.kernel import Column
from ..kernels.pair_factors import Reduction
from ..rings.scalars import Scalar
from .factorization import Factorization
from .family import StructuredMatrix


class TwoPairs(StructuredMatrix):
    _origin: Scalar | None = None
    """The natural value of the free parameter x, if there is one."""

    @abstractmethod
    def _two_pairs(self, scope: Scope, size: int, method: str) -> Sequence[Sequence[Column]]:
        """The whole generators (a, b) and (c, d). Raises NotApplicable if the matrix is no such sum."""

    def _reduction(self, scope: Scope, size: int, x: Scalar | None, method: str) -> Reduction:
        afford("steps", size)
        x = self._origin if x is None else x
        return Reduction(
            scope.ring, self._two_pairs(scope, size, method), None if x is None else scope.value(x), method
        )

    def factor(self, form: str, *, x: Any = None, z: Any = 1) -> Factorization:
        """A sum of two pairs (a, b) and (c, d) as X M X', with X lower triangular, after Bossu.

        M is "tridiagonal" (his Theorem 1), "single-pair" (Theorem 3) or "single-pair-unscaled" (Theorem 4). His free
        parameters are `z`, and `x` for the item before the first of b/d. A failed hypothesis raises NotApplicable.

        >>> W, T, _ = ss.RampGram([1, 3, 4], scaled=True).factor("tridiagonal").factors
        >>> W.tolist(), T
        ([[1, 0, 0], [3, 2, 0], [4, 3, 1]], Tridiagonal([2, 6, 6], [1, 2], n=3))
        """
        from .pair_factors import factorization  # Its factors are single-pair, so it imports this module.

        return factorization(self, form, x, z)
