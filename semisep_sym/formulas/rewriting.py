"""U_m as a sum, a Chebyshev polynomial, radicals or sines, with the conditions that each form needs."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import sympy as sp

from ..errors import InvalidInput, NotApplicable
from ..rings.expressions import expanded, factored
from ..rings.printing import brief
from .blocks import Block
from .deferral import power
from .names import Namer, Where, inlined
from .nodes import FibonacciU
from .programs import Guarded
from .ranges import quotient
from .simplifier.ansatz import radical
from .simplifier.lucas_forms import LucasSequence, Solution, exact_quotient, known_zero, lucas_sequence, square_root
from .simplifier.lucas_sums import shortened

if TYPE_CHECKING:
    from .formula import Formula


class _Trace(sp.Function):
    """V_m(x, y), the sum of the m-th powers of the roots, until it is written in the form asked for."""


class _Rewriter:
    def __init__(self, formula: Formula) -> None:
        self.ranges = formula._ranges
        self.namer = Namer([formula.expr, *formula.where.values(), *formula._unknowns])
        self.namer.reserve(name.name for name in formula.where)
        self.index = sp.Dummy(self.namer.fresh("h", "k", "q"), integer=True)
        self.where: Where = {}
        self.conditions: dict[sp.Expr, sp.Expr] = {}
        """What is shown as nonzero, and the expression with no radical that is a unit with it."""

    def name(self, label: str, value: sp.Expr) -> sp.Expr:
        if value.is_Atom:
            return value
        known = next((name for name, definition in self.where.items() if definition == value), None)
        if known is None:
            self.where[known := sp.Symbol(self.namer.fresh(label))] = value
        return known

    def require(self, shown: sp.Expr, unit: sp.Expr) -> None:
        if not (unit := inlined(unit, self.where)).is_number:
            self.conditions[shown] = unit

    def sum(self, m: sp.Expr, x: sp.Expr, y: sp.Expr) -> sp.Expr:
        h = self.index
        return sp.Sum((-y) ** h * sp.binomial(m - 1 - h, h) * x ** (m - 1 - 2 * h), (h, 0, quotient(m - 1, 2)))

    def radical(self, m: sp.Expr, x: sp.Expr, y: sp.Expr, is_trace: bool = False) -> sp.Expr:
        roots = lucas_sequence(*(inlined(part, self.where) for part in (x, y))).roots
        gap = radical(x**2 - 4 * y)
        first, second = roots or (self.name("lambda", (x + gap) / 2), self.name("mu", (x - gap) / 2))
        if is_trace:
            return power(first, m) + power(second, m)
        if first == second:
            return m * self._lowered(first, m)
        self.require(*[factored(first - second) if roots else x**2 - 4 * y] * 2)
        return (power(first, m) - power(second, m)) / (first - second)

    def _lowered(self, base: sp.Expr, m: sp.Expr) -> sp.Expr:
        """base^(m - 1), beside a factor that is 0 at m = 0."""
        return power(base, m - 1 if base.is_zero is False or self.ranges.nonnegative(m - 1) else sp.Max(m - 1, 0))

    def _scaled(self, x: sp.Expr, y: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
        """s and x/(2s), where s² = y. None if y = 0."""
        whole_x, whole_y = (inlined(part, self.where) for part in (x, y))
        if known_zero(whole_y):
            return None
        root = square_root(whole_y)
        if root is not None and (ratio := exact_quotient(whole_x, 2 * root)) is not None:
            return root, ratio if x == whole_x else x / (2 * root) if root.is_number else ratio
        self.require(*[y if root is None else root] * 2)
        root = self.name("sigma", sp.sqrt(y)) if root is None else root
        return root, x / (2 * root)

    def chebyshev(self, m: sp.Expr, x: sp.Expr, y: sp.Expr, is_trace: bool = False) -> sp.Expr:
        if (scaled := self._scaled(x, y)) is None:
            return self._triangular(m, x)
        if is_trace:
            return 2 * power(scaled[0], m) * sp.chebyshevt(m, scaled[1], evaluate=False)
        return self._lowered(scaled[0], m) * sp.chebyshevu(m - 1, scaled[1], evaluate=False)

    def _triangular(self, m: sp.Expr, x: sp.Expr) -> sp.Expr:
        lowered = power(x, m - 1)
        return lowered if self.ranges.nonnegative(m - 1) else sp.Piecewise((0, sp.Eq(m, 0)), (lowered, True))

    def trig(self, m: sp.Expr, x: sp.Expr, y: sp.Expr, is_trace: bool = False) -> sp.Expr:
        if (scaled := self._scaled(x, y)) is None:
            return self._triangular(m, x)
        root, cosine = scaled
        whole = inlined(cosine, self.where)
        if known_zero(whole**2 - 1):
            return 2 * power(root * expanded(whole), m) if is_trace else m * self._lowered(root * expanded(whole), m)
        if whole.could_extract_minus_sign() and (isinstance(-whole, sp.cos | sp.cosh) or whole.is_number):
            root, cosine, whole = -root, -cosine, -whole
        is_hyperbolic = isinstance(whole, sp.cosh) or bool(whole.is_number and (whole - 1).is_positive)
        sine, inverse = (sp.sinh, sp.acosh) if is_hyperbolic else (sp.sin, sp.acos)
        angle = whole.args[0] if isinstance(whole, sp.cos | sp.cosh) else inverse(cosine)
        angle = self.name("theta", angle) if angle.has(inverse) else angle
        if is_trace:
            return 2 * power(root, m) * (sp.cosh if is_hyperbolic else sp.cos)(m * angle)
        self.require(sine(angle), expanded(1 - whole**2))
        return self._lowered(root, m) * sine(m * angle) / sine(angle)


FORMS = ("sum", "chebyshev", "radical", "trig")


def rewritten(formula: Formula, form: Any) -> Formula:
    if not isinstance(form, str) or form not in FORMS:
        raise InvalidInput(f"form must be one of {', '.join(map(repr, FORMS))}; got {brief(form)}")
    rewriter = _Rewriter(formula)

    def traces(sequence: LucasSequence, m: sp.Expr) -> Iterable[Solution]:
        if form == "sum" or known_zero(inlined(sequence.y, rewriter.where)):
            return ()
        return sequence.traces(m, lambda k: _Trace(k, sequence.x, sequence.y))

    def in_form(m: sp.Expr, x: sp.Expr, y: sp.Expr, **kind: bool) -> sp.Expr:
        under_a_root = {"sum": (), "chebyshev": (y,)}.get(form, (x, y))
        if any(inlined(part, rewriter.where).has(Block) for part in under_a_root):
            raise NotApplicable(f"the {form} form would need the square root of a block: use the form 'sum'")
        return getattr(rewriter, form)(m, x, y, **kind)

    def change(expr: Any) -> Any:
        if formula._ring is None:  # Shortening may divide by a number.
            expr = shortened(expr, rewriter.ranges, traces)
        return expr.replace(FibonacciU, in_form).replace(_Trace, partial(in_form, is_trace=True))

    for name, definition in formula.where.items():
        definition = change(definition)  # The parts that this names must come before it.
        rewriter.where[name] = definition
    expr = change(formula.expr)
    conditions = [sp.Ne(change(c.lhs), 0, evaluate=False) if isinstance(c, sp.Ne) else c for c in formula.conditions]
    needed = [sp.Ne(shown, 0, evaluate=False) for shown in rewriter.conditions]
    program = Guarded(formula._program, tuple(rewriter.conditions.values())) if needed else formula._program
    return replace(formula, expr=expr, where=rewriter.where, conditions=(*conditions, *needed), _program=program)
