"""What-ifs about hours, and comparing plans by the clock."""

import json
from dataclasses import replace
from datetime import date, datetime
from itertools import permutations

import pytest

from goalprog.dates.calendar import Calendar
from goalprog.engine.frontiers.result import Point
from goalprog.engine.goals.targets import MOST, Targets
from goalprog.presentation.charts.comparison import comparison_picture
from goalprog.presentation.charts.frontier import frontier_picture
from goalprog.presentation.charts.marks import Overlay
from goalprog.presentation.charts.sweep import sweep_picture
from goalprog.presentation.comparison import input_differences, with_differences
from goalprog.presentation.effects import Comparison
from goalprog.presentation.what_if import what_if_sentences
from goalprog.project import Change, Project
from goalprog.saving.from_document import project_from
from goalprog.saving.stored_studies import document_of_study, study_from
from goalprog.saving.to_document import document_of
from goalprog.tables.columns import DOWN_FROM, DOWN_TO, DOWN_UNIT, DUE, HOURS, RELEASE
from goalprog.tables.from_shop import draft_of
from goalprog.tables.hours_editing import with_downtime, with_machine_hours
from goalprog.tables.units import Units
from goalprog.whatif.bottlenecks import suggestions
from goalprog.whatif.capacity import capacity_change
from goalprog.whatif.changes import DAY_DOWN, SATURDAY, changed, dated, target_shifts, words_for
from goalprog.whatif.clock import Rescaling
from goalprog.whatif.hour_offers import hour_suggestions
from goalprog.whatif.levers import Lever, levers_of, parse_lever
from goalprog.whatif.solved_scenarios import solved_together
from goalprog.whatif.studies import Study, basis_of, basis_of_study, units_of_sweep
from goalprog.whatif.sweeps import sweep_rows
from goalprog.whatif.trials import solve_trial
from goalprog.whatif.weeks import with_longer_days, with_saturday
from models.errors import InputError
from models.plant.orders import Order
from models.plant.shop import Limit, Product, Shop

# From Monday 5 October, for eight hours a day.
UNITS = Units("€", "hour", Calendar(datetime(2026, 10, 5), "Mon-Fri 08:00-16:00"))
MACHINES = (Limit("Saw"), Limit("Mill"))
MORE_ON_MILL = Change("hours", "Mill", amount=2.0)
MILL_DOWN = Change(DAY_DOWN, "Mill", at="2026-10-06")


def project_of(products, orders=(), machines=MACHINES):
    shop = Shop(tuple(products), machines, (), orders=tuple(orders))
    return Project("Plant", draft_of(shop), UNITS, "job", targets=Targets.stated(MOST, 40.0))


# It takes 2 hours on the saw and 40 on the mill, and so ends on Monday 12 October at 10:00.
WEEK = project_of([Product("Gear", 10.0, (1.0, 20.0), minimum=2.0, maximum=2.0)])
BOOK = project_of([Product("Gear", 10.0, (1.0, 20.0), maximum=0.0)], [Order("A1", "Gear", 2.0, due=40.0)])


def solved(project):
    """Return the project's frontier and its reply."""
    own, _, _ = solved_together(project, time_limit=30)
    return own


def plan_of(project):
    return solved(project)[1].answer


def test_the_moved_deadline_is_still_told_when_longer_days_follow_the_saturday():
    trial = changed(WEEK, [SATURDAY, MORE_ON_MILL])
    sentences = what_if_sentences(WEEK, solved(WEEK)[1], trial, solved(trial)[1])
    assert "The deadline moves from Friday to Sat 10 Oct 16:00." in sentences


