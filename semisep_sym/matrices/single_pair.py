"""One single-pair matrix, whose inverse is tridiagonal."""

from __future__ import annotations

from functools import partial
from typing import Any

import sympy as sp

from ..errors import NotInvertible
from ..formulas.formula import Formula
from ..formulas.recording import Recording
from ..formulas.scope import Scope
from ..kernels.kernel import Kernel
from ..kernels.single_pair import SinglePairKernel, SinglePairTheorems, cross
from ..rings.base import Native
from .bands import read_bands
from .family import Theorems
from .pairs import Pair, shifted_term
from .quantities import Quantity
from .semiseparable import Semiseparable


class SinglePair(Semiseparable):
    """The symmetric matrix with the entries a[min(i, j)] * b[max(i, j)]: the covariance of a Markov process.

    Each generator is a scalar, a list, a function of the position or an IndexedBase. Without `n` the lists give the
    whole matrix. With `n`, an integer or an expression, each list repeats.

    >>> ss.SinglePair([1, 2, 4], 1).inv().tolist()
    [[2, -1, 0], [-1, 3/2, -1/2], [0, -1/2, 1/2]]
    >>> n, r = symbols("n r")
    >>> ss.SinglePair(lambda i: r**-i, lambda i: r**i, n=n).det()
    (1 - r**2)**(n - 1)
    """

    def __init__(self, a: Any, b: Any, *, n: Any = None, ring: Any = None) -> None:
        size, bands = read_bands({"a": (a, 0), "b": (b, 0)}, n)
        self._lists_repeat = n is not None
        self._assemble([Pair.of(*bands)], [], size, ring)

    def _arguments(self) -> list[str]:
        return [str(self._pairs[0])]

    def _kernel(self, scope: Scope, size: int, x: Native | None = None) -> Kernel:
        return self._pair_kernel(scope, size) if x is None else super()._kernel(scope, size, x)

    def _pair_kernel(self, scope: Scope, size: int) -> SinglePairKernel:
        (pair,) = self._pairs
        a, b = pair.a.natives(scope, size), pair.b.natives(scope, size)
        return SinglePairKernel(scope.ring, size, a, b, scope.value(pair.ratio))

    def _theorems(self, run: Recording, x: sp.Expr | None = None) -> Theorems:
        return self._pair_theorems(run) if x is None else super()._theorems(run, x)

    def _pair_theorems(self, run: Recording) -> SinglePairTheorems:
        given = self._generators(run)
        (a,), (b,), (ratio,) = given.a, given.b, given.ratios
        crosses = shifted_term(run, "w", lambda t: cross(a.general, b.general, ratio**2, t - 1, t), a, b)
        return SinglePairTheorems(run, a, b, ratio, crosses, given.size)

    def _formula(self, quantity: Quantity) -> Formula:
        if not quantity.divides:
            return super()._formula(quantity)
        run = quantity.recording()
        theorems = self._pair_theorems(run)
        determinant = run.name("Delta", theorems.determinant())
        inverse = quantity.entries(run, partial(theorems.entry, finish=partial(_divided, run, theorems)))
        return quantity.formula(run, inverse, units=[determinant])


def _divided(
    run: Recording, theorems: SinglePairTheorems, numerator: sp.Expr, first: bool, start: Any, length: int, last: bool
) -> sp.Expr:
    factors = [run.at(theorems.crosses, start + t) for t in range(length)]
    factors += [theorems.a(0)] * first + [theorems.b(theorems.size - 1)] * last
    if any(map(run.is_zero, factors)):
        raise NotInvertible(f"the determinant 0 is no unit in {run.ring or 'Symbolic'}")
    return numerator / sp.Mul(*factors)
