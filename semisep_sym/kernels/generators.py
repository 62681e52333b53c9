"""The generators of a symmetric matrix, from its upper triangle. They are its completions to a matrix of low rank."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from ..errors import Undecided
from ..rings.base import Native, Ring
from ..rings.divisibility import has_gcds, primitive, quotient
from ..rings.expressions import ExpressionField
from ..rings.matrix import Rows
from ..rings.numbers import Zmod
from .kernel import Column
from .modular_generators import modular_pair

Pair = tuple[Column, Column]


class Breaks(Exception):
    """The entry at `position` does not fit the pattern."""

    def __init__(self, i: int, j: int) -> None:
        self.position = i, j


def single_pair(ring: Ring, rows: Rows) -> Pair:
    """a and b with rows[i][j] = a[i] b[j] for i <= j, in a matrix that is not 0."""
    n = len(rows)
    p, q = next((i, j) for i in range(n) for j in reversed(range(i, n)) if not ring.is_zero(rows[i][j]))
    column = [row[q] if i <= q else ring.zero for i, row in enumerate(rows)]
    # Every minor of order 2 in the triangle is 0, whatever the ring.
    for i, j in itertools.combinations_with_replacement(range(p, q + 1), 2):
        if not ring.is_zero(rows[i][j] * rows[p][q] - column[i] * rows[p][j]):
            raise Breaks(i, j)
    top = [x if j >= p else ring.zero for j, x in enumerate(rows[p])]
    a: Column
    b: Column
    if has_gcds(ring):
        a = primitive(column)
        b = [quotient(x, a[p]) for x in top]
    elif (reciprocal := ring.inverse(rows[p][q])) is not None:
        a, b = _without_denominators(ring, [x * reciprocal for x in column], top)
    elif isinstance(ring, Zmod):
        a, b = map(ring.convert_all, modular_pair(ring, [list(map(int, row)) for row in rows]))
    else:
        raise Undecided(f"cannot tell whether the matrix is single-pair over {ring}: entry ({p}, {q}) is no unit")
    for i, j in itertools.combinations_with_replacement(range(n), 2):
        if not ring.is_zero(rows[i][j] - a[i] * b[j]):
            raise Breaks(i, j)
    return a, b


def fewest_pairs(field: Ring, rows: Rows, offset: int, most: int) -> list[Pair]:
    """The fewest pairs whose products a[i] b[j] add up to rows[i][j] for j >= i + offset.

    A row opens a new pair only if the earlier rows do not span it on its own columns, so no fewer can serve.
    """
    n, zero = len(rows), field.zero
    pairs: dict[int, tuple[list[Native], Column]] = {}
    """By the last column in which b is not 0."""
    for i in range(n):
        rest = [x if j >= i + offset else zero for j, x in enumerate(rows[i])]
        for last in reversed(range(i + offset, n)):
            if field.is_zero(rest[last]):
                continue
            if last not in pairs:
                if len(pairs) == most:
                    raise Breaks(i, last)
                pairs[last] = [zero] * n, rest
            a, b = pairs[last]
            a[i] = rest[last] * field.invert(b[last])
            rest = [x - a[i] * y if j >= i + offset else zero for j, (x, y) in enumerate(zip(rest, b))]
    return [_without_denominators(field, a, b) for a, b in pairs.values()]


def _without_denominators(ring: Ring, a: Column, b: Column) -> Pair:
    """The same pair with no symbols in its denominators, if a scaling gives that: it then survives substitution."""
    if not isinstance(ring, ExpressionField):
        return a, b
    scale = ring.one
    for x in a:
        scale = scale * ring.denominator(x * scale)
    scaled: Sequence[Native] = [x * ring.invert(scale) for x in b]
    if all(ring.to_sympy(ring.denominator(x)).is_Integer for x in scaled):
        return [x * scale for x in a], scaled
    return a, b
