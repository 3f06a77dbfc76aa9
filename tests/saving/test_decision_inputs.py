"""The own plan, the variability and the costs of changes are saved whole."""

import json
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from goalprog.engine.baseline.own_plan import OwnLot, OwnPlan, OwnStep
from goalprog.engine.risk.variability import Variability
from goalprog.project import ChangeCost, Outlay
from goalprog.saving.autosave import Autosave
from goalprog.saving.database import Database
from goalprog.saving.project_file import project_from_json, project_json
from goalprog.saving.work import Work
from goalprog.workshop.host import Host
from goalprog.workshop.seat import Seat
from models.errors import InputError
from tests.conftest import ROOT

SAMPLES = ROOT / "tests/samples"
PLAIN = project_from_json((SAMPLES / "project-2.json").read_text("utf-8"))
FIRST, SECOND = PLAIN.draft.products[:2]
PROJECT = replace(
    PLAIN,
    own_plan=OwnPlan(
        (
            OwnLot(FIRST, 12.0, 2.0, "Saw"),
            OwnLot(SECOND, 0.0, 0.0),
            OwnLot(FIRST, 3.5, order="A1", steps=(OwnStep("Saw", 2, 0),)),
        ),
        "Ours",
    ),
    outlay=Outlay(90.0, 4000.0),
    variability=Variability(0.15, 0.9),
    change_costs=(ChangeCost("speed", "Saw", 4000.0, "purchase"), ChangeCost("hours", "", 45.0, "hour")),
)


def test_they_come_back_from_a_file_and_from_the_store(tmp_path):
    assert project_from_json(project_json(PROJECT)) == PROJECT != PLAIN
    with closing(Database(tmp_path)) as database:
        saving = Autosave(database, Work((PROJECT,)))
        saving.change(lambda work: work)
        loading = Autosave(database, Work(()))
        assert loading.load(saving.id)
    assert loading.work.project == PROJECT


def test_a_project_without_them_has_none_of_their_keys():
    assert not {"own_plan", "variability", "change_costs"} & json.loads(project_json(PLAIN)).keys()


def test_version_5_passes_over_their_keys():
    document = json.loads(project_json(PLAIN)) | {"version": 5, "own_plan": "ask", "variability": 3}
    assert project_from_json(json.dumps(document)) == PLAIN


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        ({"own_plan": []}, "'own_plan' must be an object"),
        ({"own_plan": {"lots": [{"product": "A"}]}}, "'amount' in lot 1 of own_plan"),
        ({"own_plan": {"lots": [{"product": "A", "amount": -1}]}}, "is negative"),
        ({"variability": {"spread": 15}}, "the spread must be a share"),
        ({"variability": {"spread": 0.1, "confidence": "high"}}, "the confidence must be a share"),
        (
            {"change_costs": [{"kind": "speed", "name": "", "amount": 1, "per": "year"}]},
            "'per' must be one of",
        ),
    ],
)
def test_damage_is_named(damage, cause):
    with pytest.raises(InputError, match=cause):
        project_from_json(json.dumps(json.loads(project_json(PROJECT)) | damage))


def test_the_sample_file_has_all_that_version_6_adds():
    project = project_from_json((SAMPLES / "project-6.json").read_text("utf-8"))
    assert [(lot.product, lot.amount, lot.machine, lot.steps) for lot in project.own_plan.lots] == [
        ("Tables", 5, "Saw", ()),
        ("Chairs", 8, "", (OwnStep("Saw", 1, 1),)),
    ]
    assert project.variability == project.targets.safety == Variability(0.15, 0.9)
    assert project.change_costs == (ChangeCost("speed", "Saw", 4000, "purchase"),)
    assert project.scenarios[0].outlay == Outlay(0, 4000) and project.what_if[0].kind == "amount"
    assert project.assumptions == ("Oak arrives on Monday.",)
    assert project.import_notes.left_out == ("Column F (Colour).",)


def test_the_sample_store_has_the_same_project_and_a_room_with_wishes(tmp_path):
    with closing(Database(tmp_path)) as database:
        with closing(sqlite3.connect(database.path)) as sql:
            sql.executescript((SAMPLES / "store-7.sql").read_text("utf-8"))
        autosave = Autosave(database, Work(()))
        assert autosave.load("0123456789abcdef" * 2)
        assert autosave.work.project == project_from_json((SAMPLES / "project-6.json").read_text("utf-8"))

        host = Host(database, "host")
        host.back(2, "answers")
        assert host.view().results[0].round.note == "Agreed."
        assert len(Seat(database, "ann").view().submitted.wishes) == 2
