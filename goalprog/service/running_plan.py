"""Releasing a plan to the floor, and how a project stands to the plan that the floor is running."""

import math
from collections.abc import Collection
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from goalprog.engine.goals.closest import Answer, with_risk
from goalprog.engine.goals.targets import Targets
from goalprog.presentation.floor.events import calendar_events
from goalprog.project import Project
from goalprog.replanning.release import Release
from goalprog.replanning.update import Update, working_time_of
from goalprog.tables.columns import DOWN_FROM, DOWN_MACHINE, DOWN_TO, DOWN_UNIT, MAX, Group
from goalprog.tables.draft import Draft
from goalprog.tables.editing import without_row, without_table
from goalprog.tables.units import Units
from models.tolerances import NOTICEABLE


class AddedRow(NamedTuple):
    """An order or a row of downtime that the released plan did not know."""

    group: Group
    row: int


def releasing(plant: Project, asked: Project, answer: Answer, released_at: datetime) -> Project:
    """Return the plant with an answer as its released plan. `asked` is the project that it answers.

    If the answer is that of an update, later plans go on from the answer itself, and from the same time.
    """
    asked = replace(asked, released=plant.released)
    release = asked.releasing(answer, released_at, calendar_events(asked, answer)).released
    assert release
    return replace(plant, released=release, update=_going_on_from(release, plant.units))


def _going_on_from(release: Release, units: Units) -> Update | None:
    """Return the update that has no news for a release, or None if nothing had begun when it was made."""
    if release.project.update is None:
        return None
    now = release.project.update.now
    if not units.calendar:
        now = working_time_of(now, release.project.units)
    return release.update(now)


def withdrawing(project: Project) -> Project:
    """Return the project as if no plan had been released. Its tables stay as they are."""
    return replace(project, released=None, update=None)


def discarding(project: Project, rows: Collection[AddedRow]) -> Project:
    """Return the project without its open update, and without these of the rows that were added."""
    release = project.released
    assert release
    draft = project.draft
    for group, row in sorted(rows, reverse=True):
        draft = without_row(draft, group, row)
        if not draft.names(group) and group not in release.project.draft.tables:
            draft = without_table(draft, group)
    # A first order writes out each empty max, which would be left behind as a change that is none.
    if _differs_only_in_wording_of_max(draft, release.project.draft):
        draft = release.project.draft
    return replace(project, draft=draft, update=_going_on_from(release, project.units))


def _differs_only_in_wording_of_max(draft: Draft, other: Draft) -> bool:
    return draft.without_column(MAX) == other.without_column(MAX) and draft.values(MAX) == other.values(MAX)


def with_released_data(project: Project) -> Project:
    """Return the project with the tables, the calendar and the shop type of its released plan."""
    assert project.released
    frozen = project.released.project
    followed = project.with_draft(frozen.draft).with_units(frozen.units)
    return replace(followed, shop_type=frozen.shop_type, whole_units=frozen.whole_units)


def added_rows(project: Project) -> list[AddedRow]:
    """Return the downtime and the orders that have entered the tables since the release."""
    assert project.released
    draft, before = project.draft, project.released.project.draft
    keys = [DOWN_MACHINE, DOWN_FROM, DOWN_TO, DOWN_UNIT]
    old_downtime, old_orders = set(before.rows_of(keys)), set(before.names("orders"))
    downtime = [row for row, cells in enumerate(draft.rows_of(keys)) if cells not in old_downtime]
    orders = [row for row, name in enumerate(draft.names("orders")) if name not in old_orders]
    return [*(AddedRow("downtime", row) for row in downtime), *(AddedRow("orders", row) for row in orders)]


def has_open_update(project: Project) -> bool:
    """Return whether the project has news for its released plan that have not been released in turn."""
    if not project.released or not project.update:
        return False
    return not _is_at_time_of_release(project) or bool(added_rows(project))


def _is_at_time_of_release(project: Project) -> bool:
    """Return whether neither a later time nor any progress has been reported since the release."""
    release, update = project.released, project.update
    assert release
    if update is None or release.project.update is None:
        return update is release.project.update
    # Taking the calendar away turns the time of an update into a working time.
    then = release.project.update.now
    is_same_time = update.now in (then, working_time_of(then, release.project.units))
    return is_same_time and update.revision == release.revision and not update.progress


def has_released_data(project: Project) -> bool:
    """Return whether the tables, the calendar and the shop type are still those of the released plan."""
    assert project.released
    frozen = project.released.project
    names = ("draft", "units", "shop_type", "whole_units")
    return all(getattr(project, name) == getattr(frozen, name) for name in names)


def starts_anew(project: Project) -> bool:
    """Return whether the plant now starts after its released plan began, as it does for a new week."""
    calendar, release = project.units.calendar, project.released
    if not calendar or not release or not release.answer.schedule:
        return False
    first_start = min(operation.start for operation in release.answer.schedule)
    began = release.project.units.moment(first_start, is_start=True)
    return began is not None and began < calendar.start


def is_as_released(project: Project) -> bool:
    """Return whether the project has a released plan, and nothing but its targets can have changed since."""
    return bool(project.released) and _is_at_time_of_release(project) and has_released_data(project)


def with_released_schedule(project: Project, answer: Answer) -> Answer:
    """Return the answer with the released schedule in place of its own, if that achieves just the same.

    A new search may end on any of several equal plans. The floor has one of them already.
    """
    if not project.released or not is_as_released(project):
        return answer
    running = project.released.answer
    if answer.schedule == running.schedule or not _achieves_the_same(answer, running):
        return answer
    names = ("income", "makespan", "lateness", "quantities", "schedule", "orders")
    released = replace(answer, **{name: getattr(running, name) for name in names})
    targets = project.targets
    if answer.safe_makespan is None or targets is None:
        return released
    # Two schedules with the same figures need not be equally safe.
    released = with_risk(project.shop, project.shop_type, released, targets, targets.safety)
    is_as_safe = released.judged.makespan <= max(answer.safe_makespan, targets.makespan)
    if not is_as_safe:
        return answer
    return replace(released, makespan_overrun=min(answer.makespan_overrun, _overrun_of(released, targets)))


def _overrun_of(answer: Answer, targets: Targets) -> float:
    return max(0.0, answer.judged.makespan - targets.makespan)


def _achieves_the_same(answer: Answer, other: Answer) -> bool:
    def figures(plan: Answer) -> list[float]:
        lateness = [order.late or 0.0 for order in plan.orders]
        return [plan.income, plan.makespan, *plan.quantities.values(), *lateness]

    if [order.accepted for order in answer.orders] != [order.accepted for order in other.orders]:
        return False
    pairs = zip(figures(answer), figures(other), strict=True)
    return all(math.isclose(one, another, rel_tol=NOTICEABLE) for one, another in pairs)
