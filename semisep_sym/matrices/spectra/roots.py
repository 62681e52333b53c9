"""The roots of a polynomial, in forms that stay right when numbers replace its symbols."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import takewhile
from math import comb

import sympy as sp

from ...errors import NotApplicable
from ...formulas.simplifier.ansatz import radical
from ...rings.expressions import ExpressionField, expanded, is_zero
from ...rings.roots import rounded_roots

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
    if polynomial.free_symbols == {X} and (univariate := sp.Poly(polynomial, X)).domain in (sp.ZZ, sp.QQ):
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
    degree, centred = len(coefficients) - 1, _Centred(coefficients)
    if degree > 2:
        scale = radical(-centred[degree - 2].as_content_primitive()[1]) or sp.S.One
        scaled = (expanded(centred[degree - power] / scale**power) for power in range(degree + 1))
        if len(rationals := list(takewhile(lambda c: c.is_Rational, scaled))) > degree:
            shift = sp.expand(centred.centre / scale).as_coeff_Add()[0]
            roots = _rational_roots(sp.Poly(rationals, X).set_domain(sp.QQ).shift(-shift))
            return [expanded(centred.centre - shift * scale) + scale * root for root in roots]
    return solutions(coefficients)


class _Centred:
    """The coefficients of the polynomial in x - centre, where the centre is the mean of the roots.

    Each is computed on demand. The high ones are short, and mostly show that there is no formula.
    """

    def __init__(self, coefficients: Coefficients) -> None:
        self.coefficients, self.degree = coefficients, len(coefficients) - 1
        self.centre = expanded(-coefficients[-2] / self.degree)

    def __getitem__(self, power: int) -> sp.Expr:
        higher = enumerate(self.coefficients[power:])
        return expanded(sp.Add(*(comb(power + gap, gap) * c * self.centre**gap for gap, c in higher)))

    def has_only_multiples_of(self, step: int) -> bool:
        return all(is_zero(self[power]) for power in range(self.degree, 0, -1) if power % step)


def solutions(coefficients: Coefficients, level: sp.Expr = sp.S.Zero) -> list[sp.Expr]:
    """The x at which the polynomial equals `level`, with multiplicities."""
    degree, centred = len(coefficients) - 1, _Centred(coefficients)
    if degree == 1:
        return [level - coefficients[0]]
    if degree == 2:
        root = radical(-centred[0]) if level == 0 else sp.sqrt(level - centred[0])
        offsets = [-root, root]
    elif centred.has_only_multiples_of(2):
        offsets = _both_signs(solutions([centred[power] for power in range(0, degree + 1, 2)], level))
    elif centred.has_only_multiples_of(degree):
        offsets = _all_roots(level - centred[0], degree)
    elif degree == 3:
        offsets = _cubic(centred[1], centred[0] - level)
    elif degree == 4:
        offsets = _quartic(centred[2], centred[1], centred[0] - level)
    else:
        raise NotApplicable(f"the eigenvalues solve an equation of degree {degree} for which there is no formula")
    return [centred.centre + offset for offset in offsets]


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
