from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from goalprog.engine.goals.targets import Targets
from goalprog.presentation.charts.tornado import tornado_picture
from goalprog.presentation.comparison import input_differences
from goalprog.project import Project
from goalprog.tables.columns import Key
from goalprog.whatif.levers import Lever, levers_of, parse_lever
from goalprog.whatif.studies import Study, tornado_settings
from goalprog.whatif.sweeps import Trial, evenly
from models.errors import InputError
from tests.tables.drafts import FLOOR, draft_in

TARGETS = Targets(5000, 900)
PROJECT = Project("", draft_in(FLOOR).with_column(Key("setup", of=1), [6.0, None]), targets=TARGETS)
PLAIN = Project("", draft_in("product,income,time:Saw,time:Paint\nBench,5,1,2\n"), targets=TARGETS)
PLAN = SimpleNamespace(amounts=np.array([10.0, 24.0]), orders=())


def varied(text, value, project=PROJECT):
    return parse_lever(text, project).set(project, value).shop


@pytest.mark.parametrize("lever", levers_of(PROJECT), ids=str)
def test_a_lever_at_its_present_value_changes_nothing(lever):
    assert parse_lever(str(lever), PROJECT) == lever
    if np.isfinite(now := lever.value(PROJECT)):
        assert lever.set(PROJECT, now).shop == PROJECT.shop


def test_set_ups_and_speeds_are_varied_apart():
    assert varied("setups:Saw", 50).setups.tolist() == [[10, 5], [6, 0]]
    halved = varied("setups", 50)
    assert halved.setups.tolist() == [[10, 5], [3, 0]] and (halved.times == PROJECT.shop.times).all()
    faster = varied("speed:Saw", 200)
    assert faster.times[0].tolist() == [4, 1] and (faster.setups == PROJECT.shop.setups).all()
    with pytest.raises(InputError, match="below 0%"):
        varied("setups", -1)


def test_an_income_on_a_table_of_prices():
    assert varied("income:Bench", 250) == varied("price:Bench", 250) != PROJECT.shop
    assert varied("prices", 110).column("income").tolist() == [220, 44]
    assert varied("incomes", 110).incomes == pytest.approx(1.1 * PROJECT.shop.incomes)


def test_a_plain_plant_gains_only_the_number_of_machines():
    assert varied("machines:Paint", 2, PLAIN).counts.tolist() == [1, 2]
    for text in ("setups", "setups:Saw", "prices", "cost:Bench", "step:Bench"):
        with pytest.raises(InputError, match="has no input"):
            parse_lever(text, PLAIN)


def test_machines_come_whole_and_not_with_one_sequence():
    lever, common = Lever("machines", "Saw"), replace(PLAIN, shop_type="job-common")
    assert [value for _, value in evenly(lever, 1, 4, 21)] == [1, 2, 3, 4]
    assert [value for _, value in evenly(lever, 10, 1, 3)] == [10, 6, 1]
    for refused in (lambda: evenly(lever, 0.5, 3, 5), lambda: varied("machines:Saw", 1.5)):
        with pytest.raises(InputError, match="from 1 to 100"):
            refused()
    assert lever not in levers_of(common)
    with pytest.raises(InputError, match="Use --shop job"):
        parse_lever("machines:Saw", common)


def test_the_tornado_moves_a_station_by_one_machine():
    settings = tornado_settings(PROJECT, PLAN, 0.1)
    tried = {str(lever): [value for other, value in settings if other == lever] for lever, _ in settings}
    assert (tried["machines:Saw"], tried["machines:Paint"]) == ([2], [2, 4])
    assert (tried["setups:Saw"], tried["cost:Bench"]) == ([90, 110], [27, 33]) and "step:Crate" not in tried
    plain = tornado_settings(PLAIN, SimpleNamespace(amounts=np.ones(1), orders=()), 0.1)
    assert not any(lever.is_whole for lever, _ in plain)
    trials = [
        Trial(
            (Lever("machines", "Saw"), count),
            SimpleNamespace(income=income, makespan_overrun=0, gap=0, lateness=0, makespan=1),
        )
        for count, income in ((1, 100), (2, 150))
    ]
    bars = tornado_picture(Study("", "", 0, 0, 10, (1, 1), trials), PROJECT.units).tables["bars"]
    assert bars[["input", "title"]].values.tolist() == [["Machines at Saw (±1)", "With 2: 150"]]


@pytest.mark.parametrize(
    ("project", "text", "value", "row"),
    [
        (PLAIN, "machines:Paint", 2, ["Machines at Paint", "1", "2"]),
        (PROJECT, "setups:Paint", 50, ["Bench: set-up on Paint", "6", "3"]),
        (PROJECT, "setup cost:Crate", 9, ["Crate: set-up cost", "0", "9"]),
        (PROJECT, "transfer:Crate", 0, ["Crate: transfer batch", "6", "none"]),
        (PROJECT, "price:Crate", 45, ["Crate: price", "40", "45"]),
    ],
)
def test_scenarios_are_compared_on_what_a_lever_changed(project, text, value, row):
    assert input_differences([project, parse_lever(text, project).set(project, value)]) == [row]


def test_scenarios_are_compared_on_costs_and_waits():
    draft = PROJECT.draft.without_column(Key("wait", of=1)).with_column(Key("cost", "resources"), [11.0])
    assert input_differences(
        [PROJECT, replace(PROJECT, draft=draft.without_column(Key("cost", "machines")))]
    ) == [
        ["Cost of time on Saw", "0.5", "0"],
        ["Cost of Pine", "10", "11"],
        ["Bench: wait after Paint", "180", "0"],
    ]
