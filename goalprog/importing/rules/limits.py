"""Rules for the figures in a table that has a row for each machine or material."""

import re

from goalprog.importing.evidence import DECISIVE, HINT, SIGN, STRONG, Rule
from goalprog.importing.headings import heading_of
from goalprog.importing.qualifiers import is_a_part
from goalprog.importing.rules.signs import (
    in_routing,
    is_a_weekday,
    is_fraction,
    is_money,
    is_silent,
    names_a_period,
)
from goalprog.importing.stated.words import is_fixed_cost
from goalprog.importing.survey.clues import ColumnClues
from goalprog.importing.survey.kinds import ColumnRule

# "Machines available" counts them if there are no more than this, and is their hours otherwise.
_FEW_MACHINES = 12
_ONLY_A_PERIOD = re.compile(
    r"(?i)(?:per|this|next|for the|pro|je|par) (?:week|month|quarter|year|season|period|woche|monat"
    r"|semaine|mois)"
)
_PACE = re.compile(r"(?i)\b(?:speed|throughput|output|production|feed|flow|fill\w*|rated)\b")
_SEQUENCE = re.compile(
    r"(?i)(?:(?:process|route|routing|flow) (?:order|step|sequence)|seq(?:uence)?|step|stage|reihenfolge)"
    r"\.?(?: ?(?:no\.?|number|#))?"
)
_AGREED = re.compile(
    r"(?i)(?<!not )\b(?:approved|agreed|planned|confirmed|authori[sz]ed|scheduled|genehmigt)"
)
_BARE_NUMBER = re.compile(r"(?i)number|(?:no|nr|num|number)\.? (?:avail\w*\.?|in use|running|off)")
_NUMBER_OF = re.compile(r"(?i)(?:no|nr|num|number)\.? of\b")
# Beside "Hours each", these are what each stands for.
_WORKPLACES = re.compile(r"(?:work ?)?benches|(?:stand|booth|table|jig|rig|loom|oven|kiln|lathe|presse)s")
_PACKS = "sack|bag|drum|roll|reel|bale|sheet|coil|pack|case|box|carton|pallet|tub|barrel|tote|cone|spool|bar"
_PACK_SIZE = re.compile(
    rf"(?i)\b({_PACKS}) (?:size|weight|length|qty)|(?:\b(?:per|in|in a) |/ ?)({_PACKS})\b"
)


def _is_beside_the_sign(column: ColumnClues) -> bool:
    """Return whether it is the limit in rows such as "40 <= 80" or "80 >= 40"."""
    signs = column.table.sign_places
    if not signs:
        return False
    before = column.table.headings[signs[0] - 1]
    if before.has("available") and not before.has("result"):
        return column.place == signs[0] - 1
    return column.place == signs[0] + 1


def _is_told_by_labels(column: ColumnClues) -> bool:
    """Return whether it is in a list whose labels each say what the figure is, as "Oak, per kg" does."""
    if not column.table.is_list or column.heading.text:
        return False
    labels = (heading_of(str(cell)) for names in column.table.naming[:1] for cell in names.cells if cell)
    return all(it.per_unit or it.span or it.is_percent or it.has("cost", "price", "budget") for it in labels)


def _is_cost(column: ColumnClues) -> bool:
    heading = column.heading
    # A "Rate" may be money, but a "Speed" or a "Throughput" is not.
    is_bare_rate = column.has("rate") and "rate" in heading.text.casefold() and not heading.unit
    is_bare_rate &= heading.span in ("", "hour", "minute") and not _PACE.search(heading.text)
    is_other = column.has("worth", "budget", "price_base") or heading.is_percent
    is_other |= column.has("setup") and not heading.span
    is_other |= _is_told_by_labels(column)
    is_for_a_period = heading.span in ("week", "month", "year")
    is_sum = (column.has("total") or (column.has("purchase") and in_routing(column))) and not heading.span
    return (is_money(column) or is_bare_rate) and not (is_other or is_for_a_period or is_sum)


def _is_efficiency(column: ColumnClues) -> bool:
    is_share = column.has("available", "result") and is_fraction(column) and not column.heading.unit
    is_alone = len(column.table.figures) == 1
    return (column.has("efficiency") or is_share) and not is_alone and not is_money(column)


