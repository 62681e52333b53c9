"""What a tridiagonal formula shows, and what it runs, both against dense answers."""

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import dense
import semisep_sym as ss
from strategies import bands, tridiagonals

n, m, i, j, x, a, b = sp.symbols("n m i j x a b")
EXAMPLE = {"a": [1, 2, 3], "b": [1, -1, 1], "c": [12, 7, 1]}


def generic(k, size=n, **options):
    diag, upper, lower = (sp.symbols(f"{letter}1:{k + 1}") for letter in "abc")
    return ss.Tridiagonal(diag, upper, lower=lower, n=size, **options)


def shown(expr, **values):
    return expr.subs({sp.Symbol(name): value for name, value in values.items()}).doit()


@settings(max_examples=60)
@given(tridiagonals(largest=12, longest=5), st.booleans())
def test_determinant_and_characteristic_polynomial(arguments, is_symbolic):
    size, rows = arguments["n"], dense.tridiagonal(**arguments)
    T, values = ss.Tridiagonal(**arguments | {"n": n if is_symbolic else size}), {"n": size} if is_symbolic else {}
    assert shown(T.det_formula().to_sympy(), n=size) == T.det_formula().evaluate(**values) == dense.det(rows)
    expected, formula = sp.Poly(dense.berkowitz(rows), x), T.charpoly_formula(x)
    assert sp.Poly(shown(formula.to_sympy(), n=size), x) == formula.evaluate(**values) == expected


@settings(max_examples=40)
@given(tridiagonals(largest=8, longest=5), st.integers(0, 7), st.integers(0, 7), st.booleans(), st.booleans())
def test_adjugate_and_inverse_entries(arguments, row, column, symbolic_size, symbolic_position):
    size, rows = arguments["n"], dense.tridiagonal(**arguments)
    row, column = row % size, column % size
    T = ss.Tridiagonal(**arguments | {"n": n if symbolic_size else size})
    position = (i, j) if symbolic_position else (row, column)
    values = ({"n": size} if symbolic_size else {}) | ({"i": row, "j": column} if symbolic_position else {})
    expected, formula = dense.cofactor(rows, row, column), T.adjugate_formula(*position)
    assert shown(formula.to_sympy(), **values) == formula.evaluate(**values) == expected
    if determinant := dense.det(rows):
        formula = T.inverse_formula(*position)
        assert shown(formula.to_sympy(), **values) == formula.evaluate(**values) == sp.Rational(expected, determinant)


