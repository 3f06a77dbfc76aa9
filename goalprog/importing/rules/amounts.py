"""Rules for how much of a product may be made, and for the columns that a plan does not depend on."""

import re
from itertools import permutations, product

from goalprog.importing.evidence import DECISIVE, HINT, SIGN, STRONG, Rule
from goalprog.importing.headings import stems_of
from goalprog.importing.measures import noun_counted
from goalprog.importing.rules.money import MOST_COMPARED
from goalprog.importing.rules.signs import (
    AMOUNTS,
    agree,
    in_recipe,
    in_routing,
    is_fraction,
    is_money,
    is_plain,
    is_rate,
    is_timed,
    names_a_period,
)
from goalprog.importing.survey.clues import ColumnClues
from goalprog.importing.survey.kinds import ColumnRule
from goalprog.importing.week.words import says, says_only

_ACTUALS = re.compile(r"(?i)\b(?:actuals?|ist)\b")
_BINDING = re.compile(
    r"(?i)\b(?:binding|firm|committed|contract(?:ed|ual)?|mandatory|compulsory|guaranteed|verbindlich"
    r"|must[ -](?:be )?(?:ma[kd]e|suppl\w+|deliver\w*|me+t))\b"
)
_DONE = re.compile(r"(?i)\balready (?:made|built|produced|shipped|delivered)|\b(?:made|built|shipped) so far")
_SHARE = re.compile(r"(?i)\bshare\b|anteil|part de march|cuota")
_MARKET = re.compile(r"(?i)mark[e]?t|march|mercado|industry")
_BEFORE_TAX = re.compile(
    r"(?i)^\W*(?:[a-z]{3} ?)?(?:(?:per |/ ?)\w+|each)?\W*\b(?:net of|ex|excl\w*|before)\b"
)
_NOT_OF_AMOUNTS = re.compile(r"(?i)\b(?:price|cost|not|non)\b")


def _is_amount(column: ColumnClues) -> bool:
    """Return whether it may count pieces of the product, rather than lots or a recipe's materials."""
    is_of_material = in_recipe(column) and column.has("usage")
    is_of_lots = column.has("lot", "moq", "pack", "transfer") and not _counts_batches(column)
    return is_plain(column) and not (
        column.is_signed or is_of_material or is_of_lots or _is_least_lot(column)
    )


def _counts_batches(column: ColumnClues) -> bool:
    return column.has("max", "demand", "min", "firm") and "batches" in column.heading.text.casefold()


def _is_least_lot(column: ColumnClues) -> bool:
    is_least_order = column.has("order") and column.has("quantity")
    is_named = column.has("moq") or (column.has("min") and (column.has("lot", "run") or is_least_order))
    return is_plain(column) and is_named and not _counts_batches(column)


def _is_least(column: ColumnClues) -> bool:
    return _is_amount(column) and column.has("min", "firm") and not (column.has("max") or _is_stock(column))


def _is_stock(column: ColumnClues) -> bool:
    """Return whether it is what there is. "Must supply" is what has been promised."""
    return column.has("stock") or (column.has("available") and not column.has("firm"))


def _is_most(column: ColumnClues) -> bool:
    is_named = column.has("max", "demand", "order", "limit") and not column.has("stock")
    return _is_amount(column) and is_named and not _is_least(column)


def _is_pack_size(column: ColumnClues) -> bool:
    """Return whether it counts the pieces in a pack. "Sugar kg per case" does not."""
    is_for_a_pack = column.heading.per and (column.is_limited or column.heading.unit not in ("", "pcs"))
    return column.has("pack") and not is_for_a_pack


def _is_batch_size(column: ColumnClues) -> bool:
    is_per_batch = "per" in column.heading.text.casefold() and column.heading.unit not in ("", "pcs")
    is_other = (
        column.has("max", "min", "code", "transfer", "cavities")
        or in_recipe(column)
        or _counts_batches(column)
    )
    return (
        column.has("lot") and is_plain(column) and not is_other and not (is_per_batch and column.is_limited)
    )


