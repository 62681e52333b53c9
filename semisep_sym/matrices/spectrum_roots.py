"""The roots of a polynomial, in forms that stay right when numbers replace its symbols."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence

import sympy as sp

from ..errors import NotApplicable
from ..formulas.ansatz import radical
from ..rings.expressions import ExpressionField, expanded, is_zero
from ..rings.printing import brief
from ..rings.roots import rounded_roots

X = sp.Dummy("x")

Coefficients = Sequence[sp.Expr]
"""Those of a monic polynomial, lowest degree first."""


def coefficients_of(polynomial: sp.Expr, variable: sp.Symbol = X) -> list[sp.Expr]:
    """Lowest degree first, divided by the leading one."""
    field = ExpressionField()
    natives = field.coefficients(field.convert(polynomial), variable)
    scale = field.inverse(natives[-1])
    return [field.to_sympy(c * scale) for c in natives]


def exact_roots(polynomial: sp.Expr) -> list[sp.Expr]:
    """The roots of a polynomial in X, with multiplicities."""
    if not polynomial.has(X):
        return []
    if (univariate := sp.Poly(polynomial, X)).domain in (sp.ZZ, sp.QQ):
        return _rational_roots(univariate)
    field = ExpressionField()
    factors = [(factor, count) for factor, count in field.factors(field.convert(polynomial))[1] if factor.has(X)]
    return [root for factor, count in factors for root in _irreducible_roots(coefficients_of(factor)) * count]


def _rational_roots(polynomial: sp.Poly) -> list[sp.Expr]:
    roots = []
    for factor, count in polynomial.factor_list()[1]:
        if factor.degree() <= 2:
            roots += solutions(factor.monic().all_coeffs()[::-1]) * count
        else:
            # The public constructor factors the polynomial again for each index.
            scale, first = sp.CRootOf(factor.replace(X, sp.Symbol("x")), 0).as_coeff_Mul()
            roots += [scale * sp.CRootOf._new(first.poly, index) for index in range(factor.degree())] * count
    return roots


def _irreducible_roots(coefficients: Coefficients) -> list[sp.Expr]:
    """The roots of a rational polynomial, shifted and scaled, if they are such; otherwise by formula."""
    if len(coefficients) > 3:
        centre, centred = _centred(coefficients)
        scale = radical(-centred[-3]).as_content_primitive()[1] or sp.S.One
        scaled = [expanded(c / scale**power) for power, c in enumerate(reversed(centred))]
        if all(c.is_Rational for c in scaled):
            return [centre + scale * root for root in _rational_roots(sp.Poly(scaled, X))]
    return solutions(coefficients)


def _centred(coefficients: Coefficients) -> tuple[sp.Expr, list[sp.Expr]]:
    """The mean of the roots, and the polynomial whose roots are their distances from it."""
    centre = expanded(-coefficients[-2] / (len(coefficients) - 1))
    return centre, coefficients_of(sp.Add(*(c * (X + centre) ** power for power, c in enumerate(coefficients))))


def solutions(coefficients: Coefficients, level: sp.Expr = sp.S.Zero) -> list[sp.Expr]:
    """The x at which the polynomial equals `level`, with multiplicities."""
    degree = len(coefficients) - 1
    if degree == 1:
        return [level - coefficients[0]]
    centre, centred = _centred(coefficients)
    constant = centred[0] - level
    if degree == 2:
        root = radical(-constant) if level == 0 else sp.sqrt(-constant)
        offsets = [-root, root]
    elif degree % 2 == 0 and all(map(is_zero, centred[1::2])):
        offsets = _both_signs(solutions(centred[::2], level))
    elif all(map(is_zero, centred[1:-1])):
        offsets = _all_roots(-constant, degree)
    elif degree == 3:
        offsets = _cubic(centred[1], constant)
    elif degree == 4:
        offsets = _quartic(centred[2], centred[1], constant)
    else:
        equation = sp.Add(*(c * X**power for power, c in enumerate(coefficients)))
        raise NotApplicable(
            f"the equation {brief(equation)} = {brief(level)} has degree {degree} and no known solution"
        )
    return [centre + offset for offset in offsets]


def _both_signs(squares: Sequence[sp.Expr]) -> list[sp.Expr]:
    return [sign * sp.sqrt(square) for square in squares for sign in (-1, 1)]


def _all_roots(power: sp.Expr, degree: int) -> list[sp.Expr]:
    return [sp.root(power, degree) * sp.exp(2 * sp.pi * sp.I * turn / degree) for turn in range(degree)]


def _by_vanishing(value: sp.Expr, special: list[sp.Expr], general: Callable[[], list[sp.Expr]]) -> list[sp.Expr]:
    if is_zero(value):
        return special
    if value.is_number:
        return general()
    return [sp.Piecewise((first, sp.Eq(value, 0)), (second, True)) for first, second in zip(special, general())]


def _cubic(p: sp.Expr, q: sp.Expr) -> list[sp.Expr]:
    """The roots of t^3 + p t + q in Viète's form, which shows real roots as real."""

    def by_cosines() -> list[sp.Expr]:
        radius = sp.sqrt(-p / 3)
        angle = sp.acos(-q / (2 * radius**3))
        return [2 * radius * sp.cos((angle + 2 * sp.pi * turn) / 3) for turn in (1, 2, 0)]

    return _by_vanishing(p, _all_roots(-q, 3), by_cosines)


def _quartic(p: sp.Expr, q: sp.Expr, r: sp.Expr) -> list[sp.Expr]:
    """The roots of t^4 + p t^2 + q t + r after Descartes. No root y of his resolvent is 0 unless q is."""

    def by_resolvent() -> list[sp.Expr]:
        y = _cubic(-(p**2) / 3 - 4 * r, -2 * p**3 / 27 + 8 * p * r / 3 - q**2)[-1] - 2 * p / 3
        return [(u + v) / 2 for u in _both_signs([y]) for v in _both_signs([-y - 2 * p - 2 * q / u])]

    return _by_vanishing(q, _both_signs([t - p / 2 for t in _both_signs([p**2 / 4 - r])]), by_resolvent)


def float_roots(polynomial: sp.Expr, precision: int) -> Counter[sp.Expr]:
    """The rounded roots of a polynomial in X with exact numbers as coefficients, and their multiplicities."""
    (zeros,), rest = sp.Poly(polynomial, X, extension=True).terms_gcd()
    roots = Counter([sp.S.Zero] * zeros)
    for factor, count in rest.sqf_list()[1]:
        roots.update(rounded_roots(factor.all_coeffs()[::-1], precision) * count)
    return roots
