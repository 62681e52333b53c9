"""The values of π at which a Chebyshev sequence in π equals the sum of the two cycles through the corners.

With d = s^2 and π = 2 s cos t, term m of such a sequence is s^m times 2 cos(m t), sin((m + 1) t)/sin t,
sin((m + 1/2) t)/sin(t/2) or cos((m + 1/2) t)/cos(t/2).
"""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import sympy as sp

from ...formulas.simplifier.ansatz import radical
from ...rings.expressions import ExpressionField, expanded, factored, is_zero
from .branches import INDEX, Branch


class Bands(NamedTuple):
    """The products of the upper and of the lower band over one period."""

    above: sp.Expr
    below: sp.Expr


class Sequel(NamedTuple):
    """V_m(π, d) if of the first kind; otherwise U_{m+1} - root U_m, where root is 0 or a square root of d."""

    is_first_kind: bool
    root: sp.Expr = sp.S.Zero


def levels(
    bands: Bands, sequel: Sequel, m: sp.Expr, cycles: tuple[sp.Expr, sp.Expr], known_at: int, has_factor: bool
) -> list[Branch] | None:
    """The m levels, or None if they have no closed form. `cycles` are those at m = known_at."""
    (above, below), (z1, z2) = bands, cycles
    if is_zero(z1 + z2) and is_zero(z1 * above + z2 * below):
        return [_without_corners(bands, sequel, m)]
    if has_factor:
        return None
    if sequel.is_first_kind and is_zero(z1 * z2 - (above * below) ** known_at):
        if is_zero(above):
            above, below, z1 = below, above, z2
        return [Branch(_twisted(above, below, expanded(z1 / above**known_at), m), 0, m - 1)]
    if not is_zero(above - below) or not (height := expanded((z1 + z2) / above**known_at)).is_number:
        return None
    if sequel.is_first_kind:
        return [Branch(_wave(above, (sp.acos(height / 2) + 2 * sp.pi * INDEX) / m), 0, m - 1)]
    return _one_cycle(above, sequel, height, m) if height in (1, -1) else None


def _wave(root: sp.Expr, angle: sp.Expr) -> sp.Expr:
    return 2 * factored(root) * sp.cos(sp.together(angle))


def _without_corners(bands: Bands, sequel: Sequel, m: sp.Expr) -> Branch:
    above, below = bands
    if is_zero(above * below):
        return Branch(sp.S.Zero, 1, m)
    root = above if is_zero(above - below) else sequel.root or radical(above * below)
    if sequel.is_first_kind:
        turns = (2 * INDEX - 1) / (2 * m)
    elif sequel.root == 0:
        turns = INDEX / (m + 1)
    else:
        turns = (2 * INDEX - int(is_zero(sequel.root - root))) / (2 * m + 1)
    return Branch(_wave(root, sp.pi * turns), 1, m)


def _one_cycle(root: sp.Expr, sequel: Sequel, height: sp.Expr, m: sp.Expr) -> list[Branch]:
    """With z = exp(i t), the equation splits into z^m = ±1 and z^(m + 2) = ±1, or z^(m + 1) = ±1.

    The angles strictly between 0 and π count once. Of 0 and π, the division by a sine or a cosine takes what it can.
    """

    def angles(order: sp.Expr, sign: sp.Expr, with_zero: bool = False, with_pi: bool = False) -> Branch:
        odd = int(sign == -1)
        first, last = int(bool(odd) or not with_zero), sp.floor((order + odd - int(not with_pi)) / 2)
        return Branch(_wave(root, sp.pi * (2 * INDEX - odd) / order), first, last)

    if sequel.root == 0:
        return [angles(m, height), angles(m + 2, -height)]
    if is_zero(sequel.root + root):
        return [angles(m, height, with_pi=True), angles(m + 1, -height)]
    return [angles(m, height, with_zero=True), angles(m + 1, height)]


def _twisted(above: sp.Expr, below: sp.Expr, twist: sp.Expr, m: sp.Expr) -> sp.Expr:
    """above w + below/w, where w runs through the roots of w^m = twist."""
    phase, modulus = _polar(twist)
    angle = (phase + 2 * sp.pi * INDEX) / m
    if modulus != 1:
        above, below = _times_root(above, modulus, 1 / m), _times_root(below, modulus, -1 / m)
    if above == 0 or below == 0:
        return above * sp.exp(sp.I * angle) + below * sp.exp(-sp.I * angle)
    shift, amplitude = _polar(above)
    if above == below:
        return _wave(above, angle)
    if is_zero(below - amplitude * sp.exp(-sp.I * shift)):
        return 2 * amplitude * sp.cos(angle + shift)
    return (above + below) * sp.cos(angle) + sp.I * (above - below) * sp.sin(angle)


def _polar(value: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """(t, r) with value = r exp(i t), where t is what the value plainly shows of an angle."""
    phase, rest = sp.S.Zero, sp.S.One
    for part in sp.Mul.make_args(value):
        if isinstance(part, sp.exp) and part.exp.has(sp.I):
            phase += sp.expand(part.exp / sp.I)
        else:
            rest *= part
    if rest.is_number and is_zero(sp.Abs(rest) - 1):
        return phase + sp.arg(rest), sp.S.One
    return phase, rest


def _times_root(value: sp.Expr, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """value base^exponent with one power for each factor: b^(1 - 1/n) has a value at b = 0, and b/b^(1/n) has none."""
    if is_zero(value):
        return sp.S.Zero
    field = ExpressionField()
    (number, factors), (base_number, base_factors) = (field.factors(field.convert(part)) for part in (value, base))
    powers: Counter[sp.Expr] = Counter(dict(factors))
    for factor, count in base_factors:
        powers[factor] += count * exponent
    return number * base_number**exponent * sp.Mul(*(factor**power for factor, power in powers.items()))
