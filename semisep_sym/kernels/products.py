"""Products of the items of a band: of a stretch, of each prefix, and of all items but one."""

from collections.abc import Callable
from operator import mul

from ..rings.base import Native, Ring
from .kernel import Column
from .run import Band, Index, Run

Sequenced = Callable[[Index], Native]
"""A sequence as a function of the position."""


def periodic_product(run: Run, band: Band, start: Index, length: Index) -> Native:
    """A product of consecutive items, by a power where the band repeats."""
    k = run.period(band)
    if k is None or not run.repeats(length, k):
        return run.product(band, start, length)
    rest = run.pick(k, lambda s, r: run.product(band, s, r), start, length)
    return run.power(run.product(band, 0, k), run.quotient(length, k)) * rest


def running_products(ring: Ring, factors: Column) -> list[Native]:
    """The products of the first 0, 1, 2, ... factors."""
    products = [ring.one]
    for count, factor in enumerate(factors):
        products.append(products[-1] * factor)
        if count & 3 == 3:
            ring.check_size(products[-1], len(factors) - count / 2)
    return products


def products_of_the_others(ring: Ring, factors: Column) -> list[Native]:
    return list(map(mul, running_products(ring, factors[:-1]), running_products(ring, factors[:0:-1])[::-1]))
