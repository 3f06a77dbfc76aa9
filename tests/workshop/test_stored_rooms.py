"""Rooms in every stored format."""

import json
import sqlite3
from contextlib import closing
from dataclasses import replace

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
    if host.view().now.round.takes_votes:
        host.close_vote(2)
    assert host.view().now.votes[:1] == (() if "shortlist" in undone else (2,))
    host.next_round(2)
    seats[0].submit(3, wish(5), PLAN)
    assert seats[0].view().own_plan == PLAN and len(host.view().results) == 3


def targets_of(person):
    if person is None:
        return None
    return [person.name, person.income, person.makespan, person.income_weight, person.makespan_weight]


def figures_of(option):
    return option and [option.title, option.plan.income, option.plan.makespan, len(option.plan.schedule)]


def rooms_in_every_stage(database, version):
    """Load rooms that an earlier release stored, and return what that release showed of each."""
    with closing(sqlite3.connect(database.path)) as sql:
        sql.executescript((ROOT / f"tests/samples/rooms-{version}.sql").read_text("utf-8"))
    return json.loads((ROOT / f"tests/samples/rooms-{version}.json").read_text("utf-8"))


@pytest.mark.parametrize("version", [1, 3])
def test_rooms_of_earlier_releases_show_the_same_in_every_stage(database, version):
    for stage, shown in rooms_in_every_stage(database, version).items():
        view = Host(database, shown["key"]).view()
        for result, before in zip(view.results, shown["rounds"], strict=True):
            assert result.round.project.draft == PROJECT.draft
            assert [targets_of(person) for person in result.people] == before["people"]
            assert [figures_of(option) for option in result.round.shortlist] == before["shortlist"]
            assert figures_of(result.round.decision) == before["decision"]
            assert result.round.note == before["note"]
            # The first release showed the tally of an open vote.
            assert list(result.votes) == ([] if stage == "vote" else before["votes"])
        for key, before in shown["phones"].items():
            phone = Seat(database, key).view()
            assert [targets_of(phone.unsent), targets_of(phone.submitted), phone.vote] == before


@pytest.mark.parametrize("version", [1, 3])
def test_rooms_of_earlier_releases_go_on_and_back_to_their_start_from_every_stage(database, version):
    for stage, shown in rooms_in_every_stage(database, version).items():
        host = Host(database, shown["key"])
        before = host.view()
        shared = ["Shared"] if (version, stage) == (3, "second round") else []
        host.next_round(before.now.round.number)
        assert [scenario.name for scenario in host.view().scenarios] == shared
        host.back(before.now.round.number + 1, "answers")
        assert replace(host.view(), revision=before.revision) == before

        phases = []
        while (now := host.view().now.round).number > 1 or not now.takes_answers:
            host.back(now.number, now.phase)
            phases.append(host.view().now.round.phase)
        if stage == "second round":
            assert phases == ["decided", "tally", "vote", "answers"] and not host.view().is_revealed
        phones = [Seat(database, key).view() for key in shown["phones"]]
        starts = [(phone.unsent or phone.submitted).income for phone in phones]
        assert starts == ([] if stage == "empty" else [260_000, 150_000, 200_000])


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
