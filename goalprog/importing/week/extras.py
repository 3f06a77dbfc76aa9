"""What changes the price of a line: tax that it includes, and surcharges, commissions or carriage."""

from functools import lru_cache

from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.plant.tax import stated_tax
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.lines import Line
from goalprog.importing.week.statuses import is_tick
from goalprog.importing.week.words import says, says_only
from goalprog.reading.rough_numbers import size_of
from goalprog.reading.sheet import share_in

_EXTRAS = {
    "add each": "It is charged on top, for each unit",
    "add line": "It is charged on top, once for the line",
    "deduct each": "It is our cost, for each unit",
    "deduct line": "It is our cost, once for the line",
}
_SHARES = {"add": "It is charged on top of the price", "deduct": "It comes off the price"}
_LEFT_OUT = {"skip": "Leave it out"}
_USUAL_TAXES = ("20", "19", "21", "23", "10")


def extras_of(line: Line, price: float, ledger: Ledger) -> float:
    """Return what a line's further columns of money add to the price of one unit. It may be negative."""
    total = 0.0
    for column in line.table.having("extra"):
        figure = line.cells.figure(line.row, column)
        if not figure or not figure.number or isinstance(line.ordered, str):
            continue
        is_share = figure.unit == "%" or column.heading.is_percent
        answer = _meaning_of(line, column, is_share, ledger)
        amount = figure.number * line.exchange_rate / line.unit_size
        if is_share:
            amount = price * _share(line, column)
        elif answer.endswith("line"):
            amount = figure.number * line.exchange_rate / line.ordered
        total += {"add": amount, "deduct": -amount, "skip": 0}[answer.partition(" ")[0]]
    return total


def _meaning_of(line: Line, column: Column, is_share: bool, ledger: Ledger) -> str:
    heading = column.heading
    way = "deduct" if heading.has("cost") or says(heading.text, "commission") else "add"
    is_for_each = bool(says(heading.text, "each") or heading.per_unit) and not says(heading.text, "per_order")
    first = way if is_share else f"{way} {'each' if is_for_each else 'line'}"
    known = _SHARES if is_share else _EXTRAS
    options = {first: known[first]} | _LEFT_OUT | known
    likely = None
    if says(heading.text, "commission", "surcharge") and (is_share or is_for_each):
        likely = first
    elif way == "add" and says(heading.text, "carriage"):
        # Carriage is commonly passed on at cost.
        options = _LEFT_OUT | options
    text = f"{line.table.column_name(column)}: does this change what an order earns?"
    answer = ledger.ask(line.table.key, heading.text, text, options, likely)
    if (
        answer == "skip"
        and (note := f"{line.table.column_name(column)}: as you chose.") not in ledger.left_out
    ):
        ledger.left_out.append(note)
    return answer


def _share(line: Line, column: Column) -> float:
    """Return a cell as a share. Plain numbers are percentages, unless all are less than 1."""
    if (share := share_in(line.cell(column))) is not None:
        return share
    figure = line.cells.figure(line.row, column)
    return (figure.number if figure else 0) / (1 if are_fractions(line.table, column) else 100)


@lru_cache(maxsize=4)
def are_fractions(book: Table, column: Column) -> bool:
    """Return whether all figures in a column are less than 1."""
    return all((size_of(book.sheet.rows[row][column.place]) or 0) < 1 for row in book.rows("entry"))


def tax_in(line: Line, ledger: Ledger) -> float:
    """Return the share of tax in a line's price, if its heading or a tick says that it includes any."""
    column = (line.table.having("price") or line.table.having("value"))[0]
    is_ticked = is_tick(line.text("taxed")) and not says_only(line.text("taxed"), "no")
    if not (is_ticked or says(column.heading.text, "with_tax")):
        return 0.0
    for rates in line.table.having("tax")[:1]:
        return _share(line, rates)
    if stated := stated_tax(column.heading.text):
        return float(stated) / 100
    text = f"{line.table.column_name(column)} includes tax. At what percentage?"
    options = {rate: f"{rate}%" for rate in _USUAL_TAXES} | {"0": "None, so use the prices as they are"}
    answer = ledger.ask(line.table.key, "tax", text, options, reach=WHOLE_COLUMN, is_free=True)
    percent = size_of(answer.removesuffix("%"))
    if percent is None or percent < 0:
        if (obstacle := "The tax must be a percentage, such as 20.") not in ledger.obstacles:
            ledger.obstacles.append(obstacle)
        return 0.0
    return percent / 100
