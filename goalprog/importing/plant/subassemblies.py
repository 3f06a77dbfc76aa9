"""Parts that are themselves made, whose work and materials may count towards what contains them."""

from graphlib import CycleError, TopologicalSorter

from goalprog.importing.ledger import Ledger
from goalprog.importing.plant.items import Item, Items
from goalprog.importing.plant.loads import Load, Loads
from goalprog.importing.plant.routing import LEAVE_OUT, Step, stages_of
from goalprog.reading.sheet import few_of

_OPTIONS = {
    "made": "Add the part's work and materials to theirs",
    "bought": "Count the part as a material, without its own work",
    **LEAVE_OUT,
}


def settle_subassemblies(items: Items, loads: Loads, ledger: Ledger) -> set[Item]:
    """Apply the user's reading of the parts that are made, and return the products to leave out."""
    made = {item for load in loads.all for item, figure in load.figures["time"].items() if figure.value}
    made |= {item for item, steps in loads.steps.items() if steps}
    in_columns = set(loads.of_column.values())
    parts = {
        item: load
        for load in loads.of_kind("use")
        if load not in in_columns
        and (item := items.directory.find(load.name))
        and item in made
        # "Amber Jar" may be a candle, and "Amber jar" the glass that it is poured into.
        and item not in load.figures["time"]
    }
    if not parts:
        return set()
    text = (
        "goalprog cannot model sub-assemblies with lots of their own, and the files say how to make "
        f"{few_of([item.name for item in parts])}. "
        "What should it do with the products that contain such a part?"
    )
    answer = ledger.ask("", "sub-assemblies", text, _OPTIONS)
    if answer == "made":
        _add_to_their_users(parts, items, loads, ledger)
    for item in parts:
        if item.is_part:
            _forget(item, loads)
    if answer == "skip":
        return {item for load in parts.values() for item in load.figures["time"]}
    return set()


def _add_to_their_users(parts: dict[Item, Load], items: Items, loads: Loads, ledger: Ledger) -> None:
    users = {part: list(load.figures["time"]) for part, load in parts.items()}
    try:
        # The innermost parts go first, so that each is complete when it is added.
        order = [item for item in TopologicalSorter(users).static_order() if item in parts][::-1]
    except CycleError as error:
        ledger.obstacles.append(f"By the bill of materials, {error.args[1][0].name} is a part of itself.")
        return
    for part in order:
        for user, quantity in parts[part].figures["time"].items():
            _add(part, quantity.number, user, loads)
        loads.drop(parts[part])
    for series in items.series("available", "cost", "setup cost"):
        if names := [part.name for part in parts if part in series.figures and series.figures[part].value]:
            ledger.warnings.append(f"{series.name} does not count for {few_of(names)} as a part.")


def _add(part: Item, quantity: float, user: Item, loads: Loads) -> None:
    """Put a part's operations before those of its user. A set-up or a wait is once for the lot."""
    for load in loads.all:
        for kind, figures in list(load.figures.items()):
            if part in figures:
                loads.add(load, kind, user, figures[part].times({"time": quantity}.get(kind, 1)))
    if not loads.steps.get(part):
        return
    stages = [
        {
            load: {kind: figure.times({"time": quantity}.get(kind, 1)) for kind, figure in figures.items()}
            for load, figures in stage.items()
        }
        for stage in stages_of(loads.steps[part])
    ]
    stages += stages_of(loads.steps.get(user, []))
    steps: list[Step] = [
        (float(number), *pair) for number, stage in enumerate(stages) for pair in stage.items()
    ]
    loads.steps[user] = steps


def _forget(part: Item, loads: Loads) -> None:
    """Forget how a part is made, and the machines and materials that only it needs."""
    needed = {load for _, load, _ in loads.steps.pop(part, [])}
    for load in loads.all:
        for figures in load.figures.values():
            if figures.pop(part, None):
                needed.add(load)
    for load in needed - {load for steps in loads.steps.values() for _, load, _ in steps}:
        if not any(load.figures.values()) and load not in loads.of_column.values():
            loads.drop(load)
