"""The order of the knots of ramp functions. Real numbers are sorted; anything else is taken as increasing."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cmp_to_key
from itertools import pairwise
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from ..errors import InvalidInput, NotApplicable, NotInvertible
from ..formulas.scope import Scope, exactly
from ..kernels.continuant import stretch
from ..rings.element import Element
from ..rings.expressions import ExpressionField, factored, is_zero
from ..rings.numbers import QQ, ZZ
from ..rings.printing import brief
from ..rings.scalars import Scalar
from .bands import Band, General


class Order:
    """`places` lists the positions of the knots from the smallest up. The first `dead` knots are at or below 0."""

    def __init__(self, knots: Sequence[Scalar]) -> None:
        keys = [real_value(knot) for knot in knots]
        self.places: Sequence[int] = range(len(knots))
        if any(key is None for key in keys):
            _check_increasing(knots, keys)
        else:
            self.places = sorted(self.places, key=keys.__getitem__ if _are_rational(keys) else _by_value(keys))
        ordered = (keys[place] for place in self.places)
        self.dead = next((count for count, key in enumerate(ordered) if key is None or is_less(0, key)), len(knots))

    def ranks(self) -> list[int] | None:
        """The place of each knot in the increasing order; None if they came in that order."""
        ranks = sorted(range(len(self.places)), key=self.places.__getitem__)
        return None if ranks == list(range(len(ranks))) else ranks

    def increasing(self, items: Sequence[Any], zero: Any) -> list[Any]:
        """The knots in order, with 0 for those whose ramp vanishes on the positive axis."""
        return [*[zero] * self.dead, *map(items.__getitem__, self.places[self.dead :])]


def real_value(knot: Scalar) -> Any:
    """A knot as a number that Python compares exactly, or as a real SymPy number; None if it is neither."""
    if isinstance(knot, int | float):
        return knot
    if isinstance(knot, Element) and knot.ring in (ZZ, QQ):
        knot = knot._sympy_()
    if not (isinstance(knot, sp.Expr) and knot.is_number and knot.is_real):
        return None
    knot = exactly(knot)
    return Fraction(knot.p, knot.q) if knot.is_Rational else knot


def _are_rational(keys: Sequence[Any]) -> bool:
    return not any(isinstance(key, sp.Expr) for key in keys)


def is_less(first: Any, second: Any) -> bool:
    if _are_rational([first, second]):
        return bool(first < second)
    difference = exactly(second) - exactly(first)
    return not is_zero(difference) and bool(difference.evalf(maxn=10**5, strict=True) > 0)


def _by_value(keys: Sequence[Any]) -> Any:
    return cmp_to_key(lambda i, j: -1 if is_less(keys[i], keys[j]) else 1)


def _check_increasing(knots: Sequence[Scalar], keys: Sequence[Any]) -> None:
    if not all(isinstance(knot, int | float | sp.Expr) for knot in knots):
        return
    bound, known = 0, None
    for position, key in enumerate(keys):
        if key is not None and known is not None and is_less(key, bound):
            raise InvalidInput(
                f"knots with symbols among them are taken as positive and increasing; "
                f"got knots[{position}] = {brief(knots[position])} after knots[{known}] = {brief(knots[known])}"
            )
        if key is None and not is_less(0, bound):
            bound, known = 0, position
        elif key is not None:
            bound, known = key, position


def knots_in(band: Band, scope: Scope, count: int) -> Sequence[Scalar]:
    """The knots with the values of the scope put in, as far as their order needs them."""
    if not scope.values and not isinstance(band, General):
        return band.scalars()
    for ring in (QQ, ExpressionField()):
        with suppress(InvalidInput, NotInvertible):
            return list(
                map(ring.to_sympy, stretch(band.natives(Scope(ring, scope.values, scope.counters), count), 0, count))
            )
    return [None] * count


def equal_gap(band: Band) -> Scalar | None:
    """h, if the general term of the knots is (t + 1) h."""
    if not isinstance(band, General):
        return None
    t = band.rule.variables[0]
    if not band.rule.expr.is_polynomial(t) or not is_zero(band.rule.expr - (t + 1) * band.rule(0)):
        return None
    return band.rule(0)


def order_conditions(band: Band, counters: frozenset[sp.Symbol]) -> list[sp.Basic]:
    """That knots with symbols increase, where single inequalities can say so."""
    gap = equal_gap(band)
    given = [gap] if gap is not None else [] if isinstance(band, General) else band.scalars()
    knots = [sp.S.Zero, *map(exactly, given)]
    return [
        sp.Le(low, high, evaluate=False)
        for low, high in pairwise(knots)
        if (high - low).free_symbols - counters and not (low + high).has(sp.I) and not (low.is_number and low < 0)
    ]


def is_decreasing(rule: sp.Lambda, size: sp.Expr) -> bool:
    """Whether knots with this general term come largest first. Real ones must be proved monotonic and from 0."""
    (t,), term = rule.variables, exactly(rule.expr)
    if term.free_symbols - size.free_symbols - {t} or term.has(AppliedUndef, sp.I):
        return False
    step, more = sp.Dummy(integer=True, nonnegative=True), sp.Dummy(integer=True, nonnegative=True)
    counts = {symbol: sp.Dummy(integer=True, positive=True) for symbol in size.free_symbols}
    inside = {size: step + more + 2} if size.is_Symbol else counts
    slopes = [factored(sp.powsimp(term.subs(t, step + 1) - term.subs(t, step)).subs(inside))]
    slopes.append(sp.factor(sp.expand(slopes[0])))
    smooth = sp.Dummy(nonnegative=True)
    if not term.has(sp.Piecewise, sp.floor, sp.ceiling, sp.Mod) and term.subs(counts).subs(t, smooth).is_real:
        slopes.append(term.subs(counts).subs(t, smooth).diff(smooth))
    for sign, least in ((1, 0), (-1, size - 1)):
        if any((sign * slope).is_nonnegative for slope in slopes) and term.subs(t, least).subs(counts).is_nonnegative:
            return sign < 0
    raise NotApplicable(
        f"a formula needs knots that increase or decrease and are at least 0, which cannot be proved of "
        f"{brief(rule.expr)} at every size: give n a value"
    )
