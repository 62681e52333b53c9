"""The roots of a polynomial as floats whose digits are right."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

import sympy as sp
from flint import acb_poly, arb, fmpq, fmpq_poly

from ..errors import Undecided
from .arithmetic import Floating
from .balls import Balls


def rounded_roots(coefficients: Sequence[sp.Expr], precision: int) -> list[sp.Expr]:
    """For exact coefficients, lowest degree first, of a polynomial whose roots are simple and not 0."""
    working = 2 * precision
    while working <= Floating.LAST:
        balls = Balls(working, is_complex=True)
        with balls.active(), suppress(Undecided, ValueError):  # FLINT's ValueError asks for more precision.
            if all(c.is_Rational for c in coefficients):
                roots = [root for root, _ in fmpq_poly([fmpq(c.p, c.q) for c in coefficients]).complex_roots()]
            else:
                polynomial = acb_poly(balls.convert_all(coefficients))
                roots = polynomial.roots(tol=arb(2) ** (-working // 2), maxprec=working)
            return [balls.rounded(root, precision) for root in roots]
        working *= 2
    raise Undecided(f"{Floating.LAST} bits cannot separate the roots of a polynomial of degree {len(coefficients) - 1}")
