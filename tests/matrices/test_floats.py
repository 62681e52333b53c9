"""Floats give right digits in every family, however ill-conditioned the matrix."""

import random

import numpy as np
import pytest
import sympy as sp
from flint import arb, arb_mat, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

import dense
import semisep_sym as ss
from dense_pairs import pair_sum, ramp_gram

TOLERANCE = sp.Rational(1, 10**15)
floats = st.sampled_from([0.0, 0.1, -0.1, 0.2, 0.3, 1.0, 1 + 2**-52, 1e-200, -3e200]) | st.floats(-9, 9)


def exact(value):
    return list(map(exact, value)) if isinstance(value, list | tuple) else sp.Rational(value)


def assert_digits(computed, true):
    for x, y in zip(computed, true, strict=True):
        assert (x.is_Float or x == 0) and abs(sp.Rational(x) - y) <= TOLERANCE * abs(y)


def assert_right_digits(M, rows):
    determinant, adjugate = sp.S(dense.det(rows)), sp.Matrix(dense.adjugate(rows))
    assert_digits([M.det(), *M.adjugate()], [determinant, *adjugate])
    assert_digits(M.charpoly(sp.Symbol("x")).all_coeffs(), dense.berkowitz(rows))
    if determinant == 0:
        for call in (M.inv, lambda: M.solve(1), lambda: M.inverse_entry(0, 0)):
            with pytest.raises(ss.NotInvertible):
                call()
        return
    inverse = adjugate / determinant
    assert_digits([*M.inv(), M.inverse_entry(0, -1)], [*inverse, inverse[0, -1]])
    assert_digits(M.solve(0.1), inverse * sp.ones(len(rows), 1) * exact(0.1))


@settings(max_examples=15)
@given(size=st.integers(1, 5), cyclic=st.booleans(), data=st.data())
def test_every_family_has_right_digits(size, cyclic, data):
    given = a, b, c, d, e = [data.draw(st.lists(floats, min_size=size, max_size=size)) for _ in range(5)]
    A, B, C, D, E = exact(given)
    T = ss.Tridiagonal(a, b, lower=c, n=size, cyclic=cyclic)
    assert_right_digits(T, dense.tridiagonal(A, B, C, size, cyclic))
    assert_right_digits(ss.SinglePair(a, b), pair_sum([(A, B)], n=size))
    assert_right_digits(ss.SinglePairSum([(a, b), (c, d)], e), pair_sum([(A, B), (C, D)], E, size))
    knots = list(map(abs, a))
    assert_right_digits(ss.RampGram(knots), ramp_gram(exact(knots)))


@pytest.mark.parametrize("epsilon", [1e-1, 1e-6, 1e-15, 0.0])
def test_experiment_5_1(epsilon):
    pairs = [([1, 1, 1], [1, 5 / 3, 3]), ([0, 1, epsilon - 3], 1)]
    assert_right_digits(ss.SinglePairSum(pairs), pair_sum(exact(pairs), n=3))


def test_a_singular_matrix_of_floats_is_singular():
    assert ss.Tridiagonal(0.1, 0.1, n=200).det() == 0
    with pytest.raises(ss.NotInvertible):
        ss.RampGram([0.1, 0.7, 0.1]).solve(1)


def test_a_sparse_inverse_is_not_refused_for_the_size_of_a_full_one():
    points = sorted(np.random.default_rng(0).random(30))
    with ss.limits(bits=5 * 10**5):
        inverse = ss.SinglePairSum([([-p for p in points], 1), (1, points)]).inv()
    assert_digits([inverse[3, 4], inverse[3, 9]], [1 / (2 * (exact(points[4]) - exact(points[3]))), 0])


def assert_close_to_dense_balls(M, rows, column):
    """`rows` makes the matrix from a conversion of floats."""
    with ctx.workprec(1200):
        K = arb_mat(rows(arb))
        true = [K.det(), *K.inv().entries(), *K.solve(arb_mat([[y] for y in column])).entries()]
        for x, y in zip([M.det(), *M.inv(), *M.solve(column)], true, strict=True):
            sign, mantissa, exponent, _ = x._mpf_
            assert abs(arb((int(mantissa) * (-1) ** sign, exponent)) / y - 1) < 1e-15


def test_long_matrices_have_right_digits():
    size, draw = 60, random.Random(0)
    a, b, c, d, y = ([draw.random() for _ in range(size)] for _ in range(5))
    assert_close_to_dense_balls(ss.RampGram(a), lambda f: ramp_gram(list(map(f, a)), 1 / f(6)), y)
    assert_close_to_dense_balls(
        ss.SinglePairSum([(a, b), (c, d)], 1e-9),
        lambda f: pair_sum([([*map(f, a)], b), ([*map(f, c)], d)], 1e-9, size),
        y,
    )
    assert_close_to_dense_balls(ss.Tridiagonal(a, b[1:]), lambda f: dense.tridiagonal([*map(f, a)], b[1:]), y)


def test_a_thousand_random_knots():
    knots, y = np.random.default_rng(0).random((2, 1000))
    G = ss.RampGram(knots)
    assert 0 < G.det() < sp.Float("1e-9000")
    precise = ss.RampGram([sp.Float(knot, 60) for knot in knots]).solve(y)
    assert_digits(G.solve(y), exact(list(precise)))
    for i in (0, 500, 999):
        low, high = np.minimum(knots, knots[i]), np.maximum(knots, knots[i])
        row = [k**2 * (3 * m - k) / 6 for k, m in zip(exact(list(low)), exact(list(high)))]
        assert abs(sum(map(sp.Mul, row, precise)) - y[i]) < 1e-35
