"""What has happened already in an updated plant, which no what-if can change."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime

from goalprog.engine.plan import Plan
from goalprog.engine.plan_times import modes_used
from goalprog.engine.results import ProgressReport
from goalprog.figures import tidy
from goalprog.project import Project
from goalprog.replanning.update import Progress, date_of, working_time_of
from goalprog.tables.units import Units
from models.detailed.underway import is_name_of_free_lot
from models.plan import ScheduledOperation
from models.plant.earlier_plan import EarlierPlan
from models.replay import begun_operations


def time_now(project: Project) -> float:
    """Return the working time before which nothing can be changed. It is 0 unless the plant is updated."""
    return working_time_of(project.update.now, project.units) if project.update else 0.0


def _settled(project: Project) -> tuple[ScheduledOperation, ...]:
    """Return the operations that every new plan keeps."""
    plant = project.run.detailed if project.update else None
    return plant.underway.settled if plant else ()


def begun_lots(project: Project) -> set[str]:
    """Return the names of the lots on which work has begun."""
    return {operation.lot for operation in _settled(project)}


def begun_amount(project: Project, product: str) -> float:
    """Return how much of a product has been begun beside its orders."""
    plant = project.run.detailed if project.update else None
    if not plant:
        return 0.0
    orders = project.shop.orders_by_name
    lots = [
        lot
        for name, lot in plant.underway.lots.items()
        if name not in orders and is_name_of_free_lot(name, product)
    ]
    return tidy(sum(lot.amount for lot in lots))


def fewest_machines(project: Project, station: str) -> int:
    """Return how many machines a station must keep, which is all up to the last one that has begun work."""
    return max((operation.unit for operation in _settled(project) if operation.machine == station), default=1)


def with_dated_update(project: Project) -> Project:
    """Return the project with its update's time as a date, if it has an update and a calendar."""
    update = project.update
    if not update or isinstance(update.now, datetime):
        return project
    return replace(project, update=replace(update, now=date_of(update.now, project.units) or update.now))


def with_progress_stated(project: Project) -> Project:
    """Return the project with a report on how far each step is that should have begun by now.

    Without reports the past is replayed under the present tables, so a slower machine would undo its work.
    """
    update, shop = project.update, project.shop
    if not (update and shop.earlier):
        return project
    now = shop.earlier.now
    done = {(run.lot, run.step): 0.0 for run in shop.earlier.operations if run.start < now}
    begun = tuple(begun_operations(shop, project.shop_type))
    for run, mode in zip(begun, modes_used(shop, Plan(0.0, 0.0, {}, begun, 0.0)), strict=True):
        hours = shop.hours.working[mode.station][run.unit - 1]
        work_left = max(0.0, hours.worked_by(run.end) - hours.worked_by(now))
        if work_left == 0:
            done[run.lot, run.step] = run.amount
        elif work_left < mode.time_per_unit * run.amount:
            done[run.lot, run.step] = tidy(run.amount - work_left / mode.time_per_unit)
        else:
            # It is still being set up, which no amount can say.
            done.pop((run.lot, run.step), None)
    done |= {(report.lot, report.step): report.done for report in update.progress}
    progress = tuple(Progress(lot, step, amount) for (lot, step), amount in done.items())
    reports = (*update.reports, *_reports_of_ends(begun, shop.earlier, project.units))
    reports = tuple(sorted(reports, key=lambda report: report.time))
    return replace(project, update=replace(update, progress=progress, reports=reports))


def _reports_of_ends(
    begun: Iterable[ScheduledOperation], earlier: EarlierPlan, units: Units
) -> Iterator[ProgressReport]:
    """Yield a report at the end of each step that is over, unless it has one from then already.

    With only a report from now, a slower machine would take until now over it, and delay all that followed.
    """
    reports = {(was.lot, was.step): was.reports for was in earlier.operations}
    for run in begun:
        is_reported = any(
            done >= run.amount and time <= run.end + earlier.precision
            for time, done in reports.get((run.lot, run.step), ())
        )
        if run.start < run.end < earlier.now and not is_reported:
            yield ProgressReport(run.lot, run.step, run.amount, run.end, units.moment(run.end))
