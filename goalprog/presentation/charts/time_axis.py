"""An axis of working time, labelled with dates, with hours, or in the table's own unit."""

import json
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import takewhile

import altair as alt

from goalprog.dates.typed import MONTHS, day_name
from goalprog.presentation.charts.picture import number_axis
from goalprog.table.units import LONG, MINUTES, Units

# Each place on the axis with its label. None stands for whole hours, and no ticks for plain numbers.
Ticks = tuple[tuple[float, str], ...] | None
MOST_TICKS = 14


@lru_cache(maxsize=64)
def ticks_for(units: Units, length: float, beyond: float = 2.2) -> Ticks:
    """They are spaced for this length, and go on for a target that lies beyond it."""
    calendar, last = units.calendar, units.moment(beyond * length)
    if not (calendar and last and length):
        return None if units.reads_in_hours and length * MINUTES[units.time] >= 5 * LONG else ()
    scale, year = MINUTES[units.time], calendar.start.year
    days = ((units.moment(length) or last) - calendar.start).days
    if days > 7 * MOST_TICKS:
        months = range(12 * year + calendar.start.month, 12 * last.year + last.month, 1 + days // 400)
        moments = [datetime(it // 12, it % 12 + 1, 1) for it in months]
        return tuple(
            (calendar.worked_by(it) / scale, f"{MONTHS[it.month - 1][:3]} {it.year}") for it in moments
        )
    # A day's tick stands where its work begins.
    openings: dict[str, datetime] = {}
    for start, _ in takewhile(lambda period: period[0] <= last, calendar.periods()):
        is_weekly = days > MOST_TICKS
        openings.setdefault(f"{start.isocalendar()[:2] if is_weekly else start.date()}", start)
    ticks = {calendar.worked_by(it): day_name(it, it.year) for it in openings.values()}
    if days < 2:
        step = next((it for it in (15, 30, 60, 120) if length * scale <= 8 * it), 240)
        moment = datetime.fromordinal(calendar.start.toordinal())
        while (moment := moment + timedelta(minutes=step)) < last:
            if units.moment((worked := calendar.worked_by(moment)) / scale, is_start=True) == moment:
                ticks.setdefault(worked, f"{moment:%H:%M}")
    return tuple((worked / scale, label) for worked, label in sorted(ticks.items()))


def time_axis(units: Units, ticks: Ticks, title: str, font: int = 13) -> alt.Axis:
    """`title` has a place for the unit, and is not used with dates."""
    if ticks:
        places, labels = (json.dumps(it) for it in zip(*ticks, strict=True))
        axis = number_axis("", font=font)
        axis.values, axis.labelExpr = json.loads(places), f"{labels}[indexof({places}, datum.value)]"
        axis.title, axis.tickCount, axis.grid, axis.labelAlign = None, alt.Undefined, True, "left"
        axis.labelFlush, axis.labelBound = False, True
        return axis
    axis = number_axis(title.format(units.times if ticks is not None else "hours").capitalize(), font=font)
    if ticks is None and (hour := 60 / MINUTES[units.time]) != 1:
        wanted = f"span(domain('x')) / {hour} / max(3, width / 90)"
        power = f"pow(10, floor(log({wanted}) / LN10))"
        step = f"({hour} * {power} * ({wanted} > 5 * {power} ? 10 : {wanted} > 2 * {power} ? 5 : 2))"
        axis.values = alt.ExprRef(f"sequence(ceil(domain('x')[0] / {step}) * {step}, domain('x')[1], {step})")
        axis.labelExpr, axis.tickCount = f"format(datum.value / {hour}, ',.10~r')", alt.Undefined
    return axis
