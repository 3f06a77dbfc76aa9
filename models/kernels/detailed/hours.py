"""Open hours as kernels read them. These functions are the compiled twins of those of `Hours`."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models.kernels.kernel import Numbers, Record, Records, inlined_kernel, kernel, record_type
from models.plant.hours import Hours
from models.tolerances import CLEAR_OF_ROUNDING

# Most plans end within so many weeks.
CYCLES_LISTED = 8
# `before` is the open time before it, and `through` that up to its end.
PERIOD = record_type("begin end before through")
# Its periods end with the one at `last`. They reach to `listed_until`, and hold `listed_work`. Time and open
# time are each cut into equal slices, whose hints begin at `time_hints` and at `work_hints`.
HOURS = record_type(
    "regular_from cycle work_per_cycle share listed_until listed_work "
    "last_slice slices_per_time slices_per_work",
    "",
    "last time_hints work_hints",
)
# With so many slices for each period, most lie within one, and a look-up needs no search.
SLICES_PER_PERIOD = 16
MOST_SLICES = 2048


class Periods(NamedTuple):
    """The periods of all the hours of a plant."""

    records: Records
    # For each slice of time or of open time, the first period that reaches into it.
    hints: Numbers


def _with_more_cycles(hours: Hours) -> Hours:
    """Return the same hours with the periods of their first cycles listed, which are quicker to look up."""
    repeats_from = (CYCLES_LISTED - 1) * hours.cycle
    if not hours.repeats or repeats_from <= hours.repeats_from:
        return hours
    return Hours.of(hours.open_between(0.0, repeats_from + hours.cycle), repeats_from, hours.cycle)


def hours_arrays(all_hours: Sequence[Hours]) -> tuple[Records, Periods]:
    """Return a record for each of some hours, and the periods of them all."""
    records = np.zeros(len(all_hours), HOURS)
    periods: list[tuple[float, ...]] = []
    hints: list[int] = []
    for record, hours in zip(records, map(_with_more_cycles, all_hours), strict=True):
        totals = hours.totals
        for name in ("regular_from", "cycle", "work_per_cycle", "share"):
            record[name] = getattr(hours, name)
        record["listed_until"] = hours.regular_from + hours.cycle
        record["listed_work"] = totals[-1]

        slices = min(MOST_SLICES, SLICES_PER_PERIOD * len(hours.periods))
        record["last_slice"] = slices
        for scale, ends in (("time", [end for _, end in hours.periods]), ("work", totals[1:])):
            # The last period may have no end, so the slices reach only to that of the one before it.
            length = max(ends[:-1], default=1.0)
            record[f"slices_per_{scale}"] = slices / length
            record[f"{scale}_hints"] = len(hints)
            begins = np.linspace(0.0, length * (1 - CLEAR_OF_ROUNDING), slices + 1)
            hints += (len(periods) + np.searchsorted(ends[:-1], begins)).tolist()
        periods += [(*period, *totals[place : place + 2]) for place, period in enumerate(hours.periods)]
        record["last"] = len(periods) - 1
    return records, Periods(np.array(periods, dtype=PERIOD), np.array(hints, dtype=np.uint32))


@inlined_kernel
def _hint(periods: Periods, hours: Record, first_hint: int, slices: float) -> int:
    """Return a period that is no later than the one which lies after so many slices."""
    return int(periods.hints[first_hint + int(min(slices, hours.last_slice))])


@inlined_kernel
def worked_by(periods: Periods, hours: Record, moment: float) -> float:
    """Return the open time between 0 and a moment."""
    in_cycles = 0.0
    if moment >= hours.listed_until:
        cycles = math.floor((moment - hours.regular_from) / hours.cycle)
        moment -= cycles * hours.cycle
        in_cycles = cycles * hours.work_per_cycle
    number = _hint(periods, hours, hours.time_hints, max(0.0, moment) * hours.slices_per_time)
    while periods.records[number].end < moment and number < hours.last:
        number += 1
    period = periods.records[number]
    return in_cycles + period.before + max(0.0, min(moment, period.end) - period.begin)


@inlined_kernel
def moment_of(periods: Periods, hours: Record, worked: float, is_start: bool) -> tuple[float, float]:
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
    number = _hint(periods, hours, hours.work_hints, max(0.0, sought) * hours.slices_per_work)
    while periods.records[number].through < sought and number < hours.last:
        number += 1
    period = periods.records[number]
    return shift + min(period.end, period.begin + max(0.0, worked - period.before)), shift + period.end


@kernel
def least_start_behind(
    periods: Periods, source: Record, target: Record, lot: Record, wait: float, setup: float, pace: float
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
