"""The integers, the rationals and the integers modulo m."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import repeat
from typing import Any

import sympy as sp
from flint import fmpq, fmpz, fmpz_mod_ctx, nmod, nmod_mat

from .base import Native, ParametricRing
from .printing import digits
from .whole import all_integers, read_integer

WORD = 2**64


class IntegerRing(ParametricRing):
    """The integers. The units are 1 and -1.

    >>> ss.Tridiagonal(3, 1, n=10, ring=ss.ZZ).det()
    17711
    """

    is_domain = is_initial = prefers_balanced_products = True

    def from_int(self, integer: int) -> Native:
        return fmpz(integer)

    def inverse(self, x: Native) -> Native | None:
        return x if x in (1, -1) else None

    def to_sympy(self, x: Native) -> sp.Expr:
        return sp.Integer(int(x))

    def bits(self, x: Native) -> int:
        return x.bit_length()

    def __repr__(self) -> str:
        return "ZZ"

    def latex(self) -> str:
        return r"\mathbf{Z}"


class RationalField(ParametricRing):
    """The rational numbers.

    >>> ss.Tridiagonal(2, -1, n=3, ring=ss.QQ).inverse_entry(0, 0)
    3/4
    """

    is_field = is_domain = prefers_balanced_products = True

    def from_int(self, integer: int) -> Native:
        return fmpq(integer)

    def from_fraction(self, numerator: int, denominator: int) -> Native:
        return fmpq(numerator, denominator)

    def inverse(self, x: Native) -> Native | None:
        return 1 / x if x else None

    def square_root(self, x: Native) -> Native | None:
        return fmpq(x.p.isqrt(), x.q.isqrt()) if x.p.is_square() and x.q.is_square() else None

    def to_sympy(self, x: Native) -> sp.Expr:
        numerator, denominator = int(x.p), int(x.q)
        return sp.Integer(numerator) if denominator == 1 else sp.Rational.from_coprime_ints(numerator, denominator)

    def bits(self, x: Native) -> int:
        return x.p.bit_length() + x.q.bit_length()

    def effort(self, x: Native) -> int:
        # The gcds that keep one huge fraction reduced take several times as long as the products.
        return self.bits(x) * (1 if x.q == 1 else 4)

    def __repr__(self) -> str:
        return "QQ"

    def latex(self) -> str:
        return r"\mathbf{Q}"


class Zmod(ParametricRing):
    """The integers modulo m, for any m from 1: prime or composite, small or huge.

    >>> R = ss.Zmod(60)
    >>> R(7) ** -1, R(-11)
    (43, 49)
    """

    def __init__(self, m: int) -> None:
        self.modulus = read_integer(m, "the modulus", least=1)
        self.parameters = (self.modulus,)
        self.context = fmpz_mod_ctx(self.modulus) if self.modulus >= WORD else None

    def from_int(self, integer: int) -> Native:
        return nmod(integer, self.modulus) if self.context is None else self.context(integer)

    def convert_all(self, values: Sequence[Any]) -> Sequence[Native]:
        if self.context is None and all_integers(values):
            return list(map(nmod, values, repeat(self.modulus)))
        return super().convert_all(values)

    def is_zero(self, x: Native) -> bool:
        return not int(x)

    def inverse(self, x: Native) -> Native | None:
        return self.from_int(pow(int(x), -1, self.modulus)) if math.gcd(int(x), self.modulus) == 1 else None

    def is_nilpotent(self, x: Native) -> bool:
        return not pow(int(x), self.modulus.bit_length(), self.modulus)

    def annihilator(self, x: Native) -> Native | None:
        common = math.gcd(int(x), self.modulus)
        return self.from_int(self.modulus // common) if common > 1 else None

    def square_root(self, x: Native) -> Native | None:
        root = sp.sqrt_mod(int(x), self.modulus) if sp.isprime(self.modulus) else None
        return None if root is None else self.from_int(int(root))

    def power(self, x: Native, exponent: int) -> Native:
        return self.from_int(pow(int(x if exponent >= 0 else self.invert(x)), abs(exponent), self.modulus))

    def lucas_pair(self, m: int, x: Native, y: Native) -> tuple[Native, Native] | None:
        if self.context is not None or m >= WORD or self.modulus == 1:
            return None
        power = nmod_mat(2, 2, [int(x), -int(y), 1, 0], self.modulus) ** m
        return power[0, 0], power[1, 0]

    def to_sympy(self, x: Native) -> sp.Expr:
        return sp.Integer(int(x))

    def freeze(self, x: Native) -> int:
        return int(x)

    def thaw(self, frozen: int) -> Native:
        return self.from_int(frozen)

    def __repr__(self) -> str:
        return f"Zmod({digits(self.modulus)})"

    def latex(self) -> str:
        return rf"\mathbf{{Z}}/{digits(self.modulus)}\mathbf{{Z}}"


ZZ = IntegerRing()
QQ = RationalField()
