"""What follows from the ranges of sizes and positions, such as 0 <= i < n. Every "yes" is a proof."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import sympy as sp

from .walking import rebuilt

_MOST_FORMS = 400

Linear = dict[Any, int]
"""The coefficient of each unknown, and of 1."""


def margins(condition: sp.Basic) -> list[sp.Expr]:
    """Integer expressions that are not negative when a condition on integers holds."""
    if isinstance(condition, sp.And):
        return [margin for part in condition.args for margin in margins(part)]
    if isinstance(condition, sp.Eq):
        return [condition.lhs - condition.rhs, condition.rhs - condition.lhs]
    if isinstance(condition, sp.Ge | sp.Le | sp.Gt | sp.Lt):
        difference = sp.expand(condition.gts - condition.lts)
        difference *= math.lcm(*(c.q for c in difference.as_coefficients_dict().values()))
        return [difference - int(isinstance(condition, sp.Gt | sp.Lt))]
    return []


def split_multiple(expr: sp.Expr, k: int) -> tuple[sp.Expr, sp.Expr]:
    """(q, r) with expr = k q + r, where r keeps the terms that k does not divide, and a constant from 0 to k - 1."""
    constant, rest = sp.expand(expr).as_coeff_Add()
    terms = sp.Add.make_args(rest)
    if not (constant.is_Integer and all(term.as_coeff_Mul()[0].is_Integer for term in terms)):
        return sp.S.Zero, expr
    multiples = sp.Add(*(term for term in terms if term.as_coeff_Mul()[0] % k == 0))
    return multiples / k + constant // k, rest - multiples + constant % k


def residue(expr: Any, k: int) -> sp.Expr:
    rest = split_multiple(sp.sympify(expr), k)[1]
    # SymPy's own evaluation of Mod is slow, and wrong when one Mod holds another.
    return rest % k if rest.is_Integer else sp.Mod(rest, k, evaluate=False)


def quotient(expr: Any, k: int) -> sp.Expr:
    whole, rest = split_multiple(sp.sympify(expr), k)
    return whole + (rest // k if rest.is_Integer else sp.floor(rest / k))


class Ranges:
    def __init__(self, counters: Iterable[sp.Symbol] = (), conditions: Iterable[sp.Basic] = ()) -> None:
        self.counters = frozenset(counters)
        self.facts = tuple(m for c in conditions if self.is_counted(c) for m in margins(c))

    def is_counted(self, expr: sp.Basic) -> bool:
        """Whether `expr` is built from rationals and the integer variables, by operations that we can reason about."""
        if expr.is_Atom:
            return bool(expr.is_Rational or expr in self.counters or expr in (sp.true, sp.false))
        if expr.is_Pow:
            return bool(expr.exp.is_Integer and expr.exp > 0) and self.is_counted(expr.base)
        if isinstance(expr, sp.Mod | sp.Min | sp.Max | sp.Abs):
            if not all(c.is_Integer for arg in expr.args for c in arg.as_coefficients_dict().values()):
                return False
        elif not isinstance(expr, sp.Add | sp.Mul | sp.floor | sp.Rel | sp.And | sp.Or):
            return False
        return all(map(self.is_counted, expr.args))

    def is_integer(self, expr: sp.Expr) -> bool:
        return self.is_counted(expr) and all(c.is_Integer for c in sp.expand(expr).as_coefficients_dict().values())

    def assuming(self, *conditions: sp.Basic, counters: Iterable[sp.Symbol] = ()) -> Ranges:
        ranges = Ranges(self.counters.union(counters), conditions)
        ranges.facts = self.facts + ranges.facts
        for gap in (c.lhs - c.rhs for c in conditions if isinstance(c, sp.Ne) and ranges.is_integer(c.lhs - c.rhs)):
            ranges.facts += tuple(side - 1 for side in (gap, -gap) if ranges.nonnegative(side))
        return ranges

    def changed(self, counter: sp.Symbol, image: sp.Expr) -> Ranges:
        """The ranges after a change of variable."""
        ranges = Ranges(self.counters - {counter} | image.free_symbols)
        ranges.facts = tuple(ranges.tidy(fact.xreplace({counter: image})) for fact in self.facts)
        return ranges

    def nonnegative(self, expr: Any) -> bool:
        expr = sp.sympify(expr)
        if expr.is_Rational:
            return bool(expr >= 0)
        return self.is_counted(expr) and _contradictory((*self.facts, _if_negative(expr)))

    def decide(self, condition: sp.Basic) -> bool | None:
        if condition in (sp.true, sp.false):
            return bool(condition)
        if isinstance(condition, sp.Ne):
            truth = self.decide(sp.Eq(*condition.args, evaluate=False))
            return None if truth is None else not truth
        if isinstance(condition, sp.Or):
            truths = set(map(self.decide, condition.args))
            return True if True in truths else None if None in truths else False
        if not (self.is_counted(condition) and (claims := margins(condition))) or condition.has(sp.Or, sp.Ne):
            return None
        if all(map(self.nonnegative, claims)):
            return True
        return False if _contradictory((*self.facts, *claims)) else None

    def tidy(self, expr: Any) -> Any:
        """`expr` simplified as far as its integer variables allow: residues, floors, cases, Min and Max."""
        if not expr.args or not expr.has(sp.Mod, sp.floor, sp.Piecewise, sp.Min, sp.Max, sp.Abs, sp.KroneckerDelta):
            return expr
        if isinstance(expr, sp.Piecewise):
            return self._tidy_cases(expr)
        if isinstance(expr, sp.Lambda):
            return sp.Lambda(expr.signature, self.assuming(counters=expr.variables).tidy(expr.expr))
        args = tuple(map(self.tidy, expr.args))
        if isinstance(expr, sp.Mod) and args[1].is_Integer and args[1] > 0 and self.is_integer(args[0]):
            return residue(args[0], int(args[1]))
        if isinstance(expr, sp.floor):
            numerator, denominator = args[0].as_numer_denom()
            if denominator.is_Integer and self.is_integer(numerator):
                return quotient(numerator, int(denominator))
        if isinstance(expr, sp.Min | sp.Max) and len(args) == 2:
            for small, large in (args, args[::-1]):
                if self.nonnegative(large - small):
                    return small if isinstance(expr, sp.Min) else large
        if isinstance(expr, sp.Abs) and self.is_integer(args[0]):
            for signed in (args[0], -args[0]):
                if self.nonnegative(signed):
                    return signed
        if isinstance(expr, sp.KroneckerDelta) and (truth := self.decide(sp.Eq(*args[:2]))) is not None:
            return sp.Integer(int(truth))
        return expr if args == expr.args else rebuilt(expr, args)

    def _tidy_cases(self, cases: sp.Piecewise) -> sp.Expr:
        kept, remaining = [], self
        for branch, condition in cases.args:
            condition = remaining.tidy(condition)
            truth = remaining.decide(condition)
            if truth is not False:
                kept.append((remaining.assuming(condition).tidy(branch), sp.true if truth else condition))
            if truth:
                break
            if condition.is_Relational:
                remaining = remaining.assuming(condition.negated)
        return sp.Piecewise(*kept) if kept else sp.nan


@lru_cache(maxsize=4096)
def _if_negative(expr: sp.Expr) -> sp.Expr:
    return margins(sp.Lt(expr, 0, evaluate=False))[0]


@lru_cache(maxsize=4096)
def _contradictory(facts: tuple[sp.Expr, ...]) -> bool:
    """Whether no integers make all the facts nonnegative. False also when that cannot be told."""
    parts = {part for fact in facts for part in fact.atoms(sp.Min, sp.Max, sp.Abs, sp.floor, sp.Mod)}
    extremes = [part for part in sp.ordered(parts) if not isinstance(part, sp.floor | sp.Mod)]
    bounds = [bound for part in sp.ordered(parts.difference(extremes)) for bound in _bounds(part)]
    return _in_every_order([_form(fact) for fact in (*facts, *bounds)], extremes)


def _in_every_order(forms: list[Linear], extremes: list[sp.Expr]) -> bool:
    """The elimination, for each value that the Min, Max and Abs can take. One that holds another comes after it."""
    if not extremes:
        return _eliminate(forms)
    *inner, extreme = extremes
    options = (extreme.args[0], -extreme.args[0]) if isinstance(extreme, sp.Abs) else extreme.args
    sign = -1 if isinstance(extreme, sp.Min) else 1

    def with_value(best: sp.Expr) -> list[Linear]:
        zero = _form(best - extreme)
        substituted = [_without(extreme, form, zero) if extreme in form else form for form in forms]
        return substituted + [_form(sign * (best - other)) for other in options]

    return all(_in_every_order(with_value(best), inner) for best in options)


def _without(unknown: sp.Expr, p: Linear, q: Linear) -> Linear:
    """A positive multiple of p, plus the multiple of q that cancels an unknown, whose coefficient in q is negative."""
    return {u: p[unknown] * q.get(u, 0) - q[unknown] * p.get(u, 0) for u in {*p, *q} - {unknown}}


@lru_cache(maxsize=4096)
def _bounds(part: sp.Expr) -> list[sp.Expr]:
    if isinstance(part, sp.Mod):
        return [part, part.args[1] - 1 - part] if part.args[1].is_Integer and part.args[1] > 0 else []
    return margins(sp.Le(part, part.args[0], evaluate=False)) + margins(sp.Lt(part.args[0], part + 1, evaluate=False))


@lru_cache(maxsize=4096)
def _form(fact: sp.Expr) -> Linear:
    coefficients = sp.expand(fact).as_coefficients_dict()
    scale = math.lcm(*(c.q for c in coefficients.values()))
    return {unknown: int(c * scale) for unknown, c in coefficients.items() if c}


def _eliminate(forms: list[Linear]) -> bool:
    """Fourier-Motzkin elimination, rounding each constant as integers allow."""
    one = sp.S.One
    while len(forms) < _MOST_FORMS:
        reduced = []
        for form in forms:
            divisor = math.gcd(*(c for unknown, c in form.items() if unknown is not one))
            if not divisor and form.get(one, 0) < 0:
                return True
            if divisor:
                reduced.append({unknown: c // divisor for unknown, c in form.items() if c})
        if not reduced:
            break
        target = min({u for form in reduced for u in form if u is not one}, key=sp.default_sort_key)
        above, below = ([form for form in reduced if sign * form.get(target, 0) > 0] for sign in (1, -1))
        forms = [form for form in reduced if target not in form]
        forms += [_without(target, p, q) for p in above for q in below]
    return False
