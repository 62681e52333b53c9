"""Generators and knots modulo m, where no entry need be a unit: found modulo each prime power, and then joined."""

import heapq
from collections.abc import Sequence

import sympy as sp

from ..errors import Undecided
from ..rings.divisibility import prime_powers
from ..rings.numbers import Zmod

Integers = Sequence[int]

_TRIED_IN_FULL = 2**12
_MOST_TRIALS = 10**6


def _joined(m: int, parts: dict[int, Integers]) -> list[int]:
    """The residues modulo m that have these residues modulo coprime factors of it."""
    weights = [m // q * pow(m // q, -1, q) for q in parts]
    return [sum(w * x for w, x in zip(weights, residues)) % m for residues in zip(*parts.values())]


def modular_pair(ring: Zmod, rows: Sequence[Integers]) -> tuple[Integers, Integers]:
    """a and b with rows[i][j] = a[i] b[j] for i <= j, if there are any. Otherwise, some that do not give that."""
    both = _joined(ring.modulus, {p**k: _local_pair(rows, p, k) for p, k in prime_powers(ring)})
    return both[: len(rows)], both[len(rows) :]


def _local_pair(rows: Sequence[Integers], p: int, k: int) -> Integers:
    """a and then b modulo p^k, where each residue is a power of p times a unit."""
    n, q = len(rows), p**k
    orders = [[sp.multiplicity(p, x) if x % q else k for x in row] for row in rows]
    # The least exponents for a, and with them the greatest for b. Each round raises one of the first, or is the last.
    low, before = [0] * n, None
    while low != before:
        high = [min([k, *(orders[i][j] - low[i] for i in range(j + 1) if orders[i][j] < k)]) for j in range(n)]
        if min(high) < 0:
            break
        low, before = [max(0, *(orders[i][j] - high[j] for j in range(i, n))) for i in range(n)], low
    # An entry of low order gives the product of two units to more digits, so those are trusted first.
    units: dict[int, int] = {}
    for root in range(2 * n):
        queue = [(0, root, 1)]
        while queue:
            _, node, unit = heapq.heappop(queue)
            if node in units:
                continue
            units[node], reciprocal = unit, pow(unit, -1, q)
            for other in range(node + n, 2 * n) if node < n else range(node - n + 1):
                i, j = min(node, other), max(node, other) - n
                if other not in units and orders[i][j] < k:
                    heapq.heappush(queue, (orders[i][j], other, rows[i][j] // p ** orders[i][j] * reciprocal % q))
    return [units[node] * p ** max(exponent, 0) for node, exponent in enumerate([*low, *high])]


def modular_knots(ring: Zmod, rows: Sequence[Integers]) -> Integers | None:
    """Knots with rows[i][j] = k[i]^2 (3 k[j] - k[i]) for i <= j, if there are any."""
    parts = {}
    for p, k in prime_powers(ring):
        if (knots := _local_knots(rows, p, p**k)) is None:
            return None
        parts[p**k] = knots
    return _joined(ring.modulus, parts)


def _local_knots(rows: Sequence[Integers], p: int, q: int) -> Integers | None:
    """A search among the cube roots that the diagonal allows, where each choice thins out the later ones."""
    roots = [_halved_roots(row[i], p, q) for i, row in enumerate(rows)]
    stack: list[tuple[Integers, Sequence[Integers]]] = [([], roots)]
    trials = -9 * len(rows) ** 2
    while stack:
        knots, options = stack.pop()
        if not options:
            return knots
        if not all(options):
            continue
        (x, *others), i = options[0], len(knots)
        later = [[y for y in ys if (x * x * (3 * y - x) - g) % q == 0] for ys, g in zip(options[1:], rows[i][i + 1 :])]
        stack += [(knots, [others, *options[1:]]), ([*knots, x], later)]
        trials += sum(map(len, options))
        if trials > _MOST_TRIALS:
            raise Undecided(f"cannot tell whether the matrix is a ramp Gram matrix modulo {q}: too many knots may fit")
    return None


def _halved_roots(value: int, p: int, q: int) -> Integers:
    """Every x with 2 x^3 = value modulo q."""
    if q <= _TRIED_IN_FULL:
        return [x for x in range(q) if (2 * x**3 - value) % q == 0]
    if p == 2 or (value % p == 0 and p != q):
        raise Undecided(f"cannot tell whether the matrix is a ramp Gram matrix modulo {q}: too many knots may fit")
    return list(map(int, sp.nthroot_mod(value * pow(2, -1, q) % q, 3, q, all_roots=True)))
