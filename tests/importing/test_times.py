"""Shifts, stops, loads and efficiencies are read rightly, or asked about."""

from datetime import date, datetime

import pytest

from goalprog.dates.calendar import Calendar
from goalprog.importing.week.clock import hours_text
from goalprog.importing.week.phrases import hours_in, is_plain
from goalprog.tables.columns import HOURS, Key
from tests.importing.weeks import MONDAY, imported, intake_of, rows

ONLY_A_START = Calendar(datetime(2027, 1, 4, 7))
PLANT = {
    "products": "Product,Price,Material cost\nHinge,9,4\nLatch,7,3",
    "routing": "Product,Op,Machine,Minutes each\nHinge,10,Press,2\nHinge,20,Kiln,3\n"
    "Latch,10,Press,1\nLatch,20,Kiln,4",
    "orders": "Order,Customer,Product,Qty,Due\nA1,Avon,Hinge,70,2027-01-20\nA2,Brent,Latch,40,2027-01-22",
}
WEEK = "Days,From,To\nMon-Fri,07:00,16:00\n"


def started(answers=None, **sheets):
    return intake_of(answers, calendar=ONLY_A_START, **PLANT | sheets)


def first_choices(**sheets):
    """Return the names of the open questions, and the intake with the first choice for each."""
    intake = started(**sheets)
    answers = {question.name: next(iter(question.options)) for question in intake.open_questions}
    if answers:
        intake = started(answers, **sheets)
    assert not (intake.open_questions or intake.ledger.obstacles or intake.ledger.faults)
    return list(answers), intake


def hours_of(intake):
    own = intake.draft.columns.get(HOURS) or [None, None]
    return [text or intake.project.units.calendar.hours for text in own]


def product(intake, name):
    return next(product for product in intake.project.shop.products if product.name == name)


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("Mon-Fri 7-16, lunch 12-12:30", "Mon-Fri 07:00-12:00,12:30-16:00"),
        ("08:00-17:00 (1 hr lunch)", "Mon-Fri 08:00-12:30,13:30-17:00"),
        ("Mon-Fri 07:00-16:00 (Fri until 1)", "Mon-Thu 07:00-16:00; Fri 07:00-13:00"),
        ("Mon-Fri 7-16; Fri 7-12", "Mon-Thu 07:00-16:00; Fri 07:00-12:00"),
        ("Mon-Fri 7-16, Mondays start at 9", "Mon 09:00-16:00; Tue-Fri 07:00-16:00"),
        ("Mon-Sat 8-16 except Wed", "Mon-Tue 08:00-16:00; Thu-Sat 08:00-16:00"),
        ("Mon, Wed 7-12, 13-16", "Mon 07:00-12:00,13:00-16:00; Wed 07:00-12:00,13:00-16:00"),
    ],
)
def test_a_phrase_is_read_with_its_exceptions(text, hours):
    assert hours_text(hours_in(text)) == hours
    assert is_plain(text)


@pytest.mark.parametrize(
    ("shifts", "questions", "hours"),
    [
        (WEEK + "Friday,07:00,12:00", [], "Mon-Thu 07:00-16:00; Fri 07:00-12:00"),
        (
            "Day,From,To\nMon,07:00,12:00\n,13:00,16:00\nTue,07:00,12:00",
            [],
            "Mon 07:00-12:00,13:00-16:00; Tue 07:00-12:00",
        ),
        ("Shift,From,To\nDay,07:00,16:00\nLunch,12:00,12:30", [], "Mon-Fri 07:00-12:00,12:30-16:00"),
        (WEEK[:-1] + "*\n\n* We stop at noon on Fridays", ["hours"], "Mon-Thu 07:00-16:00; Fri 07:00-12:00"),
        (WEEK + "\nBreak 10:00-10:15", ["hours"], "Mon-Fri 07:00-10:00,10:15-16:00"),
        (
            "Days,From,To,Note\nMon-Fri,07:00,16:00,\nSat,07:00,12:00,if needed",
            ["shift if needed"],
            "Mon-Fri 07:00-16:00",
        ),
        (
            "Days,From,To,Worked?\nMon-Fri,07:00,16:00,Y\nSat,07:00,12:00,N",
            ["shift Worked?: N"],
            "Mon-Fri 07:00-16:00",
        ),
    ],
)
def test_a_table_of_shifts_is_read_with_its_exceptions(shifts, questions, hours):
    names, intake = first_choices(shifts=shifts)
    assert (names, hours_of(intake)) == (questions, [hours] * 2)


