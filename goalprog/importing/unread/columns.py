"""The columns of figures that no rule knows, and the question of what one of them holds."""

import re
from collections.abc import Sequence

from goalprog.importing.headings import Heading, heading_of
from goalprog.importing.ledger import Ledger
from goalprog.importing.measures import size_headed
from goalprog.importing.qualifiers import is_a_part
from goalprog.importing.rules.fitting import fitting_meanings
from goalprog.importing.survey.blocks import ROWS_SAMPLED, is_figure
from goalprog.importing.survey.columns import ask_for_meaning
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.clock import stints_in
from goalprog.importing.week.words import says
from goalprog.reading.numerals import numeral
from goalprog.reading.rough_numbers import size_of
from goalprog.reading.sheet import Cell

ColumnInTable = tuple[Table, Column]

# Whole numbers under a heading with only these topics name things, and measure nothing.
_LABEL_TOPICS = {"station", "code", "sequence", "group", "level", "description", "aside"}
# An order book has many numbers that name, rank or describe its lines.
_BESIDE_ORDERS = ("code", "sequence", "period", "measure", "aside", "tax", "total", "pack", "group")
_ABOUT_ORDERS = (
    "order",
    "line",
    "week",
    "priority",
    "site",
    "customer",
    "contact",
    "revision",
    "pack",
    "for_reference",
)
# The columns of a garment's sizes are read together, as the parts of the quantity.
_GARMENT_SIZE = re.compile(r"(?i)\d?x*[sml]|\d+")
# A word of these topics alone has a column left out.
_DISMISSING = {"aside", "measure", "tax", "unmodelled", "past", "code", "sequence", "period", "decision"}
_DISMISSING |= {"worth", "safety", "reserved", "incoming"}
_COMMONEST_MEANINGS = ("cost", "max", "min", "available", "use", "time", "price", "factor", "machines")


def is_unexplained(table: Table, column: Column) -> bool:
    """Return whether a column of figures is left out for no better reason than that no rule knows it."""
    if column.meaning != "skip":
        return False
    if is_a_part(column.heading.text) and column.heading.has("resting", "free") and not column.is_chosen:
        # The machine may not be taken up for this part of its time.
        return True
    if table.kind == "limits" and column.heading.has("scrap", "yield") and not column.is_chosen:
        return any(size_of(table.sheet.rows[row][column.place]) for row in table.rows("entry")[:ROWS_SAMPLED])
    if _is_the_only_cap(table, column) or _is_like_the_times(table, column):
        return True
    if column.likely or column.reasons or column.is_chosen or not column.heading.text:
        return False
    if _adds_up_the_hours(table, column):
        return False
    heading = column.heading
    is_measured = heading.has("cost", "price", "income", "time", "setup", "demand")
    is_stating = is_measured or heading.currency or heading.is_percent or heading.is_timed
    if table.kind == "orders":
        if (
            heading.has(*_BESIDE_ORDERS)
            or says(heading.text, *_ABOUT_ORDERS)
            or (column.place == 0 and len(heading.text) <= 3)
            or _GARMENT_SIZE.fullmatch(heading.text)
        ):
            return False
    elif table.kind not in ("products", "limits") and (heading.has("total", "overtime") or not is_stating):
        # A calendar or a plan has many numbers that only name things, such as a week or a line. The price of
        # overtime changes nothing within the shifts.
        return False
    cells = [table.sheet.rows[row][column.place] for row in table.rows("entry")[:ROWS_SAMPLED]]
    filled = [cell for cell in cells if cell not in ("", 0)]
    if _holds_codes(table, heading, filled):
        return False
    is_whole = all(cell % 1 == 0 for cell in filled if isinstance(cell, float))
    if is_whole and heading.topics and heading.topics <= _LABEL_TOPICS and not heading.unit:
        # These number a recipe's lines or the departments. But a plural such as "Lines" may count machines.
        return table.kind == "limits" and heading.text.casefold().endswith("s")
    # Under a heading of money or time, "12 c" is a figure though its unit is not known.
    figures = [cell for cell in filled if is_figure(cell) or (is_measured and numeral(str(cell)))]
    # A bound may be a figure for a few products, and any words for "none" for the others.
    return 2 * len(figures) > len(filled) or (
        bool(figures) and heading.has("max", "min", "limit", "demand", "firm")
    )


