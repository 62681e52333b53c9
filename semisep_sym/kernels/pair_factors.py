"""The quantities in Bossu's factorisations, "Tridiagonal and single-pair matrices and the inverse sum of two
single-pair matrices" (2024). Lists start at 0, and messages count from 1 as he does.

His tridiagonal matrix has the diagonal alpha and the off-diagonal -beta, and one more beta than it has room for.
"""

from collections.abc import Sequence
from itertools import accumulate
from operator import mul, sub

from ..errors import NotApplicable
from ..lazy import lazy
from ..rings.base import Native, Ring
from .continuant import leading_minors
from .kernel import Column
from .products import running_products


def reciprocals(ring: Ring, values: Column, name: str, method: str) -> list[Native]:
    """The reciprocals of the values, which the method needs. In `name`, {i} counts from 1 and {before} from 0."""
    result = list(map(ring.inverse, values))
    for place, reciprocal in enumerate(result):
        if reciprocal is None:
            raise NotApplicable(
                f"{method} needs {name.format(i=place + 1, before=place)}, at position {place}, to be a unit "
                f"in {ring}; it is {ring.show(values[place])}"
            )
    return result


def differences(values: Column, before: Native) -> list[Native]:
    return list(map(sub, values, [before, *values]))


class Reduction:
    """Theorem 1: SP(a, b) + SP(c, d) = D W Tri(alpha, beta) W' D, for D = diag(d) and W = L diag(h) L.

    L is the lower triangle of ones, and h holds the differences of b/d, which is `x` before its first item.
    By default h starts with 1, or with -1 if the first beta would be no unit.
    """

    def __init__(self, ring: Ring, pairs: Sequence[Sequence[Column]], x: Native | None, method: str) -> None:
        ((a, b), (c, d)), zero = pairs, ring.zero
        scales = reciprocals(ring, d, "d_{i}, of the second pair (c, d)", method)
        a, b, c = (list(map(mul, generator, scales)) for generator in (a, b, c))
        if x is None:
            x = b[0] - ring.one
            x = x if ring.inverse(a[0] * x + c[0]) is not None else b[0] + ring.one
        self.d, self.x, self.h = d, x, differences(b, x)
        over_h = reciprocals(ring, self.h, "h_{i} = b_{i}/d_{i} - b_{before}/d_{before}", method)
        crosses = map(sub, map(mul, a, [x, *b]), map(mul, [zero, *a], b))
        self.beta = [(w + step) * s * s for w, step, s in zip(crosses, differences(c, zero), over_h)]
        sigma = list(map(mul, differences(a, zero), over_h))
        self.alpha = [p + q + step for p, q, step in zip(self.beta, [zero, *self.beta], differences(sigma, zero))]


class Continuants:
    """The generators u and v of Corollary 2.2 and Theorem 4. `v` starts with v_0 = z, so it has one more item."""

    def __init__(self, ring: Ring, alpha: Column, beta: Column, z: Native) -> None:
        self.ring, self.alpha, self.beta = ring, alpha, beta
        self.v = [z * minor for minor in leading_minors(ring, alpha, [b * b for b in beta])]
        ring.check_size(self.v[-1], len(alpha))
        self.g = [v - b * older for v, b, older in zip(self.v[1:], beta, self.v)]

    @lazy
    def u(self) -> Column:
        sigma = accumulate(a - b - older for a, b, older in zip(self.alpha, self.beta, [self.ring.zero, *self.beta]))
        return [s * v - b * g for s, v, b, g in zip(sigma, self.v[1:], self.beta, self.g)]

    def scales(self, method: str) -> Column:
        """The reciprocals of the products of the first 0, 1, 2, ... betas, which turn u, v and g into Theorem 2's."""
        return running_products(self.ring, reciprocals(self.ring, self.beta, "beta_{i}", method))


def inverse_bands(ring: Ring, v: Column, mu: Column, method: str) -> tuple[Column, Column]:
    """J(v, mu), the inverse of SP(u, v) in Corollaries 2.1 to 4.1. Both lists start with the paper's item 0."""
    over_v = reciprocals(ring, v[1:], "the continuant v_{i}", method)
    ahead = [*map(mul, v[2:], mu[1:]), ring.zero]
    diag = [(later + older * m) * s for later, older, m, s in zip(ahead, v, mu, over_v)]
    return diag, [ring.zero - m for m in mu[1:]]
