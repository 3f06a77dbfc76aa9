"""Reading a plant's files into a project, where there is nobody to ask: whatever is in doubt is an error."""

import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, cast, get_args

from goalprog.project import Project
from goalprog.reading.advice import SHOP_HEADINGS_HELP, quoted_names, undocumented_layout_message
from goalprog.reading.decoding import CODE_PAGES, decode
from goalprog.reading.delimited import text_sheet
from goalprog.reading.frames import frame_sheet, further_frame_sheet, is_frame
from goalprog.reading.further_layouts import FIRST_HEADINGS
from goalprog.reading.guessing import HeadingScore, guess_layout, heading_score
from goalprog.reading.layout import Layout
from goalprog.reading.numerals import SECONDS, DecimalMark
from goalprog.reading.plant import Reading, read_tables
from goalprog.reading.sheet import TOO_LARGE_ADVICE, Sheet
from goalprog.reading.table_set import (
    NamedSheet,
    TableSet,
    find_tables,
    headings_help,
    named_sheets,
    notes_on_companions,
    table_files,
    table_named,
)
from goalprog.reading.workbooks import is_workbook, workbook_sheets
from goalprog.reading.workbooks.zipped import zipped_csv_files
from goalprog.saving.project_file import project_from_json
from goalprog.tables.dating import needs_calendar
from goalprog.tables.draft import shortened, tidy_name
from goalprog.tables.units import Units
from models.errors import InputError, listing
from models.plant.shop import Shop

if TYPE_CHECKING:
    import pandas as pd

    TableSource = str | os.PathLike[str] | pd.DataFrame

MOST_MB = 20
# The options that answer a table's questions, and the values that each takes.
OPTIONS = {"decimal": get_args(DecimalMark), "time_unit": tuple(SECONDS)}

_MOST_BYTES = MOST_MB * 2**20
_DEFAULT_NAME = "My plant"
_LONGEST_PROJECT_NAME = 60
_CHARACTERS_SAMPLED_FOR_JSON = 1000


def read_shop(
    path: "TableSource",
    *,
    operations: "TableSource | None" = None,
    machines: "TableSource | None" = None,
    changeovers: "TableSource | None" = None,
    orders: "TableSource | None" = None,
    downtime: "TableSource | None" = None,
    sheet: str | None = None,
    decimal: DecimalMark | None = None,
    time_unit: str | None = None,
    encoding: str | None = None,
) -> Shop:
    """Read a plant's tables or a project file. What is left out or assumed comes as a UserWarning.

    Parameters
    ----------
    path : str, path-like or DataFrame
        A CSV, xlsx, xls or ods file, a folder of CSV files, a project's JSON, or the shop table itself.
    operations, machines, changeovers, orders, downtime : str, path-like or DataFrame, optional
        The plant's further tables. Each takes the place of the one that `path` has, if any.
    sheet : str, optional
        The workbook's sheet, if several hold a table.
    decimal : {"point", "comma"}, optional
        The decimal mark, if the table leaves it in doubt.
    time_unit : {"second", "minute", "hour", "day"}, optional
        What times without a unit are in. The others are converted to it.
    encoding : str, optional
        The encoding of a text file, if the guess is wrong.

    Returns
    -------
    Shop
        The plant. Its dates and its machines' own hours count once a function is given a `start`.

    Examples
    --------
    >>> read_shop("shop.csv")
    <Shop: 2 products, 2 machines, 1 resources>
    """
    given = {
        "operations": operations,
        "machines": machines,
        "changeovers": changeovers,
        "orders": orders,
        "downtime": downtime,
    }
    tables = {name: source for name, source in given.items() if source is not None}
    project, notes = read_project(path, sheet, decimal, time_unit, encoding, tables)
    shop = shop_of(project)
    if notes:
        warnings.warn(listing(notes), stacklevel=2)
    return shop


def shop_of(project: Project) -> Shop:
    """Return a project's shop as the public functions take it, which carries the project's settings."""
    awaits_start = needs_calendar(project.draft) and not project.units.calendar
    return replace(
        project.draft.undated_shop if awaits_start else project.draft.shop_in(project.units),
        _shop_type=project.shop_type,
        _whole_units=project.whole_units,
        _units=project.units,
        _draft=project.draft,
        _project=replace(project.bare, released=project.released),
    )


