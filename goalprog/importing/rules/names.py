"""Rules for the columns that name a table's products, machines and materials."""

import re

from goalprog.importing.evidence import DECISIVE, SIGN, STRONG, Rule, weigh
from goalprog.importing.headings import heading_of
from goalprog.importing.measures import SOLD_BY
from goalprog.importing.survey.blocks import ROWS_SAMPLED, is_unit
from goalprog.importing.survey.clues import KNOWN_SHARE, ColumnClues, TableClues, share_known
from goalprog.importing.survey.kinds import ColumnRule
from goalprog.importing.week.column_tests import headed
from goalprog.importing.week.words import says_only
from goalprog.reading.sheet import text_of
from goalprog.reading.special_rows import SIGNS
from goalprog.tables.vocabulary import documented_heading
from models.plant.routes import stops_of

_OF_LABELS = {"product", "code", "description", "count", "filler", "material", "station"}
_PARENT = re.compile(r"(?i)parent|used in|where used|assembly")
_LONGEST_UNIT = 20
# Names stand among the first columns of text. A wide table's further ones are not looked at.
_MOST_NAMING = 30


def _could_name(column: ColumnClues) -> bool:
    """Return whether it holds text, or numbers that its heading calls articles or machines."""
    if not column.cells or column.cells[0] in SIGNS:
        return False
    if not column.is_numeric or (column.place == 0 and column.names_products and headed(column, "order")):
        return True
    if column.place == 0 and {text_of(cell) for cell in column.cells} <= set(column.table.known.linked):
        return True
    if column.place == 0 and column.names_products and _is_headed_as_names(column):
        return True
    heading = column.heading
    is_label = column.has("product", "code", "material", "station") and heading.topics <= _OF_LABELS
    # "No. per sheet" counts something, and numbers nothing.
    is_label &= not heading.per
    is_whole = all(number == int(number) for number in column.numbers)
    is_leading = column.place == 0 or (column.place == 1 and not column.table.sheet.is_turned)
    is_machine = column.has("station") and not column.has("count") and is_label and is_whole
    if is_machine and column.place and _are_limited(column):
        # Work centres may go by numbers, which a table of limits has too.
        return True
    is_number = column.has("code") or (is_leading and (column.has("product") or not column.is_distinct))
    return (
        is_label and not (heading.unit or heading.currency) and is_whole and (is_number or column.place == 0)
    )


def _is_headed_as_names(column: ColumnClues) -> bool:
    return column.heading.topics == {"description"} and not column.table.sheet.is_turned


def _are_limited(column: ColumnClues) -> bool:
    return all(column.table.known.limited.find(text_of(cell)) for cell in set(column.cells))


def _holds_group_titles(column: ColumnClues) -> bool:
    """Return whether it has no heading, and only titles in rows of their own, over things that are sold."""
    table = column.table
    if column.place or column.heading.text or table.sheet.is_turned or len(table.columns) < 3:
        return False
    names = table.columns[1]
    is_of_parts = names.has("material", "station", "operation", "resource", "process", "period")
    if is_of_parts or names.is_numeric or _has_quantities(column):
        return False
    is_sold = any(
        other.has("income")
        or (other.has("selling") and other.heading.currency)
        or (other.has("price") and table.topics & {"demand", "firm"})
        for other in table.columns
    )
    rows = (row for row in table.sheet.rows[1:ROWS_SAMPLED] if row[0] != "")
    return is_sold and names.is_distinct and all(row.count("") == len(row) - 1 for row in rows)


def _candidates(table: TableClues) -> list[ColumnClues]:
    return [column for column in table.columns if _could_name(column)][:_MOST_NAMING]


def _is_first(column: ColumnClues) -> bool:
    """Return whether it is the first column of names that is not about something else."""
    others = (other for other in column.table.naming if not _is_about_something_else(other))
    return column is next(others, None)


