"""A sum of r single-pair matrices and a diagonal e, with no division and no side condition.

With U and V from `exterior` and T = e + V U for each row, the determinant is the first entry of T(n-1) ... T(0).
Entry (i, i) of the adjugate leaves T(i) out, and entry (i, j) with i < j has U(i) for T(i) and -V(j) for T(j).
These are the updates of a Schur complement with their denominators cleared, so they hold in every ring.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from operator import mul

from ..budget import afford
from ..rings.base import Native, Ring
from ..rings.matrix import Rows, dot, multiply
from .berkowitz import DenseKernel
from .continuant import stretch
from .exterior import Row, Steps, row_of, transposed
from .kernel import Column, Kernel
from .symmetric import SymmetricKernel, mirrored
from .transfer import State, Transfer

Pairs = Sequence[tuple[Column, Column]]

_WIDEST_SPLIT = 15


def pair_sum_kernel(ring: Ring, size: int, pairs: Pairs, diag: Column, ratios: Column | None = None) -> Kernel:
    """Entry (i, j) with i <= j is the sum of p[i] ratio^(j - i) q[j]. The lists are nonempty, and repeat."""
    r = len(pairs)
    if r < 3 or size**3 > 8 * r * math.comb(2 * r, r):
        return PairSumKernel(ring, size, pairs, diag, ratios)
    afford("steps", size**4 / 8 + r * size**2, f"a sum of {r} pairs")
    rows = list(zip(*(stretch(p, 0, size) for p, _ in pairs)))
    columns = list(zip(*(stretch(q, 0, size) for _, q in pairs)))
    triangle = []
    for i, (row, e) in enumerate(zip(rows, stretch(diag, 0, size))):
        triangle.append([dot(ring, row, columns[i]) + e])
        for column in columns[i + 1 :]:
            row = tuple(map(mul, row, ratios)) if ratios else row
            triangle[-1].append(dot(ring, row, column))
    return DenseKernel(ring, mirrored(triangle))


class _Sweep:
    """The rows in one direction. They repeat."""

    def __init__(self, ring: Ring, size: int, steps: Steps, rows: Sequence[Row]) -> None:
        self.ring, self.size, self.steps, self.rows = ring, size, steps, rows
        self.start = [ring.one, *[ring.zero] * (steps.width(0) - 1)]
        self.neutral, self.charged = self._transfer(0), self._transfer(1)

    def _transfer(self, charge: int) -> Transfer:
        rows, period, step = self.rows, len(self.rows), self.steps.step
        return Transfer(self.ring, lambda k, x: step(rows[k % period], charge, x), self.steps.width(charge), period)

    def row(self, k: int) -> Row:
        return self.rows[k % len(self.rows)]

    def before(self, k: int) -> State:
        return self.neutral.advance(self.start, 0, k)

    @cached_property
    def states(self) -> list[State]:
        afford("steps", self.size * len(self.start))
        return list(self.neutral.states(self.start, self.size))

    @cached_property
    def openings(self) -> list[State]:
        return [self.steps.opening(self.row(k), state) for k, state in enumerate(self.states)]

    @cached_property
    def closings(self) -> list[State]:
        """In the order in which a sweep in the other direction meets them."""
        if not self.steps.decays:
            return self.openings[::-1]
        return [self.steps.closing(self.row(k), state) for k, state in enumerate(self.states)][::-1]

    def triangle_times(self, column: Column, closings: Sequence[State]) -> Column:
        """The adjugate's negated strict lower triangle times a column."""
        ring, carry, openings = self.ring, self.charged.step, self.openings

        def step(k: int, state: State) -> State:  # A last coordinate, which stays 1, makes the step linear.
            weight = column[k] * state[-1]
            return [*(x + weight * y for x, y in zip(carry(k, state[:-1]), openings[k])), state[-1]]

        start = [*[ring.zero] * self.charged.width, ring.one]
        sums = Transfer(ring, step, len(start), self.size).states(start, self.size)
        return [dot(ring, closing, state) for closing, state in zip(closings, sums)]


class PairSumKernel(SymmetricKernel):
    def __init__(self, ring: Ring, size: int, pairs: Pairs, diag: Column, ratios: Column | None) -> None:
        super().__init__(ring, size)
        r, bands = len(pairs), [diag, *(p for p, _ in pairs), *(q for _, q in pairs)]
        period, width = min(size, math.lcm(*map(len, bands))), math.comb(2 * r, r)
        afford("steps", min(size, period * width) * width, f"a sum of {r} pairs")
        rows = [row_of(ring.zero, e, values) for e, *values in zip(*(stretch(band, 0, period) for band in bands))]
        self.steps = Steps(r, ring.one, ratios)
        self.forward = _Sweep(ring, size, self.steps, rows)

    @cached_property
    def backward(self) -> _Sweep:
        rows = [transposed(self.forward.row(self.size - 1 - k)) for k in range(len(self.forward.rows))]
        return _Sweep(self.ring, self.size, self.steps, rows)

    def determinant(self) -> Native:
        return self.forward.before(self.size)[0]

    def adjugate_entry(self, i: int, j: int) -> Native:
        ring, forward, backward = self.ring, self.forward, self.backward
        i, j = min(i, j), max(i, j)
        below = self.size - 1 - j
        head, tail = forward.before(i), backward.before(below)
        if i == j:
            return dot(ring, head, tail)
        carried = forward.charged.advance(self.steps.opening(forward.row(i), head), i + 1, j)
        return ring.zero - dot(ring, carried, self.steps.closing(backward.row(below), tail))

    @cached_property
    def _diagonal(self) -> Column:
        return [dot(self.ring, head, tail) for head, tail in zip(self.forward.states, self.backward.states[::-1])]

    def adjugate_times(self, column: Column) -> Column:
        below = self.forward.triangle_times(column, self.backward.closings)
        above = self.backward.triangle_times(column[::-1], self.forward.closings)[::-1]
        return [d * y - s - t for d, y, s, t in zip(self._diagonal, column, below, above)]

    def adjugate_triangle(self) -> Rows:
        ring, carry = self.ring, self.forward.charged
        if carry.width > _WIDEST_SPLIT:
            return super().adjugate_triangle()
        rows = [[x] for x in self._diagonal]
        closings = [[ring.zero - x for x in state] for state in self.backward.closings]

        def fill(first: int, end: int) -> tuple[Rows, Rows, Rows]:
            """The openings carried to the end, the closings carried to the start, and the transfer across."""
            if end - first == 1:
                return [self.forward.openings[first]], [closings[first]], carry.matrix(first, end)
            middle = (first + end) // 2
            (opened, early, left), (late, closed, right) = fill(first, middle), fill(middle, end)
            for row, state in zip(rows[first:middle], opened):
                row += [dot(ring, state, closing) for closing in closed]
            if end - first == self.size:
                return [], [], []
            return (
                [*multiply(ring, opened, right), *late],
                [*early, *multiply(ring, closed, list(zip(*left)))],
                multiply(ring, left, right),
            )

        fill(0, self.size)
        return rows
