"""Values on a cell as fractions in its coordinates and in the states of recurrences, which are indeterminates."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import reduce
from operator import mul
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from ..errors import Undecided
from ..formulas.nodes import FibonacciU
from ..rings.base import Native
from ..rings.expressions import ExpressionField
from ..rings.printing import brief, text
from .cells import Cell, Form
from .definitions import is_generic
from .effort import Effort
from .regions import Region, Split

State = tuple[Native, ...]


@dataclass(frozen=True)
class Recurrence:
    """`step(k, state)` is the state at k + 1, for k from `origin`. Recurrences with one key and origin are the same."""

    key: Hashable
    origin: int
    initial: State
    step: Callable[[Form, State], State]
    check_factor: Callable[[Form], None] | None = None
    """For a product: raises unless the factor at an index is never 0."""
    lucas: tuple[sp.Expr, sp.Expr] | None = None
    """For the state (U(k), U(k + 1)): the arguments x and y."""


class Lowered(Exception):
    """A state was needed at a lower index than the one that stands as its indeterminates. Start again."""


class States:
    """`lowest` outlives a new start: it has the lowest offset at which each recurrence is read."""

    def __init__(
        self, field: ExpressionField, cell: Cell, letters: list[sp.Dummy], lowest: dict[Hashable, int], effort: Effort
    ) -> None:
        self.field, self.cell, self.letters, self.lowest, self.effort = field, cell, letters, lowest, effort
        self.atoms: list[sp.Dummy] = []
        self.powers: dict[sp.Dummy, tuple[sp.Expr, int]] = {}
        """The base and the coordinate of each."""
        self.items: dict[sp.Expr, sp.Dummy] = {}
        """Items of arbitrary sequences, such as a[t + 1]."""
        self.lucas: dict[tuple[sp.Dummy, ...], tuple[sp.Expr, sp.Expr, int]] = {}
        """For the atoms of each state of U: the arguments x and y, and the least index."""
        self._states: dict[Hashable, list[State]] = {}
        self._products: dict[sp.Dummy, tuple[Recurrence, Form]] = {}
        self._nonzero: set[Hashable] = set()

    def multiply(self, x: Native, y: Native) -> Native:
        self.effort.spend(self.field.terms(x) + self.field.terms(y))
        return self.effort.multiply(self.field, x, y)

    def linear(self, form: Form) -> Native:
        terms = (self.field.from_int(form[v]) * self.field.from_atom(self.letters[v]) for v in form.support)
        return sum(terms, self.field.from_int(form[0]))

    def power(self, base: Native, exponent: Form) -> Native:
        field, shown = self.field, self.field.to_sympy(base)
        if shown in (1, -1):
            return base if Region(self.cell).residue(exponent, 1 if shown == 1 else 2) else field.one
        if min(exponent.items) < 0:
            self.check_nonzero(base)
        result = field.power(base, exponent[0])
        for v in exponent.support:
            atom = next((atom for atom, meaning in self.powers.items() if meaning == (shown, v)), None)
            atom = sp.Dummy(f"({shown})**{self.letters[v].name}") if atom is None else atom
            self.powers[atom] = shown, v
            result = result * field.power(field.from_atom(atom), exponent[v])
        return result

    def item(self, expr: sp.Expr) -> Native:
        if expr.free_symbols.isdisjoint(self.letters):
            return self.field.from_sympy(expr)
        return self.field.from_atom(self.items.setdefault(expr, sp.Dummy(brief(expr))))

    def state(self, recurrence: Recurrence, index: Form) -> State:
        if self.cell.bounds(index)[0] < recurrence.origin:
            raise Undecided("a recurrence would run backwards")
        slope = index - index[0]
        key = recurrence.key, recurrence.origin, slope
        base = self.lowest.setdefault(key, index[0]) if slope.top else recurrence.origin
        if index[0] < base:
            self.lowest[key] = index[0]
            if key in self._states:
                raise Lowered
            base = index[0]
        if self.cell.bounds(slope + base)[0] < recurrence.origin:
            raise Undecided("a recurrence would run backwards")
        if key not in self._states:
            self._states[key] = [self._indeterminates(recurrence, slope + base) if slope.top else recurrence.initial]
        states = self._states[key]
        self.effort.check(200 * (index[0] - base - len(states)))
        while len(states) <= index[0] - base:
            states.append(recurrence.step(slope + base + (len(states) - 1), states[-1]))
        return states[index[0] - base]

    def _indeterminates(self, recurrence: Recurrence, index: Form) -> State:
        names = ["state"] * len(recurrence.initial)
        if recurrence.lucas is not None:
            at = index.to_sympy([sp.Symbol(letter.name) for letter in self.letters[1:]])
            names = [f"U({text(at + shift)}, {', '.join(map(text, recurrence.lucas))})" for shift in (0, 1)]
        atoms = list(map(sp.Dummy, names))
        self.atoms += atoms
        if recurrence.check_factor is not None:
            self._products[atoms[0]] = recurrence, index
        if recurrence.lucas is not None:
            self.lucas[tuple(atoms)] = *recurrence.lucas, self.cell.bounds(index)[0]
        return tuple(map(self.field.from_atom, atoms))

    def below(self, origin: int, index: Form) -> Iterator[Form]:
        """Forms whose values on the cell include every integer from the origin to below the index."""
        if min(index.items[1:], default=0) < 0:
            raise Undecided("a recurrence would run backwards")
        stride = int(max(index.items[1:], default=0))
        self.effort.spend(200 * (index[0] - origin + stride))
        yield from map(Form, range(origin, index[0]))
        yield from (index + step for step in range(stride))

    def check_nonzero(self, x: Native) -> None:
        """Raises unless x is 0 at no point of the cell, with the parameters as indeterminates."""
        if self.field.is_zero(x):
            raise Undecided("a denominator of a recurrence is 0")
        self.effort.spend(300 + 100 * self.field.terms(x))
        for factor, count in self.field.factors(x)[1]:
            if count > 0 and factor not in self._nonzero:
                self._check_factor(factor)
                self._nonzero.add(factor)

    def _check_factor(self, factor: sp.Expr) -> None:
        if factor in self.powers:
            return self.check_nonzero(self.field.from_sympy(self.powers[factor][0]))
        if factor in self._products:
            recurrence, index = self._products[factor]
            assert recurrence.check_factor is not None
            for position in self.below(recurrence.origin, index):
                recurrence.check_factor(position)
            return None
        if any(self._is_growing(factor, atoms, *rest) for atoms, rest in self.lucas.items() if factor.has(*atoms)):
            return None
        if is_generic(factor) and factor.free_symbols.isdisjoint(self.atoms):
            if factor.free_symbols.isdisjoint([*self.letters, *self.powers, *self.items.values()]):
                return None
            zeros = [found for seed in range(4) if (found := self._zeros(factor, seed)) is not None]
            if zeros and not (common := set.intersection(*zeros)):
                return None
            if zeros:
                v, root = min(common)
                raise Split(self.cell.cut(v, root or 1))
        shown = brief(factor) if factor.free_symbols.isdisjoint(self.atoms) else "a term"
        raise Undecided(f"cannot tell that {shown}, by which the induction divides, is never 0")

    def _is_growing(self, factor: sp.Expr, atoms: tuple[sp.Dummy, ...], x: sp.Expr, y: sp.Expr, least: int) -> bool:
        """Whether it is a combination of U(k) and U(k + 1) that is never 0, for some choice of the parameters."""
        weights = [factor.diff(atom) for atom in atoms]
        constants = sp.Tuple(*weights, x, y)
        if constants.has(*self.atoms, *self.letters, *self.powers, *self.items.values()) or not is_generic(constants):
            return False
        if factor.xreplace(dict.fromkeys(atoms, sp.S.Zero)) != 0:
            return False
        self.effort.spend(2000 + 100 * abs(least))
        choices = (_specialized(constants, seed, set()) for seed in range(4))
        return any(all(c.is_Rational for c in choice) and _never_zero(least, *choice) for choice in choices)

    def _zeros(self, factor: sp.Expr, seed: int) -> set[tuple[int, int]] | None:
        """The values of coordinates at which it is 0 for one choice of the parameters; None if that is not clear.

        Where it is not 0 for some choice, it is not 0 with the parameters as indeterminates.
        """
        self.effort.spend(2000)
        bases = [self.powers[atom][0] for atom in self.powers if factor.has(atom)]
        meant = sp.Tuple(factor.xreplace({atom: item for item, atom in self.items.items()}), *bases)
        value, *bases = _specialized(meant, seed, {*self.letters, *self.powers})
        if not all(base.is_Rational and base > 0 for base in bases):
            return None
        # A power of a positive base runs from 1 towards 0 or infinity, as (1 + s)**-1 or 1 + s does for s >= 0.
        atoms = [atom for atom in self.powers if factor.has(atom)]
        value = value.xreplace({atom: (1 + atom) ** sp.sign(base - 1) for atom, base in zip(atoms, bases)})
        symbols = list(value.free_symbols)
        if not (symbols and {*self.letters, *atoms}.issuperset(symbols) and value.is_rational_function(*symbols)):
            return set() if value.is_Rational and value != 0 else None
        polynomial = sp.Poly(value.as_numer_denom()[0], *symbols)
        coefficients = polynomial.coeffs()
        if polynomial.is_zero or not all(c.is_Rational for c in coefficients):
            return None
        if polynomial.coeff_monomial(1) and len({c > 0 for c in coefficients}) == 1:
            return set()
        if len(symbols) > 1 or atoms and symbols[0] in atoms:
            return None
        v = self.letters.index(symbols[0])
        roots = (int(root) for root in polynomial.ground_roots() if root.is_Integer)
        return {(v, root) for root in roots if 0 <= root < (self.cell.extents[v] or root + 1)}


def _never_zero(least: int, p: sp.Rational, q: sp.Rational, x: sp.Rational, y: sp.Rational) -> bool:
    """Whether w(k) = p U(k) + q U(k + 1) is seen not to be 0 from the least k on.

    With real roots, a ratio w(k + 1)/w(k) of the sign of x, and at least x/2 in size if y > 0, stays so.
    """
    if not x or not y or x**2 < 4 * y:
        return False
    terms = [FibonacciU(least + shift, x, y).doit() for shift in range(3)]
    value, following = (p * terms[shift] + q * terms[shift + 1] for shift in range(2))
    for _ in range(16):
        if not value:
            break
        if 2 * following / value / x > int(bool(y > 0)) or 2 * following == value * x:
            return True
        value, following = following, x * following - y * value
    return False


def _specialized(exprs: sp.Tuple, seed: int, kept: set[Any]) -> sp.Tuple:
    """With a polynomial for each sequence and an integer for each parameter."""
    primes = (sp.Integer(sp.prime(count)) for count in itertools.count(1 + 3 * seed))
    chosen: dict[Any, sp.Expr] = {}

    def image(item: sp.Expr) -> sp.Expr:
        head, indices = (item.base, item.indices) if isinstance(item, sp.Indexed) else (item.func, item.args)
        shift = chosen.setdefault(head, next(primes))
        return reduce(mul, (index + shift + place for place, index in enumerate(indices)), sp.S.One) ** (1 + seed)

    exprs = exprs.xreplace({item: image(item) for item in sp.ordered(exprs.atoms(sp.Indexed, AppliedUndef))})
    parameters = sp.ordered(exprs.free_symbols - kept)
    return exprs.xreplace({parameter: next(primes) for parameter in parameters})
