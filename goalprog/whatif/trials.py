"""One point of a sweep: the project solved with one input set to one value."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.frontiers.warm_starts import segments_in, warm_start_of
from goalprog.engine.goals.closest import Answer, closest_plan
from goalprog.engine.goals.replies import better_of
from goalprog.project import Project
from goalprog.tables.draft import Entry
from goalprog.whatif.clock import ByTheClock, by_the_clock
from goalprog.whatif.lateness import names_of_late
from goalprog.whatif.levers import Lever
from models.errors import GoalprogError
from models.plan import Candidate
from models.shop_types import ShopType

# An input, and the value to give it.
Setting = tuple[Lever, float]

# The attributes of an answer that a sweep's table shows after the status.
_FIGURES = ("gap", "income", "makespan", "income_shortfall", "makespan_overrun")
HEADINGS = ("status", *_FIGURES, "message")
# A plant with orders has these too.
ORDER_HEADINGS = ("lateness", "late_orders", "declined_quotes")


@dataclass(frozen=True, eq=False)
class Trial:
    """The outcome of solving with one setting."""

    setting: Setting
    # The answer without its amounts and schedule. It is None if the point failed.
    answer: Answer | None
    # Why the point failed.
    message: str = ""
    # The answer's plan, in the form in which other points can try it.
    warm_start: Segment | None = None
    # Given if there is a calendar. Each setting may have another, on whose scale the answer's times are.
    by_clock: ByTheClock | None = None

    def plan_in(self, shop_type: ShopType) -> Candidate | None:
        """Return the trial's plan, if it has kept one. `shop_type` is the plant with the trial's setting."""
        if not self.warm_start:
            return None
        plan = self.warm_start.right
        if plan.detail and not plan.detail.totals.size:
            # A stored plan lacks the totals that further goals are judged by, until it is timed again.
            return next((segment.right for segment in segments_in(shop_type, self.warm_start)), None)
        return plan

    @property
    def row(self) -> list[Entry]:
        """The trial's row in a sweep's table: the input's value, then a cell for each of `HEADINGS`."""
        _, value = self.setting
        if not self.answer:
            no_figures = [None] * len(_FIGURES)
            return [value, "failed", *no_figures, self.message]
        figures = [getattr(self.answer, name) for name in _FIGURES]
        return [value, self.answer.status, *figures, None]

    @property
    def order_cells(self) -> list[Entry]:
        """The trial's cell for each of `ORDER_HEADINGS`."""
        if not self.answer:
            return [None] * len(ORDER_HEADINGS)
        declined = [result.order for result in self.answer.orders if not result.accepted]
        return [self.answer.lateness, "; ".join(names_of_late(self.answer)), "; ".join(declined)]


def have_orders(trials: Sequence[Trial]) -> bool:
    """Return whether any of the trials' plans is for a plant with orders."""
    return any(trial.answer and trial.answer.orders for trial in trials)


def solve_trial(
    project: Project,
    setting: Setting,
    time_limit: float,
    patience: float,
    warm_starts: Sequence[Segment],
    old_trial: Trial | None,
) -> Trial:
    """Solve the project with one setting, and return the trial.

    It is never worse than the old trial of that setting, or than a warm start that fits. The search takes
    `patience` seconds, and goes on up to the time limit only for want of any plan.
    """
    lever, value = setting
    if old_trial and old_trial.warm_start:
        warm_starts = [*warm_starts, old_trial.warm_start]
    try:
        changed = lever.set(project, value)
        shop_type = changed.run
        targets = changed.targets
        assert targets
        answer = closest_plan(shop_type, targets, time_limit, None, patience, warm_starts)
    except GoalprogError as error:
        if old_trial:
            return old_trial
        one_line_message = " ".join(str(error).splitlines())
        return Trial(setting, None, one_line_message)

    if old_trial and old_trial.answer and (old_plan := old_trial.plan_in(shop_type)):
        old_answer = _with_plan(old_trial.answer, old_plan, shop_type.shop.names)
        answer = better_of(shop_type, targets, answer, old_answer)
    figures_only = replace(answer, quantities={}, schedule=(), _configuration=None, _detail=None)
    warm_start = warm_start_of(shop_type, answer.candidate)
    if old_trial and not answer.schedule and old_trial.by_clock:
        # The old plan stands, and has kept no schedule to take the dates from.
        return Trial(setting, figures_only, "", warm_start, old_trial.by_clock)
    by_clock = by_the_clock(changed, answer) if changed.units.calendar else None
    return Trial(setting, figures_only, "", warm_start, by_clock)


def _with_plan(answer: Answer, plan: Candidate, products: Sequence[str]) -> Answer:
    """Return a trial's answer with the amounts and the configuration that its warm start has kept."""
    quantities = dict(zip(products, plan.amounts.tolist(), strict=True))
    return replace(answer, quantities=quantities, _configuration=plan.configuration, _detail=plan.detail)
