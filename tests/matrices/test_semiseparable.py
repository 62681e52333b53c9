"""Single-pair matrices, their sums and ramp Gram matrices of concrete size, against dense answers."""

import copy
import itertools
import json
import math
import pickle
import random
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from flint import fmpz_mat
from hypothesis import given, settings
from hypothesis import strategies as st

import dense
import semisep_sym as ss
from agreement import assert_dense_answers
from dense_pairs import increasing_ramp_gram, pair_sum, ramp_gram
from strategies import RINGS, bands, entries, small

x, n, r, h = sp.symbols("x n r h")
VECTORS = json.loads((Path(__file__).parents[1] / "vectors" / "single-pair.json").read_text())["cases"]
MAIN_RINGS = [ss.ZZ, ss.Zmod(60), ss.Zmod(8)]


def check_each_family(ring, data, largest):
    size, band = data.draw(st.integers(1, largest)), bands(entries(ring), largest)
    pairs, diag = data.draw(st.lists(st.tuples(band, band), min_size=1, max_size=3)), data.draw(st.just(0) | band)
    assert_dense_answers(ss.SinglePair(*pairs[0], n=size, ring=ring), pair_sum(pairs[:1], n=size), ring)
    assert_dense_answers(ss.SinglePairSum(pairs, diag, n=size, ring=ring), pair_sum(pairs, diag, size), ring)
    knots = data.draw(bands(small, largest))
    assert_dense_answers(ss.RampGram(knots, scaled=True, ring=ring), ramp_gram(knots, 1), ring)


@pytest.mark.parametrize("ring", MAIN_RINGS, ids=str)
@given(data=st.data())
def test_degenerate_input_gives_the_dense_answers(ring, data):
    check_each_family(ring, data, 6)


@pytest.mark.parametrize("ring", [ring for ring in RINGS if ring not in MAIN_RINGS], ids=str)
@settings(max_examples=6)
@given(data=st.data())
def test_every_ring_gives_the_dense_answers(ring, data):
    check_each_family(ring, data, 3)


@pytest.mark.parametrize("ring", [ss.Zmod(60), ss.Zmod(8), ss.Zmod(101)], ids=str)
@settings(max_examples=20)
@given(knots=bands(small, 5))
def test_residues_as_knots_are_taken_as_increasing(ring, knots):
    G = ss.RampGram(list(map(ring, knots)), scaled=True)
    assert_dense_answers(G, increasing_ramp_gram(knots, 1), ring)


@pytest.mark.parametrize("count, size", [(1, 150), (2, 60), (3, 12), (4, 15), (5, 7), (12, 6)])
@pytest.mark.parametrize("period", [2, None])
def test_long_matrices_and_many_pairs_give_the_dense_answers(count, size, period):
    draw = random.Random(count)
    diag, *generators = ([draw.randint(-3, 4) or 5 for _ in range(period or size)] for _ in range(2 * count + 1))
    pairs = list(zip(generators[::2], generators[1::2]))
    K, rows = ss.SinglePairSum(pairs, diag, n=size), fmpz_mat(pair_sum(pairs, diag, size))
    inverse = [[sp.Rational(int(entry.p), int(entry.q)) for entry in row] for row in rows.inv().tolist()]
    assert K.det() == int(rows.det())
    assert K.inv().tolist() == inverse
    assert K.inverse_entry(-1, 1) == inverse[-1][1]
    assert list(K.solve(1)) == list(map(sum, inverse))


