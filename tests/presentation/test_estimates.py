"""The headline and the chart of a plan whose times vary."""

import re

import pandas as pd
import pytest

import goalprog
from goalprog.app.parts.board_data import sliders_data
from goalprog.engine.baseline.comparison import compare
from goalprog.engine.baseline.own_plan import OwnLot, OwnPlan
from goalprog.engine.frontiers.anytime import find_frontier
from goalprog.engine.goals.replies import reply_with
from goalprog.engine.goals.safe.frontier import MOST_PLANS
from goalprog.engine.goals.targets import Targets
from goalprog.engine.risk.assessment import assess
from goalprog.engine.risk.variability import Variability
from goalprog.engine.search.deadline import counting_effort
from goalprog.examples import example_project
from goalprog.presentation.charts.frontier import frontier_picture
from goalprog.presentation.sentences import plan_proof, plan_sentences

OAK = example_project("Oak furniture (made up)")
SURE = Variability(0.15, 0.9)


@pytest.fixture(scope="module")
def snapshot():
    with counting_effort():
        return find_frontier(OAK.run, 1)


def reply_to(targets, snapshot):
    with counting_effort():
        return reply_with(OAK.run, targets, snapshot, (), None, 0, 10)


def marks_of(picture, kind):
    return [mark for mark in picture.tables["answer"] if mark["kind"] == kind]


@pytest.mark.parametrize(
    ("income", "makespan"), [(6_000, 40), (1_000, 40), ("max", 30), (3_000, "min"), (1e6, "min")]
)
def test_a_confident_headline_gives_the_safe_makespan_and_claims_no_best(snapshot, income, makespan):
    targets = Targets.stated(income, makespan).under(SURE)
    reply = reply_to(targets, snapshot)
    answer = reply.answer
    sentences = plan_sentences(OAK.shop, answer, reply.reach, snapshot, targets, OAK.units)
    assert answer.safe_makespan > answer.makespan
    assert f"is 90% sure to be done within {OAK.units.duration(answer.safe_makespan)}" in sentences[0]
    assert not re.search("best|optimal|most|soonest|better", " ".join([*sentences, plan_proof(answer)]))


def test_the_plan_lies_on_the_safe_frontier_and_a_tenth_of_its_spread_beyond_it(snapshot):
    targets = Targets.stated("max", 30).under(SURE)
    reply = reply_to(targets, snapshot)
    assessment = assess(OAK.shop, "flow", reply.answer, SURE.spread)
    picture = frontier_picture(
        snapshot, targets, reply.answer, OAK.units, assessment=assessment, safe_curve=reply.safe_curve
    )
    [plan] = marks_of(picture, "plan")
    assert plan["makespan"] == reply.answer.safe_makespan
    assert (plan["makespan"], plan["income"]) in {
        (point["makespan"], point["income"]) for point in picture.tables["safety"]
    }
    bars = picture.tables["spread"]
    heights = [bar["to_income"] - bar["income"] for bar in bars]
    late = sum(height for height, bar in zip(heights, bars, strict=True) if bar["is_late"])
    assert late / sum(heights) == pytest.approx(1 - assessment.chance_within(30), abs=0.02)


def test_a_safe_frontier_in_whole_units_promises_only_incomes_that_plans_have(snapshot):
    reply = reply_to(Targets(6_000, 40).under(SURE), snapshot)
    incomes = [plan.income for (plan,) in snapshot.frontier.curve]
    assert len(incomes) > MOST_PLANS
    assert min(abs(reply.reach.income - income) for income in [*incomes, reply.answer.income]) < 1e-6


def test_the_slider_reaches_the_end_of_the_safe_frontier(snapshot):
    curve = reply_to(Targets(6_000, 40).under(Variability(0.5, 0.99)), snapshot).safe_curve
    usual, safe = (sliders_data(OAK.shop, snapshot, OAK.units, each)["makespan"] for each in ((), curve))
    assert usual["high"] < curve[-1][-1].makespan <= safe["high"]


def test_an_own_plan_beyond_the_frontier_stays_on_the_chart(snapshot):
    with counting_effort():
        baseline = compare(OAK.run, OwnPlan((OwnLot(OAK.shop.names[0], 900),)), 1)
    picture = frontier_picture(snapshot, None, None, OAK.units, baseline=baseline)
    [own] = marks_of(picture, "own")
    assert snapshot.richest.makespan < own["makespan"] == baseline.makespan < picture.values["makespans"][1]


def test_a_plant_that_uses_none_of_it_gets_no_further_layer(snapshot):
    names = {layer.get("name") for layer in frontier_picture(snapshot, None, None, OAK.units).design["layer"]}
    assert not names & {"own", "gain", "spread", "safe", "other_safe"}


def test_a_notebook_draws_the_same_marks():
    ours = pd.DataFrame({"product": OAK.shop.names[:1], "amount": [5]})
    answer = goalprog.solve(
        OAK.shop, income="max", makespan=30, baseline=ours, spread=0.15, confidence=0.9, effort=0.1
    )
    tables = goalprog.frontier(OAK.shop, effort=0.1).chart(answer).to_dict()["datasets"]
    assert tables["spread"] and tables["safety"]
    assert [mark["income"] for mark in tables["answer"] if mark["kind"] == "own"] == [answer.baseline.income]
