"""From machines' own hours, downtime and waits by the clock to a shop's timetable."""

import pickle
from dataclasses import replace
from datetime import date, datetime

import pytest

from goalprog.dates.calendar import Calendar
from goalprog.presentation.further_inputs import further_table_inputs
from goalprog.project import Project
from goalprog.tables.columns import DOWN_MACHINE, HOURS, NAMES
from goalprog.tables.dating import downtime_of
from goalprog.tables.editing import with_cell, with_row, without_row
from goalprog.tables.from_shop import shop_on_calendar
from goalprog.tables.hours_editing import with_downtime, with_machine_hours
from goalprog.tables.units import Units
from models.errors import InputError
from tests.tables.drafts import draft_in

# Nothing is made on the drill, and there are two mills.
PLANT = draft_in("product,income,time:Saw,time:Mill,time:Drill,wait:Saw\nGear,5,1,2,,3\nmachines,,,2,,\n")
WITHOUT_WAITS = draft_in("product,income,time:Saw\nGear,5,1\n")
# The start is a Thursday.
UNITS = Units(time="hour", calendar=Calendar.typed("2027-01-07 08:00", "One shift"))
CLOCK = UNITS.with_dates(None, None, [], "clock")


def closed(draft, units=UNITS, station=0, unit=0, until=40):
    """Return the stretches of working time in which a machine is closed."""
    return list(draft.shop_in(units).hours.working[station][unit].closed_between(0, until))


def faults_of(draft, units=UNITS):
    return [draft.describe(fault) for fault in draft.faults_in(units)]


def test_a_longer_day_on_one_machine_keeps_the_plant_open():
    draft = with_machine_hours(PLANT, "mill", "two shifts")
    assert draft.units_for(UNITS).moment(14) == datetime(2027, 1, 7, 22)
    assert closed(draft, until=30) == [(8, 16), (24, 30)]
    assert closed(draft, station=1) == []
    assert with_machine_hours(draft, "Mill", "") == PLANT
    assert PLANT.units_for(draft.units_for(UNITS)) == UNITS


def test_the_plants_hours_count_only_while_a_machine_in_use_has_them():
    draft = with_machine_hours(with_machine_hours(PLANT, "Saw", "Thu 10:00-12:00"), "Mill", "Thu 10:00-12:00")
    assert draft.units_for(UNITS).moment(3) == datetime(2027, 1, 14, 11)
    assert draft.shop_in(UNITS).timetable is None


@pytest.mark.parametrize(
    "draft",
    [
        with_machine_hours(PLANT, "Saw", "Mon-Thu 8-16; Fri 08:00-12:00,12:00-16:00"),
        with_machine_hours(PLANT, "Drill", "24/7"),
        with_downtime(PLANT, "Drill", 0, 5),
        with_downtime(PLANT, "Saw", "2026-12-01", "2027-01-07 08:00"),
        with_downtime(PLANT, "Saw", "2027-01-08 16:00", "2027-01-10"),
        with_downtime(PLANT, "Saw", -5, 0),
    ],
)
def test_what_closes_no_machine_leaves_the_shop_as_it_is(draft):
    assert draft.shop_in(UNITS).fingerprint == PLANT.shop.fingerprint


@pytest.mark.parametrize(
    ("begin", "end", "expected"),
    [
        (datetime(2027, 1, 7, 11), datetime(2027, 1, 8, 9, 30), (3, 9.5)),
        (date(2027, 1, 8), date(2027, 1, 8), (8, 16)),
        ("Friday 12:00", "Monday", (12, 24)),
        ("2026-11-01", "2027-01-07 10:00", (0, 2)),
        (8, 20, (8, 20)),
        (4, "2027-01-08", (4, 16)),
        ("2027-01-08", "2099-12-31", (8, 40)),
        ("2027-01-08", "8999-12-31", (8, 40)),
        (8, 1e15, (8, 40)),
    ],
)
@pytest.mark.parametrize("units", [UNITS, CLOCK], ids=["working", "clock"])
def test_downtime_closes_its_machine(begin, end, expected, units):
    draft = with_downtime(PLANT, "Saw", begin, end)
    assert closed(draft, units) == [expected]
    assert closed(draft, units, station=1) == []
    assert len(draft.shop_in(units).timetable.machines[0][0].periods) < 20


def test_downtime_needs_no_calendar_and_may_name_one_unit():
    draft = with_downtime(with_downtime(PLANT, "Mill", 2, 6, unit=2), "Mill", 5, 7)
    assert closed(draft, Units(), station=1, unit=0) == [(5, 7)]
    assert closed(draft, Units(), station=1, unit=1) == [(2, 7)]
    assert further_table_inputs(Project("", draft)) == {"Downtime of Mill": "2 to 6 (unit 2); 5 to 7"}


def test_a_bare_last_day_ends_with_the_machines_own_work():
    draft = with_machine_hours(
        with_machine_hours(PLANT, "Mill", "Three shifts"), "Saw", "Mon-Fri 04:00-12:00"
    )
    # The mill's night runs until Friday 06:00, but the saw is back for its shift at 04:00.
    draft = with_downtime(with_downtime(draft, "Saw", "Thursday", "Thursday"), "Mill", "Thursday", "Thursday")
    shop = pickle.loads(pickle.dumps(draft.shop_in(UNITS)))
    assert downtime_of(shop) == [("Saw", None, 0, 4), ("Mill", None, 0, 22)]
    assert closed(draft, until=28) == [(0, 20)]


