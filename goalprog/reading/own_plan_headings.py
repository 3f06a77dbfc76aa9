"""Finding a planner's own plan among some sheets, and what each of its columns holds."""

import re
from collections.abc import Container, Sequence
from typing import NamedTuple

from goalprog.reading.numerals import numeral
from goalprog.reading.sheet import Cell, Measure, Sheet, few_of, text_of
from goalprog.tables.text import shortened
from goalprog.tables.vocabulary import unmarked
from models.errors import InputError

HEADINGS_HELP = "The headings are product and amount, and if you like sequence and machine."

# The other headings that a file may give each column.
_SYNONYMS = {
    "product": r"(product|item|article|part|sku|material)s?( (name|code|no|number|id))?|"
    r"name|code|description",
    "order": r"(order|job)( ?(no|nr|number|id|name|#))?|lot",
    "amount": r"((plan|planned|production) )?(amounts?|quantity|quantities|qty|volume|units|pieces|pcs|"
    r"lit(re|er)s|kg|tonnes|tons|cases|boxes)( (planned|to make))?|planned|plan|(to )?make",
    "sequence": r"seq(uence)?( (no|number))?|position|priority|rank|(run|running|production) order",
    "machine": r"(machine|line|station|work ?cent(re|er))s?( name)?|resource",
    "step": r"operation",
}
_UNIT_IN_BRACKETS = re.compile(r" ?[(\[].*[)\]]$")
_SHEET_OF_A_PLAN = re.compile(r"(?i)\b(plan|baseline)\b")
_ROWS_SEARCHED = 50


class Headings(NamedTuple):
    """Where an own plan's table is."""

    sheet: Sheet
    # It is -1 for a list of names and amounts without headings.
    row: int
    # By documented heading.
    columns: dict[str, int]

    def label(self, column: int) -> str:
        """Return a column's heading as it is written."""
        return text_of(self.sheet.rows[self.row][column]) if self.row >= 0 else ""


def find_headings(sheets: Sequence[Sheet], names: Container[str]) -> Headings:
    """Return the table of the plan. `names` has the plant's products and orders, in lower case."""
    if len(sheets) > 1:
        sheets = [_sheet_of_the_plan(sheets)]
    sheet = sheets[0].whole
    for side in (sheet, sheet.turned):
        row = _heading_row(side)
        if row is not None:
            return Headings(side, row, _columns(side, row, names))
    if sheet.rows and len(sheet.columns) == len(("product", "amount")):
        name, amount = sheet.rows[0]
        if _is_known(name, names) and _is_number(amount):
            return Headings(sheet, -1, {"product": 0, "amount": 1})
    raise InputError(f"There is no row with the headings product and amount. {HEADINGS_HELP}")


def _sheet_of_the_plan(sheets: Sequence[Sheet]) -> Sheet:
    """Return the one sheet that is called a plan, or else has the documented headings."""
    with_table = [(sheet, row) for sheet in sheets if (row := _heading_row(sheet)) is not None]
    found = [sheet for sheet, _ in with_table if _SHEET_OF_A_PLAN.search(sheet.name)]
    # An order book has products and quantities too, so other words are not enough here.
    found = found or [sheet for sheet, row in with_table if "amount" in map(_words, sheet.rows[row])]
    found = [sheet for sheet in found if sheet.name.strip().casefold() == "own plan"] or found
    if len(found) == 1:
        return found[0]
    names = few_of([f"'{sheet.name}'" for sheet in found or sheets])
    raise InputError(f"Which of the sheets {names} has the plan? Name it 'own plan'. {HEADINGS_HELP}")


def _words(cell: Cell) -> str:
    """Return a heading in lower case and without its unit: "Order_No. (ERP)" becomes "order no"."""
    return _UNIT_IN_BRACKETS.sub("", shortened(text_of(cell))).casefold().replace("_", " ").rstrip(".:")


def _kind_of(cell: Cell) -> str | None:
    words = _words(cell)
    return next((kind for kind, others in _SYNONYMS.items() if re.fullmatch(f"{kind}|{others}", words)), None)


def _heading_row(sheet: Sheet) -> int | None:
    for row, cells in enumerate(sheet.rows[:_ROWS_SEARCHED]):
        kinds = set(map(_kind_of, cells))
        if {"product", "amount"} <= kinds or ("order" in kinds and len(kinds & _SYNONYMS.keys()) > 1):
            return row
    return None


def _is_known(cell: Cell, names: Container[str]) -> bool:
    return unmarked(text_of(cell)).casefold() in names


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, float | Measure) or (isinstance(cell, str) and numeral(cell) is not None)


def _columns(sheet: Sheet, row: int, names: Container[str]) -> dict[str, int]:
    """Return each kind's column. Raises InputError where two could be meant."""
    headings = sheet.rows[row]

    def known_names(column: int) -> int:
        return sum(_is_known(cell, names) for cell in sheet.columns[column][row + 1 :])

    columns = {}
    for kind in _SYNONYMS:
        found = [column for column, cell in enumerate(headings) if _kind_of(cell) == kind]
        if found and kind in ("product", "order"):
            # Of a code and a description, the plant knows its products by only one.
            found = [max(found, key=known_names)]
        found = [column for column in found if _words(headings[column]) == kind] or found
        if len(found) > 1:
            one, other = (sheet.column_name(column, text_of(headings[column])) for column in found[:2])
            raise InputError(f"{one} and {other[0].lower()}{other[1:]} could both be the {kind}. Keep one.")
        if found:
            columns[kind] = found[0]

    if "order" in columns and "product" in columns and not known_names(columns["order"]):
        column = columns.pop("order")
        cells = [cell for cell in sheet.columns[column][row + 1 :] if cell != ""]
        # "Order" over 1, 2, 3 is the running order.
        if _words(headings[column]) == "order" and "1" in map(text_of, cells) and all(map(_is_number, cells)):
            columns.setdefault("sequence", column)
    return columns
