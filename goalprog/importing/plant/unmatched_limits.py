"""Limits and rates whose names no machine or material has."""

import re
from difflib import SequenceMatcher

from goalprog.importing.description import row_range
from goalprog.importing.headings import Heading, heading_of
from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.plant.capacities import Stated
from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.items import EARNINGS
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly, Doubt
from goalprog.importing.plant.shared_words import sharing_a_word
from goalprog.importing.plant.stated_limits import put
from goalprog.importing.plant.weights import used_by_weight
from goalprog.importing.survey.tables import Table
from goalprog.importing.vocabulary import is_time, ratio, units_like
from goalprog.reading.sheet import few_of

# Up to so many limits without a partner are asked about. More are a list of things that are not used.
_MOST_ASKED = 2
# A list of limits that is no longer than this was written for this plan.
LONGEST_OWN_LIST = 10
_MOST_CLAIMING = 3
_MOST_SEARCHED = 200
# Names that have this share of their letters in common are likely to mean the same.
_ALIKE = 0.5


def settle_strangers(strangers: list[tuple[Table, int, Stated]], assembly: Assembly) -> None:
    """A limit without a partner, beside a machine or material without a limit, may be misspelled."""
    unused: dict[Table, list[str]] = {}
    limits = [stranger for stranger in strangers if "available" in stranger[2]]
    if len(limits) > _MOST_ASKED:
        strangers = _without_claimed(strangers, assembly)
    for table, row, stated in strangers:
        if (table, row) in assembly.explained:
            continue
        name = table.label(row)
        figure, heading = stated.get("available", (None, Heading("")))
        free = [
            load
            for load in assembly.loads.all
            if figure and "available" not in load.limits and _could_limit(table, figure, load)
        ]
        is_limit = heading.has("available", "max") or heading.is_timed
        is_limit |= not heading.has("past", "result") and any(
            load in free for load in sharing_a_word(name, assembly.loads)
        )
        if free and is_limit and len(limits) <= _MOST_ASKED:
            free.sort(key=lambda load: -_likeness(name, load))
            by_name = {load.name: load for load in free}
            options = {title: title for title in list(by_name)[:1]} | {"skip": "Nothing in this plan"}
            options |= {title: title for title in by_name}
            text = f"{table.row_name(row)}: no product uses anything of this name. What does it limit?"
            answer = assembly.ledger.ask(table.key, f"limit {name}", text, options, reach=WHOLE_COLUMN)
            if answer in by_name:
                put(by_name[answer], stated, row_range(table, row), assembly)
                continue
        is_alone = figure and len(limits) <= _MOST_ASKED and not assembly.order_lines
        if figure and is_alone and (weighed := used_by_weight(table, row, figure, assembly)):
            put(weighed, stated, row_range(table, row), assembly)
            continue
        if not figure and "cost" in stated and _is_the_missing_rate(table, row, stated, assembly):
            continue
        if figure and len(limits) <= _MOST_ASKED and _is_taken_by_each(table, row, figure, assembly):
            load = assembly.loads.named("use", name, table.row_name(row))
            load.figures["time"] = dict.fromkeys(assembly.items.all, Figure(1.0, figure.unit))
            put(load, stated, row_range(table, row), assembly)
            continue
        unused.setdefault(table, []).append(name)
        is_asked = (free and is_limit) or any(key.startswith("?limitof") for key in assembly.ledger.questions)
        if (
            figure
            and not is_asked
            and _may_be_missed(table, len([one for one in strangers if one[0] is table]), assembly)
        ):
            assembly.doubts.append(Doubt(name, table, row, is_loose=True, figure=figure))
    for table, names in unused.items():
        assembly.ledger.warnings.append(
            f"{table.name}: left out, since no product uses them: {few_of(names)}."
        )


