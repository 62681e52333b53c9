"""Last touches to a closed form, which read well but would hinder further simplification."""

import sympy as sp

from ..ranges import Ranges
from ..walking import rebuilt


def finished(expr: sp.Expr, ranges: Ranges) -> sp.Expr:
    if (args := tuple(finished(arg, ranges) for arg in expr.args)) != expr.args:
        expr = rebuilt(expr, args)
    if isinstance(expr, sp.Pow):
        return _with_plain_exponent(expr)
    if isinstance(expr, sp.Piecewise):
        return _flattened(expr, ranges)
    if isinstance(expr, sp.Mul):
        return _with_whole_factorials(expr, ranges)
    return _with_distances(expr) if expr.is_Add else expr


def _with_plain_exponent(power: sp.Pow) -> sp.Expr:
    """At a = 0, SymPy makes zoo**(x*y) of a**(-x*y), and takes a Sum of those for 0. So x takes the sign."""
    number, factors = power.exp.as_coeff_mul()
    if not number.is_negative or not (sums := [factor for factor in factors if factor.is_Add]):
        return power
    return power.base ** sp.Mul(-number, *(-factor if factor is sums[0] else factor for factor in factors))


def _with_whole_factorials(product: sp.Mul, ranges: Ranges) -> sp.Expr:
    """n (n - 1)! is n!."""
    counts = dict(factor.as_base_exp() for factor in product.args)
    for call, count in counts.items():
        if isinstance(call, sp.factorial) and count.is_Integer and ranges.nonnegative(call.args[0]):
            following = call.args[0] + 1
            if counts.get(following) == count:
                rest = (factor for factor in product.args if factor not in (call**count, following**count))
                return finished(sp.Mul(sp.factorial(following) ** count, *rest), ranges)
    return product


def _with_distances(total: sp.Add) -> sp.Expr:
    """Max(i, j) - Min(i, j) is |i - j|."""
    for greatest in sp.ordered(part for part in total.atoms(sp.Max) if len(part.args) == 2):
        weights, least = total.as_coefficients_dict(), sp.Min(*greatest.args)
        if (weight := weights.get(greatest, 0)) and weights.get(least) == -weight:
            total += weight * (sp.Abs(greatest.args[0] - greatest.args[1]) - greatest + least)
    return total


def _flattened(cases: sp.Piecewise, ranges: Ranges) -> sp.Expr:
    """A value that departs from the usual one only under two nested conditions, with one condition."""
    *earlier, (usual, otherwise) = (case.args for case in cases.args)
    match earlier:
        case [(first, excluded), (value, inner)] if first == usual and excluded.has(sp.Min, sp.Max):
            outer = ~excluded
        case [(sp.Piecewise(args=[one, other]), outer)] if other.cond is sp.true and usual in (one.expr, other.expr):
            value, inner = one.args if other.expr == usual else (other.expr, ~one.cond)
        case _:
            return cases
    if otherwise is not sp.true or not (outer.is_Relational and inner.is_Relational):
        return cases
    return sp.Piecewise((value, _given(outer, inner, ranges) & inner), (usual, True))


def _given(condition: sp.Basic, known: sp.Basic, ranges: Ranges) -> sp.Basic:
    """Min(i, j) <= 3 says i <= 3, once j > 3."""
    assumed = ranges.assuming(known)
    for extreme in sp.ordered(condition.atoms(sp.Min, sp.Max)):
        for option in (condition.xreplace({extreme: arg}) for arg in extreme.args):
            if assumed.assuming(condition).decide(option) and assumed.assuming(option).decide(condition):
                return option
    return condition
