"""The closed form of a sum or a product with symbolic limits. It holds for an empty range, and at all parameters."""

from __future__ import annotations

import sympy as sp

from ...errors import NotInvertible, Undecided
from ..ranges import Ranges, quotient
from .ansatz import equation
from .products import closed_product
from .residues import LONGEST_PERIOD, period_in, settled
from .sums import closed_sum


def closed_series(series: sp.Sum | sp.Product, ranges: Ranges) -> sp.Expr | None:
    """The closed form of a series that may be empty, but is reversed no further; None if none is found.

    A Sum may remain in the case of an exceptional parameter, and a Product for factors that have no closed form.
    """
    *inner, (variable, first, last) = series.limits
    t = sp.Dummy(variable.name, integer=True)
    body = (series.func(series.function, *inner) if inner else series.function).subs(variable, t)
    ranges = ranges.assuming(sp.Le(first, last + 1, evaluate=False))
    try:
        closed = _closed(sp.Sum if isinstance(series, sp.Sum) else sp.Product, body, t, first, last, ranges)
    except (Undecided, NotInvertible):
        return None
    if isinstance(closed, sp.Product) and sp.count_ops(closed) > sp.count_ops(series):
        return None
    return None if closed is None or closed.has(sp.nan, sp.zoo) else closed


def plainest_sum(series: sp.Sum, ranges: Ranges) -> sp.Expr:
    """A sum with no closed form, with its constant factors outside and the index that reads shortest."""
    (k, first, last), *others = series.limits
    if others or not k.is_integer:
        return series
    has_terms, inside = ranges.nonnegative(last - first), ranges.assuming(counters=[k])

    def with_index(sign: sp.Expr, shift: sp.Expr) -> tuple[sp.Expr, sp.Sum]:
        """The new index is sign k + shift. A constant factor of an empty sum need not have a value."""
        body = series.function.subs(k, sign * (k - shift))
        signs = [part for part in sp.Mul.make_args(body) if part.is_Pow and part.base == -1]
        parity = sp.expand(sp.Add(*(part.exp for part in signs if inside.is_integer(part.exp))))
        fixed, varying = parity.as_independent(k, as_Add=True)
        body = sp.Mul(*(part for part in sp.Mul.make_args(body) if not (part in signs and inside.is_integer(part.exp))))
        constant, term = body.as_independent(k, as_Add=False) if has_terms else body.as_coeff_Mul()
        limits = (sign * first + shift, sign * last + shift)[:: int(sign)]
        return constant * (-1) ** fixed, sp.Sum((-1) ** (-varying if sign < 0 else varying) * term, (k, *limits))

    counts = (part.args[0] for part in sp.ordered(series.function.atoms(sp.factorial)))
    lines = (count.as_independent(k, as_Add=True) for count in counts if inside.is_integer(count))
    indices = [(sp.S.One, sp.S.Zero), *((step / k, shift) for shift, step in lines if step in (k, -k))]
    return sp.Mul(*min((with_index(*index) for index in indices), key=lambda form: sp.count_ops(form[1].function)))


def _closed(kind: type, body: sp.Expr, t: sp.Dummy, first: sp.Expr, last: sp.Expr, ranges: Ranges) -> sp.Expr | None:
    join = sp.Add if kind is sp.Sum else sp.Mul
    if sp.expand(last + 1 - first) == 0:
        return join()
    inside = ranges.assuming(sp.Le(first, t, evaluate=False), sp.Le(t, last, evaluate=False), counters=[t])
    body = settled(body, inside)
    if isinstance(body, sp.Sum | sp.Product) and (inner := closed_series(body, inside)) is not None:
        body = inner
    if not body.has(t):
        length = sp.expand(last + 1 - first)
        return body * length if kind is sp.Sum else body**length
    if period_in(body, t, signs=False) > 1:
        return _by_classes(kind, body, t, first, last, ranges, signs=kind is sp.Product)
    if _has_cases(body, t):
        return _without_ends(kind, body, t, first, last, ranges)
    closed = (closed_sum if kind is sp.Sum else closed_product)(body, t, first, last, ranges)
    if (closed is None or closed.has(sp.Product)) and period_in(body, t) > 1:
        split = _by_classes(kind, body, t, first, last, ranges, signs=True)
        return closed if split is None else split
    return closed


def _has_cases(body: sp.Expr, t: sp.Symbol) -> bool:
    return any(part.has(t) for part in body.atoms(sp.Piecewise, sp.KroneckerDelta, sp.Min, sp.Max))


def _by_classes(
    kind: type, body: sp.Expr, t: sp.Dummy, first: sp.Expr, last: sp.Expr, ranges: Ranges, signs: bool
) -> sp.Expr | None:
    if (k := period_in(body, t, signs)) > LONGEST_PERIOD:
        return None
    parts = []
    for r in range(k):
        term = settled(body.subs(t, k * t + r), ranges.assuming(counters=[t]))
        if period_in(term, t, signs) > 1 or term == body:
            return None
        low, high = quotient(first - r + k - 1, k), quotient(last - r + k, k) - 1
        part = _closed(kind, term, t, low, high, ranges.assuming(sp.Le(low, high + 1, evaluate=False)))
        if part is None:
            return None
        parts.append(part)
    return (sp.Add if kind is sp.Sum else sp.Mul)(*parts)


def _without_ends(
    kind: type, body: sp.Expr, t: sp.Dummy, first: sp.Expr, last: sp.Expr, ranges: Ranges
) -> sp.Expr | None:
    """The series of a term whose cases concern only the first position, or the last, or whose cases hold no t."""
    join = sp.Add if kind is sp.Sum else sp.Mul
    cases = next((c for c in sp.ordered(body.atoms(sp.Piecewise)) if c.has(t)), None)
    if cases is not None and not any(condition.has(t) for _, condition in cases.args):
        branches = [_closed(kind, body.xreplace({cases: e}), t, first, last, ranges) for e, _ in cases.args]
        if any(branch is None for branch in branches):
            return None
        return sp.Piecewise(*((branch, condition) for branch, (_, condition) in zip(branches, cases.args)))
    nonempty = ranges.assuming(sp.Le(first, last, evaluate=False))
    for end, low, high in ((first, first + 1, last), (last, first, last - 1)):
        inside = nonempty.assuming(sp.Le(low, t, evaluate=False), sp.Le(t, high, evaluate=False), counters=[t])
        rest = inside.tidy(body)
        if rest.count(t) < body.count(t) and (closed := _closed(kind, rest, t, low, high, nonempty)) is not None:
            whole = join(nonempty.tidy(body.subs(t, end)), closed)
            if ranges.nonnegative(last - first):
                return whole
            return sp.Piecewise((join(), equation(sp.expand(last + 1 - first))), (whole, True))
    return None
