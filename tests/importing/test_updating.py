"""Updating a plant from a newer file."""

from dataclasses import replace
from datetime import datetime

import pytest

from goalprog.dates.calendar import Calendar
from goalprog.engine.goals.further import parse_goal
from goalprog.engine.goals.targets import Targets
from goalprog.examples import EXAMPLES, example_project
from goalprog.importing.adding import with_more_files
from goalprog.importing.intake import take_in
from goalprog.importing.updating import UpdateOptions, later_start, read_for, updated
from goalprog.saving.autosave import Autosave
from goalprog.saving.database import Database
from goalprog.saving.project_file import project_from_json, project_json
from goalprog.saving.work import Work
from goalprog.tables.columns import DOWN_TO, INCOME, MAX, NAMES, Key
from goalprog.tables.editing import with_cell, with_machine_earlier, with_row, without_row
from goalprog.tables.hours_editing import with_downtime
from goalprog.tables.records import draft_from, records_of
from goalprog.whatif.scenarios import pinning, restoring
from tests.reference.spreadsheets import xlsx

HEADINGS = "product,income,time:Saw (min),time:Paint (min),max\n"
LAST = HEADINGS + "Table,40,2,3,10\nChair,15,1,1,30\nStool,9,1,0,5\n"
NEXT = HEADINGS + "Desk,70,4,4,2\nTable,42,2,3,10\nChair,15,1,1,30\n"
CALENDAR = Calendar(datetime(2027, 1, 4, 7), "Mon-Fri 07:00-15:00")
OPTIONS = UpdateOptions("Works")


def read(text):
    return take_in("Works", text.encode()).project


def imported(project):
    return replace(project, imported=project.draft)


def edited(*edits):
    plant = imported(read(LAST))
    for edit in edits:
        plant = plant.with_draft(edit(plant.draft))
    return plant


def order_book(*orders):
    products = [["product", "income", "time:Saw (min)"], ["Table", 40, 2]]
    rows = [[name, "Table", 5, due] for name, due in orders]
    book = xlsx({"products": products, "orders": [["order", "product", "quantity", "due"], *rows]})
    return take_in("Works", book).with_calendar(CALENDAR)


def test_it_lists_what_changed_and_keeps_the_calendar_targets_and_scenarios():
    plant = edited()
    plant = replace(plant, units=replace(plant.units, calendar=CALENDAR), targets=Targets.stated(500, 90))
    plant = pinning(plant, "As it was")
    update = updated(plant, read(NEXT), OPTIONS)
    assert update.summary == "1 new product, 1 product gone and 1 figure changed."
    assert update.changes == {
        "New": ["Product Desk"],
        "Gone": ["Product Stool"],
        "Changed": ["Product Table, income: 40 \u2192 42"],
    }
    assert update.project == replace(plant, draft=read(NEXT).draft)
    assert not (update.edits or update.lost_edits or update.warnings)
    assert restoring(update.project, "As it was").imported == read(NEXT).draft


def test_an_edit_stays_unless_the_file_changed_the_same_thing_and_then_it_is_named():
    plant = edited(
        lambda draft: with_cell(draft, MAX, 1, 25.0),
        lambda draft: with_cell(draft, INCOME, 0, 41.0),
        lambda draft: with_cell(draft, MAX, 2, 6.0),
    )
    update = updated(plant, read(NEXT), OPTIONS)
    assert update.project.draft[MAX] == (2, 10, 25) and update.project.draft[INCOME] == (70, 42, 15)
    assert update.edits == ["Product Chair, max: 25, where the file has 30."]
    assert update.lost_edits == [
        "Product Table, income: you had 41, and the file now has 42.",
        "Product Stool, which you edited, is no longer in the file.",
    ]
    # It is still an edit in the week after, and can be dropped then.
    again = updated(update.project, read(NEXT), replace(OPTIONS, dropped=frozenset(update.edits)))
    assert again.project.draft == read(NEXT).draft


def test_a_renamed_or_moved_machine_also_gets_the_times_of_new_products():
    plant = edited(lambda draft: with_cell(draft, NAMES["machines"], 0, "Band saw"))
    draft = updated(plant, read(NEXT), OPTIONS).project.draft
    assert draft.machines[0] == "Band saw" and draft[Key("time", of=0)] == (4, 2, 1)
    plant = edited(lambda draft: with_machine_earlier(draft, 1))
    draft = updated(plant, read(NEXT), OPTIONS).project.draft
    assert draft.machines == plant.draft.machines and draft[Key("time", of=0)] == (4, 3, 1)


def test_rows_that_were_added_or_removed_by_hand_stay_so():
    breakdown = {"machine": "Saw", "from": 10.0, "to": 20.0}
    plant = edited(
        lambda draft: with_row(draft, "downtime", breakdown), lambda draft: without_row(draft, "products", 1)
    )
    update = updated(plant, read(NEXT), OPTIONS)
    assert update.project.draft.products == ("Desk", "Table")
    assert update.project.draft[Key("to", "downtime")] == (20,)
    assert update.edits == ["Product Chair is removed.", "Downtime Saw from 10 to 20 is added."]


