"""The linear program for the divisible amounts of one arrangement.

Its times are on each machine's own scale, which counts only its open time. Under a timetable it holds for as
long as each lot is handed over no later than in the open period that it has in a given plan.
"""

import math
from collections import defaultdict
from typing import Any

import pyomo.core as pyo

from models.detailed.extent import Scale
from models.detailed.handovers import Handover, handover, handovers_in
from models.detailed.plant import Arrangement, DetailedPlant, Option
from models.formulations.detailed.production import add_rule, add_variables, production_model
from models.plant.shop import Vector


def fixed_sequence_model(
    plant: DetailedPlant, arrangement: Arrangement, starts: Vector, ends: Vector, scale: Scale
) -> pyo.ConcreteModel:
    """Return the model in which the lots, their machines and the sequences stay as they are.

    So does each amount that has a step, and whether a lot fills its first transfer batch. `starts` and
    `ends` are the arrangement's own times.
    """
    largest = arrangement.amounts.copy()
    for number, lot in enumerate(plant.lots):
        if lot.is_divisible and largest[number] > 0:
            batch = plant.transfer_of(number)
            largest[number] = min(lot.most, batch) if largest[number] < batch else lot.most
    model = production_model(plant, largest, scale)
    first_batches = []
    for number, (lot, amount) in enumerate(zip(plant.lots, arrangement.amounts.tolist(), strict=True)):
        batch = plant.transfer_of(number)
        fills_a_batch = 0 < batch <= amount
        model.is_made[lot.name].bounds = (int(amount > 0), int(amount > 0))
        model.amount[lot.name].setlb(batch * fills_a_batch if lot.is_divisible else amount)
        first_batches.append(batch if fills_a_batch else None)
    _Times(model, plant, arrangement, starts, ends, first_batches).add(scale)
    return model


class _Times:
    """Adds the times that follow from the sequence."""

    def __init__(
        self,
        model: pyo.ConcreteModel,
        plant: DetailedPlant,
        arrangement: Arrangement,
        starts: Vector,
        ends: Vector,
        first_batches: list[float | None],
    ) -> None:
        self._model = model
        self._plant = plant
        self._arrangement = arrangement
        self._starts = starts
        self._ends = ends
        self._first_batches = first_batches
        self._handovers = handovers_in(plant, arrangement, ends)
        self._relations: dict[tuple[int, str], Any] = {}

    def add(self, scale: Scale) -> None:
        """Add the variables and the constraints to the model."""
        model, plant = self._model, self._plant
        sequence = self._arrangement.sequence.tolist()
        end = add_variables(model, "end", dict.fromkeys(sequence, scale.makespan))
        last_on_machine: dict[int, int] = {}
        last_of_lot: dict[int, int] = {}
        work = defaultdict(list)
        for number in sequence:
            lot = plant.operations[number].lot
            option = self._option_of(number)
            before = last_on_machine.get(option.machine)
            free, option_before = self._machine_before(option, before)
            changeover = plant.changeover(option_before, option)
            duration = plant.setup(option_before, option) + option.mode.time_per_unit * self._amount_of(lot)
            start = end[number] - duration
            work[option.mode.station].append(changeover + duration)
            self._relations[number, "machine"] = start >= free + changeover
            if math.isfinite(self._handovers[number].latest):
                self._relations[number, "period"] = end[number] <= self._handovers[number].latest
            if lot in last_of_lot:
                self._follow(last_of_lot[lot], number, start)
            else:
                self._begin(number, start)
            last_on_machine[option.machine] = last_of_lot[lot] = number

        for lot in self._arrangement.amounts.nonzero()[0].tolist():
            self._finish(lot, last_of_lot.get(lot))
        for station, machine in enumerate(plant.shop.machines):
            total = plant.settled_work(station) + pyo.quicksum(work[station])
            self._relations[station, "work"] = model.work[machine.name] == total
        add_rule(model, "times_follow_the_sequence", self._relations)

    def _option_of(self, operation: int) -> Option:
        return self._plant.options[self._arrangement.options[operation]]

    def _amount_of(self, lot: int) -> Any:
        return self._model.amount[self._plant.lot_names[lot]]

    def _machine_before(self, option: Option, before: int | None) -> tuple[Any, Option | None]:
        """Return from when a machine can be changed over to an option, and the option that it had last."""
        if before is not None:
            return self._model.end[before], self._option_of(before)
        plant = self._plant
        last = plant.underway.machine(option.machine).last
        free = plant.hours_of(option).worked_by(plant.first_changeover_from(option))
        return free, None if last is None else plant.options[last]

    def _begin(self, number: int, start: Any) -> None:
        """Have a lot's first operation wait for its release, or for the batches of its settled work."""
        lot = self._plant.lots[self._plant.operations[number].lot]
        arrival = self._starts.item(number) if lot.underway and lot.underway.lead > 0 else lot.release
        if arrival > 0:
            hours = self._plant.hours_of(self._option_of(number))
            self._relations[number, "lot"] = start >= hours.worked_by(arrival)

    def _follow(self, earlier: int, number: int, start: Any) -> None:
        """Have an operation wait for its lot, or for the lot's first and last batch."""
        plant, end = self._plant, self._model.end
        lot = plant.operations[number].lot
        sender, option = self._option_of(earlier), self._option_of(number)
        batch = self._first_batches[lot]
        if batch is None or option.mode.time_per_unit == 0:
            self._arrive((number, "lot"), start, end[earlier], self._handovers[earlier])
            return
        last_begins = end[number] - option.mode.time_per_unit * batch
        self._arrive((number, "last batch"), last_begins, end[earlier], self._handovers[earlier])
        # Closures can hold up the batches between these two as well. The timing of the result finds that.
        lead = sender.mode.time_per_unit * (self._arrangement.amounts.item(lot) - batch)
        first_made = plant.hours_of(sender).worked_by(self._ends.item(earlier)) - lead
        first_ends = end[earlier] - sender.mode.time_per_unit * (self._amount_of(lot) - batch)
        self._arrive((number, "lot"), start, first_ends, handover(plant, sender, option, first_made))

    def _finish(self, number: int, last: int | None) -> None:
        """Have a lot be ready within the makespan, and by its due date or else late."""
        model = self._model
        lot = self._plant.lots[number]
        limits = {"makespan": model.makespan} if self._plant.takes_time(number) else {}
        if math.isfinite(lot.due):
            limits["due"] = lot.due + model.late[lot.name]
        for name, limit in limits.items():
            if last is None:
                self._relations[number, name] = limit >= lot.release
            else:
                self._arrive((number, name), limit, model.end[last], self._handovers[last])

    def _arrive(self, index: tuple[int, str], time: Any, end: Any, passage: Handover) -> None:
        """Keep a time from coming before the arrival of what ends at `end`."""
        self._relations[index] = time >= end + passage.offset
        if passage.floor > 0:
            self._relations[index[0], f"{index[1]} after opening"] = time >= passage.floor
