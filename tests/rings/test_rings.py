import copy
import pickle

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import semisep_sym as ss
from strategies import RINGS, entries, u, v

x, y = sp.symbols("x y")
over_all_rings = pytest.mark.parametrize("ring", RINGS, ids=str)


@over_all_rings
def test_ring_laws_hold_and_units_are_decided(ring):
    ss.check_ring(ring, decidable=True, trials=15)


@over_all_rings
@given(data=st.data())
def test_conversion_is_a_ring_map(ring, data):
    a, b = data.draw(entries(ring)), data.draw(entries(ring))
    assert ring(ring(a) * ring(b) - ring(a) ** 3 + 2) == ring(sp.expand(a * b - a**3 + 2))
    assert ring(sp.sympify(ring(a))) == ring(a)


@over_all_rings
def test_rings_and_elements_survive_pickle_and_deepcopy(ring):
    element = ring(7 + sum(ring.symbols))
    for clone in (copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))):
        assert clone(ring) == ring
        assert clone(element) == element and hash(clone(element)) == hash(element)


@pytest.mark.parametrize("m", [1, 2, 8, 60, 2**64, 60 * 2**70])
def test_residues_stay_in_range_and_mix_with_integers(m):
    r = ss.Zmod(m)(-11)
    assert sp.sympify(r) == -11 % m
    for seven in (7, sp.Integer(7)):
        assert sp.sympify(seven * r + seven) == -70 % m and sp.sympify(seven - r) == 18 % m
        assert seven * r == -77 + m


@pytest.mark.parametrize("m", [60, 60 * 2**70])
@pytest.mark.parametrize("names", ["x", "x y"])
def test_a_unit_plus_a_nilpotent_is_a_unit(m, names):
    ring = ss.PolynomialRing(ss.Zmod(m), names)
    unit = ring(7 + 30 * x)
    assert unit * unit**-1 == 1
    for other in (2, 1 + 2 * x, x, 30 * x):
        with pytest.raises(ss.NotInvertible):
            ring(other) ** -1


def test_division_that_would_abort_flint_raises_instead():
    (t,) = ss.PolynomialRing(ss.Zmod(60), "t").gens
    for divisor in (2, 2 * t + 1, 0):
        with pytest.raises(ss.NotInvertible):
            (2 * t + 2) / divisor
    assert (7 * t + 7) / 7 == t + 1


@pytest.mark.parametrize(
    "base", [ss.ZZ(3), ss.QQ(sp.Rational(1, 2)), ss.PolynomialRing(ss.Zmod(60), "x")(x + 1)], ids=str
)
def test_a_huge_power_is_refused(base):
    with pytest.raises(ss.TooLarge):
        base**10**12


def test_a_huge_power_with_a_small_value_is_computed():
    assert ss.ZZ(-1) ** (10**30 + 1) == -1
    assert ss.Zmod(60)(7) ** 10**30 == 1
    assert sp.sympify(ss.PolynomialRing(ss.ZZ, "x y")(x * y) ** 10**12) == (x * y) ** 10**12


def test_coefficients_come_lowest_first_in_the_base():
    inner = ss.PolynomialRing(ss.Zmod(4), "u")
    assert ss.PolynomialRing(inner, "v")((u + v) ** 2).coefficients() == [inner(u**2), inner(2 * u), 1]
    assert ss.PolynomialRing(ss.QQ, "x")(0).coefficients() == []
    with pytest.raises(ss.InvalidInput, match="one variable"):
        ss.PolynomialRing(ss.ZZ, "x y")(x).coefficients()


def test_variables_may_have_any_name():
    ring = ss.PolynomialRing(ss.ZZ, "α x₁")
    alpha, first = ring.gens
    assert sp.sympify(alpha * first) == sp.Symbol("α") * sp.Symbol("x₁")


def test_elements_of_different_rings_neither_mix_nor_compare_equal():
    assert ss.Zmod(60)(1) != ss.Zmod(7)(1)
    with pytest.raises(ss.InvalidInput, match=r"Zmod\(7\).*Zmod\(60\)"):
        ss.Zmod(60)(1) + ss.Zmod(7)(1)


@pytest.mark.parametrize("m", [0, -3, 2.5, 2.0, True, "60", None, x])
def test_a_bad_modulus_is_refused(m):
    with pytest.raises(ss.InvalidInput, match="an integer from 1"):
        ss.Zmod(m)


def test_check_ring_finds_a_broken_adapter():
    class WrongInverse(ss.Ring):
        def from_int(self, integer):
            return integer

        def inverse(self, x):
            return x

    with pytest.raises(ss.InvalidInput, match="inverse"):
        ss.check_ring(WrongInverse())


def test_numbers_of_any_length_are_displayed():
    big = ss.Tridiagonal(3, 1, n=11000, ring=ss.ZZ).det()
    assert len(str(big)) > 4300 and big.latex() == repr(big)
    matrix = ss.Tridiagonal([int(big), 1], 1, ring=ss.QQ)
    assert all(len(shown) > 4300 for shown in (matrix.latex(), matrix.det_formula().latex(), matrix.inv().latex()))
    assert len(repr(matrix)) < 300


def test_a_result_multiplies_the_matrix_it_came_from():
    matrix = ss.Tridiagonal(2, 1, n=2, ring=ss.QQ)
    assert matrix @ matrix.inv() == matrix.inv() @ matrix == [[1, 0], [0, 1]]
    assert float(matrix.inverse_entry(0, 0)) == 2 / 3


def test_an_unknown_function_has_one_value_at_arguments_that_are_equal_in_secret():
    f, one = sp.Function("f"), sp.sin(x) ** 2 + sp.cos(x) ** 2
    for zero in f(one) - f(1), f(f(one * y)) - f(f(y)), f(x).diff(x) * (one - 1):
        with pytest.raises(ss.NotInvertible):
            ss.Tridiagonal([zero], 0).inv()
    for unit in f(one) - f(2), f(x).diff(x) * sp.sin(x), sp.Integral(f(y), (y, 0, x)) - f(x):
        assert sp.cancel(ss.Tridiagonal([unit], 0).inverse_entry(0, 0) * unit) == 1
