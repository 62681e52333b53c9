"""The index maps of Astar's inverse formula, and the SymPy nodes that keep nested sums of them exact and short.

kappa(t, s) is the index at place t once the index s is struck out: t if t < s, and else t + 1.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import mpmath
import sympy as sp

from ..budget import afford
from ..rings.base import Native
from .nodes import Node, Periodic
from .scope import Scope


class FiniteSum(sp.Sum):
    """A sum that `doit` adds up term by term once its limits are integers, and never tries to do in closed form."""

    def doit(self, **hints: Any) -> sp.Expr:
        limits = [(first.doit(), last.doit()) for _, first, last in self.limits]
        if not all(first.is_Integer and last.is_Integer for first, last in limits):
            return self
        ranges = [range(first, last + 1) for first, last in limits]
        afford("terms", math.prod(map(len, ranges)))
        points = (dict(zip(self.variables, map(sp.Integer, values))) for values in itertools.product(*ranges))
        return sp.Add(*(_evaluated(self.function, point) for point in points))

    def value_in(self, scope: Scope) -> Native:
        counts = {s: sp.Integer(scope.values[s]) for s in self.free_symbols & scope.counters if s in scope.values}
        total = self.xreplace(counts).doit()
        return scope.ring.convert(total) if isinstance(total, FiniteSum) else scope.value(total)


def _evaluated(expr: sp.Basic, known: dict[sp.Basic, sp.Basic]) -> sp.Basic:
    """`expr.xreplace(known).doit()`. The terms of a sum meet the same few index maps again and again."""
    if expr not in known:
        is_leaf = not expr.args or isinstance(expr, sp.IndexedBase)
        known[expr] = expr if is_leaf else _applied(expr.func, tuple([_evaluated(arg, known) for arg in expr.args]))
    return known[expr]


@lru_cache(maxsize=4096)
def _applied(head: Any, args: tuple[sp.Basic, ...]) -> sp.Basic:
    if head is sp.Product:
        term, (variable, first, last) = args
        return sp.Mul(*(_evaluated(term, {variable: t}) for t in sp.Range(first, last + 1)))
    return head(*args).doit() if head is FiniteSum else head(*args)


class Cases(Periodic):
    """Cases(t, v0, v1, ...) is item t. SymPy would lift a Piecewise in t out of a product over t."""

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        position, *values = map(printer._print, self.args)
        rows = [rf"{value} & \text{{if }} {position} = {k}" for k, value in enumerate(values)]
        return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"


class FirstBesselZero(Node):
    """The least positive zero of the Bessel function J_0."""

    is_positive = is_number = True

    def doit(self, deep: bool = True, **hints: Any) -> sp.Expr:
        return self

    def _eval_evalf(self, prec: int) -> sp.Expr:
        with mpmath.workprec(prec):
            return sp.Expr._from_mpmath(mpmath.besseljzero(0, 1), prec)

    def _latex(self, printer: Any) -> str:
        return r"\min\{z > 0 : J_{0}(z) = 0\}"


class BesselJ(sp.besselj):
    """SymPy's Bessel function, which knows its first zero exactly."""

    @classmethod
    def eval(cls, order: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        if order == 0 and z in (FirstBesselZero(), -FirstBesselZero()):
            return sp.S.Zero
        return super().eval(order, z) if z.is_Number else None

    def _latex(self, printer: Any) -> str:
        return r"J_{{{}}}\left({}\right)".format(*map(printer._print, self.args))


class Hermite(sp.hermite_prob):
    """The probabilists' Hermite polynomial, which stays one until its argument is a number."""

    @classmethod
    def eval(cls, degree: sp.Expr, x: sp.Expr) -> sp.Expr | None:
        return sp.hermite_prob(degree, x) if x.is_Number else None

    def _latex(self, printer: Any) -> str:
        return r"\mathit{{He}}_{{{}}}\left({}\right)".format(*map(printer._print, self.args))


Naming = Callable[[str, sp.Basic], Any]
"""Gives a definition, an expression or a Lambda, a name after the label, and returns the name."""


def _by_heaviside(t: sp.Expr, s: sp.Expr, name: Naming) -> sp.Expr:
    return t + sp.Heaviside(t - s + sp.S.Half)  # The half keeps it clear of any convention at 0.


def _by_delta(t: sp.Expr, s: sp.Expr, name: Naming) -> sp.Expr:
    w = sp.Dummy("w")
    return t + FiniteSum(sp.KroneckerDelta(s, w), (w, 0, t))


def _by_gamma(t: sp.Expr, s: sp.Expr, name: Naming) -> sp.Expr:
    """Astar (7.41), with indices from 0."""
    sigma, g = name("sigma", sp.Lambda(t, (-1) ** sp.gamma(t))), name("g", sp.Lambda(t, sp.gamma(t + 1)))(t)
    return t + (1 + sigma(t + 1) * sigma((s - t + 7 - 5 * g) * (3 - 2 * g))) / 2


def _by_even_function(f: Callable[[sp.Expr, Naming], sp.Expr]) -> Callable[[sp.Expr, sp.Expr, Naming], sp.Expr]:
    """Astar (7.45) to (7.52), which hold for any even f with f(0) = 1 and f(1) = 0."""
    return lambda t, s, name: t + 1 - (s - (-1) ** (t + s) * f(s - 1, name)) / 2


@dataclass(frozen=True)
class Style:
    kappa: Callable[[sp.Expr, sp.Expr, Naming], sp.Expr]
    largest_size: float = math.inf


STYLES = {
    "heaviside": Style(_by_heaviside),
    "delta": Style(_by_delta),
    "gamma": Style(_by_gamma, 4),
    "cosine": Style(_by_even_function(lambda x, name: sp.cos(sp.pi * x / 2)), 3),
    "bessel": Style(_by_even_function(lambda x, name: BesselJ(0, name("z_1", FirstBesselZero()) * x)), 3),
    "hermite": Style(_by_even_function(lambda x, name: -Hermite(2, x)), 3),
}
