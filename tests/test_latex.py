import re
import shutil
import subprocess

import pytest
import sympy as sp

import semisep_sym as ss
from objects import MAKERS, T, a, b, c, i, j, made, n, periodic, x


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed (Debian: texlive-latex-base)")
def test_every_kind_of_object_compiles_and_fits_the_page(tmp_path):
    (tmp_path / "all.tex").write_text(ss.latex_document(*(part for kind in MAKERS for part in (kind, made(kind)))))
    command = ["pdflatex", "-interaction=nonstopmode", "all.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert re.findall(r"^(?:!|Overfull).*", run.stdout, re.MULTILINE) == []
    assert run.returncode == 0 and (tmp_path / "all.pdf").exists()


@pytest.mark.parametrize("kind", MAKERS)
def test_every_kind_of_object_shows_as_mathematics_and_as_short_text(kind):
    item = made(kind)
    assert sp.latex(item)
    if not isinstance(item, sp.Basic | sp.MatrixBase):
        assert item.latex() in item._repr_latex_()
        assert not re.search(r"Mod|Dummy|FibonacciU|Continuant|Periodic|Lambda|mapsto", item.latex())
        assert len(repr(item)) < 3000 and " at 0x" not in repr(item)


@pytest.mark.parametrize(
    "make",
    [
        lambda size: T(2, -1, n=size),
        lambda size: T(list(range(size)), 1).det_formula(),
        lambda size: T(3, 1, n=size, ring=ss.QQ).inv(),
        lambda size: T(3, 1, n=size, ring=ss.Zmod(101)).charpoly(x),
        lambda size: ss.SinglePair(list(range(size)), 1),
        lambda size: ss.RampGram(sp.symbols(f"k:{size}")).inverse_formula(),
    ],
)
def test_no_display_grows_with_the_size(make):
    assert len(make(330).latex()) < 1.3 * len(make(110).latex())


def test_a_statement_reads_as_a_paper_does():
    source = periodic(3).det_formula().latex()
    assert source.startswith(r"\begin{aligned} \det T &= \begin{cases}")
    assert all(rf"n \equiv {residue} \pmod{{3}}" in source for residue in range(3))
    assert r"\text{where } \pi &= " in source and r"U_0 = 0,\ U_1 = 1" in source and r"n \geq 1" in source


def test_labels_count_from_one_and_shifts_leave_min_and_max():
    source = T(a, b, lower=c, n=n).inverse_formula(i - 1, j - 1).latex()
    assert r"\left(T^{-1}\right)_{i, j}" in source and r"1 \leq i, j \leq n" in source and r"\Delta \neq 0" in source
    assert r"\min\left(i, j\right)" in source and "i - 1, j - 1" not in source


def test_a_recurrence_is_stated_with_its_first_values():
    source = made("recurrence").latex(lhs="D_n").replace(r"\!\left(", "(").replace(r"\right)", ")")
    assert "D_n &= K(n)" in source and r"K(l) &= l K(l - 1) + K(l - 2), \quad K(0) = 1,\ K(-1) = 0" in source


def test_the_letter_of_a_sequence_steps_aside():
    source = T(sp.Symbol("U"), x, n=sp.Symbol("m")).det_formula().latex()
    assert r"W_{m + 1}\left(U, x^{2}\right)" in source and "W_{k}(u, y) &= u W_{k - 1}(u, y)" in source


def test_names_that_are_tex_stay_and_others_are_escaped():
    source = T([sp.Symbol(r"\alpha_1"), sp.Symbol("50%")], sp.IndexedBase("a&b")).latex()
    assert r"\alpha_{1}" in source and r"\text{50\%}" in source and r"\text{a\&b}" in source


def test_a_document_takes_text_as_text_and_refuses_what_is_no_mathematics():
    assert r"\textbackslash{}input\{x\} 5\%" in ss.latex_document(r"\input{x} 5%")
    with pytest.raises(ss.InvalidInput, match="mathematics"):
        ss.latex_document(None)


def test_a_large_sympy_result_shows_with_dots_in_a_notebook():
    matrix = ss.Tridiagonal(2, -1, n=40)
    inverse = matrix.inv()
    assert isinstance(inverse, sp.Matrix) and inverse * matrix.to_sympy() == sp.eye(40)
    assert r"\ddots" in inverse._repr_latex_() and len(inverse._repr_latex_()) < 1000
    assert inverse[:9, :9]._repr_latex_() == sp.Matrix(inverse[:9, :9])._repr_latex_()


def test_the_last_rows_of_a_single_pair_matrix_show_as_at_a_large_size():
    for matrix in ss.SinglePair(sp.IndexedBase("t"), 1, n=n), ss.SinglePair(lambda k: a**-k, lambda k: a**k, n=n):
        assert not re.search(r"min|max|\||aligned", matrix.latex())


def test_dots_stand_only_for_the_middle_of_a_long_run_of_parts():
    small = ss.RampGram(sp.symbols("k1:7")).inverse_formula()
    names, source = [name for name in small.where if isinstance(name, sp.Symbol)], small.latex()
    assert len(names) > 40 and all(f"{sp.latex(name)} &=" in source for name in names)
    large = ss.RampGram(sp.symbols("k1:101")).inverse_formula().latex()
    assert "h_{100} &=" in large and "h_{50}" not in large and r"E\!\left(p, q\right) &=" in large
