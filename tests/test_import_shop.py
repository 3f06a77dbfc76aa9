"""A planner's own files, and targets that are left out, get the same answer in Python as from the command."""

import json
from dataclasses import replace
from datetime import datetime

import pytest

import goalprog
from goalprog.cli import main
from goalprog.dates.calendar import Calendar
from goalprog.engine.goals.targets import Targets
from goalprog.reading.opening import read_project
from goalprog.saving.project_file import project_json
from goalprog.tables.units import Units

RANGE = "Item,Margin,Saw (min),Demand Jan,Demand Feb\nTable,40,2,10,20\nStool,9,1,5,7\n"
SHOP = "product,income,time:Saw,max\nTable,60,2,20\nStool,10,1,200\n"


@pytest.fixture
def saved(tmp_path):
    def path_of(text, name="plant.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return path_of


def test_open_questions_are_listed_with_their_choices(saved):
    with pytest.raises(goalprog.InputError, match=r"(?s)answers=.*'period': .*'Demand Feb'") as refusal:
        goalprog.import_shop(saved(RANGE))
    assert "'Demand Jan'" in str(refusal.value) and "--choose" not in str(refusal.value)


def test_an_answered_import_is_the_commands_plant(saved, tmp_path):
    path, output = saved(RANGE), tmp_path / "plant.json"
    flags = ["--choose", "period=Demand Feb", "--start", "2027-01-04", "--output", str(output)]
    assert main(["import", str(path), *flags]) == 0
    with pytest.warns(UserWarning, match="2 products") as caught:
        shop = goalprog.import_shop([path], answers={"period": "Demand Feb"}, start="2027-01-04")
    assert caught[0].filename == __file__
    assert shop == goalprog.read_shop(output) == goalprog.import_shop(output)
    answer = goalprog.solve(shop, income="max", makespan="min")
    assert (answer.income, answer.finishes_at) == (
        pytest.approx(20 * 40 + 7 * 9),
        datetime(2027, 1, 4, 0, 47),
    )


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ({"period": "March"}, "The answer period=March: choose from "),
        ({"period": "Demand Feb", "colour": "red"}, "The answer for 'colour' is not used"),
        (["period=Demand Feb"], "must be a mapping"),
    ],
)
def test_an_answer_that_does_not_fit_is_refused(saved, answers, message):
    with pytest.raises(goalprog.InputError, match=message):
        goalprog.import_shop(saved(RANGE), answers=answers)


@pytest.mark.parametrize("function", [goalprog.solve, goalprog.build_model])
def test_a_missing_target_is_named(saved, function):
    shop = goalprog.read_shop(saved(SHOP))
    with pytest.raises(goalprog.InputError, match=r"Both targets are needed\. Add income=.* and makespan="):
        function(shop)
    with pytest.raises(goalprog.InputError, match="Add makespan="):
        function(shop, income=100)


@pytest.mark.filterwarnings("ignore:There is no time column")
def test_a_plant_without_a_trade_off_needs_no_targets(saved, tmp_path):
    mix = goalprog.read_shop(saved("product,income,use:Oak,max\nTable,60,2,20\navailable,,30,\n"))
    assert goalprog.solve(mix).income == pytest.approx(900)
    (tmp_path / "book").mkdir()
    saved("product,income,time:Saw\nTable,0,2\n", "book/products.csv")
    saved("order,product,quantity\nA,Table,10\n", "book/orders.csv")
    assert goalprog.solve(goalprog.read_shop(tmp_path / "book")).makespan == pytest.approx(20)


def test_a_project_files_targets_stand_in_for_those_that_are_left_out(saved, capsys):
    project, _ = read_project(saved(SHOP))
    units = Units(time="hour", calendar=Calendar(datetime(2027, 1, 4, 8), "Mon-Fri 08:00-16:00"))
    project = replace(project, units=units, targets=Targets.stated(1200, 8, makespan_weight=9))
    path = saved(project_json(project), "plant.json")
    shop = goalprog.read_shop(path)
    assert main(["solve", str(path), "--json"]) == 0
    assert goalprog.solve(shop).income == json.loads(capsys.readouterr().out)["income"] == pytest.approx(240)
    assert goalprog.solve(shop, makespan_weight=0).income >= 1200
    # Under other hours the deadline keeps its date.
    assert goalprog.solve(shop, hours="Mon-Fri 08:00-10:00,12:00-16:00").makespan == pytest.approx(6)
