"""Working time that is stated once for the whole plant, such as "Hours per day, 7.5" and "Days, 20"."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from goalprog.importing.description import row_range
from goalprog.importing.headings import Heading, heading_of
from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.plant.capacities import Capacities
from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.loose_figures import names_something
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.routing import find_machine
from goalprog.importing.survey.blocks import ROWS_SAMPLED
from goalprog.importing.survey.tables import Column, Table
from goalprog.reading.sheet import few_of

# What multiplies the hours of one shift, day or week.
_COUNTED = {"shift": ("shifts", "days", "weeks"), "day": ("days", "weeks"), "week": ("weeks",)}
_LONGEST_LIST = 30
_FOR_EACH_MACHINE = Heading("each", frozenset({"each"}))


class _Setting(NamedTuple):
    table: Table
    row: int
    label: Heading
    number: float


def read_working_time(assembly: Assembly) -> None:
    """Give the plant's hours to the machines that have none, times their own people and efficiencies."""
    settings = [] if assembly.order_lines else _working_time(assembly)
    machines = [load for load in assembly.loads.of_kind("time") if settings and _lacks_hours(load, settings)]
    if not machines:
        return
    rows = {load: found for load in machines if (found := _row_of(load, assembly))}
    own = {load: _multipliers(table, settings) for load, (table, _) in rows.items()}
    titles = [one.label.text for one in settings] + [one.title for columns in own.values() for one in columns]
    formula = " \u00d7 ".join(dict.fromkeys(titles))
    text = f"No table has the hours of {few_of([load.name for load in machines])}. Are they {formula}?"
    options = {"yes": "Yes", "no": "No, their hours are not limited"}
    # Where other machines have hours of their own, those without may be meant to have no limit.
    is_sure = len(machines) == len(assembly.loads.of_kind("time")) and len(settings) > 1
    likely = "yes" if is_sure else None
    answer = assembly.ledger.ask("", "working time", text, options, likely, reach=WHOLE_COLUMN)
    assembly.explained.update((one.table, one.row) for one in settings)
    assembly.doubts = [
        doubt for doubt in assembly.doubts if (doubt.table, doubt.row) not in assembly.explained
    ]
    if answer == "no":
        return
    # The list names no machine, and so was noted as left out when the limits were read.
    notes = tuple(f"{one.table.name}: it names nothing" for one in settings)
    assembly.ledger.left_out = [note for note in assembly.ledger.left_out if not note.startswith(notes)]
    for load in machines:
        hours = math.prod(one.number for one in settings)
        if load in rows:
            table, row = rows[load]
            assembly.explained.add((table, row))
            capacities = Capacities(table, assembly.items.cells[table], factors=own[load])
            place = table.rows("entry").index(row)
            hours *= math.prod(capacities.numbers(column)[place] for column in own[load])
            load.efficiency = capacities.efficiency_in(row)
            if any(column.meaning == "operators" for column in own[load]):
                assembly.ledger.kept[f"{table.key}?operators"] = "each"
        load.limits["available"] = Figure(hours, "hour"), _FOR_EACH_MACHINE
        load.origins["available"] = row_range(settings[0].table, settings[0].row)


def _lacks_hours(load: Load, settings: list[_Setting]) -> bool:
    """The only machine has been given any hours that name none, though they may be those of one day."""
    if "available" not in load.limits:
        return True
    return len(settings) > 1 and load.limits["available"][1].text == settings[0].label.text


def _working_time(assembly: Assembly) -> list[_Setting]:
    """Return the one figure of hours, the shifts, days and weeks that multiply it, and any efficiency."""
    settings = list(_settings(assembly))
    found = [one for one in settings if one.label.unit == "hour"]
    if len(found) != 1:
        return []
    for topic in (*_COUNTED.get(found[0].label.span, ()), "efficiency"):
        counts = [one for one in settings if one.label.has(topic) and one not in found]
        if len(counts) > 1:
            return []
        found += counts
    return found


def _settings(assembly: Assembly) -> Iterator[_Setting]:
    for table in assembly.tables:
        is_list = table.kind == "limits" and not any(column.heading.text for column in table.columns)
        if not is_list or len(table.row_kinds) > _LONGEST_LIST:
            continue
        for row in table.rows("entry"):
            label = heading_of(table.label(row))
            is_other = label.currency or label.has("cost", "price", "lost", "aside", "past", "setup", "wait")
            is_general = all(heading_of(word).topics for word in label.name.split() if word != "Working")
            if is_other or not is_general or names_something(label.text, assembly):
                continue
            for column in table.having("available"):
                number = assembly.items.cells[table].size(row, column)
                if label.has("efficiency") and number > 1:
                    number /= 100
                if number:
                    yield _Setting(table, row, label, number)


def _row_of(load: Load, assembly: Assembly) -> tuple[Table, int] | None:
    for table in assembly.tables:
        if table.kind == "limits" and table.having("factor", "operators"):
            for row in table.rows("entry")[:ROWS_SAMPLED]:
                if find_machine(assembly.loads, table.label(row)) is load:
                    return table, row
    return None


def _multipliers(table: Table, settings: list[_Setting]) -> list[Column]:
    """Return a table's people, unless it counts machines, and the factors that the settings are without."""
    topics = _COUNTED.get(settings[0].label.span, ())
    missing = [topic for topic in topics if not any(one.label.has(topic) for one in settings[1:])]
    factors = [
        column
        for column in table.having("factor")
        if column.heading.has(*missing) or not column.heading.has(*_COUNTED["shift"])
    ]
    return table.having("operators")[: not table.having("machines")] + factors
