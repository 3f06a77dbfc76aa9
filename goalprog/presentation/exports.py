"""A plant's tables and other rows as files. Text is never written so that a spreadsheet would run it."""

import csv
import io
import math
import zipfile
from collections.abc import Iterable, Sequence
from typing import Any

from goalprog.dates.typed import moment_name, runs_of
from goalprog.presentation.workbook_writer import WorkbookWriter
from goalprog.tables.dating import needs_calendar
from goalprog.tables.draft import Draft, Entry, shortened, shown
from goalprog.tables.files import file_tables
from goalprog.tables.units import Units
from goalprog.tables.vocabulary import FORMULA_STARTS

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
# This is UTF-8 with a byte-order mark, without which Excel garbles accents.
CSV_ENCODING = "utf-8-sig"

# The size of a note, in pixels.
_NOTE_WIDTH = 260
_LINE_HEIGHT = 20
_LETTERS_IN_A_LINE = 36
# Excel takes no longer one.
_LONGEST_NOTE = 32_000


def csv_text(rows: Iterable[Sequence[Entry]]) -> str:
    """Return the rows as CSV, with an apostrophe before any text that looks like a formula."""
    text = io.StringIO()
    writer = csv.writer(text)
    for row in rows:
        writer.writerow([_csv_cell(cell) for cell in row])
    return text.getvalue()


def fits_one_table(draft: Draft) -> bool:
    """Return whether the shop table alone holds the whole plant."""
    return not draft.tables and len(file_tables(draft)) == 1


def table_csv(draft: Draft) -> bytes:
    """Return a plant that fits one table as a CSV file that can be read back in."""
    (content,) = csv_files(draft).values()
    return content


def csv_files(draft: Draft, time_unit: str = "") -> dict[str, bytes]:
    """Return a CSV file for each table, by its name. A folder of them can be read back in."""
    tables = file_tables(draft, time_unit)
    return {f"{name}.csv": csv_text(rows).encode(CSV_ENCODING) for name, rows in tables.items()}


def calendar_note(draft: Draft, units: Units) -> str:
    """Return what a plant's exported tables need to be planned as before, or "" if they need no calendar."""
    calendar = units.calendar
    if not calendar or not needs_calendar(draft):
        return ""
    settings = [f"start {moment_name(calendar.start)}", f"working hours {calendar.hours}"]
    if calendar.days_off:
        settings.append(f"days off {', '.join(runs_of(calendar.days_off))}")
    if calendar.waits == "clock":
        settings.append("waits by the clock")
    return (
        f"These tables do not hold the plant's calendar. Their times are in {units.times}. To plan them as "
        f"before, set this under Working hours: {'; '.join(settings)}. A project file keeps all of that."
    )


def csv_archive(draft: Draft, time_unit: str = "", note: str = "") -> bytes:
    """Return the plant's CSV files as one zip file. A note for their reader goes into a file of its own."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, file in csv_files(draft, time_unit).items():
            archive.writestr(name, file)
        if note:
            # A .txt file in a plant's folder would be reported as a table that was left out.
            archive.writestr("README.md", f"{note}\n")
    return content.getvalue()


def table_workbook(draft: Draft, time_unit: str = "", note: str = "") -> bytes:
    """Return all of a plant's tables as an Excel file that can be read back in, with any note on top."""
    writer = WorkbookWriter()
    sheets = add_plant_sheets(writer, "Shop", draft, time_unit)
    if note:
        add_note(sheets["products"], 0, note)
    return writer.finish()


def add_plant_sheets(
    writer: WorkbookWriter, lone_name: str, draft: Draft, time_unit: str = ""
) -> dict[str, Any]:
    """Add a sheet for each of a plant's tables, and return the sheets by the names of their tables.

    Several tables are known by their sheets' names. A shop table that stands alone is called `lone_name`.
    """
    tables = file_tables(draft, time_unit)
    sheets = {}
    for name, (headings, *rows) in tables.items():
        sheet_name = name.capitalize() if len(tables) > 1 else lone_name
        sheets[name] = writer.add_table(sheet_name, [shown(heading) for heading in headings], rows)
    return sheets


def add_note(sheet: Any, column: int, note: str) -> None:
    """Attach a note to the heading of a sheet's column."""
    note = shortened(note, _LONGEST_NOTE)
    height = _LINE_HEIGHT * (1 + math.ceil(len(note) / _LETTERS_IN_A_LINE))
    sheet.write_comment(0, column, note, {"width": _NOTE_WIDTH, "height": height, "font_size": 10})


def _csv_cell(cell: Entry) -> str:
    if isinstance(cell, str) and cell.startswith(FORMULA_STARTS):
        return f"'{cell}"
    return shown(cell)
