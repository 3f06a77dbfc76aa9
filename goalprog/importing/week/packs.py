"""Orders that count in other units or packs than the products' figures are for."""

import re
from collections import defaultdict
from collections.abc import Sequence

from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.measures import PIECE, is_pack, noun_after_per, noun_of
from goalprog.importing.plant.items import EARNINGS, Figures, Item
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import is_time, ratio, unit_in, units_like
from goalprog.importing.week.lines import Line, listed_lines, scaled
from goalprog.importing.week.unit_sizes import stated_sizes
from goalprog.importing.week.words import plain_words, says_only
from goalprog.reading.rough_numbers import size_of
from goalprog.reading.sheet import few_of
from goalprog.tables.text import shortened

_PER = re.compile(r"(?:/|\b(?i:per|pro|je|par|por|za) ) ?(?P<pack>[^\W\d_]+)\b(?: (?:of|de) (?P<size>\d+))?")
FIXED_SIZES = {
    "dozen": 12,
    "doz": 12,
    "dz": 12,
    "dzn": 12,
    "dtz": 12,
    "dtzd": 12,
    "grs": 144,
    "k": 1000,
    "M": 1000,
    "1000": 1000,
    "100": 100,
}
_UNITS = {"units": "Single units, so convert", "packs": "The same as the products' figures are for"}
_PACK_WITH_SIZE = re.compile(r"(?i)^[^\W\d]+ (?:of|x|à) ?(\d{1,5})$")
_USUAL_SIZES = ("2", "6", "10", "12", "24", "100")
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


def settle_units(lines: list[Line], assembly: Assembly) -> None:
    """Put all quantities in the unit that the products' figures are for."""
    sizes = stated_sizes(lines, assembly)
    if any(size != 1 for size in sizes.values()):
        assembly.ledger.guesses.append("Each line's unit holds as many of its product as the files state.")
        for line, size in sizes.items():
            _unpack(line, size)
        lines = [line for line in lines if line not in sizes]
    if not lines:
        return
    unpacked = _settle_packs(lines, assembly)
    rest = [line for line in lines if line not in unpacked]
    unpacked = _settle_strange_units(rest, assembly)
    _convert_quantities([line for line in rest if line not in unpacked], assembly)


def _convert_quantities(lines: list[Line], assembly: Assembly) -> None:
    """Put all quantities in the products' own unit, as when tonnes are ordered and prices are by the kg."""
    own_unit = product_unit(list(assembly.items.rows))
    first_units: dict[Item | None, str] = {}
    clashing = []
    for line in lines:
        unit = unit_in(line.text("unit"))
        for column in line.table.having("quantity", "remaining")[:1]:
            figure = line.cells.figure(line.row, column)
            unit = unit or (figure.unit if figure else "")
        wanted = first_units.setdefault(line.item, unit)
        if unit and ratio(unit, own_unit) is not None:
            wanted = own_unit or wanted
        factor = ratio(unit, wanted)
        if factor is None or (
            factor == 1 and unit.rstrip("s") != first_units[line.item].rstrip("s") and unit != wanted
        ):
            clashing.append(line)
        elif factor != 1:
            line.unit_size = factor
            line.ordered, line.quantity = scaled(line.ordered, factor), scaled(line.quantity, factor)
            assembly.ledger.guesses.append(f"Quantities ordered in {unit} were converted to {wanted}.")
    if clashing := [line for line in clashing if line.text("unit")]:
        names = listed_lines([f"{line.label} ({line.text('unit')})" for line in clashing])
        assembly.ledger.obstacles.append(
            clashing[0].table.within(
                f"Orders {names}: other orders have this product in another unit. Use one for all."
            )
        )


