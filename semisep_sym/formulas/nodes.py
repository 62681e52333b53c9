"""The SymPy nodes of our own that stand in closed forms."""

from __future__ import annotations

from typing import Any

import sympy as sp
from sympy.core.function import ArgumentIndexError

from ..errors import InvalidInput, NotInvertible
from ..kernels.continuant import continuant
from ..kernels.lucas import fibonacci_u
from ..rings.arithmetic import arithmetic_for
from ..rings.base import Native
from ..rings.printing import brief, raised
from ..rings.scalars import read_scalar
from .scope import Scope


class Node(sp.Expr):
    """A node that evaluates itself in any ring, and under `doit` once its counts are integers."""

    is_commutative = True

    @property
    def is_number(self) -> bool:
        """SymPy evaluates a number whenever it sorts it or asks for its sign, so a large node must not be one."""
        return all(arg.is_number for arg in self.args) and all(abs(count) < 1000 for count in self.counts())

    def value_in(self, scope: Scope) -> Native:
        try:
            counts = [scope.integer(count) for count in self.counts()]
        except InvalidInput:
            return scope.ring.convert(scope.substituted(self)) if scope.values else scope.ring.from_atom(self)
        return self.compute(scope, *counts)

    def counts(self) -> tuple[sp.Expr, ...]:
        """The arguments that must be integers before the node has a value."""
        return ()

    def compute(self, scope: Scope, *counts: int) -> Native:
        """The value at these counts."""
        return scope.ring.from_atom(self)

    def doit(self, deep: bool = True, **hints: Any) -> sp.Expr:
        node = self.func(*(arg.doit(**hints) for arg in self.args)) if deep else self
        if not isinstance(node, Node) or not all(count.is_Integer for count in node.counts()):
            return node
        return arithmetic_for(None, [[node]]).scalar(lambda ring: node.value_in(Scope(ring)))

    def _eval_expand_func(self, **hints: Any) -> sp.Expr:
        return self.doit(deep=False)

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        value = self.doit(deep=False)
        return None if isinstance(value, Node) else value._evalf(prec)


class FibonacciU(Node, sp.Function):
    """The generalized Fibonacci polynomial: U(0) = 0, U(1) = 1 and U(m + 1) = x U(m) - y U(m - 1).

    >>> m, x, y = symbols("m x y")
    >>> ss.FibonacciU(m, x, y).subs(m, 5).doit()
    x**4 - 3*x**2*y + y**2
    """

    def __new__(cls, *args: Any, **options: Any) -> Any:
        # Function.__new__ would evaluate a string.
        scalars = [arg if isinstance(arg, sp.Basic) else read_scalar(arg, "an argument of FibonacciU") for arg in args]
        if not all(isinstance(scalar, int | float | sp.Basic) for scalar in scalars):
            raise InvalidInput(f"FibonacciU takes expressions; got {brief(scalars)}: evaluate a Formula in the ring")
        return super().__new__(cls, *scalars, **options)

    @classmethod
    def eval(cls, m: sp.Expr, x: sp.Expr, y: sp.Expr) -> sp.Expr | None:
        if m.is_Number and not m.is_Integer:
            raise InvalidInput(f"the index of FibonacciU must be an integer; got {m}")
        if m in (0, 1, 2):
            return x if m == 2 else m
        if m.is_Integer and 0 < m <= 1000 and x.is_Rational and y.is_Rational:
            return cls(m, x, y, evaluate=False).doit(deep=False)
        return None

    def counts(self) -> tuple[sp.Expr, ...]:
        return self.args[:1]

    def compute(self, scope: Scope, *counts: int) -> Native:
        return fibonacci_u(scope.ring, counts[0], *map(scope.value, self.args[1:]))

    def doit(self, deep: bool = True, **hints: Any) -> sp.Expr:
        try:
            return super().doit(deep, **hints)
        except NotInvertible:
            return sp.zoo  # As SymPy has it for 1/0, which may stand in a case that does not apply.

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        if argindex == 1:
            raise ArgumentIndexError(self, argindex)
        (m, x, y), t = self.args, sp.Dummy("t", integer=True)
        if argindex == 2:
            return sp.Sum(FibonacciU(t, x, y) * FibonacciU(m - t, x, y), (t, 0, m - 1))
        return -sp.Sum(FibonacciU(t, x, y) * FibonacciU(m - 1 - t, x, y), (t, 0, m - 1))

    @staticmethod
    def _imp_(m: Any, x: Any, y: Any) -> Any:
        older, value = 0 * x, 0 * x + 1
        for _ in range(abs(int(m))):
            older, value = value, x * value - y * older
        return older if m >= 0 else -older * y**m

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        m, x, y = map(printer._print, self.args)
        return raised(rf"U_{{{m}}}\left({x}, {y}\right)", exp)


class Periodic(Node, sp.Function):
    """Periodic(t, v0, v1, ...) is item t of the values, repeated for ever. Unlike Mod, it is safe to nest."""

    @classmethod
    def eval(cls, position: sp.Expr, *values: sp.Expr) -> sp.Expr | None:
        return values[position % len(values)] if position.is_Integer else values[0] if len(set(values)) == 1 else None

    def counts(self) -> tuple[sp.Expr, ...]:
        return self.args[:1]

    def compute(self, scope: Scope, *counts: int) -> Native:
        return scope.value(self.args[1 + counts[0] % (len(self.args) - 1)])

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        position, *values = self.args
        items = map(printer._print, values if len(values) <= 8 else [*values[:3], None, values[-1]])
        listed = ", ".join(r"\ldots" if item == r"\text{None}" else item for item in items)
        return raised(
            rf"\left[{listed}\right]_{{{printer._print(sp.Mod(position, len(values), evaluate=False))}}}", exp
        )


class Continuant(Node):
    """Continuant(a, d, start, length), for Lambdas a and d, is the determinant with the diagonal a(start), ... and the
    couplings d(start), ...: K(l) = a(start + l - 1) K(l - 1) - d(start + l - 2) K(l - 2), K(0) = 1, K(-1) = 0."""

    def __new__(cls, diag: sp.Lambda, couplings: sp.Lambda, start: Any, length: Any) -> Any:
        start, length = sp.sympify(start, strict=True), sp.sympify(length, strict=True)
        if length.is_Integer and length <= 1:
            return diag(start) if length == 1 else sp.Integer(int(length == 0))
        return super().__new__(cls, diag, couplings, start, length)

    def counts(self) -> tuple[sp.Expr, ...]:
        return self.args[2:]

    def compute(self, scope: Scope, *counts: int) -> Native:
        (diag, couplings), (start, length) = self.args[:2], counts
        if length < 0:
            return scope.ring.zero
        return continuant(
            scope.ring,
            scope.sequence(diag.expr, diag.variables[0], start, length),
            scope.sequence(couplings.expr, couplings.variables[0], start, length - 1),
        )

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        diag, couplings, start, length = self.args
        t = diag.variables[0]
        first, last, a, d = map(
            printer._print, (sp.Eq(t, start, evaluate=False), start + length - 1, diag(t), couplings(t))
        )
        return raised(rf"\mathop{{\mathrm{{K}}}}_{{{first}}}^{{{last}}}\left({a};\, {d}\right)", exp)
