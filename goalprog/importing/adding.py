"""Adding files to those that are being imported, without losing the answers given so far."""

import re
from dataclasses import replace

from goalprog.importing.intake import Intake, take_in_all
from goalprog.importing.ledger import RANGE
from goalprog.importing.opening import File
from goalprog.importing.sources import Source
from goalprog.project import Project
from models.errors import InputError


def with_more_files(intake: Intake, more: list[File]) -> Intake:
    """Return the intake with these files too. One with an earlier file's name takes its place."""
    added = dict(more)
    files = [(name, added.pop(name, content)) for name, content in intake.files]
    files += [(name, content) for name, content in more if name in added]
    taken = take_in_all(intake.name, files, intake.code_page or None)
    if isinstance(taken, Project):
        raise InputError("This is a whole project. Open it by itself.")

    # Among several files a sheet may go by another name, as a lone text file then goes by its own.
    pairs = zip(intake.sources, taken.sources, strict=False)
    sheets = [(before, after) for before, after in pairs if before.sheet.name == after.sheet.name]
    choices = {_key_among_more(key, sheets): option for key, option in intake.choices.items()}
    remembered = {_key_among_more(key, sheets): name for key, name in intake.remembered.items()}
    code_page = intake.code_page or taken.code_page
    return replace(
        taken, choices=choices, remembered=remembered, calendar=intake.calendar, code_page=code_page
    )


def _key_among_more(key: str, sheets: list[tuple[Source, Source]]) -> str:
    """Return the key of a choice, with its sheet called as it now is."""
    for before, after in sheets:
        if found := re.match(rf"table {re.escape(before.scope)}(?=$|[#/:?@])", key):
            return f"table {after.scope}{key[found.end() :]}"
        if key.startswith(prefix := f"{RANGE}{before.title}!"):
            return f"{RANGE}{after.title}!{key.removeprefix(prefix)}"
    return key
