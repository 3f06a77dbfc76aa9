import json
from dataclasses import replace

import pytest

from goalprog.engine.goals.targets import Targets
from goalprog.engine.risk.variability import Variability
from goalprog.presentation.bottlenecks import relief_effect
from goalprog.presentation.comparison import with_differences
from goalprog.presentation.effects import time_effect
from goalprog.presentation.next_step import next_step_sentence, what_holds_it_back
from goalprog.presentation.worth import Worth
from goalprog.project import Change, Outlay, Project
from goalprog.saving.from_document import project_from
from goalprog.saving.project_file import project_json
from goalprog.tables.from_shop import draft_of
from goalprog.tables.units import Units
from goalprog.whatif import scenarios
from goalprog.whatif.bottlenecks import reliefs
from goalprog.whatif.changes import SATURDAY, changed, words_for
from goalprog.whatif.costs import charges_for, costable, outlay_of, with_cost
from goalprog.whatif.easing import SolverInTurn, ease_each
from goalprog.whatif.remedies import remedies_for
from models.plant.shop import Limit, Product, Shop
from tests.whatif.test_hours import MORE_ON_MILL, WEEK
from tests.whatif.test_overruling import PLENTY, reply, sentences
from tests.whatif.test_updated_plant import updated


def works(product, saw=None, oak=1000):
    shop = Shop((product,), (saw or Limit("Saw"),), (Limit("Oak", oak),))
    return Project("Works", draft_of(shop), Units("€", "hour"), targets=Targets.stated("max", 40.0))


# It makes 20 tables in its 40 hours, and earns €2,000.
BUSY = works(Product("Table", 100, (2,), (1,)))
# It makes its 8 tables in 16 hours, and pays €10 for each of those.
SOLD_OUT = works(Product("Table", 100, (2,), (1,), maximum=8, step=1), Limit("Saw", cost=10))
FASTER = Change("speed", "Saw", "%", 10.0)
MORE_TIME = Change("makespan-target", "", "+", 4.0)
MORE_OAK = Change("use", "Oak", "+", 5.0)
ANOTHER_SAW = Change("machines", "Saw", "+", 2.0)


def eased(project):
    return ease_each(project, reply(project).answer, SolverInTurn(patience=PLENTY))


@pytest.mark.parametrize(
    ("change", "amount", "per", "ending"),
    [
        (FASTER, 50, "plan", "That costs €50, which leaves €150."),
        (FASTER, 250, "plan", "That costs €250, which leaves a loss of €50."),
        (FASTER, 2100, "purchase", "That costs €2,100 to buy, which pays for itself after 11 such plans."),
        (MORE_TIME, 30, "hour", "That costs €120 (4 h at €30), which leaves €80."),
        (MORE_OAK, 7, "unit", "That costs €35 (5 at €7), and earns nothing to pay for it."),
    ],
)
def test_the_sentence_says_what_is_left(change, amount, per, ending):
    assert sentences(with_cost(BUSY, change, amount, per), change)[0].endswith(ending)


def test_a_purchase_is_paid_from_what_the_running_costs_leave():
    project = with_cost(with_cost(BUSY, FASTER, 3000, "purchase"), MORE_TIME, 30, "hour")
    assert sentences(project, FASTER, MORE_TIME)[0] == (
        "The plan earns €420 more and takes 4 h more. That costs €3,000 to buy and €120 (4 h at €30) "
        "for each plan, which leaves €300 and pays for itself after 10 such plans."
    )


def test_several_running_costs_are_each_told():
    project = with_cost(with_cost(BUSY, FASTER, 50, "plan"), MORE_TIME, 30, "hour")
    assert "costs €170 (€50 and 4 h at €30), which leaves €250." in sentences(project, FASTER, MORE_TIME)[0]


def test_a_change_that_only_ends_sooner_buys_time():
    assert sentences(with_cost(WEEK, MORE_ON_MILL, 45, "hour"), MORE_ON_MILL)[0].endswith(
        "That costs €360 (8 h at €45), and buys time rather than income."
    )


def test_without_a_cost_nothing_is_said_of_one():
    assert "cost" not in " ".join(sentences(BUSY, FASTER))
    assert with_cost(with_cost(BUSY, FASTER, 50, "plan"), FASTER, 0, "plan") == BUSY


def test_a_cost_is_for_more_capacity_and_is_paid_once_for_an_input():
    project = with_cost(with_cost(BUSY, FASTER, 50, "plan"), ANOTHER_SAW, 900, "purchase")
    slower = FASTER._replace(amount=-10.0)
    assert (charges_for(project, [slower], 40), costable(project, [slower])) == ([], [])
    assert outlay_of(charges_for(project, [FASTER, FASTER, ANOTHER_SAW], 40)) == (50, 1800)
    hired = with_cost(BUSY, ANOTHER_SAW, 3, "hour")
    assert outlay_of(charges_for(hired, [ANOTHER_SAW], 40)) == (240, 0)


