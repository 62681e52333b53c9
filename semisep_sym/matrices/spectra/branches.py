"""Eigenvalues as an expression over a range of an index, in cases by the size."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import sympy as sp

INDEX = sp.Dummy("k")


class Branch(NamedTuple):
    """One eigenvalue for each INDEX from `first` to `last`. A value without INDEX is a repeated one."""

    value: sp.Expr
    first: Any = 1
    last: Any = 1


class Case(NamedTuple):
    """The branches at the sizes that meet the condition and that of no earlier case."""

    branches: Sequence[Branch]
    condition: Any = sp.true


def at_index(value: sp.Expr, index: Any) -> sp.Expr:
    # SymPy builds the polynomial of a CRootOf anew on each walk through it, but not for free_symbols.
    return value.subs(INDEX, index) if INDEX in value.free_symbols else value


def extended(branch: Branch, singles: list[sp.Expr]) -> Branch:
    """The branch over a longer range, if its value just past an end is among `singles`, which then loses it."""
    value, first, last = branch
    for index, longer in ((last + 1, Branch(value, first, last + 1)), (first - 1, Branch(value, first - 1, last))):
        beyond = at_index(value, index)
        for single in singles:
            if sp.expand(beyond - single) == 0:
                singles.remove(single)
                return extended(longer, singles)
    return branch


def counted(values: Iterable[sp.Expr]) -> list[Branch]:
    return [Branch(value, 1, count) for value, count in sp.utilities.iterables.multiset(list(values)).items()]


def flattened(cases: Sequence[Case]) -> list[Branch]:
    """The branches of all cases. Each has an empty range at the sizes of the other cases."""
    branches = []
    for own in cases:
        for value, first, last in own.branches:
            ends = [(last if case is own else first - 1, case.condition) for case in cases]
            branches.append(Branch(value, first, sp.Piecewise(*ends[:-1], (ends[-1][0], True))))
    return branches
