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
from hypothesis import given
from hypothesis import strategies as st

import dense
import semisep_sym as ss
from strategies import RINGS, entries

NAMES = dict(zip("abcde", ["minors", "unit-diagonal", "unit-subdiagonal", "annihilative", "permanent"]))
CASES = json.loads((Path(__file__).parents[1] / "vectors" / "triangular.json").read_text())["cases"]


def rationals(rows):
    return sp.Matrix([list(map(sp.Rational, row)) for row in rows])


def from_the_right(factorization):
    """L_0 to L_n."""
    return [factor.to_sympy() for factor in reversed(factorization.factors)]


def multiplied(factors):
    return sp.prod(factors[::-1])


def random_triangle(n, seed=0):
    rng = random.Random(seed)
    return sp.Matrix(n, n, lambda i, j: sp.Rational(rng.randint(1, 999), rng.randint(1, 9)) if j <= i else 0)


def cases(kind):
    return pytest.mark.parametrize("case", [c for c in CASES if c["kind"] == kind], ids=lambda case: case["name"])


@cases("triangular")
def test_triangular_vectors(case):
    F = ss.bidiagonal_factors(rationals(case["matrix"]), NAMES[case["normalisation"]])
    assert from_the_right(F) == list(map(rationals, case["factors"]))
    assert from_the_right(F.inverse()) == list(map(rationals, case["inverse_factors"]))
    assert F.inverse().product() == rationals(case["inverse"])
    f, g = rationals([case["f"]]).T, rationals([case["g"]]).T
    assert F.apply(g) == f == F.inverse().solve(g)
    assert F.solve(f) == g == F.inverse().apply(f)


@cases("square")
def test_square_vectors(case):
    G = rationals(case["matrix"])
    F = ss.bidiagonal_factors(G)
    assert from_the_right(F) == list(map(rationals, case["factors"]))
    assert F.inverse().product() == G.inv()
    assert ss.is_totally_positive(G) == case["totally_positive"]


@cases("failure")
def test_failures_name_the_minor(case):
    i, j = case["fails_at"]
    rows = f"row {i - 2}" if j == 1 else f"rows {i - j - 1} to {i - 2}"
    with pytest.raises(ss.NotApplicable, match=f"minor on {rows} and column"):
        ss.bidiagonal_factors(rationals(case["matrix"]))


class Minors:
    """The manuscript's minors of a triangle, by determinants, with indices from 1."""

    def __init__(self, A):
        self.A = A

    def __call__(self, i, j, first=1, last_row=None, last_column=None):
        if j <= 0:
            return sp.S.One
        rows = [*range(i - 1, i + j - 2), (last_row or i + j - 1) - 1]
        part = self.A.extract(rows, list(range(first - 1, first + j - 1)))
        if last_column is not None:
            part[:, -1] = last_column.extract(rows, [0])
        return part.det()

    def sigma(self, i, j):
        return self(i, j, last_column=sp.ones(self.A.rows, 1))

    def weights(self, letter):
        a, A = self, self.A
        return {
            "a": (lambda i, j: a(i, j - 1) * a(i, j), lambda i, j: 1),
            "b": (lambda i, j: a(i, j - 1), lambda i, j: a(i, j - 1) * A[i + j - 2, i + j - 2]),
            "c": (a, lambda i, j: a(i + 1, j - 1)),
            "d": (lambda i, j: (-1) ** (j - 1) * a(i + 1, j - 1), a),
            "e": (a.sigma, a.sigma),
        }[letter]


@pytest.mark.parametrize("letter", NAMES)
def test_partial_products_are_quotients_of_minors(letter):
    n, A = 5, random_triangle(5)
    a, F = Minors(A), ss.bidiagonal_factors(A, NAMES[letter])
    (w, W), L, M = a.weights(letter), from_the_right(F), from_the_right(F.inverse())
    for s in range(n):
        right, left, reduced = multiplied(L[: s + 1]), multiplied(L[s + 1 :]), multiplied(M[: s + 1]) * A
        assert right[:s, :] == A[:s, :]
        assert left[:, :s] == sp.eye(n)[:, :s] == reduced[:s, :].T
        for k in range(1, n - s + 1):
            for j in range(n):
                assert right[s + k - 1, j] == a(s + 1, k, last_column=A[:, j]) / w(s + 1, k)
                assert reduced[s + k - 1, j] == a(k, s + 1, last_column=A[:, j]) / W(k, s + 1)
            for i in range(s + k, n + 1):
                scale = w(s + 1, k) / (a(s + 1, k - 1) * a(s + 1, k))
                assert left[i - 1, s + k - 1] == a(s + 1, k, last_row=i) * scale


