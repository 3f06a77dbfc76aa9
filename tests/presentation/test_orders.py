"""What is said about an order book, and its tables."""

import math
from dataclasses import replace
from datetime import datetime

import pytest

from goalprog.api.viewing import PlanView
from goalprog.cli.progress import progress_words
from goalprog.dates.calendar import Calendar
from goalprog.engine.goals.kept import KeptAnswer, SavedFigures
from goalprog.engine.search.watching import Figures
from goalprog.presentation.accounts import money_account, time_account
from goalprog.presentation.orders import lateness_sentence, orders_text, planned_orders
from goalprog.presentation.sentences import answer_sentence, bettered_sentence, plan_proof
from goalprog.presentation.tables import amounts_table, schedule_table, use_table
from goalprog.presentation.terminal import answer_text
from goalprog.presentation.workshop import making_words
from goalprog.service.keeping import bettered_plan
from goalprog.tables.columns import DUE
from goalprog.tables.editing import with_cell
from goalprog.tables.units import Units
from goalprog.whatif.studies import basis_of
from models.errors import InputError
from models.plant.orders import Order
from models.tolerances import UNSETTLED_GAP
from tests.presentation.order_book import INCOME, PLAN, SHOP, project_of

PROJECT = project_of()
UNITS = PROJECT.units
PROMISE = Order("A", "White", 1, due=10)
PRICED = replace(PROMISE, late_cost=2)
UNDATED = replace(PROMISE, due=math.inf)


@pytest.mark.parametrize(
    ("accepted", "sentence"),
    [
        ([], ""),
        ([(UNDATED, 0)] * 3, ""),
        ([(PROMISE, 0)], "The order is on time."),
        ([(PROMISE, 0), (UNDATED, 0)], "Both orders are on time."),
        ([(PROMISE, 0)] * 8, "All 8 orders are on time."),
        ([(PROMISE, 5)], "The order is late, by 5 min, which is the least possible."),
        (
            [(PROMISE, 0)] * 6 + [(PROMISE, 45)] * 2,
            "2 of 8 orders are late, by 1 h 30 min in all, which is the least possible.",
        ),
        ([(PROMISE, 0), (PRICED, 5)], "1 of 2 orders is late, at a late cost."),
        (
            [(PROMISE, 3), (PROMISE, 4), (PRICED, 50)],
            "All 3 orders are late. 2 promises are missed by 7 min in all, which is the least possible.",
        ),
    ],
)
def test_the_sentence_on_the_promises(accepted, sentence):
    assert lateness_sentence(accepted, True, UNITS) == sentence


def test_targets_that_are_met_do_not_hide_late_orders():
    assert answer_sentence(SHOP, PLAN, PROJECT.targets, UNITS).startswith(
        "2 of 3 orders are late. One promise is missed by 20 min, which is the least possible. "
        "Both targets are met."
    )


def test_lateness_is_not_called_the_least_without_a_proof():
    unproven = replace(PLAN, gap=0.02)
    assert "which is the least found." in answer_sentence(SHOP, unproven, PROJECT.targets, UNITS)
    assert plan_proof(unproven) == "A plan that is less late, or up to 2% better, may exist."


def test_the_gap_that_only_marks_unproven_lateness_is_not_shown_as_a_figure():
    assert plan_proof(replace(PLAN, gap=UNSETTLED_GAP)) == "A plan that is less late may exist."
    words = progress_words(Figures(500, 90, UNSETTLED_GAP, lateness=20), UNITS)
    assert words == f"20 min late, {UNITS.outcome(500, 90)}"


def test_a_plan_that_is_only_less_late_than_the_saved_one_is_announced():
    saved = SavedFigures(PLAN.income, PLAN.makespan, lateness=45)
    project = replace(PROJECT, kept_answers=(KeptAnswer(basis_of(PROJECT), PLAN, (), saved),))
    assert bettered_sentence(bettered_plan(project, PLAN), UNITS).endswith("with 45 min of lateness.")


