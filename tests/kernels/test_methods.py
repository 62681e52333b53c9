import runpy
from pathlib import Path

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import dense
import semisep_sym as ss
from strategies import entries, tridiagonals

counting = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "operation_counts.py"))
METHODS = ["recurrence", "matrix-power", "fibonacci", "fibonacci-shifted", "eigenvalues"]
RINGS = [ss.ZZ, ss.QQ, *map(ss.Zmod, [1, 2, 7, 60]), ss.PolynomialRing(ss.Zmod(12), "u v"), ss.Symbolic]


@pytest.mark.parametrize("ring", RINGS, ids=str)
@given(data=st.data())
def test_every_method_gives_the_dense_determinant(ring, data):
    arguments = data.draw(
        tridiagonals(entries(ring), largest=5 if ring == ss.Symbolic or ring.symbols else 10, longest=3)
    )
    expected = ring(dense.det(dense.tridiagonal(**arguments)))
    for method in METHODS:
        assert ss.Tridiagonal(**arguments, ring=ring).det(method=method) == expected


@pytest.mark.parametrize("method", METHODS[1:])
def test_methods_reach_huge_sizes_and_refuse_huge_results(method):
    assert ss.Tridiagonal(2, -1, n=10**18).det(method=method) == 10**18 + 1
    periodic = ss.Tridiagonal([1, 2, 3], [1, -1, 1], lower=[12, 7, 1], n=10**18, ring=ss.Zmod(60))
    assert periodic.det(method=method) == periodic.det()
    assert ss.Tridiagonal(0.1, 0.3, n=50).det(method=method) == ss.Tridiagonal(0.1, 0.3, n=50).det()
    with pytest.raises(ss.TooLarge):
        ss.Tridiagonal(3, 1, n=10**18).det(method=method)


@pytest.mark.parametrize("ring", [ss.QQ, ss.Zmod(7), ss.Zmod(60)], ids=str)
@given(arguments=tridiagonals(st.sampled_from([1, -1, 11, 13, -17]), largest=6, plain=True))
def test_lewis_gives_the_dense_inverse(ring, arguments):
    rows, matrix = dense.tridiagonal(**arguments), ss.Tridiagonal(**arguments, ring=ring)
    for i, j in dense.positions(len(rows)):
        try:
            expected = ring(dense.cofactor(rows, i, j)) / dense.det(rows)
        except ss.NotInvertible:
            with pytest.raises(ss.NotInvertible, match="the determinant"):
                matrix.inverse_entry(i, j, method="lewis")
        else:
            assert matrix.inverse_entry(i, j, method="lewis") == expected


def test_lewis_takes_changed_entries_and_names_what_it_cannot_take():
    robin = ss.Tridiagonal(2, -1, n=6, plus={(0, 0): 3, (2, 3): 5})
    assert robin.inverse_entry(1, 4, method="lewis") == robin.to_sympy().inv()[1, 4]
    with pytest.raises(ss.NotApplicable, match=r"lower\[1\] = 0"):
        ss.Tridiagonal([1, 2, 3], 1, lower=[1, 0]).inverse_entry(0, 0, method="lewis")
    with pytest.raises(ss.NotApplicable, match="corners"):
        ss.Tridiagonal(3, 1, n=4, cyclic=True).inverse_entry(0, 0, method="lewis")


def test_a_method_must_be_known_and_the_size_concrete():
    with pytest.raises(ss.InvalidInput, match="'matrix-power'"):
        ss.Tridiagonal(2, 1, n=3).det(method="bareiss")
    with pytest.raises(ss.NotApplicable, match="concrete size"):
        ss.Tridiagonal(2, 1, n=sp.Symbol("n")).det(method="fibonacci")


@pytest.mark.parametrize("k", [1, 2, 3, 4, 7, 20])
def test_operation_counts_are_within_the_papers_bounds(k):
    bands = counting["random_bands"](k)
    for n in {m * k + r for m in (1, 2, 3, 7, 31, 2**40 - 1) for r in range(k)} - {1, 2, 3, k}:
        for algorithm, bound in counting["bounds"](n, k).items():
            if n < 200 or algorithm not in ("recurrence", "lewis"):
                assert 0 < counting["count"](algorithm, bands, n) <= bound, (algorithm, n)


@pytest.mark.parametrize("k", [1, 3, 50])
@pytest.mark.parametrize("changes", [{}, {"cyclic": True}, {"plus": {(0, 0): 1, (-2, -1): 2}}], ids=str)
def test_the_default_costs_a_period_and_a_logarithm(k, changes):
    diag, upper, lower = counting["random_bands"](k)
    ring = counting["Counter"](counting["FIELD"])
    matrix = ss.Tridiagonal(diag, upper, lower=lower, n=10**18, ring=ring, **changes)
    matrix.inverse_entry(10**17, 7 * 10**17)
    assert 60 < ring.operations <= (150 if changes else 30) * (k + 60)
