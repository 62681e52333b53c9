"""Bands, generators and right-hand sides: a scalar, a list, a function of the position or an IndexedBase."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp

from ..budget import afford, limit
from ..errors import InvalidInput
from ..formulas.deferral import evaluated, substituted
from ..formulas.nodes import Periodic
from ..formulas.programs import Substitution
from ..formulas.recording import Recording, Term
from ..formulas.scope import Scope
from ..rings.base import Native
from ..rings.printing import brief
from ..rings.scalars import Scalar, read_scalar
from ..rings.sequences import as_list, call_at, is_function, read_scalars
from ..rings.whole import Integers
from .positions import Size, read_size
from .tracing import trace

Lift = Callable[[Scalar], Any]
"""Takes a scalar to a value with + - *: a SymPy expression, or a native element."""

_CALLED_AT_ONCE = 10**4


class Band(ABC):
    @abstractmethod
    def at(self, position: Any, lift: Lift) -> Any:
        """The item at an int, or at an integer expression if `lift` gives expressions."""

    @abstractmethod
    def natives(self, scope: Scope, count: int) -> Sequence[Native]:
        """A nonempty list that, repeated, starts with the first `count` items."""

    @abstractmethod
    def term(self, run: Recording, label: str, lift: Lift) -> Term: ...

    @abstractmethod
    def scalars(self) -> Sequence[Scalar]: ...

    @abstractmethod
    def subs(self, substitute: Substitution) -> Band: ...


@dataclass(unsafe_hash=True)  # Never changed, but a frozen one takes three times as long to build.
class Repeating(Band):
    values: tuple[Scalar, ...]

    def at(self, position: Any, lift: Lift) -> Any:
        if isinstance(position, int):
            return lift(self.values[position % len(self.values)])
        return Periodic(position, *map(lift, self.values))

    def natives(self, scope: Scope, count: int) -> Sequence[Native]:
        values = self.values if count >= len(self.values) else self.values[:count] or (0,)
        return list(map(scope.value, values)) if scope.values else scope.ring.convert_all(values)

    def term(self, run: Recording, label: str, lift: Lift) -> Term:
        return run.repeating(label, [lift(value) for value in self.values])

    def scalars(self) -> Sequence[Scalar]:
        return self.values

    def subs(self, substitute: Substitution) -> Band:
        return Repeating(read_scalars([substitute(value) for value in self.values], "after subs, the item"))

    def __str__(self) -> str:
        items = [brief(value) for value in self.values[:7]]
        if len(self.values) > 6:
            items[3:] = "...", brief(self.values[-1])
        return items[0] if len(items) == 1 else f"[{', '.join(items)}]"


@dataclass(frozen=True)
class General(Band):
    """A band given by its general term."""

    rule: sp.Lambda

    def at(self, position: Any, lift: Lift) -> Any:
        return lift(substituted(self.rule.expr, self.rule.variables[0], position, evaluated))

    def natives(self, scope: Scope, count: int) -> Sequence[Native]:
        return scope.sequence(self.rule.expr, self.rule.variables[0], 0, count) or [scope.ring.zero]

    def term(self, run: Recording, label: str, lift: Lift) -> Term:
        return Term(label, lambda position: self.at(position, lift))

    def scalars(self) -> Sequence[Scalar]:
        return (self.rule,)

    def subs(self, substitute: Substitution) -> Band:
        return from_term(self.rule.variables[0], substitute(self.rule.expr))

    def __str__(self) -> str:
        return f"lambda {brief(self.rule.variables[0])}: {brief(self.rule.expr)}"


class Called(Band):
    """A function on many positions, which is called for all of them only when they are needed."""

    def __init__(self, function: Callable[[Any], Any], what: str, count: int) -> None:
        self.function, self.what, self.count = function, what, count
        for position in (0, min(count, _CALLED_AT_ONCE) - 1):  # At a huge position, 2**i would never return.
            self.at(position, lambda value: value)

    @cached_property
    def _whole(self) -> Band:
        if self.count > limit("steps"):
            try:
                return from_term(*trace(self.function, self.what))
            except InvalidInput:
                afford("steps", self.count, f"the function {self.what}")
        return _tabulated(self.function, self.what, self.count)

    def at(self, position: Any, lift: Lift) -> Any:
        if isinstance(position, int):
            return lift(call_at(self.function, self.what, sp.Integer(position)))
        return self._whole.at(position, lift)

    def natives(self, scope: Scope, count: int) -> Sequence[Native]:
        return self._whole.natives(scope, count)

    def term(self, run: Recording, label: str, lift: Lift) -> Term:
        return self._whole.term(run, label, lift)

    def scalars(self) -> Sequence[Scalar]:
        return self._whole.scalars()

    def subs(self, substitute: Substitution) -> Band:
        return self._whole.subs(substitute)

    def __str__(self) -> str:
        return f"[{', '.join(self.at(position, brief) for position in range(3))}, ...]"

    def __reduce__(self) -> Any:
        return _itself, (self._whole,)  # A lambda does not pickle; its values do.


def _itself(band: Band) -> Band:
    return band


def _tabulated(function: Callable[[Any], Any], what: str, count: int) -> Band:
    return Repeating(tuple([call_at(function, what, sp.Integer(t)) for t in range(count)]) or (0,))


def from_term(variable: sp.Symbol, term: Scalar) -> Band:
    if isinstance(term, sp.Expr) and variable in term.free_symbols:
        return General(sp.Lambda(variable, term))
    return Repeating((read_scalar(term, "the general term"),))


def read_bands(given: Mapping[str, tuple[Any, int]], n: Any) -> tuple[Size, list[Band]]:
    """The size and the bands of a matrix. `given` maps a name to the user's value and to how far short of n it is."""
    if n is not None:
        size = read_size(n)
        return size, [_band(value, as_list(value, what), what, size - short) for what, (value, short) in given.items()]
    lists = {what: as_list(value, what) for what, (value, _) in given.items()}
    lengths = [(what, len(items) + given[what][1]) for what, items in lists.items() if items is not None]
    if not lengths:
        for what, (value, _) in given.items():
            read_band(value, what, 0)
        raise InvalidInput(f"no list among {', '.join(given)} gives the size: pass n")
    first, size = lengths[0]
    if not size:
        raise InvalidInput(f"{first} needs at least 1 item; got an empty list")
    for what, length in lengths:
        if length != size:
            expected, actual = size - given[what][1], length - given[what][1]
            raise InvalidInput(
                f"{what} needs {expected} items for the size {size} that {first} gives; got {actual}. "
                "Pass n to make lists repeat"
            )
    return size, [_band(value, lists[what], what, size - short) for what, (value, short) in given.items()]


