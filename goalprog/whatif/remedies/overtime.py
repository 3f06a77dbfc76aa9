"""The overtime that is enough: longer days, or a Saturday shift."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from goalprog.project import Change, Project
from goalprog.whatif.changes import SATURDAY
from goalprog.whatif.hour_edits import EXTRA_HOURS, saturday_comes_in_time
from goalprog.whatif.remedies.detailed_check import DetailedCheck
from goalprog.whatif.remedies.remedy import Remedy, hours_remedy
from goalprog.whatif.remedies.target_check import Verdict
from models.errors import InputError

# Overtime is planned in whole hours. More than this is another shift.
EXTRA_HOURS_TRIED = (1.0, 2.0, 3.0, 4.0)
MOST_MACHINES_TRIED = 2


def overtime_remedies(project: Project, check: DetailedCheck, bottlenecks: Sequence[str]) -> Iterator[Remedy]:
    """Yield the fewest extra hours a day that are enough, and a Saturday shift if that is.

    Each is on the first of the bottlenecks for which it is enough, or failing that on all machines.
    """
    if not project.units.calendar:
        return
    machines = list(bottlenecks[:MOST_MACHINES_TRIED]) if len(project.draft.hours_in_use) > 1 else []
    kinds = [_longer_days]
    promises = [order.due for order in project.shop.orders if order.is_promise]
    if not project.deadline or saturday_comes_in_time(project, promises):
        kinds.append(_saturday)
    for changes_on in kinds:
        check.start_next_change()
        # This comes first since its plans can spare the other searches.
        for_all = _least(project, check, changes_on(""))
        for_one = (_least(project, check, changes_on(machine)) for machine in machines)
        remedy = next(filter(None, for_one), for_all)
        if remedy:
            yield remedy


def _longer_days(machine: str) -> list[Change]:
    return [Change(EXTRA_HOURS, machine, amount=hours) for hours in EXTRA_HOURS_TRIED]


def _saturday(machine: str) -> list[Change]:
    return [SATURDAY._replace(name=machine)]


def _least(project: Project, check: DetailedCheck, changes: list[Change]) -> Remedy | None:
    """Return the remedy of the smallest of these rising changes that is enough, or None."""
    remedies = []
    for change in changes:
        # The hours may have no room for it.
        with suppress(InputError):
            remedies.append(hours_remedy(project, change))
    least = None
    for remedy in reversed(remedies):
        verdict = check.verdict(remedy)
        if verdict is not Verdict.FEASIBLE:
            return least and replace(least, is_smallest=verdict is Verdict.INFEASIBLE)
        least = remedy
    return least
