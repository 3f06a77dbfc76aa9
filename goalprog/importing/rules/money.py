"""Rules for the columns of money in a table of products."""

import re
from statistics import median

from goalprog.importing.evidence import DECISIVE, HINT, SIGN, STRONG, Rule
from goalprog.importing.measures import BATCH, PIECE, money_scale
from goalprog.importing.names import loosely
from goalprog.importing.qualifiers import is_a_part
from goalprog.importing.rules.signs import in_recipe, in_routing, is_money, is_plain, is_silent
from goalprog.importing.survey.clues import ColumnClues, share_known
from goalprog.importing.survey.kinds import ColumnRule
from goalprog.importing.week.words import says
from goalprog.reading.sheet import text_of

# More columns than this are not compared with one another.
MOST_COMPARED = 40
# A cost is usually between these shares of the price. One that is so many times the price is for a lot.
_LEAST_COST, _MOST_COST, _FAR_ABOVE = 0.02, 0.8, 2
# A ceiling on sales is worth more than so many pieces.
_LEAST_SOLD = 5
_ONCE = re.compile(
    r"(?i)(?:\b(?:per|each|je|pro|par|por)[ _]|/ ?)(?:production )?(?:run|campaign|start|lauf|kampagne)\b"
    r"|one[- ]?(?:off|time)|einmal"
)


def _is_share(column: ColumnClues) -> bool:
    is_called_so = column.has("rate") or re.search(r"(?i)ratio|share|quote|taux", column.heading.text)
    return column.has("income") and bool(column.heading.is_percent or is_called_so)


def _is_per_piece(column: ColumnClues) -> bool:
    """Return whether it is an amount of money that is neither for an hour or a month nor a percentage."""
    heading = column.heading
    return not heading.is_percent and (not heading.span or heading.count > 1)


def _is_for_a_lot(column: ColumnClues) -> bool:
    is_fixed = column.has("fixed") and not re.search(r"(?i)unit|piece|each", column.heading.text)
    is_fixed = is_fixed and not column.has("overhead")
    is_once = column.has("lot") or is_fixed or bool(_ONCE.search(column.heading.text))
    if column.heading.per == BATCH and column.has("price", "income"):
        return False
    is_charge = column.has("cost") or _is_unnamed_money(column)
    return is_money(column) and (
        column.has("setup") or (is_charge and is_once and (column.has("cost") or not column.has("lot")))
    )


def _names_a_price(column: ColumnClues) -> bool:
    is_selling = bool(column.heading.currency) and column.has("demand", "selling")
    is_price = column.has("price", "revenue") or is_selling
    return is_price and not column.has("cost", "purchase", "income", "markup", "price_base")


def _is_unnamed_money(column: ColumnClues) -> bool:
    """Return whether only a currency says that it is money, as in "Glaze and box £"."""
    has_name = column.has("cost", "income", "markup", "setup", "purchase") or _names_a_price(column)
    if not column.heading.currency or has_name or not _is_per_piece(column):
        return False
    # A product may be called "Euro pallet".
    is_a_word = column.heading.currency.isalpha() and bool(column.heading.name)
    return not (is_a_word and column.table.known.products.find(column.heading.text) is not None)


def _others(column: ColumnClues) -> list[ColumnClues]:
    return [other for other in column.table.figures[:MOST_COMPARED] if other is not column]


def _is_below_a_price(column: ColumnClues) -> bool:
    prices = [other for other in _others(column) if _names_a_price(other) or _is_unnamed_money(other)]
    return any(_worth(column) < _worth(price) for price in prices)


def _shares_of_orders_prices(column: ColumnClues) -> list[float]:
    """Return its figure as a share of the price in the order book, for each row whose product has one."""
    table, charged = column.table, column.table.known.charged
    names = [other for other in table.naming if other.place in (table.names or ())] if charged else []
    bases = (
        [other.aligned for other in _others(column) if other.has("price_base") or _says_per_what(other)]
        if names
        else []
    )
    shares = []
    for at, row in enumerate(table.entries if names else ()):
        price = max(charged.get(loosely(text_of(table.sheet.rows[row][name.place])), 0) for name in names)
        count = (bases and bases[0][at]) or column.heading.count
        if price > 0 and column.aligned[at]:
            shares.append(column.aligned[at] * money_scale(column.heading.text) / count / price)
    return shares


