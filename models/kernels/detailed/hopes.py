"""The best that can still come of a plan that is only partly timed. The enumeration prunes by it.

What has begun, or must be made, is *committed*. The rest is *on offer*, and is limited like a knapsack by
each *capacity*: the time on a group of alternative machines, or the stock of a resource.
"""

from typing import NamedTuple

import numpy as np

from models.detailed.figures import DISTURBANCE, EXCESS, FLOW_TIME, INCOME, LATENESS, MAKESPAN
from models.detailed.lengths import lengths_of
from models.detailed.plant import DetailedPlant
from models.kernels.detailed.layout import Layout
from models.kernels.detailed.scoring import disturbance_of, lateness_of
from models.kernels.detailed.timing import Floor
from models.kernels.kernel import Floats, Numbers, Record, Records, kernel, record_type
from models.plant.shop import Vector
from models.tolerances import CLEAR_OF_ROUNDING

# `done` is how many of its operations have been timed. `gain` is the most that one unit adds to the income.
PROSPECT = record_type("most gain committed on_offer", "done")
# `cost` is the least that one unit pays for its machine's time, and `wait` its shortest wait.
STEP = record_type("cost wait", "is_timed")
# Its room is `stock`, plus its machines' time until the makespan, less `used`. After any work on those
# machines, at least `tail` passes until the makespan.
CAPACITY = record_type("stock used tail", "machine_count")
MOST_CAPACITIES = 12


class Outlook(NamedTuple):
    """What hopes are worked out from. The last four arrays have a stretch for each capacity."""

    # By lot, and by operation.
    prospects: Records
    steps: Records
    # The best figures that the plan could still come to, each by itself.
    figures: Floats
    capacities: Records
    # Whether each machine belongs to it, and whether each operation must be done on it.
    has_machine: Numbers
    has_operation: Numbers
    # What one unit of each lot takes of it, and the lots by their falling gain for that.
    takes: Floats
    best_first: Numbers


def outlook_of(plant: DetailedPlant, largest: Vector) -> Outlook:
    """Return the arrays for a plan that has not begun, whose lots have at most these amounts."""
    shop = plant.shop
    modes = [plant.routings[plant.lots[lot].product][step] for lot, step, _ in plant.operations]
    lot_of = np.array([operation.lot for operation in plant.operations], dtype=np.intp)
    steps = np.zeros(len(modes), STEP)
    steps["cost"] = [
        min(mode.time_per_unit * shop.machines[mode.station].cost for mode in own) for own in modes
    ]
    steps["wait"] = [min(map(plant.least_wait, own)) for own in modes]
    prospects = np.zeros(len(plant.lots), PROSPECT)
    prospects["most"] = largest
    prospects["gain"] = [lot.margin for lot in plant.lots] - np.bincount(
        lot_of, steps["cost"], len(plant.lots)
    )

    choices = [frozenset(mode.station for mode in own) for own in modes]
    rates = np.array([min(mode.time_per_unit for mode in own) for own in modes])
    tails = np.array([times.tail for times in lengths_of(plant).operations])
    # For each capacity: its record, and its stretches of `has_machine`, `has_operation` and `takes`.
    rows: list[tuple] = []
    for group in list(dict.fromkeys(choices))[:MOST_CAPACITIES]:
        has_machine = [station in group for station in plant.stations]
        is_inside = np.array([stations <= group for stations in choices])
        takes = np.bincount(lot_of, rates * is_inside, len(plant.lots))
        rows.append(((0, 0, tails[is_inside].min(), sum(has_machine)), has_machine, is_inside, takes))
    uses = shop.usage[len(shop.machines) :, [lot.product for lot in plant.lots]]
    for resource, takes in list(zip(shop.resources, uses, strict=True))[:MOST_CAPACITIES]:
        if np.isfinite(resource.available) and (takes >= 0).all():
            stock = resource.available * (1 + 2 * CLEAR_OF_ROUNDING)
            rows.append(((stock, 0, 0, 0), [False] * len(plant.stations), np.zeros(len(modes), bool), takes))

    all_takes = np.array([row[3] for row in rows], dtype=float).reshape(len(rows), len(plant.lots))
    worths = np.divide(
        prospects["gain"], all_takes, out=np.full(all_takes.shape, np.inf), where=all_takes > 0
    )
    return Outlook(
        prospects,
        steps,
        np.zeros(plant.places.length),
        np.array([row[0] for row in rows], CAPACITY),
        np.array([row[1] for row in rows], np.uint32).flatten(),
        np.array([row[2] for row in rows], np.uint32).flatten(),
        all_takes.flatten(),
        np.argsort(-worths, axis=1).astype(np.uint32).flatten(),
    )


@kernel
def _earliest_ready(layout: Layout, floor: Floor, outlook: Outlook, number: int, now: float) -> float:
    """Return when a committed lot can be ready at the soonest."""
    lot = layout.lots[number]
    amount = outlook.prospects[number].committed
    ready = floor.lots[number].ready
    for operation in range(lot.first_operation, lot.first_operation + lot.operation_count):
        if outlook.steps[operation].is_timed:
            continue
        step = layout.operations[operation]
        begins = now
        if not layout.facts[0].is_open:
            first_free = np.inf
            for option in range(step.first_option, step.first_option + step.option_count):
                first_free = min(first_free, floor.machines[layout.options[option].machine].free)
            begins = max(now, first_free)
        work = step.work + step.rate * (amount - lot.least)
        ready = max(ready, begins) + work if amount <= lot.batch else max(ready, begins + work)
        ready += outlook.steps[operation].wait
    return ready


