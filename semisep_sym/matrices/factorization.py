"""A matrix as a product of simple factors."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import Any

from ..budget import afford
from ..formulas.scope import Scope
from ..kernels.continuant import stretch
from ..kernels.kernel import Column
from ..rings.arithmetic import Arithmetic, Finish, arithmetic_for
from ..rings.balls import Balls
from ..rings.base import Ring
from ..rings.expressions import ExpressionField
from ..rings.fitting import aligned, fitted
from ..rings.layout import shown_positions
from ..rings.printing import Displayed
from ..rings.scalars import Scalar
from .factors import Factor, Product
from .right_sides import read_right_sides


class Recipe(ABC):
    """The user's input to a factorisation, from which its factors are computed in any ring. It must pickle."""

    @abstractmethod
    def scalars(self) -> Sequence[Scalar]:
        """The input, as it was read. It selects the ring."""

    @abstractmethod
    def factors(self, ring: Ring) -> Sequence[Factor]:
        """The factors, left to right. Raises NotApplicable if a hypothesis fails."""

    @abstractmethod
    def names(self) -> tuple[str, Sequence[str]]:
        """In LaTeX, the name of the product and that of each factor."""

    @abstractmethod
    def inverse(self) -> Recipe: ...


class Factorization(Displayed):
    """A matrix as a product of factors: what `bidiagonal_factors` and the `factor` methods return.

    With floats, every result is computed from the input and not from the rounded factors, so its digits are right.

    >>> F = ss.bidiagonal_factors([[2, 0], [6, 5]])
    >>> [factor.to_sympy().tolist() for factor in F.factors]
    [[[1, 0], [0, 1]], [[1, 0], [3, 1]], [[2, 0], [0, 5]]]
    """

    def __init__(self, recipe: Recipe, ring: Ring | None) -> None:
        self._recipe, self._given_ring = recipe, ring
        self._computed: list[tuple[Hashable, Product]] = []
        self._size: int = self._arithmetic().run(lambda ring, _: self._product(ring).size, divides=True)

    def _arithmetic(self, *more: Sequence[Scalar]) -> Arithmetic:
        return arithmetic_for(self._given_ring, [self._recipe.scalars(), *more])

    def _product(self, ring: Ring) -> Product:
        key = (ring.precision, ring.kind) if isinstance(ring, Balls) else ring
        for known, product in self._computed:
            if known == key:
                return product
        product = Product(self._recipe.factors(ring))
        if not isinstance(ring, ExpressionField):  # Such a field serves one computation alone.
            self._computed.append((key, product))
        return product

    @property
    def shape(self) -> tuple[int, int]:
        """The shape of the product and of each factor.

        >>> ss.bidiagonal_factors([[2, 0], [6, 5]]).shape
        (2, 2)
        """
        return self._size, self._size

    @cached_property
    def _shown(self) -> tuple[Any, ...]:
        arithmetic = self._arithmetic()

        def job(ring: Ring, finish: Finish) -> tuple[Any, ...]:
            if isinstance(ring, ExpressionField) and finish == ring.to_sympy:
                finish = ring.to_factored
            return tuple(factor.shown(finish, arithmetic.ring) for factor in self._product(ring).factors)

        return arithmetic.run(job, divides=True)

    @property
    def factors(self) -> list[Any]:
        """The factors, left to right. Each is a matrix with `to_sympy()`, and its symbolic entries are factored.

        >>> ss.bidiagonal_factors([[2, 0], [6, 5]]).factors[1]
        Tridiagonal([1, 1], 0, lower=3, n=2)
        """
        return list(self._shown)

    def product(self) -> Any:
        """The factors multiplied out.

        >>> ss.bidiagonal_factors([[2, 0], [6, 5]]).product().tolist()
        [[2, 0], [6, 5]]
        """
        return self._arithmetic().matrix(lambda ring: self._product(ring).rows(), divides=True)

    def inverse(self) -> Factorization:
        """The Factorization of the inverse, which may need further hypotheses.

        >>> ss.bidiagonal_factors([[2, 0], [6, 5]]).inverse().product().tolist()
        [[1/2, 0], [-3/5, 1/5]]
        """
        return Factorization(self._recipe.inverse(), self._given_ring)

    def apply(self, v: Any) -> Any:
        """The product times v: a scalar, a list, a function of the position, or a matrix of columns.

        >>> ss.bidiagonal_factors([[2, 0], [6, 5]]).apply([1, 1]).T
        Matrix([[2, 11]])
        """
        return self._swept(Product.times, v)

    def solve(self, v: Any) -> Any:
        """The column x whose `apply` is v.

        >>> ss.bidiagonal_factors([[2, 0], [6, 5]]).solve([2, 11]).T
        Matrix([[1, 1]])
        """
        return self._swept(Product.solve, v)

    def _swept(self, sweep: Callable[[Product, Column], Column], v: Any) -> Any:
        n = self._size
        columns = read_right_sides(v, n, lists_repeat=False)
        afford("steps", n * len(columns))

        def job(ring: Ring) -> Any:
            natives = [stretch(column.natives(Scope(ring), n), 0, n) for column in columns]
            product = self._product(ring)
            return list(zip(*(sweep(product, column) for column in natives)))

        return self._arithmetic(*(column.scalars() for column in columns)).matrix(job, divides=True)

    def latex(self) -> str:
        r"""The product in named factors, and a line for each factor; of many, for the first and the last.

        >>> print(ss.bidiagonal_factors([[2, 0], [6, 5]]).latex())
        \begin{aligned} A &= L_{2} \, L_{1} \, L_{0} \\ L_{2} &= \begin{pmatrix} ... \end{aligned}
        """
        whole, names = self._recipe.names()
        places = shown_positions(len(names), head=2)
        lines = [f"{whole} &= " + r" \, ".join(r"\cdots" if k is None else names[k] for k in places)]
        lines += [r"&\;\;\vdots" if k is None else f"{names[k]} &= {self._shown[k]._unbroken_latex()}" for k in places]
        return fitted(aligned(list(dict.fromkeys(lines))))

    def __repr__(self) -> str:
        ring = self._arithmetic().ring
        over = "" if ring is None else f" over {ring}"
        return f"<Factorization: {len(self._recipe.names()[1])} factors of size {self._size}{over}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Factorization, (self._recipe, self._given_ring)
