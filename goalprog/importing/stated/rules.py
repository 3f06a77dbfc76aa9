"""What a column's formulas say about its meaning, as rules for the survey."""

from collections.abc import Callable, Iterable

from goalprog.importing.evidence import DECISIVE, SIGN, STRONG, Rule
from goalprog.importing.stated import chain
from goalprog.importing.stated.derivation import Derivation, derivation_of
from goalprog.importing.stated.rated_costs import rate_in
from goalprog.importing.stated.total_rows import formula_at
from goalprog.importing.stated.words import is_money
from goalprog.importing.survey.clues import ColumnClues
from goalprog.importing.survey.kinds import ColumnRule

# A column under such a heading holds how many there are, so that a product with it is a total.
_AMOUNTS = ("decision", "demand", "order", "available")
_MOST_COMPARED = 40


def _derivation(column: ColumnClues) -> Derivation:
    return derivation_of(column.table.sheet, column.place)


def _any_has(column: ColumnClues, places: Iterable[int], *topics: str) -> bool:
    return any(column.table.headings[place].has(*topics) for place in places)


def _plays(*roles: str) -> Callable[[ColumnClues], bool]:
    """Return the test of whether a column has one of these roles in the chain to a margin."""

    def plays(column: ColumnClues) -> bool:
        table = column.table
        return (
            bool(table.sheet.formulas)
            and chain.roles_in(table.sheet, tuple(table.headings)).get(column.place) in roles
        )

    return plays


def _is_a_cost_in_the_chain(column: ColumnClues) -> bool:
    is_own = column.table.having("material", "station") or column.has("setup", "lot")
    return _plays(chain.COST)(column) and not is_own and max(column.numbers, default=0) >= 0


def _is_a_trial_plan(column: ColumnClues) -> bool:
    is_named = column.has(*_AMOUNTS[1:], "max", "min", "firm", "price", "cost", "income", "usage")
    if is_named or column.heading.is_timed or not column.table.sheet.formulas:
        return False
    return column.place in chain.plans_in(column.table.sheet) and not column.table.having(
        "material", "station"
    )


def _totals_a_plan(column: ColumnClues) -> bool:
    formulas = [formula_at(column.table.sheet, row, column.place) for row in column.table.entries]
    return any("SUMPRODUCT" in formula.upper() for formula in formulas) and not column.has(
        "available", "cost"
    )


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


def _is_price_of_a_pack(column: ColumnClues) -> bool:
    """Return whether another column divides it by a quantity to get a cost, as a list of supplies does."""
    if not column.table.sheet.formulas or not column.has("price"):
        return False
    for other in column.table.columns[:_MOST_COMPARED]:
        derivation = _derivation(other) if other.has("cost") else Derivation()
        if len(derivation.divisors) == 1 and derivation.inputs - derivation.divisors == {column.place}:
            return True
    return False


def _is_cost_of_the_line(column: ColumnClues) -> bool:
    """Return whether it is a recipe's quantity times the material's rate, which stands beside it."""
    if not column.table.sheet.formulas or not column.table.having("material", "station"):
        return False
    factors = [column.table.headings[place] for place in _derivation(column).factors]
    return is_money(column.heading) and sorted(map(is_money, factors)) == [False, True]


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
    Rule("income", DECISIVE, "its formula takes costs off a price", _plays(chain.MARGIN)),
    Rule("price", DECISIVE, "the margin's formula takes the costs off it", _plays(chain.PRICE)),
    Rule("cost", DECISIVE, "a formula counts it among the costs", _is_a_cost_in_the_chain),
    Rule(
        "cost",
        DECISIVE,
        "its heading states the rate that it was costed at",
        lambda column: rate_in(column.heading),
    ),
    Rule("skip", 2 * DECISIVE, "its formula adds up costs that count by themselves", _plays(chain.SUBTOTAL)),
    Rule("skip", 2 * DECISIVE, "it is a step before or after the contribution", _plays(chain.OTHER_LINK)),
    Rule("skip", 2 * DECISIVE, "it is a share of costs that no plan changes", _plays(chain.ALLOCATION)),
    Rule("skip", 2 * DECISIVE, "it is worked out from the margin", _plays(chain.RATIO)),
    Rule("skip", STRONG, "the workbook's totals take it for the amounts of a plan", _is_a_trial_plan),
    Rule("skip", DECISIVE + SIGN, "its formula totals a figure over an amount", _is_total_for_an_amount),
    Rule("skip", 2 * DECISIVE, "it is what a pack costs to buy", _is_price_of_a_pack),
    Rule("skip", 2 * DECISIVE, "its formula multiplies a quantity by its rate", _is_cost_of_the_line),
    Rule("skip", DECISIVE + SIGN, "its formula only restates a margin as a share", _is_share_of_price),
    Rule("skip", DECISIVE + SIGN, "its formula divides an income by a time", _is_income_for_time),
    Rule("skip", DECISIVE + SIGN, "its formula adds up other columns", _is_sum_of_figures),
]
_LIMIT_RULES: list[ColumnRule] = [
    Rule("skip", DECISIVE + SIGN, "another column works the cost of a unit out from it", _is_price_of_a_pack),
    Rule("skip", DECISIVE + SIGN, "its formula values a stock", _is_total_for_an_amount),
    Rule("skip", DECISIVE + SIGN, "its formula totals what a plan uses", _totals_a_plan),
]
FORMULA_RULES = {"products": _PRODUCT_RULES, "limits": _LIMIT_RULES}
