"""Two mutually inverse triangles of symmetric polynomials, which generalise the Stirling numbers."""

from ..rings.base import Ring
from ..rings.matrix import Rows
from .kernel import Column


def stirling_triangle(ring: Ring, u: Column, v: Column, is_elementary: bool) -> Rows:
    """Entry (i, j) is e_{i-j}(u[0..i-1]), or else (-1)^(i-j) h_{i-j}(u[0..j]), divided by v[j+1] ... v[i]."""
    n = len(v)
    polynomials, scales = [ring.one], [ring.one]
    rows = [[ring.one, *[ring.zero] * (n - 1)]]
    negated = [ring.zero - x for x in u]
    for i in range(1, n):
        steps = [u[i - 1]] * i if is_elementary else negated
        shifted = [ring.zero, *polynomials]
        polynomials = [*(left + c * above for left, c, above in zip(shifted, steps, polynomials)), ring.one]
        reciprocal = ring.invert(v[i], f"the denominator v[{i}] =")
        scales = [*(scale * reciprocal for scale in scales), ring.one]
        rows.append([*(x * scale for x, scale in zip(polynomials, scales)), *[ring.zero] * (n - 1 - i)])
        ring.check_size(rows[-1][i // 2], n * n / 2)
    return rows
