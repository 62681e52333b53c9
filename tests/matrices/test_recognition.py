import itertools

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import dense
import semisep_sym as ss
from strategies import RINGS, entries, small, tridiagonals

n, i, j, r = sp.symbols("n i j r")
delta = sp.KroneckerDelta
SEARCHED_IN_FULL = [
    *(ss.Zmod(m) for m in (8, 60, 72, 101, 60 * 2**70)),
    *(ss.PolynomialRing(base, names) for base in (ss.ZZ, ss.QQ, ss.Zmod(7)) for names in ("u", "u v")),
    ss.ZZ,
    ss.QQ,
    ss.Symbolic,
]


def pairs_and_diagonal(pairs, diag):
    def entry(p, q):
        return sp.expand(sum(a[min(p, q)] * b[max(p, q)] for a, b in pairs) + (diag[p] if p == q else 0))

    return [[entry(p, q) for q in range(len(diag))] for p in range(len(diag))]


def six_gram(knots, order=lambda pair: pair):
    places = range(len(knots))
    pairs = [[order((knots[min(p, q)], knots[max(p, q)])) for q in places] for p in places]
    return sp.Matrix([[sp.expand(low**2 * (3 * high - low)) for low, high in row] for row in pairs])


def recognized(rows, ring=None):
    """The family, after a check that it equals the matrix."""
    family, rows = ss.recognize(rows, ring=ring), sp.Matrix(rows)
    for p, q in dense.positions(rows.rows):
        assert dense.same(family[p, q], rows[p, q]) if ring in (None, ss.Symbolic) else family[p, q] == ring(rows[p, q])
    assert family.shape == rows.shape
    return family


def is_banded(family, size):
    """Whether a Tridiagonal is the better answer for a matrix that was made in another family."""
    return isinstance(family, ss.Tridiagonal) and (size < 3 or family[0, -1] == 0)


@given(st.data(), st.sampled_from(RINGS))
def test_tridiagonal_matrices_in_every_ring(data, ring):
    rows = dense.tridiagonal(**data.draw(tridiagonals(entries(ring))))
    family = recognized(rows, ring)
    assert isinstance(family, ss.Tridiagonal) or (len(rows) == 3 and ring(rows[0][2]) != 0)


@settings(max_examples=150)
@given(st.data(), st.sampled_from(SEARCHED_IN_FULL), st.integers(1, 6))
def test_single_pairs_with_zeros_and_zero_divisors(data, ring, size):
    a, b = (data.draw(st.lists(entries(ring), min_size=size, max_size=size)) for _ in "ab")
    family = recognized(pairs_and_diagonal([(a, b)], [0] * size), ring)
    assert isinstance(family, ss.SinglePair) or is_banded(family, size)


def test_modulo_4_exactly_the_single_pairs_are_found():
    triangle = list(itertools.combinations_with_replacement(range(3), 2))
    vectors = list(itertools.product(range(4), repeat=3))
    products = {tuple(a[p] * b[q] % 4 for p, q in triangle) for a in vectors for b in vectors}
    for values in itertools.product(range(4), repeat=6):
        if values[2] == 2:
            rows = [[values[triangle.index((min(p, q), max(p, q)))] for q in range(3)] for p in range(3)]
            assert isinstance(ss.recognize(rows, ring=ss.Zmod(4)), ss.SinglePair) == (values in products)


def test_generators_in_symbols_have_no_denominators():
    a, b = sp.symbols("a0:4"), sp.symbols("b0:4")
    rows = sp.Matrix(pairs_and_diagonal([(a, b)], [0] * 4))
    assert recognized(rows).subs(a[0], 0).to_sympy() == rows.subs(a[0], 0)


@settings(max_examples=80)
@given(st.data(), st.sampled_from([None, ss.QQ, ss.Zmod(2), ss.Zmod(101), sp.GF(7)]), st.integers(1, 7))
def test_two_pairs_and_a_diagonal_over_a_field(data, ring, size):
    a, b, c, d, e = (data.draw(st.lists(small, min_size=size, max_size=size)) for _ in range(5))
    rows = sp.Matrix(pairs_and_diagonal([(a, b), (c, d)], e))
    difference = ss.recognize(rows, ring=ring).to_sympy() - rows
    assert all((x if ring in (None, ss.QQ) else ring(x)) == 0 for x in difference)


