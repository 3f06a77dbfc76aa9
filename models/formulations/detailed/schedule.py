"""The exact model of a detailed plant, with one named family of constraints for each rule.

An operation is indexed by its lot and its step, and a machine by its name and its unit, both from 1. Its
`start` and `end` are in resting time: by the clock if waits pass by the clock, and otherwise in working time.
"""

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
from models.formulations.detailed.batches import Batches
from models.formulations.detailed.ends import add_ends
from models.formulations.detailed.periods import Timeline, last_moment_of
from models.formulations.detailed.production import (
    add_choices,
    add_order_of_like_lots,
    add_rule,
    add_variables,
    production_model,
)
from models.formulations.detailed.queues import Queues, Run, place_of, wait_after
from models.formulations.detailed.settled import last_settled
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
        for name in ("setup", "changeover"):
            add_variables(model, name, times)
        self._runs = self._add_machines()
        self._timeline = timeline = Timeline(model, plant.shop, horizon, scale.makespan)
        self._add_times()
        # Pairs of operations, each with what says that the first comes before the second.
        self._orders: list[tuple[int, int, Any]] = []
        if plant.is_open:
            self._add_open_routes()
        else:
            self._add_routes()
        self._add_releases()
        self._add_ends()
        queues = Queues(model, plant, [run for runs in self._runs.values() for run in runs], timeline)
        self._orders += queues.orders
        self._add_work(queues)
        self._place = self._add_places()
        model.whole_numbers.append(timeline.choices)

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

    def _rested(self, operation: int) -> Any:
        """Return when an operation's whole lot has had its wait."""
        return self.model.end[self._index[operation]] + wait_after(self._runs[operation])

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
            if plant.lots[lots[key]].is_free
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

    def _add_times(self) -> None:
        """Add each operation's start and end, which lie in the hours of its machine."""
        model = self.model
        starts, ends, stays = {}, {}, {}
        for number, runs in self._runs.items():
            index = self._index[number]
            ends[index] = [place_of(self._plant, run) for run in runs]
            # Any other run that starts just at closing time does no work until the machine opens again.
            starts[index] = [
                place._replace(is_before_closing=run.mode.time_per_unit == 0)
                for place, run in zip(ends[index], runs, strict=True)
            ]
        self._timeline.add_moments("start", starts)
        self._timeline.add_moments("end", ends)
        for index, places in starts.items():
            if self._plant.shop.timetable and any(place.is_before_closing for place in places):
                stays[index] = model.end[index] >= model.start[index]
        add_rule(model, "step_without_a_length_ends_at_its_start", stays)

    def _add_routes(self) -> None:
        model = self.model
        plant = self._plant
        in_batches = {
            lot: self._largest[lot] for lot in self._lots if 0 < plant.transfer_of(lot) < self._largest[lot]
        }
        Batches(model, plant, in_batches, self._runs, self._timeline)
        follows = {}
        for lot in self._lots:
            for earlier, later in pairwise(plant.operations_of(lot)):
                self._orders.append((earlier, later, 1))
                if lot not in in_batches:
                    follows[self._index[later]] = model.start[self._index[later]] >= self._rested(earlier)
        add_rule(model, "lot_follows_its_route", follows)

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
                ) - self._timeline.last_moment * (1 - is_so)
        add_rule(model, "lot_is_in_one_place_at_a_time", relations)

    def _add_releases(self) -> None:
        model = self.model
        plant = self._plant
        released = {}
        for number in self._lots:
            lot = plant.lots[number]
            operations = plant.operations_of(number)
            earliest = max(lot.release, plant.underway.now)
            release = last_moment_of(plant.shop, earliest) * model.is_made[lot.name]
            for operation in (operations if plant.is_open else operations[:1]) if earliest > 0 else ():
                released[self._index[operation]] = model.start[self._index[operation]] >= release
        add_rule(model, "no_work_starts_before_the_release", released)

    def _add_ends(self) -> None:
        plant = self._plant
        rested = {}
        for lot in self._lots:
            operations = plant.operations_of(lot)
            last_ones = operations if plant.is_open else operations[-1:]
            rested[lot] = {self._index[number]: self._rested(number) for number in last_ones}
            if plant.lots[lot].underway and not operations:
                rested[lot] = {(plant.lot_names[lot], 0): last_settled(plant, lot).rested}
        add_ends(self.model, plant, rested, self._timeline)

    def _add_work(self, queues: Queues) -> None:
        model = self.model
        setups, changeovers, after_changeover, lasts = {}, {}, {}, {}
        start, end = self._timeline.open_times["start"], self._timeline.open_times["end"]
        work = defaultdict(list)
        for number, runs in self._runs.items():
            index = self._index[number]
            running = pyo.quicksum(run.mode.time_per_unit * run.amount for run in runs)
            setups[index] = model.setup[index] == pyo.quicksum(map(queues.setup, runs))
            changeovers[index] = model.changeover[index] == pyo.quicksum(map(queues.changeover, runs))
            free = pyo.quicksum(self._free_from(run) * run.is_taken for run in runs)
            after_changeover[index] = start[index] >= free + model.changeover[index]
            lasts[index] = end[index] == start[index] + model.setup[index] + running
            for run in runs:
                preparing = queues.changeover(run) + queues.setup(run)
                work[run.mode.station].append(preparing + run.mode.time_per_unit * run.amount)
        add_rule(model, "setup_is_needed_unless_the_step_repeats", setups)
        add_rule(model, "changeover_depends_on_the_lot_before", changeovers)
        add_rule(model, "step_starts_after_its_changeover", after_changeover)
        add_rule(model, "step_lasts_its_setup_and_work", lasts)

        added_up, within = {}, {}
        for station, machine in enumerate(self._plant.shop.machines):
            planned_work = model.work[machine.name] - self._plant.settled_work(station)
            added_up[machine.name] = planned_work == pyo.quicksum(work[station])
            within[machine.name] = planned_work <= machine.count * model.makespan
        add_rule(model, "work_is_added_up", added_up)
        add_rule(model, "work_fits_in_the_makespan", within)

    def _free_from(self, run: Run) -> float:
        """Return the open time of a run's machine before which no changeover to it can begin."""
        option = self._plant.options[run.option]
        return self._plant.hours_of(option).worked_by(self._plant.first_changeover_from(option))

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
