"""The exact model of a detailed plant, with one named family of constraints for each rule.

An operation is indexed by its lot and its step, and a machine by its name and its unit, both from 1.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from itertools import combinations, pairwise
from typing import Any

import numpy as np
import pyomo.core as pyo

from models.detailed.arranging import arranged, quickest_options
from models.detailed.extent import Scale
from models.detailed.lengths import lengths_of
from models.detailed.plant import Arrangement, DetailedPlant
from models.formulations.detailed.production import (
    add_choices,
    add_order_of_like_lots,
    add_rule,
    add_variables,
    production_model,
)
from models.formulations.detailed.queues import Queues, Run
from models.plant.shop import Vector
from models.tolerances import LEGIBLE


class ScheduleModel:
    """Builds `model`, for lots of at most the `largest` amounts and plans that end by the `horizon`."""

    def __init__(self, plant: DetailedPlant, largest: Vector, horizon: float, scale: Scale) -> None:
        self._plant = plant
        self._largest = largest.tolist()
        self._horizon = horizon
        self._scale = scale
        self.model = model = production_model(plant, largest, scale)
        add_order_of_like_lots(model, plant)
        model.makespan.setub(horizon)

        self._lots = [lot for lot in range(len(plant.lots)) if largest[lot] > 0]
        self._index = {
            number: (plant.lot_names[lot], plant.operations[number].step + 1)
            for lot in self._lots
            for number in plant.operations_of(lot)
        }
        times = dict.fromkeys(self._index.values(), scale.makespan)
        for name in ("start", "end", "setup", "changeover"):
            add_variables(model, name, times)
        self._runs = self._add_machines()
        # Pairs of operations, each with what says that the first comes before the second.
        self._orders: list[tuple[int, int, Any]] = []
        self._add_batches()
        if plant.is_open:
            self._add_open_routes()
        else:
            self._add_routes()
        self._add_ends()
        queues = Queues(model, plant, [run for runs in self._runs.values() for run in runs], horizon)
        self._orders += queues.orders
        self._add_work(queues)
        self._place = self._add_places()

    def arrangement(self, value_of: Callable[[Any], float]) -> Arrangement:
        """Return the plan of a solution in which all whole numbers are whole."""
        model = self.model
        plant = self._plant
        amounts = [
            lot.allowed_near(value_of(model.amount[lot.name]))
            if value_of(model.is_made[lot.name]) > 0.5
            else 0.0
            for lot in plant.lots
        ]
        options = quickest_options(plant)
        for number, runs in self._runs.items():
            options[number] = max(runs, key=lambda run: value_of(run.is_taken)).option

        def place(number: int) -> float:
            if self._place:
                return value_of(self._place[number])
            return value_of(model.start[self._index[number]]) + value_of(model.end[self._index[number]])

        return arranged(plant, np.array(amounts, dtype=float), sorted(self._index, key=place), options)

    def _is_made(self, operation: int) -> Any:
        return self.model.is_made[self._index[operation][0]]

    def _wait(self, operation: int) -> Any:
        return pyo.quicksum(run.mode.wait * run.is_taken for run in self._runs[operation])

    def _rested(self, operation: int) -> Any:
        """Return when an operation's whole lot has had its wait."""
        return self.model.end[self._index[operation]] + self._wait(operation)

    def _add_machines(self) -> dict[int, list[Run]]:
        """Have each operation take one of its options. Returns those by operation."""
        model = self.model
        plant = self._plant
        indexes = {}
        for number, lot_and_step in self._index.items():
            for option in plant.operations[number].options:
                station, unit = plant.options[option].mode.station, plant.options[option].unit
                indexes[number, option] = (*lot_and_step, plant.shop.machines[station].name, unit + 1)
        chosen = {key: index for key, index in indexes.items() if len(plant.operations[key[0]].options) > 1}
        runs_on = add_choices(model, "runs_on", chosen.values())
        lots = {key: plant.operations[key[0]].lot for key in indexes}
        sizes = {
            index: self._scale.amounts.item(lots[key])
            for key, index in chosen.items()
            if plant.lots[lots[key]].order is None
        }
        amount_on = add_variables(model, "amount_on", sizes)

        runs = defaultdict(list)
        only_there = {}
        for (number, option), index in indexes.items():
            lot = lots[number, option]
            is_taken, amount = self._is_made(number), model.amount[index[0]]
            if index in amount_on:
                is_taken, amount = runs_on[index], amount_on[index]
                only_there[index] = amount <= self._largest[lot] * is_taken
            elif index in runs_on:
                is_taken, amount = runs_on[index], plant.lots[lot].least * runs_on[index]
            runs[number].append(Run(number, option, plant.options[option].mode, index, is_taken, amount))

        add_rule(model, "only_the_chosen_machine_has_an_amount", only_there)
        self._add_one_machine_each(runs)
        return runs

    def _add_one_machine_each(self, runs: dict[int, list[Run]]) -> None:
        model = self.model
        takes_one, goes_whole = {}, {}
        for number, own in runs.items():
            index = self._index[number]
            if len(own) > 1:
                takes_one[index] = pyo.quicksum(run.is_taken for run in own) == self._is_made(number)
            if own[0].label in model.amount_on:
                goes_whole[index] = pyo.quicksum(run.amount for run in own) == model.amount[index[0]]
        add_rule(model, "step_takes_one_machine", takes_one)
        add_rule(model, "lot_goes_whole_to_its_machine", goes_whole)

    def _add_batches(self) -> None:
        """Add the size of the first batch of each lot that may be passed on in several."""
        model = self.model
        plant = self._plant
        lots = {
            plant.lot_names[lot]: lot for lot in self._lots if 0 < plant.transfer_of(lot) < self._largest[lot]
        }
        first_batch = add_variables(
            model, "first_batch", {name: plant.transfer_of(lot) for name, lot in lots.items()}
        )
        fills_a_batch = add_choices(model, "fills_a_batch", lots)
        relations = {}
        for name, lot in lots.items():
            rest = (self._largest[lot] - plant.transfer_of(lot)) * fills_a_batch[name]
            relations[name, "full"] = first_batch[name] >= plant.transfer_of(lot) * fills_a_batch[name]
            relations[name, "whole"] = first_batch[name] >= model.amount[name] - rest
        add_rule(model, "first_batch_is_full_or_the_whole_lot", relations)

    def _add_routes(self) -> None:
        model = self.model
        follows, first_arrives, last_arrives = {}, {}, {}
        for lot in self._lots:
            name = self._plant.lot_names[lot]
            for earlier, later in pairwise(self._plant.operations_of(lot)):
                self._orders.append((earlier, later, 1))
                start, end = model.start[self._index[later]], model.end[self._index[later]]
                if name not in model.first_batch:
                    follows[self._index[later]] = start >= self._rested(earlier)
                    continue
                begun = model.start[self._index[earlier]] + model.setup[self._index[earlier]]
                for run in self._runs[earlier]:
                    first_arrives[run.label] = start >= begun + self._batch_time(run) + self._wait(earlier)
                for run in self._runs[later]:
                    last_arrives[run.label] = end >= self._rested(earlier) + self._batch_time(run)
                ovens = [run.is_taken for run in self._runs[later] if run.mode.time_per_unit == 0]
                if ovens:
                    # A step without a time per unit needs the whole lot.
                    slack = self._horizon * (1 - pyo.quicksum(ovens))
                    follows[self._index[later]] = start >= self._rested(earlier) - slack
        add_rule(model, "lot_follows_its_route", follows)
        add_rule(model, "step_waits_for_the_first_batch", first_arrives)
        add_rule(model, "step_ends_after_the_last_batch", last_arrives)

    def _batch_time(self, run: Run) -> Any:
        """Return the time of the first batch if this option is taken, and else no more than 0."""
        full_batch = self._plant.transfer_of(self._plant.operations[run.operation].lot)
        is_passed_over = self._is_made(run.operation) - run.is_taken
        return run.mode.time_per_unit * (self.model.first_batch[run.label[0]] - full_batch * is_passed_over)

    def _add_open_routes(self) -> None:
        model = self.model
        pairs = {
            (*self._index[one], self._index[other][1]): (one, other)
            for lot in self._lots
            for one, other in combinations(self._plant.operations_of(lot), 2)
        }
        visits_first = add_choices(model, "visits_first", pairs)
        relations = {}
        for index, (one, other) in pairs.items():
            for first, second, is_so in (
                (one, other, visits_first[index]),
                (other, one, 1 - visits_first[index]),
            ):
                self._orders.append((first, second, is_so))
                start = model.start[self._index[second]]
                relations[*self._index[first], self._index[second][1]] = start >= self._rested(
                    first
                ) - self._horizon * (1 - is_so)
        add_rule(model, "lot_is_in_one_place_at_a_time", relations)

    def _add_ends(self) -> None:
        model = self.model
        plant = self._plant
        released, within, late = {}, {}, {}
        for number in self._lots:
            lot = plant.lots[number]
            is_made = model.is_made[lot.name]
            operations = plant.operations_of(number)
            for operation in (operations if plant.is_open else operations[:1]) if lot.release > 0 else ():
                released[self._index[operation]] = (
                    model.start[self._index[operation]] >= lot.release * is_made
                )
            for operation in operations if plant.is_open else operations[-1:]:
                within[self._index[operation]] = self._rested(operation) <= model.makespan
                if math.isfinite(lot.due):
                    late[self._index[operation]] = (
                        model.late[lot.name] >= self._rested(operation) - lot.due * is_made
                    )
            if not operations and math.isfinite(lot.due):
                late[lot.name, 0] = model.late[lot.name] >= (lot.release - lot.due) * is_made
        add_rule(model, "no_work_starts_before_the_release", released)
        add_rule(model, "lot_ends_within_the_makespan", within)
        add_rule(model, "order_is_ready_by_its_due_date_or_late", late)

    def _add_work(self, queues: Queues) -> None:
        model = self.model
        setups, changeovers, after_changeover, lasts = {}, {}, {}, {}
        work = defaultdict(list)
        for number, runs in self._runs.items():
            index = self._index[number]
            running = pyo.quicksum(run.mode.time_per_unit * run.amount for run in runs)
            setups[index] = model.setup[index] == pyo.quicksum(map(queues.setup, runs))
            changeovers[index] = model.changeover[index] == pyo.quicksum(map(queues.changeover, runs))
            after_changeover[index] = model.start[index] >= model.changeover[index]
            lasts[index] = model.end[index] == model.start[index] + model.setup[index] + running
            for run in runs:
                preparing = queues.changeover(run) + queues.setup(run)
                work[run.mode.station].append(preparing + run.mode.time_per_unit * run.amount)
        add_rule(model, "setup_is_needed_unless_the_step_repeats", setups)
        add_rule(model, "changeover_depends_on_the_lot_before", changeovers)
        add_rule(model, "step_starts_after_its_changeover", after_changeover)
        add_rule(model, "step_lasts_its_setup_and_work", lasts)

        added_up, within = {}, {}
        for station, machine in enumerate(self._plant.shop.machines):
            added_up[machine.name] = model.work[machine.name] == pyo.quicksum(work[station])
            within[machine.name] = model.work[machine.name] <= machine.count * model.makespan
        add_rule(model, "work_is_added_up", added_up)
        add_rule(model, "work_fits_in_the_makespan", within)

    def _add_places(self) -> dict[int, Any]:
        """Add each operation's place in one list, where times alone would allow a circle. Returns those."""
        plant = self._plant
        least_times = lengths_of(plant).operations
        may_take_no_time = any(least_times[number].work <= LEGIBLE * self._horizon for number in self._index)
        if not (plant.keeps_one_sequence or may_take_no_time):
            return {}
        # Where all machines keep one sequence, a lot's operations share a place.
        indexes = {
            number: index[:1] if plant.keeps_one_sequence else index for number, index in self._index.items()
        }
        count = len(set(indexes.values()))
        place = add_variables(self.model, "place", dict.fromkeys(indexes.values(), float(count or 1)))
        relations: dict[tuple, Any] = {}
        for first, second, is_so in self._orders:
            if indexes[first] != indexes[second]:
                index = (*indexes[first], *indexes[second], 0 if plant.keeps_one_sequence else len(relations))
                relations[index] = place[indexes[second]] >= place[indexes[first]] + 1 - count * (1 - is_so)
        add_rule(self.model, "the_sequence_has_no_circle", relations)
        return {number: place[index] for number, index in indexes.items()}
