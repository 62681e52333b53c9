"""The closed form of a continuant whose entries depend on the position.

Each method proves an identity of rational functions. The continuant is a polynomial in its entries, so the form holds
wherever its own denominators are nonzero; each one that can vanish gets a case of its own.
"""

from __future__ import annotations

import math
from dataclasses import replace

import sympy as sp

from ...errors import NotInvertible, Undecided
from ...rings.expressions import expanded, factored
from ..nodes import Continuant, FibonacciU
from ..ranges import Ranges, quotient, residue
from .ansatz import equation, factors_of, merged_powers, possible_zeros, root_of, vanishes
from .hypergeometric import hypergeometric_form
from .minors import Form, Minor
from .orthogonal import linear_factors, meixner_form, orthogonal_form
from .residues import by_residue, period_in, settled

_LONGEST_PERIOD = 6
_DEEPEST = 2


def closed_continuant(node: Continuant, ranges: Ranges) -> sp.Expr | None:
    """The closed form, or None. A Continuant in fewer parameters may remain in the case of an exceptional value."""
    try:
        return _closed(node, ranges, 0)
    except (Undecided, NotInvertible):
        return None


def _closed(node: sp.Expr, ranges: Ranges, depth: int) -> sp.Expr | None:
    if not isinstance(node, Continuant):
        return node
    diag, couplings, start, length = node.args
    t, known = sp.Dummy("t", integer=True), ranges.assuming(sp.Le(0, length, evaluate=False))
    if not (ranges.is_integer(start) and ranges.is_integer(length)):
        return None
    minor = Minor(diag(start + t), couplings(start + t - 1), t, length, known)
    minor = replace(minor, diag=settled(minor.diag, minor.rows()), coupling=settled(minor.coupling, minor.rows(1)))
    if _has_cases(minor) and period_in(sp.Tuple(minor.diag, minor.coupling), t) == 1:
        value = _without_an_end(node, minor, depth)
    else:
        form = _periodic_form(node, minor) or _form(minor)
        value = None if form is None else _with_exceptions(form, node, minor, depth)
    if value is None or value.has(sp.nan, sp.zoo):
        return None
    return value if ranges.nonnegative(length) else sp.Piecewise((value, sp.Ge(length, 0)), (0, True))


def _with_exceptions(form: Form, node: Continuant, minor: Minor, depth: int) -> sp.Expr | None:
    cases = []
    for pole in dict.fromkeys(pole for unit in form.units for pole in possible_zeros(unit, minor.ranges)):
        if pole in minor.poles[0] or (pole in minor.poles[1] and minor.ranges.nonnegative(minor.length - 2)):
            continue
        if (root := root_of(pole, minor.ranges)) is None:
            return None
        if not (special := _specialized(node, *root)).has(sp.zoo, sp.nan):
            closed = _closed(special, minor.ranges, depth + 1) if depth < _DEEPEST else None
            cases.append((special if closed is None else closed, equation(pole)))
    return sp.Piecewise(*cases, (form.value, True))


def _specialized(node: Continuant, parameter: sp.Symbol, value: sp.Expr) -> sp.Expr:
    """The node at one value of a parameter. The first entry of (t + 2 a)/(t + a) is 2 at a = 0, as it is at every a."""
    start, bands = node.args[2], []
    for band in node.args[:2]:
        (t,), general = band.variables, band.expr.subs(parameter, value)
        first = sp.nan if band(start).has(sp.zoo, sp.nan) else expanded(band(start)).subs(parameter, value)
        if not first.has(sp.zoo, sp.nan) and not vanishes(first - general.subs(t, start), t):
            general = sp.Piecewise((first, sp.Eq(t, start)), (general, True))
        bands.append(sp.Lambda(t, general))
    return Continuant(*bands, *node.args[2:])


def _form(minor: Minor) -> Form | None:
    t, n = minor.t, minor.length
    if vanishes(minor.coupling, t):
        return Form(minor.product(minor.diag))
    if vanishes(minor.diag, t):
        pairs = minor.series(sp.Product, -minor.at(minor.coupling, 2 * t + 1), t, 0, quotient(n, 2) - 1)
        return Form(by_residue(n, [pairs, sp.S.Zero]))
    if not (minor.diag.has(t) or minor.coupling.has(t)):
        return Form(FibonacciU(n + 1, minor.diag, minor.coupling))
    if form := _scaled_form(minor) or _product_form(minor):
        return form
    factorized = hypergeometric_form(minor)
    if factorized and not factorized.value.has(sp.Sum):
        return factorized
    return orthogonal_form(minor) or factorized or (meixner_form(minor) if minor.is_rational else None)


