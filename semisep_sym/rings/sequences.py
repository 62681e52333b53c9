"""Reading lists, functions of the position and dense matrices as users type them."""

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from itertools import islice
from typing import Any

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from ..budget import afford, limit
from ..errors import InvalidInput, SemisepError
from .element import Element
from .printing import brief
from .scalars import Scalar, is_polynomial, read_scalar
from .whole import Integers, all_integers, shape_of


def is_function(value: Any) -> bool:
    if isinstance(value, sp.Basic):
        return isinstance(value, sp.Lambda)
    return callable(value) and not is_polynomial(value) and (isinstance(value, type) or not hasattr(value, "__sub__"))


def as_list(value: Any, what: str) -> Sequence[Any] | None:
    """The items of a list, tuple, range, generator, 1-D array, row or column; None for anything else."""
    if type(value) in (list, tuple):
        return value
    if isinstance(value, int | str | bytes | Element | sp.Indexed | sp.IndexedBase | Mapping | Set) or is_polynomial(
        value
    ):
        return None
    if hasattr(value, "shape") and hasattr(value, "tolist"):
        shape = tuple(value.shape)
        if len(shape) > 2 or (len(shape) == 2 and 1 not in shape):
            raise InvalidInput(f"{what} must be a list, a row or a column; got an array of shape {shape}")
        return None if not shape else value.tolist() if len(shape) == 1 else [x for row in value.tolist() for x in row]
    is_ring_element = all(hasattr(value, name) for name in ("__add__", "__sub__", "__mul__"))
    if not isinstance(value, Iterable) or is_ring_element:
        return None
    if isinstance(value, range):
        afford("steps", max(0, (value.stop - value.start) // value.step), what)
    items = list(islice(value, limit("steps") + 1))
    afford("steps", len(items), what)
    return items


def read_scalars(items: Sequence[Any], what: str) -> tuple[Scalar, ...]:
    if all_integers(items):
        return Integers(items)
    return tuple([read_scalar(item, f"{what}[{index}]") for index, item in enumerate(items)])


def call_at(
    function: Callable[..., Any], what: str, *positions: sp.Expr, read: Callable[[Any, str], Any] = read_scalar
) -> Scalar:
    """A user's function at SymPy integers, so that 1/(i + 1) is exact; at Python's if it rejects those."""
    place = f"{what}({', '.join(map(str, positions))})"
    try:
        value = function(*positions)
    except SemisepError:
        raise
    except Exception as error:  # Whatever the user's function raises, the message must name the position.
        if isinstance(error, TypeError | AttributeError | IndexError) and all(p.is_Integer for p in positions):
            with suppress(TypeError, AttributeError, LookupError, ValueError, ArithmeticError):
                return read(function(*map(int, positions)), place)
        raise InvalidInput(f"{place} raised {type(error).__name__}: {error}") from error
    return read(value, place)


def is_matrix(value: Any) -> bool:
    return len(shape_of(value) or ()) == 2


def read_square(matrix: Any, what: str = "matrix") -> list[tuple[Scalar, ...]]:
    """The rows of a square matrix: SymPy's, NumPy's, FLINT's, Sage's, one of ours, or nested lists."""
    if isinstance(matrix, DomainMatrix):
        matrix = matrix.to_list()
    shape = shape_of(matrix)
    if shape is not None and len(shape) == 2 and not hasattr(matrix, "tolist") and hasattr(matrix, "__getitem__"):
        if not all(isinstance(size, int | sp.Integer) for size in shape):
            raise InvalidInput(f"{what} must have a concrete size; got {brief(shape)}")
        afford("steps", int(shape[0] * shape[1]), what)
        matrix = [[matrix[i, j] for j in range(shape[1])] for i in range(shape[0])]
    rows = matrix.tolist() if hasattr(matrix, "tolist") else as_list(matrix, what)
    if isinstance(matrix, str):
        read_scalar(matrix, what)
    if not isinstance(rows, list | tuple) or not rows:
        raise InvalidInput(f"{what} must be a square matrix with at least one row; got {brief(matrix)}")
    result = []
    for index, row in enumerate(rows):
        items = as_list(row, f"{what}[{index}]")
        if items is None or len(items) != len(rows):
            actual = brief(row) if items is None else len(items)
            raise InvalidInput(f"{what} must be square: row {index} needs {len(rows)} items; got {actual}")
        result.append(read_scalars(items, f"{what}[{index}]"))
    return result