def test_the_factors_of_minor_quotients_satisfy_the_identities_among_minors():
    n, A = 5, random_triangle(5, seed=1)
    a, L = Minors(A), from_the_right(ss.bidiagonal_factors(A, "minors"))
    for s, k in filter(lambda pair: sum(pair) < n, itertools.product(range(1, n), repeat=2)):
        d, e = L[s][s + k - 1, s + k - 1], L[s][s + k - 1, s + k - 2]
        assert (d, e) == (a(s, k + 1) / a(s + 1, k), a(s, k - 1) / a(s + 1, k - 1))
        for row in range(s + k + 1, n + 1):
            below = a(s + 1, k + 1, last_row=row) * a(s, k) / a(s + 1, k)
            assert d * a(s + 1, k, last_row=row) + below == a(s, k + 1, last_row=row)


def test_minors_of_the_inverse():
    n, A = 5, random_triangle(5, seed=2)
    a, c = Minors(A), Minors(ss.bidiagonal_factors(A).inverse().product())
    for k, i in itertools.combinations_with_replacement(range(1, n + 1), 2):
        for j in range(1, n - i + 2):
            diagonal = sp.prod(A[t, t] for t in range(k - 1, i + j - 1))
            assert c(i, j, first=k) == (-1) ** (j * (i - k)) * a(k + j, i - k, first=k) / diagonal


@pytest.mark.parametrize("name", NAMES.values())
def test_entries_are_sums_over_paths(name):
    n, A = 4, random_triangle(4, seed=3)
    L = from_the_right(ss.bidiagonal_factors(A, name))
    for j, i in itertools.combinations_with_replacement(range(n), 2):
        steps = (s for s in itertools.product((0, 1), repeat=n) if sum(s) == i - j)
        paths = [list(itertools.accumulate(s, initial=j)) for s in steps]
        assert A[i, j] == L[0][j, j] * sum(sp.prod(L[s + 1][r[s + 1], r[s]] for s in range(n)) for r in paths)


def test_the_psi_theta_phi_scheme_gives_the_annihilative_solver():
    n, A = 5, random_triangle(5, seed=4)
    M = from_the_right(ss.bidiagonal_factors(A, "annihilative").inverse())
    psi = theta = {(i, k): A[i, k + 1] / A[i, k] for i in range(n) for k in range(i)}
    for r in range(1, n):
        phi = {(i, k): psi[i + 1, k] - theta.get((i, k), 0) for i in range(n - r) for k in range(i + 1)}
        assert [M[r][r + i, r + i - 1] for i in range(n - r)] == [-1 / phi[i, 0] for i in range(n - r)]
        rho = {(i, k): phi[i, k + 1] / phi[i, k] for i, k in phi if k < i}
        psi, theta = {(i, k): x * psi[i + 1, k] for (i, k), x in rho.items()}, {p: rho[p] * theta[p] for p in rho}


def test_pascal_has_every_multiplier_one():
    P = sp.Matrix(5, 5, sp.binomial)
    F = ss.bidiagonal_factors(P)
    assert (F.product(), F.inverse().product()) == (P, P.inv())
    assert {L[i + 1, i] for s, L in enumerate(from_the_right(F)) if s for i in range(s - 1, 4)} == {1}


def test_vandermonde_has_factored_entries():
    x = sp.symbols("x0:4")
    L = from_the_right(ss.bidiagonal_factors(sp.Matrix(4, 4, lambda i, j: x[i] ** j)))
    assert dense.same(L[3][3, 3], sp.prod(x[3] - x[k] for k in range(3)))
    assert dense.same(L[4][3, 2], (x[3] - x[2]) * (x[3] - x[1]) / ((x[2] - x[1]) * (x[2] - x[0])))
    assert (len(L[3][3, 3].args), len(L[4][3, 2].args)) == (3, 4)
    assert [L[2][k, k + 1] for k in range(3)] == list(x[:3])


def test_cauchy_pivots():
    x, y = sp.symbols("x0:3"), sp.symbols("y0:3")
    D = ss.bidiagonal_factors(sp.Matrix(3, 3, lambda i, j: 1 / (x[i] + y[j]))).factors[2]
    for i in range(3):
        ratios = [(x[i] - x[k]) * (y[i] - y[k]) / ((x[i] + y[k]) * (x[k] + y[i])) for k in range(i)]
        assert sp.factor(D[i, i] * (x[i] + y[i]) / sp.prod(ratios)) == 1


@given(st.data(), st.sampled_from(RINGS), st.sampled_from(list(NAMES.values())), st.integers(1, 4))
def test_any_ring_factors_or_names_a_minor(data, ring, name, n):
    shape = data.draw(st.sampled_from([lambda i, j: j <= i, lambda i, j: j >= i, lambda i, j: True]))
    items = st.sampled_from([1, -1, 7, 11]) | entries(ring)
    rows = [[data.draw(items) if shape(i, j) else 0 for j in range(n)] for i in range(n)]
    try:
        F = ss.bidiagonal_factors(rows, name, ring=ring)
    except ss.NotApplicable as error:
        assert "minor on" in str(error)
        return
    assert F.product().tolist() == [list(map(ring, row)) for row in rows]


