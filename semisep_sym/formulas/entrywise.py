"""A SymPy matrix of any size, given by the formula for its entries."""

from typing import Any

import sympy as sp

from ..budget import afford
from .ranges import Ranges
from .walking import renamed


class EntrywiseMatrix(sp.FunctionMatrix):
    """A FunctionMatrix that counts negative positions from the end and evaluates its nodes at concrete ones.

    Its Lambda must be in Dummy variables, so that no substitution is captured.
    """

    def _entry(self, i: Any, j: Any, **options: Any) -> sp.Expr:
        i, j = (index + size if index.is_Integer and index < 0 else index for index, size in zip((i, j), self.shape))
        places = {name: index for name, index in zip(self.lamda.variables, (i, j)) if self.lamda.expr.has(name)}
        is_renaming = all(index.is_Symbol for index in places.values()) and len(set(places.values())) == len(places)
        entry = renamed(self.lamda.expr, places) if is_renaming else self.lamda.expr.subs(places)
        counters = set().union(*(part.free_symbols for part in (i, j, *self.shape)))
        if not counters:
            return entry.doit()
        inside = [sp.Le(*pair) for index, size in zip((i, j), self.shape) for pair in ((0, index), (index + 1, size))]
        return Ranges(counters, inside).tidy(entry)

    def as_explicit(self) -> sp.ImmutableMatrix:
        if self.rows.is_Integer and self.cols.is_Integer:
            afford("steps", int(self.rows * self.cols))
        return super().as_explicit()

    def doit(self, **hints: Any) -> "EntrywiseMatrix":
        return self

    def _eval_transpose(self) -> "EntrywiseMatrix":
        return EntrywiseMatrix(self.cols, self.rows, sp.Lambda(self.lamda.variables[::-1], self.lamda.expr))

    def _latex(self, printer: Any) -> str:
        i, j, entry, height, width = map(printer._print, (*self.lamda.variables, self.lamda.expr, *self.shape))
        rows = rf"0 \le {i}, {j} < {height}" if self.rows == self.cols else rf"0 \le {i} < {height}"
        columns = "" if self.rows == self.cols or self.cols == 1 else rf",\ 0 \le {j} < {width}"
        return rf"\left[{entry}\right]_{{{rows}{columns}}}"
