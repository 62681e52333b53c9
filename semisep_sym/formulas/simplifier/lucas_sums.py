"""Shortening sums of U_m by the recurrence and the addition formula: U_{m+2} - 4 U_{m+1} + 4 U_m is 3 U_m at (4, 1)."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import sympy as sp

from ...errors import Undecided
from ...rings.expressions import ExpressionField, expanded, factored
from ..nodes import FibonacciU
from ..ranges import Ranges
from ..walking import map_operands, map_sums, operands
from .lucas_forms import LucasSequence, Solution, exact_quotient, lucas_sequence

_WIDEST_SHIFT = 12

Solutions = Callable[[LucasSequence, sp.Expr], Iterable[Solution]]


@dataclass(frozen=True)
class _Pair:
    """Two symbols for U_{m+1} and U_m, in which every later term of the sequence is linear."""

    sequence: LucasSequence
    m: sp.Expr
    high: sp.Dummy
    low: sp.Dummy

    def coefficients(self, shift: int) -> tuple[sp.Expr, sp.Expr]:
        """Of U_{m+shift}."""
        if shift == 0:
            return sp.S.Zero, sp.S.One
        return self.sequence.term(shift), -self.sequence.y * self.sequence.term(shift - 1)

    def node(self, shift: int) -> sp.Expr:
        return FibonacciU(self.m + shift, self.sequence.x, self.sequence.y)


def shortened(expr: sp.Expr, ranges: Ranges, others: Solutions = LucasSequence.named_solutions) -> sp.Expr:
    """`others` are the solutions besides U that may stand for a sum. They come last, as they combine no further."""

    def shortest(total: sp.Expr) -> sp.Expr:
        return _shorter(total, _recombined(total, ranges))

    def named(total: sp.Expr) -> sp.Expr:
        return _shorter(total, _recombined(total, ranges, others))

    expr = map_sums(expr, shortest)
    nodes = {part for part in operands(expr) if isinstance(part, FibonacciU)}
    has_others = any(any(others(lucas_sequence(*node.args[1:]), node.args[0])) for node in nodes)
    return map_sums(expr, named) if has_others else expr


def _shorter(total: sp.Expr, other: sp.Expr) -> sp.Expr:
    return total if other == total else min(total, other, key=_length)


def _length(expr: sp.Expr) -> tuple[int, int]:
    return sum(isinstance(part, FibonacciU) for part in operands(expr)), sp.count_ops(expr)


def _recombined(total: sp.Expr, ranges: Ranges, others: Solutions = lambda *_: ()) -> sp.Expr:
    nodes = {part for part in operands(total) if isinstance(part, FibonacciU) and not part.args[0].is_Integer}
    if len(nodes) < 2 or total.has(sp.zoo, sp.nan):
        return total
    pairs: dict[tuple[sp.Expr, ...], _Pair] = {}
    images = {}
    for node in sorted(nodes, key=lambda node: (node.args[0].as_coeff_Add()[0], sp.default_sort_key(node))):
        m, x, y = node.args
        pair = pairs.setdefault((m.as_coeff_Add()[1], x, y), _Pair(lucas_sequence(x, y), m, sp.Dummy(), sp.Dummy()))
        if not (shift := m - pair.m).is_Integer or shift > _WIDEST_SHIFT:
            return total
        high, low = pair.coefficients(int(shift))
        images[node] = high * pair.high + low * pair.low
    rest, result = map_operands(total, lambda part: images.get(part, part)), sp.S.Zero
    for first, second in itertools.combinations(pairs.values(), 2):
        if first.sequence is second.sequence and (added := _by_addition_formula(rest, first, second, ranges)):
            rest, result = added[0], result + added[1]
    for pair in pairs.values():
        parts = _linear_parts(rest, pair)
        if parts is None or any(part.has(p.high, p.low) for part in parts[:2] for p in pairs.values()):
            return total
        rest, result = parts[2], result + _single_term(pair, parts[0], parts[1], ranges, others)
    return result + factored(rest)


def _linear_parts(expr: sp.Expr, pair: _Pair) -> tuple[sp.Expr, sp.Expr, sp.Expr] | None:
    """(a, b, c) with expr = a high + b low + c, if it has that form."""
    zeros = dict.fromkeys((pair.high, pair.low), sp.S.Zero)
    if any(part.is_Pow and part.base.has(*zeros) for part in sp.preorder_traversal(expr)):
        return None
    field, rest = ExpressionField(), expr.xreplace(zeros)
    a, b = (field(expr.xreplace(zeros | {symbol: sp.S.One}) - rest) for symbol in zeros)
    return (a, b, rest) if field(expr - a * pair.high - b * pair.low - rest) == 0 else None


def _by_addition_formula(expr: sp.Expr, p: _Pair, q: _Pair, ranges: Ranges) -> tuple[sp.Expr, sp.Expr] | None:
    """U_{p+q+1} = U_{p+1} U_{q+1} - y U_p U_q, and U_{p+q} = U_{p+1} U_q + U_p U_{q+1} - x U_p U_q."""
    if (outer := _linear_parts(expr, p)) is None:
        return None
    highs, lows = _linear_parts(outer[0], q), _linear_parts(outer[1], q)
    if highs is None or lows is None or highs[:2] == (0, 0):
        return None
    (a, b, single_high), (c, d, single_low), sequence = highs, lows, p.sequence
    if (
        expanded(b - c) != 0
        or expanded(d + sequence.y * a + sequence.x * b) != 0
        or (a + b).atoms(sp.Dummy) - ranges.counters
    ):
        return None
    joined = _single_term(_Pair(sequence, p.m + q.m, p.high, p.low), a, b, ranges)
    return outer[2] + single_high * p.high + single_low * p.low, joined


def _single_term(pair: _Pair, a: sp.Expr, b: sp.Expr, ranges: Ranges, others: Solutions = lambda *_: ()) -> sp.Expr:
    """a U_{m+1} + b U_m, as a multiple of one U or of one of the other solutions if it is that."""
    sequence = pair.sequence
    if a == 0 or b == 0:
        return factored(a) * pair.node(1) + factored(b) * pair.node(0)
    options = [(pair.node(shift), *pair.coefficients(shift)) for shift in range(2, 5)]
    if sequence.y.is_Rational and sequence.y != 0:
        options += [(pair.node(shift), *pair.coefficients(shift)) for shift in (-1, -2)]
    options += [(term, first, second - sequence.x * first) for term, first, second in others(sequence, pair.m)]
    field = ExpressionField()
    high, low = field.convert(a), field.convert(b)
    for term, c, d in options:
        try:
            if not (high * field.convert(d) - low * field.convert(c)).numerator.is_zero():
                continue
        except Undecided:
            continue
        is_defined = not isinstance(term, FibonacciU) or ranges.nonnegative(term.args[0]) or term.args[0] - pair.m >= 0
        if is_defined and expanded(c) != 0 and (ratio := exact_quotient(a, c)):
            return factored(ratio) * term
    return factored(a) * pair.node(1) + factored(b) * pair.node(0)
