"""Finding the family of a matrix that a user already holds."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import sympy as sp

from ..errors import InvalidInput, NotApplicable, Undecided
from ..kernels.generators import Breaks, Pair, fewest_pairs, single_pair
from ..kernels.kernel import Column
from ..kernels.modular_generators import modular_knots
from ..rings.arithmetic import EXACT
from ..rings.base import Native, Ring
from ..rings.divisibility import cube_root, has_unique_cube_roots, is_field
from ..rings.matrix import Rows, dot
from ..rings.numbers import Zmod
from ..rings.printing import brief
from ..rings.scalars import Scalar, is_inexact
from ..rings.selection import read_ring
from .dense import Square, own_ring, read_matrix, without_floats
from .family import StructuredMatrix
from .general_entry import GeneralEntry
from .ramp import RampGram
from .semiseparable import SinglePairSum
from .single_pair import SinglePair
from .tridiagonal import Tridiagonal

Position = tuple[int, int]

_PROBED_SIZES = (6, 13)

_LARGEST_READ = 30
"""Of a larger FunctionMatrix, the general entry is tried before the entries are read one by one."""


def recognize(matrix: Any, *, ring: Any = None) -> StructuredMatrix:
    """The most specific family that equals a SymPy matrix, a NumPy array or nested lists.

    In order: Tridiagonal, SinglePair, RampGram, Tridiagonal with corners and, over a field, a SinglePairSum of at most
    two pairs and a diagonal. At a symbolic size, the first two and the corners. Otherwise NotApplicable names an entry.

    >>> ss.recognize([[2, -1, 0], [-1, 2, -1], [0, -1, 2]])
    Tridiagonal(2, -1, n=3)
    >>> n, i, j = symbols("n i j")
    >>> ss.recognize(sympy.FunctionMatrix(n, n, sympy.Lambda((i, j), sympy.Min(i, j) + 1))).det()
    1
    """
    ring = own_ring(matrix) if ring is None else read_ring(ring)
    if isinstance(matrix, StructuredMatrix):
        if ring == own_ring(matrix):
            return matrix
        matrix = matrix if matrix._is_concrete() else matrix.to_sympy()
    if not isinstance(matrix, sp.MatrixExpr) or isinstance(matrix, sp.MatrixBase):
        return _recognized(matrix, ring, wants_sums=True)
    entry = GeneralEntry(matrix, ring)
    is_small = entry.size.is_Integer and entry.size <= _LARGEST_READ
    if not is_small and (family := entry.tridiagonal() or entry.single_pair()) is not None:
        return family
    if entry.size.is_Integer:
        return _recognized(matrix, ring, wants_sums=True)
    for value in _PROBED_SIZES:
        try:
            _recognized(entry.sample(value), ring, wants_sums=False)
        except NotApplicable as error:
            raise NotApplicable(f"at the size {entry.sample_size(value)}, {error}") from None
    raise Undecided(f"cannot tell whether {brief(matrix)} keeps its pattern at every size: give the size a value")


def _recognized(matrix: Any, given: Ring | None, wants_sums: bool) -> StructuredMatrix:
    rows, ring = read_matrix(matrix, given)
    if ring is None:
        return EXACT.run(lambda field, _: _Search(rows, None, field).family(wants_sums), divides=True)
    return _Search(rows, ring, getattr(ring, "twin", None) or ring).family(wants_sums)


class _Search:
    """`ring` is that of the result, or None for numbers and expressions. The search itself computes in `work`."""

    def __init__(self, rows: Square, ring: Ring | None, work: Ring) -> None:
        self.rows, self.ring, self.work, self.size = rows, ring, work, len(rows)

    def _lift(self, scalar: Scalar) -> Native:
        if self.ring is None:
            return self.work.convert(without_floats([scalar])[0])
        native = self.ring.convert(scalar)
        return native if self.work is self.ring else self.work.convert(self.ring.to_sympy(native))

    @cached_property
    def _natives(self) -> Rows:
        return [list(map(self._lift, row)) for row in self.rows]

    @cached_property
    def _has_floats(self) -> bool:
        return any(is_inexact(x) for row in self.rows for x in row)

    def _finish(self, x: Native) -> Scalar:
        if self.ring is not None:
            return self.ring.wrap(x) if self.work is self.ring else self.ring(self.work.to_sympy(x))
        value = self.work.to_sympy(x)
        # Floats keep giving floats, but no generator is rounded.
        is_float = self._has_floats and value.is_Rational and sp.Rational(sp.Float(value, precision=53)) == value
        return sp.Float(value, precision=53) if is_float else value

    def _listed(self, column: Column) -> list[Scalar]:
        return list(map(self._finish, column))

    def _beyond_the_bands(self) -> Iterator[Position]:
        for i, row in enumerate(self.rows):
            for j, x in enumerate(row):
                if (type(x) not in (int, float) or x) and abs(i - j) > 1 and not self.work.is_zero(self._lift(x)):
                    yield i, j

    def _triangle(self) -> Iterator[tuple[int, ...]]:
        return itertools.combinations_with_replacement(range(self.size), 2)

    def family(self, wants_sums: bool) -> StructuredMatrix:
        beyond = list(itertools.islice(self._beyond_the_bands(), 3))
        if not beyond:
            return self._tridiagonal(cyclic=False)
        stray = next((p for p in beyond if abs(p[0] - p[1]) < self.size - 1), None)
        M, doubt = self._natives, None
        skew = next(((i, j) for i, j in self._triangle() if not self.work.is_zero(M[i][j] - M[j][i])), None)
        reason = skew and f"{self._named(skew)} differs from {self._named(skew[::-1])}, so the matrix is not symmetric"
        for search in () if skew else (self._single_pair, self._ramp)[: 1 + wants_sums]:
            try:
                if (family := search()) is not None:
                    return family
            except Breaks as broken:
                reason = f"{self._named(broken.position)} breaks the pattern of a single pair"
            except Undecided as error:
                doubt = doubt or error
        if stray is None:
            return self._tridiagonal(cyclic=True)
        if not skew and wants_sums and is_field(self.work):
            try:
                return self._sum()
            except Breaks as broken:
                reason = f"{self._named(broken.position)} needs a third pair"
        elif doubt:
            raise doubt
        elif not skew and wants_sums:
            reason = f"{reason}; sums of pairs are sought over a field only, which {self.ring} is not"
        hint = ". Floats count as the exact binary numbers that they are" * (self._has_floats and self.ring is None)
        raise NotApplicable(f"{self._named(stray)} lies off the three bands and the corners, and {reason}{hint}")

    def _named(self, position: Sequence[int]) -> str:
        i, j = position
        return f"entry ({i}, {j}) = {brief(self.rows[i][j])}"

    def _tridiagonal(self, cyclic: bool) -> Tridiagonal:
        n = self.size
        places = [(i, (i + 1) % n) for i in range(n if cyclic else n - 1)]
        bands = [
            [self.rows[i][j] for i, j in band] for band in (zip(range(n), range(n)), places, map(reversed, places))
        ]
        diag, upper, lower = (band if self.ring is None else list(map(self.ring, band)) for band in bands)
        periods = [_least_period(band) for band in (diag, upper, lower)]
        repeats = any(len(period) < len(band) for period, band in zip(periods, bands))
        diag, upper, lower = periods if repeats else (diag, upper, lower)
        lower = upper if lower == upper else lower
        return Tridiagonal(diag, upper, lower=lower, n=n if repeats else None, cyclic=cyclic, ring=self.ring)

    def _single_pair(self) -> SinglePair:
        return SinglePair(*map(self._listed, single_pair(self.work, self._natives)), ring=self.ring)

    def _ramp(self) -> RampGram | None:
        work, M = self.work, self._natives

        def may_precede(i: int, j: int) -> bool:
            """In every ring, twice an entry and the diagonal entry of the smaller knot add up to k[i]^2 k[j]."""
            both = M[i][j] + M[i][j] + M[i][i]
            return work.is_zero(both * both * both - work.from_int(27) * M[i][i] * M[i][i] * M[j][j])

        if not all(may_precede(i, j) or may_precede(j, i) for i, j in self._triangle()):
            return None
        for scaled in (True,) if work.inverse(work.from_int(6)) is None else (False, True):
            if (knots := self._knots(work.from_int(1 if scaled else 6))) is not None:
                with suppress(InvalidInput):  # Numbers among symbols may be out of order.
                    family = RampGram(self._listed(knots), scaled=scaled, ring=self.ring)
                    if all(work.is_zero(family._entry(i, j, self._lift) - M[i][j]) for i, j in self._triangle()):
                        return family
        if not all(may_precede(i, j) for i, j in self._triangle()) and isinstance(work, Zmod):
            raise Undecided(
                f"cannot tell whether the matrix is a ramp Gram matrix over {work} with its knots reordered"
            )
        return None

    def _knots(self, scale: Native) -> Column | None:
        """The only knots that may serve. The matrix times `scale` has 2 k^3 on its diagonal."""
        work, M = self.work, self._natives
        if isinstance(work, Zmod):
            residues = modular_knots(work, [[int(x * scale) for x in row] for row in M])
            return None if residues is None else work.convert_all(residues)
        if not has_unique_cube_roots(work):
            raise Undecided(f"cannot tell whether the matrix is a ramp Gram matrix: that needs cube roots in {work}")
        knots = [cube_root(work, work.to_sympy(row[i] * scale) / 2) for i, row in enumerate(M)]
        return None if any(knot is None for knot in knots) else knots

    def _sum(self) -> SinglePairSum:
        work, M = self.work, self._natives
        pairs: Sequence[Pair] = fewest_pairs(work, M, offset=1, most=2)
        if len(pairs) == 2:
            with suppress(Breaks):
                pairs = fewest_pairs(work, M, offset=0, most=2)
        diag = [row[i] - dot(work, (a[i] for a, _ in pairs), (b[i] for _, b in pairs)) for i, row in enumerate(M)]
        return SinglePairSum(
            [tuple(map(self._listed, pair)) for pair in pairs],
            diag=0 if all(map(work.is_zero, diag)) else self._listed(diag),
            ring=self.ring,
        )


def _least_period(band: list[Scalar]) -> list[Scalar]:
    """The shortest start of a band that gives it when repeated at least twice, or else the whole band."""
    return next((band[:k] for k in range(1, len(band) // 2 + 1) if band[k] == band[0] and band[k:] == band[:-k]), band)
