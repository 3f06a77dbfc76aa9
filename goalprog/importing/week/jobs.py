"""Order books that hold the times of their own jobs, so that each job is a product of its own."""

from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.items import Item
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.lines import Line
from goalprog.importing.week.order_rules import ORDERS
from goalprog.importing.week.words import says
from goalprog.reading.rough_numbers import size_of

_TIMES_FOR = {"job": "For the whole job", "piece": "For each piece"}


def with_own_work(lines: list[Line], assembly: Assembly) -> list[Line]:
    """Give each job of a book its product and its steps, and return one line for each job.

    A book with a column of machines has a row for each operation of a job.
    """
    table = lines[0].table
    jobs: dict[tuple[str, str, int], Line] = {}
    names: set[str] = set()
    for line in lines:
        own_row = line.row
        if table.having("station") and line.number:
            own_row = 0
        job = jobs.setdefault((line.number, line.text("product"), own_row), line)
        if not job.item:
            name = " ".join(filter(None, [line.number, line.text("product")]))
            if name in names:
                name = f"{name} (row {table.sheet.row_numbers[line.row]})"
            names.add(name)
            job.item = Item(name)
            assembly.items.all.append(job.item)
        _add_steps(line, job, assembly)
    return list(jobs.values())


def _add_steps(line: Line, job: Line, assembly: Assembly) -> None:
    table, loads = line.table, assembly.loads
    work = table.having("time", "rate")
    steps: dict[str, dict[str, Figure]] = {}
    for column in work:
        if figure := loads.per_unit(table, line.row, column):
            if not isinstance(job.ordered, str) and is_for_whole_job(table, column, assembly):
                figure = figure.times(1 / job.ordered)
            steps.setdefault(_machine_of(line, column), {})["time"] = figure
    steps = {name: figures for name, figures in steps.items() if figures["time"].value}
    for column in table.having("setup"):
        if figure := loads.per_unit(table, line.row, column):
            name = _machine_of(line, column)
            owners = list(steps)
            if any(_machine_of(line, other) == name for other in work):
                owners = [name]
            for owner in owners:
                steps.setdefault(owner, {})["setup"] = figure
    assert job.item
    for name, figures in steps.items():
        load = loads.named("time", name, table.name)
        loads.steps[job.item].append((size_of(line.text("sequence")), load, figures))


def _machine_of(line: Line, column: Column) -> str:
    if line.text("station") and len(line.table.having("time", "rate")) == 1:
        return line.text("station")
    return column.heading.name or "Machine"


def is_for_whole_job(table: Table, column: Column, assembly: Assembly) -> bool:
    """Return whether the times of a job are for all its pieces together. It asks unless the heading says."""
    heading = column.heading
    if column.meaning == "rate" or heading.count != 1 or says(heading.text, "each") or heading.per_unit:
        return False
    is_called_so = heading.has("total") or any(
        says(text, "for_the_job") for text in (heading.text, heading.above)
    )
    if is_called_so or not any(book.having("quantity", "remaining") for book in assembly.tables):
        return True
    if "cycle" in heading.text.casefold() or (table.kind == ORDERS and not table.having("order", "customer")):
        return False
    text = f"{table.name}: are the times of a job for all its pieces together, or for each?"
    options = _TIMES_FOR
    if heading.unit != "hour":
        options = dict(reversed(_TIMES_FOR.items()))
    return assembly.ledger.ask(table.key, "job times", text, options, reach=WHOLE_COLUMN) == "job"


def share_out_job_times(lines: list[Line], assembly: Assembly) -> None:
    """Make the times of a routing by order number those of one piece, if they are for the whole job."""
    for table, rows in assembly.items.rows.items():
        routed = set(rows.values())
        jobs = {line.item: line for line in lines if line.item in routed}
        if not (jobs and table.having("time") and is_for_whole_job(table, table.having("time")[0], assembly)):
            continue
        for item, line in jobs.items():
            if not item or isinstance(line.ordered, str):
                continue
            for _, _, figures in assembly.loads.steps.get(item, ()):
                if "time" in figures:
                    figures["time"] = figures["time"].times(1 / line.ordered)
            for (own_table, _), load in assembly.loads.of_column.items():
                if own_table is table and load.kind == "time" and item in load.figures["time"]:
                    load.figures["time"][item] = load.figures["time"][item].times(1 / line.ordered)
