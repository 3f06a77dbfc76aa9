"""Giving a machine or a material the figures that the files state for it."""

import math

from goalprog.importing.description import Range
from goalprog.importing.headings import Heading
from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.plant.capacities import Stated
from goalprog.importing.plant.cells import Figure, added
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.vocabulary import is_time, ratio

WHAT = {
    "available": "what is available",
    "required": "what is required",
    "machines": "the numbers of machines",
    "cost": "the costs of machines and materials",
}


def put(load: Load, stated: Stated, origin: Range, assembly: Assembly, is_station: bool = False) -> None:
    """Give a load its figures. One that it has already from elsewhere is a question."""
    for kind, (figure, heading) in stated.items():
        if kind == "setup":
            _put_setup(load, figure, assembly)
        elif kind == "cost" and load.has_own_rates:
            continue
        elif kind not in load.limits:
            load.limits[kind], load.origins[kind] = (figure, heading), origin
        else:
            _put_second(load, kind, figure, heading, origin, assembly)
    unit = stated.get("available", (Figure(0.0),))[0].unit
    if not load.is_settled and not load.is_labour:
        if is_time(load.unit or unit) or (is_station and not load.unit and not unit):
            load.kind = "time"
        elif unit:
            load.kind = "use"


def _put_second(
    load: Load, kind: str, figure: Figure, heading: Heading, origin: Range, assembly: Assembly
) -> None:
    """Ask whether a second figure replaces the first, or adds to it as wages do to a machine's rate."""
    (old, old_heading), earlier = load.limits[kind], load.origins.get(kind, origin)
    factor = ratio(figure.unit, old.unit) or 1
    if kind == "cost":
        factor = 1 / factor
    is_on_top = kind == "cost" and not load.is_labour and heading.has("labour") != old_heading.has("labour")
    if math.isclose(figure.number * factor, old.number) and not is_on_top:
        return
    text = f"Two places give {WHAT[kind]} for {load.name}. Which counts?"
    options = {"first": f"{earlier.place}: {old.value}", "second": f"{origin.place}: {figure.value}"}
    options = {"sum": "They add up"} | options if is_on_top else options | {"sum": "They add up"}
    answer = assembly.ledger.ask(origin.key, f"second {kind}", text, options, reach=WHOLE_COLUMN)
    if answer == "second":
        load.limits[kind], load.origins[kind] = (figure, heading), origin
    elif answer == "sum":
        load.limits[kind] = Figure(added([old.value, figure.times(factor).value]), old.unit), old_heading


def _put_setup(load: Load, figure: Figure, assembly: Assembly) -> None:
    """A machine's own set-up holds for each product that has none of its own there."""
    for item in assembly.items.all:
        own_steps = [figures for _, machine, figures in assembly.loads.steps.get(item, ()) if machine is load]
        for figures in own_steps:
            figures.setdefault("setup", figure)
        if load.visits(item):
            load.figures["setup"].setdefault(item, figure)
