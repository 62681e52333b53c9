"""Reading a size, a position or an index, which is an integer or an expression that stands for one."""

from typing import Any

import sympy as sp

from ..errors import InvalidInput
from ..rings.printing import brief
from ..rings.scalars import read_scalar
from ..rings.whole import read_integer


def read_counter(value: Any, what: str, least: int | None = None) -> Any:
    """An int, or an expression with symbols."""
    if isinstance(value, str):
        read_scalar(value, what)
    if not (isinstance(value, sp.Expr) and value.free_symbols):
        return read_integer(value, what, least)
    read_scalar(value, what)
    if value.has(sp.Float, sp.Indexed) or value.is_integer is False:
        raise InvalidInput(f"{what} must be an integer, or an expression that stands for one; got {brief(value)}")
    if least is not None and (value - least).is_negative:
        raise InvalidInput(f"{what} must be an integer from {least}; got {brief(value)}, which is always less")
    return value