def test_a_sum_has_no_more_parts_than_it_needs():
    a, b, c = [1, 2, 3, 5, 8, 4], [2, 7, 1, 8, 3, r], [3, 1, 4, 1, 5, 9]
    with_diagonal, plain = (
        recognized(pairs_and_diagonal(*parts)) for parts in (([(a, b)], c), ([(a, b), (c, a)], [0] * 6))
    )
    assert isinstance(with_diagonal, ss.SinglePairSum) and len(with_diagonal._pairs) == 1
    assert len(plain._pairs) == 2 and not plain._diagonals


@pytest.mark.parametrize("divisor", [1, 6])
@pytest.mark.parametrize(
    "knots",
    [
        [1, 2, 4, 7],
        [sp.Rational(5, 2), 0, 1, sp.Rational(1, 3)],
        [1, sp.sqrt(2), 2],
        sp.symbols("k1:4"),
        [r, r + 1, 2 * r + 3],
    ],
)
def test_ramp_gram_matrices(knots, divisor):
    is_real = all(sp.S(knot).is_number for knot in knots)
    assert isinstance(recognized(six_gram(knots, sorted if is_real else tuple) / divisor), ss.RampGram)


@given(
    st.sampled_from([ss.ZZ, *map(ss.Zmod, [35, 60, 64, 103, 2**89 - 1])]),
    st.sets(st.integers(1, 200), min_size=4, max_size=6),
)
def test_ramp_gram_matrices_in_other_rings(ring, knots):
    family = recognized(six_gram(sorted(knots)), ring)
    assert isinstance(family, ss.RampGram | ss.SinglePair) or is_banded(family, len(knots))


def test_a_sympy_matrix_and_a_numpy_array():
    assert isinstance(recognized(sp.Matrix(6, 6, lambda p, q: (min(p, q) + 1) / (max(p, q) + 1))), ss.SinglePair)
    assert ss.recognize(np.diag([2] * 5) - np.eye(5, k=1, dtype=int) - np.eye(5, k=-1, dtype=int)).det() == 6


def test_periods_and_corners_show():
    assert (
        repr(recognized(dense.tridiagonal([1, 2], 5, n=6, cyclic=True))) == "Tridiagonal([1, 2], 5, cyclic=True, n=6)"
    )


def test_floats_are_exact_and_stay_floats():
    times = np.array([0.1, 0.25, 0.7, 1.3])
    family = ss.recognize(np.minimum.outer(times, times))
    assert isinstance(family, ss.SinglePair) and isinstance(family.det(), sp.Float)
    assert float(family.det()) == pytest.approx(np.prod(np.diff(times, prepend=0)))
    with pytest.raises(ss.NotApplicable, match="exact binary"):
        ss.recognize(0.9 ** np.abs(np.subtract.outer(range(12), range(12))))


def test_the_entries_select_the_ring():
    T = ss.Tridiagonal(3, 1, n=5, ring=ss.Zmod(7 * 11))
    assert ss.recognize(T) is T
    assert ss.recognize(T.inv()).inv() == T.to_sympy()


@pytest.mark.parametrize(
    ("rows", "ring", "message"),
    [
        (sp.Matrix(4, 4, range(16)), None, r"entry \(0, 1\) = 1 differs from entry \(1, 0\) = 4"),
        (sp.Matrix(7, 7, lambda p, q: 1 / (p + q + 1)), None, r"entry \(2, 4\) = 1/7 needs a third pair"),
        (sp.ones(4, 4) + sp.eye(4), ss.ZZ, r"entry \(1, 1\) = 2 breaks .* over a field only"),
        (sp.FunctionMatrix(n, n, sp.Lambda((i, j), 1 / (i + j + 1))), None, r"at the size 6, entry \(0, 2\)"),
        (sp.FunctionMatrix(n, n, sp.Lambda((i, j), delta(i, j + 2))), None, r"entry \(2, 0\) = 1 lies off"),
    ],
)
def test_a_refusal_names_an_entry(rows, ring, message):
    with pytest.raises(ss.NotApplicable, match=message):
        ss.recognize(rows, ring=ring)


