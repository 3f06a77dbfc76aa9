"""Closing a frontier's gap: above each cell of the curve, find a better plan or prove that there is none."""

import math
from collections.abc import Iterator
from dataclasses import replace

from goalprog.frontiers.bound_sets import BoundSets, Made
from goalprog.frontiers.ends import candidate_for
from goalprog.frontiers.exploration import explore
from goalprog.frontiers.proof import FrontierProof
from goalprog.frontiers.tracing import trace
from goalprog.search.explorer import Explorer, exploring
from goalprog.search.program import Program
from goalprog.search.tree import Search

# A hard cell must not keep the others waiting.
STEPS_PER_TURN = 40


def tolerance_of(program: Program, bounds: BoundSets) -> float:
    """The income that a finished frontier may still lack."""
    return max(program.tolerance * bounds.yardstick, 10 * bounds.noise)


def refine(program: Program, bounds: BoundSets) -> Iterator[None]:
    """Yields after each small step."""
    with exploring(program, program.deadline, threads=1) as explorer:
        # Where the amounts are open, the explorer's time goes to the cells.
        worthwhile, helper = (
            program.worthwhile(program.sizes.makespan),
            explorer if explorer.is_fixed else None,
        )
        quickest = Search(program, worthwhile, explorer=helper)
        for share in (0.3, 1):
            yield from _refine_start(program, bounds, quickest, (1 - share) * program.deadline.remaining)
            if program.tuning.is_small and (program.domain.has_choices or not program.tuning.is_exact):
                yield from FrontierProof(program, bounds, tolerance_of(program, bounds)).steps()
            else:
                yield from _refine_cells(program, bounds, explorer)
            if quickest.finished or bounds.doubt_of_start <= program.tolerance:
                return


def _refine_start(program: Program, bounds: BoundSets, search: Search, seconds_kept: float) -> Iterator[None]:
    """With firm orders, even the shortest makespan takes a search."""
    added = None
    while (
        bounds.doubt_of_start > program.tolerance
        and not search.finished
        and program.deadline.remaining > seconds_kept
    ):
        program.limit_makespan()
        program.minimise(program.model.makespan)
        if not search.steps:
            search.try_lots(bounds.ends.quickest)
        search.step()
        if search.best and search.best is not added:
            bounds.add_plan(candidate_for(program, added := search.best))
        bounds.ends = replace(bounds.ends, least_makespan=max(bounds.ends.least_makespan, search.bound))
        yield


def _refine_cells(program: Program, bounds: BoundSets, explorer: Explorer) -> Iterator[None]:
    """The widest gaps come first."""
    tolerance = tolerance_of(program, bounds)
    is_exact = program.tuning.is_exact
    searches: dict[Made, Search] = {}
    while True:
        searches = {cell: searches[cell] for cell in bounds.made.cells if cell in searches}
        lacking = {
            cell: lack
            for cell in bounds.real_cells()
            if (lack := bounds.lack(cell)) > tolerance and not (cell in searches and searches[cell].finished)
        }
        if not lacking:
            return
        is_short_work = program.tuning.is_small and not program.domain.has_steps
        aim = tolerance if is_short_work else max(tolerance, max(lacking.values()) / 2)
        for cell in [cell for cell, lack in lacking.items() if lack > aim]:
            yield from explore(program, bounds, explorer, lacking, tolerance)
            if bounds.made.cell_at(cell.start) is not cell:
                continue
            made = cell.height - cell.slope * cell.start
            # The next cell may start with a jump, which is not this cell's to answer for.
            program.limit_makespan(cell.start, cell.end - bounds.instant(cell.end))
            program.charge_for_time(cell.slope)
            if cell not in searches:
                searches[cell] = Search(program, lambda _: 0.9 * tolerance, cutoff=-made)
                if cell.source and not is_exact:
                    searches[cell].try_lots(cell.source.within((cell.start + cell.end) / 2))
            search, is_better = searches[cell], False
            search.guess_share = explorer.guess_share
            for _ in range(STEPS_PER_TURN):
                search.step(good_enough=-made - aim)
                most = -search.bound
                if math.isfinite(most):
                    bounds.add_bound(cell.start, cell.end, cell.slope, most)
                is_better = -search.cutoff - made > max(tolerance / 10, aim / 4)
                if is_better or search.finished or most - made <= aim:
                    break
                yield
            # Where the gap will never close, a gain that is small against it is still all there is to get.
            is_better |= not is_exact and -search.cutoff - made > tolerance
            if search.best and (is_better or (search.finished and -search.bound - made > tolerance)):
                precision = aim / 2 if is_exact else min(aim, -search.cutoff - made) / 2
                precision = tolerance / 10 if program.tuning.is_small else max(tolerance, precision) / 2
                yield from trace(program, bounds, search.best, cell, precision)
            yield
