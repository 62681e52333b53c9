"""Simplified closed forms: as a textbook writes them, and equal to the dense answer wherever it exists."""

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Abs, Eq, Max, Min, chebyshevt, chebyshevu, fibonacci, lucas

import dense
import semisep_sym as ss
from strategies import tridiagonals

n, m, i, j, x, a, b, c, r, t = sp.symbols("n m i j x a b c r t")
T = ss.Tridiagonal
PARAMETERS = st.sampled_from([0, 1, -1, 2, -2, 3, a, -a, 2 * a, b, a + b, a * b, 1 + a**2, sp.Rational(5, 2)])
VALUES = st.sampled_from([0, 1, -1, 2])


@pytest.mark.parametrize(
    "matrix, expected",
    [
        (T(2, -1, n=n), n + 1),
        (T(-2, 1, n=n), (-1) ** n * (n + 1)),
        (T(2 * a, -a, n=n), a**n * (n + 1)),
        (T(3, 1, lower=2, n=n), 2 ** (n + 1) - 1),
        (T(a, b, lower=0, n=n), a**n),
        (T(1, 1, lower=-1, n=n), fibonacci(n + 1)),
        (T(3, 1, n=n), fibonacci(2 * n + 2)),
        (T(3, -1, n=n, cyclic=True), lucas(2 * n) - 2),
        (T(2 * x, 1, n=n), chebyshevu(n, x)),
        (T(2 * x, 1, n=n, plus={(0, 0): -x}), chebyshevt(n, x)),
        (T(4, 1, n=n, plus={(0, 0): -2, (-1, -1): -2}), 3 * chebyshevu(n - 2, 2)),
        (T(1 + r**2, -r, n=n, plus={(0, 0): -(r**2), (-1, -1): -(r**2)}), 1 - r**2),
        (T(2, -1, n=n, plus={(-1, -1): 1 / n}), n + 2),
        (T(2, -1, n=n, cyclic=True), 0),
        (T(a, b, lower=c, n=n), ss.FibonacciU(n + 1, a, b * c)),
        (T(n + 1, n, lower=1, n=n), sp.Piecewise((2, Eq(n, 1)), ((n ** (n + 1) - 1) / (n - 1), True))),
        (T(3, -1, n=n, plus={(0, 0): -1}), fibonacci(2 * n + 1)),
        (T(3, -1, n=n, plus={(0, 0): 1}), lucas(2 * n + 1)),
        (T([2, 2], [1, -1], n=2 * m), 2 * m + 1),
    ],
    ids=str,
)
def test_determinants_as_a_textbook_writes_them(matrix, expected):
    assert matrix.det() == expected


def test_the_inverse_of_the_second_difference_matrix():
    K = T(2, -1, n=n)
    assert K.inverse_entry(i, j) == K.inv()[i, j] == (Min(i, j) + 1) * (n - Max(i, j)) / (n + 1)
    assert K.inverse_entry(0, -1) == 1 / (n + 1)


@pytest.mark.parametrize(
    "arguments, expected",
    [
        (
            {"diag": 3, "upper": -1, "cyclic": True},
            (fibonacci(2 * Abs(i - j)) + fibonacci(2 * n - 2 * Abs(i - j))) / (lucas(2 * n) - 2),
        ),
        (
            {"diag": 3, "upper": -1, "plus": {(0, 0): -1, (-1, -1): -1}},
            fibonacci(2 * Min(i, j) + 1) * fibonacci(2 * n - 2 * Max(i, j) - 1) / fibonacci(2 * n),
        ),
        ({"diag": 2, "upper": -1, "plus": {(0, -1): 1, (-1, 0): 1}}, n / 4 - Abs(i - j) / 2),
    ],
    ids=["ring", "neumann", "twisted ring"],
)
def test_inverses_as_a_textbook_writes_them(arguments, expected):
    assert T(**arguments, n=n).inverse_entry(i, j) == expected
    for size in range(1, 6):
        inverse = sp.Matrix(size, size, sp.Lambda((i, j), expected.subs(n, size)))
        assert inverse * sp.Matrix(dense.tridiagonal(**arguments, n=size)) == sp.eye(size)


