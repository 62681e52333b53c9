"""A sum whose term keeps its cases where they stand."""

from __future__ import annotations

from typing import Any

import sympy as sp

from ..rings.base import Native
from .scope import Scope


class UnfoldedSum(sp.Sum):
    """SymPy's Sum multiplies all the cases of its term together, each time that it is built or rebuilt."""

    def __new__(cls, term: sp.Expr, *limits: Any) -> sp.Expr:
        if not term.has(sp.Piecewise):
            return sp.Sum(term, *limits)
        series = sp.Expr.__new__(cls, term, *(sp.Tuple(*limit) for limit in limits))
        series.is_commutative = True
        return series

    def value_in(self, scope: Scope) -> Native:
        return scope._series(self)
