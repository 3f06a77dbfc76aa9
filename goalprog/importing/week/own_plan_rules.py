"""The evidence that a table, or one column of the products, is the planner's own plan.

No two of its rules for columns can pass together, so an own plan never costs a question.
"""

from goalprog.importing.evidence import SIGN, STRONG, Rule
from goalprog.importing.headings import Heading
from goalprog.importing.sources import Source
from goalprog.importing.survey.blocks import ROWS_SAMPLED
from goalprog.importing.survey.clues import ColumnClues, TableClues
from goalprog.importing.survey.kinds import ColumnRule, TableKind
from goalprog.importing.vocabulary import is_time
from goalprog.importing.week.clock import is_clock_time, is_date, weekdays_in
from goalprog.importing.week.column_tests import (
    CERTAIN,
    beside,
    headed,
    holds_days,
    is_amount,
    is_money,
    is_order_number,
    is_rate,
    is_work,
    mostly,
    titled,
)
from goalprog.importing.week.words import says, says_only

OWN_PLAN = "own plan"
_OTHER_FIGURES = ("price", "cost", "income", "revenue", "available", "max", "min", "demand", "lot", "past")


def is_called_own(title: str) -> bool:
    """Return whether a title says that a plan is the user's, as "Our plan" does."""
    return says(title, "ours", "present") and says(title, "own_plan")


def names_present_plan(heading: Heading) -> bool:
    """Return whether a label clearly says that its amounts are what the plant makes at present."""
    text = heading.text
    is_named = says(text, "present_plan") or (says(text, "present") and says(text, "own_plan", "output"))
    is_other = heading.is_timed or heading.currency or heading.is_percent or heading.has(*_OTHER_FIGURES)
    return is_named and not (is_other or heading.span in ("second", "minute", "hour"))


def mentions_own_plan(source: Source) -> bool:
    """Return whether a sheet's name or a label near its top speaks of a plan of the user's."""
    labels = {cell for row in source.sheet.rows[:ROWS_SAMPLED] for cell in row if isinstance(cell, str)}
    return is_called_own(source.title) or any(says(label, "present", "present_plan") for label in labels)


def _is_present_plan(column: ColumnClues) -> bool:
    return column.is_numeric and names_present_plan(column.heading) and not _numbers_turns(column)


def _names_what_is_planned(column: ColumnClues) -> bool:
    if _is_present_plan(column) or _numbers_turns(column):
        return False
    return (column.names_products and not column.has("quantity")) or is_order_number(column)


def _numbers_turns(column: ColumnClues) -> bool:
    return column.is_numeric and (headed(column, "turn") or says_only(column.heading.text, "priority"))


def _says_when(column: ColumnClues) -> bool:
    is_other = _names_what_is_planned(column) or _numbers_turns(column) or headed(column, "due")
    return (holds_days(column) or mostly(column, is_clock_time)) and not is_other


def _says_where(column: ColumnClues) -> bool:
    if _names_what_is_planned(column) or _numbers_turns(column) or _says_when(column):
        return False
    if column.is_numeric:
        # The lines may be numbered, but "Line 1" heads amounts.
        return says_only(column.heading.text, "line", "stage") and column.has("station")
    return column.names_machines or column.has("station")


def _says_where_or_when(column: ColumnClues) -> bool:
    return _says_when(column) or _says_where(column) or _numbers_turns(column)


def _holds_amounts(column: ColumnClues) -> bool:
    is_other = _names_what_is_planned(column) or _says_where_or_when(column)
    return (is_amount(column) or _is_present_plan(column)) and not is_other


def _is_amount_on_day(column: ColumnClues) -> bool:
    text = column.heading.text
    return _holds_amounts(column) and (is_date(text) or len(weekdays_in(text)) == 1)


def _is_amount_on_machine(column: ColumnClues) -> bool:
    is_named = column.table.known.machines.find(column.heading.text) is not None
    return _holds_amounts(column) and is_named and not _is_amount_on_day(column)


