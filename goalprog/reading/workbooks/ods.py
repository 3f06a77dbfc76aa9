"""Reading OpenDocument's ods format.

All sheets are in one XML part. It is searched for where each one begins, and parsed only as far as needed.
"""

import re
from collections.abc import Iterable, Iterator
from datetime import timedelta
from functools import partial
from itertools import chain, repeat
from xml.etree.ElementTree import Element

from goalprog.reading.clock_times import clock_seconds
from goalprog.reading.formulas import DefinedName
from goalprog.reading.sheet import MOST_COLUMNS, Cell, HoursAndMinutes
from goalprog.reading.workbooks.archive import CHUNK_BYTES, Archive, check_unpacked_size, parse_elements
from goalprog.reading.workbooks.formats import formatted_number, formatted_text, iso_duration_or_date
from goalprog.reading.workbooks.notation import from_ods_range, from_open_formula
from goalprog.reading.workbooks.ods_styles import OFFICE, TABLE, Styles, format_code_showing
from goalprog.reading.workbooks.scan import (
    XML_CELLS_PER_BUDGET_CELL,
    MergedRange,
    NumberedRows,
    OpenWorkbook,
    SheetScan,
    read_hidden_sheet,
)

MOST_SEARCHED_MB = 500
_SEARCH_CHUNK_BYTES = 16 * CHUNK_BYTES
# The attributes of an opening tag and its closing bracket. A quoted value may hold such a bracket too.
_REST_OF_TAG = rb"""\s(?:[^>"']|"[^"]*"|'[^']*')*+>"""
_SHEET_TAG = re.compile(rb"<\w+:table\b")
# These calculate before they save, unlike the libraries that write ods.
_SPREADSHEET_PROGRAMS = re.compile("Office|Gnumeric|Calligra")
# One column past the limit is enough to have a sheet refused.
_LAST_COLUMN_READ = MOST_COLUMNS + 1
_ERROR_PREFIXES = ("#", "Err:")


def open_ods(archive: Archive) -> OpenWorkbook:
    """Return a reader for each sheet of an ods file, and its defined names."""
    workbook = _Workbook(archive)
    hidden = dict.fromkeys(workbook.hidden_sheets, read_hidden_sheet)
    visible = {
        name: partial(workbook.read_rows, start, end) for name, (start, end) in workbook.sheet_spans.items()
    }
    return OpenWorkbook({**hidden, **visible}, workbook.defined_names)


class _Workbook:
    """An ods file's styles, and where its sheets lie in its content."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._content = archive.zip.open("content.xml")
        size = archive.zip.getinfo("content.xml").file_size
        check_unpacked_size(size, MOST_SEARCHED_MB)
        # The root declares the namespaces, so a sheet can be parsed with nothing else before it.
        head = self._content.read(CHUNK_BYTES)
        self._root_tag = re.findall(rb"<[\w:]*document-content" + _REST_OF_TAG, head)[0]

        tags = dict(self._find_tags())
        self.defined_names = tuple(self._defined_names(tags.values()))
        sheet_tags = {offset: tag for offset, tag in tags.items() if _SHEET_TAG.match(tag)}
        boundaries = [*sheet_tags, size]
        before_first_sheet = self._elements_between(0, boundaries[0])
        self._styles = Styles(chain(archive.elements("styles.xml"), before_first_sheet))

        # The offsets at which each visible sheet begins and ends, by its name.
        self.sheet_spans: dict[str, tuple[int, int]] = {}
        self.hidden_sheets: list[str] = []
        for (start, tag), end in zip(sheet_tags.items(), boundaries[1:], strict=True):
            sheet = self._parse_opening_tag(tag)
            name = sheet.get(f"{TABLE}name", "")
            if self._styles.hides_sheet(sheet.get(f"{TABLE}style-name", "")):
                self.hidden_sheets.append(name)
            else:
                self.sheet_spans.setdefault(name, (start, end))

        generator = archive.root("meta.xml").findtext("meta/generator", "")
        self._is_trusted = bool(_SPREADSHEET_PROGRAMS.search(generator))

    def read_rows(self, start: int, end: int, scan: SheetScan) -> NumberedRows:
        """Yield a sheet's filled rows, and note its formulas and its merged and hidden cells in the scan."""
        scan.results.is_trusted = self._is_trusted
        yield from _SheetParser(self._styles, scan).rows(self._elements_between(start, end))

    def _find_tags(self) -> Iterator[tuple[int, bytes]]:
        """Yield each tag that opens or closes a sheet or that defines a name, with its offset."""
        table_prefix = re.findall(rb"xmlns:(\w+)=." + TABLE.strip("{}").encode(), self._root_tag)[0]
        wanted_tag = re.compile(
            b"</?" + table_prefix + b":(?:table|named-range|named-expression)(?:>|" + _REST_OF_TAG + b")"
        )
        unsearched = b""
        self._content.seek(0)
        while chunk := self._content.read(_SEARCH_CHUNK_BYTES):
            text = unsearched + chunk
            text_offset = self._content.tell() - len(text)
            # The last tag may be unfinished, and waits for the next chunk.
            search_end = max(text.rfind(b"<"), len(text) - CHUNK_BYTES)
            for tag in wanted_tag.finditer(text, 0, search_end):
                yield text_offset + tag.start(), tag[0]
            unsearched = text[search_end:]

    def _defined_names(self, tags: Iterable[bytes]) -> Iterator[DefinedName]:
        """Yield the names that these tags define. One that is defined inside a sheet holds only there."""
        sheet = ""
        for tag in tags:
            if tag.startswith(b"</"):
                if b":table" in tag:
                    sheet = ""
                continue
            element = self._parse_opening_tag(tag)
            name = element.get(f"{TABLE}name", "")
            if element.tag == "named-range":
                yield DefinedName(name, sheet, from_ods_range(element.get(f"{TABLE}cell-range-address", "")))
            elif element.tag == "named-expression":
                yield DefinedName(name, sheet, from_open_formula(element.get(f"{TABLE}expression", "")))
            elif not tag.endswith(b"/>"):
                sheet = name

    def _parse_opening_tag(self, tag: bytes) -> Element:
        """Return an empty element with the attributes of this tag."""
        self_closing_tag = tag.rstrip(b"/>") + b"/>"
        _, element = next(parse_elements([self._root_tag + self_closing_tag]))
        return element

    def _elements_between(self, start: int, end: int) -> Iterator[tuple[str, Element]]:
        """Return the tags and elements that end between two offsets of the content."""
        self._content.seek(start)
        chunks = self._archive.chunks(self._content, end - start)
        if start > 0:
            chunks = chain([self._root_tag], chunks)
        return parse_elements(chunks, is_whole=False)


