import itertools
import pickle
import shutil
import subprocess

import mpmath
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import dense
import semisep_sym as ss
from strategies import additions, tridiagonals

n, m, k, a, b, c, t = sp.symbols("n m k a b c t")
T, cos, pi, I = ss.Tridiagonal, sp.cos, sp.pi, sp.I  # noqa: E741


def from_branches(spectrum, values):
    """The eigenvalues as a user reads them from the branches, with numbers for the symbols."""
    return [
        expression.subs(values).subs(index, place)
        for expression, index, first, last in spectrum.branches
        for place in range(first.subs(values), last.subs(values) + 1)
    ]


def assert_spectrum(eigenvalues, rows):
    product = [1]
    for value in eigenvalues:
        number = complex(value.eval_approx(20) if isinstance(value, sp.CRootOf) else value.evalf(30))
        product = [high - number * low for high, low in zip([*product, 0], [0, *product])]
    expected = dense.berkowitz([[complex(x) for x in row] for row in rows])
    assert product == pytest.approx(expected, abs=1e-9 * max(map(abs, expected)))


def dense_at(arguments, size, values):
    rows = dense.tridiagonal(**{**arguments, "n": size})
    return [[sp.sympify(x).subs(values) for x in row] for row in rows]


def least_size(arguments):
    return max([1, *(p + 1 if p >= 0 else -p for place in arguments.get("plus") or {} for p in place)])


def matrix(diag, upper, **others):
    return {"diag": diag, "upper": upper, "n": n, **others}


def clement(size, scale=1):
    return matrix(0, lambda i: scale * (i + 1), lower=lambda i: size - 1 - i, n=size)


@pytest.mark.parametrize(
    ("arguments", "expression", "first", "last"),
    [
        (matrix(2, -1), 2 - 2 * cos(k * pi / (n + 1)), 1, n),
        (matrix(a, b), a + 2 * b * cos(k * pi / (n + 1)), 1, n),
        (matrix(a, b, lower=c), a + 2 * sp.sqrt(b * c) * cos(k * pi / (n + 1)), 1, n),
        (matrix(a, b, cyclic=True), a + 2 * b * cos(2 * k * pi / n), 0, n - 1),
        (matrix(2, -1, plus={(0, 0): -1, (-1, -1): -1}), 2 - 2 * cos(k * pi / n), 0, n - 1),
        (matrix(2, -1, plus={(0, 0): -1}), 2 - 2 * cos((2 * k - 1) * pi / (2 * n + 1)), 1, n),
        (matrix(0, 1, plus={(0, -1): -1, (-1, 0): -1}), 2 * cos((2 * k + 1) * pi / n), 0, n - 1),
        (matrix(0, sp.exp(I * t), lower=sp.exp(-I * t), cyclic=True), 2 * cos(2 * k * pi / n + t), 0, n - 1),
        (matrix(a, b, lower=0), a, 1, n),
        (matrix([0, 0], [1, -1]), 2 * cos(k * pi / (n + 1)), 1, n),
        (clement(n), n + 1 - 2 * k, 1, n),
        (clement(500), 501 - 2 * k, 1, 500),
        (matrix([1, 2, 2, 2, 2, 2, 1], -1, n=None), 2 - 2 * cos(k * pi / 7), 0, 6),
        (matrix(2, -1, n=10**18), 2 - 2 * cos(k * pi / (10**18 + 1)), 1, 10**18),
    ],
)
def test_the_forms_are_those_of_a_textbook(arguments, expression, first, last):
    assert T(**arguments).spectrum().branches == [(expression, k, first, last)]