def read_project(
    path: "TableSource",
    sheet: str | None = None,
    decimal: DecimalMark | None = None,
    time_unit: str | None = None,
    encoding: str | None = None,
    tables: "Mapping[str, TableSource] | None" = None,
) -> tuple[Project, list[str]]:
    """Return the project in a file, a folder or a DataFrame, and notes on what was left out or assumed.

    The parameters are those of `read_shop`, whose further tables are in `tables`.
    """
    _check_option("decimal", decimal)
    _check_option("time_unit", time_unit)
    opener = _Opener(encoding)
    opened = opener.open(path)
    hints = [] if tables else opener.hints
    if isinstance(opened, Project):
        if tables:
            raise InputError("A project file holds all of its tables. Read it by itself.")
        return _with_default_time_unit(opened, time_unit), []

    for table, source in (tables or {}).items():
        opened = [named for named in opened if named.table != table] + [opener.open_table(table, source)]
    table_set = find_tables(opened)
    if table_set.faults:
        raise InputError(listing(table_set.faults))
    reading = read_tables(_shop_layout(table_set, sheet, hints), table_set, decimal, time_unit)
    name = name_for(path) if isinstance(path, str | os.PathLike) else _DEFAULT_NAME
    _check_reading(reading)
    project = Project(name, reading.draft, reading.units, reading.draft.default_shop_type)
    return project, [*dict.fromkeys(opener.notes), *hints, *reading.notes]


class _Opener:
    """Turns files, folders and DataFrames into named sheets, and collects notes on them."""

    def __init__(self, encoding: str | None) -> None:
        self._encoding = encoding
        self.notes: list[str] = []
        # On further tables that lie beside a shop table, and that its user may have meant too.
        self.hints: list[str] = []

    def open(self, source: "TableSource") -> Project | list[NamedSheet]:
        """Return the saved project, or the sheets, that a plant's source holds."""
        if not isinstance(source, str | os.PathLike):
            sheet = frame_sheet(_checked_frame(source))
            _check_not_empty([sheet], SHOP_HEADINGS_HELP)
            return [NamedSheet(sheet, "The products table", "products")]
        if Path(source).is_dir():
            return self._open_folder(Path(source))
        opened = self._open_file(source)
        if isinstance(opened, Project):
            return opened
        self.hints += notes_on_companions(Path(source))
        return named_sheets(Path(source).name, opened, is_alone=True)

    def open_table(self, table: str, source: "TableSource") -> NamedSheet:
        """Return the sheet of a further table that was given by itself."""
        if not isinstance(source, str | os.PathLike):
            frame = _checked_frame(source)
            return NamedSheet(further_frame_sheet(frame, FIRST_HEADINGS[table]), f"The {table} table", table)
        sheets = self._open_part(Path(source))
        fitting = [named for named in sheets if named.table == table] or sheets
        if len(fitting) != 1:
            raise InputError(f"{Path(source).name} has no sheet named {table}.")
        return replace(fitting[0], table=table, is_certain=True)

    def _open_folder(self, folder: Path) -> list[NamedSheet]:
        paths, notes = table_files(folder)
        self.notes += notes
        return [named for path in paths for named in self._open_part(path)]

    def _open_part(self, path: Path) -> list[NamedSheet]:
        """Return the sheets of one of a plant's several files. A message about it names the file."""
        try:
            opened = self._open_file(path, shortened(path.name))
        except InputError as error:
            # This table has a file of its own already.
            cause = str(error).removesuffix(f" {TOO_LARGE_ADVICE}")
            raise InputError(f"{shortened(path.name)}: {cause}") from None
        if isinstance(opened, Project):
            raise InputError(f"{shortened(path.name)} is a whole project. Open it by itself.")
        return named_sheets(path.name, opened, is_alone=False)

    def _open_file(self, path: str | os.PathLike[str], name: str = "The file") -> Project | list[Sheet]:
        opened, code_page = open_content(read_bytes(path), self._encoding, headings_help(name))
        if code_page:
            self.notes.append(f"{code_page_note(code_page, name)} If names look wrong, use --encoding.")
        return opened


