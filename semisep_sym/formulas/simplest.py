"""The simplest closed form of a formula, as one SymPy expression that is right for every value of its symbols."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

import sympy as sp

from ..errors import NotInvertible, TooLarge, Undecided
from ..rings.expressions import expanded, factored
from .cases import by_residue, by_threshold, modulus
from .entrywise import EntrywiseMatrix
from .lucas_forms import known_zero, lucas_sequence
from .lucas_sums import shortened
from .nodes import Continuant, FibonacciU, Periodic
from .powers import PowerAlgebra
from .ranges import Ranges, residue
from .recording import MOST_CASES
from .recurrences import closed_continuant
from .series import closed_series
from .walking import map_operands, operands, rebuilt

if TYPE_CHECKING:
    from .formula import Formula


class _Indeterminate(sp.Dummy):
    """The variable of a characteristic polynomial, on which no case may depend."""


def simplest(formula: Formula) -> Any:
    expr, ranges = formula.to_sympy(), formula._ranges
    if (x := formula._variable) is not None:
        stand_in = _Indeterminate(x.name)
        return _renamed(simplified(expr.xreplace({x: stand_in}), ranges), {stand_in: x})
    if isinstance(expr, EntrywiseMatrix):
        position = expr.lamda.variables
        inside = [c for p, size in zip(position, expr.shape) for c in (p >= 0, p < size)]
        entry = simplified(expr.lamda.expr, ranges.assuming(*inside, counters=position))
        return EntrywiseMatrix(*expr.shape, sp.Lambda(position, entry))
    return expr.applyfunc(partial(simplified, ranges=ranges)) if expr.is_Matrix else simplified(expr, ranges)


def simplified(expr: sp.Expr, ranges: Ranges) -> sp.Expr:
    """Raises NotInvertible if a denominator turns out to be 0 throughout the ranges."""
    # The stand-ins are integers and nothing more: for a positive n, SymPy would take 0**(n - 1) to be 0 too soon.
    stand_ins = {counter: sp.Dummy(counter.name, integer=True) for counter in sp.ordered(ranges.counters)}
    for counter, stand_in in stand_ins.items():
        ranges = ranges.changed(counter, stand_in)
    result = _simplify(expr.xreplace(stand_ins), ranges)
    return _renamed(result, {stand_in: counter for counter, stand_in in stand_ins.items()})


def _renamed(expr: Any, names: dict[sp.Symbol, sp.Symbol]) -> Any:
    """xreplace, without letting SymPy evaluate the functions that we have left as they are."""
    if not expr.args or isinstance(expr, sp.IndexedBase) or not expr.has(*names):
        return names.get(expr, expr)
    return rebuilt(expr, [_renamed(arg, names) for arg in expr.args])


def _simplify(expr: sp.Expr, ranges: Ranges, split: bool = True) -> sp.Expr:
    expr = ranges.tidy(expr)
    expr = map_operands(_finite(expr), partial(_closed, ranges=ranges))
    expr = _finite(ranges.tidy(map_operands(shortened(_finite(expr), ranges), _in_cases)))
    counters = expr.free_symbols & ranges.counters
    if len(counters) == 1:
        (n,) = counters
        if (cases := by_threshold(expr, n, ranges, partial(_simplify, split=split))) is not None:
            return cases
        if split and (cases := by_residue(expr, n, ranges, partial(_simplify, split=False))) is not None:
            return cases
    elif split and expr.is_Mul:
        expr = sp.Mul(*(_split_alone(factor, ranges) for factor in expr.args))
    if isinstance(expr, sp.Piecewise):
        return _each_case(expr, ranges)
    expr = map_operands(expr, lambda part: _each_case(part, ranges) if isinstance(part, sp.Piecewise) else part)
    with suppress(TooLarge, Undecided):
        return _reduced(_finite(expr), ranges)
    return expr


def _finite(expr: sp.Expr) -> sp.Expr:
    if expr is sp.nan or sp.zoo in operands(expr):
        raise NotInvertible("the determinant 0 is no unit in Symbolic")
    return expr


def _closed(part: sp.Expr, ranges: Ranges) -> sp.Expr:
    if isinstance(part, Continuant | FibonacciU) and all(count.is_Integer for count in part.counts()):
        return part.doit() if part.counts()[-1] <= 64 else part
    form = None
    if isinstance(part, sp.Sum | sp.Product):
        form = closed_series(part, ranges)
    elif isinstance(part, Continuant):
        form = closed_continuant(part, ranges)
    if form is None or form == part:
        return part
    return map_operands(ranges.tidy(form), lambda inner: inner if inner == part else _closed(inner, ranges))


def _in_cases(part: sp.Expr) -> sp.Expr:
    if isinstance(part, FibonacciU) and (sequence := lucas_sequence(*part.args[1:])).cycle:
        return sequence.by_residue(part.args[0])
    if isinstance(part, FibonacciU) and known_zero(part.args[2]):
        m, x, _ = part.args
        return sp.Piecewise((0, m <= 0), (_in_cases(factored(x) ** (m - 1)), True))
    if part.is_Pow and part.base == 0:
        return sp.Piecewise((1, part.exp <= 0), (0, True))
    if isinstance(part, Periodic) and len(part.args) <= MOST_CASES + 1 and not part.args[0].has(sp.Mod):
        place, *values = residue(part.args[0], len(part.args) - 1), *part.args[1:]
        return sp.Piecewise(*((value, sp.Eq(place, r)) for r, value in enumerate(values[:-1])), (values[-1], True))
    return part


def _split_alone(factor: sp.Expr, ranges: Ranges) -> sp.Expr:
    """A factor in one variable, such as the determinant under an entry of the inverse, gets cases of its own."""
    base, exponent = factor.args if factor.is_Pow and factor.exp.is_Integer else (factor, 1)
    counters = base.free_symbols & ranges.counters
    if len(counters) != 1 or not (base.has(sp.Piecewise) or (base.is_Add and modulus(base, *counters) > 1)):
        return factor
    return (_simplify(base, ranges) ** exponent).xreplace({sp.zoo: sp.nan})


def _each_case(cases: sp.Piecewise, ranges: Ranges) -> sp.Expr:
    kept = []
    for branch, condition in cases.args:
        try:
            kept.append((_simplify(branch, ranges.assuming(condition), split=False), condition))
        except NotInvertible:
            kept.append((sp.nan, condition))
        if condition.is_Relational:
            ranges = ranges.assuming(condition.negated)
    if all(branch is sp.nan for branch, _ in kept):
        raise NotInvertible("the determinant 0 is no unit in Symbolic")
    return sp.Piecewise(*kept)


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
    inverted = [
        part.base for part in expr.atoms(sp.Pow) if part.exp.is_negative and not part.base.has(*ranges.counters)
    ]

    def at_least_zero(m: sp.Expr) -> sp.Expr:
        return m - 1 if ranges.nonnegative(m - 1) else sp.Max(m - 1, 0)

    for lowered in (lambda m: m - 1, at_least_zero):
        algebra, form = PowerAlgebra(ranges), partial(_elementary, lowered=lowered)
        parts = [algebra.convert(_finite(ranges.tidy(map_operands(part, form)))) for part in _fraction(expr)]
        poles = algebra.new_denominators(parts, [*inverted, *nonzero])
        if not poles:
            result, plain = algebra.quotient(*parts), map_operands(expr, partial(_elementary, lowered=at_least_zero))
            is_elementary = any(s.roots for s in sequences) or not sequences
            return result if is_elementary or sp.count_ops(result) <= sp.count_ops(plain) else plain
        pole = next((p for p in poles for gap in gaps if expanded(gap / p).as_numer_denom()[1].is_number), None)
        if pole is not None:
            return expr if pole.has(_Indeterminate) else _apart_at(pole, expr, ranges, nonzero)
    return expr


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
    symbols = [s for s in sp.ordered(pole.free_symbols - ranges.counters) if s.is_Symbol and pole.diff(s).is_Rational]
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
