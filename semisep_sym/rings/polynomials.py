"""Polynomial rings over any ring, in one variable or many."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from typing import Any

import sympy as sp

from ..errors import InvalidInput, OutsideRing
from .base import Native, ParametricRing, Ring
from .element import Element
from .monomials import polynomial_to_sympy
from .numbers import Zmod
from .printing import brief, tex, text
from .storage import Dense, Generic, Terms, storage_for


class Polynomial(Element):
    __slots__ = ()
    ring: PolynomialRing

    def coefficients(self) -> list[Any]:
        """The coefficients of a polynomial in one variable, lowest degree first."""
        return [self.ring.base.wrap(c) for c in self.ring.coefficients(self._native)]


class PolynomialRing(ParametricRing):
    """Polynomials over `base`, in the variables that `names` gives as one string or as symbols.

    >>> R = ss.PolynomialRing(ss.Zmod(60), "x")
    >>> (x,) = R.gens
    >>> (1 + 30 * x) ** -1
    30*x + 1
    >>> ((x + 7) ** 3).coefficients()
    [43, 27, 21, 1]
    """

    def __init__(self, base: Any, names: str | sp.Symbol | Iterable[str | sp.Symbol]) -> None:
        from .selection import read_ring  # It turns SymPy's polynomial domains into this class.

        self.base: Ring = read_ring(base, "base")
        self.variables = _read_variables(names, taken=self.base.symbols)
        self.parameters = (self.base, self.variables)
        # Polynomials over polynomials are stored flat, our own variables first.
        inner = self.base if isinstance(self.base, PolynomialRing) else None
        self.scalars: Ring = inner.scalars if inner else self.base
        self.generators: tuple[sp.Symbol, ...] = self.variables + (inner.generators if inner else ())
        self.symbols = self.variables + self.base.symbols
        self.storage = storage_for(self.scalars, len(self.generators))
        self.is_domain = self.scalars.is_domain
        self.prefers_balanced_products = isinstance(self.storage, Dense)
        self._constant_key = (0,) * len(self.generators)

    @property
    def gens(self) -> tuple[Any, ...]:
        """The variables, as elements."""
        return tuple(map(self, self.variables))

    @cached_property
    def _places(self) -> dict[sp.Expr, int]:
        return {generator: place for place, generator in enumerate(self.generators)}

    def from_terms(self, terms: Terms) -> Native:
        return self.storage.build(terms)

    def constant(self, scalar: Native) -> Native:
        return self.storage.build({self._constant_key: scalar})

    def constant_from(self, x: Native) -> Native:
        """A native element of the base as a constant polynomial."""
        if not isinstance(self.base, PolynomialRing):
            return self.constant(x)
        padding = (0,) * len(self.variables)
        return self.from_terms({padding + key: c for key, c in self.base.storage.terms(x).items()})

    def coefficients(self, x: Native) -> list[Native]:
        if len(self.variables) > 1:
            raise InvalidInput(f"coefficients() needs a polynomial in one variable; this one is in {self}")
        if isinstance(self.storage, Dense):
            return x.coeffs()
        by_degree: dict[int, dict[tuple[int, ...], Native]] = defaultdict(dict)
        for key, c in self.storage.terms(x).items():
            by_degree[key[0]][key[1:]] = c
        self.check_size(self.one, copies=max(by_degree, default=0))
        rows = [by_degree[degree] for degree in range(max(by_degree, default=-1) + 1)]
        if isinstance(self.base, PolynomialRing):
            return [self.base.from_terms(row) for row in rows]
        return [row.get((), self.base.zero) for row in rows]

    def wrap(self, x: Native) -> Any:
        return Polynomial(self, x)

    def from_int(self, integer: int) -> Native:
        return self.constant(self.scalars.from_int(integer))

    def from_fraction(self, numerator: int, denominator: int) -> Native:
        return self.constant(self.scalars.from_fraction(numerator, denominator))

    def from_float(self, value: float | sp.Float) -> Native:
        return self.constant(self.scalars.from_float(value))

    def from_atom(self, expr: sp.Expr) -> Native:
        place = self._places.get(expr)
        if place is None and type(expr) is sp.Symbol:  # A ring made from a string knows its variables by name alone.
            place = self._places.get(sp.Symbol(expr.name))
        if place is not None:
            return self.from_terms({tuple(int(k == place) for k in self._places.values()): self.scalars.one})
        if not expr.has(*self.generators):
            with suppress(OutsideRing):
                return self.constant(self.scalars.from_sympy(expr))
        return super().from_atom(expr)

    def from_element(self, element: Element) -> Native:
        other = element.ring
        if self.scalars.extends(other):
            return self.constant(self.scalars.convert(element))
        if not (isinstance(other, PolynomialRing) and self.extends(other)):
            return super().from_element(element)
        places = [other.generators.index(g) if g in other.generators else None for g in self.generators]
        return self.from_terms(
            {
                tuple(0 if place is None else key[place] for place in places): self.scalars.convert(
                    other.scalars.wrap(c)
                )
                for key, c in other.storage.terms(element._native).items()
            }
        )

    def from_foreign(self, value: Any) -> Native:
        return self.constant(self.scalars.from_foreign(value))

    def extends(self, other: Ring) -> bool:
        if isinstance(other, PolynomialRing) and set(other.generators) <= set(self.generators):
            return self.scalars.extends(other.scalars)
        return self.scalars.extends(other)

    def is_zero(self, x: Native) -> bool:
        if isinstance(self.storage, Generic):
            return all(map(self.scalars.is_zero, x.terms.values()))
        return x.is_zero()

    def is_nilpotent(self, x: Native) -> bool:
        return all(map(self.scalars.is_nilpotent, self.storage.terms(x).values()))

    def inverse(self, x: Native) -> Native | None:
        """A unit is a unit of the scalars plus a nilpotent polynomial, so Newton's iteration ends."""
        constant = self.storage.terms(x).get(self._constant_key, self.scalars.zero)
        if not self.is_nilpotent(x - self.constant(constant)):
            return None
        start = self.scalars.inverse(constant)
        if start is None:
            return None
        inverse = self.constant(start)
        while not self.is_zero(error := self.one - x * inverse):
            inverse = inverse + inverse * error
        return inverse

    def annihilator(self, x: Native) -> Native | None:
        if not isinstance(self.scalars, Zmod):
            return super().annihilator(x)
        # McCoy: a constant kills every polynomial that is a zero divisor.
        content = sp.gcd_list([int(c) for c in self.storage.terms(x).values()])
        z = self.scalars.annihilator(self.scalars.from_int(int(content)))
        return None if z is None else self.constant(z)

    def to_sympy(self, x: Native) -> sp.Expr:
        terms = self.storage.terms(x).items()
        return polynomial_to_sympy(((key, self.scalars.to_sympy(c)) for key, c in terms), self.generators)

    def bits(self, x: Native) -> int:
        return self.storage.bits(x)

    def terms(self, x: Native) -> int:
        return self.storage.term_count(x)

    def freeze(self, x: Native) -> Terms:
        return {key: self.scalars.freeze(c) for key, c in self.storage.terms(x).items()}

    def thaw(self, frozen: Terms) -> Native:
        return self.from_terms({key: self.scalars.thaw(c) for key, c in frozen.items()})

    def __repr__(self) -> str:
        return f"PolynomialRing({self.base}, {' '.join(map(text, self.variables))!r})"

    def latex(self) -> str:
        base = self.base.latex()
        return rf"{f'({base})' if '/' in base else base}[{', '.join(map(tex, self.variables))}]"


def _read_variables(names: Any, taken: tuple[sp.Symbol, ...]) -> tuple[sp.Symbol, ...]:
    try:
        items = sp.symbols(names, seq=True) if isinstance(names, str) else names
    except ValueError as error:
        raise InvalidInput(f"names must list the variables, as in 'x y'; got {brief(names)}") from error
    items = list(items) if isinstance(items, Iterable) else [items]
    variables = tuple(sp.Symbol(item) if isinstance(item, str) else item for item in items)
    if not variables or not all(isinstance(v, sp.Symbol | sp.Indexed) and v.is_commutative for v in variables):
        raise InvalidInput(f"names must be a string such as 'x y', or commuting symbols; got {brief(names)}")
    if len({*variables, *taken}) < len(variables) + len(taken):
        raise InvalidInput(f"each variable needs a name of its own; got {brief(variables + taken)}")
    return variables
