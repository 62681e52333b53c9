"""What U_m(x, y) is, by the roots of t² - x t + y: a polynomial in m, powers, cases, or a sequence with a name."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache, cached_property, lru_cache

import sympy as sp

from ...errors import Undecided
from ...rings.expressions import ExpressionField, expanded, factored, is_zero
from ..nodes import FibonacciU
from ..ranges import quotient, residue

_LONGEST_CYCLE = 12
_WIDEST_FIBONACCI_STEP = 12

Solution = tuple[sp.Expr, sp.Expr, sp.Expr]
"""A solution of the recurrence: its term m, and its terms 0 and 1."""


def square_root(expr: sp.Expr) -> sp.Expr | None:
    """A square root that is rational in the parts of `expr`, if it plainly has one."""
    field = ExpressionField()
    root = field.square_root(field.convert(expr))
    return None if root is None else field.to_factored(root)


def known_zero(expr: sp.Expr) -> bool:
    with suppress(Undecided):
        return is_zero(expr)
    return False


def exact_quotient(dividend: sp.Expr, divisor: sp.Expr) -> sp.Expr | None:
    """dividend / divisor, if it has a value wherever both have one."""
    ratio = expanded(dividend / divisor)
    allowed = dividend.as_numer_denom()[1] * divisor.as_numer_denom()[1]
    return ratio if expanded(allowed / ratio.as_numer_denom()[1]).as_numer_denom()[1].is_number else None


class LucasSequence:
    def __init__(self, x: sp.Expr, y: sp.Expr) -> None:
        self.x, self.y = x, y
        self.term: Callable[[int], sp.Expr] = cache(lambda m: FibonacciU(m, x, y).doit())

    @cached_property
    def roots(self) -> tuple[sp.Expr, sp.Expr] | None:
        """The roots, if they need no new radical."""
        gap = square_root(self.x**2 - 4 * self.y)
        return None if gap is None else (factored((self.x + gap) / 2), factored((self.x - gap) / 2))

    @cached_property
    def _shape(self) -> sp.Expr | None:
        """x²/y, which fixes the ratio of the roots, if it is a number."""
        shape = None if known_zero(self.y) else expanded(self.x**2 / self.y)
        return shape if shape is not None and shape.is_number else None

    @cached_property
    def cycle(self) -> int | None:
        """The least N > 1 with U_N = 0, when the ratio of the roots is a root of unity of small order."""
        if self._shape is None or not (self._shape.is_real and 0 <= self._shape < 4):
            return None
        angle = Fraction(math.acos(math.sqrt(self._shape) / 2) / math.pi).limit_denominator(_LONGEST_CYCLE)
        return angle.denominator if angle.denominator > 1 and known_zero(self.term(angle.denominator)) else None

    def by_residue(self, m: sp.Expr) -> sp.Expr:
        assert self.cycle is not None
        period = self.cycle * (2 if self.term(self.cycle + 1) == -1 else 1)
        place, values = residue(m, period), [self.term(r) for r in range(period)]
        cases = [(value, sp.Eq(place, r, evaluate=place.is_Integer)) for r, value in enumerate(values[:-1])]
        return factored(self.term(period + 1)) ** quotient(m, period) * sp.Piecewise(*cases, (values[-1], True))

    @cached_property
    def _fibonacci_step(self) -> int | None:
        """The t for which the roots are a multiple of the t-th powers of the golden ratio and its conjugate."""
        steps = range(1, _WIDEST_FIBONACCI_STEP + 1)
        return next((t for t in steps if self._shape == (-1) ** t * sp.lucas(t) ** 2), None)

    @cached_property
    def scale(self) -> sp.Expr | None:
        """The s for which U_m / s^(m - 1) has a name: a Fibonacci number or a Chebyshev polynomial."""
        if self._fibonacci_step:
            return factored(self.x / sp.lucas(self._fibonacci_step))
        root = None if known_zero(self.y) else square_root(self.y)
        if root is None and self.y.is_number and self.y.is_positive and not self.x.is_Rational:
            root = sp.sqrt(self.y) if expanded(self.x / sp.sqrt(self.y)).is_Rational else None
        ratio = None if root is None else exact_quotient(self.x, root)
        return None if root is None or ratio is None else -root if ratio.is_negative else root

    def named(self, m: sp.Expr) -> sp.Expr:
        """U_m / scale^(m - 1)."""
        if t := self._fibonacci_step:
            return sp.fibonacci(sp.expand(t * m)) / sp.fibonacci(t)
        return _chebyshev(sp.chebyshevu, m - 1, expanded(self.x / self.scale / 2))

    def traces(self, m: sp.Expr, written: Callable[[sp.Expr], sp.Expr]) -> Iterator[Solution]:
        """V_m and the next few, where V_m is the sum of the m-th powers of the roots."""
        values = [2 * self.term(k + 1) - self.x * self.term(k) for k in range(5)]
        return ((written(m + shift), *values[shift : shift + 2]) for shift in range(4))

    def named_solutions(self, m: sp.Expr) -> Iterator[Solution]:
        """The other solutions of the recurrence that have a name."""
        if (s := self.scale) is None or self.roots is not None or self.cycle is not None:
            return
        if t := self._fibonacci_step:
            for r, kind in itertools.product(range(-2 * t, 4 * t), (sp.fibonacci, sp.lucas)):
                yield s**m * kind(sp.expand(t * m + r)), kind(r), s * kind(t + r)
        else:
            yield from self.traces(m, lambda k: 2 * s**k * _chebyshev(sp.chebyshevt, k, expanded(self.x / (2 * s))))


def _chebyshev(kind: type, degree: sp.Expr, argument: sp.Expr) -> sp.Expr:
    # SymPy would reflect a degree such as n - Max(i, j) - 1, and multiply out a concrete one.
    return kind(degree, argument, evaluate=False)


@lru_cache(maxsize=256)
def lucas_sequence(x: sp.Expr, y: sp.Expr) -> LucasSequence:
    return LucasSequence(x, y)
