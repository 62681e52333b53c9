"""Tridiagonal matrices of concrete size, in every ring, against dense answers."""

import itertools
import math

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import dense
import semisep_sym as ss
from agreement import assert_dense_answers
from strategies import RINGS, entries, small, tridiagonals

a, b, c, h, x = sp.symbols("a b c h x")


def example_9_2():
    return ss.Tridiagonal([1, 2, 3], [1, -1, 1], lower=[12, 7, 1], n=19, ring=ss.Zmod(60))


@pytest.mark.parametrize("ring", RINGS, ids=str)
@settings(max_examples=15)
@given(data=st.data())
def test_every_ring_gives_the_dense_answers(ring, data):
    arguments = data.draw(tridiagonals(entries(ring), largest=4 if ring.symbols or ring == ss.Symbolic else 6))
    assert_dense_answers(ss.Tridiagonal(**arguments, ring=ring), dense.tridiagonal(**arguments), ring)


@settings(max_examples=150)
@given(tridiagonals(largest=60, longest=3), st.integers(0, 59), st.integers(0, 59))
def test_long_periodic_matrices_give_the_dense_answers(arguments, i, j):
    from flint import fmpz_mat

    T, rows, n = ss.Tridiagonal(**arguments), dense.tridiagonal(**arguments), arguments["n"]
    i, j = i % n, j % n
    assert T.det() == int(fmpz_mat(rows).det())
    rows[j] = [int(column == i) for column in range(n)]
    assert T.adjugate_entry(i, j) == int(fmpz_mat(rows).det())


@given(st.integers(1, 150), st.randoms(use_true_random=False))
def test_the_product_tree_gives_the_dense_determinant(n, rng):
    from flint import fmpz_mat

    diag, upper, lower = ([rng.randint(-9, 9) for _ in range(count)] for count in (n, n - 1, n - 1))
    assert ss.Tridiagonal(diag, upper, lower=lower).det() == int(fmpz_mat(dense.tridiagonal(diag, upper, lower)).det())


def test_example_9_2():
    T = example_9_2()
    assert (T.det(), T.inverse_entry(4, 10), T.inverse_entry(10, 4)) == (49, 34, 24)
    assert T.charpoly(x).coefficients()[:3] == [11, 19, 39]
    assert T.eigenvector(1) == [1, 0, 12, 36, 48, 0, 24, 0, 48, 24, 12, 0, 36, 0, 12, 36, 48, 0, 24]
    with pytest.raises(ss.NotApplicable, match="no eigenvalue"):
        T.eigenvector(2)


def test_an_inverse_needs_no_pivot():
    assert ss.Tridiagonal([4, 4], [3], ring=ss.Zmod(6)).inv() == [[4, 3], [3, 4]]
    assert ss.Tridiagonal([2, 0, 0], [0, 3]).inv() == sp.Matrix([[3, 0, 0], [0, 0, 2], [0, 2, 0]]) / 6


def test_a_singular_matrix_shows_its_determinant_and_ring():
    with pytest.raises(ss.NotInvertible, match="determinant 0 .* QQ"):
        ss.Tridiagonal(1, 1, n=2).inv()
    with pytest.raises(ss.NotInvertible, match="determinant 3 .* ZZ"):
        ss.Tridiagonal(2, 1, n=2, ring=ss.ZZ).inv()


def test_fractions_come_in_lowest_terms():
    T = ss.Tridiagonal([1 / a + 1 / b, 1 / b + 1 / c, 1 / c + 1 / h], [-1 / b, -1 / c])
    assert T.inverse_entry(0, 0) == sp.expand(a * (b + c + h)) / (a + b + c + h)


