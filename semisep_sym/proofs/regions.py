"""Reading integer expressions and conditions on a cell, where each is one affine form or one truth value."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, reduce
from operator import add
from typing import Any

import sympy as sp

from ..errors import Undecided
from ..formulas.counting import number
from ..formulas.nodes import Periodic
from ..formulas.walking import map_operands, operands
from ..rings.printing import brief
from .cells import Cell, Form, residues

LONG_PERIOD = 24
"""The first round of a longer period is taken as one interval, so that a late departure is reached at once."""

Run = tuple[Form, int, Form]
"""The values first + stride k of a bound variable, for k from 0 to last: (first, stride, last)."""


class Split(Exception):
    """The cell holds more than one case. Its parts take its place."""

    def __init__(self, parts: list[Cell]) -> None:
        self.parts = parts


class NoValue(Undecided):
    """The expression has no value anywhere on the cell."""


class SplitRun(Exception):
    """The run of the bound variable with this coordinate holds more than one case."""

    def __init__(self, v: int, parts: Callable[[Form, int, Form], list[Run]]) -> None:
        self.v, self.parts = v, parts


class Region:
    """A cell and the sums that enclose the expression at hand. Their coordinates follow the cell's, up to `lasts`."""

    def __init__(self, cell: Cell, forms: dict[Any, Form] | None = None, lasts: dict[int, Form] | None = None) -> None:
        self.cell, self.forms, self.lasts = cell, cell.forms if forms is None else forms, lasts or {}
        self._known: dict[sp.Basic, Form] = {}

    @property
    def next_coordinate(self) -> int:
        return len(self.cell.extents) + len(self.lasts) + 1

    def binding(self, variable: sp.Symbol, form: Form) -> Region:
        return Region(self.cell, self.forms | {variable: form}, self.lasts)

    def running(self, variable: sp.Symbol, run: Run) -> Region:
        (first, stride, last), v = run, self.next_coordinate
        return Region(self.cell, self.forms | {variable: first + Form.coordinate(v) * stride}, self.lasts | {v: last})

    def nonnegative(self, form: Form) -> bool:
        form, v = form * form.denominator, form.top
        if v not in self.lasts:
            least, greatest = self.cell.bounds(form)
            if least < 0 <= greatest:
                raise Split(self.cell.by_sign(form))
            return bool(least >= 0)
        start, end = self._ends(form)
        if (truth := self.nonnegative(start)) == self.nonnegative(end):
            return truth
        count = self.quotient(start, -form[v]) + 1 if truth else -self.quotient(start, form[v])
        raise SplitRun(
            v, lambda first, step, last: [(first, step, count - 1), (first + count * step, step, last - count)]
        )

    def may_be_negative(self, form: Form) -> bool:
        if form.top in self.lasts:
            return any(map(self.may_be_negative, self._ends(form)))
        return bool(self.cell.bounds(form)[0] < 0)

    def _ends(self, form: Form) -> tuple[Form, Form]:
        return form.replacing(form.top, Form(0)), form.replacing(form.top, self.lasts[form.top])

    def is_zero(self, form: Form) -> bool:
        # In this order a far zero becomes the corner of a cell, and is met at once.
        form = form if form[0] <= 0 else -form
        return self.nonnegative(form) and self.nonnegative(-form)

    def quotient(self, form: Form, modulus: int) -> Form:
        """The floor of form / modulus."""
        form, modulus = form * form.denominator, modulus * form.denominator
        is_first_round = modulus > LONG_PERIOD and form.top not in self.lasts and 0 <= form[0] < modulus
        if is_first_round and not self.may_be_negative(form) and not self.nonnegative(form - modulus):
            return Form(0)
        return (form - self.residue(form, modulus)) * Fraction(1, modulus)

    def residue(self, form: Form, modulus: int) -> int:
        v = max((v for v in form.support if form[v] % modulus), default=0)
        if not v:
            return int(form[0] % modulus)
        period = modulus // math.gcd(form[v], modulus)
        if v not in self.lasts:
            raise Split(self.cell.by_residue(v, period))
        lasts = [self.quotient(self.lasts[v] - r, period) for r in residues(period)]
        raise SplitRun(v, lambda first, step, _: [(first + step * r, step * period, x) for r, x in enumerate(lasts)])

    def polynomial_residue(self, expr: sp.Expr, modulus: int) -> int:
        """The residue of a polynomial in integer forms, which repeats with the modulus times its denominator."""
        names = {part: sp.Dummy() for part in operands(expr)}
        polynomial = map_operands(expr, names.__getitem__)
        if not (names and self.forms.keys() >= expr.free_symbols and polynomial.is_polynomial(*names.values())):
            raise not_linear(expr)
        coefficients = sp.Poly(polynomial, *names.values()).coeffs()
        if not all(c.is_Rational for c in coefficients):
            raise not_linear(expr)
        period = modulus * math.lcm(*(c.q for c in coefficients))
        value = number(polynomial, {name: self.residue(self.index(part), period) for part, name in names.items()})
        if value.denominator != 1:
            raise not_linear(expr)
        return int(value % modulus)

    def backward_steps(self, form: Form) -> dict[int, int]:
        """The coefficients of a form, where -v stands for the coordinate that counts the run v back from its end.

        No bound variable keeps a negative coefficient. Item 0 is the constant.
        """
        steps = {}
        while (v := form.top) in self.lasts:
            steps[v if form[v] > 0 else -v] = abs(form[v])
            form = self._ends(form)[form[v] < 0]
        return steps | {v: form[v] for v in (0, *form.support)}

    def holds(self, condition: sp.Basic) -> bool:
        if condition is sp.true or condition is sp.false:
            return bool(condition)
        if isinstance(condition, sp.And | sp.Or):
            return (all if isinstance(condition, sp.And) else any)(map(self.holds, condition.args))
        if isinstance(condition, sp.Not):
            return not self.holds(condition.args[0])
        if isinstance(condition, sp.ITE):
            return self.holds(condition.args[1 if self.holds(condition.args[0]) else 2])
        if condition.is_Relational and self.forms.keys().isdisjoint(symbols_in(condition)):
            return self._case(condition)
        if isinstance(condition, sp.Eq | sp.Ne):
            return self.is_zero(self.form(condition.lhs) - self.form(condition.rhs)) == isinstance(condition, sp.Eq)
        if isinstance(condition, sp.Ge | sp.Le):
            return self.nonnegative(self.form(condition.gts) - self.form(condition.lts))
        if isinstance(condition, sp.Gt | sp.Lt):
            return not self.nonnegative(self.form(condition.lts) - self.form(condition.gts))
        raise not_linear(condition)

    def _case(self, condition: sp.Rel) -> bool:
        if isinstance(condition, sp.Ne):
            return not self._case(sp.Eq(*condition.args, evaluate=False))
        if (truth := dict(self.cell.cases).get(condition)) is None:
            raise Split(self.cell.by_truth(condition))
        return truth

    def branch(self, expr: sp.Piecewise | Periodic) -> sp.Expr:
        if isinstance(expr, Periodic):
            return expr.args[1 + self.residue(self.index(expr.args[0]), len(expr.args) - 1)]
        for branch, condition in expr.args:
            if self.holds(condition):
                return branch
        raise NoValue(f"no case of {brief(expr)} applies")

    def index(self, expr: sp.Expr) -> Form:
        """The form of an expression that must be an integer."""
        if (form := self.form(expr)).denominator != 1:
            raise Undecided(f"{brief(expr)} is not always an integer")
        return form * 1

    def form(self, expr: sp.Expr) -> Form:
        if expr.is_Rational:
            return Form(number(expr, {}))
        if expr in self.forms:
            return self.forms[expr]
        if expr not in self._known:
            self._known[expr] = self._read(expr)
        return self._known[expr]

    def _read(self, expr: sp.Expr) -> Form:
        if isinstance(expr, sp.Piecewise | Periodic):
            return self.form(self.branch(expr))
        if isinstance(expr, sp.Mod):
            return self._remainder(expr)
        if expr.is_Pow and expr.base == -1:
            return Form((-1) ** self.residue(self.index(expr.exp), 2))
        if expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp < 64 and not (base := self.form(expr.base)).top:
            return Form(base[0] ** int(expr.exp))
        if not isinstance(expr, (sp.Add, sp.Mul, *PIECEWISE_LINEAR)):
            raise not_linear(expr)
        if isinstance(expr, sp.KroneckerDelta) and len(expr.args) > 2:
            raise not_linear(expr)
        first, *rest = forms = list(map(self.form, expr.args))
        if expr.is_Add:
            return reduce(add, forms)
        if expr.is_Mul:
            *constants, varying = sorted(forms, key=lambda form: form.top)
            if any(form.top for form in constants):
                raise not_linear(expr)
            return varying * math.prod(form[0] for form in constants)
        if isinstance(expr, sp.Min | sp.Max):
            return reduce(lambda a, b: a if self.nonnegative(b - a) == isinstance(expr, sp.Min) else b, forms)
        if isinstance(expr, sp.floor | sp.ceiling):
            return self.quotient(first, 1) if isinstance(expr, sp.floor) else -self.quotient(-first, 1)
        if isinstance(expr, sp.Abs):
            return first if self.nonnegative(first) else -first
        if isinstance(expr, sp.KroneckerDelta):
            return Form(int(self.is_zero(first - rest[0])))
        sign = -1 if not self.nonnegative(first) else 0 if self.nonnegative(-first) else 1
        return Form(sign) if isinstance(expr, sp.sign) else Form(max(sign, 0)) if sign else rest[0]

    def _remainder(self, expr: sp.Mod) -> Form:
        value, modulus = expr.args[0], self.index(expr.args[1])
        if modulus.top or modulus[0] <= 0:
            raise not_linear(expr)
        try:
            form = self.form(value)
        except Undecided:
            return Form(self.polynomial_residue(value, modulus[0]))
        if form.denominator == 1 and modulus[0] <= LONG_PERIOD:
            return Form(self.residue(form, modulus[0]))
        return form - self.quotient(form, modulus[0]) * modulus[0]


PIECEWISE_LINEAR = (sp.Min, sp.Max, sp.Abs, sp.floor, sp.ceiling, sp.Mod, sp.KroneckerDelta, sp.Heaviside, sp.sign)


@lru_cache(maxsize=8192)
def symbols_in(expr: sp.Basic) -> tuple[sp.Basic, ...]:
    return tuple(expr.free_symbols)


def not_linear(expr: sp.Basic) -> Undecided:
    return Undecided(f"{brief(expr)} is not linear in the integer variables")
