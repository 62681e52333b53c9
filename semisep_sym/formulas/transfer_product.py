"""The node for a linear recurrence of several terms, whose coefficients depend on the row."""

from __future__ import annotations

from typing import Any

import sympy as sp

from ..errors import InvalidInput
from ..kernels.transfer import State, Transfer
from ..rings.base import Native
from ..rings.matrix import dot
from .nodes import Node
from .scope import Scope


class TransferProduct(Node):
    """TransferProduct(M, v, start, length, m) is item m of M(start + length - 1) ... M(start + 1) M(start) v.

    M is a Lambda that gives a Tuple of rows, and v is a Tuple.
    """

    def __new__(cls, step: sp.Lambda, state: Any, start: Any, length: Any, item: Any) -> Any:
        state, start, length, item = (sp.sympify(arg, strict=True) for arg in (state, start, length, item))
        return (
            state[item] if length == 0 and item.is_Integer else super().__new__(cls, step, state, start, length, item)
        )

    def counts(self) -> tuple[sp.Expr, ...]:
        return self.args[2:]

    def compute(self, scope: Scope, *counts: int) -> Native:
        (step, state), (start, length, item) = self.args[:2], counts
        if length < 0:
            return scope.ring.zero
        if not 0 <= item < len(state):
            raise InvalidInput(f"the state has the items 0 to {len(state) - 1}; got {item}")
        (t,), ring = step.variables, scope.ring
        period = max(length, 1) if step.expr.has(t) else 1
        entries = [[scope.sequence(entry, t, start, min(length, period)) for entry in row] for row in step.expr]

        def advanced(k: int, values: State) -> State:
            return [dot(ring, (entry[k % period] for entry in row), values) for row in entries]

        return Transfer(ring, advanced, len(state), period).advance(list(map(scope.value, state)), 0, length)[item]

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        step, state, start, length, item = self.args
        first = sp.Eq(step.variables[0], start, evaluate=False)
        first, last, item = map(printer._print, (first, start + length - 1, item))
        matrix, column = (
            printer._print(sp.ImmutableMatrix(rows)) for rows in (list(map(list, step.expr)), list(state))
        )
        product = rf"\left[\overleftarrow{{\prod_{{{first}}}^{{{last}}}}} {matrix} {column}\right]_{{{item}}}"
        return product if exp is None else f"{product}^{{{exp}}}"
