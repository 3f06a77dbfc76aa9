"""The makespan and each order's lateness in the exact model, from the moments at which the lots are ready."""

import math
from collections.abc import Mapping
from typing import Any

import pyomo.core as pyo

from models.detailed.plant import DetailedPlant
from models.formulations.detailed.periods import Place, Timeline
from models.formulations.detailed.production import add_choices, add_rule

# By lot, and then by the index of each operation that may be its last: when the wait after that is over.
Rested = Mapping[int, Mapping[tuple, Any]]


def add_ends(model: pyo.ConcreteModel, plant: DetailedPlant, rested: Rested, timeline: Timeline) -> None:
    """Have every lot be ready within the makespan, and by its due date unless it is late."""
    dated: Rested = {
        number: moments for number, moments in rested.items() if math.isfinite(plant.lots[number].due)
    }
    finish = model.makespan
    if plant.shop.hours.waits_by_clock:
        timeline.add_moments("finish", {("all",): [Place(("all",), plant.shop.hours.plant, 1)]})
        model.makespan_counts_working_time = pyo.Constraint(
            expr=model.makespan >= timeline.open_times["finish"]["all"]
        )
        finish = model.finish["all"]
        _add_dates_by_the_clock(model, plant, dated, timeline)
        dated = _in_working_time(model, plant, dated, timeline)

    within = {index: moment <= finish for moments in rested.values() for index, moment in moments.items()}
    late = {}
    for number, moments in dated.items():
        lot = plant.lots[number]
        is_made = model.is_made[lot.name]
        # An order without any operation is ready at its release.
        for index, moment in (moments or {(lot.name, 0): lot.release * is_made}).items():
            late[index] = model.late[lot.name] >= moment - lot.due * is_made
    add_rule(model, "lot_ends_within_the_makespan", within)
    add_rule(model, "order_is_ready_by_its_due_date_or_late", late)


def _add_dates_by_the_clock(
    model: pyo.ConcreteModel, plant: DetailedPlant, dated: Rested, timeline: Timeline
) -> None:
    """Have an order that misses its date be late by a minute at least, even if no working time passes."""
    is_late = add_choices(model, "is_late", [plant.lot_names[number] for number in dated], is_branched=False)
    timeline.choices += is_late.values()
    in_time, at_least = {}, {}
    for number, moments in dated.items():
        lot = plant.lots[number]
        assert lot.order is not None
        due = lot.order.due_by_clock
        if math.isinf(due):
            due = plant.shop.hours.plant.moment_of(max(0.0, lot.due), is_start=True)
        for index, moment in moments.items():
            slack = max(0.0, timeline.last_moment - due) * is_late[lot.name]
            in_time[index] = moment <= due * model.is_made[lot.name] + slack
        at_least[lot.name] = model.late[lot.name] >= plant.shop.hours.least_lateness * is_late[lot.name]
    add_rule(model, "order_is_in_time_by_the_clock_or_late", in_time)
    add_rule(model, "late_order_is_late_by_a_minute", at_least)


def _in_working_time(
    model: pyo.ConcreteModel, plant: DetailedPlant, rested: Rested, timeline: Timeline
) -> Rested:
    """Add the moment at which each of these lots is ready, and return its working time in place of theirs."""
    names = {number: plant.lot_names[number] for number, moments in rested.items() if moments}
    hours = plant.shop.hours.plant
    timeline.add_moments(
        "ready", {(name,): [Place((name,), hours, model.is_made[name])] for name in names.values()}
    )
    relations = {
        index: model.ready[name] >= moment
        for number, name in names.items()
        for index, moment in rested[number].items()
    }
    add_rule(model, "lot_is_ready_after_its_last_wait", relations)
    ready = {number: {(name, 0): timeline.open_times["ready"][name]} for number, name in names.items()}
    return {**rested, **ready}
