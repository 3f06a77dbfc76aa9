"""Machines' own hours and downtime in folders, workbooks and DataFrames, and their way back out."""

import io
import zipfile
from datetime import date, datetime, time

import openpyxl
import pandas as pd
import pytest

from goalprog import read_shop
from goalprog.dates.calendar import Calendar
from goalprog.importing.intake import take_in, take_in_all
from goalprog.presentation.exports import calendar_note, csv_archive, table_workbook
from goalprog.presentation.report.inputs import input_tables
from goalprog.reading.opening import read_project
from goalprog.tables.columns import DOWN_FROM, DOWN_TO, HOURS
from goalprog.tables.hours_editing import with_downtime, with_machine_hours
from goalprog.tables.units import Units
from models.errors import InputError
from tests.reference.spreadsheets import xlsx
from tests.tables.drafts import draft_in

PRODUCTS = "product,income,time:Saw,time:Mill\nGear,5,1,2\n"
PRODUCT_ROWS = [["product", "income", "time:Saw", "time:Mill"], ["Gear", 5, 1, 2]]


@pytest.fixture
def read(tmp_path):
    """Read a folder with these tables beside the products, and return its draft and its notes."""

    def read(**tables):
        for name, text in {"products": PRODUCTS, **tables}.items():
            (tmp_path / f"{name}.csv").write_text(text)
        project, notes = read_project(tmp_path)
        return project.draft, notes

    return read


def stretches(draft):
    return draft.rows_of([DOWN_FROM, DOWN_TO])


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("20,200", (20, 200)),
        ("2027-01-08 14:00,2027-01-09 00:00", ("2027-01-08 14:00", "2027-01-09 00:00")),
        ("2027-01-08 14:00:00,2027-01-09 00:00:00", ("2027-01-08 14:00", "2027-01-09 00:00")),
        ("2027-01-08 00:00,2027-01-09 00:00", ("2027-01-08 00:00", "2027-01-09 00:00")),
        ("2027-01-08 00:00,2027-01-08 00:00", ("2027-01-08", "2027-01-08")),
        ("2027-01-08 00:00:00,2027-01-09 00:00:00", ("2027-01-08", "2027-01-09")),
        ("05/01/2027,13/01/2027", ("2027-01-05", "2027-01-13")),
        ("20270108,20270109", ("2027-01-08", "2027-01-09")),
    ],
)
def test_both_ends_of_downtime_are_read_together(read, cells, expected):
    draft, notes = read(downtime=f"machine,from,to\nMill,{cells}\n")
    assert (stretches(draft), notes) == ([expected], [])


@pytest.mark.parametrize("headings", ["Start date,Start time,End date,End time", "from,from time,to,to time"])
def test_times_of_day_may_have_columns_of_their_own(read, headings):
    rows = "Mill,2027-01-08,8:30,2027-01-08,2 PM\nSaw,2027-01-11,,2027-01-12,\n"
    draft, _ = read(downtime=f"Work centre,{headings}\n{rows}")
    assert stretches(draft) == [("2027-01-08 8:30", "2027-01-08 2 PM"), ("2027-01-11", "2027-01-12")]


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        (
            "downtime",
            "machine,from,to\nMill,4,-",
            "downtime.csv, row 2 (Mill), column C (to): the cell is empty.",
        ),
        ("downtime", "machine,from,to,unit\nMill,4,5,h", "column D (unit): Mill has no unit 'h'."),
        ("downtime", "machine,day\nMill,4", "downtime.csv has no column from and to."),
        (
            "machines",
            "machine,hours\nMill,Mon-Fri 9-5",
            "machines.csv, row 2 (Mill), column B (hours): In the",
        ),
        ("machines", "machine,working hours\nMill,06:00-14:00", "no weekday is named."),
        ("machines", "machine,hours\nMill,Mon-Fri 06:00-10:00,10:30-14:00", "whole text in double quotes."),
        (
            "machines",
            "machine;hours\nMill;Mon-Fri 06:00-14:00; Sat 06:00-12:00",
            "whole text in double quotes.",
        ),
    ],
)
def test_a_fault_names_its_cell(read, table, text, message):
    with pytest.raises(InputError) as caught:
        read(**{table: text})
    assert message in str(caught.value)


