"""Best-first branch and bound on which lots are made, on their order and on whole amounts."""

import heapq
import itertools
import math
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace

import numpy as np

from goalprog.search.cases import Brancher, Case
from goalprog.search.deadline import Deadline, OutOfTime
from goalprog.search.domain import Box
from goalprog.search.explorer import Explorer, Find
from goalprog.search.heuristics import choose_lots, dive, pin, resort, round_down, tidied
from goalprog.search.linear import ROUNDING_ERROR, Lots, Solution
from goalprog.search.program import Program
from models.bounds.interfaces import Precedence
from models.kernels.interfaces import Aim, Totals
from models.plant.configuration import Configuration

# Beyond this many open cases the bound is left as it is, and only the plan is improved.
MOST_OPEN_NODES = 50_000
# As a share of the distance between the best cost and the bound.
TEMPERATURE = 0.02


@dataclass(frozen=True, order=True)
class Node:
    bound: float
    age: int
    known: Precedence = field(compare=False)
    box: Box = field(compare=False)


class Search:
    """Minimises the program's objective. `best` is always a real plan and `bound` always proven.

    Only plans that cost less than `cutoff` are looked for, and `tolerance` says, for a given best
    cost, how much lower a cost must be to be worth finding. An explorer is told not to lose the totals in
    `kept`, since it cannot see the objective.
    """

    def __init__(
        self,
        program: Program,
        tolerance: Callable[[float], float],
        cutoff: float = math.inf,
        explorer: Explorer | None = None,
        kept: Totals = (),
    ) -> None:
        self.program = program
        self.best: Solution | None = None
        self.cutoff = cutoff
        self.steps, self.guess_share = 0, program.tuning.guess_share
        self._tolerance = tolerance
        self._ages = itertools.count(-1, -1)
        self._open = [Node(-math.inf, 0, {}, program.box)]
        self._closed: list[Node] = []
        self._inherited: list[Node] = []
        self._is_exact = program.tuning.is_exact
        # The plan whose configuration is being varied, and whether it has that configuration's best amounts.
        self._guide: Solution | None = None
        self._is_followed = True
        self._wanted_by: Deadline | None = None
        self._next_guess = 0
        self._brancher, self._explorer, self._kept = Brancher(program), explorer, kept
        self._root: Solution | None = None

    @property
    def bound(self) -> float:
        return min([self.cutoff, *(node.bound for node in self._closed + self._open[:1])])

    @property
    def finished(self) -> bool:
        return not self._open or self._open[0].bound >= self._worthwhile

    @property
    def _worthwhile(self) -> float:
        return self.cutoff - self._tolerance(self.cutoff) if math.isfinite(self.cutoff) else math.inf

    def continue_from(self, earlier: "Search") -> None:
        """Skip what an earlier search ruled out. Its objective must now be held at its best cost."""
        if earlier.finished:
            self._inherited = [node for node in earlier._closed + earlier._open if earlier._may_tie(node)]

    def offer(self, solution: Solution | None) -> None:
        if solution and solution.cost < self.cutoff:
            self.best = tidied(self.program, solution)
            self.cutoff = self.best.cost

    def try_lots(self, lots: Lots) -> None:
        self.offer(pinned := pin(self.program, lots))
        if pinned and not self._is_exact and (not self._guide or pinned.cost < self._guide.cost):
            self._guide, self._is_followed = pinned, False

    def try_configuration(
        self, configuration: Configuration, cutoff: float = math.inf, may_worsen: bool = False
    ) -> None:
        if self.program.is_fixed and not self._is_exact:
            self.try_lots(Find(self.program.box[0], configuration))
            self._is_followed = True
            return
        last = None
        with self._hurried():
            for found in resort(self.program, configuration, cutoff):
                if may_worsen or not self._guide or found.cost < self._guide.cost:
                    self._guide, self._is_followed = found, True
                if not self.program.domain.has_steps:
                    self.offer(found)
                last = found
            if self.program.domain.has_steps and last and last.cost < self._worthwhile:
                self.offer(round_down(self.program, last))
                self.offer(dive(self.program, last, self.cutoff))

    def run(
        self, wanted_by: Deadline, has_fallback: bool = False, after_step: Callable[[], None] = lambda: None
    ) -> None:
        """Search until `wanted_by`. Without a plan and a bound by then, go on to the program's deadline."""
        # One configuration's linear program can take seconds in such a shop.
        self._wanted_by = None if self._is_exact else wanted_by
        try:
            while not self.finished and not (wanted_by.passed and (self.best or has_fallback) and self.steps):
                self.step()
                after_step()
        except OutOfTime:
            if not (self.best or has_fallback):
                raise

    def step(self, good_enough: float = math.inf) -> None:
        """Solve one case or try one configuration. A bound of `good_enough` spares the look for a plan."""
        if self._explorer and self.best and self._root:
            self._explore(self._explorer)
        is_due = (
            len(self._open) > MOST_OPEN_NODES or self.program.scheduler.random.random() < self.guess_share
        )
        if self._guide and is_due and (self.steps or self._is_exact):
            self._vary(self._guide)
        else:
            self._expand(good_enough)
        self.steps += 1

    def _explore(self, explorer: Explorer) -> None:
        if explorer.is_fixed and explorer.crew.threads > 1:
            explorer.crew.give_way()
        finds = explorer.finds()
        with self._hurried():
            for find in finds:
                self.try_lots(find)
        explorer.keep_busy(self._start_and_aim)
        self.guess_share = explorer.guess_share
        for find in [] if explorer.is_fixed else finds:
            self.try_configuration(find.configuration, self.cutoff)

    def _start_and_aim(self) -> tuple[Lots, Aim]:
        """Whatever the objective, it gains from a plan that beats the best one in income or in time."""
        best, root = self.best, self._root
        assert best and root
        makespan = self.program.scheduler.makespan(best.amounts, best.configuration)
        income = self.program.shop.income_of(best.amounts)
        is_earned = root.income <= income + ROUNDING_ERROR * abs(income)
        kept = [
            (terms, min(least, float(terms @ self.program.operations.values(best.amounts))))
            for terms, least in self._kept
        ]
        return best, Aim(
            makespan if is_earned else max(makespan, root.makespan), root.income, not is_earned, kept
        )

    def _vary(self, guide: Solution) -> None:
        program, shop_type = self.program, self.program.shop_type
        if not self._is_followed:
            self._is_followed = True
            self.try_configuration(program.configuration_of(guide))
            return
        nearby = shop_type.scheduler.nearby(program.domain.without_crumbs(guide.amounts), guide.configuration)
        if self._is_exact:
            self.try_configuration(nearby, self.cutoff if program.domain.has_steps else guide.cost)
        else:
            # As in annealing, a slightly worse plan is sometimes taken, to get out of a local optimum.
            warmth = TEMPERATURE * abs(self.cutoff - self.bound) * shop_type.scheduler.random.exponential()
            self.try_configuration(nearby, guide.cost + warmth, may_worsen=True)

    def _guess(self, relaxed: Solution) -> None:
        program, domain = self.program, self.program.domain
        amounts = domain.without_crumbs(relaxed.amounts)
        configuration: Configuration | None = program.scheduler.best(amounts)
        if not self._is_exact:
            rounded = np.where(amounts < domain.least, program.box[0], amounts)
            if quick := program.scale_down(replace(relaxed, amounts=rounded, configuration=configuration)):
                self.try_lots(replace(quick, amounts=np.maximum(domain.below(quick.amounts), program.box[0])))
        if domain.has_choices and not self.best:
            self.try_lots(replace(relaxed, amounts=program.box[0], configuration=configuration))
        if configuration and domain.has_choices and not self.finished:
            with self._hurried():
                configuration = (
                    program.scheduler.fitted(configuration, domain.nearest(amounts))
                    if program.is_huge
                    else choose_lots(program, configuration)
                )
        if configuration and not self.finished:
            self.try_configuration(configuration)

    def _hurried(self) -> AbstractContextManager[None]:
        return self.program.hurried(self._wanted_by) if self.best and self._wanted_by else nullcontext()

    def _expand(self, good_enough: float) -> None:
        program, node = self.program, self._open[0]
        relaxed = program.relax(node.known, node.box, self._worthwhile)
        heapq.heappop(self._open)
        if relaxed is None:
            return
        self._root = self._root or relaxed
        node = replace(node, bound=max(node.bound, relaxed.cost))
        cases: list[Case] = []
        if node.bound < self._worthwhile:
            cases, lots, is_real = self._brancher.verdict(
                node.known, node.box, relaxed, math.isfinite(self.cutoff)
            )
            if is_real:
                self.offer(lots)
            elif lots and program.domain.is_discrete and math.isinf(self.cutoff):
                self.try_lots(lots)
        if not cases:
            if self._may_tie(node):
                self._closed.append(node)
            return
        if not self.steps and self._inherited:
            cases = [(earlier.known, earlier.box) for earlier in self._inherited]
        for known, box in cases:
            heapq.heappush(self._open, Node(node.bound, next(self._ages), known, box))
        if self.steps >= self._next_guess and node.bound < good_enough:
            self._next_guess = 4 * self.steps + 4
            self._guess(relaxed)

    def _may_tie(self, node: Node) -> bool:
        return math.isinf(self.cutoff) or node.bound <= self.cutoff + 10 * self._tolerance(self.cutoff)
