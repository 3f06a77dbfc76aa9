"""A formula in Excel's English notation, parsed into a tree. Nothing here is ever run as code."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from goalprog.reading.sheet import column_number

LAST_ROW = 2**20
LAST_COLUMN = 2**14
# Excel's own limit.
_LONGEST_FORMULA = 8192


class FormulaError(ValueError):
    """A formula cannot be used. The message goes on from "it", as in "divides by zero"."""


@dataclass(frozen=True)
class Reference:
    """A cell or a rectangle of them. An empty `sheet` is that of the formula."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Name:
    """A defined name, with the sheet that is written before it, if any."""

    sheet: str
    name: str


@dataclass(frozen=True)
class Call:
    """A function or an operator with its operands. Areas in a list are joined by the operator ","."""

    function: str
    operands: tuple["Node", ...]


@dataclass(frozen=True)
class Array:
    """Constants in braces, row by row."""

    rows: tuple[tuple["Node", ...], ...]


# None is an operand that was left empty.
Node = float | str | None | Reference | Name | Call | Array

_REFERENCE = re.compile(
    r"""(?:(?P<sheet>'(?:[^']|'')+'|[^:!]+)!)?(?:
        (?P<cells>[A-Za-z]{1,3}\d+(?::[A-Za-z]{1,3}\d+)?|[A-Za-z]{1,3}:[A-Za-z]{1,3}|\d+:\d+)
      | (?P<name>[\w.\\]+)
    )""",
    re.VERBOSE,
)
_CORNER = re.compile(r"([A-Z]*)(\d*)")
_UNKNOWN_NOTATION = "has a formula in a notation that goalprog does not read"


@lru_cache(maxsize=2**14)
def parsed(formula: str) -> Node:
    """Return the tree of a formula. Raise FormulaError if it has none."""
    # Most files have no formula to follow, and need not wait for this library to load.
    import formualizer

    if "#REF!" in formula:
        raise FormulaError("refers to cells that were deleted (#REF!)")
    if len(formula) > _LONGEST_FORMULA:
        raise FormulaError(_UNKNOWN_NOTATION)
    try:
        return _node_of(formualizer.parse("=" + formula.strip().removeprefix("=")).to_dict())
    except (formualizer.ParserError, formualizer.TokenizerError):
        raise FormulaError(_UNKNOWN_NOTATION) from None


def parts_of(node: Node) -> Iterator[Node]:
    """Yield a node and all the nodes below it, from left to right."""
    waiting = [node]
    while waiting:
        part = waiting.pop()
        yield part
        if isinstance(part, Call):
            waiting += reversed(part.operands)


def _node_of(tree: dict[str, Any]) -> Node:
    """Return the node for a part of the parser's own tree."""
    match tree:
        case {"node_type": "Literal", "value": str(text)}:
            return text
        case {"node_type": "Literal", "value": int(number) | float(number)}:
            return float(number)
        case {"node_type": "Omitted"}:
            return None
        case {"node_type": "Reference", "reference": text}:
            return _reference_in(text)
        case {"node_type": "Array", "rows": rows}:
            return Array(tuple(tuple(map(_node_of, row)) for row in rows))
        case {"node_type": "Function", "name": name, "args": operands}:
            return Call(name.upper().removeprefix("_XLFN."), tuple(map(_node_of, operands)))
        case {"node_type": "UnaryOp", "operator": "+", "operand": operand}:
            return _node_of(operand)
        case {"node_type": "UnaryOp", "operator": "-", "operand": operand}:
            return Call("-", (0.0, _node_of(operand)))
        case {"node_type": "UnaryOp", "operator": "%", "operand": operand}:
            return Call("/", (_node_of(operand), 100.0))
        case {"node_type": "BinaryOp", "operator": sign, "left": left, "right": right} if sign not in ": ":
            first = _node_of(left)
            if isinstance(first, Call) and first.function == sign:
                # A sum of hundreds of terms stays flat, so that it can be walked without deep recursion.
                return Call(sign, (*first.operands, _node_of(right)))
            return Call(sign, (first, _node_of(right)))
    raise FormulaError(_UNKNOWN_NOTATION)


def _reference_in(text: str) -> Reference | Name:
    """Return the cells or the defined name that a text such as 'Price list'!$B$2:B9 stands for."""
    sheet_part, mark, cells_part = text.rpartition("!")
    found = _REFERENCE.fullmatch(sheet_part + mark + cells_part.replace("$", ""))
    if not found:
        raise FormulaError(_UNKNOWN_NOTATION)
    sheet = found["sheet"] or ""
    if sheet.startswith("'"):
        sheet = sheet[1:-1].replace("''", "'")
    if found["name"]:
        return Name(sheet, found["name"])
    corners = found["cells"].upper().split(":")
    first_letters, first_row = _CORNER.findall(corners[0])[0]
    last_letters, last_row = _CORNER.findall(corners[-1])[0]
    top, bottom = sorted([int(first_row or 1), int(last_row or LAST_ROW)])
    left, right = sorted([column_number(first_letters) or 1, column_number(last_letters) or LAST_COLUMN])
    return Reference(sheet, top, left, bottom, right)
