"""The general entry of a symmetric inverse, listed by distance from the diagonal, with the ends apart."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress

import sympy as sp

from ..errors import Undecided
from ..formulas.entrywise import EntrywiseMatrix
from ..formulas.nodes import Node
from ..formulas.ranges import Ranges
from ..formulas.simplifier.conditions import guarded, listed, stays_defined
from ..formulas.simplifier.simplest import simplified
from ..formulas.walking import renamed
from ..rings.expressions import factored
from .quantities import Quantity

Pins = Mapping[sp.Symbol, sp.Expr]

_FAR = 2
_RECURRENCES = (Node, sp.Mod, sp.fibonacci, sp.lucas, sp.chebyshevt, sp.chebyshevu)


def listed_inverse(quantity: Quantity, determinant: sp.Expr) -> sp.Expr | EntrywiseMatrix | None:
    """None unless every case has an elementary form."""
    n = quantity.matrix._size
    if not isinstance(n, sp.Symbol) or determinant.has(*_RECURRENCES):
        return None
    i, j = map(sp.sympify, quantity.position or quantity.matrix._general_position())
    with suppress(Undecided):
        entry = _Table(quantity, n).at(i, j, Quantity(quantity.matrix, "inverse", (i, j)).ranges())
        return entry if quantity.position else EntrywiseMatrix(n, n, sp.Lambda((i, j), entry))
    return None


class _Table:
    """The entries (p, q) with p <= q."""

    def __init__(self, quantity: Quantity, n: sp.Symbol) -> None:
        self.matrix, self.n = quantity.matrix, n
        self.p, self.q = sp.symbols("p q", cls=sp.Dummy)
        self.entry = self.matrix._formula(Quantity(self.matrix, "inverse", (self.p, self.q))).to_sympy()

    def _ranges(self, distance: int, pins: Pins, *more: sp.Basic) -> Ranges:
        p, q, n = self.p, self.q, self.n
        conditions = (renamed(c, pins) for c in (p >= 0, q < n, q >= p + distance, *more))
        return Ranges((p, q, n), conditions)

    def _value(self, pins: Pins, ranges: Ranges) -> sp.Expr:
        entry = ranges.tidy(renamed(self.entry, pins))
        value = guarded(simplified, entry.doit() if self.n in pins else entry, ranges)
        if value.has(*_RECURRENCES):
            raise Undecided(f"{value} is not elementary")
        return _with_cancelled_powers(sp.piecewise_fold(value), ranges)

    def _cases(self, distance: int) -> Iterator[tuple[sp.Expr, sp.Basic]]:
        """The inside first, then the last column, the first row and both, unless what they would override is right."""
        p, q, n, zero, last = self.p, self.q, self.n, sp.S.Zero, self.n - 1
        top, right = sp.Eq(p, 0), sp.Eq(q, last)
        places: tuple[Pins, ...]
        if distance == _FAR:
            places, both = ({}, {q: last}, {p: zero}, {p: zero, q: last}), top & right
        else:
            first = {p: zero, q: sp.S(distance)}
            places = {p: q - distance}, {p: last - distance, q: last}, first, first | {n: sp.S(distance + 1)}
            both = sp.Eq(n, distance + 1)
        bounds = (p > 0, q < last), (p > 0,), (q < last,), ()
        kept: dict[int, sp.Expr] = {}
        for k, (pins, inside, condition) in enumerate(zip(places, bounds, (sp.true, right, top, both))):
            ranges = self._ranges(distance, pins, *inside)
            value = self._value(pins, ranges)
            if not kept or not _agree(value, kept[max(kept) if k == 3 else 0], pins, ranges):
                kept[k] = value
                yield value, condition

    def at(self, i: sp.Expr, j: sp.Expr, ranges: Ranges) -> sp.Expr:
        p, q = self.p, self.q
        diagonal, beside, far = (list(self._cases(distance))[::-1] for distance in range(_FAR + 1))
        if any(cases[-1][0] is sp.nan for cases in (diagonal, beside, far)):
            raise Undecided("the matrix is singular at all but the smallest sizes")

        def placed(cases: list[tuple[sp.Expr, sp.Basic]], low: sp.Expr, high: sp.Expr) -> sp.Expr:
            form = listed(cases)
            is_symmetric = len(cases) == 1 and factored(form - form.xreplace({p: q, q: p})) == 0
            return renamed(form, {p: i, q: j} if is_symmetric else {p: low, q: high})

        extremes, pins = (sp.Min(i, j), sp.Max(i, j)), {p: q - 1}
        branches = [(placed(diagonal, i, i), sp.Eq(i, j)), (placed(far, *extremes), sp.true)]
        if len(beside + far) > 2 or not _agree(beside[0][0], far[0][0], pins, self._ranges(1, pins)):
            branches.insert(1, (placed(beside, *extremes), sp.Eq(abs(i - j), 1)))
        return ranges.tidy(listed(branches))


def _agree(value: sp.Expr, general: sp.Expr, pins: Pins, ranges: Ranges) -> bool:
    """Whether the general form has this value at the pins, and no more poles. Where there is no value, any will do."""
    if general is sp.nan or value is sp.nan:
        return value is sp.nan
    if general.has(sp.Piecewise) or value.has(sp.Piecewise):
        return False
    try:
        numerator, denominator = (renamed(part, pins) for part in general.as_numer_denom())
    except ValueError:  # SymPy has no factorial2(-2).
        return False
    if denominator == 0 or sp.Tuple(numerator, denominator).has(sp.zoo, sp.nan) or not stays_defined(general, ranges):
        return False
    poles = factored(value.as_numer_denom()[1] / denominator).as_numer_denom()[1]
    return bool(poles.is_number) and factored(value - numerator / denominator) == 0


def _with_cancelled_powers(value: sp.Expr, ranges: Ranges) -> sp.Expr:
    """(1 - r^2)^n / (1 - r)^n is (1 + r)^n. That brings no denominator which the quotient did not have."""
    if value is sp.nan:
        return value
    if isinstance(value, sp.Piecewise):
        return sp.Piecewise(*((_with_cancelled_powers(case, ranges), condition) for case, condition in value.args))
    exponents: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for factor in sp.Mul.make_args(value):
        base, exponent = factor.args if factor.is_Pow and ranges.is_integer(factor.exp) else (factor, sp.S.One)
        for part in sp.Mul.make_args(sp.factor(base)):
            powers = sp.factorrat(part, limit=1000).items() if part.is_Rational else [part.as_base_exp()]
            for prime, count in powers if all(sp.S(count).is_Integer for _, count in powers) else [(part, 1)]:
                exponents[sp.S(prime)] += sp.expand(count * exponent)
    sign = ranges.tidy(sp.Mod(exponents.pop(sp.S.NegativeOne, sp.S.Zero), 2, evaluate=False))
    cancelled = (-1) ** (sign.args[0] if sign.args else sign) * sp.Mul(*(b**e for b, e in exponents.items()))
    return min(value, cancelled, key=sp.count_ops)
