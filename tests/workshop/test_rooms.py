"""Each access rule, and each step of a room."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

import pytest

from goalprog.examples import example_project
from goalprog.goals.participants import Participant
from goalprog.goals.proven import ProvenPlan
from goalprog.presentation.workshop import moves_table
from goalprog.saving.autosave import NOT_FOUND, Autosave
from goalprog.saving.database import Database
from goalprog.saving.work import Work
from goalprog.table.units import Units
from goalprog.workshop.host import Host, open_room, rooms_of
from goalprog.workshop.records import NoAccess, Option, Refused
from goalprog.workshop.seat import Seat, door, join
from models.plan import Operation
from tests.conftest import ROOT
from tests.table.drafts import FLOOR, draft_in

PROJECT = replace(example_project("Kuchta's 2007 example"), units=Units(time="minute"))
PLAN = ProvenPlan(1.0, 2.0, {"P1": 1.0}, (), 0.0)
OPTIONS = [
    Option(
        f"Option {n}", ProvenPlan(n, 2.0, {"P1": 0.1 * n}, (Operation("P1", "M1", 0.0, 2.0, 0.5, n),), 0.0)
    )
    for n in (1, 2, 3)
]


def wish(income, makespan=50.0):
    return Participant("whoever the page says", income, makespan)


@pytest.fixture
def database(tmp_path):
    with closing(Database(tmp_path)) as database:
        yield database


@pytest.fixture
def autosave(database):
    autosave = Autosave(database, Work((PROJECT,)))
    autosave.change(lambda work: work)
    return autosave


@pytest.fixture
def host(database, autosave):
    return Host(database, open_room(database, autosave.id, PROJECT))


def seated(host, name, income=None):
    seat = Seat(host.database, join(host.database, host.view().join_key, name))
    if income:
        seat.submit(host.view().now.round.number, wish(income), PLAN)
    return seat


ACTIONS = {
    "facilitator": [
        lambda db, key: Host(db, key).view(),
        lambda db, key: Host(db, key).revision(),
        lambda db, key: Host(db, key).switch("is_revealed", True),
        lambda db, key: Host(db, key).choose_rule("sum"),
        lambda db, key: Host(db, key).remove("Ann"),
        lambda db, key: Host(db, key).put_to_vote(1, OPTIONS),
        lambda db, key: Host(db, key).decide(1, OPTIONS[0], ""),
        lambda db, key: Host(db, key).next_round(1),
        lambda db, key: Host(db, key).delete(),
        lambda db, key: Host(db, key).previous_round(1),
        lambda db, key: Host(db, key).close_vote(1, True),
        lambda db, key: Host(db, key).leave_out(1, "Ann", True),
        lambda db, key: Host(db, key).send_back(1, "Ann"),
        lambda db, key: Host(db, key).rename("Ann", "Bo"),
        lambda db, key: Host(db, key).new_link("Ann"),
        lambda db, key: Host(db, key).show_compromise(1, OPTIONS[0]),
        lambda db, key: Host(db, key).report_scenarios([]),
        lambda db, key: Host(db, key).link_to(""),
    ],
    "participant": [
        lambda db, key: Seat(db, key).view(),
        lambda db, key: Seat(db, key).news(),
        lambda db, key: Seat(db, key).consider(wish(1)),
        lambda db, key: Seat(db, key).submit(1, wish(1), PLAN),
        lambda db, key: Seat(db, key).vote(0, 0),
    ],
    "newcomer": [door, lambda db, key: join(db, key, "Bo")],
}


@pytest.mark.parametrize(("role", "action"), [(role, it) for role in ACTIONS for it in ACTIONS[role]])
def test_each_action_takes_only_its_own_roles_key(database, autosave, host, role, action):
    keys = {
        "facilitator": host.key,
        "participant": seated(host, "Ann", 5).key,
        "newcomer": host.view().join_key,
    }
    right, before = keys.pop(role), host.view()
    for wrong in (*keys.values(), autosave.id, "", "%", right[:-1], "' OR '1'='1", "\ud800"):
        with pytest.raises(NoAccess):
            action(database, wrong)
    assert host.view() == before


def test_keys_are_long_and_all_different(database, autosave, host):
    other = Host(database, open_room(database, autosave.id, PROJECT))
    keys = [key for it in (host, other) for key in (it.key, it.view().join_key, seated(it, "Ann").key)]
    assert len({*keys, autosave.id}) == 7 and all(len(bytes.fromhex(key)) == 16 for key in keys)


def test_no_key_of_a_room_opens_the_facilitators_work(database, host):
    for key in (host.key, host.view().join_key, seated(host, "Ann").key):
        visitor = Autosave(database, Work((PROJECT,)))
        assert not visitor.load(key) and visitor.notice == NOT_FOUND and rooms_of(database, key) == []


def test_a_participant_sees_nothing_of_anyone_else(autosave, host):
    ann, bo = seated(host, "Ann", 111_111), seated(host, "Bo", 987_654)
    host.switch("is_revealed", True)
    seen = repr(ann.view())
    assert "111111" in seen
    assert not [secret for secret in ("987654", "'Bo'", bo.key, host.key, autosave.id) if secret in seen]


def test_a_submission_counts_for_the_keys_owner_whatever_name_it_carries(host):
    ann, _ = seated(host, "Ann"), seated(host, "Bo", 5)
    ann.submit(1, Participant("Bo", 9, 9), PLAN)
    host.switch("is_revealed", True)
    assert {it.name: it.income for it in host.view().now.people} == {"Ann": 9, "Bo": 5}


def test_rooms_do_not_touch_each_other(database, autosave, host):
    other = Host(database, open_room(database, autosave.id, PROJECT))
    seated(host, "Ann", 5)
    seat = seated(other, "Ann", 7)
    other.switch("is_revealed", True)
    other.put_to_vote(1, OPTIONS)
    seat.vote(seat.view().stage, 1)
    other.close_vote(1, True)
    before = other.view()
    host.put_to_vote(1, OPTIONS)
    host.remove("Ann")
    host.next_round(1)
    host.delete()
    assert other.view() == before and before.now.votes == (0, 1, 0)


def test_answers_stay_out_of_the_projected_view_until_revealed_and_names_can_stay_out(host):
    seated(host, "Ann", 987_654)
    seated(host, "Bo")
    assert host.view().attendance == {"Ann": True, "Bo": False} and "987654" not in repr(host.view())
    host.switch("shows_names", False)
    host.switch("is_revealed", True)
    (person,) = host.view().now.people
    assert person.income == 987_654 and person.name in ("Participant 1", "Participant 2")
    host.next_round(1)
    assert not host.view().is_revealed and "Ann" not in repr(host.view().results)


def test_a_closed_room_keeps_its_people_and_a_removed_link_is_dead(host):
    ann, bo = seated(host, "Ann", 5), seated(host, "Bo", 6)
    host.switch("is_open", False)
    with pytest.raises(Refused, match="closed"):
        seated(host, "Cy")
    host.remove("Bo")
    ann.submit(1, wish(8), PLAN)
    with pytest.raises(NoAccess):
        bo.submit(1, wish(7), PLAN)
    host.switch("is_revealed", True)
    assert [(it.name, it.income) for it in host.view().now.people] == [("Ann", 8)]


@pytest.mark.parametrize(
    ("name", "cause"), [(" \u200b", "1 to 40"), ("x" * 41, "1 to 40"), (" ANN ", "has that name")]
)
def test_names_that_are_refused(host, name, cause):
    seated(host, "Ann")
    with pytest.raises(Refused, match=cause):
        seated(host, name)


def test_limits(database, autosave, host):
    join_key = host.view().join_key
    with ThreadPoolExecutor(8) as crowd:
        keys = list(crowd.map(lambda n: join(database, join_key, f"{n}'; --"), range(200)))
        list(crowd.map(lambda key: Seat(database, key).submit(1, wish(1), PLAN), keys))
    assert sum(host.view().attendance.values()) == 200
    for number in range(1, 20):
        host.next_round(number)
        open_room(database, autosave.id, PROJECT)
    for cause, action in {
        "holds 200": lambda: seated(host, "One more"),
        "20 rounds": lambda: host.next_round(20),
        "20 rooms": lambda: open_room(database, autosave.id, PROJECT),
        "may have 2,000": lambda: host.decide(20, OPTIONS[0], "x" * 2001),
        "2 to 6": lambda: host.put_to_vote(20, OPTIONS * 3),
    }.items():
        with pytest.raises(Refused, match=cause):
            action()


def test_a_page_that_is_out_of_date_records_nothing(host):
    ann = seated(host, "Ann", 5)
    host.put_to_vote(1, OPTIONS)
    first_vote = ann.view().stage
    with pytest.raises(Refused, match="no longer takes"):
        ann.submit(1, wish(6), PLAN)
    host.put_to_vote(1, OPTIONS[::-1])
    for stage, choice in ((first_vote, 0), (ann.view().stage, 3), (ann.view().stage, -1)):
        with pytest.raises(Refused, match="has ended"):
            ann.vote(stage, choice)
    host.next_round(1)
    for action in (lambda: ann.submit(1, wish(6), PLAN), lambda: host.next_round(1)):
        with pytest.raises(Refused, match="moved on to round 2"):
            action()


def test_the_shop_is_fixed_for_the_round(autosave, host):
    ann = seated(host, "Ann", 5)
    autosave.change(lambda work: work.changed(replace(work.project, shop_type="open")))
    assert ann.view().round.project == PROJECT
    host.next_round(1, autosave.work.project)
    assert [result.round.project.shop_type for result in host.view().results] == ["flow", "open"]


def test_two_rounds_a_vote_and_a_decision(host):
    ann, bo = seated(host, "Ann", 100), seated(host, "Bo", 300)
    host.next_round(1)
    assert ann.view().wish.income == 100 and not ann.view().submitted
    ann.submit(2, wish(150, 40), PLAN)
    seated(host, "Cy", 250)
    host.switch("is_revealed", True)
    host.put_to_vote(2, OPTIONS)
    for seat, choice in ((ann, 0), (bo, 2), (ann, 2)):
        seat.vote(seat.view().stage, choice)
    host.decide(2, OPTIONS[2], " Agreed. ")
    before, now = host.view().results
    assert now.votes == (0, 0, 2) and (bo.view().round.decision, now.round.note) == (OPTIONS[2], "Agreed.")
    assert [row[:5] for row in moves_table(now, before)[1]] == [
        ["Ann", "150", "+50", "40 minutes", "-10"],
        ["Cy", "250", "new", "50 minutes", "new"],
        ["The median", "200", "\u2013", "45 minutes", "-5"],
    ]


def test_deleting_the_work_leaves_no_trace_of_its_rooms(database, autosave, host):
    seat = seated(host, "Zbigniew", 5)
    autosave.delete(Work((PROJECT,)))
    assert not [path for path in database.path.parent.iterdir() if b"Zbigniew" in path.read_bytes()]
    with pytest.raises(NoAccess):
        seat.view()


def test_a_room_keeps_its_plants_set_ups_and_stations(database, autosave):
    project = replace(PROJECT, draft=draft_in(FLOOR))
    assert Host(database, open_room(database, autosave.id, project)).view().now.round.project == project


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


def test_the_tally_is_not_in_the_view_until_the_vote_closes(host):
    ann = seated(host, "Ann", 5)
    host.put_to_vote(1, OPTIONS)
    ann.vote(stage := ann.view().stage, 1)
    assert (host.view().now.votes, host.view().vote_count) == ((), 1)
    host.close_vote(1, True)
    assert host.view().now.votes == (0, 1, 0)
    with pytest.raises(Refused, match="has ended"):
        ann.vote(stage, 0)
    host.close_vote(1, False)
    assert ann.view().vote == 1 and ann.view().round.takes_votes


def test_going_back_a_round_finds_it_as_it_was_left(host):
    ann = seated(host, "Ann", 5)
    host.switch("is_revealed", True)
    host.decide(1, OPTIONS[0], "Agreed")
    before = host.view().results
    host.next_round(1)
    ann.submit(2, wish(9), PLAN)
    host.previous_round(2)
    assert host.view().results == before and ann.view().submitted.income == 5
    host.next_round(1)
    assert not ann.view().submitted


def test_an_answer_is_left_out_or_sent_back_also_without_names(host):
    ann, bo = seated(host, "Ann", 5), seated(host, "Bo", 6)
    host.switch("is_revealed", True)
    host.switch("shows_names", False)
    labels = {it.income: it.name for it in host.view().now.people}
    host.leave_out(1, labels[5], True)
    assert [it.income for it in host.view().now.people] == [6] and ann.view().is_left_out
    host.send_back(1, labels[6])
    assert bo.view().is_sent_back and bo.view().wish.income == 6 and not host.view().now.people
    for seat in (ann, bo):
        seat.submit(1, wish(7), PLAN)
    assert len(host.view().now.people) == 2 and not bo.view().is_sent_back


def test_a_new_link_and_a_new_name_keep_a_persons_answers(host):
    ann, _ = seated(host, "Ann", 5), seated(host, "Bo")
    host.put_to_vote(1, OPTIONS)
    ann.vote(ann.view().stage, 2)
    with pytest.raises(Refused, match="has that name"):
        host.rename("Ann", "BO")
    host.rename("Ann", "ANN")
    seen = Seat(host.database, host.new_link("ANN")).view()
    assert (seen.name, seen.submitted.income, seen.vote) == ("ANN", 5, 2)
    with pytest.raises(NoAccess):
        ann.view()


def test_a_compromise_stays_with_its_question_and_reaches_phones_once_revealed(host):
    ann, _ = seated(host, "Ann", 5), seated(host, "Bo", 6)
    host.switch("is_revealed", True)
    host.show_compromise(1, Option(host.view().question, PLAN))
    host.switch("shows_names", False)
    assert host.view().compromise == ann.view().compromise == PLAN
    host.choose_rule("sum")
    assert not host.view().compromise
    host.choose_rule("minmax")
    assert host.view().compromise == PLAN
    host.switch("is_revealed", False)
    assert not ann.view().compromise and "Option" not in repr(ann.view())


def test_a_copy_of_the_work_still_leads_to_its_rooms(database, autosave, host):
    second = Autosave(database, Work((PROJECT,)))
    second.load(first := autosave.id)
    second.change(lambda work: work)
    autosave.change(lambda work: work)
    assert autosave.id != first and rooms_of(database, autosave.id) == rooms_of(database, first) != []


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
