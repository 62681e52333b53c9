"""SymPy's classical polynomials, mended to wait for their degree.

At a symbolic degree SymPy replaces them by special values, some of them wrong: hermite_prob(n, 0) lacks a power of 2,
gegenbauer(n, -1, x) becomes 0 and gegenbauer(n, 2, -1) infinite. These are equal to SymPy's, and print the same.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp

from ...budget import afford
from ...rings.expressions import expanded


class _Mended:
    args: tuple[sp.Expr, ...]
    term: Callable[..., sp.Expr]
    """Term k of the explicit sum, from 0 to n. It divides by no parameter."""

    @classmethod
    def eval(cls, n: sp.Expr, *args: sp.Expr) -> sp.Expr | None:
        if not n.is_Integer or n < 0:
            return None
        afford("steps", 10 * int(n) ** 2)
        return expanded(sp.Add(*(cls.term(k, int(n), *args) for k in range(n + 1))))

    def __eq__(self, other: Any) -> bool:
        return issubclass(type(other), type(self).__bases__[-1]) and self.args == other.args

    def __hash__(self) -> int:
        return hash((type(self).__name__, *self.args))


def _choose(top: sp.Expr, k: int) -> sp.Expr:
    return sp.Mul(*(top - s for s in range(k))) / sp.factorial(k)


class hermite_prob(_Mended, sp.hermite_prob):  # noqa: N801
    @staticmethod
    def term(k: int, n: int, *args: sp.Expr) -> sp.Expr:
        return sp.S.Zero if k % 2 else (-1) ** (k // 2) * sp.binomial(n, k) * sp.factorial2(k - 1) * args[0] ** (n - k)


class assoc_laguerre(_Mended, sp.assoc_laguerre):  # noqa: N801
    @staticmethod
    def term(k: int, n: int, *args: sp.Expr) -> sp.Expr:
        alpha, x = args
        return _choose(n + alpha, n - k) * (-x) ** k / sp.factorial(k)


class gegenbauer(_Mended, sp.gegenbauer):  # noqa: N801
    @staticmethod
    def term(k: int, n: int, *args: sp.Expr) -> sp.Expr:
        weight, x = args
        return sp.S.Zero if 2 * k > n else _choose(-weight, n - k) * sp.binomial(n - k, k) * (-2 * x) ** (n - 2 * k)


class jacobi(_Mended, sp.jacobi):  # noqa: N801
    @staticmethod
    def term(k: int, n: int, *args: sp.Expr) -> sp.Expr:
        alpha, beta, x = args
        return _choose(n + alpha, n - k) * _choose(n + beta, k) * (x - 1) ** k * (x + 1) ** (n - k) / 2**n
