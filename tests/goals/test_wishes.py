"""Wishes in a compromise, their costs and their conflicts, against lists of all plans."""

import itertools
import json
import math
import random
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest

import goalprog
from goalprog import InputError, Participant
from goalprog.cli import main
from goalprog.engine.goals.compromise import find_compromise
from goalprog.engine.goals.wish_costs import study_wishes
from goalprog.engine.goals.wish_goals import _divisor
from goalprog.presentation.wishes import study_remark, wish_tables
from goalprog.tables.units import Units
from models.shop_types import run_as
from tests.conftest import seeds
from tests.detailed.cases import AMPLE, OPERATIONS, near
from tests.reference.brute_force import shortest_makespan
from tests.reference.detailed import brute_force, rules
from tests.reference.detailed.plants import small_plant
from tests.reference.shops import tiny_shop

# Ten hours make 10 chairs at 30 each, or 5 tables at 40 each.
JOINERY = "product,income,time:Saw,max\nChairs,30,1,10\nTables,40,2,5\n"


class Outcome(NamedTuple):
    income: float
    makespan: float
    made: dict
    # Of the orders that are taken.
    late: dict
    lateness: float = 0


def plain_outcomes(shop):
    ranges = [range(math.ceil(product.minimum), int(product.maximum) + 1) for product in shop.products]
    for amounts in itertools.product(*ranges):
        totals = shop.usage @ amounts
        if (totals <= shop.available + 1e-9).all() and (totals >= shop.required - 1e-9).all():
            made = dict(zip(shop.names, amounts, strict=True))
            yield Outcome(float(shop.incomes @ amounts), shortest_makespan(shop, "flow", amounts), made, {})


def detailed_outcomes(shop, shop_type):
    outcomes = []
    for lots in brute_force._every_choice_of_lots(shop):
        if not rules.keeps(shop.resources, rules.resource_use(shop, lots)):
            continue
        for ready, busy in brute_force.Schedules(shop, shop_type, lots).every_end():
            if rules.keeps(shop.machines, busy):
                found = rules.outcome_of(shop, lots, ready, busy)
                made = {name: found.totals[f"product:{name}"] for name in shop.names}
                late = {
                    lot.order.name: found.totals[f"lateness:{lot.order.name}"] for lot in lots if lot.order
                }
                outcomes.append(Outcome(found.income, found.makespan, made, late, found.lateness))
    return brute_force.least_late(outcomes)


def outcome_of(plan):
    late = {order.order: order.late for order in plan.orders if order.accepted}
    return Outcome(plan.income, plan.makespan, plan.quantities, late)


def shortfall(wish, outcome):
    """Return by how much an outcome misses a wish, or None if it declines the order."""
    if wish.kind == "at least":
        return max(0, wish.amount - outcome.made[wish.name])
    if wish.kind == "at most":
        return max(0, outcome.made[wish.name] - wish.amount)
    if wish.name not in outcome.late:
        return None
    return outcome.late[wish.name] if wish.kind == "on time" else 0


def grants(outcome, *wishes):
    return all(shortfall(wish, outcome) == pytest.approx(0, abs=1e-7) for wish in wishes)


def miss_of(shop, person, outcome):
    weights = np.array([person.income_weight, person.makespan_weight])
    misses = [max(0, 1 - outcome.income / person.income), max(0, outcome.makespan / person.makespan - 1)]
    total = 2 * weights @ misses / weights.sum()
    for wish in person.wishes:
        divisor = wish.amount if wish.kind == "at least" else person.makespan
        if wish.kind == "at most":
            divisor = _divisor(shop, wish, person.makespan)
        total += 1 if shortfall(wish, outcome) is None else shortfall(wish, outcome) / divisor
    return total / (2 + len(person.wishes))


def group(seed, shop, outcomes):
    dice = random.Random(f"wishes {seed}")
    richest = max(outcomes, key=lambda outcome: (outcome.income, -outcome.makespan))
    texts = [f"{order.name} taken" for order in shop.orders if not order.is_firm]
    texts += [f"{order.name} on time" for order in shop.orders if math.isfinite(order.due)]
    for name in shop.names:
        most = max(outcome.made[name] for outcome in outcomes)
        texts.append(
            dice.choice([f"at least {dice.randint(1, int(most) + 1)} {name}", f"{name} <= {most // 2}"])
        )
    return [
        Participant(
            f"Person {number}",
            dice.uniform(0.4, 1.2) * max(5, richest.income),
            dice.uniform(0.4, 1.1) * max(1, richest.makespan),
            dice.choice([1, 3]),
            wishes=dice.sample(texts, min(count, len(texts))),
        )
        for number, count in enumerate([2, 1, 2, 0])
    ]


