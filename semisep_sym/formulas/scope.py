"""Evaluating a SymPy expression in a ring, given values for its symbols."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping
from functools import reduce
from operator import add, mul
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from ..budget import afford
from ..errors import InvalidInput, NotInvertible, OutsideRing
from ..kernels.continuant import product
from ..kernels.lucas import fibonacci_u
from ..rings.base import Native, Ring
from ..rings.printing import brief
from ..rings.scalars import read_scalar
from .counting import NotANumber, integer, number


class Scope:
    """`values` maps symbols to scalars, and an IndexedBase or an undefined function to a function of the indices.

    `counters` are the symbols that stand for integers. An expression in them alone, such as n (n + 1)/2, may be
    computed in the rationals before it enters the ring. A node of our own evaluates itself, by `value_in(scope)`.
    """

    def __init__(self, ring: Ring, values: Mapping[Any, Any] | None = None, counters: frozenset[Any] = frozenset()):
        self.ring, self.values, self.counters = ring, {} if values is None else values, counters

    def counting(self, counts: Mapping[sp.Symbol, int]) -> Scope:
        """This scope with more integer variables."""
        return Scope(self.ring, {**self.values, **counts}, self.counters.union(counts))

    def integer(self, expr: Any) -> int:
        return expr if type(expr) is int else integer(expr, self.values)

    def holds(self, condition: sp.Basic) -> bool:
        if isinstance(condition, sp.Eq | sp.Ne) and not condition.free_symbols <= self.counters:
            return self.ring.is_zero(self.value(condition.lhs - condition.rhs)) == isinstance(condition, sp.Eq)
        if isinstance(condition, sp.And | sp.Or):
            return (all if isinstance(condition, sp.And) else any)(map(self.holds, condition.args))
        return bool(number(condition, self.values))

    def value(self, expr: Any) -> Native:
        if not isinstance(expr, sp.Expr) or expr.is_Number:
            return self.ring.convert(expr)
        if expr.is_Symbol:
            return self.ring.convert(self.values.get(expr, expr))
        if expr.is_Add or expr.is_Mul or expr.is_Pow:
            try:
                if expr.is_Pow:
                    return self._power(expr)
                return reduce(add if expr.is_Add else mul, map(self.value, expr.args))
            except (OutsideRing, NotInvertible) as failure:
                return self._counted_first(expr, failure)
        if hasattr(expr, "value_in"):
            return expr.value_in(self)
        return _FUNCTIONS.get(AppliedUndef if isinstance(expr, AppliedUndef) else type(expr), Scope._other)(self, expr)

    def sequence(self, body: sp.Expr, variable: sp.Symbol, start: int, length: int) -> list[Native]:
        afford("steps", length)
        values = dict(self.values)
        inner, result = Scope(self.ring, values, self.counters | {variable}), []
        for values[variable] in range(start, start + length):
            result.append(inner.value(body))
        return result

    def _counted_first(self, expr: sp.Expr, failure: Exception) -> Native:
        parts = (expr,) if expr.is_Pow else expr.args
        counted = [part for part in parts if part.free_symbols <= self.counters]
        if not any(part.free_symbols for part in counted):
            raise failure
        operation = add if expr.is_Add else mul
        try:
            exact = reduce(operation, [number(part, self.values) for part in counted])
            first = self.ring.from_fraction(exact.numerator, exact.denominator)
        except (NotANumber, OutsideRing):
            raise failure from None
        return reduce(operation, [self.value(part) for part in parts if part not in counted], first)

    def _power(self, power: sp.Pow) -> Native:
        try:
            exponent = self.integer(power.exp)
        except NotANumber:
            return self._other(power)
        base = self.value(power.base)
        if exponent < 0:
            inverse = self.ring.inverse(base)  # The message is dear, so it is written only when there is none.
            base = self.ring.invert(base, f"the denominator {brief(power.base)} =") if inverse is None else inverse
        return self.ring.power(base, abs(exponent))

    def _other(self, expr: sp.Expr) -> Native:
        """A function that no ring has, such as sin(a) or n!: SymPy evaluates it, and the result may enter."""
        try:
            exact = number(expr, self.values)
        except NotANumber:
            return self.ring.convert(self.substituted(expr))
        return self.ring.from_fraction(exact.numerator, exact.denominator)

    def substituted(self, expr: sp.Expr) -> sp.Expr:
        counts = {s: sp.Integer(self.values[s]) for s in expr.free_symbols & self.counters if s in self.values}
        expr = expr.subs(counts)
        images = {s: self.values[s] for s in expr.free_symbols if s.is_Symbol and s in self.values}
        images |= {part: self._element(part) for part in expr.atoms(sp.Indexed, AppliedUndef)}
        for part, image in images.items():
            if not isinstance(image, int | float | sp.Expr):
                raise InvalidInput(f"{brief(expr)} is no polynomial in {part}, so that cannot be {brief(image)}")
        result = expr.subs({part: exactly(image) for part, image in images.items()}, simultaneous=True)
        if result.has(sp.zoo, sp.nan):
            raise NotInvertible(f"{brief(expr)} has a pole at these values: a denominator is 0")
        return result

    def _element(self, part: sp.Indexed | AppliedUndef) -> Any:
        head, indices = (part.base, part.indices) if isinstance(part, sp.Indexed) else (part.func, part.args)
        places = [self._index(index) for index in indices]
        if head in self.values:
            return read_scalar(self.values[head](*places), f"{head} at {places}")
        element = head[tuple(places)] if isinstance(part, sp.Indexed) else head(*places)
        return self.values.get(element, element)

    def _index(self, index: sp.Expr) -> sp.Expr:
        try:
            return sp.Rational(number(index, self.values))
        except NotANumber:
            return self.substituted(index)

    def _piecewise(self, expr: sp.Piecewise) -> Native:
        for branch, condition in expr.args:
            try:
                if self.holds(condition):
                    return self.value(branch)
            except NotANumber:
                return self._other(expr)
        raise InvalidInput(f"no case of {brief(expr)} applies")

    def _series(self, expr: sp.Sum | sp.Product) -> Native:
        *inner, (variable, first, last) = expr.limits
        body = expr.func(expr.function, *inner) if inner else expr.function
        try:
            start, end = self.integer(first), self.integer(last) + 1
        except NotANumber:
            return self._other(expr)
        ring, terms = self.ring, self.sequence(body, variable, min(start, end), abs(end - start))
        # A reversed range undoes the forward one, as in SymPy.
        if isinstance(expr, sp.Product):
            return product(ring, terms) if start <= end else ring.invert(product(ring, terms))
        total = reduce(add, itertools.chain([ring.zero], terms))
        return total if start <= end else ring.zero - total

    def _lucas_family(self, expr: sp.Function) -> Native:
        try:
            m = self.integer(expr.args[0])
        except NotANumber:
            return self._other(expr)
        ring = self.ring
        z = self.value(expr.args[1]) if len(expr.args) > 1 else ring.one
        x, y = (z + z, ring.one) if isinstance(expr, sp.chebyshevt | sp.chebyshevu) else (z, ring.from_int(-1))
        if isinstance(expr, sp.fibonacci | sp.chebyshevu):
            return fibonacci_u(ring, m + isinstance(expr, sp.chebyshevu), x, y)
        high, low = fibonacci_u(ring, m + 1, x, y), fibonacci_u(ring, m, x, y)
        return (high if isinstance(expr, sp.chebyshevt) else high + high) - z * low


def exactly(value: Any) -> sp.Expr:
    """A number or an expression, with each float as the binary fraction that it stands for."""
    expr = sp.sympify(value, strict=True)
    return expr if expr.is_Rational else expr.xreplace({x: sp.Rational(x) for x in expr.atoms(sp.Float)})


_FUNCTIONS: dict[type, Callable[[Scope, Any], Native]] = {
    sp.Piecewise: Scope._piecewise,
    **dict.fromkeys((sp.Indexed, AppliedUndef), lambda scope, part: scope.ring.convert(scope._element(part))),
    **dict.fromkeys((sp.Sum, sp.Product), Scope._series),
    **dict.fromkeys((sp.fibonacci, sp.lucas, sp.chebyshevt, sp.chebyshevu), Scope._lucas_family),
}
