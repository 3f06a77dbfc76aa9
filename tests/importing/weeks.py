"""Importing a week's sheets, each given as the text of a CSV file."""

from datetime import datetime

from goalprog.dates.calendar import Calendar
from goalprog.tables.columns import Key
from tests.importing.plants import taken

MONDAY = Calendar(datetime(2027, 1, 4, 8), "Mon-Fri 08:00-16:00")


def intake_of(answers=None, calendar=MONDAY, **sheets):
    files = {f"{name.replace('_', ' ')}.csv": text for name, text in sheets.items()}
    return taken(files, **(answers or {})).with_calendar(calendar)


def asked(answers=None, **sheets):
    return [question.name for question in intake_of(answers, **sheets).open_questions]


def imported(answers=None, **sheets):
    """Return the intake, which must be ready to open."""
    intake = intake_of(answers, **sheets)
    problems = [*intake.open_questions, *intake.ledger.obstacles, *intake.ledger.faults]
    assert not problems, problems
    assert intake.draft.faults_in(intake.project.units) == []
    return intake


def rows(intake, group, *kinds):
    return intake.draft.rows_of([Key(kind, group) for kind in kinds])
