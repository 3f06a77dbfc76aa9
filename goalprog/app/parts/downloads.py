"""Files that are made only when they are asked for."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import streamlit as st

from goalprog.app.hosting import server
from goalprog.presentation.floor.files import FLOOR_FILES
from goalprog.presentation.report.page import slide_charts
from goalprog.presentation.report.story import Story
from goalprog.project import Project
from goalprog.service.reports import report_of
from models.plan import Plan


@dataclass(frozen=True)
class Download:
    label: str
    ending: str
    kind: str
    content: Callable[[], bytes]

    def button(self, name: str, is_wide: bool = True) -> None:
        stem = re.sub(r'[\\/:*?"<>|]', "_", name).strip(". ") or "plant"
        st.download_button(
            self.label,
            self.content,
            stem + self.ending,
            self.kind,
            icon=":material/download:",
            on_click="ignore",
            width="stretch" if is_wide else "content",
        )


def for_the_floor(project: Project, plan: Plan) -> list[Download]:
    kinds = [
        ("Sheets for the floor", " sheets", ".html", "text/html"),
        ("Schedule as CSV", " schedule", ".csv", "text/csv"),
    ]
    if project.units.moment(plan.makespan):
        kinds.append(("Schedule for a calendar", " schedule", ".ics", "text/calendar"))
    return [
        Download(label, name + suffix, kind, partial(FLOOR_FILES[suffix], project, plan))
        for label, name, suffix, kind in kinds
    ]


def of_story(story: Callable[[], Story]) -> tuple[Download, Download]:
    """The report and its charts. Drawing them would hold up every page, so a worker does it."""
    planner = server.planner()

    def made(maker: Callable[[Story], bytes]) -> bytes:
        return planner.studies.run(partial(maker, story()), 3 * planner.time_limit)

    report = partial(report_of, time_limit=planner.time_limit)
    return (
        Download("Report", " report.html", "text/html", partial(made, report)),
        Download("Charts for slides", " charts.zip", "application/zip", partial(made, slide_charts)),
    )
