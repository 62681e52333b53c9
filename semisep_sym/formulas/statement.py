"""A formula as a statement: its label, its form, its "where" lines and its conditions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.core.function import AppliedUndef

from ..rings.base import Ring
from ..rings.boxes import parse, width_of
from ..rings.fitting import aligned, fitted
from ..rings.layout import matrix_latex
from ..rings.printing import elided, shorten, tex, text
from .legends import Legends, Row, combination
from .names import Namer, Where, replaced
from .nodes import Continuant, Periodic

if TYPE_CHECKING:
    from .formula import Formula

Show = Callable[[Any], str]

MOST_LISTED = 24
"""A longer period shows with dots."""

MOST_ALIKE = 24
"""Of more "where" lines than these for one numbered letter, the middle ones show as dots."""


@dataclass(frozen=True)
class Label:
    """The left side of a statement: TeX with a %s for each part."""

    template: str
    parts: tuple[Any, ...] = ()

    def subs(self, substitute: Callable[[Any], Any]) -> Label:
        return Label(self.template, tuple(map(substitute, self.parts)))

    def latex(self) -> str:
        return self.template % tuple(tex(sp.sympify(part)) for part in self.parts)


def statement_latex(formula: Formula, lhs: Any) -> str:
    if lhs is None:
        label = formula._label.latex() if formula._label else ""
    else:
        label = lhs if isinstance(lhs, str) else tex(lhs)
    (expr, *conditions), where = _without_fixed_arguments([formula.expr, *formula.conditions], formula.where)
    definitions = [part for definition in where.values() for part in _printed_parts(definition)]
    everything = [expr, *conditions, *definitions]
    namer = Namer([*everything, *(formula._label.parts if formula._label and lhs is None else ())])
    namer.reserve(name.name for name in where)
    legends = Legends(everything, namer)
    show = partial(tex, letters=legends.letters)

    parts = [("", r"\ \vdots") if name is None else _definition(name, where[name], show) for name in _listed(where)]
    parts += legends.rows()
    form = _form(expr, show)
    # A wide left cell narrows every line.
    if (
        parts
        and width_of(parse(parts[0][0])) > 2
        and max(width_of(parse(s)) for s in (form, *dict(parts).values())) > 25
    ):
        parts.insert(0, (r"\text{where}", ""))
    elif parts:
        parts[0] = rf"\text{{where }} {parts[0][0]}", parts[0][1]
    rows = [(label, f"{'= ' if label else ''}{form}"), *parts]
    scope = _scope(conditions, formula._ring, show)
    if scope and len(rows) == 1:
        return fitted(rf"{' '.join(rows[0]).strip()} \quad {scope}")
    rows += [("", rf"\quad {scope}")] * bool(scope)
    return fitted(" ".join(rows[0]).strip() if len(rows) == 1 else aligned([f"{a} &{b}".strip() for a, b in rows]))


def _listed(where: Where) -> list[Any]:
    """The names to define, with None where dots stand for some."""
    alike = defaultdict(list)
    for name in where:
        alike[name.name.rstrip("0123456789")].append(name)
    hidden = {name for names in alike.values() if len(names) > MOST_ALIKE for name in names[3:-1]}
    return [name for name, _ in groupby(None if name in hidden else name for name in where)]


def _without_fixed_arguments(exprs: Sequence[Any], where: Where) -> tuple[list[Any], Where]:
    """A function that is only ever called with the start 0, say, is shown as a function of the rest."""
    exprs, where = list(exprs), dict(where)
    for name in reversed(list(where)):
        definition = where[name]
        if not isinstance(definition, sp.Lambda) or len(definition.variables) < 2:
            continue
        calls = [c for part in (*exprs, *where.values()) for c in part.atoms(AppliedUndef) if c.func == name]
        first, *rest = definition.variables
        if len(starts := {call.args[0] for call in calls}) == 1 and (start := starts.pop()).is_Integer:
            where[name] = sp.Lambda(tuple(rest), definition.expr.subs(first, start))
            shorter = {name: lambda _, *others, name=name: name(*others)}
            exprs = [replaced(expr, shorter) for expr in exprs]
            where = {other: replaced(body, shorter) for other, body in where.items()}
    return exprs, where


def _is_recurrence(definition: sp.Basic) -> bool:
    is_continuant = isinstance(definition, sp.Lambda) and isinstance(definition.expr, Continuant)
    return is_continuant and definition.expr.args[3] == definition.variables[-1]


def _is_table(definition: sp.Basic) -> bool:
    return isinstance(definition, sp.Lambda) and isinstance(definition.expr, Periodic)


def _printed_parts(definition: sp.Basic) -> list[sp.Basic]:
    if not isinstance(definition, sp.Lambda):
        return [definition]
    inside = definition.expr.args if _is_recurrence(definition) or _is_table(definition) else [definition.expr]
    return [*definition.variables, *inside]


def _definition(name: Any, definition: sp.Basic, show: Show) -> Row:
    left, right = _sides(name, definition)
    if _is_recurrence(definition):
        diag, couplings, start, length = right.args

        def minor(order: Any) -> str:
            return show(name(*definition.variables[:-1], order))

        steps = [(diag(start + length - 1), minor(length - 1)), (-couplings(start + length - 2), minor(length - 2))]
        return show(left), rf"= {combination(steps, show)}, \quad {minor(0)} = 1,\ {minor(-1)} = 0"
    if _is_table(definition):
        position, *values = right.args
        items = [show(v) for v in values] if len(values) <= MOST_LISTED else _dotted(values, show)
        residues = _dotted(range(len(values)), str)
        return show(left), (
            rf"= {', '.join(items)} \quad \text{{for }} {show(position)} \equiv {', '.join(residues)} "
            rf"\pmod{{{len(values)}}}"
        )
    return show(left), f"= {_form(right, show)}"


def _dotted(items: Sequence[Any], show: Show) -> list[str]:
    return [*map(show, items)] if len(items) <= 5 else [*map(show, items[:3]), r"\ldots", show(items[-1])]


def _form(expr: Any, show: Show) -> str:
    if not isinstance(expr, sp.MatrixBase):
        return elided(expr, show)
    below = [{p for p in sp.Mul.make_args(x) if p.is_Pow and p.exp.is_negative} for x in expr if x != 0]
    common = sp.Mul(*set.intersection(*below)) if len(below) > 1 else sp.S.One
    matrix = matrix_latex(expr.shape, lambda i, j: expr[i, j] / common, show=show)
    return matrix if common == 1 else f"{show(common)} {matrix}"


def _scope(conditions: Sequence[sp.Basic], ring: Ring | None, show: Show) -> str:
    """The conditions as a paper states them: 0 <= i, j < n."""
    units = [c.lhs for c in conditions if isinstance(c, sp.Ne)]
    others = [c for c in conditions if not isinstance(c, sp.Ne)]
    between: dict[tuple[sp.Expr, str], list[sp.Expr]] = defaultdict(list)
    for upper in [c for c in others if isinstance(c, sp.Lt | sp.Le)]:
        lower = next((c for c in others if isinstance(c, sp.Ge) and c.lhs == upper.lhs), None)
        if lower is not None:
            others = [c for c in others if c not in (lower, upper)]
            shift, rest = upper.lhs.as_coeff_Add()
            is_strict = isinstance(upper, sp.Lt) and shift != -1
            last = upper.rhs - shift - int(isinstance(upper, sp.Lt) and not is_strict)
            between[lower.rhs - shift, ("< " if is_strict else r"\leq ") + show(last)].append(rest)
    clauses = [rf"{show(first)} \leq {', '.join(map(show, inner))} {last}" for (first, last), inner in between.items()]
    implied = [sp.Ge(c.rhs, 1, evaluate=False) for c in conditions if isinstance(c, sp.Lt) and c not in others]
    clauses = [*_chains([c for c in others if c not in implied], show), *clauses]
    is_field = ring is None or ring.is_field
    clauses += [show(unit) + (r" \neq 0" if is_field else r" \text{ a unit}") for unit in units]
    clauses = clauses if len(clauses) <= MOST_LISTED else _dotted(clauses, str)
    words = [r"\text{for } " + r",\ ".join(clauses)] * bool(clauses)
    return r" \ ".join(words if ring is None else [*words, rf"\text{{in }} {ring.latex()}"])


def _chains(conditions: Sequence[sp.Basic], show: Show) -> list[str]:
    """The conditions, with a <= b and b <= c joined as a <= b <= c."""
    chains: list[list[sp.Basic]] = []
    for condition in conditions:
        last = chains[-1][-1] if chains else None
        if isinstance(last, sp.Lt | sp.Le) and isinstance(condition, sp.Lt | sp.Le) and last.rhs == condition.lhs:
            chains[-1].append(condition)
        else:
            chains.append([condition])
    shown = []
    for first, *rest in chains:
        links = [("< " if isinstance(link, sp.Lt) else r"\leq ") + show(link.rhs) for link in rest]
        links[1:-1] = links[1:-1] if len(links) <= 4 else [r"\leq \cdots"]
        shown.append(" ".join([show(first), *links]))
    return shown


def _sides(name: Any, definition: sp.Basic) -> tuple[sp.Basic, sp.Basic]:
    return (name(*definition.variables), definition.expr) if isinstance(definition, sp.Lambda) else (name, definition)


def statement_text(formula: Formula) -> str:
    lines = [shorten(elided(formula.expr, text), 600)]
    parts = list(formula.where.items())
    for part in parts if len(parts) <= 12 else [*parts[:8], None, *parts[-2:]]:
        sides = [shorten(elided(side, text), 400) for side in _sides(*part)] if part else None
        lines.append("  where {} = {}".format(*sides) if sides else "  ...")
    if formula.conditions:
        lines.append("  for " + shorten(", ".join(map(text, formula.conditions)), 400))
    return "\n".join(lines)
