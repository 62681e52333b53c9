"""SymPy's printers, mended: integers of any length, names that TeX accepts, residues as a paper writes them."""

import itertools
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import sympy as sp
from flint import fmpz
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from .fitting import fitted

MOST_TERMS = 100
"""A longer sum shows with dots."""

_TEX_ESCAPES = {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
_GREEK_NAMES = (
    "alpha beta gamma delta varepsilon epsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon varphi phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_GREEK = {letter: "\\" + name for letter, name in zip("αβγδεϵζηθϑικλμνξπρστυφϕχψωΓΔΘΛΞΠΣΥΦΨΩ", _GREEK_NAMES.split())}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc"))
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


def escaped(words: str) -> str:
    """Plain text as TeX prints it. A character that pdflatex may lack shows as its code point."""
    words = re.sub(r"[\\^~%#&${}_]", lambda match: _TEX_ESCAPES.get(match[0], "\\" + match[0]), words)
    return re.sub(r"[^\n -~]", lambda match: _text_character(match[0]), words)


def _text_character(character: str) -> str:
    letter, *accents = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{letter}}}"
    return f"${_GREEK[character]}$" if character in _GREEK else f"[U+{ord(character):04X}]"


def _tex_name(name: str) -> str:
    """The name as TeX source: itself if it is sound TeX, otherwise escaped text."""
    if not _is_tex(name):
        return rf"\text{{{escaped(name)}}}"
    name = re.sub("[₀-₉]+", lambda match: "_" + match[0].translate(_SUBSCRIPT_DIGITS), name)
    name = re.sub(f"([{''.join(_GREEK)}])([A-Za-z]?)", lambda m: f"{_GREEK[m[1]]} {m[2]}".rstrip(), name)
    return re.sub(r"[^ -~]+", lambda match: rf"\text{{{escaped(match[0])}}}", name)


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
    def __init__(self, letters: Mapping[type, str] | None = None) -> None:
        """`letters` renames sequences such as the Fibonacci numbers, whose usual letter is taken."""
        super().__init__()
        self.letters = letters or {}

    def doprint(self, expr: Any) -> str:
        return super().doprint(shifts_pulled_out(expr) if isinstance(expr, sp.Basic) else expr)

    def _print(self, expr: Any, **options: Any) -> str:
        if type(expr) not in self.letters:
            return super()._print(expr, **options)
        index, *arguments = map(self._print, expr.args)
        applied = rf"\left({', '.join(arguments)}\right)" if arguments else ""
        return raised(f"{self.letters[type(expr)]}_{{{index}}}{applied}", options.get("exp"))

    def _as_ordered_terms(self, expr: sp.Add, order: Any = None) -> list[sp.Expr]:
        terms = super()._as_ordered_terms(expr, order)
        # n - i - 1, not -i + n - 1. A polynomial in one variable keeps its order.
        lead = next((t for t in terms if not t.could_extract_minus_sign()), terms[0])
        if len(terms) <= 2 or (len(terms) <= 8 and len(expr.free_symbols) > 1 and not lead.is_Number):
            terms.insert(0, terms.pop(terms.index(lead)))
        return terms

    def _print_Rational(self, number: sp.Rational) -> str:
        if number.q == 1:
            return digits(number.p)
        return rf"{'- ' if number.p < 0 else ''}\frac{{{digits(abs(number.p))}}}{{{digits(number.q)}}}"

    def _deal_with_super_sub(self, name: str, style: str = "plain") -> str:
        return super()._deal_with_super_sub(_tex_name(name), style) if _is_tex(name) else _tex_name(name)

    def _hprint_Function(self, name: str) -> str:
        return super()._hprint_Function(_tex_name(name)) if _is_tex(name) else _tex_name(name)

    def _needs_add_brackets(self, expr: sp.Expr) -> bool:
        return bool(expr.is_Relational or expr.is_Add)

    def _needs_mul_brackets(self, expr: sp.Expr, first: bool = False, last: bool = False) -> bool:
        # SymPy brackets every factor that holds a Mod or a Sum, however deep.
        if isinstance(expr, sp.Piecewise | sp.Sum | sp.Product):
            return not last
        return not isinstance(expr, sp.Function | sp.Pow) and super()._needs_mul_brackets(expr, first, last)

    def _bare(self, expr: sp.Expr) -> str:
        if isinstance(expr, sp.Mod):
            return r" \bmod ".join(self.parenthesize(part, 50, strict=True) for part in expr.args)
        return self._print(expr)

    def _print_Mod(self, residue: sp.Mod, exp: str | None = None) -> str:
        return raised(rf"\left({self._bare(residue)}\right)", exp)

    def _print_Function(self, call: sp.Function, exp: str | None = None) -> str:
        if not isinstance(call, AppliedUndef):
            return super()._print_Function(call, exp)
        name = self._hprint_Function(call.func.__name__)
        return raised(rf"{name}\!\left({', '.join(map(self._bare, call.args))}\right)", exp)

    def _print_Product(self, product: sp.Product) -> str:
        source, factor = super()._print_Product(product), self._print(product.function)
        is_signed = factor.startswith("-") and source.endswith(factor)
        return rf"{source.removesuffix(factor)}\left({factor}\right)" if is_signed else source

    def _print_floor(self, floor: sp.floor, exp: str | None = None) -> str:
        above, below = sp.fraction(sp.together(floor.args[0]))
        inside = self._print(floor.args[0])
        if below.is_Integer and below > 1:
            inside = f"{self.parenthesize(above, 50, strict=True)}/{below}"
        return raised(rf"\left\lfloor {inside} \right\rfloor", exp)

    def _print_Relational(self, relation: sp.Rel) -> str:
        if _is_congruence(relation):
            return self._residues([relation.lhs], [(relation.rhs,)])
        return super()._print_Relational(_balanced(relation))

    def _residues(self, residues: Sequence[sp.Mod], choices: Sequence[Sequence[int]]) -> str:
        def listed(items: Iterable[Any]) -> str:
            return ("{}" if len(residues) == 1 else "({})").format(", ".join(map(self._print, items)))

        modulus = residues[0].args[1]
        return rf"{listed(r.args[0] for r in residues)} \equiv {', '.join(map(listed, choices))} \pmod{{{modulus}}}"

    def _print_And(self, conjunction: sp.And) -> str:
        return r" \text{ and } ".join(map(self._clause, sorted(conjunction.args, key=sp.default_sort_key)))

    def _print_Or(self, disjunction: sp.Or) -> str:
        return r" \text{ or } ".join(map(self._clause, sorted(disjunction.args, key=sp.default_sort_key)))

    def _clause(self, part: sp.Basic) -> str:
        return rf"\left({self._print(part)}\right)" if isinstance(part, sp.And | sp.Or) else self._print(part)

    def _print_Piecewise(self, cases: sp.Piecewise) -> str:
        residues, table = _by_residue(cases)
        rows = [(value, rf"\text{{if }} {self._residues(residues, choices)}") for value, choices in table.items()] or [
            (value, r"\text{otherwise}" if condition is sp.true else rf"\text{{if }} {self._print(condition)}")
            for value, condition in cases.args
        ]
        body = r" \\ ".join(f"{self._print(value)} & {condition}" for value, condition in rows)
        return rf"\begin{{cases}} {body} \end{{cases}}"


