"""What a week's files hold and a plan cannot follow to the letter: deliveries and operators."""

import math
import re
from calendar import month_name

from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.supplies import is_in_the_supply
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import ratio
from goalprog.importing.week.clock import cell_readings, is_date, week_number
from goalprog.importing.week.lines import scaled
from goalprog.reading.sheet import few_of
from goalprog.tables.columns import MAX, MIN, Key

_DELIVERIES = {"skip": "Plan with what is on hand", "count": "Count them as there from the start"}
_AVAILABLE = Key("available", "resources")


def settle_deliveries(assembly: Assembly) -> None:
    """Name the deliveries of materials, and ask about them if what is on hand may run out."""
    for table in assembly.tables:
        for column in table.having("incoming"):
            if is_in_the_supply(column, table, assembly.items.cells[table]):
                assembly.ledger.guesses.append(f"{table.column_name(column)} is part of what is available.")
                continue
            amounts = _deliveries_in(table, column, assembly)
            scarce = [load.name for load in amounts if _runs_out(load, assembly, at_most=True)]
            # Planning without a delivery is safe, unless what must be made needs it.
            likely: str | None = "skip"
            options = _DELIVERIES
            if any(_runs_out(load, assembly, at_most=False) for load in amounts):
                likely = None
            elif not assembly.order_lines and not _comes_too_late(table, assembly):
                # The planner of a whole period's mix commonly counts what is on order.
                likely = None
                if not _has_dates(table):
                    options = dict(reversed(_DELIVERIES.items()))
            text = (
                f"{table.column_name(column)}: more {few_of(scarce)} is on its way, and a plan cannot "
                "wait for a delivery. What should count?"
            )
            if not scarce or assembly.ledger.ask(table.key, "deliveries", text, options, likely) == "skip":
                assembly.ledger.left_out.append(f"{table.column_name(column)}: only what is on hand counts.")
                continue
            assembly.ledger.warnings.append(
                f"The plan may use the delivery of {few_of(scarce)} before it has come."
            )
            available = assembly.columns[_AVAILABLE]
            for load, amount in amounts.items():
                place = assembly.resources.index(load)
                if isinstance(stock := available[place], float):
                    available[place] = scaled(stock + amount, 1)


def _comes_too_late(table: Table, assembly: Assembly) -> bool:
    """Return whether all dates of a table lie after the start, or outside the week or month of a title."""
    cells = (cell for row in table.rows("entry") for cell in table.sheet.rows[row] if is_date(cell))
    dates = [date for cell in cells for date in cell_readings(cell)]
    if dates and assembly.calendar:
        return all(date > assembly.calendar.start for date in dates)
    titles = " ".join(assembly.items.remarks).casefold()
    week = week_number(titles)
    months = {number for number in range(1, 13) if re.search(rf"\b{month_name[number].lower()} 20", titles)}
    return bool(dates and (week or months)) and not any(
        date.month in months or (week and date.isocalendar().week <= week) for date in dates
    )


def _has_dates(table: Table) -> bool:
    """Return whether a table says when its deliveries come, which is then some time into the plan."""
    return any(is_date(cell) for row in table.rows("entry") for cell in table.sheet.rows[row])


def _deliveries_in(table: Table, column: Column, assembly: Assembly) -> dict[Load, float]:
    """Return what is delivered of each material that has a stock, in the unit of the draft."""
    directory = assembly.loads.directories["use"]
    amounts: dict[Load, float] = {}
    for row in table.rows("entry"):
        names = [table.text(row, naming) for naming in table.having("material", "code", "station")]
        load = directory.find(*names) or directory.resembling(table.label(row))
        figure = assembly.items.cells[table].figure(row, column)
        if (
            load in assembly.resources
            and "available" in load.limits
            and figure
            and isinstance(figure.value, float)
            and figure.value
        ):
            unit = figure.unit or load.limits["available"][0].unit
            size = ratio(unit, load.unit or load.limits["available"][0].unit) or 1
            amounts[load] = amounts.get(load, 0) + figure.value * size
    return amounts


def _runs_out(load: Load, assembly: Assembly, at_most: bool) -> bool:
    """Return whether a material is short for the most that may be made, or for the least that must be."""
    columns, place = assembly.columns, assembly.resources.index(load)
    most = dict.fromkeys(assembly.products, 0.0)
    keys = [MIN]
    if at_most and assembly.order_lines:
        keys = [MIN, MAX]
    elif at_most:
        most, keys = dict.fromkeys(most, math.inf), [MAX]
    for key in keys:
        pairs = zip(assembly.products, columns.get(key, ()), strict=False)
        most |= {item: entry for item, entry in pairs if isinstance(entry, float)}
    for line in assembly.order_lines:
        if line.item and isinstance(line.quantity, float) and (at_most or not line.is_quote):
            most[line.item] += line.quantity
    uses = zip(assembly.products, columns[Key("use", of=place)], strict=True)
    needed = sum(use * most[item] for item, use in uses if isinstance(use, float) and use > 0)
    stock = columns[_AVAILABLE][place]
    return isinstance(stock, float) and needed > stock


def name_operators(assembly: Assembly) -> None:
    """Warn of each column that counts the people whom a machine or a step needs."""
    for table in assembly.tables:
        if assembly.ledger.kept.get(f"{table.key}?operators") == "each":
            continue
        for column in table.having("operators"):
            assembly.ledger.warnings.append(
                f"{table.column_name(column)} is left out: the plan takes it that every machine is staffed."
            )
