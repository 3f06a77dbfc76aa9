"""Setting up a sweep of one input, or a ranking of all."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.plan.hour_forms import unit_field
from goalprog.app.pages.plan.order_forms import moment_label, moment_text, new_order_lever
from goalprog.app.pages.what_ifs import findings
from goalprog.app.pages.what_ifs.findings import Start
from goalprog.app.parts import asking, dialogs, display, live
from goalprog.app.parts.binding import choosing, showing
from goalprog.app.parts.waiting import explain
from goalprog.checks import LARGEST_NUMBER
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.suggestions import opening_targets
from goalprog.engine.plan_figures import figures_of
from goalprog.figures import exact, plain
from goalprog.presentation.sentences import deadline_name
from goalprog.project import Change, Project
from goalprog.service.tasks import FrontierRequest
from goalprog.service.workers import Stale
from goalprog.tables.columns import MOST_MACHINES
from goalprog.whatif.hour_edits import DOWN, EXTRA_HOURS, SATURDAY_HOURS, hours_of
from goalprog.whatif.levers import Lever, downtime_lever, levers_with_effect, number_for
from goalprog.whatif.order_edits import NEW_ORDER
from goalprog.whatif.overruling import fixed_products
from goalprog.whatif.past import fewest_machines
from goalprog.whatif.studies import time_for_ranking, tornado_settings
from goalprog.whatif.sweeps import evenly
from models.errors import GoalprogError, InputError

MOST_POINTS = 200
USUAL_POINTS = 21
USUAL_PERCENT = 10
# The usual points are then a quarter or half of an hour apart.
USUAL_MOST_HOURS = {EXTRA_HOURS: 5.0, SATURDAY_HOURS: 10.0}


def one_input(what_if: Sequence[Change]) -> None:
    """Draw the sweep of one input, which starts from this what-if."""
    _section(_range_controls, what_if)


def all_inputs(what_if: Sequence[Change]) -> None:
    """Draw the ranking of all inputs, which starts from this what-if."""
    _section(_tornado_controls, what_if)


def _section(controls: Callable[[Start, Answer, Snapshot], Lever | None], what_if: Sequence[Change]) -> None:
    try:
        start, answer, snapshot = _present(what_if)
    except Stale:
        return
    except GoalprogError as error:
        explain(error)
        return
    left, right = st.columns([5, 13], gap="medium")
    with left, st.container(border=True):
        lever = controls(start, answer, snapshot)
        if what_if:
            st.caption("It starts from the what-if above.")
    with right:
        live.run(partial(findings.show, start, lever))


def _present(what_if: Sequence[Change]) -> tuple[Start, Answer, Snapshot]:
    request = state.frontier_request()
    [progress] = asking.frontiers([(state.project(), request)])
    if not state.project().targets:
        state.change(targets=opening_targets(progress.request.shop, progress.snapshot))
    start = Start.of(what_if)
    if what_if:
        [progress] = asking.frontiers([(start.project, FrontierRequest.of(start.project, request.horizon))])
    assert start.project.targets
    answer = state.visitor().reply(progress, start.project.targets, proves=False).answer
    return start, answer, progress.snapshot


def _remembered(name: str, default: object) -> Any:
    """Widgets forget their values when the page is left."""
    return st.session_state.setdefault("sweep_choices", {}).get(name, default)


def _remember(name: str) -> Callable[[Any], None]:
    return lambda value: st.session_state.sweep_choices.update({name: value})


def _range_controls(start: Start, answer: Answer, _: Snapshot) -> Lever:
    """Draw the fields of a sweep. Until they are changed, they are those of the input's kept sweep."""
    project = start.project
    assert project.targets
    levers = levers_with_effect(project)
    kept = {Lever(it.lever.kind, it.lever.name): it for it in findings.kept(project) if it.lever}
    newest = next((it.lever for it in reversed(findings.kept(project)) if it.lever), None)
    chosen = _remembered("lever", newest and Lever(newest.kind, newest.name))
    lever = chosen if chosen in levers else levers[0]
    study = kept.get(lever)
    last = study.lever if study else None
    st.selectbox(
        "Input",
        format_func=lambda it: it.label(project.units),
        **choosing("sweep_lever", levers, lever, _remember("lever")),
    )
    st.caption(display.literal(_present_value_words(project, lever)))
    due = _due_field(project, last) if lever.kind == NEW_ORDER else ""
    begin = _begin_field(project, last) if lever.kind == DOWN else ""
    unit = None
    if lever.kind == DOWN:
        unit = unit_field(project, lever.name, last.unit if last else 1)
    usual = _usual_range(project, answer, lever)
    if study:
        usual = study.trials[0].setting[1], study.trials[-1].setting[1]
    ends = _end_fields(project, lever, usual)
    points = MOST_MACHINES
    if not lever.is_whole:
        name = f"points_{hash((project.name, lever))}"
        points = _remembered(name, len(study.trials) if study else USUAL_POINTS)
        st.slider("Points", 2, MOST_POINTS, **showing(name, points, _remember(name)))
    is_pressed = dialogs.pressed("Run the sweep", type="primary", width="stretch")
    try:
        if due:
            lever = new_order_lever(lever.name, due, project.units)
        if lever.kind == DOWN:
            lever = downtime_lever(project, lever.name, begin, unit)
        first, last_value = (number_for(lever, end, project.units) for end in ends)
        if is_pressed:
            makespan = None if project.targets.wants_soonest else project.targets.makespan
            findings.begin(start, evenly(lever, first, last_value, points), makespan)
    except InputError as error:
        st.error(display.literal(str(error)))
    return lever


