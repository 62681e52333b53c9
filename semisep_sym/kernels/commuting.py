"""Whether square matrices commute with each other."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from ..budget import afford
from ..errors import Undecided
from ..rings.base import Native, Ring
from ..rings.matrix import Rows
from ..rings.square import MatrixRing
from .kernel import Column

_FEW = 8


def noncommuting_pair(ring: Ring, blocks: Sequence[Rows]) -> tuple[int, int] | None:
    """The places of two blocks that do not commute, if there are any."""
    matrices = MatrixRing(ring, len(blocks[0]))
    # Elimination makes polynomials grow, and pays only when there are many blocks.
    places = range(len(blocks)) if len(blocks) <= _FEW or ring.terms(ring.one) else _spanning(ring, blocks)
    checked: dict[int, Native] = {}
    for place in places:
        afford("steps", len(checked) ** 2, "the check that the blocks commute")
        block = matrices.from_rows(blocks[place])
        for earlier, other in checked.items():
            if not matrices.is_zero(block * other - other * block):
                return earlier, place
        checked[place] = block
    return None


def _spanning(ring: Ring, blocks: Sequence[Rows]) -> Iterator[int]:
    """The places of enough blocks for the others to be linear combinations of them."""
    echelon: list[tuple[int, Column]] = []
    for place, block in enumerate(blocks):
        rest = [x for row in block for x in row]
        for pivot, basis in echelon:
            factor = rest[pivot]
            rest = [x - factor * y for x, y in zip(rest, basis)]
        if all(map(ring.is_zero, rest)):
            continue
        yield place
        with suppress(Undecided):
            for pivot, x in enumerate(rest):
                if (reciprocal := ring.inverse(x)) is not None:
                    echelon.append((pivot, [y * reciprocal for y in rest]))
                    break
