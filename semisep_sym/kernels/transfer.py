"""A state of a few ring elements, carried through the rows of a matrix by one linear step for each."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence

from ..budget import afford
from ..rings.base import Native, Ring
from ..rings.matrix import Rows, multiply

State = Sequence[Native]

_LEAF = 16
_WIDEST_TREE = 21


class Transfer:
    """`step(k, state)` is linear in the state, and repeats with the `period`.

    Each step widens a ball by a constant factor, so n of them cost O(n) bits. A balanced product of their matrices
    costs O(log n) bits, and is faster on growing integers too.
    """

    def __init__(self, ring: Ring, step: Callable[[int, State], State], width: int, period: int) -> None:
        self.ring, self.step, self.width, self.period = ring, step, width, period

    def advance(self, state: State, first: int, end: int) -> State:
        """The state after the steps from `first` to `end` - 1."""
        turns, rest = divmod(end - first, self.period)
        if turns > 8 * self.width**2:
            return self.advance(self._times(state, self._power(first, turns)), first, first + rest)
        afford("steps", (end - first) * self.width)
        if self._is_balanced(end - first):
            middle = (first + end) // 2
            return self._times(self.advance(state, first, middle), self.matrix(middle, end))
        return deque(self._stepped(state, first, end), maxlen=1)[0]

    def states(self, state: State, count: int) -> Iterator[State]:
        """The states before each of the first `count` steps."""
        if not (self.ring.is_approximate and self._is_balanced(count)):
            yield from self._stepped(state, 0, count - 1)
            return
        # Each leaf starts afresh from the longest aligned block before it, as a binary counter carries.
        blocks: list[tuple[int, State, Rows]] = []
        for first in range(0, count, _LEAF):
            end = min(first + _LEAF, count)
            yield from self._stepped(state, first, end - 1)
            leaves, matrix = 1, self.matrix(first, end)
            while blocks and blocks[-1][0] == leaves:
                _, state, earlier = blocks.pop()
                leaves, matrix = 2 * leaves, multiply(self.ring, earlier, matrix)
            blocks.append((leaves, state, matrix))
            state = self._times(state, matrix)

    def matrix(self, first: int, end: int) -> Rows:
        """The steps from `first` to `end` - 1 as one matrix, which acts on rows."""
        ring = self.ring
        if end - first > _LEAF:
            middle = (first + end) // 2
            return self._product(self.matrix(first, middle), self.matrix(middle, end))
        rows: Rows = [[ring.one if i == j else ring.zero for j in range(self.width)] for i in range(self.width)]
        for k in range(first, end):
            rows = [self.step(k, row) for row in rows]
        return rows

    def _is_balanced(self, length: int) -> bool:
        shortest = _LEAF if self.ring.is_approximate else 32 * self.width**2
        return self.ring.prefers_balanced_products and self.width <= _WIDEST_TREE and length > shortest

    def _stepped(self, state: State, first: int, end: int) -> Iterator[State]:
        ring, half, milestone = self.ring, state[0], 4
        yield state
        for count, k in enumerate(range(first, end), 1):
            state = self.step(k, state)
            if count & 1 == 0 and not ring.is_approximate:
                ring.check_size(state[0], self.width)
                if count == milestone:
                    ring.forecast(half, state[0], count, min(end - first, 2 * count))
                    half, milestone = state[0], 2 * count
            yield state

    def _times(self, state: State, matrix: Rows) -> State:
        return multiply(self.ring, [state], matrix)[0]

    def _largest(self, matrix: Rows) -> Native:
        return max((x for row in matrix for x in row), key=self.ring.bits)

    def _product(self, left: Rows, right: Rows) -> Rows:
        self.ring.check_size(self._largest(left), 2 * self.width**2)
        return multiply(self.ring, left, right)

    def _power(self, first: int, turns: int) -> Rows:
        base = result = self.matrix(first, first + self.period)
        for remaining in reversed(range(turns.bit_length() - 1)):
            half, result = result, self._product(result, result)
            if turns >> remaining & 1:
                result = self._product(result, base)
            self.ring.forecast(self._largest(half), self._largest(result), turns >> remaining, turns)
        return result
