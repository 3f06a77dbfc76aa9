"""Yields and scrap, which make a good piece take more than its recipe and its routing say."""

from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.plant.cells import SHARE
from goalprog.importing.plant.items import Item, Items
from goalprog.importing.plant.loads import Load, Loads
from goalprog.importing.survey.tables import Column, Table

_OF_SCRAP = {
    "materials": "Add this share to the materials",
    "all": "Add this share to the materials and the times",
    "lost materials": "This share of the materials is lost",
    "lost": "This share of the pieces is lost, with their materials and times",
}
_OF_YIELD = {
    "lost materials": "Divide the materials by it",
    "lost": "Divide the materials and the times by it",
}
_WITH_COSTS = {"lost costs": "The lost pieces take their costs too, beside their materials and times"}
_OF_STEPS = {
    "time": "Add this share to the step's time",
    "lost time": "The step takes longer, to make up for what it loses",
    "lost": "The lost pieces take their materials and the earlier steps too",
}


def allow_for_losses(items: Items, loads: Loads, ledger: Ledger) -> None:
    """Raise the uses and times by each column of losses, in the way that the user says."""
    for table, rows in items.rows.items():
        for column in table.having("loss"):
            losses = _losses(table, column, items)
            options = {True: _OF_YIELD, False: _OF_SCRAP}[column.heading.has("yield")]
            if table.having("material"):
                options = {"lost materials": options["lost materials"]}
            elif table.having("station"):
                options = {
                    key: words for key, words in _OF_STEPS.items() if key != "time" or options is _OF_SCRAP
                }
            if not table.having("material", "station") and not loads.of_kind("use"):
                # Without materials, only what it does to the times can change the plan.
                options = {key: words for key, words in options.items() if "materials" not in key}
            if not table.having("material", "station") and items.series("cost"):
                options = options | _WITH_COSTS
            if not losses:
                ledger.left_out.append(f"{table.column_name(column)}: no product loses anything.")
                continue
            options = options | {"skip": "The figures allow for it already"}
            text = f"{table.column_name(column)}: how does this count?"
            answer = ledger.ask(table.key, column.title, text, options, reach=WHOLE_COLUMN)
            if answer == "skip":
                ledger.left_out.append(f"{table.column_name(column)}: the figures allow for it already.")
                continue
            for row, loss in losses.items():
                factor = 1 + loss
                if answer.startswith("lost"):
                    factor = 1 / (1 - loss)
                if materials := table.having("material"):
                    load = loads.directories["use"].find(table.text(row, materials[0]))
                    if load and (use := load.figures["time"].get(rows[row])):
                        load.figures["time"][rows[row]] = use.times(factor)
                elif stations := table.having("station"):
                    load = loads.directories["time"].find(table.text(row, stations[0]))
                    _raise_step(rows[row], load, factor, answer == "lost", loads)
                else:
                    _raise(rows[row], factor, answer in ("all", "lost", *_WITH_COSTS), loads)
                for cost in items.series("cost") * (answer in _WITH_COSTS):
                    if rows[row] in cost.figures:
                        cost.figures[rows[row]] = cost.figures[rows[row]].times(factor)


def _losses(table: Table, column: Column, items: Items) -> dict[int, float]:
    """Return the share that is lost on each row that loses some."""
    figures = {row: found for row in items.rows[table] if (found := items.cells[table].figure(row, column))}
    is_in_percent = any(figure.number > 1 for figure in figures.values()) or (
        column.heading.is_percent and not column.heading.has("yield")
    )
    losses = {}
    for row, figure in figures.items():
        share = figure.number
        if is_in_percent and figure.unit != SHARE:
            share /= 100
        if column.heading.has("yield"):
            share = 1 - share
        if 0 < share < 1:
            losses[row] = share
    return losses


def _raise(item: Item, factor: float, with_times: bool, loads: Loads) -> None:
    """A product's losses raise all that it takes. A material's raise each use of it."""
    material = loads.directories["use"].find(item.code or item.name, item.name)
    is_made = bool(loads.steps.get(item)) or any(item in load.figures["time"] for load in loads.all)
    if material and not is_made:
        material.figures["time"] = {user: use.times(factor) for user, use in material.figures["time"].items()}
    for load in loads.all:
        if item in load.figures["time"] and (with_times or (load.kind == "use" and not load.is_labour)):
            load.figures["time"][item] = load.figures["time"][item].times(factor)
    for _, _, figures in loads.steps.get(item, ()):
        if with_times and "time" in figures:
            figures["time"] = figures["time"].times(factor)


def _raise_step(item: Item, machine: Load | None, factor: float, with_earlier: bool, loads: Loads) -> None:
    steps = sorted(loads.steps.get(item, ()), key=lambda step: step[0] or 0)
    last = next((place for place, step in enumerate(steps) if step[1] is machine), -1)
    for _, load, figures in steps[: last + 1]:
        if "time" in figures and (with_earlier or load is machine):
            figures["time"] = figures["time"].times(factor)
    if with_earlier:
        _raise(item, factor, False, loads)
