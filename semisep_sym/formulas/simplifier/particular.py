"""A solution of c(t) p(t - 1) + a(t) p(t) + b(t) p(t + 1) = f(t) at all integers, by undetermined coefficients.

The bands are polynomial or periodic in t. The right side may also hold powers, waves and Fibonacci-like sequences.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

import sympy as sp

from ...rings.expressions import ExpressionField, expanded, factored
from ..nodes import Periodic
from ..ranges import Ranges
from .ansatz import coefficients, never_zero, possible_zeros, solve_linear
from .minors import Form
from .residues import LONGEST_PERIOD, in_each_class, period_in
from .sums import Recurrent, recurrent_factors, weighted_terms

_MOST_UNKNOWNS = 80


def particular_solution(bands: Sequence[sp.Expr], right: sp.Expr, t: sp.Symbol, ranges: Ranges) -> Form | None:
    """p(t) for the bands (c, a, b). From t = -1 to one past the last row, it needs no index that f does not reach."""
    k = math.lcm(period_in(sp.Tuple(*bands), t), period_in(right, t, signs=False))
    if k > LONGEST_PERIOD:
        return None
    rows = list(zip(*(in_each_class(band, t, k, ranges) for band in bands)))
    terms = [term for value in in_each_class(right, t, k, ranges) if (term := weighted_terms(value, t)) is not None]
    if len(terms) < k or any(coefficients(entry, t) is None for row in rows for entry in row):
        return None
    total, units = sp.S.Zero, []
    for kernel in dict.fromkeys(kernel for term in terms for kernel in term):
        factors, weights = recurrent_factors(kernel, t, ranges), [term.get(kernel, sp.S.Zero) for term in terms]
        if factors is None or any(coefficients(weight, t) is None for weight in weights):
            return None
        stencils = [_stencil(factor, t, ranges) for factor in factors] or [([sp.S.One], [sp.eye(1)] * 3)]
        steps = [sp.kronecker_product(*matrices) for matrices in zip(*(matrices for _, matrices in stencils))]
        if (multiples := _multiples(rows, steps, weights, t)) is None:
            return None
        for by_class, items in zip(multiples, itertools.product(*(state for state, _ in stencils))):
            total += Periodic(t, *by_class) * sp.Mul(*items)
            units += [1 / multiple for multiple in by_class if multiple != 0]
    return Form(total, tuple(units))


def resonant_bands(
    bands: Sequence[sp.Expr], right: sp.Expr, pole: sp.Expr, t: sp.Symbol, ranges: Ranges
) -> tuple[sp.Expr, Sequence[sp.Expr]] | None:
    """A ratio r of the right side, and bands that have r as a root once more but equal these at pole = 0, r != 0."""
    c, a, b = bands
    for kernel in () if sp.Tuple(*bands).has(t) else weighted_terms(right, t) or ():
        factors = recurrent_factors(kernel, t, ranges)
        if factors is None or any(len(factor.state) > 1 for factor in factors):
            continue
        r = sp.Mul(*(factor.step[0] ** (1 if factor.rises else -1) for factor in factors))
        if r == 0:
            continue
        value, slope = expanded(c / r + a + b * r), expanded(b * r - c / r)
        if {pole, -pole}.intersection(possible_zeros(slope if value == 0 else value, ranges)):
            return r, ((b * r**2, -2 * b * r, b) if value == 0 else (c, expanded(a - value), b))
    return None


def _stencil(factor: Recurrent, t: sp.Symbol, ranges: Ranges) -> tuple[list[sp.Expr], list[sp.Matrix]]:
    """The state that p(t) is made of, and the matrices that give it at t - 1, t and t + 1 from the factor's own.

    If the step may be singular, p keeps one step ahead of the factor, so that it never has to be undone.
    """
    ahead, direction = int(not never_zero(factor.unit, ranges)), 1 if factor.rises else -1
    matrices = [factor.step ** (ahead + direction * shift) for shift in (-1, 0, 1)]
    return [item.subs(t, t + ahead * direction) for item in factor.state], matrices


def _multiples(
    rows: Sequence[Sequence[sp.Expr]], steps: Sequence[sp.Matrix], weights: Sequence[sp.Expr], t: sp.Symbol
) -> list[list[sp.Expr]] | None:
    """The polynomial that multiplies each item of the state, in each residue class of t."""
    field, k, size = ExpressionField(), len(rows), steps[0].rows
    equations = list(itertools.product(range(k), range(size)))

    def column(polynomials: Sequence[sp.Expr]) -> list[object]:
        by_degree = (field.coefficients(field.convert(polynomial), t) for polynomial in polynomials)
        return [c for level in itertools.zip_longest(*by_degree, fillvalue=field.zero) for c in level]

    def image(exponent: int, place: int, item: int) -> list[object]:
        """What the left side makes of t**exponent times one item, in one class."""
        return column(
            [
                sp.Add(
                    *(
                        entry * (t + shift) ** exponent * step[item, other]
                        for shift, entry, step in zip((-1, 0, 1), rows[r], steps)
                        if (r + shift) % k == place
                    )
                )
                for r, other in equations
            ]
        )

    right = column([sp.S.Zero if item else -weights[r] for r, item in equations])
    degree, columns = len(right) // len(equations) - 1, []
    for top in range(degree + 2 * size + 1):
        columns += [image(top, *unknown) for unknown in equations]
        if len(columns) > _MOST_UNKNOWNS:
            return None
        relations = solve_linear(field, [*columns, right]) if top >= degree else []
        if relations and len(relations[-1]) > len(columns):
            values = [field.to_sympy(value) for value in relations[-1][:-1]]
            by_unknown = (values[start :: len(equations)] for start in range(len(equations)))
            polynomials = [factored(sp.Add(*(c * t**e for e, c in enumerate(part)))) for part in by_unknown]
            return [polynomials[item::size] for item in range(size)]
    return None
