"""Workbooks: xlsx, xls and ods.

The readers that take all three turn an error such as #DIV/0! into an empty cell, which would count as 0,
and they tell neither a cell's format nor whether its formula was calculated.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial

from goalprog.reading.decoding import NOT_A_TABLE
from goalprog.reading.sheet import Budget, Sheet
from goalprog.reading.workbooks.archive import Archive
from goalprog.reading.workbooks.ods import ods_sheets
from goalprog.reading.workbooks.scan import Scan, SheetReaders
from goalprog.reading.workbooks.xls import xls_sheets
from goalprog.reading.workbooks.xlsx import xlsx_sheets
from models.errors import InputError

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP, OLE))


def workbook_sheets(content: bytes) -> list[Sheet]:
    """The visible sheets that hold anything. Of several, long ones come cut short: see `Sheet.whole`."""
    sheets, hidden, budget = [], [], Budget()
    with _opened(content) as readers:
        for name, read in readers.items():
            scan = Scan(budget, is_glance=len(readers) > 1)
            sheet = scan.sheet(name, read(scan))
            if scan.is_hidden:
                hidden.append(name)
            if scan.is_cut:
                sheet = replace(sheet, read_whole=cache(partial(_whole_sheet, content, name)))
            if (sheet := sheet if sheet.rows else sheet.whole).rows:
                sheets.append(sheet)
    return [replace(it, hidden_sheets=tuple(hidden)) for it in sheets]


def _whole_sheet(content: bytes, name: str) -> Sheet:
    """The file is opened anew, since keeping it open would hold its unpacked texts in memory."""
    with _opened(content) as readers:
        scan = Scan(Budget())
        return scan.sheet(name, readers[name](scan))


@contextmanager
def _opened(content: bytes) -> Iterator[SheetReaders]:
    try:
        if content.startswith(OLE):
            yield xls_sheets(content)
        elif "content.xml" in (archive := Archive(content)).names:
            yield ods_sheets(archive)
        elif "xl/workbook.xml" in archive.names:
            yield xlsx_sheets(archive)
        else:
            raise InputError(NOT_A_TABLE)
    except InputError:
        raise
    # A damaged file causes every kind of exception.
    except Exception:
        raise InputError(
            "The workbook cannot be opened. It is damaged, or it has a password. "
            "Open it in your spreadsheet program and save a copy without one."
        ) from None
