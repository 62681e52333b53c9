"""Numerators over denominators that are never cancelled, so that clearing them needs no division."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

from ..rings.base import Native, Ring

Value = Any
"""A numerator: whatever a reader's `add` and `multiply` take."""


@dataclass(frozen=True, eq=False)
class Quotient:
    numerator: Value
    denominators: dict[Hashable, tuple[Value, int]] = field(default_factory=dict)
    """Each factor with its exponent."""


class QuotientArithmetic(ABC):
    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self.zero, self.one = Quotient(self.constant(ring.zero)), Quotient(self.constant(ring.one))
        self._inverses: dict[int, tuple[Native, Native | None]] = {}

    @abstractmethod
    def constant(self, x: Native) -> Value: ...

    @abstractmethod
    def as_constant(self, value: Value) -> Native | None: ...

    @abstractmethod
    def add(self, left: Value, right: Value) -> Value: ...

    @abstractmethod
    def multiply(self, left: Value, right: Value) -> Value: ...

    def total(self, terms: Iterable[Quotient]) -> Quotient:
        return _balanced(self.plus, [*terms] or [self.zero])

    def product(self, factors: Iterable[Quotient]) -> Quotient:
        kept = []
        for factor in factors:
            if factor is self.zero:
                return factor
            kept.append(factor)
        return _balanced(self.times, kept or [self.one])

    def plus(self, left: Quotient, right: Quotient) -> Quotient:
        if left is self.zero or right is self.zero:
            return right if left is self.zero else left
        common = left.denominators | {
            key: (value, max(e, _exponent(left, key))) for key, (value, e) in right.denominators.items()
        }
        numerators = (
            reduce(
                self.multiply,
                (
                    self._raised(value, e - _exponent(q, key))
                    for key, (value, e) in common.items()
                    if e > _exponent(q, key)
                ),
                q.numerator,
            )
            for q in (left, right)
        )
        return Quotient(self.add(*numerators), common)

    def times(self, left: Quotient, right: Quotient) -> Quotient:
        if left is self.one or right is self.zero:
            return right
        if right is self.one or left is self.zero:
            return left
        joined = {key: (value, e + _exponent(left, key)) for key, (value, e) in right.denominators.items()}
        return Quotient(self.multiply(left.numerator, right.numerator), left.denominators | joined)

    def denominator(self, quotient: Quotient) -> Value:
        factors = (self._raised(value, e) for value, e in quotient.denominators.values())
        return reduce(self.multiply, factors, self.one.numerator)

    def reciprocal(self, quotient: Quotient, key: Hashable) -> Quotient:
        x = self.as_constant(quotient.numerator)
        if x is not None and (inverse := self.inverse(x)) is not None:
            return Quotient(self.multiply(self.denominator(quotient), self.constant(inverse)))
        return Quotient(self.denominator(quotient), {key: (quotient.numerator, 1)})

    def inverse(self, x: Native) -> Native | None:
        if id(x) not in self._inverses:
            self._inverses[id(x)] = x, self.ring.inverse(x)
        return self._inverses[id(x)][1]

    def _raised(self, value: Value, exponent: int) -> Value:
        if exponent == 1:
            return value
        half = self._raised(value, exponent // 2)
        square = self.multiply(half, half)
        return self.multiply(square, value) if exponent & 1 else square


def _balanced(operation: Callable[[Quotient, Quotient], Quotient], items: list[Quotient]) -> Quotient:
    """As a tree, so that a long sum does not nest deeply."""
    half = len(items) // 2
    return operation(_balanced(operation, items[:half]), _balanced(operation, items[half:])) if half else items[0]


def _exponent(quotient: Quotient, key: Hashable) -> int:
    return quotient.denominators.get(key, (None, 0))[1]
