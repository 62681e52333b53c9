"""A claim about two scalars: its integer variables and their range, its parameters, its ring and its denominators."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import sympy as sp
from sympy.functions.special.polynomials import OrthogonalPolynomial

from ..errors import InvalidInput, OutsideRing
from ..formulas.counters import read_counter
from ..formulas.formula import _larger_ring
from ..formulas.names import unknowns
from ..formulas.nodes import Continuant, Node
from ..formulas.ranges import margins
from ..formulas.scope import exactly
from ..formulas.transfer_product import TransferProduct
from ..rings.base import Ring
from ..rings.printing import brief
from ..rings.symbolic import Symbolic
from .cells import Cell, Form
from .sides import Side

_BY_FIRST_ARGUMENT = (
    *(sp.fibonacci, sp.lucas, OrthogonalPolynomial, sp.harmonic, sp.catalan),
    *(sp.factorial, sp.factorial2, sp.subfactorial, sp.Mod),
)


def read_starts(for_all: Any) -> dict[sp.Symbol, sp.Expr]:
    if not isinstance(for_all, Mapping | None):
        raise InvalidInput(f"for_all must map symbols to their first values, as in {{n: 0}}; got {brief(for_all)}")
    starts = {}
    for symbol, first in (for_all or {}).items():
        if not isinstance(symbol, sp.Symbol) or symbol.is_integer is False:
            raise InvalidInput(f"a key of for_all must be a symbol that stands for an integer; got {brief(symbol)}")
        starts[symbol] = sp.sympify(read_counter(first, f"the first value of {symbol} in for_all"))
    return starts


class Claim:
    """lhs = rhs at each point of the range where both sides have a value."""

    def __init__(self, lhs: Side, rhs: Side, starts: dict[sp.Symbol, sp.Expr], ring: Ring | None) -> None:
        own = None
        for other in (*lhs.rings, *rhs.rings):
            own = _larger_ring(own, other)
        ring = own if ring is None else _larger_ring(ring, own, given=True)
        self.ring = None if ring == Symbolic else ring
        self.sides = [replace(side, expr=self._normal(side.expr)) for side in (lhs, rhs)]
        conditions = list(dict.fromkeys((*lhs.conditions, *rhs.conditions)))
        self.units = [condition.lhs for condition in conditions if isinstance(condition, sp.Ne)]
        counters = lhs.counters | rhs.counters | starts.keys()
        bounds = [condition for condition in conditions if not isinstance(condition, sp.Ne)]
        self.premises = [bound for bound in bounds if not bound.free_symbols <= counters]
        """Inequalities among the parameters, such as that knots increase. A proof does without them."""
        self.range = _range([bound for bound in bounds if bound not in self.premises], starts, counters)
        ranged = {symbol for condition in self.range for symbol in condition.free_symbols} & counters
        exprs = [*(side.expr for side in self.sides), *self.units]
        _check_ranged(counters - ranged, "a size or a position")
        _check_ranged(set().union(*(first.free_symbols for first in starts.values())) - ranged, "a first value")
        for expr in exprs:
            _check_ranged(set(_index_symbols(expr)) - ranged, "an exponent or an index")
        self._margins = [margin for condition in self.range for margin in margins(condition)]
        bounded = {v for v in ranged if v not in starts and any(m.coeff(v).is_negative for m in self._margins)}
        self.sizes = [*(v for v in starts), *sp.ordered(ranged - bounded - starts.keys())]
        self.variables = [*self.sizes, *sp.ordered(bounded)]
        self._least = {v: self._lower_bound(v) for v in self.variables}
        read = [scalar for side in self.sides if side.formula for scalar in side.formula._program.scalars()]
        self.elements = {} if self.ring is None else self.ring.named_elements()
        others = unknowns([*exprs, *read]) - ranged - self.elements.keys()
        self.parameters = [unknown for unknown in sorted(others, key=str) if not self._in_ring(unknown)]

    def _normal(self, expr: sp.Expr) -> sp.Expr:
        if expr.is_Atom and not expr.is_Float:
            return expr
        if self.ring is not None:
            for value in expr.atoms(sp.Float):
                self.ring.convert(value)
        deltas = {
            delta: sp.Piecewise((1, sp.Eq(i, j) & (span[0] <= i) & (i <= span[1])), (0, True))
            for delta in expr.atoms(sp.KroneckerDelta)
            if len(delta.args) > 2
            for i, j, span in [delta.args]
        }
        return exactly(expr.xreplace(deltas))

    def _in_ring(self, unknown: Any) -> bool:
        if self.ring is not None and isinstance(unknown, sp.Symbol):
            with suppress(OutsideRing):
                self.ring.convert(unknown)
                return True
        return False

    def _lower_bound(self, variable: sp.Symbol) -> int | None:
        pairs = (margin.as_coeff_Add() for margin in self._margins)
        slopes = [(constant, rest / variable) for constant, rest in pairs]
        return max((int(math.ceil(-c / slope)) for c, slope in slopes if slope.is_Rational and slope > 0), default=None)

    def cells(self) -> Iterator[Cell]:
        """Cells that cover the range, and may reach outside it."""
        options = []
        for v, variable in enumerate(self.variables, 1):
            t, least = Form.coordinate(v), self._least[variable]
            options.append([t, -t - 1] if least is None else [t + least])
        for forms in itertools.product(*options):
            yield Cell(dict(zip(self.variables, forms)), dict.fromkeys(range(1, len(forms) + 1)))

    def rank(self, values: Mapping[Any, int]) -> tuple[int, ...]:
        """The order of the points: the smallest size first."""
        distances = [abs(values[v] - (self._least[v] or 0)) for v in self.variables]
        return sum(distances[: len(self.sizes)]), *distances

    @cached_property
    def denominators(self) -> list[sp.Expr]:
        return [*self.units, *(denominator for side in self.sides for denominator in _denominators(side.expr))]


def _denominators(expr: sp.Basic) -> list[sp.Expr]:
    """One that varies along a sum, a product or a band is given as the product of its values there."""
    if isinstance(expr, sp.Sum | sp.Product):
        bodies = [(expr.function, expr.limits)]
    elif isinstance(expr, Continuant):
        start, end = expr.args[2], expr.args[2] + expr.args[3]
        bodies = [(band.expr, [(*band.variables, start, end - short)]) for short, band in enumerate(expr.args[:2], 1)]
    elif isinstance(expr, TransferProduct):
        step, state, start, length, _ = expr.args
        bodies = [(step.expr, [(*step.variables, start, start + length - 1)]), (state, [])]
    else:
        own = [expr.base] if expr.is_Pow and expr.exp.is_number and expr.exp.is_negative else []
        return list(dict.fromkeys([*(found for arg in expr.args for found in _denominators(arg)), *own]))
    return [
        sp.Product(found, *limits) if found.has(*(limit[0] for limit in limits)) else found
        for body, limits in bodies
        for found in _denominators(body)
    ]


def _range(own: Sequence[sp.Basic], starts: dict[sp.Symbol, sp.Expr], counters: Any) -> list[sp.Basic]:
    """A first value takes the place of the variable's own lower bound."""

    def is_overridden(condition: sp.Basic) -> bool:
        (variable, *others), found = condition.free_symbols, margins(condition)
        return not others and variable in starts and len(found) == 1 and bool(found[0].coeff(variable).is_positive)

    kept = [condition for condition in own if condition.free_symbols and not is_overridden(condition)]
    for variable in sp.ordered(counters):
        # SymPy has already simplified by what is assumed of a symbol, so the claim is made under that.
        if variable.is_even or variable.is_odd:
            kept.append(sp.Eq(sp.Mod(variable, 2, evaluate=False), int(bool(variable.is_odd)), evaluate=False))
        if variable.is_positive and variable not in starts:
            kept.append(sp.Ge(variable, 1, evaluate=False))
    return list(dict.fromkeys([*(sp.Ge(v, first, evaluate=False) for v, first in starts.items()), *kept]))


