"""A small result can have huge intermediates: Tridiagonal(0, 2) has determinant 0 at every odd size.

Before a value is refused, it is sought from the simplest closed form, where those intermediates have cancelled.
"""

from contextlib import suppress
from typing import Any

import sympy as sp

from ..errors import InvalidInput, NotApplicable, NotInvertible, TooLarge, Undecided
from ..formulas.scope import Scope
from ..formulas.simplest import simplest
from ..rings.arithmetic import EXACT
from ..rings.expressions import ExpressionField
from ..rings.numbers import QQ, ZZ
from .quantities import Quantity, record


def by_closed_form(quantity: Quantity) -> Any:
    """The value of a determinant or an entry at a concrete size; None if the closed form does not help."""
    matrix, (n, i, j) = quantity.matrix, sp.symbols("n i j", cls=sp.Dummy)
    ring, general = matrix._arithmetic.ring, matrix._at_any_size(n)
    # A closed form is simplified over the rationals, and an inverse over the integers needs a unit.
    if general is None or not (ring in (None, QQ) or (ring == ZZ and not quantity.divides)):
        return None
    counts = dict(zip((n, i, j), (matrix._size, *quantity.position)))
    with suppress(TooLarge, Undecided, NotApplicable, InvalidInput):
        formula = record(Quantity(general, quantity.kind, (i, j)[: len(quantity.position)]))
        if not all(map(Scope(QQ).counting(counts).holds, formula._range_conditions)):
            return None
        if quantity.divides and _vanishes(simplest(record(Quantity(general, "det"))), counts):
            raise NotInvertible(f"the determinant 0 is no unit in {ring or QQ}")
        form = simplest(formula)
        arithmetic = EXACT if ring is not None else matrix._arithmetic
        value = arithmetic.scalar(lambda ring: Scope(ring).counting(counts).value(form))
        return value if ring is None else ring(value)
    return None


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
