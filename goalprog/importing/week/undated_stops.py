"""Stops of machines in a plan without dates, where they can only come off the hours that are available."""

import re
from collections import defaultdict
from collections.abc import Collection

from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Table
from goalprog.importing.vocabulary import ratio
from goalprog.importing.week.machines import machines_named
from goalprog.importing.week.moments import Dates
from goalprog.importing.week.standing import holds
from goalprog.tables.columns import Key

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_MONTH_AND_YEAR = re.compile(rf"\b({'|'.join(_MONTHS)})[a-z]*\.? (20\d\d)\b")
_ALL, _NONE = "yes", "no"


def took_off_the_hours(table: Table, assembly: Assembly) -> bool:
    """Ask whether a table's stops shorten what is available, and return whether they were taken off it."""
    available = assembly.columns.get(Key("available", "machines"))
    # Without a calendar, nothing says how many working hours a stop of some days takes.
    is_timed = any(column.heading.unit != "day" for column in table.having("length")[:1])
    if not (available and is_timed and table.having("station")):
        return False
    rows = _rows_that_count(table, assembly)
    for machine, lost in _lost_times(table, rows, assembly).items():
        place = assembly.machines.index(machine)
        if isinstance(time := available[place], int | float):
            available[place] = max(0.0, time - lost)
    return bool(rows)


def _rows_that_count(table: Table, assembly: Assembly) -> list[int]:
    """Return the stops that the user wants taken off. There is no question if all are in the past."""
    dates = Dates(table, assembly.ledger)
    months = dict.fromkeys(table.rows("entry"), "")
    for column in table.having("from")[:1]:
        for row in months:
            if moment := dates.moment(table.sheet.rows[row][column.place]):
                months[row] = f"{_MONTHS[moment.month - 1]} {moment.year}"
    titles = (title.text for other in assembly.tables if other is not table for title in other.titles)
    named = {" ".join(found) for title in titles for found in _MONTH_AND_YEAR.findall(title)}
    own = list(dict.fromkeys(months.values()))
    if named and own and all(own) and _are_earlier(own, named):
        return []
    singly = {month: f"Only those of {month}" for month in own if len(own) > 1 and all(own)}
    options = {month: singly[month] for month in singly if month in named}
    options |= {_ALL: "Yes, all of them", _NONE: "No, leave the table out"} | singly
    text = f"{table.name}: are these stops taken off the machines' hours?"
    answer = assembly.ledger.ask(table.key, "stops off hours", text, options, reach=WHOLE_COLUMN)
    return [row for row, month in months.items() if answer in (_ALL, month)]


def _are_earlier(months: Collection[str], others: Collection[str]) -> bool:
    def order(month: str) -> tuple[str, int]:
        return month[-4:], _MONTHS.index(month[:3])

    return max(map(order, months)) < min(map(order, others))


def _lost_times(table: Table, rows: Collection[int], assembly: Assembly) -> dict[Load, float]:
    """Return how long each machine stands still, in the plant's time unit."""
    ledger, column = assembly.ledger, table.having("length")[0]
    lost: dict[Load, float] = defaultdict(float)
    machines: list[Load] = []
    for row in table.rows("entry"):
        if names := [text for naming in table.having("station") if (text := table.text(row, naming))]:
            machines = machines_named(names, table.row_name(row), assembly)
        figure = assembly.items.cells[table].figure(row, column)
        if row not in rows or not figure or not holds(table, row, "stop", ledger):
            continue
        unit = figure.unit
        if unit not in ("hour", "minute"):
            text = f"{table.column_name(column)}: what is this in?"
            unit = ledger.ask(table.key, column.title, text, {"hour": "Hours", "minute": "Minutes"})
        for machine in machines:
            lost[machine] += figure.number * (ratio(unit, assembly.time_unit or "hour") or 1)
    return lost
