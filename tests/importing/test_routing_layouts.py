"""Routings and work centres are read as the usual systems export them."""

import pytest

from goalprog.tables.columns import NAMES, Key
from tests.importing.weeks import imported, rows

ITEMS = "Item,Unit cost\nV-1,4\nV-2,3"
ORDERS = "Order,Customer,Item,Qty,Price,Due\nA1,Avon,V-1,70,9,2027-02-20\nA2,Brent,V-2,40,7,2027-02-22"
STEPS = [("V-1", 10, "TURN"), ("V-1", 20, "HONE"), ("V-2", 10, "TURN"), ("V-2", 20, "HONE")]


def routing(headings, first, second=None):
    """Return a routing whose rows for the two machines are these patterns."""
    patterns = [first, second or first] * 2
    return "\n".join([headings, *(row.format(*step) for row, step in zip(patterns, STEPS, strict=True))])


PLAIN = routing("Item,Op,Machine,Setup (min),Run (min)", "{},{},{},30,2")


def week(table=PLAIN, **sheets):
    return imported(items=ITEMS, orders=ORDERS, routing=table, **sheets)


def minutes(intake, kind):
    """Return the first product's times, set-ups or waits on each machine."""
    size = {"minute": 1, "hour": 60, "second": 1 / 60}[intake.project.units.time]
    columns = intake.draft.columns
    places = range(len(columns[NAMES["machines"]]))
    return [round(size * (columns.get(Key(kind, of=place), [0])[0] or 0), 6) for place in places]


@pytest.mark.parametrize(
    "table",
    [
        routing("Item,Operation No.,Type,No.,Setup Time,Run Time,Unit", "{},{},Work Center,{},30,2,MINUTES"),
        routing("Work Center,Material,Activity,Setup,Unit,Machine,Unit", "{2},{0},{1},0.5,H,120,S"),
        routing("Item,Step,Unit,Preparation (min),Rate (pcs/h)", "{},{},{},30,30"),
        routing("Item,Op,Machine,Setup,Setup unit,Run (min)", "{},{},{},0.5,HOURS,2"),
        routing(
            "Item,Seq,Machine,EstSetHours,ProdStandard,StdFormat", "{},{},{},0.5,30,PH", "{},{},{},0.5,2,MP"
        ),
        routing(
            "Item,Seq,Machine,Setup_Hrs,Run Rate,Method",
            "{},{},{},0.5,30,Parts/Hr",
            "{},{},{},0.5,2,Min/Part",
        ),
    ],
)
def test_a_routing_is_known_by_its_shape(table):
    intake = week(table, centres="No.,Name,Plant\nTURN,Lathe,2000\nHONE,Hone,2000")
    assert (minutes(intake, "time"), minutes(intake, "setup")) == ([2, 2], [30, 30])


def test_fixed_hours_are_for_the_lot():
    intake = week(routing("Item,Op,Machine,Run,Run_Method", "{},{},{},2,Min/Part", "{},{},{},1.5,FixedHrs"))
    assert (minutes(intake, "time"), minutes(intake, "setup")) == ([2, 0], [0, 90])


def test_times_for_a_piece_and_for_a_load_have_columns_of_their_own():
    headings = "Item,Op,Machine,Min per piece,Pieces per load,Min per load"
    intake = week(routing(headings, "{},{},{},2,,", "{},{},{},,50,35"))
    assert minutes(intake, "time") == [2, 1]


@pytest.mark.parametrize(
    "centres",
    [
        "No.,Name,Capacity\nTURN,Lathe,2\nHONE,Hone,1",
        "Resource,Machine,Inactive\nL1,TURN,No\nL2,TURN,Yes\nL3,TURN,No\nH1,HONE,No",
    ],
)
def test_a_work_centre_has_several_machines(centres):
    assert [limit.count for limit in week(centres=centres).project.shop.limits] == [2, 1]


def test_a_second_choice_has_its_own_setup_and_time():
    headings = "Item,Op,Machine,Setting (min),Cycle (min),2nd choice machine,2nd choice setting (min),"
    intake = week(routing(headings + "2nd choice cycle (min)", "{},{},{},30,2,MILL,45,3", "{},{},{},10,1,,,"))
    steps = rows(intake, "operations", "step", "machine", "time", "setup")
    assert [tuple(step) for step in steps[:3]] == [(1, "TURN", 2, 30), (1, "MILL", 3, 45), (2, "HONE", 1, 10)]


def test_only_the_certified_version_counts():
    table = "Item,Version,Status,Op,Machine,Run (min)\nV-1,A,Closed,10,TURN,9\nV-1,B,Certified,10,TURN,2\n"
    assert minutes(week(table + "V-1,C,New,10,TURN,1\nV-2,A,Certified,10,TURN,4"), "time") == [2]


def test_a_queue_comes_before_its_step():
    intake = week(routing("Item,Op,Machine,Run (min),Queue before (h)", "{},{},{},2,0", "{},{},{},2,3"))
    assert minutes(intake, "wait") == [180, 0]
    assert intake.project.shop_type == "job"


def test_a_queue_in_working_hours_stops_with_the_plant():
    intake = week(centres="Machine,Minimum queue time (working hours)\nTURN,1\nHONE,4")
    assert minutes(intake, "wait") == [240, 0]
    assert intake.project.units.calendar.waits == "working"
    assert any("queue at TURN" in warning for warning in intake.ledger.warnings)


def test_a_working_day_away_is_as_long_as_the_plants():
    intake = week(routing("Item,Op,Machine,Run (min),Wait (working days)", "{},{},{},2,3", "{},{},{},2,"))
    assert minutes(intake, "wait") == [3 * 8 * 60, 0]


def test_an_order_waits_for_the_last_of_its_materials():
    bought = "Job,Material,Available from\nA1,Bar,13/01/2027\nA1,Seal,28/12/2026"
    assert week(job_materials=bought).draft.columns[Key("release", "orders")] == ("2027-01-13", None)
