"""Columns that say how many times a machine's time counts: for each person of a crew, or for each coat."""

from goalprog.importing.headings import heading_of, stems_of
from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.plant.items import Items
from goalprog.importing.plant.loads import Load, Loads
from goalprog.importing.survey.tables import Column, Table


def multiply_by_repeats(items: Items, loads: Loads, ledger: Ledger) -> None:
    """Multiply the times that each such column is for. An empty cell counts once."""
    for table, rows in items.rows.items():
        for column in [*table.having("repeats"), *_crews(table, items, ledger)]:
            counts = {row: found.number for row in rows if (found := items.cells[table].figure(row, column))}
            if stations := table.having("station"):
                for row, count in counts.items():
                    machine = loads.directories["time"].find(table.text(row, stations[0]))
                    for _, load, figures in loads.steps.get(rows[row], ()):
                        if load is machine and "time" in figures:
                            figures["time"] = figures["time"].times(count)
                continue
            for load in _repeated(table, column, loads, ledger):
                times = load.figures["time"]
                times |= {
                    rows[row]: times[rows[row]].times(counts[row]) for row in counts if rows[row] in times
                }
                ledger.guesses.append(f"{table.column_name(column)} multiplies the times of {load.name}.")


def _crews(table: Table, items: Items, ledger: Ledger) -> list[Column]:
    """Return the columns of operators that multiply the times, since the limits count people's hours."""
    supplies = (
        column for other in items.cells if other.kind == "limits" for column in other.having("available")
    )
    hours = [column for column in supplies if column.heading.has("labour") and column.heading.is_timed]
    if not hours or any(other.kind == "orders" for other in items.cells):
        return []
    options = {
        "each": "Yes, each person's time counts",
        "no": "No, the times are for the whole crew together",
    }
    crews = []
    for column in table.having("operators"):
        text = f"{table.column_name(column)}: are the times multiplied by this, to fit {hours[0].title}?"
        if ledger.ask(table.key, "operators", text, options, reach=WHOLE_COLUMN) == "each":
            crews.append(column)
    return crews


def _repeated(table: Table, column: Column, loads: Loads, ledger: Ledger) -> list[Load]:
    """Return the machines that a column is for: the one that its heading names, or else the user's choice."""
    own = {place: load for (other, place), load in loads.of_column.items() if other is table}
    nearest = [own[place] for place in sorted(own, key=lambda place: abs(place + 0.25 - column.place))]
    timed = [load for load in nearest or loads.all if load.kind == "time" or load.is_labour]
    words = stems_of(heading_of(column.heading.text).name)
    named = [load for load in timed if words & stems_of(load.name)]
    if len(named) == 1 or len(timed) < 2:
        return named or timed
    options = {load.name: load.name for load in timed} | {"all": "All of them"}
    text = f"{table.column_name(column)}: whose times does this multiply?"
    answer = ledger.ask(table.key, f"machine of {column.title}", text, options, reach=WHOLE_COLUMN)
    return [load for load in timed if answer in (load.name, "all")]
