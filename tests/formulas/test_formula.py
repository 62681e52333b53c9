import operator

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import dense
import semisep_sym as ss
from strategies import small

n, m, i, j, a, b, c, x = sp.symbols("n m i j a b c x")
R = ss.Zmod(60)
constant = ss.Tridiagonal(a, b, lower=c, n=n).det_formula()
periodic = ss.Tridiagonal([a, b], 1, lower=[c, 2, a], n=n).det_formula()


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul])
@given(values=st.tuples(small, small, small), size=st.integers(1, 8))
def test_arithmetic_agrees_in_what_is_run_and_what_is_shown(operation, values, size):
    p, q, r = values
    bound = {a: p, b: q, c: r, n: size}
    formula = operation(3 - constant**2, -periodic * n)
    first = dense.det(dense.tridiagonal(p, q, r, size))
    expected = operation(3 - first**2, -dense.det(dense.tridiagonal([p, q], 1, [r, 2, p], size)) * size)
    assert formula.evaluate(bound) == expected
    assert formula.evaluate(bound, ring=R) == expected % 60


def test_combined_formulas_keep_their_parts_apart():
    first, second = (ss.Tridiagonal(band, 2, n=n).det_formula() for band in ([a, b, c], [b, b, a]))
    difference = first - second
    assert len(difference.where) == len(first.where) + len(second.where)
    for size in (1, 5, 7):
        dets = [dense.det(dense.tridiagonal(band, 2, n=size)) for band in ([a, b, c], [b, b, a])]
        assert difference.subs(n, size).expand() == sp.expand(dets[0] - dets[1])
        assert sp.expand(difference.to_sympy().subs(n, size).doit()) == sp.expand(dets[0] - dets[1])


def test_a_cancelled_denominator_must_still_be_a_unit():
    entry = ss.Tridiagonal([a, b], 0).inverse_formula(0, 0)
    assert entry.evaluate(a=7, b=11, ring=R) == 43
    for formula, values in ((entry, {"a": 7, "b": 2}), (constant / constant, {"a": 2, "b": 0, "c": 0, "n": 3})):
        with pytest.raises(ss.NotInvertible):
            formula.evaluate(**values, ring=R)
    with pytest.raises(ss.NotInvertible):
        entry.subs(b, 2).evaluate(a=7, ring=R)


def test_exponents_are_counted_in_the_integers():
    power = ss.Tridiagonal(2, 0, n=n).det_formula() ** (n - 1)
    assert power.evaluate(n=61, ring=R) == pow(2, 61 * 60, 60)
    assert (constant * 0 + n * (n + 1) / 2).evaluate(a=1, b=1, c=1, n=15, ring=ss.Zmod(8)) == 120 % 8


def test_subs_changes_the_size_and_keeps_the_conditions():
    odd = periodic.subs({n: 6 * m + 1, c: a})
    assert not odd.expr.has(sp.Mod, sp.floor, sp.Piecewise)
    assert odd.evaluate(m=1, a=2, b=3) == dense.det(dense.tridiagonal([2, 3], 1, [2], 7))
    with pytest.raises(ss.InvalidInput, match="holds for"):
        odd.evaluate(m=-1, a=2, b=3)
    with pytest.raises(ss.InvalidInput, match="holds for"):
        periodic.subs(n, 0)
    assert constant.subs({a: b, b: a}, simultaneous=True).expr == ss.FibonacciU(n + 1, b, a * c)


@pytest.mark.parametrize("names", ["pi d Delta", "U D K", "s l t", "beta B x"])
def test_our_names_step_aside_for_the_callers(names):
    p, q, r = symbols = sp.symbols(names)
    formula = ss.Tridiagonal([p, q], [r, 1], n=n).inverse_formula(i, j)
    assert not {name.name for name in formula.where} & set(names.split())
    values = dict(zip(symbols, (3, 5, 2))) | {n: 5, i: 1, j: 4}
    expected = sp.Matrix(dense.tridiagonal([3, 5], [2, 1], n=5)).inv()[1, 4]
    assert formula.evaluate(values) == formula.to_sympy().subs(values).doit() == expected


def test_lists_bind_numbered_symbols_and_sequences():
    t, phi = sp.IndexedBase("t"), sp.Symbol("ϕ")
    sequence = ss.Tridiagonal(t, phi, n=n).det_formula()
    expected = dense.det(dense.tridiagonal([4, 5, 6], 2))
    assert sequence.evaluate(t=[4, 5, 6], ϕ=2, n=3) == sequence.evaluate({t: lambda k: k + 4, phi: 2, n: 3}) == expected
    assert ss.Tridiagonal(sp.symbols("x1:4"), 2).det_formula().evaluate(x=(k for k in (4, 5, 6))) == expected


