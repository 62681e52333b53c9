"""Single-pair matrices, their sums and ramp Gram matrices of symbolic size, against dense answers."""

import pytest
import sympy as sp

import dense
import semisep_sym as ss
from dense_pairs import pair_sum, ramp_gram

n, i, j, x, r, s, h = sp.symbols("n i j x r s h")
t = sp.IndexedBase("t")
TIMES = [2, 3, 7, 8, 12, 19, 21]
POINT = {r: sp.Rational(2, 3), s: 5, h: sp.Rational(1, 2), x: 7} | {t[k]: time for k, time in enumerate(TIMES)}
AR1 = (lambda k: r**-k, lambda k: r**k)
SUMS = {
    "AR(1)": ([AR1], 0),
    "Brownian": ([(lambda k: t[k], 1)], 0),
    "Lehmer": ([(lambda k: k + 1, lambda k: 1 / (k + 1))], 0),
    "periodic pair": ([([1, r], [3, 1, 2])], 0),
    "AR(1) and noise": ([AR1], s),
    "Brownian and noise": ([(lambda k: k + 1, 1)], 1),
    "equal correlations": ([(r, 1)], 1 - r),
    "rank one and a diagonal": ([(1, 1)], lambda k: t[k]),
    "distances": ([(lambda k: -k, 1), (1, lambda k: k)], 0),
    "bridge": ([(lambda k: k + 1, 1), (lambda k: -(k + 1) / (n + 1), lambda k: k + 1)], 0),
    "rank two": ([(lambda k: k, 1), (1, lambda k: k)], s),
    "rank two alone": ([(lambda k: k, 1), (1, lambda k: k)], 0),
    "signs": ([(-1, lambda k: (-1) ** k)], 1),
    "open sums": ([(lambda k: n - k, lambda k: k + 1), (lambda k: k * k, 2)], 0),
    "two AR(1)": ([AR1, (lambda k: s**-k, lambda k: s**k)], 0),
    "from the last row": ([(1, lambda k: 1 / (k + 1))], 2),
    "no congruence": ([(lambda k: k, 1), (1, lambda k: k * k)], [1, 2]),
}
KNOTS = {
    "equal gaps": lambda k: (k + 1) * h,
    "shifted": lambda k: s + k * h,
    "falling": lambda k: n - k,
    "geometric": lambda k: 2**k,
    "any": lambda k: t[k],
}
LONG = {
    "open sums",
    "signs",
    "shifted",
    "AR(1) and noise",
    "rank one and a diagonal",
    "two AR(1)",
    "from the last row",
    "no congruence",
    "geometric",
    "any",
}
POSITIONS = [(size, p, q) for size in (1, 2, 3, 5) for p, q in dense.positions(size) if p <= q or p == size - 1]


def at(expr, size, p=0, q=0):
    return sp.sympify(expr).subs({n: size, i: p, j: q}).doit().subs(POINT)


def rows_at(name, size):
    if name in KNOTS:
        return sp.Matrix(ramp_gram([at(KNOTS[name](k), size) for k in range(size)]))
    return sp.Matrix(pair_sum(*SUMS[name], size)).subs(n, size).subs(POINT)


def matrix(name):
    if name in KNOTS:
        return ss.RampGram(KNOTS[name], n=n)
    pairs, diag = SUMS[name]
    return ss.SinglePair(*pairs[0], n=n) if (len(pairs), diag) == (1, 0) else ss.SinglePairSum(pairs, diag, n=n)


@pytest.mark.parametrize("name", SUMS | KNOTS)
def test_the_determinant_and_the_characteristic_polynomial(name):
    determinant, polynomial = matrix(name).det(), matrix(name).charpoly(x)
    for size in (1, 2, 3, 5):
        K = rows_at(name, size)
        assert (at(determinant, size), at(polynomial, size)) == (K.det(), (POINT[x] * sp.eye(size) - K).det())


@pytest.mark.parametrize("name", [name for name in SUMS | KNOTS if name not in ("two AR(1)", "geometric")])
def test_the_general_entry_of_the_inverse(name):
    entry = matrix(name).inverse_entry(i, j)
    for size, p, q in POSITIONS[::5] if name in LONG else POSITIONS:
        if (K := rows_at(name, size)).det() != 0:
            assert at(entry, size, p, q) == K.inv()[p, q]


@pytest.mark.parametrize("name", [name for name in SUMS | KNOTS if name not in LONG])
def test_the_general_solution(name):
    solution = matrix(name).solve(lambda k: k + 2)[i, 0]
    for size in (1, 2, 3, 5):
        if (K := rows_at(name, size)).det() != 0:
            assert K * sp.Matrix([at(solution, size, p) for p in range(size)]) == sp.Matrix(range(2, size + 2))


