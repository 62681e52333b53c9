import pickle

import flint
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from sympy.polys.agca.extensions import FiniteExtension

import dense
import semisep_sym as ss
from bare import Dual, parts
from strategies import small, tridiagonals

x, y, n = sp.symbols("x y n")
EXAMPLE = {"diag": [1, 2, 3], "upper": [1, -1, 1], "lower": [12, 7, 1], "n": 19}
DETERMINANT = 248717929


@given(tridiagonals(st.builds(Dual, small, small), largest=6))
def test_a_class_with_only_three_operations_gets_determinants_and_adjugates(arguments):
    matrix, rows = ss.Tridiagonal(**arguments), dense.tridiagonal(**arguments)
    assert parts(matrix.det()) == parts(dense.det(rows))
    adjugate = matrix.adjugate()
    for i, j in dense.positions(len(rows)):
        assert parts(adjugate[i, j]) == parts(matrix.adjugate_entry(i, j)) == parts(dense.cofactor(rows, i, j))


def test_such_a_class_reaches_huge_sizes_formulas_and_polynomials():
    size = 10**6
    slope = size * (size + 1) * (size + 2) // 6  # The derivative of U_{n+1}(a, 1) at a = 2.
    assert parts(ss.Tridiagonal(Dual(2, 1), -1, n=size).det()) == (size + 1, slope)
    assert parts(ss.Tridiagonal(x, -1, n=n).det_formula().evaluate(x=Dual(2, 1), n=size)) == (size + 1, slope)
    coefficients = ss.Tridiagonal(Dual(2, 1), 1, n=2).charpoly(x).coefficients()
    assert list(map(parts, coefficients)) == [(3, 4), (-4, -2), (1, 0)]


def test_such_a_class_leaves_an_inverse_undecided():
    with pytest.raises(ss.Undecided):
        ss.Tridiagonal(Dual(2, 1), 1, n=2).inv()


DOMAINS = [sp.ZZ, sp.QQ, sp.GF(7), sp.GF(60), sp.ZZ[x], sp.QQ[x, y], sp.GF(60)[x], sp.QQ.frac_field(x), sp.ZZ_I]


@pytest.mark.parametrize("domain", [*DOMAINS, sp.QQ_I, sp.QQ.algebraic_field(sp.sqrt(2))], ids=str)
def test_a_sympy_domain_is_a_ring(domain):
    ss.check_ring(domain, trials=8)
    matrix = ss.Tridiagonal(**EXAMPLE, ring=domain)
    assert matrix.det() == (DETERMINANT if domain in (sp.ZZ, sp.QQ) else domain.convert(DETERMINANT))
    unimodular = ss.Tridiagonal([2, 1], 1, ring=domain)
    assert unimodular.inv() == [[1, -1], [-1, 2]]
    assert pickle.loads(pickle.dumps(unimodular.inv())) == unimodular.inv()


def test_units_of_a_composite_sympy_domain_are_decided_properly():
    residues = sp.GF(60)
    assert ss.Tridiagonal([residues(4), residues(4)], [residues(3)]).inverse_entry(0, 0) == 4 * 43
    with pytest.raises(ss.NotInvertible):
        ss.Tridiagonal([residues(2)], []).inv()
    polynomials = residues[x]
    assert ss.Tridiagonal([polynomials(1 + 30 * x)], []).inverse_entry(0, 0) == polynomials(1 + 30 * x)


FLINT_ELEMENTS = [
    flint.fmpz(5),
    flint.fmpq(5, 3),
    flint.nmod(7, 60),
    flint.fmpz_mod_ctx(60 * 2**70)(7),
    flint.fmpz_poly([1, 2]),
    flint.fmpq_poly([1, 2], 3),
    flint.nmod_poly([1, 2], 60),
    flint.fmpz_mod_poly_ctx(60)([1, 2]),
    flint.fmpz_mpoly_ctx.get(["s", "t"]).gen(1),
    flint.nmod_mpoly_ctx.get(["s", "t"], modulus=60).gen(0),
    flint.fq_default_ctx(3, 2).gen(),
]


@pytest.mark.parametrize("element", FLINT_ELEMENTS, ids=lambda element: type(element).__name__)
def test_a_flint_element_selects_its_ring(element):
    ring, arguments = ss.ring_of(element), {"diag": [element, 1], "upper": [2, element], "n": 7}
    expected = dense.det(dense.tridiagonal(**arguments))
    assert ring(ss.Tridiagonal(**arguments).det()) == ring(expected) == ss.Tridiagonal(**arguments, ring=ring).det()


def test_a_finite_field_has_inverses_and_eigenvectors():
    z = flint.fq_default_ctx(3, 2).gen()
    matrix = ss.Tridiagonal([z, 1, z + 1], [1, z])
    assert matrix.inv() @ dense.tridiagonal([z, 1, z + 1], [1, z]) == sp.eye(3)
    first, second = ss.Tridiagonal([z, z], [1]).eigenvector(z + 1)
    assert first == second != 0


@pytest.mark.parametrize(
    "ring", [sp.QQ.old_poly_ring(x) / [x**2 - 1], FiniteExtension(sp.Poly(x**2 - 1, domain=sp.QQ))], ids=str
)
def test_a_quotient_of_sympys_has_units_and_zero_divisors(ring):
    matrix = ss.Tridiagonal([x + 3, 1], sp.Rational(1, 2), lower=2, ring=ring)
    assert matrix.inv().to_sympy()[0, 0] == (2 - x) / 3
    with pytest.raises(ss.NotInvertible):
        ss.Tridiagonal([x + 2, 1], 1, ring=ring).inv()
    with pytest.raises(ss.Undecided):  # x - 1 kills x + 1, so "no eigenvalue" would be wrong.
        ss.Tridiagonal([x], [], ring=ring).eigenvector(1)


@pytest.mark.parametrize("make", [sp.ring, sp.field])
def test_the_rings_and_fields_of_sympy_stand_for_their_domains(make):
    ring, generator = make("x", sp.ZZ)
    assert ss.Tridiagonal(x, 1, n=2, ring=ring).det() == generator**2 - 1


def test_a_ball_keeps_its_radius_and_a_matrix_is_no_scalar():
    determinant = ss.Tridiagonal(flint.arb(1, 0.125), 3, n=2).det()
    assert determinant.contains(flint.arb(1.125**2 - 9)) and determinant.contains(flint.arb(0.875**2 - 9))
    assert ss.Tridiagonal(flint.acb(1, 2), 3, n=2).det() == flint.acb(-12, 4)
    with pytest.raises(ss.InvalidInput, match="got the fmpz_mat"):
        ss.Tridiagonal(flint.fmpz_mat([[1, 2], [3, 4]]), 3, n=2)


@pytest.mark.parametrize("domain", [sp.ZZ, sp.GF(3), sp.ZZ[x]], ids=str)
def test_a_domain_matrix_is_a_dense_matrix(domain):
    assert ss.recognize(sp.polys.matrices.DomainMatrix.from_list([[1, 2], [3, 4]], domain)).det() == domain(-2)


def test_integers_stay_integers_in_the_formula_over_a_class_of_ones_own():
    formula = ss.Tridiagonal(Dual(2, 1), -1, n=n).det_formula()
    (name,) = formula.expr.free_symbols - {n}
    assert formula.expr == ss.FibonacciU(n + 1, name, 1)
    assert parts(formula.evaluate(n=10)) == (11, 220)
