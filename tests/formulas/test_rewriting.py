import pytest
import sympy as sp

import dense
import semisep_sym as ss

n, i, j, a, b, c, r, t = sp.symbols("n i j a b c r t")
FORMS = ["sum", "chebyshev", "radical", "trig"]


def test_the_trigonometric_form():
    formula = ss.Tridiagonal(2 * r * sp.cos(t), r, n=n).det_formula().rewrite("trig")
    assert formula.to_sympy() == r**n * sp.sin((n + 1) * t) / sp.sin(t)
    assert sp.Ne(sp.sin(t), 0) in formula.conditions
    assert formula.evaluate(n=2, r=0, t=1) == 0
    with pytest.raises(ss.NotInvertible, match="this form needs"):
        formula.evaluate(n=2, r=1, t=0)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "diag, upper, lower", [(a, b, c), ([a, 3], b, c), (2, 1, 1), (-3, 1, 1), (a, 0, 1), (1, 1, -2)]
)
@pytest.mark.parametrize("values", [(3, 1, 1), (1, 2, -1), (-1, -2, -3), (2, 1, 1), (0, 1, 0)])
def test_each_form_is_right_where_its_conditions_hold(form, diag, upper, lower, values):
    values = dict(zip((a, b, c), values))
    formula = ss.Tridiagonal(diag, upper, lower=lower, n=n).adjugate_formula(i, j).rewrite(form)
    assert not formula.to_sympy().has(ss.FibonacciU)
    conditions = list(formula.conditions)
    for name, definition in reversed(formula.where.items()):
        conditions = [condition.subs(name, definition) for condition in conditions]
    nonzero = [condition.lhs.subs(values) for condition in conditions if isinstance(condition, sp.Ne)]
    if all(value.is_finite and value != 0 for value in nonzero):
        for size, row, column in [(1, 0, 0), (2, 1, 0), (5, 1, 1)]:
            rows = sp.Matrix(dense.tridiagonal(diag, upper, lower, size)).subs(values).tolist()
            value = formula.to_sympy().subs({n: size, i: row, j: column}).doit().subs(values)
            assert abs(complex(value) - dense.cofactor(rows, row, column)) < 1e-9


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("ends", [{"cyclic": True}, {"plus": {(0, 0): -a / 2}}, {"plus": {(0, 0): b, (-1, -1): b}}])
@pytest.mark.parametrize("diag, upper", [(a, b), (2 * b, b), (-3, 1), (a, 0)])
def test_each_form_is_right_with_changed_ends(form, ends, diag, upper):
    value = ss.Tridiagonal(diag, upper, n=n, **ends).det_formula().rewrite(form).to_sympy()
    for size, values in [(1, {a: 1, b: 2}), (2, {a: -5, b: -1}), (5, {a: 3, b: -2})]:
        expected = sp.S(dense.det(dense.tridiagonal(diag, upper, n=size, **ends))).subs(values)
        assert abs(complex(value.subs(n, size).doit().subs(values)) - expected) < 1e-9


def test_a_ring_has_a_cosine_and_needs_no_condition():
    formula = ss.Tridiagonal(2 * sp.cos(t), -1, n=n, cyclic=True).det_formula()
    assert formula.rewrite("trig").expr == 2 * sp.cos(n * t) - 2
    assert formula.rewrite("trig").conditions == formula.rewrite("radical").conditions == formula.conditions


def test_a_form_names_its_conditions():
    formula = ss.Tridiagonal(a, b, lower=c, n=n).det_formula()
    assert formula.rewrite("sum").conditions == formula.conditions
    assert sp.Ne(b * c, 0) in formula.rewrite("chebyshev").conditions
    assert sp.Ne(a**2 - 4 * b * c, 0) in formula.rewrite("radical").conditions
    with pytest.raises(ss.InvalidInput, match="'sum', 'chebyshev', 'radical', 'trig'"):
        formula.rewrite("binet")
