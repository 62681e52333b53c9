"""Building expressions at a huge concrete size, where SymPy would set out to compute 2**n or fibonacci(n) in full."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp
from sympy.functions.special.polynomials import OrthogonalPolynomial

from ..budget import afford
from ..rings.base import Native
from .counting import GROWING, afford_factors
from .nodes import FibonacciU, Node
from .scope import Scope

Build = Callable[[Any, Sequence[Any]], Any]

LARGE_DEGREE = 200
LARGE_EXPONENT = 10**4

IN_FIBONACCI_U: dict[type, Callable[..., sp.Expr]] = {
    sp.fibonacci: lambda m, *z: FibonacciU(m, z[0] if z else 1, -1),
    sp.lucas: lambda m: 2 * FibonacciU(m + 1, 1, -1) - FibonacciU(m, 1, -1),
    sp.chebyshevu: lambda m, z: FibonacciU(m + 1, 2 * z, 1),
    sp.chebyshevt: lambda m, z: FibonacciU(m + 1, 2 * z, 1) - z * FibonacciU(m, 2 * z, 1),
}


class LargePower(Node, sp.Function):
    """A power that is multiplied out only by `doit`, or in a ring."""

    def counts(self) -> tuple[sp.Expr, ...]:
        return self.args[1:]

    def compute(self, scope: Scope, *counts: int) -> Native:
        return scope.ring.power(scope.value(self.args[0]), counts[0])

    def _sympystr(self, printer: Any) -> str:
        return "({})**({})".format(*map(printer._print, self.args))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        base, exponent = self.args
        shown = printer._print(base) if base.is_Integer and base > 0 else rf"\left({printer._print(base)}\right)"
        shown += f"^{{{printer._print(exponent)}}}"
        return shown if exp is None else rf"\left({shown}\right)^{{{exp}}}"


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    if exponent.is_Integer and abs(exponent) > LARGE_EXPONENT:
        roots = (factor.as_base_exp()[0] for factor in sp.Mul.make_args(base))
        if any(root.is_Rational and root not in (0, 1, -1) for root in roots):
            return LargePower(base, exponent)
    return base**exponent


def built(kind: Any, args: Sequence[Any]) -> Any:
    """`kind(*args)`, or something equal that waits to be evaluated, or TooLarge."""
    if kind in (sp.Pow, LargePower):
        return power(*args)
    if _grows(kind) and args[0].is_Integer and abs(args[0]) > LARGE_DEGREE:
        if kind in IN_FIBONACCI_U:
            return IN_FIBONACCI_U[kind](*args)
        if issubclass(kind, OrthogonalPolynomial):
            afford("steps", 10 * int(args[0]) ** 2)
    if _grows(kind) and all(arg.is_Rational for arg in args):
        afford_factors(kind, args)
    return kind(*args)


def _grows(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, (sp.Pow, LargePower, OrthogonalPolynomial, *GROWING))


def evaluated(kind: Any, args: Sequence[Any]) -> Any:
    """`kind(*args)`, or TooLarge."""
    return built(kind, args).replace(lambda part: isinstance(part, Node), lambda node: node.doit(deep=False))


def substituted(expr: sp.Basic, old: sp.Basic, new: Any, build: Build) -> Any:
    """`expr.subs(old, new)`, with whatever grows put together by `build`."""
    numbers = sp.Tuple(expr, new).atoms(sp.Integer)
    if all(abs(number.p) <= LARGE_DEGREE for number in numbers):
        return expr.subs(old, new)
    kinds: dict[Any, Any] = {}

    def held(part: sp.Basic) -> sp.Basic:
        holder = sp.Function(f"held {part.func.__name__}")
        kinds[holder] = part.func
        return holder(*part.args)

    waiting = expr.replace(lambda part: _grows(part.func) and part.has(old), held).subs(old, new)
    return waiting.replace(lambda part: part.func in kinds, lambda part: build(kinds[part.func], part.args))
