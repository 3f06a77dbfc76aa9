"""What-ifs on plants with orders, against sums that can be done by hand and against brute force."""

import csv
import io
import json
import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from goalprog.cli import main
from goalprog.engine.goals.closest import closest_plan
from goalprog.engine.goals.further import FurtherGoal
from goalprog.engine.goals.replies import reply_with
from goalprog.engine.goals.targets import Targets
from goalprog.presentation.bottlenecks import holding_sentence, relief_effect
from goalprog.presentation.comparison import with_differences
from goalprog.presentation.what_if import what_if_sentences
from goalprog.project import Change, Project
from goalprog.saving.stored_studies import document_of_study, study_from
from goalprog.tables.from_shop import draft_of
from goalprog.tables.units import Units
from goalprog.whatif.bottlenecks import critical_shares, reliefs, suggestions
from goalprog.whatif.changes import changed, dropping, words_for
from goalprog.whatif.lateness import late_orders
from goalprog.whatif.levers import Lever
from goalprog.whatif.order_needs import OrderNeeds
from goalprog.whatif.quotes import as_firm
from goalprog.whatif.remedies import remedies_for
from goalprog.whatif.studies import Study, ranking_rows, tornado_settings
from goalprog.whatif.sweeps import Sweep
from goalprog.whatif.trials import solve_trial
from models.errors import NoPlanError
from models.plant.orders import ANY, Changeover, Order
from models.plant.shop import Limit, Product, Shop
from models.shop_types import run_as
from tests.reference.detailed.folders import write_folder
from tests.reference.detailed.plants import small_plant

# On the one saw A1 takes 60 minutes and Q1 40, with a changeover of 20 between them.
A1 = Order("A1", "Gear", 30, due=100)
Q1 = Order("Q1", "Shaft", 20, due=50, is_firm=False)
SHOP = Shop(
    (Product("Gear", 10, (2,), maximum=0), Product("Shaft", 15, (2,), maximum=0)),
    (Limit("Saw"),),
    orders=(A1, Q1),
    changeovers=(Changeover(ANY, ANY, 20),),
)
UNITS = Units("€", "minute")
BOOK = Project("Book", draft_of(SHOP), UNITS, targets=Targets.stated("max", 200.0))
# Q1 goes first, so A1 is ready at 120.
LATE = changed(BOOK, [as_firm(Q1)])
PLENTY = 60


def reply(project):
    return reply_with(project.run, project.targets, None, (), None, PLENTY, PLENTY)


def solved(project):
    return reply(project).answer


def test_a_what_if_says_who_becomes_late_before_what_it_earns():
    assert what_if_sentences(BOOK, reply(BOOK), LATE, reply(LATE))[0] == (
        "A1 becomes late. The plan has 20 min more lateness, earns €300 more and takes 1 h more. "
        "It earns €600 in 2 h."
    )
    later = changed(LATE, [Change("due", "A1", "+", 20)])
    assert what_if_sentences(LATE, reply(LATE), later, reply(later))[0].startswith(
        "No order is late any more. The plan has 20 min less lateness."
    )


def test_scenarios_are_compared_by_their_orders():
    _, rows = with_differences(["", "As it is", "Firm"], [BOOK, LATE], [solved(BOOK), solved(LATE)])
    assert rows[2:5] == [
        ["Lateness of promises", "none", "20 min", "20 min more"],
        ["Late orders", "none", "A1", ""],
        ["Declined quotes", "Q1", "none", ""],
    ]


def test_the_bottleneck_of_a_late_plant_is_what_lessens_its_lateness():
    best = solved(LATE)
    eased = {change: solved(changed(LATE, [change])) for change in reliefs(LATE, best)}
    assert {words_for(change, UNITS): relief_effect(best, plan, UNITS) for change, plan in eased.items()} == {
        "10% more time": "no effect",
        "Saw 10% faster": "9.09 min less lateness, no effect on income",
        "10% shorter changeovers": "2 min less lateness, no effect on income",
    }
    assert holding_sentence(UNITS, best, eased, critical_shares(LATE.shop, best)) == (
        "Saw holds the orders up. With Saw 10% faster there would be 9.09 min less lateness."
    )
    assert suggestions(LATE, best)[:2] == [Change("due", "A1", "=", 120), dropping("A1")]


def test_where_the_orders_overrun_the_deadline_a_sooner_end_comes_before_income():
    project = replace(BOOK, targets=Targets.stated("max", 40.0))
    best = solved(project)
    eased = {change: solved(changed(project, [change])) for change in reliefs(project, best)}
    assert holding_sentence(UNITS, best, eased, critical_shares(project.shop, best)) == (
        "Saw holds the plan back. With Saw 10% faster it would end 5.45 min sooner."
    )


def test_less_lateness_is_better_whatever_it_earns():
    best = solved(LATE)
    eased = {
        Change("max", "Gear", "%", 10): replace(best, income=900, lateness=25),
        Change("speed", "Saw", "%", 10): replace(best, income=100, lateness=15),
    }
    assert holding_sentence(UNITS, best, eased, {}).startswith("Saw holds the orders up.")


def test_the_remedies_of_a_late_plant_keep_every_promise():
    found = remedies_for(LATE, 20 * PLENTY, late_plan=solved(LATE))
    # A cut of 90% leaves 2 minutes of changeover, and A1 that late.
    assert {remedy.sentence for remedy in found.single if remedy.is_smallest} >= {
        "Move the due date of A1 by 20 min.",
        "Leave out A1.",
        "Get one more machine at Saw: 2 instead of 1.",
        "Make Saw 25% faster.",
    }
    assert not any("changeovers" in remedy.sentence for remedy in found.single)
    for remedy in found.single:
        assert solved(changed(LATE, remedy.changes(LATE))).lateness == 0


