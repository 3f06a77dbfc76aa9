"""A block as a table with headings in its first row, whichever way it was written."""

from collections.abc import Sequence
from dataclasses import replace

from goalprog.importing.survey.blocks import ROWS_SAMPLED, is_figure, is_unit, is_word
from goalprog.reading.sheet import Cell, Sheet, text_of


def turned(sheet: Sheet) -> Sheet:
    """The labels become the headings, though limits or numbers may stand to their left."""
    labels = [
        {row[c] for row in sheet.rows[1:ROWS_SAMPLED] if is_word(row[c])}
        for c in range(len(sheet.column_numbers))[:3]
    ]
    best = max(range(len(labels)), key=lambda c: len(labels[c]) * (1 if c else 2), default=0)
    plain = sheet.turned
    if not best:
        return plain
    order = [best, *(row for row in range(len(plain.rows)) if row != best)]
    return replace(
        plain, rows=[plain.rows[it] for it in order], row_numbers=[plain.row_numbers[it] for it in order]
    )


def with_headings(sheet: Sheet) -> Sheet:
    """A list of names and numbers as a table of three columns, wherever in their rows they stand."""
    rows: list[Sequence[Cell]] = [("", "", "")]
    for row in sheet.rows:
        c = next(c for c, cell in enumerate(row) if is_figure(cell))
        rows.append(
            (
                " ".join(text_of(it) for it in row[:c] if is_word(it)),
                row[c],
                next((it for it in row[c + 1 :] if it != "" and is_unit(it)), ""),
            )
        )
    first = sheet.column_numbers[0]
    return replace(
        sheet,
        rows=rows,
        row_numbers=[sheet.row_numbers[0], *sheet.row_numbers],
        column_numbers=[first, first + 1, first + 2],
    )


def sample_of(sheet: Sheet, place: int) -> list[Cell]:
    cells = [cell for row in sheet.rows[1 : 5 * ROWS_SAMPLED] if (cell := row[place]) != ""]
    if not cells and len(sheet.rows) > 5 * ROWS_SAMPLED:
        cells = [cell for cell in sheet.columns[place][1:] if cell != ""]
    # A row of units tells nothing of what is below it.
    return (
        cells[1:ROWS_SAMPLED]
        if cells[1:] and is_unit(cells[0]) and is_figure(cells[1])
        else cells[:ROWS_SAMPLED]
    )
