"""Reading an expression on a cell, as a numerator over denominators. Each method of proof has its own numerators."""

from __future__ import annotations

import copy
from abc import abstractmethod
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import lru_cache
from typing import Self

import sympy as sp

from ..errors import InvalidInput, Undecided
from ..formulas.nodes import Continuant, FibonacciU, Periodic
from ..formulas.scope import Scope
from ..formulas.transfer_product import TransferProduct
from ..rings.base import Native
from ..rings.printing import brief
from .cells import Form
from .definitions import EVERYWHERE, definition, exponential, linear_parts
from .effort import Effort
from .quotients import Quotient, QuotientArithmetic, Value
from .regions import PIECEWISE_LINEAR, NoValue, Region, Run, SplitRun, symbols_in

LONGEST_WRITTEN_OUT = 24
SYMPY_REFUSALS = (ArithmeticError, TypeError, ValueError)
"""What SymPy's functions raise outside their domains, as totient(0) does."""


@lru_cache(maxsize=8192)
def _size(expr: sp.Basic) -> int:
    return 1 + sum(map(_size, expr.args))


@lru_cache(maxsize=8192)
def _has_cases(expr: sp.Basic) -> bool:
    """Cases on the parameters give a constant another value on each cell."""
    return isinstance(expr, sp.Piecewise) or any(map(_has_cases, expr.args))


