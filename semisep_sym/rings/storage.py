"""How polynomials are stored: in a FLINT type where there is one, in a dict of terms over any other ring."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import partial
from operator import add
from typing import Any, Protocol

import flint

from ..budget import afford
from ..errors import Undecided
from .base import Native, Ring
from .numbers import QQ, ZZ, Zmod

Terms = Mapping[tuple[int, ...], Native]


class Storage(Protocol):
    def build(self, terms: Terms) -> Native: ...

    def terms(self, polynomial: Native) -> Terms: ...

    def term_count(self, polynomial: Native) -> int: ...

    def bits(self, polynomial: Native) -> int: ...


def storage_for(scalars: Ring, variables: int) -> Storage:
    # FLINT is inconsistent about the modulus 1.
    if scalars in (ZZ, QQ) or (isinstance(scalars, Zmod) and scalars.modulus > 1):
        return Dense(scalars) if variables == 1 else Sparse(scalars, variables)
    return Generic(scalars)


def sparse_bits(polynomial: Native) -> int:
    """The size of a FLINT multivariate polynomial, judged by its middle coefficient."""
    length = len(polynomial)
    middle = polynomial.coefficient(length // 2) if length else 0
    return length * max(64, middle.height_bits() if hasattr(middle, "height_bits") else 0)


class Dense:
    def __init__(self, scalars: Ring) -> None:
        self.scalars = scalars
        self.make: Any = flint.fmpz_poly if scalars == ZZ else flint.fmpq_poly
        if isinstance(scalars, Zmod) and scalars.context is None:
            self.make = partial(flint.nmod_poly, mod=scalars.modulus)
        elif isinstance(scalars, Zmod):
            self.make = flint.fmpz_mod_poly_ctx(scalars.context)

    def build(self, terms: Terms) -> Native:
        length = 1 + max((degree for (degree,) in terms), default=-1)
        return self.make([terms.get((degree,), 0) for degree in range(length)])

    def terms(self, polynomial: Native) -> Terms:
        return {(degree,): c for degree, c in enumerate(polynomial.coeffs()) if c != 0}

    def term_count(self, polynomial: Native) -> int:
        return 0

    def bits(self, polynomial: Native) -> int:
        # The first and last coefficients are small as a rule, so half the height is near the mean.
        length = polynomial.length()
        return length * max(64, self._height(polynomial) // 2)

    def _height(self, polynomial: Native) -> int:
        if isinstance(self.scalars, Zmod):
            return 2 * self.scalars.modulus.bit_length()
        return (polynomial if self.scalars == ZZ else polynomial.numer()).height_bits()


class Sparse:
    def __init__(self, scalars: Ring, variables: int) -> None:
        self.scalars = scalars
        names = ("x", variables)  # FLINT takes ASCII names only, so it never sees the user's.
        if isinstance(scalars, Zmod):
            kind = flint.nmod_mpoly_ctx if scalars.context is None else flint.fmpz_mod_mpoly_ctx
            self.context = kind.get(names, modulus=scalars.modulus)
        else:
            self.context = (flint.fmpz_mpoly_ctx if scalars == ZZ else flint.fmpq_mpoly_ctx).get(names)

    def build(self, terms: Terms) -> Native:
        lift = int if isinstance(self.scalars, Zmod) else lambda c: c
        return self.context.from_dict({key: lift(c) for key, c in terms.items() if c != 0})

    def terms(self, polynomial: Native) -> Terms:
        lower = (lambda c: self.scalars.from_int(int(c))) if isinstance(self.scalars, Zmod) else lambda c: c
        return {tuple(map(int, key)): lower(c) for key, c in polynomial.terms()}

    def term_count(self, polynomial: Native) -> int:
        return len(polynomial)

    def bits(self, polynomial: Native) -> int:
        return sparse_bits(polynomial)


class Generic:
    def __init__(self, scalars: Ring) -> None:
        self.scalars = scalars

    def build(self, terms: Terms) -> Native:
        return GenericPolynomial(self.scalars, terms.items())

    def terms(self, polynomial: Native) -> Terms:
        return polynomial.terms

    def term_count(self, polynomial: Native) -> int:
        return len(polynomial.terms)

    def bits(self, polynomial: Native) -> int:
        return sum(max(64, self.scalars.bits(c)) for c in polynomial.terms.values())


class GenericPolynomial:
    __slots__ = ("scalars", "terms")

    def __init__(self, scalars: Ring, terms: Iterable[tuple[tuple[int, ...], Native]]) -> None:
        collected: dict[tuple[int, ...], Native] = {}
        for key, c in terms:
            collected[key] = collected[key] + c if key in collected else c
        self.scalars = scalars
        self.terms = {key: c for key, c in collected.items() if not self._is_known_zero(c)}

    def _is_known_zero(self, c: Native) -> bool:
        with suppress(Undecided):
            return self.scalars.is_zero(c)
        return False

    def __add__(self, other: GenericPolynomial) -> GenericPolynomial:
        return GenericPolynomial(self.scalars, [*self.terms.items(), *other.terms.items()])

    def __sub__(self, other: GenericPolynomial) -> GenericPolynomial:
        negated = [(key, self.scalars.zero - c) for key, c in other.terms.items()]
        return GenericPolynomial(self.scalars, [*self.terms.items(), *negated])

    def __mul__(self, other: GenericPolynomial) -> GenericPolynomial:
        afford("steps", len(self.terms) * len(other.terms), "a product of polynomials")
        return GenericPolynomial(
            self.scalars,
            ((tuple(map(add, p, q)), c * d) for p, c in self.terms.items() for q, d in other.terms.items()),
        )