def test_waits_by_the_clock_give_a_timetable_only_where_there_is_a_wait():
    draft = with_row(
        PLANT, "orders", {"order": "A", "product": "Gear", "quantity": 1.0, "due": "Sunday 12:00"}
    )
    shop = draft.shop_in(CLOCK)
    assert list(shop.timetable.plant.open_between(0, 100)) == [(0, 8), (24, 32), (96, 100)]
    assert (shop.orders[0].due, shop.orders[0].due_by_clock, shop.timetable.least_lateness) == (
        16,
        76,
        1 / 60,
    )
    assert WITHOUT_WAITS.shop_in(CLOCK).timetable is None


def test_waits_are_kept_and_checked():
    assert CLOCK.with_dates("2027-02-01", None, []).calendar.waits == "clock"
    assert Units().with_dates(None, None, [], "working") == Units()
    with pytest.raises(InputError, match="Waits by the clock need a start"):
        Units().with_dates(None, None, [], "clock")
    with pytest.raises(InputError, match="not 'calendar'"):
        UNITS.with_dates(None, None, [], "calendar")


def test_a_shop_is_dated_again_in_another_calendar():
    draft = with_downtime(PLANT, "Saw", "2027-01-08", "2027-01-08")
    later = UNITS.with_dates("2027-01-11", None, [])
    assert shop_on_calendar(draft.shop_in(UNITS), later) == (PLANT.shop, later)
    built_in_python, _ = shop_on_calendar(replace(PLANT.shop), CLOCK)
    assert built_in_python.timetable.waits_by_clock and built_in_python._draft is None


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("Saw", "2027-01-09", "2027-01-08"), "column To: 2027-01-08 is not after the downtime's beginning"),
        (("Saw", "Friday 10:00", "Friday 10:00"), "column To: Friday 10:00 is not after"),
        (("Saw", 9, 8), "column To: 8 is not after"),
        (("Saw", "soon", 8), "column From: 'soon' is not a date."),
        (
            ("Saw", "2072-01-08", "2072-01-09"),
            "column From: 2072-01-08 is more than ten years after the start.",
        ),
        (("Saw", 1e14, 1e15), "more than ten years after the start."),
        (("Saw", "2027-01-08", "31.12.9999"), "For downtime without a known end, write 2099-12-31."),
        (("Saw", 46395, "2027-01-09"), "46395 is how a spreadsheet counts Fri 8 Jan 2027."),
        (("Saw", 1, 2, 2), "column Unit: Saw has no unit '2'. It is a single machine"),
        (("Mill", 1, 2, 0), "Mill has no unit '0'. Write a number from 1 to 2"),
    ],
)
def test_a_fault_in_downtime_names_its_cell(row, message):
    faults = faults_of(with_downtime(PLANT, *row))
    assert any(fault.startswith(f"Downtime 1 ({row[0]}), ") and message in fault for fault in faults)


def test_a_breakdown_after_hours_may_be_mended_on_its_day():
    assert closed(with_downtime(PLANT, "Saw", "2027-01-07 18:00", "2027-01-07")) == []


def test_hours_and_dates_need_a_start():
    [fault] = faults_of(with_machine_hours(PLANT, "Mill", "One shift"), Units())
    assert fault.startswith("Machine 2 (Mill), column Hours: the machine has hours of its own, so the plant")
    [fault] = faults_of(with_downtime(PLANT, "Saw", "8 Jan", "9 Jan"), Units())
    assert "'8 Jan' is a date, so the plant needs a start." in fault


def test_unreadable_hours_are_a_fault_and_leave_the_calendar_alone():
    draft = with_cell(PLANT, HOURS, 0, "mornings")
    assert "'mornings', no time of day is named." in faults_of(draft)[0]
    assert draft.units_for(UNITS) == UNITS


def test_a_day_off_in_a_far_year_is_refused_only_with_a_timetable():
    units = UNITS.with_dates(None, None, ["2072-12-24"])
    assert faults_of(PLANT, units) == []
    clock = units.with_dates(None, None, [], "clock")
    for faults in (faults_of(with_downtime(PLANT, "Saw", 1, 2), units), faults_of(PLANT, clock)):
        assert "a day off on Sat 24 Dec 2072, more than ten years" in faults[0]


def test_downtime_follows_its_machine():
    draft = with_downtime(with_downtime(PLANT, "Saw", 1, 2), "Mill", 3, 4)
    assert with_cell(draft, NAMES["machines"], 0, "Band saw")[DOWN_MACHINE] == ("Band saw", "Mill")
    assert without_row(draft, "machines", 0).rows_of(draft.keys("downtime")) == [("Mill", 3, 4)]
    with pytest.raises(InputError, match=r"There is no machine 'Mil'\. Is it Mill"):
        with_downtime(draft, "Mil", 1, 2)
