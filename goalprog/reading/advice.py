"""What to tell a user whose table does not have the documented headings."""

import re
from collections.abc import Sequence

from goalprog.reading.layout import Layout
from goalprog.reading.sheet import Sheet
from goalprog.tables.columns import INCOMES
from goalprog.tables.draft import shortened
from goalprog.tables.vocabulary import documented_heading
from models.errors import listing

SHOP_HEADINGS_HELP = (
    "The headings are product, income, time:MACHINE, use:RESOURCE, min and max. A table may also have price "
    "in place of income, cost, setup:MACHINE, wait:MACHINE, setup cost, min lot, step, transfer, route, "
    "family and lots."
)
_IMPORT_ADVICE = (
    "For a table with headings of your own, use 'goalprog import FILE --output plant.json', or import_shop "
    "in Python, or open the file in the app. They work out what the columns mean, and ask where that is "
    "in doubt."
)


def quoted_names(names: list[str]) -> str:
    """Return names for a message, each shortened and in quotes."""
    return ", ".join(f"'{shortened(name)}'" for name in names)


def undocumented_layout_message(layout: Layout, sheets: list[Sheet], notes: Sequence[str] = ()) -> str:
    """Return a message that says what is not as documented. `sheets` are all of the file's.

    `notes` are on further tables that were left out, which may be why the shop table falls short.
    """
    lines = [
        _unknown_column_line(layout, column)
        for column in layout.columns("unknown")
        if not _is_plain_documented_word(layout.heading(column))
    ]
    if not layout.columns("product"):
        lines.append("There is no product column.")
    headings = (documented_heading(layout.heading(column)) for column in range(len(layout.roles)))
    if not any(heading and heading[0] in INCOMES for heading in headings):
        lines.append("There is no income or price column.")
    if layout.needs_times and not layout.columns("time", "use"):
        lines.append("There is no time:MACHINE or use:RESOURCE column.")
    if layout.title:
        lines.append(f"This is about {layout.title[:1].lower()}{layout.title[1:]}.")
    elif len(sheets) > 1:
        others = quoted_names([sheet.name for sheet in sheets if sheet.name != layout.sheet.name])
        lines.append(f"This is the sheet '{shortened(layout.sheet.name)}'. --sheet reads {others} instead.")
    return "\n".join([listing([*lines, *layout.sheet.notes, *notes]), _IMPORT_ADVICE, SHOP_HEADINGS_HELP])


def _is_plain_documented_word(heading: str) -> bool:
    """Return whether this is a heading such as cost, which is in doubt only until the others are clear."""
    return heading.isalpha() and documented_heading(heading) is not None


def _unknown_column_line(layout: Layout, column: int) -> str:
    heading = layout.heading(column)
    if not heading:
        return f"{layout.column_name(column)} has no heading."
    line = f"{layout.column_name(column)} does not have a documented heading."
    # In a heading such as setup_Oven, only the colon is missing.
    kind, name = documented_heading(re.sub("[_ .]+", ":", heading, count=1)) or ("", "")
    if name and layout.columns("time", "use"):
        return f"{line} Should it be named {kind}:{shortened(name)}?"
    return line
