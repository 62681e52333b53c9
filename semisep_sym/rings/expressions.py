"""SymPy expressions as fractions of FLINT polynomials in their irreducible parts: a, t[0], sin(a), sqrt(2)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import sympy as sp
from flint import fmpz_mpoly_ctx
from sympy.core.exprtools import decompose_power
from sympy.core.function import AppliedUndef

from ..budget import afford
from .base import Native, Ring
from .monomials import polynomial_to_sympy
from .numbers import QQ
from .storage import sparse_bits
from .zero_test import vanishes

_BLOCK = 8  # FLINT packs eight small exponents into a word, so generators are added eight at a time.
_LARGE_DEGREE = 10**4


def _afford_dense(*polynomials: Any) -> None:
    """FLINT finds divisors on dense polynomials, whose exponents it has shifted and divided as far as they allow."""
    if all(len(p) > 1 for p in polynomials) and any(p.total_degree() > _LARGE_DEGREE for p in polynomials):
        for exponents in zip(*(zip(*p.monoms()) for p in polynomials)):
            gaps = [int(exponent - least) for own in exponents for least in [min(own)] for exponent in own]
            afford("bits", 64 * max(gaps) // (math.gcd(*gaps) or 1), "a fraction in lowest terms")


def _gcd(p: Any, q: Any) -> Any:
    _afford_dense(p, q)
    return p.gcd(q)


class Ratio:
    """A fraction in lowest terms, whose denominator has a positive leading coefficient."""

    __slots__ = ("denominator", "field", "numerator")

    def __init__(self, field: ExpressionField, numerator: Any, denominator: Any) -> None:
        self.field, self.numerator, self.denominator = field, numerator, denominator

    def parts(self) -> tuple[Any, Any]:
        """Numerator and denominator, in all the generators that the field has met by now."""
        context = self.field.context
        if self.numerator.context() is not context:
            self.numerator = self.numerator.project_to_context(context)
            self.denominator = self.denominator.project_to_context(context)
        return self.numerator, self.denominator

    def __add__(self, other: Ratio) -> Ratio:
        (a, b), (c, d) = self.parts(), other.parts()
        if b.is_one() and d.is_one():
            return Ratio(self.field, a + c, b)
        common = _gcd(b, d)
        b, d = b / common, d / common
        total = a * d + c * b
        shared = _gcd(total, common)
        return self.field.reduced(total / shared, b * d * (common / shared))

    def __neg__(self) -> Ratio:
        return Ratio(self.field, -self.numerator, self.denominator)

    def __sub__(self, other: Ratio) -> Ratio:
        return self + -other

    def __mul__(self, other: Ratio) -> Ratio:
        (a, b), (c, d) = self.parts(), other.parts()
        if not d.is_one():
            common = _gcd(a, d)
            a, d = a / common, d / common
        if not b.is_one():
            common = _gcd(c, b)
            c, b = c / common, b / common
        return self.field.reduced(a * c, b * d)


class ExpressionField(Ring):
    """The field of one computation. It takes on a generator for each irreducible part that it meets.

    Sums and products may treat the parts as independent, since substituting them back is a ring map. Relations
    among them count in `is_zero`, and so before any division.
    """

    is_field = is_domain = True

    def __init__(self) -> None:
        self.generators: list[sp.Expr] = []
        self._known: dict[sp.Expr, Ratio] = {}
        self._relations: list[Ratio] = []
        self._square_roots: set[int] = set()
        self._entangled: set[int] = set()
        self._expressions: dict[int, tuple[Any, sp.Expr]] = {}
        self._make_room(_BLOCK)

    def _make_room(self, count: int) -> None:
        # The newest generator comes first, so that g**q leads the relation g**q - base.
        self.capacity = -(-count // _BLOCK) * _BLOCK
        self.context = fmpz_mpoly_ctx.get([f"g{index}" for index in reversed(range(self.capacity))], "lex")

    def from_int(self, integer: int) -> Native:
        return self.from_fraction(integer, 1)

    def from_fraction(self, numerator: int, denominator: int) -> Native:
        return Ratio(self, self.context.constant(numerator), self.context.constant(denominator))

    def from_float(self, value: float | sp.Float) -> Native:
        return self.from_sympy(sp.Rational(value))

    def from_atom(self, expr: sp.Expr) -> Native:
        if expr not in self._known:
            self._known[expr] = self._decompose(expr)
        return self._known[expr]

    def extends(self, other: Ring) -> bool:
        return other is self or other.is_initial or other == QQ

    def _decompose(self, expr: sp.Expr) -> Native:
        if expr.has(sp.Float):
            return self.from_sympy(expr.xreplace({x: sp.Rational(x) for x in expr.atoms(sp.Float)}))
        base, exponent = (sp.S.NegativeOne, sp.S.Half) if expr is sp.I else expr.as_base_exp()
        if exponent.is_Rational and exponent.q > 1 and exponent.p == 1 and base is not sp.E:
            return self._root(expr, base, exponent.q)
        if exponent.is_Add and base.is_zero is False:
            shift, rest = exponent.as_coeff_Add()
            if shift.is_Integer and shift:
                return self.from_sympy(base**shift) * self.from_sympy(base**rest)
        root, power = decompose_power(expr)
        if power != 1 and root != expr:
            return self.power(self.from_sympy(root), power)
        indices = expr.args[1:] if isinstance(expr, sp.Indexed) else expr.args
        is_free = isinstance(expr, sp.Indexed | AppliedUndef) and all(i.is_Atom for i in indices)
        return self._adjoin(expr, entangled=not (expr.is_Symbol or is_free))

    def _root(self, expr: sp.Expr, base: sp.Expr, degree: int) -> Native:
        if base.is_Integer and 1 < base < 2**64 and len(primes := sp.factorint(base.p)) > 1:
            result = self.one
            for prime, count in primes.items():
                result = result * self.from_sympy(sp.Integer(prime) ** sp.Rational(count, degree))
            return result
        radicand = self.from_sympy(base)
        # The square roots of -1 and of primes generate a field with no relation but their squares.
        independent = degree == 2 and base.is_Integer and (base == -1 or sp.isprime(base))
        root = self._adjoin(expr, entangled=not independent)
        if independent:
            self._square_roots.add(len(self.generators) - 1)
        if radicand.denominator.is_one():
            self._relations.insert(0, Ratio(self, root.parts()[0] ** degree - radicand.parts()[0], root.denominator))
        return root

    def _adjoin(self, expr: sp.Expr, entangled: bool) -> Ratio:
        index = len(self.generators)
        if index == self.capacity:
            self._make_room(index + 1 + index // 4)
        self.generators.append(expr)
        if entangled:
            self._entangled.add(index)
        return Ratio(self, self.context.gen(self.capacity - 1 - index), self.context.constant(1))

    def reduced(self, numerator: Any, denominator: Any) -> Ratio:
        """The fraction of two coprime polynomials, with the powers of roots brought down."""
        if self._relations:
            for relation in self._relations:
                modulus = relation.parts()[0]
                numerator, denominator = numerator % modulus, denominator % modulus
            if not denominator.is_one():
                common = _gcd(numerator, denominator)
                numerator, denominator = numerator / common, denominator / common
        if denominator.leading_coefficient() < 0:
            numerator, denominator = -numerator, -denominator
        return Ratio(self, numerator, denominator)

    def _indices(self, polynomial: Any) -> set[int]:
        return {index for index, degree in enumerate(reversed(polynomial.degrees())) if degree > 0}

    def is_zero(self, x: Native) -> bool:
        numerator = x.parts()[0]
        if numerator.is_zero() or not self._entangled or not self._entangled & self._indices(numerator):
            return numerator.is_zero()
        return vanishes(self._polynomial_to_sympy(numerator))

    def inverse(self, x: Native) -> Native | None:
        if self.is_zero(x):
            return None
        numerator, denominator = x.parts()
        inverse = self.reduced(denominator, numerator)
        while (roots := self._indices(inverse.denominator)) and roots <= self._square_roots:
            place = self.capacity - 1 - max(roots)
            conjugate = 2 * inverse.denominator.subs({place: 0}) - inverse.denominator
            inverse = self.reduced(inverse.numerator * conjugate, inverse.denominator * conjugate)
        return inverse

    def square_root(self, x: Native) -> Native | None:
        """A square root of x that needs no new generator, if its parts are plainly squares."""
        roots = []
        for part in x.parts():
            _afford_dense(part)
            content, factors = part.factor_squarefree()
            if content < 0 or not content.is_square() or any(count % 2 for _, count in factors):
                return None
            roots.append(part.sqrt())
        return self.reduced(*roots)

    def bits(self, x: Native) -> int:
        return sparse_bits(x.numerator) + sparse_bits(x.denominator) - 64

    def terms(self, x: Native) -> int:
        return len(x.numerator) + len(x.denominator) - 1

    def wrap(self, x: Native) -> Any:
        return self.to_sympy(x)

    def to_sympy(self, x: Native) -> sp.Expr:
        numerator, denominator = x.parts()
        if denominator.is_constant():
            return self._polynomial_to_sympy(numerator, int(denominator.leading_coefficient()))
        return self._polynomial_to_sympy(numerator) / self._shared_denominator(denominator)

    def denominator(self, x: Native) -> Native:
        return Ratio(self, x.parts()[1], self.context.constant(1))

    def factors(self, x: Native) -> tuple[sp.Expr, list[tuple[sp.Expr, int]]]:
        """A rational number, and irreducible polynomials with their exponents."""
        number, factors = sp.S.One, []
        for part, sign in zip(x.parts(), (1, -1)):
            _afford_dense(part)
            content, irreducibles = part.factor()
            number *= sp.Integer(int(content)) ** sign
            for irreducible, count in irreducibles:
                factor = self._polynomial_to_sympy(irreducible)
                if factor.could_extract_minus_sign():
                    factor, number = -factor, number * (-1) ** int(count)
                factors.append((factor, sign * int(count)))
        return number, factors

    def to_factored(self, x: Native) -> sp.Expr:
        """x as a product of powers of irreducible polynomials."""
        number, factors = self.factors(x)
        powers = [factor**count for factor, count in factors]
        if number == -1 and (sums := [power for power in powers if power.is_Add]):
            powers[powers.index(sums[0])], number = -sums[0], sp.S.One
        return sp.Mul(number, *powers)

    def coefficients(self, x: Native, variable: sp.Symbol) -> list[Native]:
        """The coefficients of x, a polynomial in `variable`, lowest degree first."""
        generator = self.from_atom(variable)
        (numerator, denominator), step = x.parts(), generator.parts()[0]
        afford("steps", int(max(numerator.degrees())))
        result = []
        while not numerator.is_zero():
            numerator, constant = divmod(numerator, step)
            common = _gcd(constant, denominator)
            result.append(Ratio(self, constant / common, denominator / common))
        return result

    def _shared_denominator(self, polynomial: Any) -> sp.Expr:
        """The entries of an inverse share a few large denominators; each is converted once."""
        known, expr = self._expressions.get(len(polynomial), (None, None))
        if known is None or known.context() is not polynomial.context() or known != polynomial:
            expr = self._polynomial_to_sympy(polynomial)
            self._expressions[len(polynomial)] = polynomial, expr
        return expr

    def _polynomial_to_sympy(self, polynomial: Any, divisor: int = 1) -> sp.Expr:
        afford("terms", len(polynomial))
        generators: Sequence[sp.Expr] = [sp.S.One] * (self.capacity - len(self.generators)) + self.generators[::-1]
        numbers = [sp.Rational(int(c), divisor) if divisor > 1 else sp.Integer(int(c)) for c in polynomial.coeffs()]
        return polynomial_to_sympy(zip(polynomial.monoms(), numbers), generators)

    def __repr__(self) -> str:
        return "Symbolic"


def expanded(expr: sp.Expr) -> sp.Expr:
    """An expanded polynomial, or a fraction of two in lowest terms."""
    return ExpressionField()(expr)


def factored(expr: sp.Expr) -> sp.Expr:
    field = ExpressionField()
    return field.to_factored(field.convert(expr))


def is_zero(expr: sp.Expr) -> bool:
    """Whether `expr` is identically 0. Raises Undecided if relations among its parts leave that open."""
    field = ExpressionField()
    return field.is_zero(field.convert(expr))
