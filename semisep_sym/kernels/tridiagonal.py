"""The determinant and the adjugate of a tridiagonal matrix, with or without corner entries. No division occurs."""

from ..rings.base import Native
from .chain import LOWER, UPPER, Chain, Stretches
from .run import Index, Run

Corners = tuple[Native, Native] | None
"""What is added at the bottom left and at the top right."""


class TridiagonalTheorems:
    def __init__(self, run: Run, chain: Stretches, size: Index, corners: Corners = None) -> None:
        self.run, self.chain, self.size, self.corners = run, chain, size, corners

    def determinant(self) -> Native:
        chain, n = self.chain, self.size
        if self.corners is None:
            return chain.minor(0, n)
        u, v = self.corners
        round_trips = u * chain.path(UPPER, 0, n - 1) + v * chain.path(LOWER, 0, n - 1)
        return chain.minor(0, n) - u * v * chain.minor(1, n - 2) + round_trips

    def adjugate_entry(self, i: Index, j: Index) -> Native:
        """Brox and Albuquerque, Theorem 7.1: a path from i to j, times the minors on either side of it."""
        run, chain, n = self.run, self.chain, self.size
        p, q = run.order(i, j)
        if chain.is_symmetric:
            path = chain.path(UPPER, p, q - p)
        else:
            path = chain.path(UPPER, p, j - p) * chain.path(LOWER, p, i - p)
        rest = chain.minor(0, p) * chain.minor(q + 1, n - q - 1)
        if self.corners is None:
            return path * rest
        u, v = self.corners

        def through(corner: Native, band: int) -> Native:
            return corner * chain.path(band, 0, p) * chain.path(band, q, n - q - 1)

        rest = rest - u * v * chain.minor(1, p - 1) * chain.minor(q + 1, n - q - 2)
        other_way = run.choose(j - i, lambda: through(v, LOWER), lambda: through(u, UPPER))
        return path * rest - other_way * chain.minor(p + 1, q - p - 1)


class RingTheorems:
    """The same for a cycle whose bands go on round the corners, so that no row is the first."""

    def __init__(self, run: Run, chain: Chain, size: Index) -> None:
        self.run, self.chain, self.size = run, chain, size

    def determinant(self) -> Native:
        chain, n = self.chain, self.size
        closing = self.run.at(chain.couplings, n - 1) * chain.minor(1, n - 2)
        return chain.minor(0, n) - closing - chain.path(UPPER, 0, n) - chain.path(LOWER, 0, n)

    def adjugate_entry(self, i: Index, j: Index) -> Native:
        """For each of the two ways from i to j, its path times the minor on the rows that it avoids."""
        chain, n = self.chain, self.size

        def both_ways(p: Index, q: Index, inside: int, outside: int) -> Native:
            direct = chain.path(inside, p, q - p) * chain.minor(q + 1, n - q + p - 1)
            return direct + chain.path(outside, q, n - q + p) * chain.minor(p + 1, q - p - 1)

        if chain.is_symmetric:
            return both_ways(*self.run.order(i, j), UPPER, UPPER)
        return self.run.choose(j - i, lambda: both_ways(i, j, UPPER, LOWER), lambda: both_ways(j, i, LOWER, UPPER))


def factored_determinant(chain: Chain, size: Index, k: int, cuts: list[int]) -> Native:
    """Brox and Albuquerque, Theorem 5.20: the chain falls apart before each row whose residue modulo k is a cut."""
    run, first = chain.run, cuts[0]
    ends = [*cuts[1:], first + k]
    blocks = [run.name("F", chain.walk(start, end - start)) for start, end in zip(cuts, ends)]

    def tail(r: Index, passed: int) -> Native:
        """The minor after the last cut before a row of residue r; `passed` cuts are still candidates."""
        if not passed:
            return chain.walk(cuts[-1], r + k - cuts[-1])
        cut = cuts[passed - 1]
        return run.choose(r - cut, lambda: chain.walk(cut, r - cut), lambda: tail(r, passed - 1))

    def factors() -> Native:
        result = run.name("F", chain.walk(0, first)) * run.pick(k, lambda r: tail(r, len(cuts)), size)
        for block, end in zip(blocks, ends):
            result = result * run.power(block, run.quotient(size + k - end, k))
        return result

    return run.choose(size - first, factors, lambda: run.pick(k, lambda r: chain.walk(0, r), size))
