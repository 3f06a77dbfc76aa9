import datetime
import tracemalloc

import pytest
import xlwt

from goalprog.importing.intake import take_in
from goalprog.reading.hidden import without_hidden
from goalprog.reading.plant import read_tables
from goalprog.reading.workbooks import workbook_sheets
from tests.reference.spreadsheets import WORKBOOKS, Rich, Xml, ods, xls, xlsx, zipped

HEADINGS = ["product", "income", "time:Saw", "time:Paint"]
TABLE = [HEADINGS, ["A", 4, 1, 2], ["B", 5, 3, 1]]


def test_each_copy_of_a_repeated_ods_row_is_read():
    [sheet] = workbook_sheets(ods({"Data": [["A", 4], ["B", 5]]}, row_repeats=3))
    assert [*sheet.rows] == [("A", 4)] * 3 + [("B", 5)] * 3 and [*sheet.row_numbers] == [1, 2, 3, 4, 5, 6]


@pytest.mark.parametrize("form", WORKBOOKS)
def test_the_sheet_is_found_or_chosen(read, refusal, form):
    write, notes = WORKBOOKS[form], [["Read me"], ["Product", "Income"], ["A", 3]]
    assert read(write({"Notes": notes, "Empty": [], "Data": TABLE})).shop.names == ("A", "B")
    two = write({"March": TABLE, "April": TABLE[:2]})
    assert "'March', 'April'. Choose one with --sheet" in refusal(two)
    assert read(two, sheet="april").shop.names == ("A",)
    assert "There is no sheet 'May'" in refusal(two, sheet="May")


def test_a_hidden_sheet_is_no_rival(read):
    def hide(sheet):
        sheet.sheet_state = "hidden" if sheet.title == "Old" else "visible"

    assert read(xlsx({"New": TABLE, "Old": TABLE[:2]}, hide)).shop.names == ("A", "B")


def with_cell(cell):
    return {"Data": [HEADINGS, ["A", 4, cell, 2]]}


def ods_cell(attributes, text):
    return Xml(f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (xlsx(with_cell("#DIV/0!")), "'#DIV/0!' is not a number"),
        (xlsx(with_cell("=1+1")), "never calculated"),
        (xlsx(with_cell(True)), "'TRUE' is not a number"),
        (xlsx(with_cell(datetime.date(2026, 5, 1))), "2026-05-01 is a date"),
        (xls(with_cell(1), lambda sheet: sheet.row(1).set_cell_error(2, "#REF!")), "'#REF!' is not a number"),
        (
            xls(with_cell(1), lambda s: s.write(1, 2, 46143, xlwt.easyxf(num_format_str="D-MMM"))),
            "2026-05-01 is a date",
        ),
        (
            ods(with_cell(ods_cell('office:value-type="float" office:value="0"', "#N/A"))),
            "'#N/A' is not a number",
        ),
        (
            ods(with_cell(ods_cell('office:value-type="date" office:date-value="2026-05-01"', "1.5."))),
            "is a date",
        ),
    ],
    ids=range(8),
)
def test_a_cell_without_a_number_does_not_count_as_zero(refusal, content, cause):
    message = refusal(content)
    assert message.startswith("Row 2 (A), column C (time:Saw)") and cause in message


def test_a_formula_that_shows_nothing_is_an_empty_cell(read):
    assert read(ods(with_cell(ods_cell("table:formula='of:=\"\"'", "")))).shop.products[0].times == (0, 2)


def test_codes_keep_the_zeros_that_they_show(read):
    rows = [HEADINGS, [7, 4, 1, 2], [1001, 5, 3, 1]]
    padded = [HEADINGS, [ods_cell('office:value-type="float" office:value="7"', "007"), 4, 1, 2], rows[2]]
    for content in (
        xlsx({"Data": rows}, lambda sheet: setattr(sheet["A2"], "number_format", "000")),
        xls({"Data": rows}, lambda sheet: sheet.write(1, 0, 7, xlwt.easyxf(num_format_str="000"))),
        ods({"Data": padded}),
    ):
        assert read(content).shop.names == ("007", "1001")


def test_a_merged_number_holds_for_each_of_its_rows(read):
    spanning = ods_cell('office:value-type="float" office:value="1" table:number-rows-spanned="2"', 1)
    for content in (
        xlsx({"Data": TABLE}, lambda sheet: sheet.merge_cells("C2:C3")),
        xls({"Data": TABLE}, lambda sheet: sheet.write_merge(1, 2, 2, 2, 1)),
        ods({"Data": [HEADINGS, ["A", 4, spanning, 2], ["B", 5, Xml("<table:covered-table-cell/>"), 1]]}),
    ):
        assert read(content).shop.times.tolist() == [[1, 1], [2, 1]]