def _is_about_something_else(column: ColumnClues) -> bool:
    if column.table.sheet.is_turned and column.place == 0:
        # The corner of a turned table says what its rows are, not its columns.
        return False
    if _is_used_in_a_parent(column) or _is_the_same_throughout(column) or _names_the_buyers(column):
        return True
    if column.has("station", "operation", "resource", "group", "aside", "period") and not column.has(
        "description"
    ):
        others = (other for other in column.table.naming if other is not column)
        is_alone = not any(other.has("product") or other.names_products for other in others)
        # A family with one row and its own margin is what is planned.
        is_sold = len(column.table.naming) == 1 and column.is_distinct and "income" in column.table.topics
        is_a_group = column.has("period") or (column.has("group") and not is_sold)
        return not (is_alone and column.place == 0 and not is_a_group)
    return False


def _names_the_buyers(column: ColumnClues) -> bool:
    is_headed_so = says_only(column.heading.text, "customer")
    return is_headed_so and any(other.has("product") for other in column.table.naming)


def _is_used_in_a_parent(column: ColumnClues) -> bool:
    """Return whether it is the component of a where-used list, which names the parent after it."""
    later = (other for other in column.table.naming if other.place > column.place)
    return column.has("material") and any(_PARENT.search(other.heading.text) for other in later)


def _is_component(column: ColumnClues) -> bool:
    """SAP calls a product a material, so a first column of that name is not a component."""
    earlier = [other for other in column.table.naming if other.place < column.place]
    is_its_name = column.has("description") and len(earlier) == 1 and earlier[0].has("material")
    has_product = bool(earlier) or any(other.has("product") for other in column.table.naming[1:])
    is_corner = column.table.sheet.is_turned and column.place == 0
    return column.has("material") and has_product and not (is_its_name or is_corner)


def _lists_items_of_a_card(column: ColumnClues) -> bool:
    """Return whether it is headed "Item" in a costing whose product's name has been put before each row."""
    numbers = column.table.sheet.column_numbers
    is_first_of_a_card = column.place == 1 and numbers[0] == numbers[1] and not column.table.sheet.is_turned
    is_costed = {"quantity", "cost"} <= column.table.topics
    return is_first_of_a_card and is_costed and column.has("product") and not column.names_products


def _describes_another(column: ColumnClues) -> bool:
    """Return whether it stands right after a component or a machine, whose name or number it then gives."""
    if column.place == 0 or column.names_products:
        return False
    before = column.table.columns[column.place - 1]
    is_other = _is_component(before) or before.has("station", "operation", "resource")
    is_other |= (
        column.has("description") and not before.names_products and _names_limits(before, "use", "time")
    )
    return is_other and not column.has("product") and before in column.table.naming


def _is_out_of_step(column: ColumnClues) -> bool:
    """Return whether it has more or fewer different names than the column that first names the product."""
    first = next(filter(_is_first, column.table.naming), column)
    more = len(set(column.cells)) - len(set(first.cells))
    return (
        not column.names_products
        and first.has("product", "code")
        and not (-1 <= more <= 1 or first.is_distinct)
    )


def _lists_parts(column: ColumnClues) -> bool:
    """Return whether it has several articles for each product, as a bill of materials has."""
    first = next(filter(_is_first, column.table.naming), column)
    if column.place <= first.place or not (first.names_products and column.names_products):
        return False
    if headed(first, "order") or _has_times(column) or not _has_quantities(column):
        return False
    rows = (column.table.sheet.rows[row] for row in column.table.entries)
    pairs = {(row[first.place], row[column.place]) for row in rows if row[first.place] and row[column.place]}
    return len(pairs) > len({parent for parent, _ in pairs})


def _repeats_the_names(column: ColumnClues) -> bool:
    """Return whether it is a later heading of a turned table, which names the same products again."""
    first = column.table.columns[0]
    return (
        column.table.sheet.is_turned and column is not first and not set(column.cells).isdisjoint(first.cells)
    )


def _has_times(column: ColumnClues) -> bool:
    headings = [other.heading for other in column.table.columns if other.is_numeric]
    is_timed = (
        heading.is_timed or heading.has("setup", "rate", "run") or heading.span for heading in headings
    )
    return any(is_timed) or any(title.is_timed for title in column.table.titles)


def _has_one_time(column: ColumnClues) -> bool:
    """Return whether the table's times leave it to each row to say which machine they are for."""
    times = [
        other.heading
        for other in column.table.columns
        if other.is_numeric and (other.heading.is_timed or other.heading.span in ("hour", "minute"))
    ]
    named = [
        time for time in times if time.name and not time.has("setup", "wait", "labour", "station", "aside")
    ]
    return _has_times(column) and (
        len(named) < 2 or len(named) < len(times) - 1 or not _is_one_row_each(column)
    )


