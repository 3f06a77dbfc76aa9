"""The evidence for a real week's columns in the lists of products, routings, machines and materials."""

import re

from goalprog.importing.evidence import DECISIVE, SIGN, STRONG, Rule
from goalprog.importing.survey.clues import ColumnClues
from goalprog.importing.survey.kinds import ColumnRule
from goalprog.importing.week.calendar_rules import HOURS_MEANINGS, HOURS_RULES
from goalprog.importing.week.changeover_rules import FAMILY_SETUP_RULES, SET_FOR_RULE
from goalprog.importing.week.column_tests import (
    CERTAIN,
    beside,
    headed,
    holds_dates,
    is_money,
    is_work,
    mostly,
)
from goalprog.importing.week.own_plan_rules import OWN_PLAN, PRESENT_PLAN
from goalprog.importing.week.words import plain_words, says_only
from goalprog.reading.sheet import Cell, text_of

_LONGEST_VERSION = 16
_MOST_INSTALLED = 50
_LONGEST_PREPARATION = 240
_MOST_AS_CAPACITY = 5
_CAPACITY = re.compile(
    r"(?:capacity|capacities|kapazitat)((?: in)?(?: (?:no|nr|number) of)? (?:machines|resources|stations))?"
)
_YEARS = range(1900, 2100)
_PER_PALLET = re.compile(r"(?i)(?:/|\b(?:per|pro|je|par|por|na) ) ?pall?e[tc]")


def _names_families(column: ColumnClues) -> bool:
    is_other = column.is_numeric or column.place in column.table.meanings or column.has("material", "station")
    return headed(column, "family") and not is_other


def _is_lead_time_of_step(column: ColumnClues) -> bool:
    """Return whether a column has the time for which a lot is away. If most steps have one, it is a norm."""
    if not column.is_numeric or is_money(column) or column.has("setup"):
        return False
    is_routing = bool(column.table.having("station")) and not column.table.having("material")
    if headed(column, "outside"):
        is_in_days = column.heading.unit == "day" and not headed(column, "supplier")
        return is_in_days or (is_routing and (column.heading.is_timed or headed(column, "lead_time")))
    rows = column.table.sheet.rows[1:]
    is_sparse = 2 * sum(bool(row[column.place]) for row in rows) <= len(rows)
    return is_routing and headed(column, "lead_time") and is_sparse


def _names_other_machines(column: ColumnClues) -> bool:
    is_named = column.has("station", "resource") or column.names_machines
    return headed(column, "alternative") and is_named and not column.is_numeric


def _is_of_other_machine(column: ColumnClues) -> bool:
    return headed(column, "alternative") and column.is_numeric and beside(column, _names_other_machines)


def _is_time_on_other_machine(column: ColumnClues) -> bool:
    return _is_of_other_machine(column) and column.heading.is_timed and not column.has("setup")


def _is_setup_on_other_machine(column: ColumnClues) -> bool:
    return _is_of_other_machine(column) and column.has("setup") and not is_money(column)


def _is_a_queue(column: ColumnClues) -> bool:
    """Return whether it is a time that passes before a machine takes a lot, rather than after."""
    is_before = headed(column, "queueing") or (column.has("wait") and headed(column, "before"))
    is_other = is_money(column) or headed(column, "after") or column.has("quantity", "count")
    is_other = is_other or "next" in plain_words(column.heading.text).split()
    return column.is_numeric and is_before and not is_other and bool(column.table.having("station"))


def _has_machines_as_capacity(column: ColumnClues) -> bool:
    """Return whether a bare "Capacity" is a few for each work centre, which is too little to be hours."""
    found = _CAPACITY.fullmatch(plain_words(column.heading.text))
    if not found or not column.is_numeric or not column.table.having("station"):
        return False
    most = _MOST_INSTALLED if found[1] else _MOST_AS_CAPACITY
    return all(number in range(1, most + 1) for number in column.numbers)


