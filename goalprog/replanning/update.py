"""An update: the plan that the floor has been running, what time it is, and where the floor is not on plan.

Its times are those of the calendar that the earlier plan was made with. The present calendar may count
working time differently, so `Update.earlier_in` goes by the dates wherever the two disagree.
"""

from collections import defaultdict, deque
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

from goalprog.dates.typed import moment_name
from goalprog.engine.plan import FIRST_REVISION, DatedOperation, Plan
from goalprog.engine.results import ProgressReport
from goalprog.replanning.events import CalendarEvent
from goalprog.tables.units import MINUTES, Units
from models.errors import InputError
from models.plan import ScheduledOperation
from models.plant.earlier_plan import EarlierOperation, EarlierPlan, Report
from models.plant.shop import Shop

# A date under a calendar, or else a working time.
Moment = datetime | float

# A date is rounded to the minute, so a start that is read from one is off by up to this many minutes.
_ROUNDING_OF_A_DATE = 0.501
# What-ifs apply one update to several versions of a plant.
_SHOPS_KEPT = 16


class PlannedOperation(NamedTuple):
    """One entry of the earlier plan's schedule. Saved work stores the fields by name."""

    lot: str
    product: str
    amount: float
    step: int
    machine: str
    unit: int
    start: float
    end: float
    starts_at: datetime | None = None
    ends_at: datetime | None = None
    changeover: float = 0.0


class Progress(NamedTuple):
    """How much of one step of a lot is done now. 0 means not begun, and the lot's amount means finished."""

    lot: str
    step: int
    done: float


@dataclass(frozen=True)
class Update:
    """What a new plan goes on from. Get one from `update_of` or `Release.update`."""

    schedule: tuple[PlannedOperation, ...]
    now: Moment
    # Only the steps that are not where the earlier plan says.
    progress: tuple[Progress, ...] = ()
    # The name and the lateness of each order that the earlier plan accepted.
    lateness: tuple[tuple[str, float], ...] = ()
    # That of the earlier plan. The new plan's is one more.
    revision: int = FIRST_REVISION
    # What earlier updates reported, and the time of the last of those updates.
    reports: tuple[ProgressReport, ...] = ()
    earlier_now: Moment | None = None
    # What the earlier plan's calendar file held.
    events: tuple[CalendarEvent, ...] = ()

    def __getstate__(self) -> dict[str, Any]:
        # The kept shops are large, and a worker has no use for them.
        return {name: value for name, value in vars(self).items() if name != "_shops"}

    def applied_to(self, shop: Shop, units: Units) -> Shop:
        """Return the shop that goes on from the earlier plan. Asking again returns the same object."""
        for kept_shop, kept_units, applied in tuple(self._shops):
            if kept_shop is shop and kept_units == units:
                return applied
        applied = replace(shop, earlier=self.earlier_in(units))
        self._shops.appendleft((shop, units, applied))
        return applied

    @cached_property
    def _shops(self) -> deque[tuple[Shop, Units, Shop]]:
        return deque(maxlen=_SHOPS_KEPT)

    def earlier_in(self, units: Units) -> EarlierPlan:
        """Return the earlier plan in the working time of these units, with its operations in the same order.

        A start at which the plant is now closed becomes the next opening. Raises InputError if the update
        does not fit the calendar.
        """
        self.check(units)
        reports: dict[tuple[str, int], list[Report]] = defaultdict(list)
        for report in self.reports_in(units):
            reports[report.lot, report.step].append(Report(report.time, report.done))
        operations = []
        precision = 0.0
        for run in self.schedule:
            start = _present_time(run.start, run.starts_at, units)
            if start != run.start:
                precision = _ROUNDING_OF_A_DATE / MINUTES[units.time]
            own_reports = tuple(reports[run.lot, run.step])
            operations.append(
                EarlierOperation(
                    run.lot, run.product, run.amount, run.step, run.machine, run.unit, start, own_reports
                )
            )
        return EarlierPlan(tuple(operations), working_time_of(self.now, units), precision)

    def reports_in(self, units: Units) -> tuple[ProgressReport, ...]:
        """Return the reports of earlier updates and then this one's, in the working time of these units.

        A report of less than an earlier one, or at the same time, corrects it, so that one is left out.
        """
        now = working_time_of(self.now, units)
        done_now = {(progress.lot, progress.step): progress.done for progress in self.progress}
        reports = []
        for report in self.reports:
            time = _present_time(report.time, report.reported_at, units)
            done = done_now.get((report.lot, report.step))
            if done is None or (0 < report.done <= done and time < now):
                reports.append(replace(report, time=time))
        date = date_of(self.now, units)
        reports += [ProgressReport(lot, step, done, now, date) for lot, step, done in self.progress]
        return tuple(reports)

    def moved_on(self, now: Moment, units: Units) -> "Update":
        """Return the update at another time. What it says of progress stays a report of its own time."""
        if not self.progress or now == self.now:
            return replace(self, now=now)
        return replace(self, now=now, progress=(), reports=self.reports_in(units), earlier_now=self.now)

    def check(self, units: Units) -> None:
        """Raise InputError if "now" is too early, or if the plant now starts after the earlier plan did."""
        now = working_time_of(self.now, units)
        calendar = units.calendar
        first_date = min((run.starts_at for run in self.schedule if run.starts_at), default=None)
        if calendar and first_date and first_date < calendar.start:
            raise InputError(
                f"The earlier plan begins at {moment_name(first_date)}, but the plant now starts at "
                f"{moment_name(calendar.start)}. A new plan counts from the same start as the earlier one, "
                "so set the start back."
            )
        if calendar and isinstance(self.now, datetime):
            if self.now < calendar.start:
                raise InputError(
                    f"The time now, {moment_name(self.now)}, is before the plant's start, "
                    f"{moment_name(calendar.start)}."
                )
        elif now < 0:
            raise InputError("The time now is before the plant's start, which is at 0.")
        if self.earlier_now is not None and _is_before(self.now, self.earlier_now, units):
            raise InputError(
                f"The time now, {moment_words(self.now, units)}, is before that of the last update, "
                f"{moment_words(self.earlier_now, units)}. To go back, start from the plan before that one."
            )


