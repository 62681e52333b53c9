"""Bossu's theorems and Meurant's structured inverses, against dense answers."""

import pickle
import random

import pytest
import sympy as sp

import dense
import semisep_sym as ss
from dense_pairs import pair_sum, ramp_gram

FORMS = ["tridiagonal", "single-pair", "single-pair-unscaled"]
x, z = sp.symbols("x z")


def rationals(count, draw):
    return [sp.Rational(draw.choice([-1, 1]) * draw.randint(1, 999), draw.randint(1, 99)) for _ in range(count)]


def random_pairs(size, seed=0):
    draw = random.Random(100 * seed + size)
    return [(rationals(size, draw), rationals(size, draw)) for _ in range(2)]


def multiplied(factorization, point=None):
    return sp.prod(factor.to_sympy().xreplace(point or {}) for factor in factorization.factors)


def assert_factors(F, rows):
    K, (left, middle, right) = sp.Matrix(rows), (factor.to_sympy() for factor in F.factors)
    assert left * middle * right == F.product() == K
    assert left == right.T
    assert multiplied(F.inverse()) == F.inverse().product() == K.inv()
    assert F.inverse().inverse().product() == K
    column = sp.Matrix(range(1, len(rows) + 1))
    assert F.apply(column) == F.inverse().solve(column) == K * column
    assert F.solve(column) == F.inverse().apply(column) == K.inv() * column


def assert_symbolic_factors(F, rows):
    """The product exactly; the factors as they are shown, and the inverse, at a random point."""
    K = sp.Matrix(rows)
    assert (F.product() - K).expand().is_zero_matrix
    names = sorted(K.free_symbols | {x, z}, key=str)
    point = dict(zip(names, rationals(len(names), random.Random(1))))
    assert multiplied(F, point) == K.xreplace(point)
    assert multiplied(F.inverse(), point) == K.xreplace(point).inv()


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("size", [1, 2, 3, 4, 7])
@pytest.mark.parametrize("free", [{}, {"x": sp.Rational(2, 7), "z": -3}], ids=["default", "given"])
def test_a_sum_on_random_rationals(form, size, free):
    pairs = random_pairs(size)
    F = ss.SinglePairSum(pairs).factor(form, **free)
    assert_factors(F, pair_sum(pairs, n=size))
    assert F.factors[0].to_sympy().is_lower
    assert isinstance(F.factors[1], ss.Tridiagonal if form == "tridiagonal" else ss.SinglePair)


@pytest.mark.parametrize("form", FORMS[1:])
@pytest.mark.parametrize("size", [1, 2, 3, 4, 7])
@pytest.mark.parametrize("free", [{}, {"x": sp.Rational(2, 7), "z": -3}], ids=["default", "given"])
def test_a_tridiagonal_matrix_on_random_rationals(form, size, free):
    (diag, off), _ = random_pairs(size)
    F = ss.Tridiagonal(diag, off[1:]).factor(form, **free)
    assert_factors(F, dense.tridiagonal(diag, off[1:]))
    assert isinstance(F.factors[1], ss.SinglePair) and isinstance(F.inverse().factors[1], ss.Tridiagonal)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("size", [1, 2, 3, 4])
def test_a_sum_in_symbols(form, size):
    a, b, c = (sp.symbols(f"{letter}:{size}") for letter in "abc")
    pairs = [(a, b), (c, 1)]
    assert_symbolic_factors(ss.SinglePairSum(pairs).factor(form, x=x, z=z), pair_sum(pairs, n=size))


@pytest.mark.parametrize("form", FORMS[1:])
@pytest.mark.parametrize("size", [1, 2, 3, 4])
def test_a_tridiagonal_matrix_in_symbols(form, size):
    diag, off = sp.symbols(f"a:{size}"), sp.symbols(f"b:{size - 1}")
    assert_symbolic_factors(ss.Tridiagonal(diag, off).factor(form, x=x, z=z), dense.tridiagonal(diag, off))


def test_the_free_parameters_are_those_of_the_paper():
    a, b, c = (sp.symbols(f"{letter}:2") for letter in "abc")
    K, h = ss.SinglePairSum([(a, b), (c, 1)]), b[0] - x
    (W, T, _), (_, scaled, _), (_, unscaled, _) = (K.factor(form, x=x, z=z).factors for form in FORMS)
    assert W.expand().tolist() == [[h, 0], [b[1] - x, b[1] - b[0]]]
    assert dense.same(T[0, 0], K[0, 0] / h**2)
    assert dense.same(scaled[0, 0], z**2 * a[0] ** 2 * K[0, 0] / (a[0] * x + c[0]) ** 2)
    assert dense.same(unscaled[0, 0], z**2 * a[0] ** 2 * K[0, 0] / h**4)
    assert dense.same(ss.Tridiagonal([a[0]], []).factor("single-pair", x=x).factors[0][0, 0], x / (a[0] - x))


