"""What helps to judge the plan on the page: the planner's own plan beside it, and its chances.

Both are worked out beside the page, so a move never waits for them. Until they are known, what was last
shown stays.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.hosting import server
from goalprog.engine.baseline.comparison import Baseline
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.targets import Targets
from goalprog.engine.risk.assessment import Assessment, assess
from goalprog.project import Project
from goalprog.service import own_plan
from goalprog.service.background import Outcome
from goalprog.service.tasks import Progress

# A plan of so few operations is replayed in the time that it takes to draw it.
MOST_REPLAYED_AT_ONCE = 60


@dataclass(frozen=True)
class Chances:
    """The runs of an answer, with the project whose question it answered."""

    project: Project
    answer: Answer
    assessment: Assessment
    # Whether the page has moved on to another question, whose plan is still being replayed.
    is_outdated: bool = False

    @property
    def targets(self) -> Targets:
        """The targets that the answer is for."""
        assert self.project.targets
        return self.project.targets


def own_plan_compared(project: Project, progress: Progress) -> Outcome[Baseline] | None:
    """Return the own plan's comparison or its failure, or None without an own plan and until it is known."""
    if project.own_plan is None:
        return None
    asked = own_plan.asked(server.planner(), progress, project.own_plan)
    return state.visitor().background.outcome("own plan", *asked)


def chances_of(project: Project, answer: Answer) -> Chances | None:
    """Return the answer's chances, or the last ones until they are known. It is None if no time varies."""
    if project.variability is None or not answer.schedule:
        st.session_state.pop("chances", None)
        return None
    replay = partial(assess, project.shop, project.shop_type, answer, project.variability.spread)
    subject = project.shop.fingerprint, project.shop_type, project.variability.spread
    if len(answer.schedule) <= MOST_REPLAYED_AT_ONCE:
        assessment: Assessment | None = replay()
    else:
        assessment = _in_background((subject, answer.schedule, answer.orders), replay)
    if assessment:
        st.session_state.chances = Chances(project, answer, assessment)
        return st.session_state.chances

    last: Chances | None = st.session_state.get("chances")
    if last is None:
        return None
    # A better plan for the same question is no reason to fade the figures, which would then blink.
    is_same_question = (last.project.shop.fingerprint, last.project.variability, last.targets) == (
        project.shop.fingerprint,
        project.variability,
        project.targets,
    )
    return replace(last, is_outdated=not is_same_question)


def _in_background(question: tuple[object, ...], replay: Callable[[], Assessment]) -> Assessment | None:
    outcome = state.visitor().background.outcome("chances", question, lambda _is_stale: replay())
    if outcome and outcome.error:
        raise outcome.error
    return outcome.result if outcome else None
