"""The generalized Fibonacci polynomials: U_0 = 0, U_1 = 1, U_{m+1} = x U_m - y U_{m-1}."""

from ..budget import afford
from ..rings.base import Native, Ring


def lucas_pair(ring: Ring, m: int, x: Native, y: Native) -> tuple[Native, Native]:
    """(U_{m+1}, U_m) for m >= 0, in at most 9 log2(m + 1) operations."""
    return ring.lucas_pair(m, x, y) or lucas_by_doubling(ring, m + 1, x, y)


def lucas_by_doubling(ring: Ring, goal: int, x: Native, y: Native) -> tuple[Native, Native]:
    """(U_goal, U_{goal-1}) for goal >= 1."""
    u, v = ring.one, ring.zero
    step_cost = ring.terms(x) + ring.terms(y)
    for remaining in reversed(range(goal.bit_length() - 1)):
        half, target = u, goal >> remaining
        steps = target - target // 2
        if step_cost and 2 * ring.terms(u) > steps * step_cost:
            # In many variables a product costs the product of the lengths, and single steps beat one doubling.
            afford("steps", steps)
            for _ in range(steps):
                u, v = x * u - y * v, u
        else:
            w = y * v
            t = x * u - w
            e = u * (t - w)
            u, v = (t * t - y * (u * u), e) if target & 1 else (e, u * u - w * v)
        ring.forecast(half, u, target, goal)
    return u, v


def fibonacci_u(ring: Ring, m: int, x: Native, y: Native) -> Native:
    """U_m for any integer m. The recurrence runs backwards only where y is a unit."""
    if m < 0:
        return ring.zero - fibonacci_u(ring, -m, x, y) * ring.power(y, m)
    return lucas_pair(ring, m - 1, x, y)[0] if m else ring.zero
