"""The eigenvalues of a tridiagonal matrix: choosing a method, and the object that holds the result."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from typing import Any

import sympy as sp

from ...budget import afford
from ...errors import NotApplicable, Undecided
from ...formulas.names import Namer
from ...rings.arithmetic import Floating
from ...rings.numbers import QQ, ZZ
from ...rings.printing import Displayed, text
from ..bands import Repeating
from ..positions import symbols_of
from ..tridiagonal import Tridiagonal
from .branches import INDEX, Branch, Case, at_index, flattened
from .display import spectrum_latex, spectrum_text
from .explicit import explicit_branches
from .pattern import read_pattern
from .periodic import periodic_cases
from .varying import varying_branch

LARGEST_FACTORED = 100
"""Up to this size, numbers with a period above 2 give roots of irreducible factors, not nested cubic formulas."""


class Spectrum(Displayed):
    """The eigenvalues of a matrix, each as often as it is a root of the characteristic polynomial.

    >>> ss.Tridiagonal(2, -1, n=symbols("n")).spectrum()
    <Spectrum: 2 - 2*cos(pi*k/(n + 1)) for k = 1..n>
    """

    def __init__(self, matrix: Tridiagonal) -> None:
        ring = matrix._arithmetic.ring
        if ring is not None and getattr(ring, "scalars", ring) not in (ZZ, QQ):
            raise NotApplicable(
                f"spectrum gives complex numbers, and the entries are in {ring}: use charpoly and eigenvector"
            )
        self._matrix = matrix
        self._floating = matrix._arithmetic if isinstance(matrix._arithmetic, Floating) else None
        self._exact = _cases(matrix, self._floating.precision if self._floating else None)
        self._index = sp.Symbol(self._namer().fresh("k", "j", "l"))

    def _namer(self) -> Namer:
        return Namer([*map(self._matrix._shown, self._matrix._scalars()), self._matrix._size])

    def _rounded(self, expr: sp.Expr) -> sp.Expr:
        """Floats for the numbers of a matrix of floats. Angles and exponents stay exact."""
        counters = symbols_of(self._matrix._size) | {INDEX}
        if self._floating is None or expr.is_Float:
            return expr
        if expr.is_number:
            return self._floating.scalar(lambda ring: ring.convert(expr))
        if expr.is_Pow:
            return self._rounded(expr.base) ** expr.exp
        if expr.is_Add or expr.is_Mul:
            number, rest = expr.as_independent(*expr.free_symbols, as_Add=expr.is_Add)
            number = number if number in (0, 1, -1) and expr.is_Mul else self._rounded(number)
            return expr.func(number, *map(self._rounded, expr.func.make_args(rest)))
        if isinstance(expr, sp.cos | sp.sin | sp.acos) and (expr.atoms(sp.acos) or not expr.free_symbols <= counters):
            return expr.func(self._rounded(expr.args[0]))
        return expr

    @cached_property
    def _shown(self) -> list[Case]:
        def shown(branch: Branch) -> Branch:
            value = at_index(self._rounded(branch.value), self._index)
            return Branch(value, sp.sympify(branch.first), sp.sympify(branch.last))

        return [Case(list(map(shown, case.branches)), case.condition) for case in self._exact]

    @property
    def branches(self) -> list[tuple[sp.Expr, sp.Symbol, sp.Expr, sp.Expr]]:
        """Tuples (expression, index, first, last): one eigenvalue for each index from first to last, inclusive.

        >>> ss.Tridiagonal(0, 1, n=symbols("n"), cyclic=True).spectrum().branches
        [(2*cos(2*pi*k/n), k, 0, n - 1)]
        """
        return [(value, self._index, first, last) for value, first, last in flattened(self._shown)]

    def subs(self, *args: Any, simultaneous: bool = False) -> Spectrum:
        """The spectrum with symbols replaced, in the entries and the size.

        >>> n, a = symbols("n a")
        >>> ss.Tridiagonal(a, 1, n=n).spectrum().subs({n: 3, a: 0}).tolist()
        [sqrt(2), 0, -sqrt(2)]
        """
        return Spectrum(self._matrix.subs(*args, simultaneous=simultaneous))

    def tolist(self) -> list[sp.Expr]:
        """The n eigenvalues at a concrete size n, with multiplicities, in the order of the branches.

        >>> ss.Tridiagonal(0, 1, n=4, cyclic=True).spectrum().tolist()
        [2, 0, -2, 0]
        """
        size = self._matrix._size
        if not isinstance(size, int):
            raise NotApplicable(f"tolist needs a concrete size; got n = {text(size)}: use subs, or read branches")
        afford("terms", size, "the list of eigenvalues")
        return [
            self._rounded(at_index(value, index))
            for value, first, last in self._exact[0].branches
            for index in range(first, last + 1)
        ]

    def latex(self) -> str:
        r"""A line for each branch; of many, for the first and the last.

        >>> print(ss.Tridiagonal(0, 1, n=symbols("n")).spectrum().latex())
        \lambda_{k} = 2 \cos{\left(\frac{\pi k}{n + 1} \right)}, \quad {k = 1, \ldots, n}
        """
        namer = self._namer()
        namer.reserve([self._index.name])
        return spectrum_latex(self._shown, self._index, namer)

    def __repr__(self) -> str:
        return f"<Spectrum: {spectrum_text(self._shown, self._index)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Spectrum, (self._matrix,)


def _cases(matrix: Tridiagonal, precision: int | None) -> list[Case]:
    """The cases by the size. A concrete size has one, with no empty branch."""
    size = matrix._size
    if isinstance(size, int) and size > 2:
        with suppress(NotApplicable, Undecided):
            branches = next(case.branches for case in _closed_form(matrix) if case.condition)
            return [Case([branch for branch in branches if branch.first <= branch.last])]
    try:
        return [Case(explicit_branches(matrix, precision))] if isinstance(size, int) else _closed_form(matrix)
    except NotApplicable as refusal:
        raise NotApplicable(
            f"no closed form for the spectrum: {refusal}. A concrete size with rational or float entries has an answer"
        ) from None


def _closed_form(matrix: Tridiagonal) -> list[Case]:
    size = matrix._size
    try:
        pattern = read_pattern(matrix)
        is_small = isinstance(size, int) and size <= LARGEST_FACTORED
        if is_small and pattern.period > 2 and all(matrix._shown(scalar).is_number for scalar in matrix._scalars()):
            raise NotApplicable("the factors of the characteristic polynomial are simpler")
        return periodic_cases(pattern, size)
    except NotApplicable as refusal:
        try:
            return [Case([varying_branch(matrix)])]
        except NotApplicable as second:
            is_repeating = all(isinstance(band, Repeating) for band in matrix._bands())
            raise (refusal if is_repeating else NotApplicable(f"{refusal}, and {second}")) from None
