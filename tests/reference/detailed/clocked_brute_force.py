"""Every plan of a tiny plant under machines' own hours, and every way to go on from an earlier plan."""

import functools
import itertools
import math
import random

from tests.reference.detailed import rules
from tests.reference.detailed.clocked_floor import (
    Visit,
    earliest_start,
    fresh_lot,
    outcome_on_the_clock,
    states_after,
    usual_end,
)
from tests.reference.detailed.progress import past_of

AMOUNTS_SAMPLED = 3


@functools.lru_cache(maxsize=8)
def every_clocked_outcome(plant):
    """Return the outcomes of all plans that keep the limits. Divisible amounts are only sampled.

    The total "moves" counts the orders' operations that have not begun, and differ from the earlier plan.
    """
    shop, past = plant.shop, past_of(plant)
    outcomes = []
    for new_lots in _every_choice_of_new_lots(shop, past):
        lots = [*past.lots.values(), *new_lots]
        if rules.keeps(shop.resources, rules.resource_use(shop, lots)):
            states = (
                *(past.states[name] for name in past.lots),
                *(fresh_lot(plant, lot) for lot in new_lots),
            )
            for rested, busy, moves in _every_end(plant, lots, states, past):
                if rules.keeps(shop.machines, busy):
                    outcomes.append(outcome_on_the_clock(plant, lots, rested, busy))
                    outcomes[-1].totals["moves"] = moves
    return outcomes


def _every_choice_of_new_lots(shop, past):
    choices = [
        _free_lots(product, [lot.amount for lot in past.lots.values() if lot[::2] == (product, None)])
        for product in shop.products
    ]
    for order in shop.orders:
        if order.name not in past.lots:
            taken = [rules.lot_of(shop, order)]
            choices.append([taken] if order.is_firm else [taken, []])
    for parts in itertools.product(*choices):
        yield [lot for part in parts for lot in part]


def _free_lots(product, amounts_begun):
    """Return every list of further free lots that the product may have."""
    room = product.maximum - sum(amounts_begun)
    if product.step:
        sizes = [packs * product.step for packs in range(1, math.floor(room / product.step + 1e-9) + 1)]
    else:
        dice = random.Random(product.name)
        sizes = {
            product.min_lot,
            room,
            *(dice.uniform(product.min_lot, room) for _ in range(AMOUNTS_SAMPLED)),
        }
    sizes = [size for size in sizes if size > 0 and size >= product.min_lot]
    return [
        [rules.Lot(product, amount) for amount in amounts]
        for count in range(int(product.lots) - len(amounts_begun) + 1)
        for amounts in itertools.combinations_with_replacement(sizes, count)
        if product.minimum - 1e-9 <= sum(amounts) + sum(amounts_begun) <= product.maximum + 1e-9
    ]


def _every_end(plant, lots, lot_states, past):
    """Return each way that it can end: when the lots are ready, how busy the stations were, and the moves."""
    steps = [rules.steps_of(plant.shop, plant.shop_type, lot.product) for lot in lots]
    keeps_one_sequence = rules.keeps_one_sequence(plant.shop, plant.shop_type)
    leaders = [list(past.lots).index(name) for name in past.leaders]
    planned = {
        (run.lot, run.step): (run.machine, run.unit, round(run.start, 5))
        for run in (plant.shop.earlier.operations if plant.shop.earlier else ())
    }

    @functools.cache
    def run(number, step, mode, unit, lot_state, machine):
        visit = Visit(lots[number], step, mode, unit)
        start = earliest_start(plant, visit, lot_state, machine)
        end = usual_end(plant, visit, machine, start)
        place = plant.shop.machines[mode.station].name, unit + 1, round(plant.open.open_until(start), 5)
        order = lots[number].order
        is_moved = bool(planned) and order is not None and planned.get((order.name, step + 1)) != place
        return *states_after(plant, visit, lot_state, machine, end), is_moved

    def one_operation_later(lot_states, stations, moves):
        waiting = [number for number, state in enumerate(lot_states) if state.steps_left]
        if keeps_one_sequence:
            # Lots are placed whole, one after another, and those under way go first.
            begun = [number for number in leaders if number in waiting]
            begun += [number for number in waiting if lot_states[number].source]
            waiting = begun[:1] or waiting
        for number in waiting:
            steps_left = lot_states[number].steps_left
            for step in steps_left if plant.shop_type == "open" else steps_left[:1]:
                for mode in steps[number][step]:
                    station = stations[mode.station]
                    for unit, machine in enumerate(station):
                        lot_after, machine_after, is_moved = run(
                            number, step, mode, unit, lot_states[number], machine
                        )
                        yield (
                            _with(lot_states, number, lot_after),
                            _with(stations, mode.station, _with(station, unit, machine_after)),
                            moves + is_moved,
                        )

    states = {(lot_states, past.machines, 0)}
    for _ in range(sum(len(state.steps_left) for state in lot_states)):
        states = {after for state in states for after in one_operation_later(*state)}
    return {
        (
            tuple(state.rested for state in lot_states),
            tuple(sum(machine.busy for machine in station) for station in stations),
            moves,
        )
        for lot_states, stations, moves in states
    }


def _with(items, place, item):
    return (*items[:place], item, *items[place + 1 :])
