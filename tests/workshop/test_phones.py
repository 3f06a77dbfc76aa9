import random
from dataclasses import replace

import pandas as pd
import pytest

import goalprog
from goalprog.cli import main
from goalprog.engine.frontiers.anytime import find_frontier
from goalprog.engine.frontiers.result import Point
from goalprog.engine.goals.closest import closest_plan
from goalprog.engine.goals.preview import closer_than, preview, scheduled
from goalprog.engine.goals.slips import slip_in
from goalprog.engine.goals.targets import Targets
from goalprog.presentation.workshop import beaten_words
from goalprog.project import Project
from goalprog.tables.units import Units
from goalprog.workshop.records import OWN_PLAN, Entry, Option, Round, options_json
from goalprog.workshop.shortlist import candidates
from models.shop_types import run_as
from tests.conftest import KUCHTA, seeds
from tests.reference.checks import assert_real_plan
from tests.reference.shop_floor import real_plant


@seeds(4)
def test_a_preview_is_the_solvers_plan(kuchta, seed):
    dice, shop = random.Random(seed), real_plant(3, 2, seed) if seed % 2 else kuchta
    run = run_as(shop, "flow")
    snapshot = find_frontier(run, 10)
    for _ in range(8):
        ends = snapshot.richest.income, snapshot.richest.makespan
        weights = dice.choice([(1, 1), (1, 3), (4, 1), (0, 1), (1, 0)])
        targets = goalprog.Participant("A", *(dice.uniform(0.2, 1.2) * end for end in ends), *weights).targets
        seen, solved = scheduled(run, preview(shop, snapshot, targets)), closest_plan(run, targets, 10)
        assert (seen.income, seen.makespan) == pytest.approx(
            (solved.income, solved.makespan), rel=1e-4, abs=1e-3
        )
        assert_real_plan(shop, "flow", seen)


@pytest.mark.parametrize(
    ("income", "makespan", "words"),
    [
        (220_000, 40, "is a small part of the time that it takes"),
        (220, 100_000, "is a small part of what the plant can earn"),
        (2.2e7, 100_000, "is many times what the plant can earn"),
        (220_000, 6e7, "is many times what the plant needs"),
        *((*targets, "") for targets in ((300_000, 50_000), (20_000, 250_000), (5_000, 2_000))),
    ],
)
def test_a_likely_slip(kuchta, income, makespan, words):
    slip = slip_in(goalprog.Participant("A", income, makespan), kuchta, Units())
    assert words in slip if words else not slip


def test_the_command_names_who_may_have_slipped(tmp_path, capsys):
    (path := tmp_path / "who.csv").write_text(
        "participant,income,makespan\nAnn,220000,100000\nBo,220000,40\n"
    )
    assert main(["compromise", str(KUCHTA), str(path)]) == 0
    printed = capsys.readouterr()
    assert "Check the targets of Bo." in printed.err and "Ann" not in printed.err
    assert printed.out.splitlines()[3].split()[:3] == ["Participant", "Short", "by"]


def test_an_income_in_thousands_is_a_slip_even_where_set_ups_take_long():
    table = {"product": ["A"], "income": [10], "time:Saw": [1], "setup:Saw": [200], "max": [1500]}
    shop = goalprog.read_shop(pd.DataFrame(table))
    assert "small part of what" in slip_in(goalprog.Participant("A", 15, 1700), shop, Units())
    assert not slip_in(goalprog.Participant("A", 1500, 1700), shop, Units())


def test_a_plan_that_the_search_has_beaten_is_offered_improved_and_named(kuchta):
    project = Project("Kuchta", kuchta._draft, Units(), "flow", False)
    snapshot, person = find_frontier(project.run, 10), goalprog.Participant("A", 220_000, 100_000)
    best = closest_plan(project.run, person.targets, 10)
    poor = replace(closest_plan(project.run, Targets(150_000, 0, 1, 0), 10), makespan=best.makespan)
    assert closer_than(best, kuchta, snapshot, person) is None
    assert closer_than(poor, kuchta, snapshot, person).income == pytest.approx(186_956, abs=1)

    other = goalprog.Participant("B", 50_000, 20_000)
    entries = [
        Entry(person, Point(poor.income, poor.makespan), options_json([Option(OWN_PLAN, poor)])),
        Entry(other, Point(0, 0)),
    ]
    options = candidates(project.run, snapshot, entries, "minmax", 10)
    assert [(option.title, round(option.plan.income)) for option in options[-2:]] == [
        (f"{OWN_PLAN}, improved", 186_956),
        (OWN_PLAN, 150_000),
    ]
    ballot = Round(1, project, tuple(options[-2:]), None, "")
    assert "earns 36,956 more than Plan B" in beaten_words(ballot, snapshot)
    assert beaten_words(replace(ballot, decision=options[-2]), snapshot) == ""
