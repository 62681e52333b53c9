"""SymPy's special functions in terms of the few nodes that the proofs know."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import Application, AppliedUndef
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from ..errors import Undecided
from ..formulas.blocks import BlockCofactor, BlockDeterminant
from ..formulas.deferral import IN_FIBONACCI_U
from ..formulas.nodes import Continuant
from ..formulas.simplifier import classical
from .blocks import in_entries
from .cells import Form
from .regions import Region

_k = sp.Dummy("k")
_SHORT = 64


def _exp(x: sp.Expr) -> sp.Expr:
    return sp.exp(x, evaluate=False)


EVERYWHERE: dict[type, Callable[..., sp.Expr]] = {
    **IN_FIBONACCI_U,
    sp.cos: lambda x: (_exp(sp.I * x) + _exp(-sp.I * x)) / 2,
    sp.sin: lambda x: (_exp(-sp.I * x) - _exp(sp.I * x)) * sp.I / 2,
    sp.tan: lambda x: sp.Mul(sp.sin(x), 1 / sp.cos(x), evaluate=False),
    sp.cot: lambda x: sp.Mul(sp.cos(x), 1 / sp.sin(x), evaluate=False),
    sp.sec: lambda x: 1 / sp.cos(x),
    sp.csc: lambda x: 1 / sp.sin(x),
    sp.cosh: lambda x: (_exp(x) + _exp(-x)) / 2,
    sp.sinh: lambda x: (_exp(x) - _exp(-x)) / 2,
    sp.tanh: lambda x: sp.Mul(sp.sinh(x), 1 / sp.cosh(x), evaluate=False),
    sp.coth: lambda x: sp.Mul(sp.cosh(x), 1 / sp.sinh(x), evaluate=False),
    sp.sech: lambda x: 1 / sp.cosh(x),
    sp.csch: lambda x: 1 / sp.sinh(x),
}
"""These are unfolded even where they are constant, so that all their values are written alike."""

# P(k + 1) = a(k) P(k) - d(k - 1) P(k - 1) with P(0) = 1, as (a(k), d(k)).
_ORTHOGONAL: dict[type, Callable[..., tuple[Any, Any]]] = {
    sp.hermite_prob: lambda x: (x, _k + 1),
    sp.hermite: lambda x: (2 * x, 2 * _k + 2),
    sp.legendre: lambda x: ((2 * _k + 1) * x / (_k + 1), (_k + 1) / (_k + 2)),
    sp.laguerre: lambda x: ((2 * _k + 1 - x) / (_k + 1), (_k + 1) / (_k + 2)),
    sp.assoc_laguerre: lambda a, x: ((2 * _k + 1 + a - x) / (_k + 1), (_k + 1 + a) / (_k + 2)),
    sp.gegenbauer: lambda a, x: (2 * (_k + a) * x / (_k + 1), (_k + 2 * a) / (_k + 2)),
    sp.subfactorial: lambda: (_k, -_k - 1),
}
_MENDED = {
    classical.hermite_prob: sp.hermite_prob,
    classical.assoc_laguerre: sp.assoc_laguerre,
    classical.gegenbauer: sp.gegenbauer,
}


def definition(expr: sp.Expr, region: Region) -> sp.Expr | None:
    """An expression with the same value on this region, in every ring, if there is a simpler one."""
    if type(expr) in EVERYWHERE:
        return _unfolded(expr)
    if isinstance(expr, BlockDeterminant | BlockCofactor):
        return in_entries(expr, region)
    if isinstance(expr, sp.floor | sp.ceiling):
        return _rounded(expr, region)
    return _binomial(expr.args[0], expr.args[1], region) if type(expr) is sp.binomial else None


def recurrence(expr: sp.Expr, region: Region) -> sp.Expr | None:
    """The same over the rationals alone, by sums, products and continuants. No new denominator is ever 0."""
    head, (m, *rest) = _MENDED.get(type(expr), type(expr)), expr.args
    if head in (*_ORTHOGONAL, sp.factorial, sp.harmonic, sp.catalan) and region.nonnegative(region.index(m)):
        return _unfolded(expr)
    if head is sp.factorial2 and region.nonnegative(region.index(m) + 1):
        odd = region.residue(region.index(m), 2)
        return sp.Product(2 * _k - odd, (_k, 1, (m + odd) / 2))
    if head is sp.gamma:
        offset, whole = _whole_part(m, region)
        if not offset:
            return sp.factorial(whole - 1, evaluate=False)
        return sp.gamma(offset) * sp.Product(offset + _k, (_k, 0, whole - 1)) if offset.is_Rational else None
    if head in (sp.rf, sp.ff, sp.binomial) and region.nonnegative(region.index(count := rest[0])):
        offset, whole = _whole_part(m if head is sp.rf else m - count + 1, region)
        rising = sp.Product(offset + _k, (_k, whole, whole + count - 1))
        if sp.expand(m + count if head is sp.rf else m).free_symbols.isdisjoint(region.forms):
            rising = sp.Product(sp.expand(offset + whole + count) - 1 - _k, (_k, 0, count - 1))
        return rising / sp.factorial(count, evaluate=False) if head is sp.binomial else rising
    return None


def as_product(power: sp.Pow) -> sp.Expr | None:
    """A power of a nonzero constant, whose exponent is a polynomial in one variable, as the product of its ratios."""
    n, *others = power.exp.free_symbols
    if others or not power.exp.is_polynomial(n) or sp.degree(power.exp, n) < 2:
        return None
    k = sp.Dummy("k")
    step = sp.expand(power.exp.subs(n, k + 1) - power.exp.subs(n, k))
    return power.base ** power.exp.subs(n, 0) * sp.Product(power.base**step, (k, 0, n - 1))


@lru_cache(maxsize=1024)
def _unfolded(expr: sp.Expr) -> sp.Expr:
    head, (m, *rest) = _MENDED.get(type(expr), type(expr)), expr.args
    if head in EVERYWHERE:
        return EVERYWHERE[head](m, *rest)
    if head in _ORTHOGONAL:
        diag, couplings = (sp.Lambda(_k, band) for band in _ORTHOGONAL[head](*rest))
        return Continuant(diag, couplings, 0, m)
    if head is sp.harmonic:
        return sp.Sum(_k ** -(rest[0] if rest else 1), (_k, 1, m))
    return sp.Product(_k if head is sp.factorial else (4 * _k - 2) / (_k + 1), (_k, 1, m))


def _whole_part(x: sp.Expr, region: Region) -> tuple[sp.Expr, sp.Expr]:
    """x as a constant plus an integer, where the rational part of the constant lies from 0 to below 1."""
    constant, counted = sp.expand(x).as_independent(*region.forms, as_Add=True)
    rational, offset = constant.as_coeff_Add(rational=True)
    form = region.form(counted + rational)
    fraction = sp.Rational(region.residue(form * form.denominator, form.denominator), form.denominator)
    return offset + fraction, counted + rational - fraction


def _rounded(expr: sp.floor | sp.ceiling, region: Region) -> sp.Expr | None:
    """A polynomial, such as n**2/4, less its fractional part, which repeats."""
    sign = 1 if isinstance(expr, sp.floor) else -1
    numerator, denominator = (sign * expr.args[0]).as_numer_denom()
    with suppress(Undecided):
        if denominator.is_Integer:
            return sign * (numerator - region.polynomial_residue(numerator, int(denominator))) / denominator
    return None


def _integer_form(expr: sp.Expr, region: Region) -> Form | None:
    try:
        return region.index(expr)
    except Undecided:
        return None


def _binomial(top: sp.Expr, bottom: sp.Expr, region: Region) -> sp.Expr | None:
    """None for a coefficient inside Pascal's triangle, away from its edges, and for one with a parameter on top."""
    upper, lower = _integer_form(top, region), region.index(bottom)
    if not region.nonnegative(lower):
        return sp.S.Zero if upper is not None else None
    if not lower.top and lower[0] <= _SHORT * 16:
        if upper is not None and lower[0] > _SHORT and region.nonnegative(upper) > region.nonnegative(upper - lower):
            return sp.S.Zero
        return sp.Product(top - _k, (_k, 0, lower[0] - 1)) / sp.factorial(lower[0])
    if upper is None:
        return None
    if not region.nonnegative(upper):
        return (-1) ** bottom * sp.binomial(bottom - top - 1, bottom, evaluate=False)
    if not region.nonnegative(rest := upper - lower):
        return sp.S.Zero
    return _binomial(top, sp.Integer(rest[0]), region) if not rest.top and rest[0] <= _SHORT else None


