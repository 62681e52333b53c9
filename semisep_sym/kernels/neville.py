"""Neville elimination, which clears each entry with the row just above it, in O(n^3) operations."""

from collections.abc import Iterator

from ..budget import afford
from ..errors import NotApplicable
from ..rings.base import Native, Ring
from ..rings.matrix import Rows
from .continuant import product
from .kernel import Column


class Elimination:
    """The table of one elimination. A row may stop at the diagonal, if every row does.

    `pivots[j][k]` is entry (j + k, j) when column j comes to be cleared, and `multipliers[j][k]` clears the entry
    below it. If `is_transposed`, the rows are the columns of the user's matrix.
    """

    def __init__(self, ring: Ring, rows: Rows, is_transposed: bool = False) -> None:
        self.ring, self.size, self.is_transposed = ring, len(rows), is_transposed
        self.rows = [list(row) for row in rows]
        self.pivots: list[Column] = []
        self.multipliers: list[Column] = []

    def columns(self) -> Iterator[Column]:
        """Yields the pivots of each column, and then clears it."""
        for j in range(self.size):
            self.pivots.append([row[j] for row in self.rows[j:]])
            yield self.pivots[j]
            self._clear(j)

    def completed(self) -> "Elimination":
        for _ in self.columns():
            pass
        return self

    def _clear(self, j: int) -> None:
        ring, pivots = self.ring, self.pivots[j]
        to_clear = [k for k in range(1, len(pivots)) if not ring.is_zero(pivots[k])]
        afford("steps", sum(len(self.rows[j + k]) - j for k in to_clear) * len(pivots) / 3, "the elimination")
        multipliers = [ring.zero] * (len(pivots) - 1)
        for k in to_clear:
            multipliers[k - 1] = pivots[k] * self.reciprocal_pivot(j, k - 1)
        for k in reversed(to_clear):
            m, row, above = multipliers[k - 1], self.rows[j + k], self.rows[j + k - 1]
            ring.check_size(m, len(to_clear) * len(pivots))
            afford("steps", ring.terms(m) * ring.terms(above[-1]), "the elimination")
            row[j + 1 : len(above)] = [x - m * y for x, y in zip(row[j + 1 :], above[j + 1 :])]
        self.multipliers.append(multipliers)

    @property
    def diagonal(self) -> Column:
        return [column[0] for column in self.pivots]

    def of_what_is_left(self) -> "Elimination":
        """The elimination of the transpose of the upper triangle that this one leaves."""
        return Elimination(self.ring, [[row[i] for row in self.rows[: i + 1]] for i in range(self.size)], True)

    def reciprocal_pivot(self, j: int, k: int) -> Native:
        reciprocal = self.ring.inverse(self.pivots[j][k])
        if reciprocal is None:
            minor = product(self.ring, [column[k] for column in self.pivots[: j + 1]])
            raise NotApplicable(
                f"the minor on {self.place(j, k)} is {self.ring.show(minor)}, which is no unit in {self.ring}"
            )
        return reciprocal

    def place(self, j: int, k: int) -> str:
        """Where the minor lies whose last pivot is pivots[j][k]."""
        spans = [(k, k + j), (0, j)][:: -1 if self.is_transposed else 1]
        return " and ".join(
            f"{side} {first}" if first == last else f"{side}s {first} to {last}"
            for side, (first, last) in zip(("row", "column"), spans)
        )
