"""Rules for what a product takes: times on machines, set-ups, waits and materials."""

import re

from goalprog.importing.evidence import DECISIVE, HINT, SIGN, STRONG, Rule
from goalprog.importing.headings import heading_of, stems_of
from goalprog.importing.measures import BATCH, PIECE, is_unit, noun_counted, size_headed
from goalprog.importing.qualifiers import is_a_part, scope_of
from goalprog.importing.rules.fitting import MOST_REPEATS
from goalprog.importing.rules.money import MOST_COMPARED
from goalprog.importing.rules.signs import (
    AMOUNTS,
    documented_kind,
    in_recipe,
    in_routing,
    is_money,
    is_plain,
    is_rate,
    is_silent,
    is_timed,
)
from goalprog.importing.survey.clues import ColumnClues
from goalprog.importing.survey.kinds import ColumnRule
from goalprog.importing.vocabulary import RAW_MATERIALS, folded, is_time, ratio

_OF_STEPS = {"sequence", "operation", "route", "order", "code", "count", "filler", "product"}


def _sounds_like_a_machine(column: ColumnClues) -> bool:
    heading = column.heading
    if column.has("labour", "material", "expense") or heading.unit or heading.name.endswith(")"):
        return False
    is_activity = re.search(r"\w{3}ing$", heading.name)
    is_named = column.has("station", "process", "operation", "resting") or is_activity
    return bool(is_named) and is_silent(column) and not (in_routing(column) or in_recipe(column))


def _is_work(column: ColumnClues) -> bool:
    is_other = column.has("setup", "wait", "labour", "available") or (
        column.has("resting") and in_routing(column)
    )
    return is_timed(column) and not is_other and not column.heading.is_percent


def _may_be_a_setup(column: ColumnClues) -> bool:
    """Return whether it is like "Kiln warm-up h" beside "Kiln h", and only the kiln has a limit."""
    limited, name = column.table.known.limited, column.heading.name
    if not _is_work(column) or column.heading.per or column.has_own_limit or column.has_own_rate:
        return False
    if column.has("labour", "total", "result") or documented_kind(column):
        return False
    if limited.find(name) or limited.find(column.heading.text):
        return False
    return any(
        _is_further_work(name, other.heading.name)
        and (_is_work(other) or is_rate(other))
        and other.is_limited
        for other in column.table.figures[:MOST_COMPARED]
    )


def _is_further_work(name: str, machine: str) -> bool:
    """Return whether a name is like "Kiln warm-up" or "Warm-up (kiln)"."""
    pattern = rf"^{re.escape(machine)} [^\W\d]{{3}}|\w ?\({re.escape(machine)}\b"
    return bool(machine and re.search(pattern, name.replace("- (", " ("), re.IGNORECASE))


def _is_beside_the_time_of_a_piece(column: ColumnClues) -> bool:
    """Return whether a routing has an output or a time for each piece, and this time says neither."""
    heading = column.heading
    if (
        not (in_routing(column) and _is_work(column))
        or heading.per
        or heading.count != 1
        or column.is_limited
    ):
        return False
    if column.has("run", "time", "station", "total") or column.table.topics & {"setup", "cavities"}:
        return False
    others = (other for other in column.table.figures[:MOST_COMPARED] if other is not column)
    return any(is_rate(other) or (_is_work(other) and other.heading.per == PIECE) for other in others)


def _is_labour(column: ColumnClues) -> bool:
    is_figure = is_timed(column) or (is_plain(column) and column.is_limited)
    return column.has("labour") and is_figure and not column.has("setup", "available")


def _is_the_only_time(column: ColumnClues) -> bool:
    others = (other for other in column.table.figures if other is not column)
    return not any(_is_work(other) or is_rate(other) for other in others)


def _is_a_sum_of_times(column: ColumnClues) -> bool:
    return (
        _is_work(column) and column.has("total") and not column.is_limited and not _is_the_only_time(column)
    )


def _has_a_twin_bound(column: ColumnClues) -> bool:
    """Return whether it is one of a pair such as "Min bags" and "Max bags", which are not about Bagging."""
    pair = [
        other for other in column.table.figures[:MOST_COMPARED] if other.heading.name == column.heading.name
    ]
    return not column.has_own_limit and all(any(other.has(side) for other in pair) for side in ("min", "max"))