def _check_ranged(symbols: Any, role: str) -> None:
    if symbols:
        symbol = min(symbols, key=str)
        raise InvalidInput(
            f"{symbol} stands in {role} but has no range: pass for_all={{{symbol}: 0}}, with its first value"
        )


def _index_symbols(expr: sp.Basic) -> Iterator[sp.Symbol]:
    """The free symbols in exponents, indices and limits."""
    found = {s for part in _parts(expr) for index in _indices(part) for s in index.free_symbols}
    return (symbol for symbol in found & expr.free_symbols if isinstance(symbol, sp.Symbol)) if found else iter(())


def _parts(expr: sp.Basic) -> set[sp.Basic]:
    seen, waiting = set(), [expr]
    while waiting:
        if (part := waiting.pop()).args and part not in seen:
            seen.add(part)
            waiting += part.args
    return seen


def _indices(part: sp.Basic) -> Sequence[sp.Basic]:
    if isinstance(part, sp.Sum | sp.Product):
        return [end for limit in part.limits for end in limit[1:]]
    if isinstance(part, sp.Pow | sp.Indexed | sp.binomial | sp.rf | sp.ff):
        return part.args[1:]
    if isinstance(part, Node):
        return part.counts()
    return part.args if isinstance(part, sp.KroneckerDelta) else part.args[:1] * isinstance(part, _BY_FIRST_ARGUMENT)
