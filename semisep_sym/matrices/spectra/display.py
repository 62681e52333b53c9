"""A spectrum in LaTeX and as text, in a space that does not grow with the size."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Sequence
from itertools import islice

import sympy as sp

from ...formulas.names import Namer
from ...rings.fitting import aligned, fitted
from ...rings.layout import shown_positions
from ...rings.printing import elided, shorten, tex, text
from .branches import Branch, Case

_LONGEST_POLYNOMIAL = 200
_LONG_PART = 13

Line = tuple[Branch, sp.PurePoly | None]
"""A branch, and the polynomial through whose roots a symbol in its value runs, if there is one."""


def _lines(branches: Sequence[Branch], index: sp.Symbol, root: sp.Symbol) -> list[Line | None]:
    """The branches, with one line for all the roots of a polynomial, and None for those that are left out."""
    lines: dict[Line, None] = {}
    for branch in branches:
        found = next((part for part in sp.preorder_traversal(branch.value) if isinstance(part, sp.CRootOf)), None)
        value = branch.value if found is None else branch.value.xreplace({found: root})
        lines[branch._replace(value=value), None if found is None else found.poly] = None
    listed = list(lines)
    head = 4 + sum(branch.value.has(index) for branch, _ in listed)
    return [None if place is None else listed[place] for place in shown_positions(len(listed), head)]


def _polynomial(polynomial: sp.PurePoly, root: sp.Symbol, show: Callable[[sp.Expr], str], dots: str) -> str:
    source = elided(polynomial.as_expr(root), show, most=12)
    return source if len(source) <= _LONGEST_POLYNOMIAL else f"{show(root ** polynomial.degree())} + {dots}"


def _shared_parts(values: Sequence[sp.Expr]) -> list[sp.Expr]:
    """The long parts that the values use more than once, as the roots of a cubic do."""
    uses: Counter[sp.Basic] = Counter()
    pending = deque(value for value in values if value.has(sp.acos))
    while pending:
        uses[part := pending.popleft()] += 1
        if uses[part] == 1:
            pending += part.args
    shared = [part for part, count in uses.items() if count > 1 and isinstance(part, sp.Add | sp.Function)]
    return [part for part in shared if sum(1 for _ in islice(sp.preorder_traversal(part), _LONG_PART)) == _LONG_PART]


def spectrum_latex(cases: Sequence[Case], index: sp.Symbol, namer: Namer) -> str:
    letter, root = tex(sp.Symbol(namer.fresh("lambda", "mu"))), sp.Symbol(namer.fresh("r", "x"))

    def row(line: Line | None) -> str:
        if line is None:
            return r"&\ \vdots"
        (value, first, last), polynomial = line
        form = elided(value.xreplace(names), tex)
        if value.has(index):
            places = rf"{tex(index)} = {first}, \ldots, {tex(sp.together(last))}"
            return rf"{letter}_{{{tex(index)}}} &= {form}, \quad {{{places}}}"
        source = f"{letter} &= {form}"
        if polynomial is not None:
            equation = _polynomial(polynomial, root, tex, r"\cdots")
            source += rf" \quad \text{{for each root }} {tex(root)} \text{{ of }} {equation}"
        return source + rf" \quad \text{{with multiplicity }} {tex(sp.together(last - first + 1))}" * (first != last)

    lines = [_lines(case.branches, index, root) for case in cases]
    parts = _shared_parts([line[0].value for group in lines for line in group if line])
    stem = namer.fresh("p", "w") if parts else ""
    names = {part: sp.Symbol(namer.fresh(f"{stem}_{place}")) for place, part in enumerate(parts, 1)}
    rows = []
    for case, group in zip(cases, lines):
        if len(cases) > 1:
            heading = r"\text{otherwise}" if case is cases[-1] else rf"\text{{if }} {tex(case.condition)}"
            rows.append(rf"&{heading}\text{{:}}")
        rows += map(row, group)
    rows += [r"&\text{where}"] * bool(names)
    for part, name in names.items():
        rows.append(f"{tex(name)} &= {elided(part.func(*(arg.xreplace(names) for arg in part.args)), tex)}")
    return fitted(rows[0].replace("&", "", 1) if len(rows) == 1 else aligned(rows))


def spectrum_text(cases: Sequence[Case], index: sp.Symbol) -> str:
    root = sp.Dummy("r")

    def part(line: Line | None) -> str:
        if line is None:
            return "..."
        (value, first, last), polynomial = line
        source = shorten(elided(value, text))
        if value.has(index):
            return f"{source} for {index} = {first}..{text(last)}"
        if polynomial is not None:
            source += f" for each root r of {_polynomial(polynomial, root, text, '...')}"
        return source + f" ({text(last - first + 1)} times)" * (first != last)

    parts = []
    for case in cases:
        heading = "" if len(cases) == 1 else "otherwise " if case is cases[-1] else f"if {text(case.condition)}: "
        parts.append(heading + "; ".join(map(part, _lines(case.branches, index, root))))
    return shorten(" | ".join(parts), 800)