@pytest.mark.parametrize("form", FORMS)
def test_the_factors_of_a_leading_block_are_the_leading_blocks_of_the_factors(form):
    pairs = random_pairs(6)
    whole = [factor.to_sympy() for factor in ss.SinglePairSum(pairs).factor(form).factors]
    for size in range(1, 6):
        block = ss.SinglePairSum([(a[:size], b[:size]) for a, b in pairs]).factor(form)
        assert [factor.to_sympy() for factor in block.factors] == [factor[:size, :size] for factor in whole]


@pytest.mark.parametrize("form", FORMS)
def test_a_ramp_gram_matrix_and_a_single_pair_are_sums(form):
    knots = [1, 3, 4, 9]
    assert_factors(ss.RampGram(knots).factor(form), ramp_gram(knots))
    pairs = random_pairs(4)[:1]
    assert_factors(ss.SinglePair(*pairs[0]).factor(form), pair_sum(pairs, n=4))


@pytest.mark.parametrize("form", FORMS)
def test_factors_of_residues_and_of_floats(form):
    pairs, ring = [([1, 5, 2], [2, 9, 4]), ([7, 1, 3], [1, 2, 3])], ss.Zmod(101 * 103)
    K = ss.SinglePairSum(pairs, ring=ring)
    F = pickle.loads(pickle.dumps(K.factor(form)))
    assert F.product() == pair_sum(pairs, n=3) and F.inverse().product() == K.inv()
    close = ss.SinglePairSum([([1.0, 5, 2], [2, 2 + 1e-12, 4]), ([7, 1, 3], 1)])
    assert (close.factor(form).inverse().product() - close.inv()).norm() < 1e-15 * close.inv().norm()


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: ss.SinglePairSum([([1, 2, 3], [1, 2, 2]), (1, 1)]).factor("tridiagonal"), "h_3 .* position 2"),
        (lambda: ss.SinglePairSum([([1, 2], [1, 2]), (1, 1)]).factor("tridiagonal", x=1), "h_1 .* position 0"),
        (lambda: ss.SinglePairSum([([1, 2], [1, 2]), (1, [1, 0])]).factor("tridiagonal"), "d_2.* position 1"),
        (lambda: ss.SinglePairSum([([1, 2], [1, 2]), (1, 1)]).factor("single-pair"), "beta_2.* position 1"),
        (lambda: ss.SinglePairSum([([0, 2], [1, 2]), (1, 1)]).factor("single-pair-unscaled"), "g_1 .* position 0"),
        (lambda: ss.SinglePairSum([([1, 0], [1, 2]), ([-1, 0], 1)]).factor("single-pair-unscaled").inverse(), "v_1"),
        (
            lambda: ss.SinglePairSum([(1, [1, 3]), (2, 1)], ring=ss.Zmod(60)).factor("tridiagonal"),
            r"Zmod\(60\); it is 2",
        ),
        (lambda: ss.SinglePairSum([(1, [1, 2])], diag=1).factor("tridiagonal"), "no diagonal"),
        (lambda: ss.SinglePairSum([(1, [1, 2])] * 3).factor("tridiagonal"), "3 pairs"),
        (lambda: ss.RampGram([1, 2]).factor("single-pair", z=0), "z to be a unit"),
        (lambda: ss.RampGram([2, 1]).factor("tridiagonal"), "increasing knots"),
        (lambda: ss.RampGram(lambda i: i + 1, n=x).factor("tridiagonal"), "concrete size"),
        (lambda: ss.Tridiagonal(3, 1, lower=2, n=3).factor("single-pair"), "symmetric"),
        (lambda: ss.Tridiagonal(3, 1, n=3, cyclic=True).factor("single-pair"), "corners"),
        (lambda: ss.Tridiagonal(3, [1, 0]).factor("single-pair"), "beta_2"),
        (lambda: ss.Tridiagonal(3, [1, 2], n=sp.Symbol("n"), ring=ss.Zmod(12)).structured_inverse(), "it is 2"),
        (lambda: ss.Tridiagonal(3, 2, n=10**18, ring=ss.Zmod(4)).structured_inverse(), "it is 2"),
        (lambda: ss.Tridiagonal(3, [1, 0]).structured_inverse(), r"entry \(1, 2\)"),
    ],
)
def test_a_failed_hypothesis_is_named(call, message):
    with pytest.raises(ss.NotApplicable, match=message):
        call()


