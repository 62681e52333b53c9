"""A nonzero vector that a singular matrix kills, over any ring, given z != 0 with z * det = 0."""

from ..budget import afford
from ..rings.base import Native, Ring
from ..rings.polynomials import PolynomialRing
from .kernel import Column, Kernel
from .sweeps import Sweeps


def tridiagonal_nullvector(matrix: Sweeps, z: Native) -> Column:
    """Brox and Albuquerque, Theorems 6.7 and 6.10, in O(n) operations.

    While z kills the minor from row `start` on and the entry above that row, z times any column of that minor's
    adjugate is in the kernel. Column `end` is nonzero, unless the same holds again from `end` + 1 on.
    """
    ring, n = matrix.ring, matrix.size
    start = end = 0
    while True:
        first = z
        while end < n - 1 and not ring.is_zero(following := first * matrix.upper[end]):
            first, end = following, end + 1
        if end == n - 1 or not ring.is_zero(first * matrix.tails[end + 1]):
            break
        z, start, end = first, end + 1, end + 1
    block = Sweeps(ring, matrix.diag[start:], matrix.upper[start:], matrix.lower[start:])
    unit = [z if i == end else ring.zero for i in range(start, n)]
    sign = ring.from_int((-1) ** (end - start))
    return [*[ring.zero] * start, *(sign * x for x in block.adjugate_times(unit))]


def general_nullvector(ring: Ring, shifted: Kernel, z: Native) -> Column:
    """For any matrix M, from `shifted`, which is M + tI over the polynomials in t.

    (M + tI) adj = det I, so z times the lowest coefficient of an adjugate column that z does not kill is in the
    kernel, if z kills that coefficient of the determinant. If no column serves, the lowest such coefficient is
    nilpotent on z, and multiplying z by it makes progress.
    """
    polynomials, n = shifted.ring, shifted.size
    assert isinstance(polynomials, PolynomialRing)
    determinant = shifted.determinant()
    polynomials.check_size(determinant, n)
    obstacles = polynomials.coefficients(determinant)
    while True:
        lowest = n
        for j in range(n):
            afford("steps", n * n * (j + 1))
            unit = [polynomials.constant_from(z) if i == j else polynomials.zero for i in range(n)]
            column = [polynomials.coefficients(x) for x in shifted.adjugate_times(unit)]
            degree = min(k for row in column for k, c in enumerate(row) if not ring.is_zero(c))
            if ring.is_zero(z * obstacles[degree]):
                return [row[degree] if degree < len(row) else ring.zero for row in column]
            lowest = min(lowest, degree)
        z = z * obstacles[lowest]
