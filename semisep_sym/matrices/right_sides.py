"""Reading the right-hand side of `solve`."""

from typing import Any

from ..errors import InvalidInput
from ..rings.printing import brief
from ..rings.sequences import as_list, read_scalars
from .bands import Band, Repeating, read_band
from .positions import Size


def read_right_sides(rhs: Any, size: Size, lists_repeat: bool) -> list[Band]:
    """One band for each column. A list of lists is one matrix only if it comes as a matrix or an array."""
    shape = tuple(rhs.shape) if hasattr(rhs, "tolist") and hasattr(rhs, "shape") else ()
    if len(shape) == 2 and min(shape) > 1 or (len(shape) == 2 and shape[0] == size == 1):
        if shape[0] != size:
            raise InvalidInput(f"rhs needs {brief(size)} rows; got {shape[0]}")
        return [Repeating(read_scalars(column, f"rhs[:, {j}]")) for j, column in enumerate(zip(*rhs.tolist()))]
    items = as_list(rhs, "rhs")
    if items is not None and isinstance(size, int) and (len(items) > size or (len(items) < size and not lists_repeat)):
        raise InvalidInput(f"rhs needs {brief(size)} items; got {len(items)}")
    return [read_band(rhs if items is None else items, "rhs", size)]
