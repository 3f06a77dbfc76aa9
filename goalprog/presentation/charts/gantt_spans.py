"""The bars, waits and due dates of a Gantt chart, whether its lanes are machines or orders."""

import math
from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from goalprog.dates.typed import moment_name
from goalprog.engine.closed_time import MachineKey, Stop, begun_in, has_stops
from goalprog.engine.plan import Plan
from goalprog.figures import plain
from goalprog.presentation.charts.closures import DAYS_OFF, INSTANT, NIGHT, Closures
from goalprog.presentation.charts.gantt_design import (
    BEGUN,
    CLOSURE_COLOURS,
    DOWNTIME,
    DUE,
    DUE_LATER,
    IDLE_COLOUR,
    LEGEND_HEIGHT,
    MISSED,
    NO_SHIFT,
    NOW_HEIGHT,
    SETUP_COLOUR,
    STOP_COLOURS,
    Look,
    gantt_design,
)
from goalprog.presentation.charts.gantt_stops import Stops
from goalprog.presentation.charts.picture import Picture, Rows
from goalprog.presentation.charts.time_axis import style_of, tick_values, ticks_for
from goalprog.presentation.floor.jobs import Job
from goalprog.presentation.orders import PlannedOrder
from goalprog.presentation.text_table import ABSENT
from goalprog.tables.units import Units
from models.plant.shop import Shop

# The axis goes on to the last due date, but for no more than this many times the makespan.
FURTHEST_DUE_DATE = 1.25
# Those that are further off are marked this share of the axis beyond its end.
ROOM_FOR_LATER = 0.07


class Span(NamedTuple):
    """A stretch of working time: a bar in a lane, or a wait beneath it."""

    lane: str
    title: str
    start: float
    end: float
    colour: str
    machine: str = ABSENT
    amount: str = ABSENT
    # The name of the lot that it belongs to, if any.
    lot: str = ""
    # The text on a bar.
    label: str = ""
    # The track of a wait.
    track: int = 0
    # The job that it is a part of, or that it waits after.
    job: Job | None = None
    # The machine with whose hours it pauses. A wait has none.
    runs_on: MachineKey | None = None


class Stay(NamedTuple):
    """A stretch for which a lane belongs to one machine, and is shaded where that is closed."""

    lane: str
    machine: str
    key: MachineKey
    start: float
    end: float


class DueMark(NamedTuple):
    """The mark of one due date in a lane."""

    lane: str
    title: str
    # They are all due at the same moment, or all beyond the end of the axis.
    orders: Sequence[PlannedOrder]
    label: str = ""


def further_height(shop: Shop) -> int:
    """Return the pixels that closed time and an update add to a chart, for their legend and for "now"."""
    height = 0
    if has_stops(shop) or shop.earlier:
        height += LEGEND_HEIGHT
    if shop.earlier:
        height += NOW_HEIGHT
    return height


def lot_title(job: Job) -> str:
    """Return a job's lot as a tooltip names it: its product, after its own name if it has one."""
    operation = job.operation
    if job.lot_label == operation.lot != operation.product:
        return f"{operation.lot}, {operation.product}"
    return operation.product


def machine_of(job: Job) -> MachineKey:
    """Return the single machine that does a job."""
    return job.operation.machine, job.operation.unit


def job_bars(
    job: Job, lane: str, machine: str, colour: str, label: str, with_setup: bool = True
) -> list[Span]:
    """Return a job's set-up and its work. Without `with_setup` they are one bar."""
    operation = job.operation
    title = lot_title(job)
    whole = Span(
        lane,
        title,
        operation.start,
        operation.end,
        colour,
        machine,
        plain(operation.amount),
        operation.lot,
        label,
        job=job,
        runs_on=machine_of(job),
    )
    if not (operation.setup and with_setup):
        return [whole]
    setup = whole._replace(title=f"Set-up for {title}", end=job.setup_ends, colour=SETUP_COLOUR)
    if not job.has_work:
        # An oven has only a set-up, which then carries the name.
        return [setup]
    return [setup._replace(label=""), whole._replace(start=job.work_starts)]


def wait_after(job: Job, lane: str, machine: str, colour: str, track: int = 0) -> Span:
    """Return the time for which a job's lot rests."""
    operation = job.operation
    title = f"{lot_title(job)} waits"
    amount = plain(operation.amount)
    return Span(
        lane,
        title,
        operation.end,
        job.times.ready,
        colour,
        machine,
        amount,
        operation.lot,
        track=track,
        job=job,
    )