def _is_well_below_the_orders(column: ColumnClues) -> bool:
    """Return whether the orders pay so much more that it cannot be the list price of their products."""
    shares = _shares_of_orders_prices(column)
    return bool(shares) and _LEAST_COST < median(shares) < _MOST_COST and max(shares) < 1


def _is_value_in_the_books(column: ColumnClues) -> bool:
    """Return whether it is like SAP's "Standard price", which is what the accounts value a piece at."""
    has_rival = any(other.has("cost") for other in _others(column))
    is_named = says(column.heading.text, "valued_at") and not has_rival
    return is_named and (_is_well_below_the_orders(column) or _is_below_a_price(column))


def _is_priced_by_orders(column: ColumnClues) -> bool:
    """Return whether it has cents, in a list of ordered products whose prices are not beside it."""
    ordered = column.table.known.ordered
    is_ordered = any(share_known(ordered, names.cells) for names in column.table.having("product", "code"))
    has_cents = any(round(number, 1) != number for number in column.numbers)
    is_likely = (is_ordered and has_cents) or _is_well_below_the_orders(column)
    return is_likely and not _has_earnings_elsewhere(column)


def _worth(column: ColumnClues) -> float:
    return sum(column.aligned) * money_scale(column.heading.text)


def _has_earnings_elsewhere(column: ColumnClues) -> bool:
    return any(_names_a_price(other) or other.has("income") for other in _others(column))


def _is_the_most_money(column: ColumnClues) -> bool:
    is_needed = not _has_earnings_elsewhere(column) and not column.table.known.has_named_earnings
    is_needed &= column.table.is_called("price") or not column.table.known.has_price_list
    is_cost = column.has("expense", "material", "labour") or in_recipe(column) or in_routing(column)
    if not _is_unnamed_money(column) or not is_needed or is_cost:
        return False
    if column.table.known.charged and not _shares_of_orders_prices(column):
        # The orders have their own prices, and none of them is for anything in this table.
        return False
    return not (_is_below_a_price(column) or _is_well_below_the_orders(column))


def _has_a_net_twin(column: ColumnClues) -> bool:
    others = [other for other in _others(column) if not other.has("gross_price", "past")]
    return (
        column.has("gross_price")
        and not column.has("cost")
        and any(_names_a_price(other) for other in others)
    )


def _follows(column: ColumnClues, names: ColumnClues) -> bool:
    """Return whether each name has one figure in the column, however many rows it has."""
    figures: dict[object, object] = {}
    name: object = ""
    for row in column.table.sheet.rows[1:1000]:
        name = row[names.place] or name
        if row[column.place] != "" and figures.setdefault(name, row[column.place]) != row[column.place]:
            return False
    return True


def _belongs_to_the_resource(column: ColumnClues) -> bool:
    """Return whether it is the price of the row's material, or the hourly rate of the row's machine."""
    resources = column.table.having("material", "station")
    if not resources or not is_money(column) or column.has("income", "setup", "total"):
        return False
    if column.heading.span in ("hour", "minute"):
        return in_routing(column)
    varies = not all(_follows(column, names) for names in column.table.having("product", "code")[:1])
    is_called_so = in_recipe(column) and column.has("material", "purchase") and column.has("price")
    is_for_a_measure = in_recipe(column) and bool(column.heading.per_unit) and not column.has("net")
    is_for_a_measure = is_for_a_measure and not _is_for_the_product_sold(column)
    return _follows(column, resources[0]) and (varies or is_called_so or is_for_a_measure)


def _is_for_the_product_sold(column: ColumnClues) -> bool:
    """Return whether it is like "Wholesale £/kg", or like "Bags & labels £/kg" beside such a price."""
    is_extra = column.has("expense") or bool(re.search(r"\+| & ", column.heading.name))
    prices = [column, *_others(column)] if is_extra and not column.has("material") else [column]
    is_listed = all(names.is_distinct for names in column.table.having("product", "code"))
    return is_listed and any(
        price.has("selling") and _names_a_price(price) and price.heading.per_unit == column.heading.per_unit
        for price in prices
    )