def _is_the_only_cap(table: Table, column: Column) -> bool:
    """Return whether it is headed as the most that can be sold, which no other word in it can outweigh."""
    heading = column.heading
    is_named = heading.has("max") and heading.has("demand") and not heading.has("past", "price", "revenue")
    is_open = table.kind == "products" and not (table.having("max") or column.is_chosen)
    return is_named and is_open and "max" in column.likely


def _adds_up_the_hours(table: Table, column: Column) -> bool:
    """Return whether it has the hours of a week that working times such as "Mon-Fri 7:00-16:00" come to."""
    patterns = table.having("hours")
    if not patterns or column.heading.unit != "hour":
        return False
    for row in table.rows("entry"):
        minutes = sum(end - start for _, (start, end) in stints_in(table.text(row, patterns[0])))
        if size_of(table.sheet.rows[row][column.place]) not in (None, minutes / 60):
            return False
    return True


def _is_like_the_times(table: Table, column: Column) -> bool:
    """Return whether it is written like the times beside it, and only a word speaks against it."""
    heading = column.heading
    if table.kind != "products" or table.is_long or column.is_chosen or heading.currency or heading.span:
        return False
    is_dismissed = (
        _falls_short_of_a_total(table, column) if heading.has("total") else heading.has(*_DISMISSING)
    )
    if not is_dismissed or heading.has("time") or heading.is_percent:
        return False
    if not any(is_figure(table.sheet.rows[row][column.place]) for row in table.rows("entry")[:ROWS_SAMPLED]):
        return False
    times = table.having("time")
    if heading.has("past") and len(heading.name.split()) > 2:
        # "Old saw" may be a machine, and "Saw (old standard, before 2024)" is not.
        return False
    if heading.unit:
        return any(time.heading.unit == heading.unit for time in times)
    # Times whose unit comes from a title state none themselves.
    bare = [time.place for time in times if not heading_of(time.heading.text).is_timed]
    return len(bare) > 1 and min(bare) < column.place < max(bare)


def _falls_short_of_a_total(table: Table, column: Column) -> bool:
    """Return whether some figure is less than each of the times that a total would hold."""
    times = [time for time in table.having("time") if time.heading.unit == column.heading.unit]
    for cells in (table.sheet.rows[row] for row in table.rows("entry")[:ROWS_SAMPLED]):
        least = min(filter(None, (size_of(cells[time.place]) for time in times)), default=0)
        if 0 < (size_of(cells[column.place]) or 0) < least:
            return True
    return False


def _holds_codes(table: Table, heading: Heading, cells: Sequence[Cell]) -> bool:
    """Return whether the cells are codes with digits, such as the class "ISO 8" or the article "0042"."""
    if heading.has("group", "code") and all(str(cell)[:1].isalpha() for cell in cells):
        return True
    # In a text file every cell is text, so there it says nothing that digits are stored as text.
    if table.sheet.separator or not all(isinstance(cell, str) and cell.isdigit() for cell in cells):
        return False
    if table.is_long and heading.topics and heading.topics <= {"material", "product", "code"}:
        return True
    return any(str(cell).startswith("0") for cell in cells)


def offer_meanings(table: Table, column: Column, ledger: Ledger) -> None:
    """Ask what a column holds. The next reading of the files follows the answer."""
    if column.is_chosen:
        return
    meanings = [*column.likely, *fitting_meanings(table, column), *_COMMONEST_MEANINGS, *table.meanings]
    if size_headed(column.heading.text):
        meanings.insert(0, "size")
    if column.meaning != "skip":
        meanings.insert(0, "skip")
    options = {meaning: table.meanings[meaning] for meaning in meanings if meaning in table.meanings}
    ask_for_meaning(table, column, options, ledger)
