"""The determinant and the inverse of any matrix as nested Laplace sums with explicit index maps, after Astar."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import sympy as sp

from ..budget import afford
from ..errors import InvalidInput, NotApplicable
from ..rings.base import Native
from ..rings.matrix import Rows, read_index
from ..rings.printing import brief
from ..rings.scalars import Scalar
from ..rings.square import dense_determinant
from ..rings.whole import read_integer
from .binding import Table
from .counters import read_counter
from .formula import Formula, unit_conditions
from .index_maps import STYLES, Cases, FiniteSum
from .names import Namer, Where
from .programs import Program, Substitution
from .scope import Scope
from .statement import Label

ENTRIES = sp.IndexedBase("a")

LARGEST_WRITTEN_OUT = 4
"""Beyond this size, the factors of a term stand under a product sign."""


def general_det(size: int, style: str = "heaviside") -> Formula:
    """The determinant of any matrix `a` of a concrete size, as nested sums: the denominator of `general_inverse`.

    >>> ss.general_det(2).expand()
    a[0, 0]*a[1, 1] - a[0, 1]*a[1, 0]
    """
    sums = _LaplaceSums(size, style, ())
    return Formula(sums.determinant(), sums.where, (), _Dense(sums.size), _label=Label(r"\det A"))


def general_inverse(size: int, i: Any, j: Any, style: str = "heaviside") -> Formula:
    """Entry (i, j) of the inverse of any matrix `a` of a concrete size, as nested sums. i and j may be symbols.

    The style is the function that the index maps are written in: "heaviside" or "delta" at every size, "gamma" up to
    size 4, and "cosine", "bessel" or "hermite" up to size 3.

    >>> ss.general_inverse(2, 0, 1).evaluate(a=[[4, 3], [3, 4]], ring=ss.Zmod(6))
    3
    """
    size = read_integer(size, "size", least=1)
    position = _read_position(i, size, "the row i"), _read_position(j, size, "the column j")
    sums = _LaplaceSums(size, style, position)
    determinant = sums.name("Delta", sums.determinant())
    bounds = ((sp.Ge, 0), (sp.Lt, size))
    inside = [relation(p, bound, evaluate=False) for p in position if p.free_symbols for relation, bound in bounds]
    return Formula(
        sums.adjugate_entry(*position) / determinant,
        sums.where,
        (*inside, *unit_conditions(determinant, None)),
        _Dense(size, position),
        frozenset(symbol for p in position for symbol in p.free_symbols),
        _label=Label(r"\left(A^{-1}\right)_{%s, %s}", tuple(p + 1 for p in position)),
    )


def _read_position(value: Any, size: int, what: str) -> sp.Expr:
    position = read_counter(value, what)
    if isinstance(position, int):
        return sp.Integer(read_index(position, size, what))
    if any(symbol.name == ENTRIES.name for symbol in position.free_symbols):
        raise InvalidInput(f"{what} must not hold a, which names the matrix: choose another symbol; got {position}")
    return position


class _LaplaceSums:
    """Row t takes the column at place s_t among those that are left, so the places are a permutation's Lehmer code."""

    def __init__(self, size: Any, style: Any, position: Sequence[sp.Expr]) -> None:
        self.size = n = read_integer(size, "size", least=1)
        if not isinstance(style, str) or style not in STYLES:
            raise InvalidInput(f"style must be one of {', '.join(map(repr, STYLES))}; got {brief(style)}")
        if n > STYLES[style].largest_size:
            raise NotApplicable(
                f"the index map in the style {style!r} holds up to size {STYLES[style].largest_size}; "
                f"got size {n}: use 'heaviside' or 'delta'"
            )
        afford("depth", 2 * n, "the index map")
        self.namer = Namer([ENTRIES[0], *position])
        self.where: Where = {}
        self.t, s = sp.Dummy(self.namer.fresh("t", "u")), sp.Dummy(self.namer.fresh("s", "r"))
        self.places = [sp.Dummy(self.namer.fresh(f"{s.name}_{k}")) for k in range(n - 1)]
        self.kappa = self.name("kappa", sp.Lambda((self.t, s), STYLES[style].kappa(self.t, s, self.name)))
        if n > LARGEST_WRITTEN_OUT:
            self.tau = self.name("tau", sp.Lambda((self.t, *self.places), Cases(self.t, *self._columns(self.places))))

    def name(self, label: str, definition: sp.Basic) -> Any:
        name = (sp.Function if isinstance(definition, sp.Lambda) else sp.Symbol)(self.namer.fresh(label))
        self.where[name] = definition
        return name

    def _columns(self, places: Sequence[sp.Expr]) -> list[sp.Expr]:
        """The columns that are taken in turn. The last one is the only one left, so its place is 0."""
        places = [*places, sp.S.Zero]
        return [reduce(self.kappa, places[t::-1]) for t in range(self.size)]

    def _summed(self, row: Any, places: Sequence[sp.Expr], first: int) -> sp.Expr:
        """The sum over the places from `first` on, of the signed product of the entries that they pick."""
        if self.size > LARGEST_WRITTEN_OUT:
            term = sp.Product(ENTRIES[row(self.t), self.tau(self.t, *places)], (self.t, first, self.size - 1))
        else:
            term = sp.Mul(*(ENTRIES[row(t), column] for t, column in enumerate(self._columns(places)) if t >= first))
        limits = [(places[t], 0, self.size - 1 - t) for t in reversed(range(first, self.size - 1))]
        return FiniteSum((-1) ** sp.Add(*places[first:]) * term, *limits) if limits else term

    def determinant(self) -> sp.Expr:
        return self._summed(lambda t: t, self.places, 0)

    def adjugate_entry(self, i: sp.Expr, j: sp.Expr) -> sp.Expr:
        return (-1) ** (i + j) * self._summed(lambda t: self.kappa(t - 1, j), [i, *self.places[1:]], 1)


