"""What-ifs on a plant whose plan is under way, and overtime as a remedy."""

from dataclasses import replace
from datetime import datetime

import pytest

from goalprog.engine.search.deadline import Deadline
from goalprog.project import Change
from goalprog.replanning.update import update_of
from goalprog.whatif import scenarios
from goalprog.whatif.bottlenecks import suggestions
from goalprog.whatif.changes import DAY_DOWN, changed, dropping
from goalprog.whatif.hour_offers import machines_by_need
from goalprog.whatif.levers import Lever, levers_of
from goalprog.whatif.overruling import fixing, keeping_out
from goalprog.whatif.remedies.detailed_check import DetailedCheck
from goalprog.whatif.remedies.overtime import overtime_remedies
from goalprog.whatif.studies import basis_of
from models.errors import InputError
from tests.whatif.test_hours import BOOK, MILL_DOWN, MORE_ON_MILL, WEEK, plan_of, solved

# The mill began on Monday at 10:00. By then it has done 16 of its 40 hours.
WEDNESDAY = datetime(2026, 10, 7, 10)


def updated(project):
    return replace(project, update=update_of(project.stated(plan_of(project)), WEDNESDAY))


@pytest.fixture(scope="module")
def under_way():
    return updated(BOOK)


@pytest.mark.parametrize(
    ("change", "finish"),
    [
        # The 24 hours that are left take 8, 10 and 6 hours of three days.
        (MORE_ON_MILL, datetime(2026, 10, 9, 14)),
        (Change("hours", "", amount=-2.0), datetime(2026, 10, 13, 10)),
        (Change("speed", "Mill", "%", 100.0), datetime(2026, 10, 8, 14)),
        (Change("speed", "Saw", "%", -95.0), datetime(2026, 10, 12, 10)),
        (Change(DAY_DOWN, "Mill", at="2026-10-07"), datetime(2026, 10, 12, 16)),
    ],
)
def test_a_what_if_changes_only_the_work_that_is_left(under_way, change, finish):
    trial = changed(under_way, [change])
    assert trial.stated(plan_of(trial)).finishes_at == finish


def test_what_has_begun_is_not_offered_for_change(under_way):
    assert [lever.kind for lever in levers_of(under_way) if lever.name == "A1"] == ["due", "order price"]
    assert dropping("A1") in suggestions(BOOK, plan_of(BOOK))
    assert dropping("A1") not in suggestions(under_way, plan_of(under_way))
    with pytest.raises(InputError, match="Work on A1 has begun"):
        changed(under_way, [dropping("A1")])
    with pytest.raises(InputError, match="already over"):
        changed(under_way, [MILL_DOWN])
    assert basis_of(under_way) != basis_of(BOOK)


def test_work_that_has_begun_cannot_be_overruled(under_way):
    with pytest.raises(InputError, match="Work on A1 has begun, so Gear cannot be kept out"):
        changed(under_way, [keeping_out("Gear")])
    plant = updated(changed(WEEK, [fixing(WEEK, "Gear", 5.0)]))
    with pytest.raises(InputError, match="Work on 5 Gear has begun"):
        changed(plant, [fixing(plant, "Gear", 4.0)])
    assert plan_of(changed(plant, [fixing(plant, "Gear", 5.0)])).quantities["Gear"] == 5


def test_a_station_keeps_the_machines_that_have_begun_work():
    plant = updated(
        changed(BOOK, [Change("machines", "Mill", "=", 3.0), Change("new order", "Gear", "=", 2.0)])
    )
    assert Lever("machines", "Mill").set(plant, 2).shop.machines[1].count == 2
    with pytest.raises(InputError, match="Mill #2 has begun work"):
        Lever("machines", "Mill").set(plant, 1)


def test_restoring_a_scenario_leaves_the_floors_plan_alone(under_way):
    released = BOOK.releasing(plan_of(BOOK), WEDNESDAY).released
    project = scenarios.pinning(
        replace(under_way, released=released), "Longer", changed(BOOK, [MORE_ON_MILL])
    )
    restored = scenarios.restoring(project, "Longer")
    assert (restored.update, restored.released) == (under_way.update, released)
    assert [scenario.released for scenario in restored.scenarios] == [None, None]


@pytest.mark.parametrize(
    ("project", "sentences"),
    [
        # A Saturday is too late for a promise on Friday.
        (BOOK, ["Work 1 more hour a day on Mill."]),
        (
            replace(WEEK, targets=WEEK.targets.changed(income=20.0)),
            [
                "Work 1 more hour a day on Mill.",
                "Work a Saturday shift on Mill, which moves the deadline to Sat 10 Oct 16:00.",
            ],
        ),
    ],
)
def test_overtime_is_proposed_on_the_machine_that_holds_the_plan_back(project, sentences):
    plan = plan_of(project)
    known = solved(project)[1].warm_starts
    check = DetailedCheck(project, Deadline(600), known, is_for_promises=bool(plan.lateness))
    remedies = list(overtime_remedies(project, check, machines_by_need(project, plan)))
    assert [remedy.sentence for remedy in remedies] == sentences
    tried = plan_of(changed(project, remedies[0].changes(project)))
    assert (tried.lateness, tried.makespan_overrun) == (0, 0)
