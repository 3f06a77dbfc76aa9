"""A sweep or a ranking: running it, keeping it with the work, and showing it."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import streamlit as st

from goalprog.app import state
from goalprog.app.hosting import server
from goalprog.app.parts import display, live
from goalprog.app.parts.downloads import Download
from goalprog.presentation.charts.frontier_design import PICK
from goalprog.presentation.charts.picture import Picture
from goalprog.presentation.charts.sweep import Outcome, sweep_picture
from goalprog.presentation.charts.tornado import tornado_picture
from goalprog.presentation.exports import csv_text
from goalprog.presentation.studies import origin_sentence, status_sentences
from goalprog.project import Change, Project
from goalprog.service.plan_pool import PlanPool
from goalprog.service.sweeping import Run
from goalprog.tables.editing import distinct_names
from goalprog.whatif.changes import changed, dated, tried_name, words_for
from goalprog.whatif.levers import Lever
from goalprog.whatif.studies import Study, basis_of_study, ranking_rows, units_of_sweep
from goalprog.whatif.sweeps import MOST_INPUTS, Setting, Trial, sweep_rows
from goalprog.whatif.trials import have_orders
from models.errors import InputError, listed, listing
from models.tolerances import ROUNDING_ERROR


def kept(project: Project) -> list[Study]:
    return [it for it in state.autosave().work.studies if it.plant == project.name]


class Start(NamedTuple):
    """What a study starts from: the plant with a what-if carried out, and the changes of that what-if."""

    project: Project
    what_if: tuple[Change, ...]

    @classmethod
    def of(cls, what_if: Sequence[Change]) -> "Start":
        """Return the open plant with these changes. Raises InputError if they do not fit."""
        return cls(changed(state.project().bare, what_if).solvable, tuple(what_if))


def begin(
    start: Start, settings: list[Setting], makespan: float | None, percent: float | None = None
) -> None:
    """Begin a sweep, or with `percent` a ranking, whose first trial changes nothing.

    `makespan` is a sweep's target, if it has a number, or the time within which a ranking compares incomes.
    """
    project = start.project
    assert project.targets
    nows, trials = zip(*((it[0].value(project), Trial(it, None)) for it in settings), strict=True)
    income = None if project.targets.wants_most else project.targets.income
    basis = basis_of_study(project, settings[0][0] if percent is None else None)
    _run(project, Study(project.name, basis, income, makespan, percent, nows, trials, start.what_if))


def _run(project: Project, study: Study, is_done: bool = False) -> Run:
    if run := st.session_state.get("sweep_run"):
        run.cancel()
    planner = server.planner()
    st.session_state.sweep_run = run = Run(
        planner.studies, planner.pools.of(project.shop), project, study, is_done
    )
    return run


def _keep(run: Run) -> None:
    study = run.study
    if len(study.trials) == run.count and not run.is_rough and study not in state.autosave().work.studies:
        state.change_quietly(lambda work: work.keeping(study))


def show(present: Start, lever: Lever | None) -> None:
    """Draw the sweep of that input, or without one the ranking, for the what-if that it started from."""
    project = present.project
    run: Run | None = st.session_state.get("sweep_run")
    is_running, steps = bool(run and run.is_running), run.steps if run else 0
    if run:
        _keep(run)
    is_own = run is not None and run.lever == lever
    study = run.study if run and is_own else next((it for it in kept(project) if it.lever == lever), None)
    if not study:
        st.info(
            "See how the closest plan moves with one input." if lever else "See which inputs matter most."
        )
        return
    if study.what_if != present.what_if:
        # The tables may have changed so that its what-if no longer fits.
        with suppress(InputError):
            project = Start.of(study.what_if).project
    is_current = study.basis == basis_of_study(project, lever)
    count = run.count if run and is_own else len(study.trials)
    pool = server.planner().pools.of(project.shop)
    # Its points move to better plans that are found anywhere else.
    follows_pool = not is_running and is_current and study.gap > ROUNDING_ERROR and len(study.trials) == count
    if follows_pool and not (run and is_own and run.seen == pool.newest_answer):
        run, is_own, is_running, steps = _run(project, study, is_done=True), True, True, 0
    is_catching_up = bool(run and is_own and is_running and not run.is_fresh)
    with st.container(horizontal=True, vertical_alignment="center", key="sweep_status"):
        if run and is_own and is_running and run.is_fresh:
            done = len(study.trials)
            words = f"{done} of {count} points" if done < count else "Taking a closer look"
            st.progress(done / count, words)
            st.button("Stop", on_click=run.cancel)
        else:
            _summary(project, study, status_sentences(study, count, is_current, is_catching_up))
    with st.container():
        if origin := origin_sentence(study, present.what_if, state.project().units):
            st.text(origin)
    with st.container():
        if study.trials:
            (_curves if lever else _tornado)(project, study)
        if failures := [
            f"{_words(project, study, it)}: {it.message}" for it in study.trials if not it.answer
        ]:
            display.problem(f"{len(failures)} of the points failed", listing(failures))
    if run and is_running:
        live.watch(partial(_has_moved, run, steps))
    elif run and follows_pool:
        live.watch(partial(_has_news, run, pool), live.IDLE_SECONDS)


def _has_moved(run: Run, steps: int) -> bool:
    return not run.is_running or (run.is_fresh and run.steps > steps)


def _has_news(run: Run, pool: PlanPool) -> bool:
    is_unsaved = run.study not in state.autosave().work.studies
    return not run.is_running and (is_unsaved or run.seen != pool.newest_answer)


def _summary(project: Project, study: Study, status: str) -> None:
    st.text(status, width="stretch")
    if not study.trials:
        return
    places = [k for k, trial in enumerate(study.trials) if trial.answer and (k or study.lever)]
    # Streamlit refuses two equal entries, and near values can read alike.
    titles = distinct_names([_words(project, study, trial) for trial in study.trials])
    st.menu_button(
        "Open a point",
        places or [0],
        key="point",
        format_func=lambda place: display.literal(titles[place]),
        on_click=lambda: _open(project, study, st.session_state.point),
    )
    rows = sweep_rows(study.trials, project.units) if study.lever else ranking_rows(study)
    ending = " sweep.csv" if study.lever else " ranking.csv"
    download = Download("Download CSV", ending, "text/csv", lambda: csv_text(rows).encode("utf-8-sig"))
    download.button(tried_name(project.name, study.what_if, state.project().units), is_wide=False)


def _words(project: Project, study: Study, trial: Trial) -> str:
    return words_for(study.change_of(trial), project.units)


def _open(project: Project, study: Study, place: int) -> None:
    change = dated(study.change_of(study.trials[place]), project.units)
    state.try_changes([*study.what_if, change], is_stacked=False)


def _chart(project: Project, study: Study, picture: Picture, name: str, height: int, alt: str) -> None:
    def report() -> None:
        for pick in st.session_state[f"{name}_chart"]["selection"].get(PICK) or []:
            if pick.get("place", len(study.trials)) < len(study.trials):
                _open(project, study, int(pick["place"]))

    display.chart(picture, name, height=height, alt=alt, key=f"{name}_chart", on_select=report)


def _curves(project: Project, study: Study) -> None:
    outcomes: list[Outcome] = []
    if project.units.has_money:
        outcomes.append("income")
    if project.units.has_times:
        outcomes.append("makespan")
    if any(trial.answer and trial.answer.lateness for trial in study.trials):
        outcomes.insert(0, "lateness")
    elif have_orders(study.trials):
        st.text("Every promise is kept at every point.")
    units = units_of_sweep(project, study)
    height = 280 if len(outcomes) <= 2 else 220
    for outcome in outcomes:
        picture = sweep_picture(study, units, outcome)
        _chart(
            project, study, picture, f"sweep_{outcome}", height, f"The closest plan's {outcome} at each value"
        )
    is_open = any(it.answer and it.answer.status != "optimal" for it in study.trials)
    band = " The band is the income that is not ruled out for a plan of the same length." if is_open else ""
    is_safe = any(it.answer and it.answer.safe_makespan is not None for it in study.trials)
    safety = " The makespans are as planned, and the target holds for the safe ones." if is_safe else ""
    st.caption(f"Click a point to see its plan.{band}{safety}")


def _bars(project: Project, study: Study, picture: Picture, name: str) -> None:
    height = 110 + 17 * len(picture.tables["bars"])
    _chart(project, study, picture, name, height, "The inputs, ranked by their effect")


def _tornado(project: Project, study: Study) -> None:
    assert study.makespan_target is not None
    base, within = study.trials[0].answer, project.units.within(study.makespan_target)
    if not base or study.trials[0].setting[0] != Lever("incomes"):
        return
    if base.makespan_overrun:
        st.info(f"No plan found finishes {within}, so there is no income to compare. Allow more time.")
        return
    ranked = study.ranked()
    moves_lateness = any(effect.lateness_change for effects in ranked.values() for effect in effects)
    if not moves_lateness and not project.units.has_money:
        st.info("Without prices the inputs are ranked by lateness, and none has a clear effect on that.")
        return
    if moves_lateness:
        st.subheader("What moves the lateness", anchor=False)
        _bars(project, study, tornado_picture(study, project.units, of_lateness=True), "lateness_tornado")
    if project.units.has_money:
        in_time = f" {within}" if project.units.has_times else ""
        st.subheader(f"What moves the best income{in_time}", anchor=False)
        _bars(project, study, tornado_picture(study, project.units), "tornado")
    words = ["Each is moved with the others as they are. Click a bar to see its plan."]
    if any(study.change_of(trial).how == "+" for trial in study.trials[1:]):
        words.append("A min or a max is eased by at least one step.")
    if base.orders and not moves_lateness:
        words.append("None has a clear effect on lateness.")
    if idle := [
        lever.label(project.units) for lever, its in ranked.items() if not any(it.matters for it in its)
    ]:
        words.append(f"No clear effect: {listed([it.removesuffix(' (%)') for it in idle], 8)}.")
    if len(ranked) == MOST_INPUTS:
        words.append(f"Only the {MOST_INPUTS} inputs nearest to this plan were tried.")
    st.caption(display.literal(" ".join(words)))
