"""Common divisors, prime factors and cube roots, in the rings that have them within reach."""

from collections.abc import Sequence
from contextlib import suppress
from functools import reduce

import sympy as sp

from ..errors import OutsideRing, Undecided
from .base import Native, Ring
from .expressions import ExpressionField, factored
from .numbers import QQ, WORD, ZZ, Zmod
from .polynomials import PolynomialRing


def is_field(ring: Ring) -> bool:
    return ring.is_field or (isinstance(ring, Zmod) and bool(sp.isprime(ring.modulus)))


def _scalars(ring: Ring) -> Ring:
    return ring.scalars if isinstance(ring, PolynomialRing) else ring


def has_gcds(ring: Ring) -> bool:
    """Whether `primitive` and `quotient` are safe. FLINT ends the process on them under a composite modulus."""
    scalars = _scalars(ring)
    return ring == ZZ or (
        ring is not scalars and (scalars in (ZZ, QQ) or isinstance(scalars, Zmod) and is_field(scalars))
    )


def primitive(values: Sequence[Native]) -> list[Native]:
    """Values that are not all 0, divided by their greatest common divisor."""
    common = reduce(lambda x, y: x.gcd(y), values)
    return [quotient(x, common) for x in values]


def quotient(x: Native, y: Native) -> Native:
    """x / y if y divides x, and else anything."""
    return x // y


def prime_powers(ring: Zmod) -> list[tuple[int, int]]:
    """The primes of the modulus, with their exponents."""
    found = sp.factorint(ring.modulus, limit=None if ring.modulus < WORD else 2**16)
    if not all(map(sp.isprime, found)):
        raise Undecided(f"the search needs the prime factors of the modulus of {ring}, which are out of reach")
    return [(int(p), int(k)) for p, k in found.items()]


def has_unique_cube_roots(ring: Ring) -> bool:
    return isinstance(ring, ExpressionField) or _scalars(ring) in (ZZ, QQ)


def cube_root(ring: Ring, value: sp.Expr) -> Native | None:
    """The cube root of an expression, if its factors show it to be a cube in the ring."""
    coefficient, rest = factored(value).as_coeff_Mul()
    powers = [(abs(coefficient), sp.S.One), *(factor.as_base_exp() for factor in sp.Mul.make_args(rest))]
    root = sp.Mul(sp.sign(coefficient), *(base ** (exponent / 3) for base, exponent in powers))
    if any(factor.as_base_exp()[1].as_coeff_Mul(rational=True)[0].q % 3 == 0 for factor in sp.Mul.make_args(root)):
        return None
    with suppress(OutsideRing):
        return ring.convert(root)
    return None
