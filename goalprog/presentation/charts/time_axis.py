"""An axis of working time, labelled with dates, with hours, or in the table's own unit."""

from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any

import altair as alt

from goalprog.dates.calendar import Calendar
from goalprog.dates.typed import MONTHS, day_name, moment_name
from goalprog.presentation.charts.picture import FONT_SIZE, number_axis, tick_count_expression
from goalprog.tables.units import MINUTES, Units

# With dates, this is each tick's place on the axis and its label. Otherwise it is one of the two values
# below, and the chart places the ticks itself.
Ticks = tuple[tuple[float, str], ...] | None
IN_HOURS: Ticks = None
IN_TABLE_UNITS: Ticks = ()
_ANY_DATES: Ticks = ((0.0, ""),)

# An axis that is at least this many minutes long counts in hours.
SHORTEST_AXIS_IN_HOURS = 600
# The ticks go on to this many times the length of an axis, for a target that lies beyond it.
ROOM_FOR_TARGET = 2.2

# An axis has a tick for each day, or if those are too many for each week, or else for each month.
MOST_TICKS = 14
# For each time that it has this many days, it skips one more month between two ticks.
DAYS_PER_SKIPPED_MONTH = 400
# An axis of fewer days than this also has times of day, at one of these intervals in minutes.
FEWEST_DAYS_WITHOUT_CLOCK = 2
CLOCK_INTERVALS = (15, 30, 60, 120, 240)
MOST_CLOCK_TICKS = 8
# An axis that starts beyond this share of its end is too narrow for the usual ticks.
NARROW_FROM = 0.4
# Such an axis has a tick for each day if it shows this many, or else a few times of day with their dates.
FEWEST_NARROW_DAYS = 2
NARROW_INTERVALS = (1, 5, *CLOCK_INTERVALS, 480)
MOST_NARROW_TICKS = 4
# If more than this share of it lies before its first day's tick, the day in which it begins is named too.
WIDEST_UNLABELLED = 0.15
# The least width of a date's average letter, in multiples of the font size.
NARROWEST_LETTER = 0.4


