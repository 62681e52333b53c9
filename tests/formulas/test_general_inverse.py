import copy
import pickle
import random
import runpy
from pathlib import Path

import pytest
import sympy as sp

import dense
import semisep_sym as ss

i, j = sp.symbols("i j")
a = sp.IndexedBase("a")

LARGEST = {"heaviside": 5, "delta": 5, "gamma": 4, "cosine": 3, "bessel": 3, "hermite": 3}
STYLES_AND_SIZES = [(style, size) for style, largest in LARGEST.items() for size in range(1, largest + 1)]


def unit_modulo_26(size):
    rng = random.Random(size)
    while True:
        rows = [[rng.randint(-9, 9) for _ in range(size)] for _ in range(size)]
        if sp.gcd(dense.det(rows), 26) == 1:
            return rows


def by_position(rows):
    return {a[r, c]: sp.S(rows[r][c]) for r, c in dense.positions(len(rows))}


@pytest.mark.parametrize(("style", "size"), STYLES_AND_SIZES)
def test_every_position_equals_the_dense_inverse(style, size):
    rows, R = unit_modulo_26(size), ss.Zmod(26)
    formula, values = ss.general_inverse(size, i, j, style), by_position(rows)
    shown = formula.to_sympy()
    for r, c in dense.positions(size):
        expected = sp.Rational(dense.cofactor(rows, r, c), dense.det(rows))
        assert formula.evaluate(a=rows, i=r, j=c) == expected
        assert formula.evaluate(a=rows, i=r, j=c, ring=R) == R(expected)
        if size < 5 or (r + 2 * c) % 5 == 0:
            assert shown.subs({i: r, j: c}).doit().xreplace(values) == expected
        if size < 4:
            assert ss.general_inverse(size, r, c, style).to_sympy().doit().xreplace(values) == expected


@pytest.mark.parametrize(("style", "size"), STYLES_AND_SIZES)
def test_the_determinant_is_that_of_leibniz(style, size):
    formula = ss.general_det(size, style)
    expected = dense.det([[a[r, c] for c in range(size)] for r in range(size)])
    assert formula.to_sympy().doit() == formula.expand() == formula.evaluate() == expected


@pytest.mark.parametrize("style", ["gamma", "cosine", "bessel", "hermite"])
def test_a_style_is_refused_beyond_its_range(style):
    with pytest.raises(ss.NotApplicable, match=f"up to size {LARGEST[style]}"):
        ss.general_inverse(LARGEST[style] + 1, 0, 0, style)


def test_the_sparse_cases():
    x = sp.symbols("x1:6")

    def sparse(columns):
        return sp.Matrix(5, 5, lambda r, c: x[r] if c == columns[r] else 0)

    A, formula = sparse([3, 1, 0, 2, 4]), ss.general_inverse(5, i, j)
    assert ss.general_det(5).evaluate(a=A) == sp.prod(x)
    assert sp.Matrix(5, 5, lambda r, c: formula.evaluate(a=A, i=r, j=c)) == A.inv()
    for columns in ([0, 1, 3, 2, 3], [1, 0, 2, 3, 3]):
        assert ss.general_det(5).evaluate(a=sparse(columns)) == 0
        with pytest.raises(ss.NotInvertible):
            formula.evaluate(a=sparse(columns), i=0, j=0)


def test_no_entry_needs_to_be_a_unit():
    assert ss.general_inverse(2, 0, 1).evaluate(a=[[4, 3], [3, 4]], ring=ss.Zmod(6)) == 3


def test_a_family_binds_the_entries():
    T = ss.Tridiagonal([1, 2, 3], 1, lower=5)
    assert ss.general_inverse(3, 2, 0).evaluate(a=T) == T.to_sympy().inv()[2, 0]


@pytest.mark.parametrize("size", [9, 10])
def test_a_larger_determinant_in_a_symbol(size):
    rows = unit_modulo_26(size)
    expected = sp.Poly(dense.berkowitz(rows), i).as_expr()
    assert ss.general_det(size).evaluate(a=i * sp.eye(size) - sp.Matrix(rows)) == expected


def test_the_sums_stay_sums():
    formula = ss.general_inverse(8, i, j)
    assert len(formula.latex()) < 2500 and formula.to_sympy().has(sp.Sum)
    rows = unit_modulo_26(8)
    assert formula.evaluate(a=rows, i=2, j=7) == sp.Matrix(rows).inv()[2, 7]
    with pytest.raises(ss.TooLarge):
        ss.general_det(12).expand()


def test_the_callers_names_are_kept_apart():
    t, s = sp.symbols("t s_1")
    rows = unit_modulo_26(3)
    shown = ss.general_inverse(3, t - 1, s).to_sympy()
    assert shown.subs({t: 3, s: 1}).doit().subs(by_position(rows)) == sp.Matrix(rows).inv()[2, 1]


@pytest.mark.parametrize("style", LARGEST)
def test_copies(style):
    formula = ss.general_inverse(3, i, -1, style)
    for twin in (pickle.loads(pickle.dumps(formula)), copy.deepcopy(formula)):
        assert twin.latex() == formula.latex() and twin.evaluate(a=sp.eye(3) * 2, i=2) == sp.S.Half


@pytest.mark.parametrize(
    "call",
    [
        lambda: ss.general_inverse(0, 0, 0),
        lambda: ss.general_inverse(i, 0, 0),
        lambda: ss.general_inverse(2, 2, 0),
        lambda: ss.general_inverse(2, "i", 0),
        lambda: ss.general_det(2, "sine"),
        lambda: ss.general_det(2).evaluate(a=sp.eye(3)),
        lambda: ss.general_inverse(2, i, 0).evaluate(a=sp.eye(2), i=2),
    ],
)
def test_bad_input(call):
    with pytest.raises(ss.InvalidInput):
        call()


def test_the_vector_calculus_example(capsys):
    runpy.run_path(str(Path(__file__).parents[2] / "examples" / "vector_calculus.py"), run_name="__main__")
    assert capsys.readouterr().out.count("agrees with sympy.vector") == 4
