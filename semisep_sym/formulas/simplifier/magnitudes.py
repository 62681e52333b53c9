"""Symbols for the huge integers in exponents and indices. Algebra on 2**(n + 10**18) would compute 2**10**18."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import sympy as sp

from ..deferral import built, substituted
from ..nodes import Node
from ..ranges import Ranges
from ..walking import renamed

_HUGE = 10**4
_NEAR = 100


def with_small_counts(simplify: Callable[[sp.Expr, Ranges], sp.Expr], expr: sp.Expr, ranges: Ranges) -> sp.Expr:
    """`simplify(expr, ranges)`, with one integer variable for each group of huge counts that lie close together."""
    anchors: dict[sp.Integer, sp.Dummy] = {}
    images: dict[sp.Basic, sp.Basic] = {}
    for count in sorted({abs(count) for count in _counts(expr) if abs(count) > _HUGE}):
        anchor = next((anchor for anchor in anchors if count - anchor <= _NEAR), count)
        image = anchors.setdefault(anchor, sp.Dummy("huge", integer=True)) + count - anchor
        images |= {count: image, -count: -image}
    values = (sp.Eq(symbol, anchor, evaluate=False) for anchor, symbol in anchors.items())
    result = simplify(renamed(expr, images), ranges.assuming(*values, counters=anchors.values()))
    for anchor, symbol in anchors.items():
        result = substituted(result, symbol, anchor, built)
    return result


def _counts(expr: sp.Expr) -> Iterator[sp.Integer]:
    """The constant terms and the coefficients of its exponents and indices."""
    for part in expr.atoms(sp.Pow, Node):
        for count in part.args[1:] if part.is_Pow else part.counts():
            yield from (c for c in count.as_coefficients_dict().values() if c.is_Integer)