def raised(base: str, exponent: str | None) -> str:
    return f"{base}^{{{exponent}}}" if exponent else base


def _is_congruence(relation: sp.Basic) -> bool:
    if not (isinstance(relation, sp.Eq) and isinstance(relation.lhs, sp.Mod)):
        return False
    modulus, residue = relation.lhs.args[1], relation.rhs
    return bool(modulus.is_Integer and residue.is_Integer and 0 <= residue < modulus)


def _by_residue(cases: sp.Piecewise) -> tuple[list[sp.Mod], dict[sp.Expr, list[tuple[int, ...]]]]:
    """The residues that decide the cases, and for each value their combinations; empty if more than that decides."""
    relations = {relation for _, condition in cases.args for relation in condition.atoms(sp.Rel)}
    if not all(isinstance(r.lhs, sp.Mod) and r.lhs.args[1].is_Integer and r.rhs.is_Integer for r in relations):
        return [], {}
    residues = list(sp.ordered({relation.lhs for relation in relations}))
    moduli = {int(residue.args[1]) for residue in residues}
    if len(moduli) != 1 or not 0 < (modulus := moduli.pop()) ** len(residues) <= 16:
        return [], {}
    table: dict[sp.Expr, list[tuple[int, ...]]] = {}
    for choice in itertools.product(range(modulus), repeat=len(residues)):
        images = dict(zip(residues, map(sp.Integer, choice)))
        value = next((value for value, condition in cases.args if condition.xreplace(images) is sp.true), None)
        if value is None:
            return [], {}
        table.setdefault(value, []).append(choice)
    return residues, table