def test_an_elementary_inverse_is_listed_by_cases():
    beside = sp.Eq(abs(i - j), 1)
    assert matrix("bridge").inverse_entry(i, j) == sp.Piecewise((2, sp.Eq(i, j)), (-1, beside), (0, True))
    assert not any(power.exp.has(n) for power in matrix("distances").inverse_entry(i, j).atoms(sp.Pow))
    alone = ss.SinglePairSum([(r, 1)], diag=s, n=n).inverse_entry(i, j).subs(s, 0).subs({n: 1, i: 0, j: 0})
    assert alone == 1 / r


def test_a_low_rank_gives_a_closed_determinant():
    determinant = ss.SinglePairSum([(lambda k: k, 1), (1, lambda k: k)], diag=1, n=n).det()
    assert sp.expand(determinant) == sp.expand(1 + n * (n - 1) - n**2 * (n**2 - 1) / 12)


def test_the_ar1_covariance():
    K = ss.SinglePair(*AR1, n=n)
    precision = ss.Tridiagonal(1 + r**2, -r, n=n, plus={(0, 0): -(r**2), (-1, -1): -(r**2)})
    assert K.det() == (1 - r**2) ** (n - 1)
    assert ss.verify(K.inv() * (1 - r**2), precision)
    assert ss.verify(K.inverse_formula(), K.structured_inverse())
    for size in (1, 2, 4):
        assert K.det().subs(r, 0).subs(n, size) == 1
        assert K.inv().subs(r, 0).subs(n, size).as_explicit() == sp.eye(size)
        assert K.inverse_formula().evaluate(r=6, n=size, ring=ss.Zmod(12)) == (
            sp.Matrix(size, size, lambda p, q: 6 ** abs(p - q)).inv_mod(12).tolist()
        )


def test_the_brownian_covariance():
    K = ss.SinglePair(t, 1, n=n)
    assert K.det().dummy_eq(t[0] * sp.Product(t[i] - t[i - 1], (i, 1, n - 1)))
    for size in (1, 2, 5):
        inverse = K.structured_inverse().subs(n, size).to_sympy().subs(POINT)
        assert inverse == sp.Matrix(pair_sum([(TIMES, 1)], n=size)).inv()


def test_equal_gaps_give_chebyshev_values():
    G = ss.RampGram(lambda k: (k + 1) * h, n=n)
    assert G.det() == h ** (3 * n) * sp.chebyshevt(n, 2) / 6**n
    assert ss.verify(G.det_formula(), G.det())
    assert ss.verify(G.inverse_formula(i, j), G.inverse_entry(i, j))
    assert ss.verify(G.det_formula(), h ** (2 * n + 1) * sp.chebyshevt(n, 2) / 6**n).counterexample[n] == 2
    assert ss.verify(ss.RampGram([r, s]).det_formula(), r**3 * (s - r) ** 2 * (4 * s - r) / 36)


def test_thirty_symbolic_knots_stay_in_named_gaps():
    knots, values = sp.symbols("k1:31"), [k * k + k for k in range(1, 31)]
    f = ss.RampGram(knots).inverse_formula()
    assert f.where[sp.Symbol("h_30")] == knots[29] - knots[28] and len(f.latex()) < 6000
    assert f.evaluate(k=values) * sp.Matrix(ramp_gram(values)) == sp.eye(30)


@pytest.mark.parametrize("size", [1, 2, 3, 5])
def test_the_ramp_inverse_as_it_is_shown(size):
    knots = sp.symbols(f"k:{size}")
    shown = ss.RampGram(knots).inverse_formula().to_sympy()
    assert shown.xreplace(dict(zip(knots, map(sp.S, TIMES)))) == sp.Matrix(ramp_gram(TIMES[:size])).inv()


@pytest.mark.parametrize("diag, off", [(2, -1), (s, r), ([3, s], [1, 2]), (lambda k: 2 * k + 3, lambda k: k + 1)])
def test_the_inverse_of_a_tridiagonal_matrix_is_single_pair_at_every_size(diag, off):
    inverse = ss.Tridiagonal(diag, off, n=n).structured_inverse()
    for size in (1, 2, 5):
        expected = sp.Matrix(dense.tridiagonal(diag, off, n=size)).subs(POINT).inv()
        assert inverse.subs(n, size).to_sympy().doit().subs(POINT) == expected


@pytest.mark.parametrize("knots", [[6, 8, 10], [2, 8, 11], [1, 4, 8, 9]])
def test_gaps_that_divide_zero_leave_no_inverse_formula(knots):
    with pytest.raises(ss.NotInvertible):
        ss.RampGram(knots, scaled=True, ring=ss.Zmod(12)).inverse_formula()


def test_a_single_pair_that_is_regular_at_size_one_alone():
    matrix = ss.SinglePair(3, 5, n=n)
    formula = matrix.inverse_formula(i, j)
    assert formula.evaluate(n=1, i=0, j=0) == matrix.inverse_entry(0, 0).subs(n, 1) == sp.Rational(1, 15)
    for singular in (
        lambda: formula.evaluate(n=2, i=0, j=0),
        lambda: matrix.inverse_formula(0, 1),
        lambda: ss.Tridiagonal(0, 0, n=n).inverse_formula(i, j),
    ):
        with pytest.raises(ss.NotInvertible):
            singular()
