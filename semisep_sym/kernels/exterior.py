"""The two operators that one row of a sum of r single-pair matrices applies to the exterior algebra of rank 2r.

A basis vector is a subset of r low and r high indices, and its charge is the number of low ones less the number of
high ones. With `ins` for the exterior product by an index and `del` for its transpose, the generators p and q give

    U = sum of p[m] ins(low m) - q[m] del(high m),      V = sum of p[m] ins(high m) + q[m] del(low m).

U raises the charge by 1 and V lowers it.
"""

from collections.abc import Sequence
from functools import cache, reduce
from itertools import combinations
from operator import add, mul

from ..rings.base import Native
from .transfer import State

Weights = Sequence[Native]
"""The values p, q, -p, -q of one row, end to end."""

Row = tuple[Native, Weights, Weights]
"""The diagonal item, the weights of U, and those of V."""


@cache
def basis(r: int, charge: int) -> list[int]:
    """The subsets of a charge from 0, as bit masks with the empty set first."""
    masks = [[sum(1 << m for m in subset) for subset in combinations(range(r), size)] for size in range(r + 1)]
    return [low | high << r for size in range(r + 1 - charge) for low in masks[size + charge] for high in masks[size]]


class Operator:
    """U or V between two charges. Each coordinate of the image is a sum of equally many products."""

    def __init__(self, r: int, source: int, target: int) -> None:
        places = {subset: place for place, subset in enumerate(basis(r, source))}
        rows = [_terms(r, subset, places, target > source) for subset in basis(r, target)]
        self.layers = [tuple(zip(*layer)) for layer in zip(*rows)]

    def __call__(self, weights: Weights, state: State) -> State:
        total = None
        for which, places in self.layers:
            products = map(mul, map(weights.__getitem__, which), map(state.__getitem__, places))
            total = products if total is None else map(add, total, products)
        return [] if total is None else list(total)


def _terms(r: int, subset: int, places: dict[int, int], raises: bool) -> list[tuple[int, int]]:
    """The weight and the source of each product that lands on a subset."""
    terms = []
    for index in range(2 * r):
        if (source := subset ^ 1 << index) in places:
            inserts = source < subset
            is_negative = ((subset & (1 << index) - 1).bit_count() + (raises and not inserts)) % 2
            terms.append((index % r + r * (not inserts) + 2 * r * is_negative, places[source]))
    return terms


@cache
def operator(r: int, source: int, target: int) -> Operator:
    return Operator(r, source, target)


def row_of(zero: Native, diag: Native, values: Sequence[Native]) -> Row:
    """The row with these values of p and then of q."""
    weights = [*values, *(zero - x for x in values)]
    return diag, weights, weights


def transposed(row: Row) -> Row:
    """The transpose of V is U of (q, -p), and that of U is V of (-q, p)."""
    diag, weights, _ = row
    r = len(weights) // 4
    return diag, [*weights[r:], *weights[:r]], [*weights[-r:], *weights[:-r]]


class Steps:
    """What a row does to a state. Pair m is multiplied by ratios[m] for each step away from the diagonal."""

    def __init__(self, r: int, one: Native, ratios: Sequence[Native] | None) -> None:
        self.r = r
        self.decays = ratios and [
            [reduce(mul, (ratios[k % r] for k in range(2 * r) if subset >> k & 1), one) for subset in basis(r, charge)]
            for charge in (0, 1)
        ]

    def width(self, charge: int) -> int:
        return len(basis(self.r, charge))

    def _decayed(self, charge: int, state: State) -> State:
        return list(map(mul, self.decays[charge], state)) if self.decays else state

    def step(self, row: Row, charge: int, state: State) -> State:
        """T = diag + V U."""
        diag, raising, lowering = row
        result = [diag * x for x in state]
        if raised := operator(self.r, charge, charge + 1)(raising, state):
            result = list(map(add, result, operator(self.r, charge + 1, charge)(lowering, raised)))
        return self._decayed(charge, result)

    def closing(self, row: Row, state: State) -> State:
        return operator(self.r, 0, 1)(row[1], state)

    def opening(self, row: Row, state: State) -> State:
        return self._decayed(1, self.closing(row, state))