@pytest.mark.parametrize("lower", [None, [5, -1]])
def test_a_ring_of_whole_periods(lower):
    formula = T([3, 4], [1, 2], lower=lower, n=2 * m, cyclic=True).adjugate_formula(i, j).to_sympy()
    for size in (2, 4):
        rows = dense.tridiagonal([3, 4], [1, 2], lower, size, cyclic=True)
        for row, column in dense.positions(size):
            assert formula.subs({m: size // 2, i: row, j: column}).doit() == dense.cofactor(rows, row, column)


def test_a_changed_coupling_needs_no_nested_cases():
    entry = T(2, -1, n=n, plus={(3, 4): a}).inverse_entry(i, j)
    assert entry.has(sp.Piecewise((1 - a, (i < 4) & (j >= 4)), (1, True)))


def test_a_sum_with_no_closed_form_has_its_plainest_index():
    entry = T(lambda i: i + 2, lambda i: i + 1, lower=1, n=n).inverse_entry(i, j)
    assert {part.limits[0][1:] for part in entry.atoms(sp.Sum)} == {(0, Min(i, j)), (Max(i, j) + 1, n), (0, n)}
    rows = dense.tridiagonal(lambda i: i + 2, lambda i: i + 1, 1, 3)
    assert sp.Matrix(3, 3, lambda p, q: entry.subs({n: 3, i: p, j: q}).doit()) == sp.Matrix(rows).inv()


def test_roots_of_unity_give_cases_by_residue():
    determinant = T(0, 1, n=n, cyclic=True).det()
    assert all(branch.is_Integer for branch, _ in determinant.args)
    assert [determinant.subs(n, size) for size in range(4, 8)] == [0, 2, -4, 2]


def test_a_matrix_that_is_singular_at_every_size_has_no_inverse():
    with pytest.raises(ss.NotInvertible):
        T(2, -1, n=n, cyclic=True).inverse_entry(i, j)


def at(expr, values, parameters_first):
    counts, parameters = ({s: v for s, v in values.items() if (s in (n, i, j)) == kind} for kind in (True, False))
    first, second = (parameters, counts) if parameters_first else (counts, parameters)
    return sp.expand(expr.subs(first).subs(second).doit())


def dense_at(arguments, size, values):
    return sp.Matrix(dense.tridiagonal(**arguments | {"n": size})).subs(values).tolist()


@settings(max_examples=20)
@given(tridiagonals(PARAMETERS, largest=3, longest=2), VALUES, VALUES, st.booleans())
def test_a_determinant_survives_substitution(arguments, first, second, parameters_first):
    matrix, values = T(**arguments | {"n": n}), {a: first, b: second}
    determinant, polynomial = matrix.det(), matrix.charpoly(x)
    for size in range(arguments["n"] if arguments["plus"] else 1, 9):
        rows = dense_at(arguments, size, values)
        assert at(determinant, values | {n: size}, parameters_first) == dense.det(rows)
        assert sp.Poly(at(polynomial, values | {n: size}, parameters_first), x).all_coeffs() == dense.berkowitz(rows)


@settings(max_examples=15)
@given(st.data(), VALUES, VALUES, st.booleans())
def test_an_entry_survives_substitution(data, first, second, parameters_first):
    arguments = data.draw(tridiagonals(PARAMETERS, largest=2, longest=data.draw(st.sampled_from([1, 1, 2]))))
    matrix, values = T(**arguments | {"n": n}), {a: first, b: second}
    adjugate = matrix.adjugate_entry(i, j)
    try:
        inverse = matrix.inverse_entry(i, j)
    except ss.NotInvertible:
        inverse = None
    for size in range(arguments["n"] if arguments["plus"] else 1, 9):
        rows, (row, column) = dense_at(arguments, size, values), data.draw(st.tuples(*[st.integers(0, size - 1)] * 2))
        place, expected = values | {n: size, i: row, j: column}, dense.cofactor(rows, row, column)
        assert at(adjugate, place, parameters_first) == expected
        if determinant := dense.det(rows):
            assert at(inverse, place, parameters_first) * determinant == expected


@pytest.mark.parametrize("diag", [0, 1, sp.sqrt(2), (1 + sp.sqrt(5)) / 2, [1, 2], [0, 1, 1]], ids=str)
def test_entries_with_roots_of_unity(diag):
    inverse = T(diag, 1, n=n).inverse_entry(i, j)
    for size in range(1, 8):
        rows = dense.tridiagonal(diag, 1, n=size)
        if determinant := dense.det(rows):
            value = inverse.subs({n: size, i: size // 2, j: size // 3}).doit()
            assert sp.simplify(value * determinant - dense.cofactor(rows, size // 2, size // 3)) == 0


def test_a_size_that_is_assumed_positive_still_allows_the_base_zero():
    size = sp.Symbol("n", positive=True, integer=True)
    assert T(2 * a, -a, n=size).adjugate_entry(0, 0).subs(a, 0).subs(size, 1) == 1


def test_a_small_result_is_not_refused_for_its_intermediates():
    assert T(0, 2, n=10**18 + 1).det() == 0
    assert T(0, 2, n=10**18 + 1, ring=ss.ZZ).det() == ss.ZZ(0)
    assert T(4, -2, n=10**18).inverse_entry(0, -1) == sp.Rational(1, 2 * (10**18 + 1))
    assert T(0.1, 0.1, n=10**18 + 1).det() == 0
    with pytest.raises(ss.NotInvertible):
        T(0, 2, n=10**18 + 1).inverse_entry(0, 0)
    with pytest.raises(ss.TooLarge):
        T(0, 2, n=10**18).det()


HUGE = 10**18


def test_huge_constants_in_a_symbolic_size_stay_in_the_exponent():
    assert T(3, 1, lower=2, n=n + HUGE).det() == 2 ** (n + HUGE + 1) - 1
    assert T(3, 1, lower=2, n=HUGE * n).det() == 2 ** (HUGE * n + 1) - 1
    assert T(3, 2, n=n + HUGE).det() == 2 ** (n + HUGE) * chebyshevu(n + HUGE, sp.Rational(3, 4))


def test_a_defect_at_a_huge_position():
    size, prime = 3 * HUGE, 1009
    matrix = T(3, 1, lower=2, n=n, plus={(HUGE, HUGE): 1})
    before, after, whole = (pow(2, rows + 1, prime) - 1 for rows in (HUGE, size - HUGE - 1, size))
    value = (0 * matrix.det_formula() + matrix.det()).evaluate(n=size, ring=ss.Zmod(prime))
    assert value == (whole + before * after) % prime


@pytest.mark.parametrize("unit", [sp.I, (-1) ** sp.Rational(1, 3), (-1) ** (2 * b), sp.sqrt(-2)], ids=str)
def test_a_root_of_minus_one_is_no_sign(unit):
    determinant = T(x, unit, n=n, plus={(0, -1): 1, (-2, -1): a}).det()
    at = {x: 3, a: 5, b: sp.Rational(1, 4)}
    for size in range(2, 7):
        rows = sp.Matrix(dense.tridiagonal(x, unit, n=size))
        rows[0, -1] += 1
        rows[-2, -1] += a
        assert abs((determinant.subs(at).subs(n, size).doit() - rows.subs(at).det()).evalf(30)) < 1e-20
