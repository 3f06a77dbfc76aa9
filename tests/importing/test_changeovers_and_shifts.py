"""Changeovers and calendars in the other ways in which planners write them."""

from datetime import date, datetime

import pytest

from goalprog.dates.calendar import Calendar
from tests.importing.weeks import asked, imported, rows

PARTS = "Product,Colour,Profit,Saw (min),Paint (min)\nTable,Dark,50,10,20\nChair,Light,30,5,10\n"
ORDERS = "Order,Product,Quantity,Due date\nA1,Table,10,2027-01-20\nA2,Chair,20,2027-01-21\n"
WEEK = {"Parts": PARTS, "Orders": ORDERS}
WASHES = {("Light", "Dark", 15, "Paint"), ("Dark", "Light", 60, "Paint")}
WITHOUT_HOURS = Calendar(datetime(2027, 1, 4, 6))


def changeovers(intake):
    return {row for row in rows(intake, "changeovers", "from", "to", "time", "machine") if row[2]}


def hours(answers=None, **sheets):
    """Return the hours of the saw and of the paint shop."""
    intake = imported(answers, calendar=WITHOUT_HOURS, **WEEK, **sheets)
    return [own or intake.project.units.calendar.hours for (own,) in rows(intake, "machines", "hours")]


@pytest.mark.parametrize(
    "table",
    [
        "Next colour (min),after Light,after Dark\nLight,0,60\nDark,15,0\n",
        "Minutes,before Light,before Dark\nLight,X,15\nDark,60,X\n",
        "Minutes,Light,Dark\nto Light,0,60\nto Dark,15,0\n",
        "Machine,From,To,Time,Unit\nPaint,Light,Dark,15,MIN\nPaint,Dark,Light,1,H\n",
        "From,To,Saw (min),Paint (min)\nLight,Dark,0,15\nDark,Light,0,60\n",
    ],
)
def test_direction_unit_and_machine_of_changeovers(table):
    assert changeovers(imported(**WEEK, Paint_wash=table)) == WASHES


def test_a_barred_changeover_is_a_question():
    grid = "From / to (min),Light,Dark\nLight,0,15\nDark,never,0\n"
    assert asked(**WEEK, Paint_wash=grid) == ["changeover never"]
    intake = imported({"changeover never": "never"}, **WEEK, Paint_wash=grid)
    assert ("Dark", "Light", 60_000, "Paint") in changeovers(intake)


@pytest.mark.parametrize(
    ("machines", "former"),
    [
        ({}, "Start of week"),
        ({"Machines": "Machine,Last colour run\nSaw,\nPaint,Red\n"}, "Red"),
        ({"Equipment": "Machine,Description,Currently set up for\nSaw,Panel saw\nPaint,Booth,Red\n"}, "Red"),
    ],
)
def test_the_first_lot_follows_what_the_machine_is_set_for(machines, former):
    grid = f"From / to (min),Light,Dark\n{former},40,30\nLight,0,15\nDark,60,0\n"
    intake = imported(**WEEK, **machines, Paint_wash=grid)
    assert rows(intake, "machines", "set for") == [(None,), (former,)]
    assert not any("(Paint)" in note for note in intake.ledger.left_out)
    assert changeovers(intake) == WASHES | {(former, "Light", 40, "Paint"), (former, "Dark", 30, "Paint")}


def test_a_major_set_up_is_a_changeover_on_top_of_the_minor_one():
    machines = "Machine,Set-up same colour (min),Set-up other colour (min)\nSaw,0,0\nPaint,5,40\n"
    intake = imported(**WEEK, Machines=machines)
    assert changeovers(intake) == {
        (origin, target, 35, "Paint") for origin in ("*", "Start") for target in ("Light", "Dark")
    }
    assert rows(intake, "machines", "set for") == [(None,), ("Start",)]


@pytest.mark.parametrize(
    "shifts",
    [
        ",Mon,Tue,Wed,Thu,Fri,Sat\nStart,07:00,07:00,07:00,07:00,07:00,\nEnd,16:00,16:00,16:00,16:00,12:30,\n",
        "Days,Start,Length (h)\nMon-Thu,07:00,9\nFri,07:00,5.5\n",
        "Shift,Start,Mon,Tue,Wed,Thu,Fri,Sat\nDay,07:00,9,9,9,9,5.5,0\n",
        "Days,Start,End,Valid from\nMon-Thu,08:00,17:00,2025-01-01\nMon-Thu,07:00,16:00,2026-09-01\n"
        "Fri,07:00,12:30,2025-01-01\nSat,07:00,12:00,2027-06-01\n",
    ],
)
def test_layouts_of_shifts(shifts):
    assert hours(Shifts=shifts) == ["Mon-Thu 07:00-16:00; Fri 07:00-12:30"] * 2


def test_shifts_that_change_while_orders_are_open_are_a_question():
    shifts = "Days,Start,End,Valid from,Valid to\nMon-Fri,08:00,16:00,2026-01-01,2027-01-10\n"
    shifts += "Mon-Fri,06:00,22:00,2027-01-11,9999-12-31\n"
    assert asked(calendar=WITHOUT_HOURS, **WEEK, Shifts=shifts) == ["shifts on"]
    assert hours({"shifts on": "2027-01-11"}, Shifts=shifts) == ["Mon-Fri 06:00-22:00"] * 2


@pytest.mark.parametrize(
    "sheets",
    [
        {
            "Calendars": "Pattern,Shift,Days,Starting time,Ending time\nA,Early,Mon-Tue,06:00,14:00\n"
            ",Late,Mon-Tue,14:00,22:00\nB,Day,Mon-Tue,06:00,14:00\n",
            "Machines": "Machine,Pattern\nSaw,B\nPaint,A\n",
        },
        {
            "Shifts": "Shift,From,To\nEarly,06:00,14:00\nLate,14:00,22:00\n",
            "Rota": "Machine,Mon,Tue,Wed\nSaw,Early,E,-\nPaint,Early + Late,E+L,\n",
        },
    ],
)
def test_machines_name_their_shifts(sheets):
    assert hours(**sheets) == ["Mon-Tue 06:00-14:00", "Mon-Tue 06:00-22:00"]


def test_a_closure_lasts_until_its_last_day():
    intake = imported(**WEEK, Holidays="Occasion,First day,Last day\nStocktaking,2027-01-05,2027-01-06\n")
    assert intake.project.units.calendar.days_off == (date(2027, 1, 5), date(2027, 1, 6))


@pytest.mark.parametrize(
    "days",
    [
        "Date,Type,Start,End\n2027-01-05,Working,08:00,12:00\n2027-01-06,Non-working,,\n",
        "Date,Holiday,Hours worked\n2027-01-05,Eve,4\n2027-01-06,Epiphany,0\n",
    ],
)
def test_the_hours_of_a_short_day_are_no_stop(days):
    intake = imported(**WEEK, Calendar=days)
    assert intake.project.units.calendar.days_off == (date(2027, 1, 6),)
    assert set(rows(intake, "downtime", "from", "to")) == {("2027-01-05 12:00", "2027-01-05 16:00")}


def test_extra_hours_on_one_date_are_a_question():
    days = "Date,Type,Start,End\n2027-01-09,Working,07:00,12:00\n"
    assert asked(**WEEK, Calendar=days) == ["extra Sat 07:00-12:00"]
    intake = imported({"extra Sat 07:00-12:00": "weekly"}, **WEEK, Calendar=days)
    assert intake.project.units.calendar.hours == "Mon-Fri 08:00-16:00; Sat 07:00-12:00"
