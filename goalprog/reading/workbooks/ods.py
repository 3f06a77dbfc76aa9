"""OpenDocument's ods. All sheets are in one XML part, which is searched for them and parsed only in part."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import chain, repeat
from xml.etree.ElementTree import Element

from goalprog.reading.sheet import MOST_COLUMNS, Cell
from goalprog.reading.workbooks.archive import CHUNK, Archive, check_unpacked, elements
from goalprog.reading.workbooks.formats import formatted, formatted_text, iso_moment
from goalprog.reading.workbooks.scan import Rows, Scan, SheetReaders, hidden_sheet

MOST_SEARCHED_MB = 500
OFFICE, TABLE, STYLE, NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "style", "datastyle")
)
_ATTRIBUTES = rb"""\s(?:[^>"']|"[^"]*"|'[^']*')*+>"""
_SPREADSHEET_PROGRAMS = re.compile("Office|Gnumeric|Calligra")


def ods_sheets(archive: Archive) -> SheetReaders:
    book = _Book(archive)
    shown = {name: partial(book.rows, *span) for name, span in book.sheets.items()}
    return {**dict.fromkeys(book.hidden, hidden_sheet), **shown}


class _Book:
    def __init__(self, archive: Archive) -> None:
        self._archive, self._stream = archive, archive.zip.open("content.xml")
        size = archive.zip.getinfo("content.xml").file_size
        check_unpacked(size, MOST_SEARCHED_MB)
        # The root declares the namespaces, so a sheet can be parsed with nothing else before it.
        self._root = re.findall(rb"<[\w:]*document-content" + _ATTRIBUTES, self._stream.read(CHUNK))[0]
        tags = dict(self._table_tags())
        starts = [*tags, size]
        self._styles = {
            (element.get(f"{STYLE}family", "data"), name): element
            for _, element in chain(archive.elements("styles.xml"), self._elements(0, starts[0]))
            if (name := element.get(f"{STYLE}name")) and element.tag.endswith("style")
        }
        self._codes: dict[str, str] = {}
        self.sheets: dict[str, tuple[int, int]] = {}
        self.hidden: list[str] = []
        for (start, tag), end in zip(tags.items(), starts[1:], strict=True):
            _, table = next(elements([self._root + tag.rstrip(b"/>") + b"/>"]))
            style = self._styles.get(("table", table.get(f"{TABLE}style-name", "")), ())
            if any(part.get(f"{TABLE}display") == "false" for part in style):
                self.hidden.append(table.get(f"{TABLE}name", ""))
            else:
                self.sheets.setdefault(table.get(f"{TABLE}name", ""), (start, end))
        generator = archive.root("meta.xml").findtext("meta/generator", "")
        self._is_trusted = bool(_SPREADSHEET_PROGRAMS.search(generator))

    def _table_tags(self) -> Iterator[tuple[int, bytes]]:
        """Where each sheet begins, and its opening tag."""
        prefix = re.findall(rb"xmlns:(\w+)=." + TABLE.strip("{}").encode(), self._root)[0]
        opening, rest = re.compile(b"<" + prefix + b":table(?:>|" + _ATTRIBUTES + b")"), b""
        self._stream.seek(0)
        while chunk := self._stream.read(16 * CHUNK):
            text = rest + chunk
            # The last tag may be unfinished, and waits for the next chunk.
            offset, end = self._stream.tell() - len(text), max(text.rfind(b"<"), len(text) - CHUNK)
            yield from ((offset + tag.start(), tag[0]) for tag in opening.finditer(text, 0, end))
            rest = text[end:]

    def _elements(self, start: int, end: int) -> Iterator[tuple[str, Element]]:
        self._stream.seek(start)
        chunks = self._archive.chunks(self._stream, end - start)
        return elements(chain([self._root], chunks) if start else chunks, is_whole=False)

    def rows(self, start: int, end: int, scan: Scan) -> Rows:
        scan.formulas.is_trusted = self._is_trusted
        number = 1
        column_styles: list[str] = []
        for tag, line in self._elements(start, end):
            if tag == "table":
                return
            if tag == "table-column":
                first = len(column_styles) + 1
                count = min(_count(line, "columns-repeated"), MOST_COLUMNS + 1 - first)
                column_styles += repeat(line.get(f"{TABLE}default-cell-style-name", ""), count)
                if _is_hidden(line):
                    scan.hidden_columns.update(range(first, first + count))
            elif tag == "table-row":
                scan.budget.spend(len(line) // 16)
                repeats = _count(line, "rows-repeated")
                is_plain = repeats > 1 and not any(map(_is_noted, line))
                for again in range(repeats):
                    if not (again and is_plain):
                        cells = self._row(line, number + again, column_styles, scan)
                    # The million empty rows that end a formatted sheet are not spelled out.
                    if not cells:
                        break
                    scan.budget.spend(bool(again))
                    if _is_hidden(line):
                        scan.hidden_rows.add(number + again)
                    yield number + again, cells.copy()
                number += repeats
                line.clear()
        raise ValueError("the sheet has no end")

    def _row(self, row: Element, number: int, column_styles: list[str], scan: Scan) -> list[Cell]:
        cells: list[Cell] = []
        first = 1
        for cell in row:
            count, formula = _count(cell, "columns-repeated"), cell.get(f"{TABLE}formula")
            if len(cell) or formula or cell.get(f"{OFFICE}value-type"):
                own_style = cell.get(f"{TABLE}style-name") or row.get(f"{TABLE}default-cell-style-name")
                cells += repeat("", min(first, MOST_COLUMNS + 1) - 1 - len(cells))
                for column in range(len(cells) + 1, min(first + count, MOST_COLUMNS + 2)):
                    value = self._value(cell, own_style or "".join(column_styles[column - 1 : column]))
                    cells.append("" if value is None else value)
                    if formula:
                        scan.budget.spend(value in (None, ""))
                        text = re.sub(r"^\w+:|\[\.|(?<=:)\.|]", "", formula).replace(";", ",")
                        scan.formulas.add(number, column, text, value)
                high, wide = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
                if high * wide > 1:
                    scan.merges.append((number, number + high - 1, first, first + wide - 1))
            first += count
        return (
            cells if any(cell != "" for cell in cells) or row.find(f"*[@{TABLE}formula]") is not None else []
        )

    def _value(self, cell: Element, style: str) -> Cell | None:
        """None if nothing was saved, not even an empty text."""
        kind, lines = cell.get(f"{OFFICE}value-type"), cell.findall("p")
        text = "\n".join(map(_text, lines)).strip()
        if style not in self._codes:
            self._codes[style] = self._cell_code(style)
        if kind in (None, "string", "void") or text.startswith(("#", "Err:")):
            text = formatted_text(text, self._codes[style])
            return text or cell.get(f"{OFFICE}string-value", "" if kind or lines else None)
        if kind == "boolean":
            return cell.get(f"{OFFICE}boolean-value", text).upper()
        if (saved := cell.get(f"{OFFICE}{kind}-value") or cell.get(f"{OFFICE}value")) in (None, ""):
            return text or None
        if kind in ("date", "time"):
            return iso_moment(saved)
        return formatted(
            float(saved), "" if kind == "percentage" else self._codes[style] or _code_showing(text)
        )

    def _cell_code(self, name: str) -> str:
        """A cell style's number format, as Excel would write it."""
        if (style := self._styles.get(("table-cell", name))) is None:
            return ""
        if (data := self._styles.get(("data", style.get(f"{STYLE}data-style-name", "")))) is None:
            return self._cell_code(style.get(f"{STYLE}parent-style-name", ""))
        sections = [
            f"[{case.attrib[f'{STYLE}condition'].removeprefix('value()').replace('!=', '<>')}]{_code(other)}"
            for case in data.findall("map")
            if (other := self._styles.get(("data", case.attrib[f"{STYLE}apply-style-name"]))) is not None
        ]
        return ";".join([*sections, _code(data)])


def _is_noted(cell: Element) -> bool:
    """A formula or a merge is noted anew in each copy of a repeated row."""
    return (
        bool(cell.get(f"{TABLE}formula"))
        or _count(cell, "rows-spanned") * _count(cell, "columns-spanned") > 1
    )


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{TABLE}number-{what}", 1))


def _is_hidden(line: Element) -> bool:
    return line.get(f"{TABLE}visibility") in ("collapse", "filter")


def _text(element: Element) -> str:
    if element.tag in ("s", "tab", "line-break"):
        return " "
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)


def _quoted(text: str) -> str:
    return '"' + text.replace('"', "") + '"'


def _code(style: Element) -> str:
    code = ""
    for part in style:
        if part.tag in ("text", "currency-symbol"):
            code += _quoted(part.text or "")
        elif part.tag == "number":
            code += "0" * min(int(part.get(f"{NUMBER}min-integer-digits", 1)), 30) or "#"
            if float(part.get(f"{NUMBER}display-factor", 1)) != 1:
                code += ","
    return code


def _code_showing(text: str) -> str:
    """For a cell without a style: the format that its text shows."""
    if re.fullmatch(r"0\d+", text):
        return "0" * len(text)
    around = re.fullmatch(r"(\D*)\d(?:[\d.,'\s]*\d)?(\D*)", text)
    return f"{_quoted(around[1])}0{_quoted(around[2])}" if around else ""
