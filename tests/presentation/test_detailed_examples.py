"""The examples with further tables show what they are there to show."""

import pytest

from goalprog.engine.frontiers.anytime import find_frontier
from goalprog.engine.goals.closest import closest_plan
from goalprog.engine.search.deadline import counting_effort
from goalprog.examples import example_project
from goalprog.importing.intake import take_in
from goalprog.presentation.results_workbook import results_workbook

PUMPS = example_project("Pump works (made up)")
SAUCES = example_project("Sauce kitchen (made up)")


def opening_plan(project):
    with counting_effort():
        return closest_plan(project.run, project.targets, 0.5)


@pytest.fixture(scope="module")
def pump_plan():
    return opening_plan(PUMPS)


def test_the_pump_works_keeps_its_promises_and_cannot_take_every_quote(pump_plan):
    taken = {order.order: order.accepted for order in pump_plan.orders if order.order.startswith("Q")}
    assert pump_plan.lateness == 0 and not taken["Q-201"] and any(taken.values())
    assert pump_plan.income_shortfall or pump_plan.makespan_overrun
    housing = sorted((run.step, run.machine) for run in pump_plan.schedule if run.lot == "A-102")
    assert housing == [(1, "Mill"), (2, "Manual lathe"), (3, "Mill")]


def test_the_sauce_kitchen_washes_and_fills_on_both_lines():
    plan = opening_plan(SAUCES)
    assert plan.income_shortfall or plan.makespan_overrun
    assert {run.machine for run in plan.schedule} == {"Kettle", "Bottle line", "Jar line"}
    assert any(run.changeover for run in plan.schedule)
    assert len({run.lot for run in plan.schedule}) > len({run.product for run in plan.schedule})


def test_the_results_workbook_reads_back_as_the_plant(pump_plan):
    with counting_effort():
        snapshot = find_frontier(PUMPS.run, 0.1)
    intake = take_in("results", results_workbook(PUMPS, pump_plan, snapshot, ["Headline."]))
    assert intake.project.draft == PUMPS.draft and intake.project.units.time == "minute"
