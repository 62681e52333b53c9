"""A determinant, characteristic polynomial, adjugate or inverse of a matrix: computed, or recorded as a Formula."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.core.function import AppliedUndef

from ..errors import singular
from ..formulas.entrywise import EntrywiseMatrix
from ..formulas.formula import Formula, unit_conditions
from ..formulas.names import Namer
from ..formulas.nodes import Node
from ..formulas.programs import Program, Substitution
from ..formulas.ranges import Ranges
from ..formulas.recording import Recording
from ..formulas.scope import Scope
from ..formulas.statement import Label
from ..rings.base import Ring
from ..rings.matrix import RingMatrix, read_index
from ..rings.scalars import Scalar
from .positions import Size, symbols_of, within

if TYPE_CHECKING:
    from .family import StructuredMatrix

LARGEST_EXPLICIT = 6
"""Beyond this size, the formula for a whole matrix is that of its general entry."""


@dataclass(unsafe_hash=True)
class Quantity(Program):
    matrix: StructuredMatrix
    kind: str
    """One of "det", "charpoly", "adjugate" and "inverse"."""
    position: tuple[Size, ...] = ()
    x: Any = None

    @property
    def is_matrix(self) -> bool:
        return not self.position and self.kind in ("adjugate", "inverse")

    @property
    def divides(self) -> bool:
        return self.kind == "inverse"

    def compute(self, ring: Ring, scope: Scope | None = None) -> Any:
        scope = scope or Scope(ring)
        x = None if self.x is None else scope.value(self.x)
        kernel = self.matrix._kernel(scope, scope.integer(self.matrix._size), x)
        if self.position:
            i, j = (read_index(scope.integer(p), kernel.size, "a position") for p in self.position)
            return kernel.inverse_entry(i, j) if self.divides else kernel.adjugate_entry(i, j)
        if self.is_matrix:
            return kernel.inverse() if self.divides else kernel.adjugate()
        return kernel.determinant()

    def run(self, scope: Scope) -> Any:
        result = self.compute(scope.ring, scope)
        return RingMatrix(scope.ring, result) if self.is_matrix else result

    def subs(self, substitute: Substitution) -> Program:
        position = tuple(map(substitute, self.position))
        return Quantity(self.matrix._substituted(substitute), self.kind, position, substitute(self.x))

    def scalars(self) -> Sequence[Scalar]:
        return *self.matrix._scalars(), self.matrix._size, *self.position, *([] if self.x is None else [self.x])

    @property
    def counters(self) -> frozenset[sp.Symbol]:
        return symbols_of(self.matrix._size, *self.position)

    def conditions(self) -> list[sp.Basic]:
        """The ranges of the size and the position, less the lower bounds on the size that another implies."""
        stated = [*self.matrix._conditions(), *(c for p in self.position for c in within(p, self.matrix.shape[0]))]
        kept = list(dict.fromkeys(stated))
        for condition in list(kept):
            rivals = [c for c in kept if c != condition and c.free_symbols <= condition.free_symbols]
            if rivals and Ranges(self.counters, rivals).decide(condition):
                kept.remove(condition)
        return kept

    def ranges(self) -> Ranges:
        return Ranges(self.counters, self.conditions())

    def recording(self) -> Recording:
        ring = self.matrix._arithmetic.ring
        shown = [s if isinstance(s, int | sp.Basic) else self.matrix._shown(s) for s in self.scalars()]
        return Recording(Namer([*shown, *getattr(ring, "symbols", ())]), self.ranges(), ring)

    def label(self, namer: Namer) -> Label:
        letter = sp.Symbol(namer.peek(self.matrix._letter, "M", "A"))
        if not self.position and not self.is_matrix:
            return Label(r"\det %s", (letter,)) if self.x is None else Label(r"\det(%s I - %s)", (self.x, letter))
        whole = "%s^{-1}" if self.divides else r"\operatorname{adj} %s"
        if self.is_matrix:
            return Label(whole, (letter,))
        return Label(rf"\left({whole}\right)_{{%s, %s}}", (letter, *(p + 1 for p in self.position)))

    def formula(self, run: Recording, expr: Any, units: Sequence[sp.Expr] = ()) -> Formula:
        """The Formula that shows `expr`, in the names that `run` has recorded, and computes this quantity."""
        nonzero = [condition for unit in units for condition in unit_conditions(unit, run.ring)]
        conditions = (*self.conditions(), *nonzero)
        return Formula(expr, run.where, conditions, self, self.counters, run.ring, self.label(run.namer), self.x)

    def entries(self, run: Recording, entry: Callable[[Any, Any], sp.Expr]) -> Any:
        """`entry` at this quantity's position, or the matrix of all entries."""
        if self.position:
            return entry(*map(sp.sympify, self.position))
        n = self.matrix.shape[0]
        if isinstance(n, int) and n <= LARGEST_EXPLICIT:
            return sp.ImmutableMatrix(n, n, entry)
        i, j = run.bound("i", "p"), run.bound("j", "q")
        with run.within(run.ranges.assuming(*within(i, n), *within(j, n), counters=(i, j))):
            return EntrywiseMatrix(n, n, sp.Lambda((i, j), entry(i, j)))


def record(quantity: Quantity) -> Formula:
    run = quantity.recording()
    theorems = quantity.matrix._theorems(run, quantity.x)
    if quantity.kind in ("det", "charpoly"):
        return quantity.formula(run, run.unwrapped(theorems.determinant()))
    if quantity.kind == "adjugate":
        return quantity.formula(run, quantity.entries(run, theorems.adjugate_entry))
    determinant = run.name("Delta", theorems.determinant())
    value = run.where.get(determinant, determinant)
    if value.is_Pow and run.ranges.is_integer(value.exp) and run.ranges.nonnegative(value.exp - 1):
        value = value.base
    if not value.has(Node, AppliedUndef, sp.Piecewise) and run.is_zero(value):
        raise singular(run.ring)
    inverse = quantity.entries(run, lambda i, j: theorems.adjugate_entry(i, j) / determinant)
    return quantity.formula(run, inverse, units=[determinant])