def read_band(value: Any, what: str, count: Size) -> Band:
    """A band of `count` items. A list repeats."""
    return _band(value, as_list(value, what), what, count)


def _band(value: Any, items: Sequence[Any] | None, what: str, count: Size) -> Band:
    if type(value) is int:
        return Repeating(Integers((value,)))
    if items is not None:
        if not items and count != 0:
            raise InvalidInput(f"{what} needs at least 1 item; got an empty list")
        return Repeating(read_scalars(items, what) or (0,))
    if isinstance(value, sp.IndexedBase):
        if len(value.shape or ()) > 1:
            raise InvalidInput(f"{what} must have one index; got {value}, of shape {value.shape}")
        t = sp.Dummy("t")
        return from_term(t, read_scalar(value[t], what))
    if not is_function(value):
        return Repeating((read_scalar(value, what),))
    if not isinstance(count, int):
        return from_term(*trace(value, what))
    return _tabulated(value, what, count) if count <= _CALLED_AT_ONCE else Called(value, what, count)


def shown_ends(bands: Sequence[Band], size: Size, lists_repeat: bool) -> tuple[int, int]:
    """How many of the first and of the last rows a display shows."""
    periods = [len(band.values) for band in bands if isinstance(band, Repeating)]
    period = max([p for p in periods if p <= 5 and lists_repeat], default=1)
    # The last items of a repeating list depend on the size, and a function such as 2**i may never give its own.
    is_open_ended = size > 10**5 and len(periods) < len(bands) if isinstance(size, int) else period > 1
    return (max(period + 1, 3), 0) if is_open_ended else (max(period, 3), 2)