_ROW, _COLUMN = sp.Dummy("r"), sp.Dummy("c")


@dataclass(frozen=True)
class _Dense(Program):
    """The determinant, or an entry of the inverse. The sums have size! terms, so they are shown but not run."""

    size: int
    position: tuple[sp.Expr, ...] = ()
    entry: sp.Lambda = sp.Lambda((_ROW, _COLUMN), ENTRIES[_ROW, _COLUMN])

    is_expansion = True

    def run(self, scope: Scope) -> Native:
        if isinstance(self.entry.expr, sp.Indexed) and scope.values.keys() <= scope.counters:
            afford("terms", math.factorial(self.size))
        ring, rows = scope.ring, self._rows(scope)
        determinant = dense_determinant(ring, rows)
        if not self.position:
            return determinant
        i, j = (read_index(scope.integer(p), self.size, "a position") for p in self.position)
        minor = [[*row[:i], *row[i + 1 :]] for row in (*rows[:j], *rows[j + 1 :])]
        cofactor = dense_determinant(ring, minor) * ring.from_int((-1) ** (i + j))
        return cofactor * ring.invert(determinant, "the determinant")

    def _rows(self, scope: Scope) -> Rows:
        n, given = self.size, scope.values.get(getattr(self.entry.expr, "base", None))
        if not isinstance(given, Table) or self.entry.expr.indices != self.entry.variables:
            return [[scope.value(self.entry(r, c)) for c in range(n)] for r in range(n)]
        rows = [row if isinstance(row, tuple) else (row,) for row in given.items]
        if len(rows) != n or any(len(row) != n for row in rows):
            lengths = brief([len(row) for row in rows])
            raise InvalidInput(f"{given.name} must be a matrix of {n} rows of {n} items; got rows of lengths {lengths}")
        return [scope.ring.convert_all(row) for row in rows]

    def subs(self, substitute: Substitution) -> Program:
        return _Dense(self.size, tuple(map(substitute, self.position)), substitute(self.entry))

    def scalars(self) -> Sequence[Scalar]:
        return self.entry, *self.position

    @property
    def divides(self) -> bool:
        return bool(self.position)
