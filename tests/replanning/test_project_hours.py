"""A project's working time follows its machines' hours, and its deadline keeps its date."""

from dataclasses import replace
from datetime import datetime

from goalprog.engine.goals.targets import Targets
from goalprog.tables.hours_editing import with_machine_hours
from tests.replanning.test_update import PROJECT

MONDAY_NOON = datetime(2026, 10, 12, 12)
DUE_MONDAY = replace(PROJECT, targets=Targets(100, 780))


def with_saw_hours(project, hours):
    return project.with_draft(with_machine_hours(project.draft, "Saw", hours))


def test_the_deadline_keeps_its_date_when_a_machine_gets_a_saturday():
    assert DUE_MONDAY.deadline == MONDAY_NOON
    longer = with_saw_hours(DUE_MONDAY, "Mon-Sat 07:00-15:00")
    assert (longer.deadline, longer.targets.makespan) == (MONDAY_NOON, 1260)
    assert longer.units.moment(500) == datetime(2026, 10, 10, 7, 20)
    assert longer.with_units(PROJECT.units).targets.makespan == 1260
    assert with_saw_hours(longer, "").targets.makespan == 780


def test_hours_that_cannot_be_read_are_a_fault_and_leave_the_deadline():
    faulty = with_saw_hours(with_saw_hours(DUE_MONDAY, "Mon-Sat 07:00-15:00"), "Mon-")
    assert faulty.faults
    assert faulty.deadline == MONDAY_NOON
