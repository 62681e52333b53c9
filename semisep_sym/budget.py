"""Limits on the size of a computation. FLINT ends the process when memory runs out, so we refuse beforehand."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal
from numbers import Integral
from types import MappingProxyType

from .errors import InvalidInput, TooLarge

_DEFAULTS = MappingProxyType({"bits": 10**9, "terms": 500_000, "steps": 10**7, "depth": 200})
_CHEAPER_ROUTES = {
    "bits": "Work in a modular ring such as Zmod(m), keep a formula such as det_formula(), or ask for one entry",
    "terms": "Keep a formula such as det_formula(), or give numbers for some of the symbols",
    "steps": "Ask for one entry, keep a formula such as det_formula(), or give periodic bands as short lists",
    "depth": "Read the formula's expr and where, which stay flat, or call evaluate",
}
_current: ContextVar[Mapping[str, int]] = ContextVar("semisep_sym.limits", default=_DEFAULTS)


@contextmanager
def limits(**changes: int) -> Iterator[None]:
    """Change the limits `bits`, `terms`, `steps` or `depth` for one block, in this thread or task alone.

    >>> with ss.limits(steps=100):
    ...     ss.Tridiagonal(2, -1, n=11).inv()
    Traceback (most recent call last):
    semisep_sym.errors.TooLarge: ... about 121 steps, past the limit steps=100...
    """
    for name, value in changes.items():
        if name not in _DEFAULTS:
            raise InvalidInput(f"the limits are {', '.join(_DEFAULTS)}; got {name}")
        if isinstance(value, bool) or not isinstance(value, Integral) or value < 1:
            raise InvalidInput(f"the limit {name} must be an integer from 1, such as 10**10; got {value!r}")
    token = _current.set({**_current.get(), **{name: int(value) for name, value in changes.items()}})
    try:
        yield
    finally:
        _current.reset(token)


def limit(name: str) -> int:
    return _current.get()[name]


def afford(name: str, estimate: float, what: str = "the result") -> None:
    """Raise TooLarge if `estimate` is past the limit `name`."""
    allowed = _current.get()[name]
    if estimate > allowed:
        unit = "levels" if name == "depth" else name
        raise TooLarge(
            f"{what} needs about {_rounded(estimate)} {unit}, past the limit {name}={_rounded(allowed)}. "
            f"{_CHEAPER_ROUTES[name]}; or raise the limit in a block `with limits({name}=...)`."
        )


def _rounded(count: float) -> str:
    if count < 10**6:
        return str(round(count))
    leading, exponent = f"{Decimal(int(min(count, 10**9999))):.1e}".split("e+")
    return f"{leading.removesuffix('.0')}e{exponent}"
