"""Whether an expression is identically zero, when its parts may obey relations: sin² + cos² - 1."""

import random
from collections.abc import Sequence
from contextlib import suppress

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.functions.special.polynomials import OrthogonalPolynomial
from sympy.polys.polyerrors import BasePolynomialError

from ..errors import Undecided
from .printing import brief

_TRIALS = 8
_REFUSALS = (ArithmeticError, TypeError, ValueError)
"""What SymPy raises at a point outside a function's domain, as Max(I, 0) does."""


def vanishes(expr: sp.Expr) -> bool:
    """False needs a point with a certified nonzero value, and True an exact simplification to 0."""
    if expr.is_Rational:
        return expr == 0
    if _has_nonzero_value(expr):
        return False
    if expr.is_number and expr.is_algebraic is not False:
        x = sp.Dummy()
        with suppress(BasePolynomialError, NotImplementedError):
            return sp.minimal_polynomial(expr, x) == x
    for simplify in (lambda e: sp.cancel(sp.expand(e.rewrite(sp.exp))), sp.simplify):
        with suppress(BasePolynomialError, *_REFUSALS):
            if simplify(expr) == 0:
                return True
    raise Undecided(f"cannot tell whether {brief(expr)} is 0")


def _has_nonzero_value(expr: sp.Expr) -> bool:
    draw = random.Random(0)
    for trial in range(_TRIALS):
        with suppress(*_REFUSALS):
            value = _at_random_point(_with_random_functions(expr, draw) if trial % 2 else expr, draw)
            most = 150 if value.has(sp.gamma, sp.factorial) else 1000  # Γ takes many seconds at 1,000 digits.
            # An inner part that is secretly 0 can pass for a small number; it shows by moving with the precision.
            rough, fine = (value.evalf(digits, strict=True, maxn=most) for digits in (20, 60))
            if fine.is_number and fine.is_finite and fine.is_zero is False and abs(rough / fine - 1) < 1e-15:
                return True
        if not expr.free_symbols:
            break
    return False


def _at_random_point(expr: sp.Expr, draw: random.Random) -> sp.Expr:
    counters = {s for part in sp.preorder_traversal(expr) for count in _counts(part) for s in count.free_symbols}
    labels = {base.label for base in expr.atoms(sp.IndexedBase)}
    symbols = sorted((s for s in expr.free_symbols - labels if s.is_Symbol), key=sp.default_sort_key)
    point = expr.subs({s: _admissible(s, s in counters, draw) for s in symbols}).doit()
    drawn: list[tuple[sp.Basic, Sequence[sp.Expr], sp.Expr]] = []

    def value(unknown: sp.Expr) -> sp.Expr:
        """Arguments may be equal in secret, so all that lie close together share one value."""
        head, arguments = (unknown.base, unknown.indices) if unknown.is_Indexed else (unknown.func, unknown.args)
        place = [argument.evalf(30) for argument in arguments]
        if not all(x.is_number and x.is_finite for x in place):
            return unknown
        for other_head, other_place, known in drawn:
            if other_head == head and all(abs(x - y) <= 1e-20 * (1 + abs(x)) for x, y in zip(place, other_place)):
                return known
        drawn.append((head, place, _admissible(unknown, False, draw)))
        return drawn[-1][-1]

    return point.replace(lambda part: isinstance(part, sp.Indexed | AppliedUndef), value)


def _with_random_functions(expr: sp.Expr, draw: random.Random) -> sp.Expr:
    """A polynomial for each unknown function of which nothing is assumed, so that it has derivatives and integrals."""
    for call in sp.ordered(expr.atoms(AppliedUndef)):
        if _assumed(call).keys() <= {"commutative"}:
            points = [sp.Dummy() for _ in call.args]
            line = draw.randint(1, 9) + sum(draw.randint(1, 9) * x for x in points)
            expr = expr.replace(call.func, sp.Lambda(tuple(points), line**6 + draw.randint(1, 9) * line))
    return expr


def _counts(part: sp.Basic) -> Sequence[sp.Basic]:
    """The arguments that make sense for integers only."""
    if isinstance(part, sp.Sum | sp.Product):
        return part.limits
    if isinstance(part, sp.Indexed | sp.Mod | sp.KroneckerDelta):
        return part.args
    if isinstance(part, sp.fibonacci | sp.lucas | OrthogonalPolynomial):
        return part.args[:1]
    return part.counts() if hasattr(part, "counts") else ()


def _assumed(unknown: sp.Expr) -> dict[str, bool]:
    return unknown.func.default_assumptions if isinstance(unknown, AppliedUndef) else unknown.assumptions0


def _admissible(unknown: sp.Expr, is_counter: bool, draw: random.Random) -> sp.Expr:
    """A random number with every property that is assumed of `unknown`; the unknown itself if none is found."""
    for _ in range(40):
        number = sp.Rational(draw.randint(1, 12), 1 if is_counter else draw.choice((1, 7, 11, 13)))
        number *= 1 if is_counter else draw.choice((1, 1, 1, -1, -1, sp.I if unknown.is_imaginary else 1))
        if all(getattr(number, f"is_{fact}") == truth for fact, truth in _assumed(unknown).items()):
            return number
    return unknown
