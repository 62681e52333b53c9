"""The simplest closed form of a formula, as one SymPy expression that is right for every value of its symbols."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

import sympy as sp

from ...errors import NotInvertible, TooLarge, Undecided, singular
from ...rings.expressions import expanded, factored
from ..entrywise import EntrywiseMatrix
from ..nodes import Continuant, FibonacciU, Periodic
from ..ranges import Ranges, residue
from ..recording import MOST_CASES
from ..walking import map_operands, operands, renamed
from .cases import by_residue, by_threshold, modulus, with_joined_residues
from .conditions import by_condition, compares_positions, guarded, listed, open_conditions
from .factorials import aligned_factorials
from .finishing import finished
from .lucas_forms import known_zero, lucas_sequence
from .lucas_sums import shortened
from .magnitudes import with_small_counts
from .powers import PowerAlgebra
from .recurrences import closed_continuant
from .series import closed_series, plainest_sum
from .variables import in_fewer_variables

if TYPE_CHECKING:
    from ..formula import Formula

_MOST_WORK = 4000
"""A larger expression keeps its cases where they stand: written out one by one, they would be longer and no clearer."""


class _Indeterminate(sp.Dummy):
    """The variable of a characteristic polynomial, on which no case may depend."""


def simplest(formula: Formula) -> Any:
    expr, ranges = formula.to_sympy(), formula._ranges
    if (x := formula._variable) is not None:
        stand_in = _Indeterminate(x.name)
        return renamed(simplified(expr.xreplace({x: stand_in}), ranges), {stand_in: x})
    if isinstance(expr, EntrywiseMatrix):
        position = expr.lamda.variables
        inside = [c for p, size in zip(position, expr.shape) for c in (p >= 0, p < size)]
        entry = _final(expr.lamda.expr, ranges.assuming(*inside, counters=position))
        return EntrywiseMatrix(*expr.shape, sp.Lambda(position, entry))
    return expr.applyfunc(partial(_final, ranges=ranges)) if expr.is_Matrix else _final(expr, ranges)


def _final(expr: sp.Expr, ranges: Ranges) -> sp.Expr:
    return finished(simplified(expr, ranges), ranges)


def simplified(expr: sp.Expr, ranges: Ranges) -> sp.Expr:
    """Raises NotInvertible if a denominator turns out to be 0 throughout the ranges."""
    # The stand-ins are integers and nothing more: for a positive n, SymPy would take 0**(n - 1) to be 0 too soon.
    stand_ins = {counter: sp.Dummy(counter.name, integer=True) for counter in sp.ordered(ranges.counters)}
    for counter, stand_in in stand_ins.items():
        ranges = ranges.changed(counter, stand_in)
    result = with_small_counts(_simplify, renamed(expr, stand_ins), ranges)
    return renamed(result, {stand_in: counter for counter, stand_in in stand_ins.items()})


def _simplify(expr: sp.Expr, ranges: Ranges, split: bool = True) -> sp.Expr:
    """`split` allows cases by residue."""
    expr = map_operands(_finite(ranges.tidy(expr)), partial(_closed, ranges=ranges))
    expr = _finite(ranges.tidy(map_operands(shortened(_finite(expr), ranges), _in_cases)))
    counters = list(sp.ordered(expr.free_symbols & ranges.counters))
    if len(counters) == 1:
        cases = _in_one_variable(expr, counters[0], ranges, split)
    elif not _has_cases(expr, ranges):
        cases = None
    elif expr.is_Mul and not any(map(compares_positions, open_conditions(expr, ranges).values())):
        factors = (_alone(factor, ranges, split) for factor in expr.args)
        return _reduced_if_possible(with_joined_residues(sp.Mul(*factors)), ranges)
    elif _work_of_splitting(expr, counters, ranges) > _MOST_WORK:
        cases, split = None, False
    else:
        cases = _in_several_variables(expr, counters, ranges, split)
    if cases is not None:
        return cases
    if isinstance(expr, sp.Piecewise):
        return _each_case(expr, ranges, split)
    expr = map_operands(expr, lambda part: _each_case(part, ranges, split) if part.is_Piecewise else part)
    return _reduced_if_possible(expr, ranges)


def _reduced_if_possible(expr: sp.Expr, ranges: Ranges) -> sp.Expr:
    with suppress(TooLarge, Undecided):
        return _reduced(aligned_factorials(_finite(expr), ranges), ranges)
    return expr


def _finite(expr: sp.Expr) -> sp.Expr:
    if expr is sp.nan or sp.zoo in operands(expr):
        raise singular()
    return expr


def _has_cases(expr: sp.Expr, ranges: Ranges) -> bool:
    cases = (part for part in operands(expr) if part.is_Piecewise)
    return any(condition.has(*ranges.counters) for part in cases for _, condition in part.args)


def _work_of_splitting(expr: sp.Expr, counters: list[sp.Symbol], ranges: Ranges) -> int:
    """About how many nodes all cases together would have."""
    periods = sorted(modulus(expr, n) for n in counters)
    cases = (1 + len(open_conditions(expr, ranges))) * min(math.prod(periods[-2:]), MOST_CASES)
    return cases * sum(1 for _ in sp.preorder_traversal(expr))


def _in_one_variable(expr: sp.Expr, n: sp.Symbol, ranges: Ranges, split: bool) -> sp.Expr | None:
    simplify = partial(_simplify, split=split)
    if (cases := by_threshold(expr, n, ranges, simplify)) is None or _count_of_cases(cases) > 2:
        options = [form for form in (cases, by_condition(expr, ranges, simplify)) if form is not None]
        cases = min(options, key=lambda form: (_count_of_cases(form), sp.count_ops(form)), default=None)
    return by_residue(expr, [n], ranges, partial(_simplify, split=False)) if cases is None and split else cases


def _count_of_cases(form: sp.Expr) -> int:
    return sum(len(sp.Or.make_args(condition)) for _, condition in form.args) if form.is_Piecewise else 0


def _in_several_variables(expr: sp.Expr, counters: list[sp.Symbol], ranges: Ranges, split: bool) -> sp.Expr | None:
    simplify = partial(_simplify, split=split)
    if (changed := in_fewer_variables(expr, ranges)) is not None:
        return changed.restored(simplify(changed.expr, changed.ranges))
    if not expr.is_Piecewise and (cases := by_condition(expr, ranges, simplify)) is not None:
        return cases
    largest_first = sorted(counters, key=lambda n: not all(ranges.nonnegative(n - other) for other in counters))
    return by_residue(expr, largest_first, ranges, partial(_simplify, split=False)) if split else None


def _closed(part: sp.Expr, ranges: Ranges) -> sp.Expr:
    if isinstance(part, Continuant | FibonacciU) and all(count.is_Integer for count in part.counts()):
        return part.doit() if part.counts()[-1] <= 64 else part
    form = None
    if isinstance(part, Continuant | sp.Product) and _is_within_a_period(part):
        return part
    if isinstance(part, sp.Sum | sp.Product):
        form = closed_series(part, ranges)
    elif isinstance(part, Continuant):
        form = closed_continuant(part, ranges)
    if form is None or form == part:
        return plainest_sum(part, ranges) if isinstance(part, sp.Sum) else part
    return map_operands(ranges.tidy(form), lambda inner: inner if inner == part else _closed(inner, ranges))


def _is_within_a_period(part: Continuant | sp.Product) -> bool:
    """Whether its length is a residue. Each case by residue writes it out, and a closed form would nest Mod."""
    length = part.args[3] if isinstance(part, Continuant) else part.limits[-1][2] - part.limits[-1][1]
    return any(not sp.expand(length - sign * mod).free_symbols for mod in length.atoms(sp.Mod) for sign in (1, -1))


def _in_cases(part: sp.Expr) -> sp.Expr:
    if isinstance(part, FibonacciU) and (sequence := lucas_sequence(*part.args[1:])).cycle:
        return sequence.by_residue(part.args[0])
    if isinstance(part, FibonacciU) and known_zero(part.args[2]):
        m, x, _ = part.args
        return sp.Piecewise((0, m <= 0), (_in_cases(factored(x) ** (m - 1)), True))
    if part.is_Pow and part.base == 0:
        return sp.Piecewise((1, part.exp <= 0), (0, True))
    if part.is_Pow and part.base is sp.zoo:
        return sp.Piecewise((1, part.exp <= 0))
    if isinstance(part, Periodic) and len(part.args) <= MOST_CASES + 1 and not part.args[0].has(sp.Mod):
        place, values = residue(part.args[0], len(part.args) - 1), part.args[1:]
        return sp.Piecewise(*((value, sp.Eq(place, r)) for r, value in enumerate(values[:-1])), (values[-1], True))
    return part


def _alone(factor: sp.Expr, ranges: Ranges, split: bool) -> sp.Expr:
    """Each factor of an entry gets cases of its own, as the minors beside it and the determinant under it do."""
    base = factor.base if factor.is_Pow and factor.exp.is_Integer else factor
    has_residues = base.is_Add and any(modulus(base, n) > 1 for n in ranges.counters)
    return _simplify(factor, ranges, split) if has_residues or base.has(sp.Piecewise) else factor


def _each_case(cases: sp.Piecewise, ranges: Ranges, split: bool) -> sp.Expr:
    kept = []
    for branch, condition in cases.args:
        kept.append((guarded(partial(_simplify, split=split), branch, ranges.assuming(condition)), condition))
        if condition.is_Relational:
            ranges = ranges.assuming(condition.negated)
    return listed(kept)


def _elementary(part: sp.Expr, lowered: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    """U_m by its roots or its name. `lowered(m)` is the exponent m - 1, which does not matter at m = 0."""
    if not isinstance(part, FibonacciU):
        return part
    m, sequence = part.args[0], lucas_sequence(*part.args[1:])
    if sequence.roots is None:
        return part if sequence.scale is None else sequence.scale ** lowered(m) * sequence.named(m)
    first, second = sequence.roots
    if first == second:
        return m * first ** lowered(m)
    return (first**m - second**m) / (first - second)


def _reduced(expr: sp.Expr, ranges: Ranges, nonzero: tuple[sp.Expr, ...] = ()) -> sp.Expr:
    """Cancelled and factored, with a case of its own wherever that brings a denominator which may vanish."""
    sequences = {lucas_sequence(*part.args[1:]) for part in operands(expr) if isinstance(part, FibonacciU)}
    gaps = [factored(s.roots[0] - s.roots[1]) for s in sequences if s.roots and s.roots[0] != s.roots[1]]
    outside_cases = map_operands(expr, lambda part: sp.Dummy() if part.is_Piecewise else part)
    inverted = [part.base for part in outside_cases.atoms(sp.Pow) if _is_negative(part.exp, ranges)]
    inverted = [base for base in inverted if base.is_polynomial(*ranges.counters) or not base.has(*ranges.counters)]

    def at_least_zero(m: sp.Expr) -> sp.Expr:
        return m - 1 if ranges.nonnegative(m - 1) else sp.Max(m - 1, 0)

    for lowered in (lambda m: m - 1, at_least_zero):
        form = partial(_elementary, lowered=lowered)
        fraction = [_finite(ranges.tidy(map_operands(part, form))) for part in _fraction(expr)]
        algebra = PowerAlgebra(ranges, fraction)
        parts = list(map(algebra.convert, fraction))
        poles = algebra.new_denominators(parts, [*inverted, *nonzero])
        if not poles:
            result, plain = algebra.quotient(*parts), map_operands(expr, partial(_elementary, lowered=at_least_zero))
            is_elementary = any(s.roots for s in sequences) or not sequences
            return result if is_elementary or sp.count_ops(result) <= sp.count_ops(plain) else plain
        pole = next((p for p in poles for gap in gaps if expanded(gap / p).as_numer_denom()[1].is_number), None)
        if pole is not None:
            return expr if pole.has(_Indeterminate) else _apart_at(pole, expr, ranges, nonzero)
    return expr


def _is_negative(exponent: sp.Expr, ranges: Ranges) -> bool:
    return bool(exponent.is_negative) or ranges.nonnegative(-1 - exponent)


def _fraction(expr: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Numerator and denominator. SymPy's as_numer_denom would take powers and cases apart."""
    symbols = {part: sp.Dummy() for part in operands(expr) if not part.is_Symbol}
    meanings = {symbol: part for part, symbol in symbols.items()}
    numerator, denominator = map_operands(expr, lambda part: symbols.get(part, part)).as_numer_denom()
    return numerator.xreplace(meanings), denominator.xreplace(meanings)


def _apart_at(pole: sp.Expr, expr: sp.Expr, ranges: Ranges, nonzero: tuple[sp.Expr, ...]) -> sp.Expr:
    """Two cases: where `pole` is 0, so that two roots meet, and where it is not."""
    general = _reduced(expr, ranges, (*nonzero, pole))
    rest = general.args if isinstance(general, sp.Piecewise) else [(general, True)]
    candidates = pole.free_symbols - ranges.counters or (pole.free_symbols if len(pole.free_symbols) == 1 else ())
    symbols = [s for s in sp.ordered(candidates) if s.is_Symbol and pole.diff(s).is_Rational]
    if not symbols:
        return sp.Piecewise((expr, sp.Eq(pole, 0)), *rest)
    symbol = symbols[-1]
    value = expanded(symbol - pole / pole.diff(symbol))
    special = expr.subs(symbol, value)
    if any(known_zero(condition.subs(symbol, value)) for condition in nonzero):
        return general
    try:
        return sp.Piecewise((_simplify(special, ranges), sp.Eq(symbol, value)), *rest)
    except NotInvertible:
        return general
