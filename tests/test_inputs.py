"""What users type, for every family and for `evaluate`."""

from decimal import Decimal
from fractions import Fraction

import flint
import numpy as np
import pytest
import sympy as sp

import dense
import semisep_sym as ss

a, b, n, x = sp.symbols("a b n x")
t = sp.IndexedBase("t")
R = ss.Zmod(60)

FAMILIES = {
    "Tridiagonal": lambda band, **options: ss.Tridiagonal(band, 1, **options),
    "SinglePair": lambda band, **options: ss.SinglePair(band, 2, **options),
    "SinglePairSum": lambda band, **options: ss.SinglePairSum([(1, band), (2, 3)], 5, **options),
    "RampGram": lambda band, **options: ss.RampGram(band, scaled=True, **options),
}
families = pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)


def rows(matrix):
    return matrix.to_sympy().tolist()


LISTS = {
    "tuple": lambda: (1, 2, 3),
    "range": lambda: range(1, 4),
    "generator": lambda: (k for k in (1, 2, 3)),
    "array": lambda: np.array([1, 2, 3]),
    "row": lambda: sp.Matrix([[1, 2, 3]]),
    "column": lambda: sp.ImmutableMatrix([1, 2, 3]),
    "numpy scalars": lambda: [np.int8(1), np.uint64(2), np.array(3)],
    "exact numbers": lambda: [Fraction(1), Decimal("2.0"), flint.fmpz(3)],
    "sympy": lambda: sp.Tuple(1, 2, 3),
}


@families
@pytest.mark.parametrize("make", LISTS.values(), ids=LISTS)
def test_any_list_is_read_as_the_clean_one(family, make):
    clean = family([1, 2, 3])
    assert family(make()).det() == clean.det() == dense.det(rows(clean))
    assert clean.solve(make()) == clean.solve([1, 2, 3])
    assert family(t, n=n).det_formula().evaluate(t=make(), n=3) == clean.det()


@families
def test_a_list_is_copied(family):
    band = [1, 2, 3]
    matrix = family(band)
    band[0] = 7
    assert rows(matrix) == rows(family([1, 2, 3]))


@families
def test_numbers_keep_their_exact_values(family):
    huge = [2**61, 2**62, 2**62 + 1]
    assert family(np.array(huge)).det() == dense.det(rows(family(huge)))
    assert family([Decimal("0.1"), Fraction(1, 3)]).det() == family([sp.Rational(1, 10), sp.Rational(1, 3)]).det()
    exact = family([sp.Rational(*np.float32(0.1).as_integer_ratio()), 1]).det()
    assert abs(family(np.array([0.1, 1], dtype=np.float32)).det() / exact - 1) < 1e-15
    assert family([sp.Rational(1, 7), 1], ring=R).det() == family([43, 61], ring=R).det()
    assert family(np.array([1.0, 2.0]), ring=R).det() == family([1, 2], ring=R).det()


@families
@pytest.mark.parametrize("kind", [sp.Integer, np.int64, flint.fmpz])
def test_any_integer_is_a_size_or_a_position(family, kind):
    clean = family([1, 2, 3])
    assert family(lambda i: i + 1, n=kind(3)).adjugate_entry(kind(0), kind(-1)) == clean.adjugate_entry(0, 2)


@families
@pytest.mark.parametrize(
    "entries",
    [
        sp.symbols("α x₁"),
        (sp.Symbol("a_{1}"), sp.Dummy("a")),
        (t[0], sp.Function("f")(a)),
        (a, sp.Symbol("a", positive=True)),
        (sp.sqrt(2), 2 + sp.sqrt(3)),
        (sp.sin(a), 1 / (a + b)),
        (sp.I * a, sp.Poly(a + 1)),
    ],
    ids=str,
)
def test_any_expression_is_an_entry(family, entries):
    matrix = family(list(entries))
    assert sp.simplify(matrix.det() - dense.det(rows(matrix))) == 0
    assert sp.simplify(matrix.inv() * matrix.to_sympy()) == sp.eye(2)


@families
def test_a_function_that_rejects_sympy_integers_gets_ints(family):
    assert rows(family(lambda i: np.sqrt(i + 1), n=3)) == rows(family(np.sqrt([1, 2, 3])))