@pytest.mark.parametrize(
    ("entry", "kind"),
    [
        (2 * delta(i, j) - delta(i, j + 1) - delta(i + 1, j), ss.Tridiagonal),
        (
            sp.Piecewise((i + r, sp.Eq(i, j)), (n - i - 1, sp.Eq(j, i + 1)), (i, sp.Eq(j, i - 1)), (0, True)),
            ss.Tridiagonal,
        ),
        (sp.Piecewise((i + j, sp.Abs(i - j) <= 1), (0, True)), ss.Tridiagonal),
        (sp.Max(0, 2 - sp.Abs(i - j)), ss.Tridiagonal),
        (
            sp.Piecewise((3, sp.Eq(i, j)), (1, sp.Eq(abs(i - j), 1)), (r, sp.Eq(abs(i - j), n - 1)), (0, True)),
            ss.Tridiagonal,
        ),
        (ss.Tridiagonal([1, 2], r, n=n, cyclic=True, plus={(0, 0): 1}).to_sympy()[i, j], ss.Tridiagonal),
        (3 * delta(i, j) - delta(i, sp.Mod(j + 1, n)) - r * delta(j, sp.Mod(i + 1, n)), ss.Tridiagonal),
        (sp.Piecewise((0, (i > j + 1) | (j > i + 1)), (i + 1, True)), ss.Tridiagonal),
        (sp.Min((i + 1) ** 2, (j + 1) ** 2), ss.SinglePair),
        (sp.Min(i, j) + 1, ss.SinglePair),
        ((sp.Min(i, j) + 1) * (n - sp.Max(i, j)) / (n + 1), ss.SinglePair),
        (sp.Min(i, j) + 1 - (i + 1) * (j + 1) / (n + 1), ss.SinglePair),
        (r ** sp.Abs(i - j), ss.SinglePair),
        (sp.exp(-r * sp.Abs(i - j)), ss.SinglePair),
        (sp.Piecewise(((i + 1) / (j + 1), i < j), ((j + 1) / (i + 1), True)), ss.SinglePair),
        (sp.IndexedBase("a")[sp.Min(i, j)] * sp.IndexedBase("b")[sp.Max(i, j)], ss.SinglePair),
    ],
)
def test_symbolic_sizes(entry, kind):
    family = ss.recognize(sp.FunctionMatrix(n, n, sp.Lambda((i, j), entry)))
    assert isinstance(family, kind) and family.shape == (n, n)
    for size in (1, 2, 3, 5):
        expected = sp.Matrix(size, size, lambda p, q, size=size: entry.subs({n: size, i: p, j: q}))
        assert all(dense.same(x, y) for x, y in zip(family.subs(n, size).to_sympy(), expected))
        if size < 5:
            assert dense.same(family.det_formula().evaluate(n=size), expected.det())


def test_a_huge_function_matrix_is_not_read_entry_by_entry():
    entry = sp.Lambda((i, j), 2 * delta(i, j) - delta(abs(i - j), 1))
    assert ss.recognize(sp.FunctionMatrix(10**9, 10**9, entry)).det() == 10**9 + 1


def test_a_pattern_that_breaks_late_is_not_taken_for_proved():
    late = sp.FunctionMatrix(n, n, sp.Lambda((i, j), delta(i, j) + delta(i, 50) * delta(j, 70)))
    with pytest.raises(ss.Undecided):
        ss.recognize(late)


@pytest.mark.parametrize("matrix", [[[1, 2]], [], "[[1]]", [["a"]], None, np.ones((2, 2, 2)), sp.ZeroMatrix(n, n + 1)])
def test_bad_input(matrix):
    with pytest.raises(ss.InvalidInput):
        ss.recognize(matrix)
