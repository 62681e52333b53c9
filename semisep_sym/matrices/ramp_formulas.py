"""The determinant, the adjugate and the inverse of a ramp Gram matrix, recorded in the gaps between its knots."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp

from ..errors import NotInvertible
from ..formulas.deferral import built
from ..formulas.recording import Recording, Term
from ..kernels.chain import Chain
from ..kernels.products import Sequenced, periodic_product
from ..kernels.ramp import other_gaps, second_difference
from ..kernels.tridiagonal import TridiagonalTheorems
from ..lazy import lazy
from ..rings.printing import brief
from .terms import flattened, named, shifted_term


def general_gaps(run: Recording, size: sp.Expr, knots: Term) -> Term:
    k = knots.general
    later = shifted_term(run, "h", lambda t: k(t) - k(t - 1), knots).general
    return Term("h", named(run, size, "h", lambda t: sp.Piecewise((k(sp.S.Zero), t <= 0), (later(t), True))))


def listed_gaps(run: Recording, gaps: Sequence[sp.Expr]) -> Term:
    names = [
        sp.S.Zero if run.is_zero(h) else h if h.is_Rational else run.name(f"h_{t}", h, always=True)
        for t, h in enumerate(gaps, 1)
    ]
    return run.repeating("h", names)


class RampTheorems:
    """6 G = W T W', as in `kernels.ramp`. The matrix is 6 G / `divisor`, and `place` puts its positions in order."""

    def __init__(self, run: Recording, size: sp.Expr, gaps: Term, divisor: int, place: Sequenced) -> None:
        self.run, self.size, self.gaps, self.divisor, self.place = run, size, gaps, sp.Integer(divisor), place
        self.h = h = lambda t: run.at(gaps, t)
        diag = named(run, size, "alpha", lambda t: run.choose(-t, lambda: 2 * h(0), lambda: 2 * (h(t) + h(t - 1))))
        self.chain = Chain(run, Term("alpha", diag), gaps, gaps)

    def _minor(self, start: Any, length: Any) -> sp.Expr:
        return self.chain.minor(start, length)

    @lazy
    def _spline(self) -> sp.Expr:
        """The determinant of T."""
        return self.run.name("Delta", self._minor(0, self.size))

    def _gap_product(self) -> sp.Expr:
        return periodic_product(self.run, self.gaps, 0, self.size)

    def determinant(self) -> sp.Expr:
        return self._gap_product() ** 2 * self._minor(0, self.size) * self.run.power(self.divisor, -self.size)

    def units(self) -> list[sp.Expr]:
        first = [self.run.where[name.func](0) if (name := self.h(0)).func in self.run.where else name]
        for gap in self.gaps.values or first:
            if self.run.is_zero_divisor(gap := self.run.where.get(gap, gap)):
                ring = self.run.ring or "Symbolic"
                raise NotInvertible(f"the determinant, a multiple of the gap {brief(gap)}, is no unit in {ring}")
        return [self._gap_product(), self._spline]

    def adjugate_entry(self, i: Any, j: Any) -> sp.Expr:
        """Second differences in both directions of the adjugate of T, with the other gaps for the reciprocal of one."""
        run, n = self.run, self.size
        others, row = self._adjugate_parts
        entry = second_difference(run, n, others, lambda k: row(k, self.place(j)), self.place(i))
        return flattened(entry) * run.power(self.divisor, 1 - n)

    @lazy
    def _adjugate_parts(self) -> tuple[Any, Any]:
        run, n = self.run, self.size
        others = named(run, n, "P", lambda t: other_gaps(run, n, self.gaps, t))
        inner = named(run, n, "A", TridiagonalTheorems(run, self.chain, n).adjugate_entry)
        return others, named(
            run, n, "R", lambda k, j: flattened(second_difference(run, n, others, lambda m: inner(k, m), j))
        )

    @lazy
    def _generators(self) -> tuple[Sequenced, Sequenced]:
        """The adjugate of T is the single-pair matrix of a and b. These are the second differences of both."""
        run, n, h = self.run, self.size, self.h
        negated = Term("h", lambda t: -h(t))
        a = named(run, n, "a", lambda t: self._minor(0, t) / run.product(negated, 0, t))
        b = named(run, n, "b", lambda t: run.product(negated, 0, t) * self._minor(t + 1, n - t - 1))
        return (
            named(run, n, "F", lambda t: (a(t) - a(t + 1)) / h(t) - (a(t + 1) - a(t + 2)) / h(t + 1)),
            named(run, n, "H", lambda t: flattened(second_difference(run, n, lambda s: 1 / h(s), b, t))),
        )

    @lazy
    def _band(self) -> Callable[[Any, Any], sp.Expr]:
        """The tridiagonal part of the inverse, for p <= q."""
        run, h = self.run, self.h

        def entry(p: Any, q: Any) -> sp.Expr:
            def near() -> sp.Expr:
                return run.choose(q - p - 1, lambda: 1 / h(q) ** 3, lambda: -((1 / h(p) + 1 / h(p + 1)) ** 3))

            return flattened(run.choose(q - p - 2, lambda: run.zero, near))

        return named(run, self.size, "E", entry)

    def inverse_entry(self, i: Any, j: Any) -> sp.Expr:
        """Rank one on each side of the diagonal, plus a tridiagonal part; only the last corner stands apart."""
        run, n, h = self.run, self.size, self.h
        (p, q), (left, right) = run.order(self.place(i), self.place(j)), self._generators

        def general() -> sp.Expr:
            return left(p) * right(q) / self._spline + self._band(p, q)

        return self.divisor * run.choose(
            n - 2 - p, general, lambda: self._minor(0, n - 1) / (h(n - 1) ** 2 * self._spline)
        )


class EqualGaps(RampTheorems):
    """The knots h, 2 h, 3 h, ...: the leading minors of T / h are the Chebyshev numbers T_k(2)."""

    def determinant(self) -> sp.Expr:
        power, n = self.run.power, self.size
        return power(self.h(0), 3 * n) * _chebyshev(sp.chebyshevt, n) * power(self.divisor, -n)

    def units(self) -> list[sp.Expr]:
        return [self.h(0), _chebyshev(sp.chebyshevt, self.size)]

    def _numerator(self, i: Any, j: Any) -> sp.Expr:
        """The inverse of 6 G / h^3, times T_n(2)."""
        run, n, (i, j) = self.run, self.size, map(self.place, (i, j))
        p, q = run.order(i, j)

        def general() -> sp.Expr:
            end = run.choose(n - 2 - q, lambda: 6 * _chebyshev(sp.chebyshevu, n - 2 - q), lambda: run.one)
            band = sp.KroneckerDelta(abs(i - j), 1) - 8 * sp.KroneckerDelta(i, j)
            sign = sp.S.NegativeOne ** (i + j)
            return 6 * sign * _chebyshev(sp.chebyshevt, p + 1) * end + band * _chebyshev(sp.chebyshevt, n)

        return run.choose(n - 2 - p, general, lambda: _chebyshev(sp.chebyshevt, n - 1))

    def adjugate_entry(self, i: Any, j: Any) -> sp.Expr:
        power, n = self.run.power, self.size
        return power(self.h(0), 3 * n - 3) * power(self.divisor, 1 - n) * self._numerator(i, j)

    def inverse_entry(self, i: Any, j: Any) -> sp.Expr:
        return self.divisor / self.h(0) ** 3 * self._numerator(i, j) / _chebyshev(sp.chebyshevt, self.size)


def _chebyshev(kind: Any, degree: sp.Expr) -> sp.Expr:
    return built(kind, (degree, sp.Integer(2)))
