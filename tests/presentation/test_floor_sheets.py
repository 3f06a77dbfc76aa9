"""What the sheets, the CSV file and the calendar file say of batches, hours, updates and releases."""

import csv
import io
from dataclasses import replace
from datetime import datetime

import icalendar
import pytest

from goalprog.dates.calendar import Calendar
from goalprog.presentation.floor.calendar_file import schedule_ics
from goalprog.presentation.floor.csv_file import schedule_csv
from goalprog.presentation.floor.events import calendar_events
from goalprog.presentation.floor.files import FLOOR_FILES, released_file
from goalprog.presentation.floor.sheets import floor_pages, sheets_html
from goalprog.replanning.update import Progress, update_of
from goalprog.saving.project_file import project_from_json, project_json
from models.replay import begun_operations
from tests.presentation.floor_plans import MONDAY, laid_out, plant
from tests.presentation.order_book import PLAN, SCHEDULE, project_of

DOORS = """product,income,time:Saw,time:Paint,setup:Saw,wait:Saw,transfer,max
Door,10,10,12,30,20,4,100
"""
THREE = """product,income,time:Saw,time:Paint,use:Oak,max
Door,10,10,5,2,100
Sash,10,10,5,1,100
Sill,10,10,5,3,100
Post,10,10,5,1,100
machines,,2,1,,
"""


def csv_rows(project, plan):
    return list(csv.DictReader(io.StringIO(schedule_csv(project, plan).decode("utf-8-sig"))))


def events(project, plan):
    return icalendar.Calendar.from_ical(schedule_ics(project, plan)).events


def notes(page, row=0):
    return " ".join(page.marks[row].notes)


def test_all_three_papers_say_that_a_lot_goes_on_in_batches():
    # The sheet used to name only the next machine, so its operator held the lot until all of it was done.
    project = plant(DOORS)
    plan = laid_out(project, [("Door", 20, "Saw", 0), ("Door", 20, "Paint", 90)])
    send = (
        "Pass on to Paint in batches of 4. Each rests 20 min before it goes. "
        "The first goes at Mon 4 Jan 09:30."
    )
    receive = "Start with the first batch of 4 from Saw. Do not wait for the whole lot."
    assert [notes(page) for page in floor_pages(project, plan)] == [send, receive]
    assert send in sheets_html(project, plan).decode()
    assert [event["description"] for event in events(project, plan)] == [
        f"Set-up until Mon 4 Jan 08:30. {send}",
        receive,
    ]
    saw, paint = csv_rows(project, plan)
    assert list(saw.items())[6:] == [
        ("Starts with first batch from", ""),
        ("Passes on in batches of", "4"),
        ("First batch goes", "2027-01-04 09:30"),
        ("Batches go to", "Paint"),
    ]
    assert list(paint.values())[6:] == ["Saw", "", "", ""]


@pytest.mark.parametrize(("amount", "paint_starts"), [(20, 250), (4, 90)])
def test_nothing_is_said_of_batches_where_the_whole_lot_arrives_in_time(amount, paint_starts):
    project = plant(DOORS)
    plan = laid_out(project, [("Door", amount, "Saw", 0), ("Door", amount, "Paint", paint_starts)])
    assert not any(b"batch" in write(project, plan) for write in FLOOR_FILES.values())
    assert floor_pages(project, plan)[0].rows[0][-1] == "Rests 20 min. Paint"


def test_a_machines_page_has_its_own_hours_its_downtime_and_its_pauses():
    downtime = [("Saw", "2027-01-05 09:00", "2027-01-05 11:00"), ("Saw", "2027-03-01", "2027-03-02")]
    project = plant(DOORS, own_hours={"Saw": "Mon-Fri 08:00-12:00"}, downtime=downtime)
    # The set-up has 10 minutes on Monday and 20 on Tuesday. The work has 40 before the downtime and 60 after.
    plan = laid_out(project, [("Door", 10, "Saw", 230), ("Door", 10, "Paint", 800)])
    saw, paint = floor_pages(project, plan)
    assert saw.hours.endswith("works Mon-Fri 08:00-12:00. Down from Tue 5 Jan 09:00 to Tue 5 Jan 11:00.")
    assert paint.hours.endswith("works Mon-Fri 08:00-16:00.")
    assert saw.rows[0][3:5] == ["11:50 \u2013 Tue 5 Jan 08:20", "Tue 5 Jan 08:20 \u2013 Tue 5 Jan 12:00"]
    pauses = "Mon 4 Jan 12:00 to Tue 5 Jan 08:00; Tue 5 Jan 09:00 to 11:00"
    assert notes(saw) == f"Pauses {pauses}."
    assert list(csv_rows(project, plan)[0].values())[3:] == [
        "2027-01-04 11:50",
        "2027-01-05 08:20",
        "2027-01-05 12:00",
        pauses,
    ]


