"""Cases by inequalities among sizes and positions, brought out of the sums that hold them."""

from collections.abc import Callable, Iterable

import sympy as sp

from ...errors import NotInvertible, singular
from ...rings.expressions import expanded
from ..nodes import FibonacciU
from ..ranges import Ranges, margins
from ..recording import at_least_zero
from ..walking import operands, renamed
from .ansatz import equation, never_zero

Simplify = Callable[[sp.Expr, Ranges], sp.Expr]

_MOST_CONDITIONS = 6


def guarded(simplify: Simplify, expr: sp.Expr, ranges: Ranges) -> sp.Expr:
    """The simplest form, or nan where the matrix is singular."""
    try:
        return simplify(expr, ranges)
    except NotInvertible:
        return sp.nan


def listed(cases: Iterable[tuple[sp.Expr, sp.Basic]]) -> sp.Expr:
    """One flat Piecewise, which has no case where a branch is nan. SymPy cannot sort a nan, so it cannot print one."""
    *kept, (last, condition) = cases
    kept += last.args if isinstance(last, sp.Piecewise) and condition in (True, sp.true) else [(last, condition)]
    pairs, excluded = [], []
    for branch, condition in kept:
        if branch is sp.nan:
            excluded.append(sp.Not(condition))
        else:
            pairs.append((branch, sp.And(condition, *(e for e in excluded if not _implies(condition, e)))))
    if not pairs:
        raise singular()
    return sp.Piecewise(*pairs)


def _implies(condition: sp.Basic, claim: sp.Basic) -> bool:
    """Whether the condition lists values, at each of which the claim holds."""
    options = sp.Or.make_args(sp.sympify(condition))
    return all(isinstance(o, sp.Eq) and claim.xreplace({o.lhs: o.rhs}) is sp.true for o in options)


def open_conditions(expr: sp.Expr, ranges: Ranges) -> dict[sp.Basic, sp.Expr]:
    """The relations in the cases of `expr` that say margin >= 0, with their margins. Those on i - j come first."""
    found = {}
    cases = [part for part in operands(expr) if isinstance(part, sp.Piecewise)]
    for relation in sp.ordered({r for part in cases for _, condition in part.args for r in condition.atoms(sp.Rel)}):
        if ranges.is_counted(relation) and not relation.has(sp.Mod) and ranges.decide(relation) is None:
            needed = [margin for margin in margins(relation) if not ranges.nonnegative(margin)]
            if len(needed) == 1:
                found[relation] = _without_extremes(needed[0], ranges)
    return dict(sorted(found.items(), key=lambda item: not compares_positions(item[1])))


def compares_positions(margin: sp.Expr) -> bool:
    terms = sp.Add.make_args(margin)
    return len(terms) == 2 and all(term.as_coeff_Mul()[1].is_Symbol for term in terms)


def _without_extremes(margin: sp.Expr, ranges: Ranges) -> sp.Expr:
    """Min(i, j) - i >= 0 says that j - i >= 0."""
    for extreme in margin.atoms(sp.Min, sp.Max):
        gap = extreme.args[0] - extreme.args[1]
        for option in (gap, -gap, gap - 1, -gap - 1) if margin.free_symbols == gap.free_symbols else ():
            if all(ranges.assuming(p >= 0).nonnegative(q) for p, q in ((margin, option), (option, margin))):
                return option
    return margin


