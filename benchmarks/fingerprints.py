"""One residue for a result in any contestant's types, so that answers can be compared across processes."""

import flint
import sympy as sp
from sympy.polys.matrices import DomainMatrix

PRIME = 1_000_003


def value_of(place):
    """The number that stands for the variable at this place in alphabetical order."""
    return place * place + place + 2


def fingerprint(result, modulus):
    """The sum of k times the k-th number of the result: its entries by rows, or its coefficients from the lowest."""
    return sum(k * x for k, x in enumerate(_residues(result, modulus), 1)) % modulus


def _residues(result, modulus):
    if isinstance(result, DomainMatrix):
        result = result.to_Matrix()
    if isinstance(result, sp.Poly):
        result = result.rep.to_list()[::-1]
    elif isinstance(result, flint.fmpz_poly | flint.nmod_poly):
        result = result.coeffs()
    elif hasattr(result, "tolist"):
        result = result.tolist()
    elif hasattr(result, "coefficients") and len(result.ring.symbols) == 1:
        result = result.coefficients()
    if isinstance(result, list):
        return [x for item in result for x in _residues(item, modulus)]
    value = _rational(result)
    return [int(value.p % modulus) * pow(int(value.q % modulus), -1, modulus)]


def _rational(scalar):
    if isinstance(scalar, tuple):
        return _rational(scalar[0]) / _rational(scalar[1])
    if isinstance(scalar, flint.fmpz_mpoly):
        return flint.fmpq(scalar(*map(value_of, range(scalar.context().nvars()))))
    if isinstance(scalar, flint.fmpz | flint.fmpq):
        return flint.fmpq(scalar)
    expr = scalar.as_expr() if hasattr(scalar, "as_expr") else sp.sympify(scalar)
    symbols = sorted(expr.free_symbols, key=str)
    return expr.xreplace({symbol: sp.Integer(value_of(place)) for place, symbol in enumerate(symbols)})
