"""Orders that count in pallets, cases or dozens while the products' figures do not, and the reverse."""

import re
from collections import defaultdict
from collections.abc import Sequence

from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.plant.items import EARNINGS, Figures, Item
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import is_time
from goalprog.importing.week.lines import Line, scaled
from goalprog.importing.week.words import plain_words, says_only
from goalprog.reading.sheet import few_of

_PER = re.compile(r"(?:/|\b(?i:per|pro|je|par|por|za) ) ?(?P<pack>[^\W\d_]+)\b(?: (?:of|de) (?P<size>\d+))?")
FIXED_SIZES = {"dozen": 12, "doz": 12, "k": 1000, "M": 1000, "1000": 1000, "100": 100}
_UNITS = {"units": "Single units, so convert", "packs": "The same as the products' figures are for"}
Sizes = dict[Item, float]


def product_unit(tables: Sequence[Table]) -> str:
    """Return the unit that the products' prices and rates are for, or "" if their tables do not say."""
    for table in tables:
        for column in table.having(*EARNINGS, "cost", "time", "rate"):
            unit = column.heading.per_unit
            if column.meaning == "rate":
                unit = column.heading.unit
            if unit and not is_time(unit):
                return unit
    return ""


def settle_packs(lines: list[Line], assembly: Assembly) -> None:
    """Ask wherever the orders and the products' figures seem to count different things, and convert."""
    priced: dict[str, list[tuple[Table, Column]]] = defaultdict(list)
    for table in assembly.items.rows:
        for column in table.having(*EARNINGS, "cost", "time", "use"):
            found = _PER.search(column.heading.text)
            if found and column.heading.count == 1 and (pack := pack_in(found["pack"])):
                priced[pack].append((table, column))
    ordered: dict[str, list[Line]] = defaultdict(list)
    for line in lines:
        ordered[pack_in(_unit_words(line))].append(line)
    for pack, packed in ordered.items():
        if pack and pack not in priced:
            _unpack_orders(pack, packed, assembly)
    for pack, columns in priced.items():
        if pack not in ordered and not _is_counted_by_batch(pack, assembly):
            _unpack_figures(pack, columns, lines, assembly)


def _unit_words(line: Line) -> str:
    """Return a line's unit, or the words after its quantity, or else that column's heading."""
    headings = [column.heading.text for column in line.table.having("quantity", "remaining")[:1]]
    cells = [line.cell(column) for column in line.table.having("quantity", "remaining")[:1]]
    written = "".join(re.sub(r"[\d.,]", "", cell).strip() for cell in cells if isinstance(cell, str))
    return line.text("unit") or written or re.sub(r"\b\d+", "", "".join(headings))


def pack_in(text: str) -> str:
    """Return the pack that a text names, in the singular, or "". A capital M is a thousand."""
    if "M" in re.findall(r"\w+", text):
        return "M"
    for word in plain_words(text).split():
        if word in FIXED_SIZES or says_only(word, "pack"):
            return re.sub(r"(?<=x)es$|(?<=ch)es$|s$", "", word)
    return ""


def _is_counted_by_batch(pack: str, assembly: Assembly) -> bool:
    """Return whether the figures for a batch have been divided by its size already."""
    return says_only(pack, "batch") and bool(assembly.items.series("step"))


def _sizes_of(pack: str, assembly: Assembly) -> tuple[str, Sizes]:
    """Return the words for the size of a pack, and that size for each product that has one."""
    if pack in FIXED_SIZES:
        return str(FIXED_SIZES[pack]), dict.fromkeys(assembly.items.all, FIXED_SIZES[pack])
    for table, rows in assembly.items.rows.items():
        for column in table.having("skip", "step"):
            if pack_in(column.heading.text) != pack or column.heading.currency:
                continue
            figures = {item: assembly.items.cells[table].figure(row, column) for row, item in rows.items()}
            if sizes := {item: size.number for item, size in figures.items() if size and size.number > 0}:
                return column.title, sizes
    return "", {}


def _unpack_orders(pack: str, lines: list[Line], assembly: Assembly) -> None:
    words, sizes = _sizes_of(pack, assembly)
    book = lines[0].table
    for column in book.having("pack size")[:1]:
        words = column.title
    if not (words and assembly.items.rows):
        return
    text = f"{book.name} counts in '{_unit_words(lines[0])}'. What are the products' prices and times for?"
    options = {"units": f"For one unit, so multiply by {words}", "packs": "For what is ordered"}
    if assembly.ledger.ask(book.key, f"ordered by {pack}", text, options, reach=WHOLE_COLUMN) == "packs":
        return
    for line in lines:
        size = line.figure("pack size") or (line.item and sizes.get(line.item))
        if not isinstance(size, float | int) or size <= 0:
            assembly.ledger.obstacles.append(f"'{words}' is empty for the product of order {line.label}.")
            continue
        line.unit_size *= size
        line.ordered, line.quantity = scaled(line.ordered, size), scaled(line.quantity, size)


def _unpack_figures(
    pack: str, columns: list[tuple[Table, Column]], lines: list[Line], assembly: Assembly
) -> None:
    _, sizes = _sizes_of(pack, assembly)
    found = _PER.search(columns[0][1].heading.text)
    if found and found["size"]:
        sizes = dict.fromkeys(assembly.items.all, float(found["size"]) or 1.0)
    if not sizes or any(table.is_long for table, _ in columns):
        return
    titles = few_of([column.title for _, column in columns])
    text = f"The products have {titles}. What do the orders count?"
    if (
        assembly.ledger.ask(lines[0].table.key, f"figures per {pack}", text, _UNITS, reach=WHOLE_COLUMN)
        == "packs"
    ):
        return
    places = {(table, column.place) for table, column in columns}
    series = assembly.items.series(*EARNINGS, "cost")
    figures: list[Figures] = [one.figures for one in series if (one.table, one.column.place) in places]
    figures += [load.figures["time"] for place, load in assembly.loads.of_column.items() if place in places]
    for own in figures:
        own |= {item: figure.times(1 / sizes[item]) for item, figure in own.items() if item in sizes}
