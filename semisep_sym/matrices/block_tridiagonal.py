"""Block tridiagonal matrices whose blocks commute: a tridiagonal matrix over the ring that the blocks generate."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, Self

import sympy as sp

from ..errors import NotApplicable, OutsideRing
from ..formulas.blocks import Block, BlockCofactor, BlockDeterminant
from ..formulas.names import used_names
from ..formulas.programs import Substitution
from ..formulas.ranges import quotient
from ..formulas.recording import Recording
from ..formulas.scope import Scope
from ..kernels.blocks import BlockKernel
from ..kernels.commuting import noncommuting_pair
from ..kernels.tridiagonal_kernel import TridiagonalKernel
from ..rings.arithmetic import EXACT, InRing
from ..rings.base import Native, Ring
from ..rings.fitting import aligned, fitted
from ..rings.layout import FULL, matrix_latex
from ..rings.matrix import Rows
from ..rings.numbers import ZZ
from ..rings.printing import shorten, tex, text
from ..rings.square import MatrixRing
from .bands import Band, Lift
from .block_bands import BlockBand, read_block_bands
from .family import StructuredMatrix, Theorems
from .positions import Size, read_size
from .quantities import Quantity
from .tridiagonal import Tridiagonal


class BlockTridiagonal(StructuredMatrix):
    """The matrix with the square blocks `diag` on the diagonal, `upper` above it and `lower` below.

    Each band is a block, a scalar (that multiple of the identity), a list of those or a function of the position.
    `lower` defaults to `upper`, not transposed. `n` counts the blocks, while positions and `shape` are those of the
    full matrix. Raises NotApplicable if two blocks do not commute.

    >>> grid = ss.BlockTridiagonal(ss.Tridiagonal(4, -1, n=3), -1, n=3)
    >>> grid.shape, grid.det(), grid.inverse_entry(4, 4)
    ((9, 9), 100352, 3/8)
    """

    _letter = "M"

    def __init__(self, diag: Any, upper: Any, *, lower: Any = None, n: Any = None, ring: Any = None) -> None:
        given = {"diag": (diag, 0), "upper": (upper, 1)}
        if lower is not None and lower is not upper:
            given["lower"] = lower, 1
        self._count, self._order, bands = read_block_bands(given, n)
        self._blocks = dict(zip(given, bands))
        """The bands by name. There is no "lower" if it is the same as "upper"."""
        self._lists_repeat = n is not None
        super().__init__(self._count * self._order, ring)
        self._check_commuting()

    def _bands(self) -> Sequence[Band]:
        return [band for blocks in self._blocks.values() for band in blocks.bands]

    def _three(self, values: Sequence[Any]) -> tuple[Any, Any, Any]:
        """Something for each of diag, upper and lower, from something for each band that was given."""
        return values[0], values[1], values[-1]

    def _check_commuting(self) -> None:
        def job(lift: Lift, ring: Ring, _: Any) -> None:
            labels, samples = self._samples(lift)
            blocks = [[ring.convert_all(row) for row in rows] for rows in samples]
            if len(blocks) > 1 and (pair := noncommuting_pair(ring, blocks)):
                raise NotApplicable(f"the blocks must commute, but {labels[pair[0]]} and {labels[pair[1]]} do not")

        if (ring := self._arithmetic.ring) not in (None, ZZ):
            with suppress(OutsideRing):  # At a symbolic size the blocks may hold symbols that the ring does not.
                return InRing(ring).run(partial(job, lambda scalar: scalar))
        return EXACT.run(partial(job, self._exact), divides=True)

    def _samples(self, lift: Lift) -> tuple[list[str], list[Rows]]:
        """The blocks that must commute, with their labels. A general term stands for two blocks, at any positions."""
        labels, blocks = [], []
        for name, band in self._blocks.items():
            period, length = band.period, self._count - int(name != "diag")
            count = min(period or 2, length) if isinstance(length, int) else period or 2
            for place in () if band.is_scalar else range(count):
                position = place if period else sp.Dummy("st"[place])
                labels.append(name if period == 1 else f"{name}[{text(position)}]")
                blocks.append(band.rows(position, lift if period else self._exact))
        return labels, blocks

    def _substituted(self, substitute: Substitution) -> Self:
        matrix = copy.copy(self)
        vars(matrix).pop("_arithmetic", None)
        matrix._count = read_size(substitute(self._count))
        matrix._blocks = {name: band.subs(substitute) for name, band in self._blocks.items()}
        StructuredMatrix.__init__(matrix, matrix._count * self._order, self._given_ring)
        return matrix

    def _conditions(self) -> list[sp.Basic]:
        return [] if self._is_concrete() else [sp.Ge(self._count, 1, evaluate=False)]

    def _entry(self, i: Size, j: Size, lift: Lift) -> Any:
        m, total = self._order, lift(0)
        row, column = (p // m if isinstance(p, int) else quotient(p, m) for p in (i, j))
        diag, upper, lower = self._three(list(self._blocks.values()))
        parts = (diag, row, row, column), (upper, row, row + 1, column), (lower, column, row, column + 1)
        for band, place, left, right in parts:
            if isinstance(left, int) and isinstance(right, int):
                total = band.entry(place, i, j, m, lift) if left == right else total
            elif (here := sp.Eq(left, right)) is not sp.false:
                total = total + sp.Piecewise((band.entry(place, i, j, m, lift), here), (0, True))
        return total

    def _kernel(self, scope: Scope, size: int, x: Native | None = None) -> BlockKernel:
        matrices, n = MatrixRing(scope.ring, self._order), size // self._order
        bands = [band.natives(matrices, scope, n - (name != "diag")) for name, band in self._blocks.items()]
        if x is not None:
            shifts = matrices.scalar(x), matrices.zero, matrices.zero
            bands = [[shift - block for block in band] for shift, band in zip(shifts, bands)]
        return BlockKernel(matrices, TridiagonalKernel(matrices, n, *self._three(bands)))

    def _outline(self, run: Recording, lift: Lift) -> Tridiagonal:
        """The tridiagonal matrix of the names that `run` gives to the blocks."""
        named = [self._named(run, band, label, lift) for band, label in zip(self._blocks.values(), "ABC")]
        diag, upper, lower = self._three(named)
        return Tridiagonal(diag, upper, lower=lower, n=self._count)

    def _named(self, run: Recording, band: BlockBand, label: str, lift: Lift) -> Any:
        if (period := band.period) is None:
            t = run.bound("t", "u", "v")
            term = band.expression(t, lift)
            name = run.define(label, (t,), lambda: term, key=band) if isinstance(term, Block) else None
            return lambda position: term.subs(t, position) if name is None else name(position)
        blocks = [band.expression(place, lift) for place in range(period)]
        distinct = list(dict.fromkeys(block for block in blocks if isinstance(block, Block)))
        names = {
            block: run.name(f"{label}_{number}" if len(distinct) > 1 else label, block, always=True)
            for number, block in enumerate(distinct, 1)
        }
        return [names.get(block, block) for block in blocks]

    def _theorems(self, run: Recording, x: sp.Expr | None = None) -> Theorems:
        return _Schlegel(run, self._outline(run, self._exact)._theorems(run, x), self._order, self._count)

    def latex(self) -> str:
        r"""A small matrix in full. Any other in named blocks, with a line for each block that shows.

        >>> print(ss.BlockTridiagonal([[[1, 2], [3, 4]]], 0).latex())
        \begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix}
        """
        if self._is_concrete() and self._size <= FULL:
            return super().latex()
        run = Quantity(self, "det").recording()
        outline, identity = self._outline(run, self._shown), sp.Symbol(run.namer.fresh("I", "E"), commutative=False)
        shown: set[Any] = set()

        def entry(i: Size, j: Size) -> sp.Expr:
            value = outline._displayed_entry(i, j)
            shown.update(names := used_names(value, run.where))
            return value if names else value * identity

        # Which items of a repeating list end a band depends on the size.
        is_open_ended = not self._is_concrete() and any((band.period or 1) > 1 for band in self._blocks.values())
        lines = ["&" + matrix_latex(outline.shape, entry, *((4, 0) if is_open_ended else ()))]
        for name, block in run.where.items():
            if name in shown:
                sides = (name(*block.variables), block.expr) if isinstance(block, sp.Lambda) else (name, block)
                lines.append("{} &= {}".format(*map(tex, sides)))
        return fitted(aligned(lines) if shown else lines[0][1:])

    def __repr__(self) -> str:
        ring = "" if self._given_ring is None else f" over {self._given_ring}"
        count = shorten(text(self._count))
        return f"<BlockTridiagonal: {count} x {count} blocks of order {self._order}{ring}>"


@dataclass
class _Schlegel:
    """Schlegel's formulas: the theorems of the outline, whose determinant rho is one block."""

    run: Recording
    outline: Theorems
    order: int
    count: Size

    def __post_init__(self) -> None:
        self.rho = self.run.name("rho", self.run.unwrapped(self.outline.determinant()))

    def determinant(self) -> sp.Expr:
        if not any(part.has(Block) for part in self.run.where.values()):
            return self.rho**self.order
        return BlockDeterminant(*map(sp.sympify, (self.order, self.count, self.rho)))

    def adjugate_entry(self, i: sp.Expr, j: sp.Expr) -> sp.Expr:
        block = self.outline.adjugate_entry(quotient(i, self.order), quotient(j, self.order))
        return BlockCofactor(*map(sp.sympify, (self.order, self.count, i, j, block, self.rho)))
