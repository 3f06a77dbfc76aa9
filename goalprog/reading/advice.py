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
_IMPORT_ADVICE = "Or let 'goalprog import FILE --output shop.csv' work out your own layout, as the app does."


def quoted_names(names: list[str]) -> str:
    """Return names for a message, each shortened and in quotes."""
    return ", ".join(f"'{shortened(name)}'" for name in names)


def undocumented_layout_message(layout: Layout, sheets: list[Sheet], notes: Sequence[str] = ()) -> str:
    """Return a message on which headings to rename or add. `sheets` are all of the file's.

    `notes` are on further tables that were left out, which may be why the shop table falls short.
    """
    lines = [
        _column_advice(layout, column)
        for column, role in enumerate(layout.roles)
        if role.is_guess and not _is_plain_documented_word(layout.heading(column))
    ]
    if not layout.columns("product"):
        lines.append("There is no product column.")
    if not layout.columns(*INCOMES):
        lines.append("There is no income column.")
    if layout.needs_times and not layout.columns("time"):
        lines.append("There is no time column.")
    if layout.title:
        lines.append(f"This is about {layout.title[:1].lower()}{layout.title[1:]}.")
    elif len(sheets) > 1:
        others = quoted_names([sheet.name for sheet in sheets if sheet.name != layout.sheet.name])
        lines.append(f"This is the sheet '{shortened(layout.sheet.name)}'. --sheet reads {others} instead.")
    return "\n".join([listing([*lines, *layout.sheet.notes, *notes]), SHOP_HEADINGS_HELP, _IMPORT_ADVICE])


def _is_plain_documented_word(heading: str) -> bool:
    """Return whether this is a heading such as cost, which is in doubt only until the others are clear."""
    return heading.isalpha() and documented_heading(heading) is not None


def _column_advice(layout: Layout, column: int) -> str:
    trouble = "is not understood" if layout.heading(column) else "has no heading"
    if layout.roles[column].kind == "skip":
        advice = "Give it one of the headings below, or delete it."
    else:
        advice = f"Should it be named {_suggested_heading(layout, column)}?"
    return f"{layout.column_name(column)} {trouble}. {advice}"


def _suggested_heading(layout: Layout, column: int) -> str:
    """Return the documented heading that a column most likely should have."""
    # In a heading such as setup_Oven, only the colon is missing.
    with_colon = re.sub("[_ .]+", ":", layout.heading(column), count=1)
    kind, name = documented_heading(with_colon) or ("", "")
    if name:
        return f"{kind}:{shortened(name)}"

    role = layout.roles[column]
    if role.kind == "time" and role.unit:
        return f"time:{shortened(role.name)} ({role.unit}s)"
    if role.kind in ("time", "use"):
        return f"{role.kind}:{shortened(role.name)}"
    return role.kind
