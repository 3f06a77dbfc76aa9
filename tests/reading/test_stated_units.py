"""Units in headings and number formats. Ignoring them made 32 of 30 minutes and 2 hours."""

import pytest

from goalprog.importing.intake import take_in
from goalprog.reading.participants import read_participants
from goalprog.tables.units import Units
from tests.reference.spreadsheets import WORKBOOKS, Rich, delimited, xlsx

SPELLINGS = [
    ("Saw (min/unit)", "Kiln (h/unit)"),
    ("Saw, min", "Kiln, h"),
    ("Saw min/unit", "Kiln h/unit"),
    ("Saw_min", "Kiln_h"),
    ("SAW_MIN", "Kiln_H"),
    ("Saw (min)", "Kiln_H"),
    ("Saw (Min.)", "Kiln (Std.)"),
    ("Saw Min", "Kiln Std"),
    ("Saw [min / Stk.]", "Kiln [ h ]"),
    ("Saw (minutes per piece)", "Kiln (in hours)"),
    ("Saw in minutes", "Kiln - hrs"),
    ("Saw_min_per_unit", "Kiln_hours"),
    ("Saw (min) old", "Kiln (machine hours)"),
    ("Saw (min each)", "Kiln (h) per unit"),
    ("Minutes on Saw", "Hours on Kiln"),
    ("Line 1 min", "Line 2 h"),
]


def two_times(first, second):
    return delimited([["product", "income", first, second], ["A", 4, 30, 2]])


@pytest.mark.parametrize(("saw", "kiln"), SPELLINGS)
def test_a_unit_in_a_heading(read, saw, kiln):
    documented = read(two_times(f"time:{saw}", f"time:{kiln}"))
    assert documented.shop.machines[0].name == saw
    assert documented.shop.machines[1].name in ("Kiln", "Kiln per unit", "Line 2")
    # Of numbered lines, the import asks whether a lot visits each.
    imported = take_in("Plant", two_times(saw, kiln)).choosing({"Line 1?lines": "each"})
    for project in (documented, imported.project):
        assert (project.shop.products[0].times, project.units.time) == ((30, 120), "minute")


@pytest.mark.parametrize(
    "names",
    [
        ("Press S", "Press H"),
        ("Line_g", "Line_h"),
        ("Line_d", "Line_h"),
        ("Saw (min)", "Line D"),
        ("Saw min", "Line D"),
        ("Saw (min)", "Press H"),
        ("Saw (min)", "Oven 24 h"),
        ("Saw (min)", "Kiln (Hall H)"),
        ("Saw (min)", "Shift day"),
        ("Second saw", "Mill std"),
        ("Saw (8 h/day)", "Admin"),
        ("Saw (min/100)", "Kiln (min/100)"),
    ],
)
def test_a_name_that_looks_like_a_unit(read, names):
    shop = read(two_times(*(f"time:{name}" for name in names))).shop
    assert (tuple(machine.name for machine in shop.machines), shop.products[0].times) == (names, (30, 2))


def test_an_assumed_unit_is_mentioned(read):
    read(two_times("time:Saw (min)", "time:Press H"))
    assert read.notes == "Times without a unit were read as minutes: Column D (time:Press H)."


@pytest.mark.parametrize(
    ("heading", "cause"),
    [("Kiln (pcs/h)", "a rate"), ("Kiln units per hour", "a rate"), ("Kiln (h/1,000)", "for 1000 units")],
)
def test_a_heading_that_is_not_per_unit(refusal, heading, cause):
    message = refusal(two_times("time:Saw (min)", f"time:{heading}"))
    assert message.startswith("Row 1, column D") and cause in message


def test_routes_follow_a_converted_machine(read):
    shop = read("product,income,time:Saw_min,time:Kiln_h,route\nA,4,30,2,Kiln_h>Saw_min").shop
    assert shop.products[0].route == "Kiln>Saw_min"


def test_a_unit_in_the_targets_heading(tmp_path):
    (tmp_path / "targets").write_text("participant,income,makespan (h)\nAnn,100,2")
    (ann,), _ = read_participants(tmp_path / "targets", units=Units(time="minute"))
    assert ann.makespan == 120


def formatted(first, second, write=xlsx):
    headings = ["product", "income", "time:Saw", "time:Kiln", "use:Wood"]
    return write({"Data": [headings, ["A", *first], ["B", *second]]})


@pytest.mark.parametrize("form", WORKBOOKS)
def test_a_unit_in_a_number_format(read, form):
    first = [Rich(4, "€"), Rich(30, "min"), Rich(1.5, "h"), Rich(5, "kg/unit")]
    second = [Rich(5, "€"), Rich("1,5", "Std."), Rich(1.5, "min/pc"), Rich(6, "kg")]
    project = read(formatted(first, second, WORKBOOKS[form]))
    assert [(product.income, product.times, product.uses) for product in project.shop.products] == [
        (4, (30, 90), (5,)),
        (5, (90, 1.5), (6,)),
    ]
    assert (project.units.currency, project.units.time) == ("€", "minute")


def test_a_resource_in_minutes_and_hours(read):
    shop = read(formatted([4, 1, 1, Rich(30, "min")], [5, 1, 1, Rich(2, "h")])).shop
    assert [product.uses for product in shop.products] == [(30,), (120,)]


def test_a_label_in_a_format_is_no_fault(read):
    content = formatted([Rich(4, "net"), Rich(3, "shifts"), Rich(2, "€"), Rich(1, "m³")], [5, 1, 1, 1])
    assert read(content).shop.products[0].times == (3, 2)


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        ([Rich(5, "$"), 1, 1, 1], "column B (income): '5 $' is not in €"),
        ([5, Rich(2, "shifts"), 1, 1], "column C (time:Saw): '2 shifts' cannot be converted to minutes"),
        ([5, Rich(2, "pcs/h"), 1, 1], "column C (time:Saw): '2 pcs/h' is a rate"),
        ([5, 1, 1, Rich(2, "t")], "column E (use:Wood): '2 t' is not in kg"),
    ],
)
def test_formats_that_clash(refusal, second, cause):
    assert cause in refusal(formatted([Rich(4, "€"), Rich(30, "min"), 1, Rich(5, "kg")], second))


def test_plain_times_beside_two_formats_need_a_unit(read, refusal):
    content = formatted([4, Rich(30, "min"), Rich(2, "h"), 1], [5, 1, 1, 1])
    assert "--time-unit" in refusal(content)
    assert read(content, time_unit="hour").shop.times.tolist() == [[0.5, 1], [2, 1]]