@pytest.mark.parametrize("k", [1, 2, 3, 4, 5, 11])
def test_symbols_at_every_small_size(k):
    T = generic(k)
    determinant, entry = T.det_formula().to_sympy(), T.adjugate_formula(i, j).to_sympy()
    for size in range(1, 7):
        rows = T.subs(n, size).to_sympy().tolist()
        assert sp.expand(shown(determinant, n=size)) == dense.det(rows)
        for row, column in {(0, size - 1), (size - 1, size // 3), (size // 2, size // 2)}:
            assert sp.expand(shown(entry, n=size, i=row, j=column)) == dense.cofactor(rows, row, column)


def test_one_formula_serves_example_9_2():
    T, R = generic(3), ss.Zmod(60)
    formula = T.det_formula()
    assert len(formula.expr.args) == 3 and len(formula.where) == 2
    assert formula.evaluate(**EXAMPLE, n=19, ring=R) == 49
    assert T.inverse_formula(i, j).evaluate(**EXAMPLE, n=19, i=4, j=10, ring=R) == 34
    huge = ss.Tridiagonal(EXAMPLE["a"], EXAMPLE["b"], lower=EXAMPLE["c"], n=10**18, ring=R)
    assert formula.evaluate(**EXAMPLE, n=10**18, ring=R) == huge.det()


def test_example_9_1():
    (a1, a2, a3), (b1, b2, b3), (c1, c2, c3) = (sp.symbols(f"{letter}1:4") for letter in "abc")
    d1, d2, d3 = b1 * c1, b2 * c2, b3 * c3
    alpha = a3 * (a2 * a1 - d1) - d2 * a1
    pi, d = alpha - a2 * d3, d1 * d2 * d3
    u6, u5 = pi**5 - 4 * pi**3 * d + 3 * pi * d**2, pi**4 - 3 * pi**2 * d + d**2
    expected = sp.expand(u6 * (alpha * a1 - (a2 * a1 - d1) * d3) - d * u5 * a1)
    assert generic(3, 19).det() == generic(3).det_formula().subs(n, 19).expand() == expected


@given(bands(longest=3), bands(longest=3), st.integers(1, 40), st.sampled_from([1, 2, 12, 60, 2**70]))
def test_evaluation_commutes_with_ring_maps(diag, upper, size, modulus):
    T, R = ss.Tridiagonal(sp.symbols("a1:4"), sp.symbols("b1:4"), n=n), ss.Zmod(modulus)
    values = {"a": (diag * 3)[:3], "b": (upper * 3)[:3], "n": size}
    formula = T.det_formula() ** 2 - 3 * T.adjugate_formula(0, -1)
    assert formula.evaluate(**values, ring=R) == R(formula.evaluate(**values, ring=ss.ZZ))


def test_a_cancelled_factor_must_still_be_a_unit():
    formula = ss.Tridiagonal([a, b], [0]).inverse_formula(0, 0)
    assert formula.to_sympy() == 1 / a
    assert formula.evaluate(a=7, b=11, ring=ss.Zmod(60)) == 43
    for doomed in (lambda: formula.evaluate(a=7, b=2, ring=ss.Zmod(60)), lambda: formula.subs(b, 0).evaluate(a=1)):
        with pytest.raises(ss.NotInvertible):
            doomed()


def test_a_zero_in_a_band_factors_the_determinant():
    a1, a2, a3 = diag = sp.symbols("a1:4")
    assert ss.Tridiagonal(diag, [b, 0, 0], n=3 * m).det_formula().to_sympy() == (a1 * a2 - b**2) ** m * a3**m
    assert ss.Tridiagonal(diag, [0, b]).charpoly_formula(x).to_sympy() == (x - a1) * ((x - a2) * (x - a3) - b**2)
    assert ss.Tridiagonal(a, 2, lower=3, n=n, ring=ss.Zmod(6)).det_formula().expr == a**n


@pytest.mark.parametrize("upper", [[0, 1, 2], [1, 0, 2], [1, 2, 0], [0, 2, 0, 3], [1, 2, 3, 0, 5], [1] * 9 + [0, 2]])
def test_factored_determinants_hold_at_every_size(upper):
    diag = list(range(2, 2 + len(upper)))
    expr = ss.Tridiagonal(diag, upper, n=n).det_formula().to_sympy()
    assert not expr.has(ss.FibonacciU)
    assert all(shown(expr, n=size) == dense.det(dense.tridiagonal(diag, upper, n=size)) for size in range(1, 15))


def test_an_inverse_entry_stays_short_as_the_period_grows():
    assert all(len(generic(k).inverse_formula(i, j).latex()) < 5000 for k in (2, 3, 5, 8, 30))


def test_a_size_with_a_known_residue_leaves_no_cases():
    for formula in (generic(2, 2 * m).det_formula(), generic(3).det_formula().subs(n, 3 * m + 1)):
        assert not formula.to_sympy().has(sp.Mod, sp.floor, sp.Piecewise)


@pytest.mark.parametrize("size", [1, 3, 8, n])
def test_the_whole_inverse(size):
    T, concrete = ss.Tridiagonal([a, 3], [1, 2], lower=1, n=size), 4 if size == n else size
    expected, formula = T.subs({n: concrete, a: 5}).to_sympy().inv(), T.inverse_formula()
    assert formula.evaluate({a: 5} | ({n: 4} if size == n else {})) == expected
    assert formula.subs({n: concrete, a: 5}).to_sympy().doit() == expected


def test_the_inverse_at_a_symbolic_size_is_a_function_matrix():
    inverse = ss.Tridiagonal(a, -1, n=n).inv()
    assert isinstance(inverse, sp.FunctionMatrix)
    assert inverse[-1, 0].subs({n: 3, a: 2}).doit() == sp.Rational(1, 4)
    assert inverse.subs(a, i).subs(n, 2).as_explicit().subs(i, 2) == sp.Matrix([[2, 1], [1, 2]]) / 3


def test_a_formula_keeps_the_ring():
    T = ss.Tridiagonal(7, 1, n=n, ring=ss.Zmod(60))
    assert T.det_formula().evaluate(n=3) == ss.Zmod(60)(329)
    with pytest.raises(ss.NotApplicable, match="det_formula"):
        T.det()


def test_bands_that_depend_on_the_position():
    formula = ss.Tridiagonal(lambda t: t + 1, 1, lower=-1, n=n).det_formula()
    expected = [1, 3, 10, 43, 225, 1393]
    assert [formula.evaluate(n=size) for size in range(1, 7)] == expected
    assert [shown(formula.to_sympy(), n=size) for size in range(1, 7)] == expected


def test_sequences_of_symbols():
    s, t = sp.IndexedBase("s"), sp.IndexedBase("t")
    formula = ss.Tridiagonal(s, t, n=n).adjugate_formula(i, j)
    expected = dense.cofactor(dense.tridiagonal([1, 2, 3, 4], [5, 6, 7]), 0, 2)
    assert formula.evaluate(s=[1, 2, 3, 4], t=[5, 6, 7], n=4, i=0, j=2) == expected
    with pytest.raises(ss.InvalidInput, match="too short"):
        formula.evaluate(s=[1, 2, 3], t=[5, 6, 7], n=4, i=0, j=2)
