"""Lots of stock that may have expired before the plan can use them."""

import re
from collections.abc import Iterable, Sequence
from datetime import date

from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Table
from goalprog.reading.sheet import few_of

_EXPIRY = re.compile(
    r"(?i)use[ -]by|best[ -]before|\bexp(?:ir\w+|\b)|\b(?:bbe?d?|mhd|dluo|dlc)\b|verfall|caduc"
)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH_AND_YEAR = re.compile(rf"(?i)\b({'|'.join(_MONTHS)})[a-z]*\.? (20\d\d)\b")
_YEAR_FIRST = re.compile(r"(\d{4})-(\d\d)-(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)[./-](\d\d?)[./-](\d{4})")
_MOST_OFFERED = 6


def expired_rows(table: Table, rows: Sequence[int], assembly: Assembly) -> set[int]:
    """Return the rows of stock that are too old, as the user says. A title's month tells which may be."""
    columns = [column for column in table.having("skip", "period") if _EXPIRY.search(column.heading.text)]
    if not columns or not table.having("available"):
        return set()
    dates = {row: day for row in rows if (day := date_in(table.text(row, columns[0])))}
    days = sorted(set(dates.values()))
    if start := month_of_the_plan(assembly.items.remarks):
        days = [day for day in reversed(days) if day < start]
    elif len({table.label(row) for row in dates}) == len(dates):
        # Stock that is not kept lot by lot has its date only for the record.
        return set()
    if not days:
        return set()
    options = {str(day): f"Leave out what expires by {day}" for day in days[:_MOST_OFFERED]}
    usable = {"none": "All of it can be used"}
    options = options | usable if start else usable | options
    names = few_of(list(dict.fromkeys(table.label(row) for row, day in dates.items() if day <= days[0])))
    text = f"{table.column_name(columns[0])}: some {names} expires by {days[0]}. Can the plan use it?"
    answer = assembly.ledger.ask(table.key, "expired", text, options, reach=WHOLE_COLUMN)
    expired = [row for row, day in dates.items() if answer != "none" and str(day) <= answer]
    assembly.ledger.left_out += [f"{table.row_name(row)}: it expires on {dates[row]}." for row in expired]
    return set(expired)


def month_of_the_plan(remarks: Iterable[str]) -> date | None:
    """Return the first day of the latest month that a title or a remark names."""
    found = (said for remark in remarks for said in _MONTH_AND_YEAR.findall(remark))
    return max((date(int(year), _MONTHS.index(month.lower()) + 1, 1) for month, year in found), default=None)


def date_in(text: str) -> date | None:
    """Return a date. Its day is taken to come before its month where that is possible."""
    orders = []
    if found := _YEAR_FIRST.match(text):
        orders = [found.group(1, 2, 3)]
    elif found := _YEAR_LAST.match(text):
        orders = [found.group(3, 2, 1), found.group(3, 1, 2)]
    for parts in orders:
        try:
            return date(*map(int, parts))
        except ValueError:
            continue
    return None