def _lists_members(column: ColumnClues) -> bool:
    """Return whether each row of its table is one machine of a group that the routings name."""
    return "member" in column.table.topics


def _names_the_group(column: ColumnClues) -> bool:
    return _lists_members(column) and column.heading.topics == {"station"}


def _describes_a_member(column: ColumnClues) -> bool:
    is_name = column.place in (column.table.names or ()) and not column.has("member", "unit")
    return _lists_members(column) and is_name and not _names_the_group(column)


def _names_versions(column: ColumnClues) -> bool:
    if not column.table.having("station") or not headed(column, "variant", "alternative"):
        return False
    is_other = column.has("station", "operation", "material", "sequence") or column.heading.is_timed
    is_short = all(len(str(cell)) < _LONGEST_VERSION for cell in column.cells)
    return is_short and not (is_other or column.names_machines or column.names_products)


def _holds_due_dates(column: ColumnClues) -> bool:
    return holds_dates(column) and headed(column, "due") and not headed(column, "last", "entered", "finished")


def _counts_operators(column: ColumnClues) -> bool:
    heading = column.heading
    is_other = heading.is_timed or heading.span or is_money(column) or column.has("rate", "available")
    is_count = column.is_numeric and headed(column, "operators") and not is_other
    # A list of sections with their minutes is one of machines, whatever it calls them.
    has_hours = any(other.has("available") and other.heading.is_timed for other in column.table.columns[:20])
    return is_count and (has_hours or bool(column.table.having("station")))


def _is_cleaning_time(column: ColumnClues) -> bool:
    """Return whether it is like "Clean-down between orders (min)", which a machine needs for each lot."""
    is_time = column.is_numeric and column.heading.is_timed and not (column.heading.span or is_money(column))
    return is_time and headed(column, "changeover") and headed(column, "between_lots")


def _is_a_daily_stop(column: ColumnClues) -> bool:
    """Return whether it is like "Daily cleaning (min)", in a list of machines that has no hours to cut."""
    heading = column.heading
    is_daily = column.is_numeric and heading.is_timed and heading.span in ("day", "week")
    has_hours = any(
        other.heading.is_timed and not _names_a_stop(other) for other in column.table.figures[:20]
    )
    return is_daily and _names_a_stop(column) and not has_hours


def _names_a_stop(column: ColumnClues) -> bool:
    return headed(column, "changeover", "downtime", "break", "warming") and not column.has("available")


def _may_prepare_each_lot(column: ColumnClues) -> bool:
    """Return whether it is like "Cleaning (min)", which is far too short to be a machine's hours."""
    is_short = column.heading.unit == "minute" and max(column.numbers, default=0) <= _LONGEST_PREPARATION
    is_named = headed(column, "changeover", "warming") and not column.has("available", "setup")
    is_other = is_money(column) or column.heading.span or not column.table.having("station")
    return column.is_numeric and is_short and is_named and not is_other


def _says_when_free(column: ColumnClues) -> bool:
    is_named = (column.has("available", "free") and headed(column, "start")) or headed(column, "restart")
    is_named = is_named or plain_words(column.heading.text) in ("busy until", "booked until", "down until")
    return is_named and holds_dates(column) and bool(column.table.having("station"))


def _counts_installed_machines(column: ColumnClues) -> bool:
    """Return whether it is like "Number installed". Under "Installed" there may also be a year or a power."""
    is_few = all(number == int(number) and 0 <= number <= _MOST_INSTALLED for number in column.numbers)
    is_bare = column.heading.unit in ("", "pcs") and not is_money(column)
    words = plain_words(column.heading.text).split()
    is_named = "installed" in words and (len(words) == 1 or column.has("count", "station", "unit"))
    return column.is_numeric and is_named and is_few and is_bare and bool(column.table.having("station"))


