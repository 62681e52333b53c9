"""A chain with something added to a few entries of its bands."""

from collections.abc import Callable, Mapping

from ..rings.base import Native
from .chain import DIAG, LOWER, UPPER, Chain, Stretches
from .run import Index, Run


class OneDefect:
    """A minor is linear in each entry, so adding to one adds a multiple of its cofactor.

    This needs no order among the places, so defects at both ends of a matrix of any size may be stacked, even
    where they meet. The cost doubles with each one.
    """

    def __init__(self, run: Run, inner: Stretches, band: int, place: Index, value: Native) -> None:
        self.run, self.inner, self.band, self.place, self.value = run, inner, band, place, value
        self.is_symmetric = inner.is_symmetric and band == DIAG

    def _if_all(self, margins: list[Index], term: Callable[[], Native]) -> Native:
        if not margins:
            return term()
        return self.run.choose(margins[0], lambda: self._if_all(margins[1:], term), lambda: self.run.zero)

    def entry(self, band: int, place: Index) -> Native:
        if band != self.band:
            return self.inner.entry(band, place)
        offset = place - self.place
        return self.inner.entry(band, place) + self._if_all([offset, -offset], lambda: self.value)

    def minor(self, start: Index, length: Index) -> Native:
        inner, resume = self.inner, self.place + 1 + abs(self.band)
        before, after = self.place - start, start + length - resume
        if self.run.is_negative(before) or self.run.is_negative(after):
            return inner.minor(start, length)
        weight = self.value if self.band == DIAG else self.run.zero - self.value * inner.entry(-self.band, self.place)

        def cofactor() -> Native:
            return weight * inner.minor(start, before) * inner.minor(resume, after)

        # A minor of length -1 is 0 of itself, so the defect needs a case of its own only further outside.
        return inner.minor(start, length) + self._if_all([before + 1, after + 1], cofactor)

    def path(self, band: int, start: Index, length: Index) -> Native:
        plain = self.inner.path(band, start, length)
        if band != self.band:
            return plain
        before, after = self.place - start, start + length - self.place - 1
        return plain - self._if_all(
            [before, after],
            lambda: self.value * self.inner.path(band, start, before) * self.inner.path(band, self.place + 1, after),
        )


class ManyDefects:
    """Any number of defects at known places, at the cost of a few minors for each stretch between them."""

    def __init__(self, chain: Chain, added: Mapping[tuple[int, int], Native]) -> None:
        self.chain, self.added = chain, added
        self.is_symmetric = chain.is_symmetric and all(band == DIAG for band, _ in added)
        self._cuts = sorted({place + step for band, place in added for step in ((0, 1) if band == DIAG else (1,))})

    def entry(self, band: int, place: int) -> Native:
        plain = self.chain.entry(band, place)
        return plain + self.added[band, place] if (band, place) in self.added else plain

    def minor(self, start: int, length: int) -> Native:
        run, end = self.chain.run, start + length
        if length <= 0:
            return self.chain.minor(start, length)

        def part(first: int, count: int) -> Native:
            return self.entry(DIAG, first) if count == 1 else self.chain.minor(first, count)

        cuts = [start, *(cut for cut in self._cuts if start < cut < end), end]
        minor, older = run.one, run.zero
        for first, stop in zip(cuts, cuts[1:]):
            count = stop - first
            carry = self.entry(UPPER, first - 1) * self.entry(LOWER, first - 1) * older if first > start else older
            minor, older = (
                minor * part(first, count) - carry * part(first + 1, count - 1),
                minor * part(first, count - 1) - carry * part(first + 1, count - 2),
            )
        return minor

    def path(self, band: int, start: int, length: int) -> Native:
        result, end = self.chain.run.one, start + length
        for place in sorted(place for kind, place in self.added if kind == band and start <= place < end):
            result = (
                result * self.chain.path(band, start, place - start) * (self.chain.run.zero - self.entry(band, place))
            )
            start = place + 1
        return result * self.chain.path(band, start, end - start)
