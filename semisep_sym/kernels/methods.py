"""The algorithms that Brox and Albuquerque compare in their section 8, each within its count of ring operations.

A method is a function of a ring, one period of the diagonal and of the couplings, and a size n beyond that period.
"""

from collections.abc import Callable, Sequence
from typing import TypeVar

from ..budget import afford
from ..errors import NotApplicable
from ..rings.base import Native, Ring
from .chain import DIAG, Chain
from .continuant import Transfer, by_recurrence, matrix_product, stretch
from .kernel import Column
from .lucas import lucas_pair
from .run import Band, Computing

Method = Callable[[Ring, Column, Column, int], Native]
Value = TypeVar("Value", bound=Sequence[Native])


class _Period:
    """The transfer matrices of one period and of its first r and r + 1 rows, for n = m k + r."""

    def __init__(self, ring: Ring, diag: Column, couplings: Column, n: int) -> None:
        self.m, self.r = divmod(n, len(diag))
        self.rest: Transfer = ring.one, ring.zero, ring.zero, ring.one
        self.longer = self.whole = diag[0], ring.zero - couplings[-1], ring.one, ring.zero
        for rows, (a, d) in enumerate(zip(diag[1:], couplings), 1):
            p, q, s, t = before = self.whole
            self.whole = a * p - d * s, a * q - d * t, p, q
            ring.check_size(p)
            if rows == self.r:
                self.rest, self.longer = before, self.whole

    def invariants(self) -> tuple[Native, Native]:
        return self.whole[0] + self.whole[3], _determinant(self.whole)

    def first_minors(self) -> tuple[Native, Native]:
        """D(r) and D(k + r)."""
        return self.rest[0], self.rest[0] * self.whole[0] + self.rest[1] * self.whole[2]


def _determinant(matrix: Transfer) -> Native:
    return matrix[0] * matrix[3] - matrix[1] * matrix[2]


def _power(ring: Ring, x: Value, exponent: int, multiply: Callable[[Value, Value], Value]) -> Value:
    result = x
    for remaining in reversed(range(exponent.bit_length() - 1)):
        half, result = result, multiply(result, result)
        if exponent >> remaining & 1:
            result = multiply(result, x)
        ring.forecast(max(half, key=ring.bits), max(result, key=ring.bits), exponent >> remaining, exponent)
    return result


def _recurrence(ring: Ring, diag: Column, couplings: Column, n: int) -> Native:
    return by_recurrence(ring, stretch(diag, 0, n), stretch(couplings, 0, n - 1))


def _matrix_power(ring: Ring, diag: Column, couplings: Column, n: int) -> Native:
    period = _Period(ring, diag, couplings, n)
    power = _power(ring, period.whole, period.m, matrix_product)
    return period.rest[0] * power[0] + period.rest[1] * power[2]


def _fibonacci(ring: Ring, diag: Column, couplings: Column, n: int) -> Native:
    """Theorem 5.6."""
    period = _Period(ring, diag, couplings, n)
    (trace, norm), (short, long) = period.invariants(), period.first_minors()
    high, low = lucas_pair(ring, period.m - 1, trace, norm)
    return high * long - norm * low * short


def _fibonacci_shifted(ring: Ring, diag: Column, couplings: Column, n: int) -> Native:
    """Theorem 5.7."""
    period = _Period(ring, diag, couplings, n)
    (trace, norm), r = period.invariants(), period.r
    high, low = lucas_pair(ring, period.m - 1, trace, norm)
    leading = (trace * high - norm * low) * period.rest[0]
    if r == len(diag) - 1:
        return leading
    return leading + high * _determinant(period.longer) * by_recurrence(ring, diag[r + 1 : -1], couplings[r + 1 :])


