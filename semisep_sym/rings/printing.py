"""SymPy's printers, mended: integers of any length, names that TeX accepts, residues as a paper writes them."""

import re
from typing import Any

import sympy as sp
from flint import fmpz
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

_TEX_ESCAPES = {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
_GREEK_NAMES = (
    "alpha beta gamma delta varepsilon epsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon varphi phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_GREEK = {letter: "\\" + name for letter, name in zip("αβγδεϵζηθϑικλμνξπρστυφϕχψωΓΔΘΛΞΠΣΥΦΨΩ", _GREEK_NAMES.split())}
_SUBSCRIPT_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


def digits(integer: int) -> str:
    """Python refuses to print an int of more than 4,300 digits; FLINT does not."""
    return str(fmpz(integer))


def _is_tex(name: str) -> bool:
    bare = re.sub(r"\\.", "", name)
    depth = 0
    for character in bare:
        depth += {"{": 1, "}": -1}.get(character, 0)
        if depth < 0:
            return False
    return depth == 0 and not re.search(r"[%#&$\\]", bare)


def _tex_name(name: str) -> str:
    """The name as TeX source: itself if it is sound TeX, otherwise escaped text."""
    if not _is_tex(name):
        escaped = re.sub(r"[\\^~%#&${}_]", lambda match: _TEX_ESCAPES.get(match[0], "\\" + match[0]), name)
        return rf"\text{{{escaped}}}"
    name = re.sub("[₀-₉]+", lambda match: "_" + match[0].translate(_SUBSCRIPT_DIGITS), name)
    return re.sub(f"([{''.join(_GREEK)}])([A-Za-z]?)", lambda m: f"{_GREEK[m[1]]} {m[2]}".rstrip(), name)


class TextPrinter(StrPrinter):
    def _print_int(self, integer: int) -> str:
        return digits(integer)

    def _print_bool(self, truth: bool) -> str:
        return str(truth)

    def _print_Rational(self, number: sp.Rational) -> str:
        return digits(number.p) if number.q == 1 else f"{digits(number.p)}/{digits(number.q)}"

    _print_Integer = _print_Rational

    def _print_Dummy(self, symbol: sp.Dummy) -> str:
        return str(symbol.name)


class TexPrinter(LatexPrinter):
    def _print_Rational(self, number: sp.Rational) -> str:
        if number.q == 1:
            return digits(number.p)
        return rf"{'- ' if number.p < 0 else ''}\frac{{{digits(abs(number.p))}}}{{{digits(number.q)}}}"

    def _deal_with_super_sub(self, name: str, style: str = "plain") -> str:
        return super()._deal_with_super_sub(_tex_name(name), style) if _is_tex(name) else _tex_name(name)

    def _hprint_Function(self, name: str) -> str:
        return super()._hprint_Function(_tex_name(name)) if _is_tex(name) else _tex_name(name)

    def _print_Mod(self, residue: sp.Mod, exp: str | None = None) -> str:
        value, modulus = (self.parenthesize(part, 50, strict=True) for part in residue.args)
        return rf"\left({value} \bmod {modulus}\right)" + (f"^{{{exp}}}" if exp else "")

    def _print_floor(self, floor: sp.floor, exp: str | None = None) -> str:
        inside = self._print(sp.together(floor.args[0]))
        return rf"\left\lfloor {inside} \right\rfloor" + (f"^{{{exp}}}" if exp else "")

    def _print_Relational(self, relation: sp.Rel) -> str:
        if isinstance(relation, sp.Eq) and isinstance(relation.lhs, sp.Mod):
            value, modulus = map(self._print, relation.lhs.args)
            return rf"{value} \equiv {self._print(relation.rhs)} \pmod{{{modulus}}}"
        return super()._print_Relational(relation)


def text(expr: Any) -> str:
    return TextPrinter().doprint(expr)


def tex(expr: Any) -> str:
    return TexPrinter().doprint(expr)


def shorten(string: str, width: int = 160) -> str:
    return string if len(string) <= width else f"{string[: width // 2]} ... {string[-width // 4 :]}"


def brief(value: Any) -> str:
    """A value as an error message shows it."""
    if isinstance(value, sp.Basic | int | list | tuple):
        return shorten(text(value))
    return shorten(repr(value))


class Displayed:
    """Mathematics in a notebook cell and in `sympy.latex`, for any class with a `latex` method."""

    __slots__ = ()

    def latex(self) -> str:
        """LaTeX source, in amsmath, without outer delimiters."""
        return tex(sp.sympify(self, strict=True))

    def _latex(self, printer: LatexPrinter) -> str:
        return self.latex()

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex()}$"