def test_the_terminal_lists_the_late_orders_first_and_names_each_lot():
    lines = [" ".join(line.split()) for line in answer_text(PLAN, PROJECT.targets, PROJECT).splitlines()]
    assert lines[3:10] == [
        "Order Customer Product Status Quantity Due Ready Late by Late cost",
        "A2 White Late 5 40 min 1 h 20 min",
        "Q1 Black Quote taken, late 8 2 h 2 h 15 min 15 min $30",
        "A1 Mill & Co White On time 10 1 h 46 min",
        "Q2 Black Quote declined 40 1 h 40 min",
        "1 of 2 quotes is taken.",
        "Late costs take $30 off the income.",
    ]
    assert "Machine Order Product Step Amount Start End Changeover before Set-up Wait after" in lines
    assert "Mixer No order White 1 3 101 112 30 5 0" in lines


def test_a_unit_without_a_name_is_left_out_of_the_orders_cells():
    headings, rows = orders_text(planned_orders(SHOP, PLAN), Units())
    late = dict(zip(headings, next(row for row in rows if row[0] == "A2"), strict=True))
    assert (late["Due"], late["Ready"], late["Late by"]) == ("40", "60", "20")


def test_the_money_account_adds_up():
    *items, (_, income) = money_account(PROJECT, PLAN).rows
    assert dict(items) == {
        "Income before costs": 630,
        "Unit costs": -112,
        "Resin": -68,
        "Mixer time": -30,
        "Set-up time": -7.5,
        "Changeover time": -30,
        "Set-up costs": -7,
        "Late costs": -30,
    }
    assert sum(money for _, money in items) == income == INCOME


def test_machine_time_is_that_of_the_machines_that_were_chosen():
    account = time_account(PROJECT, PLAN)
    assert account.headings == ["Machine", "Work (minutes)", "Set-up", "Changeover", "Idle", "Busy"]
    assert [row[:5] for row in account.rows] == [
        ["Mixer", 60, 15, 60, 0],
        ["Line 1", 36, 1, 0, 98],
        ["Line 2", 24, 0, 0, 111],
    ]
    assert use_table(SHOP, PLAN, UNITS)["Used"].tolist() == [34, 135]


def test_amounts_tell_the_orders_from_the_rest():
    amounts = amounts_table(SHOP, PLAN, UNITS)
    assert amounts[["For orders", "Extra", "Max extra"]].to_numpy().tolist() == [[15, 3, 3], [8, 0, 0]]
    assert amounts["Income ($)"].sum() == pytest.approx(INCOME)
    assert making_words(SHOP, PLAN) == "Late: A2 and Q1. Takes Q1. Declines Q2. Also makes 3 White."


def test_the_schedule_has_each_lots_own_amount_and_the_wait_of_a_slower_alternative():
    schedule = schedule_table(SHOP, PLAN, UNITS)
    assert schedule["Amount"].tolist() == [10, 5, 8, 3, 8, 10, 5, 3, 8]
    assert schedule["Wait after (minutes)"].tolist() == [0] * 8 + [5]


def test_a_due_date_is_shown_as_typed_even_if_it_is_past_or_in_closed_hours():
    project = project_of(calendar=Calendar.typed(datetime(2027, 1, 4, 8), "Mon-Fri 08:00-16:00"))
    draft = with_cell(with_cell(project.draft, DUE, 0, "2027-01-09 10:00"), DUE, 1, "2026-12-30")
    headings, rows = orders_text(planned_orders(replace(project, draft=draft).shop, PLAN), project.units)
    assert [row[headings.index("Due")] for row in rows[:3]] == [
        "Sat 9 Jan 10:00",
        "Wed 30 Dec 2026 16:00",
        "Mon 4 Jan 10:00",
    ]


def test_python_has_the_orders_as_a_frame_and_as_a_chart():
    plan = replace(PLAN, _view=PlanView(SHOP, Units(), PROJECT.shop_type, PROJECT.targets))
    orders = plan.to_frame("orders").set_index("order")
    assert orders.loc["A2", ["firm", "accepted", "due", "ready", "late"]].tolist() == [True, True, 40, 60, 20]
    assert not orders.loc["Q2", "accepted"] and math.isnan(orders.loc["Q2", "ready"])
    assert plan.to_frame("quantities")["income"].sum() == pytest.approx(INCOME)
    assert "2 of 3 orders are late" in plan._repr_html_() and "Mill &amp; Co" in plan._repr_html_()
    assert {"name": "lanes", "value": ["A2", "A1", "Q1", "White"]} in plan.schedule_chart("order").to_dict()[
        "params"
    ]
    with pytest.raises(InputError, match="'machine' or 'order'"):
        plan.schedule_chart("product")
