"""Continuants that are classical orthogonal polynomials, after scaling the rows and changing the variable.

Scaling leaves coupling(t)/(diag(t) diag(t - 1)) as it is, and that quotient determines the continuant up to the scale.
So its roots suggest a family and its parameters, and equality with the family's own quotient proves the match.
The recurrences are those of the NIST Digital Library of Mathematical Functions, chapter 18.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from ...rings.expressions import expanded, factored, is_zero
from . import classical
from .ansatz import coefficients, factors_of, radical
from .minors import Form, Minor


@dataclass(frozen=True)
class _Match:
    """A continuant with the same quotient, by its diagonal and its value."""

    diag: sp.Expr
    value: sp.Expr
    parameters: tuple[sp.Expr, ...]


def orthogonal_form(minor: Minor) -> Form | None:
    if not minor.is_rational:
        return None
    for side in (minor, minor.reversed()):
        t, n = side.t, side.length
        quotient = expanded(side.coupling / (side.diag * side.at(side.diag, t - 1)))
        for match in _matches(quotient, t, n):
            scale = factored(side.diag / match.diag)
            if (units := side.units_for(scale, *match.parameters)) is not None:
                return Form(side.product(scale) * match.value, units)
    return None


def _matches(quotient: sp.Expr, t: sp.Symbol, n: sp.Expr) -> Iterator[_Match]:
    above, below = (coefficients(part, t) for part in quotient.as_numer_denom())
    if not (above and below):
        return
    lead = expanded(above[-1] / below[-1])
    if len(below) == 1 and len(above) == 2 and above[0] == 0:
        yield _hermite(lead, n)
    if len(above) != len(below) or not 1 < len(above) < 8:
        return
    zeros, poles = _offsets(quotient, t, 1), _offsets(quotient, t, -1)
    drift = expanded(above[-2] / above[-1] - below[-2] / below[-1])
    for q in dict.fromkeys(expanded(pole + shift) for pole in poles for shift in (0, 1) if len(above) <= 3):
        p = expanded(drift + 2 * q - 1)
        if not is_zero(quotient * (t + q) * (t + q - 1) - lead * t * (t + p)):
            continue
        if is_zero(4 * lead - 1):
            x = expanded(1 + p - 2 * q)
            value = sp.laguerre(n, x) if p == 0 else classical.assoc_laguerre(n, p, x)
            yield _Match(2 * (t + q), sp.factorial(n) * value, (p, x))
        elif drift == 0:
            x = radical(1 / (4 * lead))
            value = sp.legendre(n, x) if q == sp.S.Half else classical.gegenbauer(n, q, x)
            yield _Match(2 * (t + q) * x, sp.factorial(n) * value, (q, x))
    if drift == 0 and len(above) > 2:
        yield from _jacobi(quotient, radical(1 / (4 * lead)), zeros, poles, t, n)


def _offsets(quotient: sp.Expr, t: sp.Symbol, side: int) -> list[sp.Expr]:
    """The c for which t + c divides the numerator, or the denominator."""
    lines = (coefficients(factor, t) for factor, count in factors_of(quotient).items() if side * count > 0)
    return [expanded(line[0] / line[1]) for line in lines if line and len(line) == 2]


def _hermite(slope: sp.Expr, n: sp.Expr) -> _Match:
    x, y = radical(1 / slope), radical(1 / (2 * slope))
    if _radicals(y) < _radicals(x):
        return _Match(2 * y, sp.hermite(n, y), (y,))
    return _Match(x, classical.hermite_prob(n, x), (x,))


def _radicals(expr: sp.Expr) -> int:
    return sum(not power.exp.is_Integer for power in expr.atoms(sp.Pow))


def _jacobi(
    quotient: sp.Expr, root: sp.Expr, zeros: list[sp.Expr], poles: list[sp.Expr], t: sp.Symbol, n: sp.Expr
) -> Iterator[_Match]:
    sums = [2 * pole + shift for pole in poles for shift in (1, -1)] + zeros
    for s in dict.fromkeys(map(expanded, sums)):
        m = 2 * t + s
        rest = expanded(4 * t * (t + s) * (m + 2) * (m - 2) / ((m + 1) * (m - 1) * quotient))
        if (s.is_Integer and s <= 0) or len(coefficients(rest.as_numer_denom()[1], t) or ()) > 3:
            continue  # At such a sum the recurrence is singular in some row.
        for alpha in dict.fromkeys(map(expanded, [*zeros, (s + 1) / 2, (s - 1) / 2])):
            beta = expanded(s - alpha)
            for first, second in ((alpha, beta), (beta, alpha)):
                diag = root * m * (m + 2) + first**2 - second**2
                if is_zero(rest * (t + alpha) * (t + beta) - diag * diag.subs(t, t - 1)):
                    value = classical.jacobi(n, first, second, root)
                    yield _Match((m + 1) * diag / (2 * (t + 1) * (t + s + 1) * m), value, (root, first, second))


def meixner_form(minor: Minor) -> Form | None:
    """The polynomials of Charlier, Meixner and Krawtchouk, which SymPy has no names for, as their finite sums.

    For a linear diagonal and a coupling t (e1 + e2 t), the exponential generating function is a product of two powers.
    """
    for side in (minor, minor.reversed()):
        t, n = side.t, side.length
        diag, coupling = coefficients(side.diag, t), coefficients(side.coupling, t)
        if not (diag and coupling) or len(diag) > 2 or len(coupling) > 3 or coupling[0] != 0:
            continue
        (a0, a1), (_, e1, e2) = [*diag, sp.S.Zero][:2], [*coupling, sp.S.Zero][:3]
        if (gap := radical(a1**2 - 4 * e2)) == 0 or _radicals(gap) or gap.has(sp.I):
            continue
        u, v = expanded((a1 + gap) / 2), expanded((a1 - gap) / 2)
        beta = expanded((e1 + e2 - v * a0) / gap)
        k, inner = side.split()
        left = inner.series(sp.Product, expanded(a0 - beta + u * t), t, 0, k - 1)
        right = inner.series(sp.Product, expanded(beta + v * t), t, 0, n - k - 1)
        if (units := side.units_for(beta, u, v)) is not None:
            return Form(sp.Sum(sp.binomial(n, k) * left * right, (k, 0, n)), units)
    return None


def linear_factors(minor: Minor, k: sp.Symbol) -> sp.Expr | None:
    """Eigenvalue k, from 0, of a matrix of Sylvester and Kac's type, whose couplings vanish just outside it.

    With a linear diagonal it represents sl(2). With a quadratic one it is Hahn's difference operator, which is
    triangular on the polynomials of degree less than the size.
    """
    t, n = minor.t, minor.length
    rest = expanded(minor.coupling / (t * (n - t))) if minor.is_rational else None
    diag, weights = coefficients(minor.diag, t), None if rest is None else coefficients(rest, t)
    if rest is None or diag is None or weights is None:
        return None
    if len(diag) <= 2 and len(weights) == 1:
        slope = diag[1] if len(diag) == 2 else sp.S.Zero
        middle = expanded(minor.at(minor.diag, (n - 1) / 2))
        return middle + radical(slope**2 / 4 + rest) * (n - 1 - 2 * k)
    if len(diag) != 3 or len(weights) != 3:
        return None
    w = -diag[2] / 2
    for v in _offsets(rest, t, 1):
        u = expanded(weights[1] / weights[2] - v + 1)
        above, below = w * (t + 1 - n) * (t + u), w * t * (t + v)
        level = expanded(minor.diag + above + below)
        if not level.has(t) and is_zero(minor.at(above, t - 1) * below - minor.coupling):
            return level + k * factored(w * (k - n + u - v))
    return None
