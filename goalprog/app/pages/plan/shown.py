"""What the Plan page shows: the plant's answer, or that of the what-if which is being tried on it."""

from dataclasses import dataclass, replace

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.plan.judging import Chances, chances_of, own_plan_compared
from goalprog.app.parts import asking
from goalprog.engine.baseline.comparison import Baseline
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.replies import Reply
from goalprog.engine.goals.suggestions import opening_targets
from goalprog.engine.goals.targets import MOST, SOONEST
from goalprog.presentation.charts.marks import Overlay
from goalprog.presentation.sentences import plan_sentences, shop_label
from goalprog.presentation.what_if import what_if_sentences
from goalprog.project import Project
from goalprog.service.background import Outcome
from goalprog.service.tasks import FrontierRequest, Progress
from goalprog.whatif.changes import as_tried
from models.errors import GoalprogError


@dataclass(frozen=True)
class Shown:
    """A project with targets, its frontier and its answer."""

    project: Project
    # Its own comes first.
    frontiers: list[Progress]
    reply: Reply
    sentences: list[str]
    overlay: Overlay | None = None
    is_what_if: bool = False
    # Why the what-if has no answer, if the plant is shown in its place.
    trouble: str = ""
    # Each is None where the plant does not use it, and until it is first known.
    compared: Outcome[Baseline] | None = None
    chances: Chances | None = None

    @property
    def baseline(self) -> Baseline | None:
        """The planner's own plan against the best ones, if that is known."""
        return self.compared.result if self.compared else None

    @property
    def answer(self) -> Answer:
        """The closest plan."""
        return self.reply.answer

    @property
    def snapshot(self) -> Snapshot:
        """The project's own frontier."""
        return self.frontiers[0].snapshot


@dataclass
class Screen:
    """What is on the page just now, for the buttons and downloads that are not drawn again with each plan."""

    shown: Shown


def other_shop_type(project: Project) -> str:
    """Return the shop type to compare with: an open shop, or for an open shop the usual one."""
    if project.shop_type != "open":
        return "open"
    return "job" if project.draft.has_routes else "flow"


def is_compared() -> bool:
    """Return whether the other shop type's frontier is on the chart."""
    return st.session_state.get("is_compared", False)


def work_out(has_spinner: bool) -> Shown:
    """Return what to show. Raises GoalprogError if the plant itself has no answer."""
    trouble = ""
    if state.project().what_if and state.project().targets:
        try:
            return _judged(_what_if(has_spinner))
        except GoalprogError as error:
            trouble = str(error)
    return replace(_judged(_as_it_is(has_spinner)), trouble=trouble)


def _judged(shown: Shown) -> Shown:
    compared = own_plan_compared(shown.project, shown.frontiers[0])
    return replace(shown, compared=compared, chances=chances_of(shown.project, shown.answer))


def _as_it_is(has_spinner: bool) -> Shown:
    request = state.frontier_request()
    other = other_shop_type(state.project())
    requests = [request]
    if is_compared() and state.project().units.has_tradeoff:
        requests.append(replace(request, shop_type=other))
    frontiers = asking.frontiers([(state.project(), request) for request in requests], has_spinner)
    snapshot = frontiers[0].snapshot
    if not state.project().targets:
        state.change(targets=opening_targets(request.shop, snapshot))
    project = _asked(state.project())
    assert project.targets
    [reply] = asking.replies([(project, frontiers[0])])
    asking.keep(frontiers[0], [(project, reply)])

    sentences = plan_sentences(
        project.shop, reply.answer, reply.reach, snapshot, project.targets, project.units
    )
    overlay = None
    if len(frontiers) > 1:
        overlay = Overlay(shop_label(other), frontiers[1].snapshot, own_label=shop_label(project.shop_type))
    return Shown(_with_kept_plans(project), frontiers, reply, sentences, overlay)


def _what_if(has_spinner: bool) -> Shown:
    project = _asked(state.project())
    request = state.frontier_request()
    # A goal may be on an order that only the what-if has.
    trial = _asked(as_tried(state.project()))
    before, after = asking.frontiers(
        [(project, request), (trial, FrontierRequest.of(trial, request.horizon))], has_spinner
    )
    old, new = asking.replies([(project, before), (trial, after)])
    asking.keep(before, [(project, old), (trial, new)])

    sentences = what_if_sentences(project, old, trial, new, state.visitor().is_searching)
    overlay = Overlay("As it is", before.snapshot, old.answer, units=project.units, safe_curve=old.safe_curve)
    return Shown(_with_kept_plans(trial), [after, before], new, sentences, overlay, is_what_if=True)


def _asked(project: Project) -> Project:
    """Return the project as it is solved. Without a trade-off the page has no targets, and asks for the best.

    The project keeps its own targets, for when it has machines and prices again.
    """
    project = project.solvable
    if project.variability and not project.units.has_times:
        project = replace(project, variability=None)
    if project.targets and not project.units.has_tradeoff:
        return replace(project, targets=project.targets.changed(income=MOST, makespan=SOONEST))
    return project


def _with_kept_plans(project: Project) -> Project:
    """Return the project with the answers that have just been kept, so that its downloads have them too."""
    return replace(project, kept_answers=state.project().kept_answers)