def assert_right(shop, people, rule, plan, outcomes):
    def scores(outcome):
        misses = [miss_of(shop, person, outcome) for person in people]
        worst, total = round(max(misses), 7), round(sum(misses), 7)
        return (worst, total) if rule == "minmax" else (total, worst)

    chosen = outcome_of(plan)
    assert plan.status == "optimal"
    assert scores(chosen) == pytest.approx(min(map(scores, outcomes)), abs=1e-4)
    assert [one.miss for one in plan.participants] == near([miss_of(shop, one, chosen) for one in people])
    everyones = [wish for person in people for wish in person.wishes]
    assert [result.granted for result in plan.wishes] == [grants(chosen, wish) for wish in everyones]

    def soonest(*wishes):
        makespans = [outcome.makespan for outcome in outcomes if grants(outcome, *wishes)]
        return max(plan.makespan, min(makespans, default=math.inf))

    def most(*wishes):
        return brute_force.most_income([one for one in outcomes if grants(one, *wishes)], plan.makespan)

    wishes = list(dict.fromkeys(everyones))
    for wish, cost in zip(wishes, plan.wish_costs, strict=True):
        longer = soonest(wish) - plan.makespan
        assert cost.proven
        assert cost.income == (near(most() - most(wish)) if longer < 1e-6 else None)
        assert cost.time == (near(longer) if 1e-6 <= longer < math.inf else None)
    conflicts = {}
    for pair in itertools.combinations([wish for wish in wishes if soonest(wish) < math.inf], 2):
        longer = soonest(*pair) - max(map(soonest, pair))
        if longer > 1e-6:
            conflicts[tuple(map(str, pair))] = near(longer) if longer < math.inf else None
    assert {(pair.wish, pair.other): pair.time for pair in plan.conflicts} == conflicts
    assert all(pair.proven for pair in plan.conflicts)


@seeds(6)
def test_a_plain_plant_against_every_plan(seed):
    shop, rule = tiny_shop(seed, "flow", 2, largest=4), ("minmax", "sum")[seed % 2]
    outcomes = list(plain_outcomes(shop))
    people = group(seed, shop, outcomes)
    plan = goalprog.compromise(shop, people, rule=rule, whole_units=True, **AMPLE)
    assert_right(shop, people, rule, plan, outcomes)


