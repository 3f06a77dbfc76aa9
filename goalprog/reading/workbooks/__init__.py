"""Reading workbooks as sheets: xlsx, xls and ods.

Each format has a reader here. For an xlsx file of 200,000 cells, these take 1.2 to 1.7 s of processor time.
python-calamine 0.11 takes 0.1 s, but it turns an error such as #DIV/0! into an empty cell, which would count
as 0, and it gives no number formats, formulas or defined names. openpyxl 3.1 reads only xlsx, and takes
3.4 s, since it needs one pass for the formulas and another for their results.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial

from goalprog.reading.decoding import NOT_A_TABLE
from goalprog.reading.sheet import CellBudget, Sheet
from goalprog.reading.workbooks.archive import Archive
from goalprog.reading.workbooks.ods import open_ods
from goalprog.reading.workbooks.scan import OpenWorkbook, SheetScan
from goalprog.reading.workbooks.xls import open_xls
from goalprog.reading.workbooks.xlsx import open_xlsx, workbook_path
from models.errors import InputError

# The first bytes of a file. Both xlsx and ods are zip archives, and xls is an OLE compound file.
ZIP_SIGNATURE = b"PK\x03\x04"
OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """Return whether a file begins as a workbook does."""
    return content.startswith((ZIP_SIGNATURE, OLE_SIGNATURE))


def workbook_sheets(content: bytes) -> list[Sheet]:
    """Return the visible sheets that hold anything.

    If the workbook has several, a long one comes with only its first rows. `Sheet.whole` reads the rest.
    """
    sheets = []
    hidden_names = []
    budget = CellBudget()
    with _open_workbook(content) as workbook:
        for name, read_rows in workbook.readers.items():
            scan = SheetScan(budget, is_preview=len(workbook.readers) > 1)
            sheet = replace(scan.to_sheet(name, read_rows(scan)), defined_names=workbook.defined_names)
            if scan.is_hidden:
                hidden_names.append(name)
            if scan.is_truncated:
                sheet = replace(sheet, read_whole=cache(partial(_read_whole_sheet, content, name)))
            if not sheet.rows:
                # An empty preview does not show that the rest is empty too.
                sheet = sheet.whole
            if sheet.rows:
                sheets.append(sheet)
    return [replace(sheet, hidden_sheets=tuple(hidden_names)) for sheet in sheets]


def _read_whole_sheet(content: bytes, name: str) -> Sheet:
    # The file is opened anew, since keeping it open would hold its unpacked texts in memory.
    with _open_workbook(content) as workbook:
        scan = SheetScan(CellBudget())
        sheet = scan.to_sheet(name, workbook.readers[name](scan))
        return replace(sheet, defined_names=workbook.defined_names)


@contextmanager
def _open_workbook(content: bytes) -> Iterator[OpenWorkbook]:
    """Give the open workbook. Any failure, here or in the `with` block, becomes an InputError."""
    try:
        yield _open_by_format(content)
    except InputError:
        raise
    # A damaged file causes every kind of exception.
    except Exception:
        raise InputError(
            "The workbook cannot be opened. It is damaged, or it has a password. "
            "Open it in your spreadsheet program and save a copy without one."
        ) from None


def _open_by_format(content: bytes) -> OpenWorkbook:
    if content.startswith(OLE_SIGNATURE):
        return open_xls(content)
    archive = Archive(content)
    if "content.xml" in archive.names:
        return open_ods(archive)
    if workbook_path(archive) in archive.names:
        return open_xlsx(archive)
    raise InputError(NOT_A_TABLE)
