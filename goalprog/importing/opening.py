"""Opening a user's files, and finding the sheets among them that have the documented headings."""

from collections.abc import Sequence
from pathlib import PurePath
from typing import NamedTuple

from goalprog.importing.sources import Source, with_scopes
from goalprog.project import Project
from goalprog.reading.layout import Layout
from goalprog.reading.opening import MOST_MB, layouts_of, named_sheet, open_content
from goalprog.reading.sheet import Sheet
from goalprog.reading.table_set import NamedSheet, TableSet, find_tables, has_working_hours, named_sheets
from goalprog.tables.columns import HOURS
from goalprog.tables.draft import shortened
from models.errors import InputError

MOST_FILES = 20
File = tuple[str, bytes]


class Opened(NamedTuple):
    """The sheets of some files."""

    sources: Sequence[Source]
    documented: Sequence[Layout]
    # Empty unless it had to be guessed.
    code_page: str
    table_set: TableSet


def open_files(files: Sequence[File], encoding: str | None, sheet: str | None) -> Project | Opened:
    """Return the project that a project file holds, or else the files' sheets, or only the one `sheet`."""
    is_alone = len(files) == 1
    size = sum(len(content) for _, content in files)
    if len(files) > MOST_FILES or (not is_alone and size > 2 * MOST_MB * 2**20):
        raise InputError(f"goalprog takes at most {MOST_FILES} files and {2 * MOST_MB} MB at a time.")
    sources, code_page = [], ""
    named: list[NamedSheet] = []
    for file, content in files:
        opened, guessed = _opened(file, content, encoding, is_alone)
        if isinstance(opened, Project):
            return opened
        code_page = code_page or guessed
        named += named_sheets(file, opened, is_alone=is_alone)
        wanted = opened
        if sheet is not None and opened[0].name:
            wanted = [named_sheet(opened, sheet)]
        sources += [_source(file, own, is_alone, has_other_sheets=len(opened) > 1) for own in wanted]

    table_set = find_tables(named)
    candidates = [source.sheet for source in sources]
    if _is_set_of_tables(table_set, is_one_file=is_alone):
        candidates = [
            own for own in table_set.shop_sheets if sheet is None or own in candidates
        ] or candidates
    elif not is_alone:
        candidates = []
    documented = [layout for layout in layouts_of(candidates, table_set.needs_times) if layout.is_documented]
    return Opened(with_scopes(sources), documented, code_page, table_set)


def _opened(
    file: str, content: bytes, encoding: str | None, is_alone: bool
) -> tuple[Project | Sequence[Sheet], str]:
    """Return what a file holds, and its code page if that was guessed."""
    if is_alone:
        return open_content(content, encoding)
    try:
        opened, code_page = open_content(content, encoding)
    except InputError as error:
        raise InputError(f"{shortened(file)}: {error}") from None
    if isinstance(opened, Project):
        raise InputError(f"{shortened(file)}: This is a whole project. Open it by itself.")
    return opened, code_page


def _source(file: str, sheet: Sheet, is_alone: bool, has_other_sheets: bool) -> Source:
    title, name = sheet.name, ""
    if not is_alone:
        title, name = sheet.name or PurePath(file).stem, shortened(file)
    if has_other_sheets and is_alone:
        name = f"Sheet '{shortened(sheet.name)}'"
    elif has_other_sheets:
        name += f", sheet '{shortened(sheet.name)}'"
    return Source(title, name, sheet, file=file * (not is_alone))


def _is_set_of_tables(table_set: TableSet, is_one_file: bool) -> bool:
    """Return whether the files may be a plant's documented tables, if their shop table is documented too.

    A list of machines among several files may hold shifts or efficiencies, which only the import reads.
    """
    if not table_set.further or not table_set.other_sheets:
        return False
    if is_one_file or set(table_set.further) != {"machines"}:
        return True
    machines = table_set.further["machines"]
    if len(table_set.other_sheets) > 1:
        return False
    return has_working_hours(machines) or not machines.columns("skip", HOURS.kind)
