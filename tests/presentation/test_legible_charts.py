"""Labels keep clear of each other, and a room's chart has every plan that the room talks about."""

import re
from dataclasses import replace

import pytest

from goalprog.engine.frontiers.anytime import find_frontier
from goalprog.engine.goals.closest import closest_plan
from goalprog.engine.goals.targets import Targets
from goalprog.examples import example_project
from goalprog.presentation.charts.axis_range import Position
from goalprog.presentation.charts.export import svg_of
from goalprog.presentation.charts.frontier import frontier_picture
from goalprog.presentation.charts.room import room_picture
from goalprog.presentation.charts.time_axis import tick_values

KUCHTA = example_project("Kuchta's 2007 example")


@pytest.fixture(scope="module")
def snapshot():
    return find_frontier(KUCHTA.run, 10)


@pytest.mark.parametrize(
    ("income", "makespan", "label"),
    [
        (200_000, 100_000, "Meets both targets"),
        (262_000, 100_000, ""),
        (262_000, 200_000, "Meets both targets"),
    ],
)
def test_the_region_is_named_only_where_the_targets_label_leaves_room(snapshot, income, makespan, label):
    targets = Targets.stated(income, makespan)
    plan = closest_plan(KUCHTA.run, targets, 10)
    marks = frontier_picture(snapshot, targets, plan, KUCHTA.units).frame("answer")
    assert marks[marks["kind"] == "region"]["label"].tolist() == [label]


def test_a_rooms_chart_makes_room_for_the_plants_own_plan(snapshot):
    assert "plant_point" not in str(room_picture(snapshot, KUCHTA.units).design)
    picture = room_picture(snapshot, KUCHTA.units, plants_plan=Position(makespan=100_000, income=400_000))
    marks = picture.frame("answer")
    assert marks[marks["kind"] == "plant"][["makespan", "income"]].to_numpy().tolist() == [[100_000, 400_000]]
    assert marks[marks["kind"] == "frame"]["income"].max() > 400_000
    assert "plant_point" in str(picture.design)


def test_a_narrow_axis_of_dates_keeps_two_labels(snapshot):
    units = replace(KUCHTA.units, time="minute").with_dates("2026-10-05 06:00", None, ())
    labels = ["Wed 7 Oct 08:00", "Wed 7 Oct 16:00", "Thu 8 Oct 08:00", "Thu 8 Oct 16:00"]
    ticks = tuple(zip([0, 80_000, 160_000, 240_000], labels, strict=True))
    picture = replace(room_picture(snapshot, units, font=13), values=tick_values(ticks))
    shown = re.findall(r'opacity="1">(\w+ \d Oct[^<]*)<', svg_of(picture, 420, 300))
    assert shown == ["Wed 7 Oct 08:00", "Thu 8 Oct 08:00"]
