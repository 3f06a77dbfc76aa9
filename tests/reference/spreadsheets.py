"""Rows of cells as files, written by other code than goalprog's own."""

import csv
import io
import zipfile
from dataclasses import dataclass
from datetime import timedelta
from xml.sax.saxutils import escape, quoteattr

import openpyxl
import xlsxwriter
import xlwt


def delimited(rows, separator=",", encoding="utf-8"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue().encode(encoding)


@dataclass
class Rich:
    """A cell with a unit in its number format, merged downwards, or with its row or column hidden."""

    value: object
    unit: str = ""
    rows: int = 1
    hides: str = ""


def rich_cells(rows):
    return [(r, c, it) for r, row in enumerate(rows) for c, it in enumerate(row) if isinstance(it, Rich)]


def plain(cell):
    return cell.value if isinstance(cell, Rich) else cell


def xlsx(sheets, touch_up=lambda sheet: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([*map(plain, row)])
        for r, c, rich in rich_cells(rows):
            cell = sheet.cell(r + 1, c + 1)
            cell.number_format = f'0.0 "{rich.unit}"'
            sheet.row_dimensions[r + 1].hidden |= rich.hides == "row"
            sheet.column_dimensions[cell.column_letter].hidden |= rich.hides == "column"
            if rich.rows > 1:
                sheet.merge_cells(f"{cell.coordinate}:{cell.column_letter}{r + rich.rows}")
        touch_up(sheet)
    book.save(file := io.BytesIO())
    return file.getvalue()


def xlsx_with_results(rows):
    """A formula is a pair of its text and the result that is saved with it."""
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if isinstance(cell, tuple):
                    sheet.write_formula(r, c, cell[0], None, cell[1])
                else:
                    sheet.write(r, c, cell)
    return file.getvalue()


def xls(sheets, touch_up=lambda sheet: None):
    book, clock = xlwt.Workbook(), xlwt.easyxf(num_format_str="[h]:mm:ss")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if isinstance(cell, timedelta):
                    sheet.write(r, c, cell / timedelta(days=1), clock)
                elif cell is not None:
                    sheet.write(r, c, plain(cell))
        for r, c, rich in rich_cells(rows):
            style = xlwt.easyxf(num_format_str=f'0.0 "{rich.unit}"')
            sheet.write_merge(r, r + rich.rows - 1, c, c, rich.value, style)
            sheet.row(r).hidden |= rich.hides == "row"
            sheet.col(c).hidden |= rich.hides == "column"
        touch_up(sheet)
    book.save(file := io.BytesIO())
    return file.getvalue()


class Xml(str):
    """An ods cell, spelled out."""


def ods(sheets, row_repeats=1):
    """Rows and sheets end in runs of empty cells, as LibreOffice writes them."""

    units = [*dict.fromkeys(it.unit for rows in sheets.values() for *_, it in rich_cells(rows))]

    def cell(value):
        if isinstance(value, Rich):
            more = f'table:style-name="ce{units.index(value.unit)}" table:number-rows-spanned="{value.rows}"'
            return cell(value.value).replace(" ", f" {more} ", 1)
        if isinstance(value, Xml):
            return value
        if value is None:
            return "<table:table-cell/>"
        if isinstance(value, timedelta):
            kind = f'"time" office:time-value="PT{value.total_seconds():.0f}S"'
        else:
            kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value!r}"'
        text = f"<text:p>{escape(str(value))}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{text}</table:table-cell>"

    def row(cells, repeats):
        filled = "".join(map(cell, cells)) + '<table:table-cell table:number-columns-repeated="16000"/>'
        shown = "filter" if any(it.hides == "row" for *_, it in rich_cells([cells])) else "visible"
        attributes = f'table:number-rows-repeated="{repeats}" table:visibility="{shown}"'
        return f"<table:table-row {attributes}>{filled}</table:table-row>"

    def columns(rows):
        hidden = {c for _, c, it in rich_cells(rows) if it.hides == "column"}
        shown = ("collapse" if c in hidden else "visible" for c in range(max(hidden, default=0) + 1))
        return "".join(f'<table:table-column table:visibility="{it}"/>' for it in shown)

    styles = "".join(
        f'<number:number-style style:name="N{n}"><number:number number:min-integer-digits="1"/>'
        f"<number:text> {unit}</number:text></number:number-style>"
        f'<style:style style:name="ce{n}" style:family="table-cell" style:data-style-name="N{n}"/>'
        for n, unit in enumerate(units)
    )
    tables = "".join(
        f"<table:table table:name={quoteattr(name)}>{columns(rows)}"
        f"{''.join(row(cells, row_repeats) for cells in rows)}{row([], 1_000_000)}</table:table>"
        for name, rows in sheets.items()
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{space}:1.0"'
        for name, space in {
            **{it: it for it in ("office", "table", "text", "style")},
            "number": "datastyle",
        }.items()
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "content.xml": f"<office:document-content {spaces}>"
            f"<office:automatic-styles>{styles}</office:automatic-styles><office:body><office:spreadsheet>{tables}"
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def zipped(parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


WORKBOOKS = {"xlsx": xlsx, "xls": xls, "ods": ods}

# A client's sheet: a title, its own headings, a number typed as text, totals and a capacity row.
CLOTHES = [
    ["Production figures for March"],
    [],
    [
        None,
        "No.",
        "Item",
        "Price",
        "Margin (€)",
        "Cutting min",
        "Sewing min",
        "Fabric m",
        "Min order",
        "Demand",
    ],
    [None, 1, "Shirt", 30, "12,50", 4, 9, 1.5, None, 400],
    [None, 2, "Dress", 80, 31, 12, 7, 3, 20, 150],
    [None, 3, "007", 20, 6, 3, 2, 0.5, None, 600],
    [None, None, "Total", 130, 49.5, 19, 18, 5, 20, 1150],
    [None, None, "Capacity", None, None, None, None, 900],
]


# A client's week: a title, article numbers, one set-up column, a totals row, and a second sheet of limits.
WEEK = {
    "Range": [
        ["Garden range, week 2"],
        [],
        ["No.", "Product", "Price (€)", "Material cost (€)", "Saw (min)", "Oil (min)", "Set-up (min)",
         "Demand", "Larch (m)"],
        ["G-1", "Bench", 200, 80, 20, 30, 15, 10, 6],
        ["G-2", "Planter", 60, 20, 10, 5, 15, 30, 1],
        [None, "Total", None, None, None, None, None, 40],
    ],
    "Stock and hours": [
        ["Material", "In stock", "Unit"],
        ["Larch", 75, "m"],
        [],
        ["Machine", "Hours per week", "Count"],
        ["Saw", 5.5, 1],
        ["Oil", 80, 2],
    ],
}  # fmt: skip
