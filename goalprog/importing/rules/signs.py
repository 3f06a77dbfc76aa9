"""Tests of a column that several families of rules share."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

from goalprog.importing.headings import Heading
from goalprog.importing.survey.clues import ColumnClues
from goalprog.importing.survey.kinds import ColumnRule
from goalprog.importing.vocabulary import folded, is_time
from goalprog.importing.week.words import WEEKDAY_OF
from goalprog.tables.vocabulary import documented_heading

MONEY = ("income", "price", "revenue", "cost", "markup")
AMOUNTS = ("demand", "firm", "order")
_PERIOD = re.compile(r"(?i)(?<![a-z])(q|w|wk|kw|cw|m|p|t|s)[ _-]?\d{1,2}(?!\d)|(?:19|20)\d\d|^\d{1,2}$")
_CENT = 0.011
# Dozens of rules put these tests to one column after another, so the last few answers are kept.
_remembered = lru_cache(maxsize=64)


def for_figures(rules: Iterable[ColumnRule]) -> list[ColumnRule]:
    """Return these rules, limited to the columns that hold figures and are not names."""

    def limited(rule: ColumnRule) -> ColumnRule:
        return replace(rule, applies=lambda column: column.holds_figures and rule.applies(column))

    return list(map(limited, rules))


def names_a_period(heading: Heading) -> bool:
    """Return whether a heading names a particular week, month, quarter or year."""
    if heading.has("month") or (heading.has("period") and any(map(str.isdigit, heading.text))):
        return True
    return heading.count == 1 and bool(_PERIOD.search(heading.text))


def is_a_weekday(heading: Heading) -> bool:
    """Return whether a heading is like "Mon" or "Friday (h)"."""
    return len(heading.name) > 1 and folded(heading.name) in WEEKDAY_OF


def agree(one: Sequence[float], other: Sequence[float]) -> bool:
    """Return whether two lists of figures are the same but for rounding to the cent."""
    return all(
        math.isclose(first, second, rel_tol=1e-4, abs_tol=_CENT * (abs(first) > 1))
        for first, second in zip(one, other, strict=True)
    )


@_remembered
def is_money(column: ColumnClues) -> bool:
    """Return whether its heading or its number format speaks of money."""
    return column.has(*MONEY) or bool(column.heading.currency)


@_remembered
def is_timed(column: ColumnClues) -> bool:
    """Return whether it holds lengths of time. In "Promised (min)" the bracket means a minimum."""
    if column.heading.unit == "minute" and column.has(*AMOUNTS) and not column.has("time", "setup"):
        return False
    return column.heading.is_timed and not is_money(column) and not is_rate(column)


@_remembered
def is_rate(column: ColumnClues) -> bool:
    """Return whether it holds pieces for each length of time."""
    heading = column.heading
    if is_money(column) or heading.is_percent or (is_time(heading.unit) and heading.span):
        return False
    if heading.span in ("second", "minute", "hour"):
        return True
    is_bare = not (heading.name or heading.is_timed)
    return column.has("rate") and not column.has("labour") and (bool(heading.span) or is_bare)


@_remembered
def is_plain(column: ColumnClues) -> bool:
    """Return whether it holds neither money, nor times, nor rates, nor percentages."""
    return not (is_money(column) or is_timed(column) or is_rate(column) or column.heading.is_percent)


@_remembered
def is_silent(column: ColumnClues) -> bool:
    """Return whether its heading is only a name, which says nothing of the kind of figure."""
    neutral = {"process", "station", "operation", "material", "resting", "filler", "unit", "product", "each"}
    neutral |= {
        "expense",
        "per",
        "origin",
        "target",
        "run",
        "usage",
        "free",
        "spare",
        "deduction",
        "variable",
    }
    return bool(column.heading.text) and column.heading.topics <= neutral and is_plain(column)


def is_fraction(column: ColumnClues) -> bool:
    """Return whether its figures are shown as percentages, or all lie between 0 and 1."""
    numbers = column.numbers
    return column.heading.is_percent or (bool(numbers) and 0 < min(numbers) < 1 and max(numbers) <= 1)


@_remembered
def documented_kind(column: ColumnClues) -> str:
    """Return the kind of a heading such as "time:Saw", or nothing."""
    kind, name = documented_heading(column.heading.text) or ("", "")
    if name:
        return kind
    return ""


def in_routing(column: ColumnClues) -> bool:
    """Return whether each row of its table names a machine."""
    return "station" in column.table.meanings.values()


def in_recipe(column: ColumnClues) -> bool:
    """Return whether each row of its table names a material."""
    return "material" in column.table.meanings.values()