def test_another_heading_counts_only_above_working_hours(read):
    assert read(machines="machine,Shifts\nMill,2 shifts\nSaw,-\n")[0][HOURS] == (None, "2 shifts")
    draft, notes = read(machines="machine,Operating hours\nMill,18250\n")
    assert HOURS not in draft.columns and "left out" in notes[0]


def test_a_workbook_has_date_cells_and_hours_on_several_lines():
    sheets = {
        "Products": PRODUCT_ROWS,
        "Machines": [["Machine", "Working hours"], ["Saw", "Mon-Fri 06:00-14:00\nSat 06:00-12:00"]],
        "Downtime": [
            ["Machine", "From", "To", "To time"],
            ["Mill", datetime(2027, 1, 8, 6), date(2027, 1, 8), time(14, 30)],
            ["Saw", datetime(2027, 1, 8, 18), datetime(2027, 1, 9)],
        ],
    }
    intake = take_in("", xlsx(sheets))
    assert intake.draft[HOURS] == ("Mon-Fri 06:00-14:00; Sat 06:00-12:00", None)
    assert stretches(intake.draft) == [
        ("2027-01-08 06:00", "2027-01-08 14:30"),
        ("2027-01-08 18:00", "2027-01-09"),
    ]
    assert intake.summary == "1 product, 2 stations, 2 downtime periods."
    assert any("row 3: the downtime lasts through the whole of its last day" in note for note in intake.notes)


def test_a_sheet_of_that_name_without_its_columns_is_left_out():
    report = [["Machine", "Hours lost"], ["Mill", 12]]
    assert take_in("", xlsx({"Shop": PRODUCT_ROWS, "Downtime": report})).draft == draft_in(PRODUCTS)


def test_the_import_keeps_hours_beside_other_columns():
    files = [("products.csv", PRODUCTS.encode()), ("machines.csv", b"machine,hours,hall\nSaw,One shift,B\n")]
    assert take_in_all("", files).draft[HOURS] == ("One shift", None)


def test_dataframes_are_read():
    products = pd.read_csv(io.StringIO(PRODUCTS))
    downtime = pd.DataFrame({"from": [20], "to": [200]}, index=["Mill"])
    shop = read_shop(products, downtime=downtime)
    assert list(shop.timetable.working[1][0].closed_between(0, 500)) == [(20, 200)]

    downtime = downtime.assign(**{"from": pd.Timestamp("2027-01-08"), "to": pd.Timestamp("2027-01-08 09:30")})
    machines = pd.DataFrame({"machine": ["Saw", "Mill"], "hours": [None, "Two shifts"]})
    draft = read_shop(products, machines=machines, downtime=downtime)._draft
    assert (draft[HOURS], stretches(draft)) == ((None, "Two shifts"), [("2027-01-08", "2027-01-08 09:30")])


def test_exports_come_back_whole_and_say_which_calendar_they_need():
    draft = with_machine_hours(draft_in(PRODUCTS), "Saw", "Mon-Fri 06:00-10:00,10:30-14:00\nSat 06:00-12:00")
    draft = with_downtime(draft, "Mill", datetime(2027, 1, 8), datetime(2027, 1, 9), unit=1)
    units = Units(time="minute", calendar=Calendar.typed("2027-01-07 06:00", "Two shifts", "15 Jan", "clock"))
    note = calendar_note(draft, units)
    assert (
        "start Thu 7 Jan 2027 06:00; working hours Mon-Fri 06:00-22:00; days off Fri 15 Jan 2027; waits"
        in note
    )
    assert calendar_note(draft_in(PRODUCTS), units) == ""

    workbook, archive = table_workbook(draft, "minute", note), csv_archive(draft, "minute", note)
    assert openpyxl.load_workbook(io.BytesIO(workbook))["Products"]["A1"].comment.text == note
    assert take_in("", workbook).draft == draft
    with zipfile.ZipFile(io.BytesIO(archive)) as files:
        assert files.read("README.md").decode() == f"{note}\n"
        tables = [(name, files.read(name)) for name in files.namelist() if name.endswith(".csv")]
    assert take_in_all("", tables).draft == draft
    assert list(input_tables(draft)) == ["Products", "Machines", "Downtime"]