@pytest.mark.parametrize("name", NAMES.values())
@pytest.mark.parametrize("ring", [None, ss.Zmod(1009**2 * 1013)])
@pytest.mark.parametrize("n", [1, 2, 4])
def test_lower_upper_and_square_matrices_with_their_inverses(name, ring, n):
    lower = random_triangle(n, seed=5)
    for A in (lower, lower.T, lower + random_triangle(n, seed=6).T):
        F = ss.bidiagonal_factors(A, name, ring=ring)
        assert F.product() == A and F.inverse().product() == A.inv() and F.inverse().inverse().product() == A
        assert F.solve(A) == sp.eye(n) and F.apply(lambda i: i) == A * sp.Matrix(range(n))
        difference = multiplied(from_the_right(F)) - A
        assert all((x if ring is None else ring(x)) == 0 for x in difference)


@pytest.mark.parametrize("name", ["unit-diagonal", "permanent"])
def test_matrices_with_zero_minors(name):
    half = sp.Rational(1, 2)
    banded = sp.Matrix([[1, 0, 0, 0], [half, half, 0, 0], [0, 3, -2, 0], [0, 0, -1, 2]])
    for A in (sp.eye(4), banded, sp.Matrix([[1, 0, 0], [0, 1, 0], [0, 5, -4]])):
        F = ss.bidiagonal_factors(A, name)
        assert (F.product(), F.inverse().product()) == (A, A.inv())
        if name == "permanent":
            assert all(
                L * sp.ones(A.rows, 1) == sp.ones(A.rows, 1) for G in (F, F.inverse()) for L in from_the_right(G)
            )


@pytest.mark.parametrize("name", ["minors", "unit-subdiagonal", "annihilative"])
def test_a_zero_in_the_first_column_rules_out_three_normalisations(name):
    with pytest.raises(ss.NotApplicable, match="row 1 and column 0 is 0"):
        ss.bidiagonal_factors(sp.eye(3), name)


def test_a_singular_triangle_factors_but_has_no_inverse():
    F = ss.bidiagonal_factors([[2, 0], [4, 0]])
    assert F.product().tolist() == [[2, 0], [4, 0]]
    for call in (F.inverse, lambda: F.solve(1)):
        with pytest.raises(ss.NotInvertible):
            call()


def test_a_family_keeps_its_ring():
    T = ss.Tridiagonal(3, 1, n=3, ring=ss.Zmod(101))
    assert ss.bidiagonal_factors(T).inverse().product() == T.inv()
    with pytest.raises(ss.NotApplicable, match=r"is 3, which is no unit in Zmod\(60\)"):
        ss.bidiagonal_factors(ss.Tridiagonal(3, 1, n=3, ring=ss.Zmod(60)))


def test_floats_give_right_digits_on_an_ill_conditioned_matrix():
    H = np.array([[1 / (i + j + 1) for j in range(12)] for i in range(12)])
    exact = sp.Matrix(H).applyfunc(sp.Rational).solve(sp.ones(12, 1))
    assert all(abs(x / y - 1) < 1e-15 for x, y in zip(ss.bidiagonal_factors(H).solve(1), exact))


class Counted(Fraction):
    products = 0

    def __mul__(self, other):
        Counted.products += 1
        return Counted(Fraction(self) * Fraction(other))

    def __add__(self, other):
        return Counted(Fraction(self) + Fraction(other))

    def __sub__(self, other):
        return Counted(Fraction(self) - Fraction(other))


class Counting(ss.Ring):
    def from_int(self, integer):
        return Counted(integer)

    def inverse(self, x):
        return Counted(1 / x) if x else None


def test_factoring_is_cubic_and_sweeping_quadratic():
    n, Counted.products = 30, 0
    F = ss.bidiagonal_factors([[math.comb(i, j) for j in range(n)] for i in range(n)], "minors", ring=Counting())
    assert Counted.products < n**3
    for sweep in (F.apply, F.solve):
        Counted.products = 0
        sweep(1)
        assert Counted.products < 3 * n**2


def test_display_and_copies():
    F = ss.bidiagonal_factors(random_triangle(3), ring=ss.Zmod(1009))
    for twin in (pickle.loads(pickle.dumps(F)), copy.deepcopy(F)):
        assert twin.product() == F.product() and twin.latex() == F.latex()
    large = ss.bidiagonal_factors(sp.Matrix(30, 30, sp.binomial))
    assert len(large.latex()) < 2000 and len(repr(large)) < 80


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[1, 0], [1]],), "square"),
        (([],), "at least one row"),
        (([["a"]],), "symbols"),
        (([[1]], "lu"), "one of"),
        (([[float("nan")]],), "finite"),
        ((ss.Tridiagonal(2, 1, n=sp.Symbol("n")),), "concrete"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ss.InvalidInput, match=message):
        ss.bidiagonal_factors(*arguments)


def test_a_huge_matrix_is_refused():
    with pytest.raises(ss.TooLarge):
        ss.bidiagonal_factors(ss.Tridiagonal(2, 1, n=10**9))
