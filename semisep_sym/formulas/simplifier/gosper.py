"""Sums of hypergeometric terms, by Gosper's algorithm, and of rational functions, by harmonic numbers."""

from __future__ import annotations

import itertools

import sympy as sp

from ...rings.expressions import expanded, factored
from ..ranges import Ranges
from .ansatz import (
    HIGHEST_DEGREE,
    coefficients,
    factors_of,
    never_zero,
    polynomial_solution,
    polynomial_sum,
    shift_between,
)


def hypergeometric_sum(
    terms: dict[sp.Expr, sp.Expr], t: sp.Symbol, first: sp.Expr, last: sp.Expr, ranges: Ranges
) -> sp.Expr | None:
    """The sum of the terms, each a kernel with a rational weight."""
    parts = []
    for kernel, weight in terms.items():
        constant, weight = weight.as_independent(t, as_Add=False)
        part = _gosper(weight, kernel, t, first, last, ranges)
        if part is None and kernel == 1:
            part = _harmonic(weight, t, first, last, ranges)
        if part is None:
            return None
        parts.append(constant * part)
    return sp.Add(*parts)


def _over(t: sp.Symbol, first: sp.Expr, last: sp.Expr, ranges: Ranges) -> Ranges:
    return ranges.assuming(sp.Le(first, t, evaluate=False), sp.Le(t, last, evaluate=False), counters=[t])


def _step(factor: sp.Expr, t: sp.Symbol, reach: Ranges) -> sp.Expr | None:
    """A rational function r with factor(t + 1) = r(t) factor(t), where r has no pole. `reach` includes the end."""
    base, exponent = factor.as_base_exp()
    if not base.has(t):
        line = coefficients(exponent, t)
        return base ** line[1] if line and len(line) == 2 and never_zero(base, reach) else None
    if not exponent.is_Integer or not base.is_Function:
        return None
    if isinstance(base, sp.binomial):
        top, bottom = base.args
        if not top.has(t) and sp.expand(bottom - t).is_Integer and exponent > 0 and reach.nonnegative(bottom):
            return ((top - bottom) / (bottom + 1)) ** exponent
        steps = [_step(sp.factorial(arg, evaluate=False), t, reach) for arg in (top, bottom, top - bottom)]
        known = [step for step in steps if step is not None]
        return (known[0] / known[1] / known[2]) ** exponent if len(known) == 3 else None
    index = base.args[-1]
    slope = sp.expand(index.subs(t, t + 1) - index)
    if not (slope.is_Integer and abs(slope) < 5 and reach.is_integer(index)):
        return None
    if isinstance(base, sp.factorial) and reach.nonnegative(index):
        return sp.rf(index + 1, slope) ** exponent
    if isinstance(base, sp.factorial2) and slope == 2 and reach.nonnegative(index + 1):
        return (index + 2) ** exponent
    if isinstance(base, sp.rf) and slope == 1 and not base.args[0].has(t) and reach.nonnegative(index):
        return (base.args[0] + index) ** exponent
    return None


def _gosper(
    weight: sp.Expr, kernel: sp.Expr, t: sp.Symbol, first: sp.Expr, last: sp.Expr, ranges: Ranges
) -> sp.Expr | None:
    inside, reach = _over(t, first, last, ranges), _over(t, first, last + 1, ranges)
    step = sp.S.One
    for factor in sp.Mul.make_args(kernel) if kernel != 1 else ():
        if (ratio := _step(factor, t, reach)) is None or not never_zero(1 / ratio, inside):
            return None
        step *= ratio
    if (weight := expanded(weight)) == 0:
        return weight
    numerator, denominator = weight.as_numer_denom()
    a, b, c = _normal_form(step * denominator / denominator.subs(t, t + 1), t)
    b, c = b.subs(t, t - 1), c * numerator
    if (degree := _degree_bound(a, b, c, t)) is None:
        return None
    x = polynomial_solution(lambda p: a * p.subs(t, t + 1) - b * p, c, t, degree)
    if x is None:
        return None
    multiple = expanded(b * x * weight / c)
    if expanded(multiple.subs(t, t + 1) * step - multiple - weight) != 0:
        return None
    # The identity holds between two places where the multiple has no pole; the weight has none of its own inside.
    own = factors_of(denominator)
    for pole in (p for p, count in factors_of(multiple).items() if count < 0 and not never_zero(p, reach)):
        is_given = pole in own and (not pole.has(t) or pole.subs(t, t + 1).expand() in own)
        if not (is_given and ranges.nonnegative(last - first)):
            return None
    high, low = (factored(multiple.subs(t, end)) * kernel.subs(t, end) for end in (last + 1, first))
    return factored(high - low) if kernel == 1 else high - low


