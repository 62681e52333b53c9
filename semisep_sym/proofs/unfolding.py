"""Reading an expression whose recurrences have coefficients that depend on the position."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache, partial

import sympy as sp
from sympy.core.function import AppliedUndef

from ..errors import Undecided
from ..formulas.nodes import Continuant
from ..kernels.lucas import fibonacci_u
from ..rings.base import Native
from .cells import Form
from .definitions import as_product, is_generic, recurrence
from .quotients import Quotient
from .reader import Reader, unknown
from .regions import Region, Run, symbols_in
from .states import Recurrence, State, States


@dataclass(frozen=True, eq=False)
class Part:
    """A sequence that has a value at every point of the cell on which it was read."""

    compute: Callable[[Place], Native]
    constant: Native | None = None


class Place:
    """The coordinates of the cell on which parts were read, as forms on the cell of `states`."""

    def __init__(self, states: States, images: dict[int, Form]) -> None:
        self.states, self.images = states, images
        self._values: dict[Part, Native] = {}

    def __call__(self, part: Part) -> Native:
        if part not in self._values:
            self._values[part] = part.compute(self)
        return self._values[part]

    def form(self, form: Form) -> Form:
        return form.composed(self.images)


class PartReader(Reader):
    """Its ring is an ExpressionField."""

    def constant(self, x: Native) -> Part:
        return Part(lambda _: x, x)

    def as_constant(self, value: Part) -> Native | None:
        return value.constant

    def add(self, left: Part, right: Part) -> Part:
        if left.constant is not None and right.constant is not None:
            return self.constant(left.constant + right.constant)
        return Part(lambda place: place(left) + place(right))

    def multiply(self, left: Part, right: Part) -> Part:
        if left.constant is not None and right.constant is not None:
            return self.constant(self.effort.multiply(self.ring, left.constant, right.constant))
        return Part(lambda place: place.states.multiply(place(left), place(right)))

    def linear(self, form: Form) -> Part:
        return Part(lambda place: place.states.linear(place.form(form)))

    def geometric(self, base: Native, exponent: Form) -> Part:
        return Part(lambda place: place.states.power(base, place.form(exponent)))

    def lucas(self, index: Form, x: Native, y: Native) -> Part:
        arguments = self.ring.to_sympy(x), self.ring.to_sympy(y)

        def compute(place: Place) -> Native:
            states, m = place.states, place.form(index)
            origin = 0 if m[0] >= 0 else min(m[0], -4)
            initial = tuple(fibonacci_u(self.ring, origin + shift, x, y) for shift in (0, 1))

            def step(_: Form, u: State) -> State:
                return u[1], states.multiply(x, u[1]) - y * u[0]

            return states.state(Recurrence(arguments, origin, initial, step, lucas=arguments), m)[0]

        return Part(compute)

    def over_run(self, is_sum: bool, body: sp.Lambda, run: Run, item: Quotient) -> Quotient:
        (first, stride, last), (k,) = run, body.variables
        outer, inner = body.expr.as_independent(k, as_Add=False) if is_sum else (sp.S.One, body.expr)
        offset = self.region.residue(first, stride)
        start = self.region.quotient(first, stride)
        bands = (sp.Lambda(k, inner),)

        def compute(place: Place) -> Native:
            return _Stretch(self, place, bands, stride, offset).series(is_sum, start, start + last + 1)

        return self.times(self.read(outer), Quotient(Part(compute)))

    def transferred(self, step: sp.Lambda, state: list[Native], start: Form, length: Form, item: int) -> Part:
        if start.top:
            raise Undecided("a recurrence of several terms has no fixed start")
        bands = tuple(sp.Lambda(step.variables, entry) for row in step.expr for entry in row)
        return Part(lambda place: _Stretch(self, place, bands).advanced(tuple(state), start, start + length)[item])

    def special(self, expr: sp.Expr) -> Quotient:
        if isinstance(expr, Continuant):
            start, length = map(self.region.index, expr.args[2:])
            return Quotient(Part(lambda place: _Stretch(self, place, expr.args[:2]).minor(start, start + length)))
        if isinstance(expr, sp.Indexed | AppliedUndef):
            return Quotient(self._item(expr))
        if expr.is_Pow:
            base = self.fixed(self.read(expr.base), expr.base)
            defined = as_product(expr) if is_generic(expr.base) and not self.ring.is_zero(base) else None
        else:
            defined = recurrence(expr, self.region) if expr.args else None
        if defined is None:
            raise unknown(expr)
        return self.read(defined)

    def _item(self, expr: sp.Indexed | AppliedUndef) -> Part:
        indices = expr.indices if isinstance(expr, sp.Indexed) else expr.args
        forms = list(map(self.region.form, indices))

        def compute(place: Place) -> Native:
            images = [place.form(form).to_sympy(place.states.letters[1:]) for form in forms]
            return place.states.item(expr.base[tuple(images)] if isinstance(expr, sp.Indexed) else expr.func(*images))

        return Part(compute)


class _Stretch:
    """A sum, a product or a continuant over the indices k, whose bands are read at offset + stride k.

    It comes from the recurrence that starts at a fixed origin: the state at its end, undone by that at its start.
    """

    def __init__(
        self, reader: PartReader, place: Place, bands: tuple[sp.Lambda, ...], stride: int = 1, offset: int = 0
    ):
        self.reader, self.states, self.place, self.field = reader, place.states, place, reader.ring
        self.bands, self.stride, self.offset = bands, stride, offset
        forms = reader.region.forms
        self.outer = {s: place.form(forms[s]) for band in bands for s in symbols_in(band) if s in forms}
        self.key: Hashable = tuple(map(_unnamed, bands)), stride, offset, frozenset(self.outer.items())

    def entry(self, band: int, k: Form) -> Native:
        cell, reader = self.states.cell, self.reader
        quotient = reader.on(Region(cell, self.outer)).at(self.bands[band], k * self.stride + self.offset)
        here = Place(self.states, {v: Form.coordinate(v) for v in cell.extents})
        value = here(quotient.numerator)
        for factor, exponent in quotient.denominators.values():
            self.states.check_nonzero(here(factor))
            value = value * self.field.power(here(factor), -exponent)
        return value

    def _check_factor(self, k: Form) -> None:
        if any(form.top for form in self.outer.values()):
            raise Undecided("cannot tell that a product, whose factors hold another variable, is never 0")
        self.states.check_nonzero(self.entry(-1, k))

    def _origin(self, start: Form, check: Callable[[Form], object]) -> int:
        """A fixed start is its own origin. For one that moves, 0 and 1 are tried first, so that origins are shared."""
        if not start.top:
            return int(start[0])
        for origin in (0, 1):
            with suppress(Undecided):
                if origin < start[0] <= 32:
                    return self._checked(origin, start, check)
        return self._checked(start[0], start, check)

    def _checked(self, origin: int, start: Form, check: Callable[[Form], object]) -> int:
        for k in self.states.below(origin, start):
            check(k)
        return origin

    def series(self, is_sum: bool, first: Form, end: Form) -> Native:
        first, end, states = self.place.form(first), self.place.form(end), self.states
        if is_sum:
            origin = self._origin(first, partial(self.entry, 0))
            rule = Recurrence(("sum", self.key), origin, (self.field.zero,), lambda k, s: (s[0] + self.entry(0, k),))
            return states.state(rule, end)[0] - states.state(rule, first)[0]

        def step(k: Form, state: State) -> State:
            return (states.multiply(state[0], self.entry(0, k)),)

        origin = self._origin(first, self._check_factor)
        rule = Recurrence(("product", self.key), origin, (self.field.one,), step, self._check_factor)
        return states.multiply(states.state(rule, end)[0], self.field.invert(states.state(rule, first)[0]))

    def advanced(self, initial: State, first: Form, end: Form) -> State:
        """The bands are the entries of the step's matrix, row by row."""
        size, times = len(initial), self.states.multiply

        def step(k: Form, state: State) -> State:
            rows = ((times(self.entry(r * size + c, k), x) for c, x in enumerate(state)) for r in range(size))
            return tuple(sum(row, self.field.zero) for row in rows)

        key = tuple(map(self.field.to_sympy, initial)), self.key
        return self.states.state(Recurrence(key, first[0], initial, step), self.place.form(end))

    def minor(self, first: Form, end: Form) -> Native:
        """The state (K(k), d(k - 1) K(k - 1)) is multiplied by [[a(k), -1], [d(k), 0]], whose determinant is d(k)."""
        first, end, times = self.place.form(first), self.place.form(end), self.states.multiply
        origin, units = self._origin(first, self._check_factor), (self.field.one, self.field.zero)

        def step(k: Form, state: State) -> State:
            return times(self.entry(0, k), state[0]) - state[1], times(self.entry(1, k), state[0])

        def column(number: int, k: Form) -> State:
            return self.states.state(Recurrence((number, self.key), origin, units[::number], step), k)

        if not first.top:
            return column(1, end)[0]
        (p, r), (q, s) = column(1, first), column(-1, first)
        numerator = times(column(1, end)[0], s) - times(column(-1, end)[0], r)
        return times(numerator, self.field.invert(times(p, s) - times(q, r)))


_POSITION = sp.Dummy("k")


@lru_cache(maxsize=1024)
def _unnamed(band: sp.Lambda) -> sp.Basic:
    """The same for two bands that differ only in the name of their variable."""
    return band.expr.xreplace({band.variables[0]: _POSITION})
