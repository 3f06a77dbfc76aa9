"""Closing a frontier's gap cell by cell. Above each, a tree finds a better plan or rules one out."""

import math
from collections.abc import Iterator

from goalprog.engine.frontiers.annealing import FrontierAnnealing
from goalprog.engine.frontiers.bound_sets import BoundSets, CurveCell
from goalprog.engine.frontiers.tracing import trace
from goalprog.engine.search.program import Program
from goalprog.engine.search.tree import BranchAndBound

# A hard cell must not keep the others waiting.
STEPS_PER_TURN = 40


class CellSearch:
    """Goes round the cells with the widest gaps, and aims in each round to halve the widest."""

    def __init__(self, program: Program, bounds: BoundSets, tolerance: float) -> None:
        """`tolerance` is the income that the finished frontier may still lack."""
        self._program = program
        self._bounds = bounds
        self._tolerance = tolerance
        self._trees: dict[CurveCell, BranchAndBound] = {}

    def steps(self) -> Iterator[None]:
        """Work until no cell lacks more than the tolerance, and yield after each small step."""
        while True:
            lacks = self._open_cells()
            if not lacks:
                return
            aim = self._aim(max(lacks.values()))
            for cell, lack in lacks.items():
                if lack > aim:
                    yield from self._take_turn(cell, aim)

    def _open_cells(self) -> dict[CurveCell, float]:
        """Return each cell that still needs work, with what it may lack."""
        bounds = self._bounds
        self._trees = {cell: self._trees[cell] for cell in bounds.curve.cells if cell in self._trees}
        lacks = {}
        for cell in bounds.real_cells():
            lack = bounds.lack(cell)
            is_finished = cell in self._trees and self._trees[cell].finished
            if lack > self._tolerance and not is_finished:
                lacks[cell] = lack
        return lacks

    def _take_turn(self, cell: CurveCell, aim: float) -> Iterator[None]:
        """Search above one cell until it lacks at most `aim`, or is clearly beaten, or its turn is over."""
        program = self._program
        bounds = self._bounds
        if bounds.curve.cell_at(cell.start) is not cell:
            # An earlier turn has replaced it.
            return
        # The next cell may start with a jump, which is not this cell's to answer for.
        program.limit_makespan(cell.start, cell.end - bounds.instant(cell.end))
        # When time is priced at the cell's slope, all of its plans have the same net income.
        program.charge_for_time(cell.slope)
        net = cell.at(0)
        if cell not in self._trees:
            self._trees[cell] = self._new_tree(cell)
        tree = self._trees[cell]

        for _ in range(STEPS_PER_TURN):
            tree.step(good_enough=-net - aim)
            if math.isfinite(tree.bound):
                bounds.add_bound(cell.start, cell.end, cell.slope, -tree.bound)
            gain = -tree.incumbent.cost - net
            lack = -tree.bound - net
            if gain > self._clear_gain(aim) or tree.finished or lack <= aim:
                break
            yield

        is_worth_adding = gain > self._least_gain(aim) or (tree.finished and lack > self._tolerance)
        if tree.best is not None and is_worth_adding:
            yield from trace(program, bounds, tree.best, cell.end - cell.start, self._precision(aim, gain))
        yield

    def _new_tree(self, cell: CurveCell) -> BranchAndBound:
        # A little under the tolerance, so that a finished tree leaves its cell within it.
        return BranchAndBound(self._program, lambda _: 0.9 * self._tolerance, cutoff=-cell.at(0))

    def _aim(self, widest_lack: float) -> float:
        return max(self._tolerance, widest_lack / 2)

    def _clear_gain(self, aim: float) -> float:
        """Return the gain over a cell that ends its turn at once."""
        return max(self._tolerance / 10, aim / 4)

    def _least_gain(self, aim: float) -> float:
        """Return the gain over a cell that is worth adding to the curve when the turn is over."""
        return self._clear_gain(aim)

    def _precision(self, aim: float, gain: float) -> float:
        """Return how closely a new plan's curve is traced."""
        return max(self._tolerance, aim / 2) / 2


class ExactCellSearch(CellSearch):
    """For small shops with a scheduling rule, whose cells are closed for good one after another."""

    def _aim(self, widest_lack: float) -> float:
        if self._program.domain.has_steps:
            # There may be too many cells to finish, so the widest gaps still come first.
            return super()._aim(widest_lack)
        return self._tolerance

    def _precision(self, aim: float, gain: float) -> float:
        return self._tolerance / 10


class SequenceCellSearch(CellSearch):
    """For shops whose sequence takes a search, where the gap may never close. Annealing runs beside it."""

    def __init__(
        self, program: Program, bounds: BoundSets, tolerance: float, annealing: FrontierAnnealing
    ) -> None:
        super().__init__(program, bounds, tolerance)
        self._annealing = annealing

    def _take_turn(self, cell: CurveCell, aim: float) -> Iterator[None]:
        yield from self._annealing.step()
        yield from super()._take_turn(cell, aim)

    def _new_tree(self, cell: CurveCell) -> BranchAndBound:
        """Its local search starts from the cell's own plan."""
        assert cell.source is not None
        tree = super()._new_tree(cell)
        tree.try_plan(cell.source.within((cell.start + cell.end) / 2))
        return tree

    def _least_gain(self, aim: float) -> float:
        """A gain that is small against the gap may still be all there is to get."""
        return min(self._clear_gain(aim), self._tolerance)

    def _precision(self, aim: float, gain: float) -> float:
        return max(self._tolerance, min(aim, gain) / 2) / 2
