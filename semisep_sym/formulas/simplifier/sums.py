"""Sums of polynomials times sequences with constant recurrences, by an antidifference of the same kind."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from ...rings.expressions import ExpressionField, expanded, factored
from ..nodes import FibonacciU
from ..ranges import Ranges
from .ansatz import (
    HIGHEST_DEGREE,
    coefficients,
    equation,
    never_zero,
    polynomial_sum,
    possible_zeros,
    root_of,
    solve_linear,
)
from .gosper import hypergeometric_sum

_MOST_TERMS = 64
_MOST_STATES = 8


@dataclass(frozen=True)
class Recurrent:
    """A factor as the first item of a state, which `step` takes from t to t + 1 if it rises, and else to t - 1.

    A sequence whose index falls is stepped backwards, so that nothing is divided by a parameter.
    """

    state: tuple[sp.Expr, ...]
    step: sp.Matrix
    rises: bool
    index: sp.Expr
    unit: sp.Expr
    """What must be nonzero for a negative index."""


def closed_sum(
    body: sp.Expr, t: sp.Symbol, first: sp.Expr, last: sp.Expr, ranges: Ranges, depth: int = 0
) -> sp.Expr | None:
    if not body.has(t):
        return body * (last - first + 1)
    if (terms := weighted_terms(body, t)) is None:
        return None
    parts = []
    for kernel, weight in terms.items():
        part = _recurrent_sum(weight, kernel, t, first, last, ranges, depth)
        if part is None:
            return hypergeometric_sum(terms, t, first, last, ranges)
        parts.append(part)
    return sp.Add(*parts)


def weighted_terms(expr: sp.Expr, t: sp.Symbol) -> dict[sp.Expr, sp.Expr] | None:
    """`expr` as a sum of products of other functions of t, each with a rational function of t as its weight."""
    if not expr.has(t) or expr.is_rational_function(t):
        return {sp.S.One: expr}
    if isinstance(expr, sp.binomial) and expr.args[1] in range(HIGHEST_DEGREE):
        return weighted_terms(sp.expand_func(expr), t)
    is_power = expr.is_Pow and expr.base.is_Add and expr.exp.is_Integer and 1 < expr.exp <= 6
    if not (expr.is_Add or expr.is_Mul or is_power):
        return {expr: sp.S.One}
    result = {} if expr.is_Add else {sp.S.One: sp.S.One}
    for arg in [expr.base] * int(expr.exp) if is_power else expr.args:
        if (terms := weighted_terms(arg, t)) is None:
            return None
        pairs = [*result.items(), *terms.items()]
        if not expr.is_Add:
            pairs = [(k * m, v * w) for (k, v), (m, w) in itertools.product(result.items(), terms.items())]
        result = {}
        for kernel, weight in pairs:
            constant, kernel = kernel.as_independent(t, as_Add=False)
            result[kernel] = result.get(kernel, sp.S.Zero) + constant * weight
        if len(result) > _MOST_TERMS:
            return None
    return result


def _second_order(factor: sp.Expr, t: sp.Symbol) -> tuple[sp.Expr, Callable[..., sp.Expr], sp.Expr, sp.Expr] | None:
    """(m, f, x, y) such that the factor is f(m), and f(m + 1) = x f(m) - y f(m - 1)."""
    if isinstance(factor, sp.cos | sp.sin):
        line = coefficients(factor.args[0], t)
        return (t, lambda m: factor.subs(t, m), 2 * sp.cos(line[1]), sp.S.One) if line and len(line) == 2 else None
    if not isinstance(factor, FibonacciU | sp.fibonacci | sp.lucas | sp.chebyshevt | sp.chebyshevu):
        return None
    index, *rest = factor.args
    if any(arg.has(t) for arg in rest) or (isinstance(factor, sp.fibonacci) and rest):
        return None
    x, y = rest if len(rest) == 2 else (2 * rest[0], sp.S.One) if rest else (sp.S.One, sp.S.NegativeOne)
    return index, lambda m: factor.func(m, *rest), x, y


def recurrent_factors(kernel: sp.Expr, t: sp.Symbol, ranges: Ranges) -> list[Recurrent] | None:
    found = []
    for factor in sp.Mul.make_args(kernel) if kernel != 1 else ():
        base, exponent = factor.as_base_exp()
        if not base.has(t):
            line = coefficients(exponent, t)
            if line is None or len(line) != 2 or not (line[1].is_Integer or never_zero(base, ranges)):
                return None
            rises = never_zero(base, ranges) or bool(line[1] > 0)
            step = sp.Matrix([base ** (line[1] if rises else -line[1])])
            found.append(Recurrent((factor,), step, rises, exponent, base))
            continue
        if not (exponent.is_Integer and 0 < exponent < 4) or (recurrence := _second_order(base, t)) is None:
            return None
        index, f, x, y = recurrence
        line = coefficients(index, t)
        if line is None or len(line) != 2 or not line[1].is_Integer or abs(line[1]) > 12:
            return None
        step = sp.Matrix([[0, 1], [-y, x]]) ** abs(line[1])
        found += [Recurrent((base, f(index + 1)), step, bool(line[1] > 0), index, y)] * int(exponent)
    return found if 2 ** sum(len(s.state) - 1 for s in found) <= _MOST_STATES else None


def _recurrent_sum(
    weight: sp.Expr, kernel: sp.Expr, t: sp.Symbol, first: sp.Expr, last: sp.Expr, ranges: Ranges, depth: int
) -> sp.Expr | None:
    constant, polynomial = weight.as_independent(t, as_Add=False)
    if weight == 0 or kernel == 1:
        total = polynomial_sum(polynomial, t, first, last)
        return None if total is None else constant * (factored(total) if total != 0 else total)
    sequences, weights = recurrent_factors(kernel, t, ranges), coefficients(polynomial, t)
    if sequences is None or weights is None:
        return None
    if not weights:
        return sp.S.Zero
    if (row := _antidifference(sequences, polynomial, len(weights) - 1, t)) is None:
        return None
    states = [s.state if s.rises else [item.subs(t, t - 1) for item in s.state] for s in sequences]
    total = sp.S.Zero
    for z, items in zip(row, itertools.product(*states)):
        for sign, end in ((1, last + 1), (-1, first)):
            if (value := expanded(z.subs(t, end))) != 0:
                total += sign * factored(value) * sp.Mul(*(item.subs(t, end) for item in items))
    given = possible_zeros(1 / expanded(polynomial), ranges)
    poles = [
        p for p in dict.fromkeys(p for z in row if z != 0 for p in possible_zeros(1 / z, ranges)) if p not in given
    ]
    indices = [(s, s.index.subs(t, end if s.rises else end - 1)) for s in sequences for end in (first, last + 1)]
    cases = []
    if poles and len(row) == 1:
        ratio = [sp.Mul(*(s.step[0] for s in sequences if s.rises == rises)) for rises in (True, False)]
        level = kernel.subs(t, first) * factored(polynomial_sum(polynomial, t, first, last))
        cases.append((level, equation(ratio[0] - ratio[1])))
        if not any(never_zero(side, ranges) for side in ratio):
            indices += [(s, s.index.subs(t, first)) for s in sequences]
    else:
        for pole in poles:
            if (root := root_of(pole, ranges)) is None or first.has(root[0]) or last.has(root[0]):
                return None
            if not (special := (polynomial * kernel).subs(*root)).has(sp.zoo, sp.nan):
                closed = closed_sum(special, t, first, last, ranges, depth + 1) if depth < 2 else None
                cases.append((sp.Sum(special, (t, first, last)) if closed is None else closed, equation(pole)))
    if not ranges.nonnegative(last - first) and not all(
        never_zero(s.unit, ranges) or ranges.nonnegative(index) for s, index in indices
    ):
        cases.insert(0, (sp.S.Zero, equation(sp.expand(last + 1 - first))))
    return constant * sp.Piecewise(*cases, (total, True))


def _antidifference(sequences: list[Recurrent], weight: sp.Expr, degree: int, t: sp.Symbol) -> list[sp.Expr] | None:
    """The row z of polynomials with z(t + 1) M - z(t) N = (weight, 0, ..., 0).

    M steps the rising sequences and N the falling ones. So z(t) times their states, at t and at t - 1, has the
    term as its difference, wherever the denominators of z are nonzero.
    """
    field = ExpressionField()
    forward, backward = (
        sp.kronecker_product(*(s.step if s.rises == rises else sp.eye(len(s.state)) for s in sequences))
        for rises in (True, False)
    )
    size = forward.rows
    ahead, behind = ([[field.convert(v) for v in row] for row in m.tolist()] for m in (forward, backward))
    right = [c for w in field.coefficients(field.convert(-weight), t) for c in (w, *[field.zero] * (size - 1))]
    for top in (degree, degree + 1, degree + size):
        columns = [
            [
                field.from_int(int(sp.binomial(e, d))) * ahead[k][m] - (behind[k][m] if d == e else field.zero)
                for d in range(e + 1)
                for m in range(size)
            ]
            for e in range(top + 1)
            for k in range(size)
        ]
        relations = solve_linear(field, [*columns, right])
        if relations and len(relations[-1]) > len(columns):
            values = [field.to_sympy(value) for value in relations[-1][:-1]]
            return [expanded(sp.Add(*(c * t**e for e, c in enumerate(values[k::size])))) for k in range(size)]
    return None