def test_an_unknown_form_is_refused():
    with pytest.raises(ss.InvalidInput, match="form must be one of"):
        ss.RampGram([1, 2]).factor("cholesky")


@pytest.mark.parametrize("form", FORMS)
def test_a_singular_matrix_has_factors_and_no_inverse(form):
    K = ss.SinglePairSum([([1, 1, 1], [1, sp.Rational(5, 3), 3]), ([0, 1, -3], 1)])
    F = K.factor(form, x=-1)
    assert F.product() == K.to_sympy()
    with pytest.raises(ss.NotInvertible):
        F.inverse()


@pytest.mark.parametrize("size", [1, 2, 3, 6])
def test_structured_inverses(size):
    (a, b), _ = random_pairs(size)
    for M, kind in ((ss.SinglePair(a, b), ss.Tridiagonal), (ss.Tridiagonal(a, b[1:]), ss.SinglePair)):
        inverse = M.structured_inverse()
        assert isinstance(inverse, kind) and inverse.to_sympy() == M.to_sympy().inv()
        assert inverse.structured_inverse().to_sympy() == M.to_sympy()


def test_a_structured_inverse_at_a_huge_size():
    T = ss.Tridiagonal(3, 2, n=10**18, ring=ss.Zmod(1009))
    assert T.structured_inverse()[3, 5] == T.inverse_entry(3, 5)
    with pytest.raises(ss.NotInvertible):
        ss.Tridiagonal(1, 1, n=10**18 + 1).structured_inverse()


def test_a_structured_inverse_needs_no_pivot():
    assert ss.Tridiagonal(0, 1, n=4).structured_inverse().to_sympy() == sp.Matrix(dense.tridiagonal(0, 1, n=4)).inv()
    T = ss.Tridiagonal([2, 4], [7], ring=ss.Zmod(60))
    assert T.structured_inverse().inv() == [[2, 7], [7, 4]]


@pytest.mark.parametrize("size", [1, 2, 3, 4, 6, 8])
def test_theorem_five_as_it_is_shown(size):
    pairs = random_pairs(size)
    K, inverse = ss.SinglePairSum(pairs), sp.Matrix(pair_sum(pairs, n=size)).inv()
    assert K.inverse_formula().evaluate() == inverse
    assert K.inverse_formula(size // 4, size // 2).to_sympy().doit() == inverse[size // 4, size // 2]
    assert size > 6 or K.inverse_formula().to_sympy() == inverse


def test_theorem_five_for_any_sequences_at_any_size():
    n, i, j = sp.symbols("n i j")
    bases = [sp.IndexedBase(letter) for letter in "abc"]
    f = ss.SinglePairSum([bases[:2], (bases[2], 1)], n=n).inverse_formula(i, j)
    assert {"v", "F", "H", "S", "beta"} <= set(map(str, f.where))
    for size in (1, 2, 5):
        (a, b), (c, _) = random_pairs(size)
        values = {base[t]: value for base, items in zip(bases, (a, b, c)) for t, value in enumerate(items)}
        inverse = sp.Matrix(pair_sum([(a, b), (c, 1)], n=size)).inv()
        assert f.evaluate(n=size, i=0, j=size - 1, a=a, b=b, c=c) == inverse[0, -1]
        for p, q in {(0, 0), (0, size - 1), (size // 2, size // 4), (size // 2, size // 2), (size - 1, size - 1)}:
            assert f.subs({n: size, i: p, j: q}).to_sympy().doit().xreplace(values) == inverse[p, q]


def test_the_hypotheses_of_theorem_five_govern_the_display_only():
    a, b, c = (sp.symbols(f"{letter}1:3") for letter in "abc")
    f = ss.SinglePairSum([(a, b), (c, 1)]).inverse_formula()
    assert f.evaluate(a=[1, 0], b=[1, 2], c=[-1, 0]).tolist() == [[0, 1], [1, 0]]
    assert f.evaluate(a=[1, 2], b=[1, 1], c=[0, 0], ring=ss.Zmod(60)) == [[2, -1], [-1, 1]]
    assert ss.SinglePairSum([([1, 0], [1, 2]), ([-1, 0], 1)]).inverse_formula().to_sympy().tolist() == [[0, 1], [1, 0]]
    with pytest.raises(ss.NotInvertible):
        f.evaluate(a=[1, 1], b=[1, 1], c=[0, 0])
