"""Reading the arguments of `evaluate` and `subs`."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction

from ..errors import InvalidInput
from ..rings.base import Ring
from ..rings.printing import brief
from ..rings.scalars import Scalar, is_inexact, read_scalar
from ..rings.selection import common_ring
from ..rings.sequences import as_list, call_at, is_function, is_matrix, read_scalars, read_square
from ..rings.whole import read_integer, shape_of
from .deferral import Build, substituted


@dataclass(frozen=True)
class Table:
    """The values of a sequence or an array, as a function of the indices."""

    name: str
    items: Any

    def __call__(self, *indices: sp.Expr) -> Scalar:
        item = self.items
        if len(indices) == 1 and not indices[0].is_Integer:
            raise InvalidInput(f"{self.name}[{indices[0]}] needs an integer index")
        for index in indices:
            if not isinstance(item, list | tuple) or not (index.is_Integer and 0 <= index < len(item)):
                raise InvalidInput(f"the values for {self.name} are too short: {self.name}{list(indices)} is needed")
            item = item[index]
        return item

    def scalars(self) -> list[Scalar]:
        return [x for row in self.items for x in (row if isinstance(row, tuple) else [row])]


class NewKindOfValue(Exception):
    """A function has given its first float or its first element of a ring, so the arithmetic must be chosen anew."""


@dataclass(frozen=True)
class Rule:
    name: str
    function: Callable[..., Any]
    samples: dict[Ring | None, Scalar] = field(default_factory=dict)
    """One value for each ring that the function has shown so far, and under None one float."""

    def __call__(self, *indices: sp.Expr) -> Scalar:
        value = call_at(self.function, self.name, *indices)
        ring = common_ring([value])
        if (ring is not None or is_inexact(value)) and ring not in self.samples:
            self.samples[ring] = value
            raise NewKindOfValue
        return value

    def scalars(self) -> list[Scalar]:
        return list(self.samples.values())


def bind(known: set[Any], counters: frozenset[sp.Symbol], given: Iterable[tuple[Any, Any]]) -> dict[Any, Any]:
    """Values by unknown, from values by unknown or by name."""
    bound: dict[Any, Any] = {}
    for key, value in given:
        for unknown, item in _targets(known, key, value):
            if unknown in bound:
                raise InvalidInput(f"{unknown} is given two values")
            bound[unknown] = _read_value(unknown, item, unknown in counters)
    for unknown in bound:
        if isinstance(unknown, sp.Indexed) and unknown.base in bound:
            raise InvalidInput(f"{unknown} is given two values: its own, and one as an item of {unknown.base}")
    return bound


def _read_value(unknown: Any, value: Any, is_counter: bool) -> Any:
    name = str(unknown)
    if is_counter:
        return read_integer(value, f"{name}, a size or a position,")
    if not isinstance(unknown, sp.IndexedBase | UndefinedFunction):
        return read_scalar(value, name)
    if is_function(value):
        return Rule(name, value)
    if isinstance(value, sp.IndexedBase):
        return Rule(name, lambda *indices: value[indices])
    if is_matrix(value) and not hasattr(value, "tolist"):
        return Table(name, read_square(value, name))
    if is_matrix(value) and 1 not in (shape_of(value) or ()):
        value = value.tolist()
    items = as_list(value, name)
    if items is None:
        raise InvalidInput(f"{name} is a sequence, so it needs a list or a function; got {brief(value)}")
    rows = [as_list(item, name) for item in items]
    if all(row is None for row in rows):
        return Table(name, read_scalars(items, name))
    return Table(name, [read_scalars(row or [], f"{name}[{index}]") for index, row in enumerate(rows)])


def _spelling(name: str) -> str:
    return unicodedata.normalize("NFKC", name)  # What Python does to the name of a keyword argument.


def _targets(known: set[Any], key: Any, value: Any) -> list[tuple[Any, Any]]:
    if not isinstance(key, str):
        if key in known or (isinstance(key, sp.Indexed) and key.base in known):
            return [(key, value)]
        if not isinstance(key, sp.Symbol) or (items := as_list(value, key.name)) is None:
            raise _unknown_name(key, known)
        return _targets(known, key.name, items)
    matches = [unknown for unknown in known if _spelling(unknown.name) == _spelling(key)]
    if len(matches) > 1:
        raise InvalidInput(f"the name {key} fits {len(matches)} different symbols: pass a dict of symbols")
    if matches and not isinstance(matches[0], sp.Symbol):
        return [(matches[0], value)]
    pattern = re.compile(re.escape(_spelling(key)) + r"_?\{?(\d+)\}?")
    family = [(int(found[1]), unknown) for unknown in known if (found := pattern.fullmatch(_spelling(unknown.name)))]
    items = as_list(value, key) if family else None
    if items is None:
        if not matches:
            raise _unknown_name(key, known)
        return [(matches[0], value)]
    numbers = [number for number, _ in family]
    if len(set(numbers)) < len(numbers):
        raise InvalidInput(f"a name in the family {key} fits two different symbols: pass a dict of symbols")
    first = 0 if 0 in numbers else 1
    if len(items) <= max(numbers) - first:
        raise InvalidInput(
            f"the list for {key} is too short: it needs {max(numbers) - first + 1} items; got {len(items)}"
        )
    return [(unknown, items[number - first]) for number, unknown in family]


def _unknown_name(key: Any, known: set[Any]) -> InvalidInput:
    names = brief(sorted(known, key=str)) if known else "none"
    return InvalidInput(f"the formula has no symbol {brief(key)}; its symbols are {names}")


def read_substitutions(args: tuple[Any, ...]) -> list[tuple[Any, Any]]:
    """The pairs (old, new) of a call of `subs`, in any of SymPy's three ways to write it."""
    pairs: Sequence[Any] | None = [args] if len(args) == 2 else None
    if len(args) == 1:
        pairs = list(args[0].items()) if isinstance(args[0], Mapping) else as_list(args[0], "subs")
    if pairs is None or not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
        raise InvalidInput(f"subs takes old and new, a dict, or a list of pairs; got {brief(args)}")
    result = []
    for old, new in pairs:
        if not isinstance(old, sp.Symbol | sp.Indexed | sp.IndexedBase | AppliedUndef | UndefinedFunction):
            raise InvalidInput(f"subs replaces symbols, as made by sympy.symbols; got {brief(old)}")
        is_head = isinstance(old, sp.IndexedBase | UndefinedFunction)
        if is_head and not isinstance(new, sp.IndexedBase | UndefinedFunction | sp.Lambda):
            raise InvalidInput(f"subs replaces the sequence {old} by another or by a Lambda; give values to evaluate")
        result.append((old, new if is_head else read_scalar(new, f"the value for {old}")))
    return result


