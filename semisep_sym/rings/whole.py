"""Reading the integers that count things: sizes, positions, moduli."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any

import sympy as sp
from flint import fmpz

from ..errors import InvalidInput
from .printing import brief


class Integers(tuple[int, ...]):
    """Items that are known to be Python ints, so that no later step looks at each again."""

    __slots__ = ()


def all_integers(scalars: Iterable[Any]) -> bool:
    return type(scalars) is Integers or {int}.issuperset(map(type, scalars))


def shape_of(value: Any) -> tuple[Any, ...] | None:
    """The shape of an array or a matrix; None for anything else. SymPy's a[0] raises if it is asked for one."""
    if hasattr(value, "nrows"):
        return value.nrows(), value.ncols()
    shape = None if isinstance(value, sp.Indexed) else getattr(value, "shape", None)
    return None if shape is None else tuple(shape)


def unboxed(value: Any) -> Any:
    """The Python number in a NumPy scalar or 0-D array; anything else as it is."""
    return value.item() if hasattr(value, "item") and shape_of(value) == () else value


def as_integer(value: Any) -> int | None:
    """An integer of Python, SymPy, NumPy, FLINT or Sage as an int; None for anything else, bools included."""
    if type(value) is int:
        return value
    value = unboxed(value)
    return int(value) if isinstance(value, Integral | fmpz) and not isinstance(value, bool) else None


def read_flag(value: Any, what: str) -> bool:
    if value is not False and (shape_of(value) or value not in (True, False)):
        raise InvalidInput(f"{what} must be True or False; got {brief(value)}")
    return bool(value)


def read_integer(value: Any, what: str, least: int | None = None) -> int:
    integer = as_integer(value)
    if integer is None or (least is not None and integer < least):
        rule = "an integer" if least is None else f"an integer from {least}"
        hint = "; write a large one as 10**18, not as a float" if isinstance(value, float) else ""
        raise InvalidInput(f"{what} must be {rule}; got {brief(value)}{hint}")
    return integer
