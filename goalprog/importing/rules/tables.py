"""The two kinds of table that a product mix has, and the rules by which a block is recognised as one."""

from goalprog.importing.evidence import DECISIVE, SIGN, STRONG, Rule
from goalprog.importing.headings import headings_of
from goalprog.importing.rules import amounts, limits, money, work
from goalprog.importing.rules.columns import (
    ALLOWANCE,
    INSTALLED,
    OUTTURN,
    PRICED_LINES,
    ROW_NUMBERS,
    USUAL_ORDER,
)
from goalprog.importing.rules.names import limit_names, product_names
from goalprog.importing.rules.signs import MONEY, for_figures
from goalprog.importing.survey.blocks import ROWS_SAMPLED, is_figure
from goalprog.importing.survey.clues import TableClues, share_known
from goalprog.importing.survey.kinds import TableKind
from goalprog.importing.vocabulary import RAW_MATERIALS, folded
from goalprog.reading.sheet import text_of
from goalprog.tables.columns import COLUMNS

EARNINGS = ("income", "price", "share", "markup")
_WORK = ("time", "rate", "setup", "max", "min")
_NAMES = ("product", "code")
_RESOURCES = ("station", "material", "code")
_OF_TEXT = ("product", "code", "station", "material", "sequence", "unit", "period", "route", "binding")
_NEARLY_ALL = 0.8


def _has_figures(table: TableClues) -> bool:
    return any(meaning not in ("skip", "available", *_OF_TEXT) for meaning in table.meanings.values())


def _costs_what_is_ordered(table: TableClues) -> bool:
    """Return whether it has costs, and most of its rows name what the order book has orders for."""
    names = table.having("product", *_RESOURCES)
    is_ordered = any(share_known(table.known.ordered, column.cells) > 0.5 for column in names)
    return is_ordered and bool(table.having("cost"))


def _lists_bought_things(table: TableClues) -> bool:
    """Return whether its prices are those of materials or machines."""
    names = table.having(*_NAMES)
    if table.having("income", "share", "markup", *_WORK, "quantity") or _costs_what_is_ordered(table):
        return False
    if any(share_known(table.known.materials, column.cells) >= _NEARLY_ALL for column in names):
        return True
    is_called_so = any(column.has("material", "resource", "station") for column in names)
    is_called_so |= any(folded(column.heading.text) in RAW_MATERIALS for column in names)
    is_called_so |= table.is_called("material", "stock") and not table.is_called("product", "recipe")
    is_sold = any(column.has("net") for column in table.having("price"))
    return is_called_so and not is_sold and bool(table.having("price"))


def _is_of_products(table: TableClues) -> bool:
    has_open_columns = len(table.figures) > len(table.having("skip", "available"))
    is_of_use = _has_figures(table) or has_open_columns
    return bool(table.having(*_NAMES)) and is_of_use and not _lists_bought_things(table)


def _is_stock_of_articles(table: TableClues) -> bool:
    """Return whether it has only stocks, of listed articles that no recipe is known to use."""
    names = table.having(*_NAMES)
    is_listed = any(column.names_products for column in names)
    is_stock = bool(table.having("available")) and not _is_of_products(table)
    return is_stock and is_listed and not any(column.names_materials for column in names)


def _is_stock_of_materials(table: TableClues) -> bool:
    names = (column for column in table.having("material") if column.has("material"))
    return any(column.names_materials for column in names) and bool(table.having("available"))


def _is_long(table: TableClues) -> bool:
    is_routing = table.having("station") and table.having("time", "rate")
    return bool(is_routing or (table.having("material") and table.having("quantity")))


def _is_of_limits(table: TableClues) -> bool:
    has_limits = table.having("available", "required", "machines", "cost", "setup")
    return bool(table.having("station", "material")) and bool(has_limits or _names_resources(table))


def _names_resources(table: TableClues) -> bool:
    return any(column.names_machines or column.names_materials for column in table.having(*_RESOURCES))


