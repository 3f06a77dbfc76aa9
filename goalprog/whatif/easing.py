"""Solving a plant with each of its likely bottlenecks eased, to see which one holds the plan back."""

import math
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.replies import Reply, reply_with
from goalprog.engine.search.deadline import Deadline
from goalprog.project import Change, ChangeCost, Project
from goalprog.whatif.bottlenecks import RELIEF_PERCENT, judged_makespan, relief_rank, reliefs
from goalprog.whatif.changes import SATURDAY, changed
from goalprog.whatif.costs import PAID_WHEN_LOWERED, PAID_WHEN_RAISED, cost_for
from goalprog.whatif.hour_edits import EXTRA_HOURS
from goalprog.whatif.hour_offers import USUAL_EXTRA_HOURS
from goalprog.whatif.sweeps import for_best_income
from models.errors import GoalprogError, InputError

# The seconds of search for each plan.
PATIENCE = 0.5
# A search goes on for this many seconds only while it has no plan at all.
_TIME_LIMIT = 10.0
MOST_COSTED_CHANGES = 6
# Under a deadline the searches share this much of the time that is left, as if there were at least so many.
_SHARE_FOR_SEARCHING = 0.6
_FEWEST_SHARES = 6

# Returns the closest plan for each of some projects, or None for one that has no plan.
Solver = Callable[[Sequence[Project]], Sequence[Answer | None]]


@dataclass(frozen=True)
class Easing:
    """The plan that earns most within the time allowed, and the same with each of some changes."""

    # The project, with the targets that ask for that plan.
    asked: Project
    # It is None if no plan was found within that time.
    best: Answer | None = None
    # For each likely bottleneck, with the best first.
    plans: dict[Change, Answer] = field(default_factory=dict)
    # For a usual change of each further input that has a cost.
    costed: dict[Change, Answer] = field(default_factory=dict)


def time_allowed(project: Project, answer: Answer) -> float:
    """Return the makespan within which incomes are compared. `answer` is the project's closest plan."""
    assert project.targets
    if not project.units.has_money:
        # Every plan then overruns, so that a relief is judged by how much sooner it ends.
        return 0.0
    return project.targets.pinned_to(answer.income, judged_makespan(answer)).makespan


def ease_each(project: Project, answer: Answer, solve: Solver, fixed: Collection[str] = ()) -> Easing:
    """Return the plans with each bottleneck eased. More demand is not tried for the `fixed` products."""
    asked = for_best_income(project.bare, time_allowed(project, answer))
    [best] = solve([asked])
    # An overloaded order book is where its user most needs to know what would help.
    if not best or (best.makespan_overrun and not best.orders):
        return Easing(asked)
    changes = reliefs(project, best, fixed)
    costed = _costed_changes(asked, changes)
    best, *found = solve([asked, *(changed(asked, [change]) for change in (*changes, *costed))])
    if not best:
        return Easing(asked)
    plans = {change: plan for change, plan in zip((*changes, *costed), found, strict=True) if plan}
    ranked = sorted(plans, key=lambda change: relief_rank(best, plans[change]))
    return Easing(
        asked,
        best,
        {change: plans[change] for change in ranked if change in changes},
        {change: plans[change] for change in costed if change in plans},
    )


def _costed_changes(project: Project, tried: Sequence[Change]) -> list[Change]:
    """Return a change of each input that has a cost and adds capacity, unless one is tried already."""
    covered = {cost_for(project, change) for change in tried}
    changes = []
    for cost in reversed(project.change_costs):
        if cost not in covered and cost.kind in (*PAID_WHEN_RAISED, *PAID_WHEN_LOWERED):
            # The plant may no longer have the input.
            with suppress(InputError):
                changed(project, [_usual_change(cost)]).run  # noqa: B018
                changes.append(_usual_change(cost))
    return changes[:MOST_COSTED_CHANGES]


def _usual_change(cost: ChangeCost) -> Change:
    if cost.kind == SATURDAY.kind:
        return SATURDAY._replace(name=cost.name)
    if cost.kind == EXTRA_HOURS:
        return Change(EXTRA_HOURS, cost.name, amount=USUAL_EXTRA_HOURS)
    if cost.kind == "machines":
        return Change("machines", cost.name, "+", 1.0)
    percent = -RELIEF_PERCENT if cost.kind in PAID_WHEN_LOWERED else RELIEF_PERCENT
    return Change(cost.kind, cost.name, "%", percent)


class SolverInTurn:
    """A `Solver` that needs no workers. Each project starts from all plans that are known by then.

    It raises OutOfTime if the deadline passes before each project has had its search.
    """

    def __init__(
        self,
        warm_starts: Sequence[Segment] = (),
        patience: float = PATIENCE,
        deadline: Deadline | None = None,
    ) -> None:
        self._warm_starts = list(warm_starts)
        self._patience = patience
        self._deadline = deadline or Deadline(math.inf)

    def __call__(self, projects: Sequence[Project]) -> list[Answer | None]:
        """Search for each project's plan, and then let each gain from the later ones."""
        share = _SHARE_FOR_SEARCHING * self._deadline.remaining / max(len(projects), _FEWEST_SHARES)
        first = [self._reply(project, None, min(self._patience, share)) for project in projects]
        second = [old and self._reply(project, old, 0) for project, old in zip(projects, first, strict=True)]
        return [reply.answer if reply else None for reply in second]

    def _reply(self, project: Project, old: Reply | None, patience: float) -> Reply | None:
        targets = project.solvable.targets
        assert targets
        if old is None:
            self._deadline.check()
        elif self._deadline.passed:
            return old
        time_limit = min(_TIME_LIMIT, self._deadline.remaining)
        try:
            reply = reply_with(project.run, targets, None, self._warm_starts, old, patience, time_limit)
        except GoalprogError:
            if old is None:
                self._deadline.check()
            return old
        self._warm_starts += reply.warm_starts
        return reply
