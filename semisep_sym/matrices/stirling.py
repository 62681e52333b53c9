"""The generalised Stirling matrices."""

from functools import partial
from typing import Any

from ..budget import afford
from ..errors import NotApplicable
from ..formulas.scope import Scope
from ..kernels.continuant import stretch
from ..kernels.stirling import stirling_triangle
from ..rings.arithmetic import arithmetic_for
from ..rings.base import Ring
from ..rings.matrix import Rows
from ..rings.selection import read_ring
from .bands import read_bands


def stirling_pair(u: Any, v: Any, *, n: Any = None, ring: Any = None) -> tuple[Any, Any]:
    """Two lower triangular matrices H and C, each the inverse of the other. `u` and `v` are read as bands are.

    H holds the complete symmetric polynomials in u, with alternating signs, and C the elementary ones. Entry (i, j)
    is divided by v[j + 1] ... v[i]. At u = v = 1, 2, 3, ... they are the scaled Stirling numbers of both kinds.

    >>> H, C = ss.stirling_pair([1, 2, 3], [1, 2, 3])
    >>> H.tolist(), C.tolist()
    ([[1, 0, 0], [-1/2, 1, 0], [1/6, -1, 1]], [[1, 0, 0], [1/2, 1, 0], [1/3, 1, 1]])
    """
    size, bands = read_bands({"u": (u, 0), "v": (v, 0)}, n)
    if not isinstance(size, int):
        raise NotApplicable(f"stirling_pair needs a concrete size; got n = {size}")
    afford("steps", size * size)

    def triangle(is_elementary: bool, ring: Ring) -> Rows:
        first, second = (stretch(band.natives(Scope(ring), size), 0, size) for band in bands)
        return stirling_triangle(ring, first, second, is_elementary)

    arithmetic = arithmetic_for(None if ring is None else read_ring(ring), [band.scalars() for band in bands])
    complete, elementary = (arithmetic.matrix(partial(triangle, kind), divides=True) for kind in (False, True))
    return complete, elementary