def _counts(column: ColumnClues, topic: str) -> bool:
    """Return whether it is a number of shifts, days or weeks, rather than a figure for one of them."""
    heading = column.heading
    is_other = is_money(column) or names_a_period(heading) or column.has("max", "stock", "quantity")
    is_other |= column.has("lost") or len(column.table.figures) == 1
    return column.has(topic) and heading.unit in ("", "day") and not is_other


def _is_factor(column: ColumnClues) -> bool:
    return _is_efficiency(column) or any(_counts(column, topic) for topic in ("shifts", "days", "weeks"))


def _is_what_hours_are_for(column: ColumnClues) -> bool:
    """Return whether it is like "Lines" or "Presses", beside "Hours per line" or "Hours/press"."""
    plural = column.heading.text.casefold()
    times = (other.heading.text for other in column.table.figures[:20] if other.heading.is_timed)
    nouns = [noun for text in times for noun in re.findall(r"(?:\bper |/ ?)([a-z]+)", text.casefold())]
    if _WORKPLACES.fullmatch(plural) and all(number in range(_FEW_MACHINES) for number in column.numbers):
        nouns += [plural[:-1]] * any(
            it.heading.is_timed and (it.has("each") or bool(it.heading.span)) for it in column.table.figures
        )
    return not column.has("labour") and any(plural in (f"{noun}s", f"{noun}es") for noun in nouns)


def _numbers_the_machines(column: ColumnClues) -> bool:
    """Return whether it gives each machine its place on the way through the plant."""
    is_named = bool(_SEQUENCE.fullmatch(column.heading.text))
    return is_named and in_routing(column) and all(number == int(number) for number in column.numbers)


def _is_bare_number(column: ColumnClues) -> bool:
    """Return whether it is like "No. available" beside machines, with a few of each and no serial numbers."""
    numbers = column.numbers
    is_few = all(number == int(number) and number <= _FEW_MACHINES for number in numbers)
    is_serial = len(numbers) > 2 and numbers == list(range(1, len(numbers) + 1))
    is_after_names = any(names.place < column.place for names in column.table.having("station"))
    return bool(_BARE_NUMBER.fullmatch(column.heading.text)) and is_after_names and is_few and not is_serial


def _counts_machines(column: ColumnClues) -> bool:
    if _is_bare_number(column):
        return True
    is_of_machines = (
        column.has("station")
        or (in_routing(column) and column.has("resource"))
        or (in_routing(column) and not column.has("code", "labour"))
        or (
            in_routing(column) and column.has("limit", "unit") and bool(_NUMBER_OF.match(column.heading.text))
        )
    )
    is_count = column.has("count") or column.heading.unit == "pcs" or _is_what_hours_are_for(column)
    is_other = bool(column.heading.is_timed or is_money(column) or _is_factor(column) or column.heading.span)
    is_other = is_other or (column.has("available") and max(column.numbers, default=0) > _FEW_MACHINES)
    return is_count and is_of_machines and not is_other


def _is_booked(column: ColumnClues) -> bool:
    """Return whether it is like "Booked hours", beside a larger figure of which it may be a part."""
    is_named = column.has("firm") or is_a_part(column.heading.text)
    return (
        is_named and not (is_money(column) or column.has("available", "min")) and _is_below_a_supply(column)
    )


def _is_below_a_supply(column: ColumnClues) -> bool:
    return any(
        (other.has("available") or other.heading.is_timed)
        and not is_money(other)
        and sum(other.aligned) > sum(column.aligned) > 0
        for other in column.table.figures[:20]
    )


def _is_overtime_on_offer(column: ColumnClues) -> bool:
    """Return whether it is one of two columns that give hours of overtime and their cost."""
    pair = [other for other in column.table.figures[:20] if other.has("overtime") and any(other.numbers)]
    return column in pair and sorted(map(is_money, pair)) == [False, True]


def _is_agreed_overtime(column: ColumnClues) -> bool:
    is_named = column.has("overtime") and bool(_AGREED.search(column.heading.text)) and not is_money(column)
    return is_named and _is_below_a_supply(column) and not _is_overtime_on_offer(column)


