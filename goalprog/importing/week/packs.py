"""Orders that count pallets or cases of products whose prices and times may be for single units."""

import re

from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.plant.items import EARNINGS
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.lines import Line, scaled
from goalprog.importing.week.words import plain_words, says_only


def unpack_quantities(lines: list[Line], assembly: Assembly) -> None:
    """Multiply what is ordered in packs by the size that a column such as "Bags per pallet" gives."""
    by_pack: dict[tuple[Table, str], list[Line]] = {}
    for line in lines:
        headings = [column.heading.text for column in line.table.having("quantity", "remaining")[:1]]
        words = plain_words(line.text("unit") or "".join(headings)).split()
        if pack := next((word for word in words if says_only(word, "pack")), ""):
            by_pack.setdefault((line.table, pack), []).append(line)
    for (book, pack), packed in by_pack.items():
        for table, column in _sizes_of(pack, assembly)[:1]:
            text = f"{book.name} counts in {pack}. What are the products' prices and times for?"
            options = {
                "units": f"For one unit, so multiply by {column.title}",
                "packs": "For what is ordered",
            }
            if (
                assembly.ledger.ask(book.key, f"ordered in {pack}", text, options, reach=WHOLE_COLUMN)
                == "units"
            ):
                _multiply(packed, table, column, assembly)


def _sizes_of(pack: str, assembly: Assembly) -> list[tuple[Table, Column]]:
    """Return the columns with the units in a pack, unless the products' own figures are for such a pack."""
    root = re.sub(r"(?:e?s|en|[ey])$", "", pack)
    naming = [
        (table, column)
        for table in assembly.items.rows
        for column in table.columns
        if any(word.startswith(root) for word in plain_words(column.heading.text).split())
    ]
    for _, column in naming:
        is_per_pack = re.search(rf"(?i)(?:/|\b(?:per|pro|je|par|por|za) ) ?{root}", column.heading.text)
        if is_per_pack and column.meaning in EARNINGS:
            return []
    return [(table, column) for table, column in naming if column.meaning in ("skip", "step")]


def _multiply(lines: list[Line], table: Table, column: Column, assembly: Assembly) -> None:
    cells = assembly.items.cells[table]
    sizes = {item: cells.figure(row, column) for row, item in assembly.items.rows[table].items()}
    for line in lines:
        size = line.item and sizes.get(line.item)
        if not size or not size.number:
            assembly.ledger.obstacles.append(
                f"{table.column_name(column)} has no size for order {line.label}."
            )
            continue
        line.unit_size *= size.number
        line.ordered, line.quantity = scaled(line.ordered, size.number), scaled(line.quantity, size.number)
