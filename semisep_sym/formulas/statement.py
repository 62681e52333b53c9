"""A formula as a statement: its label, its form, its "where" lines and its conditions."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import sympy as sp

from ..rings.printing import shorten, tex, text
from .nodes import FibonacciU

if TYPE_CHECKING:
    from .formula import Formula


@dataclass(frozen=True)
class Label:
    """The left side of a statement: TeX with a %s for each part."""

    template: str
    parts: tuple[Any, ...] = ()

    def subs(self, substitute: Callable[[Any], Any]) -> Label:
        return Label(self.template, tuple(map(substitute, self.parts)))

    def latex(self) -> str:
        return self.template % tuple(tex(sp.sympify(part)) for part in self.parts)


def _sides(name: Any, definition: sp.Basic) -> tuple[sp.Basic, sp.Basic]:
    return (name(*definition.variables), definition.expr) if isinstance(definition, sp.Lambda) else (name, definition)


def statement_latex(formula: Formula, lhs: Any) -> str:
    label = lhs if isinstance(lhs, str) else tex(lhs) if lhs is not None else formula._label and formula._label.latex()
    lines = [f"{label or ''} &{'=' if label else ''} {tex(formula.expr)}"]
    lines += ["{} &= {}".format(*map(tex, _sides(*part))) for part in formula.where.items()]
    if any(part.has(FibonacciU) for part in (formula.expr, *formula.where.values())):
        lines.append(r"U_{m+1}(x, y) &= x U_m(x, y) - y U_{m-1}(x, y), \quad U_0 = 0, \quad U_1 = 1")
    if formula.conditions:
        lines.append(r"\text{for} &\quad " + ", ".join(map(tex, formula.conditions)))
    if len(lines) == 1:
        return lines[0].replace("&", "", 1).strip()
    return r"\begin{aligned} " + r" \\ ".join(lines) + r" \end{aligned}"


def statement_text(formula: Formula) -> str:
    lines = [shorten(text(formula.expr), 600)]
    lines += ["  where {} = {}".format(*(shorten(text(s), 400) for s in _sides(*p))) for p in formula.where.items()]
    if formula.conditions:
        lines.append("  for " + shorten(", ".join(map(text, formula.conditions)), 400))
    return "\n".join(lines if len(lines) <= 14 else [*lines[:9], "  ...", *lines[-3:]])
