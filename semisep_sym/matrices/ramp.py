"""The Gram matrix of ramp functions."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from operator import sub
from typing import Any, Self

import sympy as sp

from ..errors import InvalidInput, NotApplicable, OutsideRing
from ..formulas.formula import Formula
from ..formulas.nodes import Periodic
from ..formulas.programs import Substitution
from ..formulas.recording import Recording
from ..formulas.scope import Scope
from ..kernels.continuant import stretch
from ..kernels.kernel import Column, Kernel
from ..kernels.pair_sum import pair_sum_kernel
from ..kernels.products import Sequenced
from ..kernels.ramp import Permuted, RampKernel
from ..rings.base import Native, Ring
from ..rings.printing import brief
from ..rings.sequences import as_list
from ..rings.whole import read_flag, read_integer
from .bands import Band, Called, General, Lift, Repeating, read_bands
from .congruence import pair_sum_theorems
from .family import StructuredMatrix, Theorems
from .knots import Order, equal_gap, is_decreasing, is_less, knots_in, order_conditions, real_value
from .pair_recurrence import Generators, PairRecurrence
from .pair_systems import solution_entry
from .pairs import with_general_term
from .positions import Size, read_size, symbols_of
from .quantities import LARGEST_EXPLICIT, Quantity
from .ramp_formulas import EqualGaps, RampTheorems, general_gaps, listed_gaps
from .systems import System
from .two_pairs import TwoPairs


class RampGram(TwoPairs):
    """The Gram matrix of the ramps max(k - t, 0) on t >= 0, for each knot k. `scaled=True` gives 6 times that.

    Real numbers may come in any order. Symbols and other ring elements are taken as increasing.

    >>> ss.RampGram([1, 2, 3]).det()
    13/108
    >>> ss.RampGram([1, 2, 3], scaled=True, ring=ss.Zmod(60)).det()
    26
    >>> n, h = symbols("n h")
    >>> ss.RampGram(lambda i: (i + 1) * h, n=n).det_formula().expr
    h**(3*n)*chebyshevt(n, 2)/6**n
    """

    _letter = "G"
    _origin = 0

    def __init__(self, knots: Any, *, n: Any = None, scaled: bool = False, ring: Any = None) -> None:
        self._divisor, self._lists_repeat = 1 if read_flag(scaled, "scaled") else 6, n is not None
        size, (band,) = read_bands({"knots": (knots, 0)}, n)
        if isinstance(band, Repeating) and len(band.values) != size:
            raise InvalidInput(f"knots never repeat, so n = {brief(size)} needs as many; got {len(band.values)}")
        self._assemble(with_general_term(band), size, ring)

    def _assemble(self, knots: Band, size: Size, ring: Any) -> Self:
        self._knots = knots
        StructuredMatrix.__init__(self, size, ring)
        ring = self._given_ring if isinstance(knots, Called) else self._arithmetic.ring
        if ring is not None and self._divisor > 1 and ring.inverse(ring.from_int(self._divisor)) is None:
            raise OutsideRing(f"the entries hold 1/6, and 6 is no unit in {ring}: pass scaled=True for 6 times them")
        if isinstance(knots, Repeating) and ring is None:
            Order(knots.values)
        return self

    def _bands(self) -> Sequence[Band]:
        return (self._knots,)

    def _arguments(self) -> list[str]:
        return [str(self._knots), *["scaled=True"] * (self._divisor == 1)]

    def _substituted(self, substitute: Substitution) -> Self:
        matrix = copy.copy(self)
        vars(matrix).pop("_arithmetic", None)
        return matrix._assemble(self._knots.subs(substitute), read_size(substitute(self._size)), self._given_ring)

    def _at_any_size(self, n: sp.Symbol) -> Self | None:
        matrix = copy.copy(self)
        matrix._size = n
        return matrix if isinstance(self._knots, General) else None

    def _entry(self, i: Size, j: Size, lift: Lift) -> Any:
        if isinstance(i, int) and isinstance(j, int):
            low, high = (self._knots.at(p, lambda knot: knot) for p in sorted((i, j)))
            keys = real_value(low), real_value(high)
            if keys[0] is not None and keys[1] is not None and is_less(keys[1], keys[0]):
                low, high, keys = high, low, keys[::-1]
            if keys[0] is not None and not is_less(0, keys[0]):
                return lift(0)
            low, high = lift(low), lift(high)
        else:
            place, knots = self._in_order()
            low, high = (knots.at(extreme(place(i), place(j)), lift) for extreme in (sp.Min, sp.Max))
        return low * low * (lift(3) * high - low) * lift(sp.Rational(1, self._divisor))

    def _kernel(self, scope: Scope, size: int, x: Native | None = None) -> Kernel:
        ring, gap = scope.ring, None if x is not None else equal_gap(self._knots)
        band, count = (self._knots, size) if gap is None else (Repeating((gap,)), 1)
        order = Order(knots_in(band, scope, count))
        knots = order.increasing(stretch(band.natives(scope, count), 0, count), ring.zero)
        if x is not None:
            return pair_sum_kernel(ring, size, _pairs(ring, knots, -self._divisor), [x])
        kernel = RampKernel(ring, size, list(map(sub, knots, [ring.zero, *knots])), self._divisor)
        ranks = order.ranks()
        return kernel if ranks is None else Permuted(kernel, ranks)

    def _in_order(self) -> tuple[Sequenced, Band]:
        """The place of each position in the increasing order, and the knots in that order."""
        size, knots = self._size, self._knots
        if isinstance(knots, General):
            t = knots.rule.variables[0]
            if not is_decreasing(knots.rule, sp.sympify(size)):
                return lambda i: i, knots
            return lambda i: size - 1 - i, General(sp.Lambda(t, knots.rule(size - 1 - t)))
        order = Order(knots.scalars())
        ranks, increasing = order.ranks(), Repeating(tuple(order.increasing(knots.scalars(), 0)))
        return (lambda i: i) if ranks is None else (lambda i: Periodic(i, *ranks)), increasing

    def _two_pairs(self, scope: Scope, size: int, method: str) -> Sequence[Sequence[Column]]:
        order = Order(knots_in(self._knots, scope, size))
        if (ranks := order.ranks()) is not None:
            position = next(p for p in range(1, size) if ranks[p] < ranks[p - 1])
            raise NotApplicable(f"{method} needs increasing knots; they fall at position {position}: sort them")
        knots = order.increasing(self._knots.natives(scope, size), scope.ring.zero)
        return [[stretch(band, 0, size) for band in pair] for pair in _pairs(scope.ring, knots, self._divisor)]

    def _generators(self, run: Recording, x: sp.Expr | None = None) -> Generators:
        """G or x I - G as a sum of two pairs, with the knots in order."""
        scale = sp.Rational(1 if x is None else -1, self._divisor)
        b, d = self._in_order()[1].term(run, "k", self._exact), run.repeating("d", [run.one])
        a, c = run.combine("a", lambda k: 3 * scale * k**2, b), run.combine("c", lambda k: -scale * k**3, b)
        diag = run.repeating("e", [run.zero if x is None else x])
        return Generators(run, sp.sympify(self._size), [a, c], [b, d], [run.one] * 2, diag)

    def _theorems(self, run: Recording, x: sp.Expr | None = None) -> Theorems:
        return self._ramp_theorems(run) if x is None else PairRecurrence(self._generators(run, x))

    def _solution_entry(self, system: System) -> sp.Expr:
        theorems = pair_sum_theorems(self._generators(Quantity(self, "det").recording()))
        return solution_entry(system, theorems, is_reversed=self._in_order()[1] != self._knots)

    def _ramp_theorems(self, run: Recording) -> RampTheorems:
        (place, knots), n, divisor = self._in_order(), sp.sympify(self._size), self._divisor
        if (gap := equal_gap(knots)) is not None:
            return EqualGaps(run, n, run.repeating("h", [self._exact(gap)]), divisor, place)
        if isinstance(knots, General):
            return RampTheorems(run, n, general_gaps(run, n, knots.term(run, "k", self._exact)), divisor, place)
        values = [self._exact(knot) for knot in stretch(knots.scalars(), 0, self._size)]
        gaps = [run.reduced(gap) for gap in map(sub, values, [0, *values])]
        if n > LARGEST_EXPLICIT and len(set(gaps)) == 1:
            return EqualGaps(run, n, run.repeating("h", gaps), divisor, place)
        return RampTheorems(run, n, listed_gaps(run, gaps), divisor, place)

    def _formula(self, quantity: Quantity) -> Formula:
        if not quantity.divides:
            formula = super()._formula(quantity)
        else:
            run = quantity.recording()
            theorems = self._ramp_theorems(run)
            units = theorems.units()
            formula = quantity.formula(run, quantity.entries(run, theorems.inverse_entry), units)
        if self._arithmetic.ring is not None:
            return formula
        return replace(formula, conditions=(*formula.conditions, *order_conditions(self._knots, formula._counters)))

    def _closed_form(self, quantity: Quantity) -> Any:
        is_general = quantity.is_matrix or symbols_of(*quantity.position)
        if is_general and self._arithmetic.ring is None:
            return self._formula(quantity).to_sympy()  # Multiplied together, its cases only grow.
        return super()._closed_form(quantity)


def _pairs(ring: Ring, knots: Column, divisor: int) -> list[tuple[Column, Column]]:
    """6 G / divisor as the sum of the pairs (3 k^2, k) and (-k^3, 1)."""
    scale, three = ring.from_fraction(1 if divisor > 0 else -1, abs(divisor)), ring.from_int(3)
    squares = [scale * k * k for k in knots]
    return [([three * s for s in squares], knots), ([ring.zero - s * k for s, k in zip(squares, knots)], [ring.one])]


def ramp_coefficient(word: Any) -> int:
    """The coefficient of h1^word[0] h2^word[1] ... in the determinant of the tridiagonal factor of a `RampGram`.

    That determinant is det(6 G) / (h1 h2 ...)^2, where the h are the gaps between the knots, from 0.

    >>> ss.ramp_coefficient([1, 1, 1]), ss.ramp_coefficient([2, 0, 1]), ss.ramp_coefficient([0, 2, 1])
    (8, 6, 0)
    """
    letters = as_list(word, "word")
    if letters is None:
        raise InvalidInput(f"word must be a list of exponents, such as [2, 0, 1]; got {brief(word)}")
    exponents = [read_integer(letter, f"word[{place}]", least=0) for place, letter in enumerate(letters)]
    excesses = [0, *accumulate(exponent - 1 for exponent in exponents)]
    if excesses[-1] or not set(excesses) <= {0, 1}:
        return 0
    return 2 ** exponents.count(1) * 3 ** exponents.count(2)