def _is_in_the_quantity(column: ColumnClues) -> bool:
    """Return whether it is a recipe's scrap, and the only quantity is headed as one that includes it."""
    if not in_recipe(column) or not column.has("scrap"):
        return False
    texts = [other.heading.text for other in column.table.figures[:MOST_COMPARED] if _is_quantity(other)]
    return len(texts) == 1 and heading_of(scope_of(texts[0]).included).has("scrap")


def _is_limited_resource(column: ColumnClues) -> bool:
    """Return whether a limit has its name, and its heading does not say that it is something else."""
    if not column.is_limited or column.has("income", "price", "setup", "wait") or _may_be_a_setup(column):
        return False
    if column.has(*AMOUNTS, "min", "max") and not (column.is_signed or column.limit_kind):
        return False
    if column.has("min", "max") and _has_a_twin_bound(column):
        return False
    if is_money(column):
        return column.limit_kind == "money" or column.is_signed or column.has_own_rate
    if in_recipe(column) and not _is_a_machine_beside_a_material(column):
        return False
    return not (is_timed(column) or is_rate(column) or in_routing(column))


def _is_a_machine_beside_a_material(column: ColumnClues) -> bool:
    """Return whether it is headed by a machine, in a list that gives each product one row and material."""
    is_named = column.limit_kind == "time" and is_silent(column) and not column.heading.unit
    products = column.table.having("product", "code")
    is_one_row_each = any(it.is_distinct and len(it.cells) >= len(column.cells) for it in products)
    return is_named and is_one_row_each and not _is_quantity(column)


def _is_measured(column: ColumnClues) -> bool:
    """Return whether it has a name and a unit such as kg, as in "Oak (kg)"."""
    heading = column.heading
    is_other = column.has(*AMOUNTS, "min", "max", "available", "moq", "decision", "transfer")
    is_other |= column.has("lot", "pack") and size_headed(heading.text) is not None
    is_other |= heading.span in ("week", "month", "year")
    has_measure = heading.unit not in ("", "pcs") and not is_time(heading.unit)
    return has_measure and bool(heading.name) and is_plain(column) and not is_other and not in_recipe(column)


def _is_lot_in_recipe(column: ColumnClues) -> bool:
    """Return whether it is the size of a batch. The only quantity in a recipe is that of its materials."""
    if not column.has("lot") or not in_recipe(column):
        return False
    others = (other for other in column.table.figures if other is not column)
    return column.heading.per != BATCH or any(
        other.has("quantity", "usage") or other.heading.unit or other.heading.is_percent for other in others
    )


def _is_quantity(column: ColumnClues) -> bool:
    heading = column.heading
    is_other = column.has("max", "min", "order", "available", "sequence", "base", "unmodelled")
    is_other |= _is_lot_in_recipe(column)
    is_other |= (column.has("code") and not column.has("quantity")) or (
        is_timed(column) and (in_routing(column) or bool(heading.name))
    )
    is_other |= column.has("demand") and not column.has("usage")
    is_amount = column.has("quantity", "usage") or heading.unit or not heading.name
    return (
        in_recipe(column)
        and not is_money(column)
        and not is_rate(column)
        and not is_other
        and bool(is_amount)
    )


def _is_output_of_the_recipe(column: ColumnClues) -> bool:
    """Return whether it stands with the product, and another quantity stands with the material."""
    if not _is_quantity(column):
        return False
    material = min(names.place for names in column.table.having("material"))
    return column.place < material and any(
        other.place > material and _is_quantity(other) for other in column.table.figures
    )


def _is_titled_with_times(column: ColumnClues) -> bool:
    is_timed_title = any(title.is_timed and not title.has("available") for title in column.table.titles)
    # Where other times state their unit, a column without one is something else.
    is_unlike_the_others = any(_is_work(other) and other.heading.name for other in column.table.figures[:40])
    return is_timed_title and is_silent(column) and not (column.heading.unit or is_unlike_the_others)


