"""Running a job in the right ring, and handing its result back in the form that the caller expects.

A job is a function of a ring. It converts its own input, and returns native values.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from ..budget import afford
from ..errors import NotInvertible, OutsideRing, TooLarge, Undecided
from .balls import Balls
from .base import Native, Ring
from .expressions import ExpressionField
from .matrix import LargeMatrix, RingMatrix, Rows
from .numbers import QQ, ZZ, RationalField
from .polynomials import PolynomialRing
from .scalars import Scalar, is_inexact
from .selection import common_ring
from .symbolic import SymbolicField
from .whole import all_integers

Job = Callable[[Ring], Any]
Finish = Callable[[Native], Any]
FinishingJob = Callable[[Ring, Finish], Any]


class Arithmetic(ABC):
    """`divides` tells that a job may need fractions, so that the integers are not tried."""

    ring: Ring | None = None

    @abstractmethod
    def run(self, job: FinishingJob, divides: bool = False) -> Any:
        """The result of job(ring, finish), where `finish` turns a native value into the user's."""

    def scalar(self, job: Job, divides: bool = False) -> Any:
        return self.run(lambda ring, finish: finish(job(ring)), divides)

    def vector(self, job: Job, divides: bool = False) -> list[Any]:
        return self.run(lambda ring, finish: [finish(x) for x in job(ring)], divides)

    def matrix(self, job: Job, divides: bool = False) -> Any:
        return self.run(lambda ring, finish: _sympy_matrix(ring, job(ring), finish), divides)

    def polynomial(self, job: Job, x: sp.Symbol) -> Any:
        """For a job that returns a polynomial in x, and runs in any ring that holds x."""

        def coefficients(ring: Ring, finish: Finish) -> sp.Poly:
            if isinstance(ring, ExpressionField):
                natives = ring.coefficients(job(ring), x)
            else:
                polynomials = PolynomialRing(ring, x)
                natives = polynomials.coefficients(job(polynomials))
            if ring in (ZZ, QQ) and sp.ZZ.dtype is type(ZZ.one):
                is_integral = ring is ZZ or all(c.q == 1 for c in natives)
                natives = [c.p for c in natives] if ring is QQ and is_integral else natives
                return sp.Poly.new(sp.polys.polyclasses.DMP(natives[::-1], sp.ZZ if is_integral else sp.QQ), x)
            return sp.Poly.from_list([finish(c) for c in reversed(natives)], x)

        return self.run(coefficients)


class InRing(Arithmetic):
    ring: Ring

    def __init__(self, ring: Ring) -> None:
        self.ring = ring

    def run(self, job: FinishingJob, divides: bool = False) -> Any:
        return job(self.ring, self.ring.wrap)

    def matrix(self, job: Job, divides: bool = False) -> Any:
        return RingMatrix(self.ring, job(self.ring))

    def polynomial(self, job: Job, x: sp.Symbol) -> Any:
        return InRing(PolynomialRing(self.ring, x)).scalar(job)


class Exact(Arithmetic):
    """SymPy results, from the smallest of the integers, the rationals and the expressions that holds the input."""

    def run(self, job: FinishingJob, divides: bool = False) -> Any:
        if not divides:
            with suppress(OutsideRing, NotInvertible):
                return job(ZZ, ZZ.to_sympy)
        with suppress(OutsideRing):
            return job(QQ, QQ.to_sympy)
        field = ExpressionField()
        return job(field, field.to_sympy)


class _BinaryRationals(RationalField):
    def from_float(self, value: float | sp.Float) -> Native:
        return self.from_sympy(sp.Rational(value))