def _settle_strange_units(lines: list[Line], assembly: Assembly) -> set[Line]:
    """Ask for the size of a unit such as CS, where the products count in pieces. Return its lines."""
    columns = (column for table in assembly.items.rows for column in table.having(*EARNINGS, "cost"))
    is_priced_by_piece = any(_names_a_piece(column.heading.text) for column in columns)
    pieces = _words_for_a_piece(assembly)
    by_piece = {line.item for line in lines if _is_one_of(line.text("unit"), pieces)}
    is_priced_by_piece |= bool(pieces - {"pcs", PIECE})
    by_other_units = {line.item for line in lines if not _PACK_WITH_SIZE.match(line.text("unit"))}
    is_mixed = any(_PACK_WITH_SIZE.match(line.text("unit")) and line.item in by_other_units for line in lines)
    strange: dict[str, list[Line]] = defaultdict(list)
    for line in lines:
        unit = line.text("unit")
        is_counted = line.item in by_piece or (is_priced_by_piece and bool(by_piece))
        # Where one product is ordered both singly and by the "case of 12", all such cases hold pieces.
        is_counted |= is_mixed and bool(_PACK_WITH_SIZE.match(unit))
        is_known = units_like(unit_in(unit)) or _is_one_of(unit, pieces)
        if unit and is_counted and not is_known and not _is_listed_in(unit, line, assembly):
            strange[unit].append(line)
    for unit, own in strange.items():
        labels = listed_lines([line.label for line in own])
        text = f"Orders {labels} count in '{shortened(unit)}'. How many of the product is one of those?"
        options = {"1": "One: the product's figures are for it"} | {size: size for size in _USUAL_SIZES}
        stated = {size: size for size in _PACK_WITH_SIZE.findall(unit)}
        likely = next(iter(stated), None)
        name = f"size of {shortened(unit)}"
        size = size_of(assembly.ledger.ask("", name, text, stated | options, likely, is_free=True))
        if not size or size < 0:
            assembly.ledger.obstacles.append(f"The size of {shortened(unit)} must be a number above 0.")
            continue
        for line in own:
            _unpack(line, size)
    return {line for own in strange.values() for line in own}


def _words_for_a_piece(assembly: Assembly) -> set[str]:
    """Return "pcs", and any noun such as "bottle" that a price is for and that is no pack or measure."""
    priced = (column.heading.per for table in assembly.items.rows for column in table.having(*EARNINGS))
    return {"pcs", *(noun for noun in priced if noun and not is_pack(noun) and not units_like(noun))}


def _is_one_of(unit: str, nouns: set[str]) -> bool:
    return unit_in(unit) in nouns or noun_of(unit_in(unit)) in nouns


def _names_a_piece(heading: str) -> bool:
    """A "unit price" is for whatever is sold, and so says less than "Price per piece"."""
    return noun_after_per(heading) == PIECE and "unit" not in heading.casefold()


def _is_listed_in(unit: str, line: Line, assembly: Assembly) -> bool:
    """Return whether a table of products gives this unit for a line's product."""
    return any(
        item is line.item and unit_in(table.text(row, column)) == unit_in(unit)
        for table, rows in assembly.items.rows.items()
        for column in table.having("unit")
        for row, item in rows.items()
    )


def _unpack(line: Line, size: float) -> None:
    line.unit_size *= size
    line.ordered, line.quantity = scaled(line.ordered, size), scaled(line.quantity, size)


def _settle_packs(lines: list[Line], assembly: Assembly) -> set[Line]:
    """Ask wherever the orders and the products' figures seem to count different things, and convert.

    Return the lines whose packs have been settled.
    """
    priced: dict[str, list[tuple[Table, Column]]] = defaultdict(list)
    for table in assembly.items.rows:
        for column in table.having(*EARNINGS, "cost", "time", "use"):
            found = _PER.search(column.heading.text)
            if found and column.heading.count == 1 and (pack := pack_in(found["pack"])):
                priced[pack].append((table, column))
    ordered: dict[str, list[Line]] = defaultdict(list)
    for line in lines:
        ordered[pack_in(_unit_words(line))].append(line)
    unpacked = set()
    for pack, packed in ordered.items():
        if pack and pack not in priced and _unpack_orders(pack, packed, assembly):
            unpacked.update(packed)
    for pack, columns in priced.items():
        if pack not in ordered and not _is_counted_by_batch(pack, assembly):
            _unpack_figures(pack, columns, lines, assembly)
    return unpacked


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


def _unpack_orders(pack: str, lines: list[Line], assembly: Assembly) -> bool:
    """Multiply the quantities by the size of their pack, and return whether that was done."""
    words, sizes = _sizes_of(pack, assembly)
    book = lines[0].table
    for column in book.having("pack size")[:1]:
        words = column.title
    if not (words and assembly.items.rows):
        return False
    text = f"{book.name} counts in '{_unit_words(lines[0])}'. What are the products' prices and times for?"
    options = {"units": f"For one unit, so multiply by {words}", "packs": "For what is ordered"}
    if assembly.ledger.ask(book.key, f"ordered by {pack}", text, options, reach=WHOLE_COLUMN) == "packs":
        return False
    for line in lines:
        size = line.figure("pack size") or (line.item and sizes.get(line.item))
        if not isinstance(size, float | int) or size <= 0:
            assembly.ledger.obstacles.append(f"'{words}' is empty for the product of order {line.label}.")
            continue
        _unpack(line, size)
    return True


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
