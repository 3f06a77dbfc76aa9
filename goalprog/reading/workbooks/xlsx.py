"""Reading Excel's xlsx format.

The format's names are short: `c` is a cell, with its reference `r`, its type `t`, its style `s`, its formula
`f` and its value `v`.
"""

import posixpath
import re
from array import array
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from collections.abc import Mapping
from functools import cached_property, partial
from itertools import repeat
from typing import NamedTuple
from xml.etree.ElementTree import Element

from goalprog.reading.decoding import NOT_A_TABLE
from goalprog.reading.formulas import DefinedName, StoredFormula
from goalprog.reading.sheet import MOST_COLUMNS, Cell, column_number
from goalprog.reading.workbooks.archive import Archive, parse_root
from goalprog.reading.workbooks.formats import formatted_number, formatted_text, iso_duration_or_date
from goalprog.reading.workbooks.notation import copied_formula
from goalprog.reading.workbooks.scan import (
    XML_CELLS_PER_BUDGET_CELL,
    MergedRange,
    NumberedRows,
    OpenWorkbook,
    SheetScan,
    read_hidden_sheet,
)
from goalprog.reading.workbooks.xlsx_comments import note_comments
from goalprog.reading.workbooks.xlsx_looks import PLAIN, looks_of
from goalprog.reading.workbooks.xlsx_tables import ExcelTable, excel_table, with_plain_ranges
from models.errors import InputError

_XML_TRUE = ("1", "true")

# The formats that a file names only by number, as far as they change a number's meaning.
_DATE_FORMAT_IDS = (*range(14, 18), 22, *range(27, 32), *range(34, 37), *range(50, 59))
_CLOCK_FORMAT_IDS = (18, 19, 21, 32, 33, 45, 47)
_HOURS_AND_MINUTES_FORMAT_ID = 20
_ELAPSED_TIME_FORMAT_ID = 46
_PERCENT_FORMAT_IDS = (9, 10, 67, 68)
_BUILT_IN_FORMATS = {
    **dict.fromkeys(_PERCENT_FORMAT_IDS, "0%"),
    **dict.fromkeys(_DATE_FORMAT_IDS, "yyyy-mm-dd"),
    **dict.fromkeys(_CLOCK_FORMAT_IDS, "h:mm:ss"),
    _HOURS_AND_MINUTES_FORMAT_ID: "h:mm",
    _ELAPSED_TIME_FORMAT_ID: "[h]:mm:ss",
}

_SHARED_STRING_START = re.compile(rb"<(?:\w+:)?si\b")
# A shared string without markup or escapes, which needs no XML parser.
_PLAIN_SHARED_STRING = re.compile(rb"<si><t>([^<&_]*)</t></si>")
_RANGE = re.compile(r"([A-Z]+)(\d+):([A-Z]+)(\d+)")


def open_xlsx(archive: Archive) -> OpenWorkbook:
    """Return a reader for each sheet of an xlsx file, and its defined names."""
    workbook = _Workbook(archive)
    hidden = dict.fromkeys(workbook.hidden_sheets, read_hidden_sheet)
    visible = {name: partial(workbook.read_rows, name) for name in workbook.sheet_paths}
    return OpenWorkbook({**hidden, **visible}, workbook.defined_names)


class _Part(NamedTuple):
    """A file in the archive that another links to."""

    # Such as "worksheet", "styles" or "sharedStrings".
    kind: str
    path: str


