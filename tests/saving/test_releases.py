"""Hours, downtime, an update and a released plan survive in project file 5 and store 6."""

import json
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from goalprog.presentation.floor.files import released_file
from goalprog.saving.autosave import Autosave
from goalprog.saving.database import Database
from goalprog.saving.project_file import project_from_json, project_json
from goalprog.saving.work import Work
from goalprog.service.keeping import kept_for
from goalprog.service.running_plan import withdrawing
from goalprog.tables.columns import HOURS
from goalprog.whatif.scenarios import pinning, restoring
from goalprog.workshop.host import open_room
from models.errors import InputError
from tests.conftest import ROOT
from tests.saving.released_plants import CALENDAR, JOINERY, SECOND_REPORT, monday, twice_updated

SAMPLES = ROOT / "tests/samples"
TEXT = (SAMPLES / "project-5.json").read_text("utf-8")
WORK_ID = "0123456789abcdef" * 2


@pytest.fixture
def database(tmp_path):
    with closing(Database(tmp_path)) as database:
        yield database


def opened(database, work_id):
    autosave = Autosave(database, Work(()))
    assert autosave.load(work_id), autosave.notice
    return autosave


def test_a_released_plan_gives_the_same_papers_from_a_file_and_from_the_store(database):
    project = twice_updated()
    autosave = Autosave(database, Work((project,)))
    autosave.change(lambda work: work)
    for again in (project_from_json(project_json(project)), opened(database, autosave.id).work.project):
        assert again == project and again.shop.fingerprint == project.shop.fingerprint
        for suffix in (".html", ".csv", ".ics"):
            assert released_file(again.released, suffix) == released_file(project.released, suffix)

    autosave.change(lambda work: work.changed(withdrawing(work.project)))
    again = opened(database, autosave.id).work.project
    assert (again.released, again.update, again.draft) == (None, None, project.draft)


def test_the_sample_file_has_its_hours_its_release_and_its_open_update():
    project = project_from_json(TEXT)
    assert project.units.calendar == replace(CALENDAR, open_hours=project.units.calendar.open_hours)
    assert project.draft[HOURS] == JOINERY.draft[HOURS] and project.draft.names("downtime") == ("Booth",)
    assert (project.update.now, project.update.revision) == (SECOND_REPORT.now, 2)
    assert [(report.lot, report.done) for report in project.update.reports] == [("A2", 5)]
    release = project.released
    assert (release.revision, release.released_at, release.plan.newly_late) == (2, monday(10, 5), ("A2",))
    assert release.project.draft.names("orders") == ("A1", "A2") and release.events


def test_the_sample_store_has_the_same_project_and_its_kept_answer(database):
    with closing(sqlite3.connect(database.path)) as sql:
        sql.executescript((SAMPLES / "store-6.sql").read_text("utf-8"))
    project = opened(database, WORK_ID).work.project
    assert project == project_from_json(TEXT)
    assert [order.order for order in kept_for(project).answer.orders] == ["A1", "A2", "Rush 1"]


@pytest.mark.parametrize("version", [4, 5])
def test_an_older_store_takes_a_release(database, version):
    with closing(sqlite3.connect(database.path)) as sql:
        sql.executescript((SAMPLES / f"store-{version}.sql").read_text("utf-8"))
    autosave = opened(database, WORK_ID)
    old = autosave.work.project
    assert (old.update, old.released) == (None, None)
    autosave.change(lambda work: work.adding(project_from_json(TEXT)))
    assert opened(database, WORK_ID).work.projects[-2:] == (old, project_from_json(TEXT))


def test_scenarios_and_rooms_hold_no_copy_of_the_release(database):
    project = pinning(project_from_json(TEXT), "Another")
    assert project_json(project).count('"released_at"') == 1
    assert restoring(project, "Another").released == project.released
    autosave = Autosave(database, Work((project,)))
    autosave.change(lambda work: work)
    open_room(database, autosave.id, project)
    with closing(sqlite3.connect(database.path)) as sql:
        assert "".join(sql.iterdump()).count('"released_at"') == 1


def test_version_4_passes_over_the_keys_that_it_did_not_know():
    text = (SAMPLES / "project-4.json").read_text("utf-8")
    document = json.loads(text) | {"update": "weekly", "released": "Monday"}
    document["calendar"]["waits"] = "long"
    document["shop"]["downtime"] = "ask the fitter"
    document["shop"]["machines"][0]["hours"] = 40
    assert project_from_json(json.dumps(document)) == project_from_json(text)


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (["calendar", "waits"], "long", "'waits' must be one of working, clock"),
        (["update"], [1], "'update' must be an object"),
        (["update", "now"], "soon", "'now' in the update must be a date"),
        (["update", "schedule", 1, "start"], None, "'start' in entry 2 of 'schedule' in the update must be"),
        (["released", "revision"], 0, "'revision' in the released plan must be from 1"),
        (["released", "project"], None, "'project' in the released plan must be an object"),
        (["released", "quantities"], {}, "'Door' in the quantities of the released plan must be a number"),
        (["released", "orders"], [], "the orders of the released plan are not those of its tables"),
        (["released", "schedule", 0, "machine"], "Kiln", "entry 1 of 'schedule' in the released plan does"),
        (["released", "schedule", 0, "step"], 3, "entry 1 of 'schedule' in the released plan does not fit"),
        (
            ["released", "project", "shop", "orders", 0, "quantity"],
            "1o",
            "in the tables of the released plan",
        ),
    ],
)
def test_damage_is_named(path, value, message):
    document = parent = json.loads(TEXT)
    for key in path[:-1]:
        parent = parent[key]
    parent[path[-1]] = value
    with pytest.raises(InputError, match=message):
        project_from_json(json.dumps(document))
