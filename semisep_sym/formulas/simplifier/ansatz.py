"""The algebra that closed forms share: factors, shifts, undetermined coefficients, and where a denominator vanishes."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp

from ...rings.base import Native
from ...rings.expressions import ExpressionField, expanded, factored, is_zero
from ..ranges import Ranges

LONGEST_SHIFT = 12
HIGHEST_DEGREE = 40


def factors_of(expr: sp.Expr) -> dict[sp.Expr, int]:
    """The irreducible factors of a rational function in its parts, with their integer exponents."""
    found: dict[sp.Expr, int] = {}
    for part in sp.Mul.make_args(expr):
        base, exponent = part.args if part.is_Pow and part.exp.is_Integer else (part, 1)
        for factor in sp.Mul.make_args(_factored_sum(base) if base.is_Add else base):
            root, count = factor.args if factor.is_Pow and factor.exp.is_Integer else (factor, 1)
            found[root] = found.get(root, 0) + int(count * exponent)
    return {factor: count for factor, count in found.items() if count and factor != 1}


def _factored_sum(expr: sp.Expr) -> sp.Expr:
    product = factored(expr)
    return sp.factor_terms(product, clear=True) if product.is_Add else product


def coefficients(expr: sp.Expr, t: sp.Symbol) -> list[sp.Expr] | None:
    """The coefficients of a polynomial in t, lowest degree first; None for anything else."""
    if not expr.has(t):
        return [expr] if expr != 0 else []
    if not expr.is_polynomial(t) or any(p.exp > HIGHEST_DEGREE for p in expr.atoms(sp.Pow) if p.base.has(t)):
        return None
    field = ExpressionField()
    return [field.to_sympy(c) for c in field.coefficients(field.convert(expr), t)]


def shift_between(p: sp.Expr, q: sp.Expr, t: sp.Symbol) -> tuple[int, sp.Expr] | None:
    """(k, c) with p(t + k) = c q(t), for a small integer k and a rational c."""
    left, right = coefficients(p, t), coefficients(q, t)
    shifts: Sequence[Any] = (0, 1, -1, 2, -2)
    if left and right:
        if len(left) != len(right) or len(left) < 2:
            return None
        shifts = [expanded((right[-2] / right[-1] - left[-2] / left[-1]) / (len(left) - 1))]
    elif left or right or p.func != q.func or p.free_symbols - {t} == q.free_symbols:
        return None
    for k in map(sp.sympify, shifts):
        if k.is_Integer and abs(k) <= LONGEST_SHIFT and (c := expanded(p.subs(t, t + k) / q)).is_Rational:
            return int(k), c
    return None


def never_zero(expr: sp.Expr, ranges: Ranges) -> bool:
    """Whether `expr` is proved to be nonzero in the ranges, at every value of its parameters."""
    return expr != 0 and not possible_zeros(expr, ranges)


def possible_zeros(expr: sp.Expr, ranges: Ranges) -> list[sp.Expr]:
    """The irreducible factors of the numerator that are not proved to be nonzero."""
    zeros = []
    for factor, count in factors_of(expr).items():
        if factor.is_Pow and (count > 0 or not factor.exp.is_positive):
            zeros += possible_zeros(factor.base, ranges)
        elif count > 0 and not _is_nonzero(factor, ranges):
            zeros.append(factor)
    return list(dict.fromkeys(zeros))


def _is_nonzero(factor: sp.Expr, ranges: Ranges) -> bool:
    if factor.is_zero is False or isinstance(factor, sp.factorial | sp.factorial2 | sp.exp):
        return True
    if not ranges.is_integer(factor):
        return _is_inside_a_half_turn(factor, ranges)
    if ranges.nonnegative(factor - 1) or ranges.nonnegative(-factor - 1):
        return True
    constant, rest = factor.as_coeff_Add()
    if rest != 0 and constant % math.gcd(*map(int, sp.expand(rest).as_coefficients_dict().values())):
        return True
    t, *others = factor.free_symbols or [None]
    return t is not None and not others and len(coefficients(factor, t) or ()) > 2  # Irreducible, so with no root.


def _is_inside_a_half_turn(factor: sp.Expr, ranges: Ranges) -> bool:
    """Whether the factor is sin(x) or a multiple of 1 ± cos(x), with 0 < x < π."""
    constant, rest = factor.as_coeff_Add()
    weight, wave = rest.as_coeff_Mul()
    if not isinstance(wave, sp.cos | sp.sin) or abs(constant / weight) != int(isinstance(wave, sp.cos)):
        return False
    p, q = (wave.args[0] / sp.pi).as_numer_denom()
    return ranges.is_integer(p) and ranges.is_integer(q) and ranges.nonnegative(p - 1) and ranges.nonnegative(q - p - 1)


def root_of(factor: sp.Expr, ranges: Ranges) -> tuple[sp.Symbol, sp.Expr] | None:
    """(s, value) such that the factor vanishes only where the parameter s has that value."""
    labels = {base.label for base in factor.atoms(sp.IndexedBase)}
    for s in sp.ordered(s for s in factor.free_symbols - ranges.counters - labels if s.is_Symbol):
        line = coefficients(factor, s)
        if line and len(line) == 2 and any(never_zero(c, ranges) for c in line):
            return s, -line[0] / line[1]
    return None


def equation(factor: sp.Expr) -> sp.Basic:
    """factor = 0, with no minus sign on either side."""
    right = -sp.Add(*(term for term in sp.Add.make_args(factor) if term.could_extract_minus_sign()))
    left = factor + right
    return sp.Eq(right, left) if left.is_number else sp.Eq(left, right)


def solve_linear(field: ExpressionField, columns: Sequence[Sequence[Native]]) -> list[list[Native]]:
    """A basis of the relations among columns, padded with zeros. Each ends with a 1 at the last column it uses."""
    height = max(map(len, columns))
    pivots: list[tuple[int, list[Native]]] = []
    relations = []
    for index, column in enumerate(columns):
        vector = [*column, *[field.zero] * (height - len(column) + len(columns))]
        vector[height + index] = field.one
        for row, pivot in pivots:
            if not field.is_zero(multiple := vector[row]):
                vector = [v if p.numerator.is_zero() else v - multiple * p for v, p in zip(vector, pivot)]
        lead = next((row for row in reversed(range(height)) if not field.is_zero(vector[row])), None)
        if lead is None:
            relations.append(vector[height : height + index + 1])
        else:
            scale = field.invert(vector[lead])
            pivots.append((lead, [scale * v for v in vector]))
    return relations


def polynomial_solution(
    operator: Callable[[sp.Expr], sp.Expr], right: sp.Expr, t: sp.Symbol, degree: int
) -> sp.Expr | None:
    """A nonzero polynomial p of at most this degree with operator(p) = right, for a linear map of polynomials."""
    field = ExpressionField()
    images = [operator(t**e) for e in range(degree + 1)] + [-right] * (right != 0)
    relations = solve_linear(field, [field.coefficients(field.convert(image), t) for image in images])
    for relation in relations:
        if right == 0 or len(relation) == len(images):
            return sp.Add(*(field.to_sympy(c) * t**e for e, c in enumerate(relation[: degree + 1])))
    return None


def polynomial_sum(body: sp.Expr, t: sp.Symbol, first: sp.Expr, last: sp.Expr) -> sp.Expr | None:
    """Faulhaber's sum of a polynomial."""
    if (weights := coefficients(body, t)) is None:
        return None
    x = sp.Dummy()
    total = sp.Add(*(c * sp.bernoulli(e + 1, x) / (e + 1) for e, c in enumerate(weights)))
    return expanded(total.xreplace({x: last + 1}) - total.xreplace({x: first}))