class Floating(Arithmetic):
    """Floats with right digits: balls of rising precision, and exact arithmetic for what balls cannot settle."""

    FIRST, BEFORE_EXACT, LAST = 2**7, 2**12, 2**17

    def __init__(self, precision: int) -> None:
        self.precision = precision

    def run(self, job: FinishingJob, divides: bool = False) -> Any:
        start = max(self.FIRST, 2 * self.precision)
        with suppress(OutsideRing, Undecided, TooLarge):
            return self._with_balls(job, start, max(start, self.BEFORE_EXACT))
        try:
            return self._exactly(job)
        except TooLarge as refusal:
            try:
                return self._with_balls(job, 2 * max(start, self.BEFORE_EXACT), max(2 * start, self.LAST))
            except OutsideRing:
                raise refusal from None
            except Undecided as doubt:
                raise Undecided(f"{doubt}, and exact arithmetic does not fit: {refusal}") from None

    def _with_balls(self, job: FinishingJob, precision: int, last: int) -> Any:
        is_complex = False
        while True:
            balls = Balls(precision, is_complex)
            try:
                with balls.active():
                    return job(balls, partial(balls.rounded, precision=self.precision))
            except OutsideRing:
                if is_complex:
                    raise
                is_complex = True
            except Undecided:
                precision *= 2
                if precision > last:
                    raise

    def _exactly(self, job: FinishingJob) -> Any:
        rationals, field = _BinaryRationals(), ExpressionField()
        with suppress(OutsideRing):
            return job(rationals, lambda x: self._rounded(rationals.to_sympy(x)))
        return job(field, lambda x: sp.S.Zero if field.is_zero(x) else self._rounded(field.to_sympy(x)))

    def _rounded(self, exact: sp.Expr) -> sp.Expr:
        digits = sp.core.evalf.prec_to_dps(self.precision)
        if exact.is_Rational:
            return sp.Float(exact, precision=self.precision) if exact else exact
        if exact.is_number:
            return exact.evalf(digits, maxn=self.LAST)
        # The scale of a fraction of integer polynomials is an accident of the binary expansions.
        numerator, denominator = exact.as_numer_denom()
        scale = sp.Add.make_args(denominator)[-1].as_coeff_Mul()[0]
        return sp.nfloat(sp.expand_mul(numerator / scale), digits) / (
            1 if denominator == scale else sp.nfloat(sp.expand_mul(denominator / scale), digits)
        )


EXACT = Exact()


def arithmetic_for(ring: Ring | None, groups: Iterable[Sequence[Scalar]]) -> Arithmetic:
    """The arithmetic for scalars that have been read, given the user's `ring=` if there was one."""
    if ring is not None and type(ring) is not SymbolicField:
        return InRing(ring)
    scalars = [scalar for group in groups if not all_integers(group) for scalar in group]
    if ring is None and (common := common_ring(scalars)) is not None:
        return InRing(common)
    inexact = list(filter(is_inexact, scalars))
    if not inexact:
        return EXACT
    return Floating(max([53, *(x._prec for s in inexact if type(s) is not float for x in s.atoms(sp.Float))]))


def _sympy_matrix(ring: Ring, rows: Rows, finish: Finish) -> sp.Matrix:
    shape = len(rows), len(rows[0])
    domain = sp.ZZ if ring is ZZ else sp.QQ if ring is QQ else sp.EXRAW
    if domain.dtype is type(ring.one):
        # A SymPy matrix of rationals holds FLINT's own, so there is nothing to convert and no gcd to repeat.
        entries = {i: {j: x for j, x in enumerate(row) if x} for i, row in enumerate(rows)}
    else:
        afford("terms", sum(ring.terms(x) for row in rows for x in row if ring.terms(x) > 1) // 2)
        domain = sp.EXRAW
        done: list[list[sp.Expr]] = []
        for i, row in enumerate(rows):  # The two triangles of a symmetric result share their entries.
            mirror = i if shape[0] == shape[1] else 0
            done.append([done[j][i] if j < mirror and x is rows[j][i] else finish(x) for j, x in enumerate(row)])
        entries = {i: {j: x for j, x in enumerate(row) if x is not sp.S.Zero} for i, row in enumerate(done)}
    kind = LargeMatrix if max(shape) >= LargeMatrix.LEAST else sp.Matrix
    return kind._fromrep(DomainMatrix({i: row for i, row in entries.items() if row}, shape, domain))