@pytest.mark.parametrize("case", VECTORS, ids=lambda case: case["name"])
def test_the_published_vectors(case):
    def read(value):
        return list(map(read, value)) if isinstance(value, list) else Fraction(value)

    ring = ss.QQ if case["ring"] == "Q" else ss.Zmod(int(case["ring"][2:-1]))
    build = {
        "single_pair": lambda a, b: ss.SinglePair(a, b, ring=ring),
        "tridiagonal": lambda alpha, beta: ss.Tridiagonal(alpha, [-value for value in beta], ring=ring),
        "sum2": lambda a, b, c, d, e=0: ss.SinglePairSum([(a, b), (c, d)], e, ring=ring),
        "sum_r": lambda p, q, e=0: ss.SinglePairSum(zip(p, q), e, ring=ring),
        "ramp_gram": lambda k: ss.RampGram(k, ring=ring),
    }
    M = build[case["kind"]](**{name: read(value) for name, value in case["input"].items()})
    assert M.to_sympy().tolist() == read(case["matrix"])
    assert M.det() == read(case["det"])
    assert M.adjugate() == read(case["adjugate"])
    if case["inverse"] is None:
        with pytest.raises(ss.NotInvertible):
            M.inv()
    else:
        assert M.inv() == read(case["inverse"])


def test_the_entries_of_a_ramp_gram_matrix_are_the_integrals():
    knots = [sp.sqrt(2), sp.Rational(1, 2), sp.pi, 2]
    integrals = sp.Matrix(
        4, 4, lambda i, j: sp.integrate((knots[i] - x) * (knots[j] - x), (x, 0, min(knots[i], knots[j])))
    )
    G = ss.RampGram(knots)
    assert (G.to_sympy() - integrals).expand().is_zero_matrix
    assert dense.same(G.det(), dense.det(integrals.tolist()))


def test_symbolic_knots_give_the_dense_inverse():
    knots = sp.symbols("k1:5")
    point = dict(zip(knots, [2, 3, 7, 12]))
    assert ss.RampGram(knots).inv().xreplace(point) == sp.Matrix(ramp_gram(list(point.values()))).inv()
    assert ss.RampGram(knots).det() == dense.det(increasing_ramp_gram(knots))


def test_ramp_coefficients_are_those_of_the_determinant():
    gaps = sp.ring("h1:5", sp.ZZ)[1:]
    determinant = dense.det(increasing_ramp_gram(list(itertools.accumulate(gaps)), 1))
    polynomial = determinant.exquo(math.prod(gaps) ** 2)
    for word in itertools.product(range(4), repeat=4):
        assert ss.ramp_coefficient(word) == polynomial.get(word, 0)


def test_adding_gives_the_sum():
    first, second = ss.SinglePair([1, 2, 3], 2), ss.SinglePair(1, lambda i: i * i, n=3)
    third = ss.SinglePairSum([([4, 0, 1], [1, 1, 2])], diag=[1, 2, 3])
    total = sum([first, third, second, third])
    expected = first.to_sympy() + second.to_sympy() + 2 * third.to_sympy()
    assert isinstance(first + second, ss.SinglePairSum)
    assert (total.to_sympy(), total.det()) == (expected, expected.det())
    assert (first + ss.SinglePair(1, 1, n=3, ring=ss.Zmod(7))).det().ring == ss.Zmod(7)
    assert ss.SinglePairSum([], diag=[2, 3]).det() == 6


def test_a_huge_size_costs_its_logarithm():
    size, ring = 10**18, ss.Zmod(10**9 + 7)
    assert ss.SinglePairSum([(1, 1)], diag=3, n=size, ring=ring).det() == ring(3) ** (size - 1) * (size + 3)
    decaying = ss.SinglePair(lambda i: 2**-i, lambda i: 2**i, n=size, ring=ss.Zmod(10))
    assert decaying.det() == pow(-3, size - 1, 10)
    ramp = ss.RampGram(lambda i: i + 1, n=size, scaled=True, ring=ring)
    assert ramp.det() == ss.Tridiagonal(4, 1, n=size, plus={(0, 0): -2}, ring=ring).det()
    assert ss.SinglePair(lambda i: i + 1, 1, n=size).det() == 1
    with pytest.raises(ss.TooLarge):
        ss.SinglePairSum([([1, 2], [3, 1])], diag=7, n=size).det()
    with pytest.raises(ss.TooLarge):
        ss.SinglePairSum([([m, 2], [1, m]) for m in range(14)], n=1000).det()