def _is_the_missing_rate(table: Table, row: int, stated: Stated, assembly: Assembly) -> bool:
    """Ask whether a lone price such as "Oak cost" is that of the one material that has none."""
    unit, is_headed = stated["cost"][0].unit, any(column.heading.text for column in table.columns)
    free = [
        load
        for load in assembly.loads.of_kind("use")
        if "cost" not in load.limits and not is_time(load.unit) and not load.has_own_rates
    ]
    name = table.label(row)
    named = [load for load in sharing_a_word(name, assembly.loads) if load in free]
    fitting = named or [load for load in free if unit and load.unit and ratio(unit, load.unit)]
    if is_headed or len(fitting) != 1 or is_time(unit):
        return False
    text = f"{table.row_name(row)}: is this the cost of {fitting[0].name}?"
    options = {"yes": "Yes, take it off the income", "no": "No, leave it out"}
    answer = assembly.ledger.ask(table.key, f"cost {name}", text, options, "yes" if named else None)
    if answer == "yes":
        put(fitting[0], stated, row_range(table, row), assembly)
    assembly.explained.add((table, row))
    return True


def _is_taken_by_each(table: Table, row: int, limit: Figure, assembly: Assembly) -> bool:
    """Ask whether a limit in the planned unit holds for all products together, as land does for crops."""
    unit = limit.unit
    is_planned_so = any(
        re.search(rf"(?i)(?:/ ?|\bper ){re.escape(unit.removesuffix('s'))}\b", series.title)
        for series in assembly.items.series(*EARNINGS)
    )
    if not unit or not is_planned_so or unit == "pcs" or heading_of(table.label(row)).has("material"):
        return False
    # Products are counted in kilograms or litres, but so are materials that none of them uses.
    if any(ratio(load.unit, limit.unit) for load in assembly.loads.all if load.unit):
        return False
    text = f"{table.row_name(row)}: does each {unit} of each product take one {unit} of this?"
    options = {"yes": "Yes, it limits them all together", "no": "No, leave it out"}
    return (
        assembly.ledger.ask(table.key, f"limit {table.label(row)}", text, options, reach=WHOLE_COLUMN)
        == "yes"
    )


def _may_be_missed(table: Table, strangers: int, assembly: Assembly) -> bool:
    """Return whether limits that nothing uses are a doubt. A list of stock often has more than is needed."""
    is_headed = any(column.heading.text for column in table.columns)
    is_short = len(table.row_kinds) <= LONGEST_OWN_LIST
    is_wholly_unused = strangers == len(table.rows("entry"))
    return (
        is_headed and is_short and not assembly.order_lines and (is_wholly_unused or not table.having("code"))
    )


def _without_claimed(
    strangers: list[tuple[Table, int, Stated]], assembly: Assembly
) -> list[tuple[Table, int, Stated]]:
    """Among many limits without a partner, ask for that of each machine or material that has none."""
    free = [load for load in assembly.loads.all if "available" not in load.limits]
    for load in free[:_MOST_CLAIMING]:
        fitting = {
            table.label(row): (table, row, stated)
            for table, row, stated in strangers[:_MOST_SEARCHED]
            if "available" in stated and _could_limit(table, stated["available"][0], load)
        }
        if not fitting:
            continue
        likeness = {name: _likeness(name, load) for name in fitting}
        names = sorted(fitting, key=lambda name: -likeness[name])
        alike = [name for name in names[:1] if likeness[name] >= _ALIKE]
        options = {name: name for name in (*alike, "none", *names)} | {"none": "Nothing limits it"}
        text = f"No limit has the name of {load.name}. Is one of these its limit?"
        answer = assembly.ledger.ask("", f"limit of {load.name}", text, options, reach=WHOLE_COLUMN)
        if answer in fitting:
            table, row, stated = fitting[answer]
            put(load, stated, row_range(table, row), assembly)
            strangers = [other for other in strangers if other[:2] != (table, row)]
    return strangers


def _could_limit(table: Table, figure: Figure, load: Load) -> bool:
    is_of_time = is_time(figure.unit) or (bool(table.having("station")) and not units_like(figure.unit))
    return (
        ratio(figure.unit, load.unit) is not None
        and (load.kind == "time" or is_time(load.unit)) == is_of_time
    )


def _likeness(name: str, load: Load) -> float:
    return SequenceMatcher(None, name.casefold(), load.name.casefold()).ratio()
