"""The costs and conflicts of a room's wishes, worked out once for its page and its report."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial

from goalprog.engine.goals.participants import Participant
from goalprog.engine.goals.wish_costs import WishStudy
from goalprog.engine.plan import Plan
from goalprog.service.planner import Planner
from goalprog.service.remembering import remembered
from goalprog.service.tasks import Progress, wish_study_for
from goalprog.service.workers import never_stale

# The share of the planner's time limit. A small plant is done long before it is up.
SHARE_FOR_STUDY = 0.8


def question_of(progress: Progress, people: Sequence[Participant], plan: Plan) -> Hashable:
    """Return all that a study depends on, which is not who has each wish."""
    wishes = frozenset(wish for person in people for wish in person.wishes)
    granted = frozenset(wish for wish in wishes if wish.is_granted_by(plan))
    return "wishes", progress.request.key, wishes, granted, plan.income, plan.makespan, plan.lateness


def wish_study(
    planner: Planner,
    progress: Progress,
    people: Sequence[Participant],
    plan: Plan,
    is_stale: Callable[[], bool] = never_stale,
) -> WishStudy | None:
    """Wait for the study of the people's wishes beside a plan. It is None if they have none."""
    if not any(person.wishes for person in people):
        return None
    task = partial(wish_study_for, progress.packed, people, plan, SHARE_FOR_STUDY * planner.time_limit)
    work = partial(planner.studies.run, task, planner.time_limit, is_stale)
    return remembered(planner, question_of(progress, people, plan), work)
