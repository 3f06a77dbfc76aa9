"""What a lot's settled operations mean for the rest of it, in the resting time of the exact model."""

from typing import NamedTuple

from models.detailed.plant import DetailedPlant
from models.formulations.detailed.periods import Timeline
from models.formulations.detailed.queues import Run, resting_hours


class Sent(NamedTuple):
    """The last settled operation of a lot."""

    # When its wait is over.
    rested: float
    option: int


def last_settled(plant: DetailedPlant, number: int) -> Sent:
    """Return the operation that a lot under way comes from."""
    lot = plant.lots[number]
    sent = {}
    for run in plant.underway.settled:
        if run.lot == lot.name:
            for option in plant.options_by_product[lot.product][run.step - 1]:
                _, _, mode, unit, _ = plant.options[option]
                if (plant.shop.machines[mode.station].name, unit + 1) == (run.machine, run.unit):
                    sent[run.step] = Sent(plant.shop.hours.rested(run.start, run.end, mode.wait), option)
    return max(sent.values()) if plant.is_open else sent[max(sent)]


def soonest_behind(plant: DetailedPlant, run: Run, timeline: Timeline) -> tuple[float, float] | None:
    """Return the least open times at which a run can begin its set-up and its work, behind settled work.

    It is None unless the run's lot is still being sent to it in batches.
    """
    number = plant.operations[run.operation].lot
    lot = plant.lots[number]
    if lot.underway is None or lot.underway.lead == 0:
        return None
    rested, sender = last_settled(plant, number)
    taking = resting_hours(plant, run.option)
    if run.mode.time_per_unit == 0 or lot.release > plant.underway.now:
        return taking.worked_by(rested), taking.worked_by(rested)

    sending, mode = resting_hours(plant, sender), plant.options[sender].mode
    first_sent = max(0.0, sending.worked_by(rested - mode.wait) - lot.underway.lead)
    first_arrival = sending.moment_of(first_sent) + mode.wait
    closest = timeline.closest_moments(sending, mode.wait, taking)
    between = [moment for moment in closest if first_arrival < moment < rested]
    ratio = run.mode.time_per_unit / mode.time_per_unit
    work_begins = max(
        taking.worked_by(moment) - ratio * (sending.worked_by(moment - mode.wait) - first_sent)
        for moment in (*between, rested)
    )
    return taking.worked_by(first_arrival), work_begins
