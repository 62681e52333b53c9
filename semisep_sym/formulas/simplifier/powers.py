"""Cancelling and factoring an expression that holds powers with symbolic exponents, without losing the base 0."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable

import sympy as sp

from ...rings.base import Native
from ...rings.expressions import ExpressionField, factored
from ..ranges import Ranges
from ..walking import map_operands, operands
from .ansatz import never_zero
from .exponents import decompositions, lowest_shift

_LARGEST_FACTORED = 2000
_LARGEST_COLLECTED = 200


class PowerAlgebra:
    """Rational functions in which each b^(m + c) is b^c times a symbol for b^m, and each other part is a symbol.

    The symbol stands for the lowest power that is sure to have an exponent from 0. So a lower power shows as a
    denominator, and a result with no new denominator holds at b = 0 too. The counters must be known to be integers.
    """

    def __init__(self, ranges: Ranges, exprs: Iterable[sp.Expr]) -> None:
        self.ranges, self.field = ranges, ExpressionField()
        self._powers: dict[tuple[sp.Expr, sp.Expr], tuple[sp.Dummy, sp.Expr]] = {}
        self._others: dict[sp.Expr, sp.Dummy] = {}
        forms: dict[sp.Expr, set[sp.Expr]] = defaultdict(set)
        for part in {part for expr in exprs for part in operands(expr) if self._is_power(part)}:
            for base, count in _split(part.base):
                forms[base].add(self._linear(count * part.exp)[1])
        self._parts = {base: decompositions(linear, ranges) for base, linear in forms.items() if base != -1}

    def convert(self, expr: sp.Expr) -> Native:
        value = self.field.convert(map_operands(expr, self._operand))
        signs = {symbol for (base, _), (symbol, _) in self._powers.items() if base == -1}
        if not signs or self.field.terms(value) > _LARGEST_FACTORED:
            return value
        whole = self.field.to_sympy(value)
        squares = {part: part.base ** (part.exp % 2) for part in whole.atoms(sp.Pow) if part.base in signs}
        return self.field.convert(whole.xreplace(squares)) if squares else value

    def _is_power(self, part: sp.Expr) -> bool:
        return bool(part.is_Pow and part.base != 0 and self.ranges.is_integer(part.exp)) and not part.base.has(
            sp.Piecewise
        )

    def _operand(self, part: sp.Expr) -> sp.Expr:
        if self._is_power(part):
            return sp.Mul(*(self._power(base, count * part.exp) for base, count in _split(part.base)))
        if part.is_Symbol or not part.free_symbols or not (part.has(*self.ranges.counters) or part.has(sp.Piecewise)):
            return part
        return self._others.setdefault(part, sp.Dummy())

    def _linear(self, exponent: sp.Expr) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
        """(k, m, c) with exponent = k m + c, where m is bounded below if m or -m is."""
        constant, linear = sp.expand(exponent).as_coeff_Add()
        multiple, linear = linear.primitive()
        if self._lowest_shift(linear) is None and (
            self._lowest_shift(-linear) is not None or linear.could_extract_minus_sign()
        ):
            multiple, linear = -multiple, -linear
        return multiple, linear, constant

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        if base == -1:
            constant = sp.expand(exponent).as_coeff_Add()[0]
            return base**constant * sp.Mul(*(self._symbol(base, term) for term in _odd_terms(exponent)))
        multiple, linear, constant = self._linear(exponent)
        result = sp.S.One
        for part, count in self._parts.get(base, {}).get(linear, {linear: 1}).items() if linear != 0 else ():
            result *= self._symbol(base, part, constant // multiple) ** (multiple * count)
            constant -= multiple * count * (self._powers[base, part][1] - part)
        return result * map_operands(base, self._operand) ** constant

    def _lowest_shift(self, linear: sp.Expr) -> int | None:
        return lowest_shift(linear, self.ranges)

    def _symbol(self, base: sp.Expr, linear: sp.Expr, as_written: int = 0) -> sp.Dummy:
        if (base, linear) not in self._powers:
            shift = 0 if never_zero(base, self.ranges) else self._lowest_shift(linear)
            self._powers[base, linear] = sp.Dummy(), linear + (as_written if shift is None else shift)
        return self._powers[base, linear][0]

    def new_denominators(self, values: Iterable[Native], allowed: Iterable[sp.Expr]) -> list[sp.Expr]:
        """The irreducible denominators of the values that may vanish, but for the factors of those allowed."""
        found = [factor for value in values for factor, _ in self.field.factors(self.field.denominator(value))[1]]
        if not (found := [factor for factor in found if not never_zero(factor, self.ranges)]):
            return found
        known = {factor for expr in allowed for factor, _ in self.field.factors(self.convert(expr))[1]}
        for (base, _), (symbol, _) in self._powers.items():
            if never_zero(base, self.ranges) or base in known or -base in known:
                known.add(symbol)
        return [factor for factor in found if factor not in known]

    def quotient(self, numerator: Native, denominator: Native) -> sp.Expr:
        field = self.field
        value = numerator * field.invert(denominator, "the determinant")
        if field.terms(value) > _LARGEST_FACTORED:
            return self._restored(field.to_sympy(value * field.denominator(value))) / self._restored(
                field.to_sympy(field.denominator(value))
            )
        return self._product(value, self._collected)

    def _product(self, value: Native, restore: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
        """The value in factors. `restore` writes each of those that are sums."""
        number, factors = self.field.factors(value)
        counts: dict[sp.Expr, int] = defaultdict(int, factors)
        bases = {base for (base, _), (symbol, _) in self._powers.items() if base.is_Add and counts[symbol]}
        gathered = {base: self._gather(base, counts) for base in sp.ordered(bases)}
        number *= sp.Mul(*(content**-times for content, times in gathered.values()))
        sums = [(restore(factor), count) for factor, count in self._joined(counts)]
        monomial = {f: c for f, c in counts.items() if not f.is_Add} | {b: t for b, (_, t) in gathered.items()}
        return self._signed_product(self._term(number, monomial), sums)

    def _collected(self, polynomial: sp.Expr) -> sp.Expr:
        """The shortest of a sum multiplied out, collected by its functions, by its parameters too, or in two parts."""
        extremes = {symbol for part, symbol in self._others.items() if self.ranges.is_counted(part)}
        functions = {symbol for symbol, _ in self._powers.values()} | set(self._others.values()) - extremes
        options = [self._restored(polynomial)]
        others = polynomial.free_symbols - self.ranges.counters - extremes
        for keys, is_coarse in ((functions, False), (others, False), (others, True)):
            groups: dict[sp.Expr | bool, list[sp.Expr]] = defaultdict(list)
            for term in polynomial.args if keys else ():
                groups[term.has(*keys) if is_coarse else term.as_independent(*keys, as_Add=False)[1]].append(term)
            if 1 < len(groups) < len(polynomial.args) <= _LARGEST_COLLECTED:
                totals = (self.field.convert(sp.Add(*terms)) for terms in groups.values())
                options.append(sp.Add(*(self._product(total, self._restored) for total in totals)))
        return min(options, key=sp.count_ops)

    def _gather(self, base: sp.Expr, counts: dict[sp.Expr, int]) -> tuple[sp.Expr, int]:
        """Take whole powers of `base` out of the irreducible factors. Returns its content, and how many."""
        content, factors = self.field.factors(self.convert(base))
        ratios = [int(counts[factor] / count) for factor, count in factors]
        times = min(ratios, key=abs) if ratios and (min(ratios) > 0 or max(ratios) < 0) else 0
        for factor, count in factors:
            counts[factor] -= times * count
        return content, times

    def _joined(self, counts: dict[sp.Expr, int]) -> list[tuple[sp.Expr, int]]:
        """The factors that are sums, with those multiplied out that are shorter so: 1 - r², 4^n - 1."""
        groups: dict[tuple[int, frozenset[sp.Symbol]], list[sp.Expr]] = defaultdict(list)
        for factor, count in counts.items():
            if factor.is_Add and count:
                groups[count, frozenset(factor.free_symbols)].append(factor)
        result = []
        for (count, _), factors in groups.items():
            whole = self.field(sp.Mul(*factors)) if len(factors) > 1 else factors[0]
            result += [(factor, count) for factor in ([whole] if len(whole.args) == 2 else factors)]
        return result

    def _restored(self, polynomial: sp.Expr) -> sp.Expr:
        terms = (term.as_coeff_Mul() for term in sp.Add.make_args(polynomial))
        return sp.Add(*(self._term(number, dict(_whole_powers(rest))) for number, rest in terms))

    def _term(self, number: sp.Expr, counts: dict[sp.Expr, int]) -> sp.Expr:
        """A monomial in our symbols as a product of powers, with each base once and each exponent once."""
        meanings = {symbol: (base, exponent) for (base, _), (symbol, exponent) in self._powers.items()}
        exponents: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
        for factor, count in counts.items():
            base, exponent = meanings.get(factor, (factor, 1))
            exponents[base] += count * exponent
        parity = _with_fewest_terms(_odd_terms(exponents.pop(sp.S.NegativeOne, sp.S.Zero)))
        by_exponent: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.One)
        for base, exponent in exponents.items():
            exponent = _with_fewest_extremes(exponent)
            if base.is_Rational and not exponent.is_Number:
                multiple, linear = exponent.primitive()
                if self._lowest_shift(linear) is None and self._lowest_shift(-linear) is not None:
                    multiple, linear = -multiple, -linear
                by_exponent[linear] *= base**multiple
            elif exponent.is_Number or base.is_Add:
                by_exponent[sp.S.One] = sp.Mul(by_exponent[sp.S.One], base**exponent)
            else:
                by_exponent[exponent] *= base
        plain, powers = by_exponent.pop(sp.S.One, sp.S.One), []
        for exponent, base in by_exponent.items():
            constant, linear = exponent.as_coeff_Add()
            if parity != 0 and not _odd_terms(linear - parity):
                base, parity, number = -base, sp.S.Zero, number * (-1) ** constant
            while base.is_Rational and (step := _absorbed(number, base)):
                number, exponent = number / base**step, exponent + step
            powers.append((1 / base) ** -exponent if base.is_Rational and base.p == 1 else base**exponent)
        others = {symbol: part for part, symbol in self._others.items()}
        return sp.Mul(number, plain.xreplace(others), sp.S.NegativeOne**parity, *powers)

    def _signed_product(self, monomial: sp.Expr, sums: list[tuple[sp.Expr, int]]) -> sp.Expr:
        """The product, with each sum turned to be positive if its sign is known, and no leading minus if it helps."""
        turned, free = [], []
        for factor, count in sums:
            positive, negative = self.ranges.nonnegative(factor), self.ranges.nonnegative(-factor)
            if negative or (not positive and _reads_negative(factor)):
                factor, monomial = -factor, monomial * (-1) ** (count % 2)
            turned.append((factor, count))
            if count % 2 and not positive and not negative:
                free.append(len(turned) - 1)
        if free and monomial.could_extract_minus_sign():
            factor, count = turned[place := min(free, key=lambda place: _cost_of_turning(turned[place][0]))]
            if _minus_signs(factor) or (monomial == -1 and len(turned) == 1):
                turned[place], monomial = (-factor, count), -monomial
        return sp.Mul(monomial, *(factor**count for factor, count in turned))


def _minus_signs(total: sp.Expr) -> int:
    return sum(term.could_extract_minus_sign() for term in sp.Add.make_args(total))


def _cost_of_turning(total: sp.Expr) -> tuple[bool, int]:
    return not _minus_signs(total), _minus_signs(-total)


def _reads_negative(total: sp.Expr) -> bool:
    return _minus_signs(total) > _minus_signs(-total)


def _absorbed(number: sp.Expr, base: sp.Expr) -> int:
    """1 or -1 if the base or its inverse divides the number, in numerator and denominator; else 0."""
    if number == 0 or abs(base) == 1:
        return 0
    return next((s for s in (1, -1) if number.p % (base**s).p == 0 and number.q % (base**s).q == 0), 0)


def _with_fewest_extremes(exponent: sp.Expr) -> sp.Expr:
    """Min(i, j) + Max(i, j) is i + j."""
    pairs = [part for part in exponent.atoms(sp.Max) if _is_of_two_symbols(part)]
    return (
        min(exponent, *(exponent.xreplace({p: sum(p.args) - sp.Min(*p.args)}) for p in pairs), key=sp.count_ops)
        if pairs
        else exponent
    )


def _odd_terms(linear: sp.Expr) -> list[sp.Expr]:
    """Terms whose sum has the parity of `linear`, less its constant."""
    terms = {term for term, c in sp.expand(linear).as_coefficients_dict().items() if c % 2 and term != 1}
    for greatest in [term for term in terms if isinstance(term, sp.Max) and _is_of_two_symbols(term)]:
        terms ^= {greatest, sp.Min(*greatest.args), *greatest.args}
    return list(terms)


def _with_fewest_terms(terms: list[sp.Expr]) -> sp.Expr:
    """A sum with the parity of the terms."""
    leasts = [term for term in terms if isinstance(term, sp.Min) and _is_of_two_symbols(term)]
    options = [set(terms) ^ {least, sp.Max(*least.args), *least.args} for least in leasts]
    return sp.Add(*min([terms, *options], key=len))


def _is_of_two_symbols(extreme: sp.Expr) -> bool:
    return len(extreme.args) == 2 and all(arg.is_Symbol for arg in extreme.args)


def _whole_powers(product: sp.Expr) -> list[tuple[sp.Expr, int]]:
    """Its factors with their integer exponents. SymPy's as_powers_dict would take I for a power of -1."""
    return [f.args if f.is_Pow and f.exp.is_Integer else (f, 1) for f in sp.Mul.make_args(product)]


def _split(base: sp.Expr) -> list[tuple[sp.Expr, int]]:
    """A base as powers of -1, of primes and of its other factors."""
    if base.is_Add and (product := factored(base)).as_coeff_Mul()[1].is_Pow:
        base = product
    number, rest = base.as_coeff_Mul(rational=True)
    is_small = max(abs(number.p), number.q) < 2**32
    primes = sp.factorrat(number) if is_small else {abs(number): 1, -1: int(number.p < 0)}
    parts = [(sp.sympify(prime), count) for prime, count in primes.items() if count]
    parts += _whole_powers(rest)
    turned = [part for part, _ in parts if part.is_Add and _reads_negative(part)]
    signs = [(sp.S.NegativeOne, count) for part, count in parts if part in turned]
    return signs + [(-part if part in turned else part, count) for part, count in parts if part != 1]