@pytest.mark.parametrize(
    "diag, upper",
    [
        ([sp.sin(a) ** 2 + sp.cos(a) ** 2 - 1], []),
        ([sp.sqrt(2), sp.sqrt(3)], [sp.root(6, 4)]),
        ([sp.I, -sp.I], [1]),
        ([sp.exp(a), sp.exp(b)], [sp.exp((a + b) / 2)]),
        ([sp.sqrt(a + 1), sp.sqrt(a + 1) * (a + 1)], [a + 1]),
        ([2 * sp.cos(sp.pi / 7)] * 6, [1] * 5),
    ],
)
def test_relations_count_before_dividing(diag, upper):
    with pytest.raises(ss.NotInvertible):
        ss.Tridiagonal(diag, upper).inv()


def test_roots_do_not_grow():
    assert ss.Tridiagonal(sp.sqrt(2), 1, n=8 * 10**17 + 1).det() == sp.sqrt(2)
    assert ss.Tridiagonal([1 + sp.I], []).inv()[0, 0] == (1 - sp.I) / 2


@pytest.mark.parametrize("modulus", [2, 4, 6, 8, 12, 60])
@settings(max_examples=120)
@given(arguments=tridiagonals(largest=6), value=small)
def test_eigenvector_modulo_m_exists_exactly_at_a_zero_divisor(modulus, arguments, value):
    T, rows = ss.Tridiagonal(**arguments, ring=ss.Zmod(modulus)), dense.tridiagonal(**arguments)
    shifted = [[value * (i == j) - entry for j, entry in enumerate(row)] for i, row in enumerate(rows)]
    if math.gcd(dense.det(shifted), modulus) == 1:
        with pytest.raises(ss.NotApplicable):
            T.eigenvector(value)
        return
    vector = [int(entry) for entry in T.eigenvector(value)]
    assert any(vector)
    assert not any(row[0] % modulus for row in dense.times(shifted, [[entry] for entry in vector]))


@pytest.mark.parametrize("cyclic", [False, True])
@pytest.mark.parametrize("ring", [None, ss.ZZ])
def test_eigenvector_of_every_singular_zero_one_matrix(cyclic, ring):
    for bits in itertools.islice(itertools.product([0, 1], repeat=12), 0, None, 7):
        arguments = {"diag": bits[:4], "upper": bits[4:8], "lower": bits[8:], "n": 4, "cyclic": cyclic}
        rows = dense.tridiagonal(**arguments)
        if dense.det(rows) == 0:
            vector = [[int(entry)] for entry in ss.Tridiagonal(**arguments, ring=ring).eigenvector(0)]
            assert vector != [[0]] * 4 and dense.times(rows, vector) == [[0]] * 4


@pytest.mark.parametrize("cyclic, value", [(False, a + sp.sqrt(2) * b), (True, a - b)])
def test_eigenvector_of_symbols(cyclic, value):
    T = ss.Tridiagonal(a, b, n=3, cyclic=cyclic)
    vector = sp.Matrix(T.eigenvector(value))
    assert any(vector) and (T.to_sympy() * vector - value * vector).expand().is_zero_matrix


def test_solve_takes_a_matrix_of_columns():
    T = ss.Tridiagonal([1, 2, 3], [1, 1], lower=[3, 0])
    assert T.solve(sp.eye(3)) == T.inv()


def test_subs_reaches_the_entries_the_size_and_plus():
    n = sp.Symbol("n")
    T = ss.Tridiagonal(lambda i: a + i, b, n=n, plus={(-1, -1): n}).subs({n: 3, a: 2, b: 1})
    assert T.to_sympy() == sp.Matrix([[2, 1, 0], [1, 3, 1], [0, 1, 7]])


@given(tridiagonals())
def test_the_matrix_at_a_symbolic_size_has_the_dense_entries(arguments):
    n = sp.Symbol("n")
    matrix = ss.Tridiagonal(**arguments | {"n": n}).to_sympy()
    assert isinstance(matrix, sp.FunctionMatrix)
    assert matrix.subs(n, arguments["n"]).as_explicit().tolist() == dense.tridiagonal(**arguments)