def _eigenvalues(ring: Ring, diag: Column, couplings: Column, n: int) -> Native:
    """From powers of the eigenvalues of one period's transfer matrix. They are adjoined if the ring lacks them."""
    period = _Period(ring, diag, couplings, n)
    (trace, norm), (short, long), m = period.invariants(), period.first_minors(), period.m
    root = ring.square_root(trace * trace - ring.from_int(4) * norm)
    half = None if root is None else ring.inverse(ring.from_int(2))
    if root is not None and half is not None:
        larger = (trace + root) * half
        smaller = trace - larger
        if (reciprocal := ring.inverse(root)) is not None:
            first, second = ring.power(larger, m), ring.power(smaller, m)
            return (first * (long - smaller * short) - second * (long - larger * short)) * reciprocal
        if ring.is_zero(root):
            return ring.power(larger, m - 1) * (larger * short + ring.from_int(m) * (long - larger * short))

    def multiply(x: tuple[Native, Native], y: tuple[Native, Native]) -> tuple[Native, Native]:
        """(x[0] + x[1] t) (y[0] + y[1] t), for the eigenvalue t."""
        top = x[1] * y[1]
        return x[0] * y[0] - norm * top, x[0] * y[1] + x[1] * y[0] + trace * top

    constant, linear = _power(ring, (ring.zero, ring.one), m, multiply)
    return constant * short + linear * long


DETERMINANT_METHODS: dict[str, Method] = {
    "recurrence": _recurrence,
    "matrix-power": _matrix_power,
    "fibonacci": _fibonacci,
    "fibonacci-shifted": _fibonacci_shifted,
    "eigenvalues": _eigenvalues,
}


class ChainByMethod(Chain):
    run: Computing

    def __init__(self, method: Method, run: Computing, *bands: Band) -> None:
        super().__init__(run, *bands)
        self.method = method

    def minor(self, start: int, length: int) -> Native:
        if length <= 1 or self.period is None:
            return self.walk(start, length)
        k = min(self.period, length)
        diag, couplings = stretch(self.bands[DIAG], start, k), stretch(self.couplings, start, k)
        return (_recurrence if k == length else self.method)(self.run.ring, diag, couplings, length)


def lewis_entry(ring: Ring, n: int, diag: Column, upper: Column, lower: Column, i: int, j: int) -> Native | None:
    """Lewis's inverse entry, from the two solutions that start at the ends; None if the matrix has no inverse.

    The bands repeat. His denominator is taken in row j instead of the first, which absorbs his product of quotients.
    """
    afford("steps", n)
    up, down = _reciprocals(ring, upper[: n - 1], "upper"), _reciprocals(ring, lower[: n - 1], "lower")

    def sweep(rows: range, behind: Column, ahead: Column) -> tuple[Native, Native, Native]:
        """The solution at row i if it is passed, at row j, and the term of row j that lies behind it."""
        wanted = value = ring.one
        trailing = ring.zero
        for row in rows:
            place = row if rows.step > 0 else row - 1
            following = (diag[row % len(diag)] * value - trailing) * ahead[place % len(ahead)]
            trailing, value = behind[place % len(behind)] * value, following
            ring.check_size(value)
            if row + rows.step == i:
                wanted = value
        return wanted, value, trailing

    above, left, before = sweep(range(j), lower, up)
    below, right, after = sweep(range(n - 1, j, -1), upper, down)
    reciprocal = ring.inverse((diag[j % len(diag)] * left - before) * right - left * after)
    if reciprocal is None:
        return None
    entry = (above * right if i < j else left * (right if i == j else below)) * reciprocal
    return ring.zero - entry if (i + j) % 2 else entry


def _reciprocals(ring: Ring, band: Column, what: str) -> Column:
    reciprocals = [ring.inverse(x) for x in band]
    for place, (x, reciprocal) in enumerate(zip(band, reciprocals)):
        if reciprocal is None:
            raise NotApplicable(f"Lewis's method divides by {what}[{place}] = {ring.show(x)}, no unit in {ring}")
    return reciprocals
