"""Minors and band products on any stretch of a tridiagonal matrix, in O(k + log n) operations if it has period k.

Brox and Albuquerque, Theorem 5.7.
"""

import math
from operator import mul
from typing import Protocol

from ..lazy import lazy
from ..rings.base import Native
from .run import Band, Index, Run

DIAG, UPPER, LOWER = 0, 1, -1
"""The bands, by column minus row. The entry at place t of a band has min(row, column) = t."""


class Stretches(Protocol):
    is_symmetric: bool

    def entry(self, band: int, place: Index) -> Native: ...

    def minor(self, start: Index, length: Index) -> Native:
        """The principal minor on `length` >= -1 rows from `start`."""

    def path(self, band: int, start: Index, length: Index) -> Native:
        """The product of `length` >= 0 negated entries of the UPPER or LOWER band, from `start`."""


class Chain:
    def __init__(self, run: Run, diag: Band, upper: Band, lower: Band) -> None:
        self.run = run
        self.bands = {DIAG: diag, UPPER: upper, LOWER: lower}
        self.is_symmetric = lower is upper
        self.couplings = run.combine("e", mul, upper, lower)
        diag_period, coupling_period = run.period(diag), run.period(self.couplings)
        self.period = math.lcm(diag_period, coupling_period) if diag_period and coupling_period else None
        self._negated: dict[int, Band] = {}

    def entry(self, band: int, place: Index) -> Native:
        return self.run.at(self.bands[band], place)

    def walk(self, start: Index, length: Index) -> Native:
        """A minor by the three-term recurrence."""
        return self.run.continuant(self.bands[DIAG], self.couplings, start, length)

    @lazy
    def invariants(self) -> tuple[Native, Native]:
        """The trace and determinant of one period's transfer matrix, which no shift changes."""
        run, k = self.run, self.period
        assert k is not None
        trace = self.walk(0, k) - run.at(self.couplings, k - 1) * self.walk(1, k - 2)
        norm = run.product(self.couplings, 0, k)
        return (trace, norm) if k == 1 else (run.name("pi", trace), run.name("d", norm))

    def minor(self, start: Index, length: Index) -> Native:
        if self.period is None or not self.run.repeats(length, self.period):
            return self.walk(start, length)
        return self.run.function("D", self.period, self._periodic_minor)(start, length)

    def _periodic_minor(self, start: Index, length: Index) -> Native:
        run, k = self.run, self.period
        assert k is not None
        high, low = run.lucas(run.quotient(length, k), *self.invariants)

        def case(s: Index, r: Index) -> Native:
            excess = run.product(self.couplings, s + k - 1, r + 1) * self.walk(s + r + 1, k - r - 2)
            return high * self.walk(s, r) + low * excess

        return run.pick(k, case, start, length)

    def path(self, band: int, start: Index, length: Index) -> Native:
        run, band = self.run, UPPER if self.is_symmetric else band
        if run.is_negative(length - 1):
            return run.one
        label = "B" if band == UPPER else "C"
        if band not in self._negated:
            self._negated[band] = run.combine(label.lower(), lambda x: run.zero - x, self.bands[band])
        factors = self._negated[band]
        k = run.period(factors)
        if k is None or not run.repeats(length, k):
            return run.product(factors, start, length)

        def periodic(start: Index, length: Index) -> Native:
            rest = run.pick(k, lambda s, r: run.product(factors, s, r), start, length)
            whole = run.name("beta" if band == UPPER else "gamma", run.product(factors, 0, k))
            return run.power(whole, run.quotient(length, k)) * rest

        return run.function(label, k, periodic)(start, length)