def substitution(pairs: list[tuple[Any, Any]], simultaneous: bool, build: Build) -> Callable[[Any], Any]:
    """The map that makes these replacements in a SymPy object, and leaves other scalars as they are."""
    if simultaneous:  # SymPy's own way multiplies Dummies together, which Min, Mod and Piecewise mishandle.
        items_first = sorted((old for old, _ in pairs), key=lambda old: not isinstance(old, sp.Indexed | AppliedUndef))
        stand_ins = {old: _stand_in(old) for old in items_first}
        pairs = [*stand_ins.items(), *((stand_ins[old], new) for old, new in pairs)]

    def substitute(expr: Any) -> Any:
        if isinstance(expr, sp.Basic) and not expr.is_Number:
            for old, new in pairs:
                expr = _replaced(expr, old, new, build)
        return expr

    return substitute


def _parts(term: sp.Basic) -> tuple[Any, tuple[sp.Expr, ...]]:
    """The sequence and the position of an item such as a[t] or f(t)."""
    return (term.base, term.indices) if isinstance(term, sp.Indexed) else (term.func, term.args)


def _replaced(expr: sp.Basic, old: Any, new: Any, build: Build) -> sp.Basic:
    if not isinstance(old, sp.IndexedBase | UndefinedFunction):
        return substituted(_exposing(old, expr), old, new, build)
    # SymPy's subs fails on a function inside a Sum or a Product.
    item = (lambda *position: new[position]) if isinstance(new, sp.IndexedBase) else new
    return expr.replace(lambda term: _parts(term)[0] == old, lambda term: item(*_parts(term)[1]))


def _stand_in(old: Any) -> Any:
    dummy = sp.Dummy()
    if isinstance(old, UndefinedFunction):
        return sp.Function(f"{dummy}_{dummy.dummy_index}")
    return sp.IndexedBase(dummy) if isinstance(old, sp.IndexedBase) else dummy


def _exposing(item: Any, expr: sp.Basic) -> sp.Basic:
    """If `item` is one of a sequence, as a[0] is, the general term a[t] gets a case in which `subs` finds it."""

    def hides_item(term: sp.Basic) -> bool:
        is_alike = type(term) is type(item) and len(term.args) == len(item.args)
        return is_alike and term != item and _parts(term)[0] == _parts(item)[0]

    def cases(term: sp.Basic) -> sp.Expr:
        return sp.Piecewise((item, sp.And(*map(sp.Eq, _parts(term)[1], _parts(item)[1]))), (term, True))

    is_item = isinstance(item, sp.Indexed) or (isinstance(item, AppliedUndef) and all(a.is_Integer for a in item.args))
    return expr.replace(hides_item, cases) if is_item else expr