def _may_be_worked(column: ColumnClues) -> bool:
    """Return whether it is overtime of which nothing says whether the plan may count on it."""
    is_other = is_money(column) or column.has("past", "result") or column.table.known.has_further_tables
    is_settled = _is_agreed_overtime(column) or _is_overtime_on_offer(column)
    return column.has("overtime") and _is_below_a_supply(column) and not (is_other or is_settled)


def _is_supply(column: ColumnClues) -> bool:
    """Return whether nothing says that it is another figure than how much there is."""
    is_other = column.has("min", "required", "order", "setup", "reserved", "safety", "incoming", "lost")
    is_other |= column.has("result") and not column.has("available")
    is_other |= _is_booked(column)
    is_output = bool(column.heading.span) and column.heading.span in ("hour", "minute")
    return not (is_other or is_output or is_money(column) or _is_factor(column) or _counts_machines(column))


def _is_the_only_figure(column: ColumnClues) -> bool:
    is_known = any(names.names_machines or names.names_materials for names in column.table.columns[:3])
    has_rival = any(other.has("available", "quantity") for other in column.table.figures)
    return is_known and is_silent(column) and not has_rival


def _is_for_the_period(column: ColumnClues) -> bool:
    """Return whether its heading is only a period, such as "Per quarter" or "This month"."""
    return bool(_ONLY_A_PERIOD.fullmatch(column.heading.text)) and not is_money(column)


def _packs_counted(column: ColumnClues) -> list[ColumnClues]:
    """Return the columns such as "Sacks in store", if this one is like "Sack size" or "Kg per sack"."""
    size = _PACK_SIZE.search(column.heading.text)
    if not size or is_money(column):
        return []
    packs = re.compile(rf"(?i)\b{size[1] or size[2]}e?s\b")
    others = (other for other in column.table.figures if other is not column and not is_money(other))
    return [other for other in others if packs.search(other.heading.text) and not other.heading.is_timed]


def _is_fixed_rate(column: ColumnClues) -> bool:
    is_for_a_period = column.heading.span in ("week", "month", "year") and is_fixed_cost(column.heading)
    return (
        (column.has("fixed") or is_for_a_period) and is_money(column) and not column.has("variable", "setup")
    )


def _is_one_day_of_a_week(column: ColumnClues) -> bool:
    days = [other for other in column.table.figures[:20] if is_a_weekday(other.heading)]
    are_hours = max(column.numbers, default=0) > 1 and not is_money(column)
    return column in days and len(days) > 2 and are_hours and not column.table.known.has_further_tables