@pytest.mark.parametrize(
    ("sheets", "question"),
    [
        ({"shifts": "Crew,Clocks in,Clocks out\nRed,07:00,15:00\nBlue,15:00,23:00"}, "hours"),
        ({"machines": "Machine,Hours per day\nPress,8\nKiln,16"}, "hours"),
        (
            {"machines": "Machine,Hours\nPress,Mon-Fri 07:00-16:00\nKiln,when the fireman is in"},
            "hours of Kiln",
        ),
        (
            {"machines": "Machine,Hours\nPress,Mon-Fri 07:00-16:00\nKiln,07:00-16:00 (odd weeks)"},
            "hours of Kiln",
        ),
    ],
)
def test_hours_that_are_not_understood_are_asked_for(sheets, question):
    assert question in [one.name for one in started(**sheets).open_questions]


def test_a_further_shift_of_one_machine_comes_on_top_of_those_of_all():
    shifts = "Shift,Days,From,To,Machines\nDay,Mon-Fri,06:00,14:00,All\nLate,Mon-Fri,14:00,20:00,Kiln"
    assert hours_of(first_choices(shifts=shifts)[1]) == ["Mon-Fri 06:00-14:00", "Mon-Fri 06:00-20:00"]


@pytest.mark.parametrize(
    ("status", "questions", "stops"),
    [("Cancelled", 0, 1), ("Confirmed", 0, 2), ("Awaiting parts", 1, 1)],
)
def test_a_stop_follows_its_status(status, questions, stops):
    downtime = (
        "Machine,From,To,Reason,Status\nPress,2027-01-05 09:00,2027-01-05 11:00,Oil,Booked\n"
        f"Kiln,2027-01-06 09:00,2027-01-06 11:00,Relining,{status}"
    )
    names, intake = first_choices(shifts=WEEK, downtime=downtime)
    assert (len(names), len(rows(intake, "downtime", "machine"))) == (questions, stops)


@pytest.mark.parametrize("heading", ["Number installed", "Installed"])
def test_installed_machines_are_counted(heading):
    intake = imported(**PLANT, machines=f"Machine,{heading}\nPress,1\nKiln,3")
    assert [machine.count for machine in intake.project.shop.machines] == [1, 3]


@pytest.mark.parametrize(
    "machines",
    ["Machine,OEE\nPress,80%\nKiln,50%", "Machine,Efficiency %,Cost per hour\nPress,80,60\nKiln,50,0"],
)
def test_an_efficiency_without_hours_lengthens_the_times(machines):
    intake = imported(**PLANT, machines=machines)
    assert product(intake, "Hinge").times == pytest.approx((2.5, 6))
    assert intake.project.shop.incomes[0] == pytest.approx(3 if "Cost" in machines else 5)


@pytest.mark.parametrize(("answer", "end"), [("no", "16:00"), ("yes", "15:15")])
def test_daily_cleaning_is_not_a_machines_hours(answer, end):
    machines = "Machine,Wash-down (min/day)\nPress,45\nKiln,0"
    intake = imported({"Wash-down (min/day)": answer}, **PLANT, machines=machines)
    assert hours_of(intake) == [f"Mon-Fri 08:00-{end}", MONDAY.hours]


