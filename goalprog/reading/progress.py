"""Reading a table of the floor's progress: how much of which step of which lot is done."""

import math
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from goalprog.figures import plain
from goalprog.reading.entries import RECALCULATE
from goalprog.reading.frames import further_frame_sheet
from goalprog.reading.numerals import DecimalMark, decimal_mark_of, numeral
from goalprog.reading.opening import code_page_note, open_content, read_bytes
from goalprog.reading.sheet import UNCALCULATED, Cell, Measure, Sheet, few_of, text_of
from goalprog.replanning.naming import PlannedLots
from goalprog.replanning.update import PlannedOperation, Progress
from goalprog.tables.stated_units import PIECES
from goalprog.tables.text import shortened
from models.errors import InputError, listing

HEADINGS_HELP = "The headings are lot, step and done."

# The headings that may name the lot. The first that a table has counts.
_LOT_HEADINGS = ("lot", "order", "product")
_UNIT_IN_BRACKETS = re.compile(r" ?[(\[].*[)\]]$")
_FINISHED = re.compile(r"(?i)yes|y|true|x|✓|✔|done|all|all done|finished|completed?|ja|wahr|oui|vrai")
_NOT_BEGUN = re.compile(
    r"(?i)no|n|false|none|nothing|not (yet )?(begun|started)|not yet|nein|falsch|non|faux"
)
# A typed amount is taken for a lot's whole amount if that rounds to it at up to so many decimals.
_MOST_DECIMALS = 6
_AMOUNT_DIGITS = 6
_WHOLE_LOT_PERCENT = 100


def read_progress(
    path: str | os.PathLike[str],
    lots: PlannedLots,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
) -> tuple[tuple[Progress, ...], list[str]]:
    """Return the progress that a file states for the lots of an earlier plan, and notes on it."""
    content = read_bytes(path)
    with _naming_the_table(f"the progress table {path}"):
        opened, code_page = open_content(content, encoding, HEADINGS_HELP)
        # A saved project has no sheets to look in.
        sheets = opened if isinstance(opened, list) else []
        progress, notes = _ProgressTable(*_find_headings(sheets), lots, decimal).read()
    if code_page:
        notes.insert(0, f"{path}: {code_page_note(code_page)}")
    return progress, notes


def progress_in(frame: Any, lots: PlannedLots) -> tuple[tuple[Progress, ...], list[str]]:
    """Return the progress that a DataFrame states for the lots of an earlier plan, and notes on it."""
    if frame.empty:
        return (), []
    with _naming_the_table("the progress table"):
        sheet = further_frame_sheet(frame, "lot")
        return _ProgressTable(*_find_headings([sheet]), lots, None).read()


@contextmanager
def _naming_the_table(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"In {name}:\n{error}") from None


def _find_headings(sheets: list[Sheet]) -> tuple[Sheet, int]:
    """Return the sheet that has the table, and its row of headings. One named "progress" goes first."""
    found = []
    for sheet in sheets:
        rows = (row for row, cells in enumerate(sheet.rows) if _are_headings(list(map(_heading, cells))))
        if next(rows, None) is not None:
            found.append(sheet)
    found = [sheet for sheet in found if sheet.name.strip().casefold() == "progress"] or found
    if not found:
        raise InputError(f"There is no row with the headings lot and done. {HEADINGS_HELP}")
    if len(found) > 1:
        names = few_of([f"'{sheet.name}'" for sheet in found])
        raise InputError(f"Several sheets hold such a table: {names}. Name the right one 'progress'.")
    sheet = found[0].whole
    return sheet, next(
        row for row, cells in enumerate(sheet.rows) if _are_headings(list(map(_heading, cells)))
    )


def _heading(cell: Cell) -> str:
    """Return a heading as it is documented: "Done (pcs)" becomes "done"."""
    return _UNIT_IN_BRACKETS.sub("", shortened(text_of(cell))).casefold()


def _are_headings(headings: list[str]) -> bool:
    return "done" in headings and any(heading in headings for heading in _LOT_HEADINGS)


