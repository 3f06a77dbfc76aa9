"""One way to write each kind of figure."""

from dataclasses import replace
from datetime import datetime

import pytest

from goalprog.dates.calendar import Calendar
from goalprog.presentation.charts.gantt import gantt_picture
from goalprog.presentation.comparison import input_differences
from goalprog.presentation.floor.sheets import sheets_html
from goalprog.presentation.sentences import answer_sentence, plant_label
from goalprog.presentation.tables import schedule_table, use_table
from goalprog.presentation.terminal import answer_text
from goalprog.project import Change, Project
from goalprog.tables.from_shop import draft_of
from goalprog.tables.stated_units import machine_label
from goalprog.tables.text import legible
from goalprog.tables.units import Units
from goalprog.whatif.changes import changed, words_for
from goalprog.whatif.levers import Lever, levers_of
from goalprog.whatif.remedies.remedy import single_remedy
from models.plant.shop import Limit, Product, Shop
from tests.presentation.plants import planned


@pytest.mark.parametrize(
    ("amount", "text"),
    [
        (115.4, "€115.40"),
        (115, "€115"),
        (999.999, "€1,000"),
        (5556.4, "€5,556"),
        (-0.5, "-€0.50"),
        (0.00417, "€0.00417"),
        (0, "€0"),
    ],
)
def test_money_has_cents_or_none(amount, text):
    assert Units("€").money(amount) == text


@pytest.mark.parametrize(
    ("hours", "text"),
    [
        (11 / 6, "1 h 50 min"),
        (0.75, "45 min"),
        (0.9999, "1 h"),
        (0.041, "2.46 min"),
        (0.005, "18 s"),
        (40, "40 h"),
    ],
)
def test_a_duration_reads_the_same_whatever_the_tables_unit(hours, text):
    lengths = {"hour": hours, "minute": 60 * hours, "second": 3600 * hours}
    assert {Units(time=unit).duration(length) for unit, length in lengths.items()} == {text}


@pytest.mark.parametrize(
    ("number", "text"),
    [(25 / 60, "0.4167"), (12345 + 2 / 3, "12345.67"), (0.123456, "0.123456"), (1234567.89, "1234567.89")],
)
def test_only_an_endless_fraction_is_cut_in_a_table_of_inputs(number, text):
    assert legible(number) == text


@pytest.mark.parametrize(
    ("hours", "words"),
    [("Mon-Fri 08:00-16:00", "by Mon 11 Jan 10:00 (2 h late in working time)"), (None, "02:00 (2 h late)")],
)
def test_lateness_says_when_it_counts_only_working_time(hours, words):
    project, answer = planned("product,income,time:Saw,min,max\nA,10,1,42,42\n", 420, 40)
    units = Units(time="hour", calendar=Calendar.typed(datetime(2027, 1, 4, 8), hours))
    assert words in answer_sentence(project.shop, answer, project.targets, units)


@pytest.mark.parametrize(
    ("name", "label"),
    [
        ("Mill (min)", "Mill"),
        ("Saw, min", "Saw"),
        ("Line D", "Line D"),
        ("Oven 24 h", "Oven 24 h"),
        ("(min)", "(min)"),
    ],
)
def test_a_machines_label_loses_only_what_is_surely_a_unit(name, label):
    assert machine_label(name) == label


def test_a_unit_stays_in_a_machines_name_only_in_the_json():
    table = "product,income,time:Mill (min),setup:Mill (min),max\nA,10,2,5,50\navailable,,60,,\ncost,,1,,\n"
    project, answer = planned(table, 500, 100)
    project = replace(project, units=Units(time="minute"))
    shop, units = project.shop, project.units
    more = Change("machines", "Mill (min)", "+", 1)
    assert words_for(more, units) == "1 more machine at Mill"
    for text in (
        answer_text(answer, project.targets, project),
        sheets_html(project, answer).decode(),
        gantt_picture(shop, answer, units).frame("bars").to_csv(),
        schedule_table(shop, answer, units).to_csv(),
        use_table(shop, answer, units).to_csv(),
        str([lever.label(units) for lever in levers_of(project)]),
        str([project.draft.title(key) for key in project.draft.columns]),
        str(input_differences([project, changed(project, [more])])),
        single_remedy(project, Lever("speed", "Mill (min)"), 5).sentence,
    ):
        assert "Mill" in text and "(min)" not in text
    assert answer.to_dict()["schedule"][0]["machine"] == "Mill (min)"


def test_between_dates_a_delay_is_in_whole_minutes():
    dated = Units(time="minute", calendar=Calendar(datetime(2027, 1, 4), "Mon-Fri 08:00-16:00"))
    delays = [dated.delay(minutes) for minutes in (0.5, 8.571, 59.6, 90.2)]
    assert delays == ["30 s", "9 min", "1 h", "1 h 30 min"]
    assert dated.duration(1.25) == Units(time="minute").delay(1.25) == "1.25 min"


@pytest.mark.parametrize(
    ("steps", "is_whole", "label"),
    [
        ((0, 0), False, "divisible units"),
        ((1, 1), False, "whole units"),
        ((1, 0), True, "whole units"),
        ((1, 0), False, "some products in whole units"),
        ((12, 0), True, "some products in whole packs or batches"),
        ((12, 500), False, "whole packs or batches"),
    ],
)
def test_the_plants_label_says_how_amounts_are_counted(steps, is_whole, label):
    products = [
        Product(name, 1, (1,), maximum=1000, step=step) for name, step in zip("AB", steps, strict=True)
    ]
    draft = draft_of(Shop(tuple(products), (Limit("Saw"),)))
    assert plant_label(Project("Plant", draft, Units(), "job", is_whole)) == f"Job shop, {label}"
