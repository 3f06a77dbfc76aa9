"""The comments and text boxes of an xlsx sheet, which are kept in parts of their own."""

import re
from xml.etree.ElementTree import Element, ParseError

from goalprog.reading.sheet import column_number
from goalprog.reading.workbooks.archive import Archive
from goalprog.reading.workbooks.scan import SheetScan

_REFERENCE = re.compile(r"([A-Z]+)(\d+)")
# Excel copies each threaded comment into a plain one, after a paragraph for its older versions.
_THREAD_PREAMBLE = re.compile(r"\A\[[^\]]+\].*?linkid=870924\s+[^:\n]*:", re.DOTALL)


def note_comments(archive: Archive, kind: str, path: str, scan: SheetScan) -> None:
    """Note in the scan what one of the parts that a sheet links to says, if it has comments or text boxes."""
    if kind not in ("comments", "drawing"):
        return
    try:
        for tag, element in archive.elements(path):
            if tag == "comment":
                _note_comment(element, scan)
            elif tag.endswith("Anchor"):
                _note_text_box(element, scan)
    except (ParseError, ValueError):
        # The cells are whole, so a damaged picture is no reason to refuse them.
        scan.add_comment(1, 1, "Some comments or text boxes are damaged, and were not read.")


def _note_comment(comment: Element, scan: SheetScan) -> None:
    if reference := _REFERENCE.match(comment.get("ref", "")):
        text = _THREAD_PREAMBLE.sub("", _text_in(comment))
        scan.add_comment(int(reference[2]), column_number(reference[1]), text)


def _note_text_box(anchor: Element, scan: SheetScan) -> None:
    # A drawing counts its rows and columns from 0.
    row, column = (int(anchor.findtext(f"from/{side}") or 0) + 1 for side in ("row", "col"))
    scan.add_comment(row, column, " ".join(map(_text_in, anchor.iter("p"))))


def _text_in(element: Element) -> str:
    return "".join(piece.text or "" for piece in element.iter("t"))