def test_a_saturday_moves_the_finish_from_monday_to_saturday():
    # Both plans take 42 working hours, which used to be "no effect", and was drawn on one day.
    trial = changed(WEEK, [SATURDAY])
    (before, old), (after, new) = solved(WEEK), solved(trial)
    assert what_if_sentences(WEEK, old, trial, new)[:3] == [
        "The plan finishes 2 days sooner. It earns €20 by Sat 10 Oct 10:00.",
        "As it is, the plant earns €20 by Mon 12 Oct 10:00.",
        "The deadline moves from Friday to Sat 10 Oct 16:00.",
    ]
    overlay = Overlay("As it is", before, old.answer, units=WEEK.units)
    picture = frontier_picture(after, trial.targets, new.answer, trial.units, overlay)
    marks = {mark["kind"]: (mark["makespan"], mark["takes"]) for mark in picture.tables["answer"]}
    assert (marks["plan"], marks["before"]) == ((42, "Sat 10 Oct 10:00"), (50, "Mon 12 Oct 10:00"))
    assert picture.frame("lines").query("kind == 'other'").makespan.tolist() == [50]

    entries = [(WEEK, before.frontier, old.answer), (trial, after.frontier, new.answer)]
    plans = comparison_picture(entries, WEEK.units).frame("plans")
    assert plans[["makespan", "takes"]].values.tolist() == [
        [50, "Mon 12 Oct 10:00"],
        [42, "Sat 10 Oct 10:00"],
    ]


def test_lateness_is_compared_by_the_clock():
    # In working time the order is 2 hours late either way.
    trial = changed(BOOK, [SATURDAY])
    _, rows = with_differences(["", "As it is", "Saturday"], [BOOK, trial], [plan_of(BOOK), plan_of(trial)])
    assert rows[1:3] == [
        ["Makespan", "Mon 12 Oct 10:00", "Sat 10 Oct 10:00", "2 days sooner"],
        ["Lateness of promises", "2 h (2 days 18 h by the clock)", "2 h (18 h by the clock)", "2 days less"],
    ]


def test_a_frontier_is_level_while_its_plant_is_closed():
    rescaling = Rescaling(UNITS, changed(WEEK, [SATURDAY]).units)
    line = rescaling.line([Point(360, 36), Point(440, 44)])
    assert [(point.makespan, point.income) for point in line] == [(36, 360), (40, 400), (48, 400), (52, 440)]


def test_other_hours_leave_every_date_as_it_is_in_any_order():
    plant = project_of(
        [Product("Gear", 10.0, (1.0, 2.0), maximum=0.0)],
        [Order("A1", "Gear", 1.0, due=44.0, release=8.0), Order("A2", "Gear", 1.0, due=9.0)],
    )
    plant = replace(plant, draft=with_downtime(plant.draft, "Saw", 16.0, 24.0))
    moments = [
        Change("due", "A2", "=", 41.0),
        Change("new order", "Gear", "=", 3.0, due=48.0),
        Change("makespan-target", "", "=", 36.0),
    ]
    changes = [*(dated(change, UNITS) for change in moments), SATURDAY, MORE_ON_MILL]
    for order in permutations(changes):
        trial = changed(plant, order)
        assert trial.draft[DUE] == ("2026-10-12 12:00", "2026-10-12 09:00", "2026-10-12 16:00")
        assert trial.draft[RELEASE][0] == "2026-10-06 08:00"
        assert trial.draft[DOWN_FROM] + trial.draft[DOWN_TO] == ("2026-10-07 08:00", "2026-10-07 16:00")
        assert (trial.deadline, trial.targets.makespan) == (datetime(2026, 10, 9, 12), 44)
    assert words_for(changes[0], trial.units) == "A2 due Mon 12 Oct 09:00"


def test_the_browser_is_told_to_move_a_fridays_deadline():
    plant = replace(WEEK, what_if=(SATURDAY,))
    trial = changed(plant, plant.what_if)
    assert trial.deadline == datetime(2026, 10, 10, 16)
    shifts = target_shifts(plant, trial)
    assert (shifts["hours"], shifts["makespan"]) == ((1, 1), (1, 0))


