"""The criterion: a sequence with a monic recurrence of order N, whose first N values are 0, is 0 for ever."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from ..errors import Undecided
from . import orders
from .cells import Cell, Point
from .terms import Term, TermReader
from .wording import Wording

LONG_SEARCH = 2000
"""After this many zeros, go on only if the whole box can be afforded."""


class Nonzero(Exception):
    """The numerator of lhs - rhs is not 0 at this point of the cell."""

    def __init__(self, point: Point) -> None:
        self.point = point


def by_order(term: Term, reader: TermReader, rank: Callable[[Point], Any], wording: Wording) -> str:
    """Why the term is 0 on the reader's cell. Raises Nonzero at the first point where it is not."""
    cell: Cell = reader.region.cell
    bounds = {v: orders.order(term.shapes.get(v, orders.CONSTANT)) for v in cell.live}
    counts = {v: min(bound, cell.extents[v] or bound) for v, bound in bounds.items()}
    size = math.prod(counts.values())
    if size >= orders.NO_RECURRENCE.size:
        raise Undecided("a recurrence would run backwards")
    for done, point in enumerate(cell.points({**counts}, rank)):
        reader.effort.spend(30)
        if not reader.ring.is_zero(term.at(point)):
            raise Nonzero(point)
        if done == LONG_SEARCH:
            reader.effort.check(50 * size)
    if not counts:
        return "computed exactly."
    reasons = [
        f"{wording.letters[v]} takes each of its values"
        if counts[v] < bounds[v]
        else f"order <= {bounds[v]} in {wording.letters[v]}, from "
        + orders.breakdown(term.shapes.get(v, orders.CONSTANT), wording.letters[v])
        for v in counts
    ]
    return f"{'; '.join(reasons)}. It is 0 at {wording.box(cell, counts)}."
