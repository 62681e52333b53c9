"""Bossu's factorisations X M X' of a sum of two single-pair matrices and of a symmetric tridiagonal one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from operator import mul
from typing import Any

from ..errors import InvalidInput, NotApplicable
from ..formulas.scope import Scope
from ..kernels.kernel import Column
from ..kernels.pair_factors import Continuants, inverse_bands, reciprocals
from ..kernels.single_pair import SinglePairKernel
from ..rings.arithmetic import Finish
from ..rings.base import Ring
from ..rings.printing import brief
from ..rings.scalars import Scalar, read_scalar
from .factorization import Factorization, Recipe
from .factors import Banded, Factor, Inverted, Product
from .single_pair import SinglePair
from .symmetric_tridiagonal import symmetric_sweeps
from .tridiagonal import Tridiagonal

TRIDIAGONAL, SCALED, UNSCALED = FORMS = "tridiagonal", "single-pair", "single-pair-unscaled"

Steps = list[tuple[Banded, int]]
"""A lower triangular matrix, as a product of bidiagonal ones with the exponents 1 or -1."""


def factorization(matrix: Any, form: Any, x: Any, z: Any) -> Factorization:
    if not isinstance(form, str) or form not in FORMS:
        raise InvalidInput(f"form must be one of {', '.join(map(repr, FORMS))}; got {brief(form)}")
    free = None if x is None else read_scalar(x, "x"), read_scalar(z, "z")
    if not matrix._is_concrete():
        raise NotApplicable(f"factor needs a concrete size; got n = {brief(matrix.shape[0])}: use subs")
    recipe = _OfTridiagonal if isinstance(matrix, Tridiagonal) else _OfSum
    return Factorization(recipe(matrix, form, *free), matrix._given_ring)


@dataclass(frozen=True)
class _Pair(Factor):
    ring: Ring
    a: Column
    b: Column

    @property
    def size(self) -> int:
        return len(self.a)

    def times(self, column: Column) -> Column:
        result, before, after = [], self.ring.zero, self.ring.zero
        for a, b, y in zip(self.a, self.b, column):
            before = before + a * y
            result.append(b * before)
        for i in reversed(range(1, self.size)):
            after = after + self.b[i] * column[i]
            result[i - 1] = result[i - 1] + self.a[i - 1] * after
        return result

    def solve(self, column: Column) -> Column:
        return SinglePairKernel(self.ring, self.size, self.a, self.b).solve([column])[0]

    def shown(self, finish: Finish, ring: Ring | None) -> SinglePair:
        return SinglePair(list(map(finish, self.a)), list(map(finish, self.b)), ring=ring)


@dataclass(frozen=True)
class _Congruence(Recipe):
    matrix: Any
    form: str
    x: Scalar | None
    z: Scalar
    is_inverse: bool = False

    def scalars(self) -> Sequence[Scalar]:
        return [*self.matrix._scalars(), self.z, *([] if self.x is None else [self.x])]

    def inverse(self) -> Recipe:
        return replace(self, is_inverse=not self.is_inverse)

    def _names(self, outer: str) -> tuple[str, Sequence[str]]:
        letter, transpose = self.matrix._letter, r"\mathsf{T}"
        if self.is_inverse:
            middle = "T^{-1}" if self.form == TRIDIAGONAL else "J"
            return f"{letter}^{{-1}}", [f"{outer}^{{-{transpose}}}", middle, f"{outer}^{{-1}}"]
        return letter, [outer, "T" if self.form == TRIDIAGONAL else "S", f"{outer}^{{{transpose}}}"]

    def _around(self, outer: Steps, middle: Factor) -> list[Factor]:
        """X M X', or the inverses of X' and X round the inverse of M, which is given."""
        sign = -1 if self.is_inverse else 1
        steps = [(band, sign * exponent) for band, exponent in outer[::sign]]
        transposed = [(band.transposed(), exponent) for band, exponent in steps[::-1]]
        sides = [Product([f if exponent > 0 else Inverted(f) for f, exponent in side]) for side in (steps, transposed)]
        return [sides[0], middle, sides[1]][::sign]

    def _through_a_pair(self, ring: Ring, alpha: Column, beta: Column, method: str) -> tuple[Steps, Factor]:
        """X and M such that L Tri(alpha, beta) L' = X M X'. M is inverted if the product is."""
        z = ring.convert(self.z)
        if ring.inverse(z) is None:
            raise NotApplicable(f"{method} needs z to be a unit in {ring}; it is {ring.show(z)}")
        parts = Continuants(ring, alpha, beta, z)
        scales = parts.scales(method) if self.form == SCALED else [ring.one] * len(parts.v)
        over_g = reciprocals(ring, parts.g, "g_{i} = v_{i} - beta_{i} v_{before}", method)
        u, v, g = (list(map(mul, values, scales[-len(values) :])) for values in (parts.u, parts.v, parts.g))
        last = _bidiagonal(ring, [ring.one] * len(beta) if self.form == SCALED else beta)
        steps = [(Banded(ring, g), -1), (last, 1)]
        if not self.is_inverse:
            return steps, _Pair(ring, u, v[1:])
        ring.invert(parts.v[-1], "the matrix is singular: its last continuant")
        mu = [s * s * ring.invert(p * q) for s, p, q in zip(over_g, scales, scales[1:])]
        diag, off = inverse_bands(ring, v, mu, f"the inverse by {method}")
        return steps, Banded(ring, diag, off, off)


class _OfSum(_Congruence):
    def names(self) -> tuple[str, Sequence[str]]:
        return self._names({TRIDIAGONAL: "W", SCALED: "P", UNSCALED: "R"}[self.form])

    def factors(self, ring: Ring) -> Sequence[Factor]:
        method = {TRIDIAGONAL: "Theorem 1", SCALED: "Theorem 3", UNSCALED: "Theorem 4"}[self.form]
        parts = self.matrix._reduction(Scope(ring), self.matrix._size, self.x, method)
        difference = _bidiagonal(ring, [ring.one] * len(parts.h))
        outer = [(Banded(ring, parts.d), 1), (difference, -1), (Banded(ring, parts.h), 1)]
        if self.form != TRIDIAGONAL:
            steps, middle = self._through_a_pair(ring, parts.alpha, parts.beta, method)
            return self._around([*outer, *steps], middle)
        off = [ring.zero - beta for beta in parts.beta[:-1]]
        middle = Banded(ring, parts.alpha, off, off)
        if self.is_inverse:
            middle.solve([ring.zero] * middle.size)  # Refuses a singular matrix now, and not at the first use.
        return self._around([*outer, (difference, -1)], Inverted(middle) if self.is_inverse else middle)


class _OfTridiagonal(_Congruence):
    def names(self) -> tuple[str, Sequence[str]]:
        return self._names("X" if self.form == SCALED else "Y")

    def factors(self, ring: Ring) -> Sequence[Factor]:
        if self.form == TRIDIAGONAL:
            raise NotApplicable(f"the matrix is tridiagonal already: its forms are {SCALED!r} and {UNSCALED!r}")
        method = "Theorem 2" if self.form == SCALED else "Corollary 2.2"
        sweeps = symmetric_sweeps(self.matrix, ring, method)
        *_, older, minor = sweeps.heads
        # Over a field, the last g vanishes for at most one value of the free parameter.
        x = self.x if self.x is not None else -1 if ring.inverse(minor - older) is None else 1
        beta = [*(ring.zero - b for b in sweeps.upper), ring.convert(x)]
        steps, middle = self._through_a_pair(ring, sweeps.diag, beta, method)
        return self._around([(_bidiagonal(ring, [ring.one] * sweeps.size), 1), *steps], middle)


def _bidiagonal(ring: Ring, beta: Column) -> Banded:
    """B, with 1 on the diagonal and -beta[i] before it in row i. With ones for beta, it is the inverse of L."""
    return Banded(ring, [ring.one] * len(beta), lower=[ring.zero - b for b in beta[1:]])
