"""What a floor has begun of an earlier plan, found by going through that plan under the present tables."""

import graphlib
import itertools
import math
import random
from dataclasses import replace
from typing import NamedTuple

from models.plant.earlier_plan import EarlierOperation, EarlierPlan
from models.plant.orders import Order
from tests.reference.detailed import rules
from tests.reference.detailed.clock import TINY
from tests.reference.detailed.clocked_floor import (
    MachineState,
    Visit,
    earliest_start,
    fresh_lot,
    states_after,
    usual_end,
)


class Past(NamedTuple):
    """All that is settled when planning begins. Without an earlier plan, that is nothing."""

    # The lots that are under way or go first, and their states, both by name.
    lots: dict
    states: dict
    # By station and then by unit.
    machines: tuple
    # The machine, unit, start and end of each operation that has begun, by its lot's name and its step.
    begun: dict
    # Where all machines keep one sequence: the names of the lots that go first, in their order.
    leaders: tuple = ()


def visit_of(plant, run):
    """Return what an entry of a schedule, or of an earlier plan, stands for."""
    shop = plant.shop
    order = next((order for order in shop.orders if order.name == run.lot), None)
    lot = rules.Lot(rules.product_named(shop, run.product), run.amount, order)
    step = rules.steps_of(shop, plant.shop_type, lot.product)[run.step - 1]
    modes = [mode for mode in step if shop.machines[mode.station].name == run.machine]
    assert modes and 1 <= run.unit <= shop.machines[modes[0].station].count, f"{run} has no such machine."
    return Visit(lot, run.step - 1, modes[0], run.unit - 1)


def past_of(plant):
    machines = [[MachineState()] * len(diaries) for diaries in plant.machines]
    earlier = plant.shop.earlier
    if earlier is None:
        return Past({}, {}, tuple(map(tuple, machines)), {})

    lots, states, begun, waiting = {}, {}, {}, []
    # Operations that start together keep the schedule's order, which puts one without a length first.
    runs = sorted(earlier.operations, key=lambda run: run.start)
    for run in runs:
        visit = visit_of(plant, run)
        state = states.get(run.lot) or fresh_lot(plant, visit.lot)
        machine = machines[visit.mode.station][visit.unit]
        start = earliest_start(plant, visit, state, machine, plant.open.last_moment_with(run.start))
        is_held_up = any(other.lot == run.lot for other in waiting)
        has_begun = plant.open.open_until(start) < earlier.now - TINY and not is_held_up
        if not (run.reports[-1].done > 0 if run.reports else has_begun):
            waiting.append(run)
            continue
        end = _reported_end(plant, visit, run.reports, usual_end(plant, visit, machine, start))
        lots[run.lot] = visit.lot
        states[run.lot], machines[visit.mode.station][visit.unit] = states_after(
            plant, visit, state, machine, end
        )
        begun[run.lot, run.step] = run.machine, run.unit, start, end

    now = plant.open.last_moment_with(earlier.now)
    for station, units in enumerate(machines):
        for unit, machine in enumerate(units):
            place = plant.shop.machines[station].name, unit + 1
            next_ones = [run for run in waiting if (run.machine, run.unit) == place]
            product = rules.product_named(plant.shop, next_ones[0].product) if next_ones else None
            units[unit] = machine._replace(
                now=now, expected=(product.family or product.name) if product else ""
            )
    leaders = ()
    if rules.keeps_one_sequence(plant.shop, plant.shop_type):
        leaders = _leaders(runs, begun)
        for run in waiting:
            if run.lot in leaders and run.lot not in lots:
                lots[run.lot] = visit_of(plant, run).lot
                states[run.lot] = fresh_lot(plant, lots[run.lot])
    return Past(lots, states, tuple(map(tuple, machines)), begun, leaders)


def _leaders(runs, begun):
    """Return the lots under way and those before them on a machine that they still need, in their order.

    A lot that one of them has overtaken somewhere is left behind.
    """
    pairs = [
        (one.lot, other.lot, (one.lot, one.step) in begun, (other.lot, other.step) in begun)
        for one, other in itertools.combinations(runs, 2)
        if one.machine == other.machine
    ]
    overtaken = {one for one, _, has_begun, other_has in pairs if other_has and not has_begun}
    names = {name for name, _ in begun}
    for _ in runs:
        names |= {one for one, other, _, has_begun in pairs if other in names and not has_begun} - overtaken
    sequence = graphlib.TopologicalSorter(dict.fromkeys(sorted(names), ()))
    for one, other, has_begun, other_has in pairs:
        if {one, other} <= names:
            sequence.add(*((one, other) if other_has and not has_begun else (other, one)))
    return tuple(sequence.static_order())


def _reported_end(plant, visit, reports, end):
    diary = plant.machines[visit.mode.station][visit.unit]
    for report in reports:
        if report.done >= visit.lot.amount:
            end = min(end, plant.open.first_moment_with(report.time))
        elif report.done > 0:
            rest = visit.mode.time_per_unit * (visit.lot.amount - report.done)
            end = diary.after(plant.open.last_moment_with(report.time), rest)
    return end


def going_on(plant, plan, now, reports=None):
    """Return the plant as it goes on from a plan. `reports` are by the lot's name and the step."""
    operations = tuple(
        EarlierOperation(
            *(run.lot, run.product, run.amount, run.step, run.machine, run.unit, run.start),
            reports=(reports or {}).get((run.lot, run.step), ()),
        )
        for run in plan.schedule
    )
    return replace(plant, shop=replace(plant.shop, earlier=EarlierPlan(operations, now)))


def with_seeded_news(plant, seed):
    """Return the plant after a breakdown, with a rush order, or both. It must have an earlier plan."""
    dice = random.Random(f"news {seed}")
    shop, now = plant.shop, plant.shop.earlier.now
    news = dice.choice([["breakdown"], ["breakdown"], ["rush"], ["breakdown", "rush"]])
    moment = plant.open.last_moment_with(now)
    if "rush" in news:
        due = moment + dice.choice([10, 40, 150])
        product = min(shop.products, key=lambda one: len(rules.steps_of(shop, plant.shop_type, one)))
        rush = Order(
            f"Rush {len(shop.orders)}", product.name, 2, plant.open.open_until(due), due_by_clock=due
        )
        plant = replace(plant, shop=replace(shop, orders=(*shop.orders, rush)))
    if "breakdown" in news:
        station = dice.randrange(len(shop.machines))
        begin = max(0, round(moment) + dice.choice([-9, -3, 0, 0, 4]))
        unit = dice.randrange(len(plant.machines[station]))
        plant = plant.with_downtime(station, unit, begin, begin + dice.choice([5, 20, 70]))
    return plant


def moved(old, new):
    """Return the lot and the step of each operation that is not in both plans alike."""
    old_runs, new_runs = ({(run.lot, run.step): run for run in plan.schedule} for plan in (old, new))
    kept = {key for key in old_runs.keys() & new_runs.keys() if _is_alike(old_runs[key], new_runs[key])}
    return (old_runs.keys() | new_runs.keys()) - kept


def _is_alike(one, other):
    numbers = (one.amount, other.amount), (one.start, other.start)
    is_close = all(math.isclose(*pair, rel_tol=1e-6, abs_tol=1e-6) for pair in numbers)
    return is_close and (one.machine, one.unit) == (other.machine, other.unit)
