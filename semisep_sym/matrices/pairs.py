"""The two generators of a single-pair matrix."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from operator import mul
from typing import Any

import sympy as sp

from ..budget import limit
from ..errors import TooLarge
from ..formulas.programs import Substitution
from ..formulas.recording import MOST_CASES
from ..formulas.scope import Scope
from ..formulas.simplifier.ansatz import coefficients
from ..kernels.continuant import stretch
from ..kernels.kernel import Column
from ..kernels.products import running_products
from ..rings.printing import brief
from ..rings.scalars import Scalar, read_scalar
from .bands import Band, Called, General, Lift, Repeating, from_term
from .positions import Size


@dataclass(frozen=True)
class Pair:
    """Entry (i, j) with i <= j is a[i] ratio^(j - i) b[j].

    Users write r^|i - j| with the generators r^-i and r^j. With r taken out of both, nothing divides by it.
    """

    a: Band
    b: Band
    ratio: Scalar = 1

    @classmethod
    def of(cls, a: Band, b: Band) -> Pair:
        a, b = with_general_term(a), with_general_term(b)
        if not (isinstance(a, General) and isinstance(b, General)):
            return cls(a, b)
        t = b.rule.variables[0]
        rates = geometric_rates(b.rule.expr, t)
        if not rates or not any(power.exp.has(t) for power in a.rule(t).atoms(sp.Pow, sp.exp)):
            return cls(a, b)
        ratio = sp.Mul(*(base**rate for base, rate in rates))
        terms = _scaled(a.rule(t), rates, t, 1), _scaled(b.rule.expr, rates, t, -1)
        if not sp.Tuple(ratio, *terms).atoms(sp.Float) <= sp.Tuple(a.rule, b.rule).atoms(sp.Float):
            return cls(a, b)  # SymPy has rounded.
        return cls(from_term(t, terms[0]), from_term(t, terms[1]), read_scalar(ratio, "the ratio of b"))

    def bands(self) -> Sequence[Band]:
        return (self.a, self.b) if self.is_plain else (self.a, self.b, Repeating((self.ratio,)))

    @property
    def is_plain(self) -> bool:
        return type(self.ratio) is int and self.ratio == 1

    def entry(self, p: Size, q: Size, distance: Size, lift: Lift) -> Any:
        product = self.a.at(p, lift) * self.b.at(q, lift)
        return product if self.is_plain else product * lift(sp.sympify(self.ratio) ** distance)

    def natives(self, scope: Scope, size: int) -> tuple[Column, Column]:
        """The whole generators, with the ratio put back in."""
        ring, (a, b) = scope.ring, (stretch(band.natives(scope, size), 0, size) for band in (self.a, self.b))
        if self.is_plain:
            return a, b
        ratio = scope.value(self.ratio)
        falling, rising = (running_products(ring, [x] * (size - 1)) for x in (ring.invert(ratio), ratio))
        return list(map(mul, a, falling)), list(map(mul, b, rising))

    def subs(self, substitute: Substitution) -> Pair:
        a, b = self.a.subs(substitute), self.b.subs(substitute)
        if self.is_plain:
            return Pair.of(a, b)
        return Pair(a, b, read_scalar(substitute(self.ratio), "after subs, the ratio of b"))

    def __str__(self) -> str:
        if self.is_plain:
            return f"{self.a}, {self.b}"
        t = sp.Symbol("t") if "t" not in brief(self.ratio) else sp.Symbol("i")
        factors = (
            (band.at(t, sp.sympify), sp.Pow(self.ratio, sign * t, evaluate=False))
            for band, sign in ((self.a, -1), (self.b, 1))
        )
        return ", ".join(f"lambda {t}: {brief(y if x == 1 else sp.Mul(x, y, evaluate=False))}" for x, y in factors)


def with_general_term(band: Band) -> Band:
    """A function on too many positions to be called at each, as its general term if it has one."""
    if isinstance(band, Called) and band.count > limit("steps"):
        with suppress(TooLarge):
            return band.subs(lambda scalar: scalar)
    return band


def is_short(band: Band) -> bool:
    """Whether a band may lead to a closed form at every size."""
    return isinstance(band, General) or (isinstance(band, Repeating) and len(band.values) <= MOST_CASES)


def geometric_rates(term: sp.Expr, t: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr]]:
    """(base, rate) for each factor base^(rate t + c) of the term."""
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(term))
    lines = ((base, coefficients(exponent, t)) for base, exponent in powers if not base.has(t))
    return [(base, line[1]) for base, line in lines if line and len(line) == 2]


def _scaled(term: sp.Expr, rates: Sequence[tuple[sp.Expr, sp.Expr]], t: sp.Symbol, sign: int) -> sp.Expr:
    """The term times ratio^(sign t), with the exponents of each base added."""
    scale = sp.Mul(*(base ** (rate * sign * t) for base, rate in rates))
    parts = sp.Add.make_args(sp.expand_mul(term, deep=False))
    merged = [sp.powsimp(part * scale, combine="exp") for part in parts]
    return min(sp.powsimp(term * scale, combine="exp"), sp.Add(*merged), key=lambda form: form.count(t))
