"""A change of integer variables: a minor that depends on n - Max(i, j) alone is a function of one variable."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field

import sympy as sp

from ..nodes import FibonacciU
from ..ranges import Ranges
from ..walking import renamed


@dataclass(frozen=True)
class Change:
    expr: sp.Expr
    ranges: Ranges
    meanings: dict[sp.Expr, sp.Expr] = field(default_factory=dict)

    @property
    def counters(self) -> set[sp.Symbol]:
        return self.expr.free_symbols & self.ranges.counters

    def restored(self, expr: sp.Expr) -> sp.Expr:
        return renamed(expr, self.meanings)

    def naming(self, linear: sp.Expr, old: sp.Expr) -> Change:
        """With a new variable for `linear`, in place of its term `old`."""
        new = sp.Dummy("z", integer=True)
        image = old + (new - linear) / linear.coeff(old)
        ranges = self.ranges.assuming(sp.Eq(new, linear, evaluate=False), counters=[new])
        return Change(renamed(self.expr, {old: image}), ranges, self.meanings | {new: self.restored(linear)})


def in_fewer_variables(expr: sp.Expr, ranges: Ranges) -> Change | None:
    """The expression in fewer variables, or in as many but with no Min or Max. None if there is no such change."""
    start = change = Change(_with_joined_powers(expr, ranges), ranges)
    extremes = [part for part in expr.atoms(sp.Min, sp.Max) if ranges.counters.issuperset(part.args)]
    for extreme in sp.ordered(extremes):
        change = change.naming(extreme, extreme)
    if any(change.expr.has(*extreme.args) for extreme in extremes):
        return None
    indices = {part.args[0].as_numer_denom()[0] for part in change.expr.atoms(sp.Mod, sp.floor, FibonacciU)}
    for linear in sp.ordered({sp.expand(index).as_coeff_Add()[1] for index in indices}):
        weights = linear.as_coefficients_dict()
        old = next((term for term in sp.ordered(weights) if abs(weights[term]) == 1), None)
        if old is not None and len(weights) > 1 and change.counters.issuperset(weights):
            change = min(change, change.naming(linear, old), key=lambda option: len(option.counters))
    return None if change is start else change


def _with_joined_powers(expr: sp.Expr, ranges: Ranges) -> sp.Expr:
    """b^i b^(n - i) is b^n, which holds no i."""
    if expr.is_Add:
        return sp.Add(*(_with_joined_powers(term, ranges) for term in expr.args))
    if not expr.is_Mul:
        return expr
    exponents: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for factor in expr.args:
        base, exponent = factor.args if factor.is_Pow and ranges.is_integer(factor.exp) else (factor, 1)
        exponents[_with_joined_powers(base, ranges)] += exponent
    return sp.Mul(*(base**exponent for base, exponent in exponents.items()))
