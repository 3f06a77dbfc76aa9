"""What holds for all of a plant's tables: its currency and its time unit, and mostly its decimal mark."""

import re
from collections.abc import Sequence

from goalprog.figures import exact
from goalprog.reading.layout import Layout
from goalprog.reading.number_cells import NumberCells
from goalprog.reading.numerals import DecimalMark, decimal_mark_of, is_currency, is_same_currency
from goalprog.reading.time_units import TimeUnits
from goalprog.tables.columns import Group
from goalprog.tables.text import shortened

# A decimal mark, or None while it is in doubt, and a text in the plant that fits only this mark, if any.
ProvenMark = tuple[DecimalMark | None, str]


class Conventions:
    """How a plant's numbers are written. What is not given is worked out from all of its tables."""

    def __init__(self, layouts: Sequence[Layout], decimal: DecimalMark | None, time_unit: str | None) -> None:
        self.cells = {layout.group: NumberCells(layout) for layout in layouts}
        # What the user must say, by the name of the option that says it.
        self.questions: dict[str, str] = {}

        self.decimal_marks: dict[Group, ProvenMark] = dict.fromkeys(self.cells, (decimal, ""))
        if not decimal:
            self._infer_decimal_marks()
        self.currency = next(filter(None, map(_currency_of, self.cells.values())), "")
        self.time_units = TimeUnits(list(self.cells.values()), time_unit)
        if self.time_units.question:
            self.questions["time_unit"] = self.time_units.question

    def _infer_decimal_marks(self) -> None:
        """Give each table the decimal mark that its numbers prove, or that its like do, or else ask.

        A plant's files may come from different programs, so each table's own numbers count first.
        """
        found = {
            group: decimal_mark_of(cells.numerals, cells.layout.sheet.separator)
            for group, cells in self.cells.items()
        }
        for group, (mark, text) in found.items():
            if mark:
                self.decimal_marks[group] = (mark, text)
                continue
            cells = self.cells[group]
            proofs = {
                other_mark: proof
                for other, (other_mark, proof) in found.items()
                if other_mark
                and proof
                and self.cells[other].layout.sheet.separator == cells.layout.sheet.separator
            }
            if len(proofs) == 1:
                [self.decimal_marks[group]] = proofs.items()
            else:
                self.questions.setdefault("decimal", _decimal_question(cells, text))

    def currency_faults(self) -> list[str]:
        """Return a fault for each column of a further table whose heading names another currency."""
        faults = []
        for layout in (cells.layout for cells in self.cells.values() if cells.layout.group != "products"):
            for column in layout.number_columns("money"):
                currency = _currency_in(layout.heading(column))
                if currency and not is_same_currency(currency, self.currency) and layout.is_filled(column):
                    place = layout.place(layout.heading_row, column)
                    faults.append(f"{place}: this is not in {self.currency}, like the plant's other money.")
        return faults


def _decimal_question(cells: NumberCells, text: str) -> str:
    ambiguous = cells.numerals[text]
    return (
        f"{cells.place_of(text)}: '{shortened(text)}' is {exact(ambiguous.point or 0)} if this "
        f"table writes a decimal point, and {exact(ambiguous.comma or 0)} if it writes a decimal comma."
    )


def _currency_of(cells: NumberCells) -> str:
    """Return a table's first currency beside a sum of money, or else the one in its first money heading."""
    for _, _, affix in cells.affixes("money"):
        if is_currency(affix):
            return affix
    money_columns = cells.layout.number_columns("money")
    if not money_columns:
        return ""
    return _currency_in(cells.layout.heading(money_columns[0]))


def _currency_in(heading: str) -> str:
    """Return the first currency that a heading names, or ""."""
    for word in re.findall(r"[^\s()\[\]/,]+", heading):
        if is_currency(word):
            return word
    return ""
