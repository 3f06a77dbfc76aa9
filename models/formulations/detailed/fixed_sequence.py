"""The linear program for the divisible amounts of one arrangement. Any mix of two of its plans is a plan."""

from collections import defaultdict
from typing import Any

import pyomo.core as pyo

from models.detailed.extent import Scale
from models.detailed.plant import Arrangement, DetailedPlant, Option
from models.formulations.detailed.production import add_rule, add_variables, production_model


def fixed_sequence_model(plant: DetailedPlant, arrangement: Arrangement, scale: Scale) -> pyo.ConcreteModel:
    """Return the model in which the lots, their machines and the sequences stay as they are.

    So does each amount that has a step, and whether a lot fills its first transfer batch.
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
    _add_times(model, plant, arrangement, first_batches, scale)
    return model


def _add_times(
    model: pyo.ConcreteModel,
    plant: DetailedPlant,
    arrangement: Arrangement,
    first_batches: list[float | None],
    scale: Scale,
) -> None:
    sequence = arrangement.sequence.tolist()
    end = add_variables(model, "end", dict.fromkeys(sequence, scale.makespan))
    last_on_machine: dict[int, tuple[int, Option]] = {}
    last_of_lot: dict[int, tuple[int, Option]] = {}
    work = defaultdict(list)
    relations: dict[tuple[int, str], Any] = {}
    for number in sequence:
        lot = plant.operations[number].lot
        option = plant.options[arrangement.options[number]]
        per_unit = option.mode.time_per_unit
        amount = model.amount[plant.lot_names[lot]]
        before, option_before = last_on_machine.get(option.machine, (None, None))
        changeover = plant.changeover(option_before, option)
        duration = plant.setup(option_before, option) + per_unit * amount
        start = end[number] - duration
        work[option.mode.station].append(changeover + duration)
        relations[number, "machine"] = start >= (0 if before is None else end[before]) + changeover

        batch = first_batches[lot]
        if lot in last_of_lot:
            earlier, earlier_option = last_of_lot[lot]
            arrival = end[earlier] + earlier_option.mode.wait
            if batch is not None and per_unit > 0:
                relations[number, "last batch"] = end[number] >= arrival + per_unit * batch
                arrival -= earlier_option.mode.time_per_unit * (amount - batch)
            relations[number, "lot"] = start >= arrival
        elif plant.lots[lot].release > 0:
            relations[number, "lot"] = start >= plant.lots[lot].release
        last_on_machine[option.machine] = last_of_lot[lot] = number, option

    for lot, (number, option) in last_of_lot.items():
        ready = end[number] + option.mode.wait
        relations[number, "makespan"] = ready <= model.makespan
        if plant.lots[lot].due < float("inf"):
            relations[number, "due"] = ready <= plant.lots[lot].due + model.late[plant.lot_names[lot]]
    for station, machine in enumerate(plant.shop.machines):
        relations[station, "work"] = model.work[machine.name] == pyo.quicksum(work[station])
    add_rule(model, "times_follow_the_sequence", relations)
