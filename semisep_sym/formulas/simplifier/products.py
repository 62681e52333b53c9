"""Products of rational and geometric terms: powers, factorials, rising factorials, and what telescopes."""

from __future__ import annotations

import itertools

import sympy as sp

from ...rings.expressions import expanded, factored
from ..ranges import Ranges
from .ansatz import coefficients, equation, factors_of, never_zero, polynomial_sum, shift_between


def closed_product(body: sp.Expr, t: sp.Symbol, first: sp.Expr, last: sp.Expr, ranges: Ranges) -> sp.Expr | None:
    """The product, in which factors with no closed form stay under one Product. None if all of them would."""
    length = sp.expand(last - first + 1)
    constant, varying = sp.S.One, {}
    for factor, count in factors_of(body).items():
        if factor.has(t):
            varying[factor] = count
        else:
            constant *= factor**count
    if body.has(t) and len(varying) > 1:
        ends, scale = _telescoped(varying, t, first, last, ranges)
    else:
        ends, scale = sp.S.One, sp.S.One
    constant *= scale
    closed, rest = [], []
    for factor, count in varying.items():
        if count and (form := _closed_factor(factor, t, first, last, ranges)) is not None:
            constant *= form[0] ** count
            closed.append(form[1] ** count)
        elif count:
            rest.append(factor**count)
    if rest and not closed and ends == 1:
        return None
    left_open = sp.Product(sp.Mul(*rest), (t, first, last)) if rest else sp.S.One
    return sp.Mul(constant**length, ends, *closed, left_open)


def _telescoped(
    factors: dict[sp.Expr, int], t: sp.Symbol, first: sp.Expr, last: sp.Expr, ranges: Ranges
) -> tuple[sp.Expr, sp.Expr]:
    """Takes quotients c q(t + k)/q(t) out of `factors`. Returns what is left at the ends, and the product of the c."""
    ends, scale = sp.S.One, sp.S.One
    for p, q in itertools.product(list(factors), repeat=2):
        if not (factors[p] > 0 > factors[q]) or (shift := shift_between(q, p, t)) is None:
            continue
        k, c = shift
        early = [first + s + min(k, 0) for s in range(abs(k))]
        late = [last + 1 + s + min(k, 0) for s in range(abs(k))]
        above, below = (late, early) if k > 0 else (early, late)
        # A product shorter than the shift does not hold every factor that the closed form divides by.
        if all(
            (ranges.nonnegative(s - first) and ranges.nonnegative(last - s)) or never_zero(q.subs(t, s), ranges)
            for s in below
        ):
            count = min(factors[p], -factors[q])
            factors[p], factors[q] = factors[p] - count, factors[q] + count
            ends *= sp.Mul(*(expanded(q.subs(t, a)) / expanded(q.subs(t, b)) for a, b in zip(above, below))) ** count
            scale /= c**count
    return ends, scale


def _closed_factor(
    factor: sp.Expr, t: sp.Symbol, first: sp.Expr, last: sp.Expr, ranges: Ranges
) -> tuple[sp.Expr, sp.Expr] | None:
    """(c, f) such that the product of the factor is c**length f."""
    base, exponent = factor.as_base_exp()
    if not base.has(t):
        total = polynomial_sum(exponent, t, first, last)
        return None if total is None else (sp.S.One, base ** (factored(total) if total != 0 else total))
    line = coefficients(factor, t)
    if line is None or len(line) != 2:
        return None
    slope, length = line[1], sp.expand(last - first + 1)
    start, end = expanded(factor.subs(t, first) / slope), expanded(factor.subs(t, last) / slope)
    if not never_zero(slope, ranges):
        return sp.S.One, sp.Piecewise(
            (line[0] ** length, equation(slope)), (slope**length * sp.rf(start, length), True)
        )
    for sign, low, high in ((1, start, end), (-1, -end, -start)):
        if ranges.is_integer(low) and ranges.nonnegative(low - 1):
            return sign * slope, sp.factorial(high) / sp.factorial(low - 1)
        if ranges.is_integer(low - sp.S.Half) and ranges.nonnegative(2 * low - 1):
            return sign * slope / 2, sp.factorial2(2 * high) / sp.factorial2(2 * low - 2)
    if start == 0 and ranges.nonnegative(length - 1):
        return sp.S.One, sp.S.Zero
    if slope.is_negative:
        return -slope, sp.ff(-start, length)
    return slope, sp.rf(start, length)
