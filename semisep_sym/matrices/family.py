"""What every family of structured matrices offers, from a kernel that computes and theorems that are recorded."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Protocol, Self

import sympy as sp

from ..budget import afford
from ..errors import InvalidInput, NotApplicable, OutsideRing, TooLarge, Undecided
from ..formulas.binding import read_substitutions, substitution
from ..formulas.deferral import LARGE_DEGREE, evaluated
from ..formulas.entrywise import EntrywiseMatrix
from ..formulas.formula import Formula
from ..formulas.names import Namer, unknowns
from ..formulas.programs import Substitution
from ..formulas.recording import Recording
from ..formulas.scope import Scope, exactly
from ..formulas.simplifier.simplest import simplest
from ..kernels.continuant import stretch
from ..kernels.kernel import Kernel
from ..lazy import lazy
from ..rings.arithmetic import Arithmetic, arithmetic_for
from ..rings.base import Native, Ring
from ..rings.layout import matrix_latex
from ..rings.printing import Displayed, brief, text
from ..rings.scalars import Scalar
from ..rings.selection import is_zero_ring, read_ring, ring_of
from ..rings.whole import all_integers
from .bands import Band, Called, Lift, shown_ends
from .positions import Size, read_position
from .quantities import Quantity, record
from .right_sides import read_right_sides
from .shortcut import at_symbolic_position, by_closed_form
from .systems import System, general_solution


class Theorems(Protocol):
    """A family's determinant and adjugate, written against a run."""

    def determinant(self) -> Any: ...

    def adjugate_entry(self, i: Any, j: Any) -> Any: ...