@seeds(8)
def test_an_order_book_against_every_plan(seed):
    shop_type, rule = list(OPERATIONS)[seed // 2 % len(OPERATIONS)], ("minmax", "sum")[seed % 2]
    for attempt in itertools.count():
        shop = small_plant(f"wishes {seed}.{attempt}", shop_type, OPERATIONS[shop_type] - 1)
        has_quote = not all(order.is_firm for order in shop.orders)
        if has_quote and (outcomes := detailed_outcomes(shop, shop_type)):
            break
    people = group(seed, shop, outcomes)
    plan = goalprog.compromise(shop, people, rule=rule, shop_type=shop_type, **AMPLE)
    assert_right(shop, people, rule, plan, outcomes)


@pytest.fixture
def joinery(tmp_path):
    (tmp_path / "shop.csv").write_text(JOINERY)
    return tmp_path / "shop.csv"


def test_a_quote_that_loses_money_is_taken_beside_divisible_lots():
    products = pd.DataFrame({"product": ["Chairs"], "income": [30], "time:Saw": [1], "max": [10]})
    orders = pd.DataFrame(
        {"order": ["Q"], "product": ["Chairs"], "quantity": [2], "price": [-5], "firm": ["no"]}
    )
    shop = goalprog.read_shop(products, orders=orders)
    plan = goalprog.compromise(shop, [Participant("Sales", 300, 10, 1, 3, wishes=["q taken"])], **AMPLE)
    assert (plan.income, plan.makespan, plan.status) == (near(230), near(10), "optimal")
    assert vars(plan.wishes[0]) == {"participant": "Sales", "wish": "Q taken", "granted": True, "miss": 0}
    assert plan.wish_costs[0].income == near(70)


@pytest.mark.parametrize("wishes", [["at most 1 Chairs"], ["at least 5 Tables", "at most 0 Chairs"]])
def test_no_wishes_weigh_more_than_their_share_of_a_person(joinery, wishes):
    shop = goalprog.read_shop(joinery)
    others = [Participant(f"Person {number}", 300, 10) for number in range(30)]
    plan = goalprog.compromise(shop, [Participant("Ann", 300, 10, wishes=wishes), *others], rule="sum")
    assert plan.quantities == pytest.approx({"Chairs": 10, "Tables": 0})
    assert plan.participants[0].miss == pytest.approx(len(wishes) / (2 + len(wishes)))


def test_a_result_without_wishes_does_not_mention_them(joinery):
    plan = goalprog.compromise(goalprog.read_shop(joinery), [Participant("Ann", 300, 10)])
    assert not {"wishes", "wish_costs", "conflicts"} & set(plan.to_dict())


def test_a_study_without_time_claims_nothing(joinery):
    run = run_as(goalprog.read_shop(joinery), "flow")
    people = [Participant("Ann", 300, 10, wishes=["at least 5 Tables", "at least 9 Chairs"])]
    plan = find_compromise(run, people, "sum", 10)
    study = study_wishes(run, people, plan, 0)
    assert study == ((), (), False)
    _, rows = wish_tables(people, plan, study, Units())["Wishes"]
    assert [row[-1] for row in rows] == ["Not worked out"] * 2
    assert "further wishes may conflict" in study_remark(study, plan, Units())


def command(capsys, joinery, table, *words):
    targets = joinery.with_name("targets.csv")
    targets.write_text(table)
    arguments = [str(joinery), *(["--participants"] if words[0] == "report" else []), str(targets)]
    with suppress(SystemExit):
        main([words[0], *arguments, *words[1:]])
    printed = capsys.readouterr()
    return printed.out + printed.err


ROOM = """participant,income,makespan,income_weight,makespan_weight,Wish 1,Wish 2
Ann,200,10,1,99,at least 3 tables,
Bo,200,10,1,99,Chairs >= 6,at least 99 Tables
Cy,200,10,1,99,-,
"""


def test_the_command_tells_wishes_costs_and_conflicts(capsys, joinery):
    result = json.loads(command(capsys, joinery, ROOM, "compromise", "--rule", "sum", "--json"))
    assert result["quantities"] == pytest.approx({"Chairs": 4, "Tables": 3})
    assert [(wish["participant"], wish["granted"], wish["miss"]) for wish in result["wishes"]] == [
        ("Ann", True, 0),
        ("Bo", False, near(2)),
        ("Bo", False, near(96)),
    ]
    assert [cost["income"] for cost in result["wish_costs"]] == [near(60), 0, None]
    assert result["conflicts"] == [
        {"wish": "at least 3 Tables", "other": "at least 6 Chairs", "time": near(2), "proven": True}
    ]
    text = " ".join(command(capsys, joinery, ROOM, "compromise", "--rule", "sum").split())
    assert "at least 6 Chairs Bo No, the plan makes 4 Nothing" in text
    assert "No plan can do it" in text and "Nobody has to give way" not in text


def test_the_report_tells_them_too(capsys, joinery):
    page = joinery.with_name("report.html")
    command(capsys, joinery, ROOM, "report", "--rule", "sum", "--output", str(page))
    for words in ("It grants 1 of the 3 wishes.", "No, the plan makes 4", "Wishes that conflict"):
        assert words in page.read_text()


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("at least 3 Tabels", "The plant has no product 'Tabels'. Did you mean Tables?"),
        ("A-1 on time", "The plant has no order 'A-1'."),
        ("more tables", "is not understood"),
        ("at least 0 Tables", "Wish for more than 0."),
        ('"at least 1,250 Tables"', "depends on the decimal mark"),
    ],
)
def test_a_fault_in_a_wish_names_its_cell(capsys, joinery, cell, cause):
    text = command(capsys, joinery, f"participant,income,makespan,wish\nAnn,200,10,{cell}\n", "compromise")
    assert cause in text and "Ann" in text and "wish" in text


@pytest.mark.parametrize(
    ("wishes", "cause"),
    [
        (["A taken", "B taken", "C taken"], "up to 2 wishes"),
        (["at least 3 A", "at least 4 A"], "the same thing"),
        (["at most 3 A", "at least 4 A"], "contradict"),
        ([3], "list of texts"),
    ],
)
def test_wishes_that_cannot_stand(wishes, cause):
    with pytest.raises(InputError, match=cause):
        Participant("Ann", 1, 1, wishes=wishes)