def _is_titled_with_outputs(column: ColumnClues) -> bool:
    """Return whether it is a machine's column below a title such as "Pallets per hour"."""
    is_titled = any(title.is_of_outputs for title in column.table.titles)
    if not is_titled or not is_silent(column) or column.heading.unit or in_recipe(column):
        return False
    if column.limit_kind:
        return column.limit_kind == "time"
    if _sounds_like_a_machine(column):
        return True
    # A caption that begins further to the right does not speak for figures of quite another size.
    rates = [number for other in column.table.figures[:40] if is_rate(other) for number in other.numbers]
    is_apart = bool(rates) and max(column.numbers, default=0) < min(rates)
    return not (is_apart or column.table.topics & {"price", "income"})


def _may_only_rest(column: ColumnClues) -> bool:
    """Return whether it is a drying or cooling time that follows work, and that no machine's hours limit."""
    is_later = any(other.place < column.place and _is_work(other) for other in column.table.figures)
    return _is_work(column) and column.has("resting") and not column.is_limited and is_later


def _rests_by_its_unit(column: ColumnClues) -> bool:
    others = [other for other in column.table.figures if other is not column and _is_work(other)]
    is_unlike = all(other.heading.unit != column.heading.unit for other in others)
    return _may_only_rest(column) and (is_unlike or any(other.is_limited for other in others))


def _may_only_describe(column: ColumnClues) -> bool:
    """Return whether it is a time such as a battery's life, which has no limit though other columns do."""
    name = column.heading.name
    if not _is_work(column) or not name or column.heading.per or column.is_limited or in_routing(column):
        return False
    if column.has("station", "process", "operation", "resting", "run") or name.endswith("ing"):
        return False
    limited = [other for other in column.table.figures if other.is_limited]
    return bool(limited) and (_is_the_only_time(column) or any(map(_is_work, limited)))


def _is_unlike_the_times(column: ColumnClues) -> bool:
    """Return whether only its name, such as "Wrapping", suggests a machine, while others state a unit."""
    if not _sounds_like_a_machine(column) or column.is_limited or "price" not in column.table.topics:
        return False
    return any(_is_work(other) and other.heading.unit for other in column.table.figures[:40])


def _is_money_in_minutes(column: ColumnClues) -> bool:
    """Return whether a word speaks of money, as in "Gain test (min)", but it has the unit of the times."""
    heading = column.heading
    if not is_money(column) or heading.currency or heading.span or " " not in heading.name:
        return False
    is_other = column.has("setup", "labour", "cost", "net", "total")
    units = {other.heading.unit for other in column.table.figures[:MOST_COMPARED] if _is_work(other)}
    return is_time(heading.unit) and heading.unit in units and not is_other


def _could_be_a_time(column: ColumnClues) -> bool:
    """Return whether a column with an unknown heading stands where times without a unit would."""
    if not is_silent(column) or column.heading.unit or column.is_limited or in_recipe(column):
        return False
    if not column.table.known.meanings & {"time", "rate"}:
        return not any(other.is_limited for other in column.table.figures)
    neighbours = [other for other in column.table.figures if abs(other.place - column.place) == 1]
    return any(_sounds_like_a_machine(other) and not other.is_limited for other in neighbours)


def _is_a_size(column: ColumnClues) -> bool:
    """Return whether it is like "Bottles/case", in a table that has figures for a bottle or for a case."""
    size = size_headed(column.heading.text)
    if not size or not is_plain(column) or column.heading.span or in_recipe(column) or in_routing(column):
        return False
    if column.has("max", "min", "demand", "available", "lot", "pack", "cavities") or column.is_limited:
        return False
    others = [other for other in column.table.figures[:40] if other is not column]
    nouns = {other.heading.per for other in others if is_money(other)}
    is_inner = size.inner in nouns or any(is_unit(noun) and ratio(noun, size.inner) for noun in nouns)
    if is_unit(size.inner) or not column.heading.per:
        return is_inner and size.inner != PIECE
    nouns |= {other.heading.per for other in others} | {noun_counted(other.heading.text) for other in others}
    return size.outer != PIECE and (is_inner or (size.inner == PIECE and size.outer in nouns))


