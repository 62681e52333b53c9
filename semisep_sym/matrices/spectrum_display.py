"""A spectrum in LaTeX and as text, in a space that does not grow with the size."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import sympy as sp

from ..formulas.names import Namer
from ..rings.fitting import aligned, fitted
from ..rings.layout import shown_positions
from ..rings.printing import elided, shorten, tex, text
from .spectrum_branches import Branch, Case

_LONGEST_POLYNOMIAL = 200

Line = tuple[Branch, sp.PurePoly | None]
"""A branch, and the polynomial through whose roots a symbol in its value runs, if there is one."""


def _lines(branches: Sequence[Branch], root: sp.Symbol) -> list[Line | None]:
    """The branches, with one line for all the roots of a polynomial, and None for those that are left out."""
    lines: dict[Line, None] = {}
    for branch in branches:
        found = next(iter(branch.value.atoms(sp.CRootOf)), None)
        value = branch.value if found is None else branch.value.xreplace({found: root})
        lines[branch._replace(value=value), None if found is None else found.poly] = None
    listed = list(lines)
    return [None if place is None else listed[place] for place in shown_positions(len(listed), head=4)]


def _polynomial(polynomial: sp.PurePoly, root: sp.Symbol, show: Callable[[sp.Expr], str], dots: str) -> str:
    source = elided(polynomial.as_expr(root), show, most=12)
    return source if len(source) <= _LONGEST_POLYNOMIAL else f"{show(root ** polynomial.degree())} + {dots}"


def spectrum_latex(cases: Sequence[Case], index: sp.Symbol, namer: Namer) -> str:
    letter, root = tex(sp.Symbol(namer.fresh("lambda", "mu"))), sp.Symbol(namer.fresh("r", "x"))

    def row(line: Line | None) -> str:
        if line is None:
            return r"&\ \vdots"
        (value, first, last), polynomial = line
        if value.has(index):
            return rf"{letter}_{{{index}}} &= {elided(value, tex)}, \quad {index} = {first}, \ldots, {tex(last)}"
        source = f"{letter} &= {elided(value, tex)}"
        if polynomial is not None:
            equation = _polynomial(polynomial, root, tex, r"\cdots")
            source += rf" \quad \text{{for each root }} {tex(root)} \text{{ of }} {equation}"
        return source + rf" \quad \text{{with multiplicity }} {tex(last - first + 1)}" * (first != last)

    rows = []
    for case in cases:
        if len(cases) > 1:
            rows.append(
                r"&\text{otherwise:}" if case is cases[-1] else rf"&\text{{if }} {tex(case.condition)}\text{{:}}"
            )
        rows += map(row, _lines(case.branches, root))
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
        parts.append(heading + ", ".join(map(part, _lines(case.branches, root))))
    return shorten("; ".join(parts), 800)
