"""The styles of an ods file: what they hide, how they look, and their number formats as Excel's codes."""

import re
from collections.abc import Iterable
from xml.etree.ElementTree import Element

from goalprog.reading.workbooks.scan import Look

# OpenDocument's namespaces, as ElementTree puts them before the name of an attribute.
OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
NUMBER = "{urn:oasis:names:tc:opendocument:xmlns:datastyle:1.0}"
_FORMATTING = "{urn:oasis:names:tc:opendocument:xmlns:xsl-fo-compatible:1.0}"
_BLACK, _WHITE = "#000000", "#ffffff"

# A data style, which is a number format, has no family of its own. It is kept under this one.
_DATA_FAMILY = "data"
_MOST_PADDED_DIGITS = 30


class Styles:
    """The named styles among some elements of an ods file."""

    def __init__(self, elements: Iterable[tuple[str, Element]]) -> None:
        # Each style, by its family and its name.
        self._styles: dict[tuple[str, str], Element] = {}
        for tag, element in elements:
            name = element.get(f"{STYLE}name")
            if name and tag.endswith("style"):
                self._styles[element.get(f"{STYLE}family", _DATA_FAMILY), name] = element
        self._format_codes: dict[str, str] = {}

    def hides_sheet(self, style_name: str) -> bool:
        """Return whether a sheet with this style is hidden."""
        style = self._styles.get(("table", style_name))
        if style is None:
            return False
        return any(properties.get(f"{TABLE}display") == "false" for properties in style)

    def look(self, style_name: str) -> Look:
        """Return whether a cell with this style is struck through, and its colours."""
        style = self._styles.get(("table-cell", style_name))
        if style is None:
            return Look()
        settings = {name: value.lower() for part in style for name, value in part.attrib.items()}
        ink = settings.get(f"{_FORMATTING}color", _BLACK)
        paper = settings.get(f"{_FORMATTING}background-color", _WHITE).replace("transparent", _WHITE)
        is_struck = settings.get(f"{STYLE}text-line-through-style", "none") != "none"
        return Look(is_struck, "" if (ink, paper) == (_BLACK, _WHITE) else f"{ink} on {paper}")

    def format_code(self, style_name: str) -> str:
        """Return a cell style's number format as Excel would write it, or "" if it has none."""
        if style_name not in self._format_codes:
            self._format_codes[style_name] = self._find_format_code(style_name)
        return self._format_codes[style_name]

    def _find_format_code(self, style_name: str) -> str:
        style = self._styles.get(("table-cell", style_name))
        if style is None:
            return ""
        data_style = self._styles.get((_DATA_FAMILY, style.get(f"{STYLE}data-style-name", "")))
        if data_style is None:
            return self._find_format_code(style.get(f"{STYLE}parent-style-name", ""))
        return ";".join([*self._conditional_sections(data_style), _section_code(data_style)])

    def _conditional_sections(self, data_style: Element) -> list[str]:
        """Return a section of format code for each other style that this one applies under a condition."""
        sections = []
        for rule in data_style.findall("map"):
            applied_style = self._styles.get((_DATA_FAMILY, rule.attrib[f"{STYLE}apply-style-name"]))
            if applied_style is not None:
                condition = rule.attrib[f"{STYLE}condition"].removeprefix("value()").replace("!=", "<>")
                sections.append(f"[{condition}]{_section_code(applied_style)}")
        return sections


def format_code_showing(text: str) -> str:
    """Return the format code that would show a number as this text, for a cell that has no style."""
    is_zero_padded = re.fullmatch(r"0\d+", text)
    if is_zero_padded:
        return "0" * len(text)
    number = re.fullmatch(r"(?P<before>\D*)\d(?:[\d.,'\s]*\d)?(?P<after>\D*)", text)
    if not number:
        return ""
    return f"{_quoted(number['before'])}0{_quoted(number['after'])}"


def _section_code(data_style: Element) -> str:
    """Return the format code for a data style, as far as it bears on what the number means."""
    code = ""
    for part in data_style:
        if part.tag in ("text", "currency-symbol"):
            code += _quoted(part.text or "")
        elif part.tag == "number":
            digits = min(int(part.get(f"{NUMBER}min-integer-digits", 1)), _MOST_PADDED_DIGITS)
            code += "0" * digits if digits > 0 else "#"
            # A last comma is Excel's way to show a number scaled down.
            if float(part.get(f"{NUMBER}display-factor", 1)) != 1:
                code += ","
    if data_style.tag == "percentage-style":
        return f"{code}%"
    return code


def _quoted(text: str) -> str:
    return '"' + text.replace('"', "") + '"'
