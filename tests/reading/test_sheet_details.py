"""What a sheet tells beside its values: percent formats, formulas and defined names."""

import io
import struct
import zipfile
from types import SimpleNamespace

import pytest
import xlsxwriter
import xlwt

from goalprog.reading.delimited import text_sheet
from goalprog.reading.formulas import DefinedName
from goalprog.reading.sheet import Percentage, share_in
from goalprog.reading.workbooks import workbook_sheets
from goalprog.reading.workbooks.notation import copied_formula, from_open_formula
from goalprog.reading.workbooks.xls_formulas import formula_text
from tests.reference.spreadsheets import Xml, ods, xls, xlsx, zipped


def edited(content, old, new):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return zipped({name: archive.read(name).replace(old, new) for name in archive.namelist()})


def with_percentage(kind, rows, row, column):
    """A workbook in which the number at these indexes has a percent format."""
    share = rows[row][column]
    if kind == "xls":
        style = xlwt.easyxf(num_format_str="0.0%")
        return xls({"Data": rows}, lambda sheet: sheet.write(row, column, share, style))
    if kind == "xlsx":
        return xlsx({"Data": rows}, lambda tab: setattr(tab.cell(row + 1, column + 1), "style", "Percent"))
    rows = [list(cells) for cells in rows]
    rows[row][column] = Xml(f'<table:table-cell office:value-type="percentage" office:value="{share}"/>')
    return ods({"Data": rows})


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_percent_format_travels_with_its_cell(kind):
    [sheet] = workbook_sheets(with_percentage(kind, [[1.2, 0.07]], 0, 1))
    assert sheet.rows == [(1.2, Percentage(7, "%", 0.07))]
    assert [share_in(cell) for cell in sheet.rows[0]] == [None, 0.07]


def test_a_text_is_a_percentage_too():
    assert [share_in(cell) for cell in text_sheet("120%;12,5 %;12;a%").rows[0]] == [1.2, 0.125, None, None]


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_use_in_percent_is_its_share(read, kind):
    rows = [["product", "income", "time:Mixer", "use:Cocoa"], ["Bar", 4, 1, 0.35]]
    assert read(with_percentage(kind, rows, 1, 3)).shop.products[0].uses == (0.35,)


def test_the_formulas_and_names_of_an_xlsx_file():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        book.add_worksheet("Notes").hide()
        sheet = book.add_worksheet("My plan")
        sheet.write_formula("B1", "=A1*$A$9", None, 1)
        sheet.write_formula("C2", "=SHARED", None, 1)
        sheet.write_array_formula("D1:D2", "{=A1:A2*2}", None, 1)
        book.define_name("'My plan'!solver_adj", "='My plan'!$A$1:$A$2")
        book.define_name("Rate", "=45")
    content = edited(file.getvalue(), b"<f>A1*", b'<f t="shared" ref="B1:C2" si="0">A1*')
    content = edited(content, b"<f>SHARED</f>", b'<f t="shared" si="0"/>')
    [sheet] = workbook_sheets(edited(content, b'name="solver_adj"', b'name="solver_adj" hidden="1"'))
    assert dict(sheet.formulas) == {
        (1, 2): "A1*$A$9",
        (2, 3): "B2*$A$9",
        (1, 4): "INDEX(A1:A2*2,1,1)",
        (2, 4): "INDEX(A1:A2*2,2,1)",
    }
    assert set(sheet.defined_names) == {
        DefinedName("solver_adj", "My plan", "'My plan'!$A$1:$A$2"),
        DefinedName("Rate", "", "45"),
    }


def test_only_references_move_when_a_formula_is_copied():
    formula = """LOG10(A1)+'Q1 A1'!$A1+Q1!A$1+SUM(A:A,1:1)+1E5+Mix1[A1]&"A1"&Rate_A1"""
    moved = """LOG10(B3)+'Q1 A1'!$A3+Q1!B$1+SUM(B:B,3:3)+1E5+Mix1[A1]&"A1"&Rate_A1"""
    assert copied_formula(formula, (1, 1), 3, 2) == moved


def test_the_formulas_and_names_of_an_ods_file():
    cell = Xml('<table:table-cell table:formula="of:=[.A1]*2" office:value-type="float" office:value="6"/>')
    own = b'<table:named-range table:name="solver_adj" table:cell-range-address="$Plan.$A$1:.$B$1"/>'
    common = b'<table:named-expression table:name="Rate" table:expression="45"/>'
    content = edited(ods({"Plan": [[3, cell]]}), b"</table:table>", own + b"</table:table>" + common)
    [sheet] = workbook_sheets(content)
    assert dict(sheet.formulas) == {(1, 2): "A1*2"}
    assert sheet.defined_names == (("solver_adj", "Plan", "Plan!$A$1:$B$1"), ("Rate", "", "45"))


def test_open_formula_is_translated():
    formula = """of:=IF([$'It''s [1]'.$A1]>0;SUM([$Plan.A1:$Plan.B2];{1;2|3;4});"a;[.b]")"""
    assert from_open_formula(formula) == """IF('It''s [1]'!$A1>0,SUM(Plan!A1:B2,{1,2;3,4}),"a;[.b]")"""


@pytest.mark.parametrize(
    "formula",
    [
        "30-(20+10)",
        "SUMPRODUCT($B$2:C2,'Price list'!B3:C$3)/-2.5",
        'IF(B2>=1,SUM(B2:B9),"no")',
        "ABS(B2)*5%",
    ],
)
def test_the_formulas_of_an_xls_file(formula):
    with_both = xlwt.Workbook()
    sheet = with_both.add_sheet("Data")
    with_both.add_sheet("Price list")
    sheet.write(0, 0, "Plan")
    sheet.write(4, 1, xlwt.Formula(formula))
    with_both.save(file := io.BytesIO())
    assert dict(workbook_sheets(file.getvalue())[0].formulas) == {(5, 2): formula}


def test_a_shared_xls_formula_counts_from_its_cell():
    one_up_and_left = b"\x4c" + struct.pack("<HH", 0xFFFF, 0xC0FF)
    assert formula_text(SimpleNamespace(biff_version=80), one_up_and_left, 5, 3, is_shared=True) == "B4"


def test_references_to_an_excel_table_become_ranges():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        doubled = {"header": "Sum", "formula": "=Mix[[#This Row],[Make]]*2"}
        columns = [{"header": "Profit [$]"}, {"header": "Make"}, doubled]
        book.add_worksheet("My mix").add_table(
            "B2:D5", {"name": "Mix", "columns": columns, "total_row": True}
        )
        summary = book.add_worksheet("Summary")
        summary.write_formula("A1", "=SUMPRODUCT(Mix[Profit '[$']],mix[make])", None, 1)
        summary.write_formula("A2", '=SUM(Mix[[#Totals],[Make]:[Sum]],Mix[],Mix[No],"Mix[Make]")', None, 1)
        book.define_name("Amounts", "=Mix[Make]")
    mix, summary = workbook_sheets(file.getvalue())
    assert mix.formulas[4, 4] == "$C4*2"
    assert list(summary.formulas.values()) == [
        "SUMPRODUCT('My mix'!$B$3:$B$4,'My mix'!$C$3:$C$4)",
        """SUM('My mix'!$C$5:$D$5,'My mix'!$B$3:$D$4,Mix[No],"Mix[Make]")""",
    ]
    assert mix.defined_names == (("Amounts", "", "'My mix'!$C$3:$C$4"),)
