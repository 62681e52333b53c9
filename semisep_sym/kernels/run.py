"""One kernel, two runs.

A theorem with a closed form never branches or loops on a size or a position: it reaches them through a `Run`.
`Computing` does each operation on ring elements, and `formulas.recording.Recording` writes it down.
"""

import math
from collections.abc import Callable
from typing import Any, Protocol

from ..rings.base import Native, Ring
from .continuant import continuant, product, stretch
from .lucas import lucas_pair

Index = Any
"""A size or a position: an int when computing, an integer expression when recording."""

Band = Any
"""A sequence of ring elements, in the form that its run reads: a list that repeats, when computing."""

SHORT = 4
"""A stretch of up to this length is not worth a copy, nor a check of its growth."""


class Run(Protocol):
    zero: Native
    one: Native

    def order(self, i: Index, j: Index) -> tuple[Index, Index]:
        """The smaller and the larger."""

    def choose(self, margin: Index, then: Callable[[], Native], otherwise: Callable[[], Native]) -> Native:
        """then() if margin >= 0, else otherwise()."""

    def is_negative(self, margin: Index) -> bool:
        """Whether the margin is known to be negative."""

    def quotient(self, index: Index, k: int) -> Index: ...

    def pick(self, k: int, case: Callable[..., Native], *indices: Index) -> Native:
        """`case` of the residues of the indices modulo k."""

    def repeats(self, length: Index, k: int | None) -> bool:
        """Whether a stretch of this length is worth counting in periods of k."""

    def power(self, x: Native, exponent: Index) -> Native: ...

    def lucas(self, m: Index, x: Native, y: Native) -> tuple[Native, Native]:
        """(U_{m+1}, U_m) of x and y."""

    def period(self, band: Band) -> int | None: ...

    def at(self, band: Band, position: Index) -> Native: ...

    def combine(self, label: str, operation: Callable[..., Native], *bands: Band) -> Band: ...

    def continuant(self, diag: Band, couplings: Band, start: Index, length: Index) -> Native:
        """The principal minor on `length` rows from `start`; 1 for the length 0, and 0 for the length -1."""

    def product(self, band: Band, start: Index, length: Index) -> Native: ...

    def name(self, label: str, value: Native) -> Native: ...

    def function(self, label: str, k: int, body: Callable[..., Native]) -> Callable[..., Native]:
        """`body`, a function of a start and a length that splits into cases modulo k, defined once."""


class Computing:
    def __init__(self, ring: Ring, size: int) -> None:
        self.ring, self.size = ring, size
        self.zero, self.one = ring.zero, ring.one

    def power(self, x: Native, exponent: int) -> Native:
        return self.ring.power(x, exponent)

    def order(self, i: int, j: int) -> tuple[int, int]:
        return (i, j) if i <= j else (j, i)

    def choose(self, margin: int, then: Callable[[], Native], otherwise: Callable[[], Native]) -> Native:
        return then() if margin >= 0 else otherwise()

    def is_negative(self, margin: int) -> bool:
        return margin < 0

    def quotient(self, index: int, k: int) -> int:
        return index // k

    def pick(self, k: int, case: Callable[..., Native], *indices: int) -> Native:
        return case(*[index % k for index in indices])

    def repeats(self, length: int, k: int | None) -> bool:
        return k is not None and length > 4 * k

    def lucas(self, m: int, x: Native, y: Native) -> tuple[Native, Native]:
        return lucas_pair(self.ring, m, x, y)

    def period(self, band: Band) -> int:
        return len(band)

    def at(self, band: Band, position: int) -> Native:
        return band[position % len(band)]

    def combine(self, label: str, operation: Callable[..., Native], *bands: Band) -> Band:
        lengths = set(map(len, bands))
        if len(lengths) > 1:
            bands = tuple(stretch(band, 0, min(math.lcm(*lengths), self.size)) for band in bands)
        return list(map(operation, *bands))

    def continuant(self, diag: Band, couplings: Band, start: int, length: int) -> Native:
        if length <= 0:
            return self.one if length == 0 else self.zero
        if length > SHORT:
            return continuant(self.ring, stretch(diag, start, length), stretch(couplings, start, length - 1))
        older, minor = self.one, diag[start % len(diag)]
        for row in range(start + 1, start + length):
            older, minor = minor, diag[row % len(diag)] * minor - couplings[(row - 1) % len(couplings)] * older
        return minor

    def product(self, band: Band, start: int, length: int) -> Native:
        if not 0 < length <= SHORT:
            return product(self.ring, stretch(band, start, length))
        result = band[start % len(band)]
        for place in range(start + 1, start + length):
            result = result * band[place % len(band)]
        return result

    def name(self, label: str, value: Native) -> Native:
        return value

    def function(self, label: str, k: int, body: Callable[..., Native]) -> Callable[..., Native]:
        return body
