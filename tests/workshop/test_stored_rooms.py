"""Rooms in every stored format."""

import sqlite3
from contextlib import closing

import pytest

from goalprog.engine.goals.participants import Participant
from goalprog.saving.autosave import Autosave
from goalprog.saving.work import Work
from goalprog.workshop.host import Host, rooms_of
from goalprog.workshop.seat import Seat
from tests.conftest import ROOT
from tests.workshop.rooms import PLAN, PROJECT, wish


def test_the_room_in_the_sample_store_opens_whole(database):
    with closing(sqlite3.connect(database.path)) as sql:
        sql.executescript((ROOT / "tests/samples/store-1.sql").read_text("utf-8"))
    ((key, name, _),) = rooms_of(database, "0123456789abcdef" * 2)
    first, second = Host(database, key).view().results
    assert name == PROJECT.name and first.round.project == PROJECT
    assert first.people == [
        Participant("Production", 150_000, 70_000, 1, 4),
        Participant("Sales", 260_000, 150_000, 3, 1),
    ]
    assert second.votes[:2] == (2, 0) and second.round.note == "Agreed, with a review in March."
    plan = second.round.decision.plan
    assert plan == second.round.shortlist[0].plan and plan.makespan == max(lot.end for lot in plan.schedule)


@pytest.mark.parametrize("undone", ["decision = NULL", "decision = NULL, shortlist = NULL", "note = note"])
def test_a_room_of_the_first_release_goes_on_from_every_stage_with_its_old_links(database, undone):
    with closing(sqlite3.connect(database.path)) as sql, sql:
        sql.executescript((ROOT / "tests/samples/store-1.sql").read_text("utf-8"))
        sql.execute(f"UPDATE round SET {undone} WHERE number = 2")
        keys = [key for (key,) in sql.execute("SELECT key FROM person")]
        (host_key,) = sql.execute("SELECT host_key FROM room").fetchone()
    host, seats = Host(database, host_key), [Seat(database, key) for key in keys]
    assert all(seat.view().submitted and not seat.view().own_plan for seat in seats)
    host.close_vote(2, True)
    assert host.view().now.votes[:1] == (() if "shortlist" in undone else (2,))
    host.next_round(2)
    seats[0].submit(3, wish(5), PLAN)
    assert seats[0].view().own_plan == PLAN and len(host.view().results) == 3


def test_the_sample_of_store_3_opens_whole(database):
    with closing(sqlite3.connect(database.path)) as sql:
        sql.executescript((ROOT / "tests/samples/store-3.sql").read_text("utf-8"))
    saved = Autosave(database, Work((PROJECT,)))
    assert saved.load("0123456789abcdef" * 2) and saved.work.project.what_if[0].name == "Saw"
    assert [trial.setting[1] for trial in saved.work.studies[0].trials] == [100, 120]
    view = Host(database, rooms_of(database, saved.id)[0][0]).view()
    (ann,), (bo,) = view.now.entries, view.now.left_out
    assert view.compromise == ann.option.plan and bo.person.makespan == 15
    assert view.now.round.project.deadline.isoformat() == "2027-01-05T16:00:00"
