"""Bounds on the order of a monic recurrence with constant coefficients, in each coordinate.

A sequence is a sum of monomials: a polynomial times a product of readings of state vectors, each of which is
multiplied by a fixed matrix at every step. The products of e readings of one state of size s form a state of size
C(s + e - 1, e), states of different families form their Kronecker product, and sums stack. By Cayley and Hamilton,
the total size bounds the order, over any commutative ring.
"""

from __future__ import annotations

import math
from collections.abc import Hashable
from typing import NamedTuple

from ..errors import TooLarge

MOST_MONOMIALS = 20_000


class Family(NamedTuple):
    """A state vector. Those of size 1 are powers, whose exponents may be negative."""

    key: Hashable
    size: int
    name: str
    """The base of a power; for a larger state, a template in the index."""
    step: int = 1


SIGN = Family("sign", 1, "-1")
NO_RECURRENCE = Family("none", 10**30, "(no recurrence in %s)")
"""For a coordinate of finite extent along which nothing is known."""

Monomial = frozenset[tuple[Family, int]]
Shape = dict[Monomial, int]
"""The degree of the polynomial in each monomial."""
Shapes = dict[Hashable, Shape]
"""By coordinate. A missing one has the shape of a constant."""

CONSTANT: Shape = {frozenset(): 0}
LINEAR: Shape = {frozenset(): 1}


def single(family: Family, exponent: int = 1) -> Shape:
    return {_times(frozenset(), frozenset([(family, exponent)])): 0}


def of_sum(left: Shapes, right: Shapes) -> Shapes:
    return {v: _stacked(left.get(v, CONSTANT), right.get(v, CONSTANT)) for v in left.keys() | right.keys()}


def of_product(left: Shapes, right: Shapes) -> Shapes:
    return left | right | {v: _kronecker(left[v], right[v]) for v in left.keys() & right.keys()}


def of_convolution(forward: Shape, backward: Shape, pascal: Shape, step: int) -> Shape:
    """Its recurrence is the product of those of the two shapes, so all sums over the same shapes share one state."""
    p, q, states = map(order, (forward, backward, pascal))
    if not pascal and forward.keys() == backward.keys() == CONSTANT.keys():
        return {frozenset(): p + q - 1}
    key = tuple(frozenset(shape.items()) for shape in (forward, backward, pascal))
    name = f"Sum(%s; {p} + {q}" + f" + {p}*{q}*{states}" * bool(pascal) + ")"
    return single(Family(key, p + q + p * q * states, name, step))


def order(shape: Shape) -> int:
    return sum(
        (degree + 1) * math.prod(math.comb(family.size + e - 1, e) for family, e in monomial if family.size > 1)
        for monomial, degree in shape.items()
    )


def breakdown(shape: Shape, t: str) -> str:
    """The order as a sum over the monomials, such as U(t, x, y)**2 [3] + y**t [1]."""
    parts = sorted((-order({monomial: degree}), _written(monomial, degree, t)) for monomial, degree in shape.items())
    return " + ".join(f"{written} [{-size}]" for size, written in parts)


def _written(monomial: Monomial, degree: int, t: str) -> str:
    def multiple(step: int) -> str:
        return t if step == 1 else f"{step}*{t}"

    def bracketed(part: str) -> str:
        return part if part.isalnum() else f"({part})"

    factors = sorted(
        f"{bracketed(family.name)}**{bracketed(multiple(e))}"
        if family.size == 1
        else family.name.replace("%s", multiple(family.step), 1) + f"**{e}" * (e > 1)
        for family, e in monomial
    )
    return "*".join([t + f"**{degree}" * (degree > 1)] * (degree > 0) + factors) or "1"


def _stacked(left: Shape, right: Shape) -> Shape:
    return left | {monomial: max(degree, left.get(monomial, 0)) for monomial, degree in right.items()}


def _kronecker(left: Shape, right: Shape) -> Shape:
    if len(left) * len(right) > MOST_MONOMIALS:
        raise TooLarge("the bound on the order of the recurrence is too large to check")
    result: Shape = {}
    for first, p in left.items():
        for second, q in right.items():
            monomial = _times(first, second)
            result[monomial] = max(p + q, result.get(monomial, 0))
    return result


def _times(first: Monomial, second: Monomial) -> Monomial:
    exponents = dict(first)
    for family, e in second:
        exponents[family] = exponents.get(family, 0) + e
    if SIGN in exponents:
        exponents[SIGN] %= 2
    return frozenset(item for item in exponents.items() if item[1])
