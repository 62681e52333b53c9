"""Square matrices over a ring. Any that commute with each other generate a ring in which the kernels can run."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import flint

from ..budget import afford
from .balls import Balls
from .base import LARGE_BITS, Native, Ring
from .matrix import Rows, dot, multiply
from .numbers import QQ, ZZ, RationalField, Zmod

_BITS_A_STEP = 2**14

_LARGEST_EXPANDED = 9
"""Up to this order, expansion by minors takes about as few products as Berkowitz's algorithm, and far smaller ones."""


class PlainMatrix:
    """What stands in for FLINT's matrices over any other ring. It never divides."""

    __slots__ = ("ring", "rows")

    def __init__(self, ring: Ring, rows: Rows) -> None:
        self.ring, self.rows = ring, rows

    def tolist(self) -> Rows:
        return self.rows

    def __getitem__(self, position: tuple[int, int]) -> Native:
        return self.rows[position[0]][position[1]]

    def _entrywise(self, operation: Callable[[Native, Native], Native], other: PlainMatrix) -> PlainMatrix:
        return PlainMatrix(self.ring, [list(map(operation, *rows)) for rows in zip(self.rows, other.rows)])

    def __add__(self, other: PlainMatrix) -> PlainMatrix:
        return self._entrywise(operator.add, other)

    def __sub__(self, other: PlainMatrix) -> PlainMatrix:
        return self._entrywise(operator.sub, other)

    def __mul__(self, other: PlainMatrix) -> PlainMatrix:
        afford("steps", len(self.rows) ** 3, "a product of matrices")
        return PlainMatrix(self.ring, multiply(self.ring, self.rows, other.rows))


def sums_of_principal_minors(ring: Ring, rows: Rows) -> Sequence[Native]:
    """The coefficients of det(xI + M), highest degree first, by Berkowitz's algorithm, which never divides."""
    n, known = len(rows), [ring.one]
    afford("steps", n**4 / 4, "a determinant without division")
    for k, row in enumerate(rows):
        column, series = [above[k] for above in rows[:k]], [ring.one, row[k]]
        for power in range(k):
            column = [ring.zero - _bounded_dot(ring, above, column) for above in rows[:k]] if power else column
            series.append(ring.zero - _bounded_dot(ring, row, column))
        known = [_bounded_dot(ring, series[degree::-1], known) for degree in range(k + 2)]
        # Entries grow with k, so the size of this step bounds the work that remains from below.
        afford("steps", n**4 * ring.bits(known[-1]) / _BITS_A_STEP, "a determinant without division")
    return known


def _by_expansion(ring: Ring, rows: Rows) -> Native:
    """The determinant by Laplace's expansion, with each minor of the leading rows computed once."""
    minors: dict[tuple[int, ...], Native] = {(): ring.one}
    for k, row in enumerate(rows):
        signed = row, [ring.zero - x for x in row]
        minors = {
            columns: _bounded_dot(
                ring,
                [signed[(k + place) % 2][column] for place, column in enumerate(columns)],
                [minors[columns[:place] + columns[place + 1 :]] for place in range(k + 1)],
            )
            for columns in itertools.combinations(range(len(rows)), k + 1)
        }
    return minors.popitem()[1]


def _bounded_dot(ring: Ring, left: Sequence[Native], right: Sequence[Native]) -> Native:
    if ring.terms(ring.one):
        work = sum(ring.terms(x) * ring.terms(y) for x, y in zip(left, right))
        afford("steps", work / 100, "a product of polynomials")  # FLINT takes a hundred pairs of terms to a step.
    result = dot(ring, left, right)
    ring.check_size(result, len(right))
    return result


