"""The shop table and other rows as files. Text is never written so that a spreadsheet would run it."""

import csv
import io
from collections.abc import Iterable, Sequence

from goalprog.presentation.workbook_writer import WorkbookWriter
from goalprog.tables.columns import SIDES, SPECIAL_ROWS
from goalprog.tables.draft import Draft, Entry, shown
from goalprog.tables.vocabulary import FORMULA_STARTS, marked_as_text

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
# This is UTF-8 with a byte-order mark, without which Excel garbles accents.
CSV_ENCODING = "utf-8-sig"


def csv_text(rows: Iterable[Sequence[Entry]]) -> str:
    """Return the rows as CSV, with an apostrophe before any text that looks like a formula."""
    text = io.StringIO()
    writer = csv.writer(text)
    for row in rows:
        writer.writerow([_csv_cell(cell) for cell in row])
    return text.getvalue()


def table_csv(draft: Draft) -> bytes:
    """Return the shop table as a CSV file that can be read back in."""
    return csv_text(_table_rows(draft)).encode(CSV_ENCODING)


def table_workbook(draft: Draft) -> bytes:
    """Return the shop table as an Excel file that can be read back in."""
    writer = WorkbookWriter()
    add_shop_sheet(writer, "Shop", draft)
    return writer.finish()


def add_shop_sheet(writer: WorkbookWriter, name: str, draft: Draft) -> None:
    """Add the shop table to a workbook, as a sheet of this name."""
    headings, *rows = _table_rows(draft)
    writer.add_table(name, [shown(heading) for heading in headings], rows)


def _csv_cell(cell: Entry) -> str:
    if isinstance(cell, str) and cell.startswith(FORMULA_STARTS):
        return f"'{cell}"
    return shown(cell)


def _table_rows(draft: Draft) -> list[Sequence[Entry]]:
    """Return the shop table as a file has it: the headings, the products, and then the special rows."""
    rows = draft.rows
    product_rows = [(marked_as_text(name), *row[1:]) for name, row in zip(draft.products, rows, strict=False)]
    filled_kinds = {row[0] for row in rows[len(product_rows) :]}
    added_kinds = {key.kind for key in draft.columns if key.group != "products" and key.kind not in SIDES}
    # Some rows are written even if empty: "available" shows where limits go, and one that the user has
    # added is kept.
    kinds = {"available", *filled_kinds, *added_kinds}
    special_rows = [draft.special_row(kind) for kind in SPECIAL_ROWS if kind in kinds]
    return [draft.headings, *product_rows, *special_rows]
