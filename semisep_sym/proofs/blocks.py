"""A block matrix's determinant and cofactors as polynomials in the entries of its blocks' recurrences."""

from __future__ import annotations

from functools import cache, reduce
from operator import add, mul

import sympy as sp

from ..errors import Undecided
from ..formulas.blocks import Block, BlockCofactor, BlockDeterminant
from ..formulas.nodes import FibonacciU, Periodic
from ..formulas.transfer_product import TransferProduct
from ..rings.printing import brief
from .regions import Region

LARGEST_ORDER = 5

_t = sp.Dummy("t")


def in_entries(expr: BlockDeterminant | BlockCofactor, region: Region) -> sp.Expr:
    order = int(expr.args[0])
    if order > LARGEST_ORDER:
        raise Undecided(f"blocks of order {order} give too long a recurrence")
    rho = _entries(expr.args[-1], order, region)

    @cache
    def minor(rows: tuple[int, ...], columns: tuple[int, ...]) -> sp.Expr:
        terms = ((-1) ** k * rho[rows[0], c] * minor(rows[1:], _without(columns, c)) for k, c in enumerate(columns))
        return sp.Add(*terms) if rows else sp.S.One

    every = tuple(range(order))
    if isinstance(expr, BlockDeterminant):
        return minor(every, every)
    left = _entries(expr.args[-2], order, region)
    r, c = (region.residue(region.index(position), order) for position in expr.args[2:4])
    return sp.Add(*((-1) ** (k + c) * left[r, k] * minor(_without(every, c), _without(every, k)) for k in every))


def _without(items: tuple[int, ...], dropped: int) -> tuple[int, ...]:
    return tuple(item for item in items if item != dropped)


def _entries(expr: sp.Expr, order: int, region: Region) -> sp.Matrix:
    def entries(part: sp.Expr) -> sp.Matrix:
        return _entries(part, order, region)

    one, zero = sp.eye(order), sp.zeros(order)
    if not expr.has(Block):
        return one * expr
    if isinstance(expr, Block):
        return sp.Matrix(order, order, expr.args)
    if isinstance(expr, sp.Piecewise | Periodic):
        return entries(region.branch(expr))
    if expr.is_Add or expr.is_Mul:
        return reduce(add if expr.is_Add else mul, map(entries, expr.args))
    if expr.is_Pow and expr.exp in range(2, 9):
        return reduce(mul, [entries(expr.base)] * expr.exp)
    if expr.is_Pow and region.nonnegative(region.index(expr.exp)):
        return _iterated(entries(expr.base), one, expr.exp)
    if isinstance(expr, FibonacciU) and region.nonnegative(region.index(expr.args[0])):
        x, y = map(entries, expr.args[1:])
        return _iterated(zero.row_join(one).col_join((-y).row_join(x)), zero.col_join(one), expr.args[0])
    raise Undecided(f"no recurrence is known for {brief(expr)}")


def _iterated(step: sp.Matrix, start: sp.Matrix, count: sp.Expr) -> sp.Matrix:
    """The top square of step**count * start."""
    rows = sp.Lambda(_t, sp.Tuple(*(sp.Tuple(*row) for row in step.tolist())))
    return sp.Matrix(start.cols, start.cols, lambda r, c: TransferProduct(rows, sp.Tuple(*start.col(c)), 0, count, r))
