"""Showing a matrix or a sum of any size in a bounded space, with dots for what is left out."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp

from .boxes import column_widths, parse
from .fitting import PAGE
from .printing import elided, shorten, tex, text

FULL = 8
"""The most rows or columns that are shown without dots."""

Entry = Callable[[Any, Any], sp.Expr]
Show = Callable[[sp.Expr], str]


def shown_positions(size: Any, head: int = 3, tail: int = 2) -> list[Any]:
    """The positions to show along one side, with None where the dots go."""
    if isinstance(size, int) and size <= max(FULL, head + tail + 1):
        return list(range(size))
    return [*range(head), None, *(size - back for back in range(tail, 0, -1))]


def _cells(shape: Sequence[Any], entry: Entry, show: Show, dots: Sequence[str], *ends: int) -> list[list[str]]:
    across, down, slanted = dots
    rows, columns = (shown_positions(size, *ends) for size in shape)
    return [
        [(slanted if j is None else down) if i is None else across if j is None else show(entry(i, j)) for j in columns]
        for i in rows
    ]


def matrix_latex(shape: Sequence[Any], entry: Entry, head: int = 3, tail: int = 2, show: Show = tex) -> str:
    is_cut = any(None in shown_positions(size, head, tail) for size in shape)

    def cell(expr: sp.Expr) -> str:
        return _short_numbers(elided(expr, show, most=8), r"\ldots ") if is_cut else elided(expr, show)

    cells = _cells(shape, entry, cell, (r"\cdots", r"\vdots", r"\ddots"), head, tail)
    if is_cut and tail == 2 and not _is_within_page(cells):
        return matrix_latex(shape, entry, max(head - 1, 2), 1, show)
    body = r" \\ ".join(" & ".join(row) for row in cells)
    kind = "pmatrix" if len(cells[0]) <= 10 else "array"  # amsmath allows a matrix ten columns.
    label = r"_{" + r" \times ".join(_factor(size) for size in shape) + "}" if is_cut else ""
    if kind == "array":
        return rf"\left(\begin{{array}}{{{'c' * len(cells[0])}}} {body} \end{{array}}\right){label}"
    return rf"\begin{{pmatrix}} {body} \end{{pmatrix}}{label}"


def _is_within_page(cells: Sequence[Sequence[str]]) -> bool:
    return sum(width + 1 for width in column_widths([[parse(cell) for cell in row] for row in cells])) + 4 <= PAGE


def _short_numbers(source: str, dots: str) -> str:
    return re.sub(r"(?<![\d.])(\d{4})\d{9,}(\d{3})", lambda match: match[1] + dots + match[2], source)


def _factor(size: Any) -> str:
    return f"({tex(size)})" if isinstance(size, sp.Add) else tex(sp.sympify(size))


def matrix_text(shape: Sequence[Any], entry: Entry) -> str:
    cells = _cells(shape, entry, lambda expr: shorten(elided(expr, text, most=8), 40), ("...",) * 3)
    return "[" + ",\n ".join("[" + ", ".join(row) + "]" for row in cells) + "]"
