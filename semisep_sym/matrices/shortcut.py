"""At a large concrete size, answers that are reached through the closed form for every size."""

from contextlib import suppress
from typing import Any

import sympy as sp

from ..errors import InvalidInput, NotApplicable, TooLarge, Undecided, singular
from ..formulas.deferral import LARGE_EXPONENT, built, evaluated, substituted
from ..formulas.scope import Scope
from ..formulas.simplifier.simplest import simplest
from ..rings.arithmetic import EXACT
from ..rings.expressions import ExpressionField
from ..rings.numbers import QQ, ZZ
from .quantities import Quantity, record


def by_closed_form(quantity: Quantity) -> Any:
    """The value of a determinant or an entry; None if the closed form does not help.

    A small result can have huge intermediates, which cancel there: Tridiagonal(0, 2) has determinant 0 at odd sizes.
    """
    matrix, ring = quantity.matrix, quantity.matrix._arithmetic.ring
    # A closed form is simplified over the rationals, and an inverse over the integers needs a unit.
    if ring in (None, QQ) or (ring == ZZ and not quantity.divides):
        with suppress(TooLarge, Undecided, NotApplicable, InvalidInput):
            if (general := _for_every_size(quantity)) is not None:
                form, counts = general
                arithmetic = EXACT if ring is not None else matrix._arithmetic
                value = arithmetic.scalar(lambda ring: Scope(ring).counting(counts).value(form))
                return value if ring is None else ring(value)
    return None


def at_symbolic_position(quantity: Quantity) -> sp.Expr:
    """The closed form of an entry. Simplified at the size itself, SymPy would multiply out its polynomials."""
    is_huge = quantity.matrix._size > LARGE_EXPONENT
    with suppress(TooLarge):
        if (general := _for_every_size(quantity)) is not None:
            form, counts = general
            for counter, count in counts.items():
                form = substituted(form, counter, count, built if is_huge else evaluated)
            return form
    formula = quantity.matrix._formula(quantity)
    return formula.to_sympy() if is_huge else simplest(formula)


def _for_every_size(quantity: Quantity) -> tuple[sp.Expr, dict[sp.Symbol, int]] | None:
    """The simplest form with symbols for the size and for inner positions, and what those stand for."""
    matrix, size, n = quantity.matrix, quantity.matrix._size, sp.Dummy("n")
    counts = {n: size}

    def general_place(place: Any) -> Any:
        if not isinstance(place, int) or place == 0:
            return place
        if place == size - 1:
            return n - 1
        counts[counter := sp.Dummy("i")] = place
        return counter

    position = tuple(map(general_place, quantity.position))
    if (general := matrix._at_any_size(n)) is None:
        return None
    formula = record(Quantity(general, quantity.kind, position))
    settled = [condition for condition in formula._range_conditions if condition.free_symbols <= counts.keys()]
    if not all(map(Scope(QQ).counting(counts).holds, settled)):
        return None
    if quantity.divides and _vanishes(simplest(record(Quantity(general, "det"))), counts):
        raise singular(matrix._arithmetic.ring or QQ)
    return simplest(formula), counts


def _vanishes(form: sp.Expr, counts: dict[sp.Symbol, int]) -> bool:
    """Whether a closed form is 0, without raising a nonzero base to its power."""
    scope = Scope(ExpressionField()).counting(counts)
    if isinstance(form, sp.Piecewise):
        return _vanishes(next(branch for branch, condition in form.args if scope.holds(condition)), counts)
    if form.is_Mul:
        return any(_vanishes(factor, counts) for factor in form.args)
    if form.is_Pow and form.exp.has(*counts):
        return scope.integer(form.exp) > 0 and _vanishes(form.base, counts)
    return EXACT.run(lambda ring, _: ring.is_zero(Scope(ring).counting(counts).value(form)))
