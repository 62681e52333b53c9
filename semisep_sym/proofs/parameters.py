"""What the cases of a Piecewise, such as r = 1, say about the parameters."""

from collections.abc import Iterable
from typing import Any

import sympy as sp

from ..rings.expressions import expanded
from .claims import Claim


def solved(cases: Iterable[tuple[sp.Basic, bool]], claim: Claim) -> dict[Any, sp.Expr] | None:
    """Values of parameters that the cases force; None if they contradict each other.

    A case that cannot be solved forces nothing, so more is proved than is claimed.
    """
    values: dict[Any, sp.Expr] = {}
    equations = [(condition.lhs - condition.rhs, truth) for condition, truth in cases if isinstance(condition, sp.Eq)]
    for difference, truth in sorted(equations, key=lambda equation: not equation[1]):
        if not difference.is_polynomial():
            continue
        difference = expanded(difference.xreplace(values))
        if difference.is_Integer:
            is_zero = difference == 0 if claim.ring is None else claim.ring.is_zero(claim.ring.convert(difference))
            if is_zero != truth:
                return None
        elif truth and (symbol := next((s for s in claim.parameters if _is_solvable(difference, s, claim)), None)):
            value = {symbol: expanded(symbol - difference / difference.diff(symbol))}
            values = {other: known.xreplace(value) for other, known in values.items()} | value
    return values


def _is_solvable(difference: sp.Expr, parameter: Any, claim: Claim) -> bool:
    slope = difference.diff(parameter) if isinstance(parameter, sp.Symbol) else sp.S.Zero
    return slope in (1, -1) or bool(claim.ring is None and slope.is_Rational and slope != 0)
