"""The nodes of a block matrix's closed form. Blocks that commute stand in it as scalars do, and 1 is the identity."""

from __future__ import annotations

import math
from typing import Any

import sympy as sp

from ..rings.base import Native
from ..rings.layout import matrix_latex, matrix_text
from ..rings.printing import raised
from ..rings.square import MatrixRing
from .nodes import Node
from .ranges import residue
from .scope import Scope


class Block(Node):
    """Block(*entries) is a square matrix, row by row. It has a value only inside the other two nodes."""

    is_number = False

    @property
    def _shape(self) -> tuple[int, int]:
        return (math.isqrt(len(self.args)),) * 2

    def _at(self, r: int, c: int) -> sp.Expr:
        return self.args[r * self._shape[0] + c]

    def compute(self, scope: Scope, *counts: int) -> Native:
        if not isinstance(matrices := scope.ring, MatrixRing):
            return matrices.from_atom(self)
        scalars, places = Scope(matrices.base, scope.values, scope.counters), range(matrices.order)
        return matrices.from_rows([[scalars.value(self._at(r, c)) for c in places] for r in places])

    def doit(self, deep: bool = True, **hints: Any) -> sp.Expr:
        return self

    def _latex(self, printer: Any) -> str:
        return matrix_latex(self._shape, self._at, show=printer._print)

    def _sympystr(self, printer: Any) -> str:
        return f"Block({' '.join(matrix_text(self._shape, self._at).split())})"


class _OfBlocks(Node):
    """A scalar from expressions in blocks. The first arguments are the order of the blocks and their count."""

    is_number = False

    def _inside(self, scope: Scope) -> tuple[MatrixRing, Scope]:
        matrices = MatrixRing(scope.ring, int(self.args[0]))
        return matrices, Scope(matrices, scope.values, scope.counters)

    def doit(self, deep: bool = True, **hints: Any) -> sp.Expr:
        """The parts are evaluated as matrices, and not first multiplied out as polynomials."""
        return super().doit(deep=False)


class BlockDeterminant(_OfBlocks):
    """BlockDeterminant(order, n, rho) is det(rho)."""

    def counts(self) -> tuple[sp.Expr, ...]:
        return self.args[1:2]

    def compute(self, scope: Scope, *counts: int) -> Native:
        matrices, inside = self._inside(scope)
        return matrices.determinant(inside.value(self.args[2]))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return raised(rf"\det\left({printer._print(self.args[2])}\right)", exp)

    def _sympystr(self, printer: Any) -> str:
        return f"det({printer._print(self.args[2])})"


class BlockCofactor(_OfBlocks):
    """BlockCofactor(order, n, i, j, X, rho) is the entry (i mod order, j mod order) of X adj(rho)."""

    def counts(self) -> tuple[sp.Expr, ...]:
        return self.args[1:4]

    def compute(self, scope: Scope, *counts: int) -> Native:
        matrices, inside = self._inside(scope)
        left, rho = map(inside.value, self.args[4:])
        return (left * matrices.adjugate(rho))[counts[1] % matrices.order, counts[2] % matrices.order]

    def _places(self) -> list[sp.Expr]:
        return [residue(position, int(self.args[0])) for position in self.args[2:4]]

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        left, rho = self.args[4:]
        factor = "" if left == 1 else printer.parenthesize(left, sp.printing.precedence.PRECEDENCE["Add"]) + r" \,"
        place = ",\\, ".join(printer._print(p + 1) for p in self._places())
        return raised(rf"\left[{factor} \operatorname{{adj}}\left({printer._print(rho)}\right)\right]_{{{place}}}", exp)

    def _sympystr(self, printer: Any) -> str:
        left, rho, r, c = map(printer._print, (*self.args[4:], *self._places()))
        return f"adj({rho})[{r}, {c}]" if left == "1" else f"(({left})*adj({rho}))[{r}, {c}]"