def _is_planned_amount(column: ColumnClues) -> bool:
    """Return whether it looks like the amounts of somebody's plan, such as a Solver's changing cells."""
    is_bare = not column.heading.name and column.has("quantity", "count", "unit") and not in_recipe(column)
    is_other = column.has(
        *AMOUNTS, "min", "max", "limit", "lot", "usage", "pack", "base", "cavities", "available"
    )
    is_other = is_other or _is_done_already(column)
    return is_plain(column) and (column.has("decision") or is_bare) and not is_other and not column.is_limited


def _is_multiplied_out(column: ColumnClues) -> bool:
    """Return whether it is a figure for one piece times a number of pieces, on every row."""
    figures = column.table.figures
    if len(figures) > MOST_COMPARED or sum(map(bool, column.aligned)) < 2:
        return False
    if _is_most(column) and not column.has("worth"):
        return False
    amounts = [
        other
        for other in figures
        if (_is_planned_amount(other) or _is_most(other) or other.has("stock"))
        and set(other.aligned) - {0, 1}
    ]
    return any(
        agree(
            column.aligned, [count * each for count, each in zip(amount.aligned, other.aligned, strict=True)]
        )
        for amount, other in product(amounts, figures)
        if column not in (amount, other) and other is not amount and set(other.aligned) - {0, 1}
    )


def _is_line_of_a_costing(column: ColumnClues) -> bool:
    """Return whether it is a recipe's quantity times a rate, on every row."""
    return is_money(column) and any(column is cost for _, cost in _rates_and_costs(column))


def _is_rate_of_a_costing(column: ColumnClues) -> bool:
    return column.has("rate") and any(column is rate for rate, _ in _rates_and_costs(column))


def _rates_and_costs(column: ColumnClues) -> list[tuple[ColumnClues, ColumnClues]]:
    """Return the pairs of a recipe's columns such as "Rate" and "Cost", whose ratio is its quantity."""
    figures = column.table.figures
    if not in_recipe(column) or len(figures) > MOST_COMPARED:
        return []
    return [
        (rate, cost)
        for quantity, rate, cost in permutations(figures, 3)
        if quantity.has("quantity", "usage") and rate.has("rate") and cost.has("cost")
        if agree(
            cost.aligned, [one * other for one, other in zip(quantity.aligned, rate.aligned, strict=True)]
        )
    ]


def _could_be_demand(column: ColumnClues) -> bool:
    """Return whether a column of whole numbers with an unknown heading would be the only cap on sales."""
    known = column.table.known
    is_open = known.is_settled and "max" not in known.meanings and not known.has_further_tables
    is_whole = all(number == int(number) and number >= 0 for number in column.numbers)
    is_bare = (
        is_plain(column)
        and bool(column.heading.name)
        and column.heading.unit in ("", "pcs")
        and not column.is_limited
    )
    is_large = max(column.numbers, default=0) >= 10
    return is_bare and is_open and is_whole and is_large and not (in_recipe(column) or in_routing(column))


def _is_for_a_period(column: ColumnClues) -> bool:
    """Return whether it is like "Cases per week", in a list without any other demand."""
    heading = column.heading
    is_counted = heading.span in ("week", "month", "year") and bool(noun_counted(heading.text))
    is_other = (
        column.has("decision", "past", "min", "firm", "available", "usage", "result") or column.is_limited
    )
    return is_counted and _is_amount(column) and not is_other and not any(map(_is_most, column.table.figures))


def _is_on_unsold_rows(column: ColumnClues) -> bool:
    """Return whether it has figures for articles without a price, as an item master has for materials."""
    prices = [other for other in column.table.figures[:MOST_COMPARED] if other.has("price", "income")]
    return any(
        number and not earned
        for price in prices
        for number, earned in zip(column.aligned, price.aligned, strict=True)
    )


