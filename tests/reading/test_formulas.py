"""A formula that nobody calculated used to be read as the 0 that was saved with it."""

import io
import zipfile

import pytest
import xlwt

from goalprog.importing.intake import take_in
from tests.reference.spreadsheets import Xml, ods, xls, xlsx, xlsx_with_results, zipped

HEADINGS = ["product", "income", "time:Saw", "time:Paint"]


def table(cell):
    return [HEADINGS, ["Table", 40, cell, 2]]


def in_ods(text):
    saved = 'office:value-type="float" office:value="0"'
    return ods({"Data": table(Xml(f'<table:table-cell table:formula="of:={text}" {saved}/>'))})


def as_excel_saves(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    parts = {name: archive.read(name) for name in archive.namelist()}
    return zipped({name: xml.replace(b' fullCalcOnLoad="1"', b"") for name, xml in parts.items()})


WRITERS = {
    "saved 0": lambda text: xlsx_with_results(table((text, 0))),
    "nothing saved": lambda text: xlsx({"Data": table(f"={text}")}),
    "xls": lambda text: xls({"Data": table(xlwt.Formula(text))}),
    "ods": lambda text: in_ods(text.replace("B2", "[.B2]").replace("D2", "[.D2]")),
}


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("text", ["55-15", "B2/D2", "SQRT(B2)"])
def test_it_is_refused_with_its_place_and_the_cure(refusal, writer, text):
    message = refusal(WRITERS[writer](text))
    assert message.startswith("Row 2 (Table), column C (time:Saw): the formula was never calculated.")
    assert "recalculate it" in message


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("text", ["5-5", "B2-20*D2", "MAX(0,D2-B2)", "IF(B2>D2,0,1)"])
def test_a_true_zero_is_read(read, writer, text):
    assert read(WRITERS[writer](text)).shop.products[0].times == (0, 2)


def test_a_spreadsheet_program_is_believed_unless_it_is_plainly_wrong(read, refusal):
    assert read(as_excel_saves(WRITERS["saved 0"]("Other!A1"))).shop.products[0].times == (0, 2)
    assert not read.notes
    assert "never calculated" in refusal(as_excel_saves(WRITERS["saved 0"]("55-15")))


def test_a_zero_among_saved_results_is_read_with_a_note(read):
    rows = [*table(("Other!A1", 0)), ["Shelf", 9, ("Other!A2", 3), 1]]
    assert [product.times for product in read(xlsx_with_results(rows)).shop.products] == [(0, 2), (3, 1)]
    assert "in C2" in read.notes


def test_a_totals_row_need_not_be_calculated(read):
    rows = [*table(1), ["Shelf", 9, 3, 1], ["Total", *((f"SUM({c}2:{c}3)", 0) for c in "BCD")]]
    assert read(xlsx_with_results(rows)).shop.names == ("Table", "Shelf")


def test_a_name_must_be_calculated(refusal):
    assert "Row 2, column A (product): the formula" in refusal(xlsx({"Data": [HEADINGS, ["=Z!A1", 4, 1, 2]]}))


def test_the_price_does_not_stand_in_for_an_uncalculated_margin():
    rows = [["Item", "Price", "Margin", "Saw min"], ["Table", 55, ("B2-15", 0), 3]]
    (fault,) = take_in("Plant", xlsx_with_results(rows)).ledger.faults
    assert fault.startswith("Row 2 (Table), column C (Margin): the formula")
