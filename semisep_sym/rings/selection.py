"""Which ring an argument or an element stands for."""

from collections.abc import Iterable
from typing import Any

import sympy as sp
from sympy.polys.domains.domain import Domain
from sympy.polys.fields import FracField
from sympy.polys.rings import PolyRing

from ..errors import InvalidInput
from .base import Ring
from .element import Element
from .foreign import DomainRing, ForeignRing, parent_of
from .numbers import QQ, ZZ, Zmod
from .polynomials import PolynomialRing
from .printing import brief
from .scalars import Scalar, read_scalar
from .symbolic import Symbolic


def ring_of(element: Any) -> Ring:
    """The ring of an element of any commutative type with + - *: SymPy's, python-flint's, Sage's or your own.

    >>> from flint import nmod
    >>> ss.ring_of(nmod(7, 60))
    Zmod(60)
    """
    parent = parent_of(element)
    if parent is not None:
        return read_ring(parent) if isinstance(parent, Domain) else ForeignRing(element)
    scalar = read_scalar(element, "element")
    if isinstance(scalar, Element):
        return scalar.ring
    if isinstance(scalar, int | float | sp.Expr):
        is_rational = isinstance(scalar, sp.Rational) or (type(scalar) is int and not hasattr(element, "__index__"))
        return QQ if is_rational else ZZ if type(scalar) is int else Symbolic
    return ForeignRing(scalar)


def read_ring(ring: Any, what: str = "ring") -> Ring:
    if isinstance(ring, Ring):
        return ring
    if isinstance(ring, PolyRing | FracField):
        ring = ring.to_domain()
    if not isinstance(ring, Domain):
        if callable(getattr(ring, "one", None)) and parent_of(ring.one()) is ring:
            return ForeignRing(ring.one())
        raise InvalidInput(f"{what} must be a ring such as ZZ, Zmod(m) or a SymPy domain; got {brief(ring)}")
    if not ring.is_Exact:
        raise InvalidInput(f"{what} must be exact; got {ring}: pass floats with no ring instead")
    twin = _twin(ring)
    return twin if twin is not None and not (ring.is_PolynomialRing or ring.is_FiniteField) else DomainRing(ring, twin)


def _twin(domain: Domain) -> Ring | None:
    """Our own form of a SymPy domain."""
    if domain.is_ZZ or domain.is_QQ:
        return ZZ if domain.is_ZZ else QQ
    if domain.is_EX or domain.is_EXRAW:
        return Symbolic
    if domain.is_FiniteField:
        return Zmod(domain.characteristic())
    if domain.is_PolynomialRing and all(s.is_Symbol for s in domain.symbols) and (base := _twin(domain.domain)):
        return PolynomialRing(base, domain.symbols)
    return None


def is_zero_ring(ring: Ring | None) -> bool:
    """Whether 0 = 1 is known to hold, so that even 0 is a unit."""
    return getattr(ring, "scalars", ring) == Zmod(1)


def common_ring(scalars: Iterable[Scalar]) -> Ring | None:
    """The ring that these scalars select; None if they are all plain numbers and expressions."""
    common: Ring | None = None
    for scalar in scalars:
        if isinstance(scalar, int | float | sp.Expr):
            continue
        ring = ring_of(scalar)
        if common is None or (ring is not common and not common.extends(ring)):
            if common is not None and not ring.extends(common):
                raise InvalidInput(f"the entries mix two rings, {common} and {ring}; convert them to one")
            common = ring
    return common
