import itertools

import pytest
import sympy as sp
from sympy.functions.combinatorial.numbers import stirling

import dense
import semisep_sym as ss

R = sp.Rational


def symmetric(choose, degree, variables):
    return sum(sp.prod(chosen) for chosen in choose(variables, degree))


def complete(degree, variables):
    return (-1) ** degree * symmetric(itertools.combinations_with_replacement, degree, variables)


def elementary(degree, variables):
    return symmetric(itertools.combinations, degree, variables)


def test_the_manuscripts_tables():
    H, C = ss.stirling_pair(range(1, 6), range(1, 6))
    assert H[3:, :].tolist() == [[R(-1, 24), R(7, 12), R(-3, 2), 1, 0], [R(1, 120), R(-1, 4), R(5, 4), -2, 1]]
    assert C[3:, :].tolist() == [[R(1, 4), R(11, 12), R(3, 2), 1, 0], [R(1, 5), R(5, 6), R(7, 4), 2, 1]]


def test_scaled_stirling_numbers():
    H, C = ss.stirling_pair(lambda k: k + 1, lambda k: k + 1, n=8)
    for i, j in dense.positions(8):
        scale = sp.factorial(j + 1) / sp.factorial(i + 1)
        assert H[i, j] == (-1) ** abs(i - j) * stirling(i + 1, j + 1) * scale
        assert C[i, j] == stirling(i + 1, j + 1, kind=1) * scale


@pytest.mark.parametrize("u", [sp.symbols("u0:4"), (1, 2, 3, 4, 5)])
def test_factors_and_partial_products(u):
    n = len(u)
    v = sp.symbols("v0:4") if n == 4 else u
    H, C = ss.stirling_pair(u, v)
    assert (H * C).expand() == sp.eye(n)
    tables = [
        (
            H,
            lambda s, k: -u[k],
            lambda s, i, j: complete(i - j, u[: j + 1]),
            lambda s, i, j: complete(i - j, u[s : s + j + 1]),
        ),
        (
            C,
            lambda s, k: u[s - 1],
            lambda s, i, j: elementary(i - j, u[s : s + i]),
            lambda s, i, j: elementary(i - j, u[:i]),
        ),
    ]
    for A, multiplier, left, reduced in tables:
        F = ss.bidiagonal_factors(A)
        L, M = ([factor.to_sympy() for factor in G.factors] for G in (F, F.inverse()))
        for s in range(1, n):
            assert all(L[n - s][s + k, s + k - 1] == multiplier(s, k) / sp.S(v[s + k]) for k in range(n - s))
            for j, i in itertools.combinations_with_replacement(range(n - s), 2):
                scale = sp.prod(v[s + j + 1 : s + i + 1])
                assert dense.same(sp.prod(L[: n - s])[s + i, s + j] * scale, left(s, i, j))
                assert dense.same((sp.prod(M[n - s :]) * A)[s + i, s + j] * scale, reduced(s, i, j))


def test_a_composite_modulus_needs_only_v_to_be_units():
    H, C = ss.stirling_pair([0, 6, 30, 4], [2, 7, 11, 13], ring=ss.Zmod(60))
    assert sp.eye(4) == H @ C
    with pytest.raises(ss.NotInvertible, match=r"v\[1\]"):
        ss.stirling_pair([1, 2], [1, 2], ring=ss.Zmod(60))


def test_bad_input():
    with pytest.raises(ss.InvalidInput, match="needs 2 items"):
        ss.stirling_pair([1, 2], [1, 2, 3])
    with pytest.raises(ss.TooLarge):
        ss.stirling_pair(1, 1, n=10**6)
