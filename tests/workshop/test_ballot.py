"""Which plans go on a ballot, and what is said about them."""

from dataclasses import replace

import pytest

from goalprog.engine.baseline.comparison import compare
from goalprog.engine.baseline.own_plan import OwnLot, OwnPlan
from goalprog.engine.frontiers.anytime import find_frontier
from goalprog.engine.frontiers.result import Point
from goalprog.engine.goals.closest import closest_plan
from goalprog.engine.goals.compromise import RULES, find_compromise
from goalprog.engine.goals.participants import Participant
from goalprog.engine.goals.targets import MOST, Targets
from goalprog.engine.risk.assessment import assess
from goalprog.engine.risk.variability import Variability
from goalprog.examples import example_project
from goalprog.presentation.ballot import barred_plan_words, card_risks, chance_of_finishing
from goalprog.presentation.workshop import beaten_words, plant_change_words, votes_table
from goalprog.whatif.changes import SATURDAY, changed
from goalprog.workshop import shortlist
from goalprog.workshop.fairness import Jury
from goalprog.workshop.records import OWN_PLAN, PLANTS_PLAN, Entry, Option, Round, options_json
from goalprog.workshop.shortlist import AS_SHOWN, candidates, with_plants_plan
from goalprog.workshop.views import Result
from tests.baseline.test_working_out import BOOK, compared
from tests.whatif.test_hours import WEEK
from tests.workshop.rooms import OPTIONS, PROJECT

PEOPLE = [Participant("Sales", 240_000, 140_000), Participant("Production", 150_000, 80_000)]
FURNITURE = example_project("Oak furniture (made up)")


@pytest.fixture(scope="module")
def snapshot():
    return find_frontier(PROJECT.run, 10)


@pytest.fixture(scope="module")
def fairest(snapshot):
    return find_compromise(PROJECT.run, PEOPLE, "minmax", 10, snapshot)


@pytest.fixture(scope="module")
def poor():
    return replace(closest_plan(PROJECT.run, Targets(90_000, 0, 1, 0), 10), gap=0.5)


def entries_with(plan):
    stored = options_json([Option(OWN_PLAN, plan)])
    return [Entry(person, Point(plan.income, plan.makespan), stored) for person in PEOPLE]


def test_a_poor_compromise_on_the_projector_does_not_go_on_the_ballot_as_the_best(snapshot, poor):
    options = candidates(PROJECT.run, snapshot, entries_with(poor), "minmax", 10, poor)
    plans = {option.title: option.plan for option in options}
    # 1 - income / 240,000 = makespan / 80,000 - 1, on the paper's frontier between A2 and A3.
    assert plans[RULES["minmax"]].income == pytest.approx(184_350, abs=1) and plans[AS_SHOWN] == poor


def test_a_participants_plan_stands_for_a_rule_whose_search_did_worse(snapshot, poor, fairest, monkeypatch):
    monkeypatch.setattr(shortlist, "find_compromise", lambda *_: poor)
    first, *_ = candidates(PROJECT.run, snapshot, entries_with(fairest), "minmax", 10)
    assert (first.title, first.plan.income, first.plan.gap) == (RULES["minmax"], fairest.income, poor.gap)


def test_a_plan_from_a_longer_search_goes_on_the_ballot(snapshot, poor, fairest, monkeypatch):
    monkeypatch.setattr(shortlist, "find_compromise", lambda *_: poor)
    first, *_ = candidates(PROJECT.run, snapshot, entries_with(poor), "minmax", 10, poor, known=[fairest])
    assert (first.title, first.plan.income) == (RULES["minmax"], fairest.income)


def test_a_tie_in_the_worst_miss_goes_to_the_smaller_total(snapshot, fairest):
    wishes = ["at least 10 P1", "at least 10 P2", "at least 10 P2"]
    people = [Participant("Bold", 1e9, 1), *(Participant("Meek", 1, 1e9, wishes=[wish]) for wish in wishes)]
    pleases_one = replace(fairest, quantities={"P1": 10.0, "P2": 0.0, "P3": 0.0, "P4": 0.0})
    pleases_two = replace(fairest, quantities={"P1": 0.0, "P2": 10.0, "P3": 0.0, "P4": 0.0})
    jury = Jury(PROJECT.shop, snapshot, people)
    assert jury.prefers(pleases_two, pleases_one, "minmax")
    assert not jury.prefers(pleases_one, pleases_two, "minmax")


def test_a_later_proof_leaves_a_worse_plan_the_gap_that_it_has(snapshot, poor, fairest):
    jury = Jury(PROJECT.shop, snapshot, PEOPLE)
    assert jury.gap_of(replace(fairest, gap=0.21), fairest, "minmax") == fairest.gap <= 1e-4
    own, least = (max(person.miss for person in jury.concessions(plan)) for plan in (poor, fairest))
    assert jury.gap_of(poor, fairest, "minmax") == pytest.approx(own - least, abs=1e-4)
    assert jury.gap_of(poor, replace(fairest, lateness=5.0), "minmax") == poor.gap


