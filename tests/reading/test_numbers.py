# ruff: noqa: RUF001
import math
from datetime import timedelta

import pytest

from goalprog.reading.entries import typed_entry
from tests.reference.spreadsheets import WORKBOOKS, delimited

HEADINGS = ["product", "income", "time:Saw", "time:Paint", "use:Wood (kg)", "max"]


def table(*rows, separator=";", headings=HEADINGS):
    return delimited([headings, *([f"P{i}", *row] for i, row in enumerate(rows, 1))], separator)


@pytest.mark.parametrize(
    ("text", "number"),
    [
        *(
            (text, 1250.5)
            for text in ("1250.5", "1250,5", "1,250.50", "1.250,50", "1 250,5", "1\u202f250,5", "1'250.5")
        ),
        *(
            (text, 12.5)
            for text in (
                "$12.50",
                "12,50 €",
                "€ 12,50",
                "EUR 12.5",
                "12,5 zł",
                "Fr. 12.50",
                "R$ 12,50",
                "+12.5",
            )
        ),
        *((text, -12.5) for text in ("-12.5", "−12,5", "(12.50)", "($12.50)", "-$12.50", "$-12.50", "12.5-")),
        ("1,234,567", 1_234_567),
        ("1.234.567", 1_234_567),
        ("12,34,567", 1_234_567),
        ("$1,250", 1250),
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        (".5", 0.5),
        ("1.25E+03", 1250),
        ("1,25e3", 1250),
        ("12,-", 12),
        ("１２", 12),
        ("007", 7),
        ("$ -", 0),
    ],
)
def test_a_number_as_people_write_it(read, text, number):
    assert read(table([text, 1, 1])).shop.incomes[0] == number


@pytest.mark.parametrize(
    "text",
    [
        "two",
        "NaN",
        "inf",
        "n/a",
        "#DIV/0!",
        "1_000",
        "1,2,3",
        "12k",
        "about 12",
        "10-12",
        "1/2",
        "12 5",
        "35%",
        "--5",
        "1e999",
        "(5",
        "5 h",
    ],
)
def test_what_is_no_number_is_named(refusal, text):
    assert f"Row 2 (P1), column B (income): '{text}' is not a number" in refusal(table([text, 1, 1]))


@pytest.mark.parametrize(
    ("other", "number"), [("2.5", 1250), ("2,5", 1.25), ("1,000,000", 1250), ("0,125", 1.25)]
)
def test_any_other_cell_settles_the_decimal_mark(read, other, number):
    assert read(table(["1,250", 1, 1], [3, 1, 1, "", other])).shop.incomes[0] == number


@pytest.mark.parametrize(
    ("text", "separator"), [("1,250", ","), ("1,250", ";"), ("1.250", ";"), ("1.250", "\t")]
)
def test_an_ambiguous_number_is_never_guessed(read, refusal, text, separator):
    content = table([text, 1, 1], separator=separator)
    message = refusal(content)
    assert (
        message.startswith(f"Row 2 (P1), column B (income): '{text}'") and "--decimal point|comma" in message
    )
    assert "\n" not in message
    readings = [read(content, decimal=mark).shop.incomes[0] for mark in ("point", "comma")]
    assert readings == ([1250, 1.25] if "," in text else [1.25, 1250])


def test_the_documented_format_needs_no_flag(read):
    assert read(table(["1.250", 1, 1], separator=",")).shop.incomes[0] == 1.25


def test_mixed_marks_and_currencies_are_faults(refusal):
    assert "Row 3 (P2), column B (income): '9,25' does not fit" in refusal(
        table(["12.5", 1.5, 1], ["9,25", 1, 1])
    )
    assert "'€5' is not in $" in refusal(table(["$4", 1, 1], ["€5", 1, 1]))


def test_units_beside_numbers(read, refusal):
    project = read(
        table(["4 €", "1.5 h", "30 min", "2 kg", "unlimited"], ["5 €", "-", "1 h", "15%", "9 pcs"])
    )
    assert project.shop.usage.tolist() == [[1.5, 0], [0.5, 1], [2, 0.15]]
    assert project.shop.maximums.tolist() == [math.inf, 9]
    assert (project.units.currency, project.units.time) == ("€", "hour")
    assert "'2 g' is not a number" in refusal(table([4, 1, 1, "2 g"]))
    # A dash may mean none or no limit.
    assert "Leave it empty for no limit" in refusal(table([4, 1, 1, 1, "-"]))


@pytest.mark.parametrize("form", ["text", *WORKBOOKS])
def test_durations(read, refusal, form):
    def content(paint, headings=HEADINGS):
        rows = [headings, ["A", 4, timedelta(seconds=90), paint], ["available", None, timedelta(hours=40)]]
        if form != "text":
            return WORKBOOKS[form]({"Shop": rows})
        return delimited([headings, ["A", 4, "0:01:30", paint], ["available", "", "40:00"]])

    project = read(content(timedelta(hours=2)))
    assert (project.shop.products[0].times, project.shop.available[0]) == ((1.5, 120), 2400)
    assert project.units.time == "minute" and "0:01:30 was read as 1.5" in read.notes
    assert "column D (time:Paint): 2 has no unit" in refusal(content(2))
    assert read(content(2), time_unit="hour").shop.products[0].times == (0.025, 2)
    assert read(content(2, ["product", "income", "time:Saw", "time:Paint (s)"])).shop.products[0].times == (
        90,
        2,
    )


@pytest.mark.parametrize(
    ("text", "entry"),
    [
        (" ", None),
        ("1,5", 1.5),
        ("1.250", 1.25),
        ("1,250.5", 1250.5),
        ("€3", 3),
        ("1,250", "1,250"),
        ("2 h", "2 h"),
    ],
)
def test_a_typed_cell(text, entry):
    assert typed_entry(text) == entry


def test_no_limit_may_be_spelled_out_on_either_side(read):
    table = "product,income,time:Saw,max\nA,5,1,inf\navailable,,unlimited,\nrequired,,no limit,"
    assert read(table).draft == read("product,income,time:Saw\nA,5,1").draft


def test_an_amount_may_be_in_pieces_but_not_in_money(read, refusal):
    assert read("product,income,time:Saw,min\nA,5,1,3 pcs").shop.minimums.tolist() == [3]
    assert "'$3' is not a number" in refusal("product,income,time:Saw,min\nA,5,1,$3")
