"""General terms and named sequences in the formulas of semiseparable matrices."""

import math
from collections.abc import Callable
from typing import Any

import sympy as sp

from ..budget import afford
from ..formulas.recording import Recording, Term
from ..formulas.simplifier.simplest import simplified
from ..rings.expressions import expanded, factored
from .quantities import LARGEST_EXPLICIT


def shifted_term(run: Recording, label: str, body: Callable[[sp.Expr], sp.Expr], *terms: Term, first: int = 1) -> Term:
    """The band body(t) for t >= first, which reads the terms at t and close to it, in its simplest form."""
    periods = [term.values for term in terms if term.values is not None]
    if len(periods) == len(terms):
        k = math.lcm(*map(len, periods))
        afford("steps", 100 * k, "a formula for this period")
        values = [run.reduced(body(sp.Integer(t))) for t in range(k, 2 * k)]
        return run.repeating(
            label, values if k > 1 else [min(*values, factored(*values), expanded(*values), key=sp.count_ops)]
        )
    t = sp.Dummy("t")
    general = simplified(body(t), run.ranges.assuming(sp.Ge(t, first), counters=[t]))
    return (
        Term(label, lambda position: general.subs(t, position)) if general.has(t) else run.repeating(label, [general])
    )


def named(run: Recording, size: sp.Expr, label: str, body: Callable[..., sp.Expr]) -> Callable[..., sp.Expr]:
    """`body`, a function of one or two positions, under a name.

    In a small matrix each value has a name of its own, numbered from 1 as papers do. Otherwise it is a function.
    """
    known: dict[tuple[Any, ...], sp.Expr] = {}

    def call(*positions: Any) -> sp.Expr:
        positions = tuple(map(sp.sympify, positions))
        if not (is_small(size) and all(position.is_Integer for position in positions)):
            variables = tuple(map(run.bound, "pq"[: len(positions)]))
            return run.define(label, variables, lambda: body(*variables), key=body)(*positions)
        if positions not in known:
            known[positions] = value = run.reduced(body(*positions))
            if not value.is_Rational:
                known[positions] = sp.Symbol(run.namer.fresh(f"{label}_{''.join(str(p + 1) for p in positions)}"))
                run.where[known[positions]] = value
        return known[positions]

    return call


def is_small(size: sp.Expr) -> bool:
    return bool(size.is_Integer and size <= LARGEST_EXPLICIT)


def flattened(cases: sp.Expr) -> sp.Expr:
    """Cases whose last one has cases again, as one list."""
    if isinstance(cases, sp.Piecewise) and isinstance(rest := flattened(cases.args[-1].expr), sp.Piecewise):
        return sp.Piecewise(*cases.args[:-1], *rest.args)
    return cases


def as_argument(t: sp.Symbol, term: sp.Expr) -> Any:
    """A general term as the constructors read it."""
    return sp.Lambda(t, term) if term.has(t) else term
