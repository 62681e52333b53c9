"""Sequences with constant-coefficient recurrences: each knows its values and a bound on its order."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial, reduce
from operator import add
from typing import Any

import sympy as sp

from ..errors import OutsideRing, Undecided
from ..formulas.counting import number
from ..kernels.lucas import fibonacci_u
from ..rings.base import Native
from ..rings.matrix import dot
from ..rings.printing import brief
from . import orders
from .cells import Form, Point
from .definitions import is_generic
from .orders import Family, Shapes
from .quotients import Quotient
from .reader import Reader, unknown
from .regions import Run, symbols_in

LARGEST_STEADY_BOX = 500


@dataclass(eq=False)
class Term:
    compute: Callable[[Point], Native]
    support: tuple[int, ...] = ()
    """The coordinates that it depends on."""
    shapes: Shapes = field(default_factory=dict)
    values: dict[Point, Native] = field(default_factory=dict)

    def at(self, point: Point) -> Native:
        key = tuple([point[v] for v in self.support])
        value = self.values.get(key)
        if value is None:
            value = self.values[key] = self.compute(point)
        return value


def _joined(*supports: Iterable[int]) -> tuple[int, ...]:
    return tuple({v for support in supports for v in support})


class TermReader(Reader):
    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self._distinct = [self.ring.one, self.ring.from_int(-1)]
        self._labels: dict[int, tuple[Native, int]] = {}
        self._names: dict[int, str] = {}
        self._orbits: dict[Hashable, list[list[Native]]] = {}
        self._tables: dict[Hashable, dict[int, Native]] = {}

    def _read(self, expr: sp.Expr) -> Quotient:
        try:
            return super()._read(expr)
        except OutsideRing:
            parts = expr.args if expr.is_Add or expr.is_Mul else ()
            counted = [part for part in parts if self.region.forms.keys() >= set(symbols_in(part))]
            counted = [part for part in counted if part.is_polynomial(*self.region.forms)]
            if not any(map(symbols_in, counted)):
                raise
            others = [self.read(part) for part in parts if part not in counted]
            return (self.total if expr.is_Add else self.product)([self._counted(expr.func(*counted)), *others])

    def _counted(self, polynomial: sp.Expr) -> Quotient:
        """A polynomial such as n (n + 1)/2, whose values lie in the ring though its coefficients do not.

        Its first values do, so it is a combination of binomial coefficients over the ring.
        """
        forms = {symbol: self.region.forms[symbol] for symbol in symbols_in(polynomial)}
        support = _joined(*(form.support for form in forms.values()))
        degree = int(sp.total_degree(polynomial, *forms)) if forms else 0
        self.effort.spend(100 * (degree + 1) ** len(support))

        def compute(point: Point) -> Native:
            value = number(polynomial, {symbol: form.at(point) for symbol, form in forms.items()})
            return self.ring.from_fraction(value.numerator, value.denominator)

        term = Term(compute, support, {v: {frozenset(): degree} for v in support})
        sides = (range(degree + 1 if v in support else 1) for v in range(1, self.region.next_coordinate))
        for point in itertools.product([1], *sides):
            term.at(point)
        return Quotient(term)

    def constant(self, x: Native) -> Term:
        return Term(lambda _: x)

    def as_constant(self, value: Term) -> Native | None:
        return None if value.support else value.at((1, *[0] * (self.region.next_coordinate - 1)))

    def add(self, left: Term, right: Term) -> Term:
        return self._combined(lambda x, y: self.effort.add(self.ring, x, y), orders.of_sum, left, right)

    def multiply(self, left: Term, right: Term) -> Term:
        return self._combined(lambda x, y: self.effort.multiply(self.ring, x, y), orders.of_product, left, right)

    def _combined(
        self, operation: Callable[..., Native], bound: Callable[..., Shapes], left: Term, right: Term
    ) -> Term:
        if not left.support and not right.support:
            return self.constant(operation(self.as_constant(left), self.as_constant(right)))
        shapes = bound(left.shapes, right.shapes)
        self.effort.spend(20 + 5 * sum(map(len, shapes.values())))
        return Term(lambda p: operation(left.at(p), right.at(p)), _joined(left.support, right.support), shapes)

    def linear(self, form: Form) -> Term:
        shapes: Shapes = dict.fromkeys(form.support, orders.LINEAR)
        return Term(lambda point: self.ring.from_int(form.at(point)), tuple(form.support), shapes)

    def geometric(self, base: Native, exponent: Form) -> Term:
        label = self._label(base)
        if label == 0:
            return self.one.numerator
        family = orders.SIGN if label == 1 else Family(label, 1, self._name(label))
        shapes = self._shapes(exponent, base, lambda step: orders.single(family, step))
        if self.region.lasts and self.region.may_be_negative(exponent):
            shapes = {v: orders.single(family, exponent[v]) for v in exponent.support}
        return self._tabulated(label, exponent, shapes, lambda m: self.ring.power(base, m))

    def lucas(self, index: Form, x: Native, y: Native) -> Term:
        if self._label(x) > self._label(opposite := self.ring.zero - x) > 1:
            # U(m, x, y) = (-1)**(m - 1) U(m, -x, y), and one state serves for both.
            sign = self.geometric(self._distinct[1], index - 1)
            return self.multiply(sign, self.lucas(index, opposite, y))
        key = self._label(x), self._label(y)
        arguments = ", ".join(map(self._name, key))
        shapes = self._shapes(index, y, lambda step: orders.single(Family(key, 2, f"U(%s, {arguments})", step)))
        return self._tabulated(key, index, shapes, lambda m: fibonacci_u(self.ring, m, x, y))

    def transferred(self, step: sp.Lambda, state: list[Native], start: Form, length: Form, item: int) -> Term:
        if step.expr.has(*step.variables):
            raise Undecided(f"the step {brief(step.expr)} of a recurrence varies")
        rows = [[self.fixed(self.read(x), x) for x in row] for row in step.expr]
        key = tuple(tuple(map(self._label, row)) for row in rows)
        states = self._orbits.setdefault((key, *map(self._label, state)), [state])

        def compute(point: Point) -> Native:
            self.effort.check(10 * length.at(point))
            while len(states) <= length.at(point):
                self.effort.spend(len(state) * sum(10 + self.ring.terms(x) for x in states[-1]))
                states.append([dot(self.ring, row, states[-1]) for row in rows])
            return states[length.at(point)][item]

        name = f"M(%s; {len(state)})"
        shapes = self._shapes(length, None, lambda stride: orders.single(Family(key, len(state), name, stride)))
        return Term(compute, tuple(length.support), shapes)

    def _shapes(self, index: Form, determinant: Native | None, shape: Callable[[int], orders.Shape]) -> Shapes:
        """A state can step backwards only if its matrix's determinant is a unit, as a negative index demands."""
        is_stated = self.region.may_be_negative(index)
        return {
            v: shape(step)
            if step > 0 or (determinant is not None and (is_stated or self._is_unit(determinant)))
            else orders.single(orders.NO_RECURRENCE)
            for v, step in self.region.backward_steps(index).items()
            if v
        }

    def _is_unit(self, x: Native) -> bool:
        with suppress(Undecided):
            return self.inverse(x) is not None and is_generic(self.ring.to_sympy(x))
        return False

    def _name(self, label: int) -> str:
        if label not in self._names:
            self._names[label] = self.ring.show(self._distinct[label])
        return self._names[label]

    def _tabulated(self, key: Hashable, index: Form, shapes: Shapes, value: Callable[[int], Native]) -> Term:
        table = self._tables.setdefault(key, {})

        def compute(point: Point) -> Native:
            if (m := index.at(point)) not in table:
                table[m] = value(m)
                self.effort.spend(100 + self.ring.terms(table[m]) ** 2 // 200 + self.ring.bits(table[m]) // 100)
            return table[m]

        return Term(compute, tuple(index.support), shapes)

    def _label(self, x: Native) -> int:
        """One number for constants that are known to be equal: 0 for 1, and 1 for -1."""
        if id(x) not in self._labels:
            self._labels[id(x)] = x, next(k for k, known in enumerate([*self._distinct, x]) if self._equal(x, known))
            if self._labels[id(x)][1] == len(self._distinct):
                self._distinct.append(x)
        return self._labels[id(x)][1]

    def _equal(self, x: Native, y: Native) -> bool:
        with suppress(Undecided):
            return x is y or self.ring.is_zero(x - y)
        return False

    def over_run(self, is_sum: bool, body: sp.Lambda, run: Run, item: Quotient) -> Quotient:
        v, last = self.region.next_coordinate, run[2]
        if not is_sum:
            return Quotient(self.geometric(self._steady(item, body.expr), last + 1))
        if any(v in factor.support for factor, _ in item.denominators.values()):
            raise Undecided(f"a denominator of the summand {brief(body.expr)} varies")
        return Quotient(self._convolution(item.numerator, v, last), item.denominators)

    def _steady(self, item: Quotient, shown: sp.Expr) -> Native:
        """The value of a factor that is constant, though it may not look it: r**(t + 1) * (1 / r)**t."""
        term, size = item.numerator, self.region.next_coordinate
        shapes = orders.of_sum(term.shapes, {})
        if not item.denominators and shapes.keys() <= set(range(1, size + 1)):
            counts = [orders.order(shapes.get(v, orders.CONSTANT)) for v in range(1, size + 1)]
            if math.prod(counts) <= LARGEST_STEADY_BOX:
                points = itertools.product([1], *map(range, counts))
                first = term.at(next(points))
                if all(self._equal(term.at(point), first) for point in points):
                    return first
        raise Undecided(f"no recurrence with constant coefficients is known for a product of {brief(shown)}")

    def _convolution(self, item: Term, v: int, last: Form) -> Term:
        """The summand is a sum of products f(k) g(last - k) h, with h free of k, and orders add under convolution."""
        shapes = dict(item.shapes)
        forward, backward = (shapes.pop(k, orders.CONSTANT) for k in (v, -v))
        pascal = shapes.pop(("pascal", v), {})
        if any(sum(e for _, e in monomial) > 1 for monomial in pascal):
            raise Undecided("no recurrence is known for a sum over a product of binomial coefficients")
        own = self._shapes(last, None, partial(orders.of_convolution, forward, backward, pascal))

        def compute(point: Point) -> Native:
            outer = point[:v] + (0,) * (v - len(point))
            self.effort.spend(6 * (count := last.at(point) + 1))
            return reduce(add, (item.at((*outer, k)) for k in range(count)), self.ring.zero)

        support = _joined(set(item.support) - {v}, last.support)
        return Term(compute, support, orders.of_product(shapes, own))

    def special(self, expr: sp.Expr) -> Quotient:
        """The binomial coefficient C(p + q, p), where p rises along a sum and q falls.

        The sums with smaller constants in p and q form a state, which Pascal's rule carries to the next length.
        """
        if not isinstance(expr, sp.binomial):
            raise unknown(expr)
        top, p = map(self.region.index, expr.args)
        rising, falling = sorted(map(self.region.backward_steps, (p, top - p)), key=max, reverse=True)
        v = max(rising)
        if v not in self.region.lasts or rising.keys() != {0, v} or falling.keys() != {0, -v}:
            raise unknown(expr)
        size = max(rising[v], rising[0] + 1) * max(falling[-v], falling[0] + 1)
        shapes: Shapes = {("pascal", v): orders.single(Family(object(), size, "binomial"))}

        def compute(point: Point) -> Native:
            return self.ring.from_int(math.comb(top.at(point), p.at(point)))

        return Quotient(Term(compute, _joined(top.support, p.support, [v]), shapes))