def _constructor(base: Ring) -> Callable[[Rows], Native]:
    if base == ZZ or isinstance(base, RationalField):
        return flint.fmpz_mat if base == ZZ else flint.fmpq_mat
    if isinstance(base, Balls):
        return flint.arb_mat if base.kind is flint.arb else flint.acb_mat
    if isinstance(base, Zmod) and base.context is not None:
        return lambda rows: flint.fmpz_mod_mat(rows, base.context)
    if isinstance(base, Zmod) and base.modulus > 1:  # FLINT is inconsistent about the modulus 1.
        return lambda rows: flint.nmod_mat(rows, base.modulus)
    return partial(PlainMatrix, base)


class MatrixRing(Ring):
    """The matrices of one order, where a scalar is that multiple of the identity. Use commuting elements only."""

    def __init__(self, base: Ring, order: int) -> None:
        afford("steps", order**2)
        self.base, self.order = base, order
        self.from_rows = _constructor(base)
        self.prefers_balanced_products = base.prefers_balanced_products

    def scalar(self, x: Native) -> Native:
        zeros = [self.base.zero] * self.order
        return self.from_rows([[*zeros[:i], x, *zeros[i + 1 :]] for i in range(self.order)])

    def from_int(self, integer: int) -> Native:
        return self.scalar(self.base.from_int(integer))

    def from_fraction(self, numerator: int, denominator: int) -> Native:
        return self.scalar(self.base.from_fraction(numerator, denominator))

    def convert(self, value: Any) -> Native:
        return self.scalar(self.base.convert(value))

    def is_zero(self, x: Native) -> bool:
        return all(self.base.is_zero(entry) for row in x.tolist() for entry in row)

    def determinant(self, x: Native) -> Native:
        if isinstance(x, PlainMatrix):
            is_small = self.order <= _LARGEST_EXPANDED
            return _by_expansion(self.base, x.rows) if is_small else sums_of_principal_minors(self.base, x.rows)[-1]
        words = 1 if self.base.is_approximate else self.bits(x) / self.order / 64
        afford("steps", self.order**3 * max(words, 1) / 10**4, "the determinant")  # One elimination for each word.
        return x.det()

    def adjugate(self, x: Native) -> Native:
        if self.base in (ZZ, QQ) and (determinant := self.determinant(x)):
            self.base.check_size(determinant, self.order**2)
            adjugate = x.inv() * determinant
            return adjugate.numer_denom()[0] if self.base == ZZ else adjugate
        # Cayley and Hamilton. FLINT's own inverse can end the process under a composite modulus.
        is_plain, adjugate = isinstance(x, PlainMatrix), self.one
        sums = sums_of_principal_minors(self.base, x.rows) if is_plain else (self.zero - x).charpoly().coeffs()[::-1]
        for minors in sums[1:-1]:
            adjugate = self.scalar(minors) - adjugate * x
        return adjugate

    def _sample(self, x: Native) -> list[Native]:
        """Entries that tell the size of a matrix: all of a small one, and else its diagonal and its borders."""
        if self.order <= 8:
            return [entry for row in x.tolist() for entry in row]
        last = self.order - 1
        return [x[p] for k in range(self.order) for p in ((k, k), (0, k), (k, 0), (last, k), (k, last))]

    def bits(self, x: Native) -> int:
        return max(map(self.base.bits, self._sample(x))) * self.order**2

    def terms(self, x: Native) -> int:
        return max(map(self.base.terms, self._sample(x))) if isinstance(x, PlainMatrix) else 0

    def forecast(self, half: Native, now: Native, reached: int, goal: int) -> None:
        """The largest entry speaks for all: a large matrix of small entries says nothing of their growth."""
        before, after = (max(self._sample(x), key=self.base.bits) for x in (half, now))
        self.base.forecast(before, after, reached, goal)
        if self.base.bits(after) >= LARGE_BITS:
            super().forecast(half, now, reached, goal)
        self.check_size(now)

    def __repr__(self) -> str:
        return f"the matrices of order {self.order} over {self.base}"


def dense_determinant(ring: Ring, rows: Rows) -> Native:
    if not rows:
        return ring.one
    matrices = MatrixRing(ring, len(rows))
    return matrices.determinant(matrices.from_rows(rows))