def test_a_file_in_hours_is_converted_since_the_targets_are_in_minutes():
    hours = read("product,income,time:Saw (h),time:Paint (h),max\nTable,40,0.5,1,10\n")
    project = updated(edited(), hours, OPTIONS).project
    assert project.units.time == "minute" and project.draft[Key("time", of=0)] == (30,)


def test_a_plant_without_a_record_of_its_file_is_told_that_edits_go():
    update = updated(read(LAST), read(NEXT), OPTIONS)
    assert update.project.draft == read(NEXT).draft and "replaces any edits" in update.warnings[0]


@pytest.mark.parametrize(
    ("dues", "start"),
    [(["2027-01-06", "2027-01-08"], None), (["2027-01-13", "2027-01-15"], datetime(2027, 1, 11, 7))],
)
def test_a_later_start_is_offered_when_the_due_dates_have_moved_on(dues, start):
    plant = imported(order_book(("A1", "2027-01-06"), ("A2", "2027-01-07")).project)
    assert later_start(plant, order_book(*zip(("B1", "B2"), dues, strict=True))) == start


def test_a_moved_start_takes_the_deadline_along_and_no_goal_passes_to_another_order():
    plant = imported(order_book(("A1", "2027-01-06")).project)
    targets = Targets.stated(100, 60, goals=(parse_goal("lateness:A1<=0"),))
    plant = replace(plant, targets=targets).due("2027-01-08 12:00")
    options = replace(OPTIONS, start=datetime(2027, 1, 11, 7))
    project = updated(plant, order_book(("B1", "2027-01-13")).project, options).project
    assert project.deadline == datetime(2027, 1, 15, 12) and project.targets.goals[0].of == "lateness:A1"


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_draft_comes_back_from_its_records(name):
    draft = example_project(name).draft
    assert draft_from(records_of(draft), draft, draft.income_key) == draft


def test_the_last_file_is_kept_in_a_project_file_and_in_the_store(tmp_path):
    for plant in (edited(), edited(lambda draft: with_cell(draft, MAX, 1, 25.0))):
        assert project_from_json(project_json(plant)).imported == read(LAST).draft
        saving, loading = (Autosave(Database(tmp_path), Work((plant,))) for _ in range(2))
        saving.change(lambda work: work)
        assert loading.load(saving.id) and loading.work.project.imported == read(LAST).draft


def test_an_added_file_keeps_the_answers_about_a_lone_text_file():
    months = take_in("Prices.csv", b"Item,Margin,Demand Jan,Demand Feb\nGate,50,10,30\n")
    (question,) = months.open_questions
    both = with_more_files(
        months.choosing({question.key: "Demand Feb"}), [("Times.csv", b"Item,Saw (min)\nGate,4\n")]
    )
    assert not both.open_questions and (both.draft[MAX], both.draft[Key("time")]) == ((30,), (4,))


def test_a_correction_holds_for_a_file_with_one_more_column():
    last = take_in("Week 1.csv", b"Item,Margin,Saw (min),Demand\nGate,50,4,10\n")
    (demand,) = [found for found in last.ranges if found.heading == "Demand"]
    plant = imported(last.choosing({demand.key: "min"}).project)
    week = take_in("Week 2.csv", b"Item,Margin,Paint (min),Saw (min),Demand\nGate,50,2,4,12\n")
    draft = updated(plant, read_for(plant, week).project, OPTIONS).project.draft
    assert (draft[Key("min")], draft[MAX], len(draft.machines)) == ((12,), (None,), 2)


def test_waits_that_count_in_working_hours_do_so_after_an_update():
    week = take_in("Week", b"Item,Margin,Paint (min),Wait after Paint (min),Demand\nGate,50,4,240,10\n")
    plant = week.with_calendar(CALENDAR).choosing({"?waits": "working"}).project
    plant = imported(replace(plant, import_choices=()))
    assert plant.draft[Key("wait")] == (240,)
    assert updated(plant, read_for(plant, week).project, OPTIONS).project.units.calendar == CALENDAR


def test_a_breakdown_that_is_over_by_the_new_start_is_not_offered():
    plant = imported(order_book(("A1", "2027-01-06")).project)
    draft = with_downtime(plant.draft, "Saw (min)", datetime(2027, 1, 6, 9), datetime(2027, 1, 6, 14))
    plant = plant.with_draft(
        with_downtime(draft, "Saw (min)", datetime(2027, 1, 8, 9), datetime(2027, 1, 11, 9))
    )
    week = order_book(("B1", "2027-01-13")).project
    assert len(updated(plant, week, OPTIONS).edits) == 2
    update = updated(plant, week, replace(OPTIONS, start=datetime(2027, 1, 11, 7)))
    assert len(update.edits) == 1 and update.project.draft[DOWN_TO] == plant.draft[DOWN_TO][1:]
    later = updated(plant, week, replace(OPTIONS, start=datetime(2027, 1, 18, 7)))
    assert later.edits == [] and later.project.draft == week.draft