class _Workbook:
    """An xlsx file's list of sheets, and the settings, formats and texts that they share."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        path = workbook_path(archive)
        root = archive.root(path)
        if root.tag != "workbook":
            # The documents of Word and PowerPoint are packed in the same way.
            raise InputError(NOT_A_TABLE)
        parts = _linked_parts(archive, path)

        # Where each visible sheet is in the archive, by its name.
        self.sheet_paths: dict[str, str] = {}
        self.hidden_sheets: list[str] = []
        for sheet in root.iterfind("sheets/sheet"):
            if sheet.get("state", "visible") != "visible":
                self.hidden_sheets.append(sheet.attrib["name"])
                continue
            part = parts[_link_id(sheet)]
            if part.kind == "worksheet":
                self.sheet_paths[sheet.attrib["name"]] = part.path

        self._tables = _tables(archive, self.sheet_paths)
        self.defined_names = _defined_names(root, self._tables)
        self._is_1904 = any(settings.get("date1904") in _XML_TRUE for settings in root.iter("workbookPr"))
        # Programs that cannot calculate ask for it to be done on opening, or leave the settings out.
        self._is_trusted = any(
            settings.get("fullCalcOnLoad") not in _XML_TRUE for settings in root.iter("calcPr")
        )
        paths = {part.kind: part.path for part in parts.values()}
        styles_path = paths.get("styles", archive.part_named("xl/styles.xml"))
        styles = archive.root(styles_path)
        self._format_codes = _format_codes(styles)
        self._looks = looks_of(styles)
        self._shared_strings_path = paths.get("sharedStrings", archive.part_named("xl/sharedStrings.xml"))

    @cached_property
    def _shared_strings(self) -> "_SharedStrings":
        """The shared strings, which are unpacked only once a cell needs one."""
        return _SharedStrings(self._archive.read(self._shared_strings_path))

    def read_rows(self, sheet: str, scan: SheetScan) -> NumberedRows:
        """Yield a sheet's rows, and note its formulas and its merged and hidden cells in the scan."""
        scan.results.is_trusted = self._is_trusted
        formulas = _FormulaReader(scan, sheet, self._tables)
        for part in _linked_parts(self._archive, self.sheet_paths[sheet]).values():
            note_comments(self._archive, part.kind, part.path, scan)
        number = 0
        for tag, element in self._archive.elements(self.sheet_paths[sheet]):
            if tag == "row":
                number = int(float(element.get("r", number + 1)))
                if _is_hidden(element, size_attribute="ht"):
                    scan.hidden_rows.add(number)
                # Rows that are only formatted cost time, though no memory.
                if len(element) == 0:
                    scan.budget.spend(1)
                else:
                    scan.budget.spend(len(element) // XML_CELLS_PER_BUDGET_CELL)
                if self._looks:
                    styles = (cell.get("s") for cell in element.findall("c") if len(cell))
                    scan.add_looks(number, [self._looks.get(style or "0", PLAIN) for style in styles])
                yield number, self._row_cells(element, number, formulas)
                element.clear()
            elif tag == "col":
                _note_hidden_columns(element, scan)
            elif tag == "mergeCell":
                _note_merged_range(element, scan)

    def _row_cells(self, row: Element, row_number: int, formulas: "_FormulaReader") -> list[Cell]:
        cells: list[Cell] = []
        column = 0
        for cell in row.findall("c"):
            letters = cell.get("r", "").rstrip("0123456789")
            # A cell without a reference follows the one before it.
            column = column_number(letters) or column + 1
            value = self._cell_value(cell)
            formula = cell.find("f")
            if formula is not None:
                formulas.read(formula, row_number, column, value)
            if value not in (None, ""):
                # One column past the limit is enough to have the sheet refused.
                capped_column = min(column, MOST_COLUMNS + 1)
                cells += repeat("", capped_column - len(cells))
                cells[capped_column - 1] = value
        return cells

    def _cell_value(self, cell: Element) -> Cell | None:
        """Return what a cell holds, or None if nothing was saved, not even an empty text."""
        cell_type = cell.get("t", "n")
        saved = cell.findtext("v")
        format_code = self._format_codes.get(cell.get("s", "0"), "")
        if cell_type == "inlineStr":
            text = "".join(map(_string_text, cell.findall("is")))
            return formatted_text(text.strip(), format_code)
        if not saved:
            # Only a formula that gives text can have an empty result.
            return saved if cell_type == "str" else None
        if cell_type == "n":
            if format_code:
                return formatted_number(float(saved), format_code, self._is_1904)
            # Adding 0.0 turns -0.0 into 0.0.
            return float(saved) + 0.0
        if cell_type == "s":
            return formatted_text(self._shared_strings.text(int(saved)).strip(), format_code)
        if cell_type == "b":
            return "TRUE" if saved in _XML_TRUE else "FALSE"
        if cell_type == "d":
            return iso_duration_or_date(saved)
        return saved.strip()


class _FormulaReader:
    """Notes one sheet's formulas. A formula that was filled into many cells is written only in the first."""

    def __init__(self, scan: SheetScan, sheet: str, tables: Mapping[str, ExcelTable]) -> None:
        self._scan = scan
        self._sheet = sheet
        self._tables = tables
        # Each of those shared formulas, by its index.
        self._shared: dict[str | None, StoredFormula] = {}

    def read(self, element: Element, row: int, column: int, saved_result: Cell | None) -> None:
        """Note the formula in a cell."""
        text = (element.text or "").removeprefix("=")
        formula: StoredFormula = text
        if "[" in text:
            formula = partial(self._with_plain_ranges, text)
        kind = element.get("t")
        if kind == "shared" and text:
            plain_text = self._with_plain_ranges(text, row, column)
            self._shared[element.get("si")] = partial(copied_formula, plain_text, (row, column))
        elif kind == "shared":
            formula = self._shared.get(element.get("si"), "")
        elif kind == "array" and (corners := _RANGE.fullmatch(element.get("ref", ""))):
            *_, right, bottom = corners.groups()
            self._scan.add_array_formula((row, column), (int(bottom), column_number(right)), formula)
        self._scan.formulas.add(row, column, formula)
        self._scan.results.add(row, column, saved_result)

    def _with_plain_ranges(self, text: str, row: int, _column: int) -> str:
        return with_plain_ranges(text, self._tables, self._sheet, row)


class _SharedStrings:
    """The texts that all sheets share. They are kept unparsed, and each is parsed when it is asked for."""

    def __init__(self, xml: bytes) -> None:
        if xml.startswith((BOM_UTF16_LE, BOM_UTF16_BE)):
            # The patterns need UTF-8, and the declaration would still say UTF-16.
            xml = re.sub(r"<\?xml.*?\?>", "", xml.decode("utf-16"), count=1).encode()
        self._xml = xml
        # Where each string begins, and then where the last one ends.
        self._offsets = array("L", map(re.Match.start, _SHARED_STRING_START.finditer(xml)))
        self._offsets.append(xml.rindex(b"</"))

    def text(self, index: int) -> str:
        """Return the text with this index."""
        start = self._offsets[index]
        plain = _PLAIN_SHARED_STRING.match(self._xml, start)
        if plain:
            return plain[1].decode()
        # The string is parsed as the only one in the document, whose root declares the namespaces.
        opening = self._xml[: self._offsets[0]]
        string = self._xml[start : self._offsets[index + 1]]
        closing = self._xml[self._offsets[-1] :]
        return _string_text(parse_root(opening + string + closing)[0])


def workbook_path(archive: Archive) -> str:
    """Return where the archive has its main part, or else where an xlsx file usually has it."""
    for part in _linked_parts(archive, "").values():
        if part.kind == "officeDocument" and part.path.lower().endswith(".xml"):
            return part.path
    return archive.part_named("xl/workbook.xml")


def _linked_parts(archive: Archive, source: str) -> dict[str, _Part]:
    """Return the parts that one part links to, by the ids of the links. The source "" is the whole file."""
    folder, name = posixpath.split(source)
    parts = {}
    for link in archive.root(archive.part_named(posixpath.join(folder, "_rels", f"{name}.rels"))):
        # A target is relative to its source's folder, unless it begins with a slash.
        path = posixpath.normpath(posixpath.join("/", folder, link.get("Target", ""))).lstrip("/")
        parts[link.attrib["Id"]] = _Part(posixpath.basename(link.attrib["Type"]), archive.part_named(path))
    return parts


def _tables(archive: Archive, sheet_paths: Mapping[str, str]) -> dict[str, ExcelTable]:
    """Return the tables on these sheets, by their names in small letters."""
    tables = {}
    for sheet, path in sheet_paths.items():
        for part in _linked_parts(archive, path).values():
            if part.kind == "table":
                definition = archive.root(part.path)
                if table := excel_table(definition, sheet):
                    tables[definition.get("displayName", "").lower()] = table
    return tables


def _defined_names(workbook: Element, tables: Mapping[str, ExcelTable]) -> tuple[DefinedName, ...]:
    sheets = {
        str(index): sheet.attrib["name"] for index, sheet in enumerate(workbook.iterfind("sheets/sheet"))
    }
    return tuple(
        DefinedName(
            name.get("name", ""),
            sheet=sheets.get(name.get("localSheetId", ""), ""),
            formula=with_plain_ranges((name.text or "").removeprefix("="), tables, sheet="", row=1),
        )
        for name in workbook.iterfind("definedNames/definedName")
    )


def _link_id(sheet: Element) -> str:
    """Return the id of the link to a sheet's part, whichever namespace the attribute is in."""
    for attribute, value in sheet.items():
        if attribute.endswith("}id"):
            return value
    return ""


def _format_codes(styles: Element) -> dict[str, str]:
    """Return the format code of each cell style, by the style's index as a cell spells it."""
    codes_by_id = dict(_BUILT_IN_FORMATS)
    for number_format in styles.iterfind("numFmts/*"):
        codes_by_id[int(number_format.attrib["numFmtId"])] = number_format.get("formatCode", "")
    return {
        str(index): codes_by_id.get(int(style.get("numFmtId", 0)), "")
        for index, style in enumerate(styles.iterfind("cellXfs/xf"))
    }


def _is_hidden(row_or_column: Element, size_attribute: str) -> bool:
    """Return whether a row or a column is marked as hidden, or has a size of 0."""
    if row_or_column.get("hidden") in _XML_TRUE:
        return True
    size = row_or_column.get(size_attribute)
    if not size:
        return False
    return float(size) == 0


def _note_hidden_columns(columns: Element, scan: SheetScan) -> None:
    if _is_hidden(columns, size_attribute="width"):
        first = max(int(columns.attrib["min"]), 1)
        last = min(int(columns.attrib["max"]), MOST_COLUMNS)
        scan.hidden_columns.update(range(first, last + 1))


def _note_merged_range(merge: Element, scan: SheetScan) -> None:
    corners = _RANGE.fullmatch(merge.get("ref", ""))
    if corners:
        left, top, right, bottom = corners.groups()
        merged = MergedRange(int(top), int(bottom), column_number(left), column_number(right))
        scan.merged_ranges.append(merged)


def _string_text(string: Element) -> str:
    """Return a string's text, without the reading aids of Japanese, and with escapes like _x000D_ undone."""
    pieces = string.findall("t")
    for run in string.findall("r"):
        pieces += run.findall("t")
    text = "".join([piece.text or "" for piece in pieces])
    if "_x" not in text:
        return text
    return re.sub("_x(00[0-9A-Fa-f]{2})_", lambda escape: chr(int(escape[1], 16)), text)
