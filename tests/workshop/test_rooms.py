"""Each step of a room."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from goalprog.presentation.workshop import moves_table
from goalprog.saving.autosave import Autosave
from goalprog.saving.work import Work
from goalprog.workshop.host import Host, open_room, rooms_of
from goalprog.workshop.records import NoAccess, Option, Refused
from goalprog.workshop.seat import Seat, join
from tests.tables.drafts import FLOOR, draft_in
from tests.workshop.rooms import OPTIONS, PLAN, PROJECT, seated, wish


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
    host.back(1, "vote")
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
    host.switch("is_revealed", True)
    host.next_round(1)
    assert ann.view().unsent.income == 100 and not ann.view().submitted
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
        ["Ann", "150", "+50", "40 min", "-10 min"],
        ["Cy", "250", "new", "50 min", "new"],
        ["The median", "200", "\u2013", "45 min", "-5 min"],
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


def test_going_back_a_round_finds_it_as_it_was_left(host):
    ann = seated(host, "Ann", 5)
    host.switch("is_revealed", True)
    host.decide(1, OPTIONS[0], "Agreed")
    before = host.view().results
    host.next_round(1)
    ann.submit(2, wish(9), PLAN)
    host.back(2, "answers")
    assert host.view().results == before and ann.view().submitted.income == 5
    host.next_round(1)
    assert not ann.view().submitted


def test_an_answer_is_left_out_or_sent_back_also_without_names(host):
    ann, bo = seated(host, "Ann", 5), seated(host, "Bo", 6)
    host.switch("is_revealed", True)
    host.switch("shows_names", False)
    labels = {person.income: person.name for person in host.view().now.people}
    host.leave_out(1, labels[5], True)
    assert [person.income for person in host.view().now.people] == [6] and ann.view().is_left_out
    host.send_back(1, labels[6])
    assert bo.view().is_sent_back and bo.view().unsent.income == 6 and not host.view().now.people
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
