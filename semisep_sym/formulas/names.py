"""The named parts of a formula: choosing names that step aside for the caller's, and putting the parts back."""

import itertools
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction

from ..budget import afford
from ..rings.printing import tex
from .deferral import built

Where = dict[Any, sp.Basic]
"""Each Symbol to its expression, and each undefined function to its Lambda. A definition uses earlier names only."""


def unknowns(exprs: Iterable[Any]) -> set[Any]:
    """The free symbols, sequences and undefined functions in some scalars."""
    found: set[Any] = set()
    for expr in exprs:
        if isinstance(expr, sp.Basic) and not expr.is_Number:
            bases = set() if expr.is_Symbol else expr.atoms(sp.IndexedBase)
            found |= {s for s in expr.free_symbols if isinstance(s, sp.Symbol)} - {base.label for base in bases}
            found |= bases | {call.func for call in expr.atoms(AppliedUndef)}
    return found


class Namer:
    """Hands out labels that no name in the given expressions has, in text or in print."""

    def __init__(self, exprs: Iterable[Any] = ()) -> None:
        self._taken: set[str] = set()
        exprs = [expr for expr in exprs if isinstance(expr, sp.Basic) and not expr.is_Number]
        self.reserve(str(unknown.name) for unknown in unknowns(exprs))
        self.reserve(str(constant) for expr in exprs for constant in expr.atoms(sp.NumberSymbol))

    def reserve(self, labels: Iterable[str]) -> None:
        for label in labels:
            self._taken |= {label, _printed(label)}

    def is_free(self, label: str) -> bool:
        return self._taken.isdisjoint((label, _printed(label)))

    def peek(self, label: str, *alternatives: str) -> str:
        return next(filter(self.is_free, itertools.chain([label], alternatives, _variants(label))))

    def fresh(self, label: str, *alternatives: str) -> str:
        chosen = self.peek(label, *alternatives)
        self.reserve([chosen])
        return chosen


def _printed(label: str) -> str:
    return label if len(label) == 1 and label.isascii() else tex(sp.Symbol(label))


def _variants(label: str) -> Iterator[str]:
    stem, separator, subscript = label.partition("_")
    yield from (stem + accent + separator + subscript for accent in ("hat", "tilde", "bar"))
    yield from (f"{label}_{number}" for number in itertools.count(1))


def renaming(names: Iterable[Any], namer: Namer) -> dict[Any, Any]:
    """New names for those of `names` that the namer has given away. The others become taken."""
    clashing = [name for name in names if not namer.is_free(name.name)]
    namer.reserve(name.name for name in names)
    return {
        name: (sp.Symbol if isinstance(name, sp.Symbol) else sp.Function)(namer.fresh(name.name)) for name in clashing
    }


def replaced(expr: Any, images: Mapping[Any, Any]) -> Any:
    """`expr` with names replaced at once: a Symbol by an expression, a function by a Lambda or another function."""
    memo: dict[int, Any] = {}

    def visit(part: Any) -> Any:
        if not part.args or isinstance(part, sp.IndexedBase):
            return images.get(part, part)
        if id(part) not in memo:
            args = tuple(map(visit, part.args))
            head = images.get(part.func) if isinstance(part.func, UndefinedFunction) else None
            changed = head is not None or any(new is not old for new, old in zip(args, part.args))
            memo[id(part)] = part, built(part.func if head is None else head, args) if changed else part
        return memo[id(part)][1]

    return visit(expr) if images else expr


def used_names(expr: sp.Basic, where: Mapping[Any, Any]) -> set[Any]:
    return {
        name for name in (*expr.atoms(sp.Symbol), *(call.func for call in expr.atoms(AppliedUndef))) if name in where
    }


def pruned(where: Where, exprs: Iterable[sp.Basic]) -> Where:
    """The definitions that the expressions need."""
    needed = {name for expr in exprs for name in used_names(expr, where)}
    for name in reversed(where):
        if name in needed:
            needed |= used_names(where[name], where)
    return {name: definition for name, definition in where.items() if name in needed}


def inlined(expr: Any, where: Where) -> Any:
    """One self-contained expression. SymPy walks shared parts again and again, so their full tree must fit."""
    resolved: dict[Any, Any] = {}
    shapes: dict[Any, tuple[int, int]] = {}
    for name, definition in pruned(where, [expr]).items():
        shapes[name] = _checked_shape(definition, shapes)
        resolved[name] = replaced(definition, resolved)
    _checked_shape(expr, shapes)
    return replaced(expr, resolved)


def _checked_shape(expr: sp.Basic, shapes: Mapping[Any, tuple[int, int]]) -> tuple[int, int]:
    def shape(part: sp.Basic) -> tuple[int, int]:
        if not part.args:
            return shapes.get(part, (1, 1))
        depths, leaves = zip(*map(shape, part.args), shapes.get(part.func, (0, 0)))
        return 1 + max(depths), sum(leaves)

    depth, leaves = shape(expr)
    afford("depth", depth, "one self-contained expression")
    afford("terms", leaves, "one self-contained expression")
    return depth, leaves
