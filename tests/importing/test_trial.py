"""The trial of an imported plant, and the product that is worked through."""

from dataclasses import replace

import pytest

from goalprog.importing.description import Area, Range
from goalprog.importing.trial import findings_of, trial_warnings
from goalprog.importing.worked_example import worked_example
from goalprog.reading.opening import read_project
from goalprog.tables.columns import Key

HEAD = "product,income,time:Saw (min),use:Wood,min,max\n"


@pytest.fixture
def plant(tmp_path):
    def read(products, **tables):
        for name, text in {"products": products, **tables}.items():
            (tmp_path / f"{name}.csv").write_text(text)
        project, _ = read_project(tmp_path, time_unit="minute")
        return project.draft, project.units

    return read


def column(heading):
    return Range("", Area(1, 9, 2, 2), "column", "", "", heading, f"Column B ({heading})")


@pytest.mark.parametrize(
    ("rows", "words", "key"),
    [
        ("A,5,2,3,50,60\navailable,,,100", "needs 150 of Wood, and 100 is", Key("available", "resources")),
        ("A,5,2,3,,10\nrequired,,,40", "40 of Wood is required", Key("required", "resources")),
        (
            "A,5,2,3,,10\nB,1,,,,\navailable,,,20",
            "no highest income, since nothing limits how much of B",
            Key("max"),
        ),
        ("A,5,2,3,,10\nB,1,1,,,\navailable,,,20", "Only the makespan limits how much of B", Key("max")),
        ("A,-5,2,3,,10\navailable,,,20", "No product earns anything", Key("income")),
        ("A,5,2,3,,10\nB,-1,1,,,5\navailable,,,20", "Each unit of B costs more", Key("income")),
        ("A,5,2,3,,10\navailable,,,0", "Nothing that earns can be made", Key("available", "resources")),
        ("A,5,2,3,,10", "Nothing limits Wood", Key("use")),
        ("A,5,2,,,10\navailable,,,20", "No product uses Wood", Key("use")),
        (
            "A,5,50,3,,10\navailable,,40,20",
            "40 min available, and one unit takes at least 50 min",
            Key("time"),
        ),
        (
            "A,5,12,3,,200\navailable,,40,900",
            "only 1.7% of what the demand needs",
            Key("available", "machines"),
        ),
        ("A,5,2,0.003,,100\navailable,,,400", "the whole demand needs only 0.3", Key("use")),
    ],
)
def test_each_finding_names_its_cause_and_its_column(plant, rows, words, key):
    finding = findings_of(*plant(HEAD + rows))[0]
    assert words in finding.text
    assert key in finding.keys


@pytest.mark.parametrize(
    "table",
    [
        HEAD + "A,5,2,3,10,60\nB,4,1,1,,\navailable,,400,100",
        HEAD + "A,5,2,3,,999999\navailable,,400,9999999",
        # A by-product supplies what the firm order needs.
        HEAD + "A,5,2,3,50,60\nB,1,1,-2,,90\navailable,,400,0",
        "product,income,use:Wood\nA,5,3\navailable,,100",
    ],
)
def test_a_sound_plant_has_no_findings(plant, table):
    assert findings_of(*plant(table)) == []


def test_a_machine_named_by_a_number_leads_back_to_its_column(plant):
    draft, units = plant("product,income,time:12.5,max\nA,5,2,10")
    (warning,) = trial_warnings(findings_of(draft, units), {Key("time"): [column("12.5")]})
    assert warning.startswith("A machine's name is a number: 12.5.")
    assert warning.endswith("See column B (12.5).")


def test_alternatives_share_the_firm_work(plant):
    tables = {
        "operations": "product,step,machine,time\nA,1,Old,2\nA,1,New,1",
        "machines": "machine,available\nOld,100\nNew,60",
        "orders": "order,product,quantity,due\nO1,A,100,500",
    }
    assert findings_of(*plant("product,income\nA,0", **tables)) == []


def test_a_time_for_a_batch_that_is_taken_for_a_unit_is_found(plant):
    orders = "order,product,quantity,due\nO1,A,1000,2400"
    (finding,) = findings_of(*plant("product,income,time:Hold\nA,3,240", orders=orders))
    assert "need 4,000 h on Hold, and the last is due after 40 h" in finding.text


def test_the_income_and_the_steps_are_worked_through(plant):
    draft, units = plant(
        "product,price,cost,time:Saw,time:Paint,use:Oak,max\n"
        "Peg,1,,1,,,\nTable,300,10,12,20,4,30\ncost,,,0.5,1,21.5,"
    )
    assert worked_example(draft, units, {"Table": [("box", 7), ("freight", 3)]}) == (
        "Table: 300 - 7 box - 3 freight - 86 materials - 26 machines = 178; Saw 12 min, then Paint 20 min; "
        "uses 4 Oak; at most 30"
    )
    assert worked_example(draft, units, product="Peg") == "Peg: 1 - 0.5 machines = 0.5; Saw 1 min"


def test_an_order_book_without_prices_shows_alternatives_waits_and_orders(plant):
    draft, units = plant(
        "product,income\nGear,0",
        operations="product,step,machine,time,setup,wait\nGear,1,Old,2,15,\nGear,1,New,1.5,,\nGear,2,Oven,0,30,240",
        orders="order,product,quantity,due\nO1,Gear,100,500\nO2,Gear,5,",
    )
    assert worked_example(draft, units) == (
        "Gear: Old 2 min (set-up 15 min) or New 1.5 min, then Oven (set-up 30 min, wait 240 min); "
        "order O1 for 100, due at 500 min, and 1 more order"
    )


def test_a_tiny_share_of_an_hour_is_also_given_as_a_rate(plant):
    draft, units = plant("product,income,time:Line,max\nWhite,2,0.00125,100")
    assert "Line 0.00125 h (800 an hour)" in worked_example(draft, replace(units, time="hour"))
