"""The pattern of a matrix of symbolic or large size, proved from its general entry."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import sympy as sp

from ..errors import InvalidInput, Undecided
from ..formulas.ranges import Ranges
from ..rings.base import Ring
from ..rings.expressions import is_zero
from ..rings.printing import brief
from .positions import read_size
from .single_pair import SinglePair
from .tridiagonal import Tridiagonal


class GeneralEntry:
    def __init__(self, matrix: sp.MatrixExpr, ring: Ring | None) -> None:
        if sp.expand(matrix.rows - matrix.cols) != 0:
            raise InvalidInput(f"matrix must be square; got the shape {brief(matrix.shape)}")
        self.size, self.ring = sp.sympify(read_size(matrix.rows)), ring
        self.position = sp.Dummy("i", integer=True), sp.Dummy("j", integer=True)
        self.expr = matrix[self.position]
        # A place t and a distance d. Their signs let SymPy settle Abs(d) and the like.
        self.t, self.d = (sp.Dummy(name, integer=True, nonnegative=True) for name in "td")

    def _at(self, i: Any, j: Any, *conditions: sp.Basic) -> sp.Expr:
        """The entry, as simple as it is where the position is inside the matrix and the conditions hold."""
        n, t, d = self.size, self.t, self.d
        inside = [sp.Ge(margin, 0, evaluate=False) for margin in (t, d, i, j, n - 1 - i, n - 1 - j)]
        entry = self.expr.subs(dict(zip(self.position, (i, j))))
        return self._settled(entry, Ranges({t, d, *n.free_symbols}, [*inside, *conditions]))

    def _settled(self, entry: sp.Expr, ranges: Ranges) -> sp.Expr:
        n = self.size
        for residue in sp.ordered(entry.atoms(sp.Mod)):
            value, modulus = residue.args
            if modulus == n and ranges.nonnegative(value + n) and ranges.nonnegative(2 * n - 1 - value):
                laps = {value + k * n: sp.And(value + k * n >= 0, value + k * n < n) for k in (-1, 0, 1)}
                cases = [
                    (self._settled(entry.xreplace({residue: lap}), ranges.assuming(condition)), condition)
                    for lap, condition in laps.items()
                    if ranges.decide(condition) is not False
                ]
                return sp.Piecewise(*cases[:-1], (cases[-1][0], True)) if cases else sp.S.Zero
        entry = entry.replace(lambda part: isinstance(part, sp.Min | sp.Max) and len(part.args) == 2, _by_sign)
        truths = {relation: ranges.decide(relation) for relation in entry.atoms(sp.Rel)}
        return ranges.tidy(entry.xreplace({r: sp.S(truth) for r, truth in truths.items() if truth is not None}))

    def _function(self, term: sp.Expr, variable: sp.Symbol) -> Any:
        return (lambda position: term.subs(variable, sp.sympify(position))) if term.has(variable) else term

    def tridiagonal(self) -> Tridiagonal | None:
        n, t, far = self.size, self.t, self.t + self.d + 2
        but_the_corners = sp.Ge(t, 1), sp.Le(far, n - 2)
        if not all(_vanishes(self._at(*p, c)) for p in ((t, far), (far, t)) for c in but_the_corners):
            return None
        large = sp.Ge(n, 3)
        corners = {key: self._at(*(p % 2 * (n - 1) for p in key), large) for key in ((0, -1), (-1, 0))}
        from_three = {n: self.d + 3} if n.is_Symbol else {}
        corners = {key: value for key, value in corners.items() if not _vanishes(value.subs(from_three))}
        if corners and n.is_Symbol:
            # At the sizes 1 and 2 the corners fall on the bands, where a user's entry may or may not add them.
            plain = self._banded(corners, large)
            if all(all(map(_vanishes, plain.subs(n, k).to_sympy() - self.sample(k))) for k in (1, 2)):
                return plain
        return self._banded({key: sp.Piecewise((value, large), (0, True)) for key, value in corners.items()})

    def _banded(self, corners: dict[tuple[int, int], sp.Expr], *conditions: sp.Basic) -> Tridiagonal:
        t = self.t
        terms = [self._at(*p, *conditions) for p in ((t, t), (t, t + 1), (t + 1, t))]
        diag, upper, lower = (self._function(term, t) for term in terms)
        is_symmetric = terms[1] == terms[2]
        return Tridiagonal(
            diag, upper, lower=None if is_symmetric else lower, n=self.size, plus=corners, ring=self.ring
        )

    def single_pair(self) -> SinglePair | None:
        (i, j), t, d = self.position, self.t, self.d
        above = self._at(t, t + d + 1)
        if not _vanishes(above - self._at(t + d + 1, t)):
            return None
        term = above.subs(d, j - t - 1).subs(t, i).replace(sp.Pow, lambda base, exp: base ** sp.expand(exp))
        parts = _separated(term, i, j) or _separated(sp.separatevars(term), i, j)
        if parts is None or not _vanishes(sp.Mul(*parts).subs({i: t, j: t}) - self._at(t, t)):
            return None
        return SinglePair(*map(self._function, parts, (i, j)), n=self.size, ring=self.ring)

    def sample_size(self, value: int) -> sp.Expr:
        return self.size.subs(dict.fromkeys(self.size.free_symbols, value))

    def sample(self, value: int) -> sp.Matrix:
        """The matrix with this value for each symbol of the size."""
        entry, n = self.expr.subs(dict.fromkeys(self.size.free_symbols, value)), read_size(self.sample_size(value))
        return sp.Matrix(n, n, lambda *place: entry.subs(dict(zip(self.position, place))).doit())


def _by_sign(extreme: sp.Min | sp.Max) -> sp.Expr:
    """The smaller or the larger, if their difference shows its sign when multiplied out."""
    for small, large in (extreme.args, extreme.args[::-1]):
        if sp.expand(large - small).is_nonnegative:
            return small if isinstance(extreme, sp.Min) else large
    return extreme


def _separated(term: sp.Expr, i: sp.Symbol, j: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """A factor free of j and one free of i."""
    factors = []
    for factor in sp.Mul.make_args(term):
        base, exponent = factor.as_base_exp()
        is_geometric = factor.has(i) and factor.has(j) and not base.has(i, j)
        factors += (
            [base**part for part in sp.expand(exponent).as_independent(j, as_Add=True)] if is_geometric else [factor]
        )
    if any(factor.has(i) and factor.has(j) for factor in factors):
        return None
    return sp.Mul(*(f for f in factors if not f.has(j))), sp.Mul(*(f for f in factors if f.has(j)))


def _vanishes(expr: sp.Expr) -> bool:
    """Whether the expression is proved to be 0."""
    with suppress(Undecided):
        return expr == 0 or is_zero(expr)
    return False