@pytest.mark.parametrize(
    ("hours", "minutes", "longer"),
    [
        ("Mon-Fri 07:00-15:30", 120, "Mon-Fri 07:00-17:30"),
        ("Mon-Fri 06:00-22:00", 120, "Mon-Fri 06:00-24:00"),
        ("Mon-Fri 14:00-23:00", 150, "Mon-Fri 14:00-01:30"),
        ("Mon-Thu 07:00-12:00,13:00-14:00; Fri 07:00-09:00", -120, "Mon-Thu 07:00-11:00"),
    ],
)
def test_each_working_day_ends_later_or_earlier(hours, minutes, longer):
    assert with_longer_days(hours, minutes) == longer


def test_a_saturday_for_all_includes_machines_with_their_own_hours():
    plant = replace(WEEK, draft=with_machine_hours(WEEK.draft, "Mill", "Two shifts"))
    trial = changed(plant, [SATURDAY])
    assert trial.units.calendar.hours == "Mon-Fri 08:00-16:00; Sat 08:00-16:00"
    assert trial.draft[HOURS] == (None, "Mon-Fri 06:00-22:00; Sat 06:00-22:00")
    assert changed(WEEK, [Change("saturday", "Saw")]).draft[HOURS] == (trial.units.calendar.hours, None)
    assert ["Hours of Mill", "the plant's", "Two shifts"] in input_differences([WEEK, plant])
    assert with_saturday("Mon-Fri 08:00-16:00", 240).endswith("Sat 08:00-12:00")


def test_a_day_down_takes_the_shift_that_begins_on_it():
    nights = replace(WEEK, draft=with_machine_hours(WEEK.draft, "Mill", "Mon-Fri 22:00-06:00"))
    trial = changed(nights, [MILL_DOWN])
    hours = trial.shop.hours.working[1][0]
    begins = [trial.units.when(period.begin, is_start=True) for period in hours.open_between(0, 48)]
    assert begins == ["Mon 5 Oct 22:00", "Wed 7 Oct 22:00"]
    assert hours.worked_by(48) == 16