def _has_products_as_headings(table: TableClues) -> bool:
    texts = [heading.text for heading in table.headings[1:20]]
    directories = table.known.products, table.known.ordered
    bare = [text if any(it.find(text) for it in directories) else text.partition(" (")[0] for text in texts]
    count = sum(any(names.find(text) for names in directories) and not text.isdigit() for text in bare)
    return count >= 2 or 0 < count == len(texts)


def _is_an_account_of_periods(table: TableClues) -> bool:
    """Return whether it has the turnover or the profit of months or quarters, which are no products."""
    if not table.having(*EARNINGS) or len(table.having(*_NAMES)) != 1 or table.having(*_WORK):
        return False
    labels = headings_of([text_of(cell) for cell in table.having(*_NAMES)[0].cells[:15]])
    return sum(label.has("month") and len(label.text.split()) <= 2 for label in labels) > max(
        2, len(labels) / 2
    )


def _has_a_row_for_each_product(table: TableClues) -> bool:
    """Return whether it is a routing or a recipe, which names products beside machines or materials."""
    products = [column for column in table.naming if column.names_products or column.has("product")]
    products = [column for column in products if column not in table.having("set for") or not column.place]
    resources = [
        column
        for column in table.naming
        if column.has("station", "material", "operation", "resource")
        or column.names_machines
        or column.names_materials
    ]
    return any(
        column not in resources and not (column.is_distinct and not column.names_products)
        for column in products
    ) and any(not column.has("description") for column in resources)


def _has_earnings_as_a_row(table: TableClues) -> bool:
    """Return whether a row, rather than a column, is called something like "Profit per unit"."""
    if table.is_list or any(heading.has("income", "price", "revenue") for heading in table.headings):
        return False
    # A remark below the table has no figures.
    rows = [row for row in table.sheet.rows[1:ROWS_SAMPLED] if any(map(is_figure, row))]
    labels = headings_of([text_of(row[names.place]) for names in table.naming[:1] for row in rows])
    unordered = (label for label in labels if not table.known.ordered.find(label.text))
    earnings = [it for it in unordered if it.has("income", "price", "revenue") and not it.has("total")]
    products = [label for label in labels if table.known.products.find(label.text)]
    if table.known.has_named_earnings and len(products) > 1:
        # Below products that have their prices elsewhere, such a row has the prices of the materials.
        return any(label in products for label in earnings)
    return bool(earnings)


PRODUCTS = TableKind(
    "products",
    "Products",
    {
        **{kind: column.meaning for kind, column in COLUMNS.items() if kind not in ("family", "lots")},
        "step": "Pack size",
        "rate": "Pieces per time on a machine",
        "share": "Margin as a share of the price",
        "markup": "Mark-up on the cost",
        "cost share": "Cost as a share of the price",
        "hourly cost": "Cost for each hour of the product's work",
        "price base": "Pieces that the price is for",
        "code": "Article number",
        "station": "Name of a machine",
        "material": "Name of a material",
        "sequence": "Number of the operation",
        "quantity": "Quantity of the material",
        "scrap": "Scrap, on top of the quantity",
        "base": "Pieces that the figures are for",
        "size": "Size of a case, a load or a piece",
        "cavities": "Pieces that one cycle makes",
        "outturn": "Pieces from one unit of a material",
        "unit": "Unit",
        "period": "Period",
        "available": "Available",
        "machines": "Number of machines",
        "binding": "Yes where the demand must be met",
        "loss": "Yield, or share that is scrapped",
        "stock change": "Stock that is reserved or still to come",
        "own cost": "Cost of the machine or material",
        "credit": "Income on top of the price",
        "more demand": "Added to the demand",
        "demand share": "Share of the demand that can be sold",
        "less demand": "Taken off the demand",
        "repeats": "People or passes that multiply a time",
    },
    [
        *for_figures(
            [*money.RULES, *work.RULES, *amounts.RULES, *PRICED_LINES, ROW_NUMBERS, OUTTURN, USUAL_ORDER]
        ),
        amounts.BINDING,
    ],
    [
        Rule(
            "products",
            STRONG + 2,
            "it has names with prices or margins",
            lambda table: _is_of_products(table) and table.having(*EARNINGS) and len(table.entries) > 1,
        ),
        Rule(
            "products",
            STRONG + 2,
            "it has one name with a price or a margin",
            lambda table: (
                _is_of_products(table)
                and len(table.entries) == 1
                and any(column.has(*MONEY) for column in table.having(*EARNINGS))
            ),
        ),
        Rule(
            "products",
            STRONG,
            "it names the products",
            lambda table: (
                _is_of_products(table) and any(names.names_products for names in table.having(*_NAMES))
            ),
        ),
        Rule(
            "products",
            SIGN,
            "it has a column of products, and their times or amounts",
            lambda table: (
                _is_of_products(table)
                and not table.having(*EARNINGS)
                and not table.known.has_named_earnings
                and table.having(*_WORK, "cost", "use", "quantity")
                and (
                    any(names.has("product") for names in table.having(*_NAMES))
                    or len(table.having(*_WORK)) > 1
                )
            ),
        ),
        Rule(
            "products",
            SIGN,
            "it has a row for each product and machine or material",
            lambda table: _is_of_products(table) and _is_long(table),
        ),
        Rule("products", SIGN, "it has the stock of articles in the list", _is_stock_of_articles),
        Rule("products", -STRONG, "", _has_products_as_headings),
        Rule("products", -2 * DECISIVE, "", _is_an_account_of_periods),
        Rule("products", -DECISIVE, "", _has_earnings_as_a_row),
    ],
    of_text=_OF_TEXT,
    single=("sequence", "cavities", "price base", "scrap"),
    may_be_turned=True,
    naming=product_names,
)