@pytest.mark.parametrize("form", WORKBOOKS)
def test_a_merged_text_holds_for_each_of_its_rows(read, form):
    rows = [
        [*HEADINGS, "route"],
        ["A", Rich("$4", rows=2), Rich("30 min", rows=2), "1 h", Rich("Paint>Saw", rows=2)],
        ["B", None, None, "2 h"],
    ]
    products = read(WORKBOOKS[form]({"Data": rows})).shop.products
    assert [(product.income, product.times, product.route) for product in products] == [
        (4, (30, 60), "Paint>Saw"),
        (4, (30, 120), "Paint>Saw"),
    ]


def test_a_merged_remark_is_no_product(read):
    content = xlsx({"Data": [*TABLE, ["30 days"]]}, lambda sheet: sheet.merge_cells("A4:D4"))
    assert read(content).shop.names == ("A", "B")


@pytest.mark.parametrize("form", WORKBOOKS)
@pytest.mark.parametrize("is_turned", [False, True])
def test_what_is_hidden_is_read_and_named_and_can_be_left_out(read, form, is_turned):
    product, machine = ("column", "row") if is_turned else ("row", "column")
    rows = [[*HEADINGS[:3], Rich("time:Paint", hides=machine)], TABLE[1], [Rich("B", hides=product), 5, 3, 1]]
    content = WORKBOOKS[form]({"Data": [*zip(*rows, strict=True)] if is_turned else rows})
    assert read(content).shop.times.tolist() == [[1, 3], [2, 1]]
    names = "Column C (B), Row 4 (time:Paint)" if is_turned else "Row 3 (B), Column D (time:Paint)"
    assert read.notes == f"Hidden or filtered out in the file, but still read: {names}."
    visible = without_hidden(take_in("Plant", content).documented[0])
    assert read_tables(visible).draft.shop.times.tolist() == [[1]]
    assert without_hidden(visible) is None


@pytest.mark.parametrize("form", WORKBOOKS)
def test_only_the_chosen_sheet_is_read_to_its_end(read, form, monkeypatch):
    """The log is past the limit on rows, so reading all of it would refuse the file."""
    monkeypatch.setattr("goalprog.reading.sheet.MOST_ROWS", 500)
    long = [HEADINGS, *([f"P{n}", 4, 1, 2] for n in range(100))]
    content = WORKBOOKS[form]({"Log": [[1]] * 501, "Data": long})
    assert len(read(content).shop.names) == len(take_in("Plant", content).project.shop.names) == 100


def test_headings_far_down_a_turned_sheet_are_found(read):
    rows = [["product", "A"], ["time:Saw", 1], *([f"use:R{n}", 1] for n in range(80)), ["income", 4]]
    assert len(read(xlsx({"Notes": [["Read me"]], "Data": rows})).shop.resources) == 80


def test_a_far_off_cell_costs_nothing(read):
    assert read(xlsx({"Data": TABLE}, lambda sheet: sheet.cell(1_000_000, 16_384, "x"))).shop.names == (
        "A",
        "B",
    )


def test_a_damaged_workbook(refusal):
    for write in WORKBOOKS.values():
        assert "It is damaged" in refusal(write({"Data": TABLE})[:300])
    assert "Save it as xlsx" in refusal(zipped({"word/document.xml": ""}))


HEAD = ",".join(HEADINGS)
WIDE = ods_cell('office:value-type="float" office:value="1" table:number-columns-repeated="999999999"', 1)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"1," * 11_000_000, "larger than 20 MB"),
        (lambda: "1," * 4_000_000, "more than 20,000 columns"),
        (lambda: "a,1\n" * 2_000_000, "more than 100,000 rows"),
        (lambda: "a\n" * 300 + "b," * 19_000, "more than 2,000,000 cells"),
        (
            lambda: HEAD + "".join(f"\nP{i},1,1,1" for i in range(5001)),
            "5,001 products; goalprog takes at most 5,000",
        ),
        (
            lambda: HEAD + "".join(f",use:R{i}" for i in range(999)) + "\nA,1,1,1",
            "1,001 machines and resources",
        ),
        (lambda: zipped({"xl/workbook.xml": bytes(101 * 2**20)}), "larger than 100 MB when unpacked"),
        (lambda: ods({"Data": [[1]]}, row_repeats=10**9), "more than 100,000 rows"),
        (lambda: ods({"Data": [[WIDE]]}), "more than 20,000 columns"),
        (lambda: '{"a":' + "[" * 100_000, "far too large"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_past_the_limits_it_refuses_in_bounded_memory(refusal, make, message):
    content = make()
    tracemalloc.start()
    try:
        assert message in refusal(content)
        assert tracemalloc.get_traced_memory()[1] < 100 * 2**20
    finally:
        tracemalloc.stop()
