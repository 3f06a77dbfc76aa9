"""The three papers for the floor, by the suffixes of their files."""

from collections.abc import Callable

from goalprog.engine.plan import Plan
from goalprog.presentation.floor.calendar_file import schedule_ics
from goalprog.presentation.floor.csv_file import schedule_csv
from goalprog.presentation.floor.edition import released_project_and_plan
from goalprog.presentation.floor.sheets import sheets_html
from goalprog.project import Project
from goalprog.replanning.release import Release

FLOOR_FILES: dict[str, Callable[[Project, Plan], bytes]] = {
    ".html": sheets_html,
    ".csv": schedule_csv,
    ".ics": schedule_ics,
}


def released_file(release: Release, suffix: str) -> bytes:
    """Return one of a released plan's papers. It is the same whenever it is made."""
    return FLOOR_FILES[suffix](*released_project_and_plan(release))
