"""What the tests of rooms share."""

from dataclasses import replace

from goalprog.engine.goals.participants import Participant
from goalprog.engine.plan import Plan
from goalprog.examples import example_project
from goalprog.tables.units import Units
from goalprog.workshop.records import Option
from goalprog.workshop.seat import Seat, join
from models.plan import ScheduledOperation

PROJECT = replace(example_project("Kuchta's 2007 example"), units=Units(time="minute"))
PLAN = Plan(1.0, 2.0, {"P1": 1.0}, (), 0.0)
OPTIONS = [
    Option(
        f"Option {n}",
        Plan(
            n, 2.0, {"P1": 0.1 * n}, (ScheduledOperation("P1", "M1", 0.0, 2.0, 0.5, n, "P1", 0.1 * n),), 0.0
        ),
    )
    for n in (1, 2, 3)
]


def wish(income, makespan=50.0):
    return Participant("whoever the page says", income, makespan)


def seated(host, name, income=None):
    seat = Seat(host.database, join(host.database, host.view().join_key, name))
    if income:
        seat.submit(host.view().now.round.number, wish(income), PLAN)
    return seat
