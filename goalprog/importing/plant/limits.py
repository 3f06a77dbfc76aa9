"""Stock, hours, numbers of machines and their costs, each joined to its machine or material."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from goalprog.importing.headings import Heading, heading_of, stems_of
from goalprog.importing.ledger import Ledger
from goalprog.importing.plant.amounts import period_among
from goalprog.importing.plant.capacities import Stated, counted_columns, sides_of, stated_in
from goalprog.importing.plant.cells import Figure, added
from goalprog.importing.plant.items import Item, Items
from goalprog.importing.plant.loads import Load, Loads
from goalprog.importing.survey.blocks import is_figure
from goalprog.importing.survey.tables import Table
from goalprog.importing.vocabulary import is_time
from goalprog.reading.sheet import few_of
from goalprog.reading.special_rows import SIGNS
from goalprog.tables.columns import SPECIAL_ROWS


@dataclass(frozen=True)
class Bound:
    """A row of a table of limits that is about a product."""

    item: Item
    kind: str
    figure: Figure


def read_limits(tables: Sequence[Table], items: Items, loads: Loads, ledger: Ledger) -> list[Bound]:
    bounds: list[Bound] = []
    for table in tables:
        if table.kind == "products":
            _read_special_rows(table, items, loads, ledger)
            if table.having("station", "material") and table.having("available", "machines", "own cost"):
                bounds += _read_table(_as_limits(table, items), items, loads, ledger)
        elif table.kind == "limits":
            bounds += _read_table(table, items, loads, ledger)
    return bounds


def _as_limits(table: Table, items: Items) -> Table:
    """A routing or a recipe may repeat each machine's or material's own figures on its rows."""
    naming = table.having("station", "material")[0]
    kept = [
        replace(it, meaning=it.meaning.removeprefix("own "))
        for it in table.having("available", "machines", "own cost")
    ]
    firsts = {table.text(row, naming): row for row in reversed(table.rows("entry"))}
    units = table.having("unit") if naming.meaning == "material" else []
    limits = replace(
        table,
        kind="limits",
        columns=[naming, *kept, *units],
        row_kinds=dict.fromkeys(sorted(firsts.values()), "entry"),
    )
    items.cells[limits] = items.cells[table]
    return limits


def _put(load: Load, stated: Stated, place: str, ledger: Ledger, is_station: bool = False) -> None:
    for kind, (figure, heading) in stated.items():
        if kind not in load.limits:
            load.limits[kind] = figure, heading
        elif load.limits[kind][0] != figure:
            ledger.warnings.append(f"{place}: {load.name} has a figure for this already, which was kept.")
    unit = stated["available"][0].unit if "available" in stated else ""
    if not load.is_settled and not load.is_labour:
        is_timed = is_time(load.unit or unit) or (is_station and not load.unit and not unit)
        load.kind = "time" if is_timed else "use" if unit else load.kind


def _read_special_rows(table: Table, items: Items, loads: Loads, ledger: Ledger) -> None:
    signs = {row: table.sheet.rows[row] for row in table.rows("skip")[:100]}
    for row in table.rows(*SPECIAL_ROWS):
        kind, label, name = table.row_kinds[row], heading_of(table.label(row)), table.row_name(row)
        if label.text.casefold() != kind:
            ledger.guesses.append(f"{name} holds {_WHAT[kind]}.")
        for column in table.columns:
            cell, load = table.sheet.rows[row][column.place], loads.of_column.get((table, column.place))
            if load and (figure := items.cells[table].figure(row, replace(column, heading=Heading("")))):
                takes_label = kind != "cost" and (
                    load.kind == "time" or not load.unit or is_time(load.unit) == is_time(label.unit)
                )
                figure = Figure(
                    figure.value, figure.unit or label.unit * takes_label or load.unit * (kind != "cost")
                )
                sign = next(
                    (
                        sides_of(it[column.place], row < at)
                        for at, it in signs.items()
                        if it[column.place] in SIGNS
                    ),
                    None,
                )
                sides = sign if sign and kind in ("available", "required") else (kind,)
                _put(load, dict.fromkeys(sides, (figure, label)), name, ledger)
            elif not load and column.holds_figures and is_figure(cell):
                ledger.left_out.append(
                    f"{table.place(row, column)}: only machines and materials take such a figure."
                )


_WHAT = {
    "available": "what is available",
    "required": "what is required",
    "machines": "the numbers of machines",
    "cost": "the costs of machines and materials",
}


def _read_table(table: Table, items: Items, loads: Loads, ledger: Ledger) -> Iterator[Bound]:
    naming = table.having("station", "material") + table.having("code")
    if not naming:
        return
    is_station, strangers = naming[0].meaning == "station", []
    rows, periods = table.rows("entry"), table.having("period")[:1]
    columns = counted_columns(table, ledger)
    if periods and len(titles := [*dict.fromkeys(table.text(row, periods[0]) for row in rows)]) > 1:
        chosen = period_among(titles, table.key, table.column_name(periods[0]), ledger)
        ledger.left_out += [
            f"{table.column_name(periods[0])}, {it}: another period." for it in titles if it not in chosen
        ]
        rows = [row for row in rows if table.text(row, periods[0]) in chosen]
    # Stock may lie in several places.
    found: dict[Load, tuple[str, Stated]] = {}
    for row in rows:
        names = [name for it in naming if (name := table.text(row, it))]
        if not names or not (stated := stated_in(table, row, columns, items, names[0])):
            continue
        is_timed = is_station or any(is_time(figure.unit) for figure, _ in stated.values())
        if load := _partner(loads, names, is_timed, len(rows) == 1):
            if (
                load.name in names[1:]
                and not naming[0].heading.has("code")
                and load not in loads.of_column.values()
            ):
                load.name = names[0]
            if (
                load in found
                and found[load][0] == names[0]
                and "available" in stated
                and "available" in found[load][1]
            ):
                (old, heading), new = found[load][1]["available"], stated["available"][0]
                if old.unit == new.unit:
                    load.limits["available"] = found[load][1]["available"] = (
                        Figure(added([old.value, new.value]), old.unit),
                        heading,
                    )
                    ledger.guesses.append(f"{table.row_name(row)} was added to the figure above it.")
                    continue
            found[load] = names[0], stated
            _put(load, stated, table.row_name(row), ledger, is_station)
        elif item := _product_in(names[0], items):
            is_least = heading_of(names[0]).has("min", "firm") and not any(
                it in SIGNS for it in table.sheet.rows[row]
            )
            kinds = {"available": "min" if is_least else "max", "required": "min"}
            if heading_of(names[0]).has("min", "max", "demand", "firm") or any(
                it in SIGNS for it in table.sheet.rows[row]
            ):
                yield from (
                    Bound(item, kinds[kind], figure) for kind, (figure, _) in stated.items() if kind in kinds
                )
            else:
                ledger.left_out.append(f"{table.row_name(row)}: stock of a finished product.")
        else:
            strangers.append(names[0])
    if strangers:
        ledger.warnings.append(
            f"{table.name}: no product uses {few_of(strangers)}, "
            f"so {'their' if strangers[1:] else 'its'} figures are left out."
        )


def _partner(loads: Loads, names: list[str], is_timed: bool, is_alone: bool) -> Load | None:
    directories = [loads.directories[kind] for kind in (("time", "use") if is_timed else ("use", "time"))]
    is_timed |= heading_of(names[0]).is_timed
    for directory in directories[:: -1 if is_timed and directories[0] is loads.directories["use"] else 1]:
        if load := directory.find(*names):
            return load
    for directory in directories:
        if (load := directory.resembling(names[0])) and "available" not in load.limits:
            return load
    machines = loads.of_kind("time")
    is_anonymous = len(machines) == 1 and (
        not stems_of(names[0]) - {"machin"} or (machines[0].name == "Machine" and is_alone)
    )
    return machines[0] if is_timed and is_anonymous else None


def _product_in(name: str, items: Items) -> Item | None:
    """As in "Max demand for desks"."""
    if item := items.directory.find(name):
        return item
    words = stems_of(name)
    found = [it for it in items.all[:200] if stems_of(it.name) and stems_of(it.name) <= words]
    return (
        found[0]
        if (len(found) == 1 and heading_of(name).has("min", "max", "demand", "firm", "decision"))
        or (len(found) == 1 and stems_of(found[0].name) == words)
        else None
    )
