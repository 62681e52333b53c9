"""The simplest closed form of a formula, as one SymPy expression."""

from typing import Any

from .formula import Formula


def simplest(formula: Formula) -> Any:
    return formula.to_sympy()
