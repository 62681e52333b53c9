"""Multiplying a closed form out, on FLINT's polynomials."""

from typing import Any

import sympy as sp

from ..rings.arithmetic import EXACT
from .entrywise import EntrywiseMatrix
from .nodes import FibonacciU
from .scope import Scope


def multiplied_out(expr: Any) -> Any:
    """Each node with concrete counts evaluated, and each case an expanded polynomial or a reduced fraction."""
    if isinstance(expr, EntrywiseMatrix):
        return EntrywiseMatrix(*expr.shape, sp.Lambda(expr.lamda.variables, multiplied_out(expr.lamda.expr)))
    if expr.is_Matrix:
        return expr.applyfunc(multiplied_out)
    if isinstance(expr, sp.Piecewise):
        return sp.Piecewise(*((multiplied_out(branch), condition) for branch, condition in expr.args))
    inner: dict[sp.Expr, sp.Expr] = {
        cases: multiplied_out(cases) for cases in expr.atoms(sp.Piecewise) if cases.free_symbols <= expr.free_symbols
    }
    inner |= {
        u: FibonacciU(u.args[0], *map(multiplied_out, u.args[1:]))
        for u in expr.atoms(FibonacciU)
        if not u.args[0].is_Integer
    }
    prepared = expr.xreplace(inner)
    return EXACT.scalar(lambda ring: Scope(ring).value(prepared))
