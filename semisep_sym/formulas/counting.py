"""Evaluating sizes, positions, exponents and conditions. They are computed in the integers, whatever the ring."""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import sympy as sp

from ..budget import afford
from ..errors import InvalidInput, NotInvertible
from ..rings.printing import brief

Number = int | Fraction


class NotANumber(InvalidInput):
    """An expression has a symbol with no rational value, or an irrational part."""


def _power(base: Number, exponent: Number) -> Number:
    if exponent.denominator != 1:
        raise NotANumber(f"{base}**({exponent}) is no rational number")
    if base == 0 and exponent < 0:
        raise NotInvertible("the denominator 0 is no unit in QQ")
    if base not in (0, 1, -1):
        afford("bits", abs(int(exponent)) * max(abs(base.numerator), base.denominator).bit_length())
    return base ** int(exponent) if exponent >= 0 else Fraction(base) ** int(exponent)


def _remainder(value: Number, modulus: Number) -> Number:
    if modulus == 0:
        raise NotInvertible("the modulus 0 is no unit in QQ")
    return value % modulus


_OPERATIONS: dict[type, Callable[..., Any]] = {
    sp.Add: lambda *terms: sum(terms),
    sp.Mul: lambda *factors: math.prod(factors),
    sp.Pow: _power,
    sp.Min: min,
    sp.Max: max,
    sp.Abs: abs,
    sp.floor: math.floor,
    sp.ceiling: math.ceil,
    sp.Mod: _remainder,
    sp.KroneckerDelta: lambda i, j, *_: int(i == j),
    sp.Eq: operator.eq,
    sp.Ne: operator.ne,
    sp.Le: operator.le,
    sp.Lt: operator.lt,
    sp.Ge: operator.ge,
    sp.Gt: operator.gt,
    sp.And: lambda *truths: all(truths),
    sp.Or: lambda *truths: any(truths),
    sp.Not: operator.not_,
    sp.ITE: lambda condition, then, otherwise: then if condition else otherwise,
}
GROWING = (sp.factorial, sp.factorial2, sp.gamma, sp.binomial, sp.rf, sp.ff, sp.fibonacci, sp.lucas, sp.harmonic)


def afford_factors(function: type, arguments: Sequence[sp.Rational]) -> None:
    """Refuse a factorial, or one of its kin, that has too many factors."""
    if issubclass(function, GROWING):
        is_binomial = function is sp.binomial and arguments[0] >= arguments[1]
        factors = min(arguments[1], arguments[0] - arguments[1]) if is_binomial else arguments[-1]
        afford("steps", 10 * int(abs(factors)))


def number(expr: Any, values: Mapping[Any, Any]) -> Any:
    """The rational value, or the truth, of `expr`."""
    if isinstance(expr, int):
        return expr
    if not isinstance(expr, sp.Basic):
        raise NotANumber(f"{brief(expr)} is no rational number")
    if expr.is_Rational:
        return expr.p if expr.q == 1 else Fraction(expr.p, expr.q)
    if expr.is_Symbol:
        if expr not in values:
            raise NotANumber(f"{expr} needs a value")
        return number(values[expr], {})
    if operation := _OPERATIONS.get(type(expr)):
        return operation(*[number(arg, values) for arg in expr.args])
    if expr is sp.true or expr is sp.false:
        return bool(expr)
    if isinstance(expr, sp.Piecewise):
        for branch, condition in expr.args:
            if number(condition, values):
                return number(branch, values)
    elif isinstance(expr, sp.Function):
        arguments = [sp.Rational(number(arg, values)) for arg in expr.args]
        afford_factors(expr.func, arguments)
        if (value := expr.func(*arguments).doit()).is_Rational:
            return number(value, {})
    raise NotANumber(f"{brief(expr)} is no rational number")


def integer(expr: Any, values: Mapping[Any, Any]) -> int:
    value = number(expr, values)
    if value.denominator != 1:
        raise NotANumber(f"{brief(expr)} is a size, a position or an index, so it must be an integer; got {value}")
    return int(value)
