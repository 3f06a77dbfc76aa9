"""Open hours as kernels read them. These functions are the compiled twins of those of `Hours`."""

import math
from collections.abc import Sequence

import numpy as np

from models.kernels.kernel import Record, Records, inlined_kernel, kernel, record_type
from models.plant.hours import Hours
from models.tolerances import CLEAR_OF_ROUNDING

# Most plans end within so many weeks.
CYCLES_LISTED = 8
# `before` is the open time before it, and `through` that up to its end.
PERIOD = record_type("begin end before through")
# Its periods are those from `first` to `last`. They reach to `listed_until`, and hold `listed_work`. The two
# densities say how many of them there are for each unit of time and of open time.
HOURS = record_type(
    "regular_from cycle work_per_cycle share listed_until listed_work density_in_time density_in_work",
    "first last",
)


def _with_more_cycles(hours: Hours) -> Hours:
    """Return the same hours with the periods of their first cycles listed, which are quicker to look up."""
    repeats_from = (CYCLES_LISTED - 1) * hours.cycle
    if not hours.repeats or repeats_from <= hours.repeats_from:
        return hours
    return Hours.of(hours.open_between(0.0, repeats_from + hours.cycle), repeats_from, hours.cycle)


def hours_arrays(all_hours: Sequence[Hours]) -> tuple[Records, Records]:
    """Return a record for each of some hours, and the periods of them all."""
    records = np.zeros(len(all_hours), HOURS)
    periods: list[tuple[float, ...]] = []
    for record, hours in zip(records, map(_with_more_cycles, all_hours), strict=True):
        totals = hours.totals
        record["first"] = len(periods)
        periods += [(*period, *totals[place : place + 2]) for place, period in enumerate(hours.periods)]
        record["last"] = len(periods) - 1
        for name in ("regular_from", "cycle", "work_per_cycle", "share"):
            record[name] = getattr(hours, name)
        record["listed_until"] = hours.regular_from + hours.cycle
        record["listed_work"] = totals[-1]
        if len(hours.periods) > 1:
            record["density_in_time"] = (len(hours.periods) - 1) / hours.periods[-1].begin
            record["density_in_work"] = (len(hours.periods) - 1) / totals[-2]
    return records, np.array(periods, dtype=PERIOD)


@inlined_kernel
def _guess(hours: Record, place: float) -> int:
    """Return the period at about this place. Periods are so evenly spread that the right one is near it."""
    return hours.first + int(max(0.0, min(place, hours.last - hours.first)))


@inlined_kernel
def worked_by(periods: Records, hours: Record, moment: float) -> float:
    """Return the open time between 0 and a moment."""
    in_cycles = 0.0
    if moment >= hours.listed_until:
        cycles = math.floor((moment - hours.regular_from) / hours.cycle)
        moment -= cycles * hours.cycle
        in_cycles = cycles * hours.work_per_cycle
    number = _guess(hours, moment * hours.density_in_time)
    while number < hours.last and periods[number].end < moment:
        number += 1
    while number > hours.first and periods[number].begin > moment:
        number -= 1
    period = periods[number]
    return in_cycles + period.before + max(0.0, min(moment, period.end) - period.begin)


@inlined_kernel
def moment_of(periods: Records, hours: Record, worked: float, is_start: bool) -> tuple[float, float]:
    """Return when so much open time has passed, and when the period of that moment ends.

    At the very end of a period, a start goes on to the next one.
    """
    sought = worked * (1 + CLEAR_OF_ROUNDING if is_start else 1 - CLEAR_OF_ROUNDING)
    shift = 0.0
    if sought > hours.listed_work:
        cycles = math.ceil((sought - hours.listed_work) / hours.work_per_cycle)
        sought -= cycles * hours.work_per_cycle
        worked -= cycles * hours.work_per_cycle
        shift = cycles * hours.cycle
    number = _guess(hours, sought * hours.density_in_work)
    while number < hours.last and periods[number].through < sought:
        number += 1
    while number > hours.first and periods[number].before >= sought:
        number -= 1
    period = periods[number]
    return shift + min(period.end, period.begin + max(0.0, worked - period.before)), shift + period.end


@kernel
def least_start_behind(
    periods: Records, source: Record, target: Record, lot: Record, wait: float, setup: float, pace: float
) -> float:
    """Return the open time of a lot's next machine before which it cannot start and stay a batch behind.

    `source` and `target` are the two machines' hours in resting time, and `pace` is how long the next one
    takes for what the first makes in a unit of time. The need to wait is greatest where the first machine
    opens again, or where the next one is about to close, so those moments are gone through.
    """
    all_made = worked_by(periods, source, lot.rested - wait)
    first_made = max(0.0, all_made - lot.lead)
    first_sent, _ = moment_of(periods, source, first_made, False)
    least = worked_by(periods, target, first_sent + wait)
    cycle = min(source.cycle, target.cycle)
    repeats_after = max(first_sent, source.regular_from, target.regular_from) + cycle

    made = first_made
    while True:
        is_last = made >= all_made * (1 - CLEAR_OF_ROUNDING)
        sent, source_closes = moment_of(periods, source, made, not is_last)
        arrived = worked_by(periods, target, sent + wait)
        least = max(least, arrived - setup - pace * (made - first_made))
        if is_last:
            return least
        _, target_closes = moment_of(periods, target, arrived, True)
        made = min(all_made, made + min(source_closes - sent, target_closes - (sent + wait)))
        if sent > repeats_after:
            # Each further cycle changes the need by the same amount, so only the last can be greater.
            made_in_a_cycle = source.share * cycle
            made += made_in_a_cycle * max(0, math.floor((all_made - made) / made_in_a_cycle) - 1)
            repeats_after = np.inf