def _could_be_a_cost(column: ColumnClues) -> bool:
    """Return whether a column with an unknown heading would change the plan if it were a cost."""
    meanings = column.table.known.meanings
    is_open = "price" in meanings and "income" not in meanings
    has_cents = any(number != int(number) for number in column.numbers)
    is_bare = (
        is_plain(column) and bool(column.heading.text) and not column.heading.unit and not column.is_limited
    )
    return is_bare and is_open and (has_cents or "cost" not in meanings) and _is_below_a_price(column)


def _is_stock_for_each_piece(column: ColumnClues) -> bool:
    """Return whether its "stock" is what pieces are made of. What lies in store is not for each piece."""
    is_for_pieces = re.search(
        r"(?i)(?:\bper |/ ?)(?:unit|piece|pc|item|\d|thousand|hundred)|\beach\b", column.heading.text
    )
    is_other = column.is_limited or column.heading.unit or column.heading.span or in_recipe(column)
    return column.has("stock") and bool(is_for_pieces) and is_plain(column) and not is_other


def _adds_up_materials(column: ColumnClues) -> bool:
    """Return whether it is like "Blank + thread". Unlike things can only be added up as money."""
    is_sum = bool(re.search(r"\+| & ", column.heading.name)) and _is_bare(column) and not column.is_limited
    is_work = column.has("process", "station", "operation") or "ing" in column.heading.name
    # Where the times state no unit, it may be one of them.
    is_no_time = any(other.heading.is_timed or other.heading.span for other in _others(column))
    is_no_time |= "+" in column.heading.name and any(number % 1 for number in column.numbers)
    has_rival = any(other.has("cost", "income") for other in _others(column))
    return is_sum and is_no_time and not (is_work or has_rival) and _is_below_a_price(column)


def _is_counted_like_the_price(column: ColumnClues) -> bool:
    counts = [other.heading.count for other in _others(column) if _names_a_price(other)]
    return column.heading.count > 1 and column.heading.count in counts and _is_below_a_price(column)


def _is_bare(column: ColumnClues) -> bool:
    return (is_silent(column) or column.has("labour")) and is_plain(column) and not column.heading.unit


def _may_be_a_wage(column: ColumnClues) -> bool:
    """Return whether it is like "Labour rate per hour", which names neither a currency nor pieces."""
    heading = column.heading
    is_bare = not (heading.currency or heading.unit) and "rate" in heading.text.casefold()
    return column.has("labour") and heading.span == "hour" and is_bare


def _is_hourly(column: ColumnClues) -> bool:
    is_rate = (is_money(column) and column.heading.span == "hour") or (
        column.has("labour") and column.has("rate")
    )
    is_other = column.has("income", "revenue", "price") or in_routing(column) or column.is_limited
    is_other |= "piece" in column.heading.text.casefold() and not column.heading.span
    return is_rate and not is_other and "income" not in column.table.known.meanings


def _is_cost_of_a_costing_lot(column: ColumnClues) -> bool:
    """Return whether it is called so, or is more than the orders pay for one piece."""
    if not column.has("cost") or column.has("setup", "fixed"):
        return False
    if not any(other.has("costing_lot") and not is_money(other) for other in _others(column)):
        return False
    return column.has("lot") or max(_shares_of_orders_prices(column), default=0) > _FAR_ABOVE


def _is_size_of_a_costing_lot(column: ColumnClues) -> bool:
    is_named = column.has("costing_lot") and not is_money(column)
    return is_named and any(map(_is_cost_of_a_costing_lot, _others(column)))


def _says_per_what(column: ColumnClues) -> bool:
    """Return whether it is headed only "per", right after a sum of money or its currency."""
    before = column.table.columns[max(0, column.place - 2) : column.place]
    is_bare = column.heading.text.casefold() in ("per", "pro", "je")
    is_timed = any(other.heading.is_timed for other in column.table.columns)
    return is_bare and not is_timed and any(map(is_money, before))


def _is_a_part_of_money(column: ColumnClues) -> bool:
    """Return whether it is like "of which packaging", after a price or a cost."""
    if not is_a_part(column.heading.text) or not _is_per_piece(column) or column.is_limited:
        return False
    before = [other for other in _others(column) if other.place < column.place]
    wholes = [other for other in before if not is_a_part(other.heading.text)]
    is_other = column.has("income", "price", "setup") or not (is_money(column) or is_plain(column))
    return bool(wholes) and is_money(wholes[-1]) and not (is_other or wholes[-1].has("income"))


