"""Bringing the demand and the limits to one period, where their headings name different ones."""

import re
from dataclasses import replace

from goalprog.importing.headings import Heading, heading_of
from goalprog.importing.ledger import WHOLE_TABLE
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.remarks import remarks_in
from goalprog.importing.rules.signs import names_a_period
from goalprog.importing.vocabulary import SPAN_OF, folded

# How many of a shorter period a longer one may count as, the likeliest first.
_COUNTS = {
    ("day", "week"): (5, 6, 7),
    ("day", "month"): (20, 21, 22),
    ("day", "year"): (250,),
    ("day", "fortnight"): (10,),
    ("day", "quarter"): (65, 60),
    ("week", "fortnight"): (2,),
    ("week", "quarter"): (13, 12),
    ("fortnight", "month"): (2, 26 / 12),
    ("fortnight", "quarter"): (6.5, 6),
    ("fortnight", "year"): (26,),
    ("month", "quarter"): (3,),
    ("quarter", "year"): (4,),
    ("week", "month"): (4, 52 / 12),
    ("week", "year"): (52, 48),
    ("month", "year"): (12,),
}
_SPANS = ("day", "week", "fortnight", "month", "quarter", "year")
_SPANS_IN_WORDS = {
    "fortnight": re.compile(r"\bfortnight|\b(?:2|two)[ -](?:weeks?|wks?)\b"),
    "month": re.compile(r"\b(?:4|four)[ -](?:weeks?|wks?)\b"),
    "quarter": re.compile(
        r"\b(?:quarter(?:ly)?|qtr|quartal|trimestre|1[23][ -](?:weeks?|wks?)|3[ -]months?)\b"
    ),
}
_FACTORS = ("weeks", "days", "shifts", "efficiency")
_WEEKS = re.compile(
    r"(?i)\b(\d{1,2})[ -](?:working )?(?:weeks?|wochen|semaines)\b|^(?:\w+ )?weeks\b[a-z ]{0,20}\W+(\d{1,2})$"
)
_ROWS_SEARCHED = 10
# An efficiency above this is a percentage.
_LARGEST_FRACTION = 1.5
_AS_WRITTEN = "as written"


def span_of(heading: Heading) -> str:
    """Return the period that a figure is for, as in "per week" or "next month", or nothing."""
    for span, pattern in _SPANS_IN_WORDS.items():
        is_one_week = heading.span and heading.count == 1
        if pattern.search(folded(heading.text)) and not is_one_week:
            return span
    if heading.span in _SPANS:
        return heading.span
    if heading.span or names_a_period(heading):
        return ""
    # Shorter words, such as the French "an", are too often something else.
    spans = (SPAN_OF.get(word, "") for word in re.findall(r"\w{4,}", folded(heading.text)))
    return next((span for span in spans if span in _SPANS), "")


def days_of_demand(assembly: Assembly) -> list[str]:
    """Return the numbers of working days that the period of the demand may have."""
    spans = (span_of(series.column.heading) for series in assembly.items.series("max", "min"))
    return [str(count) for span in spans for count in _COUNTS.get(("day", span), ())]


def settle_periods(assembly: Assembly) -> None:
    """Ask which period the plan is for if there are two, and scale the figures of the other."""
    amounts = {}
    for kind in ("max", "min"):
        spans = {span_of(series.column.heading) for series in assembly.items.series(kind)}
        if len(spans) == 1 and assembly.amounts.get(kind):
            amounts[kind] = spans.pop()
    # Hours for a day have been multiplied by their days already.
    limits = {
        load: span
        for load in assembly.loads.all
        if "available" in load.limits
        and (span := span_of(load.limits["available"][1])) != "day"
        and not _is_multiplied(span, assembly)
    }
    found = [span for span in _SPANS if span in (*amounts.values(), *limits.values())]
    if found == ["week"] and "week" not in amounts.values() and not assembly.order_lines:
        _stretch_weeks(limits, assembly)
    if len(found) < 2 or assembly.order_lines:
        return
    if len(found) > 2:
        assembly.ledger.obstacles.append(f"The figures are per {', '.join(found)}. Give them for one period.")
        return

    factors = _factors(found[0], found[1], assembly)
    for kind, span in amounts.items():
        figures = assembly.amounts[kind]
        assembly.amounts[kind] = {item: one.times(factors.get(span, 1)) for item, one in figures.items()}
    for load, span in limits.items():
        figure, heading = load.limits["available"]
        load.limits["available"] = figure.times(factors.get(span, 1)), heading


def read_rows_of_factors(assembly: Assembly) -> None:
    """Multiply what is available by a row such as "Weeks in season" or "Efficiency" below the machines."""
    items = assembly.items
    for table, rows in items.rows.items():
        if table.is_long or not table.rows("available"):
            continue
        for row in (row for row in list(table.row_kinds)[-_ROWS_SEARCHED:] if row not in rows):
            label = heading_of(table.label(row))
            if (
                table.row_kinds[row] not in ("entry", "skip")
                or not label.has(*_FACTORS)
                or label.unit not in ("", "day")
            ):
                continue
            for column in table.columns:
                load = assembly.loads.of_column.get((table, column.place))
                factor = items.cells[table].size(row, column)
                if not load or not factor or "available" not in load.limits:
                    continue
                if label.has("efficiency") and factor > _LARGEST_FRACTION:
                    factor /= 100
                figure, heading = load.limits["available"]
                if label.has("weeks", "days"):
                    heading = replace(heading, text="each", span="", topics=heading.topics | {"each"})
                load.limits["available"] = figure.times(factor), heading
                assembly.explained.add((table, row))
            if (table, row) in assembly.explained:
                assembly.ledger.guesses.append(f"{table.row_name(row)} multiplies what is available.")


def _stretch_weeks(limits: dict[Load, str], assembly: Assembly) -> None:
    """Ask whether limits for one week count several times, if a remark gives a number of weeks."""
    found = (_WEEKS.search(text) for text in remarks_in(assembly.sources))
    counts = [said[1] or said[2] for said in found if said]
    weekly = [load for load, span in limits.items() if span == "week"]
    if not counts or not weekly:
        return
    options = {count: f"{count} weeks" for count in counts} | {"1": "One week"}
    text = f"What {weekly[0].name} has available is for one week. How many is the plan for?"
    weeks = float(assembly.ledger.ask("", "weeks", text, options, reach=WHOLE_TABLE))
    for load in weekly:
        figure, heading = load.limits["available"]
        load.limits["available"] = figure.times(weeks), heading


def _is_multiplied(span: str, assembly: Assembly) -> bool:
    """Return whether a column gives the number of weeks that a week's figure counts for."""
    factors = (column for table in assembly.tables for column in table.having("factor"))
    return span == "week" and any(column.heading.has("weeks") for column in factors)


def _factors(short: str, long: str, assembly: Assembly) -> dict[str, float]:
    """Return what to multiply the figures for each period by."""
    options: dict[str, str] = {}
    factors: dict[str, dict[str, float]] = {_AS_WRITTEN: {}}
    for count in _COUNTS[short, long]:
        whole, part = f"{count:.3g} {short}s", f"1 {short} of {count:.3g}"
        options |= {whole: f"A {long} of {whole}", part: f"One {short}, with {count:.3g} to a {long}"}
        factors |= {whole: {short: count}, part: {long: 1 / count}}
    options[_AS_WRITTEN] = "Take all figures as they are written"
    text = f"Some figures are for a {short}, and others for a {long}. What is the plan for?"
    return factors[assembly.ledger.ask("", "plan period", text, options, reach=WHOLE_TABLE)]