def _balanced(relation: sp.Rel) -> sp.Rel:
    """n - 1 >= 0 as n >= 1."""
    constant, rest = relation.lhs.as_coeff_Add() if relation.lhs.is_Add else (0, relation.lhs)
    if isinstance(relation, sp.Ne) or not (constant and relation.rhs.is_Integer and rest.is_Symbol):
        return relation
    return relation.func(rest, relation.rhs - constant, evaluate=False)


def shifts_pulled_out(expr: Any) -> Any:
    """min(i - 1, j - 1) + 1 as min(i, j)."""
    if not expr.has(sp.Min, sp.Max):
        return expr
    args = [shifts_pulled_out(arg) for arg in expr.args]
    if isinstance(expr, sp.Min | sp.Max):
        shift = sp.Add(*set.intersection(*(set(sp.Add.make_args(arg)) for arg in args)))
        return expr.func(*(arg - shift for arg in args)) + shift
    if tuple(args) == expr.args:
        return expr
    return expr.func(*args, evaluate=False) if isinstance(expr, sp.Mod | sp.Rel) else expr.func(*args)


def text(expr: Any) -> str:
    return TextPrinter().doprint(expr)


def tex(expr: Any, letters: Mapping[type, str] | None = None) -> str:
    return TexPrinter(letters).doprint(expr)


def elided(expr: Any, show: Callable[[Any], str], most: int = MOST_TERMS) -> str:
    """`show(expr)`, with dots for the middle terms of a long sum, or of a fraction of such sums."""
    if not isinstance(expr, sp.Add | sp.Mul):
        return show(expr)
    sums = [s for s in (part.as_base_exp()[0] for part in sp.Mul.make_args(expr)) if s.is_Add and len(s.args) > most]
    marks = {s: sp.Symbol(f"SUM{chr(65 + place)}MARK") for place, s in enumerate(sums[:26])}
    source = show(expr.xreplace(marks) if marks else expr)
    is_tex = show is not text
    for long_sum, mark in marks.items():
        terms = long_sum.as_ordered_terms() if len(long_sum.args) <= 10 * MOST_TERMS else long_sum.args
        first, last = (show(sp.Add(*part)) for part in (terms[: min(6, most // 2)], terms[-2:]))
        dots = r"\cdots" if is_tex else "..."
        short = f"{first} + {dots} {'- ' + last[1:].lstrip() if last.startswith('-') else '+ ' + last}"
        bracketed = rf"\left({short}\right)" if is_tex else f"({short})"
        source = source.replace(mark.name, short if long_sum is expr else bracketed)
    return source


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
        return fitted(self._unbroken_latex())

    def _unbroken_latex(self) -> str:
        """The source before its lines are broken, to stand inside a larger display."""
        return elided(sp.sympify(self, strict=True), tex)

    def _latex(self, printer: LatexPrinter) -> str:
        return self.latex()

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex()}$"
