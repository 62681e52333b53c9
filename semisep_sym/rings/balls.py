"""Ball arithmetic: floats with an error bound, so that a result shows how many of its digits are right."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import flint
import sympy as sp
from flint import acb, arb
from mpmath.libmp import from_man_exp
from sympy.core.evalf import PrecisionExhausted

from ..errors import OutsideRing, Undecided
from .base import Native, Ring

_PRECISION_LOCK = threading.RLock()  # FLINT has one precision for the whole process.


class Balls(Ring):
    is_field = is_domain = is_approximate = prefers_balanced_products = True

    def __init__(self, precision: int, is_complex: bool) -> None:
        self.precision = precision
        self.kind = acb if is_complex else arb

    @contextmanager
    def active(self) -> Iterator[None]:
        with _PRECISION_LOCK, flint.ctx.workprec(self.precision):
            yield

    def from_int(self, integer: int) -> Native:
        return self.kind(integer)

    def convert(self, value: object) -> Native:
        return self.kind(value) if type(value) is float else super().convert(value)

    def from_float(self, value: float | sp.Float) -> Native:
        sign, mantissa, exponent, _ = sp.Float(value)._mpf_ if isinstance(value, float) else value._mpf_
        return self.kind(arb((-int(mantissa) if sign else int(mantissa), int(exponent))))

    def from_atom(self, expr: sp.Expr) -> Native:
        if expr is sp.I and self.kind is acb:
            return acb(0, 1)
        if expr.is_number:
            exact = expr.xreplace({x: sp.Rational(x) for x in expr.atoms(sp.Float)})
            with suppress(PrecisionExhausted):
                real, imaginary = exact.evalf(self.precision // 3 + 10, strict=True).as_real_imag()
                if real.is_Number and imaginary.is_Number and (imaginary.is_zero or self.kind is acb):
                    value = self.from_sympy(real + sp.I * imaginary)
                    error = abs(value) * arb(0, (1, -self.precision))
                    return value + (error if imaginary.is_zero else acb(error, error))
        raise OutsideRing(f"{expr} is no number")

    def is_zero(self, x: Native) -> bool:
        if x.is_zero() or x != 0:
            return x.is_zero()
        raise Undecided(f"{self.precision} bits cannot tell a value from 0")

    def inverse(self, x: Native) -> Native | None:
        return None if self.is_zero(x) else 1 / x

    def bits(self, x: Native) -> int:
        return self.precision

    def forecast(self, half: Native, now: Native, reached: int, goal: int) -> None:
        """Balls do not grow."""

    def rounded(self, x: Native, precision: int) -> sp.Expr:
        """x as a SymPy number with `precision` right bits. Raises Undecided if the ball is too wide."""
        if x.is_zero():
            return sp.S.Zero
        if x.rel_accuracy_bits() < precision + 4:
            raise Undecided(f"{self.precision} bits leave the digits of the result open")
        if self.kind is arb:
            return _nearest_float(x, precision)
        real, imaginary = (_nearest_float(part, precision) if part != 0 else sp.S.Zero for part in (x.real, x.imag))
        return real + sp.I * imaginary

    def show(self, x: Native) -> str:
        return "0" if x.is_zero() else x.str(15, radius=False)

    def __repr__(self) -> str:
        return "the complex numbers" if self.kind is acb else "the real numbers"


def _nearest_float(ball: Native, precision: int) -> sp.Float:
    mantissa, exponent = ball.mid().man_exp()
    return sp.Float._new(from_man_exp(int(mantissa), int(exponent), precision, "n"), precision)
