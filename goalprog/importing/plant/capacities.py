"""What one row of a table of limits says: how much is available, of how many machines, at what cost."""

from dataclasses import replace

from goalprog.importing.headings import Heading, heading_of
from goalprog.importing.ledger import Ledger
from goalprog.importing.plant.amounts import period_among
from goalprog.importing.plant.cells import Figure, added
from goalprog.importing.plant.items import Items
from goalprog.importing.rules.signs import names_a_period
from goalprog.importing.survey.tables import Column, Table
from goalprog.reading.sheet import Cell
from goalprog.reading.special_rows import SIGNS
from goalprog.tables.columns import SIDES

Stated = dict[str, tuple[Figure, Heading]]


def sides_of(sign: Cell, is_limit_first: bool) -> tuple[str, ...]:
    sides = SIGNS[str(sign)]
    return tuple(it for it in SIDES if it not in sides) or sides if is_limit_first else sides


def counted_columns(table: Table, ledger: Ledger) -> list[Column]:
    """Of several that say what is available: the period's, or else the one that is nearest to a total."""
    rivals = table.having("available")
    dated = [it for it in rivals if names_a_period(it.heading)]
    if dated[1:]:
        titles = period_among([it.heading.text for it in dated], table.key, table.name, ledger)
        kept = [it for it in dated if it.heading.text in titles]
    else:
        spans = ["shift", "day", "", "week", "month", "year"]
        kept = sorted(
            rivals,
            key=lambda it: (
                it.is_chosen,
                it.heading.has("total"),
                it.heading.span not in spans[:2],
                it.heading.has("available") and not it.heading.has("max"),
                "avail" in it.heading.text.casefold(),
                -it.place,
            ),
        )[-1:]
    ledger.left_out += [
        f"{table.column_name(it)}: {kept[0].heading.text} counts instead." for it in rivals if it not in kept
    ]
    factors = table.having("factor")
    if kept and kept[0].heading.span not in ("shift", "day") and not any(it.is_chosen for it in factors):
        idle = [
            it
            for it in factors
            if not (
                it.heading.is_percent
                or (
                    heading_of(it.heading.text).name
                    and it.heading.unit != "day"
                    and not it.heading.span
                    and "shift" not in it.heading.text.casefold()
                )
            )
            or len(rivals) > 1
        ]
        ledger.left_out += [
            f"{table.column_name(it)}: {kept[0].heading.text} counts it already." for it in idle
        ]
        factors = [it for it in factors if it not in idle]
    if kept and factors:
        formula = " \u00d7 ".join(it.heading.text for it in (*kept, *factors))
        ledger.guesses.append(f"{table.name}: available = {formula}.")
    elif kept and kept[0].heading.span in ("shift", "day"):
        ledger.warnings.append(
            f"{table.column_name(kept[0])} is for one {kept[0].heading.span}, and so is the plan."
        )
    return [*kept, *factors, *table.having("required", "machines", "cost")]


def stated_in(table: Table, row: int, columns: list[Column], items: Items, name: str) -> Stated:
    cells, label = items.cells[table], heading_of(name)
    units = [heading_of(f"({text})") for it in table.having("unit") if (text := table.text(row, it))]
    first = min((it.place for it in table.having("available")), default=0)
    sign = next(
        (sides_of(cell, first < at) for at, cell in enumerate(table.sheet.rows[row]) if cell in SIGNS), None
    )
    stated: Stated = {}
    for column in columns:
        if not (figure := cells.figure(row, column)):
            continue
        kind, heading = column.meaning, column.heading
        if kind == "factor":
            if "available" in stated and not isinstance(figure.value, str):
                is_percent = figure.unit == "%" or (
                    figure.value > 1.5 and (heading.is_percent or figure.value > 31)
                )
                stated["available"] = (
                    stated["available"][0].times(figure.value / (100 if is_percent else 1)),
                    stated["available"][1],
                )
            continue
        if not heading.text and not sign:
            # In a plain list each name says what its number is.
            if label.has("cost", "price") or heading.has("cost", "price"):
                kind = "cost"
            elif label.has("count") and label.has("station") and not label.is_timed:
                kind = "machines"
            elif label.has("min"):
                kind = "required"
            if label.has("result", "income", "decision") and not label.has(
                "available", "max", "min", "demand"
            ):
                continue
            heading = replace(label, topics=label.topics | heading.topics)
        written = next((it.unit or it.text.strip("()").casefold() for it in units), "")
        if kind == "cost":
            figure = Figure(
                figure.value,
                heading.span
                or next((it.span for it in units if it.span), "")
                or heading.per_unit
                or written
                or label.unit,
            )
        elif kind != "machines":
            is_own = figure.unit and figure.unit != column.heading.unit
            figure = Figure(figure.value, figure.unit if is_own else written or label.unit or figure.unit)
        for side in sign if sign and kind == "available" else (kind,):
            old = stated.get(side)
            stated[side] = (
                Figure(added([old[0].value, figure.value]), figure.unit)
                if old and kind == "available"
                else figure,
                heading,
            )
    return stated