class Reader(QuotientArithmetic):
    """`scope` evaluates the constants. `units` collects the constants whose negative powers are needed."""

    region: Region

    def __init__(self, scope: Scope, effort: Effort, units: dict[sp.Expr, None]) -> None:
        super().__init__(scope.ring)
        self.scope, self.effort, self.units = scope, effort, units
        self._constants: dict[sp.Expr, Quotient] = {sp.S.Zero: self.zero, sp.S.One: self.one}
        self._known: dict[sp.Expr, Quotient] = {}

    @abstractmethod
    def linear(self, form: Form) -> Value:
        """An integer form that is not constant."""

    @abstractmethod
    def geometric(self, base: Native, exponent: Form) -> Value:
        """The exponent is negative only if the base is a unit."""

    @abstractmethod
    def lucas(self, index: Form, x: Native, y: Native) -> Value:
        """The index is negative only if y is a unit."""

    @abstractmethod
    def over_run(self, is_sum: bool, body: sp.Lambda, run: Run, item: Quotient) -> Quotient:
        """A sum or a product over a run that is never empty, along which the body is the one case `item`."""

    @abstractmethod
    def transferred(self, step: sp.Lambda, state: list[Native], start: Form, length: Form, item: int) -> Value:
        """An item of the state after the matrices step(start), step(start + 1), ... The length is never negative."""

    @abstractmethod
    def special(self, expr: sp.Expr) -> Quotient:
        """Any other node that varies on the cell."""

    def on(self, region: Region) -> Self:
        reader = copy.copy(self)
        reader.region, reader._known = region, {}
        return reader

    def at(self, body: sp.Lambda, position: Form) -> Quotient:
        return self.on(self.region.binding(body.variables[0], position)).read(body.expr)

    def context(self, expr: sp.Basic) -> Hashable:
        """What fixes the value of an expression."""
        return expr, *(self.region.forms.get(symbol) for symbol in symbols_in(expr))

    def varies(self, expr: sp.Basic) -> bool:
        return any(self.region.forms[symbol].top for symbol in symbols_in(expr) if symbol in self.region.forms)

    def read(self, expr: sp.Expr) -> Quotient:
        is_local = _has_cases(expr) or any(symbol in self.region.forms for symbol in symbols_in(expr))
        known = self._known if is_local else self._constants
        if expr not in known:
            self.effort.spend(40)
            known[expr] = self._read(expr)
        return known[expr]

    def _read(self, expr: sp.Expr) -> Quotient:
        if expr in self.region.forms:
            return self.of_form(self.region.forms[expr])
        if expr is sp.nan or expr is sp.zoo:
            raise NoValue("a case of it has no value")
        if expr.is_Add:
            return self.total(map(self.read, expr.args))
        if expr.is_Mul:
            return self.product(map(self.read, sorted(expr.args, key=_size)))
        if expr.is_Pow:
            return self._power(expr)
        if isinstance(expr, sp.Piecewise | Periodic):
            return self.read(self.region.branch(expr))
        if isinstance(expr, sp.exp):
            return self._exponential(expr.exp, lambda rate: self.read_atom(exponential(rate)), None)
        if isinstance(expr, FibonacciU):
            return self._lucas(expr)
        if isinstance(expr, sp.Sum | sp.Product):
            return self._series(expr)
        if isinstance(expr, Continuant):
            return self._continuant(expr)
        counters = [symbol for symbol in symbols_in(expr) if symbol in self.region.forms]
        if isinstance(expr, PIECEWISE_LINEAR) and counters and len(counters) == len(symbols_in(expr)):
            with suppress(Undecided):
                return self.of_form(self.region.form(expr))
        if type(expr) not in EVERYWHERE and not self.varies(expr):
            return self._evaluated(expr)
        if isinstance(expr, TransferProduct):
            return self._transfer_product(expr)
        defined = definition(expr, self.region)
        return self.special(expr) if defined is None else self.read(defined)

    def _evaluated(self, expr: sp.Expr) -> Quotient:
        forms = {symbol: self.region.forms[symbol] for symbol in symbols_in(expr) if symbol in self.region.forms}
        if any(form.top for form in forms.values()):
            raise unknown(expr)
        if expr.args and any(case.free_symbols & (expr.free_symbols - forms.keys()) for case in expr.atoms(sp.Rel)):
            raise unknown(expr)  # A Scope would take the general case alone.
        try:
            return Quotient(self.constant(self.scope.counting({s: form[0] for s, form in forms.items()}).value(expr)))
        except InvalidInput:
            raise
        except SYMPY_REFUSALS as refusal:
            raise NoValue(f"{brief(expr)} has no value: {refusal}") from refusal

    def read_atom(self, expr: sp.Expr) -> Quotient:
        """A constant, as the ring reads it."""
        key = sp.Tuple(expr)
        if key not in self._constants:
            self._constants[key] = self._evaluated(expr)
        return self._constants[key]

    def of_form(self, form: Form) -> Quotient:
        if not form.top:
            return self.read(sp.Rational(form[0].numerator, form[0].denominator))
        return self.times(Quotient(self.linear(form * form.denominator)), self.read(sp.Rational(1, form.denominator)))

    def fixed(self, quotient: Quotient, expr: sp.Expr) -> Native:
        x = None if quotient.denominators else self.as_constant(quotient.numerator)
        if x is None:
            raise Undecided(f"the base or argument {brief(expr)} is no constant of the ring")
        return x

    def _power(self, expr: sp.Pow) -> Quotient:
        base = expr.base
        try:
            exponent = self.region.index(expr.exp)
        except Undecided:
            if base == -1:
                with suppress(Undecided):
                    return self.read(base ** self.region.polynomial_residue(expr.exp, 2))
            if not self.varies(expr):
                return self._evaluated(expr)
            if any(symbol in self.region.forms for symbol in symbols_in(base)):
                raise unknown(expr) from None
            with suppress(Undecided):
                return self._exponential(expr.exp, lambda rate: self.read_atom(base**rate), base)
            return self.special(expr)
        return self.power(self.read(base), exponent, base)

    def _exponential(self, exponent: sp.Expr, raised: Callable[[sp.Expr], Quotient], base: sp.Expr | None) -> Quotient:
        """z**(c L) is (z**c)**L for an integer L, on the principal branch."""
        parts = linear_parts(exponent, self.region)
        if base is not None and len(parts) > 1:
            self._take_as_unit(base)
        return self.product(self.power(raised(rate), form, base, key=rate) for rate, form in parts.items())

    def power(self, base: Quotient, exponent: Form, shown: sp.Expr | None, key: Hashable = None) -> Quotient:
        if not exponent.top and exponent[0] >= 0:
            e = exponent[0]
            if e < 2 or base is self.zero or base is self.one:
                return base if e else self.one
            if e > 64 and not base.denominators and (x := self.as_constant(base.numerator)) is not None:
                return Quotient(self.constant(self.ring.power(x, e)))
            denominators = {name: (value, e * count) for name, (value, count) in base.denominators.items()}
            return Quotient(self._raised(base.numerator, e), denominators)
        name = None if shown is None else self.context(shown)
        name = name if key is None else (key, name)
        if not exponent.top:
            self._take_as_unit(shown)
            return self.power(self.reciprocal(base, name), -exponent, shown)
        x = self.fixed(base, shown)
        if self._runs_forward(exponent, x, shown):
            return Quotient(self.geometric(x, exponent))
        return self.reciprocal(Quotient(self.geometric(x, -exponent)), (name, exponent))

    def _runs_forward(self, index: Form, x: Native, shown: sp.Expr | None) -> bool:
        """False if the index is negative and x, whose inverse that needs, is no unit of the ring."""
        if not self.region.may_be_negative(index):
            return True
        self._take_as_unit(shown)
        return self.inverse(x) is not None or self.region.nonnegative(index)

    def _take_as_unit(self, expr: sp.Expr | None) -> None:
        if expr is not None and not any(symbol in self.region.forms for symbol in symbols_in(expr)):
            self.units[expr] = None

    def _lucas(self, expr: FibonacciU) -> Quotient:
        index, (x, y) = self.region.index(expr.args[0]), expr.args[1:]
        if not index.top and 0 <= index[0] <= 16:
            older, value = self.zero, self.one
            for _ in range(index[0]):
                older, value = value, self.plus(self.times(self.read(x), value), self.times(self.read(-y), older))
            return older
        trace, norm = self.fixed(self.read(x), x), self.fixed(self.read(y), y)
        if self._runs_forward(index, norm, y):
            return Quotient(self.lucas(index, trace, norm))
        mirrored = Quotient(self.lucas(-index, trace, norm))
        return self.product([self.read(sp.S.NegativeOne), mirrored, self.power(self.read(y), index, y)])

    def _series(self, expr: sp.Sum | sp.Product) -> Quotient:
        *inner, (variable, *ends) = expr.limits
        body = _function(variable, expr.function, expr.func, tuple(inner))
        first, last = map(self.region.index, ends)
        is_sum, count = isinstance(expr, sp.Sum), last - first + 1
        if self.region.nonnegative(count):
            return self.series(is_sum, body, first, count)
        # A reversed range undoes the forward one, as in SymPy.
        forward, key = self.series(is_sum, body, last + 1, -count), ("reversed", self.context(expr))
        return self.times(self.read(sp.S.NegativeOne), forward) if is_sum else self.reciprocal(forward, key)

    def series(self, is_sum: bool, body: sp.Lambda, first: Form, count: Form) -> Quotient:
        runs, parts = [(first, 1, count - 1)], []
        while runs:
            run = runs.pop()
            try:
                parts.append(self._run(is_sum, body, run))
            except SplitRun as split:
                if split.v != self.region.next_coordinate:
                    raise
                self.effort.spend(200)
                runs += split.parts(*run)
        return (self.total if is_sum else self.product)(parts)

    def _run(self, is_sum: bool, body: sp.Lambda, run: Run) -> Quotient:
        first, stride, last = run
        if not self.region.nonnegative(last):
            return self.zero if is_sum else self.one
        if last.top or last[0] >= LONGEST_WRITTEN_OUT:
            try:
                item = self.on(self.region.running(body.variables[0], run)).read(body.expr)
                return item if item is self.zero else self.over_run(is_sum, body, run, item)
            except Undecided:
                if last.top:
                    raise
        self.effort.check(100 * last[0])
        return (self.total if is_sum else self.product)(self.at(body, first + stride * k) for k in range(last[0] + 1))

    def _transfer_product(self, expr: TransferProduct) -> Quotient:
        (step, state), (start, length, item) = expr.args[:2], map(self.region.index, expr.args[2:])
        if not self.region.nonnegative(length):
            return self.zero
        if item.top or item[0] not in range(len(state)):
            raise unknown(expr)
        return Quotient(self.transferred(step, [self.fixed(self.read(x), x) for x in state], start, length, item[0]))

    def _continuant(self, expr: Continuant) -> Quotient:
        start, length = map(self.region.index, expr.args[2:])
        if not self.region.nonnegative(length):
            return self.zero
        if length.top:
            return self.special(expr)
        if length[0] > LONGEST_WRITTEN_OUT:
            return self.special(expr) if self.varies(expr) else self._evaluated(expr)
        older, value = self.zero, self.one
        for k in range(length[0]):
            older, value = value, self.next_minor(expr, start + k, older, value)
        return value

    def next_minor(self, expr: Continuant, row: Form, older: Quotient, value: Quotient) -> Quotient:
        diag, couplings = expr.args[:2]
        skipping = [] if older is self.zero else [self.read(sp.S.NegativeOne), self.at(couplings, row - 1)]
        return self.plus(self.times(self.at(diag, row), value), self.product([older, *skipping]))


@lru_cache(maxsize=256)
def _function(variable: sp.Symbol, body: sp.Expr, head: type, inner: tuple[sp.Tuple, ...]) -> sp.Lambda:
    return sp.Lambda(variable, head(body, *inner) if inner else body)


def unknown(expr: sp.Expr) -> Undecided:
    return Undecided(f"no recurrence is known for {brief(expr)}")