def _normal_form(ratio: sp.Expr, t: sp.Symbol) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """Polynomials with ratio = a(t)/b(t) c(t + 1)/c(t), where no factor of a is a factor of b shifted forwards."""
    factors = factors_of(ratio)
    scale, c = sp.S.One, sp.S.One
    for p, q in itertools.product([f for f in factors if f.has(t)], repeat=2):
        if factors[p] > 0 > factors[q] and (shift := shift_between(q, p, t)) and shift[0] >= 0:
            count = min(factors[p], -factors[q])
            factors[p], factors[q] = factors[p] - count, factors[q] + count
            c *= sp.Mul(*(q.subs(t, t + s) for s in range(shift[0]))) ** count
            scale /= shift[1] ** count
    a, b = (sp.Mul(*(f ** abs(count) for f, count in factors.items() if sign * count > 0)) for sign in (1, -1))
    return scale * a, b, c


def _degree_bound(a: sp.Expr, b: sp.Expr, c: sp.Expr, t: sp.Symbol) -> int | None:
    """How high the degree of x with a(t) x(t + 1) - b(t) x(t) = c(t) can be."""
    above, below, right = (coefficients(p, t) for p in (a, b, c))
    if not (above and below and right):
        return None
    degree = len(right) - max(len(above), len(below))
    if len(above) == len(below) and expanded(above[-1] - below[-1]) == 0:
        special = expanded((below[-2] - above[-2]) / above[-1]) if len(above) > 1 else sp.S.Zero
        degree = max(degree + 1, int(special) if special.is_Integer else 0)
    return degree if 0 <= degree <= HIGHEST_DEGREE else None


def _harmonic(weight: sp.Expr, t: sp.Symbol, first: sp.Expr, last: sp.Expr, ranges: Ranges) -> sp.Expr | None:
    """The sum of a rational function whose poles are integers or halves, all to one side of the range."""
    rest, total = expanded(weight), sp.S.Zero
    poles = {p: -count for p, count in factors_of(rest).items() if count < 0 and p.has(t)}
    if sum(poles.values()) > 12:
        return None
    anchors: list[sp.Expr] = []

    def numbers(index: sp.Expr, order: int) -> sp.Expr:
        anchor = next((a for a in anchors if (index - a).is_Integer and abs(index - a) < 12), index)
        anchors.append(anchor)
        low, high = sorted((0, int(index - anchor)))
        between = sp.Add(*((anchor + s) ** -order for s in range(low + 1, high + 1)))
        return sp.harmonic(anchor, order) + sp.sign(index - anchor) * between

    for pole, highest in poles.items():
        line = coefficients(pole, t)
        if line is None or len(line) != 2 or line[1] not in (1, -1, 2, -2):
            return None
        shift = line[0] / line[1]
        sign = 1 if ranges.nonnegative(2 * (first + shift) - 1) else -1
        low, high = (sp.expand(sign * (end + shift)) for end in (first, last)[::sign])
        if not (ranges.is_integer(2 * low) and ranges.nonnegative(2 * low - 1)):
            return None
        for order in range(highest, 0, -1):
            c = expanded(expanded(rest * (t + shift) ** order).subs(t, -shift))
            rest = expanded(rest - c / (t + shift) ** order)
            if c != 0 and not never_zero(1 / c, ranges):
                return None
            for direction, end in ((1, high), (-1, low - 1)):
                if ranges.is_integer(end):
                    value = numbers(end, order)
                elif ranges.is_integer(end + sp.S.Half):
                    value = 2**order * numbers(2 * end + 1, order) - numbers(end + sp.S.Half, order)
                else:
                    return None
                total += direction * sign**order * c * value
    polynomial = polynomial_sum(rest, t, first, last)
    return None if polynomial is None else total + polynomial
