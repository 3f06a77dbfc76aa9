"""What a list of machines says of them beyond their hours: the members of each group, and the queues."""

from collections import Counter

from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.routing import Step, find_machine, sum_of
from goalprog.importing.plant.time_formats import format_of
from goalprog.importing.survey.retired import standing_of
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import is_time, ratio
from goalprog.importing.week.time_bases import step_of
from goalprog.reading.sheet import few_of


def count_members(assembly: Assembly) -> None:
    """Give each group that the routings name as many machines as a list has rows for it."""
    for table in assembly.tables:
        for column in table.having("member")[:1]:
            # Rows without figures are no entries, and such a list has none.
            rows = [row for row in table.row_kinds if table.text(row, column)]
            idle = [row for row in rows if _is_out_of_use(table, row)]
            counts = Counter(_machine_in(table, row, assembly) for row in rows if row not in idle)
            for machine, count in counts.items():
                if machine:
                    machine.limits["machines"] = Figure(float(count)), column.heading
            but = f", except {few_of([table.text(row, column) for row in idle])}" * bool(idle)
            assembly.ledger.guesses.append(f"{table.name}: each row is one machine of its group{but}.")


def _is_out_of_use(table: Table, row: int) -> bool:
    return any(standing_of(column.heading.text, table.text(row, column)) for column in table.having("skip"))


def _machine_in(table: Table, row: int, assembly: Assembly) -> Load | None:
    names = [table.text(row, column) for column in table.having("station", "code")]
    return assembly.loads.directories["time"].find(*names) or find_machine(assembly.loads, table.label(row))


def place_queues(assembly: Assembly) -> None:
    """Turn the time for which a lot queues before a step into a wait after the step before that."""
    at_machine: dict[Load, Figure] = {}
    for table in assembly.tables:
        for column in table.having("queue"):
            for row in table.rows("entry"):
                if not (queue := _queue_in(table, row, column, assembly)):
                    continue
                if table.kind == "limits":
                    if machine := _machine_in(table, row, assembly):
                        at_machine[machine] = queue
                elif (item := assembly.items.rows[table].get(row)) and table.having("station"):
                    figures = step_of(table, row, item, assembly)
                    figures["queue"] = sum_of(queue, figures.get("queue"))
    first: dict[str, None] = {}
    for steps in assembly.loads.steps.values():
        first |= dict.fromkeys(machine.name for machine in _wait_before(steps, at_machine))
    if first:
        assembly.ledger.warnings.append(
            f"The queue at {few_of(list(first))} is left out where that is a lot's first step."
        )
    routed = {machine for steps in assembly.loads.steps.values() for _, machine, _ in steps}
    if unrouted := [machine.name for machine in at_machine if machine not in routed]:
        assembly.ledger.warnings.append(
            f"The queue at {few_of(unrouted)} is left out: no routing goes there."
        )


def _queue_in(table: Table, row: int, column: Column, assembly: Assembly) -> Figure | None:
    figure = assembly.items.cells[table].figure(row, column)
    if not figure or not figure.value:
        return None
    units = table.having("unit")
    for beside in [it for it in units if it.place > column.place][:1] or units[-1:]:
        if not figure.unit and is_time(unit := format_of(table.text(row, beside)).unit):
            return Figure(figure.value, unit)
    return figure


def _wait_before(steps: list[Step], at_machine: dict[Load, Figure]) -> list[Load]:
    """Add a routing's queues to its waits, and return the machines whose queue has no step before it."""
    if not at_machine and not any("queue" in figures for _, _, figures in steps):
        return []
    is_numbered = all(number is not None for number, _, _ in steps)
    stages: dict[float, list[Step]] = {}
    for place, step in enumerate(steps):
        stages.setdefault((step[0] or 0) if is_numbered else place, []).append(step)
    unplaced: list[Load] = []
    before: list[Step] = []
    for _, stage in sorted(stages.items()):
        queues = [figures.pop("queue", None) or at_machine.get(machine) for _, machine, figures in stage]
        if all(queues):
            # Of several machines for a step, a lot can always queue for the one that takes it soonest.
            queue = min(filter(None, queues), key=lambda it: it.number * (ratio(it.unit, "minute") or 1))
            for _, _, figures in before:
                figures["wait"] = sum_of(queue, figures.get("wait"))
            if not before:
                unplaced.append(stage[0][1])
        before = stage
    return unplaced
