"""The Gram matrix G of ramp functions, from the gaps h between its increasing knots. Bossu, section 4.

6 G = W T W', where T is tridiagonal with the diagonal 2 (h[t] + h[t - 1]) and the off-diagonal h[t], and the
inverse of W takes second divided differences. With the product of the other gaps for each 1/h[t], they give adj W.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, cached_property
from operator import mul, sub

from ..budget import afford
from ..rings.base import Native, Ring
from ..rings.matrix import Rows
from .continuant import stretch
from .kernel import Column, Kernel
from .products import Sequenced, periodic_product, products_of_the_others
from .run import Band, Computing, Index, Run
from .symmetric import SymmetricKernel, mirrored
from .tridiagonal_kernel import TridiagonalKernel


def second_difference(run: Run, size: Index, weight: Sequenced, f: Sequenced, i: Index) -> Native:
    """Item i of the transposed inverse of W times f, if the weights are the reciprocal gaps."""

    def inside() -> Native:
        return weight(i) * (f(i) - f(i + 1)) - weight(i + 1) * (f(i + 1) - f(i + 2))

    def next_to_last() -> Native:
        return weight(i) * (f(i) - f(i + 1)) - weight(i + 1) * f(i + 1)

    return run.choose(size - i - 3, inside, lambda: run.choose(size - i - 2, next_to_last, lambda: weight(i) * f(i)))


def other_gaps(run: Run, size: Index, gaps: Band, t: Index) -> Native:
    return periodic_product(run, gaps, 0, t) * periodic_product(run, gaps, t + 1, size - t - 1)


class RampKernel(SymmetricKernel):
    """The matrix 6 G / `divisor`. `gaps` holds all n gaps, or just one if they are equal."""

    def __init__(self, ring: Ring, size: int, gaps: Column, divisor: int) -> None:
        super().__init__(ring, size)
        self.gaps, self.run = gaps, Computing(ring, size)
        self.divisor, self.scale = ring.from_int(divisor), ring.from_fraction(1, divisor)
        sums = [h + g for h, g in zip(gaps, [ring.zero, *gaps] if len(gaps) > 1 else gaps)]
        corner = None if len(gaps) > 1 else {(0, 0): ring.zero - sums[0]}
        self.spline = TridiagonalKernel(ring, size, [s + s for s in sums], gaps, gaps, corner)

    def determinant(self) -> Native:
        product = periodic_product(self.run, self.gaps, 0, self.size)
        return self.ring.power(self.scale, self.size) * product * product * self.spline.determinant()

    @cached_property
    def _reciprocals(self) -> Column:
        reciprocals = list(map(self.ring.inverse, self.gaps))
        if any(x is None for x in reciprocals):
            self.reciprocal_determinant()
        return reciprocals

    def reciprocal_spline(self, copies: int = 1) -> Native:
        """The divisor over det T. If that is no unit, the error shows the determinant of the whole matrix."""
        determinant = self.spline.determinant()
        self.ring.check_size(determinant, copies)
        reciprocal = self.ring.inverse(determinant)
        return self.reciprocal_determinant() if reciprocal is None else reciprocal * self.divisor

    def _entry(self, weight: Sequenced, inner: Callable[[int, int], Native], i: int, j: int) -> Native:
        def row(k: int) -> Native:
            return second_difference(self.run, self.size, weight, lambda m: inner(k, m), j)

        return second_difference(self.run, self.size, weight, cache(row), i)

    def adjugate_entry(self, i: int, j: int) -> Native:
        weight = cache(lambda t: other_gaps(self.run, self.size, self.gaps, t))
        entry = self._entry(weight, cache(self.spline.adjugate_entry), i, j)
        return self.ring.power(self.scale, self.size - 1) * entry

    def inverse_entry(self, i: int, j: int) -> Native:
        weights, scale = self._reciprocals, self.reciprocal_spline()
        return scale * self._entry(lambda t: weights[t % len(weights)], cache(self.spline.adjugate_entry), i, j)

    def _differences(self, weights: Column, column: Column, backward: bool = False) -> Column:
        """The inverse of W times a column, or its transpose if `backward`."""
        if backward:
            return self._differences(weights[::-1], column[::-1])[::-1]
        slopes = list(map(mul, weights, map(sub, column, [self.ring.zero, *column])))
        return list(map(sub, slopes, [self.ring.zero, *slopes]))

    @cached_property
    def _cofactors(self) -> Column:
        return products_of_the_others(self.ring, stretch(self.gaps, 0, self.size))

    def adjugate_times(self, column: Column) -> Column:
        scale, weights = self.ring.power(self.scale, self.size - 1), self._cofactors
        inner = self.spline.adjugate_times(self._differences(weights, column))
        return [scale * x for x in self._differences(weights, inner, backward=True)]

    def solve(self, columns: Sequence[Column]) -> Sequence[Column]:
        weights = stretch(self._reciprocals, 0, self.size)
        if not self.ring.is_approximate:
            self.reciprocal_spline()
        inner = self.spline.solve([self._differences(weights, column) for column in columns])
        return [[self.divisor * x for x in self._differences(weights, column, backward=True)] for column in inner]

    def inverse(self) -> Rows:
        """The inverse of T is single-pair, so that of G has rank one beyond its three central diagonals."""
        afford("steps", self.size**2)
        n, sweeps = self.size, self.spline.sweeps
        weights, scale = stretch(self._reciprocals, 0, n), self.reciprocal_spline(n * n)
        a = list(map(mul, sweeps.heads, sweeps.paths(weights[:-1])))
        b = [path * tail * scale for path, tail in zip(sweeps.paths(sweeps.upper), sweeps.tails[1:])]
        left, right = self._differences(weights, a, backward=True), self._differences(weights, b, backward=True)
        inner = cache(lambda k, m: a[k] * b[m] if k <= m else inner(m, k))
        central = [[self._entry(weights.__getitem__, inner, i, j) for j in range(i, min(i + 2, n))] for i in range(n)]
        return mirrored([[*near, *[x * y for y in right[i + 2 :]]] for i, (near, x) in enumerate(zip(central, left))])


class Permuted(Kernel):
    """The matrix whose entry (i, j) is entry (ranks[i], ranks[j]) of another."""

    def __init__(self, inner: Kernel, ranks: Sequence[int]) -> None:
        super().__init__(inner.ring, inner.size)
        self.inner, self.ranks = inner, ranks

    def _gathered(self, items: Column) -> list[Native]:
        return [items[rank] for rank in self.ranks]

    def _scattered(self, items: Column) -> Column:
        result = list(items)
        for rank, item in zip(self.ranks, items):
            result[rank] = item
        return result

    def determinant(self) -> Native:
        return self.inner.determinant()

    def adjugate_entry(self, i: int, j: int) -> Native:
        return self.inner.adjugate_entry(self.ranks[i], self.ranks[j])

    def inverse_entry(self, i: int, j: int) -> Native:
        return self.inner.inverse_entry(self.ranks[i], self.ranks[j])

    def adjugate_times(self, column: Column) -> Column:
        return self._gathered(self.inner.adjugate_times(self._scattered(column)))

    def solve(self, columns: Sequence[Column]) -> Sequence[Column]:
        return list(map(self._gathered, self.inner.solve(list(map(self._scattered, columns)))))

    def adjugate(self) -> Rows:
        return list(map(self._gathered, self._gathered(self.inner.adjugate())))

    def inverse(self) -> Rows:
        return list(map(self._gathered, self._gathered(self.inner.inverse())))
