"""Best-first branch and bound on which lots are made, on their order and on whole amounts."""

import heapq
import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from goalprog.engine.search.branching import Brancher, Subproblem
from goalprog.engine.search.deadline import Deadline, OutOfTime
from goalprog.engine.search.diagnosis import nothing_found
from goalprog.engine.search.incumbent import Incumbent
from goalprog.engine.search.kernel_improver import KernelImprover
from goalprog.engine.search.linear_program import Optimum
from goalprog.engine.search.local_search import local_search_for
from goalprog.engine.search.program import Program
from models.bounds.interfaces import UNORDERED
from models.plan import Candidate

# Beyond this many open nodes the bound is left as it is, and only the plan is improved.
MOST_OPEN_NODES = 50_000
# The most of the steps that go to local search while compiled searches, which do it better, are at work.
LOCAL_SEARCH_BESIDE_KERNELS = 0.02
# A local search starts from the root's relaxed solution, and again each time the steps have grown this much.
STEPS_BETWEEN_FRESH_STARTS = 4
# A closed node is kept for the next stage if its bound lies within this many tolerances of the best cost.
TOLERANCES_OF_A_TIE = 10


@dataclass(frozen=True, order=True)
class Node:
    """A subproblem, with the least that any of its plans can cost.

    Of equal bounds, the newest comes first.
    """

    bound: float
    negated_age: int
    subproblem: Subproblem = field(compare=False)


class BranchAndBound:
    """Minimises a program's objective. `best` is always a real plan, and `bound` is always proven."""

    def __init__(
        self,
        program: Program,
        tolerance: Callable[[float], float],
        cutoff: float = math.inf,
        improver: KernelImprover | None = None,
    ) -> None:
        """Only plans that cost less than `cutoff` are looked for. `tolerance` is as `Incumbent` takes it."""
        self._program = program
        self._improver = improver
        self._brancher = Brancher(program)
        self.incumbent = Incumbent(program, tolerance, cutoff)
        self.local_search = local_search_for(program, self.incumbent)
        self.local_search_share = program.strategy.local_search_share
        self.steps = 0
        self._next_fresh_start = 0

        self._ages = itertools.count(1)
        self._open = [Node(-math.inf, 0, Subproblem(UNORDERED, program.box))]
        # The closed nodes that may hold a plan as good as the best one.
        self._tied: list[Node] = []
        # Where an earlier stage has left only these, they take the place of the root's own parts.
        self._inherited: list[Subproblem] = []
        self._root: Optimum | None = None

    @property
    def best(self) -> Candidate | None:
        """The best plan so far."""
        return self.incumbent.plan

    @property
    def bound(self) -> float:
        """The least that any plan can cost."""
        return min([self.incumbent.cost, *(node.bound for node in self._tied + self._open[:1])])

    @property
    def finished(self) -> bool:
        """Whether no plan is left that would be worth finding."""
        return not self._open or self._open[0].bound >= self.incumbent.worthwhile

    def continue_from(self, earlier: "BranchAndBound") -> None:
        """Skip what an earlier search has ruled out. Its objective must now be held at its best cost."""
        if earlier.finished:
            self._inherited = [
                node.subproblem for node in earlier._tied + earlier._open if earlier._may_tie(node)
            ]

    def try_plan(self, plan: Candidate) -> None:
        """Offer a plan that is known from elsewhere."""
        self.local_search.try_amounts(plan.amounts, plan.configuration)

    def run(
        self, wanted_by: Deadline, has_fallback: bool = False, after_step: Callable[[], None] = lambda: None
    ) -> None:
        """Search until `wanted_by`. Without a plan and a bound by then, go on up to the program's deadline.

        `has_fallback` says that the caller has a plan of its own, so that it is no error to find none.
        """
        self.local_search.wanted_by = wanted_by
        try:
            while not self.finished:
                has_result = self.steps > 0 and (self.best is not None or has_fallback)
                if has_result and wanted_by.passed:
                    break
                self.step()
                after_step()
            if self._improver is not None and not self.finished:
                self._improver.finish(self.local_search)
        except OutOfTime:
            if self.best is None and not has_fallback:
                raise

    def step(self, good_enough: float = math.inf) -> None:
        """Solve one node, or try one configuration. A bound of `good_enough` spares the look for a plan."""
        share = self.local_search_share
        if self._improver is not None and self._root is not None:
            wanted_by = self.local_search.wanted_by or self._program.deadline
            self._improver.step(self.incumbent, self.local_search, self._root, wanted_by)
            if self._improver.replaces_local_search:
                share = min(share, LOCAL_SEARCH_BESIDE_KERNELS)

        wants_local_search = (
            len(self._open) > MOST_OPEN_NODES or self._program.scheduler.random.random() < share
        )
        if wants_local_search and self.local_search.current is not None and self.steps > 0:
            self.local_search.step(self.bound)
        else:
            self._expand_best_node(good_enough)
        self.steps += 1

    def _expand_best_node(self, good_enough: float) -> None:
        # The node stays open until it is solved, in case the time runs out first.
        node = self._open[0]
        known, box, rules = node.subproblem
        relaxed = self._program.relax(known, box, self.incumbent.worthwhile, rules=rules)
        if relaxed is None:
            heapq.heappop(self._open)
            return
        self._root = self._root or relaxed
        node = replace(node, bound=max(node.bound, relaxed.cost))
        parts = self._parts_of(node, relaxed)
        heapq.heappop(self._open)

        if not parts:
            if self._may_tie(node):
                self._tied.append(node)
            return
        if self.steps == 0 and self._inherited:
            parts = self._inherited
        for part in parts:
            heapq.heappush(self._open, Node(node.bound, -next(self._ages), part))
        if self.steps >= self._next_fresh_start and node.bound < good_enough:
            self._next_fresh_start = STEPS_BETWEEN_FRESH_STARTS * (self.steps + 1)
            self.local_search.start_from(relaxed)

    def _parts_of(self, node: Node, relaxed: Optimum) -> list[Subproblem]:
        """Return the parts into which a solved node is split.

        Any plan that it holds goes to the incumbent.
        """
        incumbent = self.incumbent
        if node.bound >= incumbent.worthwhile:
            return []
        has_cost_to_beat = math.isfinite(incumbent.cost)
        verdict = self._brancher.verdict(node.subproblem, relaxed, has_cost_to_beat)
        if verdict.is_plan:
            incumbent.offer(verdict.allowed)
        elif verdict.allowed is not None and self._program.domain.is_discrete and not has_cost_to_beat:
            self.local_search.try_amounts(verdict.allowed.amounts, verdict.allowed.configuration)
        return verdict.parts

    def _may_tie(self, node: Node) -> bool:
        cost = self.incumbent.cost
        return math.isinf(cost) or node.bound <= cost + TOLERANCES_OF_A_TIE * self.incumbent.tolerance(cost)


def minimised(
    program: Program, objective: Any, size: float, start: Candidate | None, wanted_by: Deadline
) -> tuple[Candidate, float]:
    """Return the best plan found for one objective of this usual size, and the proven bound on it."""
    program.minimise(objective)
    search = BranchAndBound(program, program.tolerance_for(size))
    if start is not None:
        search.try_plan(start)
    search.run(wanted_by, has_fallback=start is not None)
    plan = search.best or start
    if plan is None:
        raise nothing_found(program)
    return plan, search.bound
