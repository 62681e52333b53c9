"""The lines of a statement that define the special sequences in it, in letters that the caller has left free."""

from collections.abc import Callable, Sequence

import sympy as sp

from ..rings.printing import tex
from .names import Namer
from .nodes import Continuant, FibonacciU, Periodic

Row = tuple[str, str]
"""The two cells of an aligned line."""

_LETTERS = {FibonacciU: "UWV", sp.chebyshevu: "UWV", sp.chebyshevt: "TCV", sp.fibonacci: "FfG", sp.lucas: "LlV"}
_NAMES = {
    sp.Heaviside: "Heaviside's step function",
    sp.KroneckerDelta: "Kronecker's delta",
    sp.besselj: "the Bessel function of the first kind",
    sp.hermite_prob: "the probabilists' Hermite polynomial",
    sp.hermite: "the physicists' Hermite polynomial",
    sp.laguerre: "the Laguerre polynomial",
    sp.assoc_laguerre: "the generalized Laguerre polynomial",
    sp.legendre: "the Legendre polynomial",
    sp.gegenbauer: "the Gegenbauer polynomial",
    sp.jacobi: "the Jacobi polynomial",
}


class Legends:
    def __init__(self, exprs: Sequence[sp.Basic], namer: Namer) -> None:
        kinds = (*_LETTERS, *_NAMES, Continuant, Periodic)
        self.calls: dict[type, sp.Basic] = {
            next(kind for kind in type(call).__mro__ if kind in kinds): call
            for expr in exprs
            for call in sp.ordered(expr.atoms(*kinds))
        }
        self.letters = {
            kind: tex(sp.Symbol(namer.fresh(*choices))) for kind, choices in _LETTERS.items() if kind in self.calls
        }
        self.index = sp.Symbol(namer.fresh("m", "k", "r", "q"))
        self.x, self.y = sp.Symbol(namer.fresh("x", "u", "p", "xi")), sp.Symbol(namer.fresh("y", "v", "q", "eta"))

    def rows(self) -> list[Row]:
        x, y = self.x, self.y
        argument = x if len(self.calls.get(sp.fibonacci, x).args) > 1 else 1
        recurrences = {
            FibonacciU: ((x, y), x, -y, 0, 1),
            sp.chebyshevu: ((x,), 2 * x, -1, 1, 2 * x),
            sp.chebyshevt: ((x,), 2 * x, -1, 1, x),
            sp.fibonacci: ((x,) * (argument == x), argument, 1, 0, 1),
            sp.lucas: ((), 1, 1, 2, 1),
        }
        rows = [self._recurrence(letter, *recurrences[kind]) for kind, letter in self.letters.items()]
        rows += [
            (tex(self.calls[kind]), rf"\text{{ is {name}}}") for kind, name in _NAMES.items() if kind in self.calls
        ]
        if Continuant in self.calls:
            words = r"\text{ is the tridiagonal determinant with diagonal } a \text{ and off-diagonal products } d"
            rows.append((r"\mathop{\mathrm{K}}\left(a;\, d\right)", words))
        if Periodic in self.calls:
            rows.append((r"\left[v_0, v_1, \ldots\right]_r", "= v_r"))
        return rows

    def _recurrence(self, letter: str, arguments: Sequence[sp.Expr], *numbers: sp.Expr | int) -> Row:
        last, before, first, second = map(sp.sympify, numbers)
        applied = f"({', '.join(map(tex, arguments))})" if arguments else ""

        def term(shift: int) -> str:
            return f"{letter}_{{{tex(self.index + shift)}}}{applied}"

        step = combination([(last, term(-1)), (before, term(-2))], tex)
        return term(0), rf"= {step}, \quad {letter}_0 = {tex(first)},\ {letter}_1 = {tex(second)}"


def combination(terms: Sequence[tuple[sp.Expr, str]], show: Callable[[sp.Expr], str]) -> str:
    """A sum of coefficients times TeX, in the order given."""
    source = ""
    for coefficient, factor in terms:
        is_negative = coefficient.could_extract_minus_sign()
        size = -coefficient if is_negative else coefficient
        shown = "" if size == 1 else rf"\left({show(size)}\right) " if size.is_Add else f"{show(size)} "
        source += f" {'-' if is_negative else '+'} {shown}{factor}" * (size != 0)
    return source.removeprefix(" + ").strip() or "0"
