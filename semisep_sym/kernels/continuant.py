"""Continuants, the determinants of tridiagonal matrices, from the diagonal and the couplings upper[t] * lower[t]."""

from collections.abc import Iterator, Sequence
from itertools import cycle, islice

from ..budget import afford
from ..rings.base import Native, Ring

Transfer = tuple[Native, Native, Native, Native]

_LEAF = 32


def stretch(band: Sequence[Native], start: int, length: int) -> Sequence[Native]:
    """`length` items of a repeating band, from `start` on."""
    if length <= 0:
        return []
    start %= len(band)
    if start + length <= len(band):
        return band[start : start + length]
    if start + length <= 2 * len(band):
        return [*band[start:], *band[: start + length - len(band)]]
    afford("steps", length)
    return list(islice(cycle(band), start, start + length))


def leading_minors(ring: Ring, diag: Sequence[Native], couplings: Sequence[Native]) -> Iterator[Native]:
    """The leading minors of orders 0 to len(diag), by the three-term recurrence."""
    yield ring.one
    if not diag:
        return
    older, minor = ring.one, diag[0]
    yield minor
    milestone, half = 8, minor
    for order, (a, d) in enumerate(zip(diag[1:], couplings), 2):
        older, minor = minor, a * minor - d * older
        if order & 7 == 0 or 16 < order < 48:  # In many variables, the terms grow by a factor a row.
            ring.check_size(minor)
            if order == milestone:
                ring.forecast(half, minor, order, min(len(diag), 2 * order))
                milestone, half = 2 * order, minor
        yield minor


def continuant(ring: Ring, diag: Sequence[Native], couplings: Sequence[Native]) -> Native:
    if len(diag) > _LEAF and ring.prefers_balanced_products:
        return _by_product_tree(ring, diag, couplings)
    return by_recurrence(ring, diag, couplings)


def by_recurrence(ring: Ring, diag: Sequence[Native], couplings: Sequence[Native]) -> Native:
    for minor in leading_minors(ring, diag, couplings):  # noqa: B007
        pass
    return minor


def matrix_product(left: Transfer, right: Transfer) -> Transfer:
    (p, q, r, s), (t, u, v, w) = left, right
    return p * t + q * v, p * u + q * w, r * t + s * v, r * u + s * w


def _by_product_tree(ring: Ring, diag: Sequence[Native], couplings: Sequence[Native]) -> Native:
    def transfer(first: int, end: int) -> Transfer:
        """The product of the 2x2 matrices that take two consecutive minors past rows first to end - 1."""
        if end - first <= _LEAF:
            p, q, r, s = diag[first], ring.zero - couplings[first - 1], ring.one, ring.zero
            for a, d in zip(diag[first + 1 : end], couplings[first : end - 1]):
                p, q, r, s = a * p - d * r, a * q - d * s, p, q
            return p, q, r, s
        middle = (first + end) // 2
        earlier, later = transfer(first, middle), transfer(middle, end)
        afford("bits", ring.effort(earlier[0]) + ring.effort(later[0]))
        return matrix_product(later, earlier)

    def minors(end: int) -> tuple[Native, Native]:
        """The leading minors of orders end and end - 1: one column of the product, at half its cost."""
        if end <= _LEAF:
            *_, older, minor = leading_minors(ring, diag[:end], couplings)
            return minor, older
        minor, older = minors(end // 2)
        p, q, r, s = transfer(end // 2, end)
        afford("bits", ring.effort(p) + ring.effort(minor))
        return p * minor + q * older, r * minor + s * older if end < len(diag) else ring.zero

    return minors(len(diag))[0]


def product(ring: Ring, factors: Sequence[Native]) -> Native:
    if len(factors) > _LEAF and ring.prefers_balanced_products:
        left, right = product(ring, factors[: len(factors) // 2]), product(ring, factors[len(factors) // 2 :])
        afford("bits", ring.bits(left) + ring.bits(right))
        return left * right
    result = factors[0] if factors else ring.one
    for count, factor in enumerate(factors[1:]):
        result = result * factor
        if count & 3 == 3:
            ring.check_size(result)
    return result