def _checked_frame(source: object) -> "pd.DataFrame":
    if not is_frame(source):
        raise InputError(f"Expected a file's path or a DataFrame, not a {type(source).__name__}.")
    return cast("pd.DataFrame", source)


def _check_option(option: str, value: str | None) -> None:
    if value is not None and value not in OPTIONS[option]:
        raise InputError(f"{option} must be {' or '.join(OPTIONS[option])}, not {value!r}.")


def _with_default_time_unit(project: Project, time_unit: str | None) -> Project:
    """Return a saved project with this time unit, unless it names one of its own."""
    if time_unit and project.units.time == Units().time:
        return replace(project, units=replace(project.units, time=time_unit))
    return project


def _shop_layout(table_set: TableSet, sheet_name: str | None, hints: list[str]) -> Layout:
    """Return the layout of the one sheet with documented headings. Raise InputError for none or several."""
    sheets = table_set.shop_sheets
    if sheet_name is not None:
        sheets = [named.sheet for named in table_set.other_sheets]
    candidates = sheets if sheet_name is None else [named_sheet(sheets, sheet_name)]
    best, *others = layouts_of(candidates, table_set.needs_times)
    # Any other sheet or file may hold the times, in a layout that only the import reads.
    is_alone = len(table_set.other_sheets) == 1 and not hints and not table_set.notes
    if is_alone and not best.is_documented:
        best = _without_limits(best)
    # A list of uses beside a table with times is no second plant.
    rivals = [layout for layout in others if _has_times(layout) == _has_times(best)]
    rival_names = [layout.sheet.name for layout in rivals if layout.is_documented]
    if rival_names:
        names = quoted_names([best.sheet.name, *rival_names])
        raise InputError(f"Several sheets hold a shop table: {names}. Choose one with --sheet.")
    if not best.is_documented:
        raise InputError(
            undocumented_layout_message(table_set.titled(best), sheets, [*table_set.notes.values(), *hints])
        )
    return in_full(table_set.titled(best))


def _without_limits(layout: Layout) -> Layout:
    """Return a lone sheet as a shop table with neither times nor uses, if no column of it may hold any."""
    bare = guess_layout(layout.sheet, needs_times=False)
    if bare.is_documented and not bare.columns("skip"):
        return bare
    return layout


def _has_times(layout: Layout) -> bool:
    return layout.is_documented and bool(layout.columns("time") or not layout.needs_times)


def _check_reading(reading: Reading) -> None:
    """Raise InputError if the table has faults, or questions that an option must answer."""
    questions = [
        f"{question} Say which with --{option.replace('_', '-')} {'|'.join(OPTIONS[option])}."
        for option, question in reading.questions.items()
    ]
    if questions or reading.faults:
        raise InputError(listing([*questions, *reading.faults, *reading.file_notes]))


def name_for(path: str | os.PathLike[str]) -> str:
    """Return a name for the project in a file, taken from the file's name."""
    if Path(path).is_dir():
        return shortened(Path(path).resolve().name, _LONGEST_PROJECT_NAME) or _DEFAULT_NAME
    stem = Path(path).stem.removesuffix(".goalprog")
    return shortened(stem, _LONGEST_PROJECT_NAME) or _DEFAULT_NAME


def name_for_files(names: Sequence[str]) -> str:
    """Return a name for the project in some files. A table's name, such as orders.csv, names no plant."""
    if len(names) == 1 and Path(names[0]).name == names[0]:
        return name_for(names[0])
    for name in names:
        if not table_named(Path(name).stem):
            return name_for(name)
    folder = Path(names[0]).parent
    return shortened(folder.name, _LONGEST_PROJECT_NAME) or _DEFAULT_NAME


def code_page_note(code_page: str, file: str = "The file") -> str:
    """Return the note that tells the user which code page was guessed."""
    return f"{file} does not state its encoding. It was read as {code_page} ({CODE_PAGES[code_page]})."


