"""The named polynomials of Brox and Albuquerque, sections 3 to 5, in the symbols x1..xk and y1..yk."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import sympy as sp

from ..budget import afford
from ..errors import InvalidInput
from ..kernels.chain import Chain
from ..rings.printing import brief
from ..rings.sequences import as_list
from ..rings.whole import read_integer
from .counters import read_counter
from .formula import Formula, as_formula
from .names import Namer, inlined
from .nodes import FibonacciU
from .programs import Expression, Lucas
from .ranges import Ranges
from .recording import Recording
from .statement import Label


def generalized_fibonacci(m: Any, x: Any, y: Any) -> Formula:
    """U_m(x, y), where U_0 = 0, U_1 = 1 and U_{m+1} = x U_m - y U_{m-1}. The index m >= 0 may be a symbol.

    >>> ss.generalized_fibonacci(symbols("m"), 1, -1).evaluate(m=10)
    55
    """
    m, conditions = _read_index(m, "m", 0)
    first, second = as_formula(x), as_formula(y)
    both = first + second
    return replace(
        both,
        expr=FibonacciU(m, first.to_sympy(), second.to_sympy()),
        conditions=(*conditions, *both.conditions),
        _program=Lucas(m, first._program, second._program),
        _counters=both._counters | m.free_symbols,
        _variable=None,
    )


def _read_index(value: Any, what: str, least: int, most: int | None = None) -> tuple[sp.Expr, list[sp.Basic]]:
    index = sp.sympify(read_counter(value, what, least))
    if not index.is_Integer:
        return index, [
            sp.Ge(index, least, evaluate=False),
            *([] if most is None else [sp.Le(index, most, evaluate=False)]),
        ]
    if most is not None and index > most:
        raise InvalidInput(f"{what} must be an integer from {least} to {most}; got {index}")
    return index, []


def _variables(k: int, shift: int) -> tuple[list[sp.Symbol], list[sp.Symbol]]:
    afford("steps", 100 * k, "making the symbols of one period")
    return tuple([sp.Symbol(f"{letter}{(t + shift) % k + 1}") for t in range(k)] for letter in "xy")  # type: ignore[return-value]


def _on_chain(
    letter: str, index: tuple[sp.Expr, list[sp.Basic]], k: int, shift: Any, sign: int, body: Callable[..., sp.Expr]
) -> Formula:
    """`body(run, chain, r)` for the chain with the diagonal x and the couplings sign * y."""
    (r, conditions), shift = index, read_integer(shift, "shift")
    x, y = _variables(k, shift)
    run = Recording(Namer([*x, *y, r]), Ranges(r.free_symbols, conditions))
    ones = run.repeating("b", [sp.S.One])
    chain = Chain(run, run.repeating("a", x), ones, run.repeating("e", [sign * symbol for symbol in y]))
    expr = run.unwrapped(body(run, chain, r))
    program = Expression(inlined(expr, run.where), (*x, *y, r))  # Free of division, so SymPy cannot spoil it.
    label = Label(letter + (f"_{{{shift}}}" if shift else "") + "(%s, %s)", (r, k))
    return Formula(expr, run.where, tuple(conditions), program, frozenset(r.free_symbols), _label=label)


def _alpha(run: Recording, chain: Chain, r: sp.Expr) -> sp.Expr:
    return chain.minor(0, r)


def _beta(run: Recording, chain: Chain, r: sp.Expr) -> sp.Expr:
    return run.choose(r - 1, lambda: -run.at(chain.couplings, -1) * chain.minor(1, r - 2), lambda: run.zero)


def continuant_alpha(r: Any, k: int, shift: int = 0) -> Formula:
    """The sum over all tilings of r cells in a row by cells x_i and dominoes y_i, with period k. Here r >= -1.

    >>> ss.continuant_alpha(3, 3).expand()
    x1*x2*x3 + x1*y2 + x3*y1
    """
    return _on_chain(r"\alpha", _read_index(r, "r", -1), read_integer(k, "k", 1), shift, -1, _alpha)


def continuant_beta(r: Any, k: int, shift: int = 0) -> Formula:
    """The tilings of r cells in a circle that use the closing domino y_k. Here 0 <= r <= k + 1.

    >>> ss.continuant_beta(3, 4).expand()
    x2*y4
    """
    k = read_integer(k, "k", 1)
    return _on_chain(r"\beta", _read_index(r, "r", 0, k + 1), k, shift, -1, _beta)


def continuant_pi(r: Any, k: int, shift: int = 0) -> Formula:
    """All tilings of r cells in a circle: alpha plus beta. Here 0 <= r <= k.

    >>> ss.continuant_pi(2, 2).expand()
    x1*x2 + y1 + y2
    """
    k = read_integer(k, "k", 1)
    return _on_chain(r"\pi", _read_index(r, "r", 0, k), k, shift, -1, lambda *args: _alpha(*args) + _beta(*args))


def universal_det(n: Any, k: int, shift: int = 0) -> Formula:
    """The determinant of size n with x_i on the diagonal, 1 above it and y_i below it, with period k.

    >>> ss.universal_det(3, 2).expand()
    x1**2*x2 - x1*y1 - x1*y2
    """
    return _on_chain(r"\mathcal{D}", _read_index(n, "n", -1), read_integer(k, "k", 1), shift, 1, _alpha)


def continuant_monomial(r: int, k: int, indices: Any) -> Formula:
    """The weight of one tiling of r cells in a circle. Domino i covers cells i and i + 1; the index 0 is no domino.

    >>> ss.continuant_monomial(6, 8, [1, 5]).expr
    x3*x4*y1*y5
    """
    k = read_integer(k, "k", 1)
    items = as_list(sorted(indices) if isinstance(indices, set | frozenset) else indices, "indices")
    dominoes = [read_integer(i, "each index", 0) for i in ([indices] if items is None else items)]
    dominoes = [i for i in dominoes if i]
    size, conditions = _read_index(r, "r", max([0, *dominoes]), k + 1)
    x, y = _variables(k, 0)

    def weight(r: int) -> sp.Expr | None:
        covered = [cell for i in dominoes for cell in (i, i % r + 1)]
        if len(set(covered)) < len(covered):
            return None
        cells = [x[(cell - 1) % k] for cell in range(1, r + 1) if cell not in covered]
        return sp.Mul(*cells, *(y[-1] if i == r else y[(i - 1) % k] for i in dominoes))

    sizes = [int(size)] if size.is_Integer else range(max([0, *dominoes]), k + 2)
    cases = [(w, sp.Eq(size, r)) for r in sizes if (w := weight(r)) is not None]
    if not cases:
        raise InvalidInput(f"indices must be dominoes that share no cell; got {brief(dominoes)}")
    if not size.is_Integer:
        conditions[0] = sp.Ge(size, k + 2 - len(cases), evaluate=False)
    expr = sp.Piecewise(*cases[:-1], (cases[-1][0], True))
    return Formula(expr, {}, tuple(conditions), Expression(expr, (*x, *y, size)), frozenset(size.free_symbols))
