"""Solved plants that mix all the rules: their accounts add up, and each paper can be made."""

import io
import math
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

import icalendar
import openpyxl
import pytest

from goalprog.app.parts.board_data import sliders_data
from goalprog.dates.calendar import Calendar
from goalprog.engine.frontiers.anytime import find_frontier
from goalprog.engine.goals.closest import closest_plan
from goalprog.engine.goals.participants import Participant
from goalprog.engine.goals.slips import slip_in
from goalprog.engine.goals.suggestions import opening_targets
from goalprog.engine.goals.targets import Targets
from goalprog.engine.search.deadline import counting_effort
from goalprog.presentation.accounts import money_account, time_account
from goalprog.presentation.charts.frontier import frontier_picture
from goalprog.presentation.charts.gantt import gantt_picture
from goalprog.presentation.floor.calendar_file import schedule_ics
from goalprog.presentation.report.page import report_html
from goalprog.presentation.report.story import own_story
from goalprog.presentation.results_workbook import results_workbook
from goalprog.presentation.sentences import answer_sentence, newer_outcome, snapshot_proof
from goalprog.presentation.tables import amounts_table
from goalprog.presentation.workshop import beaten_words
from goalprog.tables.units import Units
from goalprog.workshop.records import Option, Round
from models.plant.orders import Order
from models.plant.shop import Limit, Product, Shop
from tests.conftest import seeds
from tests.presentation.order_book import project_of
from tests.reference.detailed.plants import Size, mixed_plant

CALENDAR = Calendar.typed(datetime(2027, 1, 4, 8), "Mon-Fri 08:00-16:00")
MARKUP = "<b>=A1 & 木"
# There is one plan. The first order takes until 1,200 and is 200 late, and the other is on time at 2,000.
ONE_PLAN = Shop(
    (Product("Gear", 10, (4,), (), maximum=0),),
    (Limit("Lathe"),),
    orders=(Order(MARKUP, "Gear", 300, due=1000), Order("B", "Gear", 200, due=2000)),
)


def solved(shop, shop_type="job"):
    project = replace(project_of(shop, CALENDAR), shop_type=shop_type, targets=Targets.stated("max", 10_000))
    with counting_effort():
        snapshot = find_frontier(project.run, 0.05)
        return project, snapshot, closest_plan(project.run, project.targets, 0.05, snapshot)


@seeds(2)
@pytest.mark.parametrize("shop_type", ["flow", "open", "job", "job-common"])
def test_the_accounts_add_up_and_no_two_bars_or_events_clash(shop_type, seed):
    project, _, plan = solved(mixed_plant(seed, shop_type, Size(3, 2, 4), is_divisible=seed % 2), shop_type)
    shop = project.shop
    *items, _ = money_account(project, plan).rows
    assert sum(money for _, money in items) == pytest.approx(plan.income)
    assert amounts_table(shop, plan, Units())["Income"].sum() == pytest.approx(plan.income)

    busy = sum(
        row[-1] * count for row, count in zip(time_account(project, plan).rows, shop.counts, strict=True)
    )
    taken = sum(step.changeover + step.end - step.start for step in plan.schedule)
    assert busy * plan.makespan == pytest.approx(taken)

    for before, bar in pairwise(gantt_picture(shop, plan, Units()).tables["bars"]):
        assert bar["start"] == pytest.approx(before["end"] if bar["lane"] == before["lane"] else 0, abs=1e-3)
    ids = {str(event["uid"]) for event in icalendar.Calendar.from_ical(schedule_ics(project, plan)).events}
    assert len(ids) == sum((step.end > step.start) + (step.changeover > 0) for step in plan.schedule)


@pytest.fixture(scope="module")
def one_plan():
    return solved(ONE_PLAN)


def test_the_report_and_the_workbook_lead_with_the_late_order(one_plan):
    project, snapshot, plan = one_plan
    sentences = [answer_sentence(project.shop, plan, project.targets, project.units)]
    page = report_html(own_story(project, snapshot, plan, sentences), [], []).decode()
    assert '"headline">1 of 2 orders is late, by 3 h 20 min, which is the least possible.' in page
    assert "<h2>Orders</h2>" in page and "<h3>Orders</h3>" in page and MARKUP not in page
    assert page.count("<img") == 3

    workbook = openpyxl.load_workbook(io.BytesIO(results_workbook(project, plan, snapshot, sentences)))
    assert list(workbook["Order results"].values)[:2] == [
        ("Order", "Product", "Status", "Quantity", "Due", "Ready", "Late by (minutes)"),
        (MARKUP, "Gear", "Late", 300, datetime(2027, 1, 6, 8, 40), datetime(2027, 1, 6, 12), 200),
    ]
    assert list(workbook["Schedule"].values)[2][:4] == ("Lathe", "B", "Gear", 200)


def test_a_frontier_says_that_its_plans_are_late(one_plan):
    project, snapshot, _ = one_plan
    assert snapshot_proof(snapshot, project.units).startswith("These plans miss their promises by 3 h 20 min")


def test_a_frontier_with_one_income_can_only_be_quicker(one_plan):
    project, snapshot, _ = one_plan
    unproven = replace(snapshot, frontier=replace(snapshot.frontier, gap=0.25))
    assert snapshot_proof(unproven, project.units).endswith(
        "No plan earns more, but one may be up to 25% quicker."
    )


def test_an_order_book_opens_without_a_deadline_that_a_less_late_plan_could_miss(one_plan):
    _, snapshot, _ = one_plan
    assert opening_targets(ONE_PLAN, snapshot) == Targets.stated("max", "min")


def test_a_plan_that_is_less_late_is_news_even_if_it_earns_no_more(one_plan):
    project, snapshot, plan = one_plan
    later = replace(plan, lateness=260)
    assert newer_outcome(plan, later, project.units).startswith("is 1 h less late, and earns $5,000")
    decided = Round(1, project, (), Option("Compromise", later), "")
    assert "1 h less late than those of the decided plan" in beaten_words(decided, snapshot)
    assert not beaten_words(replace(decided, decision=Option("Compromise", plan)), snapshot)


def test_the_chart_and_the_sliders_close_in_on_a_single_plan(one_plan):
    project, snapshot, plan = one_plan
    values = frontier_picture(snapshot, Targets(5000, 2000), plan, project.units).values
    low, high = values["makespans"]
    assert 1500 < low < 2000 < high < 2500
    assert sum(low <= place <= high for place in values["tick_places"]) >= 2

    sliders = sliders_data(project.shop, snapshot, project.units)
    for slider, figure in ((sliders["income"], 5000), (sliders["makespan"], 2000)):
        assert figure / 2 < slider["low"] < figure < slider["high"] < 1.5 * figure
        assert math.remainder(slider["low"], slider["step"]) == 0


def test_the_orders_count_in_what_a_participant_can_hope_to_earn():
    shop = replace(ONE_PLAN, products=(replace(ONE_PLAN.products[0], maximum=10),))
    assert slip_in(Participant("Sales", 5000, 2000), shop, Units()) == ""
    assert "many times what the plant can earn" in slip_in(Participant("Sales", 500_000, 2000), shop, Units())
