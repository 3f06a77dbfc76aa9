"""What the user may say that a passage does to the rows or the cell that it is attached to.

These answers change a table, so they are followed before the plant is assembled. The question itself is put
afterwards, once the plant shows which passages matter.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from goalprog.figures import plain
from goalprog.importing.ledger import Ledger
from goalprog.importing.names import loosely
from goalprog.importing.plant.cells import SHARE
from goalprog.importing.plant.picks import picks
from goalprog.importing.survey.blocks import is_figure
from goalprog.importing.survey.tables import Table
from goalprog.importing.unread.passages import Passage
from goalprog.importing.unread.quantities import quantities_in
from goalprog.reading.rough_numbers import size_of
from goalprog.reading.sheet import Cell, Measure, Percentage

WITHOUT_ROWS = "skip rows"
_MOST_FIGURES = 2


class NewFigure(NamedTuple):
    """What a cell would hold, and the words that offer it."""

    cell: Cell
    words: str


def question_of(passage: Passage) -> tuple[str, str]:
    """Return the key and the name of the question on what a passage means."""
    name = f"meaning of {passage.title}"
    return f"?{loosely(name)}", name


def new_figures(passage: Passage) -> dict[str, NewFigure]:
    """Return, by answer, what the one figure that a comment or a footnote is attached to could become."""
    table, column = passage.table, passage.column
    if not (table and column and column.holds_figures and len(passage.rows) == 1):
        return {}
    cell = table.sheet.rows[passage.rows[0]][column.place]
    old = size_of(cell)
    if (
        isinstance(cell, Percentage)
        or not isinstance(cell, float | Measure)
        or not is_figure(cell)
        or not old
    ):
        return {}
    found = {}
    for said in quantities_in(passage.text)[:_MOST_FIGURES]:
        change = said.figure.number * (old if said.figure.unit == SHARE else 1)
        sums = {
            f"{plain(old, 10)} less {plain(change, 10)}": old - change,
            f"{plain(old, 10)} plus {plain(change, 10)}": old + change,
        }
        if said.figure.unit != SHARE:
            sums = {"": change} | sums
        for how, number in sums.items():
            if number >= 0:
                new = replace(cell, number=number) if isinstance(cell, Measure) else number
                words = f"The cell should be {plain(number, 10)}" + f" ({how})" * bool(how)
                found[plain(number, 10)] = NewFigure(new, words)
    return found


def with_amended_rows(tables: Sequence[Table], passages: Sequence[Passage], ledger: Ledger) -> list[Table]:
    """Return the tables with the changes that the user has made because of the passages."""
    picked = set(map(loosely, picks(ledger)))
    amended = {table: table for table in tables}
    for passage in passages if picked else ():
        if passage.table and loosely(passage.title) in picked:
            answer = loosely(ledger.given(*question_of(passage)))
            amended[passage.table] = _amended(amended[passage.table], passage, answer)
    return list(amended.values())


def _amended(table: Table, passage: Passage, answer: str) -> Table:
    if answer == loosely(WITHOUT_ROWS):
        return replace(table, row_kinds={**table.row_kinds, **dict.fromkeys(passage.rows, "skip")})
    for option, figure in new_figures(passage).items():
        if answer == loosely(option) and passage.column:
            rows = list(map(list, table.sheet.rows))
            rows[passage.rows[0]][passage.column.place] = figure.cell
            return replace(table, sheet=replace(table.sheet, rows=rows))
    return table
