"""Hours that are for one day or one person, while no column beside them says how many there are."""

import re
from collections.abc import Iterator

from goalprog.importing.headings import heading_of
from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.periods import days_of_demand
from goalprog.importing.plant.remarks import remarks_in
from goalprog.importing.plant.supplies import ask_for_days
from goalprog.importing.plant.typed_numbers import number_typed
from goalprog.importing.qualifiers import is_a_part
from goalprog.importing.survey.rows import label_of
from goalprog.importing.survey.tables import Table
from goalprog.reading.rough_numbers import size_of
from goalprog.reading.sheet import few_of, text_of

_DAYS = re.compile(
    r"(?i)(\d+) (?:working |production |work ?)?days\b|\b(?:(?:work\w* ?)?days|arbeitstage"
    r"|jours ouvr\w+)\b[^\d]{0,24}\W(\d+)$"
)
_CLOSED = re.compile(r"(?i)holiday|closed|shut|feiertag")
_FOR_A_PERSON = re.compile(
    r"(?i)(?:\b(?:per|each|je|pro|par) |/ ?)(?:operator|person|worker|employee|head|man|fte|mitarbeiter)\b"
)


def days_stated(assembly: Assembly) -> list[str]:
    """Return the numbers of days that the plan may be for, as a remark, a calendar or the demand has them."""
    days = [said[1] or said[2] for text in remarks_in(assembly.sources) if (said := _DAYS.search(text))]
    for table in assembly.tables:
        if table.kind == "skip":
            days += [f"{count:g}" for count in _days_in(table)]
    return days or days_of_demand(assembly)


def _days_in(table: Table) -> Iterator[float]:
    """Yield the days of a calendar with a single row, first without those on which the plant is closed."""
    if len(table.sheet.rows) != 2:
        return
    figures = {text_of(label): size_of(cell) or 0.0 for label, cell in zip(*table.sheet.rows, strict=True)}
    closed = {label: days for label, days in figures.items() if is_a_part(label) or _CLOSED.search(label)}
    for label, days in figures.items():
        if label not in closed and heading_of(label).has("days") and days > sum(closed.values()):
            yield from (days - sum(closed.values()), days)


def settle_short_hours(assembly: Assembly) -> None:
    """Ask for the days or the people that such hours are multiplied by."""
    if not (assembly.order_lines or assembly.calendar):
        _multiply_by_days(assembly)
        _multiply_by_people(assembly)


def _multiply_by_days(assembly: Assembly) -> None:
    """Multiply a row such as "Hours per day" below the products. A table of limits has done so itself."""
    for table in assembly.items.rows:
        for row in table.rows("available"):
            label = label_of(table, row)
            loads = dict.fromkeys(load for (own, _), load in assembly.loads.of_column.items() if own is table)
            daily = [load for load in loads if load.limits.get("available", (None, None))[1] == label]
            if label.span not in ("shift", "day") or not daily:
                continue
            days = ask_for_days(table.row_name(row), label.span, days_stated(assembly), assembly.ledger)
            for load in daily:
                load.limits["available"] = load.limits["available"][0].times(days), label


def _multiply_by_people(assembly: Assembly) -> None:
    if any(table.having("operators") for table in assembly.tables):
        return
    loads = [
        load
        for load in assembly.loads.all
        if "available" in load.limits
        and "machines" not in load.limits
        and _FOR_A_PERSON.search(load.limits["available"][1].text)
    ]
    if not loads:
        return
    title, names = loads[0].limits["available"][1].text, few_of([load.name for load in loads])
    text = f"'{title}' is for one person. How many people are there for {names}?"
    if len(loads) > 1:
        text += " Give one number for all, or one each with spaces between them."
    answer = assembly.ledger.ask("", "people", text, {"1": "One"}, reach=WHOLE_COLUMN, is_free=True)
    counts = [count for part in answer.split() if (count := number_typed(part.strip(",;"))) is not None]
    if len(counts) != len(answer.split()) or len(counts) not in (1, len(loads)):
        assembly.ledger.obstacles.append(
            f"The people for {names} must be one number, or one each, not '{answer}'."
        )
        return
    for load, count in zip(loads, counts * len(loads), strict=False):
        hours, heading = load.limits["available"]
        load.limits["available"] = hours.times(count), heading