@kernel
def _on_offer(layout: Layout, outlook: Outlook, state: Record, number: int, now: float) -> float:
    """Return the most that a lot which has not begun could add to what is committed."""
    lot = layout.lots[number]
    prospect = outlook.prospects[number]
    latest = min(state.longest, lot.due + state.most_lateness if lot.is_promise else np.inf)
    most = prospect.most
    if lot.length > 0:
        most = min(most, (latest * (1 + 2 * CLEAR_OF_ROUNDING) - now) / lot.length)
    if most < lot.least:
        return 0.0
    if lot.is_free:
        # The like lots before it have the first claim on their product's max.
        product = layout.products[lot.product]
        room = product.maximum
        for other in range(product.first_free_lot, number):
            room -= outlook.prospects[other].committed + outlook.prospects[other].on_offer
        most = min(most, room)
    return max(0.0, most - prospect.committed)


@kernel
def _use_capacities(layout: Layout, floor: Floor, outlook: Outlook, now: float) -> float:
    """Work out how much of each capacity is gone or committed. Returns the makespan that this implies."""
    makespan = 0.0
    for place in range(len(outlook.capacities)):
        capacity = outlook.capacities[place]
        capacity.used = 0.0
        if capacity.machine_count == 0:
            for lot in range(len(layout.lots)):
                capacity.used += (
                    outlook.prospects[lot].committed * outlook.takes[place * len(layout.lots) + lot]
                )
            continue
        load = 0.0
        for operation in range(len(layout.operations)):
            step = layout.operations[operation]
            amount = outlook.prospects[step.lot].committed
            is_left = amount > 0 and not outlook.steps[operation].is_timed
            if is_left and outlook.has_operation[place * len(layout.operations) + operation]:
                load += step.work + step.rate * (amount - layout.lots[step.lot].least)
        first_free = np.inf
        for machine in range(len(layout.machines)):
            if outlook.has_machine[place * len(layout.machines) + machine]:
                free = max(now, floor.machines[machine].free)
                capacity.used += free
                first_free = min(first_free, free)
        capacity.used += load
        if load > 0:
            alone = first_free + load / capacity.machine_count + capacity.tail
            makespan = max(makespan, alone, capacity.used / capacity.machine_count)
    return makespan


@kernel
def find_hopes(layout: Layout, floor: Floor, outlook: Outlook, state: Record, now: float) -> bool:
    """Work out the best figures of what is committed. Returns whether that is a whole plan as it is.

    No operation that is still to be timed starts before `now`.
    """
    income = 0.0
    makespan = 0.0
    lateness = 0.0
    is_whole = True
    for number in range(len(layout.lots)):
        lot = layout.lots[number]
        prospect = outlook.prospects[number]
        prospect.committed = floor.lots[number].amount if prospect.done > 0 else lot.least * lot.is_required
        prospect.on_offer = 0.0
        if prospect.done == 0 and prospect.gain > 0:
            prospect.on_offer = _on_offer(layout, outlook, state, number, now)
        if prospect.committed > 0:
            is_whole = is_whole and prospect.done == lot.operation_count
            ready = _earliest_ready(layout, floor, outlook, number, now)
            late = lateness_of(ready, lot.due)
            makespan = max(makespan, ready)
            lateness += late * lot.is_promise
            income += lot.margin * prospect.committed - late * lot.late_cost
            for operation in range(lot.first_operation, lot.first_operation + lot.operation_count):
                if not outlook.steps[operation].is_timed:
                    income -= outlook.steps[operation].cost * prospect.committed

    flow_time = 0.0
    for machine in range(len(layout.machines)):
        income -= layout.machines[machine].rate * floor.machines[machine].work
        flow_time += floor.machines[machine].ends
    outlook.figures[INCOME] = income
    outlook.figures[MAKESPAN] = max(makespan, _use_capacities(layout, floor, outlook, now))
    outlook.figures[LATENESS] = lateness
    outlook.figures[FLOW_TIME] = flow_time
    outlook.figures[EXCESS] = 0.0
    if layout.facts[0].move_size > 0:
        outlook.figures[DISTURBANCE] = 0.0
        for operation in range(len(layout.operations)):
            if outlook.steps[operation].is_timed:
                outlook.figures[DISTURBANCE] += disturbance_of(layout, floor, operation)
    return is_whole


@kernel
def most_on_offer(outlook: Outlook, makespan: float) -> float:
    """Return the most that the lots on offer can add to the income within a makespan."""
    count = len(outlook.prospects)
    most = 0.0
    for lot in range(count):
        most += outlook.prospects[lot].on_offer * outlook.prospects[lot].gain
    for place in range(len(outlook.capacities) if most > 0 else 0):
        capacity = outlook.capacities[place]
        room = (
            capacity.stock + capacity.machine_count * makespan * (1 + 2 * CLEAR_OF_ROUNDING) - capacity.used
        )
        if capacity.machine_count == 1:
            room -= capacity.tail
        income = 0.0
        for turn in range(count):
            lot = outlook.best_first[place * count + turn]
            takes = outlook.takes[place * count + lot]
            amount = outlook.prospects[lot].on_offer
            if amount * takes > max(0.0, room):
                amount = max(0.0, room) / takes
            room -= amount * takes
            income += amount * outlook.prospects[lot].gain
        most = min(most, income)
    return most
