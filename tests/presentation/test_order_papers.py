"""The Gantt charts and the floor's papers of a detailed plant."""

import csv
import io
from dataclasses import replace
from datetime import datetime

import icalendar

from goalprog.dates.calendar import Calendar
from goalprog.presentation.charts.export import svg_of
from goalprog.presentation.charts.gantt import gantt_picture
from goalprog.presentation.charts.gantt_orders import lots_by_due_date, order_gantt_picture
from goalprog.presentation.floor.calendar_file import schedule_ics
from goalprog.presentation.floor.csv_file import schedule_csv
from goalprog.presentation.floor.sheets import floor_pages, sheets_html
from goalprog.tables.units import Units
from tests.presentation.order_book import PLAN, SCHEDULE, SHOP, project_of
from tests.presentation.plants import COSTS, planned

CALENDAR = Calendar.typed(datetime(2027, 1, 4, 8), "Mon-Fri 08:00-16:00")
DATED = project_of(calendar=CALENDAR)


def in_lane(picture, lane, table="bars"):
    return [(row["title"], row["start"], row["end"]) for row in picture.tables[table] if row["lane"] == lane]


def events(project, plan):
    return {
        str(event["uid"]): event for event in icalendar.Calendar.from_ical(schedule_ics(project, plan)).events
    }


def test_a_machines_lane_has_its_orders_and_changeovers():
    picture = gantt_picture(SHOP, PLAN, Units())
    assert picture.values["lanes"] == ["Due", "Mixer", "Line 1", "Line 2"]
    assert in_lane(picture, "Mixer")[2:7] == [
        ("A2, White", 25, 35),
        ("Changeover from White to Black", 35, 50),
        ("Set-up for Q1, Black", 50, 55),
        ("Q1, Black", 55, 71),
        ("Changeover from Black to White", 71, 101),
    ]
    assert in_lane(picture, "Line 2", "waits") == [("Q1, Black waits", 95, 100)]
    assert [(row["label"], row["start"], row["kind"]) for row in picture.tables["dues"]] == [
        ("A2", 40, "Late"),
        ("A1", 60, "Due"),
        ("Q1", 120, "Late"),
    ]
    assert ">Changeover<" in svg_of(picture, 900, 300)


def test_a_far_due_date_does_not_squeeze_the_work():
    shop = replace(SHOP, orders=(replace(SHOP.orders[0], due=9000), *SHOP.orders[1:]))
    last = gantt_picture(shop, PLAN, Units()).tables["dues"][-1]
    assert (last["kind"], last["due"]) == ("Due later", "9,000 time units") and 135 < last["start"] < 150


def test_an_orders_lane_follows_it_back_to_a_machine():
    lots = lots_by_due_date(SHOP, PLAN)
    picture = order_gantt_picture(SHOP, PLAN, Units(), lots)
    assert lots == ["A2", "A1", "Q1", "White"]
    work = [
        (bar["start"], bar["label"]) for bar in picture.tables["bars"] if bar["lane"] == "Q1" and bar["label"]
    ]
    assert sorted(work) == [(55, "Mixer"), (71, "Line 2"), (127, "Mixer")]
    assert in_lane(picture, "A2", "dues") == [("A2, White", 40, 60)]
    assert ">Line 2<" in svg_of(picture, 900, 300)


def test_a_machines_sheet_names_the_order_the_changeover_and_the_chosen_machine():
    mixer, _, _, orders, _ = floor_pages(DATED, PLAN)
    assert mixer.headings == ["Order", "Product", "How many", "Step", "Day", "Set-up", "Work", "Then to"]
    assert [(row[0], row[2], row[-1]) for row in mixer.rows if row[0]] == [
        ("A1", "10", "Line 1"),
        ("A2", "5", "Line 1"),
        ("Q1", "8", "Line 2"),
        ("No order", "3", "Line 1"),
        ("Q1", "8", ""),
    ]
    assert [cell for cell in mixer.rows[2] if cell] == [
        "Changeover from White to Black",
        "Mon 4 Jan",
        "08:35 \u2013 08:50",
    ]
    assert orders.note.startswith("2 of 3 orders are late") and [row[0] for row in orders.rows] == [
        "A1",
        "A2",
        "Q1",
    ]
    assert sheets_html(project_of(), PLAN).count(b'<tr class="changeover">') == 3


def test_the_csv_file_has_the_order_and_the_changeover():
    rows = list(csv.DictReader(io.StringIO(schedule_csv(project_of(), PLAN).decode("utf-8-sig"))))
    assert [row["Order"] for row in rows[:5]] == ["A1", "A2", "Q1", "No order", "Q1"]
    assert list(rows[4].values()) == ["Mixer", "Q1", "Black", "3", "8", "112", "127", "127", "127", "135"]


def test_each_step_and_changeover_has_an_event_of_its_own():
    summaries = [str(event["summary"]) for event in events(DATED, PLAN).values()]
    assert len(summaries) == len(SCHEDULE) + 3
    assert summaries[:3] == [
        "Mixer: A1, 10 \u00d7 White",
        "Mixer: A2, 5 \u00d7 White",
        "Mixer: Changeover from White to Black",
    ]


def test_an_event_keeps_its_id_when_its_step_moves_to_another_machine():
    moved = replace(PLAN, schedule=(*SCHEDULE[:5], replace(SCHEDULE[5], machine="Line 2"), *SCHEDULE[6:]))
    before, after = events(DATED, PLAN), events(DATED, moved)
    assert before.keys() == after.keys()
    assert [
        str(after[uid]["summary"]) for uid in after if after[uid]["location"] != before[uid]["location"]
    ] == ["Line 2: A1, 10 \u00d7 White"]


def test_a_plain_plants_events_keep_the_ids_of_earlier_releases():
    project, plan = planned(COSTS, 395, 50)
    assert list(events(replace(project, units=DATED.units), plan)) == [
        "45522975e5a909bdc482444d3a251408@goalprog",
        "3c80210405bac3e43036cfc4f3d52056@goalprog",
    ]
