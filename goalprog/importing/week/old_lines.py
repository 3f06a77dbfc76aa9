"""Lines of an order book that are no work of their own: those long past, replaced or negative."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta

from goalprog.importing.ledger import WHOLE_TABLE, Ledger
from goalprog.importing.week.clock import cell_readings
from goalprog.importing.week.lines import Line, listed_lines, scaled

# A backlog may be weeks behind, but hardly this long.
_LONG_PAST = timedelta(days=120)
_PAST = {"skip": "No, leave them out", "firm": "Yes, they must be made"}
_NEGATIVE = {"reduce": "Yes, make that much less", "skip": "No, leave them out"}
_REPLACING = re.compile(
    r"(?i)\b(?:replace|super[sc]ede)(s|d by) (?:(?:order|line|no\.?|[ps]o) )*#?(\w+(?:[-/.]\w+)*)"
)
_REPLACED = {"skip": "No, leave them out", "firm": "Yes, make them as well"}


def without_the_replaced(lines: list[Line], ledger: Ledger) -> list[Line]:
    """Ask about lines whose place another has taken, as a remark such as "replaces A1439" says."""
    replaced: dict[Line, None] = {}
    for line in lines:
        for found in filter(None, map(_REPLACING.search, line.texts("skip"))):
            named = [one for one in lines if one is not line and one.number.casefold() == found[2].casefold()]
            if named and found[1].casefold() != "s":
                replaced[line] = None
            else:
                replaced |= dict.fromkeys([one for one in named if one.item is line.item] or named)
    if len(replaced) in (0, len(lines)):
        return lines
    labels = listed_lines([line.label for line in replaced])
    text = f"A remark says that other lines replace orders {labels}. Are these still to be made?"
    if ledger.ask("", "replaced orders", text, _REPLACED) == "firm":
        return lines
    ledger.left_out.append(f"Orders {labels}: other lines replace them.")
    return [line for line in lines if line not in replaced]


def without_the_past(lines: list[Line], start: datetime | None, ledger: Ledger) -> list[Line]:
    """Ask about lines that were due long before the plan starts, or before all those of another book."""
    dates = {line: date for line in lines if (date := _latest_due(line))}
    if not dates:
        return lines
    if start is None:
        first_of = {line.table: date for line, date in sorted(dates.items(), key=lambda pair: pair[1])[::-1]}
        start = max(first_of.values())
    past = dict.fromkeys(line for line, date in dates.items() if start - date > _LONG_PAST)
    if len(past) in (0, len(dates)):
        return lines
    labels = listed_lines([line.label for line in past])
    text = f"Orders {labels} were due months before the plan begins. Are they still to be made?"
    if ledger.ask("", "past orders", text, _PAST, reach=WHOLE_TABLE) == "firm":
        return lines
    ledger.left_out.append(f"Orders {labels}: they are long past.")
    return [line for line in lines if line not in past]


def _latest_due(line: Line) -> datetime | None:
    """Return the latest moment that a line's due date can be read as, or None."""
    readings = (moment for column in line.table.having("due") for moment in cell_readings(line.cell(column)))
    return max(readings, default=None)


def with_reductions(lines: list[Line], ledger: Ledger) -> list[Line]:
    """Return the lines without those of a negative quantity, which may be taken off the others."""
    negative = [line for line in lines if line.is_negative]
    if not negative:
        return lines
    others = [line for line in lines if not line.is_negative]
    reduced = {line: found for line in negative if (found := _lines_reduced_by(line, others))}
    labels = listed_lines([line.label for line in reduced])
    text = f"Orders {labels} have a line with a negative quantity. Does it reduce what is ordered?"
    if reduced and ledger.ask("", "negative lines", text, _NEGATIVE) == "skip":
        reduced = {}
    for line, found in reduced.items():
        _reduce(found, -float(line.quantity))
    if unused := [line.label for line in negative if line not in reduced]:
        ledger.left_out.append(f"Orders {listed_lines(unused)}: the lines with a negative quantity.")
    if emptied := [line.label for line in others if not line.quantity]:
        ledger.left_out.append(f"Orders {listed_lines(emptied)}: nothing is left to make.")
    return [line for line in others if line.quantity]


def _lines_reduced_by(negative: Line, lines: Sequence[Line]) -> list[Line]:
    """Return the product's lines in the same order, or else for the same customer, the likeliest first."""
    alike = [line for line in lines if line.item is negative.item and not isinstance(line.quantity, str)]
    found = [line for line in alike if line.number and line.number == negative.number]
    found = found or [line for line in alike if line.text("customer") == negative.text("customer")]
    return sorted(found, key=lambda line: line.text("due") != negative.text("due"))


def _reduce(lines: Sequence[Line], amount: float) -> None:
    for line in lines:
        taken = min(amount, float(line.quantity))
        line.quantity = scaled(float(line.quantity) - taken, 1)
        amount -= taken
