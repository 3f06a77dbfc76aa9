"""Excel's xlsx. It is read here, since openpyxl parses every sheet's texts before it gives a cell."""

import posixpath
import re
from array import array
from functools import cached_property, partial
from itertools import repeat
from xml.etree.ElementTree import Element

from goalprog.reading.sheet import MOST_COLUMNS, Cell, column_number
from goalprog.reading.workbooks.archive import Archive, parsed
from goalprog.reading.workbooks.formats import formatted, formatted_text, iso_moment
from goalprog.reading.workbooks.scan import Rows, Scan, SheetReaders, hidden_sheet

YES = ("1", "true")
# The formats that a file names only by number, as far as they change a number's meaning.
BUILT_IN = {
    **dict.fromkeys([*range(14, 18), 22, *range(27, 32), *range(34, 37), *range(50, 59)], "yyyy-mm-dd"),
    **dict.fromkeys([*range(18, 22), 32, 33, 45, 47], "h:mm:ss"),
    46: "[h]:mm:ss",
}
_ITEM = re.compile(rb"<(?:\w+:)?si\b")
_PLAIN_ITEM = re.compile(rb"<si><t>([^<&_]*)</t></si>")
_AREA = re.compile(r"([A-Z]+)(\d+):([A-Z]+)(\d+)")


def xlsx_sheets(archive: Archive) -> SheetReaders:
    book = _Book(archive)
    shown = {name: partial(book.rows, part) for name, part in book.sheets.items()}
    return {**dict.fromkeys(book.hidden, hidden_sheet), **shown}


class _Book:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        book = archive.root("xl/workbook.xml")
        links = {
            link.attrib["Id"]: (
                posixpath.basename(link.attrib["Type"]),
                posixpath.normpath(posixpath.join("/xl", link.attrib["Target"])).lstrip("/"),
            )
            for link in archive.root("xl/_rels/workbook.xml.rels")
        }
        self._parts = dict(links.values())
        self.sheets: dict[str, str] = {}
        self.hidden: list[str] = []
        for sheet in book.iterfind("sheets/sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
            if sheet.get("state", "visible") != "visible":
                self.hidden.append(sheet.attrib["name"])
            elif links[link][0] == "worksheet":
                self.sheets[sheet.attrib["name"]] = links[link][1]
        self._is_1904 = any(it.get("date1904") in YES for it in book.iter("workbookPr"))
        # Programs that cannot calculate ask for it to be done on opening, or leave the settings out.
        self._is_trusted = any(it.get("fullCalcOnLoad") not in YES for it in book.iter("calcPr"))
        styles = archive.root(self._parts.get("styles", "xl/styles.xml"))
        own = {int(it.attrib["numFmtId"]): it.get("formatCode", "") for it in styles.iterfind("numFmts/*")}
        codes = BUILT_IN | own
        self._codes = {
            str(index): codes.get(int(style.get("numFmtId", 0)), "")
            for index, style in enumerate(styles.iterfind("cellXfs/xf"))
        }

    @cached_property
    def _texts(self) -> tuple[bytes, "array[int]"]:
        """The texts that all sheets share, unparsed, and where each begins and the last one ends."""
        xml = self._archive.read(self._parts.get("sharedStrings", "xl/sharedStrings.xml"))
        if xml.startswith((b"\xff\xfe", b"\xfe\xff")):
            xml = re.sub(r"<\?xml.*?\?>", "", xml.decode("utf-16"), count=1).encode()
        starts = array("L", map(re.Match.start, _ITEM.finditer(xml)))
        starts.append(xml.rindex(b"</"))
        return xml, starts

    def _shared_text(self, index: int) -> str:
        xml, starts = self._texts
        if plain := _PLAIN_ITEM.match(xml, starts[index]):
            return plain[1].decode()
        return _text(parsed(xml[: starts[0]] + xml[starts[index] : starts[index + 1]] + xml[starts[-1] :])[0])

    def rows(self, part: str, scan: Scan) -> Rows:
        scan.formulas.is_trusted = self._is_trusted
        number = 0
        for tag, element in self._archive.elements(part):
            if tag == "row":
                number = int(float(element.get("r", number + 1)))
                if _is_hidden(element, "ht"):
                    scan.hidden_rows.add(number)
                # Rows that are only formatted cost time, though no memory.
                scan.budget.spend(len(element) // 16 or not len(element))
                yield number, self._row(element, number, scan)
                element.clear()
            elif tag == "col" and _is_hidden(element, "width"):
                last = min(int(element.attrib["max"]), MOST_COLUMNS)
                scan.hidden_columns.update(range(max(int(element.attrib["min"]), 1), last + 1))
            elif tag == "mergeCell" and (area := _AREA.fullmatch(element.get("ref", ""))):
                scan.merges.append(
                    (int(area[2]), int(area[4]), column_number(area[1]), column_number(area[3]))
                )

    def _row(self, row: Element, number: int, scan: Scan) -> list[Cell]:
        cells: list[Cell] = []
        column = 0
        for cell in row.findall("c"):
            column = column_number(cell.get("r", "").rstrip("0123456789")) or column + 1
            value = self._value(cell)
            if (formula := cell.find("f")) is not None:
                scan.formulas.add(number, column, formula.text or "", value)
            if value not in (None, ""):
                cells += repeat("", min(column, MOST_COLUMNS + 1) - len(cells))
                cells[min(column, len(cells)) - 1] = value
        return cells

    def _value(self, cell: Element) -> Cell | None:
        """None if nothing was saved, not even an empty text."""
        kind, saved = cell.get("t", "n"), cell.findtext("v")
        code = self._codes.get(cell.get("s", "0"), "")
        if kind == "inlineStr":
            return formatted_text("".join(map(_text, cell.findall("is"))).strip(), code)
        if not saved:
            return saved if kind == "str" else None
        if kind == "n":
            return formatted(float(saved), code, self._is_1904) if code else float(saved) + 0.0
        if kind == "s":
            return formatted_text(self._shared_text(int(saved)).strip(), code)
        if kind == "b":
            return "TRUE" if saved in YES else "FALSE"
        return iso_moment(saved) if kind == "d" else saved.strip()


def _is_hidden(line: Element, size: str) -> bool:
    return line.get("hidden") in YES or float(line.get(size) or 1) == 0


def _text(item: Element) -> str:
    """Without the reading aids of Japanese text, and with escapes such as _x000D_ undone."""
    text = "".join(piece.text or "" for piece in (*item.findall("t"), *item.iterfind("r/t")))
    return re.sub("_x(00[0-9A-Fa-f]{2})_", lambda escape: chr(int(escape[1], 16)), text)
