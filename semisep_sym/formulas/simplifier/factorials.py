"""Factorials and harmonic numbers, written so that their quotients and differences cancel."""

from functools import partial

import sympy as sp

from ..ranges import Ranges
from ..walking import map_operands, operands
from .ansatz import LONGEST_SHIFT

_STEPS = {sp.factorial: 1, sp.factorial2: 2, sp.harmonic: 1}


def aligned_factorials(expr: sp.Expr, ranges: Ranges) -> sp.Expr:
    """Of (n + 2)! and n!, the first becomes (n + 2) (n + 1) n!."""
    expr = map_operands(expr, partial(_as_factorials, ranges=ranges))
    calls = {part for part in operands(expr) if part.func in _STEPS and ranges.nonnegative(part.args[0] + _odd(part))}
    return map_operands(expr, lambda part: _lowered(part, calls) if part in calls else part)


def _odd(call: sp.Expr) -> int:
    return int(call.func is sp.factorial2)


def _as_factorials(part: sp.Expr, ranges: Ranges) -> sp.Expr:
    if not isinstance(part, sp.rf | sp.ff) or not ranges.nonnegative(part.args[1]):
        return part
    start, length = part.args
    low, high = map(sp.expand, (start, start + length - 1) if isinstance(part, sp.rf) else (start - length + 1, start))
    if ranges.is_integer(low) and ranges.nonnegative(low - 1):
        return sp.factorial(high) / sp.factorial(low - 1)
    if ranges.is_integer(2 * low) and ranges.nonnegative(2 * low - 1) and ranges.is_integer(low - sp.S.Half):
        return sp.factorial2(2 * high) / sp.factorial2(2 * low - 2) / 2**length
    return part


def _lowered(call: sp.Expr, calls: set[sp.Expr]) -> sp.Expr:
    (index, *order), step = call.args, _STEPS[call.func]
    gaps = [index - other.args[0] for other in calls if other.func is call.func and other.args[1:] == call.args[1:]]
    gap = max(gap for gap in gaps if gap.is_Integer and gap % step == 0 and gap <= LONGEST_SHIFT)
    lowest, between = call.func(index - gap, *order), [index - s for s in range(0, gap, step)]
    if call.func is sp.harmonic:
        return lowest + sp.Add(*(term ** -(order or [1])[0] for term in between))
    return lowest * sp.Mul(*between)