def _is_one_row_each(column: ColumnClues) -> bool:
    return next(filter(_is_first, column.table.naming), column).is_distinct


def _has_quantities(column: ColumnClues) -> bool:
    return any(
        (other.has("quantity", "usage") and not other.has("max", "min", "order", "decision", "available"))
        or (other.heading.unit and not heading_of(other.heading.text).name and not other.heading.is_timed)
        or (other.heading.is_percent and not other.heading.name)
        for other in column.table.columns
        if other.is_numeric
    )


def _is_listed_below_products(column: ColumnClues) -> bool:
    """Return whether it has more names than the column before it, which heads each product's rows once."""
    first = next(filter(_is_first, column.table.naming), column)
    return first.names_products and len(first.cells) < len(column.cells)


def _lists_parts_below_products(column: ColumnClues) -> bool:
    """Return whether it numbers or describes the parts in a bill that names each product only once."""
    first = next(filter(_is_first, column.table.naming), column)
    if column.names_products or not column.has("product", "code", "description") or _has_times(column):
        return False
    is_headed_so = column.heading.topics <= _OF_LABELS - {"station"} and column.place > first.place
    has_parts = any(other.has("product") for other in column.table.naming if other.place > first.place)
    is_filled = len(column.cells) >= 1.5 * len(first.cells) and _is_listed_below_products(column)
    return is_headed_so and has_parts and is_filled and _has_quantities(column)


def _names_limits(column: ColumnClues, *kinds: str) -> bool:
    limited = [column.table.known.limited.find(name) for name in set(map(text_of, column.cells))]
    found = [limit for limit in limited if limit and limit[1] in kinds]
    return not column.is_numeric and not _is_first(column) and len(found) >= 2 * KNOWN_SHARE * len(limited)


def _names_what_is_timed(column: ColumnClues) -> bool:
    """Return whether a routing's column names limits of no known unit, whatever its heading is."""
    is_routing = _has_one_time(column) and not (_has_quantities(column) or _is_one_row_each(column))
    return is_routing and not column.heading.topics and _names_limits(column, "")


def _names_what_is_measured(column: ColumnClues) -> bool:
    """Return whether it is like "Fabric", with "m per piece" in the next column."""
    after = [other.heading for other in column.table.columns[column.place + 1 :][:1] if other.is_numeric]
    is_measured = any(
        it.unit not in ("", "pcs")
        and not (it.is_timed or it.span or it.currency or it.has("demand", "max", "min"))
        for it in after
    )
    is_other = column.has("station", "product", "description") or _has_quantities(column)
    return is_measured and not is_other and _names_limits(column, "use", "")


def _describes_the_product(column: ColumnClues) -> bool:
    """Return whether it is the description in a list with one row for each product."""
    is_plain = column.has("description") and not (column.has("material") or _describes_another(column))
    return is_plain and _is_one_row_each(column)


def _is_the_same_throughout(column: ColumnClues) -> bool:
    """Return whether it is like a warehouse or a company, beside a column that tells the rows apart."""
    others = (other for other in column.table.naming if other.has("product", "code") or other.names_products)
    # The last cell may be the label of a total.
    is_constant = len(column.cells) > 2 and len(set(column.cells[:-1])) == 1
    if not is_constant or column.names_products or column.has("product", "material"):
        return False
    return any(len(set(other.cells[:-1])) > 1 for other in others)


def _says_where(column: ColumnClues) -> bool:
    """Return whether it is like "Turn on", with the time of that step in the next column."""
    after = column.table.columns[column.place + 1 : column.place + 2]
    is_place = column.heading.text.casefold().endswith((" on", " at")) or column.has("station")
    return is_place and not _is_first(column) and any(other.heading.is_timed for other in after)


def _is_route(column: ColumnClues) -> bool:
    has_stops = column.has("route") and any(len(stops_of(text_of(cell))) > 1 for cell in column.cells)
    return has_stops or documented_heading(column.heading.text) == ("route", "")


