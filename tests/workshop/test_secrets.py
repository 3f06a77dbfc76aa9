"""Ordinary steps that used to show, count or record what they should not."""

from dataclasses import replace

import pytest

from goalprog.engine.frontiers.pricing import Pricing
from goalprog.project import Change, ChangeCost, Outlay
from goalprog.workshop.host import Host, open_room
from goalprog.workshop.records import Refused
from tests.workshop.rooms import OPTIONS, PLAN, PROJECT, seated, wish


def test_back_from_a_round_keeps_its_answers_hidden_and_the_targets_on_the_phones(host):
    ann = seated(host, "Ann", 987_654)
    host.next_round(1)
    host.next_round(2)
    host.back(3, "answers")
    assert not host.view().is_revealed and "987654" not in repr(host.view())
    assert ann.view().unsent.income == 987_654 and not ann.view().submitted


def test_two_clicks_on_back_take_back_one_step(host):
    host.put_to_vote(1, OPTIONS)
    host.close_vote(1)
    host.back(1, "tally")
    with pytest.raises(Refused, match="another step"):
        host.back(1, "tally")
    host.back(1, "vote")
    with pytest.raises(Refused, match="no step yet"):
        host.back(1, "answers")


def test_a_room_holds_only_the_scenarios_that_were_shared(database, autosave):
    shared, private = replace(PROJECT, name="Overtime"), replace(PROJECT, name="Layoffs")
    project = replace(PROJECT, scenarios=(shared, private), what_if=(Change("price", "Layoffs"),))
    host = Host(database, open_room(database, autosave.id, project))
    assert host.view().scenarios == ()
    host.share_scenarios([shared])
    host.next_round(1, project)
    assert host.view().scenarios == (shared,)
    with database.transaction() as sql:
        assert "Layoffs" not in "".join(sql.iterdump())


def test_a_room_holds_none_of_its_owners_costs_or_assumptions(database, autosave):
    project = replace(
        PROJECT,
        change_costs=(ChangeCost("available", "Night crew", 987_654),),
        pricing=Pricing(cost=987_654),
        assumptions=("The night crew goes in May",),
    )
    host = Host(database, open_room(database, autosave.id, project))
    host.share_scenarios([replace(project, name="Overtime", outlay=Outlay(each_plan=500))])
    host.next_round(1, project)
    with database.transaction() as sql:
        stored = "".join(sql.iterdump()).lower()
    assert "night crew" not in stored and "987654" not in stored
    assert host.view().scenarios[0].outlay.each_plan == 500


def test_without_names_nobody_is_ticked_and_numbers_stay(host):
    host.switch("shows_names", False)
    host.switch("is_revealed", True)
    seated(host, "Ann", 5)
    (before,) = host.view().now.people
    for number in range(20):
        seated(host, f"Newcomer {number}")
    host.new_link("Ann")
    view = host.view()
    assert view.now.people == [before]
    assert (view.attendance, view.answer_count, len(view.names)) == ({}, 1, 21)
    with pytest.raises(Refused, match="No answer"):
        host.leave_out(1, "Ann", True)


def test_plans_that_were_found_before_an_answer_arrived_are_not_recorded(host):
    seated(host, "Ann", 5)
    host.switch("is_revealed", True)
    question = host.view().question
    seated(host, "Bo", 6)
    with pytest.raises(Refused, match="answers have just changed"):
        host.put_to_vote(1, OPTIONS, question)
    with pytest.raises(Refused, match="answers have just changed"):
        host.decide(1, OPTIONS[0], "", question)
    host.decide(1, OPTIONS[0], "", host.view().question)
    assert host.view().now.round.decision == OPTIONS[0]


def test_an_answer_that_was_left_out_counts_again_only_once_it_changes(host):
    ann = seated(host, "Ann", 5)
    host.leave_out(1, "Ann", True)
    ann.submit(1, wish(5), PLAN)
    assert ann.view().is_left_out
    ann.submit(1, wish(5_000), PLAN)
    assert not ann.view().is_left_out


def test_a_note_is_kept_while_it_is_typed_and_reaches_phones_with_the_decision(database, host):
    ann = seated(host, "Ann", 5)
    host.draft_note(1, "Ask the bank")
    database.close()
    assert (host.view().now.round.note, ann.view().round.note) == ("Ask the bank", "")
    host.decide(1, OPTIONS[0], "Ask the bank first")
    host.draft_note(1, "Ask the b")
    assert ann.view().round.note == "Ask the bank first"