class Timeline:
    """A Gantt chart's axis. It puts working times at their places, and gives them their dates as text."""

    def __init__(
        self,
        shop: Shop,
        plan: Plan,
        units: Units,
        makespan: float,
        orders: Sequence[PlannedOrder],
        waits: Sequence[Span],
        order_lanes: int = 0,
    ) -> None:
        self.shop = shop
        self.units = units
        self.orders = {planned.order.name: planned for planned in orders}
        due_dates = (planned.order.due for planned in orders)
        self.length = max([makespan, *(due for due in due_dates if due <= FURTHEST_DUE_DATE * makespan)])
        if shop.earlier:
            self.length = max(self.length, shop.earlier.now)
        rests_until = max(filter(None, map(self._end_by_clock, waits)), default=None)
        self.closures = Closures(units, self.length, rests_until)
        self._stops = Stops(shop, self.length, order_lanes) if shop.timetable else None
        self._begun = begun_in(shop, plan.schedule)
        self._due_words = {name: self._due_and_miss(planned) for name, planned in self.orders.items()}
        # One bar's end is often the next one's start.
        self._when = cache(units.when)

    def picture(self, lanes: Sequence[str], tables: dict[str, Rows], look: Look) -> Picture:
        """Return the chart of these tables, with the nights and days off, and "now" in an updated plan."""
        closures = self.closures
        if closures.bands:
            tables = tables | {"closures": self._closure_rows()}
        kinds = {band.kind for band in closures.bands} | {row["title"] for row in tables.get("stops", ())}
        if earlier := self.shop.earlier:
            kinds.add(BEGUN)
            place = closures.position(earlier.now, is_start=True)
            tables = tables | {"now": [{"start": place, "title": f"Now: {self._when(earlier.now, True)}"}]}
        further = (kind for kind in (BEGUN, NO_SHIFT, DOWNTIME, NIGHT, DAYS_OFF) if kind in kinds)
        look = look._replace(legend=(*look.legend, *further))
        ticks = ticks_for(self.units, self.length, extent=1.0)
        if ticks:
            ticks = tuple((closures.position(time, is_start=True), label) for time, label in ticks)
        design = gantt_design(self.units, style_of(ticks), look)
        return Picture(design, tables, {"lanes": list(lanes), **tick_values(ticks)})

    def bar_tables(self, bars: Iterable[Span], stays: Iterable[Stay]) -> dict[str, Rows]:
        """Return the table "bars", and where machines close also their "stops" and the "pauses" in bars."""
        stops = self._stops
        if not stops:
            return {"bars": [self._row(bar) for bar in bars]}
        rows: Rows = []
        pauses: Rows = []
        for bar in bars:
            pieces = self._piece_rows(bar, stops)
            rows += pieces
            if bar.colour != IDLE_COLOUR:
                pauses += [
                    before | {"start": before["end"], "end": after["start"]}
                    for before, after in pairwise(pieces)
                ]
        shaded = [
            self._stop_row(stay, stop)
            for stay in stays
            for stop in stops.between(stay.key, stay.start, stay.end)
        ]
        if not shaded:
            return {"bars": rows}
        return {"bars": rows, "stops": shaded, "pauses": pauses}

    def wait_rows(self, waits: Iterable[Span]) -> Rows:
        """Return waits as a table. One that passes by the clock runs on through nights and days off."""
        rows = []
        for wait in waits:
            row = self._row(wait)
            ends_at = self._end_by_clock(wait)
            if wait.job and ends_at:
                row["start"] = self.closures.position(wait.start, is_start=False)
                row["end"] = self.closures.position_of_date(wait.end, ends_at)
                row["runs"] = f"{self._when(wait.start)} to {self._date_name(ends_at)}"
                row["takes"] = f"{self.units.duration(wait.job.wait)} by the clock"
            rows.append(row)
        return rows

    def _end_by_clock(self, wait: Span) -> datetime | None:
        if wait.job is None or wait.job.times.ready_by_clock is None:
            return None
        return wait.job.times.ready_at(self.units)

    def _row(self, span: Span) -> dict[str, Any]:
        """Return a span at its place on the chart, with its real times as text."""
        row = span._asdict() | self._places(span.start, span.end)
        del row["job"], row["runs_on"]
        row["runs"] = f"{self._when(span.start, True)} to {self._when(span.end)}"
        row["takes"] = self.units.duration(span.end - span.start)
        if self.orders:
            planned = self.orders.get(span.lot)
            row["due"] = self._due_words.get(span.lot, ABSENT)
            row["is_order"] = planned is not None
            row["is_late"] = bool(planned and planned.late)
        if span.job and span.runs_on and span.job.operation in self._begun:
            row |= {"has_begun": True, "title": f"{span.title} (begun)"}
        return row

    def _piece_rows(self, bar: Span, stops: Stops) -> Rows:
        """Return a row for each part of a bar between its pauses. Work tells of all its parts in each."""
        if bar.runs_on is None:
            return [self._row(bar)]
        pieces = stops.pieces(bar.runs_on, bar.start, bar.end)
        if bar.colour == IDLE_COLOUR:
            return [
                self._row(bar._replace(start=start, end=end))
                | {"takes": self.units.duration(stops.open_time(bar.runs_on, start, end))}
                for start, end in pieces
            ]
        row = self._row(bar)
        open_time = stops.open_time(bar.runs_on, bar.start, bar.end)
        if bar.end - bar.start - open_time > INSTANT * self.length:
            row["takes"] = f"{self.units.duration(open_time)}, and pauses while the machine is closed"
        return [row | self._places(*piece) for piece in pieces] or [row]

    def _stop_row(self, stay: Stay, stop: Stop) -> dict[str, Any]:
        kind = DOWNTIME if stop.is_downtime else NO_SHIFT
        return self._places(stop.begin, stop.end) | {
            "lane": stay.lane,
            "title": kind,
            "machine": stay.machine,
            "runs": f"{self._when(stop.begin, True)} to {self._when(stop.end)}",
            "colour": STOP_COLOURS[kind],
        }

    def _places(self, start: float, end: float) -> dict[str, Any]:
        return {
            "start": self.closures.position(start, is_start=True),
            "end": self.closures.position(end, is_start=False),
        }

    def _date_name(self, date: datetime) -> str:
        assert self.units.calendar
        return moment_name(date, self.units.calendar.start.year)

    def _ready_place(self, planned: PlannedOrder) -> float:
        ready_at = planned.ready_at(self.units)
        if planned.last_wait and ready_at:
            return self.closures.position_of_date(planned.ready or 0.0, ready_at)
        return self.closures.position(planned.ready or 0.0, is_start=False)

    def due_rows(self, marks: Iterable[DueMark]) -> Rows:
        """Return due dates as a table. One that lies far beyond the plan's end is drawn just after it."""
        rows = []
        for mark in marks:
            due = mark.orders[0].order.due
            kind = DUE if due <= self.length else DUE_LATER
            if any(planned.late for planned in mark.orders):
                kind = MISSED
            place = self.closures.position(min(due, self.length), is_start=False)
            if kind == DUE_LATER:
                place += ROOM_FOR_LATER * self.length
            last = max(mark.orders, key=lambda planned: planned.ready_rank)
            rows.append(
                {
                    "lane": mark.lane,
                    "title": mark.title,
                    "label": mark.label,
                    "kind": kind,
                    "lots": [planned.order.name for planned in mark.orders],
                    "start": place,
                    "end": self._ready_place(last) if kind == MISSED else place,
                    "due": self._shared_due_words(mark.orders),
                    "ready": last.ready_words(self.units),
                }
            )
        return rows

    def due_on_axis(self, due: float) -> float:
        """Return a due date, or infinity for any that lies beyond the axis."""
        return due if due <= self.length else math.inf

    def _shared_due_words(self, orders: Sequence[PlannedOrder]) -> str:
        first = min(orders, key=lambda planned: planned.order.due)
        if len(orders) == 1:
            return self._due_words[first.order.name]
        is_one_moment = all(planned.order.due == first.order.due for planned in orders)
        return first.due_words(self.units) + ("" if is_one_moment else " or later")

    def _due_and_miss(self, planned: PlannedOrder) -> str:
        due = planned.due_words(self.units) or ABSENT
        return f"{due}, missed by {self.units.delay(planned.late)}" if planned.late else due

    def _closure_rows(self) -> Rows:
        # A band starts where the work before it ends, and ends where the work after it starts.
        return [
            {
                "title": band.kind,
                "start": self.closures.position(band.time, is_start=False),
                "end": self.closures.position(band.time, is_start=True),
                "runs": f"{self._date_name(band.closes)} to {self._date_name(band.reopens)}",
                "colour": CLOSURE_COLOURS[band.kind],
            }
            for band in self.closures.bands
        ]