def _holds_units(column: ColumnClues) -> bool:
    is_short = all(len(text_of(cell)) < _LONGEST_UNIT for cell in column.cells)
    is_called_so = column.has("unit") and not column.has("product", "station") and is_short
    is_basis = all(text_of(cell).casefold().startswith(("per ", "/")) for cell in column.cells) and is_short
    is_basis |= is_short and not column.is_numeric and bool(SOLD_BY.fullmatch(column.heading.text))
    return column.place > 0 and (is_called_so or is_basis or all(map(is_unit, column.cells)))


def _holds_periods(column: ColumnClues) -> bool:
    is_bare = column.heading.topics <= {"period", "factor", "days", "weeks", "code", "count", "description"}
    return column.has("period") and is_bare and not all(other.is_distinct for other in column.table.naming)


def _is_among_products(column: ColumnClues) -> bool:
    """A Solver sheet has labels in places where it has no products."""
    sheet = column.table.sheet
    return not sheet.is_turned or sheet.rows[1][column.place] != "" or column.place == 0


_COMMON_RULES: list[ColumnRule] = [
    Rule("unit", DECISIVE, "it holds units", _holds_units),
    Rule("period", DECISIVE, "it names periods", _holds_periods),
]

_PRODUCT_RULES: list[ColumnRule] = [
    *_COMMON_RULES,
    Rule("route", 2 * DECISIVE, "it lists machines in order", _is_route),
    Rule("product", SIGN, "it is the first column of names", _is_first),
    Rule(
        "product",
        SIGN,
        "its heading names a product",
        lambda column: column.has("product", "description", "code") and column.heading.topics <= _OF_LABELS,
    ),
    Rule("product", SIGN, "it names the products of another table", lambda column: column.names_products),
    Rule("product", -DECISIVE, "", _is_about_something_else),
    Rule("product", -DECISIVE, "", lambda column: _is_component(column) or _describes_another(column)),
    Rule("product", -DECISIVE, "", _is_out_of_step),
    Rule("product", -DECISIVE, "", _repeats_the_names),
    Rule("product", -DECISIVE, "", _lists_parts),
    Rule("material", STRONG, "it has several articles for each product", _lists_parts),
    Rule("product", -DECISIVE, "", _lists_parts_below_products),
    Rule(
        "material",
        STRONG,
        "it has several parts below each product",
        lambda column: _lists_parts_below_products(column) and column.has("product"),
    ),
    Rule("material", 2 * DECISIVE, "it lists the items below a product's name", _lists_items_of_a_card),
    Rule(
        "station",
        STRONG + SIGN,
        "its heading names a machine",
        lambda column: (
            column.has("station", "resource")
            and not (column.has("aside") or _is_first(column))
            and _has_one_time(column)
            and not (
                column.is_numeric and column.has("count") and not column.has("code") and column.place > 1
            )
        ),
    ),
    Rule(
        "station",
        SIGN,
        "its heading names an operation",
        lambda column: (
            column.has("operation", "sequence") and not _is_first(column) and _has_one_time(column)
        ),
    ),
    Rule(
        "station",
        STRONG,
        "it names machines that have hours",
        lambda column: _names_limits(column, "time") and _has_one_time(column),
    ),
    Rule("station", STRONG, "it names what has a limit, beside a time", _names_what_is_timed),
    Rule("material", STRONG + SIGN, "it names what is in stock, beside a measure", _names_what_is_measured),
    Rule(
        "station",
        STRONG,
        "the time of its step stands beside it",
        lambda column: _says_where(column) and not column.has("station"),
    ),
    Rule("station", -2 * DECISIVE, "", lambda column: headed(column, "alternative")),
    Rule(
        "material",
        STRONG,
        "its heading names a material, and quantities stand beside it",
        lambda column: (
            (
                _is_component(column)
                or (column.has("resource", "station") and not _has_times(column) and not column.is_numeric)
            )
            and not _is_first(column)
            and _has_quantities(column)
        ),
    ),
    Rule(
        "material",
        STRONG,
        "it names materials that are in stock",
        lambda column: (
            _names_limits(column, "use", "")
            and not (column.has("station") or _describes_the_product(column))
            and (
                _has_quantities(column)
                or "measure" in column.table.topics
                or _is_listed_below_products(column)
            )
        ),
    ),
    Rule(
        "material",
        SIGN,
        "it lists several items for each product",
        lambda column: (
            column.has("product", "code")
            and not column.has("order", "group")
            and not (_is_one_row_each(column) or _is_first(column) or _has_times(column))
            and _is_out_of_step(column)
            and _has_quantities(column)
        ),
    ),
]


