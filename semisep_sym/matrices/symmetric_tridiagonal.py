"""The inverse of a symmetric tridiagonal matrix is single-pair: Meurant, with minors in place of his pivots."""

from __future__ import annotations

from contextlib import suppress
from operator import mul

import sympy as sp

from ..budget import limit
from ..errors import NotApplicable, OutsideRing, TooLarge, Undecided
from ..formulas.names import inlined
from ..formulas.scope import Scope
from ..formulas.simplifier.simplest import simplified
from ..kernels.chain import LOWER, UPPER
from ..kernels.pair_factors import reciprocals
from ..kernels.sweeps import Sweeps
from ..kernels.tridiagonal import TridiagonalTheorems
from ..rings.arithmetic import Finish
from ..rings.base import Ring
from ..rings.printing import brief
from .quantities import Quantity
from .single_pair import SinglePair
from .terms import as_argument
from .tridiagonal import Tridiagonal

_METHOD = "a single-pair inverse"


def symmetric_sweeps(matrix: Tridiagonal, ring: Ring, method: str) -> Sweeps:
    kernel = matrix._kernel(Scope(ring), matrix._size)
    if not all(map(ring.is_zero, kernel.corners or ())):
        raise NotApplicable(f"{method} needs 0 in the corners (0, {kernel.size - 1}) and ({kernel.size - 1}, 0)")
    sweeps = kernel.sweeps
    for i, (above, below) in enumerate(zip(sweeps.upper, sweeps.lower)):
        if above is not below and not ring.is_zero(above - below):
            raise NotApplicable(
                f"{method} needs a symmetric matrix; entry ({i}, {i + 1}) is {ring.show(above)}, "
                f"and ({i + 1}, {i}) is {ring.show(below)}"
            )
    return sweeps


def single_pair_inverse(matrix: Tridiagonal) -> SinglePair:
    if not matrix._is_concrete():
        return _general_inverse(matrix)
    if matrix._size > limit("steps"):
        return _huge_inverse(matrix)

    def job(ring: Ring, finish: Finish) -> SinglePair:
        sweeps = symmetric_sweeps(matrix, ring, _METHOD)
        scale = matrix._concrete_kernel(ring).reciprocal_determinant(sweeps.size)
        a = map(mul, sweeps.heads, sweeps.paths(reciprocals(ring, sweeps.upper, "entry ({before}, {i})", _METHOD)))
        b = [path * tail * scale for path, tail in zip(sweeps.paths(sweeps.upper), sweeps.tails[1:])]
        return SinglePair(list(map(finish, a)), list(map(finish, b)), ring=matrix._arithmetic.ring)

    return matrix._arithmetic.run(job, divides=True)


def _huge_inverse(matrix: Tridiagonal) -> SinglePair:
    """Simplified at the size itself, SymPy would set out to compute each Fibonacci number in full."""
    n = sp.Dummy("n")
    with suppress(TooLarge):
        matrix.inverse_entry(0, 0)  # It raises if there is no inverse.
    if matrix._arithmetic.ring is None and (general := matrix._at_any_size(n)) is not None:
        with suppress(NotApplicable):  # The refusal below names the size itself.
            return _general_inverse(general).subs(n, matrix._size)
    return _general_inverse(matrix)


def _is_no_unit(entry: sp.Expr, ring: Ring | None) -> bool:
    with suppress(OutsideRing, Undecided):
        return ring is not None and ring.inverse(ring.convert(entry)) is None
    return False


def _general_inverse(matrix: Tridiagonal) -> SinglePair:
    run, t, n = Quantity(matrix, "det").recording(), sp.Dummy("t"), sp.sympify(matrix._size)
    theorems = matrix._theorems(run)
    assert isinstance(theorems, TridiagonalTheorems)
    if theorems.corners is not None:
        raise NotApplicable(f"{_METHOD} needs 0 in the corners (0, {brief(n - 1)}) and ({brief(n - 1)}, 0)")
    chain, rows = theorems.chain, run.ranges.assuming(sp.Ge(t, 0), sp.Lt(t, n), counters=[t])
    if not run.is_zero(simplified(inlined(chain.entry(UPPER, t) - chain.entry(LOWER, t), run.where), rows)):
        raise NotApplicable(f"{_METHOD} needs a symmetric matrix, which {brief(matrix)} is not proved to be")
    for place in range(max(len(matrix._upper.scalars()), 2)):
        if not run.ranges.nonnegative(place + 1 - n):
            entry = run.reduced(inlined(chain.entry(UPPER, place), run.where))
            if run.is_zero(entry) or _is_no_unit(entry, run.ring):
                raise NotApplicable(f"{_METHOD} needs entry ({place}, {place + 1}) to be a unit; it is {brief(entry)}")
    with run.within(rows):
        path = chain.path(UPPER, 0, t)
        terms = chain.minor(0, t) / path, path * chain.minor(t + 1, n - t - 1) / theorems.determinant()
    a, b = (inlined(term, run.where) for term in terms)
    if run.ring is None and not n.is_Integer:  # The simplest form is that over the rationals.
        a, b = simplified(a, rows), simplified(b, rows)
    return SinglePair(as_argument(t, a), as_argument(t, b), n=matrix._size, ring=run.ring)
