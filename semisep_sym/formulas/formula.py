"""A closed form that can be evaluated in any ring, combined with others, and printed."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

import sympy as sp

from ..budget import afford
from ..errors import InvalidInput, NotInvertible
from ..rings.arithmetic import arithmetic_for
from ..rings.base import Ring
from ..rings.element import Element
from ..rings.printing import Displayed, brief
from ..rings.scalars import Scalar, is_inexact, read_scalar
from ..rings.selection import read_ring
from .binding import NewKindOfValue, Rule, Table, bind, read_substitutions, substitution
from .counters import read_counter
from .counting import number
from .deferral import built
from .entrywise import EntrywiseMatrix
from .expansion import multiplied_out
from .names import Namer, Where, inlined, pruned, renaming, replaced, unknowns
from .programs import Expression, Operation, Power, Program
from .ranges import Ranges
from .rewriting import rewritten
from .scope import Scope, exactly
from .statement import Label, statement_latex, statement_text


@dataclass(frozen=True, eq=False, repr=False)
class Formula(Displayed):
    """A closed form in named parts. Matrices and the named polynomials return them; do not build one yourself.

    `expr` is the form, `where` defines its names in order, and `conditions` say when it holds. A condition
    `Ne(d, 0)` means that d is a unit.

    >>> n, a, b = symbols("n a b")
    >>> f = ss.Tridiagonal(a, b, n=n).det_formula()
    >>> f.expr, f.conditions
    (FibonacciU(n + 1, a, b**2), (n >= 1,))
    >>> f.evaluate(a=3, b=1, n=10**18, ring=ss.Zmod(60))
    31
    """

    expr: Any
    where: Where
    conditions: tuple[sp.Basic, ...]
    _program: Program
    _counters: frozenset[sp.Symbol] = frozenset()
    """The symbols that stand for integers."""
    _ring: Ring | None = None
    _label: Label | None = None
    _variable: sp.Symbol | None = None
    """The indeterminate of a characteristic polynomial, which needs no value."""
    _floats: tuple[Scalar, ...] = ()
    """Floats that were substituted as the fractions they are; they make the value a float again."""

    _op_priority = 200.0

    def __post_init__(self) -> None:
        conditions = tuple(dict.fromkeys(c for c in self.conditions if c is not sp.true))
        object.__setattr__(self, "conditions", conditions)
        object.__setattr__(self, "where", pruned(self.where, [self.expr, *conditions]))

    @cached_property
    def _unknowns(self) -> set[Any]:
        return unknowns([*self._program.scalars(), *self._counters])

    @cached_property
    def _range_conditions(self) -> tuple[sp.Basic, ...]:
        """The conditions on sizes and positions. The program answers for the units."""
        return tuple(c for c in self.conditions if not isinstance(c, sp.Ne))

    @property
    def _ranges(self) -> Ranges:
        return Ranges(self._counters, self._range_conditions)

    @property
    def _is_matrix(self) -> bool:
        return bool(self.expr.is_Matrix)

    def evaluate(self, values: Mapping[Any, Any] | None = None, /, *, ring: Any = None, **by_name: Any) -> Any:
        """The value, at the cost of the kernel. A list for `x` binds x1, x2, ... or the sequence x[0], x[1], ...

        Sizes and positions stay integers. With no ring, other symbols may stay unbound.

        >>> ss.universal_det(3, 2).evaluate(x=[1, 2], y=[3, 4], ring=ss.Zmod(6))
        1
        """
        if values is None and isinstance(by_name.get("values"), Mapping):
            values = by_name.pop("values")
        if not isinstance(values, Mapping | None):
            raise InvalidInput(f"values must be a dict from symbols to values; got {brief(values)}")
        bound = bind(self._unknowns, self._counters, [*(values or {}).items(), *by_name.items()])
        self._check_ranges(bound)
        ring = self._ring if ring is None else _larger_ring(read_ring(ring), self._ring, given=True)
        while True:
            with suppress(NewKindOfValue):
                return self._value(bound, ring)

    def _value(self, bound: dict[Any, Any], ring: Ring | None) -> Any:
        groups = [v.scalars() if isinstance(v, Table | Rule) else [v] for v in bound.values()]
        arithmetic = arithmetic_for(ring, [self._program.scalars(), self._floats, *groups])

        def job(ring: Ring) -> Any:
            result = self._program.run(Scope(ring, bound, self._counters))
            return result._rows if self._is_matrix else result

        if self._is_matrix:
            return arithmetic.matrix(job, self._program.divides)
        x = self._variable
        if x is not None and x not in bound and x not in getattr(arithmetic.ring, "symbols", ()):
            return arithmetic.polynomial(job, x)
        return arithmetic.scalar(job, self._program.divides)

    def _check_ranges(self, bound: dict[Any, Any]) -> None:
        if missing := sorted(map(str, self._counters - bound.keys())):
            raise InvalidInput(f"evaluate needs an integer for {', '.join(missing)}; subs leaves a size symbolic")
        for condition in self._range_conditions:
            if condition.free_symbols <= self._counters and not number(condition, bound):
                given = ", ".join(f"{s} = {brief(bound[s])}" for s in sp.ordered(condition.free_symbols))
                raise InvalidInput(f"the formula holds for {condition}; got {given}")

    def subs(self, *args: Any, simultaneous: bool = False) -> Formula:
        """Another Formula, with symbols replaced as SymPy's `subs` does.

        >>> m, n = symbols("m n")
        >>> ss.Tridiagonal([1, 2], 1, n=n).det_formula().subs(n, 2 * m + 1).expr
        FibonacciU(m + 1, 0, 1)
        """
        pairs, ring = read_substitutions(args), self._ring
        floats = tuple(new for _, new in pairs if is_inexact(new))
        for old, new in pairs:
            if old in self._counters:
                read_counter(new, f"{old}, a size or a position,")
            if isinstance(new, Element):
                ring = _larger_ring(new.ring, ring)
            elif not isinstance(new, int | float | sp.Basic | type):
                raise InvalidInput(f"subs takes expressions; give {brief(new)} to evaluate")
        pairs = [(old, new if isinstance(new, type) else exactly(new)) for old, new in pairs]
        base = self._apart_from([part for pair in pairs for part in pair])
        substitute = substitution(pairs, simultaneous, built)
        counters = frozenset(s for counter in self._counters for s in substitute(counter).free_symbols)
        conditions = [_substituted_condition(c, substitute) for c in base.conditions]
        ranges = Ranges(counters, conditions)
        variable = substitute(self._variable)
        program = self._program.subs(substitute)
        others = [substitute(unknown) for unknown in self._unknowns if unknown != self._variable]
        return Formula(
            ranges.tidy(substitute(base.expr)),
            {name: ranges.tidy(substitute(definition)) for name, definition in base.where.items()},
            tuple(conditions),
            program,
            counters,
            ring,
            self._label and self._label.subs(substitute),
            variable if isinstance(variable, sp.Symbol) and variable not in unknowns(others) else None,
            self._floats + floats,
        )

    def _apart_from(self, exprs: Iterable[Any], names: Iterable[Any] = ()) -> Formula:
        """The same formula, with its named parts renamed where they clash with these expressions or names."""
        namer = Namer([*exprs, *self._unknowns])
        namer.reserve(name.name for name in names)
        new = renaming(self.where, namer)
        return replace(
            self,
            expr=replaced(self.expr, new),
            where={new.get(name, name): replaced(definition, new) for name, definition in self.where.items()},
            conditions=tuple(replaced(condition, new) for condition in self.conditions),
        )

    def to_sympy(self) -> Any:
        """One self-contained SymPy expression.

        >>> n, a, b = symbols("n a b")
        >>> ss.Tridiagonal([a, b], 1, n=2 * n + 1).det_formula().to_sympy()
        a*FibonacciU(n + 1, a*b - 2, 1)
        """
        expr = self.expr
        if isinstance(expr, EntrywiseMatrix) and expr.rows.is_Integer and expr.rows <= 32:
            # Before the names are written out, so that each position picks its case in a short expression.
            entry = expr.lamda
            entries = (entry.expr.subs(dict(zip(entry.variables, p))) for p in product(*map(range, expr.shape)))
            return sp.ImmutableMatrix(*expr.shape, [self._ranges.tidy(inlined(x, self.where)) for x in entries])
        return self._ranges.tidy(inlined(expr, self.where))

    def expand(self) -> Any:
        """`to_sympy()` multiplied out.

        >>> ss.generalized_fibonacci(5, *symbols("x y")).expand()
        x**4 - 3*x**2*y + y**2
        """
        if self._program.is_expansion and not (self._counters or self._ring or self._floats):
            return self.evaluate()
        return multiplied_out(self.to_sympy())

    def rewrite(self, form: str) -> Formula:
        """The formula with U_m in "sum", "chebyshev", "radical" or "trig" form, and the conditions that this needs.

        >>> n, r, t = symbols("n r t")
        >>> ss.Tridiagonal(2 * r * sympy.cos(t), r, n=n).det_formula().rewrite("trig")
        r**n*sin(t*(n + 1))/sin(t)
          for n >= 1, Ne(sin(t), 0)
        """
        return rewritten(self, form)

    def latex(self, lhs: Any = None) -> str:
        r"""The statement, its "where" lines and its conditions, in amsmath without outer delimiters.

        >>> print(ss.continuant_pi(2, 2).latex(lhs="p"))
        p = x_{1} x_{2} + y_{1} + y_{2}
        """
        return statement_latex(self, lhs)

    def __repr__(self) -> str:
        return statement_text(self)

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def _combined(self, operation: Callable[[Any, Any], Any], other: Formula) -> Formula:
        if operation is not operator.mul and self._is_matrix != other._is_matrix:
            raise InvalidInput("a formula for a matrix adds only to another such formula")
        if self._is_matrix and other._is_matrix and sp.Eq(self.expr.rows, other.expr.rows) is sp.false:
            sizes = f"{brief(self.expr.rows)} and {brief(other.expr.rows)}"
            raise InvalidInput(f"formulas for matrices combine only at one size; got {sizes}")
        left = self._apart_from(other._unknowns)
        # Parts that both sides define alike, in parts that both define alike, keep one name.
        shared: Where = {}
        for name, definition in other.where.items():
            if left.where.get(name) == definition and pruned(other.where, [definition]).keys() <= shared.keys():
                shared[name] = definition
        own = [name for name in other.where if name not in shared]
        namer = Namer([*left._unknowns, *other._unknowns])
        namer.reserve(name.name for name in left.where)
        new = renaming(own, namer)
        variables = {self._variable, other._variable} - {None}
        return Formula(
            operation(left.expr, replaced(other.expr, new)),
            left.where | {new.get(name, name): replaced(other.where[name], new) for name in own},
            (*left.conditions, *(replaced(condition, new) for condition in other.conditions)),
            Operation(operation, self._program, other._program),
            self._counters | other._counters,
            _larger_ring(self._ring, other._ring),
            None,
            variables.pop() if len(variables) == 1 and not self._program.divides | other._program.divides else None,
            self._floats + other._floats,
        )

    def __add__(self, other: Any) -> Formula:
        return self._combined(operator.add, as_formula(other))

    def __radd__(self, other: Any) -> Formula:
        return as_formula(other)._combined(operator.add, self)

    def __sub__(self, other: Any) -> Formula:
        return self._combined(operator.sub, as_formula(other))

    def __rsub__(self, other: Any) -> Formula:
        return as_formula(other)._combined(operator.sub, self)

    def __mul__(self, other: Any) -> Formula:
        return self._combined(operator.mul, as_formula(other))

    def __rmul__(self, other: Any) -> Formula:
        return as_formula(other)._combined(operator.mul, self)

    def __truediv__(self, other: Any) -> Formula:
        return self * as_formula(other) ** -1

    def __rtruediv__(self, other: Any) -> Formula:
        return other * self**-1

    def __neg__(self) -> Formula:
        return -1 * self

    def __pow__(self, exponent: Any) -> Formula:
        if self._is_matrix:
            raise InvalidInput("a power or a denominator must be a scalar formula; got the formula for a matrix")
        exponent = sp.sympify(read_counter(exponent, "the exponent"))
        base = self._apart_from([exponent])
        if base.expr.is_Rational and exponent.is_Integer and abs(base.expr) not in (0, 1):
            afford("bits", int(abs(exponent)) * max(abs(base.expr.p), base.expr.q).bit_length())
        units = unit_conditions(base.expr, self._ring) if exponent.is_negative else ()
        return replace(
            base,
            expr=base.expr**exponent,
            conditions=(*base.conditions, *units),
            _program=Power(self._program, exponent),
            _counters=self._counters | exponent.free_symbols,
            _label=None,
            _variable=self._variable if exponent.is_nonnegative else None,
        )


def as_formula(value: Any) -> Formula:
    if isinstance(value, Formula):
        return value
    scalar = read_scalar(value, "the other operand")
    if isinstance(scalar, int | float | sp.Expr):
        return Formula(exactly(scalar), {}, (), Expression(scalar))
    ring = arithmetic_for(None, [[scalar]]).ring
    assert ring is not None
    return Formula(ring.to_sympy(ring.convert(scalar)), {}, (), Expression(scalar), _ring=ring)


def unit_conditions(denominator: sp.Expr, ring: Ring | None) -> tuple[sp.Basic, ...]:
    """The condition that a denominator is a unit, recorded before SymPy can cancel it."""
    if denominator == 0:
        raise NotInvertible(f"the denominator 0 is no unit in {ring or 'Symbolic'}")
    return () if denominator in (1, -1) else (sp.Ne(denominator, 0, evaluate=False),)


def _larger_ring(first: Ring | None, second: Ring | None, given: bool = False) -> Ring | None:
    """The ring that holds both. A ring that the caller has `given` must be that one."""
    if first is None or second is None or first.extends(second):
        return first or second
    if second.extends(first) and not given:
        return second
    raise InvalidInput(f"the formula lies in {second}, which does not map into {first}")


def _substituted_condition(condition: sp.Basic, substitute: Callable[[Any], Any]) -> sp.Basic:
    if isinstance(condition, sp.Ne):
        return sp.Ne(substitute(condition.lhs), 0, evaluate=False)
    result = substitute(condition)
    if result is sp.false:
        raise InvalidInput(f"the formula holds for {condition}, which this substitution breaks")
    return result
