"""The figures are read off the schedule that is drawn in shifts.py."""

import io
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

from goalprog.engine.frontiers.anytime import find_frontier
from goalprog.presentation.accounts import time_account
from goalprog.presentation.charts.export import svg_of
from goalprog.presentation.charts.gantt import gantt_picture
from goalprog.presentation.charts.gantt_orders import order_gantt_picture
from goalprog.presentation.charts.time_axis import ticks_between
from goalprog.presentation.hours_words import hours_notes
from goalprog.presentation.order_reasons import late_reason
from goalprog.presentation.orders import orders_text, planned_orders
from goalprog.presentation.report.page import report_html
from goalprog.presentation.report.story import own_story
from goalprog.presentation.results_workbook import results_workbook
from goalprog.presentation.sentences import answer_sentence
from goalprog.presentation.tables import orders_table
from goalprog.replanning.update import Progress
from goalprog.tables.hours_editing import with_downtime
from goalprog.tables.units import Units
from goalprog.whatif.bottlenecks import critical_shares
from goalprog.whatif.lateness import late_orders
from goalprog.whatif.order_needs import OrderNeeds
from tests.presentation.shifts import DRAFT, PLAIN_DRAFT, PLAN, PROJECT, UNITS, updated_at

SHOP = PROJECT.shop
# With the nights left out of the chart, its places are the working times.
UNDATED = Units("$", "hour")


def spans(picture, table, lane):
    return [(row["title"], row["start"], row["end"]) for row in picture.tables[table] if row["lane"] == lane]


def reasons(project):
    return {late.order.name: late_reason(late, UNITS) for late in late_orders(project.shop, PLAN)}


def test_a_lane_is_shaded_where_its_machine_is_closed_and_its_bars_pause_there():
    picture = gantt_picture(SHOP, PLAN, UNDATED)
    assert spans(picture, "stops", "Saw") == [("Downtime", 1, 3)]
    assert spans(picture, "bars", "Saw")[:3] == [
        ("Set-up for A1, Frame", 0, 1),
        ("Set-up for A1, Frame", 3, 4),
        ("A1, Frame", 4, 6),
    ]
    assert spans(picture, "stops", "Weld") == [("No shift", 4, 8), ("No shift", 12, 16), ("No shift", 20, 24)]
    assert spans(picture, "bars", "Weld") == [
        ("Idle", 0, 4),
        ("A1, Frame", 8, 10),
        ("A2, Frame", 10, 12),
        ("A2, Frame", 16, 17),
        ("Idle", 17, 20),
    ]
    assert spans(picture, "pauses", "Weld") == [("A2, Frame", 12, 16)]
    assert picture.tables["pauses"][-1]["takes"] == "3 h, and pauses while the machine is closed"


def test_an_orders_lane_is_shaded_only_where_a_closed_machine_holds_it_up():
    picture = order_gantt_picture(SHOP, PLAN, UNDATED, ["A1", "A2"])
    assert spans(picture, "stops", "A1") == [("Downtime", 1, 3), ("No shift", 6, 8)]
    assert spans(picture, "stops", "A2") == [("Downtime", 1, 3), ("No shift", 12, 16)]


def test_a_wait_by_the_clock_ends_within_the_band_of_its_night():
    picture = gantt_picture(SHOP, PLAN, UNITS)
    last_wait, last_night = picture.tables["waits"][-1], picture.tables["closures"][-1]
    assert last_wait["runs"] == "Wed 6 Jan 09:00 to Wed 6 Jan 19:00"
    assert last_wait["takes"] == "10 h by the clock"
    assert last_night["runs"] == "Wed 6 Jan 16:00 to Thu 7 Jan 08:00"
    width = last_night["end"] - last_night["start"]
    assert last_wait["end"] == pytest.approx(last_night["start"] + 3 / 16 * width)


def test_an_updated_plan_marks_now_and_what_has_begun():
    picture = gantt_picture(updated_at(datetime(2027, 1, 4, 15)).shop, PLAN, UNITS)
    assert picture.tables["now"] == [{"start": 7, "title": "Now: Mon 4 Jan 15:00"}]
    begun = {(row["lane"], row["lot"]) for row in picture.tables["bars"] if row.get("has_begun")}
    assert begun == {("Saw", "A1"), ("Saw", "A2")}
    drawing = svg_of(picture, 900, 300)
    assert all(f">{name}<" in drawing for name in ("Now", "Begun", "No shift", "Downtime"))


def test_a_plan_of_centuries_shades_only_its_downtime():
    last = replace(PLAN.schedule[-1], end=1e9)
    picture = gantt_picture(SHOP, replace(PLAN, makespan=1e9, schedule=(*PLAN.schedule[:-1], last)), UNITS)
    assert [row["title"] for row in picture.tables["stops"]] == ["Downtime"]
    assert len(picture.tables["bars"]) < 10


