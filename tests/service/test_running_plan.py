"""Releasing a plan, updating it, and what the page then shows."""

from dataclasses import replace
from datetime import date, datetime

import pytest

from goalprog.app.pages.plan.replanning.entries import (
    Machine,
    TypedBreakdown,
    TypedOrder,
    as_understood,
    read_breakdown,
)
from goalprog.app.pages.plan.replanning.release_dialogs import already_entered
from goalprog.app.pages.plan.replanning.reports import Breakdown, FloorReport, RushOrder, updated
from goalprog.app.pages.plan.replanning.steps import assumed_steps
from goalprog.app.pages.plan.replanning.typed_times import likely_now, typed_moment
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.reach import Reach
from goalprog.engine.goals.replies import Reply
from goalprog.examples import example_project
from goalprog.replanning.update import Progress
from goalprog.service import running_plan
from goalprog.service.answers import Answers
from goalprog.service.keeping import as_kept, keeping_answer, kept_for
from goalprog.service.plan_pool import PlanPools
from goalprog.service.progress import FrontierRequest
from goalprog.service.workers import never_stale
from goalprog.tables.columns import Key
from goalprog.tables.editing import with_cell
from goalprog.whatif.studies import basis_of
from models.errors import InputError
from tests.saving.released_plants import (
    FIRST_REPORT,
    JOINERY,
    SECOND_REPORT,
    monday,
    released,
    reply_for,
)


@pytest.fixture(scope="module")
def first():
    return released(JOINERY)


@pytest.fixture(scope="module")
def second(first):
    return released(updated(first, FIRST_REPORT))


def standing(project, report):
    return [(step.title, step.stage, step.left) for step in assumed_steps(project, report)]


def test_the_list_leads_with_what_is_running_and_then_what_is_nearest(first):
    assert standing(first, FloorReport(monday(9, 45))) == [
        ("Saw: A2, step 1", "running", 12),
        ("Booth: A1, step 2", "not begun", 10),
        ("Saw: A1, step 1", "done", 0),
        ("Booth: A2, step 2", "not begun", 20),
    ]


def test_the_list_counts_a_breakdown_that_is_already_over(first):
    report = FloorReport(monday(9), breakdown=Breakdown("Saw", None, monday(7, 30), monday(8, 30)))
    assert standing(first, report)[0] == ("Saw: A1, step 1", "running", 5)


def test_a_step_is_paused_on_a_machine_that_is_down_and_has_no_fraction_left(first):
    def words(report):
        return assumed_steps(first, report)[0].assumption(first.units)

    assert words(FloorReport(monday(8, 55))) == "10 Door, running with less than 1 left"
    breakdown = Breakdown("Saw", None, monday(8), monday(12))
    assert words(FloorReport(monday(8), breakdown=breakdown)) == "10 Door, paused with about 5 left"


def test_the_running_steps_are_in_the_order_of_their_titles(first):
    titles = [title for title, _, _ in standing(first, FloorReport(monday(10, 30)))]
    assert titles[:2] == ["Booth: A1, step 2", "Saw: A2, step 1"]


@pytest.mark.parametrize(
    ("until", "words"),
    [
        ("14:00", "Saw is down from Mon 4 Jan 10:00 until Mon 4 Jan 14:00."),
        ("4 Jan 9:00", "The breakdown must end after it begins."),
        ("banana", "banana"),
    ],
)
def test_a_breakdown_is_only_confirmed_if_it_can_be(until, words):
    typed = TypedBreakdown(Machine("Saw", None), None, until)
    assert words in as_understood(typed, TypedOrder(None, None, None), monday(10), JOINERY.units)


def test_a_second_opening_says_what_is_already_entered(first):
    assert already_entered(first) == ""
    assert already_entered(updated(first, SECOND_REPORT)).startswith("Already entered: Rush 1: 2 Door.")


def test_more_cannot_be_left_than_the_lot_has(first):
    step = assumed_steps(first, FloorReport(monday(10)))[0]
    assert step.with_left(15) == Progress("A2", 1, 5)
    with pytest.raises(InputError, match=r"Saw: A2, step 1\. Its lot has 20, so 21 cannot be left"):
        step.with_left(21)


@pytest.mark.parametrize(
    ("report", "message"),
    [
        (FloorReport(monday(10), (Progress("A2", 2, 20), Progress("A2", 1, 0))), "A2"),
        (FloorReport(monday(6)), "before the plant's start"),
        (FloorReport(monday(10), breakdown=Breakdown("Saw", None, monday(10), monday(9))), "must end after"),
        (FloorReport(monday(10), rush_order=RushOrder("Door", 1, date(2027, 1, 3))), "must be due after"),
    ],
)
def test_an_impossible_report_is_refused(first, report, message):
    with pytest.raises(InputError, match=message):
        updated(first, report)


def test_each_update_is_a_question_of_its_own(first):
    reports = [
        FloorReport(monday(10)),
        FloorReport(monday(11)),
        FloorReport(monday(10), FIRST_REPORT.progress),
    ]
    assert len({basis_of(first), *(basis_of(updated(first, report)) for report in reports)}) == 4


