"""The evidence for the columns of an order book that give the work that a job takes."""

from goalprog.importing.evidence import SIGN, STRONG, Rule
from goalprog.importing.survey.clues import ColumnClues
from goalprog.importing.survey.kinds import ColumnRule
from goalprog.importing.week.column_tests import (
    beside,
    headed,
    is_money,
    is_rate,
    is_work,
)
from goalprog.importing.week.words import says_only


def _names_machines(column: ColumnClues) -> bool:
    return (
        column.has("station")
        and not column.is_numeric
        and not (headed(column, "status") or column.names_products)
    )


def _numbers_operations(column: ColumnClues) -> bool:
    is_named = (column.has("operation") and column.has("sequence")) or says_only(column.heading.text, "step")
    return column.is_numeric and is_named and not column.heading.is_timed


def _is_running_time(column: ColumnClues) -> bool:
    is_sum = column.has("total") and beside(column, is_work)
    return is_work(column) and not column.has("setup") and not is_sum


def _is_pace(column: ColumnClues) -> bool:
    return is_rate(column) and not headed(column, "remaining")


def _is_setup(column: ColumnClues) -> bool:
    return column.is_numeric and column.has("setup") and not is_money(column)


RULES: list[ColumnRule] = [
    Rule("station", STRONG, "its cells name machines", _names_machines),
    Rule("sequence", STRONG, "it numbers the operations", _numbers_operations),
    Rule("time", SIGN, "it holds times", _is_running_time),
    Rule("setup", STRONG, "its heading names a set-up", _is_setup),
    Rule("rate", SIGN, "it holds units for a length of time", _is_pace),
]