def _is_small_money(column: ColumnClues) -> bool:
    """Return whether it is a sum for each piece in a list of products, and less than the price."""
    is_listed = not (in_recipe(column) or in_routing(column) or column.is_limited)
    return is_money(column) and is_listed and _is_per_piece(column) and _is_below_a_price(column)


def _may_come_in(column: ColumnClues) -> bool:
    is_named = column.has("credit") and not column.has("cost", "price", "income", "past", "limit", "total")
    return is_named and _is_small_money(column)


def _is_money_lost(column: ColumnClues) -> bool:
    """Return whether it is like "Discount £" or "Scrap cost", which the other figures may allow for."""
    is_other = column.has("price", "income", "credit", "past", "total") or is_a_part(column.heading.text)
    return (
        column.has("unmodelled")
        and column.has("deduction", "scrap")
        and not is_other
        and _is_small_money(column)
    )


def _may_be_instead_of_making(column: ColumnClues) -> bool:
    """Return whether it is what some products can be bought for, though making them has a cost too."""
    if not column.has("purchase") or not _is_small_money(column) or column.has("material"):
        return False
    costs = (other.aligned for other in _others(column) if other.has("cost") and not other.has("purchase"))
    return any(
        all(own > made > 0 for own, made in zip(column.aligned, other, strict=True) if own) for other in costs
    )


def _is_spread_over_pieces(column: ColumnClues) -> bool:
    """Return whether a fixed cost is too small for that of a lot, since a piece's variable cost is more."""
    if not (column.has("fixed") and column.has("cost")) or column.has("setup", "lot", "variable"):
        return False
    variable = (other for other in _others(column) if other.has("variable") and other.has("cost"))
    return any(0 < _worth(column) < _worth(other) for other in variable)


def _is_a_ceiling_in_money(column: ColumnClues) -> bool:
    """Return whether it is like "Max sales (€)", and many times the price."""
    if not (is_money(column) and column.has("max") and column.has("demand", "revenue")) or column.has(
        "price"
    ):
        return False
    prices = (other for other in _others(column) if other.has("price"))
    return any(_worth(column) > _LEAST_SOLD * _worth(price) > 0 for price in prices)


