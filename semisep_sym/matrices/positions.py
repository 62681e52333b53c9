"""Reading sizes and positions, which are integers or expressions that stand for integers."""

from typing import Any

import sympy as sp

from ..errors import InvalidInput
from ..formulas.counters import read_counter
from ..rings.matrix import read_index
from ..rings.printing import brief

Size = Any
"""An int, or a SymPy expression with symbols."""


def read_size(n: Any) -> Size:
    return n if type(n) is int and n >= 1 else read_counter(n, "n", least=1)


def read_position(position: Any, size: Size, what: str) -> Size:
    """A position from 0, where a concrete negative one counts from the end."""
    position = read_counter(position, what)
    if not isinstance(position, int):
        beyond = sp.expand(position - size)
        if beyond.is_Integer and beyond >= 0:
            raise InvalidInput(f"{what} must be from 0 to {brief(size - 1)}; got {brief(position)}")
        return position
    if isinstance(size, int):
        return read_index(position, size, what)
    return position if position >= 0 else size + position


def within(position: Size, size: Size) -> list[sp.Basic]:
    """The conditions for 0 <= position < size that are not plain to see."""
    position, size = sp.sympify(position), sp.sympify(size)
    conditions = [] if position.is_Integer else [sp.Ge(position, 0, evaluate=False)]
    if position.is_Integer and not size.is_Integer:
        return [sp.Ge(size, position + 1, evaluate=False)]
    return conditions if sp.expand(size - position).is_Integer else [*conditions, sp.Lt(position, size, evaluate=False)]


def symbols_of(*sizes: Size) -> frozenset[sp.Symbol]:
    return frozenset(s for size in sizes if isinstance(size, sp.Expr) for s in size.free_symbols)
