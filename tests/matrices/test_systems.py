"""Solutions of symbolic size: closed, and equal to the dense solution wherever it exists."""

import itertools

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import dense
import semisep_sym as ss

n, i, a, b, q, h = sp.symbols("n i a b q h")
K = {"diag": 2, "upper": -1}


def check(arguments, right, points=({},)):
    """The entry i of the solution, once it has solved the dense system at each of these values of the parameters."""
    entry = ss.Tridiagonal(**arguments, n=n).solve(right)[i, 0]
    least = max((max(p + 1, -p) for position in arguments.get("plus", {}) for p in position), default=1)
    for point, size in itertools.product(points, (least, least + 1, least + 2, 8)):
        values = {**point, n: size}
        rows = sp.Matrix(dense.tridiagonal(**arguments, n=size)).subs(values)
        if dense.det(rows.tolist()) != 0:
            whole = entry.subs(values).replace(sp.Eq, lambda left, right: sp.Eq(sp.expand(left - right), 0))
            column = sp.Matrix([whole.subs(i, row).doit() for row in range(size)])
            expected = sp.Matrix([dense.item(right, row) for row in range(size)]).subs(values)
            gaps = rows * column - expected
            assert all(abs(sp.N(gap, 30)) < 1e-20 if gap.is_number else gap.expand() == 0 for gap in gaps), values
    return entry


@pytest.mark.parametrize(
    "arguments, right, expected",
    [
        (K, 1, (i + 1) * (n - i) / 2),
        (K | {"plus": {(0, 0): -1}}, 1, (n - i) * (n + i + 1) / 2),
        ({"diag": 2 / h**2, "upper": -1 / h**2}, lambda i: (i + 1) * h, h**3 * (n - i) * (i + 1) * (n + i + 2) / 6),
        ({"diag": a, "upper": b, "cyclic": True}, 1, 1 / (a + 2 * b)),
        (K, lambda i: sp.KroneckerDelta(i, 0), (n - i) / (n + 1)),
    ],
    ids=["dirichlet", "neumann", "linear load", "ring", "point load"],
)
def test_solutions_as_a_textbook_writes_them(arguments, right, expected):
    assert check(arguments, right, [{a: 3, b: 1, h: 2}]) == expected


@pytest.mark.parametrize(
    "arguments, right",
    [
        (K, lambda i: q**i),
        (K, lambda i: 1 / (i + 1)),
        (K, [1, 0]),
        (K, lambda i: sp.binomial(i, 2)),
        (K | {"plus": {(2, 2): a}}, 1),
        (K | {"plus": {(0, 0): 1 / n - 1, (-1, -1): a}}, lambda i: i / n),
        ({"diag": 3, "upper": -1, "lower": -2}, lambda i: i * 2**i),
        ({"diag": 3, "upper": -1, "cyclic": True}, lambda i: i),
        ({"diag": a, "upper": 1}, 1),
        ({"diag": a, "upper": 1, "lower": 0}, lambda i: q**i),
        ({"diag": 1, "upper": -q, "lower": q - 1}, 1),
        ({"diag": 1, "upper": 1}, lambda i: i),
        ({"diag": [2, 3], "upper": -1}, 1),
        ({"diag": lambda i: 2 * i + 3, "upper": lambda i: -i - 2}, 1),
    ],
)
def test_solutions_close_and_survive_resonance(arguments, right):
    points = [{a: -2, q: 1}, {a: -1, q: 1}, {a: 2, q: 0}, {a: 0, q: -1}, {a: 3, q: sp.S.Half}]
    assert not check(arguments, right, points).has(sp.Sum)


