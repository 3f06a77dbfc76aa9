"""All the words of the files that the tables do not account for.

They are found by their place alone: whatever is no heading, name or figure of a table in use. So no wording
can hide a remark from the weighing that follows.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Literal

from goalprog.importing.sources import Source
from goalprog.importing.survey.blocks import ROWS_SAMPLED, is_figure, is_word, says_nothing
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.words import says
from goalprog.reading.formulas import Position
from goalprog.reading.sheet import Cell, column_letters, text_of
from goalprog.tables.text import shortened

Kind = Literal["title", "remark", "footnote", "section", "comment", "note", "name"]

# Remarks stand among a sheet's first and last rows.
_ROWS_SEARCHED = 200
# A column with more different texts than this has one for each row, and only its first ones are weighed.
_MOST_NOTES = 200
_MOST_ROWS = 2000
_LONGEST_TEXT = 600
_SENTENCE_END = re.compile(r"(?<=[\w)%]{4}[.!]) +(?=[A-Z])|\n+")
_FOOTNOTE = re.compile(r"(\*+|[†‡§¹²³⁴^#]|\(\d\)) ?(?=\D)")
_COLOUR_KEY = re.compile(
    r"(?i)(?:^|[,;:] )(?:red|yellow|orange|green|blue|pink|amber|rot|gelb) ?(?:=|means\b)"
)
_TRAILING_MARK = re.compile(r"(\*+|[†‡§¹²³⁴^#]|\(\d\))$")


@dataclass(frozen=True)
class Passage:
    """Words that no table accounts for, with the rows that they are about, where their place shows that."""

    kind: Kind
    text: str
    # How a message names where it stands.
    place: str
    table: Table | None = None
    rows: tuple[int, ...] = ()
    column: Column | None = None

    @property
    def title(self) -> str:
        """What the answer that picks it is called."""
        if self.kind == "note" and self.column:
            return f"'{shortened(self.text)}' under {shortened(self.column.title)}"
        noun = self.kind if self.kind in ("comment", "name") else "remark"
        return f"the {noun} '{shortened(self.text)}'"


def passages_in(sources: Sequence[Source], tables: Sequence[Table]) -> list[Passage]:
    """Return the titles, remarks, comments and notes of all sheets, and the names that carry a remark."""
    passages: list[Passage] = []
    for source in sources:
        own = [table for table in tables if table.source == source.name]
        used = [table for table in own if table.kind != "skip"]
        if own and not used and any(map(_is_set_aside, own)):
            continue
        passages += comments_on(source, used)
        passages += _remarks(source, own)
        for table in used:
            passages += _sections(table)
            passages += _notes(table)
            passages += _names(table)
    return list({(passage.title, passage.rows): passage for passage in passages}.values())


def _is_set_aside(table: Table) -> bool:
    """Return whether a table of figures is left out for a reason, as one of Solver's reports is."""
    has_figures = any(is_figure(cell) for cells in table.sheet.rows[:ROWS_SAMPLED] for cell in cells)
    return table.kind == "skip" and has_figures and bool(table.reasons or table.is_chosen)


def _cell_in(table: Table, position: Position) -> tuple[int, int] | None:
    """Return the row and the column of a table at a position in the file, or None if it lies outside."""
    down, across = reversed(position) if table.sheet.is_turned else position
    if down in table.sheet.row_at and across in table.sheet.column_at:
        return table.sheet.row_at[down], table.sheet.column_at[across]
    return None


def _place(source: Source, position: Position) -> str:
    cell = f"{column_letters(position[1])}{position[0]}"
    return f"{source.name}, cell {cell}" if source.name else f"Cell {cell}"


def comments_on(source: Source, tables: Sequence[Table] = ()) -> Iterator[Passage]:
    """Yield a sheet's comments and text boxes, each with the cell that it is on if a table has that."""
    for position, text in source.sheet.comments.items():
        text, place = text[:_LONGEST_TEXT], _place(source, position)
        for table in tables:
            if cell := _cell_in(table, position):
                row, column = cell
                rows = (row,) if table.row_kinds.get(row) == "entry" else ()
                yield Passage("comment", text, place, table, rows, table.columns[column])
                break
        else:
            yield Passage("comment", text, place)


def _remarks(source: Source, tables: Sequence[Table]) -> Iterator[Passage]:
    """Yield the sentences that stand outside the tables' headings and entries."""
    sheet = source.sheet
    claiming = [table for table in tables if table.kind != "skip" or _is_set_aside(table)]
    rows = range(len(sheet.rows))
    is_first = True
    for row in (*rows[:_ROWS_SEARCHED], *rows[_ROWS_SEARCHED:][-_ROWS_SEARCHED:]):
        for column, cell in enumerate(sheet.rows[row]):
            position = sheet.row_numbers[row], sheet.column_numbers[column]
            if is_word(cell) and not any(_is_claimed(table, position) for table in claiming):
                kind: Kind = "title" if is_first else "remark"
                yield from _sentences(kind, str(cell), _place(source, position), tables)
            is_first = is_first and cell == ""


