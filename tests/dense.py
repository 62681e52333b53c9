"""Independent dense answers on nested lists, using + - * alone. They share no code with the library."""

import itertools

import sympy as sp


def berkowitz(rows):
    """The coefficients of det(xI - M), highest degree first."""
    if not rows:
        return [1]
    (corner, *top), rest = rows[0], [row[1:] for row in rows[1:]]
    column, toeplitz = [row[0] for row in rows[1:]], [1, 0 - corner]
    for _ in rest:
        toeplitz.append(_tidy(0 - sum(x * y for x, y in zip(top, column))))
        column = [_tidy(sum(x * y for x, y in zip(row, column))) for row in rest]
    inner = berkowitz(rest)
    return [
        _tidy(sum(toeplitz[i - j] * c for j, c in enumerate(inner) if 0 <= i - j < len(toeplitz)))
        for i in range(len(rows) + 1)
    ]


def _tidy(value):
    return sp.expand(value) if isinstance(value, sp.Basic) else value


def det(rows):
    return _tidy(berkowitz(rows)[-1] * (-1) ** len(rows))


def cofactor(rows, i, j):
    """Entry (i, j) of the adjugate."""
    minor = [[x for c, x in enumerate(row) if c != i] for r, row in enumerate(rows) if r != j]
    return _tidy(det(minor) * (-1) ** (i + j))


def adjugate(rows):
    return [[cofactor(rows, i, j) for j in range(len(rows))] for i in range(len(rows))]


def times(left, right):
    return [[_tidy(sum(x * y for x, y in zip(row, column))) for column in zip(*right)] for row in left]


def item(band, position):
    if callable(band) and not isinstance(band, sp.Symbol):
        return band(sp.Integer(position))
    return band[position % len(band)] if isinstance(band, list | tuple) else band


def tridiagonal(diag, upper, lower=None, n=None, cyclic=False, plus=None):
    lower, n = upper if lower is None else lower, len(diag) if n is None else n
    rows = [[item(diag, i) if i == j else 0 for j in range(n)] for i in range(n)]
    for i in range(n if cyclic else n - 1):
        rows[i][(i + 1) % n] += item(upper, i)
        rows[(i + 1) % n][i] += item(lower, i)
    for (i, j), value in (plus or {}).items():
        rows[i][j] += value
    return rows


def positions(n):
    return itertools.product(range(n), repeat=2)


def same(left, right):
    """Whether two rational expressions are equal."""
    return sp.cancel(sp.expand(sp.sympify(left) - right)) == 0
