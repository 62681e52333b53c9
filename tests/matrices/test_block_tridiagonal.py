import copy
import pickle

import flint
import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import dense
import semisep_sym as ss
from strategies import RINGS, entries, small

n, i, j, x, a = sp.symbols("n i j x a")
A = sp.Matrix([[1, 2], [3, -1]])
ROW = ss.Tridiagonal(4, -1, n=3).to_sympy()


def full(diag, upper, lower, n, order):
    def block(band, place):
        item = dense.item(band, place)
        return item if isinstance(item, sp.MatrixBase) else item * sp.eye(order)

    def entry(r, c):
        band = {0: diag, 1: upper, -1: upper if lower is None else lower}.get(c // order - r // order, 0)
        return block(band, min(r, c) // order)[r % order, c % order]

    return [[entry(r, c) for c in range(n * order)] for r in range(n * order)]


@st.composite
def commuting(draw, items=small, largest=6):
    """Bands of polynomials in one matrix, and the order of that."""
    order = draw(st.integers(1, 3))
    G = sp.Matrix(order, order, lambda *_: draw(items))
    blocks = st.builds(lambda p, q: (p * G + q * sp.eye(order)).expand(), small, small)
    band = st.lists(blocks | items, min_size=1, max_size=2)
    bands = [draw(blocks), *draw(st.lists(blocks | items, max_size=1))], draw(band), draw(st.none() | band)
    return *bands, draw(st.integers(1, largest // order)), order


def made(diag, upper, lower, n, ring=None):
    return ss.BlockTridiagonal(diag, upper, lower=lower, n=n, ring=ring)


@given(st.data(), st.sampled_from(RINGS))
def test_against_the_dense_matrix_in_every_ring(data, ring):
    *bands, count, order = data.draw(commuting(entries(ring)))
    M, rows, size = made(*bands, count, ring), full(*bands, count, order), count * order
    r, c = data.draw(st.integers(0, size - 1)), data.draw(st.integers(0, size - 1))
    determinant, matrix = ring(dense.det(rows)), [list(map(ring, row)) for row in rows]
    assert M.shape == (size, size) and [[M[p, q] for q in range(size)] for p in range(size)] == matrix
    assert M.det() == determinant
    adjugate = M.adjugate()
    assert M.adjugate_entry(r, c) == adjugate[r, c] == ring(dense.cofactor(rows, r, c))
    assert dense.times(matrix, adjugate.tolist()) == [
        [determinant if p == q else 0 for q in range(size)] for p in range(size)
    ]
    expected = sp.Poly(dense.berkowitz(rows), x).as_expr()
    assert M.charpoly(x) == (sp.Poly(expected, x) if ring == ss.Symbolic else ss.PolynomialRing(ring, x)(expected))
    if ring.inverse(ring.convert(determinant)) is None:
        with pytest.raises(ss.NotInvertible):
            M.inv()
    elif ring != ss.Symbolic:
        assert M.inv() @ rows == sp.eye(size) and M.inverse_entry(r, c) == M.inv()[r, c]
        assert M.solve(range(size)) == M.inv() @ list(range(size))


@settings(max_examples=8)
@given(commuting(), st.integers(0, 5), st.integers(0, 5))
def test_closed_forms_survive_substitution(drawn, r, c):
    *bands, count, order = drawn
    M, rows, R = made(*bands, n), full(*bands, count, order), ss.Zmod(60)
    place = {n: count, i: r % len(rows), j: c % len(rows)}
    assert M.subs(n, count).to_sympy().tolist() == rows
    assert M[i, j].subs(place).doit() == rows[place[i]][place[j]]
    assert M.det().subs(place).doit() == M.det_formula().subs(n, count).expand() == dense.det(rows)
    assert M.charpoly(x).subs(place).doit().expand() == sp.Poly(dense.berkowitz(rows), x).as_expr()
    cofactor = dense.cofactor(rows, place[i], place[j])
    assert M.adjugate_entry(i, j).subs(place).doit() == cofactor
    assert M.adjugate_formula(i, j).evaluate(place, ring=R) == R(cofactor)


@pytest.mark.parametrize("diag", [lambda t: A + t * sp.eye(2), lambda t: [[t + 1, 2], [3, t - 1]]])
def test_blocks_that_depend_on_the_position(diag):
    M = ss.BlockTridiagonal(diag, lambda t: t + a, lower=A, n=n)
    expected = sp.Matrix(full(lambda t: A + t * sp.eye(2), lambda t: t + 2, A, 3, 2))
    assert ss.BlockTridiagonal(diag, lambda t: t + 2, lower=A, n=3).to_sympy() == expected
    assert M.to_sympy().subs({n: 3, a: 2}).as_explicit() == expected
    assert M.det().subs({n: 3, a: 2}).doit() == expected.det()
    assert M.inv().subs({n: 3, a: 2}).as_explicit() == M.inverse_formula().evaluate(n=3, a=2) == expected.inv()
    assert M.subs({n: 3, a: 2}).inverse_formula().to_sympy().doit() == expected.inv()


def test_other_forms_and_a_symbolic_solve():
    M, expected = ss.BlockTridiagonal(A, a, n=n), sp.Matrix(full(A, 2, None, 3, 2))
    for form in ("sum", "chebyshev"):
        assert M.det_formula().rewrite(form).to_sympy().subs({n: 3, a: 2}).doit() == expected.det()
    with pytest.raises(ss.NotApplicable, match="root of a block"):
        M.det_formula().rewrite("radical")
    assert M.solve(1).subs({n: 3, a: 2}).as_explicit() == expected.solve(sp.ones(6, 1))


def test_schlegels_inverse():
    g = [A, A**2, A + sp.eye(2), A**2, A]
    r = [sp.zeros(2), sp.eye(2)]
    for block in g:
        r.append(-block * r[-1] - r[-2])
    inverse = ss.BlockTridiagonal(g, 1).inv()
    for p, q in dense.positions(5):
        assert inverse[2 * p : 2 * p + 2, 2 * q : 2 * q + 2] == -r[6].inv() * r[min(p, q) + 1] * r[5 - max(p, q)]


def test_the_grid_laplacian():
    assert ss.BlockTridiagonal(ROW, -1, n=3).det() == 100352
    determinant = ss.BlockTridiagonal(ss.Tridiagonal(4, -1, n=40), -1, n=40).det()
    modes = 2 - 2 * np.cos(np.pi * np.arange(1, 41) / 41)
    assert float(sp.log(determinant)) == pytest.approx(np.log(np.add.outer(modes, modes)).sum(), rel=1e-12)


def test_a_huge_count():
    M = ss.BlockTridiagonal(ROW, -1, n=10**18, ring=ss.Zmod(7))
    root = 3  # The eigenvalues of ROW are 4 and 4 +- sqrt(2), and 3 * 3 = 2 modulo 7.
    assert M.det() == np.prod([ss.Tridiagonal(d, -1, n=10**18, ring=ss.Zmod(7)).det() for d in (4, 4 + root, 4 - root)])
    for call in (
        ss.BlockTridiagonal(ROW, -1, n=10**18).det,
        M.inv,
        ss.BlockTridiagonal(lambda t: t * A, 1, n=10**9).det,
    ):
        with pytest.raises(ss.TooLarge):
            call()


def test_floats_give_right_digits():
    M = ss.BlockTridiagonal(np.array([[4.1, -1], [-1, 4.1]]), -1, n=12)
    exact = M.to_sympy().applyfunc(sp.Rational)
    for ours, theirs in [(M.det(), exact.det()), *zip(M.solve(1), exact.LUsolve(sp.ones(24, 1)))]:
        assert isinstance(ours, sp.Float) and abs(ours / theirs - 1) < 1e-15


@pytest.mark.parametrize(
    "diag",
    [
        A.tolist(),
        np.array(A, dtype=int),
        [A, A],
        np.array([A, A], dtype=int),
        [A.tolist()] * 2,
        flint.fmpz_mat([[1, 2], [3, -1]]),
    ],
)
def test_forms_of_a_band(diag):
    assert ss.BlockTridiagonal(diag, [2]).to_sympy().tolist() == full(A, 2, None, 2, 2)


@pytest.mark.parametrize(
    ("bands", "size", "pair"),
    [
        ((A, A.T), 2, "diag and upper"),
        (([A * k for k in range(20)] + [A.T], 1), None, r"diag\[1\] and diag\[20\]"),
        ((lambda t: [[t, 1], [0, 0]], 1), n, r"diag\[s\] and diag\[t\]"),
        (([[a, 0], [0, 1]], A), n, "diag and upper"),
    ],
)
def test_blocks_that_do_not_commute_are_named(bands, size, pair):
    with pytest.raises(ss.NotApplicable, match=pair):
        ss.BlockTridiagonal(*bands, n=size)


def test_blocks_need_to_commute_only_in_the_ring_and_where_they_occur():
    B = A + sp.Matrix([[0, 7], [0, 0]])
    assert ss.BlockTridiagonal(A, B, n=3, ring=ss.Zmod(7)).det() == dense.det(full(A, B, None, 3, 2))
    assert ss.BlockTridiagonal(A, B, n=1).det() == A.det()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"diag": A, "upper": ROW, "n": 2}, "upper needs 2 rows"),
        ({"diag": sp.ones(2, 3), "upper": 1, "n": 2}, "square"),
        ({"diag": A, "upper": 1}, "pass n"),
        ({"diag": [A, A], "upper": [1, 1]}, "needs 1 item"),
        ({"diag": A, "upper": "b", "n": 2}, "symbols"),
        ({"diag": [], "upper": 1, "n": 2}, "at least 1"),
        ({"diag": A, "upper": 1, "n": 2.0}, "integer"),
        ({"diag": A / 2, "upper": 1, "n": 2, "ring": ss.Zmod(60)}, "no unit"),
        ({"diag": lambda t: A if t == 3 else 1, "upper": 1, "n": n}, "branches"),
        ({"diag": sp.MatrixSymbol("X", 2, 2), "upper": None, "n": 2}, "must"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ss.InvalidInput, match=message):
        ss.BlockTridiagonal(**arguments)


@pytest.mark.parametrize("size", [2, 10**6, n])
def test_display_and_copies(size):
    M = ss.BlockTridiagonal([ROW, ROW**2], -1, n=size)
    for shown in (M, M.det_formula(), M.inverse_formula(i, j)):
        assert len(sp.latex(shown)) < 3000 and "Block" not in shown.latex()
        assert pickle.loads(pickle.dumps(shown)).latex() == copy.deepcopy(shown).latex() == shown.latex()