def test_one_unit_of_a_station_is_down_and_goes_with_its_machine():
    plant = changed(replace(WEEK, units=Units(time="hour")), [Change("machines", "Mill", "+", 1.0)])
    lever = parse_lever("down:Mill, from=8, unit=2", plant)
    down = lever.set(plant, 4)
    first, second = down.shop.hours.working[1]
    assert (list(first.closed_between(0, 20)), list(second.closed_between(0, 20))) == ([], [(8, 12)])
    assert lever.label(plant.units) == "Downtime of Mill #2 from 8 h (hours)"
    assert changed(down, [Change("machines", "Mill", "+", -1.0)]).draft[DOWN_UNIT] == ()


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: parse_lever("hours:Mill", replace(WEEK, units=Units())), "need a calendar"),
        (lambda: parse_lever("saturday hours", changed(WEEK, [SATURDAY])), "leave Saturday free"),
        (lambda: parse_lever("down:Mill,unit=2", WEEK), "has no unit"),
        (lambda: parse_lever("down:Mill,unit=one", WEEK), "whole number"),
        (lambda: parse_lever("down:Mil,from=Tuesday", WEEK), "Did you mean down:Mill"),
        (lambda: Lever("hours").set(WEEK, 17), "no room for 17 more hours"),
        (lambda: Lever("hours", "Saw").set(WEEK, -8), "leave nothing"),
        (lambda: Lever("down", "Saw").set(WEEK, -1), "below 0"),
    ],
)
def test_a_change_of_hours_that_cannot_be_made_says_why(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


def test_hours_are_offered_only_where_there_is_room_for_them():
    plan = plan_of(WEEK)
    offers = [words_for(change, UNITS) for change in hour_suggestions(WEEK, plan)]
    assert offers == ["2 more hours a day on Mill", "Mill down on Tue 6 Oct"]
    assert hour_suggestions(changed(WEEK, [MILL_DOWN]), plan)[1].at == "2026-10-07"
    always = WEEK.with_units(replace(UNITS, calendar=Calendar(datetime(2026, 10, 5))))
    assert hour_suggestions(always, plan) == [MILL_DOWN]
    undated = replace(WEEK, units=Units())
    assert hour_suggestions(undated, plan) == []
    assert not any(lever.changes_calendar for lever in levers_of(undated))


def test_less_machine_time_is_never_a_gain_and_more_is_never_a_loss():
    plan = replace(plan_of(WEEK), gap=0.2)
    richer = replace(plan, income=25.0)
    down, longer = changed(WEEK, [MILL_DOWN]), changed(WEEK, [SATURDAY._replace(name="Mill")])
    assert [capacity_change(WEEK, other) for other in (down, longer, WEEK)] == [-1, 1, 0]
    assert capacity_change(WEEK, changed(down, [Change("speed", "Saw", "%", 50.0)])) == 0

    _, old = solved(WEEK)
    sentences = what_if_sentences(WEEK, replace(old, answer=plan), down, replace(old, answer=richer))
    assert sentences[0].startswith("No loss was found.")
    assert sentences[2].startswith("Less machine time is no gain")
    slower = replace(old, answer=replace(richer, makespan=50.0))
    assert what_if_sentences(WEEK, replace(old, answer=plan), down, slower)[2].endswith("another balance.")
    assert Comparison(down, richer, WEEK, plan).income == "no clear effect"
    assert Comparison(WEEK, richer, down, plan).income == "€5 less"


def test_a_sweep_of_hours_is_drawn_and_stored_by_the_clock():
    lever = parse_lever("hours", BOOK)
    trials = tuple(solve_trial(BOOK, (lever, hours), 30, 30, (), None) for hours in (0.0, 1.0))
    stored = json.dumps(document_of_study(Study("", "", None, 40.0, None, (0.0, 0.0), trials)))
    study = study_from(json.loads(stored))
    headings, *rows = sweep_rows(study.trials, UNITS)
    assert headings[-2:] == ["lateness_by_clock", "finishes_at"]
    assert [row[-2:] for row in rows] == [[66, "2026-10-12T10:00"], [0, "2026-10-09T14:00"]]
    points = sweep_picture(study, units_of_sweep(BOOK, study), "makespan").frame("points")
    assert points[["reached", "target"]].values.tolist() == [[47, 44], [42, 44]]


def test_what_ifs_about_hours_are_saved_and_tell_studies_apart():
    what_if = (MILL_DOWN._replace(unit=1), MORE_ON_MILL, SATURDAY, Change("down", "Saw", "=", 4.0, at=8.0))
    stored = json.dumps(document_of(replace(WEEK, what_if=what_if)))
    assert project_from(json.loads(stored)).what_if == what_if
    day_off = WEEK.with_units(
        replace(UNITS, calendar=replace(UNITS.calendar, days_off=(date(2026, 10, 12),)))
    )
    versions = [WEEK, day_off, *(changed(WEEK, [change]) for change in what_if)]
    assert len({basis_of_study(version, Lever("hours")) for version in versions}) == len(versions)
    # Plans and other studies that were saved in working time hold under any calendar.
    assert basis_of(WEEK) == basis_of_study(day_off, Lever("speed", "Saw"))


@pytest.mark.parametrize(("deadline", "is_suggested"), [("8 Oct", False), ("9 Oct", True), ("13 Oct", True)])
def test_a_saturday_is_suggested_only_if_it_comes_in_time(deadline, is_suggested):
    assert (SATURDAY in suggestions(WEEK.due(deadline), plan_of(WEEK))) == is_suggested


def test_a_saturday_is_suggested_for_a_late_order_that_is_due_after_the_deadline():
    assert SATURDAY in suggestions(BOOK.due("8 Oct"), plan_of(BOOK))