@pytest.mark.parametrize(
    ("change", "makespan", "hours"),
    [
        # The days have 10 hours, so 42 end on Friday morning, and 49 in that day's overtime.
        (MORE_ON_MILL, 42, 8),
        (MORE_ON_MILL, 49, 10),
        (MORE_ON_MILL._replace(name=""), 42, 8),
        (SATURDAY, 42, 8),
        (SATURDAY, 40, 0),
    ],
)
def test_overtime_is_paid_for_each_stretch_that_the_plan_reaches(change, makespan, hours):
    assert outlay_of(charges_for(with_cost(WEEK, change, 1, "hour"), [change], makespan)).each_plan == hours


def test_overtime_in_the_past_is_not_paid():
    project = with_cost(updated(WEEK), MORE_ON_MILL, 1, "hour")
    makespan = changed(project, [MORE_ON_MILL]).units.time_until("2026-10-09 14:00")
    assert outlay_of(charges_for(project, [MORE_ON_MILL], makespan)).each_plan == 4


def test_changes_are_ranked_by_what_is_left():
    old, new = reply(BUSY).answer, reply(changed(BUSY, [FASTER])).answer
    costs = [(50, "plan"), (150, "plan"), (400, "purchase"), (9000, "purchase"), (250, "plan")]
    ranks = [Worth.of(with_cost(BUSY, FASTER, *cost), old, [FASTER], new).rank for cost in costs]
    assert ranks == sorted(set(ranks))


def test_the_best_next_step_is_the_best_after_its_cost():
    assert next_step_sentence(eased(BUSY)) == (
        "Saw 10% faster. The plan earns €200 more. No cost has been given for it."
    )
    project = with_cost(with_cost(BUSY, FASTER, 190, "plan"), MORE_TIME, 30, "hour")
    assert next_step_sentence(eased(project)).startswith("10% more time.")
    project = with_cost(with_cost(BUSY, FASTER, 250, "plan"), MORE_TIME, 60, "hour")
    assert next_step_sentence(eased(project)) == ""


def test_a_plan_that_makes_all_that_is_wanted_blames_no_machine():
    """The faster saw's saving used to lead, and 10% more of 8 tables had no effect."""
    easing = eased(SOLD_OUT)
    assert what_holds_it_back(easing) == (
        "Demand holds the plan back: it makes all that is wanted, with 24 h to spare. "
        "With 1 more Table in demand it would earn €80 more."
    )
    saving = relief_effect(easing.best, easing.plans[FASTER], SOLD_OUT.units, FASTER)
    assert saving == "saves €14.55 in running costs"


def test_a_limit_is_eased_by_at_least_one_step():
    project = works(Product("Table", 100, (2,), (3,), step=1), oak=10)
    tried = [words_for(change, project.units) for change in reliefs(project, reply(project).answer)]
    assert "2 more Oak" in tried
    assert what_holds_it_back(eased(project)).endswith("With 2 more Oak it would earn €100 more.")
    slow = works(Product("Table", 100, (15,), (1,), step=1))
    assert (
        what_holds_it_back(eased(slow))
        == "Time holds the plan back. With 5 h more time it would earn €100 more."
    )


def test_a_scenario_keeps_its_cost_and_is_compared_after_it():
    plant = with_cost(BUSY, FASTER, 50, "plan")
    tried = replace(changed(plant, [FASTER]), name="Faster", outlay=Outlay(50.0, 400.0))
    plant = project_from(json.loads(project_json(scenarios.keeping_what_if(plant, tried))))
    answers = [reply(scenario).answer for scenario in plant.scenarios]
    _, rows = with_differences(["", "As it is", "Faster"], plant.scenarios, answers)
    assert rows[2:5] == [
        ["Cost for each plan", "none", "€50", ""],
        ["Income after that cost", "€2,000", "€2,150", "€150 more"],
        ["Purchase", "none", "€400", "paid back after 3 plans"],
    ]
    restored = scenarios.restoring(plant, "Faster")
    assert (restored.outlay, restored.change_costs) == (None, plant.change_costs)
    assert scenarios.pinned_as(restored) == "Faster"


def test_with_a_confidence_a_remedy_must_meet_the_targets_safely():
    sure = Variability(0.2, 0.9)
    project = replace(BUSY, targets=Targets(2200.0, 40.0).under(sure), variability=sure)
    found = remedies_for(project, 10 * PLENTY)
    [speed] = [value for it in found.single for lever, value in it.settings if lever.kind == "speed"]
    # As planned, 110% would do. One lognormal time with this spread stays below 1.264 in 9 runs of 10.
    assert speed == pytest.approx(110 * 1.264, rel=0.02)
    assert eased(project).best.income == pytest.approx(2000 / 1.264, rel=0.02)


def test_with_a_confidence_plans_are_compared_by_their_safe_makespans():
    plan = reply(BUSY).answer
    old, new = replace(plan, safe_makespan=48.0), replace(plan, makespan=39.0, safe_makespan=45.0)
    assert time_effect(old, new, BUSY.units) == "3 h less"
