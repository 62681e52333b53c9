"""The interface between the algorithms and a commutative ring."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from functools import cached_property, reduce
from operator import add, mul
from typing import Any

import sympy as sp

from ..budget import afford
from ..errors import InvalidInput, NotInvertible, OutsideRing, Undecided
from .element import Element
from .printing import Displayed, brief
from .whole import all_integers

Native = Any
"""What the kernels compute on: any value with + - * among its own kind. Nothing else may be assumed of it."""

LARGE_BITS = 2**14
"""From this size on, one doubling predicts the next ones well."""


class Ring(Displayed, ABC):
    """A commutative ring with 1. Subclass it to adapt a type of your own.

    Only `from_int` is required: the values it returns need + - * among themselves, and that gives determinants and
    adjugates. Override `inverse` for inverses, `is_zero` if `==` does not serve, and `to_sympy` for display.

    >>> from fractions import Fraction
    >>> class Fractions(ss.Ring):
    ...     def from_int(self, integer):
    ...         return Fraction(integer)
    ...     def inverse(self, x):
    ...         return 1 / x if x else None
    >>> ss.Tridiagonal(2, -1, n=3, ring=Fractions()).inverse_entry(0, 0)
    Fraction(3, 4)
    """

    is_field = False
    is_domain = False
    """Whether the ring is known to have no zero divisors."""
    is_initial = False
    """True of the integers alone, which enter every ring."""
    is_approximate = False
    prefers_balanced_products = False
    """Whether two operands of equal size multiply faster, or more accurately, than many small ones in turn."""
    symbols: tuple[sp.Symbol, ...] = ()

    @abstractmethod
    def from_int(self, integer: int) -> Native:
        """The image of a Python integer."""

    def is_zero(self, x: Native) -> bool:
        """Whether x is 0. Raises Undecided if the ring cannot tell."""
        if type(x).__eq__ is object.__eq__:
            raise Undecided(f"cannot tell whether {self.show(x)} is 0 in {self}: its elements have no ==")
        return bool(x == self.zero)

    def inverse(self, x: Native) -> Native | None:
        """The inverse of x, or None if x is no unit. Raises Undecided if the ring cannot tell."""
        if self.is_zero(x * x - self.one):
            return x
        if self.is_zero(x):
            return None
        raise Undecided(f"cannot tell whether {self.show(x)} is a unit in {self}: give it a Ring with `inverse`")

    def to_sympy(self, x: Native) -> sp.Expr:
        """x as an expression, for display. A value that SymPy does not know shows as a name."""
        try:
            expr = sp.sympify(x, strict=True)
        except sp.SympifyError:
            expr = None
        return expr if isinstance(expr, sp.Expr) else self._name_for(x)

    def __call__(self, value: Any) -> Any:
        """`value` as an element of this ring."""
        return self.wrap(self.convert(value))

    @cached_property
    def zero(self) -> Native:
        return self.from_int(0)

    @cached_property
    def one(self) -> Native:
        return self.from_int(1)

    def wrap(self, x: Native) -> Any:
        """The form of a native value that a user receives."""
        return x

    def convert(self, value: Any) -> Native:
        """The native form of anything that a user may pass."""
        if type(value) is int:
            return self.from_int(value)
        if isinstance(value, Element):
            return value._native if value.ring is self or value.ring == self else self.from_element(value)
        from .scalars import read_scalar  # It builds rings for FLINT's values, so it imports this module.

        value = read_scalar(value, "a ring element")
        if isinstance(value, int | Element):
            return self.convert(value)
        if isinstance(value, float):
            return self.from_float(value)
        return self.from_sympy(value) if isinstance(value, sp.Expr) else self.from_foreign(value)

    def convert_all(self, values: Sequence[Any]) -> Sequence[Native]:
        if not all_integers(values):
            return list(map(self.convert, values))
        if len(values) < 64:
            return list(map(self.from_int, values))
        return list(map(_Images(self).__getitem__, values))

    def from_sympy(self, expr: sp.Expr) -> Native:
        if expr.is_Rational:
            return self.from_fraction(expr.p, expr.q)
        if expr.is_Float:
            return self.from_float(expr)
        if expr.is_Add or expr.is_Mul:
            return reduce(add if expr.is_Add else mul, map(self.from_sympy, expr.args))
        if expr.is_Pow and expr.exp.is_Integer:
            base = self.from_sympy(expr.base)
            if expr.exp < 0 and self.inverse(base) is None:
                raise OutsideRing(f"{brief(expr)} is not in {self}: {brief(expr.base)} is no unit there")
            return self.power(base, int(expr.exp))
        return self.from_atom(expr)

    def from_fraction(self, numerator: int, denominator: int) -> Native:
        if denominator == 1:
            return self.from_int(numerator)
        inverse = self.inverse(self.from_int(denominator))
        if inverse is None:
            fraction = sp.Rational(numerator, denominator)
            raise OutsideRing(f"{brief(fraction)} is not in {self}: {brief(denominator)} is no unit there")
        return self.from_int(numerator) * inverse

    def from_float(self, value: float | sp.Float) -> Native:
        if abs(value) < 2**53 and sp.Rational(value).is_Integer:
            return self.from_int(int(value))
        raise InvalidInput(f"the float {value} is not in the exact ring {self}: use Rational")

    def from_atom(self, expr: sp.Expr) -> Native:
        """An expression that is no sum, product or integer power."""
        raise OutsideRing(f"{brief(expr)}, an element of Symbolic, is not in {self}")

    def from_element(self, element: Element) -> Native:
        if self.extends(element.ring):
            return self.from_sympy(element._sympy_())
        raise OutsideRing(f"{brief(element)}, an element of {element.ring}, is not in {self}")

    def from_foreign(self, value: Any) -> Native:
        if isinstance(value, type(self.one)):
            return value
        from .selection import ring_of  # It knows every ring, so it imports this module.

        raise OutsideRing(f"{brief(value)}, an element of {ring_of(value)}, is not in {self}")

    def extends(self, other: Ring) -> bool:
        """Whether the elements of `other` are elements of this ring too."""
        return other == self or other.is_initial

    def invert(self, x: Native, what: str = "the denominator") -> Native:
        """The inverse of x, which must be a unit."""
        inverse = self.inverse(x)
        if inverse is None:
            raise NotInvertible(f"{what} {self.show(x)} is no unit in {self}")
        return inverse

    def is_nilpotent(self, x: Native) -> bool:
        if self.is_domain:
            return self.is_zero(x)
        if self.inverse(x) is not None:
            return self.is_zero(self.one)
        if self.is_zero(self.power(x, 64)):
            return True
        raise Undecided(f"cannot tell whether {self.show(x)} is nilpotent in {self}")

    def annihilator(self, x: Native) -> Native | None:
        """A nonzero z with z x = 0, or None if there is none."""
        if self.is_zero(x):
            return None if self.is_zero(self.one) else self.one
        if self.is_domain or self.inverse(x) is not None:
            return None
        raise Undecided(f"cannot tell whether {self.show(x)} is a zero divisor in {self}")

    def square_root(self, x: Native) -> Native | None:
        """A square root of x, if one is easily found."""
        return None

    def power(self, x: Native, exponent: int) -> Native:
        if exponent < 0:
            x, exponent = self.invert(x), -exponent
        if exponent == 0:
            return self.one
        result = x
        for remaining in reversed(range(exponent.bit_length() - 1)):
            half, result = result, result * result
            if exponent >> remaining & 1:
                result = result * x
            self.forecast(half, result, exponent >> remaining, exponent)
        return result

    def lucas_pair(self, m: int, x: Native, y: Native) -> tuple[Native, Native] | None:
        """(U_{m+1}, U_m) of x and y, if the ring has a faster way to them than doubling in Python."""
        return None

    def bits(self, x: Native) -> int:
        """Roughly the memory that x takes; 0 if that is bounded or unknown."""
        return 0

    def effort(self, x: Native) -> int:
        """The bits that x counts for when it is the whole result."""
        return self.bits(x)

    def terms(self, x: Native) -> int:
        """The number of terms of x, if a product costs as much as the product of two such numbers; else 0."""
        return 0

    def check_size(self, x: Native, copies: float = 1) -> None:
        """Refuse a result that is `copies` times as large as x."""
        afford("bits", self.bits(x) * copies)
        afford("terms", self.terms(x))

    def forecast(self, half: Native, now: Native, reached: int, goal: int) -> None:
        """Refuse a result early, from the last doubling on the way to it: from index reached // 2 to `reached`."""
        if reached >= goal or self.bits(now) < LARGE_BITS:
            return
        doublings = math.log2(goal) - math.log2(reached)
        last_step = math.log2(reached) - math.log2(max(reached // 2, 1))
        for name, size in (("terms", self.terms), ("bits", self.effort)):
            if size(half) and last_step:
                degree = math.log2(max(size(now), 1) / size(half)) / last_step
                afford(name, size(now) * 2 ** min(degree * doublings, 1000))

    def show(self, x: Native) -> str:
        if self.bits(x) > 10**5:
            return f"(of {self.bits(x)} bits)"
        return brief(self.wrap(x))

    def freeze(self, x: Native) -> Any:
        """A form of x that pickles."""
        return x

    def thaw(self, frozen: Any) -> Native:
        return frozen

    def _name_for(self, x: Native) -> sp.Symbol:
        # Two values may print alike, so a name is shared only by values known to be equal.
        known = self.__dict__.setdefault("_names", {}).setdefault(str(x), [])
        for value, name in known:
            if value is x or (value == x) is True:
                return name
        known.append((x, sp.Dummy(f"({x})")))
        return known[-1][1]

    def named_elements(self) -> dict[sp.Symbol, Any]:
        """The values behind the names that `to_sympy` has made up, here and in the base of a polynomial ring."""
        names = getattr(self, "scalars", self).__dict__.get("_names", {})
        return {name: value for known in names.values() for value, name in known}

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("zero", "one", "_names")}

    def __repr__(self) -> str:
        return type(self).__name__

    def latex(self) -> str:
        return rf"\text{{{''.join(c if c.isalnum() or c in '()[], ' else ' ' for c in repr(self))}}}"


class _Images(dict[int, Native]):
    """Each integer's image in a ring, made once: a long band repeats most of its values."""

    def __init__(self, ring: Ring) -> None:
        self.from_int = ring.from_int

    def __missing__(self, integer: int) -> Native:
        self[integer] = image = self.from_int(integer)
        return image


class ParametricRing(Ring):
    """A ring of ours: a value that its constructor's arguments determine, with elements wrapped for safety."""

    parameters: tuple[Hashable, ...] = ()

    def wrap(self, x: Native) -> Any:
        return Element(self, x)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ParametricRing) and (type(self), self.parameters) == (type(other), other.parameters)

    def __hash__(self) -> int:
        return hash((type(self), self.parameters))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.parameters
