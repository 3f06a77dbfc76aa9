"""Every plan of a small detailed plant whose amounts all have steps.

Operations are put at the end of a machine's queue one at a time, in every order, and start as early as they
can. Starting later helps no goal, so that reaches every outcome that matters.
"""

import functools
import itertools
import math
from typing import NamedTuple

from tests.reference.detailed import rules


class MachineState(NamedTuple):
    free: float = 0
    busy: float = 0
    # The last operation's product, by its number, and its step.
    product: int = -1
    step: int = -1


class LotState(NamedTuple):
    steps_left: tuple
    # When the whole lot has rested after its last operation, and that operation's time per unit.
    rested: float
    time_per_unit: float = 0


@functools.lru_cache(maxsize=8)
def every_outcome(shop, shop_type):
    """Return the outcomes of all plans that keep the limits, however late they are."""
    outcomes = []
    for lots in _every_choice_of_lots(shop):
        if rules.keeps(shop.resources, rules.resource_use(shop, lots)):
            for ready, busy in Schedules(shop, shop_type, lots).every_end():
                if rules.keeps(shop.machines, busy):
                    outcomes.append(rules.outcome_of(shop, lots, ready, busy))
    return outcomes


def least_late(outcomes):
    """Return the outcomes among which the frontier and the goals choose."""
    return no_later_than(outcomes, min((outcome.lateness for outcome in outcomes), default=0))


def no_later_than(outcomes, lateness):
    return [outcome for outcome in outcomes if outcome.lateness <= lateness + 1e-6]


def efficient_points(outcomes):
    """Return the makespan and income of each outcome that no other beats, by rising makespan."""
    points = []
    for makespan, loss in sorted({(round(one.makespan, 6), round(-one.income, 6)) for one in outcomes}):
        if not points or -loss > points[-1][1]:
            points.append((makespan, -loss))
    return points


def most_income(outcomes, within):
    return max((one.income for one in outcomes if one.makespan <= within + 1e-6), default=-math.inf)


def _every_choice_of_lots(shop):
    choices = [_free_lots(product) for product in shop.products]
    for order in shop.orders:
        taken = [rules.lot_of(shop, order)]
        choices.append([taken] if order.is_firm else [taken, []])
    for parts in itertools.product(*choices):
        yield [lot for part in parts for lot in part]


def _free_lots(product):
    """Return every list of free lots that the product may have."""
    most_packs = math.floor(product.maximum / product.step + 1e-9) if product.maximum else 0
    sizes = [packs * product.step for packs in range(1, most_packs + 1)]
    sizes = [size for size in sizes if size >= product.min_lot]
    return [
        [rules.Lot(product, amount) for amount in amounts]
        for count in range(int(product.lots) + 1)
        for amounts in itertools.combinations_with_replacement(sizes, count)
        if product.minimum <= sum(amounts) <= product.maximum
    ]


class Schedules:
    """The schedules of given lots. A state is that of each lot, and of each station's machines."""

    def __init__(self, shop, shop_type, lots):
        self.shop, self.shop_type, self.lots = shop, shop_type, lots
        self.steps = [rules.steps_of(shop, shop_type, lot.product) for lot in lots]
        self.products = [shop.products.index(lot.product) for lot in lots]
        self.keeps_one_sequence = rules.keeps_one_sequence(shop, shop_type)
        self.changeovers = {
            (station, previous, product): rules.changeover_time(
                shop, station, shop.products[previous] if previous >= 0 else None, shop.products[product]
            )
            for station in range(len(shop.machines))
            for previous in {-1, *self.products}
            for product in set(self.products)
        }

    def every_end(self):
        """Return each way that it can end: when each lot is ready, and how long each station was busy."""
        lots = tuple(
            LotState(tuple(range(len(steps))), lot.release)
            for lot, steps in zip(self.lots, self.steps, strict=True)
        )
        stations = tuple((MachineState(),) * int(machine.count) for machine in self.shop.machines)
        states = {(lots, stations)}
        for _ in range(sum(map(len, self.steps))):
            states = {after for state in states for after in self._one_operation_later(*state)}
        return {
            (
                tuple(lot.rested for lot in lots),
                tuple(sum(machine.busy for machine in station) for station in stations),
            )
            for lots, stations in states
        }

    def _one_operation_later(self, lots, stations):
        waiting = [number for number, lot in enumerate(lots) if lot.steps_left]
        if self.keeps_one_sequence:
            # Lots are placed whole, one after another, so every machine takes them in that order.
            begun = [number for number in waiting if len(lots[number].steps_left) < len(self.steps[number])]
            waiting = begun or waiting
        for number in waiting:
            steps_left = lots[number].steps_left
            for step in steps_left if self.shop_type == "open" else steps_left[:1]:
                for mode in self.steps[number][step]:
                    station = stations[mode.station]
                    for unit, machine in enumerate(station):
                        lot_after, machine_after = self._run(number, lots[number], step, mode, machine)
                        # A station's machines are alike, so sorting them merges equal states.
                        station_after = tuple(sorted(_with(station, unit, machine_after)))
                        yield _with(lots, number, lot_after), _with(stations, mode.station, station_after)

    def _run(self, number, state, step, mode, machine):
        """Return the states of the lot and the machine after this operation."""
        lot, product = self.lots[number], self.products[number]
        changeover = self.changeovers[mode.station, machine.product, product]
        setup = 0 if (machine.product, machine.step) == (product, step) else mode.setup
        length = setup + mode.time_per_unit * lot.amount
        start = max(machine.free + changeover, state.rested)
        if len(state.steps_left) < len(self.steps[number]):
            batch = rules.batch_of(self.shop_type, lot, mode)
            first_batch_arrives = state.rested - state.time_per_unit * (lot.amount - batch)
            earliest_end = state.rested + mode.time_per_unit * batch
            start = max(machine.free + changeover, first_batch_arrives, earliest_end - length)
        steps_left = tuple(other for other in state.steps_left if other != step)
        return (
            LotState(steps_left, start + length + mode.wait, mode.time_per_unit),
            MachineState(start + length, machine.busy + changeover + length, product, step),
        )


def _with(items, place, item):
    return (*items[:place], item, *items[place + 1 :])