def test_unbound_symbols_stay_and_floats_give_floats():
    assert constant.evaluate(n=2, c=1) == a**2 - b
    value = constant.evaluate(n=2, a=0.5, b=1, c=2)
    assert isinstance(value, sp.Float) and value == -1.75
    assert ss.Tridiagonal(a, 1, n=n).charpoly_formula(x).evaluate(a=1, n=2, ring=R).coefficients() == [0, 58, 1]


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"a": 1, "n": 3, "z": 1}, "no symbol"),
        ({"a": 1}, "needs an integer for n"),
        ({"n": 0}, "holds for n >= 1"),
        ({"n": 2.0}, "integer"),
        ({"n": 3, "a": "b + 1"}, "symbols"),
        ({"n": 3, "a": None}, "NoneType"),
        ({"n": 3, "a": [1, 2]}, "list"),
        ({"n": 3, "a": float("nan")}, "finite"),
        ({"n": 3, "a": 1, "b": 1, "ring": R}, "c"),
        ({"n": 3, "a": 0.5, "b": 1, "c": 1, "ring": R}, "Rational"),
        ({"n": 3, "a": sp.Rational(1, 2), "b": 1, "c": 1, "ring": R}, "2 is no unit"),
        ({"n": 3, "a": R(1), "b": ss.Zmod(7)(1), "c": 1}, r"Zmod\(60\) and Zmod\(7\)"),
    ],
)
def test_evaluate_refuses_bad_values(values, cause):
    with pytest.raises(ss.InvalidInput, match=cause):
        constant.evaluate(**values)


def test_evaluate_refuses_short_lists_and_ambiguous_names():
    with pytest.raises(ss.InvalidInput, match="too short"):
        ss.universal_det(4, 3).evaluate(x=[1, 2], y=[1, 2, 3])
    positive = sp.Symbol("a", positive=True)
    twins = ss.Tridiagonal([a, positive], 1).det_formula()
    with pytest.raises(ss.InvalidInput, match="dict of symbols"):
        twins.evaluate(a=1)
    assert twins.evaluate({a: 2, positive: 3}) == 5


def test_fibonacci_u_behaves_as_a_sympy_function():
    U = ss.FibonacciU(m, a, b)
    assert U.subs({m: 10, a: 1, b: -1}).doit() == 55
    assert U.diff(a).subs(m, 5).doit().expand() == (a**4 - 3 * a**2 * b + b**2).diff(a)
    assert sp.lambdify((m, a, b), U)(10, 1, -1) == 55
    assert sp.latex(U**2) == r"U_{m}\left(a, b\right)^{2}"


@pytest.mark.parametrize("sequence", [sp.IndexedBase("s"), sp.Function("s")], ids=["indexed", "function"])
def test_subs_replaces_one_item_of_a_sequence(sequence):
    item = sequence if callable(sequence) and not isinstance(sequence, sp.IndexedBase) else sequence.__getitem__
    matrix = ss.Tridiagonal(sequence, 1, n=n)
    assert matrix.det_formula().subs(item(0), 5).evaluate(n=2) == 5 * item(1) - 1
    assert matrix.subs(item(0), 5).subs(n, 2).det() == 5 * item(1) - 1
    swapped = matrix.subs({item(0): item(1), item(1): item(0), n: 2}, simultaneous=True)
    assert swapped.to_sympy() == sp.Matrix([[item(1), 1], [1, item(0)]])


@pytest.mark.parametrize("kind", [sp.IndexedBase, sp.Function])
def test_subs_replaces_a_whole_sequence_inside_a_product(kind):
    s, t = kind("s"), kind("t")
    formula = ss.Tridiagonal(3, s, n=n).inverse_formula(i, j)
    assert formula.subs(s, sp.Lambda(x, x + 2)).evaluate(n=2, i=0, j=1) == sp.Rational(-2, 5)
    assert formula.subs(s, t).evaluate(t=[2], n=2, i=0, j=1) == sp.Rational(-2, 5)


def test_subs_swaps_two_sequences():
    s, t = sp.IndexedBase("s"), sp.IndexedBase("t")
    assert ss.Tridiagonal(s, t, n=n).subs({s: t, t: s, n: 2}, simultaneous=True).det() == t[0] * t[1] - s[0] ** 2


@pytest.mark.parametrize("operation", [operator.add, operator.mul])
@pytest.mark.parametrize("size", [2, 9, n])
def test_formulas_for_matrices_of_two_sizes_do_not_combine(operation, size):
    with pytest.raises(ss.InvalidInput, match="one size"):
        operation(*(ss.Tridiagonal(a, 1, n=size + more).adjugate_formula() for more in (0, 1)))
