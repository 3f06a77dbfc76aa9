"""A relaxation of a detailed plant: it knows each lot's length and each machine's load, but no sequence.

No plan is better than its optimum. It stays small, since the lots of a product share their variables.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pyomo.core as pyo

from models.detailed.extent import Scale
from models.detailed.lateness_bound import groups_in
from models.detailed.lengths import lengths_of
from models.detailed.open_time import OpenTime
from models.detailed.plant import DetailedPlant
from models.formulations.detailed.production import (
    add_choices,
    add_order_of_like_lots,
    add_rule,
    add_variables,
    production_model,
)
from models.formulations.production import bound
from models.plant.orders import Mode
from models.plant.shop import Vector
from models.tolerances import CHECK_TOLERANCE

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
    # The set-up that it cannot be spared.
    setup: float
    # Whether it may be what shows that its station is used, or that its family comes there.
    is_counted: bool = True


class _Kin(NamedTuple):
    """Some lots of one product that have the same steps left, and so share their variables."""

    product: int
    lots: list[int]
    # Their total amount, whether any is made, and the most that the total can be.
    amount: Any
    is_made: Any
    most: float
    # Whether a machine may be set up for them already.
    follows_settled_work: bool


def load_model(plant: DetailedPlant, largest: Vector, scale: Scale) -> pyo.ConcreteModel:
    """Return the relaxation, for lots of at most these amounts."""
    model = production_model(plant, largest, scale)
    add_order_of_like_lots(model, plant)
    _add_lot_lengths(model, plant)
    _add_due_dates(model, plant)
    _add_loads(model, plant, _add_visits(model, plant, largest, scale), scale)
    _add_open_time(model, plant, scale)
    return model


def _add_lot_lengths(model: pyo.ConcreteModel, plant: DetailedPlant) -> None:
    within, late = {}, {}
    for number, (lot, length) in enumerate(zip(plant.lots, lengths_of(plant).lots, strict=True)):
        is_made = model.is_made[lot.name]
        soonest = lengths_of(plant).soonest[number]
        if plant.takes_time(number) and lot.is_required:
            model.makespan.setlb(max(model.makespan.lb, soonest))
        if plant.takes_time(number) and not lot.is_fixed:
            ready = (lot.release + length.fixed) * is_made + length.per_unit * model.amount[lot.name]
            within[lot.name, "length"] = ready <= model.makespan
            if not plant.runs_undisturbed:
                within[lot.name, "hours"] = soonest * is_made <= model.makespan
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


def _kin_in(model: pyo.ConcreteModel, plant: DetailedPlant, largest: Vector) -> Iterator[_Kin]:
    """Yield each product's lots together, or one by one if any of them has begun."""
    for product, lots in enumerate(plant.lots_by_product):
        name = plant.shop.names[product]
        if any(plant.lots[lot].underway for lot in lots):
            for lot in lots:
                amount, is_made = model.amount[plant.lot_names[lot]], model.is_made[plant.lot_names[lot]]
                yield _Kin(product, [lot], amount, is_made, largest.item(lot), True)
        elif lots:
            free_lots = plant.free_lots_of(product)
            most = largest[lots[: len(lots) - len(free_lots)]].sum()
            most += min(largest[free_lots].sum(), plant.products[product].maximum)
            yield _Kin(product, lots, model.quantity[name], model.is_product_made[name], float(most), False)


