"""Lines such as "Rent | 1,200" below a table with a column for each product.

Their one figure stands under the first product only because that is the cell beside the label.
"""

from goalprog.importing.survey.tables import Column, Table

_COSTS = ("cost", "setup cost")


def may_be_for_the_plant(table: Table, column: Column) -> bool:
    """Return whether a line's only figure may be the whole plant's, and not the first product's."""
    if table.way != "products across" or column.is_chosen or not column.holds_figures:
        return False
    if len(table.rows("entry")) < 2 or not _is_lone(table, column.place):
        return False
    is_standing_cost = column.meaning in _COSTS and (column.heading.has("fixed") or column.heading.span)
    return bool(is_standing_cost) or _stands_apart(table, column.place)


def is_a_fixed_cost_of_the_plant(table: Table, column: Column) -> bool:
    """Return whether both the label and the place of such a line say that no plan changes it."""
    is_fixed = column.meaning in _COSTS and column.heading.has("fixed") and not column.heading.has("setup")
    is_for_a_period = column.heading.span in ("week", "month", "year")
    return is_fixed and is_for_a_period and _stands_apart(table, column.place)


def _is_lone(table: Table, place: int) -> bool:
    """Return whether a line has a figure under the first product, and no other."""
    cells = table.sheet.columns[place]
    return [row for row in table.rows("entry", "available") if cells[row] != ""] == table.rows("entry")[:1]


def _stands_apart(table: Table, place: int) -> bool:
    """Return whether an empty row lies between a line and the last full line above it."""
    numbers = table.sheet.column_numbers
    while place > 0 and _is_lone(table, place):
        if numbers[place] - numbers[place - 1] > 1:
            return True
        place -= 1
    return False
