"""The run that writes a kernel's operations down, as a closed form in named parts."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from ..budget import afford
from ..errors import OutsideRing, Undecided
from ..rings.base import Ring
from ..rings.expressions import expanded, is_zero
from .deferral import power
from .names import Namer, Where
from .nodes import Continuant, FibonacciU, Periodic
from .ranges import Ranges, quotient, residue

MOST_CASES = 9
"""Beyond this many cases by residue, a formula reads better with a recurrence."""

LONGEST_EXPLICIT = 5
"""Beyond this many rows, a minor in symbols stays a recurrence."""


@dataclass(frozen=True, eq=False)
class Term:
    """A band, as its general term. `values` is one period of it, if it has one."""

    label: str
    general: Callable[[sp.Expr], sp.Expr]
    values: Sequence[sp.Expr] | None = None


class Recording:
    zero, one = sp.S.Zero, sp.S.One

    def __init__(self, namer: Namer, ranges: Ranges, ring: Ring | None = None) -> None:
        self.namer, self.ranges, self.ring = namer, ranges, ring
        self.where: Where = {}
        self._names: dict[Any, Any] = {}
        self._bodies: dict[Any, Callable[..., sp.Expr]] = {}
        self._bound: dict[str, sp.Dummy] = {}

    def bound(self, label: str, *alternatives: str) -> sp.Dummy:
        """A variable for a Lambda, a sum or a product."""
        if label not in self._bound:
            self._bound[label] = sp.Dummy(self.namer.fresh(label, *alternatives))
        return self._bound[label]

    @contextmanager
    def within(self, ranges: Ranges) -> Iterator[None]:
        outer, self.ranges = self.ranges, ranges
        try:
            yield
        finally:
            self.ranges = outer

    def repeating(self, label: str, values: Sequence[sp.Expr]) -> Term:
        """The band that repeats these values, with its least period."""
        k = next(k for k in sp.divisors(len(values)) if values[k:] == values[:-k] or k == len(values))
        period = values[:k]

        def general(position: sp.Expr) -> sp.Expr:
            if (place := residue(position, k)).is_Integer:
                return period[place]
            t = self.bound("t", "u", "v")
            return self.define(label, (t,), lambda: Periodic(t, *period), key=tuple(period))(position)

        return Term(label, general, period)

    def is_zero(self, value: sp.Expr) -> bool:
        """Whether a value is known to be 0, in the formula's ring if it has one."""
        with suppress(Undecided):
            return is_zero(self.reduced(value))
        return False

    def is_zero_divisor(self, value: sp.Expr) -> bool:
        """Whether a value is known to be 0 or to divide 0, so that no larger ring inverts it either."""
        with suppress(OutsideRing, Undecided):
            if self.ring is not None and self.ring.annihilator(self.ring.convert(value)) is not None:
                return True
        return self.is_zero(value)

    def reduced(self, value: sp.Expr) -> sp.Expr:
        """The value as the formula's ring writes it, if it lies there."""
        if self.ring is not None:
            with suppress(OutsideRing):
                written = self.ring.to_sympy(self.ring.convert(value))
                if written.free_symbols.isdisjoint(self.ring.named_elements()):  # A made-up name would hide 0 and 1.
                    return written
        return value

    def order(self, i: Any, j: Any) -> tuple[sp.Expr, sp.Expr]:
        for small, large in ((i, j), (j, i)):
            if self.ranges.nonnegative(large - small):
                return small, large
        return sp.Min(i, j), sp.Max(i, j)

    def is_negative(self, margin: Any) -> bool:
        return self.ranges.nonnegative(-1 - margin)

    def choose(self, margin: Any, then: Callable[[], sp.Expr], otherwise: Callable[[], sp.Expr]) -> sp.Expr:
        if self.ranges.nonnegative(margin):
            return then()
        if self.is_negative(margin):
            return otherwise()
        condition, branches = at_least_zero(margin), []
        for branch, assumption in ((then, condition), (otherwise, condition.negated)):
            with self.within(self.ranges.assuming(assumption)):
                branches.append(branch())
        return sp.Piecewise((branches[0], condition), (branches[1], True))

    def quotient(self, index: Any, k: int) -> sp.Expr:
        return quotient(index, k)

    def pick(self, k: int, case: Callable[..., sp.Expr], *indices: Any) -> sp.Expr:
        residues = [residue(index, k) for index in indices]
        options = [[r] if r.is_Integer else sp.Range(k) for r in residues]
        if math.prod(map(len, options)) > MOST_CASES:
            return case(*residues)
        cases = [
            (case(*choice), sp.And(*(sp.Eq(r, c, evaluate=False) for r, c in zip(residues, choice) if r != c)))
            for choice in itertools.product(*options)
        ]
        return sp.Piecewise(*cases[:-1], (cases[-1][0], True))

    def repeats(self, length: Any, k: int | None) -> bool:
        length = sp.sympify(length)
        return k is not None and bool(
            length > max(k, LONGEST_EXPLICIT) if length.is_Integer else not self._is_short(length, k)
        )

    def _is_short(self, length: sp.Expr, k: int) -> bool:
        return k > LONGEST_EXPLICIT and self.ranges.nonnegative(k - length)

    def power(self, x: sp.Expr, exponent: Any) -> sp.Expr:
        exponent = sp.sympify(exponent)
        if x.is_number and exponent.is_Integer and abs(exponent) > 64 and x not in (0, 1, -1):
            return self.name("w", x, always=True) ** exponent  # SymPy would multiply it out.
        return power(x, exponent)

    def lucas(self, m: Any, x: sp.Expr, y: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        return FibonacciU(m + 1, x, y), FibonacciU(m, x, y)

    def period(self, band: Term) -> int | None:
        return None if band.values is None else len(band.values)

    def at(self, band: Term, position: Any) -> sp.Expr:
        return band.general(sp.sympify(position))

    def combine(self, label: str, operation: Callable[..., sp.Expr], *bands: Term) -> Term:
        def general(position: sp.Expr) -> sp.Expr:
            return operation(*(band.general(position) for band in bands))

        periods = [band.values for band in bands if band.values is not None]
        if len(periods) < len(bands):
            return Term(label, general)
        k = math.lcm(*map(len, periods))
        afford("steps", 100 * k, "a formula for this period")
        values = self.repeating(label, [operation(*(p[t % len(p)] for p in periods)) for t in range(k)]).values
        assert values is not None
        return Term(label, general if len(values) > 1 else lambda _: values[0], values)

    def continuant(self, diag: Term, couplings: Term, start: Any, length: Any) -> sp.Expr:
        start, length = sp.sympify(start), sp.sympify(length)
        if length.is_Integer and length <= (LONGEST_EXPLICIT if start.is_Integer else 2):
            older: list[sp.Expr] = []
            terms = [self.one] if length >= 0 else []
            for t in range(length):
                skips = [-self.at(couplings, start + t - 1) * term for term in older]
                older, terms = terms, [self.at(diag, start + t) * term for term in terms] + skips
            return self._shortest(sp.Add(*terms))
        t, s, count = self.bound("t", "u", "v"), self.bound("s", "p", "q"), self.bound("l", "m", "r")

        def body() -> sp.Expr:
            return Continuant(sp.Lambda(t, self.at(diag, t)), sp.Lambda(t, self.at(couplings, t)), s, count)

        return self.define("K", (s, count), body, key=(diag, couplings))(start, length)

    def _shortest(self, value: sp.Expr) -> sp.Expr:
        if value.is_Rational or value.has(AppliedUndef):
            return self.reduced(value)
        return min(self.reduced(expanded(value)), value, key=sp.count_ops) if len(value.free_symbols) <= 2 else value

    def product(self, band: Term, start: Any, length: Any) -> sp.Expr:
        start, length = sp.sympify(start), sp.sympify(length)
        if self.period(band) == 1:
            return self.power(self.at(band, 0), length)
        if length.is_Integer and length <= (2 * MOST_CASES if start.is_Integer else 2):
            return self.reduced(sp.Mul(*(self.at(band, start + t) for t in range(length))))
        t = self.bound("t", "u", "v")
        return sp.Product(self.at(band, t), (t, start, start + length - 1))

    def name(self, label: str, value: sp.Expr, always: bool = False) -> sp.Expr:
        """A name for the value, unless that is as short as a name."""
        value = self.reduced(value)
        if not always and (isinstance(value, AppliedUndef) or sp.count_ops(value) <= 1 or value.is_Rational):
            return value
        if value not in self._names:
            numbered = (f"{label}_{number}" for number in range(1, len(self.where) + 2))
            self._names[value] = sp.Symbol(self.namer.fresh(*numbered) if label == "F" else self.namer.fresh(label))
            self.where[self._names[value]] = value
        return self._names[value]

    def define(self, label: str, variables: tuple[sp.Dummy, ...], body: Callable[[], sp.Expr], key: Any) -> Any:
        """The named function of integer `variables`. Its body is recorded once for each `key`, for all arguments."""
        if (label, key) not in self._names:
            with self.within(Ranges(self.ranges.counters.union(variables))):
                definition = sp.Lambda(variables, body())
            self._names[label, key] = sp.Function(self.namer.fresh(label))
            self.where[self._names[label, key]] = definition
        return self._names[label, key]

    def function(self, label: str, k: int, body: Callable[..., sp.Expr]) -> Callable[..., sp.Expr]:
        def call(start: Any, length: Any) -> sp.Expr:
            if residue(start, k).is_Integer and residue(length, k).is_Integer:
                return body(start, length)
            variables = self.bound("s", "p", "q"), self.bound("l", "m", "r")
            name = self.define(label, variables, lambda: body(*variables), key=k)
            self._bodies[name] = body
            return name(start, length)

        return call

    def unwrapped(self, value: sp.Expr) -> sp.Expr:
        """A value that is just one call of a function with cases reads better as those cases."""
        return self._bodies[value.func](*value.args) if value.func in self._bodies else value


def at_least_zero(margin: sp.Expr) -> sp.Rel:
    """margin >= 0, with no minus sign on either side."""
    terms: Iterable[sp.Expr] = sp.Add.make_args(sp.expand(margin))
    right = -sp.Add(*(term for term in terms if term.could_extract_minus_sign()))
    left = sp.expand(margin + right)
    return sp.Le(right, left, evaluate=False) if left.is_Number else sp.Ge(left, right, evaluate=False)
