"""The general term of a user's function of the position."""

import operator
from collections.abc import Callable
from typing import Any

import sympy as sp

from ..errors import InvalidInput
from ..rings.element import Element
from ..rings.scalars import Scalar, read_scalar


class Branches(TypeError):
    """A function asked Python about a position that is not known."""


class Tracer:
    """A symbolic position that refuses to be compared. A bare symbol would take one branch of an `if` in silence."""

    _op_priority = 1000.0

    def __init__(self, expr: sp.Expr) -> None:
        self._expr = expr

    def _sympy_(self) -> sp.Expr:
        return self._expr

    def _refuse(self, *_: Any) -> Any:
        raise Branches

    __bool__ = __eq__ = __ne__ = __index__ = __int__ = __float__ = __str__ = __format__ = _refuse

    def __hash__(self) -> int:
        raise Branches("unhashable type: a position")  # On these words SymPy's functions do without their cache.

    def __neg__(self) -> "Tracer":
        return Tracer(-self._expr)

    def __pos__(self) -> "Tracer":
        return self

    def __abs__(self) -> "Tracer":
        return Tracer(abs(self._expr))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("is_") and name[3:].islower():
            raise Branches
        raise AttributeError(name)


def _forward(operation: Callable[[Any, Any], Any], reflected: bool, wrap: bool) -> Callable[[Tracer, Any], Any]:
    def method(self: Tracer, other: Any) -> Any:
        if isinstance(other, Element):  # As an expression it would lose its ring.
            raise InvalidInput(f"the position meets an element of {other.ring}")
        operands = self._expr, other._expr if isinstance(other, Tracer) else sp.sympify(other, strict=True)
        result = operation(*(operands[::-1] if reflected else operands))
        return Tracer(result) if wrap else result

    return method


for _name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow"):
    setattr(Tracer, f"__{_name}__", _forward(getattr(operator, _name), reflected=False, wrap=True))
    setattr(Tracer, f"__r{_name}__", _forward(getattr(operator, _name), reflected=True, wrap=True))
for _name in ("lt", "le", "gt", "ge"):  # A SymPy relation serves in Piecewise, and raises in an `if`.
    setattr(Tracer, f"__{_name}__", _forward(getattr(operator, _name), reflected=False, wrap=False))


def trace(
    function: Callable[[Any], Any], what: str, read: Callable[[Any, str], Any] = read_scalar
) -> tuple[sp.Dummy, Scalar]:
    """A variable t, and the function's value at t."""
    t = sp.Dummy("t")
    refusal = (
        f"{what} has no general term at a symbolic size. If it branches on the position in Python, use a list for a "
        "periodic band, plus= for single entries, or sympy.Piecewise. If it computes with ring elements, use plain "
        "numbers and symbols, and pass ring="
    )
    try:
        value = function(Tracer(t))
    except Branches:
        raise InvalidInput(refusal) from None
    except Exception as error:  # Whatever the user's function raises, the message must name the argument.
        raise InvalidInput(f"{refusal}. At a symbolic position it raised {type(error).__name__}: {error}") from error
    term = read(value._expr if isinstance(value, Tracer) else value, f"{what}(t)")
    return t, term