def _is_whole_amount(column: ColumnClues) -> bool:
    is_part = _is_amount_on_day(column) or _is_amount_on_machine(column)
    is_other = column.has("stock", "result") or says_only(column.heading.text, "week", "date", "shift")
    return _holds_amounts(column) and not (is_part or is_other)


def _is_amount_to_make(column: ColumnClues) -> bool:
    if beside(column, _is_amount_on_day) or beside(column, _is_amount_on_machine):
        return False
    return _is_whole_amount(column)


def _is_own(table: TableClues) -> bool:
    return any(is_called_own(title.text) for title in table.titles)


def _has_facts_of_its_own(table: TableClues) -> bool:
    """Return whether a table gives what the plant needs, and a plan would only repeat."""
    if any(map(is_money, table.columns)) or table.is_titled("demand"):
        return True
    if table.topics & {"demand", "max", "min", "available"}:
        return True
    has_times = any(is_work(column) or is_rate(column) or column.has("setup") for column in table.columns)
    has_dues = any(headed(column, "due", "status", "customer") for column in table.columns)
    return (has_times or has_dues) and not _is_own(table)


def is_plan(table: TableClues) -> bool:
    """Return whether a table is titled as a plan, and says that it is the user's or where things are made."""
    return _may_be_plan(table) and (_is_own(table) or any(map(_says_where_or_when, table.columns)))


def _may_be_plan(table: TableClues) -> bool:
    is_titled = titled(table, "own_plan") and not titled(table, "shift", "downtime", "changeover")
    return is_titled and any(map(_names_what_is_planned, table.columns)) and not _has_facts_of_its_own(table)


def _has_only_amounts(table: TableClues) -> bool:
    amounts = table.having("amount")
    return _may_be_plan(table) and len(amounts) == 1 and not amounts[0].has("order", "firm", "material")


def _has_only_present_plan(table: TableClues) -> bool:
    if not any(map(_is_present_plan, table.columns)):
        return False
    figures = [column for column in table.columns if column.is_numeric and not _says_where_or_when(column)]
    return bool(table.having("product")) and all(
        _is_present_plan(column) or _names_what_is_planned(column) for column in figures
    )


def _is_plan_of_products(column: ColumnClues) -> bool:
    is_long = column.table.having("station", "material", "period")
    return _is_present_plan(column) and not is_long and not is_time(column.heading.unit)


_MEANINGS = {
    "product": "Product or order",
    "amount": "Amount in your own plan",
    "amount on day": "Amount on the day that the heading names",
    "amount on machine": "Amount on the machine that the heading names",
    "station": "Machine",
    "sequence": "Place in the sequence",
    "start": "When it is made",
}
PLANNERS_PLAN = TableKind(
    OWN_PLAN,
    "Your own plan",
    _MEANINGS,
    [
        Rule("product", STRONG, "its cells name products or orders", _names_what_is_planned),
        Rule("amount", SIGN, "it holds amounts", _is_amount_to_make),
        Rule("amount on day", SIGN, "it holds amounts, below a day", _is_amount_on_day),
        Rule("amount on machine", SIGN, "it holds amounts, below a machine", _is_amount_on_machine),
        Rule("station", SIGN, "it says where", _says_where),
        Rule("sequence", SIGN, "it numbers the lots", _numbers_turns),
        Rule("start", SIGN, "it says when", _says_when),
    ],
    [
        Rule(OWN_PLAN, STRONG, "its title names a plan, and it has nothing but amounts", _has_only_amounts),
        Rule(OWN_PLAN, CERTAIN, "it is a plan of your own, which says what is made where or when", is_plan),
        Rule(OWN_PLAN, CERTAIN, "it has nothing but what is made at present", _has_only_present_plan),
    ],
    # Its amounts are read apart from the plant's figures, where a doubt about them asks nothing.
    of_text=_MEANINGS,
)
PRESENT_PLAN: ColumnRule = Rule(
    OWN_PLAN, 4 * CERTAIN, "its heading says that this is what you make at present", _is_plan_of_products
)
