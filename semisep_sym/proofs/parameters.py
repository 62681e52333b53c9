"""What the cases of a Piecewise, such as r = 1, say about the parameters."""

import itertools
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import sympy as sp

from ..errors import InvalidInput, NotInvertible
from ..formulas.counting import number
from ..rings.expressions import expanded
from .claims import Claim

Cases = Sequence[tuple[sp.Basic, bool]]


def solved(cases: Cases, claim: Claim) -> dict[Any, sp.Expr] | None:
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


def witnessed(cases: Cases, fixed: dict[Any, sp.Expr], claim: Claim) -> dict[Any, sp.Expr]:
    """`fixed`, with numbers for the parameters of the cases that it leaves open, such as a > 5, if any are found."""
    cases = [(case.xreplace(fixed), truth) for case, truth in cases]
    if all(case is sp.true or case is sp.false or (isinstance(case, sp.Eq) and not truth) for case, truth in cases):
        return fixed
    conditions = sp.Tuple(*(case for case, _ in cases))
    symbols = [s for s in claim.parameters if isinstance(s, sp.Symbol) and conditions.has(s)]
    near = dict.fromkeys(c + step for c in (sp.S.Zero, *sorted(conditions.atoms(sp.Rational))) for step in (0, 1, -1))
    choices = itertools.product(*([value for value in near if admits(s, value)] for s in symbols))
    for choice in itertools.islice(choices, 200):
        values = dict(zip(symbols, choice))
        with suppress(InvalidInput, NotInvertible):
            if all(number(case, values) == truth for case, truth in cases):
                return {s: value.xreplace(values) for s, value in fixed.items()} | values
    return fixed


def admits(parameter: sp.Symbol, value: sp.Expr) -> bool:
    return all(getattr(value, f"is_{fact}") == truth for fact, truth in parameter.assumptions0.items())


def _is_solvable(difference: sp.Expr, parameter: Any, claim: Claim) -> bool:
    slope = difference.diff(parameter) if isinstance(parameter, sp.Symbol) else sp.S.Zero
    return slope in (1, -1) or bool(claim.ring is None and slope.is_Rational and slope != 0)
