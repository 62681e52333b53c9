"""An expression in one integer variable, as one list of cases: a few small values, then the residues."""

import math
from collections.abc import Callable

import sympy as sp

from ..errors import NotInvertible
from ..rings.expressions import expanded
from .lucas_forms import known_zero
from .nodes import Periodic
from .ranges import Ranges, quotient, residue
from .walking import rebuilt

Simplify = Callable[[sp.Expr, Ranges], sp.Expr]

_LONGEST_PERIOD = 36
_MOST_SMALL_VALUES = 24


def _own(expr: sp.Expr, kinds: tuple[type, ...], n: sp.Symbol) -> list[sp.Expr]:
    return [part for part in expr.atoms(*kinds) if part.free_symbols == {n}]


def modulus(expr: sp.Expr, n: sp.Symbol) -> int:
    """The period of the residues and floors of n in `expr`."""
    periods = [len(part.args) - 1 for part in expr.atoms(Periodic) if part.args[0].free_symbols == {n}]
    periods += [part.args[1] for part in _own(expr, (sp.Mod,), n)]
    periods += [part.args[0].as_numer_denom()[1] for part in _own(expr, (sp.floor,), n)]
    return math.lcm(*(int(period) for period in periods if sp.sympify(period).is_Integer))


def by_residue(expr: sp.Expr, n: sp.Symbol, ranges: Ranges, simplify: Simplify) -> sp.Expr | None:
    """`simplify` must not split by residues itself. None if there are no residues, or too many."""
    q, period = sp.Dummy("q", integer=True), modulus(expr, n)
    while 1 < period <= _LONGEST_PERIOD:
        forms = [
            _guarded(simplify, expr.xreplace({n: period * q + r}), ranges.changed(n, period * q + r))
            for r in range(period)
        ]
        finer = math.lcm(*(modulus(form, q) for form in forms))
        if finer == 1 and period <= 6 and _only_signs_vary(forms, q):
            finer = 2
        if finer == 1 or period * finer > _LONGEST_PERIOD:
            return _merged([_in_terms_of(n, form, q, period, r) for r, form in enumerate(forms)], n)
        period *= finer
    return None


def _guarded(simplify: Simplify, expr: sp.Expr, ranges: Ranges) -> sp.Expr:
    """The simplest form, or nan where the matrix is singular."""
    try:
        return simplify(expr, ranges)
    except NotInvertible:
        return sp.nan


def _only_signs_vary(forms: list[sp.Expr], q: sp.Symbol) -> bool:
    calls = [part for form in forms for part in form.atoms(sp.Pow, sp.Function) if part.has(q)]
    exponentials = [part for part in calls if not (part.is_Pow and part.exp.is_Integer)]
    return bool(exponentials) and all(part.is_Pow and part.base == -1 for part in exponentials)


def _in_terms_of(n: sp.Symbol, form: sp.Expr, q: sp.Symbol, period: int, r: int) -> sp.Expr:
    """The form for n = period q + r. An index or an exponent stays an integer for every n."""

    def index(part: sp.Expr) -> sp.Expr:
        exact = sp.expand(part.xreplace({q: (n - r) / period})) if part.is_polynomial(q) else None
        is_whole = exact is not None and all(c.is_Integer for c in exact.as_coefficients_dict().values())
        return exact if is_whole else part.xreplace({q: quotient(n, period)})

    def value(part: sp.Expr) -> sp.Expr:
        if not part.has(q):
            return part
        if part.is_Add or part.is_Mul or (part.is_Pow and part.exp.is_Integer):
            return sp.factor_terms(total) if (total := part.func(*map(value, part.args))).is_Add else total
        if part == q:
            return (n - r) / period
        if part.is_Pow or (isinstance(part, sp.Function) and not isinstance(part, sp.Piecewise | sp.Mod)):
            return rebuilt(part, [index(arg) if arg.has(q) else arg for arg in part.args])
        return part.xreplace({q: quotient(n, period)})

    return value(form)


def _merged(forms: list[sp.Expr], n: sp.Symbol) -> sp.Expr:
    period = next(k for k in sp.divisors(len(forms)) if forms[k:] == forms[: len(forms) - k])
    residues: dict[sp.Expr, list[int]] = {}
    for r, form in enumerate(forms[:period]):
        residues.setdefault(form, []).append(r)
    is_total = residues.pop(sp.nan, None) is None
    if not residues:
        raise NotInvertible("the determinant 0 is no unit in Symbolic")
    cases = [
        (form, sp.Or(*(sp.Eq(residue(n, period), r) for r in places)))
        for form, places in sorted(residues.items(), key=lambda case: len(case[1]))
    ]
    return sp.Piecewise(*cases[:-1], (cases[-1][0], True if is_total else cases[-1][1]))


def by_threshold(expr: sp.Expr, n: sp.Symbol, ranges: Ranges, simplify: Simplify) -> sp.Expr | None:
    """The form for all large n, after the small values where it fails. None if no case is about small n."""
    differences = [part.lhs - part.rhs for part in _own(expr, (sp.Rel,), n)]
    differences += [part.args[0] - part.args[1] for part in _own(expr, (sp.Min, sp.Max, sp.KroneckerDelta), n)]
    lines = [sp.Poly(d, n) for d in differences if d.is_polynomial(n) and sp.degree(d, n) == 1]
    if not lines or not all(line.domain.is_QQ or line.domain.is_ZZ for line in lines):
        return None
    start = 1 + max(sp.floor(-line.TC() / line.LC()) for line in lines)
    first = next((v for v in range(start, start - _MOST_SMALL_VALUES, -1) if ranges.nonnegative(n - v)), None)
    if first is None or first == start or ranges.nonnegative(start - 1 - n):
        return None
    general = _guarded(simplify, expr, ranges.assuming(n >= start))
    cases = []
    for small in range(first, start):
        exact, claimed = expr.subs(n, small).doit(), general.subs(n, small).doit()
        if exact.has(sp.zoo, sp.nan) or known_zero(exact.as_numer_denom()[1]):
            continue
        poles = claimed.as_numer_denom()[1]
        is_sound = not claimed.has(sp.zoo, sp.nan) and not known_zero(poles)
        if not (
            is_sound
            and expanded(exact.as_numer_denom()[1] / poles).as_numer_denom()[1].is_number
            and known_zero(exact - claimed)
        ):
            cases.append((expanded(exact), sp.Eq(n, small)))
    if general is sp.nan and not cases:
        raise NotInvertible("the determinant 0 is no unit in Symbolic")
    return sp.Piecewise(*cases, *(general.args if isinstance(general, sp.Piecewise) else [(general, True)]))
