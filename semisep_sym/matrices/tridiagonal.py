"""Tridiagonal matrices: periodic or not, cyclic or not, with changes to single entries."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Self

import sympy as sp

from ..errors import InvalidInput, NotApplicable
from ..formulas.programs import Substitution
from ..formulas.ranges import residue
from ..formulas.recording import MOST_CASES, Recording
from ..formulas.scope import Scope
from ..kernels.chain import LOWER, UPPER, Chain, Stretches
from ..kernels.defects import OneDefect
from ..kernels.methods import DETERMINANT_METHODS
from ..kernels.nullvector import general_nullvector, tridiagonal_nullvector
from ..kernels.tridiagonal import RingTheorems, TridiagonalTheorems, factored_determinant
from ..kernels.tridiagonal_kernel import TridiagonalKernel
from ..rings.arithmetic import arithmetic_for
from ..rings.base import Native, Ring
from ..rings.polynomials import PolynomialRing
from ..rings.printing import brief
from ..rings.scalars import read_scalar
from ..rings.whole import read_flag
from .additions import Addition, read_additions
from .bands import Band, Lift, Repeating, read_bands
from .family import StructuredMatrix, Theorems
from .positions import Size, read_size, within
from .systems import System

if TYPE_CHECKING:
    from .factorization import Factorization
    from .single_pair import SinglePair
    from .spectra.spectrum import Spectrum


class Tridiagonal(StructuredMatrix):
    """The matrix with `diag` on the diagonal, `upper[i]` at (i, i + 1) and `lower[i]` at (i + 1, i).

    Each band is a scalar, a list, a function of the position or an IndexedBase, and `lower` defaults to `upper`.
    Without `n` the lists give the whole matrix. With `n`, an integer or an expression, each list repeats.
    `cyclic=True` carries the bands round the corners, and `plus` adds to single entries of the bands or corners.

    >>> T = ss.Tridiagonal([1, 2, 3], [1, -1, 1], lower=[12, 7, 1], n=19, ring=ss.Zmod(60))
    >>> T.det(), T.inverse_entry(4, 10)
    (49, 34)
    >>> ss.Tridiagonal(2, -1, n=5, plus={(0, 0): -1, (-1, -1): -1}).det()
    0
    """

    _letter = "T"

    def __init__(
        self,
        diag: Any,
        upper: Any,
        *,
        lower: Any = None,
        n: Any = None,
        cyclic: bool = False,
        plus: Any = None,
        ring: Any = None,
    ) -> None:
        self._cyclic = read_flag(cyclic, "cyclic")
        short = 0 if cyclic else 1
        given = {"diag": (diag, 0), "upper": (upper, short)}
        if lower is not None and lower is not upper:
            given["lower"] = lower, short
        size, bands = read_bands(given, n)
        self._diag, self._upper, self._lower = bands[0], bands[1], bands[-1]
        self._plus = () if plus is None else read_additions(plus, size)
        self._lists_repeat = n is not None
        super().__init__(size, ring)

    def _bands(self) -> Sequence[Band]:
        bands = self._diag, self._upper, self._lower
        return (*bands, Repeating(tuple(addition.value for addition in self._plus))) if self._plus else bands

    def _arguments(self) -> list[str]:
        arguments = [str(self._diag), str(self._upper)]
        arguments += [f"lower={self._lower}"] * (self._lower is not self._upper) + ["cyclic=True"] * self._cyclic
        return arguments + [f"plus={{{brief(list(self._plus))[1:-1]}}}"] * bool(self._plus)

    def _substituted(self, substitute: Substitution) -> Self:
        matrix = copy.copy(self)
        vars(matrix).pop("_arithmetic", None)
        size = read_size(substitute(self._size))
        matrix._diag, matrix._upper = self._diag.subs(substitute), self._upper.subs(substitute)
        matrix._lower = matrix._upper if self._lower is self._upper else self._lower.subs(substitute)
        matrix._plus = tuple(addition.subs(substitute, size) for addition in self._plus)
        StructuredMatrix.__init__(matrix, size, self._given_ring)
        return matrix

    def _at_any_size(self, n: sp.Symbol) -> Self | None:
        bands = self._diag, self._upper, self._lower
        if not all(isinstance(band, Repeating) and len(band.values) <= MOST_CASES for band in bands):
            return None
        if len(self._plus) > 4 or any(min(a.row, self._size - a.row) > MOST_CASES for a in self._plus):
            return None

        def moved(position: int) -> Size:
            return position if 2 * position < self._size else n - (self._size - position)

        matrix = copy.copy(self)
        matrix._size, matrix._plus = n, tuple(Addition(moved(a.row), moved(a.column), a.value) for a in self._plus)
        return matrix

    def _conditions(self) -> list[sp.Basic]:
        inside = [c for addition in self._plus for p in (addition.row, addition.column) for c in within(p, self._size)]
        return [*super()._conditions(), *inside]

    def _entry(self, i: Size, j: Size, lift: Lift) -> Any:
        last = self._size - 1
        parts = [(j - i, 0, self._diag, i), (j - i - 1, 0, self._upper, i), (i - j - 1, 0, self._lower, j)]
        if self._cyclic:
            parts += [(i - last, j, self._upper, last), (i, j - last, self._lower, last)]
        parts += [(i - added.row, j - added.column, Repeating((added.value,)), 0) for added in self._plus]
        total = lift(0)
        for first, second, band, place in parts:
            if isinstance(first, int) and isinstance(second, int):
                total = total + band.at(place, lift) if first == second == 0 else total
            elif (here := sp.And(_vanishing(first), _vanishing(second))) is not sp.false:
                total = total + sp.Piecewise((band.at(place, lift), here), (0, True))
        return total

    def _kernel(self, scope: Scope, size: int, x: Native | None = None) -> TridiagonalKernel:
        ring, count = scope.ring, size if self._cyclic else size - 1
        diag, upper = self._diag.natives(scope, size), self._upper.natives(scope, count)
        lower = upper if self._lower is self._upper else self._lower.natives(scope, count)
        added: dict[tuple[int, int], Native] = {}
        if self._plus or self._cyclic:
            changes = [((scope.integer(a.row), scope.integer(a.column)), scope.value(a.value)) for a in self._plus]
            if self._cyclic:
                last = size - 1
                changes += [((last, 0), upper[last % len(upper)]), ((0, last), lower[last % len(lower)])]
            for position, value in changes:
                added[position] = added[position] + value if position in added else value
        if x is not None:
            diag = [x - a for a in diag]
            is_symmetric, upper = lower is upper, [ring.zero - b for b in upper]
            lower = upper if is_symmetric else [ring.zero - c for c in lower]
            added = {position: ring.zero - value for position, value in added.items()}
        return TridiagonalKernel(ring, size, diag, upper, lower, added)

    def _chain(self, run: Recording, x: sp.Expr | None = None) -> Chain:
        diag, upper = self._diag.term(run, "a", self._exact), self._upper.term(run, "b", self._exact)
        lower = upper if self._lower == self._upper else self._lower.term(run, "c", self._exact)
        if x is None:
            return Chain(run, diag, upper, lower)
        above = run.combine("b", lambda b: -b, upper)
        below = above if lower is upper else run.combine("c", lambda c: -c, lower)
        return Chain(run, run.combine("a", lambda a: x - a, diag), above, below)

    def _theorems(self, run: Recording, x: sp.Expr | None = None) -> Theorems:
        chain, n = self._chain(run, x), sp.sympify(self._size)
        if not self._plus and not self._cyclic:
            return _Reducible(run, chain, n)
        periods = [run.period(band) for band in chain.bands.values()]
        if not self._plus and not n.is_Integer and all(k and residue(n, k) == 0 for k in periods):
            return RingTheorems(run, chain, n)
        corners = [chain.entry(band, n - 1) if self._cyclic else run.zero for band in (UPPER, LOWER)]
        stretches: Stretches = chain
        for added in self._plus:
            value = self._exact(added.value) * (1 if x is None else -1)
            if added.band is None:
                corners[0 if added.column == 0 else 1] += value
            else:
                place = sp.sympify(added.column if added.band == LOWER else added.row)
                stretches = OneDefect(run, stretches, added.band, place, value)
        return TridiagonalTheorems(run, stretches, n, None if corners == [0, 0] else (corners[0], corners[1]))

    def _solution_entry(self, system: System) -> sp.Expr:
        t, last, lift = system.t, self._size - 1, self._exact
        extras = [(sp.sympify(added.row), sp.sympify(added.column), lift(added.value)) for added in self._plus]
        if self._cyclic:
            extras += [(last, sp.S.Zero, self._upper.at(last, lift)), (sp.S.Zero, last, self._lower.at(last, lift))]
        bands = self._lower.at(t - 1, lift), self._diag.at(t, lift), self._upper.at(t, lift)
        return system.by_particular_solution(bands, extras)

    def det(self, method: str | None = None) -> Any:
        """The determinant; at a symbolic size, its simplest closed form.

        `method` runs one of Brox and Albuquerque's algorithms instead of the fastest for the input: "recurrence",
        "matrix-power", "fibonacci", "fibonacci-shifted" or "eigenvalues".

        >>> T = ss.Tridiagonal(3, 1, n=10)
        >>> T.det(), T.det(method="matrix-power")
        (17711, 17711)
        """
        if method is None:
            return super().det()
        self._check_method(method, list(DETERMINANT_METHODS))
        return self._arithmetic.scalar(
            lambda ring: self._kernel(Scope(ring), self._size).determinant_by(DETERMINANT_METHODS[method]),
            divides=method == "eigenvalues",
        )

    def inverse_entry(self, i: Any, j: Any, method: str | None = None) -> Any:
        """One entry of the inverse. `method="lewis"` takes O(n) operations, and needs units beside the diagonal.

        >>> T = ss.Tridiagonal(2, -1, n=4)
        >>> T.inverse_entry(0, -1), T.inverse_entry(0, -1, method="lewis")
        (1/5, 1/5)
        """
        if method is None:
            return super().inverse_entry(i, j)
        i, j = self._positions(i, j)
        self._check_method(method, ["lewis"], i, j)
        return self._arithmetic.scalar(
            lambda ring: self._kernel(Scope(ring), self._size).inverse_entry_by_lewis(i, j), divides=True
        )

    def _check_method(self, method: Any, known: list[str], *positions: Size) -> None:
        if not isinstance(method, str) or method not in known:
            raise InvalidInput(f"method must be one of {', '.join(map(repr, known))}; got {brief(method)}")
        if not self._is_concrete(*positions):
            raise NotApplicable(f"the method {method!r} needs a concrete size and position: leave it out, or use subs")

    def factor(self, form: str, *, x: Any = None, z: Any = 1) -> Factorization:
        """A symmetric matrix as X S X', with X lower triangular and S single-pair, after Bossu.

        The forms are "single-pair" (his Theorem 2) and "single-pair-unscaled" (Corollary 2.2), which allows zeros
        beside the diagonal. His free parameters are `z`, and `x` for the negated item past the end of the band.

        >>> ss.Tridiagonal(2, -1, n=3).factor("single-pair").factors[1]
        SinglePair([1, 2, 3], [2, 3, 4], n=3)
        """
        from .pair_factors import factorization  # Its factors are tridiagonal, so it imports this module.

        return factorization(self, form, x, z)

    def structured_inverse(self) -> SinglePair:
        """The inverse of a symmetric matrix with units beside the diagonal, as a `SinglePair`, after Meurant.

        >>> ss.Tridiagonal(2, -1, n=3).structured_inverse()
        SinglePair([1, 2, 3], [3/4, 1/2, 1/4], n=3)
        """
        from .symmetric_tridiagonal import single_pair_inverse  # The two families are each other's inverses.

        return single_pair_inverse(self)

    def spectrum(self) -> Spectrum:
        """The eigenvalues, with `branches`, `subs`, `latex()` and, at a concrete size, `tolist()`.

        A concrete size with rational or float entries always has an answer. Otherwise it raises NotApplicable if it
        finds no closed form.

        >>> n = symbols("n")
        >>> ss.Tridiagonal(0, lambda i: i + 1, lower=lambda i: n - 1 - i, n=n).spectrum().branches
        [(-2*k + n + 1, k, 1, n)]
        """
        from .spectra.spectrum import Spectrum  # It builds tridiagonal matrices, so it imports this module.

        return Spectrum(self)

    def eigenvector(self, value: Any) -> list[Any]:
        """A nonzero list v with T v = value v. Raises NotApplicable if there is none.

        Over a ring with zero divisors, there is one whenever det(value I - T) is a zero divisor.

        >>> ss.Tridiagonal([1, 2, 3], 0).eigenvector(2)
        [0, -1, 0]
        """
        value = read_scalar(value, "value")
        if not self._is_concrete():
            raise NotApplicable(f"eigenvector needs a concrete size; got n = {self._size}: use subs")

        def job(ring: Ring) -> Sequence[Native]:
            kernel = self._kernel(Scope(ring), self._size, ring.convert(value))
            determinant = kernel.determinant()
            z = ring.annihilator(determinant)
            if z is None:
                raise NotApplicable(
                    f"{brief(value)} is no eigenvalue: det(value I - T) = {ring.show(determinant)} "
                    f"is neither 0 nor a zero divisor in {ring}"
                )
            ring.check_size(kernel.adjugate_entry(0, 0), self._size)
            if kernel.corners is None:
                return tridiagonal_nullvector(kernel.sweeps, z)
            polynomials = PolynomialRing(ring, sp.Dummy("t"))
            x = polynomials.convert(value) + polynomials.convert(polynomials.variables[0])
            return general_nullvector(ring, self._kernel(Scope(polynomials), self._size, x), z)

        return arithmetic_for(self._given_ring, [self._scalars(), [value]]).vector(job)


def _vanishing(difference: Size) -> sp.Basic:
    difference = sp.expand(difference)
    right = -sp.Add(*(term for term in sp.Add.make_args(difference) if term.could_extract_minus_sign()))
    return sp.Eq(difference + right, right)


class _Reducible(TridiagonalTheorems):
    """The theorems for plain bands, with the determinant in factors where a coupling is 0."""

    run: Recording
    chain: Chain

    def determinant(self) -> Native:
        run, chain, n = self.run, self.chain, self.size
        is_short = bool(n.is_Integer and (chain.period is None or chain.period >= n - 1) and n <= 10**4)
        k = int(n) if is_short else chain.period
        zeros = [t + 1 for t in range((k or 0) - is_short) if run.is_zero(run.at(chain.couplings, t))]
        if k is None or not zeros:
            return super().determinant()
        return factored_determinant(chain, n, k, sorted({t % k for t in zeros} | ({0} if is_short else set())))
