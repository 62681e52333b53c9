"""Sums of pairs that a congruence makes tridiagonal, which brings them to the closed forms of continuants.

Let the generators b of K all obey one recurrence with constant coefficients, and let L apply it down the rows. Then
L K L' is banded, and tridiagonal if the order is 2 with no diagonal, or 1. L is unit triangular, so nothing is divided.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from ..errors import Undecided
from ..formulas.recording import Term
from ..formulas.simplifier.ansatz import coefficients
from ..kernels.chain import DIAG, LOWER, UPPER, Chain, Stretches
from ..kernels.defects import OneDefect
from ..kernels.tridiagonal import TridiagonalTheorems
from ..rings.expressions import expanded, factored, is_zero
from .family import Theorems
from .low_rank import LowRank, has_low_rank
from .pair_recurrence import Generators, PairRecurrence
from .pairs import geometric_rates
from .terms import flattened, shifted_term


def pair_sum_theorems(given: Generators) -> Theorems:
    plain = PairRecurrence(given)
    if not plain.is_expanded:
        if has_low_rank(given):
            return LowRank(given)
        for is_reversed, generators in enumerate((given, _reversed(given))):
            with suppress(Undecided):
                if (weights := _recurrence(generators)) is not None:
                    return Congruence(generators, weights, bool(is_reversed))
    return plain


def _reversed(given: Generators) -> Generators:
    """The matrix with its rows and its columns from the last to the first."""

    def backwards(term: Term) -> Term:
        is_constant = given.run.period(term) == 1
        return term if is_constant else Term(term.label, lambda t: term.general(given.size - 1 - t))

    return replace(given, a=list(map(backwards, given.b)), b=list(map(backwards, given.a)), diag=backwards(given.diag))


def _recurrence(given: Generators) -> list[sp.Expr] | None:
    """The weights of b[t], b[t - 1], ... in a short enough recurrence that every b obeys, if one is found."""
    t = sp.Dummy("t", integer=True)
    orders: dict[sp.Expr, int] = {}
    for b, ratio in zip(given.b, given.ratios):
        if len(b.values or ()) > 1:
            return None
        for part in sp.Add.make_args(sp.expand_mul(b.general(t))):
            rates = geometric_rates(part, t)
            weight = sp.Mul(*(f for f in sp.Mul.make_args(part) if not geometric_rates(f, t)))
            if (polynomial := coefficients(weight, t)) is None or not all(_is_safe(*rate) for rate in rates):
                return None
            root = ratio * sp.Mul(*(base**rate for base, rate in rates))
            orders[root] = max(orders.get(root, 0), len(polynomial))
    if not 0 < sum(orders.values()) <= (2 if given.diag.values == [0] else 1):
        return None
    return [expanded(c) for c in coefficients(sp.Mul(*((1 - root * t) ** k for root, k in orders.items())), t) or ()]


def _is_safe(base: sp.Expr, rate: sp.Expr) -> bool:
    """Whether base^rate brings no denominator that may vanish."""
    return base.is_zero is False or bool(rate.is_nonnegative)


class Congruence:
    """The adjugate of K is L' adj(T) L, for T = L K L'."""

    def __init__(self, given: Generators, weights: Sequence[sp.Expr], is_reversed: bool) -> None:
        self.given, self.run, self.size = given, given.run, given.size
        self.weights, self.order, self.is_reversed = weights, len(weights) - 1, is_reversed
        terms = *given.a, *given.b, given.diag
        diag, off = (shifted_term(self.run, "ab"[d], partial(self._band, offset=d), *terms, first=2) for d in (0, 1))
        self.is_constant = self.run.period(diag) == self.run.period(off) == 1
        self.constants = [self.run.at(term, 0) for term in (diag, off) if self.is_constant]
        self.defects: dict[tuple[int, int], sp.Expr] = {}
        self.chain = self._with_defects(diag, off) if self.is_constant else self._with_cases(diag, off)
        self.tridiagonal = TridiagonalTheorems(self.run, self.chain, self.size)

    def _band(self, t: sp.Expr, offset: int, above: int | None = None) -> sp.Expr:
        """Entry (t, t + offset) of T, if row t has `above` rows above it; by default, enough."""
        given, above = self.given, self.order if above is None else above
        total = sp.S.Zero
        for u, left in enumerate(self.weights[: above + 1]):
            for v, right in enumerate(self.weights[: above + offset + 1]):
                low, high = sorted((-u, offset - v))
                diag = self.run.at(given.diag, t + low) if low == high else 0
                total += left * right * (given.entry(t + low, t + high) + diag)
        return total

    def _head(self, offset: int) -> list[sp.Expr]:
        """The entries of a band in the first rows, where the recurrence is cut short."""
        return [factored(self._band(sp.Integer(t), offset, t)) for t in range(self.order - offset)]

    def _with_defects(self, diag: Term, off: Term) -> Stretches:
        chain: Stretches = Chain(self.run, diag, off, off)
        for band, constant in zip((DIAG, UPPER, LOWER), (*self.constants, self.constants[1])):
            for place, value in enumerate(self._head(abs(band))):
                if not is_zero(excess := factored(value - constant)):
                    chain = OneDefect(self.run, chain, band, sp.Integer(place), excess)
                    self.defects[place + (band == LOWER), place + (band == UPPER)] = excess
        return chain

    def _with_cases(self, diag: Term, off: Term) -> Stretches:
        def headed(term: Term, offset: int) -> Term:
            head, t = list(enumerate(self._head(offset))), self.run.bound("t", "u", "v")

            def body() -> sp.Expr:
                return sp.Piecewise(*((value, t <= place) for place, value in head), (term.general(t), True))

            return Term(term.label, self.run.define(("alpha", "beta")[offset], (t,), body, key=self)) if head else term

        off = headed(off, 1)
        return Chain(self.run, headed(diag, 0), off, off)

    def determinant(self) -> sp.Expr:
        return self.tridiagonal.determinant()

    def adjugate_entry(self, i: Any, j: Any) -> sp.Expr:
        run, chain, n, order, weights = self.run, self.chain, self.size, self.order, self.weights
        p, q = run.order(i, j)
        p, q = (n - 1 - q, n - 1 - p) if self.is_reversed else (p, q)

        def far() -> sp.Expr:
            def tail(count: int) -> sp.Expr:
                return sp.Add(
                    *(
                        c * chain.path(UPPER, q, v) * chain.minor(q + v + 1, n - q - v - 1)
                        for v, c in enumerate(weights[: count + 1])
                    )
                )

            head = sp.Add(
                *(c * chain.minor(0, p + u) * chain.path(UPPER, p + u, order - u) for u, c in enumerate(weights))
            )
            return head * chain.path(UPPER, p + order, q - p - order) * self._by_rows_below(q, tail, order)

        def near(distance: int) -> sp.Expr:
            start = p if distance else n - 1 - i if self.is_reversed else i

            def block(count: int) -> sp.Expr:
                rows, columns = weights[: distance + count + 1], weights[: count + 1]
                return sp.Add(
                    *(
                        c * d * self._symmetric_entry(start, u, distance + v)
                        for u, c in enumerate(rows)
                        for v, d in enumerate(columns)
                    )
                )

            return self._by_rows_below(start + distance, block, order)

        def within(distance: int) -> sp.Expr:
            case = far if distance == order else lambda: near(distance)
            return run.choose(abs(i - j) - distance, case, lambda: within(distance - 1)) if distance else case()

        return flattened(within(order))

    def _by_rows_below(self, row: Any, case: Callable[[int], sp.Expr], most: int) -> sp.Expr:
        """`case` of how many rows of L below this one count. In constant bands, the row past the end adds 0."""
        needed = most - int(self.is_constant)
        if needed <= 0:
            return case(most)
        fewer = partial(self._by_rows_below, row, case, needed - 1)
        return self.run.choose(self.size - 1 - row - needed, partial(case, most), fewer)

    def _symmetric_entry(self, start: Any, u: int, v: int) -> sp.Expr:
        return self.tridiagonal.adjugate_entry(start + min(u, v), start + max(u, v))
