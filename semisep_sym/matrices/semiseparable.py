"""What single-pair matrices and their sums share, and the sums themselves."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from operator import add
from typing import Any, Self

import sympy as sp

from ..budget import limits
from ..errors import InvalidInput, NotApplicable, NotInvertible, TooLarge, Undecided
from ..formulas.formula import Formula
from ..formulas.nodes import Continuant
from ..formulas.programs import Substitution
from ..formulas.recording import Recording
from ..formulas.scope import Scope
from ..formulas.transfer_product import TransferProduct
from ..kernels.continuant import leading_minors
from ..kernels.kernel import Column, Kernel
from ..kernels.pair_sum import pair_sum_kernel
from ..kernels.run import Computing
from ..rings.arithmetic import EXACT, Finish
from ..rings.base import Native, Ring
from ..rings.printing import brief
from ..rings.selection import is_zero_ring
from ..rings.sequences import as_list
from .bands import Band, Lift, Repeating, read_bands
from .congruence import Congruence, pair_sum_theorems
from .family import StructuredMatrix, Theorems
from .pair_entries import listed_inverse
from .pair_recurrence import Generators
from .pair_systems import solution_entry
from .pairs import Pair, is_short, with_general_term
from .positions import Size, read_size, symbols_of
from .quantities import Quantity
from .systems import System
from .theorem_five import TheoremFive
from .two_pairs import TwoPairs

_ZERO = Repeating((0,))
_ROWS_TRIED = 4


class Semiseparable(TwoPairs):
    """A sum of single-pair matrices and of diagonal ones."""

    _letter = "K"
    _pairs: Sequence[Pair]
    _diagonals: Sequence[Band]

    def _assemble(self, pairs: Sequence[Pair], diagonals: Sequence[Band], size: Size, ring: Any) -> Self:
        self._pairs, self._diagonals = tuple(pairs), tuple(band for band in diagonals if not _is_zero(band))
        StructuredMatrix.__init__(self, size, ring)
        return self

    def _bands(self) -> Sequence[Band]:
        return [*(band for pair in self._pairs for band in pair.bands()), *self._diagonals]

    def _substituted(self, substitute: Substitution) -> Self:
        matrix = copy.copy(self)
        vars(matrix).pop("_arithmetic", None)
        pairs = [pair.subs(substitute) for pair in self._pairs]
        diagonals = [band.subs(substitute) for band in self._diagonals]
        return matrix._assemble(pairs, diagonals, read_size(substitute(self._size)), self._given_ring)

    def _at_any_size(self, n: sp.Symbol) -> Self | None:
        matrix = copy.copy(self)
        matrix._size = n
        return matrix if all(map(is_short, self._bands())) else None

    def _entry(self, i: Size, j: Size, lift: Lift) -> Any:
        if isinstance(i, int) and isinstance(j, int):
            p, q, distance = min(i, j), max(i, j), abs(i - j)
        else:
            p, q, distance = sp.Min(i, j), sp.Max(i, j), sp.Abs(i - j)
        terms = [pair.entry(p, q, distance, lift) for pair in self._pairs]
        for band in self._diagonals:
            if distance == 0:
                terms.append(band.at(i, lift))
            elif not isinstance(distance, int):
                terms.append(sp.Piecewise((band.at(i, lift), sp.Eq(i, j)), (0, True)))
        return reduce(add, terms)

    def _kernel(self, scope: Scope, size: int, x: Native | None = None) -> Kernel:
        ring = scope.ring
        pairs = [(pair.a.natives(scope, size), pair.b.natives(scope, size)) for pair in self._pairs]
        is_plain = all(pair.is_plain for pair in self._pairs)
        ratios = None if is_plain else [scope.value(pair.ratio) for pair in self._pairs]
        diag = [ring.zero]
        for band in self._diagonals:
            diag = Computing(ring, size).combine("e", add, diag, band.natives(scope, size))
        if x is not None:
            pairs, diag = [([ring.zero - p for p in a], b) for a, b in pairs], [x - e for e in diag]
        return pair_sum_kernel(ring, size, pairs, diag, ratios)

    def _generators(self, run: Recording, x: sp.Expr | None = None) -> Generators:
        count = len(self._pairs)
        labels = ["ab", "cd"][:count] if count <= 2 else [(f"p_{m + 1}", f"q_{m + 1}") for m in range(count)]
        a = [pair.a.term(run, label[0], self._exact) for pair, label in zip(self._pairs, labels)]
        b = [pair.b.term(run, label[1], self._exact) for pair, label in zip(self._pairs, labels)]
        diagonals = [band.term(run, "e", self._exact) for band in self._diagonals or [_ZERO]]
        diag = run.combine("e", sp.Add, *diagonals)
        if x is not None:
            a = [run.combine(term.label, lambda p: -p, term) for term in a]
            diag = run.combine("e", lambda e: x - e, diag)
        return Generators(run, sp.sympify(self._size), a, b, [self._exact(pair.ratio) for pair in self._pairs], diag)

    def _theorems(self, run: Recording, x: sp.Expr | None = None) -> Theorems:
        return pair_sum_theorems(self._generators(run, x))

    def _closed_form(self, quantity: Quantity) -> Any:
        if quantity.kind in ("det", "charpoly") or self._arithmetic.ring is not None:
            return super()._closed_form(quantity)
        determinant = super()._closed_form(Quantity(self, "det"))
        is_open = determinant.has(Continuant, TransferProduct) or (
            determinant.has(sp.Sum, sp.Product) and isinstance(self._theorems(quantity.recording()), Congruence)
        )
        if is_open and (quantity.is_matrix or symbols_of(*quantity.position)):
            return self._formula(quantity).to_sympy()  # Its minors have no closed form either.
        form = listed_inverse(quantity, determinant) if quantity.divides and not is_open else None
        return super()._closed_form(quantity) if form is None else form

    def _two_pairs(self, scope: Scope, size: int, method: str) -> Sequence[Sequence[Column]]:
        if self._diagonals or len(self._pairs) > 2:
            found = "a diagonal" if self._diagonals else f"{len(self._pairs)} pairs"
            raise NotApplicable(f"{method} needs a sum of two pairs and no diagonal; got {found}")
        return [pair.natives(scope, size) for pair in (*self._pairs, Pair(_ZERO, Repeating((1,))))[:2]]

    def __add__(self, other: Any) -> Any:
        if not isinstance(other, Semiseparable):
            return self if type(other) is int and other == 0 else NotImplemented
        if sp.expand(self._size - other._size) != 0:
            raise InvalidInput(f"a sum needs matrices of one size; got {brief(self._size)} and {brief(other._size)}")
        total = SinglePairSum.__new__(SinglePairSum)
        total._lists_repeat = self._lists_repeat or other._lists_repeat
        ring = _larger(self._given_ring, other._given_ring)
        return total._assemble([*self._pairs, *other._pairs], [*self._diagonals, *other._diagonals], self._size, ring)

    __radd__ = __add__


class SinglePairSum(Semiseparable):
    """The sum of `SinglePair(a, b)` over the `pairs` (a, b), plus the diagonal matrix of `diag`.

    A determinant, an entry of the inverse or a solve takes O(n) ring operations, and needs no hypothesis.

    >>> ss.SinglePairSum([([1, 0], [1, 2]), ([-1, 0], 1)]).inv().tolist()
    [[0, 1], [1, 0]]
    >>> ss.SinglePairSum([(lambda i: i + 1, 1)], diag=1, n=10).det()
    10946
    """

    def __init__(self, pairs: Any, diag: Any = 0, *, n: Any = None, ring: Any = None) -> None:
        items = pairs.tolist() if hasattr(pairs, "tolist") else as_list(pairs, "pairs")
        if not isinstance(items, list | tuple):
            raise InvalidInput(f"pairs must be a list of pairs (a, b); got {brief(pairs)}")
        given: dict[str, tuple[Any, int]] = {}
        for m, pair in enumerate(items):
            generators = pair if getattr(pair, "ndim", 0) == 2 else as_list(pair, f"pairs[{m}]")
            if generators is None or len(generators) != 2:
                raise InvalidInput(f"pairs[{m}] must be two generators (a, b); got {brief(pair)}")
            given |= {f"pairs[{m}][{side}]": (generator, 0) for side, generator in enumerate(generators)}
        size, (*bands, diagonal) = read_bands(given | {"diag": (diag, 0)}, n)
        self._lists_repeat = n is not None
        read = list(map(Pair.of, bands[::2], bands[1::2])) or [Pair(_ZERO, _ZERO)]
        self._assemble(read, [with_general_term(diagonal)], size, ring)

    def inverse_formula(self, i: Any = None, j: Any = None) -> Formula:
        """An entry of the inverse as a Formula; with no position, the whole inverse.

        For two pairs and no diagonal it shows Bossu's Theorem 5, unless a hypothesis of that plainly fails.
        The hypotheses are among the conditions, but `evaluate` needs none of them.

        >>> c = symbols("c")
        >>> f = ss.SinglePairSum([([1, 0], [1, 2]), ([c, 0], 1)]).inverse_formula(0, 1)
        >>> f.conditions[0], f.evaluate(c=-1)
        (Ne(v_1, 0), 1)
        """
        if len(self._pairs) != 2 or self._diagonals or is_zero_ring(self._arithmetic.ring) or not self._may_reduce():
            return super().inverse_formula(i, j)
        quantity = Quantity(self, "inverse", () if i is None and j is None else self._positions(i, j))
        run = quantity.recording()
        theorem = TheoremFive(self._generators(run))
        return quantity.formula(run, quantity.entries(run, theorem.inverse_entry), theorem.units())

    def _solution_entry(self, system: System) -> sp.Expr:
        return solution_entry(system, self._theorems(Quantity(self, "det").recording()))

    def _may_reduce(self) -> bool:
        """False if a hypothesis of Theorem 5 fails at all values of the symbols, in the rows that are cheap to try."""

        def job(ring: Ring, _: Finish) -> None:
            parts = self._reduction(Scope(ring), self._size if self._is_concrete() else _ROWS_TRIED, None, "Theorem 5")
            for minor in leading_minors(ring, parts.alpha, [beta * beta for beta in parts.beta]):
                ring.invert(minor)
                ring.check_size(minor)

        arithmetic = self._arithmetic if self._is_concrete() else EXACT
        try:
            with suppress(TooLarge, Undecided, InvalidInput), limits(terms=200, steps=10**4, bits=10**7):
                arithmetic.run(job, divides=True)
        except (NotApplicable, NotInvertible):
            return False
        return True

    def _arguments(self) -> list[str]:
        pairs = [f"({pair})" for pair in self._pairs]
        if len(pairs) > 4:
            pairs[2:-1] = ["..."]
        return [f"[{', '.join(pairs)}]", *[f"diag={' + '.join(map(str, self._diagonals))}"] * bool(self._diagonals)]


def _is_zero(band: Band) -> bool:
    return isinstance(band, Repeating) and all(type(value) is int and value == 0 for value in band.values)


def _larger(first: Ring | None, second: Ring | None) -> Ring | None:
    if first is None or second is None or first.extends(second):
        return first or second
    if not second.extends(first):
        raise InvalidInput(f"a sum needs matrices over one ring; got {first} and {second}")
    return second