@pytest.mark.parametrize(
    "arguments, right, points",
    [
        ({"diag": 3, "upper": -1}, lambda i: q**i, [{q: (3 + sp.sqrt(5)) / 2}, {q: 1}]),
        ({"diag": 1, "upper": 1}, lambda i: q**i, [{q: (sp.sqrt(-3) - 1) / 2}]),
        ({"diag": a, "upper": 1}, lambda i: i * q**i + 1, [{a: -2, q: 1}, {a: 2, q: -1}, {a: -sp.S(5) / 2, q: 2}]),
        ({"diag": a, "upper": b}, lambda i: q**i, [{a: 3, b: 0, q: 0}, {a: 4, b: 2, q: -1}, {a: 5, b: -2, q: 2}]),
        ({"diag": 2 + h**2, "upper": -1}, lambda i: 2**i, [{h: sp.sqrt(2) / 2}, {h: 0}]),
        ({"diag": 2 * sp.cos(h), "upper": -1}, 1, [{h: 0}, {h: sp.pi}]),
        (K, lambda i: sp.exp(h * i), [{h: 0}, {h: sp.log(2)}]),
    ],
)
def test_a_resonance_closes_where_no_parameter_can_be_solved_for(arguments, right, points):
    assert not check(arguments, right, points).has(sp.Sum)


def test_a_resonance_that_stays_a_sum_is_right():
    check({"diag": 4, "upper": 1 + a**2}, lambda i: q**i, [{a: sp.I, q: 0}])
    check({"diag": [2, 3], "upper": -1}, lambda i: q**i, [{q: 0}, {q: (sp.sqrt(2) + sp.sqrt(6)) / 2}])


@pytest.mark.parametrize("plus", [{(0, 0): 5}, {(1, 0): 2, (0, -1): -3}])
def test_a_system_that_is_regular_at_one_size_only(plus):
    check({"diag": 0, "upper": 0, "plus": plus}, 1)
    check({"diag": 2 * a, "upper": a, "plus": plus}, lambda i: (-1) ** i, [{a: 0}])


def test_a_sum_with_no_closed_form_stays_a_sum():
    w = sp.IndexedBase("w")
    assert check(K, lambda i: w[i]).has(sp.Sum)
    assert check({"diag": lambda i: i + 1, "upper": 1, "lower": -1}, 1).has(sp.Sum)
    assert check({"diag": lambda i: 2 * i + 3, "upper": lambda i: a**i}, 1, [{a: 0}]).has(sp.Sum)


def test_a_case_that_is_singular_inside_another():
    check({"diag": 0, "upper": -3, "lower": b, "plus": {(2, 3): a}}, lambda i: 2**i, [{a: 1, b: 12}, {a: 0, b: 1}])


@settings(max_examples=10)
@given(*[st.integers(-2, 3)] * 4, st.integers(0, 2), st.sampled_from([1, -1, 2]), st.booleans())
def test_any_polynomial_times_a_power_closes(diag, upper, lower, end, degree, ratio, cyclic):
    arguments = {"diag": diag, "upper": upper, "lower": lower, "cyclic": cyclic, "plus": {(0, 0): end}}
    try:
        assert not check(arguments, lambda i: (i + 1) ** degree * ratio**i).has(sp.Sum)
    except ss.NotInvertible:
        assert not any(dense.det(dense.tridiagonal(**arguments, n=size)) for size in range(1, 9))


def test_a_system_that_is_singular_at_every_size_is_refused():
    with pytest.raises(ss.NotInvertible):
        ss.Tridiagonal(2, -1, n=n, plus={(0, 0): -1, (-1, -1): -1}).solve(1)


def test_a_ring_needs_a_concrete_size():
    with pytest.raises(ss.NotApplicable, match="give n a value"):
        ss.Tridiagonal(2, -1, n=n, ring=ss.Zmod(7)).solve(1)


def test_a_resonance_with_a_period_keeps_the_cases_of_its_sum_apart():
    matrix = ss.Tridiagonal([3, b], 1, n=n)
    resonant = next(case.expr for case in matrix.solve(lambda i: q**i)[i, 0].args if case.expr.has(sp.Sum))
    assert not any(series.function.is_Piecewise for series in resonant.atoms(sp.Sum))
    expected = sp.Matrix(dense.tridiagonal([3, 5], 1, n=4)).solve(sp.Matrix([1, 2, 4, 8]))[1]
    assert resonant.subs({b: 5, q: 2, n: 4, i: 1}).doit() == expected
    assert ss.verify(resonant.subs({b: 5, q: 2, n: 4, i: 1}), expected)
    assert (0 * matrix.det_formula() + resonant.subs(i, 1)).evaluate(b=5, q=2, n=4) == expected
