"""A plant's tables as a workbook to fill in, with a note on each heading."""

from goalprog.presentation.exports import add_note, add_plant_sheets
from goalprog.presentation.workbook_writer import WorkbookWriter
from goalprog.tables.columns import SINGULAR, Key, declared
from goalprog.tables.draft import Draft
from goalprog.tables.files import file_tables, heading_of
from goalprog.tables.vocabulary import documented_heading

_OPTIONAL_SHEET = "Delete this sheet if you do not need it."
# The note on a table's first heading, which explains the whole table.
_TABLE_NOTES = {
    "products": (
        "One row for each product. Type over the examples. "
        "The row 'available' has the most that a plan may use."
    ),
    "machines": "One row for each machine. Without this sheet, the machines have no limits or costs.",
    "operations": (
        "One row for each step of a product on a machine. Without this sheet, give the products a column "
        "for each machine, such as time:Saw."
    ),
    "changeovers": (
        "One row for each change that takes time, such as washing. Here stands the family that the machine "
        f"has just made, or * for any. {_OPTIONAL_SHEET}"
    ),
    "orders": f"One row for each order or quote, by its name. Each is made whole. {_OPTIONAL_SHEET}",
    "downtime": f"One row for each service or repair, in which a machine cannot work. {_OPTIONAL_SHEET}",
}
_COPY_NOTE = " Add such a column for each {}, with its name after the colon."


def template_workbook(draft: Draft, time_unit: str = "") -> bytes:
    """Return the Excel file of a template, whose example rows are the draft's."""
    writer = WorkbookWriter()
    sheets = add_plant_sheets(writer, "Shop", draft, time_unit)
    for table, (headings, *_) in file_tables(draft).items():
        notes = [_note(draft, table, str(heading)) for heading in headings[1:]]
        for column, note in enumerate([_TABLE_NOTES[table], *notes]):
            add_note(sheets[table], column, note)
    return writer.finish()


def _note(draft: Draft, table: str, heading: str) -> str:
    """Return the note for a heading other than its table's first."""
    if table == "products":
        return _product_note(draft, heading)
    group = next(group for group in SINGULAR if group == table)
    notes = {heading_of(Key(column.kind, group)): column.help for column in declared(group)}
    return notes[heading] or ""


def _product_note(draft: Draft, heading: str) -> str:
    documented = documented_heading(heading)
    assert documented
    key = Key(documented[0])
    if key.column.per:
        return draft.help_for(key) + _COPY_NOTE.format(SINGULAR[key.column.per])
    return draft.help_for(key)
