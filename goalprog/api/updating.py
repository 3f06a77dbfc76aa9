"""Turn the arguments `from_plan`, `now` and `progress` into an update, for Python and the command alike."""

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING, Any, TypeAlias

from goalprog.api.arguments import FROM_HELPER, warn
from goalprog.checks import check_number
from goalprog.dates.typed import moment_of
from goalprog.engine.plan import Plan
from goalprog.presentation.replanning import update_notes
from goalprog.project import Project
from goalprog.reading.earlier_result import read_result, update_in
from goalprog.reading.frames import is_frame
from goalprog.reading.numerals import DecimalMark
from goalprog.reading.progress import progress_in, read_progress
from goalprog.replanning.naming import PlannedLots
from goalprog.replanning.update import Moment, Update, date_of
from goalprog.tables.from_shop import draft_of
from goalprog.tables.text import shortened
from goalprog.tables.units import Units
from models.errors import InputError
from models.plant.shop import Shop

if TYPE_CHECKING:
    import pandas as pd

PlanSource: TypeAlias = Plan | Mapping[str, Any] | str | os.PathLike[str]
TypedMoment: TypeAlias = float | str | date
ProgressSource: TypeAlias = "pd.DataFrame | str | os.PathLike[str]"

_NEEDS_NOW = "Planning again needs to know what time it is. Add --now, or now= in Python."


def project_of(shop: Shop, units: Units) -> Project:
    """Return the project that a shop was read as, or else a new one of the same content, in these units."""
    if shop._project:
        return replace(shop._project, units=units)
    return Project("", shop._draft or draft_of(shop), units)


def updated_shop(
    shop: Shop,
    units: Units,
    shop_type: str | None,
    from_plan: PlanSource | None,
    now: TypedMoment | None,
    progress: "ProgressSource | None",
) -> Shop:
    """Return the shop that goes on from an earlier plan, if there is one. Its project then has the update."""
    has_own_update = shop._project and shop._project.update
    if from_plan is None and now is None and progress is None and not has_own_update:
        return shop
    project = project_of(shop, units)
    project = replace(project, shop_type=shop_type or project.shop_type)
    project, notes = updated_project(project, from_plan, now, progress)
    warn(notes, FROM_HELPER)
    assert project.update
    return replace(shop, earlier=project.update.earlier_in(units), _project=project)


def updated_project(
    project: Project,
    from_plan: PlanSource | None,
    now: TypedMoment | None,
    progress: "ProgressSource | None",
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
) -> tuple[Project, list[str]]:
    """Return the project with the update that the arguments describe, and notes on it.

    What they leave open comes from the project's own update, or from its released plan.
    """
    update = project.update
    if from_plan is not None:
        earlier = _update_from(from_plan, project)
        update = replace(earlier, now=_read_now(now, project.units, earlier.earlier_now))
        # The plan that is named takes the place of the released one.
        project = replace(project, released=None)
    elif now is not None or progress is not None:
        update = _own_update(project, now)

    notes: list[str] = []
    if update and progress is not None:
        update, notes = _with_progress(update, progress, project, decimal, encoding)
    if update:
        update.check(project.units)
    return replace(project, update=update), [*notes, *update_notes(update, project.units)]


def _update_from(source: PlanSource, project: Project) -> Update:
    if isinstance(source, str | os.PathLike):
        return read_result(source, project)
    if not isinstance(source, Plan | Mapping):
        raise InputError(
            "from_plan must be a result of solve or compromise, its to_dict(), or the path of its JSON, "
            f"not a {type(source).__name__}."
        )
    try:
        return update_in(source.to_dict() if isinstance(source, Plan) else source, project)
    except InputError as error:
        raise InputError(f"Cannot plan again from from_plan. {error}") from None


def _own_update(project: Project, now: TypedMoment | None) -> Update:
    """Return the update of the newest plan that a project file holds."""
    update, release = project.update, project.released
    if release and (update is None or update.revision < release.revision):
        return release.update(_read_now(now, project.units, release.plan.now_at))
    if update is None:
        given = "--progress" if now is None else "--now"
        raise InputError(
            f"{given} is for planning again, which needs the earlier plan. "
            "Add --from-plan, or from_plan= in Python."
        )
    if now is None:
        return update
    return update.moved_on(_read_now(now, project.units, update.now), project.units)


def _read_now(typed: TypedMoment | None, units: Units, last_update: Moment | None) -> Moment:
    """Return the time now as a date or a working time. A bare weekday counts from the last update."""
    if typed is None:
        raise InputError(_NEEDS_NOW)
    if isinstance(typed, str):
        with suppress(ValueError):
            typed = float(typed)
    if isinstance(typed, str | date):
        return _date_now(typed, units, last_update)
    check_number("time now", typed, least=0)
    if units.calendar and not units.moment(typed):
        raise InputError(f"The time now, {typed:g}, is too far off. Write a date as in 2027-01-08 16:00.")
    return float(typed)


def _date_now(typed: str | date, units: Units, last_update: Moment | None) -> Moment:
    if not units.calendar:
        raise InputError(
            f"The time now, '{shortened(str(typed))}', is not a number. A date needs a start: "
            "add the same --start as before, or start= in Python."
        )
    since = None if last_update is None else date_of(last_update, units)
    try:
        if since:
            return moment_of(typed, since.date())
        return units.calendar.beginning_of(typed)
    except InputError as error:
        raise InputError(f"The time now cannot be read. {error}") from None


def _with_progress(
    update: Update,
    source: ProgressSource,
    project: Project,
    decimal: DecimalMark | None,
    encoding: str | None,
) -> tuple[Update, list[str]]:
    lots = PlannedLots(update.schedule, project.draft)
    if isinstance(source, str | os.PathLike):
        progress, notes = read_progress(source, lots, decimal, encoding)
    elif is_frame(source):
        progress, notes = progress_in(source, lots)
    else:
        raise InputError(f"progress must be a DataFrame or a file's path, not a {type(source).__name__}.")
    return replace(update, progress=progress), notes
