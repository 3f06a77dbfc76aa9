"""A plant that uses all that project file 5 adds, and the way from its first release to an open update."""

from dataclasses import replace
from datetime import datetime

from goalprog.app.pages.plan.replanning.reports import Breakdown, FloorReport, RushOrder, updated
from goalprog.dates.calendar import Calendar
from goalprog.engine.goals.replies import reply_with
from goalprog.engine.goals.targets import Targets
from goalprog.engine.search.deadline import counting_effort
from goalprog.project import Project
from goalprog.replanning.update import Progress
from goalprog.service.running_plan import releasing
from goalprog.tables.draft import Draft
from goalprog.tables.units import Units
from tests.saving.plants import columns_of

# As released: the saw cuts A1 from 07:00 to 09:00 and A2 until 11:00. The booth opens at 10:00, and paints
# A1 until 11:00 and A2 until 13:00.
TABLES = Draft(
    columns_of("products", "product,income", [("Door", 30), ("Frame", 20)])
    | columns_of("machines", "name", [("Saw",), ("Booth",)])
    | columns_of(
        "operations",
        "product,step,machine,time",
        [("Door", 1, "Saw", 12), ("Door", 2, "Booth", 6), ("Frame", 1, "Saw", 6), ("Frame", 2, "Booth", 6)],
    )
    | columns_of(
        "orders",
        "order,product,quantity,due",
        [("A1", "Door", 10, "2027-01-04 11:00"), ("A2", "Frame", 20, "2027-01-04 14:00")],
    )
    | columns_of("machines", "hours", [(None,), ("Mon-Fri 10:00-15:00",)])
)
CALENDAR = replace(Calendar.typed("2027-01-04 07:00", "Mon-Fri 07:00-15:00"), waits="clock")
JOINERY = Project("Joinery", TABLES, Units("€", "minute", CALENDAR), "job", targets=Targets(700, 480))


def monday(hour, minute=0):
    return datetime(2027, 1, 4, hour, minute)


FIRST_REPORT = FloorReport(
    monday(10), (Progress("A2", 1, 5.0),), breakdown=Breakdown("Booth", None, monday(11), monday(14))
)
SECOND_REPORT = FloorReport(monday(12), rush_order=RushOrder("Door", 2.0, datetime(2027, 1, 5, 12)))


def reply_for(project):
    with counting_effort():
        return reply_with(project.run, project.targets, None, (), None, 0.1, 50)


def released(project, at=None):
    return releasing(project, project, reply_for(project).answer, at or monday(6, 30))


def twice_updated():
    """Revision 2 is released, and has an open update."""
    second = released(updated(released(JOINERY), FIRST_REPORT), monday(10, 5))
    return updated(second, SECOND_REPORT)