def _present_value_words(project: Project, lever: Lever) -> str:
    now, units = lever.value(project), project.units
    if lever.kind == NEW_ORDER:
        return "Its quantity is varied. It is firm, at the product's price."
    if lever.kind == DOWN:
        return f"Its length is varied{units.in_working_time}."
    if lever.changes_calendar:
        return f"The hours are {' and '.join(dict.fromkeys(hours_of(project, lever.name)))} now."
    if math.isinf(now):
        return "It has none now." if lever.kind == "due" else "It has no limit now."
    if lever.kind == "makespan-target" and project.deadline:
        return f"It is {plain(now, 6)} working {units.times} now: {deadline_name(project)}."
    if _takes_dates(project, lever):
        return f"It is {units.when(now, is_start=lever.kind == 'release')} now."
    drop = " A quantity of 0 drops the order." if lever.kind == "quantity" else ""
    return f"It is {plain(now, 6)} now.{drop}"


def _takes_dates(project: Project, lever: Lever) -> bool:
    return lever.is_moment and lever.is_on_order and project.units.calendar is not None


def _due_field(project: Project, last: Lever | None) -> str:
    """Draw the field for a new order's due date, which starts from that of the last sweep."""
    units = project.units
    default = moment_text(last.due, units) if last and last.due is not None else ""
    name = f"due_{hash(project.name)}"
    text: str = _remembered(name, default)
    st.text_input(moment_label("Due", units), placeholder="None", **showing(name, text, _remember(name)))
    return text.strip()


def _begin_field(project: Project, last: Lever | None) -> str:
    """Draw the field for the moment at which a downtime begins, which starts from that of the last sweep."""
    default = last.at if last and last.at is not None else ""
    if not isinstance(default, str):
        default = exact(default)
    name = f"begin_{hash(project.name)}"
    text: str = _remembered(name, default)
    label = moment_label("Down from", project.units)
    st.text_input(label, placeholder="At once", **showing(name, text, _remember(name)))
    return text.strip()


def _end_fields(project: Project, lever: Lever, defaults: tuple[float, float]) -> list[float | str]:
    """Draw the fields for the first and the last value, and return what they hold."""
    ends = []
    least, most = -LARGEST_NUMBER, LARGEST_NUMBER
    if lever.is_whole:
        least, most = lever.whole_values[0], lever.whole_values[-1]
    takes_dates = _takes_dates(project, lever)
    # Two dates do not fit side by side.
    places = [st.container(), st.container()] if takes_dates else st.columns(2)
    for place, label, usual in zip(places, ("From", "To"), defaults, strict=True):
        name = f"{label}_{hash((project.name, lever, takes_dates))}"
        default: float | str = round(usual) if lever.is_whole else usual
        ends.append(_remembered(name, moment_text(usual, project.units) if takes_dates else default))
        binding = showing(name, ends[-1], _remember(name))
        if takes_dates:
            place.text_input(label, **binding)
        elif lever.is_whole:
            place.number_input(label, least, most, format="%d", step=1, **binding)
        else:
            place.number_input(label, least, most, format="%.12g", step=1.0, **binding)
    return ends


