"""Continuants whose recurrence factors: Petkovšek's algorithm Hyper for order two, and reduction of order."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence

import sympy as sp

from ...rings.base import Native
from ...rings.expressions import ExpressionField, expanded, factored
from .ansatz import factors_of, never_zero, solve_linear, vanishes
from .minors import Form, Minor

_MOST_CANDIDATES = 600
_HIGHEST_DEGREE = 12
_MOST_TERMS = 6

Solution = tuple[sp.Expr, sp.Expr]
"""(c, r) stands for c(t) r(0) ... r(t - 1), where c is a polynomial."""


def hypergeometric_form(minor: Minor) -> Form | None:
    if not minor.is_rational:
        return _by_terms(minor)
    found: list[Solution] = []
    for solution in _solutions(minor):
        if minor.units_for(solution[1]) is not None:
            found.append(solution)
            if form := _fitted(minor, [solution]):
                return form
    for pair in itertools.combinations(found[:6], 2):
        if form := _fitted(minor, pair):
            return form
    for c, r in found:
        if form := _by_reduction(minor, expanded(r * minor.at(c, minor.t + 1) / c)):
            return form
    return None


def _fitted(minor: Minor, solutions: Sequence[Solution]) -> Form | None:
    """The combination of solutions that starts as the continuant does."""
    field, first = ExpressionField(), minor.at(minor.diag, 0)
    starts = [(minor.at(c, 0), minor.at(c, 1) * minor.at(r, 0)) for c, r in solutions] + [(-sp.S.One, -first)]
    if any(value.has(sp.zoo, sp.nan) for start in starts for value in start):
        return None
    relations = solve_linear(field, [list(map(field.convert, start)) for start in starts])
    if not relations or len(relations[-1]) < len(starts):
        return None
    weights: dict[sp.Expr, sp.Expr] = {}
    for (c, r), multiple in zip(solutions, relations[-1]):
        weights[r] = expanded(weights.get(r, 0) + field.to_sympy(multiple) * c)
    weights = {r: weight for r, weight in weights.items() if weight != 0}
    value = sp.Add(*(factored(minor.at(weight, minor.length)) * minor.product(r) for r, weight in weights.items()))
    units = minor.units_for(*weights, *weights.values())
    return None if units is None else Form(value, units)


def _by_reduction(minor: Minor, r: sp.Expr) -> Form | None:
    """With diag = r + s and coupling(t) = s(t) r(t - 1), K is the sum over k of s(0) ... s(k - 1) r(k) ... r(end)."""
    t, s = minor.t, expanded(minor.diag - r) if minor.is_rational else minor.diag - r
    if (units := minor.units_for(r, s)) is None:
        return None
    if vanishes(minor.at(s, 0), t):
        return Form(minor.product(r), units)
    k, inner = minor.split()
    if never_zero(r, minor.rows()):
        term = inner.series(sp.Product, s / r, t, 0, k - 1)
        return Form(minor.product(r) * minor.series(sp.Sum, term, k, 0, minor.length), units)
    term = inner.series(sp.Product, s, t, 0, k - 1) * inner.series(sp.Product, r, t, k, minor.length - 1)
    return Form(minor.series(sp.Sum, term, k, 0, minor.length), units)


def _by_terms(minor: Minor) -> Form | None:
    """A factorization that takes r from the terms of the diagonal, as for a path with any weights."""
    terms = sp.Add.make_args(sp.expand_mul(minor.diag))
    for count in range(1, len(terms) if len(terms) <= _MOST_TERMS else 0):
        for chosen in itertools.combinations(terms, count):
            r, s = sp.Add(*chosen), sp.Add(*(term for term in terms if term not in chosen))
            if vanishes(s * minor.at(r, minor.t - 1) - minor.coupling, minor.t):
                return _by_reduction(minor, r)
    return None


def _divisors(factors: dict[sp.Expr, int], t: sp.Symbol) -> list[sp.Expr]:
    options = [[factor**e for e in range(count + 1)] for factor, count in factors.items() if factor.has(t)]
    if math.prod(map(len, options)) > _MOST_CANDIDATES:
        return []
    return [sp.Mul(*choice) for choice in itertools.product(*options)]


def _solutions(minor: Minor) -> Iterator[Solution]:
    """Solutions with r(t) = z A(t + 1)/B(t), where A divides the trailing coefficient and B the leading one."""
    t, field = minor.t, ExpressionField()
    leading = sp.Mul(*(f**e for f, e in _common(minor.poles).items() if f.has(t)))
    tops, bottoms = _divisors(factors_of(minor.coupling * leading), t), _divisors(factors_of(leading), t)
    if len(tops) * len(bottoms) > _MOST_CANDIDATES:
        return
    middle, trailing = (field.convert(p * leading) for p in (-minor.diag, minor.coupling))
    above = [(a, field.convert(minor.at(a, t + 1)), trailing * field.convert(1 / a)) for a in tops]
    below = [(b, field.convert(leading / b), field.convert(minor.at(b, t - 1))) for b in bottoms]
    for (b, b_rest, b_before), (a, a_after, a_rest) in itertools.product(below, above):
        ahead, behind = b_rest * a_after, a_rest * b_before
        for z in _growth_rates(field, [field.coefficients(q, t) for q in (behind, middle, ahead)]):
            for c in _polynomial_solutions(field, (behind, z * middle, z * z * ahead), t):
                yield c, field.to_factored(z) * minor.at(a, t + 1) / b


def _common(denominators: Sequence[dict[sp.Expr, int]]) -> dict[sp.Expr, int]:
    return {factor: max(d.get(factor, 0) for d in denominators) for d in denominators for factor in d}


def _growth_rates(field: ExpressionField, polynomials: list[list[Native]]) -> list[Native]:
    """The nonzero z for which the highest powers cancel in q0 + z q1 + z² q2."""
    top = max(map(len, polynomials))
    low, middle, high = (p[-1] if len(p) == top else None for p in polynomials)
    if low is None or high is None:
        pair = (middle, high) if low is None else (low, middle)
        return [] if pair[0] is None or pair[1] is None else [-pair[0] * field.invert(pair[1])]
    middle, scale = field.zero if middle is None else middle, field.invert(high + high)
    discriminant = middle * middle - field.from_int(4) * low * high
    if field.is_zero(discriminant):
        return [-middle * scale]
    root = field.square_root(discriminant)
    return [] if root is None else [(root - middle) * scale, (-root - middle) * scale]


def _polynomial_solutions(field: ExpressionField, weights: Sequence[Native], t: sp.Symbol) -> list[sp.Expr]:
    """A basis of the polynomials c with q0 c(t - 1) + q1 c(t) + q2 c(t + 1) = 0."""
    q0, q1, q2 = weights
    # By Taylor's formula these multiply c, c' and c''. Their highest terms must cancel at the degree of c.
    taylor = [field.coefficients(q, t) for q in (q0 + q1 + q2, q2 - q0, (q2 + q0) * field.from_fraction(1, 2))]
    top = max(len(p) - order for order, p in enumerate(taylor) if p)
    u, v, w = (p[-1] if p and len(p) - order == top else field.zero for order, p in enumerate(taylor))
    degrees = [
        m for m in range(_HIGHEST_DEGREE + 1) if field.is_zero(u + field.from_int(m) * (v + field.from_int(m - 1) * w))
    ]
    if not degrees:
        return []
    places = [field.convert(t + shift) for shift in (-1, 0, 1)]
    images = [[q * field.power(x, e) for q, x in zip(weights, places)] for e in range(degrees[-1] + 1)]
    relations = solve_linear(field, [field.coefficients(x + y + z, t) for x, y, z in images])
    return [sp.Add(*(field.to_sympy(c) * t**e for e, c in enumerate(relation))) for relation in relations]
