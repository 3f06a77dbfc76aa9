"""An update keeps what has begun, honours the floor's reports, and moves no more than it has reason to."""

import random

import pytest

from models.plant.earlier_plan import Report
from models.plant.orders import Mode, Order
from models.plant.shop import Limit, Product, Shop
from tests.detailed.cases import every_shop_type, near
from tests.detailed.clocked_cases import planned, question_for, solved, time_during
from tests.reference.detailed.brute_force import least_late
from tests.reference.detailed.clock import never_closed, with_seeded_hours
from tests.reference.detailed.clocked_brute_force import every_clocked_outcome
from tests.reference.detailed.clocked_checks import assert_real_clocked_plan
from tests.reference.detailed.plants import Size, mixed_plant
from tests.reference.detailed.progress import going_on, moved, past_of, with_seeded_news
from tests.reference.detailed.questions import Question, question_about

HURRIED = {"effort": 0.005}


def updated_without_news(plant, question, old, now, budget):
    """Check that an update gives the old plan or a better one, and return it."""
    before = assert_real_clocked_plan(plant, old)
    plant = going_on(plant, old, now)
    new = solved(plant, question, budget)
    after = assert_real_clocked_plan(plant, new)
    old_standing, new_standing = (
        [one.lateness, *question.costs(one), -one.income, one.makespan] for one in (before, after)
    )
    if new_standing == pytest.approx(old_standing, rel=1e-8, abs=1e-7):
        assert not moved(old, new)
    elif new_standing[:-2] == pytest.approx(old_standing[:-2], abs=1e-6):
        assert after.income > before.income or after.makespan < before.makespan
    else:
        assert [round(cost, 5) for cost in new_standing] < [round(cost, 5) for cost in old_standing]
    return plant, new


@every_shop_type(1)
@pytest.mark.parametrize("is_divisible", [False, True])
def test_without_news_a_best_plan_stays_through_two_updates(shop_type, seed, is_divisible):
    plant, question, plan = planned(shop_type, f"{seed}.0", is_divisible)
    now = 0
    for turn in range(2):
        now = time_during(plan, f"{seed} {turn}", after=now)
        plant, plan = updated_without_news(plant, question, plan, now, {"effort": 0.3})


@every_shop_type(1)
def test_without_news_a_large_plan_gets_no_worse(shop_type, seed):
    shop = mixed_plant(seed, shop_type, Size(8, 4, 12), bool(seed % 2), without=("machine_limits", "stock"))
    plant = with_seeded_hours(shop, shop_type, seed) if seed % 3 < 2 else never_closed(shop, shop_type)
    question = question_about(seed, most_income=3000, longest=900)
    plan, now = solved(plant, question, {"effort": 0.01}), 0
    for turn in range(2):
        now = time_during(plan, f"{seed} {turn}", after=now)
        plant, plan = updated_without_news(plant, question, plan, now, HURRIED)


@every_shop_type(1)
def test_without_news_a_plain_plant_keeps_its_plan(shop_type, seed):
    dice = random.Random(f"plain {seed} {shop_type}")
    details = ("orders", "routings", "changeovers", "lots", "machine_limits", "stock")
    shop = mixed_plant(seed, shop_type, Size(4, dice.choice([2, 3]), 0), bool(seed % 2), without=details)
    assert not shop.is_detailed
    plant, question = never_closed(shop, shop_type), question_about(seed, most_income=900, longest=150)
    plan = solved(plant, question, {"effort": 1})
    updated_without_news(plant, question, plan, time_during(plan, seed), {"effort": 0.3})


def seeded_report(plant, plan, now, dice):
    """Return a report on a step that should be under way: it is done, partly done, or not begun."""
    begun = past_of(going_on(plant, plan, now)).begun
    last_ones = {
        run.lot: run
        for run in sorted(plan.schedule, key=lambda run: run.start)
        if (run.lot, run.step) in begun
    }
    under_way = [run for run in last_ones.values() if run.end > now]
    if not under_way:
        return {}
    run = dice.choice(under_way)
    return {(run.lot, run.step): (Report(now, dice.choice([0, 0.25, 0.5, 1]) * run.amount),)}


@every_shop_type(2)
def test_progress_is_honoured(shop_type, seed):
    dice = random.Random(f"progress {seed} {shop_type}")
    for attempt in range(99):
        plant, _, old = planned(shop_type, f"{seed}.{attempt}")
        now = time_during(old, seed)
        reports = seeded_report(plant, old, now, dice)
        plant = going_on(plant, old, now, reports)
        outcomes = least_late(every_clocked_outcome(plant))
        if reports and outcomes:
            break
    question = question_for(outcomes, seed)
    outcome = assert_real_clocked_plan(plant, solved(plant, question))
    assert outcome.lateness == near(outcomes[0].lateness)
    assert question.costs(outcome) == pytest.approx(min(map(question.costs, outcomes)), abs=1e-4)


@every_shop_type(1)
def test_of_equal_plans_none_moves_fewer_operations(shop_type, seed):
    for attempt in range(99):
        plant, _, old = planned(shop_type, f"{seed}.{attempt}", has_only_orders=True)
        plant = with_seeded_news(going_on(plant, old, time_during(old, seed)), f"{seed} {attempt}")
        outcomes = least_late(every_clocked_outcome(plant))
        if len({outcome.totals["moves"] for outcome in outcomes}) > 1:
            break
    new = solved(plant, question_for(outcomes, seed))
    outcome = assert_real_clocked_plan(plant, new)
    equal = [other for other in outcomes if other[:3] == pytest.approx(outcome[:3], abs=1e-5)]
    still_planned = {(run.lot, run.step) for run in new.schedule} - past_of(plant).begun.keys()
    assert len(moved(old, new) & still_planned) <= min(other.totals["moves"] for other in equal)


@pytest.mark.parametrize("shop_type", ["job", "job-common", "open"])
def test_without_news_a_step_of_no_length_keeps_its_place(shop_type):
    """It starts together with the next one on its machine, which the replay used to put first."""
    cut, baked = (Mode(0, 1),), (Mode(1, 0, setup=10),)
    products = (
        Product("Tile", 10, (0, 0), maximum=0, routing=(cut, baked)),
        Product("Brick", 10, (0, 0), maximum=0, routing=((Mode(1, 5),),)),
    )
    orders = Order("A", "Tile", 1, due=12), Order("B", "Tile", 1, due=12), Order("C", "Brick", 1, release=11)
    plant = never_closed(Shop(products, (Limit("Saw"), Limit("Oven")), orders=orders), shop_type)
    question = Question(income=30, makespan=1)
    old = solved(plant, question)
    assert min(run.end - run.start for run in old.schedule) == 0
    assert not moved(old, solved(going_on(plant, old, now=14), question))
