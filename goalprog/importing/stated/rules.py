"""What a column's formulas say about its meaning, as rules for the survey."""

from collections.abc import Iterable

from goalprog.importing.evidence import DECISIVE, SIGN, STRONG, Rule
from goalprog.importing.stated.derivation import Derivation, derivation_of
from goalprog.importing.survey.clues import ColumnClues
from goalprog.importing.survey.kinds import ColumnRule

# A column under such a heading holds how many there are, so that a product with it is a total.
_AMOUNTS = ("decision", "demand", "order", "available")


def _derivation(column: ColumnClues) -> Derivation:
    return derivation_of(column.table.sheet, column.place)


def _any_has(column: ColumnClues, places: Iterable[int], *topics: str) -> bool:
    return any(column.table.headings[place].has(*topics) for place in places)


def _is_price_less_costs(column: ColumnClues) -> bool:
    derivation = _derivation(column)
    if derivation.factors or derivation.divisors or column.has("price", "cost"):
        return False
    is_price_added = _any_has(column, derivation.added, "price", "revenue")
    return is_price_added and _any_has(column, derivation.subtracted, "cost", "material", "labour")


def _is_total_for_an_amount(column: ColumnClues) -> bool:
    """Return whether it is a figure for one unit times a planned amount, a demand or a stock."""
    factors = [column.table.headings[place] for place in _derivation(column).factors]
    amounts = [
        heading
        for heading in factors
        if heading.has(*_AMOUNTS) and not (heading.has("price", "cost", "income") or heading.is_timed)
    ]
    per_unit = [heading for heading in factors if heading.has("price", "cost", "income") or heading.is_timed]
    return bool(amounts and per_unit) and not column.has("available")


def _is_share_of_price(column: ColumnClues) -> bool:
    derivation = _derivation(column)
    return bool(derivation.subtracted) and _any_has(column, derivation.divisors, "price", "cost")


def _is_income_for_time(column: ColumnClues) -> bool:
    derivation = _derivation(column)
    is_by_time = any(column.table.headings[place].is_timed for place in derivation.divisors)
    return is_by_time and _any_has(column, derivation.added - derivation.divisors, "income", "price")


def _is_sum_of_figures(column: ColumnClues) -> bool:
    """Return whether it only adds up times or uses, which would then count twice."""
    derivation = _derivation(column)
    if len(derivation.added) <= 1 or derivation.subtracted or derivation.factors or derivation.divisors:
        return False
    places = [column.place, *derivation.added]
    is_other = _any_has(column, places, "cost", "price", "income", "max", "min", *_AMOUNTS)
    return derivation.is_complete and not is_other and column.has("total")


_PRODUCT_RULES: list[ColumnRule] = [
    Rule("income", STRONG, "its formula takes costs off a price", _is_price_less_costs),
    Rule("skip", DECISIVE + SIGN, "its formula totals a figure over an amount", _is_total_for_an_amount),
    Rule("skip", DECISIVE + SIGN, "its formula only restates a margin as a share", _is_share_of_price),
    Rule("skip", DECISIVE + SIGN, "its formula divides an income by a time", _is_income_for_time),
    Rule("skip", DECISIVE + SIGN, "its formula adds up other columns", _is_sum_of_figures),
]
_LIMIT_RULES: list[ColumnRule] = [
    Rule("skip", DECISIVE + SIGN, "its formula values a stock", _is_total_for_an_amount),
]
FORMULA_RULES = {"products": _PRODUCT_RULES, "limits": _LIMIT_RULES}