def test_ready_dates_and_the_finish_go_by_the_clock():
    headings, rows = orders_text(planned_orders(SHOP, PLAN), UNITS)
    assert [row[headings.index("Ready")] for row in rows] == ["Tue 5 Jan 20:00", "Wed 6 Jan 19:00"]
    assert orders_table(SHOP, PLAN, UNITS).Ready[1] == datetime(2027, 1, 6, 19)
    assert answer_sentence(SHOP, PLAN, PROJECT.targets, UNITS).endswith(
        "by Wed 6 Jan 16:00 (on target). The last lot rests into closed hours, until Wed 6 Jan 19:00."
    )


def test_a_machine_is_busy_for_a_share_of_its_own_open_time():
    account = time_account(PROJECT, PLAN)
    assert account.headings == ["Machine", "Work (hours)", "Set-up", "Idle", "Closed", "Busy"]
    assert account.rows == [["Saw", 5, 2, 15, 2, 7 / 22], ["Weld", 5, 0, 7, 12, 5 / 12]]
    # The chain is A1 on the saw, and then both lots on the welder. Their pauses are no work.
    assert critical_shares(SHOP, PLAN) == {"Weld": 5 / 9, "Saw": 4 / 9}


def test_closed_machines_and_closed_hours_are_reasons_for_being_late():
    assert reasons(PROJECT) == {
        "A1": "It loses 2 h while Saw is down and 2 h while Weld has no shift. It rests into closed hours, "
        "until Tue 5 Jan 20:00.",
        "A2": "It loses 4 h while Weld has no shift and 2 h while Saw is down. It also waits 4 h for Saw, "
        "behind A1; 1 h for Weld, behind A1. It rests into closed hours, until Wed 6 Jan 19:00, and a due "
        "date is kept or missed by the clock.",
    }


def test_the_past_is_a_reason_for_being_late():
    found = reasons(updated_at(datetime(2027, 1, 4, 12)))
    assert found["A1"].startswith("Its step on Saw had begun, and ends on Mon 4 Jan 14:00.")
    assert found["A2"].startswith(
        "Nothing new starts before now (Mon 4 Jan 12:00), and by then it has waited 4 h. "
        "It loses 4 h while Weld has no shift. It also waits 2 h for Saw, behind A1 (begun);"
    )


def test_what_an_order_needs_counts_nights_downtime_and_the_time_that_has_passed():
    first, second = SHOP.orders
    # A night can hold the whole wait, so it may take no working time at all.
    assert OrderNeeds(SHOP).least_work(first) == 4
    assert OrderNeeds(updated_at(5.0).shop).soonest_ready(second) == 11
    broken = replace(PROJECT, draft=with_downtime(DRAFT, "Weld", "2027-01-04", "2027-01-05"))
    assert reasons(broken)["A1"].startswith("No plan has it on time: at best it is ready by Wed 6 Jan 10:00.")


def test_the_inputs_are_stated_only_as_far_as_the_plant_has_them():
    assert hours_notes(DRAFT, UNITS) == {
        "Own hours": "Weld works Mon-Fri 08:00-12:00.",
        "Downtime": "Down: Saw from Mon 4 Jan 09:00 to Mon 4 Jan 11:00.",
        "Waits": "Waits run on through nights and weekends.",
    }
    assert hours_notes(PLAIN_DRAFT, UNDATED) == {}


def test_the_report_and_the_workbook_state_the_hours_and_what_moved():
    project = updated_at(datetime(2027, 1, 4, 15))
    later = replace(PLAN, schedule=(*PLAN.schedule[:-1], replace(PLAN.schedule[-1], start=11, end=18)))
    snapshot = find_frontier(replace(PROJECT, draft=PLAIN_DRAFT, units=UNDATED).run, 0.05)
    html = report_html(own_story(project, snapshot, later, ["A headline."]), [], []).decode()
    workbook = openpyxl.load_workbook(io.BytesIO(results_workbook(project, later, snapshot, ["A headline."])))
    answer_sheet = " ".join(str(cell) for row in workbook["Answer"].values for cell in row)
    for words in ("1 step starts later.", *hours_notes(DRAFT, UNITS).values()):
        assert words in html and words in answer_sheet
    assert "<h2>What moved</h2>" in html
    _, move = workbook["What moved"].values
    assert move == ("A2", "2", "Later", "Weld", "3", "Tue 5 Jan 10:00", "Tue 5 Jan 11:00")
    assert workbook["Answer"]["C8"].value == datetime(2027, 1, 6, 20)


def test_a_step_that_is_reported_done_ahead_of_the_plan_has_begun_and_leaves_no_idle_time():
    project = updated_at(5.0)
    project = replace(project, update=replace(project.update, progress=(Progress("A2", 1, 3),)))
    first, second, *rest = PLAN.schedule
    plan = replace(PLAN, schedule=(first, replace(second, start=5, end=5), *rest))
    assert spans(gantt_picture(project.shop, plan, UNDATED), "bars", "Saw")[2:] == [
        ("A1, Frame (begun)", 4, 6),
        ("A2, Frame (begun)", 5, 5),
        ("Idle", 6, 24),
    ]


def test_an_axis_that_begins_early_in_a_day_names_that_day():
    assert ticks_between(UNITS, 36, 17, 36) == ((17, "Wed 6 Jan"), (24, "Thu 7 Jan"), (32, "Fri 8 Jan"))
