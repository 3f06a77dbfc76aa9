"""The changes of hours that a plan invites."""

from contextlib import suppress

from goalprog.engine.plan import Plan
from goalprog.project import Change, Project
from goalprog.whatif.bottlenecks import critical_shares
from goalprog.whatif.changes import DAY_DOWN, changed
from goalprog.whatif.hour_edits import EXTRA_HOURS, working_days
from goalprog.whatif.lateness import late_orders, longest_queues
from models.errors import InputError

USUAL_EXTRA_HOURS = 2.0


def machines_by_need(project: Project, plan: Plan) -> list[str]:
    """Return the machines that some product can use, starting with those that hold the plan back."""
    in_use = project.draft.hours_in_use
    waited_for = longest_queues(late_orders(project.shop, plan))
    ranked = dict.fromkeys([*waited_for, *critical_shares(project.shop, plan), *in_use])
    return [machine for machine in ranked if machine in in_use]


def hour_suggestions(project: Project, plan: Plan) -> list[Change]:
    """Return longer days for the machine that holds the plan back, and a day without it."""
    machines = machines_by_need(project, plan)
    if not (project.units.calendar and machines):
        return []
    machine = machines[0]
    # The first day may be nearly over.
    day = working_days(project, machine, plan.makespan)[:2][-1]
    unit = 1 if project.shop.machines[project.draft.machines.index(machine)].count > 1 else None
    offers = []
    for change in (
        Change(EXTRA_HOURS, machine, amount=USUAL_EXTRA_HOURS),
        Change(DAY_DOWN, machine, at=day.isoformat(), unit=unit),
    ):
        # A machine that works around the clock has no room for more hours.
        with suppress(InputError):
            changed(project, [change])
            offers.append(change)
    return offers
