"""One single-pair matrix. Its determinant is a product of n + 1 factors, and its adjugate is tridiagonal.

Entry (i, j) with i <= j is a[i] ratio^(j - i) b[j]. The factors are a[0], b[n - 1] and, for 0 < t < n, the crosses
w[t] = a[t] b[t - 1] - ratio^2 a[t - 1] b[t]: Gantmacher and Krein.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property, partial

from ..budget import afford
from ..errors import Undecided
from ..rings.base import Native, Ring
from ..rings.matrix import Rows
from .continuant import stretch
from .kernel import Column, Kernel
from .products import Sequenced, periodic_product, products_of_the_others, running_products
from .run import Band, Computing, Index, Run

Bands = tuple[Column, Column]
"""The diagonal and the off-diagonal of a symmetric tridiagonal matrix."""

Finish = Callable[[Native, bool, Index, int, bool], Native]
"""Takes the numerator of an entry of the inverse and the factors of its denominator: whether a[0] is one, the first
of its crosses and their number, and whether b[n - 1] is one."""


def cross(a: Sequenced, b: Sequenced, weight: Native, early: Index, late: Index) -> Native:
    return a(late) * b(early) - weight * a(early) * b(late)


class SinglePairTheorems:
    def __init__(self, run: Run, a: Band, b: Band, ratio: Native, crosses: Band, size: Index) -> None:
        self.run, self.ratio, self.crosses, self.size = run, ratio, crosses, size
        self.a, self.b = partial(run.at, a), partial(run.at, b)

    def _product(self, start: Index, length: Index) -> Native:
        return periodic_product(self.run, self.crosses, start, length)

    def determinant(self) -> Native:
        return self.a(0) * self._product(1, self.size - 1) * self.b(self.size - 1)

    def adjugate_entry(self, i: Index, j: Index) -> Native:
        one, n = self.run.one, self.size

        def times_the_others(numerator: Native, first: bool, start: Index, length: int, last: bool) -> Native:
            ends = (one if first else self.a(0)) * (one if last else self.b(n - 1))
            return numerator * ends * self._product(1, start - 1) * self._product(start + length, n - start - length)

        return self.entry(i, j, times_the_others)

    def entry(self, i: Index, j: Index, finish: Finish) -> Native:
        run, (_, q) = self.run, self.run.order(i, j)

        def near() -> Native:
            return run.choose(abs(i - j) - 1, lambda: self.beside(q, finish), lambda: self.diagonal(i, finish))

        return run.choose(abs(i - j) - 2, lambda: run.zero, near)

    def beside(self, j: Index, finish: Finish) -> Native:
        """Entry (j - 1, j)."""
        return finish(self.run.zero - self.ratio, False, j, 1, False)

    def inside(self, i: Index, finish: Finish) -> Native:
        """Entry (i, i), away from both ends."""
        return finish(cross(self.a, self.b, self.run.power(self.ratio, 4), i - 1, i + 1), False, i, 2, False)

    def first(self, finish: Finish) -> Native:
        return finish(self.a(1), True, 1, 1, False)

    def last(self, finish: Finish) -> Native:
        return finish(self.b(self.size - 2), False, self.size - 1, 1, True)

    def alone(self, finish: Finish) -> Native:
        return finish(self.run.one, True, 1, 0, True)

    def diagonal(self, i: Index, finish: Finish) -> Native:
        result = partial(self.inside, i, finish)
        for margin, case in (i + 1 - self.size, self.last), (-i, self.first), (1 - self.size, self.alone):
            result = partial(self.run.choose, margin, partial(case, finish), result)
        return result()


class SinglePairKernel(Kernel):
    """The generators are nonempty lists that repeat."""

    def __init__(self, ring: Ring, size: int, a: Column, b: Column, ratio: Native | None = None) -> None:
        super().__init__(ring, size)
        self.a, self.b, self.ratio = a, b, ring.one if ratio is None else ratio
        count, square = min(math.lcm(len(a), len(b)), size - 1), self.ratio * self.ratio
        at = stretch(a, 0, count + 1).__getitem__, stretch(b, 0, count + 1).__getitem__
        self.crosses = [cross(*at, square, t, t + 1) for t in range(count)]
        from_zero = [*self.crosses[-1:], *self.crosses[:-1]] or [ring.one]
        self.theorems = SinglePairTheorems(Computing(ring, size), a, b, self.ratio, from_zero, size)

    def determinant(self) -> Native:
        return self.theorems.determinant()

    def adjugate_entry(self, i: int, j: int) -> Native:
        return self.theorems.adjugate_entry(i, j)

    def _factors(self, crosses: Column) -> list[Native]:
        return [self.a[0], *crosses, self.b[(self.size - 1) % len(self.b)]]

    @cached_property
    def _reciprocals(self) -> Column:
        """Of a[0], one period of crosses, and b[n - 1]. The determinant is a unit exactly when all of them are."""
        with suppress(Undecided):
            reciprocals = list(map(self.ring.inverse, self._factors(self.crosses)))
            if not any(x is None for x in reciprocals):
                return reciprocals
        scale = self.reciprocal_determinant()
        others = products_of_the_others(self.ring, self._factors(stretch(self.crosses, 0, self.size - 1)))
        return [x * scale for x in others]

    def inverse_entry(self, i: int, j: int) -> Native:
        head, *crosses, tail = self._reciprocals

        def divided(numerator: Native, first: bool, start: int, length: int, last: bool) -> Native:
            for reciprocal in (*[head] * first, *stretch(crosses, start - 1, length), *[tail] * last):
                numerator = numerator * reciprocal
            return numerator

        return self.theorems.entry(i, j, divided)

    def _numerators(self) -> Column:
        zero, one = self.ring.zero, self.ring.one
        a, b = [zero, *stretch(self.a, 0, self.size), one], [one, *stretch(self.b, 0, self.size), zero]
        weight = self.ring.power(self.ratio, 4)
        return [cross(a.__getitem__, b.__getitem__, weight, i, i + 2) for i in range(self.size)]

    @cached_property
    def inverse_bands(self) -> Bands:
        head, *crosses, tail = self._reciprocals
        w = [head, *stretch(crosses, 0, self.size - 1), tail]
        diag = [m * x * y for m, x, y in zip(self._numerators(), w, w[1:])]
        return diag, [self.ring.zero - self.ratio * x for x in w[1:-1]]

    @cached_property
    def adjugate_bands(self) -> Bands:
        ring, factors = self.ring, self._factors(stretch(self.crosses, 0, self.size - 1))
        before, after = running_products(ring, factors), running_products(ring, factors[::-1])[::-1]
        diag = [m * x * y for m, x, y in zip(self._numerators(), before, after[2:])]
        return diag, [ring.zero - self.ratio * x * y for x, y in zip(before[1 : self.size], after[2:])]

    def adjugate_times(self, column: Column) -> Column:
        return _times(self.adjugate_bands, column)

    def solve(self, columns: Sequence[Column]) -> Sequence[Column]:
        return [_times(self.inverse_bands, column) for column in columns]

    def adjugate(self) -> Rows:
        afford("steps", self.size**2)
        return self._dense(self.adjugate_bands)

    def inverse(self) -> Rows:
        afford("steps", self.size**2)
        return self._dense(self.inverse_bands)

    def _dense(self, bands: Bands) -> Rows:
        (diag, off), zeros = bands, [self.ring.zero] * self.size
        return [
            [*zeros[: max(i - 1, 0)], *off[max(i - 1, 0) : i], x, *off[i : i + 1], *zeros[i + 2 :]]
            for i, x in enumerate(diag)
        ]


def _times(bands: Bands, column: Column) -> Column:
    diag, off = bands
    result = [x * y for x, y in zip(diag, column)]
    for i, x in enumerate(off):
        result[i] = result[i] + x * column[i + 1]
        result[i + 1] = result[i + 1] + x * column[i]
    return result
