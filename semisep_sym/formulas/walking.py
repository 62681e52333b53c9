"""Walking the arithmetic of an expression: its sums, products and powers, but not the arguments of its functions."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import sympy as sp


def _is_arithmetic(expr: sp.Expr) -> bool:
    return bool(expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer))


def operands(expr: sp.Expr) -> Iterator[sp.Expr]:
    """The parts that `expr` is a rational function of."""
    if _is_arithmetic(expr):
        for arg in expr.args:
            yield from operands(arg)
    elif not expr.is_Number:
        yield expr


def map_operands(expr: sp.Expr, change: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    if _is_arithmetic(expr):
        return expr.func(*(map_operands(arg, change) for arg in expr.args))
    return expr if expr.is_Number else change(expr)


def map_sums(expr: sp.Expr, change: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    """`change` on each sum, the innermost first."""
    if not _is_arithmetic(expr):
        return expr
    expr = expr.func(*(map_sums(arg, change) for arg in expr.args))
    return change(expr) if expr.is_Add else expr


def rebuilt(expr: sp.Basic, args: Sequence[sp.Basic]) -> sp.Basic:
    """`expr` with new arguments. SymPy would reflect a Chebyshev polynomial, and is slow over Mod, Min and Max."""
    if isinstance(expr, sp.Min | sp.Max) and len({arg for arg in args if arg.is_Symbol}) == len(args):
        return expr.func(*args, evaluate=False)
    if isinstance(expr, sp.Mod | sp.chebyshevt | sp.chebyshevu) and args[0].free_symbols:
        return expr.func(*args, evaluate=False)
    return expr.func(*args)


def renamed(expr: sp.Basic, images: Mapping[sp.Basic, sp.Basic]) -> sp.Basic:
    """xreplace, without letting SymPy evaluate the functions that we have left as they are."""
    if expr in images or not expr.args or isinstance(expr, sp.IndexedBase):
        return images.get(expr, expr)
    args = [renamed(arg, images) for arg in expr.args]
    return expr if all(new is old for new, old in zip(args, expr.args)) else rebuilt(expr, args)
