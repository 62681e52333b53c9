"""The spectrum of bands that vary with the position: triangular matrices, and those that act on polynomials."""

from __future__ import annotations

import sympy as sp

from ...errors import NotApplicable
from ...formulas.simplifier.ansatz import coefficients, radical
from ...rings.expressions import expanded, is_zero
from ..bands import Band, General
from ..positions import Size
from ..tridiagonal import Tridiagonal
from .branches import INDEX, Branch
from .pattern import couplings, exact_bands

_T = sp.Dummy("t")


def varying_branch(matrix: Tridiagonal) -> Branch:
    size, (diag, upper, lower) = matrix._size, exact_bands(matrix)
    if not matrix._cyclic and all(added.band == 0 for added in matrix._plus):
        coupling = _general_term(couplings(upper, lower, size), size - 1, degree=4)
        term = _general_term(diag, size, degree=2)
        if coupling is not None and term is not None:
            if coupling == 0:
                changes = [matrix._exact(a.value) * sp.KroneckerDelta(INDEX, a.row) for a in matrix._plus]
                return Branch(sp.Add(term.subs(_T, INDEX), *changes), 0, size - 1)
            if not matrix._plus and (value := _on_polynomials(term, coupling, sp.sympify(size))) is not None:
                return Branch(value, 1, size)
    raise NotApplicable("the matrix is neither triangular nor similar to one that keeps the degree of polynomials")


def _general_term(band: Band, count: Size, degree: int) -> sp.Expr | None:
    """The item at _T: by the band's rule, or by the polynomial of at most this degree through a whole list."""
    values = list(band.scalars())
    if isinstance(band, General) or len(values) == 1:
        return band.at(_T, sp.sympify)
    if not isinstance(count, int) or len(values) < count:
        return sp.S.Zero if all(map(is_zero, values)) else None
    differences, term = values[:count], sp.S.Zero
    for order in range(min(degree + 1, count)):
        term += differences[0] * sp.ff(_T, order) / sp.factorial(order)
        differences = [later - earlier for earlier, later in zip(differences, differences[1:])]
    return expanded(term) if all(difference == 0 or is_zero(difference) for difference in differences) else None


def _on_polynomials(diag: sp.Expr, coupling: sp.Expr, n: sp.Expr) -> sp.Expr | None:
    """Eigenvalue INDEX, from 1, if the bands have the same diagonal and couplings as the operator

        f(t) -> base f(t) + A(t) (f(t + 1) - f(t)) + C(t) (f(t - 1) - f(t)),
        A(t) = (n - 1 - t) (e + p t),    C(t) = t (f - p t).

    As A(n - 1) = C(0) = 0, it acts on the functions on 0..n-1. As A - C is linear, it takes t^j to a multiple of t^j
    plus lower powers. So it is triangular in the basis 1, t, ..., t^(n-1), and those multiples are the eigenvalues.
    """
    terms = coefficients(diag, _T)
    inner = coefficients(expanded(coupling / ((_T + 1) * (n - 1 - _T))), _T)
    if terms is None or not inner:
        return None
    constant, slope, curvature = [*terms, *[sp.S.Zero] * 3][:3]
    p = curvature / 2
    gap = p * n + slope
    e = (gap + radical(gap**2 + 4 * inner[0])) / 2
    f, base = e - gap + p, constant + (n - 1) * e
    forward, backward = (n - 1 - _T) * (e + p * _T), _T * (f - p * _T)
    if not (is_zero(base - forward - backward - diag) and is_zero(forward * backward.subs(_T, _T + 1) - coupling)):
        return None
    j = INDEX - 1
    value = expanded(base + j * (p * (n - 1) - e - f) - p * j * (j - 1))
    return sp.collect(value, sorted(value.atoms(sp.Pow) - {INDEX**2}, key=sp.default_sort_key), sp.factor)
