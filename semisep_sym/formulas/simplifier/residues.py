"""Terms that depend on the residue of a position, and what they are in one residue class."""

from __future__ import annotations

import math

import sympy as sp

from ..nodes import Periodic
from ..ranges import Ranges, residue, split_multiple

LONGEST_PERIOD = 12


def period_in(expr: sp.Expr, t: sp.Symbol, signs: bool = True) -> int:
    """A modulus that settles the lists, residues and floors in t, and also the signs and waves if `signs`."""
    periods = [1]
    for part in expr.atoms(Periodic, sp.Mod, sp.floor, *((sp.Pow, sp.cos, sp.sin) if signs else ())):
        if part.is_Pow:
            if part.base == -1 and part.exp.has(t):
                terms = (term for term in sp.Add.make_args(sp.expand(part.exp)) if term.has(t))
                periods += [2 * term.as_coeff_Mul(rational=True)[0].q for term in terms]
        elif not part.args[0].has(t):
            continue
        elif isinstance(part, Periodic):
            periods.append(len(part.args) - 1)
        elif isinstance(part, sp.Mod):
            periods += [abs(int(part.args[1]))] if part.args[1].is_Integer else []
        else:
            slope = sp.expand(part.args[0]).coeff(t) / (1 if isinstance(part, sp.floor) else 2 * sp.pi)
            periods += [slope.q] if slope.is_Rational else []
    return math.lcm(*periods)


def settled(expr: sp.Expr, ranges: Ranges) -> sp.Expr:
    """`expr` with each list, residue, sign and wave replaced by its value, where the ranges give one."""

    def visit(part: sp.Basic) -> sp.Basic:
        if isinstance(part, Periodic) and ranges.is_integer(part.args[0]):
            place = residue(part.args[0], len(part.args) - 1)
            return part.args[1 + place] if place.is_Integer else part
        if part.is_Pow and part.base == -1 and ranges.is_integer(part.exp):
            return sp.S.NegativeOne ** split_multiple(part.exp, 2)[1]
        if part.is_Pow and part.base == -1:
            terms = sp.Add.make_args(sp.expand(part.exp))
            kept = [term for term in terms if not ranges.is_integer(term / 2)]
            return part if len(kept) == len(terms) else sp.S.NegativeOne ** sp.Add(*kept)
        if part.is_Pow and part.base == 0 and ranges.nonnegative(part.exp):
            return ranges.tidy(sp.Piecewise((1, sp.Eq(part.exp, 0)), (0, True)))
        if isinstance(part, sp.cos | sp.sin) and part.args[0].has(sp.pi):
            terms = sp.Add.make_args(sp.expand(part.args[0]))
            return part.func(sp.Add(*(term for term in terms if not ranges.is_integer(term / (2 * sp.pi)))))
        return part

    return ranges.tidy(expr).replace(lambda part: isinstance(part, Periodic | sp.Pow | sp.cos | sp.sin), visit)


def by_residue(index: sp.Expr, cases: list[sp.Expr]) -> sp.Expr:
    """cases[index mod k], for k cases."""
    k = next(k for k in sp.divisors(len(cases)) if cases[k:] == cases[: len(cases) - k])
    place = residue(index, k)
    if place.is_Integer:
        return cases[place]
    earlier = [(case, sp.Eq(place, r, evaluate=False)) for r, case in enumerate(cases[: k - 1])]
    return sp.Piecewise(*earlier, (cases[k - 1], True))


def in_each_class(expr: sp.Expr, t: sp.Symbol, k: int, ranges: Ranges) -> list[sp.Expr]:
    """What `expr` is when t has the residue 0, 1, ..., k - 1 modulo k."""
    if k == 1:
        return [expr]
    q = sp.Dummy("q", integer=True)
    known = ranges.assuming(counters=[q])
    return [settled(expr.subs(t, k * q + r), known).subs(q, (t - r) / k) for r in range(k)]