def by_condition(expr: sp.Expr, ranges: Ranges, simplify: Simplify) -> sp.Expr | None:
    """The forms on both sides of one condition, or one form if it serves on both. None if there are too many."""
    conditions = open_conditions(expr, ranges)
    if not 0 < len(conditions) <= _MOST_CONDITIONS:
        return None
    relation, margin = next(iter(conditions.items()))
    sides = []
    for truth, bound in ((sp.true, margin), (sp.false, -1 - margin)):
        known = ranges.assuming(at_least_zero(bound))
        branch = known.tidy(expr.xreplace({relation: truth}))
        if known.nonnegative(-bound):
            branch = _pinned(renamed(branch, _solved(bound, known)), known)
        sides.append((guarded(simplify, branch, known), bound))
    for (form, bound), (other, _) in (sides, sides[::-1]):
        is_flat = ranges.nonnegative(-bound)
        if form == other or (is_flat and _agree(form, other, bound, ranges)):
            return listed([(other, sp.true)])
        if not is_flat and ranges.nonnegative(1 - bound) and _agree(form, other, bound, ranges):
            edge = ranges.assuming(at_least_zero(bound - 1))
            form = guarded(simplify, renamed(form, _solved(bound - 1, edge)), edge)
            return listed([(form, _stated(bound - 1, ranges)), (other, sp.true)])
    (form, bound), (other, _) = sorted(sides, key=lambda side: (not ranges.nonnegative(-side[1]), side[0].is_Piecewise))
    return listed([(form, _stated(bound, ranges)), (other, sp.true)])


def _stated(margin: sp.Expr, ranges: Ranges) -> sp.Basic:
    if not ranges.nonnegative(-margin):
        return at_least_zero(margin)
    for extreme in margin.atoms(sp.Max):
        if margin == sp.Min(*extreme.args) - extreme:
            return sp.Eq(*extreme.args[:2]) if len(extreme.args) == 2 else equation(margin)
    return sp.Eq(*next(iter(solved.items()))) if (solved := _solved(margin, ranges)) else equation(margin)


def _solved(margin: sp.Expr, ranges: Ranges) -> dict[sp.Expr, sp.Expr]:
    """margin = 0, solved for its smallest variable, so for a position before a size. Empty if it cannot be."""
    weights = margin.as_coefficients_dict()
    variables = [part for part in sp.ordered(weights) if part.free_symbols]
    for variable in sorted(variables, key=lambda v: not all(ranges.nonnegative(other - v) for other in variables)):
        value = variable - margin / weights[variable]
        if abs(weights[variable]) == 1 and not value.has(variable):
            return {variable: value}
    return {}


def _agree(form: sp.Expr, other: sp.Expr, margin: sp.Expr, ranges: Ranges) -> bool:
    """Whether `other` has the value of `form` where the margin is 0, for all parameters."""
    edge = ranges.assuming(at_least_zero(margin), at_least_zero(-margin))
    if sp.nan in (form, other) or not stays_defined(other, edge):
        return False
    place = _solved(margin, edge)
    try:
        first, second = (_pinned(edge.tidy(renamed(part, place)), edge) for part in (form, other))
    except ValueError:  # SymPy has no factorial2(-2).
        return False
    if sp.Tuple(first, second).has(sp.zoo, sp.nan):
        return False
    first, second = (_with_small_terms(part) for part in (first, second))
    poles = expanded(first.as_numer_denom()[1] / second.as_numer_denom()[1]).as_numer_denom()[1]
    return never_zero(poles, edge) and expanded(first - second) == 0


def _pinned(expr: sp.Expr, ranges: Ranges) -> sp.Expr:
    """With 0 for each position that the ranges leave no other value."""
    positions = (expr.free_symbols & ranges.counters) | expr.atoms(sp.Min, sp.Max)
    return renamed(expr, {p: sp.S.Zero for p in positions if ranges.decide(sp.Eq(p, 0, evaluate=False))})


def _with_small_terms(expr: sp.Expr) -> sp.Expr:
    return expr.replace(
        lambda part: isinstance(part, FibonacciU | sp.chebyshevt | sp.chebyshevu) and part.args[0] in range(-2, 13),
        lambda part: part.func(*part.args).doit(),
    )


def stays_defined(form: sp.Expr, ranges: Ranges) -> bool:
    """Whether no exponent or index turns negative in these ranges, unless its base cannot be 0."""
    needs = [part.args for part in form.atoms(sp.Pow) if part.exp.has(*ranges.counters)]
    needs += [(part.args[2], part.args[0]) for part in form.atoms(FibonacciU)]
    return all(ranges.nonnegative(count) or never_zero(base, ranges) for base, count in needs)
