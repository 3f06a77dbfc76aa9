"""The records of an update: their times under another calendar, their reports, and what moved."""

import pickle
from dataclasses import replace
from datetime import datetime

import pytest

from goalprog.dates.calendar import Calendar
from goalprog.engine.goals.closest import Answer
from goalprog.engine.plan import OrderResult
from goalprog.presentation.replanning import update_sentences
from goalprog.project import Project
from goalprog.replanning.update import Progress, update_of
from goalprog.tables.from_shop import draft_of
from goalprog.tables.units import Units
from models.errors import InputError
from models.plan import ScheduledOperation
from models.plant.shop import Limit, Product, Shop

FRIDAY = datetime(2026, 10, 9, 7)
WEEKDAYS = Units(time="minute", calendar=Calendar(FRIDAY, "Mon-Fri 07:00-15:00"))
WITH_SATURDAY = Units(time="minute", calendar=Calendar(FRIDAY, "Mon-Sat 07:00-15:00"))
PLANT = Shop((Product("Gear", 5, (10, 10)), Product("Shaft", 5, (10, 10))), (Limit("Saw"), Limit("Mill")))
PROJECT = Project("Works", draft_of(PLANT), WEEKDAYS)


def run(lot, step, start, amount=10.0, unit=1):
    machine = ("Saw", "Mill")[step - 1]
    return ScheduledOperation(lot, machine, start, start + 10 * amount, 0, unit, lot, amount, step)


def answer(*schedule, orders=()):
    makespan = max(operation.end for operation in schedule)
    return Answer(100, makespan, {"Gear": 10, "Shaft": 10}, schedule, 0, 0, 0, orders=orders)


# The second step starts on Monday, a little after 07:20.
EARLIER = answer(run("Gear", 1, 0.25), run("Gear", 2, 500.25))


def released(plan=EARLIER, project=PROJECT):
    return project.releasing(plan, FRIDAY).released


def test_starts_stay_exact_under_the_same_calendar():
    earlier = released().update(datetime(2026, 10, 12, 8)).earlier_in(WEEKDAYS)
    assert [operation.start for operation in earlier.operations] == [0.25, 500.25]
    assert (earlier.now, earlier.precision) == (540, 0)


def test_starts_keep_their_dates_when_a_saturday_is_added():
    earlier = released().update(datetime(2026, 10, 12, 8)).earlier_in(WITH_SATURDAY)
    assert [operation.start for operation in earlier.operations] == [0.25, 980]
    assert earlier.now == 1020
    assert earlier.precision == pytest.approx(0.5, abs=0.01)


def test_the_same_working_time_on_another_day_is_a_move():
    on_saturday = answer(run("Gear", 1, 480))
    update = released(on_saturday, replace(PROJECT, units=WITH_SATURDAY)).update(FRIDAY)
    (move,) = replace(PROJECT, update=update).stated(on_saturday).moved
    assert (move.change, move.was_starts_at.day, move.starts_at.day) == ("start", 10, 12)


def test_a_later_start_of_the_plant_is_refused():
    project = replace(PROJECT, update=released().update(datetime(2026, 10, 13, 8)))
    moved = project.with_units(WEEKDAYS.with_dates("2026-10-12 07:00", None, ()))
    assert project.update_fault is None
    assert "set the start back" in moved.update_fault
    with pytest.raises(InputError, match="begins at Fri 9 Oct 2026 07:00"):
        _ = moved.shop


def test_now_becomes_a_working_time_when_the_calendar_is_removed():
    project = replace(PROJECT, update=released().update(datetime(2026, 10, 12, 8)))
    assert project.with_units(Units(time="minute")).shop.earlier.now == 540


def test_the_shop_is_kept_but_not_sent_to_workers():
    project = replace(PROJECT, update=released().update(FRIDAY))
    size = len(pickle.dumps(project.update))
    assert project.shop is replace(project, name="Other").shop
    assert len(pickle.dumps(project.update)) == size


def test_each_kind_of_move_is_named():
    before = answer(run("Gear", 1, 0), run("Gear", 2, 100), run("Shaft", 1, 100), run("Shaft", 2, 200))
    after = answer(run("Gear", 1, 0), run("Gear", 2, 130), run("Shaft", 1, 110, unit=2), run("Pin", 1, 300))
    plan = replace(PROJECT, update=update_of(before, 50)).stated(after)
    assert [(move.lot, move.step, move.change) for move in plan.moved] == [
        ("Gear", 2, "start"),
        ("Shaft", 1, "machine"),
        ("Shaft", 2, "dropped"),
        ("Pin", 1, "added"),
    ]
    assert (plan.moved[0].was_start, plan.moved[0].start) == (100, 130)
    smaller = replace(PROJECT, update=update_of(answer(run("Gear", 1, 0, amount=8)), 0))
    assert smaller.stated(answer(run("Gear", 1, 0))).moved[0].change == "amount"


def test_only_orders_that_were_not_late_are_newly_late():
    def with_lateness(**lateness):
        orders = tuple(OrderResult(name, late is not None, late, late) for name, late in lateness.items())
        return replace(EARLIER, orders=orders)

    update = update_of(with_lateness(A=0, B=5, C=0, Quote=None), 0)
    plan = replace(PROJECT, update=update).stated(with_lateness(A=1, B=9, C=0, Quote=None, Rush=2))
    assert plan.newly_late == ("A", "Rush")


def test_reports_are_carried_on_until_they_are_corrected():
    progress = [Progress("Gear", 1, 4), Progress("Gear", 2, 0)]
    project = PROJECT.releasing(EARLIER, FRIDAY)
    project = replace(project, update=project.released.update(60, progress))
    second = project.releasing(EARLIER, FRIDAY).released
    assert second.revision == 2

    def reports(*progress):
        return [run.reports for run in second.update(90, progress).earlier_in(WEEKDAYS).operations]

    assert reports() == [((60, 4),), ()]
    assert reports(Progress("Gear", 1, 6))[0] == ((60, 4), (90, 6))
    assert reports(Progress("Gear", 1, 3))[0] == ((90, 3),)
    with pytest.raises(InputError, match="before that of the last update"):
        second.update(59).earlier_in(WEEKDAYS)


def test_a_plan_without_an_earlier_one_has_none_of_its_keys():
    keys = {"revision", "now", "now_at", "moved", "newly_late", "progress"}
    assert not keys & PROJECT.stated(EARLIER).to_dict().keys()
    document = replace(PROJECT, update=released().update(FRIDAY)).stated(EARLIER).to_dict()
    assert keys - document.keys() == {"progress"}
    assert (document["revision"], document["now_at"], document["moved"]) == (2, "2026-10-09T07:00", [])


def test_the_sentences_name_what_is_behind_later_still_or_declined():
    def order(name, late):
        return OrderResult(name, late is not None, late, late)

    before = answer(run("Gear", 1, 0), run("Shaft", 1, 100), orders=(order("Gear", 5), order("Shaft", 0)))
    after = answer(run("Gear", 1, 60), orders=(order("Gear", 65), order("Shaft", None)))
    project = replace(PROJECT, update=released(before).update(datetime(2026, 10, 9, 8)))
    assert update_sentences(project, after) == [
        "At Fri 9 Oct 08:00, nothing has begun.",
        "1 step should have begun by then, and has not.",
        "1 step starts later and 1 is dropped.",
        "No order is newly late.",
        "Order Gear, already late, is now later still.",
        "Order Shaft, which the earlier plan took, is now declined.",
    ]
    assert update_sentences(PROJECT, after) == []
