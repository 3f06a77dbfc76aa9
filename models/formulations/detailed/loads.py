"""A relaxation of a detailed plant: it knows each lot's length and each machine's load, but no sequence.

No plan is better than its optimum. It stays small, since the lots of a product share their variables.
"""

import math
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
import pyomo.core as pyo

from models.detailed.extent import Scale
from models.detailed.lateness_bound import groups_in
from models.detailed.lengths import lengths_of
from models.detailed.plant import DetailedPlant
from models.formulations.detailed.production import (
    add_choices,
    add_order_of_like_lots,
    add_rule,
    add_variables,
    production_model,
)
from models.plant.orders import Mode
from models.plant.shop import Vector

# With more alternatives than this, a station's set-ups count only in proportion to its share of a product.
MOST_ALTERNATIVES = 300


class _Visit(NamedTuple):
    """One step of a product at one of its stations."""

    product: int
    mode: Mode
    # The variables for how much of the product goes there, and for whether any does.
    amount: Any
    is_used: Any
    lot_count: int
    # The least time before any of its lots can be there, and from there until one is ready.
    head: float
    tail: float
    # Whether it may be what shows that its station is used, or that its family comes there.
    is_counted: bool = True


def load_model(plant: DetailedPlant, largest: Vector, scale: Scale) -> pyo.ConcreteModel:
    """Return the relaxation, for lots of at most these amounts."""
    model = production_model(plant, largest, scale)
    add_order_of_like_lots(model, plant)
    _add_lot_lengths(model, plant)
    _add_due_dates(model, plant)
    _add_loads(model, plant, _add_visits(model, plant, largest, scale), scale)
    return model


def _add_lot_lengths(model: pyo.ConcreteModel, plant: DetailedPlant) -> None:
    within, late = {}, {}
    for number, (lot, length) in enumerate(zip(plant.lots, lengths_of(plant).lots, strict=True)):
        is_made = model.is_made[lot.name]
        soonest = lot.release + length.of(lot.least)
        if plant.operations_of(number) and lot.is_fixed:
            model.makespan.setlb(max(model.makespan.lb, soonest))
        elif plant.operations_of(number):
            ready = (lot.release + length.fixed) * is_made + length.per_unit * model.amount[lot.name]
            within[lot.name] = ready <= model.makespan
        if soonest > lot.due:
            late[lot.name] = model.late[lot.name] >= (soonest - lot.due) * is_made
    add_rule(model, "lot_ends_within_the_makespan", within)
    add_rule(model, "order_is_late_by_itself", late)


def _add_due_dates(model: pyo.ConcreteModel, plant: DetailedPlant) -> None:
    """Have the promises that are due by some date fit on their machines by then, or be late."""
    relations = {}
    for number, group in enumerate(groups_in(plant)):
        for tasks in group.most_urgent():
            room = max(0.0, tasks[-1].due - min(task.head for task in tasks))
            if sum(task.work for task in tasks) > group.machine_count * room:
                lots = [(task.work, plant.lots[task.lot]) for task in tasks]
                work = sum(time for time, lot in lots if lot.is_required)
                work += pyo.quicksum(
                    time * model.is_made[lot.name] for time, lot in lots if not lot.is_required
                )
                relations[number, len(tasks)] = work <= group.machine_count * (room + model.lateness)
    add_rule(model, "promises_fit_before_their_dates", relations)


def _add_visits(
    model: pyo.ConcreteModel, plant: DetailedPlant, largest: Vector, scale: Scale
) -> dict[int, list[_Visit]]:
    """Share each product out over the alternatives of its steps. Returns the visits by station."""
    shop = plant.shop
    times = lengths_of(plant).operations
    products = [number for number, lots in enumerate(plant.lots_by_product) if lots]
    sizes = {
        (product, step, mode.station): scale.figures.item(plant.places.products + product)
        for product in products
        for step, modes in enumerate(plant.routings[product])
        for mode in modes
        if len(modes) > 1
    }
    shares = add_variables(model, "share", sizes)
    is_coarse = len(sizes) > MOST_ALTERNATIVES
    is_used = add_choices(model, "is_used", () if is_coarse else sizes)

    visits = defaultdict(list)
    shared_out, used, linked = {}, {}, {}
    for product in products:
        lots = plant.lots_by_product[product]
        quantity = model.quantity[shop.names[product]]
        is_made = model.is_product_made[shop.names[product]]
        free_lots = plant.free_lots_of(product)
        most = largest[lots[: len(lots) - len(free_lots)]].sum()
        most += min(largest[free_lots].sum(), shop.products[product].maximum)
        for step, modes in enumerate(plant.routings[product]):
            around = [times[plant.operations_of(lot)[step]] for lot in lots]
            ends = min(time.head for time in around), min(time.tail for time in around)
            if len(modes) == 1:
                visits[modes[0].station].append(
                    _Visit(product, modes[0], quantity, is_made, len(lots), *ends)
                )
                continue
            indexes = [(product, step, mode.station) for mode in modes]
            shared_out[product, step] = pyo.quicksum(shares[index] for index in indexes) == quantity
            if not is_coarse:
                used[product, step] = pyo.quicksum(is_used[index] for index in indexes) >= is_made
            for mode, index in zip(modes, indexes, strict=True):
                least_use = shares[index] / float(most) if 0 < most < math.inf else 0
                use = least_use if is_coarse else is_used[index]
                visit = _Visit(product, mode, shares[index], use, len(lots), *ends, is_counted=not is_coarse)
                visits[mode.station].append(visit)
                if not is_coarse:
                    linked[index] = is_used[index] >= least_use
    add_rule(model, "product_is_shared_out", shared_out)
    add_rule(model, "step_uses_a_station", used)
    add_rule(model, "only_a_used_station_has_a_share", linked)
    return visits


