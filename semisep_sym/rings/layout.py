"""Showing a matrix of any size in a bounded space, with dots for what is left out."""

from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp

from .printing import shorten, tex, text

FULL = 8
"""The most rows or columns that are shown without dots."""

Entry = Callable[[Any, Any], sp.Expr]


def shown_positions(size: Any, head: int = 3, tail: int = 2) -> list[Any]:
    """The positions to show along one side, with None where the dots go."""
    if isinstance(size, int) and size <= max(FULL, head + tail + 1):
        return list(range(size))
    return [*range(head), None, *(size - back for back in range(tail, 0, -1))]


def _cells(
    shape: Sequence[Any], entry: Entry, show: Callable[[sp.Expr], str], dots: Sequence[str], head: int
) -> list[list[str]]:
    across, down, slanted = dots
    rows, columns = (shown_positions(size, head) for size in shape)
    return [
        [(slanted if j is None else down) if i is None else across if j is None else show(entry(i, j)) for j in columns]
        for i in rows
    ]


def matrix_latex(shape: Sequence[Any], entry: Entry, head: int = 3) -> str:
    cells = _cells(shape, entry, tex, (r"\cdots", r"\vdots", r"\ddots"), head)
    body = r" \\ ".join(" & ".join(row) for row in cells)
    is_cut = any(None in shown_positions(size, head) for size in shape)
    label = r"_{" + r" \times ".join(_factor(size) for size in shape) + "}" if is_cut else ""
    return rf"\begin{{pmatrix}} {body} \end{{pmatrix}}{label}"


def _factor(size: Any) -> str:
    return f"({tex(size)})" if isinstance(size, sp.Add) else tex(sp.sympify(size))


def matrix_text(shape: Sequence[Any], entry: Entry) -> str:
    cells = _cells(shape, entry, lambda expr: shorten(text(expr), 40), ("...",) * 3, 3)
    return "[" + ",\n ".join("[" + ", ".join(row) + "]" for row in cells) + "]"