def test_relations_among_parts_count_before_dividing():
    with pytest.raises(ss.NotInvertible):
        ss.Tridiagonal([sp.sin(a) ** 2 + sp.cos(a) ** 2, 1], 1).inv()
    with pytest.raises(ss.NotInvertible):
        ss.Tridiagonal([sp.sqrt(2), sp.sqrt(2) / 2], 1).inv()
    with pytest.raises(ss.NotInvertible):
        ss.Tridiagonal([sp.gamma(a + 1), 1], a, lower=sp.gamma(a)).inv()
    nearly_one = sp.sin(a) ** 2 + sp.cos(a) ** 2 + sp.Rational(1, 10**400)
    assert ss.Tridiagonal([nearly_one, 1], 1).inverse_entry(0, 0).subs(a, 0) == 10**400


BAD_ENTRIES = [
    ("a + b", "symbols"),
    (np.str_("a"), "symbols"),
    (None, "NoneType"),
    (True, "bool"),
    ({1}, "set"),
    ({1: 2}, "dict"),
    (a < 1, "LessThan"),
    ([1], "list"),
    (float("nan"), "finite"),
    (np.float32("inf"), "finite"),
    (np.longdouble("inf"), "finite"),
    (Decimal("NaN"), "finite"),
    (a + sp.zoo, "finite"),
    (sp.Symbol("A", commutative=False), "commute"),
    (sp.MatrixSymbol("A", 1, 1), "commute"),
]


@families
@pytest.mark.parametrize(("entry", "cause"), BAD_ENTRIES, ids=lambda value: type(value).__name__)
def test_a_bad_entry_is_named_with_its_place(family, entry, cause):
    with pytest.raises(ss.InvalidInput, match=rf"\[1\].*{cause}"):
        family([1, entry, 3])
    with pytest.raises(ss.InvalidInput, match=cause):
        family(lambda i: entry, n=3)
    with pytest.raises(ss.InvalidInput, match=cause):
        family([1, 2, 3]).solve([1, entry, 3])
    with pytest.raises(ss.InvalidInput, match=cause):
        family([1, a, 3]).det_formula().evaluate(a=entry)


@families
def test_text_is_never_evaluated(family, tmp_path):
    text = f"open({str(tmp_path / 'trace')!r}, 'w').write('x')"
    matrix = family([a, b])
    calls = [
        lambda: family(text, n=2),
        lambda: family(t, n=text),
        lambda: family([1, 2], ring=text),
        lambda: matrix.charpoly(text),
        lambda: matrix.inverse_entry(text, 0),
        lambda: matrix[text, 0],
        lambda: matrix.subs(a, text),
        lambda: matrix.subs(text, 1),
        lambda: matrix.solve(text),
        lambda: matrix.det_formula() + text,
        lambda: matrix.det_formula() ** text,
        lambda: matrix.det_formula().subs({a: text}),
        lambda: ss.FibonacciU(text, 1, 1),
        lambda: R(text),
    ]
    for call in calls:
        with pytest.raises(ss.InvalidInput):
            call()
    assert not list(tmp_path.iterdir())


@families
@pytest.mark.parametrize("size", [0, -1, 2.5, 2.0, True, 1e18, sp.Rational(5, 2)])
def test_a_bad_size_is_refused(family, size):
    with pytest.raises(ss.InvalidInput, match="an integer from 1"):
        family(t, n=size)


@families
@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda family: family([]), "at least 1"),
        (lambda family: family(lambda i: i + 1), "pass n"),
        (lambda family: family([R(1), ss.Zmod(7)(2)]), r"Zmod\(60\) and Zmod\(7\)"),
        (lambda family: family([R(1), 2], ring=ss.Zmod(7)), r"Zmod\(60\).*Zmod\(7\)"),
        (lambda family: family([a, 2], ring=R), r"Symbolic.*Zmod\(60\)"),
        (lambda family: family([sp.Rational(1, 2)], ring=R), "2 is no unit"),
        (lambda family: family([0.5], ring=ss.QQ), "Rational"),
        (lambda family: family([1, 2]).inverse_entry(2, 0), "from 0 to 1"),
        (lambda family: family([1, 2])[0, 10**5000], "from 0 to 1"),
        (lambda family: family(t, n=10**5000).solve(sp.eye(2)), "rows; got 2"),
        (lambda family: family([1, 2]).solve([1, sp.Function("f")]), r"rhs\[1\] must be a number"),
        (lambda family: ss.Tridiagonal(2, 1, n=3, cyclic=np.array([1, 0])), "True or False"),
        (lambda family: ss.RampGram([1], scaled=np.array([1, 0])), "True or False"),
        (lambda family: family([1, 2])[0, -3], "from 0 to 1"),
        (lambda family: family([1, 2]).solve([1, 2, 3]), "needs 2 items; got 3"),
        (lambda family: family([1, x]).charpoly(x), "another symbol"),
        (lambda family: family(t, n=n).charpoly_formula(n), "another symbol"),
        (lambda family: family([1, 2]).charpoly(2), "another symbol"),
        (lambda family: family(lambda i: 1 if i == 50 else 2, n=n), "plus"),
    ],
)
def test_bad_input_names_its_cause(family, call, cause):
    with pytest.raises(ss.InvalidInput, match=cause):
        call(family)


