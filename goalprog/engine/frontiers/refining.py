"""Closing a frontier's gap: first at its start, and then along its length, in the way that suits the shop."""

from collections.abc import Iterator
from dataclasses import replace

from goalprog.engine.frontiers.annealing import FrontierAnnealing
from goalprog.engine.frontiers.bound_sets import BoundSets
from goalprog.engine.frontiers.ceiling_search import CeilingSearch
from goalprog.engine.frontiers.cell_search import CellSearch, ExactCellSearch, SequenceCellSearch
from goalprog.engine.frontiers.proof import FrontierProof
from goalprog.engine.search.kernel_improver import KernelImprover
from goalprog.engine.search.kernel_search import KernelSearch, kernel_search
from goalprog.engine.search.program import Program, RuleProgram
from goalprog.engine.search.strategies import ExactStrategy, KernelStrategy
from goalprog.engine.search.tree import BranchAndBound

# The search for the shortest makespan gets this share of the time before the curve has its turn. If the curve
# is then finished, it gets all the rest.
SHARES_FOR_THE_START = (0.3, 1.0)
# A large shop whose gap gets down to this share may yet be proven, so its cells then get trees of their own.
CLOSABLE_GAP = 0.03


def refine(program: Program, bounds: BoundSets) -> Iterator[None]:
    """Raise the curve and lower the ceiling until they meet, and yield after each small step."""
    with kernel_search(program, program.deadline) as kernels:
        # Where the amounts are open, the compiled searches' time goes to the curve.
        improver = KernelImprover(program, kernels) if kernels.only_sequences else None
        quickest = BranchAndBound(program, program.tolerance_for(program.sizes.makespan), improver=improver)
        for share in SHARES_FOR_THE_START:
            yield from _refine_start(program, bounds, quickest, share)
            yield from _refine_curve(program, bounds, kernels)
            if quickest.finished or bounds.gap_of_start <= program.strategy.tolerance:
                return


def _refine_curve(program: Program, bounds: BoundSets, kernels: KernelSearch) -> Iterator[None]:
    # The income that a finished frontier may still lack.
    tolerance = max(program.strategy.tolerance * bounds.yardstick, 10 * bounds.noise)
    has_a_rule = isinstance(program, RuleProgram)
    if isinstance(program.strategy, ExactStrategy):
        if has_a_rule and not program.domain.has_choices:
            yield from ExactCellSearch(program, bounds, tolerance).steps()
        else:
            yield from FrontierProof(program, bounds, tolerance).steps()
    elif has_a_rule:
        yield from CellSearch(program, bounds, tolerance).steps()
    else:
        annealing = FrontierAnnealing(program, bounds, kernels)
        if isinstance(program.strategy, KernelStrategy):
            yield from CeilingSearch(program, bounds, CLOSABLE_GAP * bounds.yardstick, annealing).steps()
        yield from SequenceCellSearch(program, bounds, tolerance, annealing).steps()


def _refine_start(program: Program, bounds: BoundSets, tree: BranchAndBound, share: float) -> Iterator[None]:
    """With firm orders, even the shortest makespan takes a search. It may use this share of the time left."""
    seconds_kept = (1 - share) * program.deadline.remaining
    added = None
    while bounds.gap_of_start > program.strategy.tolerance and not tree.finished:
        if program.deadline.remaining <= seconds_kept:
            return
        program.limit_makespan()
        program.minimise(program.model.makespan)
        if tree.steps == 0:
            tree.try_plan(bounds.ends.quickest)
        tree.step()
        if tree.best is not None and tree.best is not added:
            added = tree.best
            bounds.add_plan(added)
        bounds.ends = replace(bounds.ends, least_makespan=max(bounds.ends.least_makespan, tree.bound))
        yield