def _add_visits(
    model: pyo.ConcreteModel, plant: DetailedPlant, largest: Vector, scale: Scale
) -> dict[int, list[_Visit]]:
    """Share each product out over the alternatives of its steps. Returns the visits by station."""
    times = lengths_of(plant).operations
    all_kin = list(_kin_in(model, plant, largest))
    sizes = {
        (number, step, mode.station): scale.figures.item(plant.places.products + kin.product)
        for number, kin in enumerate(all_kin)
        for step, modes in enumerate(plant.routing_of(kin.lots[0]))
        for mode in modes
        if len(modes) > 1
    }
    shares = add_variables(model, "share", sizes)
    is_coarse = len(sizes) > MOST_ALTERNATIVES
    is_used = add_choices(model, "is_used", () if is_coarse else sizes)

    visits = defaultdict(list)
    shared_out, used, linked = {}, {}, {}
    for number, kin in enumerate(all_kin):
        for step, modes in enumerate(plant.routing_of(kin.lots[0])):
            around = [times[plant.operations_of(lot)[step]] for lot in kin.lots]
            ends = min(time.head for time in around), min(time.tail for time in around)
            indexes = [(number, step, mode.station) for mode in modes]
            if len(modes) > 1:
                shared_out[number, step] = pyo.quicksum(shares[index] for index in indexes) == kin.amount
            if len(modes) > 1 and not is_coarse:
                used[number, step] = pyo.quicksum(is_used[index] for index in indexes) >= kin.is_made
            for mode, index in zip(modes, indexes, strict=True):
                setup = 0.0 if kin.follows_settled_work else mode.setup
                visit = _Visit(kin.product, mode, kin.amount, kin.is_made, len(kin.lots), *ends, setup)
                if len(modes) > 1:
                    least_use = shares[index] / kin.most if 0 < kin.most < math.inf else 0
                    use = least_use if is_coarse else is_used[index]
                    visit = visit._replace(amount=shares[index], is_used=use, is_counted=not is_coarse)
                    if not is_coarse:
                        linked[index] = is_used[index] >= least_use
                visits[mode.station].append(visit)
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
        settled = plant.settled_work(station)
        own = visits.get(station)
        if not own:
            model.work[machine.name].bounds = (settled, settled)
            continue
        work = model.work[machine.name] - settled
        count = shop.counts.item(station)
        running = pyo.quicksum(visit.mode.time_per_unit * visit.amount for visit in own)
        least = running + pyo.quicksum(visit.setup * visit.is_used for visit in own) + changeovers[station]
        most_between = sum(visit.lot_count * (visit.mode.setup + longest_changeover) for visit in own)
        idle = min(visit.head for visit in own) + min(visit.tail for visit in own)
        relations[station, "least"] = work >= least
        relations[station, "most"] = work <= running + most_between
        relations[station, "all"] = work <= count * model.makespan
        relations[station, "ends"] = least + count * idle * is_station_used[station] <= count * model.makespan
        if idle > 0:
            relations |= _shown_by(is_station_used[station], own)
    add_rule(model, "station_has_its_load", relations)


def _add_open_time(model: pyo.ConcreteModel, plant: DetailedPlant, scale: Scale) -> None:
    """Keep each station's work within the time that it has open, after its settled work.

    `model.open_time` has no upper bounds, until `limit_open_time` gives it those of some makespan.
    """
    stations = () if plant.runs_undisturbed else range(len(plant.shop.machines))
    open_time = add_variables(model, "open_time", dict.fromkeys(stations, scale.makespan))
    for station in stations:
        model.makespan.setlb(max(model.makespan.lb, _soonest_end_on(plant, station)))
    relations = {}
    for station in stations:
        work = model.work[plant.shop.machines[station].name] - plant.settled_work(station)
        height, slope = OpenTime(plant, [station]).line_above(model.makespan.lb)
        relations[station, "open"] = work <= open_time[station]
        # The timing lets work pass a closing by a rounding error.
        relations[station, "line"] = work <= height + slope * (1 + CHECK_TOLERANCE) * model.makespan
    add_rule(model, "station_works_in_its_open_time", relations)


def limit_open_time(model: pyo.ConcreteModel, plant: DetailedPlant, longest: float) -> list[Any]:
    """Give each station the open time that it has within a makespan, and return the variables for that."""
    for station, variable in model.open_time.items():
        variable.setub(bound(OpenTime(plant, [station]).until(longest) * (1 + CHECK_TOLERANCE)))
    return list(model.open_time.values())


def _soonest_end_on(plant: DetailedPlant, station: int) -> float:
    """Return a least makespan, from the work that only this station can do and that every plan has."""
    times = [
        lengths_of(plant).operations[number]
        for number, (lot, step, _) in enumerate(plant.operations)
        if plant.lots[lot].is_required
        and all(mode.station == station for mode in plant.routings[plant.lots[lot].product][step])
    ]
    if not times:
        return 0.0
    work = np.array([sum(time.work for time in times)])
    end = OpenTime(plant, [station]).soonest_ends(min(time.head for time in times), work).item()
    return end + min(time.tail for time in times)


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