def linear_parts(exponent: sp.Expr, region: Region) -> dict[sp.Expr, Form]:
    """The exponent as a sum of constant rates times integer forms."""
    parts: dict[sp.Expr, Form] = {}
    for term in sp.Add.make_args(sp.expand_mul(exponent)):
        constant, counted = term.as_independent(*region.forms, as_Add=False) if region.forms else (term, sp.S.One)
        scale, rate = constant.as_coeff_Mul(rational=True)
        parts[rate] = parts.get(rate, Form(0)) + region.form(scale * counted)
    return {rate / form.denominator: form * form.denominator for rate, form in parts.items()}


def is_generic(constant: sp.Expr) -> bool:
    """Whether it is 0 almost nowhere unless it is 0 everywhere, unlike a + |a|. Only then may a proof divide by it."""
    return not any(
        part.free_symbols and not isinstance(part, sp.exp | AppliedUndef) and not (part.is_Pow and part.exp.is_Integer)
        for part in constant.atoms(Application, sp.Pow, sp.Piecewise)
    )


def exponential(rate: sp.Expr) -> sp.Expr:
    """exp(rate), in radicals where SymPy has them, as for the angles pi/3 and acos(x)."""
    angle = rate / sp.I
    for value in (sp.cos(angle) + sp.I * sp.sin(angle), sp.cosh(rate) + sp.sinh(rate)):
        if not value.has(TrigonometricFunction, HyperbolicFunction):
            return value
    return sp.exp(rate)
