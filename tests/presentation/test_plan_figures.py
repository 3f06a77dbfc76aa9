import pytest

from goalprog.engine.plan_figures import figures_of
from goalprog.engine.plan_times import modes_used
from tests.presentation.order_book import INCOME, PLAN, SHOP
from tests.presentation.plants import COSTS, planned


def test_a_machines_total_has_its_work_its_set_ups_and_its_changeovers():
    figures = figures_of(SHOP, PLAN)
    assert figures.work.sum(axis=1).tolist() == [60, 36, 24]
    assert figures.setups.sum(axis=1).tolist() == [15, 1, 0]
    assert figures.changeovers.tolist() == [[30, 30], [0, 0], [0, 0]]
    assert figures.totals.tolist() == [135, 37, 24, 34]


def test_what_is_not_for_an_order_is_free():
    figures = figures_of(SHOP, PLAN)
    assert figures.ordered.tolist() == [15, 8]
    assert figures.free.tolist() == [3, 0]


def test_the_money_adds_up_to_the_income():
    figures = figures_of(SHOP, PLAN)
    assert figures.sales.tolist() == [390, 240]
    assert figures.late_costs.tolist() == [0, 30]
    assert figures.incomes.sum() == pytest.approx(INCOME)


def test_an_operation_has_the_wait_of_the_machine_that_was_chosen():
    assert [mode.wait for mode in modes_used(SHOP, PLAN)] == [0] * 8 + [5]


def test_a_plain_plant_has_the_figures_of_its_table():
    project, plan = planned(COSTS, 395, 50)
    figures = figures_of(project.shop, plan)
    assert figures.totals.tolist() == [30, 14, 30]
    assert figures.free.tolist() == [10, 0]
    assert figures.incomes.tolist() == [395, 0]
