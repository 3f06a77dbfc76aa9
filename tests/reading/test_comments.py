"""What a workbook says beside its cells: comments, text boxes, and rows that are struck or coloured."""

import io
import zipfile

import pytest
import xlsxwriter
import xlwt
from openpyxl.comments import Comment

from goalprog.reading.workbooks import workbook_sheets
from tests.reference.spreadsheets import Xml, ods, xls, xlsx, zipped

ROWS = [["Item", "Price"], ["Jam", 9], ["Curd", 7]]


def only_sheet(content):
    [sheet] = workbook_sheets(content)
    return sheet


def commented(text):
    return xlsx({"Data": ROWS}, lambda sheet: setattr(sheet["B3"], "comment", Comment(text, "Sales")))


def changed(content, change):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return zipped({name: change(name, archive.read(name)) for name in archive.namelist()})


def test_a_comment_in_xlsx():
    assert only_sheet(commented("Now 8,\nsince May")).comments == {(3, 2): "Now 8, since May"}


def test_a_threaded_comment_loses_excels_preamble():
    text = "[Threaded comment]\n\nYour version can read it: fwlink/?linkid=870924\n\nComment:\n    Now 8"
    assert only_sheet(commented(text)).comments == {(3, 2): "Now 8"}


def test_a_text_box_in_xlsx():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ROWS[0])
        sheet.insert_textbox("D5", "The kettle is down\nfor 6 hours")
    assert only_sheet(file.getvalue()).comments == {(5, 4): "The kettle is down for 6 hours"}


def test_damaged_comments_do_not_cost_the_cells():
    content = changed(commented("Now 8"), lambda name, part: part[:-9] if "comments/" in name else part)
    sheet = only_sheet(content)
    assert sheet.at(3, 2) == 7 and "damaged" in sheet.comments[1, 1]


def test_a_comment_in_ods_is_no_part_of_its_cell():
    cell = Xml(
        '<table:table-cell office:value-type="string">'
        "<office:annotation><text:p>Not in May</text:p></office:annotation><text:p>Curd</text:p>"
        "</table:table-cell>"
    )
    sheet = only_sheet(ods({"Data": [*ROWS[:2], [cell, 7]]}))
    assert (sheet.at(3, 1), sheet.comments) == ("Curd", {(3, 1): "Not in May"})


def struck_xls():
    return xls({"Data": ROWS}, lambda sheet: sheet.write(2, 0, "Curd", xlwt.easyxf("font: struck_out on")))


def struck_ods():
    cell = Xml('<table:table-cell table:style-name="out"><text:p>Curd</text:p></table:table-cell>')
    style = (
        b'<office:automatic-styles><style:style style:name="out" style:family="table-cell">'
        b'<style:text-properties style:text-line-through-style="solid"/></style:style>'
    )
    content = ods({"Data": [*ROWS[:2], [cell, 7]]})
    return changed(content, lambda _, part: part.replace(b"<office:automatic-styles>", style))


@pytest.mark.parametrize("content", [struck_xls, struck_ods])
def test_a_row_that_is_struck_through(content):
    assert only_sheet(content()).struck_rows == {3}


def grey_xls():
    grey = xlwt.easyxf("pattern: pattern solid, fore_colour gray25")
    return xls({"Data": ROWS}, lambda sheet: sheet.write(2, 0, "Curd", grey))


def grey_ods():
    struck = b'<style:text-properties style:text-line-through-style="solid"/>'
    grey = (
        b'<style:table-cell-properties xmlns:fo="urn:oasis:names:tc:opendocument:xmlns:xsl-fo-compatible:1.0"'
        b' fo:background-color="#cccccc"/>'
    )
    return changed(struck_ods(), lambda _, part: part.replace(struck, grey))


@pytest.mark.parametrize("content", [grey_xls, grey_ods])
def test_a_row_that_is_coloured(content):
    sheet = only_sheet(content())
    assert (list(sheet.row_colours), sheet.struck_rows) == ([3], set())
