"""Reading one scalar as users type it. No string is ever evaluated."""

import math
import numbers
from decimal import Decimal
from typing import Any

import flint
import sympy as sp

from ..errors import InvalidInput
from .element import Element
from .numbers import QQ, ZZ, Zmod
from .polynomials import PolynomialRing
from .printing import Displayed, brief
from .whole import as_integer, shape_of, unboxed

Scalar = Any
"""A scalar that has been read: an int, a float, a SymPy expression, an Element, or a value of a foreign ring."""

_NOT_FINITE = (sp.nan, sp.oo, -sp.oo, sp.zoo)
_DENSE = (flint.fmpz_poly, flint.fmpq_poly, flint.nmod_poly, flint.fmpz_mod_poly)
_SPARSE = (flint.fmpz_mpoly, flint.fmpq_mpoly, flint.nmod_mpoly, flint.fmpz_mod_mpoly)
_NUMBERS = (flint.fmpq, flint.nmod, flint.fmpz_mod)


def is_polynomial(value: Any) -> bool:
    """Polynomials are scalars, though they can be called and iterated."""
    return isinstance(value, (sp.Poly, *_DENSE, *_SPARSE)) or callable(getattr(value, "parent", None))


def read_scalar(value: Any, what: str) -> Scalar:
    if type(value) is int or isinstance(value, Element):
        return value
    if isinstance(value, sp.Basic):
        return _read_sympy(value, what)
    value = unboxed(value)
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    if isinstance(value, str | bytes):
        raise InvalidInput(f"{what} is the string {brief(value)}, and text is never evaluated: use sympy.symbols")
    if (integer := as_integer(value)) is not None:
        return integer
    if isinstance(value, (*_NUMBERS, *_DENSE, *_SPARSE)):
        return _read_flint(value)
    if isinstance(value, bool | type):
        raise _wrong_type(value, what)
    if isinstance(value, Decimal | numbers.Real) and hasattr(value, "as_integer_ratio"):
        try:
            exact = sp.Rational(*map(int, value.as_integer_ratio()))
        except (OverflowError, ValueError):
            raise InvalidInput(f"{what} must be finite; got {value}") from None
        is_exact = isinstance(value, Decimal | numbers.Rational)
        return _read_sympy(exact, what) if is_exact else sp.Float(exact, precision=max(53, exact.p.bit_length()))
    is_ball = isinstance(value, flint.arb | flint.acb)  # As a float it would lose its radius.
    if isinstance(value, complex) or (not is_ball and (hasattr(value, "_mpf_") or hasattr(value, "_mpc_"))):
        return _read_sympy(sp.sympify(value, strict=True), what)
    is_container = isinstance(value, list | tuple | set | frozenset | Displayed) or shape_of(value) is not None
    if is_container or not all(hasattr(value, name) for name in ("__add__", "__sub__", "__mul__")):
        raise _wrong_type(value, what)
    return value


def is_inexact(value: Scalar) -> bool:
    return type(value) is float or (isinstance(value, sp.Expr) and not value.is_Rational and value.has(sp.Float))


def _wrong_type(value: Any, what: str) -> InvalidInput:
    return InvalidInput(
        f"{what} must be a number, an expression or a ring element; got the {type(value).__name__} {brief(value)}"
    )


def _read_sympy(value: sp.Basic, what: str) -> Scalar:
    if value.is_Rational:
        return value.p if value.q == 1 else value
    if isinstance(value, sp.Poly):
        if value.domain.is_FiniteField:
            return PolynomialRing(Zmod(value.get_modulus()), value.gens)(value.as_expr())
        return _read_sympy(value.as_expr(), what)
    if isinstance(value, sp.MatrixExpr) or (isinstance(value, sp.Expr) and value.is_commutative is False):
        raise InvalidInput(f"{what} is {brief(value)}, which is not commutative: entries must commute")
    if not isinstance(value, sp.Expr) or isinstance(value, sp.Lambda | sp.IndexedBase):
        raise _wrong_type(value, what)
    if not value.is_Symbol and _holds_infinity(value):
        raise InvalidInput(f"{what} must be finite; got {brief(value)}")
    return value


def _holds_infinity(expr: sp.Basic) -> bool:
    if isinstance(expr, sp.Sum | sp.Product | sp.Integral):
        return _holds_infinity(expr.function)
    return expr in _NOT_FINITE or any(map(_holds_infinity, expr.args))


def _read_flint(value: Any) -> Scalar:
    if isinstance(value, flint.fmpq):
        return _read_sympy(QQ.to_sympy(value), "")
    if isinstance(value, flint.nmod):
        return Zmod(value.modulus())(int(value))
    if isinstance(value, flint.fmpz_mod):
        return Zmod(int(value - value - 1) + 1)(int(value))
    if isinstance(value, _DENSE):
        owner, names, terms = value, ["x"], {(degree,): c for degree, c in enumerate(value.coeffs())}
    else:
        owner, terms = value.context(), value.to_dict()
        names = owner.names()
    is_rational = isinstance(value, flint.fmpq_poly | flint.fmpq_mpoly)
    base = QQ if is_rational else Zmod(int(owner.modulus())) if hasattr(owner, "modulus") else ZZ
    ring = PolynomialRing(base, [sp.Symbol(name) for name in names])
    return ring.wrap(ring.from_terms({key: c if is_rational else base.from_int(int(c)) for key, c in terms.items()}))