def test_a_remedy_for_the_targets_breaks_no_promise():
    project = replace(changed(BOOK, [Change("due", "A1", "=", 105)]), targets=Targets(600.0, 200.0))
    sentences = {remedy.sentence for remedy in remedies_for(project, 20 * PLENTY).single}
    assert sentences >= {
        "Raise all incomes by 100%.",
        "Make all changeovers 75% shorter.",
        "Make Saw 17.7% faster.",
    }


def test_a_ranking_puts_lateness_first_and_leaves_single_orders_alone():
    settings = tornado_settings(LATE, solved(LATE), 0.1)
    trials = tuple(solve_trial(LATE, setting, PLENTY, PLENTY, (), None) for setting in settings)
    study = Study("", "", None, 200, 10, tuple(lever.value(LATE) for lever, _ in settings), trials)
    assert list(study.ranked())[:3] == [
        Lever("speed", "Saw"),
        Lever("changeovers", "Saw"),
        Lever("income", "Gear"),
    ]
    headings, slower, *_ = ranking_rows(study)
    assert dict(zip(headings, slower, strict=True))["lateness_change"] == pytest.approx(100 / 0.9 - 100)


def test_a_sweep_of_a_new_order_is_stored_with_its_date_and_its_late_orders():
    lever = Lever("new order", "Gear", due=70.0)
    trial = solve_trial(BOOK, (lever, 25.0), PLENTY, PLENTY, (), None)
    document = document_of_study(Study("", "", None, 200, None, (0.0,), (trial,)))
    study = study_from(json.loads(json.dumps(document)))
    # The new order takes 50 minutes, and A1 follows it without a changeover.
    assert (study.lever, study.trials[0].order_cells) == (lever, [10, "A1", "Q1"])


def test_a_stored_sweep_with_a_further_goal_takes_in_a_better_plan():
    """A stored plan lacks the totals that goals are judged by."""
    orders = tuple(replace(order, late_cost=1) for order in LATE.shop.orders)
    cheapest = replace(LATE, draft=draft_of(replace(SHOP, orders=orders)))
    goal = FurtherGoal("lateness:A1", "<=", 0)
    project = replace(cheapest, targets=cheapest.targets.changed(goals=(goal,), priority=2))
    setting = (Lever("speed", "Saw"), 100.0)
    poor = solve_trial(cheapest, setting, PLENTY, PLENTY, (), None)
    poor = replace(poor, answer=replace(poor.answer, gap=0.5))
    document = document_of_study(Study("", "", None, 200, None, (100.0,), (poor,)))

    with ThreadPoolExecutor(1) as executor:
        sweep = Sweep(project, [setting], executor, PLENTY)
        sweep.trials[0] = study_from(json.loads(json.dumps(document))).trials[0]
        assert list(sweep.share(reply(project).warm_starts)) == [0]
    assert (poor.order_cells[1], sweep.trials[0].order_cells[1]) == ("A1", "Q1")


def test_a_goal_on_an_order_goes_when_the_order_is_dropped():
    goals = (FurtherGoal("lateness:A1", "<=", 0), FurtherGoal("lateness:*", "<=", 0))
    project = replace(LATE, targets=replace(LATE.targets, goals=goals))
    assert [goal.of for goal in solved(changed(project, [dropping("A1")])).goals] == ["lateness:*"]


def test_the_command_sweeps_a_due_date_between_two_dates(tmp_path, capsys):
    folder = write_folder(LATE.shop, tmp_path)
    words = ["sweep", str(folder), "--income", "max", "--makespan", "200", "--time-unit", "minute"]
    words += ["--start", "2027-01-04 08:00", "--vary", "due:A1", "--points", "2"]
    assert main([*words, "--from", "2027-01-04 09:50", "--to", "2027-01-04 10:00"]) == 0
    rows = csv.DictReader(io.StringIO(capsys.readouterr().out))
    assert [(row["due_at"], float(row["lateness"]), row["late_orders"]) for row in rows] == [
        ("2027-01-04T09:50", 10, "A1"),
        ("2027-01-04T10:00", 0, ""),
    ]


@pytest.mark.parametrize("shop_type", ["flow", "job", "open"])
def test_the_bounds_on_an_order_and_the_reasons_for_its_lateness_fit_real_plans(shop_type):
    late_count = 0
    for seed in range(12):
        shop = small_plant(seed, shop_type)
        rushed = [replace(order, due=(2 * order.release + order.due) / 3) for order in shop.orders]
        shop = replace(shop, orders=tuple(rushed))
        try:
            plan = closest_plan(run_as(shop, shop_type), Targets.stated("max", 1e4), PLENTY, patience=0)
        except NoPlanError:
            continue
        needs = OrderNeeds(shop)
        for order, result in zip(shop.orders, plan.orders, strict=True):
            assert needs.soonest_ready(order) <= (result.ready if result.accepted else math.inf) + 1e-6
        for late in late_orders(shop, plan):
            late_count += 1
            assert late.own_work >= late.least_work - 1e-6
            for queue in late.queues:
                assert queue.ahead or queue.changeovers
                assert queue.changeovers <= queue.length + 1e-6
    assert late_count