RULES: list[ColumnRule] = [
    Rule("available", STRONG, "it has the hours of one day of the week", _is_one_day_of_a_week),
    Rule("available", STRONG, "its heading names the period that it is for", _is_for_the_period),
    Rule(
        "available",
        DECISIVE + STRONG,
        "it counts the packs in stock, whose size another column has",
        lambda column: (
            any(column in _packs_counted(other) for other in column.table.figures[:20])
            and not column.has("reorder", "order", "incoming", "reserved", "min", "safety", "result")
        ),
    ),
    Rule("reserved", STRONG, "it is a part that is booked for something else", _is_booked),
    Rule(
        "overtime",
        2 * DECISIVE,
        "it is overtime that can be bought",
        lambda column: _is_overtime_on_offer(column) and not is_money(column),
    ),
    Rule(
        "overtime cost",
        2 * DECISIVE,
        "it is what overtime costs",
        lambda column: _is_overtime_on_offer(column) and is_money(column),
    ),
    Rule("more available", DECISIVE + HINT, "it is overtime that has been agreed", _is_agreed_overtime),
    Rule("more available", DECISIVE, "overtime may be worked", _may_be_worked),
    Rule("size", 2 * DECISIVE, "it says how much each of the packs in stock holds", _packs_counted),
    Rule("skip", DECISIVE, "a fixed cost does not depend on what is made", _is_fixed_rate),
    Rule("available", 2 * DECISIVE, "it stands beside a sign such as <=", _is_beside_the_sign),
    Rule(
        "skip",
        2 * DECISIVE,
        "another column is the limit",
        lambda column: (
            bool(column.table.sign_places) and not _is_beside_the_sign(column) and not _is_cost(column)
        ),
    ),
    Rule("available", STRONG, "it is the figure in a list", lambda column: column.table.is_list),
    Rule(
        "available",
        STRONG,
        "its heading names a stock or a capacity",
        lambda column: column.has("available", "max", "budget") and _is_supply(column),
    ),
    Rule(
        "available",
        SIGN,
        "it is an amount or a time of the row's material or machine",
        lambda column: (
            _is_supply(column)
            and bool(column.heading.is_timed or column.heading.unit or column.has("quantity", "count"))
            and (column.heading.is_timed or not in_routing(column) or bool(column.table.having("unit")))
            and not column.has("code")
        ),
    ),
    Rule(
        "available",
        SIGN,
        "its heading names a period",
        lambda column: _is_supply(column) and names_a_period(column.heading),
    ),
    Rule(
        "skip",
        SIGN,
        "it is what a plan would take, beside what there is",
        lambda column: (
            column.has("result")
            and not column.has("available")
            and not _is_efficiency(column)
            and not is_money(column)
            and len(column.table.figures) > 1
        ),
    ),
    Rule("available", HINT, "nothing else says how much there is", _is_the_only_figure),
    Rule(
        "required",
        STRONG,
        "its heading names a least use",
        lambda column: (
            column.has("min", "required")
            and not column.has("available", "order", "lot", "moq", "purchase", "safety", "reserved", "level")
            and not is_money(column)
            and not column.heading.is_percent
        ),
    ),
    Rule(
        "skip",
        STRONG,
        "a minimum beside a stock is often a level at which to order more",
        lambda column: (
            column.has("min", "required")
            and not column.has("usage", "result")
            and any(other.has("stock") for other in column.table.figures)
        ),
    ),
    Rule(
        "reserved",
        STRONG,
        "its heading names a part that is spoken for",
        lambda column: (
            column.has("reserved", "safety", "lost") and not is_money(column) and any(column.numbers)
        ),
    ),
    Rule(
        "incoming",
        STRONG,
        "its heading names a delivery",
        lambda column: column.has("incoming") and not is_money(column) and not column.heading.is_timed,
    ),
    Rule("sequence", 2 * DECISIVE, "it numbers the machines in their order", _numbers_the_machines),
    Rule("machines", STRONG, "it counts the row's machines", _counts_machines),
    Rule(
        "skip",
        SIGN,
        "it is a pace, which counts only for a machine without times",
        lambda column: (
            column.has("rate") and column.heading.span in ("hour", "minute") and not _is_cost(column)
        ),
    ),
    Rule("cost", STRONG, "it is a price or an hourly rate", _is_cost),
    Rule(
        "price base",
        STRONG,
        "its heading says how much a price is for",
        lambda column: (
            (column.has("price_base") or column.heading.text.casefold() == "per")
            and not column.heading.currency
        ),
    ),
    Rule(
        "setup",
        STRONG,
        "its heading names a set-up",
        lambda column: column.has("setup") and not is_money(column) and not column.has("count", "rate"),
    ),
    Rule(
        "skip",
        STRONG,
        "it may only say how busy the machine has been",
        lambda column: _is_efficiency(column) and not column.has("efficiency", "available"),
    ),
    Rule("factor", STRONG, "it is an efficiency, or a number of shifts or days", _is_factor),
    Rule(
        "skip",
        DECISIVE,
        "it is about buying, not about what there is",
        lambda column: (
            column.has("reorder", "moq", "pack", "lot")
            or (column.has("min", "max") and column.has("order", "purchase", "level"))
            or (column.has("min") and column.has("stock"))
        ),
    ),
    Rule(
        "skip",
        DECISIVE,
        "a plan does not depend on it",
        lambda column: (
            column.has("aside", "unmodelled")
            or (column.has("past") and not column.has("price", "cost"))
            or (
                column.has("tax", "measure")
                and not (is_money(column) or column.has("available") or _is_what_hours_are_for(column))
            )
            or (column.has("worth") and not column.table.is_list and len(column.table.figures) > 1)
        ),
    ),
]