class StructuredMatrix(Displayed, ABC):
    _letter = "A"
    """The matrix's name in the label of a formula."""

    def __init__(self, size: Size, ring: Any) -> None:
        """Call this last: it checks the entries against the ring."""
        self._size = size
        self._given_ring = None if ring is None else read_ring(ring)
        groups = [band.scalars() for band in self._bands() if type(band) is not Called]
        if not all(map(all_integers, groups)):
            self._check_entries(arithmetic_for(self._given_ring, groups).ring)

    @abstractmethod
    def _bands(self) -> Sequence[Band]:
        """Every scalar of the matrix, in bands."""

    @abstractmethod
    def _substituted(self, substitute: Substitution) -> Self: ...

    @abstractmethod
    def _entry(self, i: Size, j: Size, lift: Lift) -> Any:
        """An entry, from lifted scalars. The positions are ints, unless `lift` gives SymPy expressions."""

    @abstractmethod
    def _kernel(self, scope: Scope, size: int, x: Native | None = None) -> Kernel:
        """The kernel of the matrix M at a concrete size; of xI - M if x is given."""

    @abstractmethod
    def _theorems(self, run: Recording, x: sp.Expr | None = None) -> Theorems:
        """The same, to be recorded."""

    def _conditions(self) -> list[sp.Basic]:
        """The sizes at which the matrix exists."""
        return [] if isinstance(self._size, int) else [sp.Ge(self._size, 1, evaluate=False)]

    def _check_entries(self, ring: Ring | None) -> None:
        if ring is None:
            return
        for scalar in self._scalars():
            # At a symbolic size, symbols get their values when a formula is evaluated.
            is_open = isinstance(scalar, sp.Expr) and not isinstance(self._size, int) and not scalar.is_number
            if type(scalar) is not int and not is_open and not isinstance(scalar, sp.Lambda):
                try:
                    ring.convert(scalar)
                except OutsideRing as error:
                    raise InvalidInput(f"an entry is outside the ring: {error}") from None

    def _scalars(self) -> list[Scalar]:
        return [scalar for band in self._bands() for scalar in band.scalars()]

    @lazy
    def _arithmetic(self) -> Arithmetic:
        return arithmetic_for(self._given_ring, (band.scalars() for band in self._bands()))

    def _shown(self, scalar: Scalar) -> sp.Expr:
        """A scalar as it stands in a display."""
        if isinstance(scalar, int | float | sp.Basic):
            return sp.sympify(scalar, strict=True)
        ring = self._arithmetic.ring or ring_of(scalar)
        return ring.to_sympy(ring.convert(scalar))

    def _exact(self, scalar: Scalar) -> sp.Expr:
        """A scalar as it stands in a formula."""
        return exactly(self._shown(scalar))

    @property
    def shape(self) -> tuple[Size, Size]:
        """The numbers of rows and of columns.

        >>> ss.Tridiagonal([1, 2, 3], 1).shape
        (3, 3)
        """
        return self._size, self._size

    def _positions(self, i: Any, j: Any) -> tuple[Size, Size]:
        return read_position(i, self.shape[0], "the row i"), read_position(j, self.shape[0], "the column j")

    def _is_concrete(self, *positions: Size) -> bool:
        return type(self._size) is int and (not positions or all_integers(positions))

    def __getitem__(self, key: Any) -> Any:
        if not isinstance(key, tuple) or len(key) != 2:
            raise InvalidInput(f"an entry is M[i, j]; got the index {brief(key)}")
        i, j = self._positions(*key)
        ring = self._arithmetic.ring if self._is_concrete(i, j) else None
        return self._entry(i, j, self._shown) if ring is None else ring.wrap(self._entry(i, j, Scope(ring).value))

    __iter__ = None

    def subs(self, *args: Any, simultaneous: bool = False) -> Self:
        """The matrix with symbols replaced, in its entries and its size.

        >>> n, a = symbols("n a")
        >>> ss.Tridiagonal(a, 1, n=n).subs({n: 3, a: 2}).det()
        4
        """
        pairs = read_substitutions(args)
        for old, new in pairs:
            if not isinstance(new, int | float | sp.Basic | type):
                raise InvalidInput(f"subs takes expressions; got {brief(new)} for {old}: evaluate a formula instead")
        return self._substituted(substitution(pairs, simultaneous, evaluated))

    def _shown_entry(self, i: Size, j: Size) -> sp.Expr:
        ring = self._given_ring if self._is_concrete(i, j) else None
        return self._entry(i, j, self._shown) if ring is None else ring.to_sympy(self._entry(i, j, Scope(ring).value))

    def to_sympy(self) -> Any:
        """A SymPy matrix: dense at a concrete size, a FunctionMatrix at a symbolic one.

        >>> ss.Tridiagonal(2, -1, n=2).to_sympy().tolist()
        [[2, -1], [-1, 2]]
        """
        n = self.shape[0]
        if self._is_concrete():
            afford("steps", n * n)
            ring = self._arithmetic.ring
            entry = self._shown_entry if ring is None else lambda i, j: ring.to_sympy(self._entry(i, j, ring.convert))
            return sp.Matrix([[entry(i, j) for j in range(n)] for i in range(n)])
        i, j = self._general_position()
        return EntrywiseMatrix(n, n, sp.Lambda((i, j), self._entry(i, j, self._shown)))

    def _general_position(self) -> tuple[sp.Dummy, sp.Dummy]:
        namer = Namer([*self._scalars(), self._size])
        return sp.Dummy(namer.fresh("i", "p")), sp.Dummy(namer.fresh("j", "q"))

    def latex(self) -> str:
        r"""The matrix in LaTeX, with dots at a large or symbolic size.

        >>> print(ss.Tridiagonal(2, -1, n=2).latex())
        \begin{pmatrix} 2 & -1 \\ -1 & 2 \end{pmatrix}
        """
        return super().latex()

    def _unbroken_latex(self) -> str:
        ends = shown_ends(self._bands(), self._size, self._lists_repeat)
        return matrix_latex(self.shape, self._displayed_entry, *ends)

    def _displayed_entry(self, i: Size, j: Size) -> sp.Expr:
        """An entry as it is at every large size."""
        if self._is_concrete():
            return self._shown_entry(i, j)
        large = Quantity(self, "det").ranges().assuming(sp.Ge(self._size, 1000))
        return large.tidy(sp.sympify(self._entry(sp.sympify(i), sp.sympify(j), self._shown)))

    def _arguments(self) -> list[str]:
        """What `repr` shows before the size and the ring."""
        return list(map(str, self._bands()))

    def __repr__(self) -> str:
        ring = [] if self._given_ring is None else [f"ring={self._given_ring}"]
        return f"{type(self).__name__}({', '.join([*self._arguments(), f'n={text(self._size)}', *ring])})"

    def _concrete_kernel(self, ring: Ring) -> Kernel:
        return self._kernel(Scope(ring), self._size)

    def _closed_form(self, quantity: Quantity) -> Any:
        if self._arithmetic.ring is not None:
            raise NotApplicable(
                f"at a symbolic size or position, the value is no element of {self._arithmetic.ring}: "
                f"call {quantity.kind}_formula and evaluate it"
            )
        is_large = isinstance(self._size, int) and self._size > LARGE_DEGREE
        return at_symbolic_position(quantity) if is_large else simplest(self._formula(quantity))

    def _formula(self, quantity: Quantity) -> Formula:
        return record(quantity)

    def _value(self, quantity: Quantity) -> Any:
        if not self._is_concrete(*quantity.position):
            return self._closed_form(quantity)
        if quantity.is_matrix:
            afford("steps", self.shape[0] ** 2)
            return self._arithmetic.matrix(quantity.compute, quantity.divides)
        try:
            return self._arithmetic.scalar(quantity.compute, quantity.divides)
        except (TooLarge, Undecided):
            if (value := by_closed_form(quantity)) is None:
                raise
            return value

    def _at_any_size(self, n: sp.Symbol) -> Self | None:
        """The same matrix at the symbolic size n, if its bands are short enough to have a closed form."""
        return None

    def det(self) -> Any:
        """The determinant; at a symbolic size, its simplest closed form.

        >>> ss.Tridiagonal(2, -1, n=10**18).det()
        1000000000000000001
        """
        return self._value(Quantity(self, "det"))

    def charpoly(self, x: sp.Symbol) -> Any:
        """The characteristic polynomial det(xI - M).

        >>> ss.Tridiagonal(0, 1, n=3).charpoly(symbols("x"))
        Poly(x**3 - 2*x, x, domain='ZZ')
        """
        quantity = Quantity(self, "charpoly", x=self._read_variable(x))
        return self._arithmetic.polynomial(quantity.compute, x) if self._is_concrete() else self._closed_form(quantity)

    def _read_variable(self, x: Any) -> sp.Symbol:
        if not isinstance(x, sp.Symbol) or not x.is_commutative:
            raise InvalidInput(f"x must be a symbol, as made by sympy.symbols: choose another symbol; got {brief(x)}")
        in_ring = getattr(self._arithmetic.ring, "symbols", ())
        if x in unknowns([*self._scalars(), self._size]) or x in in_ring or sp.Symbol(x.name) in in_ring:
            raise InvalidInput(f"x is {x}, which the entries, their ring or the size hold: choose another symbol")
        return x

    def inverse_entry(self, i: Any, j: Any) -> Any:
        """One entry of the inverse. Positions count from 0.

        >>> ss.Tridiagonal(2, -1, n=4).inverse_entry(0, -1)
        1/5
        """
        return self._value(Quantity(self, "inverse", self._positions(i, j)))

    def adjugate_entry(self, i: Any, j: Any) -> Any:
        """One entry of the adjugate, which exists in every ring.

        >>> ss.Tridiagonal(2, -1, n=4).adjugate_entry(1, 1)
        6
        """
        return self._value(Quantity(self, "adjugate", self._positions(i, j)))

    def inv(self) -> Any:
        """The inverse. Raises NotInvertible exactly when the determinant is no unit.

        >>> ss.Tridiagonal([4, 4], [3], ring=ss.Zmod(6)).inv()
        [[4, 3], [3, 4]]
        """
        return self._value(Quantity(self, "inverse"))

    def adjugate(self) -> Any:
        """The adjugate: the determinant times the inverse, in every ring.

        >>> ss.Tridiagonal(1, 1, n=2).adjugate().tolist()
        [[1, -1], [-1, 1]]
        """
        return self._value(Quantity(self, "adjugate"))

    def solve(self, rhs: Any) -> Any:
        """The column x with M x = rhs, for a scalar, a list, a function of the position, or a matrix of columns.

        >>> ss.Tridiagonal(2, -1, n=3).solve(1).T
        Matrix([[3/2, 2, 3/2]])
        >>> n, i = symbols("n i")
        >>> ss.Tridiagonal(2, -1, n=n).solve(1)[i, 0]
        (-i + n)*(i + 1)/2
        """
        columns = read_right_sides(rhs, self.shape[0], self._lists_repeat)
        if not self._is_concrete():
            return general_solution(self, columns[0])
        n = self.shape[0]
        afford("steps", n * len(columns))
        groups = [band.scalars() for band in (*self._bands(), *columns)]

        def job(ring: Ring) -> Any:
            natives = [stretch(column.natives(Scope(ring), n), 0, n) for column in columns]
            return list(zip(*self._concrete_kernel(ring).solve(natives)))

        return arithmetic_for(self._given_ring, groups).matrix(job, divides=True)

    _lists_repeat = False
    """Whether `n` was given, so that a short list for a right-hand side repeats as the bands do."""

    def _solution_entry(self, system: System) -> sp.Expr:
        return system.by_inverse()

    def det_formula(self) -> Formula:
        """The determinant as a Formula.

        >>> ss.Tridiagonal(3, 1, n=symbols("n")).det_formula().expr
        FibonacciU(n + 1, 3, 1)
        """
        return self._formula(Quantity(self, "det"))

    def charpoly_formula(self, x: sp.Symbol) -> Formula:
        """det(xI - M) as a Formula.

        >>> ss.Tridiagonal(0, 1, n=symbols("n")).charpoly_formula(symbols("x")).expr
        FibonacciU(n + 1, x, 1)
        """
        return self._formula(Quantity(self, "charpoly", x=self._read_variable(x)))

    def inverse_formula(self, i: Any = None, j: Any = None) -> Formula:
        """An entry of the inverse as a Formula; with no position, the whole inverse.

        >>> n, i, j = symbols("n i j")
        >>> ss.Tridiagonal(2, -1, n=n).inverse_formula(i, j).evaluate(n=4, i=0, j=3)
        1/5
        """
        kind = "adjugate" if is_zero_ring(self._arithmetic.ring) else "inverse"  # SymPy cannot show a division by 0.
        return self._formula(Quantity(self, kind, () if i is None and j is None else self._positions(i, j)))

    def adjugate_formula(self, i: Any = None, j: Any = None) -> Formula:
        """An entry of the adjugate as a Formula; with no position, the whole adjugate.

        >>> ss.Tridiagonal(symbols("a b"), 1).adjugate_formula().expr.tolist()
        [[b, -1], [-1, a]]
        """
        return self._formula(Quantity(self, "adjugate", () if i is None and j is None else self._positions(i, j)))