def product_names(table: TableClues) -> dict[int, str]:
    """Return the meanings of the columns of names in a table of products, by place."""
    table.naming = [
        column
        for column in _candidates(table)
        if _is_among_products(column) and not _holds_group_titles(column)
    ]
    verdicts = {column: weigh(_PRODUCT_RULES, column) for column in table.naming}
    table.reasons = {
        column.place: verdict.reasons(verdict.meaning or "") for column, verdict in verdicts.items()
    }
    found = {column: verdict.meaning for column, verdict in verdicts.items() if verdict.meaning}
    meanings = {
        column.place: meaning for column, meaning in found.items() if meaning in ("unit", "period", "route")
    }

    if own := [column for column, meaning in found.items() if meaning == "product"]:
        meanings |= {column.place: "code" for column in own}
        meanings[max(own, key=_wordiness).place] = "product"
    for meaning in ("station", "material"):
        columns = [column for column in found if found[column] == meaning]
        # Several count only as in "Machine 1, Time 1, Machine 2, Time 2", or each with its own time.
        several = [
            column for column in columns if any(map(str.isdigit, column.heading.text)) or _says_where(column)
        ]
        if len(several) < 2:
            several = sorted(columns, key=lambda column: -verdicts[column].scores[meaning])[:1]
        meanings |= {column.place: meaning for column in several}
    return meanings


def _wordiness(column: ColumnClues) -> tuple[int, ...]:
    """Return a key by which the column that people would call a thing by comes last."""
    is_distinct = 2 * len(set(column.cells)) > max(len(set(other.cells)) for other in column.table.naming[:1])
    letters = sum(len(text_of(cell)) for cell in column.cells)
    return is_distinct, not column.is_numeric, column.has("description"), not column.has("code"), letters


def _is_plainly_of_machines(column: ColumnClues) -> bool:
    """Return whether its heading speaks of machines alone, and each of its cells names one."""
    is_headed_so = column.has("station") and not column.has("material", "resource")
    return is_headed_so and share_known(column.table.known.machines, column.cells) == 1


def limit_names(table: TableClues) -> dict[int, str]:
    """Return the meanings of the columns of names in a table of machines or materials, by place."""
    table.naming = [column for column in _candidates(table) if not column.is_numeric or column.place < 2]
    meanings = {
        column.place: meaning for column in table.naming if (meaning := weigh(_COMMON_RULES, column).meaning)
    }
    rest = [column for column in table.naming if column.place not in meanings]
    rest = [column for column in rest if not _is_the_same_throughout(column)]
    topics = "station", "material", "resource", "code", "description", "product"
    names = [
        column
        for column in rest
        if column.names_machines
        or column.names_materials
        or (
            (not column.is_numeric or column is rest[0])
            and (column is rest[0] or (column.has(*topics) and not column.has("group", "aside")))
        )
    ]
    if not names:
        return meanings

    def rank(column: ColumnClues) -> tuple[int, ...]:
        is_distinct = column.is_distinct or "period" in meanings.values()
        # Each of three lathes may have a row, with its serial number.
        is_distinct |= _is_plainly_of_machines(column)
        return (
            is_distinct,
            not column.is_numeric,
            column.has("description"),
            not column.has("code"),
            -column.place,
        )

    is_of_materials = any(column.has("material") or column.names_materials for column in names)
    is_of_machines = any(column.has("station", "operation") or column.names_machines for column in names)
    is_of_machines |= any(
        column.is_numeric and column.heading.unit == "hour" for column in table.columns
    ) and not any(column.has("resource", "labour") for column in names)
    meanings |= {column.place: "code" for column in names}
    meanings[max(names, key=rank).place] = "material"
    if is_of_machines and is_of_materials:
        # "Oiling" resembles "Oil", so one row of a list of machines may seem to name a material.
        is_of_materials = not any(_is_plainly_of_machines(column) for column in names)
    if is_of_machines and not is_of_materials:
        meanings[max(names, key=rank).place] = "station"
    return meanings
