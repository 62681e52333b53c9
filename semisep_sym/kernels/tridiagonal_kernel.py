"""A tridiagonal matrix of ring elements: single values by the theorems, whole results by sweeps."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from ..budget import afford
from ..errors import NotApplicable
from ..lazy import lazy
from ..rings.base import Native, Ring
from ..rings.matrix import Rows
from .chain import DIAG, LOWER, UPPER, Chain, Stretches
from .continuant import stretch
from .defects import ManyDefects
from .kernel import Column, Kernel
from .methods import ChainByMethod, Method, lewis_entry
from .run import Computing
from .sweeps import Sweeps
from .tridiagonal import Corners, TridiagonalTheorems


class TridiagonalKernel(Kernel):
    """The bands are nonempty lists that repeat. `added` maps (row, column), in the bands or a corner, to a value."""

    def __init__(
        self,
        ring: Ring,
        size: int,
        diag: Column,
        upper: Column,
        lower: Column,
        added: Mapping[tuple[int, int], Native] | None = None,
    ) -> None:
        super().__init__(ring, size)
        self.bands = {DIAG: diag, UPPER: upper, LOWER: lower}
        self.defects: dict[tuple[int, int], Native] = {}
        self.corners: Corners = None
        if added:
            self.defects = {(j - i, min(i, j)): x for (i, j), x in added.items() if abs(i - j) <= 1}
            if len(self.defects) < len(added):
                self.corners = added.get((size - 1, 0), ring.zero), added.get((0, size - 1), ring.zero)

    @lazy
    def theorems(self) -> TridiagonalTheorems:
        return self._theorems_on(Chain)

    def _theorems_on(self, make_chain: Callable[..., Chain]) -> TridiagonalTheorems:
        run = Computing(self.ring, self.size)
        chain = make_chain(run, *self.bands.values())
        stretches: Stretches = chain
        if self.defects and run.repeats(self.size, chain.period):
            stretches = ManyDefects(chain, self.defects)
        elif self.defects:
            whole = self.sweeps
            stretches = make_chain(run, whole.diag, whole.upper or [run.zero], whole.lower or [run.zero])
        return TridiagonalTheorems(run, stretches, self.size, self.corners)

    @lazy
    def sweeps(self) -> Sweeps:
        afford("steps", self.size)
        whole = {kind: list(stretch(band, 0, self.size - abs(kind))) for kind, band in self.bands.items()}
        for (kind, place), x in self.defects.items():
            whole[kind][place] = whole[kind][place] + x
        is_symmetric = self.bands[LOWER] is self.bands[UPPER] and all(kind == DIAG for kind, _ in self.defects)
        return Sweeps(self.ring, whole[DIAG], whole[UPPER], whole[UPPER if is_symmetric else LOWER])

    def determinant(self) -> Native:
        return self.theorems.determinant()

    def determinant_by(self, method: Method) -> Native:
        return self._theorems_on(partial(ChainByMethod, method)).determinant()

    def inverse_entry_by_lewis(self, i: int, j: int) -> Native:
        if self.corners:
            raise NotApplicable(f"Lewis's method needs 0 in the corners (0, {self.size - 1}) and ({self.size - 1}, 0)")
        bands = (self.sweeps.diag, self.sweeps.upper, self.sweeps.lower) if self.defects else self.bands.values()
        diag, upper, lower = bands
        entry = lewis_entry(self.ring, self.size, diag, upper, lower, i, j)
        return self.inverse_entry(i, j) if entry is None else entry  # That raises, and shows the determinant.

    def adjugate_entry(self, i: int, j: int) -> Native:
        return self.theorems.adjugate_entry(i, j)

    def adjugate_times(self, column: Column) -> Column:
        return self.sweeps.adjugate_times(column, self.corners)

    def scaled_adjugate(self, scale: Native) -> Rows:
        return super().scaled_adjugate(scale) if self.corners else self.sweeps.scaled_adjugate(scale)

    def inverse(self) -> Rows:
        if self.corners:
            return super().inverse()
        afford("steps", self.size**2)
        return self.scaled_adjugate(self.reciprocal_determinant(self.size**2))

    def solve(self, columns: Sequence[Column]) -> Sequence[Column]:
        if self.ring.is_approximate and not self.corners:
            self.ring.check_size(self.ring.one, self.size * len(columns))
            if (solutions := self.sweeps.solve_by_pivots(columns)) is not None:
                return solutions
        return super().solve(columns)
