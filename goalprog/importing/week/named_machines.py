"""A column that says on which machines one of the steps in a table of products is done."""

from itertools import accumulate

from goalprog.importing.headings import stems_of
from goalprog.importing.ledger import WHOLE_TABLE
from goalprog.importing.names import Directory
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.routings import listed_machines, names_in
from goalprog.importing.week.words import says, says_only

# "Coiler" and "Coiling" have this many letters in common.
_SHORTEST_ROOT = 4


def read_named_machines(assembly: Assembly) -> None:
    """Put the machines in a cell such as "Coiler 1 or Coiler 2" in the place of the step "Coiling"."""
    loads = assembly.loads
    for table, rows in assembly.items.rows.items():
        steps = {
            place: load
            for (own_table, place), load in loads.of_column.items()
            if own_table is table and load.kind == "time"
        }
        is_long = table.having("station", "period") or table.having("quantity")
        if not steps or is_long or any(item in loads.steps for item in rows.values()):
            continue
        naming = {
            step: column
            for column in table.having("skip", "alternative", "material")
            if not column.is_chosen and (step := _step_of(table, column, steps, assembly))
        }
        if naming:
            _make_routings(table, list(dict.fromkeys(steps.values())), naming, assembly)


def _step_of(table: Table, column: Column, steps: dict[int, Load], assembly: Assembly) -> Load | None:
    """Return the step whose machines a column names. It asks unless their names show that."""
    texts = {table.text(row, column) for row in table.rows("entry")} - {""}
    names = {name for text in texts for name in names_in(text, Directory())}
    if not names or not all(name[0].isalpha() for name in names):
        return None
    if column.place + 1 in steps and _says_where(column, names, assembly):
        return steps[column.place + 1]
    akin = [step for step in steps.values() if all(_are_akin(name, step.name) for name in names)]
    are_numbered = all(len(name.split()[-1]) == 1 or name[-1].isdigit() for name in names)
    offers_choice = are_numbered and any(len(names_in(text, Directory())) > 1 for text in texts)
    is_headed_so = column.heading.has("station") or says(column.heading.text, "choice")
    if not (offers_choice or (akin and (are_numbered or is_headed_so))):
        return None
    nearest = sorted(steps, key=lambda place: abs(place - column.place))
    by_name = {step.name: step for step in [*akin, *(steps[place] for place in nearest)]}
    options = {name: f"The machines for {name}" for name in by_name} | {"skip": "Leave it out"}
    likely = None
    if len(akin) == 1:
        likely = akin[0].name
    text = f"{table.column_name(column)}: which machines does this name?"
    name = f"machines in {column.title}"
    return by_name.get(assembly.ledger.ask(table.key, name, text, options, likely, reach=WHOLE_TABLE))


def _says_where(column: Column, names: set[str], assembly: Assembly) -> bool:
    """Return whether a column such as "Op 1" or "Mould on" has the machine for the time that follows it."""
    heading = column.heading
    is_headed_so = heading.has("operation") or heading.text.casefold().endswith((" on", " at"))
    return is_headed_so or all(map(listed_machines(assembly).find, names))


def _is_second_choice(column: Column) -> bool:
    return says(column.heading.text, "alternative") or says_only(
        column.heading.text.partition(" ")[0], "either"
    )


def _are_akin(name: str, other: str) -> bool:
    roots = {stem[:_SHORTEST_ROOT] for stem in stems_of(name) if stem.isalpha()}
    return any(stem[:_SHORTEST_ROOT] in roots for stem in stems_of(other))


def _make_routings(table: Table, steps: list[Load], naming: dict[Load, Column], assembly: Assembly) -> None:
    """Move the times in a table's columns into a routing for each of its products."""
    loads = assembly.loads
    numbers = list(accumulate(not (step in naming and _is_second_choice(naming[step])) for step in steps))
    for row, item in assembly.items.rows[table].items():
        for number, step in zip(numbers, steps, strict=True):
            if not step.visits(item):
                continue
            figures = {kind: own.pop(item) for kind, own in step.figures.items() if item in own}
            machine = step
            if step in naming and (name := table.text(row, naming[step])):
                machine = loads.named("time", name, table.column_name(naming[step]))
            loads.steps[item].append((float(number), machine, figures))
    visited = {machine for routing in loads.steps.values() for _, machine, _ in routing}
    for step in naming.keys() - visited:
        if not any(step.figures.values()):
            loads.drop(step)
