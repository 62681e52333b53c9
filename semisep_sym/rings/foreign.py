"""Adapters for rings that other code defines: SymPy's domains, Sage's parents, a user's class."""

from __future__ import annotations

import copy
from contextlib import suppress
from typing import Any

import sympy as sp
from sympy.polys.domains.domain import Domain
from sympy.polys.domains.gaussiandomains import GaussianElement
from sympy.polys.fields import FracElement
from sympy.polys.polyclasses import ANP, DMP
from sympy.polys.polyerrors import BasePolynomialError, NotReversible
from sympy.polys.rings import PolyElement

from ..errors import OutsideRing, Undecided
from .base import Native, Ring
from .element import Element
from .printing import brief


def parent_of(value: Any) -> Any:
    """The structure that a Sage or SymPy element belongs to; None for an element that does not say."""
    parent = getattr(value, "parent", None)
    return parent() if callable(parent) else None


class ForeignRing(Ring):
    """The ring of one sample element, which needs only + - * with its own kind and with Python integers."""

    def __init__(self, sample: Any) -> None:
        self.sample = sample
        parent = parent_of(sample)
        with suppress(AttributeError, NotImplementedError):
            self.is_domain = bool(parent.is_integral_domain())
            self.is_field = bool(parent.is_field())

    def from_int(self, integer: int) -> Native:
        return self.sample - self.sample + integer

    def convert(self, value: Any) -> Native:
        return self.from_foreign(value) if type(value) is type(self.sample) else super().convert(value)

    def from_foreign(self, value: Any) -> Native:
        try:
            if parent_of(self.sample) is None:
                return self.zero + super().from_foreign(value)
            if parent_of(member := self.zero + value) == parent_of(self.sample):
                return member
        except (TypeError, ValueError) as error:
            raise self._outside(value) from error
        raise self._outside(value)

    def _outside(self, value: Any) -> OutsideRing:
        return OutsideRing(f"{brief(value)}, an element of {ForeignRing(value)}, is not in {self}")

    def extends(self, other: Ring) -> bool:
        if isinstance(other, ForeignRing):
            with suppress(OutsideRing):
                self.from_foreign(other.sample)
                return True
        return other.is_initial

    def inverse(self, x: Native) -> Native | None:
        if hasattr(x, "is_unit") and hasattr(x, "inverse_of_unit"):
            try:
                return x.inverse_of_unit() if x.is_unit() else None
            except NotImplementedError as error:
                raise Undecided(f"{self} cannot tell whether {self.show(x)} is a unit") from error
        if hasattr(x, "__truediv__"):
            try:
                quotient = self.one / x
            except ZeroDivisionError:
                return None
            except (ArithmeticError, TypeError, ValueError) as error:
                raise Undecided(f"{self} cannot tell whether {self.show(x)} is a unit") from error
            if isinstance(quotient, type(x)) and self.is_zero(quotient * x - self.one):
                return quotient
        return super().inverse(x)

    def annihilator(self, x: Native) -> Native | None:
        with suppress(AttributeError, NotImplementedError):
            characteristic = int(parent_of(x).characteristic())
            for prime in sp.primefactors(characteristic, limit=10**6):
                if self.is_zero((z := self.from_int(characteristic // prime)) * x):
                    return z
        return super().annihilator(x)

    def to_sympy(self, x: Native) -> sp.Expr:
        # Without _sympy_, SymPy might go through __float__ and round.
        return super().to_sympy(x) if hasattr(x, "_sympy_") else self._name_for(x)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ForeignRing) and self.extends(other) and other.extends(self)

    def __hash__(self) -> int:
        return hash(type(self.sample))

    def __repr__(self) -> str:
        parent = parent_of(self.sample)
        return f"ring_of({type(self.sample).__name__ if parent is None else parent})"


class DomainRing(Ring):
    """A SymPy domain. Where `twin` is our own form of it, the twin decides: GF(60) takes 2 for a unit."""

    def __init__(self, domain: Domain, twin: Ring | None) -> None:
        self.domain, self.twin = domain, twin
        # SymPy calls QQ[x]/(x**2 - 1) a field.
        self._is_quotient = hasattr(domain, "modulus") or hasattr(domain, "base_ideal")
        if twin:
            self.is_field, self.is_domain = twin.is_field, twin.is_domain
        elif not self._is_quotient:
            self.is_field, self.is_domain = domain.is_Field, domain.characteristic() == 0 or domain.is_Field
        self.symbols = tuple(getattr(domain, "symbols", ()))

    def from_int(self, integer: int) -> Native:
        return self.domain.convert(integer)

    def convert(self, value: Any) -> Native:
        return value if self.domain.of_type(value) and parent_of(value) is not None else super().convert(value)

    def from_fraction(self, numerator: int, denominator: int) -> Native:
        if not self._is_quotient and self.domain.characteristic() == 0:
            return self.from_atom(sp.Rational(numerator, denominator))
        return super().from_fraction(numerator, denominator)

    def from_atom(self, expr: sp.Expr) -> Native:
        with suppress(BasePolynomialError, ValueError):
            return self.domain.from_sympy(expr)
        return super().from_atom(expr)

    def from_element(self, element: Element) -> Native:
        return self.from_sympy(element._sympy_()) if self.extends(element.ring) else super().from_element(element)

    def from_foreign(self, value: Any) -> Native:
        parent = parent_of(value)
        if self.domain.of_type(value):
            return value
        if isinstance(parent, Domain) and parent.unify(self.domain) == self.domain and not parent.is_FiniteField:
            return self.domain.convert_from(value, parent)
        raise OutsideRing(f"{brief(value)}, an element of {parent or type(value).__name__}, is not in {self}")

    def extends(self, other: Ring) -> bool:
        return super().extends(other) or (self.twin is not None and self.twin.extends(other))

    def _in_twin(self, twin: Ring, x: Native) -> Native:
        return twin.from_sympy(self.domain.to_sympy(x))

    def _from_twin(self, twin: Ring, x: Native | None) -> Native | None:
        return None if x is None else self.from_sympy(twin.to_sympy(x))

    def is_zero(self, x: Native) -> bool:
        return not x or (self.twin is not None and self.twin.is_zero(self._in_twin(self.twin, x)))

    def inverse(self, x: Native) -> Native | None:
        if self.twin:
            return self._from_twin(self.twin, self.twin.inverse(self._in_twin(self.twin, x)))
        if not x:
            return None
        if self._is_quotient:
            return self._inverse_in_quotient(x)
        quotient, remainder = self.domain.div(self.one, x)
        return None if remainder else quotient

    def _inverse_in_quotient(self, x: Native) -> Native | None:
        try:
            return self.one / x
        except (ZeroDivisionError, NotReversible):
            return None
        except NotImplementedError as error:
            raise Undecided(f"{self} cannot tell whether {self.show(x)} is a unit") from error

    def is_nilpotent(self, x: Native) -> bool:
        return self.twin.is_nilpotent(self._in_twin(self.twin, x)) if self.twin else super().is_nilpotent(x)

    def annihilator(self, x: Native) -> Native | None:
        if self.twin:
            return self._from_twin(self.twin, self.twin.annihilator(self._in_twin(self.twin, x)))
        return super().annihilator(x)

    def to_sympy(self, x: Native) -> sp.Expr:
        return self.twin.to_sympy(self._in_twin(self.twin, x)) if self.twin else self.domain.to_sympy(x)

    def bits(self, x: Native) -> int:
        return 0 if self.domain.is_FiniteField else _bits(x)

    def terms(self, x: Native) -> int:
        return len(x) if isinstance(x, PolyElement) else len(x.numer) if isinstance(x, FracElement) else 0

    def freeze(self, x: Native) -> sp.Expr:
        return self.to_sympy(x)

    def thaw(self, frozen: sp.Expr) -> Native:
        return self.from_sympy(frozen)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DomainRing) and self.domain == other.domain

    def __hash__(self) -> int:
        return hash(type(self.domain))

    def __reduce__(self) -> tuple[Any, ...]:
        return DomainRing, (_Recipe(self.domain), self.twin)

    def __repr__(self) -> str:
        return str(self.domain)


def _bits(x: Native) -> int:
    """The size of an element of one of SymPy's domains, at 64 bits or more for each number in it."""
    if isinstance(x, PolyElement):
        return sum(map(_bits, x.values()))
    if isinstance(x, FracElement):
        return _bits(x.numer) + _bits(x.denom)
    if isinstance(x, GaussianElement):
        return _bits(x.x) + _bits(x.y)
    if isinstance(x, ANP | DMP):
        return sum(map(_bits, x.to_dict().values()))
    if isinstance(representative := getattr(x, "rep", None) or getattr(x, "data", None), DMP):  # In a quotient.
        return _bits(representative)
    return max(64, x.numerator.bit_length() + x.denominator.bit_length()) if hasattr(x, "denominator") else 64


class _Recipe:
    """Unpickles as the domain, built anew: most of SymPy's own domains do not pickle."""

    def __init__(self, domain: Domain) -> None:
        self.domain = domain

    def __reduce__(self) -> Any:
        domain = self.domain
        if domain.is_FiniteField:
            return sp.GF, (domain.characteristic(), domain.sym)
        if domain.is_AlgebraicField:
            return type(domain), (sp.QQ, *domain.orig_ext)
        if domain.is_PolynomialRing or domain.is_FractionField:
            return type(domain), (_Recipe(domain.domain), domain.symbols, domain.order)
        return copy.copy, (domain,)
