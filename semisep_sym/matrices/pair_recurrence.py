"""The determinant and the adjugate of any sum of pairs and a diagonal, recorded as products of transfer matrices."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp

from ..budget import afford
from ..formulas.recording import Recording, Term
from ..formulas.transfer_product import TransferProduct
from ..kernels.exterior import Row, Steps, row_of, transposed
from ..kernels.kernel import Kernel
from ..kernels.pair_sum import pair_sum_kernel
from ..rings.expressions import ExpressionField

_LARGEST_EXPANDED = 4
_MOST_PAIRS = 4


@dataclass(frozen=True)
class Generators:
    """A sum of pairs and a diagonal, as a recording reads it."""

    run: Recording
    size: sp.Expr
    a: Sequence[Term]
    b: Sequence[Term]
    ratios: Sequence[sp.Expr]
    diag: Term

    def entry(self, i: Any, j: Any) -> sp.Expr:
        """For i <= j, without the diagonal."""
        at = self.run.at
        return sp.Add(*(at(a, i) * ratio ** (j - i) * at(b, j) for a, b, ratio in zip(self.a, self.b, self.ratios)))


class PairRecurrence:
    """What `kernels.pair_sum` computes. X is the state after the first rows, Y after the last, and Z in between."""

    def __init__(self, given: Generators) -> None:
        self.given, self.run, self.size = given, given.run, given.size
        self.is_expanded = self.size.is_Integer and (self.size <= _LARGEST_EXPANDED or len(given.a) > _MOST_PAIRS)

    @cached_property
    def _steps(self) -> Steps:
        r = len(self.given.a)
        afford("terms", 10 * math.comb(2 * r, r) ** 2, f"the recurrence for a sum of {r} pairs")
        return Steps(r, sp.S.One, self.given.ratios)

    @cached_property
    def _kernel(self) -> Kernel:
        field, given, n = ExpressionField(), self.given, int(self.size)

        def items(term: Term) -> list[Any]:
            return [field.convert(self.run.at(term, t)) for t in range(n)]

        pairs = [(items(a), items(b)) for a, b in zip(given.a, given.b)]
        return pair_sum_kernel(field, n, pairs, items(given.diag), field.convert_all(given.ratios))

    def _row(self, t: Any) -> Row:
        diag, *values = (self.run.at(term, t) for term in (self.given.diag, *self.given.a, *self.given.b))
        return row_of(sp.S.Zero, diag, values)

    def _matrix(self, row: Callable[[Any], Row], charge: int) -> sp.Lambda:
        t = self.run.bound("t", "u", "v")
        columns = [self._steps.step(row(t), charge, unit) for unit in sp.eye(self._steps.width(charge)).tolist()]
        return sp.Lambda(t, sp.Tuple(*zip(*columns)))

    def _state(self, label: str, row: Callable[[Any], Row], length: Any) -> list[sp.Expr]:
        count, item, width = self.run.bound("l", "m", "r"), self.run.bound("c"), self._steps.width(0)

        def body() -> sp.Expr:
            return TransferProduct(self._matrix(row, 0), (1, *[0] * (width - 1)), 0, count, item)

        state = self.run.define(label, (count, item), body, key=self)
        return [state(length, m) if length != 0 else sp.Integer(int(m == 0)) for m in range(width)]

    def _head(self, i: Any) -> list[sp.Expr]:
        return self._state("X", self._row, i)

    def _tail(self, j: Any) -> list[sp.Expr]:
        return self._state("Y", lambda t: transposed(self._row(self.size - 1 - t)), self.size - 1 - j)

    def _carried(self, i: Any, j: Any) -> list[sp.Expr]:
        start, count, item = self.run.bound("s", "p", "q"), self.run.bound("l", "m", "r"), self.run.bound("c")

        def body() -> sp.Expr:
            opening = self._steps.opening(self._row(start), self._head(start))
            return TransferProduct(self._matrix(self._row, 1), tuple(opening), start + 1, count, item)

        state = self.run.define("Z", (start, count, item), body, key=self)
        return [state(i, j - i - 1, m) for m in range(self._steps.width(1))]

    def determinant(self) -> sp.Expr:
        if self.is_expanded:
            return self.run.reduced(self._kernel.ring.to_sympy(self._kernel.determinant()))
        return self._head(self.size)[0]

    def adjugate_entry(self, i: Any, j: Any) -> sp.Expr:
        if self.is_expanded and i.is_Integer and j.is_Integer:
            return self.run.reduced(self._kernel.ring.to_sympy(self._kernel.adjugate_entry(int(i), int(j))))
        p, q = self.run.order(i, j)

        def beside() -> sp.Expr:
            return -_dot(self._carried(p, q), self._steps.closing(transposed(self._row(q)), self._tail(q)))

        return self.run.choose(q - p - 1, beside, lambda: _dot(self._head(i), self._tail(i)))


def _dot(left: Sequence[sp.Expr], right: Sequence[sp.Expr]) -> sp.Expr:
    return sp.Add(*(x * y for x, y in zip(left, right)))