def _changes_the_stock(column: ColumnClues) -> bool:
    return (
        column.has("reserved", "safety", "incoming")
        and is_plain(column)
        and not (column.has("aside", "reorder") or in_routing(column) or in_recipe(column))
        and any(other.has("available") for other in column.table.figures if other is not column)
        and _is_on_unsold_rows(column)
    )


def _is_promised(column: ColumnClues) -> bool:
    """What is committed of a product is a firm order, though of a material it is reserved stock."""
    is_other = column.has("aside", "reorder", "safety", "incoming") or in_recipe(column) or in_routing(column)
    return column.has("firm") and _is_least(column) and not is_other and not _changes_the_stock(column)


def _may_be_promised(column: ColumnClues) -> bool:
    """What is reserved of a product of which no stock is listed may have to be made."""
    is_other = column.has("aside", "reorder", "safety", "incoming", "firm", "overhead") or column.is_limited
    if not column.has("reserved") or is_other or in_recipe(column) or in_routing(column):
        return False
    return _is_amount(column) and any(column.numbers) and not any(map(_is_stock_figure, column.table.figures))


def _is_stock_figure(column: ColumnClues) -> bool:
    return _is_stock(column) and not column.has("demand", "max")


def _numbers_versions(column: ColumnClues) -> bool:
    text = column.heading.text
    is_of_a_recipe = (
        column.has("recipe") and says(text, "alternative", "revision") and not column.has("quantity")
    )
    return is_of_a_recipe or says_only(text, "revision")


def _is_loss(column: ColumnClues) -> bool:
    """Return whether it is a recipe's yield, or a yield or scrap in the list that goes with a recipe."""
    is_share = is_fraction(column) and not is_money(column) and not column.is_limited
    if not is_share or not column.has("scrap", "yield"):
        return False
    if column.has("yield"):
        is_lossless = set(column.numbers) <= {1, 100}
    else:
        is_lossless = in_recipe(column) or not any(column.numbers)
    return not is_lossless


def _is_for_the_record(column: ColumnClues) -> bool:
    return _has_a_word_for_the_record(column) and not _may_cap_sales(column)


def _may_cap_sales(column: ColumnClues) -> bool:
    """Return whether a heading names the most that can be sold, beside a word that would leave it out."""
    is_named = column.has("max") and column.has("demand", "reserved", "incoming")
    return is_named and _is_most(column) and _has_a_word_for_the_record(column)


def _has_a_word_for_the_record(column: ColumnClues) -> bool:
    is_measure = column.has("measure") and not is_money(column) and not in_recipe(column)
    is_tax = column.has("tax") and not column.has("price", "cost", "income", "revenue")
    is_tax = is_tax and not (is_money(column) and _BEFORE_TAX.search(column.heading.text))
    is_other = column.has("aside", "reorder", "safety", "reserved", "incoming") and not column.has("setup")
    if is_money(column) and column.has("incoming") and not column.has("aside", "worth", "reorder"):
        # A delivery's cost is a cost.
        return False
    if _is_promised(column) or _may_be_promised(column) or _changes_the_stock(column):
        return False
    return (is_measure or is_tax or is_other) and not column.is_limited


def _is_about_the_past(column: ColumnClues) -> bool:
    if _ACTUALS.search(column.heading.text) and names_a_period(column.heading):
        return _is_amount(column) and not _is_stock(column)
    if not column.has("past") or column.has("purchase") or column.is_signed:
        return False
    if not is_timed(column):
        return True
    # "Saw (min) old" is the old saw, unless another column has the time that replaced it.
    stems = stems_of(column.heading.text)
    others = (other for other in column.table.figures if other is not column and is_timed(other))
    return in_routing(column) or any(stems_of(other.heading.text) <= stems for other in others)


def _marks_what_is_binding(column: ColumnClues) -> bool:
    """Return whether it says yes or no under a heading such as "Firm?", beside a demand."""
    text = column.heading.text
    if column.is_numeric or not _BINDING.search(text) or _NOT_OF_AMOUNTS.search(text):
        return False
    has_ticks = any(says_only(str(cell), "yes") for cell in column.cells)
    return has_ticks and any(map(_is_most, column.table.figures))


