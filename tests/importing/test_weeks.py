"""Routings, lines, changeovers, shifts and downtime, as planners keep them."""

from datetime import date, datetime

import pytest

from goalprog.importing.week.clock import hours_text, stints_in
from tests.importing.weeks import asked, imported, rows

PRICES = "Part,Margin,Demand\nGate,50,10\nPost,8,40\n"
PARTS = "Part,Colour group,Margin,Demand,Saw (min),Paint (min)\nGate,Dark,50,10,4,9\nPost,Light,8,40,1,2\n"
START = {"start": "2027-01-04"}


def operations(intake):
    return rows(intake, "operations", "product", "step", "machine", "time")


def test_an_outside_step_is_a_wait_by_the_clock():
    routing = """\
Part,Op,Work centre,Run (min/pc),Outside lead time (days)
Gate,10,Lathe,4,
Gate,20,Hardening,,2
Gate,30,Lathe,3,
Post,10,Lathe,1,
"""
    intake = imported(Prices=PRICES, Routing=routing)
    assert rows(intake, "operations", "machine", "time", "wait") == [
        ("Lathe", 4, 2880),
        ("Lathe", 3, None),
        ("Lathe", 1, None),
    ]
    assert intake.draft.machines == ("Lathe",) and intake.project.units.calendar.waits == "clock"


@pytest.mark.parametrize(
    "routing",
    [
        "Part,Op,Machine,Run min\nGate,10,Lathe 1 or 2,4\nPost,10,Lathe 2,1\n",
        "Part,Op,Machine,Run min\nGate,10,Lathe 1/Lathe 2,4\nPost,10,Lathe 2,1\n",
        "Part,Op,Machine,Alt machine,Run min\nGate,10,Lathe 1,Lathe 2,4\nPost,10,Lathe 2,,1\n",
        "Part,Op,Alt,Machine,Run min\nGate,10,1,Lathe 1,4\nGate,10,2,Lathe 2,4\nPost,10,1,Lathe 2,1\n",
        "Part,Turn on,Turning (min)\nGate,Lathe 1 or Lathe 2,4\nPost,Lathe 2,1\n",
    ],
)
def test_a_choice_of_machines_however_it_is_written(routing):
    assert operations(imported(Prices=PRICES, Routing=routing)) == [
        ("Gate", 1, "Lathe 1", 4),
        ("Gate", 1, "Lathe 2", 4),
        ("Post", 1, "Lathe 2", 1),
    ]


def test_one_of_several_versions_of_a_routing_counts():
    routing = "Part,Version,Op,Machine,Run min\nGate,A,10,Saw,4\nGate,B,10,Saw,6\nPost,A,10,Saw,1\n"
    assert asked(Prices=PRICES, Routing=routing) == ["Version"]
    intake = imported({"Version": "B"}, Prices=PRICES, Routing=routing)
    assert rows(intake, "products", "time") == [(6,), (1,)]


@pytest.mark.parametrize(
    "rates",
    [
        "Part,Line 1 (pcs/h),Line 2 (pcs/h)\nGate,10,5\nPost,,20\n",
        "Part,Line,Rate (pcs/h)\nGate,Line 1,10\nGate,Line 2,5\nPost,Line 2,20\n",
    ],
)
def test_rates_for_several_lines_are_a_question(rates):
    assert asked(Prices=PRICES, Rates=rates) == ["lines"]
    assert operations(imported({"lines": "any"}, Prices=PRICES, Rates=rates)) == [
        ("Gate", 1, "Line 1", 0.1),
        ("Gate", 1, "Line 2", 0.2),
        ("Post", 1, "Line 2", 0.05),
    ]
    assert not imported({"lines": "each"}, Prices=PRICES, Rates=rates).draft.tables


def test_machines_that_are_only_numbered_are_passed_in_turn():
    parts = "Part,Margin,Machine 1 (min),Machine 2 (min)\nGate,50,4,9\nPost,8,1,2\n"
    assert not imported(Parts=parts).draft.tables


