"""Seeded own plans, and every schedule that keeps their sequence and their machines."""

import math
import random

from goalprog.engine.baseline.own_plan import OwnLot, OwnPlan
from tests.reference.detailed import rules
from tests.reference.detailed.brute_force import LotState, MachineState, Schedules


def seeded_own_plan(shop, shop_type, seed):
    """Return some lots with a row for each. Some rows have a sequence, perhaps a tied one, or a machine."""
    dice = random.Random(f"own {seed}")
    lots = [rules.lot_of(shop, order) for order in shop.orders if order.is_firm or dice.random() < 0.5]
    covered = {lot.order for lot in lots}
    for product in shop.products:
        # Beside an open quote, a product's amount could be meant for that.
        has_open_quote = any(order.product == product.name and order not in covered for order in shop.orders)
        for _ in range(product.lots if product.maximum and not has_open_quote else 0):
            if dice.random() < 0.8:
                lots.append(rules.Lot(product, dice.randint(1, 3) * (product.step or 1.5)))
    share_in_sequence, share_on_machines = dice.choice([0, 0.6, 1, 1]), dice.choice([0, 0.6, 1])
    rows = []
    for lot in lots:
        sequence = dice.randint(1, len(lots) + 1) if dice.random() < share_in_sequence else None
        stations = [mode.station for step in rules.steps_of(shop, shop_type, lot.product) for mode in step]
        machine = ""
        if stations and dice.random() < share_on_machines:
            machine = shop.machines[dice.choice(stations)].name
        rows.append(OwnLot(lot.order.name if lot.order else lot.product.name, lot.amount, sequence, machine))
    return lots, OwnPlan(tuple(rows))


def best_outcome(shop, shop_type, lots, rows):
    """Return the outcome that keeps the machines' limits if any does, is least late, quickest and richest."""
    outcomes = [
        (rules.keeps(shop.machines, busy), rules.outcome_of(shop, lots, ready, busy))
        for ready, busy in _ObedientSchedules(shop, shop_type, lots, rows).every_end()
    ]
    allowed = [outcome for keeps, outcome in outcomes if keeps] or [outcome for _, outcome in outcomes]
    return min(allowed, key=lambda one: (round(one.lateness, 6), round(one.makespan, 6), -one.income))


class _ObedientSchedules(Schedules):
    """Its states also hold the highest sequence number that each machine has had."""

    def __init__(self, shop, shop_type, lots, rows):
        super().__init__(shop, shop_type, lots)
        self.turns = [row.sequence for row in rows]
        self.steps = [
            [
                [mode for mode in step if shop.machines[mode.station].name == row.machine] or step
                for step in steps
            ]
            for steps, row in zip(self.steps, rows, strict=True)
        ]
        self.stations = [m for m, machine in enumerate(shop.machines) for _ in range(int(machine.count))]

    def every_end(self):
        pairs = zip(self.lots, self.steps, strict=True)
        lots = tuple(LotState(tuple(range(len(steps))), lot.release) for lot, steps in pairs)
        states = {(lots, ((MachineState(), -math.inf),) * len(self.stations))}
        for _ in range(sum(map(len, self.steps))):
            states = {after for state in states for after in self._one_operation_later(*state)}
        for lots, machines in states:
            busy = [0] * len(self.shop.machines)
            for station, (machine, _) in zip(self.stations, machines, strict=True):
                busy[station] += machine.busy
            yield [lot.rested for lot in lots], busy

    def _one_operation_later(self, lots, machines):
        waiting = [number for number, lot in enumerate(lots) if lot.steps_left]
        if self.keeps_one_sequence:
            begun = [number for number in waiting if len(lots[number].steps_left) < len(self.steps[number])]
            waiting = begun or waiting
        for number in waiting:
            steps_left = lots[number].steps_left
            for step in steps_left if self.shop_type == "open" else steps_left[:1]:
                for mode in self.steps[number][step]:
                    yield from self._on_each_machine(lots, machines, number, step, mode)

    def _on_each_machine(self, lots, machines, number, step, mode):
        turn = self.turns[number]
        for place, (machine, last_turn) in enumerate(machines):
            highest = max(other for _, other in machines) if self.keeps_one_sequence else last_turn
            if self.stations[place] == mode.station and (turn is None or turn >= highest):
                lot, machine = self._run(number, lots[number], step, mode, machine)
                after = machine, last_turn if turn is None else turn
                yield (
                    (*lots[:number], lot, *lots[number + 1 :]),
                    (*machines[:place], after, *machines[place + 1 :]),
                )