def read_files(path: str | os.PathLike[str]) -> tuple[list[tuple[str, bytes]], list[str]]:
    """Return the name and content of a file, or of each table in a folder, and notes on any left out."""
    if not Path(path).is_dir():
        return [(Path(path).name, read_bytes(path))], []
    paths, notes = table_files(Path(path))
    return [(str(Path(name_for(path), file.name)), read_bytes(file)) for file in paths], notes


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """Return a file's content. Of one that is too large, only enough is read to tell that it is."""
    try:
        with Path(path).open("rb") as file:
            return file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def open_content(
    content: bytes, encoding: str | None = None, columns: str = SHOP_HEADINGS_HELP
) -> tuple[Project | list[Sheet], str]:
    """Return the saved project or the sheets in a file, and its code page if that had to be guessed.

    The format is told from the content, whatever the file is called. `columns` is a sentence on the
    expected headings, for the message about an empty table.
    """
    if len(content) > _MOST_BYTES:
        raise InputError(f"The file is larger than {MOST_MB} MB. {TOO_LARGE_ADVICE}")
    if is_workbook(content) and (files := zipped_csv_files(content, table_named)):
        sheets, code_page = _sheets_of_files(files, encoding)
    elif is_workbook(content):
        sheets = workbook_sheets(content)
        code_page = ""
    else:
        text, code_page = decode(content, encoding)
        if text[:_CHARACTERS_SAMPLED_FOR_JSON].lstrip().startswith("{"):
            return project_from_json(text), ""
        sheets = [text_sheet(text)]
    _check_not_empty(sheets, columns)
    return sheets, code_page


def _sheets_of_files(files: Mapping[str, bytes], encoding: str | None) -> tuple[list[Sheet], str]:
    """Return the CSV files of a zip file as a workbook's sheets, and any code page that had to be guessed."""
    if sum(map(len, files.values())) > _MOST_BYTES:
        raise InputError(f"The files are larger than {MOST_MB} MB when unpacked.")
    sheets = []
    code_page = ""
    for name, content in files.items():
        text, guessed = decode(content, encoding)
        code_page = code_page or guessed
        sheets.append(replace(text_sheet(text), name=name))
    return [sheet for sheet in sheets if sheet.rows], code_page


def _check_not_empty(sheets: list[Sheet], headings_help: str) -> None:
    if not any(sheet.rows for sheet in sheets):
        raise InputError(f"The table is empty. {headings_help}")


def layouts_of(sheets: list[Sheet], needs_times: bool = True) -> list[Layout]:
    """Return each sheet's layout, the one most like a shop table first.

    A layout may cover only the first rows of its sheet, so use `in_full` on the chosen one.
    """
    layouts = [guess_layout(sheet, needs_times) for sheet in sheets]
    # Where products run across, some of the documented headings may lie below the first rows.
    layouts = [in_full(layout) if _is_partly_documented(layout) else layout for layout in layouts]
    return sorted(layouts, key=_shop_table_score, reverse=True)


def in_full(layout: Layout) -> Layout:
    """Return the layout of the whole sheet, which is read now if only its first rows have been."""
    if layout.sheet.read_whole:
        return replace(guess_layout(layout.sheet.whole, layout.needs_times), title=layout.title)
    return layout


def _is_partly_documented(layout: Layout) -> bool:
    has_documented_column = bool(layout.columns("time", "use"))
    return has_documented_column and not layout.is_documented


def _shop_table_score(layout: Layout) -> tuple[bool, bool, HeadingScore]:
    score = heading_score(layout.sheet, layout.heading_row, layout.needs_times)
    return layout.is_documented, _has_times(layout), score


def named_sheet(sheets: Sequence[Sheet], name: str) -> Sheet:
    """Return the sheet of this name, whatever its case. Raise InputError if there is none."""
    for sheet in sheets:
        if tidy_name(sheet.name).lower() == tidy_name(name).lower():
            return sheet
    if not sheets[0].name:
        raise InputError("--sheet is for workbooks, and this is a text file.")
    choices = quoted_names([sheet.name for sheet in sheets])
    raise InputError(f"There is no sheet '{name}' with cells. Choose from {choices}.")
