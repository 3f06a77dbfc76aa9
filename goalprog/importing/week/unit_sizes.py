"""Units of sale whose sizes the files state, in the order book itself or in a table of conversions."""

from goalprog.importing.evidence import SIGN, STRONG, Rule
from goalprog.importing.names import loosely
from goalprog.importing.plant.items import Item
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.clues import ColumnClues, TableClues
from goalprog.importing.survey.kinds import TableKind
from goalprog.importing.week.column_tests import CERTAIN, headed, holds_dates, is_money, is_order_number
from goalprog.importing.week.lines import Line
from goalprog.reading.rough_numbers import size_of

UNIT_SIZES = "unit sizes"


def _is_size(column: ColumnClues) -> bool:
    return column.is_numeric and headed(column, "conversion") and not is_money(column)


def _is_unit(column: ColumnClues) -> bool:
    is_named = column.has("unit") or (column.heading.topics == {"code"} and column.place > 0)
    return is_named and not (column.is_numeric or column.has("base"))


def _is_product(column: ColumnClues) -> bool:
    return column.place == 0 and (column.has("product", "material", "code") and not column.has("unit"))


def _converts_units(table: TableClues) -> bool:
    """Return whether it has sizes of units for each product, and none of the figures of another table."""
    is_other = any(
        is_money(column) or holds_dates(column) or column.heading.is_timed or is_order_number(column)
        for column in table.columns
    )
    return all(len(table.having(meaning)) == 1 for meaning in ("product", "unit", "size")) and not is_other


CONVERSIONS = TableKind(
    UNIT_SIZES,
    "Sizes of units",
    {"product": "Product", "unit": "Unit", "size": "Pieces in the unit", "divisor": "Divisor of the size"},
    [
        Rule("product", SIGN, "its heading names a product", _is_product),
        Rule("unit", SIGN, "its heading names a unit", _is_unit),
        Rule("size", STRONG, "its heading names a conversion", _is_size),
        Rule("divisor", STRONG, "its heading names a denominator", lambda it: headed(it, "denominator")),
    ],
    [Rule(UNIT_SIZES, 2 * CERTAIN, "it says how many pieces each unit holds", _converts_units)],
    of_text=("product", "unit"),
)


def stated_sizes(lines: list[Line], assembly: Assembly) -> dict[Line, float]:
    """Return how many of its product's own units each line's unit holds, where the files say so."""
    listed = _listed_sizes(assembly)
    sizes = {}
    for line in lines:
        size = line.figure("unit size") or listed.get((line.item, loosely(line.text("unit"))))
        in_base, ordered = line.figure("base quantity"), line.figure("quantity")
        if isinstance(in_base, float) and isinstance(ordered, float) and ordered:
            size = size or in_base / ordered
        if isinstance(size, float) and size > 0:
            sizes[line] = size
    return sizes


def _listed_sizes(assembly: Assembly) -> dict[tuple[Item | None, str], float]:
    sizes = {}
    for table in assembly.tables:
        if table.kind != UNIT_SIZES or not all(map(table.having, ("product", "unit", "size"))):
            continue
        for row in table.rows("entry"):
            texts = {column.meaning: table.text(row, column) for column in table.columns}
            size = (size_of(texts["size"]) or 0.0) / (size_of(texts.get("divisor", "")) or 1)
            sizes[assembly.items.directory.find(texts["product"]), loosely(texts["unit"])] = size
    return sizes