@pytest.mark.parametrize(
    "changeovers",
    [
        "Paint booth wash (hours)\nFrom \\ To,Light,Dark\nLight,-,0.25\nDark,1,-\n",
        "Paint booth wash (hours)\nTo \\ From,Light,Dark\nLight,-,1\nDark,0.25,-\n",
        "Machine,From colour,To colour,Minutes\nPaint,light,dark,15\nPaint,dark,light,60\n",
    ],
)
def test_changeovers_between_families(changeovers):
    intake = imported(Parts=PARTS, Washing=changeovers)
    assert rows(intake, "products", "family") == [("Dark",), ("Light",)]
    assert sorted(rows(intake, "changeovers", "from", "to", "time", "machine")) == [
        ("Dark", "Light", 60, "Paint"),
        ("Light", "Dark", 15, "Paint"),
    ]


def test_changeovers_without_a_unit_are_a_question():
    assert asked(Parts=PARTS, Washing=",Light,Dark\nLight,0,1\nDark,2,0\n") == ["changeover unit"]


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("Mo-Do 7:00-16:00, Fr 7-13 Uhr", "Mon-Thu 07:00-16:00; Fri 07:00-13:00"),
        ("du lundi au samedi de 8h à 12h et 13h30-17h", "Mon-Sat 08:00-12:00,13:30-17:00"),
        ("22:00-06:00, pon.-czw.", "Mon-Thu 22:00-06:00"),
        ("M-F 8-4:30", "Mon-Fri 08:00-16:30"),
        ("24/7", "Mon-Sun 00:00-24:00"),
    ],
)
def test_hours_as_people_write_them(text, hours):
    assert hours_text(stints_in(text)) == hours


@pytest.mark.parametrize(
    "sheets",
    [
        {"Shifts": "Resource,Days,Start,End\nSaw,Mon-Fri,06:00,14:00\nPaint,Mon-Fri,06:00,22:00\n"},
        {"Machines": "Machine,Count,Shift\nSaw,1,06:00-14:00\nPaint,1,2 shifts\n"},
        {
            "Shifts": "Shift,Days,From,To\nEarly,Mon-Fri,06:00,14:00\nLate,Mon-Fri,14:00,22:00\n",
            "Machines": "Machine,Shifts worked\nSaw,Early\nPaint,Early + Late\n",
        },
    ],
)
def test_each_machines_own_hours(sheets):
    assert asked(Parts=PARTS, calendar=None, **sheets) == ["start"]
    intake = imported(START, Parts=PARTS, calendar=None, **sheets)
    calendar = intake.project.units.calendar
    assert calendar.start == datetime(2027, 1, 4, 6)
    assert [hours or calendar.hours for hours in intake.draft.hours_in_use.values()] == [
        "Mon-Fri 06:00-14:00",
        "Mon-Fri 06:00-22:00",
    ]


def test_the_plants_hours_day_by_day_with_a_break():
    shifts = "Day,Start,End,Lunch\nMonday,07:00,16:00,12:00-12:30\nTuesday,07:00,12:00,\nSunday,closed,,\n"
    intake = imported(START, Parts=PARTS, Hours=shifts, calendar=None)
    assert intake.project.units.calendar.hours == "Mon 07:00-12:00,12:30-16:00; Tue 07:00-12:00"


def test_a_remark_gives_the_start_and_the_hours():
    book = (
        "Plan from Mon 1 Feb 2027. We work Mon-Thu 07:00-17:00\nOrder,Part,Qty,Due\nA1,Gate,10,2027-02-03\n"
    )
    calendar = imported({"demand": "orders"}, Parts=PARTS, Orders=book, calendar=None).project.units.calendar
    assert (calendar.start, calendar.hours) == (datetime(2027, 2, 1, 7), "Mon-Thu 07:00-17:00")


@pytest.mark.parametrize(
    "stops",
    [
        "Machine,From,To,Reason\nSaw,2027-01-05 09:00,2027-01-05 12:00,Blade\n",
        "Machine,Date,From,To\nSaw,05.01.2027,09:00,12:00\n",
        "Machine,Date,Start,Duration (h)\nSaw,5 Jan 2027,09:00,3\n",
    ],
)
def test_downtime(stops):
    assert rows(imported(Parts=PARTS, Maintenance=stops), "downtime", "machine", "from", "to") == [
        ("Saw", "2027-01-05 09:00", "2027-01-05 12:00")
    ]


