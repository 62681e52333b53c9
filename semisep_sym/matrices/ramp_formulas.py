"""The determinant, the adjugate and the inverse of a ramp Gram matrix, recorded in the gaps between its knots."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp

from ..formulas.nodes import FibonacciU
from ..formulas.recording import Recording, Term
from ..kernels.chain import Chain
from ..kernels.products import Sequenced, periodic_product
from ..kernels.ramp import other_gaps, second_difference
from ..kernels.tridiagonal import TridiagonalTheorems

Entry = Callable[[Any, Any], sp.Expr]


class RampTheorems:
    """6 G = W T W', as in `kernels.ramp`. The matrix is 6 G / `divisor`, and `place` puts its positions in order."""

    def __init__(self, run: Recording, size: sp.Expr, gaps: Term, diag: Term, divisor: int, place: Sequenced) -> None:
        self.run, self.size, self.gaps, self.divisor, self.place = run, size, gaps, sp.Integer(divisor), place
        self.spline = TridiagonalTheorems(run, Chain(run, diag, gaps, gaps), size)

    def gap_product(self) -> sp.Expr:
        return periodic_product(self.run, self.gaps, 0, self.size)

    def spline_determinant(self) -> sp.Expr:
        return self.spline.determinant()

    def determinant(self) -> sp.Expr:
        return self.gap_product() ** 2 * self.spline_determinant() * self.run.power(self.divisor, -self.size)

    def adjugate_entry(self, i: Any, j: Any) -> sp.Expr:
        others = self._named("P", "t", lambda t: other_gaps(self.run, self.size, self.gaps, t))
        return self._differences(others, self.place(i), self.place(j)) * self.run.power(self.divisor, 1 - self.size)

    def inverse_entry(self, i: Any, j: Any) -> sp.Expr:
        numerator = self._differences(lambda t: 1 / self.run.at(self.gaps, t), self.place(i), self.place(j))
        return self.divisor / self.run.name("Delta", self.spline_determinant()) * numerator

    def _differences(self, weight: Sequenced, i: Any, j: Any) -> sp.Expr:
        """Second differences in both directions of A, the adjugate of T."""
        run, n = self.run, self.size
        inner = self._named("A", "pq", self.spline.adjugate_entry, is_symmetric=True)
        row = self._named("R", "pq", lambda k, j: second_difference(run, n, weight, lambda m: inner(k, m), j))
        return second_difference(run, n, weight, lambda k: row(k, j), i)

    def _named(
        self, label: str, variables: Sequence[str], body: Callable[..., sp.Expr], is_symmetric: bool = False
    ) -> Any:
        """`body` under a name: one for each value if the matrix is small, and else a function."""
        run = self.run

        def call(*positions: Any) -> sp.Expr:
            if self.size.is_Integer and self.size <= 6 and all(p.is_Integer for p in map(sp.sympify, positions)):
                positions = tuple(sorted(positions)) if is_symmetric else positions
                return run.name(f"{label}_{''.join(str(p + 1) for p in positions)}", body(*positions))
            bound = tuple(map(run.bound, variables))
            return run.define(label, bound, lambda: body(*bound), key=self)(*positions)

        return call


class EqualGaps(RampTheorems):
    """The knots h, 2 h, 3 h, ...: the leading minors of T / h are the Chebyshev numbers T_k(2)."""

    def __init__(self, run: Recording, size: sp.Expr, gap: sp.Expr, divisor: int, place: Sequenced) -> None:
        self.run, self.size, self.gap, self.divisor, self.place = run, size, gap, sp.Integer(divisor), place

    def gap_product(self) -> sp.Expr:
        return self.run.power(self.gap, self.size)

    def _chebyshev(self, k: Any) -> sp.Expr:
        k = sp.sympify(k)
        return sp.chebyshevt(k, 2, evaluate=bool(k.is_Integer and k <= 64))

    def spline_determinant(self) -> sp.Expr:
        return self.gap_product() * self._chebyshev(self.size)

    def _numerator(self, i: Any, j: Any) -> sp.Expr:
        """The inverse of 6 G / h^3, times T_n(2)."""
        run, n, t = self.run, self.size, self._chebyshev
        p, q = run.order(self.place(i), self.place(j))

        def general() -> sp.Expr:
            end = run.choose(n - 2 - q, lambda: 6 * FibonacciU(n - 1 - q, 4, 1), lambda: run.one)
            band = sp.KroneckerDelta(q, p + 1) - 8 * sp.KroneckerDelta(*map(self.place, (i, j)))
            return 6 * sp.S.NegativeOne ** (self.place(i) + self.place(j)) * t(p + 1) * end + band * t(n)

        return run.choose(n - 2 - p, general, lambda: t(n - 1))

    def adjugate_entry(self, i: Any, j: Any) -> sp.Expr:
        power, n = self.run.power, self.size
        return power(self.gap, 3 * n - 3) * power(self.divisor, 1 - n) * self._numerator(i, j)

    def inverse_entry(self, i: Any, j: Any) -> sp.Expr:
        return self.divisor / self.gap**3 * self._numerator(i, j) / self._chebyshev(self.size)