def update_of(plan: Plan, now: Moment, progress: Iterable[Progress] = ()) -> Update:
    """Return the update of a plan as users get it: with its dates, and with its own earlier updates."""
    schedule = tuple(map(_planned, plan.schedule))
    lateness = tuple((order.order, order.late) for order in plan.orders if order.late is not None)
    earlier_now = plan.now_at or plan.now
    return Update(schedule, now, tuple(progress), lateness, plan.revision, plan.progress, earlier_now)


def _planned(run: ScheduledOperation) -> PlannedOperation:
    cells = run.lot, run.product, run.amount, run.step, run.machine, run.unit, run.start, run.end
    planned = PlannedOperation(*cells, changeover=run.changeover)
    if isinstance(run, DatedOperation):
        return planned._replace(starts_at=run.starts_at, ends_at=run.ends_at)
    return planned


def working_time_of(moment: Moment, units: Units) -> float:
    """Return the working time from the plant's start to a moment."""
    if not isinstance(moment, datetime):
        return float(moment)
    if not units.calendar:
        raise InputError(f"The time now, {moment_name(moment)}, is a date, but the plant has no start date.")
    return units.calendar.worked_by(moment) / MINUTES[units.time]


def date_of(moment: Moment, units: Units) -> datetime | None:
    """Return a moment as a date, or None if it is a working time and there is no calendar."""
    if isinstance(moment, datetime):
        return moment
    return units.moment(moment)


def moment_words(moment: Moment, units: Units) -> str:
    """Return a moment as sentences state it, such as "Wed 7 Oct 10:00" or "4 h 20 min"."""
    if isinstance(moment, datetime):
        return moment_name(moment, units.calendar.start.year if units.calendar else 0)
    return units.when(moment)


def _is_before(moment: Moment, other: Moment, units: Units) -> bool:
    if isinstance(moment, datetime) and isinstance(other, datetime):
        return moment < other
    if isinstance(other, datetime) and not units.calendar:
        return False
    return working_time_of(moment, units) < working_time_of(other, units)


def _present_time(time: float, date: datetime | None, units: Units) -> float:
    """Return a time of the earlier plan in the present working time.

    The number is exact and the date is rounded, so the number holds wherever it still stands for the date.
    """
    if date is None or not units.calendar or date in (units.moment(time, is_start=True), units.moment(time)):
        return time
    return working_time_of(date, units)
