"""Who may do and see what in a room."""

import pytest

from goalprog.engine.goals.participants import Participant
from goalprog.saving.autosave import NOT_FOUND, Autosave
from goalprog.saving.work import Work
from goalprog.workshop.host import Host, open_room, rooms_of
from goalprog.workshop.records import NoAccess, Refused
from goalprog.workshop.seat import Seat, door, join
from tests.workshop.rooms import OPTIONS, PLAN, PROJECT, seated, wish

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
        lambda db, key: Host(db, key).back(1, "answers"),
        lambda db, key: Host(db, key).close_vote(1),
        lambda db, key: Host(db, key).leave_out(1, "Ann", True),
        lambda db, key: Host(db, key).send_back(1, "Ann"),
        lambda db, key: Host(db, key).rename("Ann", "Bo"),
        lambda db, key: Host(db, key).new_link("Ann"),
        lambda db, key: Host(db, key).show_compromise(1, OPTIONS[0]),
        lambda db, key: Host(db, key).share_scenarios([]),
        lambda db, key: Host(db, key).draft_note(1, "Note"),
        lambda db, key: Host(db, key).record_proof(1, PLAN, 0.0),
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


@pytest.mark.parametrize(("role", "action"), [(role, action) for role in ACTIONS for action in ACTIONS[role]])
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
    keys = [
        key for room in (host, other) for key in (room.key, room.view().join_key, seated(room, "Ann").key)
    ]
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
    assert {person.name: person.income for person in host.view().now.people} == {"Ann": 9, "Bo": 5}


def test_rooms_do_not_touch_each_other(database, autosave, host):
    other = Host(database, open_room(database, autosave.id, PROJECT))
    seated(host, "Ann", 5)
    seat = seated(other, "Ann", 7)
    other.switch("is_revealed", True)
    other.put_to_vote(1, OPTIONS)
    seat.vote(seat.view().stage, 1)
    other.close_vote(1)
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
    assert person.income == 987_654 and person.name.startswith("Participant ")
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
    assert [(person.name, person.income) for person in host.view().now.people] == [("Ann", 8)]


def test_the_tally_is_not_in_the_view_until_the_vote_closes(host):
    ann = seated(host, "Ann", 5)
    host.put_to_vote(1, OPTIONS)
    ann.vote(stage := ann.view().stage, 1)
    assert (host.view().now.votes, host.view().vote_count) == ((), 1)
    host.close_vote(1)
    assert host.view().now.votes == (0, 1, 0)
    with pytest.raises(Refused, match="has ended"):
        ann.vote(stage, 0)
    host.back(1, "tally")
    assert ann.view().vote == 1 and ann.view().round.takes_votes
