"""The changeovers that a grid or a list states, and the direction in which it runs."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from goalprog.importing.headings import heading_of
from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.names import loosely
from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import is_time, unit_in
from goalprog.importing.week.changeover_rules import names_and_end
from goalprog.importing.week.machines import machines_in
from goalprog.importing.week.words import plain_words, says, says_only
from models.plant.orders import ANY

TIME_UNITS = {"minute": "Minutes", "hour": "Hours", "second": "Seconds"}
_PARTED = re.compile(r"\\| / ")
# A plan cannot forbid a changeover, but it avoids one that takes this long.
_HOURS_IF_BARRED = 1000.0


class Change(NamedTuple):
    """One changeover as a table gives it. Without a `machine`, it holds for those of the whole table."""

    table: Table
    row: int
    origin: str
    target: str
    time: Figure
    machine: str = ""


def holds_times(table: Table, assembly: Assembly) -> bool:
    headings = [table.columns[0].heading, *table.titles[:1]]
    is_money = any((heading.currency or heading.has("cost")) and not heading.is_timed for heading in headings)
    if table.having("into") and is_money:
        assembly.ledger.warnings.append(
            f"{table.name} is left out: goalprog plans with the times of changeovers, not their costs."
        )
        return False
    cells = assembly.items.cells[table]
    figures = (
        cells.figure(row, column)
        for row in table.rows("entry")
        for column in table.having("into", "time")
        if not _is_a_mark(table, row, column)
    )
    shown = next(
        (figure.unit for figure in figures if figure and figure.unit and not is_time(figure.unit)), ""
    )
    if (
        not shown
        or stated_unit(table)
        or any(is_time(column.heading.unit) for column in table.having("time"))
    ):
        return True
    text = f"{table.name}: these changeovers are shown in '{shown}'. Are they times?"
    options = {**TIME_UNITS, "skip": "They are not times, so leave them out"}
    answer = assembly.ledger.ask(table.key, "changeover unit", text, options, reach=WHOLE_COLUMN)
    if answer == "skip":
        assembly.ledger.left_out.append(f"{table.name}: as you chose.")
    return answer != "skip"


def stated_unit(table: Table) -> str:
    """Return the unit of time that a table's corner or one of its titles states, or ""."""
    texts = [table.columns[0].heading.text, *(title.text for title in table.titles)]
    for text in texts:
        for word in plain_words(text).split():
            unit = heading_of(f"({word})").unit
            if unit in TIME_UNITS and (len(word) > 1 or f"({word})" in text):
                return unit
    return ""


def changes_in(table: Table, assembly: Assembly) -> list[Change]:
    """Return a table's changeovers. Of a grid that is filled on one side only, ask for the other side."""
    if not table.having("from"):
        assembly.ledger.obstacles.append(f"{table.name}: no column says what a changeover is from.")
        return []
    read = _changes_in_grid if table.having("into") else _changes_in_list
    changes = list(read(table, assembly))
    between = [change for change in changes if loosely(change.origin) != loosely(change.target)]
    pairs = {(loosely(change.origin), loosely(change.target)) for change in between}
    if not pairs or any(pair[::-1] in pairs for pair in pairs):
        return changes
    count = len({name for pair in pairs for name in pair})
    headings = [*table.titles, *(column.heading for column in table.columns)]
    if table.having("into") and 2 * len(pairs) == count * (count - 1):
        text = "only half of the grid is filled"
    elif any(says(heading.text, "both_ways") for heading in headings):
        text = "each pair is given in one direction"
    else:
        return changes
    text = f"{table.name}: {text}. Does a change back take as long?"
    options = {"yes": "Yes, it is the same both ways", "no": "No, it takes no time"}
    if assembly.ledger.ask(table.key, "changeovers back", text, options) == "no":
        return changes
    return changes + [change._replace(origin=change.target, target=change.origin) for change in between]


def _filled_down(table: Table, meaning: str) -> list[str]:
    """Return each entry's text in a column. An empty cell repeats the one above it."""
    texts, latest = [], ""
    for row in table.rows("entry"):
        latest = next((table.text(row, column) for column in table.having(meaning)), "") or latest
        texts.append(latest)
    return texts


def _changes_in_grid(table: Table, assembly: Assembly) -> Iterator[Change]:
    columns = table.having("into")
    across, end_across = names_and_end([table.text(0, column) for column in columns])
    down, end_down = names_and_end(_filled_down(table, "from"))
    if end_across != end_down:
        is_turned = end_across == "from" or end_down == "to"
    else:
        is_turned = _is_turned(table, assembly)
    for row, label, machine in zip(table.rows("entry"), down, _filled_down(table, "station"), strict=True):
        for column, heading in zip(columns, across, strict=True):
            origin, target = (heading, label) if is_turned else (label, heading)
            if loosely(origin) == loosely(target) and _is_a_mark(table, row, column):
                continue
            if time := _time_in(table, row, column, assembly):
                yield Change(table, row, origin, target, time, machine)