def merged_powers(expr: sp.Expr, t: sp.Symbol) -> sp.Expr:
    """`expr` in lowest terms, knowing that q**(t + 1) is q q**t and 4**t is (2**t)**2. This takes q to be nonzero."""
    names: dict[sp.Expr, sp.Dummy] = {}

    def named(power: sp.Pow) -> sp.Expr:
        line = coefficients(power.exp, t)
        if not line or len(line) != 2 or not line[1].is_Integer or power.base.has(t) or power.base == 0:
            return power
        number, rest = power.base.as_coeff_Mul(rational=True)
        primes = sp.factorrat(number) if max(abs(number.p), number.q) < 2**32 else {number: 1}
        bases = {**{sp.sympify(p): e for p, e in primes.items()}, **factors_of(rest)}
        shifts = sp.Add.make_args(line[0])
        return sp.Mul(
            *(
                names.setdefault(base**unit, sp.Dummy()) ** (count * multiple)
                for base, count in bases.items()
                for multiple, unit in (term.as_coeff_Mul() for term in (line[1] * t, *shifts) if not term.is_Number)
            ),
            *(power.base**term for term in shifts if term.is_Number),
        )

    plain = expr.replace(lambda part: part.is_Pow and not part.exp.is_Number and part.exp.has(t), named)
    return expanded(plain).xreplace({symbol: power for power, symbol in names.items()})


def vanishes(expr: sp.Expr, t: sp.Symbol) -> bool:
    return not expr.has(sp.zoo, sp.nan) and is_zero(merged_powers(expr, t))


def radical(square: sp.Expr) -> sp.Expr:
    """A square root, with as little as possible under the root sign."""
    if square == 0:
        return square
    factors = factors_of(expanded(square))
    number = sp.Mul(*(factor**count for factor, count in factors.items() if factor.is_Rational))
    others = {factor: count for factor, count in factors.items() if not factor.is_Rational}
    odd = sp.Mul(*(factor for factor, count in others.items() if count % 2))
    whole = sp.Mul(*(factor ** (count // 2) for factor, count in others.items()))
    return whole * sp.sqrt(abs(number)) * sp.sqrt(expanded(sp.sign(number) * odd))