class Counted:
    """An integer modulo a prime that counts its products."""

    products = 0

    def __init__(self, value):
        self.value = value % 1000003

    def __add__(self, other):
        return Counted(self.value + other.value)

    def __sub__(self, other):
        return Counted(self.value - other.value)

    def __mul__(self, other):
        Counted.products += 1
        return Counted(self.value * other.value)


class Counting(ss.Ring):
    def from_int(self, integer):
        return Counted(integer)

    def inverse(self, x):
        return Counted(pow(x.value, -1, 1000003)) if x.value else None


@pytest.mark.parametrize("family", ["pair", "sum", "ramp"])
@pytest.mark.parametrize(
    "call, degree",
    [(lambda M: M.det(), 1), (lambda M: M.inverse_entry(1, -2), 1), (lambda M: M.solve(1), 1), (lambda M: M.inv(), 2)],
)
def test_the_number_of_products_is_linear_and_for_the_whole_inverse_quadratic(family, call, degree):
    def products(size):
        a, b, c, d = (random.Random(seed).sample(range(1, 10**6), size) for seed in range(4))
        arguments = {
            "pair": (ss.SinglePair, a, b),
            "sum": (ss.SinglePairSum, [(a, b), (c, d)], a),
            "ramp": (ss.RampGram, a),
        }
        build, *rest = arguments[family]
        Counted.products = 0
        call(build(*rest, ring=Counting()))
        return Counted.products

    assert 0 < products(80) < 1.2 * 2**degree * products(40)


@pytest.mark.parametrize(
    "M",
    [
        ss.SinglePair([1, 2], [3, h]),
        ss.SinglePair(lambda i: r**-i, lambda i: r**i, n=n),
        ss.SinglePairSum([(sp.IndexedBase("t"), 1), ([1, 2], 3)], diag=h, n=n),
        ss.SinglePairSum([(lambda i: i, 1)] * 30, n=20, ring=ss.Zmod(60)),
        ss.RampGram(np.array([3.0, 0.5, 2.0])),
        ss.RampGram(lambda i: (i + 1) * h, n=n, scaled=True),
    ],
    ids=lambda M: type(M).__name__,
)
def test_matrices_pickle_and_print(M):
    for twin in (pickle.loads(pickle.dumps(M)), copy.deepcopy(M)):
        assert (twin.shape, twin[1, 0], twin.latex()) == (M.shape, M[1, 0], M.latex())
    assert len(repr(M)) < 200 and "pmatrix" in sp.latex(M)


@pytest.mark.parametrize(
    "build, message",
    [
        (lambda: ss.SinglePair([1, 2], [1, 2, 3]), "b needs 2 items"),
        (lambda: ss.SinglePair(1, 2), "pass n"),
        (lambda: ss.SinglePair(["a"], 1), "never evaluated"),
        (lambda: ss.SinglePairSum(5, n=2), "list of pairs"),
        (lambda: ss.SinglePairSum([(1, 2, 3)], n=2), r"pairs\[0\] must be two generators"),
        (lambda: ss.SinglePairSum([([1, 2], [1, float("nan")])]), r"pairs\[0\]\[1\]\[1\] must be finite"),
        (lambda: ss.SinglePair([1], 1) + ss.SinglePair([1, 2], 1), "one size"),
        (lambda: ss.SinglePair([1], 1, ring=ss.Zmod(5)) + ss.SinglePair([1], 1, ring=ss.Zmod(7)), "one ring"),
        (lambda: ss.RampGram([1, 2, 3], ring=ss.Zmod(60)), "6 is no unit"),
        (lambda: ss.RampGram([1, 2], n=4), "never repeat"),
        (lambda: ss.RampGram([1, 2], n=n), "never repeat"),
        (lambda: ss.RampGram([2, h, 1]), "increasing"),
        (lambda: ss.RampGram([h, -1]), "increasing"),
        (lambda: ss.RampGram([1], scaled="yes"), "True or False"),
        (lambda: ss.ramp_coefficient("201"), "list of exponents"),
        (lambda: ss.ramp_coefficient([1, -1]), r"word\[1\]"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(ss.InvalidInput, match=message):
        build()
