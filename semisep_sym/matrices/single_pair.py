"""One single-pair matrix, whose inverse is tridiagonal."""

from __future__ import annotations

from functools import partial
from typing import Any

import sympy as sp

from ..budget import limit
from ..errors import NotInvertible, singular
from ..formulas.formula import Formula
from ..formulas.names import inlined
from ..formulas.recording import Recording
from ..formulas.scope import Scope
from ..formulas.simplifier.simplest import simplified
from ..kernels.kernel import Kernel
from ..kernels.single_pair import SinglePairKernel, SinglePairTheorems, cross
from ..rings.arithmetic import Finish
from ..rings.base import Native, Ring
from ..rings.expressions import factored, is_zero
from .bands import read_bands
from .family import Theorems
from .pairs import Pair
from .quantities import Quantity
from .semiseparable import Semiseparable
from .terms import as_argument, flattened, shifted_term
from .tridiagonal import Tridiagonal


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

        def divided(numerator: sp.Expr, first: bool, start: Any, length: int, last: bool) -> sp.Expr:
            try:
                return _divided(run, theorems, numerator, first, start, length, last)
            except NotInvertible:
                if self._is_concrete() or run.is_zero(theorems.a(0)):
                    raise
                return sp.nan  # A size too small to hold the zero factor may still be regular.

        inverse = quantity.entries(run, lambda i, j: flattened(theorems.entry(i, j, divided)))
        if inverse is sp.nan:
            raise singular(run.ring)
        return quantity.formula(run, inverse, units=[determinant])

    def structured_inverse(self) -> Tridiagonal:
        """The inverse as a `Tridiagonal`, in O(n) operations, also at a symbolic size.

        >>> ss.SinglePair([1, 2, 3], 1).structured_inverse()
        Tridiagonal([2, 2, 1], [-1, -1], n=3)
        """
        if not self._is_concrete() or self._size > limit("steps"):
            return self._general_inverse()

        def job(ring: Ring, finish: Finish) -> Tridiagonal:
            diag, off = self._pair_kernel(Scope(ring), self._size).inverse_bands
            return Tridiagonal(list(map(finish, diag)), list(map(finish, off)), ring=self._arithmetic.ring)

        return self._arithmetic.run(job, divides=True)

    def _general_inverse(self) -> Tridiagonal:
        run, t, n = Quantity(self, "det").recording(), sp.Dummy("t"), self._size
        theorems, rows = self._pair_theorems(run), run.ranges.assuming(sp.Ge(t, 0), counters=[t])
        finish = partial(_divided, run, theorems)
        cases = (
            theorems.inside(t, finish),
            theorems.beside(t + 1, finish),
            theorems.first(finish),
            theorems.last(finish),
        )
        inside, beside, first, last, alone = (
            run.reduced(simplified(inlined(case, run.where), rows)) for case in (*cases, theorems.alone(finish))
        )
        ends = {(0, 0): factored(first - inside), (-1, -1): factored(last - inside)}
        if inside.has(t) or not (run.ranges.nonnegative(n - 2) or is_zero((first + last - inside - alone).subs(n, 1))):
            inside, ends = sp.Piecewise((alone, sp.Eq(n, 1)), (first, t <= 0), (last, t >= n - 1), (inside, True)), {}
        diag, off = (as_argument(t, term) for term in (inside, beside))
        return Tridiagonal(diag, off, n=n, plus={key: x for key, x in ends.items() if x != 0}, ring=run.ring)


def _divided(
    run: Recording, theorems: SinglePairTheorems, numerator: sp.Expr, first: bool, start: Any, length: int, last: bool
) -> sp.Expr:
    factors = [run.at(theorems.crosses, start + t) for t in range(length)]
    factors += [theorems.a(0)] * first + [theorems.b(theorems.size - 1)] * last
    if any(map(run.is_zero, factors)):
        raise singular(run.ring)
    return numerator / sp.Mul(*factors)