def test_after_releasing_an_update_the_same_plan_goes_on_with_its_reports(second):
    assert second.released.revision == 2 and not running_plan.has_open_update(second)
    assert as_kept(second, reply_for(second)).answer.schedule == second.released.answer.schedule
    # 15 frames were left at 10:00, so the saw is busy until 11:30 and not 11:00.
    assert standing(second, FloorReport(monday(11)))[0] == ("Saw: A2, step 1", "running", 5)
    with pytest.raises(InputError, match="before that of the last update"):
        updated(second, FloorReport(monday(9)))


def test_an_equal_plan_gives_way_to_the_released_one_but_not_after_an_edit(first):
    reply = reply_for(first)
    other = replace(reply, answer=replace(reply.answer, schedule=reply.answer.schedule[::-1]))
    assert as_kept(first, other).answer.schedule == first.released.answer.schedule
    edited = first.with_draft(with_cell(first.draft, Key("due", "orders"), 1, "2027-01-05"))
    assert as_kept(edited, other).answer is other.answer
    assert running_plan.with_released_data(edited) == first


def test_a_plan_with_the_same_figures_and_another_schedule_is_kept_anew(first):
    reply = reply_for(first)
    other = replace(reply, answer=replace(reply.answer, schedule=reply.answer.schedule[::-1]))
    holder = keeping_answer(first, first, reply)
    assert kept_for(keeping_answer(holder, holder, other)).answer is other.answer


def test_discarding_takes_out_only_the_chosen_rows_and_goes_back_to_the_last_release(first, second):
    report = replace(SECOND_REPORT, breakdown=Breakdown("Saw", None, monday(12), monday(13)))
    for project in (first, second):
        pending = updated(project, report)
        breakdown, order = running_plan.added_rows(pending)
        assert running_plan.has_open_update(pending)
        assert running_plan.discarding(pending, [breakdown, order]) == project
        with_order = running_plan.discarding(pending, [breakdown])
        assert with_order.draft.names("orders")[-1] == "Rush 1" and with_order.update == project.update


def test_a_rush_order_leaves_the_limits_of_a_plant_without_orders_alone():
    plant = released(example_project("Kuchta's 2007 example"))
    pending = updated(plant, FloorReport(100.0, rush_order=RushOrder(plant.shop.names[0], 5, None)))
    assert pending.shop.products == plant.shop.products
    assert running_plan.discarding(pending, running_plan.added_rows(pending)) == plant


@pytest.mark.parametrize(("start", "is_new"), [(monday(6), False), (datetime(2027, 1, 11, 7), True)])
def test_a_later_start_is_a_new_week(second, start, is_new):
    moved = second.with_units(replace(second.units, calendar=replace(second.units.calendar, start=start)))
    assert running_plan.starts_anew(moved) == is_new == bool(moved.update_fault)


class CountingWorkers:
    """Answers every task with a proven reply, and notes the seconds of search that each was given."""

    def __init__(self):
        self.seconds = []

    def run(self, task, *_):
        self.seconds.append(task.args[4])
        return Reply(Answer(1, 1, {}, (), 0.0, 0, 0), Reach(None, None, True), ())


def test_a_proven_plan_is_searched_further_only_if_it_goes_on_from_an_earlier_one(first, second):
    for project, seconds in ((first, [0.04]), (second, [0.04, 10])):
        answers, workers = Answers(PlanPools(), 10), CountingWorkers()
        for patience in (0.04, 10, 10):
            answers.get(FrontierRequest.of(project), None, project.targets, patience, workers, never_stale)
        assert workers.seconds == seconds


@pytest.mark.parametrize(
    ("clock", "proposed"),
    [(monday(11, 20), monday(11, 20)), (monday(8), monday(10)), (datetime(2027, 6, 1), monday(10))],
)
def test_the_clock_is_proposed_only_while_the_plan_is_under_way(second, clock, proposed):
    assert likely_now(second, clock) == proposed


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("14:00", datetime(2027, 1, 6, 14)),
        ("2 pm", datetime(2027, 1, 6, 14)),
        ("Tomorrow 9:30am", datetime(2027, 1, 7, 9, 30)),
        ("Monday", date(2027, 1, 11)),
    ],
)
def test_a_typed_time_counts_from_today(text, meant):
    wednesday = date(2027, 1, 6)
    assert typed_moment("Until", text, wednesday, wednesday) == meant


@pytest.mark.parametrize(
    ("today", "begin", "end", "meant"),
    [
        (6, None, "Friday", (datetime(2027, 1, 6, 10), date(2027, 1, 8))),
        (6, "Mon 14:00", "Tue 9:00", (datetime(2027, 1, 4, 14), datetime(2027, 1, 5, 9))),
        (4, "Saturday", "Sunday", (date(2027, 1, 9), date(2027, 1, 10))),
    ],
)
def test_a_breakdown_begins_on_the_nearest_such_day_of_the_plan(today, begin, end, meant):
    typed = TypedBreakdown(Machine("Saw", None), begin, end)
    assert read_breakdown(typed, datetime(2027, 1, today, 10), JOINERY.units) == ("Saw", None, *meant)


def test_an_update_can_be_discarded_after_the_calendar_has_gone(second):
    undated = updated(second, FloorReport(monday(12))).with_units(replace(second.units, calendar=None))
    back = running_plan.discarding(undated, ())
    assert back.update.now == 180 and not back.update_fault and not running_plan.has_open_update(back)
