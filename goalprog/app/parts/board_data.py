"""A frontier, its units and its sliders as JSON, for the scripts that preview a plan in the browser."""

import math
from datetime import datetime, timedelta
from itertools import islice, pairwise
from typing import Any

from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.safe.frontier import Curve
from goalprog.engine.goals.suggestions import Span, span_of, spans_of
from goalprog.engine.goals.targets import Targets
from goalprog.figures import tidy
from goalprog.presentation.estimates import sure_words
from goalprog.presentation.orders import preview_promise_sentence
from goalprog.tables.units import MINUTES, Units
from models.plant.shop import Shop

# The browser gets the working periods up to this many times the frontier's length, and at most so many.
CALENDAR_REACH = 2.5
MOST_PERIODS = 3000
# A slider of dates has at most this many steps, each of one of these lengths or of whole shifts.
MOST_DATES = 200
MINUTE_STEPS = (1, 5, 15, 30, 60, 120, 240)
MINUTES_A_SHIFT = 480
# With orders, a slider goes this share of the frontier's figures beyond each of its ends.
ROOM_AROUND_ORDERS = 0.15

_EPOCH = datetime(1970, 1, 1)
_MINUTE = timedelta(minutes=1)


def curve_data(snapshot: Snapshot) -> dict[str, Any]:
    """Return what `Frontier` in frontier.js is made from."""
    return {
        **_bounds_data(snapshot),
        "segments": snapshot.end_figures[::-1].T.reshape(-1, 4).tolist(),
        "quickest": {"makespan": snapshot.quickest.makespan, "income": snapshot.quickest.income},
        "richest": {"makespan": snapshot.richest.makespan, "income": snapshot.richest.income},
    }


def safe_curve_data(curve: Curve, snapshot: Snapshot) -> dict[str, Any] | None:
    """Return the same for a safe frontier, of which nothing is proven, or None if there is none."""
    if not curve:
        return None
    segments = []
    for piece in curve:
        for left, right in pairwise(piece if len(piece) > 1 else piece * 2):
            segments.append([left.makespan, left.income, right.makespan, right.income])
    quickest, richest = curve[0][0], curve[-1][-1]
    return {
        **_bounds_data(snapshot),
        "gap": None,
        "lack": None,
        "segments": segments,
        "quickest": {"makespan": quickest.makespan, "income": quickest.income},
        "richest": {"makespan": richest.makespan, "income": richest.income},
    }


def _bounds_data(snapshot: Snapshot) -> dict[str, float | None]:
    figures = {
        "gap": snapshot.frontier.gap,
        "lack": snapshot.lack,
        "least_makespan": snapshot.least_makespan,
        "most_income": snapshot.most_income,
        "horizon": snapshot.horizon,
        "income_span": snapshot.spans.income,
        "makespan_span": snapshot.spans.makespan,
    }
    # JSON has no infinity.
    return {name: figure if math.isfinite(figure) else None for name, figure in figures.items()}


def promises_data(shop: Shop, snapshot: Snapshot, units: Units) -> list[dict[str, str]]:
    """Return the sentence on the promises at each end of each segment, with and without a proof."""
    return [
        {
            "found": preview_promise_sentence(shop, plan, False, units),
            "proven": preview_promise_sentence(shop, plan, True, units),
        }
        for plan in snapshot.segment_ends
    ]


def units_data(units: Units, snapshot: Snapshot) -> dict[str, Any]:
    """Return what `Units` in units.js is made from, with as much of the calendar as this frontier needs."""
    data: dict[str, Any] = {
        "currency": units.currency,
        "time": units.time,
        "minutes": MINUTES.get(units.time),
        "too_long": units.too_long,
        "in_working_time": units.in_working_time,
        "calendar": None,
    }
    if units.calendar:
        minutes_left = CALENDAR_REACH * snapshot.richest.makespan * MINUTES[units.time]
        periods = []
        for opens, closes in islice(units.calendar.periods(), MOST_PERIODS):
            length = (closes - opens) // _MINUTE
            periods.append(((opens - _EPOCH) // _MINUTE, length))
            minutes_left -= length
            if minutes_left < 0:
                break
        data["calendar"] = {"year": units.calendar.start.year, "periods": periods}
    return data


def targets_data(targets: Targets) -> dict[str, Any]:
    """Return the targets as they are stated. Of further goals, the browser knows only if there are any."""
    data = targets.as_stated()
    data["has_goals"] = bool(data.pop("goals"))
    data["sure"] = sure_words(targets)
    return data


def sliders_data(
    shop: Shop, snapshot: Snapshot, units: Units, safe_curve: Curve = ()
) -> dict[str, dict[str, Any]]:
    """Return each target's label, and the `low`, `high` and `step` of its slider."""
    incomes, makespans = spans_of(snapshot)
    longest = snapshot.richest.makespan
    if safe_curve:
        longest = max(longest, safe_curve[-1][-1].makespan)
        makespans = span_of(0, longest)
    if shop.orders:
        # The firm orders put the whole frontier far from 0, where it would get only a few of the steps.
        quickest, richest = snapshot.quickest, snapshot.richest
        incomes = _span_around(quickest.income, richest.income) or incomes
        makespans = _span_around(quickest.makespan, longest) or makespans
    income_label = f"Earn at least ({units.currency})" if units.currency else "Earn at least"
    makespan = vars(makespans) | {"label": f"Finish within ({units.times})", "is_dated": False}
    if units.moment(makespans.high):
        step = (
            _minutes_between_dates((makespans.high - makespans.low) * MINUTES[units.time])
            / MINUTES[units.time]
        )
        low = step * math.floor(makespans.low / step)
        high = step * math.ceil(makespans.high / step)
        makespan = {"low": low, "high": high, "step": step, "label": "Finish by", "is_dated": True}
    return {"income": vars(incomes) | {"label": income_label}, "makespan": makespan}


def _span_around(low: float, high: float) -> Span | None:
    """Return a slider's range around these two values, or None if it might as well start at 0."""
    room = ROOM_AROUND_ORDERS * high
    if low - room <= high - low:
        return None
    from_zero = span_of(0, high - low + 2 * room)
    start = from_zero.step * math.floor((low - room) / from_zero.step)
    return Span(tidy(start), tidy(start + from_zero.high), from_zero.step)


def _minutes_between_dates(longest: float) -> int:
    for step in MINUTE_STEPS:
        if longest <= step * MOST_DATES:
            return step
    return MINUTES_A_SHIFT * math.ceil(longest / MOST_DATES / MINUTES_A_SHIFT)