def _changes_in_list(table: Table, assembly: Assembly) -> Iterator[Change]:
    origins, _ = names_and_end(_filled_down(table, "from"))
    times = _times_of_list(table, assembly)
    for row, origin in zip(table.rows("entry"), origins, strict=True):
        machine = next((table.text(row, column) for column in table.having("station")), "")
        for targets, column, headed_machine in times:
            if time := _time_in(table, row, column, assembly):
                target = table.text(row, targets) or ANY
                yield Change(table, row, origin, target, time, machine or headed_machine)


def _times_of_list(table: Table, assembly: Assembly) -> list[tuple[Column, Column, str]]:
    """Return each column of times after the column of what is made next, with the machine that heads it."""
    targets, times = table.having("to"), table.having("time")
    if len(targets) != 1 or len(times) < 2:
        return [(target, time, "") for target, time in zip(targets, times, strict=False)]
    named = [machines_in(column.heading.text, assembly.machines) for column in times]
    if all(named) and sum(map(len, named)) == len({machine for some in named for machine in some}):
        return [
            (targets[0], column, machine.name)
            for column, machines in zip(times, named, strict=True)
            for machine in machines
        ]
    text = f"{table.name}: several columns hold times. Which is that of the whole changeover?"
    options = {
        column.title: column.title for column in sorted(times, key=lambda one: not one.heading.has("total"))
    }
    answer = assembly.ledger.ask(table.key, "changeover time", text, options, reach=WHOLE_COLUMN)
    assembly.ledger.left_out += [
        f"{table.column_name(column)}: as you chose." for column in times if column.title != answer
    ]
    return [(targets[0], column, "") for column in times if column.title == answer]


def _is_a_mark(table: Table, row: int, column: Column) -> bool:
    cell = table.sheet.rows[row][column.place]
    return isinstance(cell, str) and (says_only(cell, "cannot", "barred") or cell in ("\u00d7", "\u2717"))


def _time_in(table: Table, row: int, column: Column, assembly: Assembly) -> Figure | None:
    """Return a cell's time. It asks what a mark such as X stands for."""
    if _is_a_mark(table, row, column):
        mark = table.text(row, column)
        text = f"{table.place(row, column)} has '{mark}'. What does that say of a changeover?"
        options = {
            "never": f"It is not allowed, so count {_HOURS_IF_BARRED:,.0f} hours for it",
            "none": "It takes no time",
        }
        if assembly.ledger.ask(table.key, f"changeover {mark}", text, options) == "never":
            return Figure(_HOURS_IF_BARRED, "hour")
        return Figure(0.0, "minute")
    figure = assembly.items.cells[table].figure(row, column)
    if not figure:
        return None
    # A cell may have a unit that cannot be meant, as when a format for pieces was copied over it.
    beside = [unit_in(table.text(row, units)) for units in table.having("time unit")]
    return Figure(figure.value, next(filter(is_time, [*beside, figure.unit, column.heading.unit]), ""))


def _is_turned(table: Table, assembly: Assembly) -> bool:
    """Return whether a grid's rows are what is made next. It asks if its words leave that open."""
    for title in table.titles:
        ends, sides = _ends_in(title.text), _named_in_turn(title.text, "row", "column")
        if len(set(ends)) == len(set(sides)) == 2:
            return (ends[0] == "made_next") == (sides[0] == "row")
    corner = table.having("from")[0].heading.text
    ends, sides = _ends_in(corner), _named_in_turn(corner, "row", "column")
    if len(set(ends)) == 2 or (len(ends) == 1 and not _PARTED.search(corner)):
        return (ends[0] == "made_next") == (sides[:1] != ["column"])
    if not (ends or _PARTED.search(corner)):
        return False
    text = f"{table.name}: '{corner}' heads the grid. What is made first?"
    options = {"row": "What the row names", "column": "What the column names"}
    return assembly.ledger.ask(table.key, "changeovers from", text, options) == "column"


def _ends_in(text: str) -> list[str]:
    return _named_in_turn(text, "made_before", "made_next")


def _named_in_turn(text: str, *topics: str) -> list[str]:
    """Return the topic of each word of a text that has one of these."""
    return [topic for word in plain_words(text).split() for topic in topics if says_only(word, topic)]
