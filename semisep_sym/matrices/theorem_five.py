"""Bossu's Theorem 5: the inverse of a sum of two single-pair matrices, entry by entry, in named parts."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import sympy as sp

from ..formulas.nodes import Continuant
from ..formulas.recording import Term
from .pair_recurrence import Generators
from .terms import flattened, is_small, named


class TheoremFive:
    """A sequence takes a position from 0, so v(t) is the paper's v_(t + 1). Its free parameters make h(0) = z = 1."""

    def __init__(self, given: Generators) -> None:
        self.run, self.size = run, n = given.run, given.size
        name = partial(named, run, n)

        def generator(term: Term, ratio: sp.Expr, sign: int) -> Callable[[Any], sp.Expr]:
            return lambda t: run.at(term, t) * ratio ** (sign * t)

        a, c = map(generator, given.a, given.ratios, (-1, -1))
        b, self.d = map(generator, given.b, given.ratios, (1, 1))
        self.is_reduced = given.b[1].values == [1] and given.ratios[1] == 1
        if not self.is_reduced:
            a, b, c = (name(label, lambda t, f=f: f(t) / self.d(t)) for label, f in zip("ABC", (a, b, c)))

        def from_start(label: str, first: Callable[[], sp.Expr], later: Callable[[Any], sp.Expr]) -> Any:
            return name(label, lambda t: run.choose(-t, first, lambda: later(t)))

        self.h = h = from_start("h", lambda: run.one, lambda t: b(t) - b(t - 1))
        sigma = from_start("sigma", lambda: a(0), lambda t: (a(t) - a(t - 1)) / h(t))
        self.beta = beta = from_start(
            "beta",
            lambda: a(0) * (b(0) - 1) + c(0),
            lambda t: (a(t) * b(t - 1) - a(t - 1) * b(t) + c(t) - c(t - 1)) / h(t) ** 2,
        )
        self.alpha = from_start(
            "alpha", lambda: beta(0) + sigma(0), lambda t: beta(t) + beta(t - 1) + sigma(t) - sigma(t - 1)
        )
        continuants = name("v", self._continuant)
        self.v = v = lambda t: run.one if t == -1 else continuants(t)
        rho = name("rho", lambda t: (v(t) - beta(t) * v(t - 1)) / h(t))
        self.F = name("F", lambda t: rho(t + 1) - beta(t + 1) * rho(t))
        self.H = name("H", lambda t: rho(t) + v(t) / h(t + 1))
        self.S = name("S", self._tail_sum)

    def _continuant(self, t: sp.Expr) -> sp.Expr:
        if t.is_Integer:
            return self.alpha(t) * self.v(t - 1) - (self.beta(t - 1) ** 2 * self.v(t - 2) if t else 0)
        s = self.run.bound("s")
        return Continuant(sp.Lambda(s, self.alpha(s)), sp.Lambda(s, self.beta(s) ** 2), 0, t + 1)

    def _product(self, factor: Callable[[Any], sp.Expr], first: Any, last: Any) -> sp.Expr:
        length = sp.expand(last - first + 1)
        if length.is_Integer and (length <= 2 or is_small(self.size)):
            return sp.Mul(*(factor(first + t) for t in range(length)))
        s = self.run.bound("s")
        return sp.Product(factor(s), (s, first, last))

    def _tail_sum(self, j: sp.Expr) -> sp.Expr:
        v, n = self.v, self.size
        if j.is_Integer:
            return 1 / (v(j + 1) * v(j + 2)) + self.beta(j + 2) ** 2 * self.S(j + 1) if j < n - 2 else self.run.zero
        k = self.run.bound("k", "m")
        return sp.Sum(self._product(self.beta, j + 2, k - 1) ** 2 / (v(k - 1) * v(k)), (k, j + 2, n - 1))

    def units(self) -> list[sp.Expr]:
        """The hypotheses. A product is a unit when each factor is."""
        sequences, n = [*([] if self.is_reduced else [self.d]), self.h, self.v], self.size
        if not is_small(n):
            return [self._product(f, 0, n - 1) for f in sequences]
        return [f(t) for f in sequences for t in range(n)]

    def inverse_entry(self, i: Any, j: Any) -> sp.Expr:
        run, (p, q) = self.run, self.run.order(i, j)
        h, v, beta, F, H, S = self.h, self.v, self.beta, self.F, self.H, self.S

        def but_last(k: Any, term: Callable[[], sp.Expr]) -> sp.Expr:
            return run.choose(self.size - 2 - k, term, lambda: run.zero)

        def diagonal() -> sp.Expr:
            rest = but_last(i, lambda: H(i) ** 2 / (v(i) * v(i + 1)) + F(i) ** 2 * S(i))
            return v(i - 1) / (h(i) ** 2 * v(i)) + rest

        def beside() -> sp.Expr:
            def tail() -> sp.Expr:
                return F(p) * self._product(beta, p + 2, q) * (beta(q + 1) * F(q) * S(q) - H(q) / (v(q) * v(q + 1)))

            lead = run.choose(abs(i - j) - 2, lambda: F(p) * self._product(beta, p + 2, q - 1), lambda: -H(p))
            return lead / (h(q) * v(q)) + but_last(q, tail)

        return flattened(run.choose(abs(i - j) - 1, beside, diagonal)) / (self.d(i) * self.d(j))
