"""The ring of SymPy expressions, as users name it. Matrices over it compute in an ExpressionField instead."""

from __future__ import annotations

from typing import Any

import sympy as sp

from .base import Native, ParametricRing, Ring
from .expressions import expanded, is_zero
from .numbers import QQ


class Normalized:
    """An expression that is brought to normal form after each operation, so that no deep tree ever grows."""

    __slots__ = ("expr",)

    def __init__(self, expr: sp.Expr) -> None:
        self.expr = expanded(expr)

    def __add__(self, other: Normalized) -> Normalized:
        return Normalized(self.expr + other.expr)

    def __sub__(self, other: Normalized) -> Normalized:
        return Normalized(self.expr - other.expr)

    def __mul__(self, other: Normalized) -> Normalized:
        return Normalized(self.expr * other.expr)


class SymbolicField(ParametricRing):
    """SymPy expressions. This is the ring that a matrix of numbers and symbols has when `ring=` is left out.

    >>> a, b = symbols("a b")
    >>> ss.Tridiagonal(a, b, n=3, ring=ss.Symbolic).det()
    a**3 - 2*a*b**2
    """

    is_field = is_domain = True

    def from_int(self, integer: int) -> Native:
        return Normalized(sp.Integer(integer))

    def from_sympy(self, expr: sp.Expr) -> Native:
        return Normalized(expr)

    def from_float(self, value: float | sp.Float) -> Native:
        return Normalized(sp.Rational(value))

    def extends(self, other: Ring) -> bool:
        return other == QQ or super().extends(other)

    def is_zero(self, x: Native) -> bool:
        return is_zero(x.expr)

    def inverse(self, x: Native) -> Native | None:
        return None if self.is_zero(x) else Normalized(1 / x.expr)

    def to_sympy(self, x: Native) -> sp.Expr:
        return x.expr

    def wrap(self, x: Native) -> Any:
        return x.expr

    def __repr__(self) -> str:
        return "Symbolic"


Symbolic = SymbolicField()