CLOSED = {
    "nonsymmetric": matrix(a, b, lower=c),
    "nonsymmetric ring": matrix(a, b, lower=c, cyclic=True),
    "reflecting walk": matrix(a, b, lower=c, plus={(0, 0): c, (-1, -1): b}),
    "mixed ends": matrix(a, b, plus={(0, 0): b, (-1, -1): -b}),
    "ghost points": matrix(a, b, lower=c, plus={(0, 1): b, (-1, -2): c}),
    "ghost points that meet": matrix(a, b, plus={(0, 1): b, (-2, -1): b}),
    "first row cut off": matrix(a, b, plus={(0, 1): -b, (0, 0): c}),
    "twist": matrix(a, b, plus={(0, -1): b * sp.exp(-I * c), (-1, 0): b * sp.exp(I * c)}),
    "real twist": matrix(a, b, lower=c, plus={(0, -1): -c / 3, (-1, 0): -3 * b}),
    "swapped corners": matrix(a, b, lower=c, plus={(0, -1): b, (-1, 0): c}),
    "perturbed Jordan block": matrix(a, 0, lower=b, plus={(0, -1): c}),
    "corners alone": matrix(a, 0, plus={(0, -1): b, (-1, 0): c}),
    "ghost point and a corner": matrix(a, b, plus={(0, 1): b, (0, -1): 3 * b}),
    "entries that hold the size": matrix(a * n, (n + 1) ** 2 * b),
    "alternating diagonal": matrix([a, b], c),
    "alternating function": matrix(lambda i: a * (-1) ** i, b),
    "dimers": matrix(a, [b, c], n=2 * m - 1),
    "ring of dimers": matrix([a, 0], [b, c], lower=[1, b], n=2 * m, cyclic=True),
    "period 3": matrix([a, 0, 0], [b, 1, 1], lower=[c, 1, 1], n=3 * m - 1),
    "period 3 with no linear term": matrix(0, [b, c, 1], lower=[1, 1, -1], n=3 * m - 1),
    "ring of period 3": matrix([a, 0, 1], b, n=3 * m, cyclic=True),
    "period 4": matrix([a, 0, 0, 0], 1, n=4 * m - 1),
    "period 6": matrix(0, [1, 2, 1, 1, 1, 3], n=6 * m - 1),
    "periodic triangle": matrix([a, b, c], 1, lower=0),
    "blocks": matrix(a, [b, 0], lower=c),
    "triangle": matrix(lambda i: a * i**2, lambda i: i + b, lower=0, plus={(-1, -1): c}),
    "Krawtchouk": matrix(lambda i: a * i + 1, lambda i: b * (i + 1), lower=lambda i: c * (n - 1 - i)),
    "spin": matrix(a, lambda i: b * sp.sqrt((i + 1) * (n - 1 - i))),
    "Hahn": matrix(
        lambda i: (i + 1 - n) * (i + a) - i * (b - i),
        lambda i: (n - 1 - i) * (i + a),
        lower=lambda i: (i + 1) * (b - i - 1),
    ),
}
POINTS = [(2, 3, 5), (1, -2, 3), (0, -1, -1), (3, 0, 2), (-1, 2, 0), (0, 0, 0), (0, 2, -1)]


@pytest.mark.parametrize("kind", CLOSED)
def test_a_form_holds_at_every_size_and_after_substituting_zeros_and_negatives(kind):
    arguments = CLOSED[kind]
    spectrum, size = T(**arguments).spectrum(), arguments["n"]
    counts = range(least_size(arguments), 7) if size == n else range(1, 4)
    for count, point in itertools.product(counts, POINTS if size == n or size.coeff(m) < 6 else POINTS[:1]):
        values = {**dict(zip((a, b, c), point)), n: count, m: count}
        rows = dense_at(arguments, int(size.subs(values)), values)
        assert_spectrum(from_branches(spectrum, values), rows)
        if point in POINTS[1:4:2]:
            assert_spectrum(spectrum.subs(values).tolist(), rows)


def check_every_size_if_closed(arguments, sizes):
    try:
        spectrum = T(**arguments).spectrum()
    except ss.NotApplicable:
        return False
    for count in sizes:
        if (size := int(arguments["n"].subs(n, count))) >= least_size(arguments):
            assert_spectrum(from_branches(spectrum, {n: count}), dense_at(arguments, size, {}))
    return True


def test_every_change_by_a_unit_at_the_four_corners_is_right_or_refused():
    places = [(0, 0), (-1, -1), (0, -1), (-1, 0)]
    changes = [dict(zip(places, values)) for values in itertools.product((0, 2, -2), repeat=4)]
    assert sum(check_every_size_if_closed(matrix(1, 2, plus=plus), range(1, 7)) for plus in changes) >= 53