def _is_a_part_of_work(column: ColumnClues) -> bool:
    """Return whether it is like "of which offcut", after a time or a use that holds it."""
    if not is_a_part(column.heading.text) or column.is_limited or column.has("setup", "wait", *AMOUNTS):
        return False
    before = [other for other in column.table.figures[:MOST_COMPARED] if other.place < column.place]
    wholes = [other for other in before if not is_a_part(other.heading.text)][-1:]
    return not is_money(column) and any(_is_work(it) or _is_measured(it) or it.is_limited for it in wholes)


def _has_small_counts(column: ColumnClues) -> bool:
    if not is_plain(column) or column.heading.unit or column.has_own_limit:
        return False
    is_small = all(number in range(MOST_REPEATS + 1) for number in column.numbers)
    is_other = column.has("sequence", "code", "cavities", "lot", "base")
    return is_small and max(column.numbers, default=0) > 1 and not is_other


def _may_multiply_a_time(column: ColumnClues) -> bool:
    """Return whether it has small counts for a machine whose times another column has, as a crew is."""
    if not _has_small_counts(column) or in_routing(column):
        return False
    times = [other for other in column.table.figures[:MOST_COMPARED] if _is_work(other)]
    words = stems_of(column.heading.text)
    is_named = any(stems_of(it.heading.text) and stems_of(it.heading.text) < words for it in times)
    is_counted = any(stems_of(it.heading.per) & words for it in times if it.heading.per != PIECE)
    return (is_named and column.has("repeats")) or is_counted


