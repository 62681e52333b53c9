"""An expression as a list of cases: a few small values of one integer variable, and the residues of one or two."""

import itertools
import math
from collections.abc import Sequence

import sympy as sp

from ...rings.expressions import expanded, factored
from ..nodes import Periodic
from ..ranges import Ranges, quotient, residue
from ..recording import MOST_CASES
from ..walking import rebuilt, renamed
from .conditions import Simplify, guarded, listed, stays_defined
from .lucas_forms import known_zero

_MOST_NUMERIC_CASES = 36
_MOST_SMALL_VALUES = 24


def _own(expr: sp.Expr, kinds: tuple[type, ...], n: sp.Symbol) -> list[sp.Expr]:
    return [part for part in expr.atoms(*kinds) if part.free_symbols == {n}]


def modulus(expr: sp.Expr, n: sp.Symbol) -> int:
    """The period in n of the residues and floors in `expr`."""
    parts = [part for part in expr.atoms(Periodic, sp.Mod, sp.floor) if n in part.args[0].free_symbols]
    periods = [len(part.args) - 1 for part in parts if isinstance(part, Periodic)]
    periods += [part.args[1] for part in parts if isinstance(part, sp.Mod)]
    periods += [part.args[0].as_numer_denom()[1] for part in parts if isinstance(part, sp.floor)]
    return math.lcm(*(int(period) for period in periods if sp.sympify(period).is_Integer))


def by_residue(expr: sp.Expr, variables: Sequence[sp.Symbol], ranges: Ranges, simplify: Simplify) -> sp.Expr | None:
    """`simplify` must not split by residues itself. None if there are no residues, or too many."""
    if any(part.has(*variables) for part in expr.atoms(sp.Min, sp.Max)) and len(variables) > 1:
        return None
    quotients, periods = [sp.Dummy("q", integer=True) for _ in variables], [modulus(expr, n) for n in variables]
    most = _MOST_NUMERIC_CASES if len(variables) == 1 or expr.free_symbols <= ranges.counters else MOST_CASES

    def in_class(*places: int) -> sp.Expr:
        images, known = {n: k * q + r for n, k, q, r in zip(variables, periods, quotients, places)}, ranges
        for n, image in images.items():
            known = known.changed(n, image)
        return guarded(simplify, renamed(expr, images), known)

    while 1 < math.prod(periods) <= most:
        forms = list(itertools.starmap(in_class, itertools.product(*map(range, periods))))
        finer = [k * _finer_period(forms, q, k) for k, q in zip(periods, quotients)]
        if finer != periods and math.prod(finer) <= most:
            periods = finer
            continue
        for n, q, k in reversed(list(zip(variables, quotients, periods))):
            forms = [_in_terms_of(n, form, q, k, place % k) for place, form in enumerate(forms)]
            forms = [_merged(forms[start : start + k], n) for start in range(0, len(forms), k)]
        return listed([(forms[0], sp.true)])
    return None


def _finer_period(forms: list[sp.Expr], q: sp.Symbol, period: int) -> int:
    """How many classes each one falls into: by the residues that are left, or by a sign if nothing else varies."""
    if (finer := math.lcm(*(modulus(form, q) for form in forms))) > 1 or period > 6:
        return finer
    calls = [part for form in forms for part in form.atoms(sp.Pow, sp.Function) if part.has(q)]
    exponentials = [part for part in calls if not (part.is_Pow and part.exp.is_Integer)]
    return 2 if exponentials and all(part.is_Pow and part.base == -1 for part in exponentials) else 1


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
            total = part.func(*map(value, part.args))
            if total.is_rational_function():
                return factored(total)
            return sp.factor_terms(total) if total.is_Add else total
        if part == q:
            return (n - r) / period
        if isinstance(part, sp.Piecewise):
            return sp.Piecewise(
                *((value(branch), renamed(test, {q: quotient(n, period)})) for branch, test in part.args)
            )
        if part.is_Pow:
            return value(part.base) ** index(part.exp)
        if isinstance(part, sp.Sum | sp.Product):
            limits = ((k, index(low), index(high)) for k, low, high in part.limits)
            has_indices = part.function.atoms(sp.Function, sp.Indexed) or not part.function.is_rational_function(q)
            return part.func(value(part.function) if has_indices else part.function.subs(q, value(q)), *limits)
        if isinstance(part, sp.Function) and not isinstance(part, sp.Mod):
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
        return sp.nan
    cases = [
        (form, sp.Or(*(sp.Eq(residue(n, period), r, evaluate=period == 1) for r in places)))
        for form, places in sorted(residues.items(), key=lambda case: len(case[1]))
    ]
    return sp.Piecewise(*cases[:-1], (cases[-1][0], True if is_total else cases[-1][1]))


def with_joined_residues(product: sp.Expr) -> sp.Expr:
    """One list of cases for the factors whose cases are about the same residue of a variable."""
    groups: dict[sp.Mod, list[sp.Piecewise]] = {}
    for factor in (factor for factor in sp.Mul.make_args(product) if factor.is_Piecewise):
        conditions = sp.Tuple(*(condition for _, condition in factor.args))
        for place in conditions.atoms(sp.Mod):
            is_plain = place.args[0].is_Symbol and place.args[1] in range(_MOST_NUMERIC_CASES)
            if is_plain and not conditions.xreplace({place: sp.S.Zero}).free_symbols:
                groups.setdefault(place, []).append(factor)
    for place, factors in groups.items():
        if len(factors) > 1:
            forms = [_times([_branch(factor, place, r) for factor in factors]) for r in sp.Range(place.args[1])]
            product = sp.Mul(*(f for f in product.args if f not in factors), _merged(forms, place.args[0]))
    return product


def _branch(cases: sp.Piecewise, place: sp.Mod, r: sp.Integer) -> sp.Expr:
    return next((branch for branch, condition in cases.args if condition.xreplace({place: r})), sp.nan)


def _times(factors: list[sp.Expr]) -> sp.Expr:
    if sp.nan in factors:
        return sp.nan
    number, rest = sp.Mul(*factors).as_coeff_Mul()
    return (
        sp.Piecewise(*((number * branch, test) for branch, test in rest.args)) if rest.is_Piecewise else number * rest
    )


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
    general = guarded(simplify, expr, ranges.assuming(n >= start))
    cases = []
    for small in range(first, start):
        exact, claimed = expr.subs(n, small).doit(), general.subs(n, small).doit()
        if exact.has(sp.zoo, sp.nan) or known_zero(exact.as_numer_denom()[1]):
            continue
        poles = claimed.as_numer_denom()[1]
        is_sound = not claimed.has(sp.zoo, sp.nan) and not known_zero(poles)
        is_sound = is_sound and stays_defined(general, ranges.assuming(sp.Eq(n, small)))
        if not (
            is_sound
            and expanded(exact.as_numer_denom()[1] / poles).as_numer_denom()[1].is_number
            and known_zero(exact - claimed)
        ):
            cases.append((expanded(exact), sp.Eq(n, small)))
    return listed([*cases, (general, sp.true)])
