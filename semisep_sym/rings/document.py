"""A complete LaTeX file for any of our objects."""

from typing import Any

import sympy as sp

from ..errors import InvalidInput
from .fitting import fitted_rows
from .layout import matrix_latex
from .printing import brief, elided, escaped, tex
from .scalars import read_scalar
from .selection import ring_of

_PREAMBLE = "\\documentclass{article}\n\\usepackage{amsmath}\n\\allowdisplaybreaks\n\\begin{document}"
_ROWS_AT_ONCE = 200  # TeX holds a whole alignment in memory.


def latex_document(*objects: Any) -> str:
    r"""A file for pdflatex with one display for each object. A string is a paragraph of plain text.

    >>> print(ss.latex_document("The determinant:", symbols("n") + 1))
    \documentclass{article}
    ...
    The determinant:
    \begin{align*}
    &n + 1
    \end{align*}
    \end{document}
    """
    blocks = [escaped(item) if isinstance(item, str) else _display(_source(item)) for item in objects]
    return "\n\n".join([_PREAMBLE, *(blocks or [r"\null"]), "\\end{document}\n"])


def _source(item: Any) -> str:
    if callable(getattr(item, "latex", None)):
        return item.latex()
    if isinstance(item, sp.MatrixBase) and 0 not in item.shape:
        return matrix_latex(item.shape, lambda i, j: item[i, j])
    if isinstance(item, sp.Poly):
        return elided(item.as_expr(), tex)
    if isinstance(item, sp.Basic):
        return elided(item, tex)
    if isinstance(item, list | tuple):
        shown = item if len(item) <= 30 else [*item[:6], None, *item[-2:]]
        return r"\left(" + ", ".join(r"\ldots" if part is None else _source(part) for part in shown) + r"\right)"
    try:
        scalar = read_scalar(item, "each object")
    except InvalidInput as error:
        raise InvalidInput(f"each object must be mathematics or a string; got {brief(item)}") from error
    if isinstance(scalar, int | float | sp.Basic):
        return tex(sp.sympify(scalar, strict=True))
    ring = ring_of(scalar)
    return elided(ring.to_sympy(ring.convert(scalar)), tex)


def _display(source: str) -> str:
    rows = fitted_rows(source, splits_numbers=True)
    chunks = (rows[start : start + _ROWS_AT_ONCE] for start in range(0, len(rows), _ROWS_AT_ONCE))
    return "\n".join("\\begin{align*}\n" + " \\\\\n".join(chunk) + "\n\\end{align*}" for chunk in chunks)
