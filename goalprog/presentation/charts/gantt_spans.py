"""The bars, waits and due dates of a Gantt chart, whether its lanes are machines or orders."""

import math
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from goalprog.figures import plain
from goalprog.presentation.charts.closures import DAYS_OFF, NIGHT, Closures
from goalprog.presentation.charts.gantt_design import (
    CLOSURE_COLOURS,
    DUE,
    DUE_LATER,
    MISSED,
    SETUP_COLOUR,
    Look,
    gantt_design,
)
from goalprog.presentation.charts.picture import Picture, Rows
from goalprog.presentation.charts.time_axis import style_of, tick_values, ticks_for
from goalprog.presentation.floor.jobs import Job
from goalprog.presentation.orders import PlannedOrder
from goalprog.presentation.text_table import ABSENT
from goalprog.tables.units import Units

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


class DueMark(NamedTuple):
    """The mark of one due date in a lane."""

    lane: str
    title: str
    # They are all due at the same moment, or all beyond the end of the axis.
    orders: Sequence[PlannedOrder]
    label: str = ""


def lot_title(job: Job) -> str:
    """Return a job's lot as a tooltip names it: its product, after its own name if it has one."""
    operation = job.operation
    if job.lot_label == operation.lot != operation.product:
        return f"{operation.lot}, {operation.product}"
    return operation.product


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
    )
    if not (operation.setup and with_setup):
        return [whole]
    setup = whole._replace(title=f"Set-up for {title}", end=job.work_starts, colour=SETUP_COLOUR)
    if not job.has_work:
        # An oven has only a set-up, which then carries the name.
        return [setup]
    return [setup._replace(label=""), whole._replace(start=job.work_starts)]


def wait_after(job: Job, lane: str, machine: str, colour: str, track: int = 0) -> Span:
    """Return the time for which a job's lot rests."""
    operation = job.operation
    title = f"{lot_title(job)} waits"
    end = operation.end + job.wait
    return Span(
        lane, title, operation.end, end, colour, machine, plain(operation.amount), operation.lot, track=track
    )


class Timeline:
    """A Gantt chart's axis. It puts working times at their places, and gives them their dates as text."""

    def __init__(self, units: Units, makespan: float, orders: Sequence[PlannedOrder]) -> None:
        self.units = units
        self.orders = {planned.order.name: planned for planned in orders}
        due_dates = (planned.order.due for planned in orders)
        self.length = max([makespan, *(due for due in due_dates if due <= FURTHEST_DUE_DATE * makespan)])
        self.closures = Closures(units, self.length)
        self._due_words = {name: self._due_and_miss(planned) for name, planned in self.orders.items()}
        # One bar's end is often the next one's start.
        self._when = cache(units.when)

    def picture(self, lanes: Sequence[str], tables: dict[str, Rows], look: Look) -> Picture:
        """Return the chart of these tables, with the nights and days off."""
        closures = self.closures
        if closures.bands:
            tables = tables | {"closures": self._closure_rows()}
        kinds = {band.kind for band in closures.bands}
        look = look._replace(legend=(*look.legend, *(kind for kind in (NIGHT, DAYS_OFF) if kind in kinds)))
        ticks = ticks_for(self.units, self.length, extent=1.0)
        if ticks:
            ticks = tuple((closures.position(time, is_start=True), label) for time, label in ticks)
        design = gantt_design(self.units, style_of(ticks), look)
        return Picture(design, tables, {"lanes": list(lanes), **tick_values(ticks)})

    def span_rows(self, spans: Iterable[Span]) -> Rows:
        """Return bars or waits as a table: at their places on the chart, with their real times as text."""
        rows = []
        for span in spans:
            row = span._asdict() | {
                "start": self.closures.position(span.start, is_start=True),
                "end": self.closures.position(span.end, is_start=False),
                "runs": f"{self._when(span.start, True)} to {self._when(span.end)}",
                "takes": self.units.duration(span.end - span.start),
            }
            if self.orders:
                planned = self.orders.get(span.lot)
                row["due"] = self._due_words.get(span.lot, ABSENT)
                row["is_order"] = planned is not None
                row["is_late"] = bool(planned and planned.late)
            rows.append(row)
        return rows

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
            ready = max(planned.ready or 0.0 for planned in mark.orders)
            rows.append(
                {
                    "lane": mark.lane,
                    "title": mark.title,
                    "label": mark.label,
                    "kind": kind,
                    "lots": [planned.order.name for planned in mark.orders],
                    "start": place,
                    "end": self.closures.position(ready, is_start=False) if kind == MISSED else place,
                    "due": self._shared_due_words(mark.orders),
                    "ready": self._when(ready),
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
        return f"{due}, missed by {self.units.duration(planned.late)}" if planned.late else due

    def _closure_rows(self) -> Rows:
        # A band starts where the work before it ends, and ends where the work after it starts.
        return [
            {
                "title": band.kind,
                "start": self.closures.position(band.time, is_start=False),
                "end": self.closures.position(band.time, is_start=True),
                "runs": band.description,
                "colour": CLOSURE_COLOURS[band.kind],
            }
            for band in self.closures.bands
        ]
