"""The words of an explanation."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from functools import cached_property

import sympy as sp

from ..formulas.names import Namer
from ..rings.printing import brief, digits, shorten, text
from .cells import Cell, Form
from .claims import Claim

BY_ORDER = """\
Order bounds. In each case below, f is lhs - rhs with its denominators cleared. Along each coordinate, f is a sum of
the monomials listed, where a power of the coordinate stands for any polynomial up to that degree, and U for any
shift of FibonacciU. Each monomial is read from a state vector that one fixed matrix multiplies at every step; its
size is in brackets. A polynomial of degree d has size d + 1, a power 1, U 2, and an entry M(L; s) of a power of an s
by s matrix s. A product of e readings of one state of size s has size C(s + e - 1, e), and the sizes of different
states multiply. Sum(L; P + Q) is a sum over k from 0 to L, whose terms have size P in k and Q in L - k; a binomial
coefficient adds P*Q times the states that Pascal's rule needs, and a sum of polynomials is a polynomial. By Cayley
and Hamilton, over any commutative ring, f obeys a monic recurrence whose order is at most the total size. So if f is
0 on the box of that many first values, computed exactly with the parameters symbolic, it is 0 throughout the case."""

BY_INDUCTION = """\
Induction. In each case below, f is lhs - rhs with its denominators cleared. Every sum, product, power and continuant in
f is unfolded by its own recurrence to a common index, and its value there is taken as an indeterminate. Either f
is then 0, or its shifts along one coordinate obey the linear recurrence shown, identically in those indeterminates.
No denominator of that recurrence is 0 in the case, so f is 0 if its first values are; these are proved in turn."""

OVER_THE_RATIONALS = """\
A case marked "over QQ" is proved over the rationals with the parameters as indeterminates. Such an identity holds in
every commutative ring in which both sides have a value."""


class Wording:
    def __init__(self, claim: Claim) -> None:
        self.claim = claim

    @cached_property
    def letters(self) -> list[str]:
        """The name of each coordinate, from item 1."""
        namer = Namer([*self.claim.variables, *(side.expr for side in self.claim.sides)])
        return ["", *(namer.fresh("t", "u", "v", "w", "s") for _ in self.claim.variables)]

    def statement(self) -> str:
        claim = self.claim
        lhs, rhs = (shorten(text(side.expr), 600) for side in claim.sides)
        scope = f"\nfor all integers with {', '.join(map(text, claim.range))}" if claim.range else ""
        return f"Claim: {lhs} = {rhs}{scope}{f', in {claim.ring}' if claim.ring else ''}."

    def form(self, form: Form) -> str:
        terms = [{1: "", -1: "-"}.get(form[v], f"{digits(form[v])}*") + self.letters[v] for v in form.support]
        return " + ".join(terms + [digits(form[0])] * bool(form[0] or not terms)).replace("+ -", "- ")

    def cell(self, cell: Cell, forms: Mapping[sp.Symbol, Form] | None = None) -> str:
        parts = [f"{text(variable)} = {self.form(form)}" for variable, form in (forms or cell.forms).items()]
        parts += [brief(condition) if truth else f"not {brief(condition)}" for condition, truth in cell.cases]
        spans = self._spans((v, cell.extents[v]) for v in cell.live)
        return ", ".join(parts) + f" for {spans}" * bool(spans)

    def box(self, cell: Cell, counts: Mapping[int, int]) -> str:
        size = math.prod(counts.values())
        if len(cell.forms) == 1:
            ((variable, form),) = cell.forms.items()
            values = [digits(form[0] + form[1] * t) for t in (range(size) if size <= 8 else (0, 1, size - 1))]
            return f"{text(variable)} = " + ", ".join(values if size <= 8 else [*values[:2], "...", values[2]])
        return f"the {f'{size} points' if size > 1 else 'point'} with {self._spans(counts.items())}"

    def _spans(self, extents: Iterable[tuple[int, int | None]]) -> str:
        return ", ".join(
            f"{self.letters[v]} >= 0" if extent is None else f"0 <= {self.letters[v]} < {digits(extent)}"
            for v, extent in extents
        )
