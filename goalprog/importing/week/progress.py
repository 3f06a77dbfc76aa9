"""Orders that are part of the way through their routing, so that only the remaining steps are planned."""

from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.routing import find_machine, stages_of
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.lines import Line
from goalprog.importing.week.machines import machines_in
from goalprog.importing.week.words import plain_words, says
from goalprog.tables.columns import FAMILY, MAX, MIN, NAMES, ROUTE, Key
from goalprog.tables.draft import Entry, free_name
from models.plant.routes import stops_of

_OPTIONS = {
    "done": "The last step that is done, so plan those after it",
    "next": "The next step to do, so plan from there",
    "skip": "Neither, so plan every step",
}
_ORDERED = Key("product", "orders")
_ROUTED, _STEP = Key("product", "operations"), Key("step", "operations")


def leave_out_finished_steps(assembly: Assembly) -> None:
    """Give each order that has passed some steps a copy of its product without them."""
    copies: dict[tuple[Entry, int], str] = {}
    for book in dict.fromkeys(line.table for line in assembly.order_lines):
        lines = {place: line for place, line in enumerate(assembly.order_lines) if line.table is book}
        for column in filter(_may_tell_progress, book.having("skip", "station", "sequence")):
            steps = {place: _step_named(line, column, assembly) for place, line in lines.items()}
            if all(step is None for step in steps.values()):
                continue
            answer = _meaning(book, column, assembly)
            for place, step in steps.items():
                if answer != "skip" and step is not None and (done := step + (answer == "done")):
                    product = assembly.columns[_ORDERED][place]
                    if (product, done) not in copies:
                        copies[product, done] = _copy_after(lines[place], done, assembly)
                    assembly.columns[_ORDERED][place] = copies[product, done]
            break


def _may_tell_progress(column: Column) -> bool:
    is_unwanted = column.is_chosen and column.meaning == "skip"
    return not is_unwanted and says(column.heading.text, "step_done", "step_to_come", "progress")


def _meaning(book: Table, column: Column, assembly: Assembly) -> str:
    options = _OPTIONS
    if not says(column.heading.text, "step_done"):
        options = {"next": options["next"], **options}
    text = f"{book.column_name(column)} names steps of the orders' routings. What does it say?"
    answer = assembly.ledger.ask(book.key, column.title, text, options)
    if answer != "skip":
        name = book.column_name(column)
        assembly.ledger.left_out[:] = [note for note in assembly.ledger.left_out if not note.startswith(name)]
    return answer


def _step_named(line: Line, column: Column, assembly: Assembly) -> int | None:
    """Return the place in an order's routing of the step that a cell names by its number or its machine."""
    text = line.table.text(line.row, column)
    if not text or not line.item:
        return None
    stages = _stages(line, assembly)
    named = {find_machine(assembly.loads, text), *machines_in(text, assembly.machines)}
    places = [place for place, stage in enumerate(stages) if named.intersection(stage)]
    if len(places) == 1:
        return places[0]
    if places or column.heading.has("operation", "sequence") or says(column.heading.text, "step"):
        numbers = sorted({number or 0 for number, _, _ in assembly.loads.steps.get(line.item, ())})
        for word in plain_words(text).split():
            if word.isdecimal() and int(word) in numbers and len(numbers) == len(stages):
                return numbers.index(int(word))
    return None


def _stages(line: Line, assembly: Assembly) -> list[list[Load]]:
    """Return the machines of each step of an order's product."""
    assert line.item
    if steps := assembly.loads.steps.get(line.item):
        return [list(stage) for stage in stages_of(steps)]
    return [[machine] for machine in assembly.machines if machine.visits(line.item)]


def _copy_after(line: Line, done: int, assembly: Assembly) -> str:
    """Add a product that is the order's own without its first steps, and return its name."""
    assert line.item
    columns, row = assembly.columns, assembly.products.index(line.item)
    names = columns[NAMES["products"]]
    passed = [machine for stage in _stages(line, assembly)[:done] for machine in stage]
    original = names[row]
    name = free_name(f"{original} after {passed[-1].name}", list(map(str, names)))
    if Key("from", "changeovers") in columns:
        # The copy needs the changeovers of the original, which a family lets them share.
        families = columns.setdefault(FAMILY, [None] * len(names))
        families[row] = families[row] or original
    places = [place for place, machine in enumerate(assembly.machines) if machine in passed]
    for key, entries in columns.items():
        if key.group == "products":
            is_passed = key.kind in ("time", "setup", "wait") and key.of in places
            entries.append(None if is_passed or key in (MIN, MAX) else entries[row])
    names[-1] = name
    if ROUTE in columns and columns[ROUTE][-1]:
        columns[ROUTE][-1] = ">".join(stops_of(str(columns[ROUTE][-1]))[done:]) or None
    for place, product in enumerate(list(columns.get(_ROUTED, ()))):
        if product == original and float(columns[_STEP][place] or 0) > done:
            for key, entries in columns.items():
                if key.group == "operations":
                    entries.append(name if key == _ROUTED else entries[place])
    return name
