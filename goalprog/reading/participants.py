"""Reading a table of people's targets, for a compromise between them."""

import os
import re
from typing import Any

from goalprog.engine.goals.participants import MOST_PARTICIPANTS, Participant
from goalprog.engine.goals.wishes import Wish, parse_wish
from goalprog.reading.conventions import Conventions
from goalprog.reading.entries import RECALCULATE, EntryReader
from goalprog.reading.frames import frame_sheet
from goalprog.reading.hidden import hidden_notes
from goalprog.reading.layout import Layout, Role
from goalprog.reading.numerals import DASH, DecimalMark, decimal_mark_of, numeral
from goalprog.reading.opening import code_page_note, open_content, read_bytes
from goalprog.reading.sheet import UNCALCULATED, Sheet, text_of
from goalprog.tables.columns import Key
from goalprog.tables.draft import LONGEST_NAME, shortened
from goalprog.tables.stated_units import stated_in
from goalprog.tables.units import MINUTES, Units
from goalprog.tables.vocabulary import is_total, unmarked
from models.errors import InputError, listing
from models.plant.shop import Shop

# Each column is read like the shop table's column of this kind, so money and durations may carry their units.
KIND_OF_HEADING = {
    "participant": "product",
    "income": "income",
    "makespan": "time",
    "finish": "route",
    "income_weight": "use",
    "makespan_weight": "use",
    "wish": "route",
    "wish_1": "route",
    "wish_2": "route",
}
REQUIRED_HEADINGS = ("participant", "income", "makespan")
HEADINGS_HELP = (
    "The headings are participant, income, makespan or finish, income_weight, makespan_weight, "
    "wish_1, wish_2."
)


def read_participants(
    path: str | os.PathLike[str],
    decimal: DecimalMark | None = None,
    units: Units = Units(),  # noqa: B008
    encoding: str | None = None,
    shop: Shop | None = None,
) -> tuple[list[Participant], list[str]]:
    """Return the people in a file, and notes on what was left out.

    Their durations are converted to the shop's time unit, which `units` gives. With `shop`, their wishes
    are checked against it.
    """
    content = read_bytes(path)
    try:
        opened, code_page = open_content(content, encoding, HEADINGS_HELP)
        # A saved project has no sheets to look in.
        sheets = opened if isinstance(opened, list) else []
        people, notes = _TargetsTable(_find_layout(sheets), decimal, units, shop).read()
    except InputError as error:
        raise InputError(f"In the targets table {path}:\n{error}") from None
    if code_page:
        notes.insert(0, f"{path}: {code_page_note(code_page)}")
    return people, notes


def participants_in(frame: Any, units: Units, shop: Shop) -> tuple[list[Participant], list[str]]:
    """Return the people in a DataFrame, and notes on what was left out."""
    return _TargetsTable(_find_layout([frame_sheet(frame)]), None, units, shop).read()


def _find_layout(sheets: list[Sheet]) -> Layout:
    """Return the layout under the first row, in any of the sheets, that has a participant heading."""
    for sheet in sheets:
        for row, cells in enumerate(sheet.rows):
            headings = [_standard_heading(text_of(cell)) for cell in cells]
            if "participant" not in headings:
                continue
            if sheet.read_whole:
                return _find_layout([sheet.whole])
            _check_headings(headings)
            return _layout_under(sheet, row, headings)
    raise InputError(f"There is no participant column. {HEADINGS_HELP}")


def _standard_heading(text: str) -> str:
    """Return a heading as it is documented: "Income weight (%)" becomes "income_weight"."""
    without_brackets = re.sub(r" ?[(\[].*[)\]]$", "", text)
    heading = re.sub(r"[ -]", "_", without_brackets.lower())
    return re.sub(r"^wish(?:es)?_?(\d*)$", r"wish_\1", heading).removesuffix("_")


def _check_headings(headings: list[str]) -> None:
    present = set(headings)
    if "finish" in present:
        present.add("makespan")
    faults = [f"There is no {name} column." for name in REQUIRED_HEADINGS if name not in present]
    faults += [f"There are two {name} columns." for name in KIND_OF_HEADING if headings.count(name) > 1]
    further_wishes = [
        name for name in present if re.fullmatch(r"wish_\d+", name) and name not in KIND_OF_HEADING
    ]
    if further_wishes:
        faults.append(f"There is a {min(further_wishes)} column, but a participant has up to two wishes.")
    if faults:
        raise InputError(listing([*faults, HEADINGS_HELP]))


def _layout_under(sheet: Sheet, heading_row: int, headings: list[str]) -> Layout:
    """Return a layout in which each person is a product, and each role is named by its standard heading."""
    roles = tuple(
        Role(KIND_OF_HEADING.get(heading, "skip"), heading, stated_in(text_of(cell)).unit)
        for heading, cell in zip(headings, sheet.rows[heading_row], strict=True)
    )
    row_kinds = dict.fromkeys(range(heading_row + 1, len(sheet.rows)), "product")
    return Layout(sheet, heading_row, roles, row_kinds)