RULES: list[ColumnRule] = [
    Rule("max", 3 * DECISIVE, "it is the most that can be sold, in money", _is_a_ceiling_in_money),
    Rule("skip", STRONG + HINT, "it may be the price of buying instead of making", _may_be_instead_of_making),
    Rule("credit", 2 * DECISIVE + STRONG, "its heading names money that comes in", _may_come_in),
    Rule("cost", 2 * DECISIVE + HINT + HINT, "a surcharge may be paid as well as earned", _may_come_in),
    Rule(
        "cost",
        STRONG + HINT,
        "it is money that is lost on each piece",
        lambda column: _is_money_lost(column) and column.has("cost"),
    ),
    Rule(
        "cost",
        STRONG + SIGN + HINT,
        "it is money that is lost on each piece",
        lambda column: _is_money_lost(column) and not column.has("cost"),
    ),
    Rule(
        "cost",
        2 * DECISIVE,
        "it is the value in the accounts, and less than the price",
        _is_value_in_the_books,
    ),
    Rule("price base", 2 * DECISIVE, "it says how many pieces the money before it is for", _says_per_what),
    Rule("cost", 3 * DECISIVE, "it is a part of the price or the cost before it", _is_a_part_of_money),
    Rule(
        "cost", 2 * DECISIVE, "it is the cost of a lot whose size stands beside it", _is_cost_of_a_costing_lot
    ),
    Rule("price base", 2 * DECISIVE, "it says how many pieces the cost is for", _is_size_of_a_costing_lot),
    Rule(
        "income",
        STRONG,
        "its heading names a margin or a profit",
        lambda column: column.has("income") and _is_per_piece(column) and not _is_share(column),
    ),
    Rule("share", STRONG, "it is a margin, shown as a share", _is_share),
    Rule("markup", STRONG + SIGN, "its heading names a mark-up", lambda column: column.has("markup")),
    Rule(
        "price",
        STRONG,
        "its heading names a price",
        lambda column: _names_a_price(column) and _is_per_piece(column),
    ),
    Rule("price", SIGN, "it is the largest sum of money, and nothing else is a price", _is_the_most_money),
    Rule(
        "price",
        SIGN,
        "the table's title names prices",
        lambda column: (
            _is_bare(column)
            and len(column.table.figures) == 1
            and column.table.is_called("price")
            and not column.has("material", "labour")
        ),
    ),
    Rule(
        "skip",
        DECISIVE,
        "it includes tax or a retailer's margin, and another price does not",
        _has_a_net_twin,
    ),
    Rule(
        "price base",
        DECISIVE,
        "its heading says how many pieces a price is for",
        lambda column: column.has("price_base") and not column.heading.currency,
    ),
    Rule(
        "cost",
        STRONG,
        "its heading names a cost",
        lambda column: (
            (column.has("cost") or (column.has("purchase") and is_money(column)))
            and not column.has("income", "markup")
            and _is_per_piece(column)
        ),
    ),
    Rule(
        "cost",
        SIGN,
        "it is money, and less than the price",
        lambda column: _is_unnamed_money(column) and not _is_the_most_money(column),
    ),
    Rule(
        "cost",
        SIGN,
        "its heading names an expense",
        lambda column: column.has("expense") and _is_bare(column) and not column.is_limited,
    ),
    Rule(
        "cost",
        SIGN,
        "the table's title names costs",
        lambda column: _is_bare(column) and column.table.is_called("cost") and not column.is_limited,
    ),
    Rule(
        "cost",
        SIGN,
        "it is called only materials, and is less than the price",
        lambda column: (
            column.heading.topics - {"each", "filler"} == {"material"}
            and len(column.heading.name.split()) == 1
            and _is_bare(column)
            and not (column.is_limited or in_recipe(column))
            and (_is_below_a_price(column) or _is_priced_by_orders(column))
        ),
    ),
    Rule("cost", SIGN, "it adds up unlike things, and is less than the price", _adds_up_materials),
    Rule("available", -STRONG, "", _is_stock_for_each_piece),
    Rule("cost", HINT, "it is the stock that a piece is made of", _is_stock_for_each_piece),
    Rule(
        "cost",
        SIGN,
        "it is for as many pieces as the price, and less",
        lambda column: _is_stock_for_each_piece(column) and _is_counted_like_the_price(column),
    ),
    Rule("cost", HINT, "it is less than the price", _could_be_a_cost),
    Rule(
        "cost share",
        SIGN,
        "it is an expense, shown as a percentage",
        lambda column: column.heading.is_percent and column.has("deduction"),
    ),
    Rule(
        "skip",
        SIGN,
        "the price may be net of it already",
        lambda column: column.heading.is_percent and column.has("deduction"),
    ),
    Rule("hourly cost", STRONG, "a rate of labour is usually its pay", _may_be_a_wage),
    Rule("skip", STRONG, "the hours may be paid for whatever is made", _may_be_a_wage),
    Rule("hourly cost", SIGN, "it is money for an hour", _is_hourly),
    Rule("skip", SIGN, "the hours may be paid for whatever is made", _is_hourly),
    Rule(
        "skip",
        STRONG,
        "an overhead may not depend on what is made",
        lambda column: column.has("overhead") and not column.has("variable"),
    ),
    Rule(
        "skip",
        DECISIVE,
        "a fixed overhead does not depend on what is made",
        lambda column: column.has("overhead") and column.has("fixed") and not column.has("variable"),
    ),
    Rule(
        "skip",
        STRONG + HINT,
        "a fixed cost that is spread over the pieces does not depend on what is made",
        lambda column: column.has("fixed") and is_money(column) and column.heading.per == PIECE,
    ),
    Rule("skip", 2 * DECISIVE, "it is a fixed cost of the size of a piece's", _is_spread_over_pieces),
    Rule("setup cost", DECISIVE, "it is a cost for each set-up or lot", _is_for_a_lot),
    Rule("own cost", DECISIVE, "it goes with the row's material or machine", _belongs_to_the_resource),
    Rule(
        "skip",
        DECISIVE,
        "it is a total of money, not a figure for one piece",
        lambda column: (
            is_money(column)
            and not column.has("cost", "each", "unit")
            and not column.heading.per_unit
            and (column.has("total", "worth") and not column.has("price"))
        ),
    ),
]
