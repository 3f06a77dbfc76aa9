"""A plant with shifts and downtime, and a plan for it, small enough to check by hand. Times are in hours.

The plant works 08:00-16:00 from Monday 4 January 2027, so Tuesday begins at 8 and Wednesday at 16.

    Saw   down 1-3.              A1 0-6 with a set-up of 2, A2 6-9
    Weld  works mornings only.   A1 8-10, A2 10-17

Each lot then rests for 10 by the clock: A1 until Tuesday 20:00, and A2 until Wednesday 19:00. A1 is due on
Tuesday at noon, and A2 on Wednesday at 17:00, so that it misses its date only in closed hours.
"""

from dataclasses import replace
from datetime import datetime

from goalprog.dates.calendar import Calendar
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.targets import Targets
from goalprog.engine.plan import OrderResult
from goalprog.project import Project
from goalprog.replanning.update import update_of
from goalprog.tables.columns import DUE
from goalprog.tables.from_shop import draft_of
from goalprog.tables.hours_editing import with_downtime, with_machine_hours
from goalprog.tables.units import Units
from models.plan import ScheduledOperation
from models.plant.orders import Mode, Order
from models.plant.shop import Limit, Product, Shop

ROUTING = ((Mode(0, 1, 2),), (Mode(1, 1, 0, 10),))
PLAIN_DRAFT = draft_of(
    Shop(
        products=(Product("Frame", 10, (0, 0), maximum=0, routing=ROUTING),),
        machines=(Limit("Saw"), Limit("Weld")),
        orders=(Order("A1", "Frame", 2, due=12), Order("A2", "Frame", 3, due=24)),
    )
)
DRAFT = PLAIN_DRAFT.with_column(DUE, ["2027-01-05 12:00", "2027-01-06 17:00"])
DRAFT = with_machine_hours(DRAFT, "Weld", "Mon-Fri 08:00-12:00")
DRAFT = with_downtime(DRAFT, "Saw", "2027-01-04 09:00", "2027-01-04 11:00")
CALENDAR = Calendar(datetime(2027, 1, 4, 8), "Mon-Fri 08:00-16:00", waits="clock")
UNITS = DRAFT.units_for(Units("$", "hour", CALENDAR))
PROJECT = Project("Frames", DRAFT, UNITS, "job", targets=Targets(50, 24))

SCHEDULE = (
    ScheduledOperation("Frame", "Saw", 0, 6, setup=2, lot="A1", amount=2),
    ScheduledOperation("Frame", "Saw", 6, 9, lot="A2", amount=3),
    ScheduledOperation("Frame", "Weld", 8, 10, lot="A1", amount=2, step=2),
    ScheduledOperation("Frame", "Weld", 10, 17, lot="A2", amount=3, step=2),
)
PLAN = Answer(
    50.0,
    24.0,
    {"Frame": 5.0},
    SCHEDULE,
    gap=0.0,
    income_shortfall=0.0,
    makespan_overrun=0.0,
    lateness=4 + 1 / 60,
    orders=(OrderResult("A1", True, 16, 4), OrderResult("A2", True, 24, 1 / 60)),
)


def updated_at(now):
    return replace(PROJECT, update=update_of(PROJECT.stated(PLAN), now))
