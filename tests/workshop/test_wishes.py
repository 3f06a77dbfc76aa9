"""Wishes in a room: what is kept, what counts, and which plans reach the ballot."""

from contextlib import closing
from dataclasses import replace
from types import SimpleNamespace

import pytest

from goalprog.app.pages.workshop.seat_wishes import _first_wish
from goalprog.engine.frontiers.anytime import find_frontier
from goalprog.engine.frontiers.result import Point
from goalprog.engine.goals.compromise import find_compromise
from goalprog.engine.goals.participants import Participant
from goalprog.engine.goals.preview import closer_than
from goalprog.presentation.report.page import report_html
from goalprog.presentation.report.story import group_story
from goalprog.presentation.workshop import beaten_words
from goalprog.reading.opening import read_project
from goalprog.saving.database import Database
from goalprog.workshop.host import Host, open_room
from goalprog.workshop.records import OWN_PLAN, Entry, Option, Refused, Round, options_json
from goalprog.workshop.seat import Seat
from goalprog.workshop.shortlist import candidates
from models.errors import InputError
from models.plant.shop import Product, Shop
from tests.workshop.rooms import PLAN, seated

# Chairs and stools earn the same in the same time.
ROWS = ["product,income,time:Saw,max", "Chairs,30,1,10", "Stools,30,1,10", "Tables,40,2,5"]
ANN = Participant("Ann", 300, 10, 1, 9, wishes=["at least 4 Tables", "at most 6 Chairs"])


@pytest.fixture
def plant(tmp_path):
    def plant(rows=ROWS):
        (tmp_path / "joinery.csv").write_text("\n".join(rows))
        return read_project(tmp_path / "joinery.csv")[0]

    return plant


@pytest.fixture
def joinery(database, autosave, plant):
    return Host(database, open_room(database, autosave.id, plant()))


def test_wishes_outlast_a_restart_a_lost_product_and_back(joinery, plant):
    ann = seated(joinery, "Ann")
    ann.submit(1, ANN, PLAN)
    with closing(Database(joinery.database.path.parent)) as reopened:
        assert Seat(reopened, ann.key).view().submitted == ANN

    joinery.switch("is_revealed", True)
    joinery.next_round(1, plant(ROWS[:-1]))
    tables, chairs = ANN.wishes
    assert (ann.view().unsent.wishes, ann.view().lapsed) == ((chairs,), (tables,))
    with pytest.raises(InputError, match="no product 'Tables'"):
        ann.submit(2, ANN, PLAN)
    ann.submit(2, ann.view().unsent, PLAN)
    assert joinery.view().results[0].people == [ANN] and not ann.view().lapsed

    joinery.back(2, "answers")
    assert ann.view().unsent == ann.view().submitted == ANN


def test_wishes_that_are_switched_off_do_not_count_and_are_not_lost(joinery):
    ann = seated(joinery, "Ann")
    bare = replace(ANN, wishes=())
    joinery.switch("is_revealed", True)
    ann.submit(1, bare, PLAN)
    without = joinery.view().question
    ann.submit(1, ANN, PLAN)
    assert joinery.view().question != without and joinery.view().has_wishes

    joinery.allow_wishes(1, False)
    assert joinery.view().question == without and not joinery.view().has_wishes
    with pytest.raises(Refused, match="switched off"):
        ann.submit(1, ANN, PLAN)
    ann.consider(replace(bare, income=250))
    joinery.allow_wishes(1, True)
    assert (ann.view().submitted, ann.view().unsent) == (ANN, replace(ANN, income=250))


def test_the_report_keeps_wishes_as_secret_as_targets(joinery, plant):
    run = plant().run
    snapshot, plan = find_frontier(run, 10), find_compromise(run, [ANN], "sum", 10)
    seated(joinery, "Annabel").submit(1, ANN, plan)
    joinery.decide(1, Option("The plan", plan), "")

    def report():
        return report_html(group_story(joinery.view().results, snapshot, plan, "sum"), [], []).decode()

    assert "at least 4 Tables" not in report()
    joinery.switch("shows_names", False)
    joinery.switch("is_revealed", True)
    page = report()
    assert "at least 4 Tables" in page and "Annabel" not in page


def test_plans_that_differ_only_in_a_wish_both_reach_the_ballot(plant):
    run = plant().run
    snapshot = find_frontier(run, 10)
    people = [
        Participant(name, 300, 10, 1, 9, wishes=[f"at least 10 {name}"]) for name in ("Chairs", "Stools")
    ]
    entries = []
    for person in people:
        plan = find_compromise(run, [person], "sum", 10)
        entries.append(Entry(person, Point(300, 10), options_json([Option(OWN_PLAN, plan)])))
    options = candidates(run, snapshot, entries, "minmax", 10)
    assert sorted(round(option.plan.quantities["Chairs"], 6) for option in options) == [0, 5, 10]


def test_a_plan_that_gives_up_income_for_a_wish_is_not_called_beaten(plant):
    run = plant().run
    snapshot, plan = find_frontier(run, 10), find_compromise(run, [ANN], "sum", 10)
    assert (plan.income, plan.makespan) == pytest.approx((220, 10))
    assert not beaten_words(Round(1, plant(), (), Option("The plan", plan), ""), snapshot, has_wishes=True)
    assert closer_than(plan, run.shop, snapshot, ANN) is None


def test_a_removed_person_leaves_no_name_or_wish_in_the_files(joinery):
    seated(joinery, "Annabel").submit(1, ANN, PLAN)
    joinery.remove("Annabel")
    stored = b"".join(
        path.read_bytes() for path in joinery.database.path.parent.glob(f"{joinery.database.path.name}*")
    )
    assert b"joinery" in stored and b"Annabel" not in stored and b"at least" not in stored


def test_a_wish_for_a_product_that_is_not_made_starts_from_its_smallest_lot():
    shop = Shop((Product("Primer", 1, maximum=9_000, step=2_000), Product("Gloss", 1, maximum=90)), ())
    plan = SimpleNamespace(quantities={"Primer": 0, "Gloss": 0})
    assert [_first_wish("at least", name, shop, plan, []).amount for name in shop.names] == [2_000, 10]