def test_holidays_are_days_off():
    intake = imported(Parts=PARTS, Holidays="Date,Holiday\n2027-01-06,Epiphany\n")
    assert intake.project.units.calendar.days_off == (date(2027, 1, 6),) and not intake.draft.tables


@pytest.mark.parametrize(("on_hand", "questions"), [(50, ["deliveries"]), (500, [])])
def test_a_delivery_is_asked_about_only_if_the_stock_may_run_out(on_hand, questions):
    sheets = {
        "Parts": "Part,Margin,Demand,Saw (min),Steel (kg)\nGate,50,10,4,6\nPost,8,40,1,1\n",
        "Stock": f"Material,On hand (kg),Delivery (kg)\nSteel,{on_hand},30\n",
    }
    assert asked(**sheets) == questions
    if questions:
        assert rows(imported({"deliveries": "count"}, **sheets), "resources", "available") == [(80,)]


def test_operators_are_named_as_left_out():
    routing = "Part,Op,Machine,Run min,Operators\nGate,10,Saw,4,2\nPost,10,Saw,1,1\n"
    intake = imported(Prices=PRICES, Routing=routing)
    assert not intake.draft.resources and any("Operators" in note for note in intake.ledger.warnings)


def test_one_operation_on_two_machines_without_step_numbers_is_a_question():
    routing = "Part,Operation,Machine,Min/pc\nGate,Turn,Mazak,4\nGate,Turn,Haas,5\nPost,Turn,Haas,1\n"
    assert asked(Prices=PRICES, Routing=routing) == ["operations"]
    intake = imported({"operations": "any"}, Prices=PRICES, Routing=routing)
    assert operations(intake) == [("Gate", 1, "Mazak", 4), ("Gate", 1, "Haas", 5), ("Post", 1, "Haas", 1)]


def test_hours_a_day_are_no_total_for_an_order_book():
    sheets = {
        "Parts": "Part,Margin,Saw (min),Paint (min)\nGate,50,4,9\n",
        "Orders": "Order,Part,Qty,Due\nA1,Gate,100,2027-01-08\n",
        "Capacity": "Machine,Hours per day\nSaw,6\nPaint,8\n",
    }
    assert rows(imported(**sheets), "machines", "available", "hours") == [
        (None, "Mon-Fri 08:00-14:00"),
        (None, None),
    ]


def test_stops_below_the_shifts_on_one_sheet():
    calendar = """\
Shift,Days,Start,Finish
Earlies,Mon-Fri,06:00,14:00

Planned stops
Machine,From,To,Reason
Saw,2027-01-06 06:00,2027-01-06 12:00,Blade
"""
    intake = imported(START, Parts=PARTS, Calendar=calendar, calendar=None)
    assert intake.project.units.calendar.hours == "Mon-Fri 06:00-14:00"
    assert rows(intake, "downtime", "machine", "to") == [("Saw", "2027-01-06 12:00")]


def test_a_list_of_settings_gives_the_start_and_the_hours():
    settings = "Plan start,2027-01-11\nShift start,06:00\nShift end,14:00\nWorking days,Mon-Sat\n"
    book = "Order,Part,Qty,Due\nA1,Gate,10,2027-01-18\n"
    intake = imported({"demand": "orders"}, Parts=PARTS, Orders=book, Settings=settings, calendar=None)
    calendar = intake.project.units.calendar
    assert (calendar.start, calendar.hours) == (datetime(2027, 1, 11, 6), "Mon-Sat 06:00-14:00")


def test_stock_a_later_delivery_and_the_price_of_overtime_do_not_hold_up_a_week():
    intake = imported(
        Parts="Part,Margin,Demand,Stock on hand,Saw (min),Oak (kg)\nGate,50,10,2,4,9\nPost,8,40,5,1,2\n",
        Materials="Material,On hand (kg),Delivery (kg),Delivery date\nOak,100,60,2027-01-06\n",
        Shifts="Resource,Days,Start,End,Overtime £/h\nSaw,Mon-Fri,06:00,14:00,55\n",
    )
    shop = intake.project.shop
    assert (list(shop.maximums), shop.resources[0].available) == ([10, 40], 100)
    assert {"deliveries", "Stock on hand"} <= {question.name for question in intake.ledger.questions.values()}