def _add_loads(
    model: pyo.ConcreteModel, plant: DetailedPlant, visits: dict[int, list[_Visit]], scale: Scale
) -> None:
    shop = plant.shop
    is_station_used = add_choices(model, "is_station_used", visits, is_branched=False)
    changeovers = _add_changeovers(model, plant, visits, scale)
    longest_changeover = max((row.time for row in shop.changeovers), default=0.0)
    relations: dict[tuple, Any] = {}
    for station, machine in enumerate(shop.machines):
        work = model.work[machine.name]
        own = visits.get(station)
        if not own:
            work.setub(0)
            continue
        count = shop.counts.item(station)
        running = pyo.quicksum(visit.mode.time_per_unit * visit.amount for visit in own)
        least = (
            running + pyo.quicksum(visit.mode.setup * visit.is_used for visit in own) + changeovers[station]
        )
        most_between = sum(visit.lot_count * (visit.mode.setup + longest_changeover) for visit in own)
        idle = min(visit.head for visit in own) + min(visit.tail for visit in own)
        relations[station, "least"] = work >= least
        relations[station, "most"] = work <= running + most_between
        relations[station, "all"] = work <= count * model.makespan
        relations[station, "ends"] = least + count * idle * is_station_used[station] <= count * model.makespan
        if idle > 0:
            relations |= _shown_by(is_station_used[station], own)
    add_rule(model, "station_has_its_load", relations)


def _shown_by(is_so: Any, visits: list[_Visit]) -> dict[tuple, Any]:
    """Return the constraints by which a variable is 1 if any of some visits is used."""
    uses = [visit.is_used for visit in visits if visit.is_counted]
    if any(use.lb == 1 for use in uses):
        is_so.setlb(1)
        return {}
    return {(is_so.name, number): is_so >= use for number, use in enumerate(uses)}


def _add_changeovers(
    model: pyo.ConcreteModel, plant: DetailedPlant, visits: dict[int, list[_Visit]], scale: Scale
) -> Any:
    """Add each station's least changeovers: the quickest into each family, but for the first on a machine."""
    entering: dict[int, dict[str, float]] = {}
    for station, own in visits.items():
        families = list(dict.fromkeys(plant.families[visit.product] for visit in own))
        if len(families) > 1 and plant.tables[station].times.any():
            times = plant.tables[station].among(families)
            np.fill_diagonal(times, np.inf)
            entering[station] = dict(zip(families, times.min(axis=0).tolist(), strict=True))
    indexes = [(station, family) for station, times in entering.items() for family in times]
    is_family_there = add_choices(model, "is_family_there", indexes, is_branched=False)
    changeovers = add_variables(model, "changeovers", dict.fromkeys(visits, scale.makespan))

    relations: dict[tuple, Any] = {}
    for station, times_by_family in entering.items():
        by_family = defaultdict(list)
        for visit in visits[station]:
            by_family[plant.families[visit.product]].append(visit)
        for family, kin in by_family.items():
            relations |= _shown_by(is_family_there[station, family], kin)
        all_entries = pyo.quicksum(
            time * is_family_there[station, name] for name, time in times_by_family.items()
        )
        first_entries = sum(sorted(times_by_family.values())[-plant.shop.counts.item(station) :])
        relations[station, "sum"] = changeovers[station] >= all_entries - first_entries
    add_rule(model, "each_family_is_entered", relations)
    return changeovers
