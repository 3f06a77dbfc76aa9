"""Files that are made only when they are asked for."""

import itertools
import logging
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import streamlit as st
from streamlit import runtime

from goalprog.app import state
from goalprog.app.hosting import server
from goalprog.app.parts import report_dialog
from goalprog.engine.goals.closest import Answer
from goalprog.engine.plan import Plan
from goalprog.presentation.exports import XLSX_TYPE
from goalprog.presentation.floor.files import FLOOR_FILES, released_file
from goalprog.presentation.report.page import report_html, slide_charts
from goalprog.presentation.report.story import Story
from goalprog.presentation.results_workbook import results_workbook
from goalprog.presentation.sentences import plan_sentences
from goalprog.project import Project
from goalprog.replanning.release import Release
from goalprog.service.own_plan import comparison
from goalprog.service.reports import latest, latest_story, story_with_scenarios, what_if_effects
from goalprog.service.tasks import FrontierRequest
from models.errors import GoalprogError

# A file stays on offer until this many more have been made.
KEPT_FILES = 16
_places = itertools.cycle(range(KEPT_FILES))
# Files are kept outside any page's run, on purpose, and Streamlit would warn of that each time.
logging.getLogger("streamlit.runtime.scriptrunner_utils.script_run_context").addFilter(
    lambda record: not (record.threadName or "").startswith("asyncio")
)


@dataclass(frozen=True)
class Download:
    label: str
    ending: str
    kind: str
    content: Callable[[], bytes]

    def button(self, name: str, is_wide: bool = True) -> None:
        file_name = (re.sub(r'[\\/:*?"<>|]', "_", name).strip(". ") or "plant") + self.ending
        st.download_button(
            self.label,
            partial(self._kept, file_name),
            file_name,
            self.kind,
            icon=":material/download:",
            on_click="ignore",
            width="stretch" if is_wide else "content",
        )

    def _kept(self, file_name: str) -> bytes:
        """Streamlit drops an unclaimed file after any two runs of any page, often before it is fetched."""
        content, files = self.content(), runtime.get_instance().media_file_mgr
        files.add(content, self.kind, f"download {next(_places)}", file_name, is_for_static_download=True)
        return content


@dataclass(frozen=True)
class ReportDownload(Download):
    """The report, which can also be looked at and printed."""

    # Whether it is about the open plant, whose assumptions can then be typed.
    takes_assumptions: bool

    def button(self, name: str, is_wide: bool = True) -> None:
        super().button(name, is_wide)
        report_dialog.button(self.content, self.takes_assumptions, is_wide)


class PlanOnPage(NamedTuple):
    """The plan that a page shows, with its project and the request for its frontier."""

    project: Project
    request: FrontierRequest
    answer: Answer


def for_the_floor(newest: Callable[[], tuple[Project, Plan]]) -> list[Download]:
    """Return the sheets and the schedule files. Each is of the plan that is newest when it is made."""

    def content(suffix: str) -> bytes:
        return FLOOR_FILES[suffix](*newest())

    project, plan = newest()
    if not project.units.has_times:
        return []
    downloads = [
        Download("Sheets for the floor", " sheets.html", "text/html", partial(content, ".html")),
        Download("Schedule as CSV", " schedule.csv", "text/csv", partial(content, ".csv")),
    ]
    # The next release cancels only what releases had, so another plan's events would stay in a calendar.
    if project.released:
        return downloads + _released_calendar(project.released, "Released plan for a calendar")
    if project.units.moment(plan.makespan):
        calendar = partial(content, ".ics")
        downloads.append(Download("Schedule for a calendar", " schedule.ics", "text/calendar", calendar))
    return downloads


def of_release(release: Release) -> list[Download]:
    """Return the sheets and the schedule files of a released plan, with its revision in their names."""
    sheets, table = (partial(released_file, release, suffix) for suffix in (".html", ".csv"))
    revision = f" revision {release.revision}"
    return [
        Download("Released sheets", f"{revision} sheets.html", "text/html", sheets),
        Download("Released schedule as CSV", f"{revision} schedule.csv", "text/csv", table),
        *_released_calendar(release, "Released schedule for a calendar"),
    ]


def _released_calendar(release: Release, label: str) -> list[Download]:
    """Return the calendar file of a released plan, if it has dates."""
    if not release.project.units.moment(release.answer.makespan):
        return []
    ending = f" revision {release.revision} schedule.ics"
    return [Download(label, ending, "text/calendar", partial(released_file, release, ".ics"))]


def of_plan(on_page: Callable[[], PlanOnPage]) -> list[Download]:
    """Return all downloads of the plan.

    The report and the workbook are of the best plan that is known when they are asked for, which the page
    then moves to.
    """
    planner, autosave = server.planner(), state.autosave()

    def results() -> bytes:
        project, progress, _ = latest(planner, on_page().project, on_page().request)
        baseline, faults = None, []
        # The comparison comes first, since a plan that is found for it may better the answer.
        try:
            baseline = comparison(planner, progress, project.own_plan) if project.own_plan else None
        except GoalprogError as error:
            faults.append(f"Your own plan cannot be compared. {error}")
        request = on_page().request
        project, progress, reply = latest(planner, on_page().project, request)
        assert project.targets
        answer, snapshot = replace(reply.answer, baseline=baseline), progress.snapshot
        sentences = plan_sentences(
            project.shop, answer, reply.reach, snapshot, project.targets, project.units
        )
        if effects := what_if_effects(planner, autosave.work.project, project, reply, request):
            sentences.append(f"Against the plant as it is: {effects[0]}")
        return results_workbook(project, answer, snapshot, sentences + faults)

    def story(with_next_step: bool = True) -> Story:
        shown, request, _ = on_page()
        return latest_story(planner, autosave.work.project, shown, request, with_next_step)

    report = report_of(story, on_page().project.scenarios)
    charts = charts_of(partial(story, with_next_step=False))
    workbook = Download("Results workbook", " results.xlsx", XLSX_TYPE, results)
    if not on_page().project.units.has_times:
        return [report, workbook]
    return [report, workbook, *for_the_floor(lambda: (on_page().project, on_page().answer)), charts]


def report_of(
    story: Callable[[], Story], scenarios: Sequence[Project], takes_assumptions: bool = True
) -> Download:
    """Return the report. Drawing its charts would hold up every page, so a worker does it."""
    planner = server.planner()

    def report() -> bytes:
        told, solved, failures = story_with_scenarios(planner, story, scenarios)
        return planner.studies.run(partial(report_html, told, solved, failures), 3 * planner.time_limit)

    return ReportDownload("Report", " report.html", "text/html", report, takes_assumptions)


def charts_of(story: Callable[[], Story]) -> Download:
    """Return the report's charts as pictures for slides, which a worker draws too."""
    planner = server.planner()

    def charts() -> bytes:
        return planner.studies.run(partial(slide_charts, story()), 3 * planner.time_limit)

    return Download("Charts for slides", " charts.zip", "application/zip", charts)