def routed(heading, press, kiln):
    lines = [f"{name},10,Press,2,{press}\n{name},20,Kiln,90,{kiln}" for name in ("Hinge", "Latch")]
    return PLANT | {"routing": "\n".join([f"Product,Op,Machine,Time (min),{heading}", *lines])}


@pytest.mark.parametrize(
    ("heading", "press", "kiln", "answers", "minutes"),
    [
        ("Basis", "per piece", "per firing of 30", {}, 270),
        ("Per", "each", "load (30 pcs)", {}, 270),
        ("Pcs per load", "", "30", {}, 270),
        ("Basis", "per piece", "per load", {"time per load": "30"}, 270),
        ("Basis", "per piece", "per 100", {}, 63),
        ("Basis", "per piece", "fixed", {}, 90),
    ],
)
def test_a_time_for_a_load(heading, press, kiln, answers, minutes):
    hinge = product(imported(answers, **routed(heading, press, kiln)), "Hinge")
    assert hinge.times[0] == 2
    assert 70 * (hinge.times[1] or 0) + sum(filter(None, hinge.setups)) == pytest.approx(minutes)


def test_a_wait_is_read_whatever_else_its_heading_mentions():
    hinge = product(imported(**routed("Drying in the bay (hrs)", 5, "")), "Hinge")
    assert hinge.waits[0] / hinge.times[0] == pytest.approx(150)


@pytest.mark.parametrize(("heading", "cell"), [("Last op done", "10"), ("Next work centre", "Kiln")])
def test_an_order_skips_the_steps_that_are_done(heading, cell):
    orders = (
        f"Order,Customer,Product,Qty,Due,{heading}\nA1,Avon,Hinge,70,2027-01-20,{cell}\n"
        "A2,Brent,Hinge,40,2027-01-22,"
    )
    names, intake = first_choices(shifts=WEEK, orders=orders)
    assert names == [heading]
    assert list(intake.draft.columns[Key("product", "orders")]) == ["Hinge after Press", "Hinge"]
    assert [time or 0 for time in product(intake, "Hinge after Press").times] == [0, 3]


@pytest.mark.parametrize(
    ("title", "corner", "minutes"),
    [
        ("Changeovers (min)", "last lot / next lot", 10),
        ("Changeovers (min)", "New \\ old", 50),
        ("Changeovers in min (from column to row)", "Product", 50),
    ],
)
def test_the_direction_of_a_grid_of_changeovers(title, corner, minutes):
    intake = imported(**PLANT, changeovers=f"{title}\n{corner},Hinge,Latch\nHinge,0,10\nLatch,50,0")
    assert ("Hinge", "Latch", minutes) in map(tuple, rows(intake, "changeovers", "from", "to", "time"))


def test_a_machine_is_called_as_its_list_calls_it():
    products = "Product,Price,Cost,Press min/pc,Then kiln min/pc\nHinge,9,4,2,3\nLatch,7,3,1,4"
    intake = imported(products=products, orders=PLANT["orders"], machines="Machine,How many\nPress,1\nKiln,2")
    assert [machine.name for machine in intake.project.shop.machines] == ["Press", "Kiln"]


@pytest.mark.parametrize(
    ("machines", "answers", "hours"),
    [
        ("Machine,Hours per day,Days per week\nPress,8,5\nKiln,4,3", {}, "Mon-Wed 08:00-12:00"),
        ("Machine,Shifts per day,Hours per shift\nPress,1,8\nKiln,2,7", {}, "Mon-Fri 08:00-22:00"),
        ("Machine,How many,Works on\nPress,1,Mon-Fri\nKiln,1,Mon-Wed", {}, "Mon-Wed 08:00-16:00"),
        (
            "Machine,How many,Shifts\nPress,1,1\nKiln,1,2",
            {"hours of Kiln": "Two shifts"},
            "Mon-Fri 06:00-22:00",
        ),
    ],
)
def test_a_list_of_machines_says_how_long_each_works(machines, answers, hours):
    intake = imported(answers, **PLANT, machines=machines)
    assert hours_of(intake) == [MONDAY.hours, hours]
    assert not any(intake.draft.columns[Key("available", "machines")])