def _holds_years_installed(column: ColumnClues) -> bool:
    are_years = all(number in _YEARS for number in column.numbers) and not column.heading.unit
    return column.is_numeric and are_years and "installed" in plain_words(column.heading.text).split()


def _is_the_only_efficiency(column: ColumnClues) -> bool:
    is_alone = column.is_numeric and len(column.table.figures) == 1
    return is_alone and column.has("efficiency") and bool(column.table.having("station"))


def _is_rest_between_steps(column: ColumnClues) -> bool:
    """Return whether a routing's column is a time to cure or wait, whatever else its heading mentions."""
    is_time = column.is_numeric and column.heading.is_timed and not (is_money(column) or column.has("setup"))
    is_routing = bool(column.table.having("station")) and not column.table.having("material")
    is_rest = column.has("wait", "resting") and column.has("aside") and not headed(column, "lead_time")
    return is_time and is_routing and is_rest


def _says_what_times_are_for(column: ColumnClues) -> bool:
    """Return whether a routing's column has words such as "per piece", "per load" or "fixed"."""
    if column.is_numeric or not column.table.having("station") or column.table.having("material"):
        return False
    if column.place in column.table.meanings or not beside(column, is_work):
        return False
    is_headed = column.has("base") or says_only(column.heading.text, "per")
    return is_headed or mostly(column, _is_a_basis)


def _is_a_basis(cell: Cell) -> bool:
    text = text_of(cell)
    return says_only(text.partition(" ")[0], "per") or says_only(text, "whole_lot", "piece")


def _is_size_of_a_load(column: ColumnClues) -> bool:
    """Return whether a routing's column is like "Max pcs per load" or "Load size"."""
    is_plain = column.is_numeric and not (column.heading.is_timed or is_money(column))
    is_routing = bool(column.table.having("station")) and not column.table.having("material")
    words = plain_words(column.heading.text).split()
    is_of_a_load = any(says_only(word, "load") and word not in ("max", "batch") for word in words)
    return (
        is_plain
        and is_routing
        and is_of_a_load
        and headed(column, "holding")
        and beside(column, _times_a_load)
    )


def _times_a_load(column: ColumnClues) -> bool:
    is_for_a_piece = headed(column, "piece") or says_only(column.heading.text.rpartition(" ")[2], "per")
    return (
        column.is_numeric and column.heading.is_timed and not (column.has("setup", "wait") or is_for_a_piece)
    )


def _is_incoming(column: ColumnClues) -> bool:
    is_other = (
        holds_dates(column) or column.heading.is_timed or is_money(column) or headed(column, "lead_time")
    )
    return column.is_numeric and headed(column, "incoming") and not is_other


def _counts_a_pallet(column: ColumnClues) -> bool:
    """Return whether it says how many units a pallet holds, whichever machine has a similar name."""
    is_other = column.heading.is_timed or is_money(column) or column.heading.unit not in ("", "pcs")
    return column.is_numeric and bool(_PER_PALLET.search(column.heading.text)) and not is_other


def _names_one_site(column: ColumnClues) -> bool:
    is_constant = len(set(column.cells)) == 1 and (len(column.cells) > 1 or column.table.having("station"))
    is_named = says_only(column.heading.text, "site") and not column.is_limited
    return column.is_numeric and bool(is_constant) and is_named


def _costs_each_order(column: ColumnClues) -> bool:
    is_cost = is_money(column) and not column.has("price", "income", "setup")
    return is_cost and headed(column, "per_order")