class _ProgressTable:
    """A table with one step of a lot to a row. It collects all of its faults, to report them together."""

    def __init__(
        self, sheet: Sheet, heading_row: int, lots: PlannedLots, decimal: DecimalMark | None
    ) -> None:
        self._sheet = sheet
        self._heading_row = heading_row
        self._rows = range(heading_row + 1, len(sheet.rows))
        self._lots = lots
        self._headings = [_heading(cell) for cell in sheet.rows[heading_row]]
        self._lot_heading = next(heading for heading in _LOT_HEADINGS if heading in self._headings)
        for heading in (self._lot_heading, "step", "machine", "done"):
            if self._headings.count(heading) > 1:
                raise InputError(f"There are two {heading} columns. {HEADINGS_HELP}")
        self._is_in_percent = "%" in self._text(heading_row, "done")
        texts = {self._text(row, "done") for row in self._rows if isinstance(self._cell(row, "done"), str)}
        numerals = {text: parsed for text in sorted(texts) if (parsed := numeral(text))}
        self._decimal = decimal or decimal_mark_of(numerals, sheet.separator)[0]
        self._row_of: dict[tuple[str, int], int] = {}
        # Each plain number in the table, with the amount of its lot.
        self._quantities: list[tuple[float, float]] = []

    def read(self) -> tuple[tuple[Progress, ...], list[str]]:
        """Return the progress and the notes. Raise InputError if there is any fault."""
        progress = []
        faults = []
        # An empty cell says that the step is as planned, so a copy of the schedule can be filled in.
        for row in (row for row in self._rows if self._text(row, "done")):
            try:
                progress += self._read_row(row)
            except InputError as error:
                faults.append(f"{self._row_name(row)}: {error}")
        if faults:
            raise InputError(listing(faults))
        return tuple(progress), self._notes()

    def _cell(self, row: int, heading: str) -> Cell:
        if heading not in self._headings:
            return ""
        return self._sheet.rows[row][self._headings.index(heading)]

    def _text(self, row: int, heading: str) -> str:
        return text_of(self._cell(row, heading))

    def _row_name(self, row: int) -> str:
        return self._sheet.row_name(row, self._text(row, self._lot_heading))

    def _read_row(self, row: int) -> list[Progress]:
        """Return what a row reports, which is nothing if it only says that a new order has not begun."""
        self._check_cells(row)
        name = self._text(row, self._lot_heading)
        done = self._text(row, "done")
        if self._lots.is_new_order(name) and (done == "0" or _NOT_BEGUN.fullmatch(done)):
            return []
        steps = self._lots.steps_of(name)
        run = self._lots.step_named(steps, self._text(row, "step"), self._text(row, "machine"))
        first_row = self._row_of.setdefault((run.lot, run.step), row)
        if first_row != row:
            raise InputError(f"{self._sheet.row_name(first_row).lower()} is about the same step. Keep one.")
        return [Progress(run.lot, run.step, self._amount_done(self._cell(row, "done"), run))]

    def _check_cells(self, row: int) -> None:
        if UNCALCULATED in (self._cell(row, heading) for heading in (self._lot_heading, "step", "done")):
            raise InputError(RECALCULATE)
        if not self._text(row, self._lot_heading):
            raise InputError(f"the {self._lot_heading} is missing.")
        # An unquoted 1,200 pushes its last digits into a column of their own.
        for heading, cell in zip(self._headings, self._sheet.rows[row], strict=True):
            if not heading and text_of(cell).isdigit():
                raise InputError(
                    f"{text_of(cell)} has no heading. A number with a comma needs quotes around it."
                )

    def _amount_done(self, cell: Cell, run: PlannedOperation) -> float:
        text = text_of(cell)
        if _FINISHED.fullmatch(text):
            return run.amount
        if _NOT_BEGUN.fullmatch(text):
            return 0.0
        number, unit = self._number_in(cell)
        if unit == "%" and number > _WHOLE_LOT_PERCENT:
            raise InputError(f"{shortened(text)} is more than the whole lot.")
        if unit == "%":
            done = run.amount * number / 100
        elif self._is_in_percent and number != 0:
            # A workbook holds 50% as 0.5, so a plain number under such a heading could be either.
            raise InputError(
                f"{shortened(text)} has no percent sign. Add one, or take the % out of the heading."
            )
        else:
            done = number
            self._quantities.append((done, run.amount))
        if done < 0:
            raise InputError(f"the amount done cannot be negative, as {shortened(text)} is.")
        if done > 0 and _stands_for(done, run.amount):
            return run.amount
        if done > run.amount:
            raise InputError(
                f"{plain(done, _AMOUNT_DIGITS)} are done, but the lot has only "
                f"{plain(run.amount, _AMOUNT_DIGITS)}. If it is finished, write yes."
            )
        return done

    def _number_in(self, cell: Cell) -> tuple[float, str]:
        """Return the number in a cell, and what stands beside it."""
        if isinstance(cell, Measure):
            return cell.number, cell.unit
        if isinstance(cell, float) and math.isfinite(cell):
            return cell, ""
        text = text_of(cell)
        parsed = numeral(text)
        if not parsed or parsed.affix.lower() not in ("", "%", *PIECES):
            raise InputError(
                f"'{shortened(text)}' does not say how much is done. Write a quantity, yes or no."
            )
        return parsed.value_with(self._decimal, text), parsed.affix

    def _notes(self) -> list[str]:
        notes = []
        hidden = [self._row_name(row) for row in self._row_of.values() if self._sheet.is_hidden(row)]
        if hidden:
            notes.append(f"Hidden or filtered out in the progress table, but still read: {few_of(hidden)}.")
        small = [done for done, amount in self._quantities if 0 < done <= 1 < amount]
        has_counts = any(done > 1 for done, _ in self._quantities)
        if small and (min(small) < 1 or not has_counts):
            notes.append(
                "The numbers under done were read as quantities, so 1 is one unit and 0.5 is half a unit. "
                "For a finished step, write yes."
            )
        return notes


def _stands_for(typed: float, amount: float) -> bool:
    """Return whether a typed number is a lot's amount, perhaps rounded as on a sheet.

    A whole number below the amount is a count of what is done, however near it comes.
    """
    if typed < amount and typed.is_integer():
        return math.isclose(typed, amount)
    return math.isclose(typed, amount) or any(
        round(amount, decimals) == typed for decimals in range(_MOST_DECIMALS + 1)
    )