@pytest.mark.parametrize(
    "sheets",
    [
        {"shifts": WEEK, "breaks": "Break,From,To\nDinner,12:00,12:30"},
        {"shifts": "Days,Start,Break start,Break end,End\nMon-Fri,07:00,12:00,12:30,16:00"},
        {"shifts": "Days,AM,PM\nMon-Fri,07:00-12:00,12:30-16:00"},
    ],
)
def test_a_break_however_it_is_laid_out(sheets):
    names, intake = first_choices(**sheets)
    assert (names, hours_of(intake)[0]) == ([], "Mon-Fri 07:00-12:00,12:30-16:00")


def test_a_weekly_stop_is_taken_out_of_the_hours():
    intake = imported(**PLANT, maintenance="Machine,Day,From,To\nKiln,Every Friday,14:00,16:00")
    assert hours_of(intake) == [MONDAY.hours, "Mon-Thu 08:00-16:00; Fri 08:00-14:00"]


@pytest.mark.parametrize(
    "sheets",
    [
        {"machines": "Machine,How many,Available from\nPress,1,\nKiln,1,2027-01-07"},
        {"machines": "Machine,How many,Busy until\nPress,1,\nKiln,1,2027-01-06"},
        {"downtime": "Machine,Down from,Back on\nKiln,2027-01-04,2027-01-07"},
    ],
)
def test_a_machine_works_on_the_day_on_which_it_is_back(sheets):
    stops = rows(imported(**PLANT | sheets), "downtime", "machine", "to")
    assert list(map(tuple, stops)) == [("Kiln", "2027-01-07 00:00")]


def test_dated_overtime_is_not_downtime():
    names, intake = first_choices(shifts=WEEK, overtime="Machine,Date,From,To\nKiln,2027-01-08,14:00,20:00")
    assert names == ["stops"]
    assert Key("machine", "downtime") not in intake.draft.columns


@pytest.mark.parametrize(
    "machines",
    ["Machine,How many,Early,Late\nPress,1,Y,N\nKiln,1,Y,Y", "Machine,How many,Shifts\nPress,1,1\nKiln,1,2"],
)
def test_a_list_of_machines_says_which_shifts_each_works(machines):
    shifts = "Shift,Days,From,To\nEarly,Mon-Fri,06:00,14:00\nLate,Mon-Fri,14:00,22:00"
    intake = first_choices(shifts=shifts, machines=machines)[1]
    assert hours_of(intake) == ["Mon-Fri 06:00-14:00", "Mon-Fri 06:00-22:00"]


def test_half_a_grid_of_changeovers_may_hold_both_ways():
    grid = "Changeovers (min)\nFrom \\ To,Hinge,Latch\nHinge,0,10\nLatch,,0"
    intake = imported({"changeovers back": "yes"}, **PLANT, changeovers=grid)
    assert ("Latch", "Hinge", 10) in map(tuple, rows(intake, "changeovers", "from", "to", "time"))


def test_a_closure_below_the_shifts():
    names, intake = first_choices(shifts=WEEK + "\nClosed 6 January 2027 for stocktaking")
    assert (names, intake.project.units.calendar.days_off) == (["closed 2027-01-06"], (date(2027, 1, 6),))


@pytest.mark.parametrize("gap", [",", ""])
def test_days_off_beside_the_shifts(gap):
    shifts = f"Day,From,To,{gap}Holidays\nMon,07:00,16:00,{gap}2027-01-11\nTue,07:00,16:00\nWed,07:00,16:00"
    names, intake = first_choices(shifts=shifts)
    calendar = intake.project.units.calendar
    assert (names, calendar.hours, calendar.days_off) == ([], "Mon-Wed 07:00-16:00", (date(2027, 1, 11),))