@settings(max_examples=100)
@given(st.data())
def test_random_bands_and_ends_are_right_or_refused(data):
    items = st.sampled_from([1, -1, 0, 2])
    period = data.draw(st.sampled_from([1, 1, 2, 3]))
    diag, upper, lower = (data.draw(st.lists(items, min_size=period, max_size=period)) for _ in range(3))
    size = period * n - data.draw(st.integers(0, period - 1))
    others = {"cyclic": data.draw(st.booleans()), "plus": data.draw(additions(2, items))}
    check_every_size_if_closed(matrix(diag, upper, lower=lower, n=size, **others), range(1, 6 - period // 2))


@settings(max_examples=100)
@given(tridiagonals(largest=6))
def test_a_concrete_rational_matrix_always_has_an_answer(arguments):
    rows, eigenvalues = dense.tridiagonal(**arguments), T(**arguments).spectrum().tolist()
    roots = {root for value in eigenvalues for root in value.atoms(sp.CRootOf)}
    numbers = {r: mpmath.polyroots(r.poly.all_coeffs(), maxsteps=500, extraprec=200)[r.index] for r in roots}
    assert_spectrum([sp.sympify(value.xreplace(numbers)) for value in eigenvalues], rows)


def test_irreducible_factors_give_crootof_and_repeated_blocks_give_multiplicities():
    x = sp.Symbol("x")
    block = T([1, 2, 3, 4, 6], 1)
    assert block.spectrum().tolist() == block.charpoly(x).all_roots()
    twice = T([1, 2, 3, 4, 6], [1, 1, 1, 1, 0], n=10).spectrum()
    assert [(first, last) for _, _, first, last in twice.branches] == [(1, 2)] * 5
    assert sorted(T(0, 1, n=6, cyclic=True).spectrum().tolist()) == [-2, -1, -1, 1, 1, 2]


def test_a_shifted_and_scaled_rational_matrix_keeps_its_symbols():
    eigenvalues = T(a, b, n=7, plus={(0, 0): b / 2}).spectrum().tolist()
    rows = dense.tridiagonal(3, -2, n=7, plus={(0, 0): -1})
    assert_spectrum([value.subs({a: 3, b: -2}) for value in eigenvalues], rows)


@pytest.mark.parametrize(
    "arguments",
    [
        matrix([float(abs(i - 10)) for i in range(21)], 1.0, n=None),
        matrix([0.1, 1e-20, 1e20, 0.7], 1 / 3, n=None),
        matrix([0.1, 0.2, 0.7, 1j], 1, lower=-0.3, n=None),
        matrix([0.1, 0.5, 0.3, 0.9], sp.sqrt(2), lower=pi, n=None),
        matrix(0.3, 0.1, lower=-0.7, n=6, cyclic=True),
        matrix([0.1, 0.2], 0.7, n=9),
    ],
)
def test_the_digits_of_floats_are_right(arguments):
    def exact(x):
        x = sp.sympify(x)
        return mpmath.mpmathify(x.xreplace({f: sp.Rational(f) for f in x.atoms(sp.Float)}).evalf(80))

    rows = dense.tridiagonal(**arguments)
    with mpmath.workdps(80):
        expected = list(mpmath.eig(mpmath.matrix([[exact(x) for x in row] for row in rows]), right=False))
        for value in T(**arguments).spectrum().tolist():
            assert value.atoms(sp.Float)
            expected.remove(nearest := min(expected, key=lambda other: abs(other - exact(value))))
            assert abs(nearest - exact(value)) <= 3e-16 * abs(nearest)
    assert not expected


def test_floats_keep_a_true_zero_and_survive_cancellation():
    assert T(0.1, 0.1, n=5).spectrum().tolist()[3] is sp.S.Zero
    assert T([0.5, 0.75, 0.5, 0.25], [0.5, 0.25, 0.25], lower=[0.5, 0.25, 0.25]).spectrum().tolist()[0] == 0
    smallest = T(2.0, -1.0, n=n).spectrum().subs(n, 300).tolist()[0]
    assert abs(smallest / (4 * sp.sin(pi / 602) ** 2).evalf(30) - 1) < 3e-16


@pytest.mark.parametrize(
    ("refused", "reason"),
    [
        (T(2, -1, n=n, plus={(0, 0): a}), "changes at the ends"),
        (T(2, -1, n=2 * m + 1, plus={(m, m): 1}), "row m"),
        (T([1, 2, 3], 1, n=n), r"only a size 3\*m \+ 2"),
        (T([1, 2, 3, 4, 6], 1, n=5 * m - 1), "degree 5"),
        (T(sp.symbols("a:9"), 1), "degree 9"),
        (T(0, lambda i: i + 1, lower=1, n=n), "do not repeat"),
        (T(0, lambda i: i + 1, lower=lambda i: n - i, n=n), "do not repeat"),
        (T(**clement(n), cyclic=True), "do not repeat"),
        (T(sp.IndexedBase("a"), 1, n=n), "do not repeat"),
        (T(2, 1, n=3, ring=ss.Zmod(7)), r"Zmod\(7\)"),
    ],
)
def test_a_refusal_names_its_reason(refused, reason):
    with pytest.raises(ss.NotApplicable, match=reason):
        refused.spectrum()


def test_a_list_needs_a_concrete_size_that_fits():
    spectrum = T(2, -1, n=n).spectrum()
    with pytest.raises(ss.NotApplicable, match="concrete size"):
        spectrum.tolist()
    with pytest.raises(ss.InvalidInput, match="from 1"):
        spectrum.subs(n, 0)
    with pytest.raises(ss.TooLarge):
        spectrum.subs(n, 10**18).tolist()
    with pytest.raises(ss.TooLarge):
        T(2, -1, n=10**18, plus={(0, 0): 5}).spectrum()


def test_the_index_steps_aside():
    ((value, index, _, _),) = T(a, 1, n=n).spectrum().subs(a, k).branches
    assert index != k and value == k + 2 * cos(index * pi / (n + 1))


def test_no_display_grows_with_the_size():
    for make in (lambda size: T(list(range(size)), 1), lambda size: T([i**3 for i in range(size)], 0)):
        small, large = make(40).spectrum(), make(120).spectrum()
        assert len(large.latex()) < 1.3 * len(small.latex()) and len(repr(large)) < 1.3 * len(repr(small))


def test_spectra_pickle_and_fit_the_page(tmp_path):
    spectra = [T(**arguments).spectrum() for arguments in CLOSED.values()]
    assert all(pickle.loads(pickle.dumps(spectrum)).branches == spectrum.branches for spectrum in spectra)
    (tmp_path / "all.tex").write_text(ss.latex_document(*spectra))
    if shutil.which("pdflatex"):
        run = subprocess.run(["pdflatex", "-interaction=nonstopmode", "all.tex"], cwd=tmp_path, capture_output=True)
        assert run.returncode == 0 and b"Overfull" not in run.stdout
