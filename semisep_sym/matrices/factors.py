"""The matrices that a factorisation is made of, as they compute on the native values of one ring."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from ..budget import afford
from ..kernels.kernel import Column
from ..kernels.tridiagonal_kernel import TridiagonalKernel
from ..rings.arithmetic import Finish
from ..rings.base import Ring
from ..rings.layout import matrix_latex
from ..rings.matrix import RingMatrix, Rows
from .tridiagonal import Tridiagonal


class Factor(ABC):
    ring: Ring

    @property
    @abstractmethod
    def size(self) -> int: ...

    @abstractmethod
    def times(self, column: Column) -> Column: ...

    @abstractmethod
    def solve(self, column: Column) -> Column:
        """Raises NotInvertible if the determinant is no unit."""

    def rows(self) -> Rows:
        afford("steps", self.size**2)
        zeros = [self.ring.zero] * self.size
        return list(zip(*(self.times([*zeros[:j], self.ring.one, *zeros[j + 1 :]]) for j in range(self.size))))

    def shown(self, finish: Finish, ring: Ring | None) -> Any:
        """The matrix that a user receives. `ring` is that of the results, or None if they are SymPy's."""
        if ring is not None:
            return RingMatrix(ring, self.rows())
        return DenseFactor([list(map(finish, row)) for row in self.rows()])


class DenseFactor(sp.ImmutableDenseMatrix):
    """A SymPy matrix that answers as the structured factors beside it do."""

    def to_sympy(self) -> sp.Matrix:
        return sp.Matrix(self)

    def _unbroken_latex(self) -> str:
        return matrix_latex(self.shape, lambda i, j: self[i, j])


@dataclass(frozen=True)
class Banded(Factor):
    """A diagonal, bidiagonal or tridiagonal matrix. A band that is left empty is 0."""

    ring: Ring
    diag: Column
    upper: Column = ()
    lower: Column = ()

    @property
    def size(self) -> int:
        return len(self.diag)

    def transposed(self) -> Banded:
        return Banded(self.ring, self.diag, self.lower, self.upper)

    def times(self, column: Column) -> Column:
        result = [d * y for d, y in zip(self.diag, column)]
        for i, b in enumerate(self.upper):
            result[i] = result[i] + b * column[i + 1]
        for i, c in enumerate(self.lower):
            result[i + 1] = result[i + 1] + c * column[i]
        return result

    def solve(self, column: Column) -> Column:
        if self.upper and self.lower:
            return TridiagonalKernel(self.ring, self.size, self.diag, self.upper, self.lower).solve([column])[0]
        if self.upper:
            return Banded(self.ring, self.diag[::-1], lower=self.upper[::-1]).solve(column[::-1])[::-1]
        result: list[Any] = []
        for i, (d, y) in enumerate(zip(self.diag, column)):
            rest = y - self.lower[i - 1] * result[-1] if i and self.lower else y
            result.append(rest * self.ring.invert(d, "in a triangular factor, the diagonal entry"))
        return result

    def shown(self, finish: Finish, ring: Ring | None) -> Tridiagonal:
        diag, upper, lower = (list(map(finish, band)) or 0 for band in (self.diag, self.upper, self.lower))
        return Tridiagonal(diag, upper, lower=upper if self.lower is self.upper else lower, ring=ring)


class Inverted(Factor):
    """The inverse of a factor: a triangle of ones, say, which then costs what its bidiagonal inverse costs."""

    def __init__(self, factor: Factor) -> None:
        self.ring, self.factor = factor.ring, factor

    @property
    def size(self) -> int:
        return self.factor.size

    def times(self, column: Column) -> Column:
        return self.factor.solve(column)

    def solve(self, column: Column) -> Column:
        return self.factor.times(column)


class Product(Factor):
    """Several factors, left to right, that count as one."""

    def __init__(self, factors: Sequence[Factor]) -> None:
        self.ring, self.factors = factors[0].ring, factors

    @property
    def size(self) -> int:
        return self.factors[0].size

    def times(self, column: Column) -> Column:
        for factor in reversed(self.factors):
            column = factor.times(column)
        return column

    def solve(self, column: Column) -> Column:
        for factor in self.factors:
            column = factor.solve(column)
        return column