_OPERATORS: ColumnRule = Rule("operators", CERTAIN, "it counts operators", _counts_operators)
_QUEUE: ColumnRule = Rule("queue", CERTAIN + SIGN, "it is a time that passes before the step", _is_a_queue)
_SITE: ColumnRule = Rule("skip", CERTAIN, "it is the number of the site", _names_one_site)
RULES: dict[str, list[ColumnRule]] = {
    "products": [
        Rule("family", SIGN, "its heading names a group of products", _names_families),
        Rule("wait", CERTAIN, "it holds the lead time of outside work", _is_lead_time_of_step),
        Rule("wait", CERTAIN, "it is a time to rest between two steps", _is_rest_between_steps),
        Rule("basis", STRONG, "it says what each time is for", _says_what_times_are_for),
        Rule("load size", CERTAIN, "it says how many pieces a load holds", _is_size_of_a_load),
        Rule("alternative", CERTAIN, "it names another machine for the step", _names_other_machines),
        Rule(
            "alternative time", CERTAIN, "it holds the time on the other machine", _is_time_on_other_machine
        ),
        Rule("skip", CERTAIN, "it says how many fit on a pallet", _counts_a_pallet),
        Rule("alternative setup", CERTAIN, "it is the other machine's set-up", _is_setup_on_other_machine),
        _QUEUE,
        _SITE,
        Rule("setup cost", DECISIVE, "it is paid for each order", _costs_each_order),
        Rule("skip", DECISIVE, "a set-up is paid for each product, not each order", _costs_each_order),
        Rule("due", CERTAIN, "it holds due dates", _holds_due_dates),
        Rule("version", STRONG, "it tells a product's routings apart", _names_versions),
        *FAMILY_SETUP_RULES,
        PRESENT_PLAN,
        _OPERATORS,
    ],
    "limits": [
        *HOURS_RULES,
        _QUEUE,
        _SITE,
        Rule("machines", DECISIVE, "so small a capacity counts machines", _has_machines_as_capacity),
        Rule("member", CERTAIN, "it names the machines of each group", lambda column: column.has("member")),
        Rule("station", CERTAIN, "it names the groups that the routings use", _names_the_group),
        Rule("skip", CERTAIN, "it describes one machine of a group", _describes_a_member),
        SET_FOR_RULE,
        *FAMILY_SETUP_RULES,
        Rule("setup", DECISIVE, "it is the time between two lots", _is_cleaning_time),
        Rule("setup", SIGN, "it is a short time to clean or prepare", _may_prepare_each_lot),
        Rule("skip", SIGN, "such work may not be needed for each lot", _may_prepare_each_lot),
        Rule("available", -SIGN, "", _may_prepare_each_lot),
        Rule("free from", CERTAIN, "it says from when a machine can be used", _says_when_free),
        Rule("daily stop", CERTAIN, "it is a time for which a machine stops each day", _is_a_daily_stop),
        Rule("machines", CERTAIN, "it counts the machines that are installed", _counts_installed_machines),
        Rule("skip", CERTAIN, "it holds the years in which machines came", _holds_years_installed),
        Rule("factor", STRONG, "it is an efficiency", _is_the_only_efficiency),
        Rule("incoming", CERTAIN, "it holds what is yet to be delivered", _is_incoming),
        _OPERATORS,
    ],
}
MEANINGS = {
    "products": {
        "family": "Family, for changeovers",
        "major setup": "Set-up time after another family",
        "alternative": "Another machine for the step",
        "alternative time": "Time on the other machine",
        "alternative setup": "Set-up on the other machine",
        "queue": "Wait before the step",
        "basis": "What the time is for",
        "load size": "Pieces in a load",
        "version": "Version of the routing",
        "due": "Due date",
        OWN_PLAN: "Amount in your own plan",
        "operators": "Number of operators",
    },
    "limits": {
        **HOURS_MEANINGS,
        "queue": "Wait before each lot is taken",
        "member": "One machine of the group",
        "set for": "What it is set for",
        "major setup": "Set-up time after another family",
        "daily stop": "Time lost each day or week",
        "free from": "When it can first be used",
        "incoming": "Yet to be delivered",
        "operators": "Number of operators",
    },
}
TEXTS = (
    "family",
    "due",
    "alternative",
    "version",
    "operators",
    "set for",
    "member",
    "free from",
    "basis",
    OWN_PLAN,
    *HOURS_MEANINGS,
)