def test_work_starts_after_a_pause_that_follows_the_set_up():
    project = plant(DOORS, own_hours={"Saw": "Mon-Fri 08:00-12:00"})
    saw = floor_pages(project, laid_out(project, [("Door", 1, "Saw", 210)]))[0]
    assert saw.rows[0][3:5] == ["11:30 \u2013 12:00", "Tue 5 Jan 08:00 \u2013 Tue 5 Jan 08:10"]


def test_downtime_of_one_unit_is_on_its_page_alone_and_needs_no_calendar():
    project = plant(THREE, downtime=[("Saw", 30, 90, 2)], start=None)
    plan = laid_out(project, [("Door", 6, ("Saw", 1), 0), ("Sash", 6, ("Saw", 2), 0)])
    first, second, _ = floor_pages(project, plan)
    assert "Down" not in first.hours and not notes(first)
    assert second.hours.endswith("Down from 30 min to 1 h 30 min.")
    assert notes(second) == "Pauses 30 min to 1 h 30 min."


def test_a_rest_by_the_clock_ends_in_closed_hours():
    project = plant("product,income,time:Paint,wait:Paint,max\nDoor,10,10,2880,9\n", waits="clock")
    plan = laid_out(project, [("Door", 6, "Paint", 4 * 480)])
    rest = "The lot rests 48 h by the clock, until Sun 10 Jan 09:00."
    assert notes(floor_pages(project, plan)[0]) == events(project, plan)[0]["description"] == rest
    assert csv_rows(project, plan)[0]["Rests until"] == "2027-01-10 09:00"
    assert b"all done by Sun 10 Jan 09:00" in sheets_html(project, plan)


def updated():
    """At 09:45 the doors are sawn and the sashes running. The sills change saws, and posts are new."""
    project = plant(THREE)
    begun = [("Door", 6, ("Saw", 1), 0), ("Sash", 10, ("Saw", 1), 0)]
    before = laid_out(project, [*begun, ("Sill", 5, ("Saw", 2), 200), ("Door", 6, "Paint", 300)])
    project = project.releasing(before, datetime(2027, 1, 1, 12), calendar_events(project, before))
    project = replace(project, update=project.released.update(datetime(2027, 1, 4, 9, 45)))
    return project, laid_out(project, [*begun, ("Post", 2, ("Saw", 1), 0), ("Sill", 4, ("Saw", 1), 0)])


def test_an_updated_sheet_sets_apart_what_has_begun_and_marks_what_moved():
    project, plan = updated()
    first, second, paint, material = floor_pages(project, plan)
    assert first.headings[:3] == ["Product", "How many", "Left"]
    marks = first.marks.values()
    assert [(mark.section, *row[:3], mark.change) for row, mark in zip(first.rows, marks, strict=True)] == [
        ("Running", "Sash", "10", "6", ""),
        ("To do", "Post", "2", "", "New"),
        ("", "Sill", "4", "", "Was a lot of 5 on Saw #2 to start at Mon 4 Jan 11:20"),
        ("Done", "Door", "6", "", ""),
    ]
    # Those who hold the earlier sheets must learn that they have nothing to do.
    assert second.note == "No longer on this machine: Sill of Mon 4 Jan 11:20 (now on Saw #1)."
    assert paint.note == "No longer on this machine: Door of Mon 4 Jan 13:00 (dropped)."
    assert material.rows == [["Oak", "14", "Mon 4 Jan 10:40", "Post 2; Sill 12"]]
    assert [(row["State"], row["Left"], row["As of"]) for row in csv_rows(project, plan)[:3]] == [
        ("Done", "0", "2027-01-04 09:45"),
        ("Running", "6", "2027-01-04 09:45"),
        ("To do", "2", "2027-01-04 09:45"),
    ]


