"""Units of an order that must be made, and are not paid for."""

from collections.abc import Sequence

from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.week.lines import Line, scaled

_ANSWERS = {
    "on top": "They are made on top of the quantity, and earn nothing",
    "within": "They are a part of the quantity, and earn nothing",
    "skip": "Leave them out",
}


def add_free_goods(lines: Sequence[Line], ledger: Ledger) -> None:
    """Give each line its free units, and the share of its quantity that is paid for, as the user says."""
    for line in lines:
        free, book = line.figure("free goods"), line.table
        if not free or isinstance(free, str) or isinstance(line.quantity, str) or free < 0:
            continue
        column = book.having("free goods")[0]
        text = f"{book.column_name(column)}: how do these units go with what is ordered?"
        answer = ledger.ask(book.key, "free goods", text, _ANSWERS, reach=WHOLE_COLUMN)
        free *= line.unit_size
        if answer == "on top":
            line.paid_share = line.quantity / (line.quantity + free)
            line.quantity = scaled(line.quantity + free, 1)
        elif answer == "within" and (book.having("price") or not book.having("value")):
            # A line's value is spread over all of its quantity already.
            line.paid_share = max(0.0, 1 - free / line.quantity)