@families
def test_a_function_that_raises_is_reported_with_its_position(family):
    with pytest.raises(ss.InvalidInput, match=r"\(2\) raised KeyError") as caught:
        family(lambda i: {0: 1, 1: 2}[i], n=3)
    assert isinstance(caught.value.__cause__, KeyError)


def test_lengths_and_places_of_a_tridiagonal_matrix_are_checked():
    with pytest.raises(ss.InvalidInput, match="upper needs 2 items.*got 3"):
        ss.Tridiagonal([1, 2, 3], [1, 2, 3])
    with pytest.raises(ss.InvalidInput, match="valid positions"):
        ss.Tridiagonal(2, 1, n=5, plus={(0, 2): 1})


def test_a_sequence_or_an_item_of_one_may_stand_where_a_matrix_may():
    for band, diagonal in [(t, [t[0], t[1]]), (t[5], [t[5], t[5]]), ([t[5], 3], [t[5], 3])]:
        matrix = ss.BlockTridiagonal(band, 2 * sp.eye(2), n=2)
        assert matrix.det() == sp.expand((diagonal[0] * diagonal[1] - 4) ** 2)
    w = sp.IndexedBase("w")
    assert ss.Tridiagonal(t, 1, n=n).det_formula().evaluate(t=w, n=2) == w[0] * w[1] - 1
    assert ss.general_det(2).evaluate(a=w) == w[0, 0] * w[1, 1] - w[0, 1] * w[1, 0]
    assert ss.general_det(2).evaluate(a=flint.fmpz_mat([[1, 2], [3, 4]])) == -2
    assert ss.Tridiagonal(1, 0, n=1, ring=R).inv() != t[0]
    for call in (ss.recognize, ss.bidiagonal_factors, ss.Zmod, lambda item: ss.general_det(1).evaluate(a=item)):
        with pytest.raises(ss.InvalidInput):
            call(t[0])
    with pytest.raises(ss.InvalidInput, match="one index"):
        ss.Tridiagonal(sp.IndexedBase("w", shape=(2, 2)), 1, n=2)


@families
def test_a_general_term_never_drops_the_ring_of_an_element(family):
    for band in (lambda i: (i + 1) * R(50), lambda i: R(50) * (i + 1), lambda i: R(7) ** i):
        with pytest.raises(ss.InvalidInput, match="pass ring="):
            family(band, n=n)
    general = family(lambda i: (i + 1) * 7, n=n, ring=R)
    assert general.det_formula().evaluate(n=3) == family(lambda i: (i + 1) * R(7), n=3).det()


@families
@pytest.mark.parametrize(
    "band",
    [lambda i: 0.5 + i, lambda i: 3.0 if i == 2 else i + 1, lambda i: R(7 + 6 * i), lambda i: a + 0.25 * i],
    ids=["floats", "a late float", "residues", "floats and symbols"],
)
def test_the_values_of_a_function_select_the_arithmetic_of_evaluate(family, band):
    value, expected = family(t, n=n).det_formula().evaluate(t=band, n=3), family(band, n=3).det()
    assert (value, type(value)) == (expected, type(expected))


def test_evaluate_refuses_values_that_disagree():
    formula = ss.Tridiagonal(t, 1, n=2).det_formula()
    with pytest.raises(ss.InvalidInput, match="two values"):
        formula.evaluate({t[0]: 1}, t=[3, 5])
    with pytest.raises(ss.InvalidInput, match="two rings"):
        formula.evaluate(t=lambda i: ss.Zmod(5 + i)(1))


@families
@pytest.mark.parametrize("ring", [ss.Zmod(1), ss.PolynomialRing(ss.Zmod(1), "y")], ids=str)
def test_every_matrix_has_an_inverse_formula_in_the_zero_ring(family, ring):
    matrix = family([1, 1], ring=ring)
    assert matrix.inverse_formula().evaluate() == matrix.inv() == sp.zeros(2)
    assert matrix.inverse_formula(0, 1).evaluate() == 0
