"""Reading the two sides of a claim: formulas, expressions, and matrices entry by entry."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from ..budget import afford
from ..errors import InvalidInput
from ..formulas.formula import Formula, as_formula
from ..formulas.names import Namer, inlined, replaced
from ..formulas.unfolded_sum import UnfoldedSum
from ..rings.base import Ring
from ..rings.printing import brief
from ..rings.scalars import read_scalar
from ..rings.whole import unboxed

LARGEST_ENTRYWISE = 8
"""Beyond this size, matrices that have a general entry are compared by it."""


@dataclass(frozen=True)
class Side:
    expr: Any
    conditions: tuple[sp.Basic, ...] = ()
    """Ranges, and Ne(d, 0) for a unit d."""
    counters: frozenset[sp.Symbol] = frozenset()
    rings: tuple[Ring, ...] = ()
    formula: Formula | None = None
    """The formula behind a scalar, whose own program gives its values."""

    @property
    def shape(self) -> tuple[Any, ...] | None:
        return None if isinstance(self.expr, sp.Expr) and not self.expr.is_Matrix else tuple(self.expr.shape)


def read_side(value: Any, what: str) -> Side:
    value = value if isinstance(value, sp.Basic) else unboxed(value)
    if isinstance(value, Formula):
        conditions = tuple(_inlined_condition(condition, value) for condition in value.conditions)
        side = Side(inlined(value.expr, value.where), conditions, value._counters, _rings(value._ring))
        return side if value._is_matrix else replace(side, formula=value)
    if not isinstance(value, sp.Indexed | sp.IndexedBase) and len(getattr(value, "shape", ())) == 2:
        # A family at a symbolic size shows its entries as expressions, so its ring is not told by them.
        ring = getattr(getattr(value, "_arithmetic", None), "ring", None)
        return Side(value, tuple(getattr(value, "_conditions", tuple)()), rings=_rings(ring))
    if isinstance(value, sp.Rel | bool | sp.logic.boolalg.BooleanAtom):
        raise InvalidInput(f"{what} is the statement {brief(value)}: pass its two sides, as in verify(lhs, rhs)")
    if isinstance(value, sp.Expr) and value.has(sp.Piecewise):
        # The library's own closed forms have the case nan at the sizes where a matrix is singular.
        gaps = {
            case: sp.Tuple(0, case.cond)
            for cases in value.atoms(sp.Piecewise)
            for case in cases.args
            if case.expr is sp.nan
        }
        read_scalar(value.xreplace(gaps), what)
        return Side(value)
    scalar = read_scalar(value, what)
    if isinstance(scalar, int | float | sp.Expr):
        return Side(sp.sympify(scalar, strict=True))
    return read_side(as_formula(scalar), what)


def _rings(ring: Ring | None) -> tuple[Ring, ...]:
    return () if ring is None else (ring,)


def _inlined_condition(condition: sp.Basic, formula: Formula) -> sp.Basic:
    if isinstance(condition, sp.Ne):
        return sp.Ne(inlined(condition.lhs, formula.where), 0, evaluate=False)
    return condition


def scalar_pairs(lhs: Side, rhs: Side) -> Iterator[tuple[Side, Side, dict[sp.Symbol, int]]]:
    """The claims about scalars that make up a claim, each with the position that it concerns if that is concrete."""
    shape = _common_shape(lhs, rhs)
    if shape is None:
        yield lhs, rhs, {}
        return
    i, j = _position_names(lhs, rhs, shape)
    is_explicit = any(map(_is_explicit, (lhs.expr, rhs.expr)))
    if all(size.is_Integer for size in shape) and (is_explicit or max(shape) <= LARGEST_ENTRYWISE):
        afford("steps", 100 * int(shape[0] * shape[1]), "comparing the entries")
        for row in range(shape[0]):
            for column in range(shape[1]):
                yield _entry(lhs, row, column, "lhs"), _entry(rhs, row, column, "rhs"), {i: row, j: column}
        return
    position = [0 if size == 1 else index for index, size in zip((i, j), shape)]
    inside = [sp.Ge(size, 1, evaluate=False) for size in shape if not size.is_Integer]
    for index, size in zip(position, shape):
        inside += [] if index == 0 else [sp.Ge(index, 0, evaluate=False), sp.Lt(index, size, evaluate=False)]
    left = _entry(lhs, position[0], position[1], "lhs")
    counters = left.counters.union(*(condition.free_symbols for condition in inside))
    left = replace(left, conditions=(*inside, *left.conditions), counters=counters)
    yield left, _entry(rhs, position[0], position[1], "rhs"), {}


def _common_shape(lhs: Side, rhs: Side) -> tuple[sp.Expr, ...] | None:
    shapes = [tuple(map(sp.expand, side.shape)) for side in (lhs, rhs) if side.shape is not None]
    if len(shapes) == 1 and not any(side.shape is None and side.expr == 0 for side in (lhs, rhs)):
        raise InvalidInput("lhs and rhs must both be matrices or both be scalars; got one of each")
    if len(set(shapes)) > 1:
        raise InvalidInput(f"lhs and rhs must have one shape; got {brief(shapes[0])} and {brief(shapes[1])}")
    return shapes[0] if shapes else None


def _is_explicit(matrix: Any) -> bool:
    if isinstance(matrix, sp.MatMul | sp.MatAdd | sp.MatPow | sp.Transpose):
        return any(map(_is_explicit, matrix.args))
    return hasattr(matrix, "tolist")


def _position_names(lhs: Side, rhs: Side, shape: tuple[sp.Expr, ...]) -> tuple[sp.Symbol, sp.Symbol]:
    parts = [*shape, *lhs.counters, *rhs.counters]
    for side in lhs, rhs:
        if isinstance(side.expr, sp.Basic | sp.MatrixBase):
            parts += [symbol for symbol in side.expr.free_symbols if isinstance(symbol, sp.Symbol)]
        elif _is_explicit(side.expr):
            parts += [entry for row in side.expr.tolist() for entry in row]
        else:
            parts.append(side.expr[sp.Dummy("row"), sp.Dummy("column")])
    namer = Namer(parts)
    return sp.Symbol(namer.fresh("i", "p")), sp.Symbol(namer.fresh("j", "q"))


def _entry(side: Side, i: Any, j: Any, what: str) -> Side:
    if side.shape is None:
        return side
    entry = read_side(_element(side.expr, i, j), f"{what}[{i}, {j}]")
    return Side(entry.expr, side.conditions + entry.conditions, side.counters, side.rings + entry.rings, entry.formula)


def _element(matrix: Any, i: Any, j: Any) -> Any:
    """matrix[i, j]. SymPy's own entry of a product multiplies the cases together, and cancels denominators."""
    if isinstance(matrix, sp.FunctionMatrix):
        return _substituted(matrix.lamda, sp.sympify(i), sp.sympify(j))
    if isinstance(matrix, sp.Identity):
        return sp.KroneckerDelta(i, j)
    if isinstance(matrix, sp.Transpose):
        return _element(matrix.arg, j, i)
    if isinstance(matrix, sp.MatAdd):
        return sp.Add(*(_element(term, i, j) for term in matrix.args), evaluate=False)
    if isinstance(matrix, sp.MatPow) and matrix.exp.is_Integer and 1 < matrix.exp <= 8:
        return _product([matrix.base] * matrix.exp, i, j)
    if isinstance(matrix, sp.MatMul):
        scalar, factors = matrix.as_coeff_matrices()
        return sp.Mul(scalar, _product(factors, i, j), evaluate=False)
    return matrix[i, j]


def _substituted(entry: sp.Lambda, i: sp.Expr, j: sp.Expr) -> sp.Expr:
    if i.is_Integer and j.is_Integer or entry.expr.has(sp.Sum, sp.Product):
        # Unlike a plain replacement, subs skips dead cases; bound names are made unique so that none captures i or j.
        row, column = sp.Dummy(), sp.Dummy()
        general = entry.expr.as_dummy().subs(dict(zip(entry.variables, (row, column))))
        return general.subs({row: i, column: j})
    return replaced(entry.expr, dict(zip(entry.variables, (i, j))))


def _product(factors: list[Any], i: Any, j: Any) -> sp.Expr:
    first, *rest = factors
    if not rest:
        return _element(first, i, j)

    def term(k: Any) -> sp.Expr:
        return sp.Mul(_element(first, i, k), _product(rest, k, j), evaluate=False)

    size = sp.sympify(first.shape[1])
    if size.is_Integer and (size <= LARGEST_ENTRYWISE or any(map(_is_explicit, factors))):
        return sp.Add(*map(term, range(size)), evaluate=False)
    k = sp.Dummy("k")
    return UnfoldedSum(term(k), (k, 0, size - 1))
