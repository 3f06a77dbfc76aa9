"""Clock times, infinities, saved results and part names, read as their formats define them."""

import io
import math
import zipfile
from datetime import time, timedelta

import pandas as pd
import pytest
import xlwt

import goalprog
from goalprog.reading.clock_times import clock_seconds
from goalprog.reading.workbooks import workbook_sheets
from tests.reading.test_formulas import as_excel_saves
from tests.reference.spreadsheets import Xml, ods, xls, xlsx, xlsx_with_results, zipped


@pytest.mark.parametrize(
    ("heading", "seconds"),
    [
        ("Duration (minutes)", 150),
        ("minutes", 150),
        ("Cycle (mm:ss)", 150),
        ("Cycle min:sec", 150),
        ("Cycle (s)", 150),
        ("Cycle", 9000),
        ("Line S", 9000),
        ("Cycle (h)", 9000),
        ("Cycle (hh:mm)", 9000),
        ("Cycle h:min", 9000),
        ("Cycle (hh:mm:ss)", 9000),
    ],
)
def test_the_heading_says_what_two_numbers_are(heading, seconds):
    assert clock_seconds("02:30", heading) == seconds
    assert clock_seconds("0:02:30", heading) == clock_seconds(timedelta(seconds=150), heading) == 150


@pytest.mark.parametrize("heading", ["time:Kettle (minutes)", "time:Kettle (mm:ss)"])
def test_minutes_and_seconds_in_a_shop_table(read, heading):
    assert read(f"product,income,{heading}\nJam,4,02:30").shop.products[0].times == (2.5,)
    assert "02:30 was read as 2.5" in read.notes


def test_hours_stay_hours_for_a_wait_and_for_a_limit_below_plain_minutes(read):
    draft = read("product,income,time:Saw (min),wait:Saw\nA,4,3,2:30\navailable,,40:00,").draft
    assert [row[2:4] for row in draft.rows[:2]] == [(3, 150), (2400, None)]


def test_minutes_and_seconds_in_a_table_of_operations(read):
    sheets = {
        "products": [["product", "income"], ["Jam", 4]],
        "operations": [["product", "step", "machine", "time (mm:ss)"], ["Jam", 1, "Kettle", "02:30"]],
    }
    assert read(xlsx(sheets)).shop == read(xlsx({**sheets, "operations": in_minutes(sheets)})).shop


def in_minutes(sheets):
    headings, operation = sheets["operations"]
    return [[*headings[:3], "time (min)"], [*operation[:3], 2.5]]


def typed_clock_time(kind, heading, hours):
    """A workbook as a spreadsheet saves it after 2:30, or other hours, were typed."""
    rows = [["product", "income", heading], ["Jam", 4, time(hours, 30)]]
    if kind == "xlsx":
        return xlsx({"Data": rows}, lambda sheet: setattr(sheet["C2"], "number_format", "h:mm"))
    if kind == "xls":
        style = xlwt.easyxf(num_format_str="h:mm")
        return xls({"Data": rows}, lambda sheet: sheet.write(1, 2, (hours + 0.5) / 24, style))
    saved = f'office:value-type="time" office:time-value="PT{hours}H30M"'
    rows[1][2] = Xml(f"<table:table-cell {saved}><text:p>0{hours}:30</text:p></table:table-cell>")
    return ods({"Data": rows})


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_typed_clock_time(read, refusal, kind):
    assert read(typed_clock_time(kind, "time:Kettle (mm:ss)", 2)).shop.products[0].times == (2.5,)
    assert read(typed_clock_time(kind, "time:Kettle (hh:mm)", 2)).shop.products[0].times == (150,)
    assert read(typed_clock_time(kind, "time:Kettle (min)", 0)).shop.products[0].times == (30,)
    assert "'2:30' is hours and minutes by" in refusal(typed_clock_time(kind, "time:Kettle (min)", 2))


@pytest.mark.parametrize("text", ["inf", "∞", "unlimited", "1e999"])
@pytest.mark.parametrize("heading", ["time:Paint", "use:Wood", "setup:Saw"])
def test_an_infinite_time_or_use_is_a_fault(refusal, heading, text):
    message = refusal(f"product,income,time:Saw,{heading}\nA,4,1,{text}\nB,4,1,2")
    assert f"Row 2 (A), column D ({heading})" in message


def test_an_infinite_use_in_a_data_frame_is_a_fault():
    frame = pd.DataFrame({"product": ["A"], "income": [4], "time:Saw": [1], "use:Wood": [math.inf]})
    with pytest.raises(goalprog.InputError, match="use:Wood"):
        goalprog.read_shop(frame)


@pytest.mark.parametrize("saved_by", [as_excel_saves, bytes])
def test_a_formula_may_give_a_space(saved_by):
    [sheet] = workbook_sheets(saved_by(xlsx_with_results([[9, ('IF(A1>20,1.5," ")', " "), 1]])))
    assert sheet.rows == [(9, 1)]


def test_a_calculated_file_is_believed():
    """With "precision as displayed", a spreadsheet really does get 0 here."""
    [sheet] = workbook_sheets(as_excel_saves(xlsx_with_results([[("1/1000", 0), ("1+1", 2)]])))
    assert sheet.rows == [(0, 2)]


def test_brackets_count_in_an_xls_formula():
    [sheet] = workbook_sheets(xls({"Data": [[1, xlwt.Formula("30-(20+10)")]]}))
    assert sheet.rows == [(1, 0)]


@pytest.mark.parametrize("formula", ["SUM(A2:A900000*B1:XFD1)", 'REPT("a",9^9)', "B1", "A1+" * 400 + "0"])
def test_a_formula_with_boundless_work_is_not_worked_out(formula):
    [sheet] = workbook_sheets(xlsx_with_results([[0, (formula, 0)]]))
    assert "never calculated" in sheet.rows[0][1]


@pytest.mark.parametrize(
    "renamed",
    [str.upper, lambda name: name.replace("xl/", "data/").replace("workbook.xml", "my%20book.xml")],
)
def test_parts_are_found_by_their_links_in_any_case(renamed):
    archive = zipfile.ZipFile(io.BytesIO(xlsx_with_results([["Table", 4]])))
    parts = {renamed(name): archive.read(name) for name in archive.namelist()}
    links = renamed("_rels/.rels")
    parts[links] = parts[links].replace(b"xl/workbook.xml", renamed("xl/workbook.xml").lower().encode())
    assert workbook_sheets(zipped(parts))[0].rows == [("Table", 4)]