def _is_claimed(table: Table, position: Position) -> bool:
    """Return whether a cell is part of a table, rather than a line of text among or below its rows."""
    cell = _cell_in(table, position)
    if not cell:
        return False
    if table.kind == "skip":
        return True
    row, column = cell
    if row == 0:
        # Below a table that has its products across, a remark looks like the heading of an empty column.
        return table.columns[column].meaning != "skip" or any(table.sheet.columns[column][1:])
    return not _is_a_line_of_text(table, row) or bool(_section(table, row))


def _is_a_line_of_text(table: Table, row: int) -> bool:
    """Return whether a row only has a few words, even if it was taken for an entry."""
    filled = [cell for cell in table.sheet.rows[row] if cell != ""]
    if table.row_kinds.get(row) == "skip":
        return len(filled) <= 2
    return row > 0 and len(filled) == 1 and is_word(filled[0]) and len(table.columns) > 2


def _sentences(kind: Kind, text: str, place: str, tables: Sequence[Table]) -> Iterator[Passage]:
    text = text[:_LONGEST_TEXT]
    # "*** End of report ***" only has an ornament.
    if (mark := _FOOTNOTE.match(text)) and not _mark_of(text):
        for table in tables:
            if table.kind != "skip" and (marked := _marked(table, mark[1])):
                rows = tuple(dict.fromkeys(row for row, _ in marked if row))
                yield Passage("footnote", text_of(text), place, table, rows, marked[0][1])
                return
    for sentence in filter(str.strip, _SENTENCE_END.split(text)):
        coloured = [(table, rows) for table in tables if (rows := _rows_in_colour(table, sentence))]
        about = coloured[0] if len(coloured) == 1 else (None, ())
        yield Passage(kind, text_of(sentence), place, *about)


def _rows_in_colour(table: Table, remark: str) -> tuple[int, ...]:
    """Return the entries that a key such as "Grey = shipped" is about, if only one colour marks any."""
    if table.kind == "skip" or not table.sheet.row_colours or not is_about_looks(remark):
        return ()
    sheet, entries = table.sheet, table.rows("entry")
    colours = {row: found for row in entries if (found := sheet.row_colours.get(sheet.row_numbers[row]))}
    is_one_mark = len(set(colours.values())) == 1 and len(colours) < len(entries)
    return tuple(colours) if is_one_mark else ()


def is_about_looks(text: str) -> bool:
    """Return whether a text gives a colour or a type face a meaning, as "Red = on hold" does."""
    return says(text, "looks") or bool(_COLOUR_KEY.search(text))


def _marked(table: Table, mark: str) -> list[tuple[int, Column]]:
    """Return the headings and the entries' cells that end with a footnote's mark."""
    return [
        (row, column)
        for row in (0, *table.rows("entry")[:_MOST_ROWS])
        for column in table.columns
        if _mark_of(table.sheet.rows[row][column.place]) == mark
    ]


def _mark_of(cell: Cell) -> str:
    found = _TRAILING_MARK.search(cell) if isinstance(cell, str) else None
    return found[1] if found else ""


def _section(table: Table, row: int) -> tuple[int, ...]:
    """Return the entries that follow a line of text, up to the next such line. A sentence heads none."""
    if any(str(cell).endswith(".") or _FOOTNOTE.match(str(cell)) for cell in table.sheet.rows[row]):
        return ()
    following = takewhile(
        lambda later: not _is_a_line_of_text(table, later), range(row + 1, len(table.sheet.rows))
    )
    return tuple(later for later in following if table.row_kinds.get(later) == "entry")


def _sections(table: Table) -> Iterator[Passage]:
    for row in range(1, min(len(table.sheet.rows), _MOST_ROWS)):
        if _is_a_line_of_text(table, row) and (rows := _section(table, row)):
            text = " ".join(text_of(cell) for cell in table.sheet.rows[row] if is_word(cell))
            yield Passage("section", text, table.within(table.sheet.row_name(row)), table, rows)


def _notes(table: Table) -> Iterator[Passage]:
    """Yield each different text of each column that is left out, with the rows that have it."""
    entries = table.rows("entry")
    for column in table.having("skip"):
        if column.is_chosen:
            continue
        rows_by_cell: dict[Cell, list[int]] = defaultdict(list)
        for row in entries:
            rows_by_cell[table.sheet.rows[row][column.place]].append(row)
        for cell, rows in list(rows_by_cell.items())[:_MOST_NOTES]:
            if is_word(cell) and not says_nothing(cell):
                text = text_of(cell)[:_LONGEST_TEXT]
                yield Passage("note", text, table.column_name(column), table, tuple(rows), column)


def _names(table: Table) -> Iterator[Passage]:
    """Yield the names of the products that are listed, since one may say "Example" or "(discontinued)"."""
    if table.kind == "products" and not table.is_long:
        for column in table.having("product")[:1]:
            for row in table.rows("entry")[:_MOST_NOTES]:
                if name := table.text(row, column):
                    yield Passage(
                        "name", name, table.within(table.sheet.row_name(row)), table, (row,), column
                    )
