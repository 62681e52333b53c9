"""Testing a ring adapter against what the algorithms assume."""

import random
from collections.abc import Callable, Iterator
from typing import Any

from ..errors import InvalidInput, Undecided
from .base import Native, Ring
from .selection import read_ring


def check_ring(
    ring: Any, draw: Callable[[random.Random], Any] | None = None, *, decidable: bool = False, trials: int = 50
) -> None:
    """Test the ring laws and the adapter's `inverse` on random elements. Raises InvalidInput at the first failure.

    `draw(rng)` returns a random element; the default draws small polynomials in the ring's variables. With
    `decidable=True` it is a failure if the ring cannot tell whether an element is a unit.

    >>> ss.check_ring(ss.Zmod(60), draw=lambda rng: rng.randrange(60), decidable=True)
    """
    adapter = read_ring(ring)
    rng = random.Random(0)
    for _ in range(trials):
        x, y, z = (adapter.convert(draw(rng)) if draw else _small_element(adapter, rng) for _ in range(3))
        m, n = rng.randint(-50, 50), rng.randint(-50, 50)
        for law, holds in _laws(adapter, x, y, z, m, n, decidable):
            if not holds:
                values = f"x = {adapter.show(x)}, y = {adapter.show(y)}, z = {adapter.show(z)}, m = {m}, n = {n}"
                raise InvalidInput(f"{adapter} breaks the law '{law}' at {values}")


def _small_element(ring: Ring, rng: random.Random) -> Native:
    return ring.convert(rng.randint(-9, 9) + sum(rng.randint(-2, 2) * s ** rng.randint(1, 2) for s in ring.symbols))


def _laws(ring: Ring, x: Native, y: Native, z: Native, m: int, n: int, decidable: bool) -> Iterator[tuple[str, bool]]:
    image = ring.from_int
    equations = {
        "x + y = y + x": (x + y, y + x),
        "x y = y x": (x * y, y * x),
        "(x + y) + z = x + (y + z)": ((x + y) + z, x + (y + z)),
        "(x y) z = x (y z)": ((x * y) * z, x * (y * z)),
        "x (y + z) = x y + x z": (x * (y + z), x * y + x * z),
        "(x - y) + y = x": ((x - y) + y, x),
        "x + 0 = x": (x + ring.zero, x),
        "x 1 = x": (x * ring.one, x),
        "from_int(m + n) = from_int(m) + from_int(n)": (image(m + n), image(m) + image(n)),
        "from_int(m n) = from_int(m) from_int(n)": (image(m * n), image(m) * image(n)),
        "an element converts to itself": (ring.convert(ring.wrap(x)), x),
    }
    for law, (left, right) in equations.items():
        yield law, ring.is_zero(left - right)
    yield "1 = 0 only if every element is 0", not ring.is_zero(ring.one) or ring.show(x) == ring.show(ring.zero)
    try:
        inverses = [ring.inverse(value) for value in (x, y, x * y, ring.one)]
    except Undecided:
        yield "inverse decides every element", not decidable
        return
    yield "1 is a unit", inverses[3] is not None
    yield "x inverse(x) = 1", inverses[0] is None or ring.is_zero(x * inverses[0] - ring.one)
    is_unit = [inverse is not None for inverse in inverses]
    yield "x y is a unit exactly when x and y are", is_unit[2] == (is_unit[0] and is_unit[1])