class _TargetsTable:
    """A table with one person to a row. It collects all of its faults, to report them together."""

    def __init__(self, layout: Layout, decimal: DecimalMark | None, units: Units, shop: Shop | None) -> None:
        self._layout = layout
        self._decimal = decimal
        self._shop = shop
        self._units = units
        self._total_rows = [row for row in layout.row_kinds if is_total(layout.label(row))]
        self._person_rows = [row for row in layout.row_kinds if row not in self._total_rows]
        count = len(self._person_rows)
        if not 0 < count <= MOST_PARTICIPANTS:
            raise InputError(f"It has {count:,} participants, and must have 1 to {MOST_PARTICIPANTS}.")
        time_unit = units.time if units.time in MINUTES else None
        self._conventions = Conventions([layout], decimal, time_unit)
        self._reader = EntryReader(layout, self._conventions)
        self._names_seen: set[str] = set()
        self._faults: list[str] = []

    def read(self) -> tuple[list[Participant], list[str]]:
        """Return the people and the notes. Raise InputError if there is any fault or open question."""
        for option, question in self._conventions.questions.items():
            self._faults.append(f"{question} Say which with --{option.replace('_', '-')}.")
        self._check_stray_numbers()
        people = []
        for row in self._person_rows:
            person = self._read_person(row)
            if person is not None:
                people.append(person)
        if self._faults:
            raise InputError(listing(self._faults))
        return people, self._notes()

    def _add_fault(self, row: int, column: int, cause: str) -> None:
        self._faults.append(f"{self._layout.place(row, column)}: {cause}")

    def _text_at(self, row: int, column: int) -> str:
        return text_of(self._layout.sheet.rows[row][column])

    def _check_stray_numbers(self) -> None:
        """Add a fault for each number without a heading.

        An unquoted 220,000 pushes a row's numbers one column on, and the last of them out of the table.
        """
        cause = "it has no heading. A number with a comma needs quotes around it."
        for column in self._layout.columns("skip"):
            if self._layout.heading(column):
                continue
            for row in self._person_rows:
                if numeral(self._text_at(row, column)):
                    self._add_fault(row, column, cause)

    def _read_person(self, row: int) -> Participant | None:
        """Return the person in a row, or None if it has faults or the table has open questions."""
        faults_before = len(self._faults)
        name = self._read_name(row)
        targets = self._read_targets(row)
        wishes = self._read_wishes(row)
        if len(self._faults) > faults_before or self._conventions.questions:
            return None
        try:
            return Participant(name, **targets, finish=None, wishes=wishes)
        except InputError as error:
            self._faults.append(f"{self._layout.sheet.row_name(row, name)}: {error}")
            return None

    def _read_name(self, row: int) -> str:
        [column] = self._layout.columns("product")
        name = unmarked(self._text_at(row, column))
        if not name:
            self._add_fault(row, column, "the name is missing.")
        elif name in self._names_seen:
            self._add_fault(row, column, "the name is used twice.")
        elif len(name) > LONGEST_NAME:
            self._add_fault(row, column, "the name is too long.")
        if name == UNCALCULATED:
            self._add_fault(row, column, RECALCULATE)
        self._names_seen.add(name)
        return name

    def _read_targets(self, row: int) -> dict[str, float]:
        """Return a row's targets and weights, by the names of their fields in `Participant`."""
        targets: dict[str, float] = {}
        makespan = self._time_until_finish(row)
        if makespan is not None:
            targets["makespan"] = makespan
        for column in self._layout.columns("income", "time", "use"):
            role = self._layout.roles[column]
            field = role.name
            [entry] = self._reader.read_column(column, [row], Key(role.kind))
            if entry is None:
                if field in REQUIRED_HEADINGS and field not in targets:
                    self._add_fault(row, column, "the cell is empty.")
            elif field in targets:
                self._add_fault(row, column, "give a makespan or a finish, not both.")
            elif isinstance(entry, str):
                cause = self._reader.cause(column, entry)
                is_covered_by_question = cause == ""
                if not is_covered_by_question:
                    self._add_fault(row, column, cause or f"'{shortened(entry)}' is not a number.")
            else:
                targets[field] = entry
        return targets

    def _columns_named(self, *headings: str) -> list[int]:
        return [column for column, role in enumerate(self._layout.roles) if role.name in headings]

    def _read_wishes(self, row: int) -> list[Wish]:
        wishes = []
        for column in self._columns_named("wish", "wish_1", "wish_2"):
            text = unmarked(self._text_at(row, column))
            if text == UNCALCULATED:
                self._add_fault(row, column, RECALCULATE)
            elif text and not DASH.fullmatch(text):
                try:
                    wish = parse_wish(text, self._amount_in)
                    wishes.append(wish.in_plant(self._shop) if self._shop else wish)
                except InputError as error:
                    self._add_fault(row, column, str(error))
        return wishes

    def _amount_in(self, text: str) -> float:
        """Return a wish's amount, which is written as the table's other numbers are."""
        parsed = numeral(text)
        if parsed is None or parsed.either is None:
            raise InputError(f"'{shortened(text)}' is not a number.")
        if not parsed.is_ambiguous:
            return parsed.either
        mark, proof = self._conventions.decimal_marks[self._layout.group]
        if not (proof or self._decimal):
            mark, _ = decimal_mark_of({text: parsed}, self._layout.sheet.separator)
        if mark is None:
            raise InputError(f"'{text}' depends on the decimal mark. Say which it is with --decimal.")
        return (parsed.point if mark == "point" else parsed.comma) or 0.0

    def _time_until_finish(self, row: int) -> float | None:
        """Return the working time until a row's finish date, or None if it has no valid one."""
        finish_columns = self._columns_named("finish")
        if not finish_columns:
            return None
        [column] = finish_columns
        try:
            return self._units.time_until(self._text_at(row, column))
        except InputError as error:
            # The date may be left empty if the table has a makespan column as well.
            is_empty = self._layout.sheet.rows[row][column] == ""
            if not (is_empty and self._layout.columns("time")):
                self._add_fault(row, column, str(error))
            return None

    def _notes(self) -> list[str]:
        layout = self._layout
        left_out = [layout.column_name(column) for column in layout.columns("skip")]
        left_out += [layout.row_name(row) for row in self._total_rows]
        notes = [f"{name} of the targets table was left out." for name in left_out]
        return [*notes, *hidden_notes(layout), *self._conventions.time_units.notes()]
