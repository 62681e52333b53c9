"""What a Formula runs. SymPy simplifies over the rationals, so what is shown cannot be what is evaluated."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from ..errors import NotInvertible
from ..kernels.lucas import fibonacci_u
from ..rings.base import Native
from ..rings.matrix import RingMatrix
from ..rings.printing import brief
from ..rings.scalars import Scalar
from .scope import Scope

Substitution = Callable[[Any], Any]
"""Maps a SymPy object to its image, and any other scalar to itself."""


class Program(ABC):
    is_expansion = False
    """Whether running it on its own symbols multiplies the form out faster than walking the form does."""

    @abstractmethod
    def run(self, scope: Scope) -> Native | RingMatrix: ...

    @abstractmethod
    def subs(self, substitute: Substitution) -> Program: ...

    @abstractmethod
    def scalars(self) -> Sequence[Scalar]:
        """Everything that it reads: the formula's unknowns are theirs, and they select the ring."""

    @property
    def divides(self) -> bool:
        """Whether it is sure to divide, so that the integers need not be tried."""
        return False


@dataclass(frozen=True)
class Expression(Program):
    """A SymPy expression as it stands. `parameters` may be bound though it does not use them."""

    expr: Scalar
    parameters: tuple[sp.Expr, ...] = ()

    def run(self, scope: Scope) -> Native:
        return scope.value(self.expr)

    def subs(self, substitute: Substitution) -> Program:
        return Expression(substitute(self.expr), tuple(map(substitute, self.parameters)))

    def scalars(self) -> Sequence[Scalar]:
        return self.expr, *self.parameters


@dataclass(frozen=True)
class Operation(Program):
    operator: Callable[[Any, Any], Any]
    left: Program
    right: Program

    def run(self, scope: Scope) -> Native | RingMatrix:
        left, right = self.left.run(scope), self.right.run(scope)
        if isinstance(left, RingMatrix) != isinstance(right, RingMatrix):
            return left.scaled(right) if isinstance(left, RingMatrix) else right.scaled(left)
        return self.operator(left, right)

    def subs(self, substitute: Substitution) -> Program:
        return Operation(self.operator, self.left.subs(substitute), self.right.subs(substitute))

    def scalars(self) -> Sequence[Scalar]:
        return *self.left.scalars(), *self.right.scalars()

    @property
    def divides(self) -> bool:
        return self.left.divides or self.right.divides


@dataclass(frozen=True)
class Power(Program):
    base: Program
    exponent: sp.Expr

    def run(self, scope: Scope) -> Native:
        return scope.ring.power(self.base.run(scope), scope.integer(self.exponent))

    def subs(self, substitute: Substitution) -> Program:
        return Power(self.base.subs(substitute), substitute(self.exponent))

    def scalars(self) -> Sequence[Scalar]:
        return *self.base.scalars(), self.exponent

    @property
    def divides(self) -> bool:
        return self.base.divides or bool(self.exponent.is_negative)


@dataclass(frozen=True)
class Lucas(Program):
    index: sp.Expr
    x: Program
    y: Program

    def run(self, scope: Scope) -> Native:
        return fibonacci_u(scope.ring, scope.integer(self.index), self.x.run(scope), self.y.run(scope))

    def subs(self, substitute: Substitution) -> Program:
        return Lucas(substitute(self.index), self.x.subs(substitute), self.y.subs(substitute))

    def scalars(self) -> Sequence[Scalar]:
        return self.index, *self.x.scalars(), *self.y.scalars()


@dataclass(frozen=True)
class Guarded(Program):
    """A program behind a form that holds only where some expressions are units."""

    inner: Program
    units: tuple[sp.Expr, ...]

    def run(self, scope: Scope) -> Native | RingMatrix:
        for unit in self.units:
            if scope.ring.inverse(value := scope.value(unit)) is None:
                raise NotInvertible(
                    f"this form needs {brief(unit)} to be a unit in {scope.ring}; it is {scope.ring.show(value)}"
                )
        return self.inner.run(scope)

    def subs(self, substitute: Substitution) -> Program:
        return Guarded(self.inner.subs(substitute), tuple(map(substitute, self.units)))

    def scalars(self) -> Sequence[Scalar]:
        return *self.inner.scalars(), *self.units

    @property
    def divides(self) -> bool:
        return True