BINDING: ColumnRule = Rule(
    "binding", DECISIVE, "it marks the demand that must be met", _marks_what_is_binding
)


def _is_done_already(column: ColumnClues) -> bool:
    is_beside_a_demand = any(_is_most(other) for other in column.table.figures if other is not column)
    is_named = bool(_DONE.search(column.heading.text)) and not column.has("past", "firm", "order")
    return (
        is_named and _is_amount(column) and is_beside_a_demand and not column.table.known.has_further_tables
    )


def _is_a_bound_of_the_past(column: ColumnClues) -> bool:
    """Return whether it is like "Highest month", in a table of nothing but past sales."""
    is_bound = (_is_least(column) or _is_most(column)) and not column.has("month", "past")
    return is_bound and column.table.is_called("past") and all(map(is_plain, column.table.figures))


def _is_a_share_of_demand(column: ColumnClues) -> bool:
    """Return whether it is like "Our share", beside what the whole market takes."""
    if (
        not _SHARE.search(column.heading.text)
        or is_money(column)
        or column.has("past", "min", "scrap", "aside")
    ):
        return False
    demands = (
        other for other in column.table.figures[:MOST_COMPARED] if other is not column and _is_most(other)
    )
    return is_fraction(column) and any(_MARKET.search(other.heading.text) for other in demands)


