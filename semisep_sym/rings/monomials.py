"""Turning a finished polynomial into a SymPy expression, several times faster than `Add(*(Mul(...)))` does."""

from collections.abc import Iterable, Sequence
from functools import cmp_to_key
from itertools import compress

import sympy as sp

from ..budget import afford

_CANONICAL = cmp_to_key(sp.Basic.compare)


def polynomial_to_sympy(terms: Iterable[tuple[Sequence[int], sp.Expr]], generators: Sequence[sp.Expr]) -> sp.Expr:
    """The sum of coefficient * product of generator ** exponent, over distinct rows of exponents."""
    rows = [(list(compress(enumerate(exponents), exponents)), c) for exponents, c in terms]
    afford("terms", len(rows))
    powers = {key: generators[key[0]] ** int(key[1]) for key in {key for keys, _ in rows for key in keys}}
    plain = all(isinstance(generators[index], sp.Symbol | sp.Indexed) for index, _ in powers)
    if not plain or not all(c.is_Rational and c.p for _, c in rows):
        return sp.Add(*(sp.Mul(part, *map(powers.get, keys)) for keys, c in rows for part in sp.Add.make_args(c)))

    # No two of these factors or terms can combine, so all that SymPy's constructors would do is to sort them.
    order = sorted(powers, key=lambda key: _CANONICAL(powers[key]))
    rank = {key: place for place, key in enumerate(order)}
    factors = [powers[key] for key in order]
    constant, products = [], []
    for keys, c in rows:
        if not keys:
            constant.append(c)
            continue
        ranks = sorted(map(rank.__getitem__, keys))
        args = [factors[place] for place in ranks]
        if c is not sp.S.One:
            args.insert(0, c)
        products.append(((len(args), c is sp.S.One, c.p, ranks), sp.Mul._from_args(args, is_commutative=True)))
    products.sort(key=lambda product: product[0])  # Nearly SymPy's order, which leaves the real sort little to do.
    ordered = sorted((product for _, product in products), key=_CANONICAL)
    return sp.Add._from_args(constant + ordered, is_commutative=True)
