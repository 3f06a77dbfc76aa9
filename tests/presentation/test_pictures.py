import altair as alt
import numpy as np
import pytest

import goalprog
from goalprog.dates.calendar import Calendar
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.targets import Targets
from goalprog.presentation.charts.frontier import Overlay, frontier_picture
from goalprog.presentation.charts.gantt import gantt_picture
from goalprog.presentation.charts.sweep import sweep_picture
from goalprog.presentation.charts.time_axis import ticks_for
from goalprog.presentation.tables import amounts_table, tradeoffs_table, use_table
from goalprog.tables.units import Units
from goalprog.whatif.levers import Lever
from goalprog.whatif.studies import Study
from goalprog.whatif.sweeps import Trial
from tests.goals.test_reach import find_frontier


def pictured(shop, snapshot, targets, **options):
    return frontier_picture(
        snapshot, targets, goalprog.solve(shop, **targets.as_stated()), Units(), **options
    )


def rows(picture, table, kind, columns=("makespan", "income")):
    frame = picture.frame(table)
    return frame[frame["kind"] == kind][list(columns)].round().to_numpy().tolist()


def test_the_curve_has_the_corner_that_the_polyline_lacks_and_both_misses_are_drawn(kuchta):
    picture = pictured(kuchta, find_frontier(kuchta), Targets(220_000, 100_000, method="minmax"))
    assert [31_985, 63_750] in rows(picture, "lines", "curve")
    assert [31_985, 63_750] not in rows(picture, "lines", "corners")
    [[makespan, income]] = rows(picture, "answer", "plan")
    assert rows(picture, "answer", "miss", ("makespan", "income", "to_makespan", "to_income")) == [
        [makespan, income, makespan, 220_000],
        [makespan, 220_000, 100_000, 220_000],
    ]


def test_the_band_of_a_rough_frontier_holds_the_true_curve(kuchta):
    rough = find_frontier(kuchta, seconds=0)
    picture = pictured(kuchta, rough, Targets(1, 1), other=Overlay("Other", rough))
    alt.LayerChart.from_dict(picture.design)
    makespans, lower, upper = zip(
        *rows(picture, "lines", "band", ("makespan", "income", "ceiling")), strict=True
    )
    assert np.interp(31_985.29, makespans, lower) - 2 <= 63_750 <= np.interp(31_985.29, makespans, upper) + 2
    assert upper != lower


def test_a_far_target_does_not_flatten_the_frontier(kuchta):
    picture = pictured(kuchta, find_frontier(kuchta), Targets(1e15, 1e15))
    assert picture.frame("answer")[["income", "to_income", "makespan"]].max().max() < 3 * 270_000


@pytest.mark.parametrize(
    ("targets", "kind", "place"),
    [
        (Targets(6_000, 40), "target", ["left", -18]),
        (Targets(6_000, 40), "plan", ["left", 0]),
        (Targets(1e7, 1e7), "target", ["right", -18]),
        (Targets(220_000, 100_000), "target", ["center", -18]),
        (Targets(220_000, 100_000), "plan", ["left", 16]),
    ],
)
def test_a_name_near_an_edge_turns_inwards(kuchta, targets, kind, place):
    assert rows(pictured(kuchta, find_frontier(kuchta), targets), "answer", kind, ("align", "dy")) == [place]


def test_an_axis_of_days_stays_short_across_a_new_year():
    units = Units(time="hour", calendar=Calendar.typed("2026-12-31 08:00", "Mon-Fri 08:00-16:00"))
    assert ticks_for(units, 24)[:3] == ((0, "Thu 31 Dec"), (8, "Fri 1 Jan"), (16, "Mon 4 Jan"))


def test_lots_and_idle_time_fill_each_machine(kuchta):
    answer = goalprog.solve(kuchta, income=220_000, makespan=100_000)
    picture = gantt_picture(kuchta, answer, Units())
    alt.LayerChart.from_dict(picture.design)
    bars = picture.frame("bars").assign(length=lambda bars: bars.end - bars.start)
    assert bars.groupby("machine").length.sum().tolist() == pytest.approx([100_000, 100_000])
    assert set(bars[bars.title == "Idle"].machine) == {"M1", "M2"}


def test_tables_of_the_richest_plan(kuchta):
    answer, units = goalprog.solve(kuchta, income=270_000, makespan=240_000), Units("$", "minute")
    assert amounts_table(kuchta, answer, units)["Income ($)"].sum() == pytest.approx(270_000)
    use = use_table(kuchta, answer, units).set_index("Resource or machine")
    assert use.loc["R1"].tolist()[:3] == pytest.approx([90_000, 90_000, 1])
    assert use.loc["M2 (minutes)", "Busy"] == pytest.approx(use.loc["M2 (minutes)", "Used"] / 240_000)
    earns = tradeoffs_table(find_frontier(kuchta), units)["One more minute earns"]
    assert earns.dropna().round(4).tolist() == [2.0182, 1.997, 1.8686, 1.7974, 1.1026, 0.4286]


def test_a_level_sweep_is_drawn_level():
    """Rounding error used to be blown up to the chart's full height."""
    lever = Lever("incomes")
    trials = [Trial((lever, n), Answer(1, 170 + n * 3e-14, {}, (), 0, 0, 0)) for n in range(3)]
    picture = sweep_picture(Study("", "", 26_000, 170, None, (), trials), Units(), "makespan")
    assert set(picture.frame("points")["reached"]) == {170}
