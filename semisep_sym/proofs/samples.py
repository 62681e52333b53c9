"""Both sides of a claim at one point, evaluated as they stand. This shares no reasoning with the proofs."""

from __future__ import annotations

import random
from collections.abc import Iterator
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass
from typing import Any

import sympy as sp

from ..budget import limit, limits
from ..errors import InvalidInput, NotInvertible, SemisepError, TooLarge, Undecided
from ..formulas.counting import number
from ..formulas.scope import Scope
from ..rings.base import Native, Ring
from ..rings.expressions import ExpressionField
from ..rings.polynomials import PolynomialRing
from .claims import Claim
from .parameters import Cases, admits, witnessed
from .reader import SYMPY_REFUSALS
from .sides import Side

_SPECIALIZATIONS = 6
_HARD = 80
"""The work of a point that is refused, or where SymPy must simplify. A plain one counts 1."""


@dataclass(frozen=True)
class Sample:
    values: dict[Any, Any]
    agrees: bool
    lhs: str
    rhs: str


def modest() -> AbstractContextManager[None]:
    """A proof computes many values, so each gets a small share of the limits."""
    return limits(terms=max(limit("terms") // 100, 1), bits=max(limit("bits") // 100, 1))


class Sampler:
    def __init__(self, claim: Claim) -> None:
        self.claim = claim
        self._symbols = [parameter for parameter in claim.parameters if isinstance(parameter, sp.Symbol)]
        self._polynomials = claim.ring and (PolynomialRing(claim.ring, self._symbols) if self._symbols else claim.ring)
        self.obstacle: Exception | None = None
        """Why the last point had no sample."""
        self.work = 0
        self._is_heavy = False
        self._has_series = any(side.expr.has(sp.Sum, sp.Product) for side in claim.sides)
        self._draw = random.Random(0)

    def ring(self) -> Ring:
        """The claim's ring, with the parameters as indeterminates."""
        return self._polynomials or ExpressionField()

    def is_inside(self, point: dict[Any, int]) -> bool:
        with suppress(InvalidInput, NotInvertible):
            return all(number(condition, point) for condition in self.claim.range)
        return False

    def at(self, point: dict[Any, int], fixed: dict[Any, Any], cases: Cases) -> Sample | None:
        """None if a side has no value here. Parameters that are not `fixed` stay symbolic, unless that fails."""
        fixed = witnessed(cases, fixed, self.claim)
        free = [parameter for parameter in self.claim.parameters if parameter not in fixed]
        self.work += 1 + self._has_series * sum(map(abs, point.values())) // 16
        for chosen in _specializations(free, self._draw):
            if chosen or not free or not self._is_heavy:
                try:
                    return self._sample(point, {s: value.subs(chosen) for s, value in fixed.items()} | chosen)
                except (SemisepError, *SYMPY_REFUSALS) as obstacle:
                    self.obstacle = obstacle
                    self.work += _HARD * isinstance(obstacle, TooLarge | Undecided)
                    self._is_heavy |= isinstance(obstacle, TooLarge)
                    if chosen and isinstance(obstacle, TooLarge | Undecided):
                        break
        return None

    def _sample(self, point: dict[Any, int], parameters: dict[Any, Any]) -> Sample:
        for premise in self.claim.premises:
            if (premise.gts - premise.lts).subs(point | parameters).is_negative:
                raise InvalidInput(f"the claim is made for {premise}")
        ring = self.ring()
        scope = Scope(ring, {**self.claim.elements, **parameters, **point}, frozenset(point))
        for unit in self.claim.units:
            ring.invert(scope.value(unit))
        lhs, rhs = (self._value(side, scope, point) for side in self.claim.sides)
        if ring.is_zero(lhs - rhs):
            self.work += _HARD * (isinstance(ring, ExpressionField) and ring.terms(lhs - rhs) > 0)
            return Sample(point | parameters, True, "", "")
        return Sample(point | parameters, False, *(_shown(ring, x) for x in (lhs, rhs)))

    def _value(self, side: Side, scope: Scope, point: dict[Any, int]) -> Native:
        formula = side.formula
        if formula is not None and all(c in self.claim.premises or number(c, point) for c in formula._range_conditions):
            return formula._program.run(scope)
        return scope.value(side.expr)


def _shown(ring: Ring, x: Native) -> str:
    return f"(of {ring.terms(x)} terms)" if ring.terms(x) > 100 else ring.show(x)


def _specializations(parameters: list[Any], draw: random.Random) -> Iterator[dict[Any, Any]]:
    yield {}
    for attempt in range(_SPECIALIZATIONS if parameters else 0):
        span = range(2, 30) if attempt < _SPECIALIZATIONS // 2 else range(-1, 2)
        if chosen := {p: value for p in parameters if (value := _drawn(p, draw, span)) is not None}:
            yield chosen


def _drawn(parameter: Any, draw: random.Random, span: range) -> Any:
    if not isinstance(parameter, sp.Symbol):
        k = sp.Dummy("k")
        is_plain = getattr(parameter, "assumptions0", None) in (None, {"commutative": True})
        return sp.Lambda(k, k**2 + draw.choice(span) * k + draw.choice(span)) if is_plain else None
    return next((value for value in map(sp.Integer, draw.sample(span, len(span))) if admits(parameter, value)), None)