def test_a_breakdown_marks_a_running_job_and_does_not_count_as_work_left():
    steps = [("Door", 10, "Saw", 0)]
    project = plant(THREE)
    update = update_of(project.stated(laid_out(project, steps)), datetime(2027, 1, 4, 9))
    project = replace(plant(THREE, downtime=[("Saw", "2027-01-04 08:30", "2027-01-04 12:00")]), update=update)
    (row,) = csv_rows(project, laid_out(project, steps))
    assert (row["Ends"], row["Left"]) == ("2027-01-04 13:10", "7")
    assert row["Change"] == "Was to end at Mon 4 Jan 09:40"


def test_only_a_released_plan_has_a_revision_once_there_is_a_release():
    project, plan = updated()
    assert b"Not released, as of Mon 4 Jan 09:45" in sheets_html(project, plan)
    assert b"Revision 2, as of Mon 4 Jan 09:45" in sheets_html(replace(project, released=None), plan)
    project = project.releasing(plan, datetime(2027, 1, 4, 9, 50), calendar_events(project, plan))
    # The app then goes on from the new release, against which nothing has moved.
    project = replace(project, update=project.released.update(project.update.now))
    for suffix, write in FLOOR_FILES.items():
        assert write(project, plan) == released_file(project.released, suffix)
    assert {row["Revision"] for row in csv_rows(project, plan)} == {"2"}


def test_a_released_plans_papers_stay_the_same_through_edits_and_saving():
    project, plan = updated()
    project = project.releasing(plan, datetime(2027, 1, 4, 9, 50), calendar_events(project, plan))
    papers = {suffix: released_file(project.released, suffix) for suffix in FLOOR_FILES}
    assert b"Revision 2, as of Mon 4 Jan 09:45" in papers[".html"]
    assert b"released Mon 4 Jan 2027 09:50" in papers[".html"] and b"printed" not in papers[".html"]
    stamps = {event.decoded("dtstamp") for event in icalendar.Calendar.from_ical(papers[".ics"]).events}
    assert stamps == {datetime(2027, 1, 4, 9, 50).astimezone()}

    edited = replace(project, name="Other", draft=plant(DOORS).draft, update=None)
    reopened = project_from_json(project_json(edited))
    assert {suffix: released_file(reopened.released, suffix) for suffix in FLOOR_FILES} == papers


def test_a_changeover_that_an_update_brings_starts_no_earlier_than_that_and_stays_there():
    project = project_of(calendar=Calendar(MONDAY, "Mon-Fri 08:00-16:00"))
    first = replace(PLAN, schedule=SCHEDULE[:2])
    second = replace(PLAN, schedule=(*SCHEDULE[:2], replace(SCHEDULE[2], start=90, end=111)))
    project = replace(project, update=update_of(project.stated(first), datetime(2027, 1, 4, 9)))
    assert csv_rows(project, second)[2]["Changeover starts"] == "2027-01-04 09:00"

    project = project.releasing(second, MONDAY, calendar_events(project, second))
    project = replace(project, update=project.released.update(datetime(2027, 1, 4, 9, 20)))
    assert calendar_events(project, second) == project.released.events


def test_jobs_that_are_reported_ahead_of_the_plan_are_done_or_running():
    project = plant(THREE)
    steps = [("Door", 6, "Saw", 100), ("Door", 6, "Paint", 200)]
    progress = [Progress("Door", 1, 6), Progress("Door", 2, 2)]
    update = update_of(project.stated(laid_out(project, steps)), datetime(2027, 1, 4, 9), progress)
    project = replace(project, update=update)
    plan = replace(laid_out(project, steps), schedule=tuple(begun_operations(project.shop, "flow")))
    assert [(row["State"], row["Left"]) for row in csv_rows(project, plan)] == [
        ("Done", "0"),
        ("Running", "4"),
    ]