RULES: list[ColumnRule] = [
    Rule(
        "repeats",
        HINT,
        "it counts people or passes",
        lambda column: (
            column.has("repeats")
            and _has_small_counts(column)
            and not _may_multiply_a_time(column)
            and any(map(_is_work, column.table.figures[:MOST_COMPARED]))
        ),
    ),
    Rule("skip", 2 * DECISIVE, "it is a part of the column before it", _is_a_part_of_work),
    Rule(
        "repeats", 2 * DECISIVE + HINT, "it has small counts beside a time of its name", _may_multiply_a_time
    ),
    Rule("skip", 2 * DECISIVE, "the time may allow for it already", _may_multiply_a_time),
    Rule("size", 2 * DECISIVE + SIGN, "it says how much a pack or a piece holds", _is_a_size),
    *(
        Rule(
            kind,
            3 * DECISIVE,
            "it has the documented heading",
            lambda column, kind=kind: documented_kind(column) == kind,  # type: ignore[misc]
        )
        for kind in ("time", "use", "setup", "wait")
    ),
    Rule("time", STRONG, "it is a length of time", _is_work),
    Rule("time", STRONG, "it has the unit of the machines' times", _is_money_in_minutes),
    Rule("setup", STRONG, "it is a further time on a machine that has another column", _may_be_a_setup),
    Rule("setup", STRONG + HINT, "another column has the time for a piece", _is_beside_the_time_of_a_piece),
    Rule("time", SIGN, "its heading names a machine or a process", _sounds_like_a_machine),
    Rule(
        "time",
        SIGN,
        "a limit gives hours for it",
        lambda column: (
            _is_limited_resource(column) and column.limit_kind == "time" and not column.has("labour")
        ),
    ),
    Rule(
        "time",
        STRONG,
        "a limit has its name, which is that of a machine",
        lambda column: (
            _is_limited_resource(column)
            and not column.has("labour")
            and (column.limit_kind == "time" or (_sounds_like_a_machine(column) and not column.limit_kind))
        ),
    ),
    Rule(
        "time",
        SIGN,
        "the table's title speaks of times",
        lambda column: _is_titled_with_times(column) and not column.is_limited,
    ),
    Rule(
        "time",
        SIGN,
        "it is the only figure beside the machine's name",
        lambda column: (
            in_routing(column)
            and (_is_labour(column) or (is_plain(column) and not column.heading.name and is_silent(column)))
            and _is_the_only_time(column)
        ),
    ),
    Rule("time", HINT, "it stands where a machine's times would", _could_be_a_time),
    Rule("skip", STRONG - HINT, "no machine of its name has a limit", _may_only_describe),
    Rule(
        "min",
        HINT,
        "its 'min' may be a minimum",
        lambda column: _may_only_describe(column) and column.heading.text.casefold().endswith("(min)"),
    ),
    Rule("cost", SIGN, "it states no unit, though the machines' times do", _is_unlike_the_times),
    Rule("skip", DECISIVE, "it is a total of other times", _is_a_sum_of_times),
    Rule("rate", STRONG + SIGN, "it is an output for each length of time", is_rate),
    Rule("rate", DECISIVE, "the table's title speaks of outputs", _is_titled_with_outputs),
    Rule("time", -STRONG, "", _is_titled_with_outputs),
    Rule(
        "setup",
        DECISIVE,
        "its heading names a set-up",
        lambda column: column.has("setup") and not is_money(column) and not column.has("count", "unmodelled"),
    ),
    Rule(
        "wait",
        STRONG + SIGN,
        "its heading names a wait",
        lambda column: (
            (column.has("wait") or (column.has("resting") and in_routing(column)))
            and not is_money(column)
            and (is_timed(column) or not column.has("expense", "quantity"))
        ),
    ),
    Rule(
        "wait", STRONG + SIGN, "it is a time to dry or cool, unlike the machines' times", _rests_by_its_unit
    ),
    Rule(
        "use",
        STRONG,
        "it is labour, which no single machine holds",
        lambda column: _is_labour(column) and not (in_routing(column) and _is_the_only_time(column)),
    ),
    Rule("use", STRONG, "it is a measured amount with a name", _is_measured),
    Rule(
        "use",
        SIGN,
        "it names a raw material, beside a margin that is net of all costs",
        lambda column: (
            folded(column.heading.text) in RAW_MATERIALS
            and is_plain(column)
            and "income" in column.table.topics
        ),
    ),
    Rule("use", STRONG, "a limit has its name", _is_limited_resource),
    Rule(
        "use",
        DECISIVE,
        "a limit or a rate stands beside it",
        lambda column: (
            _is_limited_resource(column)
            and (is_money(column) or (column.is_signed and not _sounds_like_a_machine(column)))
            and column.limit_kind != "time"
        ),
    ),
    Rule(
        "use",
        SIGN,
        "the table is a recipe",
        lambda column: (
            (is_silent(column) or column.heading.is_percent)
            and not (in_recipe(column) or in_routing(column) or column.is_limited or is_money(column))
            and column.table.is_called("recipe", "material")
            and not column.table.topics & {"price", "income"}
        ),
    ),
    Rule("quantity", STRONG, "it is an amount beside the name of a material", _is_quantity),
    Rule("base", DECISIVE, "it is the amount of the product that the recipe makes", _is_output_of_the_recipe),
    Rule(
        "base",
        STRONG,
        "its heading says how many pieces the figures are for",
        lambda column: (
            is_plain(column)
            and (
                (column.has("base") and (column.has("recipe") or not column.has("material")))
                or column.heading.text.casefold() == "per"
                or (_is_lot_in_recipe(column) and not column.has("min", "max", "code", "usage"))
            )
        ),
    ),
    Rule(
        "cavities",
        STRONG,
        "its heading says how many pieces one cycle makes",
        lambda column: column.has("cavities") and is_plain(column),
    ),
    Rule(
        "scrap",
        SIGN,
        "it is a share of the material that is lost",
        lambda column: in_recipe(column) and column.has("scrap") and any(column.numbers),
    ),
    Rule("skip", STRONG, "the quantity includes it", _is_in_the_quantity),
    Rule(
        "skip",
        SIGN,
        "the quantity may allow for it already",
        lambda column: in_recipe(column) and column.has("scrap"),
    ),
    Rule(
        "sequence",
        STRONG,
        "it numbers the operations",
        lambda column: (
            len(column.table.having("station")) == 1
            and column.has("sequence")
            and column.heading.topics <= _OF_STEPS
            and not column.heading.unit
        ),
    ),
    Rule(
        "machines",
        STRONG,
        "it counts the row's machines",
        lambda column: (
            in_routing(column) and column.has("station") and column.has("count") and is_plain(column)
        ),
    ),
]