def _usual_range(project: Project, answer: Answer, lever: Lever) -> tuple[float, float]:
    assert project.targets
    now = lever.value(replace(project, targets=project.targets.pinned_to(answer.income, answer.makespan)))
    if lever.kind.endswith("weight"):
        return 0.0, 5.0 * (now or 1)
    if lever.changes_calendar:
        return 0.0, USUAL_MOST_HOURS[lever.kind]
    if lever.kind == DOWN:
        return 0.0, float(f"{answer.makespan / 2 or 100:.1g}")
    if lever.kind == "firm":
        return 0, 1
    if lever.is_moment and lever.is_on_order:
        return _usual_moments(project, answer, lever)
    if lever.kind == "quantity":
        return _usual_quantities(now)
    if lever.kind == NEW_ORDER:
        return _usual_quantities(max((order.quantity for order in project.shop.orders), default=50))
    if lever.is_whole:
        return max(fewest_machines(project, lever.name), int(now) - 2), min(MOST_MACHINES, int(now) + 3)
    if lever.kind in ("setups", "changeovers"):
        return 0.0, 150.0
    if lever.kind in ("cost", "setup cost") and not now:
        return 0.0, 100.0
    if 0 < abs(now) < math.inf:
        return float(f"{now - abs(now) / 2:.3g}"), float(f"{now + abs(now) / 2:.3g}")
    return 0.0, float(f"{1.5 * abs(_in_plan(project, answer, lever)) or 100:.2g}")


def _usual_quantities(quantity: float) -> tuple[float, float]:
    """Return a range up to about twice the quantity, in which the points are whole if it is not too small."""
    intervals = USUAL_POINTS - 1
    if 2 * quantity < intervals:
        return 0.0, 2.0 * quantity
    return 0.0, float(intervals * round(2 * quantity / intervals))


def _usual_moments(project: Project, answer: Answer, lever: Lever) -> tuple[float, float]:
    """Return a range within which an order's release is not after its due date."""
    release, due = (Lever(kind, lever.name).value(project) for kind in ("release", "due"))
    if lever.kind == "release":
        return 0.0, float(math.floor(min(due, answer.makespan)))
    due = due if math.isfinite(due) else max(release, answer.makespan)
    half_its_time = (due - release) / 2
    last = max(due + half_its_time, answer.makespan)
    return float(math.ceil(due - half_its_time)), float(math.ceil(last))


def _in_plan(project: Project, answer: Answer, lever: Lever) -> float:
    """Return how much the plan has of a lever's machine time, resource or product, or 0 for any other."""
    shop = project.shop
    totals = figures_of(shop, answer).totals.tolist()
    if lever.kind == "time":
        return totals[project.draft.machines.index(lever.name)]
    if lever.kind == "use":
        return totals[len(shop.machines) + project.draft.resources.index(lever.name)]
    return answer.quantities[lever.name] if lever.is_per_product else 0.0


def _tornado_controls(start: Start, answer: Answer, snapshot: Snapshot) -> None:
    project = start.project
    assert project.targets
    last = next((study.percent for study in findings.kept(project) if study.percent), USUAL_PERCENT)
    name = f"percent_{hash(project.name)}"
    percent = _remembered(name, round(last))
    st.slider(
        "Move each input down and up by",
        1,
        50,
        format="%d%%",
        **showing(name, percent, _remember(name)),
    )
    if dialogs.pressed("Rank the inputs", type="primary", width="stretch"):
        makespan = time_for_ranking(project, answer, snapshot)
        settings = tornado_settings(project, answer, percent / 100)
        fixed = [Lever(kind, name) for name in fixed_products(start.what_if) for kind in ("min", "max")]
        settings = [(lever, value) for lever, value in settings if lever not in fixed]
        if makespan != project.targets.makespan:
            settings = [(lever, value) for lever, value in settings if lever.kind != "makespan-target"]
        findings.begin(start, settings, makespan, percent)
