"""What each order costs if it is late."""

from statistics import median

from goalprog.dates.hours import HOUR, joint_week
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Table
from goalprog.importing.week.lines import Line, scaled
from goalprog.importing.week.orders import add_order_column
from goalprog.importing.week.words import says
from goalprog.tables.columns import HOURS, PRICE, Key
from goalprog.tables.draft import Entry
from goalprog.tables.text import shown
from goalprog.tables.units import MINUTES

_PENALTY_SPANS = {
    "day": "For each day",
    "hour": "For each hour",
    "week": "For each week",
    "skip": "Leave it out, and treat the dates as promises",
}
# The working day of a plant without a calendar.
_USUAL_DAY = 8 * HOUR
_USUAL_WEEK = 5 * _USUAL_DAY


def write_late_costs(assembly: Assembly) -> None:
    """Give each order its penalty for one time unit of working time."""
    lines = assembly.order_lines
    books = [book for book in dict.fromkeys(line.table for line in lines) if book.having("late cost")]
    if not books:
        return
    if Key("due", "orders") not in assembly.columns:
        for book in books:
            assembly.ledger.left_out.append(
                f"{book.column_name(book.having('late cost')[0])}: no order is due."
            )
        return
    lengths = {book: _penalty_length(book, assembly) for book in books}
    own_prices = assembly.columns.get(Key("price", "orders"), [None] * len(lines))
    product_prices = dict(zip(assembly.products, assembly.columns.get(PRICE, ()), strict=False))
    entries: list[Entry] = []
    for line, own_price in zip(lines, own_prices, strict=True):
        penalty = None
        if lengths.get(line.table) and line.text("due"):
            penalty = _penalty_of(line, own_price or product_prices.get(line.item))  # type: ignore[arg-type]
        entries.append(penalty and scaled(penalty, 1 / lengths[line.table]))
    add_order_column(assembly, "late cost", entries)


def _penalty_of(line: Line, price: Entry) -> Entry:
    """Return an order's penalty as money for the whole line. It may be given as a share, or per unit."""
    column = line.table.having("late cost")[0]
    figure = line.cells.figure(line.row, column)
    if figure is None or isinstance(line.quantity, str):
        return None
    if figure.unit == "%" or column.heading.is_percent:
        if not isinstance(price, float):
            return None
        return scaled(figure.value, price * line.quantity / (1 if figure.unit == "%" else 100))
    if says(column.heading.text, "piece"):
        return scaled(figure.value, line.quantity * line.exchange_rate)
    return scaled(figure.value, line.exchange_rate)


def _penalty_length(book: Table, assembly: Assembly) -> float:
    """Return the working time that a book's penalties are for, in the plant's unit, or 0 for none."""
    column = book.having("late cost")[0]
    span = column.heading.span
    if span not in (*MINUTES, "week"):
        text = f"{book.column_name(column)}: for how much lateness is this penalty?"
        span = assembly.ledger.ask(book.key, column.heading.text, text, _PENALTY_SPANS)
    if span == "skip":
        assembly.ledger.left_out.append(f"{book.column_name(column)}: as you chose.")
        return 0
    minutes = working_minutes_in(span, assembly)
    unit = assembly.time_unit or "minute"
    if span in ("day", "week"):
        assembly.ledger.guesses.append(
            f"{book.column_name(column)}: a {span}'s penalty is spread over the {minutes / HOUR:g} hours "
            f"that the plant works in a {span}."
        )
    return minutes / MINUTES[unit]


def working_minutes_in(span: str, assembly: Assembly) -> float:
    """Return the minutes that the plant works in a working day, a week or a shorter span."""
    if span not in ("day", "week"):
        return MINUTES[span]
    if not assembly.calendar:
        return {"day": _USUAL_DAY, "week": _USUAL_WEEK}[span]
    own_hours = assembly.columns.get(HOURS, [None])
    week = joint_week(tuple(sorted({shown(hours) or assembly.calendar.hours for hours in own_hours})))
    days = [sum(end - start for start, end in periods) for periods in week if periods]
    if span == "week":
        return sum(days)
    return median(days)