@lru_cache(maxsize=64)
def ticks_for(units: Units, length: float, extent: float = ROOM_FOR_TARGET) -> Ticks:
    """Return ticks that are spaced for an axis of this length, and go on to `extent` times that length."""
    calendar = units.calendar
    last_moment = units.moment(extent * length)
    if not (calendar and last_moment and length):
        if units.reads_in_hours and length * MINUTES[units.time] >= SHORTEST_AXIS_IN_HOURS:
            return IN_HOURS
        return IN_TABLE_UNITS

    minutes_per_unit = MINUTES[units.time]
    end = units.moment(length) or last_moment
    days = (end - calendar.start).days
    if days > 7 * MOST_TICKS:
        ticks = _month_ticks(calendar, last_moment, months_apart=1 + days // DAYS_PER_SKIPPED_MONTH)
    else:
        labels = _day_labels(calendar, last_moment, is_weekly=days > MOST_TICKS)
        if days < FEWEST_DAYS_WITHOUT_CLOCK:
            interval = _clock_interval(length * minutes_per_unit)
            # Where a day and a time of day fall together, the day is named.
            moments = _round_moments(units, calendar.start, last_moment, interval)
            labels = {
                minutes_worked: f"{moment:%H:%M}" for minutes_worked, moment in moments.items()
            } | labels
        ticks = sorted(labels.items())
    return tuple((minutes_worked / minutes_per_unit, label) for minutes_worked, label in ticks)


@lru_cache(maxsize=64)
def ticks_between(units: Units, length: float, low: float, high: float) -> Ticks:
    """Return `ticks_for` an axis of this length, or closer ones if it shows only the stretch at its end."""
    calendar = units.calendar
    first_moment, last_moment = units.moment(low), units.moment(high)
    if not (calendar and first_moment and last_moment) or low <= NARROW_FROM * high:
        return ticks_for(units, length)
    days = (last_moment - first_moment).days
    if days > 7 * MOST_TICKS:
        return ticks_for(units, length)

    minutes_per_unit = MINUTES[units.time]
    day_labels = _day_labels(calendar, last_moment, is_weekly=days > MOST_TICKS)
    labels = {worked: label for worked, label in day_labels.items() if worked >= low * minutes_per_unit}
    if len(labels) < FEWEST_NARROW_DAYS:
        minutes = (high - low) * minutes_per_unit
        fitting = (interval for interval in NARROW_INTERVALS if minutes <= MOST_NARROW_TICKS * interval)
        interval = timedelta(minutes=next(fitting, NARROW_INTERVALS[-1]))
        moments = _round_moments(units, first_moment, last_moment, interval)
        labels = {
            worked: moment_name(moment, moment.year)
            for worked, moment in moments.items()
            if moment >= first_moment
        } or labels
    elif min(labels) / minutes_per_unit - low > WIDEST_UNLABELLED * (high - low):
        first_day = units.moment(low, is_start=True) or first_moment
        labels = {low * minutes_per_unit: day_name(first_day, first_day.year)} | labels
    ticks = tuple((worked / minutes_per_unit, label) for worked, label in labels.items())
    return ticks or ticks_for(units, length)


def _month_ticks(calendar: Calendar, last_moment: datetime, months_apart: int) -> list[tuple[float, str]]:
    """Return the minutes worked by the first day of a month, and its name, from the month after the start."""
    ticks: list[tuple[float, str]] = []
    start_month = _months_since_year_zero(calendar.start)
    for months in range(start_month + 1, _months_since_year_zero(last_moment) + 1, months_apart):
        year, month_index = divmod(months, 12)
        first_day = datetime(year, month_index + 1, 1)
        ticks.append((calendar.worked_by(first_day), f"{MONTHS[month_index][:3]} {year}"))
    return ticks


def _months_since_year_zero(moment: datetime) -> int:
    return 12 * moment.year + moment.month - 1


def _day_labels(calendar: Calendar, last_moment: datetime, is_weekly: bool) -> dict[float, str]:
    """Return the name of each working day, or of each week's first, by the minutes worked before it."""
    # A day's tick stands where its work begins.
    first_openings: dict[object, datetime] = {}
    for opens, _ in calendar.periods():
        if opens > last_moment:
            break
        year, week, _ = opens.isocalendar()
        first_openings.setdefault((year, week) if is_weekly else opens.date(), opens)
    return {calendar.worked_by(opens): day_name(opens, opens.year) for opens in first_openings.values()}


def _clock_interval(axis_minutes: float) -> timedelta:
    """Return the shortest interval between times of day that does not crowd the axis."""
    for minutes in CLOCK_INTERVALS:
        if axis_minutes <= MOST_CLOCK_TICKS * minutes:
            return timedelta(minutes=minutes)
    return timedelta(minutes=CLOCK_INTERVALS[-1])


def _round_moments(
    units: Units, first_moment: datetime, last_moment: datetime, interval: timedelta
) -> dict[float, datetime]:
    """Return round times of day at which the plant works, by the minutes worked before them."""
    calendar = units.calendar
    assert calendar
    moments: dict[float, datetime] = {}
    midnight = datetime.fromordinal(first_moment.toordinal())
    moment = midnight + interval
    while moment < last_moment:
        minutes_worked = calendar.worked_by(moment)
        # A moment outside working hours would come back as the next opening.
        is_working = units.moment(minutes_worked / MINUTES[units.time], is_start=True) == moment
        if is_working:
            moments.setdefault(minutes_worked, moment)
        moment += interval
    return moments


def style_of(ticks: Ticks) -> Ticks:
    """Return ticks that stand for all of their kind. A design is the same for these as for the real ones."""
    return _ANY_DATES if ticks else ticks


def time_axis(units: Units, ticks: Ticks, title: str, font_size: int = FONT_SIZE) -> alt.Axis:
    """Return the axis for these ticks. `title` has a "{}" for the unit, and is not shown with dates.

    With dates, the design must also be given `tick_values`.
    """
    if ticks:
        return _level_date_axis(font_size)
    if ticks is IN_HOURS:
        return _hours_axis(units, title.format("hours").capitalize(), font_size)
    return number_axis(title.format(units.times).capitalize(), font_size=font_size)


def tick_values(ticks: Ticks) -> dict[str, Any]:
    """Return the values from which an axis of dates takes its ticks, so that its design need not change."""
    if not ticks:
        return {}
    return {"tick_places": [place for place, _ in ticks], "tick_labels": [label for _, label in ticks]}


def date_axis(title: str | None = None, font_size: int = FONT_SIZE) -> alt.Axis:
    """Return an axis, level or upright, that is labelled with the dates of `tick_values`."""
    axis = number_axis("", font_size=font_size)
    axis.title = title
    axis.values = alt.ExprRef("tick_places")
    axis.tickCount = alt.Undefined
    axis.grid = True
    axis.labelExpr = "tick_labels[indexof(tick_places, datum.value)]"
    # The app's theme would cut a date with a time of day short. To Vega, 0 means no limit.
    axis.labelLimit = 0
    return axis


def _level_date_axis(font_size: int) -> alt.Axis:
    """Return an axis of dates on which each label starts where its day does."""
    axis = date_axis(font_size=font_size)
    axis.labelAlign = "left"
    axis.labelFlush = False
    axis.labelBound = True
    # On a crowded axis Vega keeps the first and the last label, and only then drops one that sticks out.
    # So a phone would show a single date, unless such a label is empty from the start.
    label = axis.labelExpr
    label_end = f"scale('x', datum.value) + {NARROWEST_LETTER * font_size:g} * length({label} || '')"
    axis.labelExpr = f"{label_end} > width ? '' : {label}"
    return axis


def _hours_axis(units: Units, title: str, font_size: int) -> alt.Axis:
    """Return an axis whose ticks are round numbers of hours, whatever unit the table's times are in."""
    axis = number_axis(title, font_size=font_size)
    hour = 60 / MINUTES[units.time]
    if hour == 1:
        return axis

    # These are Vega expressions, so that the ticks follow a zoom. They round the hours between two ticks
    # up to 2, 5 or 10 times a power of ten.
    hours_per_tick = f"span(domain('x')) / {hour} / {tick_count_expression('width')}"
    power_of_ten = f"pow(10, floor(log({hours_per_tick}) / LN10))"
    factor = f"({hours_per_tick} > 5 * {power_of_ten} ? 10 : {hours_per_tick} > 2 * {power_of_ten} ? 5 : 2)"
    step = f"({hour} * {power_of_ten} * {factor})"
    axis.values = alt.ExprRef(f"sequence(ceil(domain('x')[0] / {step}) * {step}, domain('x')[1], {step})")
    axis.tickCount = alt.Undefined
    axis.labelExpr = f"format(datum.value / {hour}, ',.10~r')"
    return axis