RULES: list[ColumnRule] = [
    Rule("less demand", STRONG + HINT, "what is done already need not be made", _is_done_already),
    Rule("skip", STRONG, "the demand may be what is left", _is_done_already),
    Rule("min", STRONG, "its heading names a minimum or a firm order", _is_least),
    Rule("min", STRONG, "what is reserved may have been promised", _may_be_promised),
    Rule("skip", STRONG, "what is reserved may have been made already", _may_be_promised),
    Rule(
        "skip",
        SIGN + HINT,
        "the table's title speaks of the past",
        lambda column: _is_amount(column) and column.has("month") and column.table.is_called("past"),
    ),
    Rule("skip", STRONG + HINT, "the table's title speaks of the past", _is_a_bound_of_the_past),
    Rule("demand share", 2 * DECISIVE + HINT, "it is a share, beside a demand", _is_a_share_of_demand),
    Rule(
        "skip",
        2 * DECISIVE,
        "the demand may be the plant's share already",
        lambda column: _is_a_share_of_demand(column) and not column.has("max"),
    ),
    Rule("max", STRONG, "its heading names a maximum or a demand", _is_most),
    Rule("skip", STRONG, "a plan may not depend on it", _may_cap_sales),
    Rule(
        "max",
        SIGN,
        "its heading names a period, and holds amounts",
        lambda column: (
            _is_amount(column)
            and names_a_period(column.heading)
            and not _is_least(column)
            and (column.has("month", "period", "quantity") or column.table.is_called("demand", "order"))
        ),
    ),
    Rule(
        "max",
        STRONG + SIGN,
        "it is the quantity in a table of demand",
        lambda column: (
            _is_amount(column)
            and column.heading.topics <= {"quantity", "filler", "unit", "count", "decision"}
            and not column.heading.name
            and not in_recipe(column)
            and (column.table.is_called("demand", "order") or bool(column.table.having("period")))
        ),
    ),
    Rule(
        "skip",
        DECISIVE,
        "it numbers the revisions of a recipe or a routing",
        lambda column: (in_recipe(column) or in_routing(column)) and _numbers_versions(column),
    ),
    Rule(
        "skip",
        SIGN,
        "it is a level of stock at which to order more or to stop",
        lambda column: column.has("min", "max") and column.has("stock") and _is_on_unsold_rows(column),
    ),
    Rule("loss", DECISIVE + STRONG, "it is a yield or a share of scrap", _is_loss),
    Rule("stock change", DECISIVE, "it is stock that is spoken for or still to come", _changes_the_stock),
    Rule(
        "max",
        SIGN,
        "it is an amount for a period, and nothing else says how much can be sold",
        _is_for_a_period,
    ),
    Rule("max", HINT, "nothing else says how much can be sold", _could_be_demand),
    Rule("min lot", STRONG, "its heading names a least lot", _is_least_lot),
    Rule(
        "step",
        STRONG,
        "its heading names a pack or a multiple",
        lambda column: (
            is_plain(column)
            and not _is_least_lot(column)
            and (
                _is_pack_size(column) or (column.heading.text.casefold() == "step" and not in_routing(column))
            )
        ),
    ),
    Rule(
        "step",
        SIGN,
        "its heading names the size of a batch",
        lambda column: _is_batch_size(column) and not in_routing(column),
    ),
    Rule(
        "base",
        SIGN,
        "it is the size of the batch that the routing is for",
        lambda column: _is_batch_size(column) and in_routing(column),
    ),
    Rule(
        "transfer",
        STRONG + SIGN,
        "its heading names a transfer batch",
        lambda column: column.has("transfer") and is_plain(column),
    ),
    Rule(
        "available",
        STRONG,
        "its heading names a stock or a capacity",
        lambda column: (
            _is_stock(column)
            and not (is_money(column) or is_rate(column) or column.has("min", "max", "demand", "decision"))
            and (in_routing(column) or not (column.has("limit") or is_timed(column)))
        ),
    ),
    Rule(
        "min",
        STRONG - HINT,
        "what a product is to supply may be a promise",
        lambda column: (
            _is_amount(column)
            and "supply" in column.heading.text.casefold()
            and not (column.has("stock", "max") or column.is_limited or in_recipe(column))
        ),
    ),
    Rule(
        "period",
        STRONG,
        "it numbers the periods",
        lambda column: (
            column.has("period")
            and column.heading.topics <= {"period", "factor", "code", "count"}
            and not names_a_period(column.heading)
            and not all(names.is_distinct for names in column.table.having("product", "code"))
        ),
    ),
    Rule(
        "skip",
        SIGN,
        "it holds the amounts of a budget, and another column the most that can be sold",
        lambda column: (
            column.has("budget")
            and _is_amount(column)
            and not (column.is_limited or _is_most(column))
            and any(map(_is_most, column.table.figures))
        ),
    ),
    Rule("skip", STRONG, "it holds the amounts of a plan, which goalprog works out", _is_planned_amount),
    Rule(
        "skip",
        HINT,
        "a margin for each hour only ranks the products",
        lambda column: column.has("income") and column.heading.span in ("hour", "minute"),
    ),
    Rule("skip", 2 * DECISIVE, "it is the quantity times the rate", _is_line_of_a_costing),
    Rule("own cost", 2 * DECISIVE, "the quantity times it is the line's cost", _is_rate_of_a_costing),
    Rule("skip", 2 * DECISIVE, "it is another column times an amount", _is_multiplied_out),
    Rule(
        "skip",
        2 * DECISIVE,
        "it is about the past",
        _is_about_the_past,
    ),
    Rule("skip", DECISIVE + SIGN, "a plan does not depend on it", _is_for_the_record),
    Rule(
        "skip",
        DECISIVE,
        "goalprog does not model it",
        lambda column: (
            column.has("unmodelled")
            and not column.is_limited
            and not (in_recipe(column) and column.has("scrap"))
            and not (column.heading.is_percent and column.has("deduction"))
        ),
    ),
    Rule(
        "skip",
        DECISIVE,
        "it is a total",
        lambda column: (
            column.has("total")
            and is_plain(column)
            and not column.is_limited
            and not column.has(*AMOUNTS, "max")
        ),
    ),
    Rule(
        "skip",
        SIGN,
        "it is a number that names or orders the rows",
        lambda column: (
            column.has("code", "sequence", "description", "period")
            and is_plain(column)
            and not (column.heading.unit or column.is_limited or names_a_period(column.heading))
            and not column.has(*AMOUNTS, "quantity")
            and not in_routing(column)
            and column.heading.text.casefold() != "step"
        ),
    ),
]
