import pytest

from goalprog.presentation.charts.export import svg_of
from goalprog.presentation.charts.gantt import gantt_picture
from goalprog.tables.units import Units
from tests.presentation.plants import COSTS, JUMP, STATION, planned


def pictured(table, income, makespan):
    project, plan = planned(table, income, makespan)
    return gantt_picture(project.shop, plan, Units())


def spans(picture, table="bars"):
    return picture.frame(table)[["machine", "title", "start", "end"]].round(4).to_numpy().tolist()


def test_set_ups_and_waits_stand_apart_from_work():
    picture = pictured(COSTS, 395, 50)
    assert spans(picture) == [
        ["Saw", "Set-up for Table", 0, 10],
        ["Saw", "Table", 10, 30],
        ["Saw", "Idle", 30, 50],
        ["Paint", "Idle", 0, 30],
        ["Paint", "Set-up for Table", 30, 34],
        ["Paint", "Table", 34, 44],
        ["Paint", "Idle", 44, 50],
    ]
    assert spans(picture, "waits") == [["Paint", "Table waits", 44, 50]]
    assert picture.frame("bars").colour.nunique() == 3
    drawing = svg_of(picture, 900, 250)
    assert ">Set-up<" in drawing and ">Wait after a machine<" in drawing


def test_each_machine_of_a_station_has_a_lane():
    work = [span for span in spans(pictured(STATION, 50, 12)) if span[1] != "Idle"]
    assert work[2:] == [["Bench #1", "A", 2, 12], ["Bench #2", "B", 5, 11]]


def test_a_machine_that_is_not_needed_keeps_its_lane():
    assert spans(pictured(STATION.replace(",1,2,,", ",1,3,,"), 50, 12))[-1] == ["Bench #3", "Idle", 0, 12]


def test_an_oven_has_only_a_set_up_which_carries_the_name():
    bars = pictured("product,income,time:Mix,time:Oven,setup:Oven,max\nLoaf,2,1,,30,10", 20, 40).frame("bars")
    oven = bars[bars.machine == "Oven"].iloc[-1]
    assert (oven.label, oven.start, oven.end) == ("Loaf", pytest.approx(10), pytest.approx(40))


def test_a_plant_without_set_ups_or_waits_has_no_legend():
    picture = pictured(JUMP, 200, 20)
    assert [*picture.tables] == ["bars"] and "role-legend" not in svg_of(picture, 900, 250)
