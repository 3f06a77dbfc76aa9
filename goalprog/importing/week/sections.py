"""Due dates that an order book gives only in the titles of its sections."""

import re
from dataclasses import replace

from goalprog.importing.headings import heading_of
from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.books import Origin, rearranged
from goalprog.importing.week.clock import is_date, readings_of, week_number, weekdays_in
from goalprog.importing.week.words import says
from goalprog.reading.sheet import Cell, text_of
from goalprog.tables.text import shortened

_LONGEST_TITLE = 8
_LEADING_WORD = re.compile(r"^[^\W\d]+\W*")
_ANSWERS = {"due": "Yes, they are due then", "skip": "No, leave the dates out"}


def with_dates_of_sections(book: Table, ledger: Ledger) -> Table:
    """Return a book without a column of due dates with one that has those of its titles, if they have any."""
    if book.having("due", "quantity on"):
        return book
    titles = {}
    for row in book.row_kinds:
        filled = [text_of(cell) for cell in book.sheet.rows[row] if cell != ""]
        if len(filled) == 1 or (len(filled) == 2 and says(filled[0], "due") and is_date(filled[1])):
            titles[row] = " ".join(filled)
    is_sectioned = any(map(_day_in, titles.values()))
    # The title of the whole book is as likely to say when it was printed.
    above = [title.text for title in book.titles if is_sectioned or says(title.text, "due")]
    if 1 not in titles:
        titles[0] = next(filter(_day_in, above), "")
    dated = [title for title in titles.values() if _day_in(title)]
    if not dated:
        return book
    likely = None
    if all(says(title, "due") and not says(title, "entered", "finished") for title in dated):
        likely = "due"
    text = f"{book.name} has titles such as '{shortened(dated[0])}'. Are the orders below them due then?"
    if ledger.ask(book.key, "dates in titles", text, _ANSWERS, likely, reach=WHOLE_COLUMN) == "skip":
        return book
    return _with_dates(book, titles)


def _with_dates(book: Table, titles: dict[int, str]) -> Table:
    sheet, width = book.sheet, len(book.columns)
    rows: list[tuple[Cell, ...]] = [(*sheet.rows[0], "Due")]
    title_rows = [0]
    kinds = dict(book.row_kinds)
    for row, cells in enumerate(sheet.rows[1:], start=1):
        title_rows.append(row if row in titles else title_rows[-1])
        day = _day_in(titles.get(title_rows[-1], ""))
        if row in titles and day:
            kinds[row] = "skip"
        rows.append((*cells, "" if row in titles else day))

    def origin(row: int, column: Column) -> Origin:
        if column.place < width:
            return book, row, column
        return book, title_rows[row], book.columns[0]

    columns = [*book.columns, Column(width, heading_of("Due"), "due", is_text=True)]
    sheet = replace(sheet, rows=rows, column_numbers=[*sheet.column_numbers, sheet.column_numbers[0]])
    return rearranged(book, origin, sheet=sheet, columns=columns, row_kinds=kinds)


def _day_in(title: str) -> str:
    """Return the date, the week or the weekday that a title names, or ""."""
    if len(title.split()) > _LONGEST_TITLE:
        return ""
    ends = [title.strip(" :-")]
    while (rest := _LEADING_WORD.sub("", ends[-1])) not in ("", ends[-1]):
        ends.append(rest)
    if day := next((end for end in ends if is_date(end)), ""):
        return day
    if readings_of(title):
        return title
    if week := week_number(title):
        return f"week {week}"
    return ends[-1] * (len(ends[-1]) > 2 and len(weekdays_in(ends[-1])) == 1)