class _SheetParser:
    """Turns the elements of one sheet into rows. One element may stand for many equal rows or cells."""

    def __init__(self, styles: Styles, scan: SheetScan) -> None:
        self._styles = styles
        self._scan = scan
        # The name of each column's default cell style.
        self._column_styles: list[str] = []

    def rows(self, elements: Iterator[tuple[str, Element]]) -> NumberedRows:
        """Yield the filled rows, up to the end of the sheet."""
        number = 1
        for tag, element in elements:
            if tag == "table":
                return
            if tag == "table-column":
                self._add_columns(element)
            elif tag == "table-row":
                self._scan.budget.spend(len(element) // XML_CELLS_PER_BUDGET_CELL)
                copies = _count(element, "rows-repeated")
                yield from self._row_copies(element, range(number, number + copies))
                number += copies
                element.clear()
        raise ValueError("the sheet has no end")

    def _add_columns(self, element: Element) -> None:
        first = len(self._column_styles) + 1
        count = min(_count(element, "columns-repeated"), MOST_COLUMNS - len(self._column_styles))
        self._column_styles += repeat(element.get(f"{TABLE}default-cell-style-name", ""), count)
        if _is_hidden(element):
            self._scan.hidden_columns.update(range(first, first + count))

    def _row_copies(self, row: Element, numbers: range) -> NumberedRows:
        """Yield a row once for each of these numbers, unless it is empty."""
        is_repeated = numbers.stop > numbers.start + 1
        # A formula or a merge is noted anew in each copy of a repeated row. Other rows are parsed once.
        can_reuse_cells = is_repeated and not any(map(_has_formula_or_merge, row))
        for number in numbers:
            is_first = number == numbers.start
            if is_first or not can_reuse_cells:
                cells = self._row_cells(row, number)
            # The million empty rows that end a formatted sheet are not spelled out.
            if not cells:
                return
            if not is_first:
                self._scan.budget.spend(1)
            if _is_hidden(row):
                self._scan.hidden_rows.add(number)
            yield number, cells.copy()

    def _row_cells(self, row: Element, row_number: int) -> list[Cell]:
        """Return a row's cells, or none at all if it has neither a value nor a formula."""
        cells: list[Cell] = []
        row_style = row.get(f"{TABLE}default-cell-style-name")
        looks = []
        first_column = 1
        for cell in row:
            copies = _count(cell, "columns-repeated")
            formula = cell.get(f"{TABLE}formula")
            has_content = len(cell) > 0 or formula or cell.get(f"{OFFICE}value-type")
            if has_content:
                own_style = cell.get(f"{TABLE}style-name") or row_style
                columns_before = min(first_column, _LAST_COLUMN_READ) - 1
                last_column = min(first_column + copies - 1, _LAST_COLUMN_READ)
                cells += repeat("", columns_before - len(cells))
                for column in range(len(cells) + 1, last_column + 1):
                    value = self._cell_value(cell, own_style or self._column_style(column))
                    cells.append("" if value is None else value)
                    if formula:
                        self._note_formula(cell, row_number, column, value)
                self._note_merged_range(cell, row_number, first_column)
                looks.append(self._styles.look(own_style or self._column_style(first_column)))
                self._note_comments(cell, row_number, first_column)
            first_column += copies
        self._scan.add_looks(row_number, looks)
        if any(cell != "" for cell in cells) or row.find(f"*[@{TABLE}formula]") is not None:
            return cells
        return []

    def _column_style(self, column: int) -> str:
        if column > len(self._column_styles):
            return ""
        return self._column_styles[column - 1]

    def _note_formula(self, cell: Element, row: int, column: int, value: Cell | None) -> None:
        if value in (None, ""):
            # The formula takes memory, though the sheet may drop its empty cell uncounted.
            self._scan.budget.spend(1)
        formula = partial(_translated, cell.attrib[f"{TABLE}formula"])
        last = (
            row + _count(cell, "matrix-rows-spanned") - 1,
            column + _count(cell, "matrix-columns-spanned") - 1,
        )
        if last != (row, column):
            self._scan.add_array_formula((row, column), last, formula)
        self._scan.add_formula(row, column, formula, value)

    def _note_comments(self, cell: Element, row: int, column: int) -> None:
        """Note the comment and the text boxes of a cell. Its own text is in the paragraphs right below it."""
        for attached in cell:
            if attached.tag != "p":
                self._scan.add_comment(row, column, " ".join(map(_text_in, attached.iter("p"))))

    def _note_merged_range(self, cell: Element, top: int, left: int) -> None:
        height = _count(cell, "rows-spanned")
        width = _count(cell, "columns-spanned")
        if height * width > 1:
            self._scan.merged_ranges.append(MergedRange(top, top + height - 1, left, left + width - 1))

    def _cell_value(self, cell: Element, style_name: str) -> Cell | None:
        """Return what a cell holds, or None if nothing was saved, not even an empty text."""
        value_type = cell.get(f"{OFFICE}value-type")
        paragraphs = cell.findall("p")
        shown_text = "\n".join(map(_text_in, paragraphs)).strip()
        format_code = self._styles.format_code(style_name)

        # An error may be saved as the number 0, so only its text gives it away.
        if value_type in (None, "string", "void") or shown_text.startswith(_ERROR_PREFIXES):
            text = formatted_text(shown_text, format_code)
            if text:
                return text
            is_saved = value_type or paragraphs
            return cell.get(f"{OFFICE}string-value", "" if is_saved else None)
        if value_type == "boolean":
            return cell.get(f"{OFFICE}boolean-value", shown_text).upper()

        saved = cell.get(f"{OFFICE}{value_type}-value") or cell.get(f"{OFFICE}value")
        if not saved:
            return shown_text or None
        if value_type in ("date", "time"):
            return _as_shown(iso_duration_or_date(saved), shown_text)
        if value_type == "percentage":
            return formatted_number(float(saved), "0%")
        return formatted_number(float(saved), format_code or format_code_showing(shown_text))


def _as_shown(cell: Cell, shown_text: str) -> Cell:
    """Return a duration as hours and minutes if the file shows it so, and any other cell as it is."""
    if isinstance(cell, timedelta) and shown_text.count(":") == 1:
        seconds = cell.total_seconds()
        if seconds == clock_seconds(shown_text) and cell < timedelta(days=1):
            return HoursAndMinutes(seconds=seconds)
    return cell


def _translated(formula: str, _row: int, _column: int) -> str:
    """Return a formula in Excel's notation. It is written out in each cell, so the place does not matter."""
    return from_open_formula(formula)


def _has_formula_or_merge(cell: Element) -> bool:
    if cell.get(f"{TABLE}formula"):
        return True
    return _count(cell, "rows-spanned") * _count(cell, "columns-spanned") > 1


def _count(element: Element, what: str) -> int:
    """Return how many rows or columns an element is repeated over or spans, which is 1 by default."""
    return int(element.get(f"{TABLE}number-{what}", 1))


def _is_hidden(row_or_column: Element) -> bool:
    return row_or_column.get(f"{TABLE}visibility") in ("collapse", "filter")


def _text_in(element: Element) -> str:
    """Return all the text in an element. A run of spaces, a tab or a line break becomes one space."""
    if element.tag in ("s", "tab", "line-break"):
        return " "
    return (element.text or "") + "".join(_text_in(child) + (child.tail or "") for child in element)
