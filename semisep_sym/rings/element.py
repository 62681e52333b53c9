"""The ring elements that users hold. Native FLINT values stay inside, since some of their methods abort."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import sympy as sp

from ..errors import InvalidInput, SemisepError
from .printing import Displayed, brief, elided, text

if TYPE_CHECKING:
    from .base import Native, Ring


class Element(Displayed):
    __slots__ = ("_native", "ring")
    _op_priority = 100.0  # SymPy then leaves Integer(3) * element to us, and the modulus is kept.

    def __init__(self, ring: Ring, native: Native) -> None:
        self.ring = ring
        self._native = native

    def _combine(self, operation: Callable[[Native, Native], Native], other: Any) -> Any:
        if isinstance(other, Displayed) and not isinstance(other, Element):
            return NotImplemented
        ring = other.ring if isinstance(other, Element) and other.ring.extends(self.ring) else self.ring
        return ring.wrap(operation(ring.convert(self), ring.convert(other)))

    def __add__(self, other: Any) -> Any:
        return self._combine(operator.add, other)

    def __sub__(self, other: Any) -> Any:
        return self._combine(operator.sub, other)

    def __rsub__(self, other: Any) -> Any:
        return self._combine(lambda x, y: y - x, other)

    def __mul__(self, other: Any) -> Any:
        return self._combine(operator.mul, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        return self * (other if isinstance(other, Element) else self.ring(other)) ** -1

    def __rtruediv__(self, other: Any) -> Any:
        return self**-1 * other

    def __neg__(self) -> Any:
        return 0 - self

    def __pos__(self) -> Any:
        return self

    def __pow__(self, exponent: Any) -> Any:
        if not hasattr(exponent, "__index__"):
            raise InvalidInput(f"an exponent must be an integer; got {brief(exponent)}")
        return self.ring.wrap(self.ring.power(self._native, operator.index(exponent)))

    def __eq__(self, other: object) -> bool:
        try:
            difference = self - other
        except SemisepError:
            return False
        except TypeError:
            return NotImplemented
        return isinstance(difference, Element) and not difference

    def __bool__(self) -> bool:
        return not self.ring.is_zero(self._native)

    def __hash__(self) -> int:
        return hash(self._sympy_())

    def __int__(self) -> int:
        value = self._sympy_()
        if not value.is_Integer:
            raise InvalidInput(f"{brief(self)} is no integer")
        return int(value)

    def __float__(self) -> float:
        value = self._sympy_()
        if not value.is_Rational:
            raise TypeError(f"{brief(self)} is no number")
        return float(value)

    def _sympy_(self) -> sp.Expr:
        return self.ring.to_sympy(self._native)

    def __repr__(self) -> str:
        return elided(self._sympy_(), text)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.ring, self.ring.freeze(self._native))


def _restore(ring: Ring, frozen: Any) -> Any:
    return ring.wrap(ring.thaw(frozen))