def test_a_proof_holds_for_another_plan_that_is_as_fair(snapshot):
    # One person's misses trade evenly along a piece of the frontier, so all of its plans tie.
    left, right = snapshot.frontier.supported[1:3]
    price = (right.income - left.income) / (right.makespan - left.makespan)
    person = Participant("Sales", right.income, left.makespan, right.income, price * left.makespan)
    found = find_compromise(PROJECT.run, [person], "sum", 10, snapshot)
    halfway = closest_plan(PROJECT.run, Targets.stated(MOST, (left.makespan + right.makespan) / 2), 10)
    shown = replace(halfway, gap=0.21)
    jury = Jury(PROJECT.shop, snapshot, [person])
    assert not jury.prefers(found, shown, "sum") and abs(found.income - shown.income) > 1_000
    assert jury.gap_of(shown, found, "sum") <= 1e-4


def test_a_proof_reaches_the_ballot_and_the_decision_and_keeps_their_letter(host):
    unproven = Option(RULES["sum"], replace(OPTIONS[1].plan, gap=0.21))
    host.put_to_vote(1, [OPTIONS[0], unproven])
    host.decide(1, unproven, "")
    host.record_proof(1, unproven.plan, 0.0)
    decided = host.view().now.round
    assert (decided.decision.plan.status, decided.decision_letter) == ("optimal", "Plan B")


def test_the_plants_own_plan_is_on_the_ballot_and_claims_no_more_than_is_true(host):
    lots = (OwnLot("Dining table", 8, sequence=2), OwnLot("Chair", 36, sequence=1))
    baseline = compare(FURNITURE.run, OwnPlan(lots), 5)
    options = with_plants_plan([Option(RULES["sum"], baseline._richest)], baseline)
    host.put_to_vote(1, options)
    _, own = host.view().now.round.shortlist
    assert (own.title, own.plan.income) == (PLANTS_PLAN, baseline.income)
    assert own.plan.gap >= baseline.gain / baseline.income - 1e-9 and own.plan.status == "feasible"
    assert not barred_plan_words(baseline, FURNITURE.units)
    poor_own = replace(own, plan=replace(own.plan, income=1.0))
    assert not beaten_words(Round(1, FURNITURE, (), poor_own, ""), find_frontier(FURNITURE.run, 10))


def test_an_own_plan_that_is_later_than_it_need_be_is_not_called_optimal():
    baseline = compared(BOOK, ("A2", 6, 1), ("A1", 4, 2), ("A3", 3, 3))
    (own,) = with_plants_plan([], baseline)
    assert (own.plan.lateness, own.plan.status) == (6, "feasible")


def test_an_own_plan_that_breaks_a_limit_cannot_be_chosen():
    baseline = compare(FURNITURE.run, OwnPlan((OwnLot("Chair", 9_000),)), 5)
    assert "cannot be chosen. It " in barred_plan_words(baseline, FURNITURE.units)


@pytest.mark.parametrize(("confidence", "share"), [(None, 0.9), (0.8, 0.8)])
def test_the_ballot_says_how_sure_each_finish_is(fairest, confidence, share):
    project = replace(PROJECT, variability=Variability(0.2, confidence))
    finishes = assess(project.shop, "flow", fairest, 0.2).makespans
    sure, safe = f"{share:.0%} sure", project.units.when(finishes[round(share * len(finishes)) - 1])
    assert card_risks(project, fairest) == [f"{sure} in {safe}"]
    assert chance_of_finishing(project, fairest, own_target=finishes[len(finishes) // 4]) == (
        f"It is {sure} to be done within {safe}. The chance that it keeps your finish target is 25%."
    )
    headings, [row] = votes_table(Result(Round(1, project, (Option("A", fairest),), None, ""), (), ()))
    assert row[headings.index(sure)] == safe
    assert not card_risks(PROJECT, fairest) and not chance_of_finishing(PROJECT, fairest, 1.0)


def test_a_later_round_says_what_changed_in_the_plant():
    assert plant_change_words(FURNITURE, replace(FURNITURE, targets=Targets(1, 1))) == ""
    assert plant_change_words(FURNITURE, replace(FURNITURE, shop_type="open", whole_units=True)) == (
        "The plant has changed since the last round. Shop type: from Flow shop to Open shop. "
        "Amounts: from Divisible to Whole units."
    )
    with_saturday = changed(WEEK, [SATURDAY])
    assert plant_change_words(WEEK, with_saturday) == (
        f"The plant has changed since the last round. The hours are now {with_saturday.units.calendar.hours}."
    )
    assert plant_change_words(PROJECT, FURNITURE) == f"This round is about another plant, {FURNITURE.name}."
