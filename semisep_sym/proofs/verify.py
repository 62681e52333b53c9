"""`verify`, and the verdict that it writes from the outcome of a decision."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from ..errors import InvalidInput
from ..rings.selection import read_ring
from .claims import Claim, read_starts
from .decision import Decision
from .effort import Effort
from .samples import modest
from .sides import read_side, scalar_pairs
from .verdict import Verdict, assignment, listed


def verify(lhs: Any, rhs: Any = 0, *, for_all: Mapping[sp.Symbol, Any] | None = None, ring: Any = None) -> Verdict:
    """Prove or refute lhs = rhs, for Formulas, SymPy expressions, or two matrices of one shape.

    `for_all` maps each integer variable to its first value. A Formula or a matrix brings the ranges of its own size
    and positions, which `for_all` overrides. Other symbols are indeterminates. Denominators are taken as units, and
    the verdict lists them.

    >>> n, m, x, y = symbols("n m x y")
    >>> ss.verify(ss.Tridiagonal(1, 1, lower=-1, n=n).det_formula(), sympy.fibonacci(n + 1))
    proved for n >= 1
    >>> U = ss.FibonacciU
    >>> ss.verify(U(m + 1, x, y) ** 2 - U(m + 2, x, y) * U(m, x, y), y**m, for_all={m: 0})
    proved for m >= 0
    >>> ss.verify(ss.Tridiagonal(2, -1, n=n).det_formula(), 2**n)
    refuted at n = 2
    """
    sides = read_side(lhs, "lhs"), read_side(rhs, "rhs")
    starts, given, effort = read_starts(for_all), None if ring is None else read_ring(ring), Effort()
    verdicts = []
    for left, right, position in scalar_pairs(*sides):
        claim = Claim(left, right, starts, given)
        with modest():
            verdict = _verdict(Decision(claim, effort))
        if not position:
            return verdict
        verdicts.append((position, claim, verdict))
        if verdict.status == "refuted" and not claim.variables:
            break
    return _of_entries(verdicts)


def _verdict(decision: Decision) -> Verdict:
    claim, wording = decision.claim, decision.wording
    if any(side.expr.has(sp.FunctionMatrix) for side in claim.sides):
        reason = "SymPy's inverse, determinant or trace of a matrix is not read: use inv(), det_formula() or a Sum"
        return Verdict("undecided", f"{wording.statement()}\n\nUndecided: {reason}.", _obstacle=reason)
    outcome = decision.run()
    conditions = tuple(sp.Ne(unit, 0, evaluate=False) for unit in decision.units())
    lines = [wording.statement()]
    if (sample := outcome.counterexample) is not None:
        place = f"At {assignment(sample.values)}, the" if sample.values else "The"
        lines.append(f"Refuted. {place} left side is {sample.lhs} and the right side is {sample.rhs}.")
        lines += [] if decision.is_smallest() else ["A smaller counterexample is not excluded."]
        return Verdict("refuted", "\n\n".join(lines), sample.values, conditions)
    if not outcome.proofs and not outcome.doubts:
        raise InvalidInput(f"the range is empty: no integers have {', '.join(map(str, claim.range))}")
    if outcome.doubts or not outcome.agreements:
        if outcome.doubts:
            cell, obstacle = outcome.doubts[0]
            place, reason = wording.cell(cell), str(obstacle)
        else:
            place, reason = "", f"no point was found where both sides have a value: {decision.sampler.obstacle}"
        lines.append(f"Undecided{f' at {place}' * bool(place)}: {reason}.")
        lines.append(f"A search found no counterexample; the sides agree at {outcome.agreements} points.")
        return Verdict("undecided", "\n\n".join(lines), None, conditions, _obstacle=reason)
    lines.append("Proved" + f", wherever each denominator is a unit: {listed(conditions)}" * bool(conditions) + ".")
    cases = (
        f"- {place}: {reason}" if (place := wording.cell(cell)) else f"Both sides are {reason}"
        for cell, reason in outcome.proofs
    )
    lines += [*outcome.lemmas, "\n".join(["These cases cover the range."] * (len(outcome.proofs) > 1) + [*cases])]
    return Verdict("proved", "\n\n".join(lines), None, conditions, (*claim.range, *claim.premises))


def _of_entries(verdicts: list[tuple[dict[sp.Symbol, int], Claim, Verdict]]) -> Verdict:
    """The verdict on two matrices of a concrete size, from those on their entries."""

    def located(position: dict[sp.Symbol, int], verdict: Verdict) -> str:
        return f"Entry {tuple(position.values())}. {verdict.explanation}"

    conditions = tuple(dict.fromkeys(c for _, _, verdict in verdicts for c in verdict.conditions))
    refuted = [(c.rank(v.counterexample), p, v) for p, c, v in verdicts if v.counterexample is not None]
    if refuted:
        _, position, verdict = min(refuted, key=lambda entry: entry[0])
        return Verdict(
            "refuted", located(position, verdict), {**(verdict.counterexample or {}), **position}, conditions
        )
    for position, _, verdict in verdicts:
        if verdict.status == "undecided":
            return replace(verdict, explanation=located(position, verdict), conditions=conditions)
    if not any(claim.variables for _, claim, _ in verdicts):
        return Verdict(
            "proved", f"Proved: all {len(verdicts)} pairs of entries are computed exactly, and equal.", None, conditions
        )
    return replace(
        verdicts[0][2], explanation="\n\n".join(located(p, v) for p, _, v in verdicts), conditions=conditions
    )