def _scaled_form(minor: Minor) -> Form | None:
    """Takes a factor g(t) out of each row, when that leaves constant bands, or rational ones."""
    t = minor.t
    varying = {factor: count for factor, count in factors_of(minor.diag).items() if factor.has(t)}
    wild = {factor: count for factor, count in varying.items() if not factor.is_rational_function(t)}
    for chosen in (varying, wild) if wild != varying else (varying,):
        scale = sp.Mul(*(factor**count for factor, count in chosen.items()))
        if scale == 1 or scale.has(sp.Piecewise):  # One of its cases may be 0.
            continue
        diag, coupling = merged_powers(minor.diag / scale, t), minor.coupling / (scale * minor.at(scale, t - 1))
        rest = replace(minor, diag=diag, coupling=merged_powers(coupling, t))
        if not rest.is_rational or (rest.coupling.has(t) and chosen != wild):
            continue
        units = minor.units_for(rest.coupling)
        if units is not None and (form := _form(rest)):
            return Form(minor.product(scale) * form.value, (*units, *form.units))
    return None


def _product_form(minor: Minor) -> Form | None:
    t, n = minor.t, minor.length
    if (eigenvalue := linear_factors(minor, t)) is None:
        return None
    if not (eigenvalue.has(sp.I) or any(not power.exp.is_Integer for power in eigenvalue.atoms(sp.Pow))):
        return Form(minor.product(eigenvalue))
    middle = expanded(minor.at(eigenvalue, (n - 1) / 2))
    pair = middle**2 - factored(expanded(middle**2 - eigenvalue * minor.at(eigenvalue, n - 1 - t)))
    return Form(by_residue(n, [sp.S.One, middle]) * minor.series(sp.Product, pair, t, 0, quotient(n, 2) - 1))


def _periodic_form(node: Continuant, minor: Minor) -> Form | None:
    """K(m k + r) = U(m + 1) K(r) + U(m) (K(k + r) - trace K(r)), for bands that repeat with a short period k."""
    bands, (start, n), t = node.args[:2], node.args[2:], minor.t
    k = math.lcm(*(period_in(band(t), t) for band in bands))
    if not 1 < k <= _LONGEST_PERIOD:
        return None
    place = minor.ranges.assuming(counters=[t])
    diag, couplings = ([settled(band(k * t + r), place) for r in range(k)] for band in bands)
    if any(value.has(t) for value in (*diag, *couplings)):
        return None

    def minors(s: int) -> list[sp.Expr]:
        values = [sp.S.One, diag[s % k]]
        for row in range(s + 1, s + 2 * k):
            values.append(expanded(diag[row % k] * values[-1] - couplings[(row - 1) % k] * values[-2]))
        return values

    trace, m = expanded(minors(0)[k] - couplings[-1] * minors(1)[k - 2]), quotient(n, k)
    high, low = (FibonacciU(index, trace, factored(sp.Mul(*couplings))) for index in (m + 1, m))

    def starting_at(s: int) -> sp.Expr:
        values = minors(s)
        return by_residue(n, [high * values[r] + low * expanded(values[k + r] - trace * values[r]) for r in range(k)])

    first = residue(start, k)
    return Form(starting_at(int(first)) if first.is_Integer else by_residue(start, list(map(starting_at, range(k)))))


def _has_cases(minor: Minor) -> bool:
    parts = sp.Tuple(minor.diag, minor.coupling).atoms(sp.Piecewise, sp.KroneckerDelta)
    return any(part.has(minor.t) for part in parts)


def _without_an_end(node: Continuant, minor: Minor, depth: int) -> sp.Expr | None:
    """Expands along the first row or the last, if the cases in the entries are about that row."""
    diag, couplings, start, n = node.args
    t, ranges = minor.t, minor.ranges.assuming(sp.Le(1, n, evaluate=False))
    entries = sp.Tuple(minor.diag, minor.coupling)
    for shift, row, link in ((1, start, start), (0, start + n - 1, start + n - 2)):
        inner = replace(minor, ranges=ranges)
        rest = sp.Tuple(*(inner.rows(shift + e, shift - 1).tidy(entry) for e, entry in enumerate(entries)))
        if depth > _DEEPEST or rest.count(t) >= entries.count(t):
            continue
        parts = [_closed(Continuant(diag, couplings, start + e * shift, n - e), ranges, depth + 1) for e in (1, 2)]
        corner, coupling = ranges.tidy(diag(row)), ranges.tidy(couplings(link))
        if parts[0] is None or parts[1] is None or (coupling != 0 and possible_zeros(1 / coupling, ranges)):
            return None
        value = corner * parts[0] - coupling * parts[1]
        return value if minor.ranges.nonnegative(n - 1) else sp.Piecewise((1, equation(n)), (value, True))
    return None
