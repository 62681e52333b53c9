"""The work that one proof may take, counted against the limit `steps`."""

from ..budget import limit
from ..errors import TooLarge
from ..rings.base import Native, Ring


class Effort:
    """A step is about half a microsecond."""

    def __init__(self) -> None:
        self.left = self.allowed = limit("steps")

    def check(self, steps: int) -> None:
        if steps > self.left:
            raise TooLarge(f"the proof needs more than steps={self.allowed}, which `with limits(steps=...)` raises")

    def spend(self, steps: int) -> None:
        self.check(steps)
        self.left -= steps

    def add(self, ring: Ring, x: Native, y: Native) -> Native:
        self.spend(8 + (ring.terms(x) + ring.terms(y)) // 10)
        return x + y

    def multiply(self, ring: Ring, x: Native, y: Native) -> Native:
        pairs = ring.terms(x) * ring.terms(y)
        self.spend(16 + pairs // 25 if pairs else 4 + (ring.bits(x) + ring.bits(y)) // 500)
        return x * y