LIMITS = TableKind(
    "limits",
    "Machines or materials",
    {
        "station": "Name of a machine",
        "material": "Name of a material",
        "code": "Article number",
        "available": "Available",
        "reserved": "Taken off what is available",
        "more available": "Added to what is available",
        "overtime": "Overtime that can be bought",
        "overtime cost": "Cost of an hour of overtime",
        "incoming": "Still to be delivered",
        "required": "Required at least",
        "machines": "Number of machines",
        "cost": "Cost of a unit or an hour",
        "price base": "Amount that the cost is for",
        "setup": "Set-up time for each lot",
        "size": "What each pack in stock holds",
        "sequence": "Place in the order of the machines",
        "allowance": "Allowance on top of the times",
        "factor": "Shifts, days or efficiency",
        "unit": "Unit",
        "period": "Period",
    },
    for_figures([*limits.RULES, *INSTALLED, ALLOWANCE, ROW_NUMBERS]),
    [
        Rule("limits", SIGN, "it has names with stocks, hours or rates", _is_of_limits),
        Rule(
            "limits",
            SIGN,
            "it names the machines or materials that the products use",
            lambda table: _is_of_limits(table) and _names_resources(table),
        ),
        Rule(
            "limits",
            2,
            "its headings name a stock or a capacity",
            lambda table: (
                _is_of_limits(table)
                and (
                    table.sign_places or any(column.has("available") for column in table.having("available"))
                )
            ),
        ),
        Rule(
            "limits",
            2,
            "it is headed by the materials that the products use",
            _is_stock_of_materials,
        ),
        Rule("limits", -DECISIVE, "", _has_products_as_headings),
        Rule("limits", -STRONG, "", _has_earnings_as_a_row),
        Rule("limits", -DECISIVE, "", _has_a_row_for_each_product),
        Rule("limits", -STRONG, "", _costs_what_is_ordered),
        Rule(
            "limits",
            -STRONG,
            "",
            lambda table: (
                not table.is_list
                and not table.sign_places
                and any(
                    share_known(table.known.products, names.cells) > 0.5
                    for names in table.having(*_RESOURCES)
                )
                and not _names_resources(table)
            ),
        ),
    ],
    of_text=_OF_TEXT,
    single=("machines", "price base", "setup", "required"),
    may_be_turned=True,
    naming=limit_names,
)
