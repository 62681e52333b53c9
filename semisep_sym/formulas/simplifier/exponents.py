"""Exponents as sums of a few independent ones: if 0 <= i <= n, then b^n is b^i times b^(n - i)."""

import itertools
from collections import Counter
from collections.abc import Iterable

import sympy as sp

from ..ranges import Ranges

WIDEST_SHIFT = 4
_MOST_STEPS = 40


def lowest_shift(linear: sp.Expr, ranges: Ranges) -> int | None:
    """The least small c with linear + c >= 0."""
    if not ranges.nonnegative(linear + WIDEST_SHIFT - 1):
        return None
    return next(c for c in range(-WIDEST_SHIFT, WIDEST_SHIFT) if ranges.nonnegative(linear + c))


def decompositions(forms: Iterable[sp.Expr], ranges: Ranges) -> dict[sp.Expr, Counter[sp.Expr]]:
    """Each linear form as a sum of parts, by Euclid's subtractions. Parts are bounded below if the form is."""
    sums = {form: Counter([form]) for form in forms}
    for _ in range(_MOST_STEPS):
        parts = sp.ordered({part for counts in sums.values() for part in counts})
        rising = [part for part in parts if _is_rising(part, ranges)]
        pairs = ((p, q) for p, q in itertools.permutations(rising, 2) if _is_rising(q - p, ranges))
        if (pair := next(pairs, None)) is None:
            break
        small, large = pair
        multiple, rest = (large - small).primitive()
        for counts in sums.values():
            count = counts.pop(large, 0)
            counts += Counter({small: count}) + Counter({rest: count * int(multiple)})
    return sums


def _is_rising(linear: sp.Expr, ranges: Ranges) -> bool:
    return ranges.nonnegative(linear + WIDEST_SHIFT - 1) and not ranges.nonnegative(WIDEST_SHIFT - linear)
