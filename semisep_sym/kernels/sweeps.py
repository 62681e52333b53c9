"""Whole vectors and matrices of a tridiagonal matrix, from one sweep of minors in each direction."""

from collections.abc import Sequence
from contextlib import suppress
from operator import mul

from ..errors import Undecided
from ..lazy import lazy
from ..rings.base import Native, Ring
from ..rings.matrix import Rows
from .continuant import leading_minors
from .kernel import Column
from .tridiagonal import Corners


class Sweeps:
    """`diag` has n items; `upper` and `lower` have n - 1."""

    def __init__(self, ring: Ring, diag: Column, upper: Column, lower: Column) -> None:
        self.ring, self.diag, self.upper, self.lower = ring, diag, upper, lower
        self.size = len(diag)

    @lazy
    def couplings(self) -> Column:
        return list(map(mul, self.upper, self.lower))

    @lazy
    def heads(self) -> Column:
        """heads[i] is the minor on the rows before i."""
        return list(leading_minors(self.ring, self.diag, self.couplings))

    @lazy
    def tails(self) -> Column:
        """tails[i] is the minor on the rows from i on."""
        return list(leading_minors(self.ring, self.diag[::-1], self.couplings[::-1]))[::-1]

    @lazy
    def interior(self) -> "Sweeps":
        return Sweeps(self.ring, self.diag[1:-1], self.upper[1:-1], self.lower[1:-1])

    @lazy
    def mirrored(self) -> "Sweeps":
        """The matrix with its rows and its columns in reverse order."""
        return Sweeps(self.ring, self.diag[::-1], self.lower[::-1], self.upper[::-1])

    def paths(self, band: Column) -> list[Native]:
        """The products of the first 0, 1, 2, ... negated entries."""
        paths = [self.ring.one]
        for x in band:
            paths.append(self.ring.zero - paths[-1] * x)
        return paths

    def adjugate_times(self, y: Column, corners: Corners = None) -> Column:
        """adj(T) y in O(n) operations. Corners need n >= 3."""
        heads, tails, zero = self.heads, self.tails, self.ring.zero
        result, before, after = [], zero, zero
        for i in range(self.size):
            before = heads[i] * y[i] - self.lower[i - 1] * before if i else y[0]
            result.append(tails[i + 1] * before)
        for i in reversed(range(self.size - 1)):
            after = zero - self.upper[i] * (after + tails[i + 2] * y[i + 1])
            result[i] = result[i] + heads[i] * after
        if corners is None:
            return result
        u, v = corners
        inside = [zero, *self.interior.adjugate_times(y[1:-1]), zero]
        above, below = self._round_the_corner(y), self.mirrored._round_the_corner(y[::-1])[::-1]
        return [x - u * v * w - v * s - u * t for x, w, s, t in zip(result, inside, above, below)]

    def _round_the_corner(self, y: Column) -> Column:
        """For each i, the sum over j > i of y[j], the path from i up and round to j, and the minor between them."""
        ups, downs = self.paths(self.lower), self.paths(self.lower[::-1])[::-1]
        sums = [self.ring.zero] * self.size
        for i in reversed(range(self.size - 1)):
            sums[i] = downs[i + 1] * y[i + 1] + self.diag[i + 1] * sums[i + 1]
            if i + 2 < self.size:
                sums[i] = sums[i] - self.couplings[i + 1] * sums[i + 2]
        return list(map(mul, ups, sums))

    def scaled_adjugate(self, scale: Native) -> Rows:
        right = [tail * scale for tail in self.tails[1:]]
        above = self._triangle(self.upper, right)
        below = above if self.lower is self.upper else self._triangle(self.lower, right)
        return [[*(below[j][i - j] for j in range(i)), *above[i]] for i in range(self.size)]

    def _triangle(self, band: Column, right: Column) -> Rows:
        """Row i holds heads[i] * (the path from i to j) * right[j], for j >= i."""
        if self.ring.is_field and self._are_units(band):
            # An outer product of reduced fractions needs much smaller gcds than reducing each entry does.
            paths = self.paths(band)
            left = [head * self.ring.invert(path) for head, path in zip(self.heads, paths)]
            right = list(map(mul, paths, right))
            return [[x * y for y in right[i:]] for i, x in enumerate(left)]
        negated = [self.ring.zero - x for x in band]
        rows = []
        for i, running in enumerate(self.heads[:-1]):
            row = [running * right[i]]
            for factor, tail in zip(negated[i:], right[i + 1 :]):
                running = running * factor
                row.append(running * tail)
            rows.append(row)
        return rows

    def _are_units(self, band: Column) -> bool:
        with suppress(Undecided):
            return not any(map(self.ring.is_zero, band))
        return False

    def solve_by_pivots(self, columns: Sequence[Column]) -> Sequence[Column] | None:
        """Elimination, which loses far fewer digits than minors do. None if a pivot may be 0."""
        reciprocals: list[Native] = []
        for i, a in enumerate(self.diag):
            pivot = a - self.couplings[i - 1] * reciprocals[-1] if i else a
            if not self._are_units([pivot]):
                return None
            reciprocals.append(self.ring.invert(pivot))
        solutions = []
        for column in columns:
            x = [column[0] * reciprocals[0]]
            for y, c, reciprocal in zip(column[1:], self.lower, reciprocals[1:]):
                x.append((y - c * x[-1]) * reciprocal)
            for i in reversed(range(self.size - 1)):
                x[i] = x[i] - self.upper[i] * reciprocals[i] * x[i + 1]
            solutions.append(x)
        return solutions
