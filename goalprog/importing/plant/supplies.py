"""Which columns of a table of limits count, and how they go together."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from goalprog.importing.headings import Heading
from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.plant.amounts import period_among
from goalprog.importing.plant.capacities import SPANS_COUNTED, Capacities, is_for_the_pack
from goalprog.importing.plant.cells import Cells
from goalprog.importing.plant.periods import span_of
from goalprog.importing.qualifiers import is_on_top, unknown_words
from goalprog.importing.rules.signs import agree, is_a_weekday, names_a_period
from goalprog.importing.stated.syntax import FormulaError, Reference, parsed, parts_of
from goalprog.importing.stated.total_rows import formula_at
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import ratio
from goalprog.reading.sheet import Sheet, few_of

_MOST_FACTORS = 6
_PER_PERSON = re.compile(r"(?i)(?:\bper |/ ?)(?:man|person|head|hand|operator|worker|employee|fte)\b")
_FREE = re.compile(r"(?i)\b(?:free|unrestricted|frei\w*)\b")


def capacities_of(table: Table, cells: Cells, days: Sequence[str], ledger: Ledger) -> Capacities:
    """Return the columns that count, and ask where they compete. `days` come from remarks."""
    found = Capacities(table, cells)
    found.rates = _rates(table, ledger)
    _choose_supplies(found, ledger)
    if not found.supplies:
        return found
    heading = found.supplies[0].heading
    if heading.span in ("shift", "day") and not any(map(_covers_the_plan, found.factors)):
        _choose_days(found, days, ledger)
    if heading.span or heading.has("each") or _PER_PERSON.search(heading.text):
        found.factors += _operators(table, heading, ledger)
    if found.factors:
        formula = " \u00d7 ".join(column.title for column in (*found.supplies, *found.factors))
        ledger.guesses.append(f"{table.name}: available = {formula}.")
    found.additions += table.having("more available")
    for column in list(found.deductions):
        if column.meaning != "reserved":
            continue
        if _FREE.search(heading.text) and column.heading.has("reserved") and not column.is_chosen:
            found.deductions.remove(column)
            ledger.left_out.append(f"{table.column_name(column)}: {heading.text} is without it already.")
            continue
        is_idle = _counts_idle_machines(column, found)
        whole = table.having("machines")[0] if is_idle else found.supplies[0]
        text = f"{table.column_name(column)}: is this taken off {whole.title}?"
        options = {"yes": "Yes, the plan cannot use it", "no": "No, leave it out"}
        is_shared = not is_idle and _may_be_for_all_machines(column, found)
        if is_shared and not column.heading.has("total"):
            is_shared = False
            options = {"yes": "Yes, for each machine", "once": "Yes, for all together", "no": options["no"]}
        answer = "yes"
        if not column.is_chosen:
            answer = ledger.ask(table.key, column.title, text, options, reach=WHOLE_COLUMN)
        if is_shared or answer == "once":
            found.shared.append(column)
        if answer == "no":
            found.deductions.remove(column)
            ledger.left_out.append(f"{table.column_name(column)}: it does not count.")
        elif is_idle:
            found.deductions.remove(column)
            found.idle.append(column)
    return found


def _may_be_for_all_machines(deduction: Column, found: Capacities) -> bool:
    """Return whether hours come off those of each of several machines, and do not say "each" themselves."""
    supply, counts = found.supplies[0].heading, found.table.having("machines")
    is_for_each = (supply.has("each") or bool(supply.span)) and not supply.has("total")
    is_open = deduction.heading.is_timed and not (deduction.heading.has("each") or deduction.heading.span)
    return is_for_each and is_open and bool(counts) and max(found.numbers(counts[0]), default=0) > 1


def _covers_the_plan(factor: Column) -> bool:
    """Return whether a factor counts days, or the shifts of a week or a longer period."""
    heading = factor.heading
    return heading.has("days") or (heading.has("shifts") and span_of(heading) not in ("", "day"))


def _counts_idle_machines(column: Column, found: Capacities) -> bool:
    """Return whether a deduction is a number of machines, as "of which out of service" beside them is."""
    counts = found.table.having("machines")
    if not counts or column.heading.is_timed or column.heading.is_percent or column.place < counts[0].place:
        return False
    pairs = zip(found.numbers(column), found.numbers(counts[0]), strict=True)
    return all(idle % 1 == 0 and idle <= count for idle, count in pairs)


def _choose_supplies(found: Capacities, ledger: Ledger) -> None:
    table = found.table
    rivals = table.having("available")
    kept = [column for column in rivals if column.is_chosen] or rivals
    dated = [column for column in kept if names_a_period(column.heading)]
    # The columns that a total among the rivals is worked out from.
    counted: set[Column] = set()
    if len(kept) > 1 and all(is_a_weekday(column.heading) for column in kept):
        ledger.guesses.append(f"{table.name}: the days from {kept[0].title} to {kept[-1].title} add up.")
    elif len(dated) > 1:
        titles = period_among([column.title for column in dated], table.key, table.name, ledger)
        kept = [column for column in dated if column.title in titles]
    elif len(kept) > 1:
        parts = {column: _parts_of(column, found) | _inputs_of(column, table) for column in kept}
        totals = [column for column in kept if not any(column in parts[other] for other in kept)] or kept[-1:]
        kept = [_one_supply(totals, found, ledger)]
        counted = parts[kept[0]]
    found.supplies = kept
    if not kept:
        return
    if len(kept) == 1:
        counted |= _inputs_of(kept[0], table)
    if any(column.meaning == "machines" for column in counted):
        heading = kept[0].heading
        found.supplies = [replace(kept[0], heading=replace(heading, topics=heading.topics | {"total"}))]
    found.deductions += [column for column in table.having("reserved") if column not in counted]
    for column in table.having("factor"):
        spans = [spans for topic, spans in SPANS_COUNTED.items() if column.heading.has(topic)]
        is_needed = not spans or kept[0].heading.span in spans[0]
        is_counted = column in counted or _is_worked_in(column, kept[0], found)
        if column.is_chosen or (is_needed and not is_counted):
            found.factors.append(column)
    used = (*kept, *found.factors, *found.deductions, *found.additions)
    ledger.left_out += [
        f"{table.column_name(column)}: {kept[0].title} counts instead."
        for column in table.having("available", "factor", "reserved")
        if column not in used
    ]


def _is_worked_in(factor: Column, supply: Column, found: Capacities) -> bool:
    """Return whether a supply allows for a factor already, as its formula or its figures show."""
    table = found.table
    for row in table.rows("entry")[:1]:
        if _refers_to(table.sheet, row, supply.place, factor.place):
            return True
    shares = found.numbers(factor)
    if len(set(shares)) < 2 or 0 in shares:
        return False
    # What is left without the factor is then the same on each row, or for each person or machine.
    rests = [number / share for number, share in zip(found.numbers(supply), shares, strict=True)]
    for counts in ([1.0] * len(rests), *map(found.numbers, table.having("operators", "machines"))):
        each = [rest / (count or 1) for rest, count in zip(rests, counts, strict=True)]
        if each[0] and agree(each, each[:1] * len(each)):
            return True
    return False


def is_in_the_supply(delivery: Column, table: Table, cells: Cells) -> bool:
    """Return whether the column of what is available is a stock with this delivery added to it."""
    found = Capacities(table, cells)
    rivals = table.having("available")
    kept = [column for column in rivals if column.is_chosen] or rivals
    return any(delivery in _parts_of(column, found) for column in kept)


def _inputs_of(supply: Column, table: Table) -> set[Column]:
    """Return the columns that a supply's formula works it out from, and that therefore count already."""
    return {
        column
        for column in table.having("available", "reserved", "machines")
        for row in table.rows("entry")[:1]
        if _refers_to(table.sheet, row, supply.place, column.place)
    }


def _refers_to(sheet: Sheet, row: int, place: int, other: int) -> bool:
    """Return whether a cell's formula has another cell of its row in it."""
    position = sheet.row_numbers[row], sheet.column_numbers[other]
    if sheet.is_turned:
        position = position[1], position[0]
    try:
        parts = parts_of(parsed(formula_at(sheet, row, place) or "0"))
    except FormulaError:
        return False
    return any(
        isinstance(part, Reference) and part.sheet in ("", sheet.name) and (part.top, part.left) == position
        for part in parts
    )


def _parts_of(total: Column, found: Capacities) -> set[Column]:
    """Return the columns from which a total follows on every row, or none."""
    table, numbers = found.table, found.numbers(total)
    multipliers = table.having("factor", "machines")[:_MOST_FACTORS]
    deductions = table.having("reserved")[:_MOST_FACTORS]
    for base in (column for column in table.having("available") if column is not total):
        scale = ratio(base.heading.unit, total.heading.unit) or 1
        start = [scale * number for number in found.numbers(base)]
        for size in range(max(len(multipliers), len(deductions)), -1, -1):
            if size == 0 and base.place > total.place:
                continue
            for factors in combinations(multipliers, size):
                rows = zip(start, *map(found.numbers, factors), strict=True)
                if agree(numbers, [math.prod(row) for row in rows]):
                    return {base, *factors}
            for taken in combinations(deductions, size):
                rows = zip(start, *map(found.numbers, taken), strict=True)
                if agree(numbers, [row[0] - sum(row[1:]) for row in rows]):
                    return {base, *taken}
        for delivery in table.having("incoming")[:_MOST_FACTORS]:
            coming = found.numbers(delivery)
            if any(coming) and agree(numbers, [sum(row) for row in zip(start, coming, strict=True)]):
                return {base, delivery}
    return set()


def _one_supply(rivals: list[Column], found: Capacities, ledger: Ledger) -> Column:
    def rank(column: Column) -> tuple[int, ...]:
        heading = column.heading
        is_short = heading.span in ("shift", "day")
        return (
            is_short,
            not heading.has("available", "total"),
            not heading.has("total"),
            not heading.has("free"),
        )

    rivals = sorted(rivals, key=rank)
    # A figure that is called a stock or a capacity leads one that merely has a unit.
    is_named = rivals[0].heading.has("available", "total") or rivals[0].heading.is_timed
    best, *others = rivals
    parts = [other for other in others if _may_change(best, other, found)]
    if not others or (is_named and rank(best)[:2] < rank(others[0])[:2] and not parts):
        return best
    titles = {column.title: column for column in rivals}
    options = {title: f"Only {title}" for title in titles}
    changing = parts or others
    listed = " and ".join(column.title for column in changing)
    sums = {"less": f"{best.title} less {listed}", "sum": f"{best.title} plus {listed}"}
    if any(is_on_top(column.heading.text) for column in changing):
        sums = {"sum": sums["sum"]} | sums
    options = sums | options if parts else options | sums
    text = f"{found.table.name}: several columns could be what is available. Which counts?"
    answer = ledger.ask(found.table.key, "available", text, options, reach=WHOLE_COLUMN)
    if answer in titles:
        return titles[answer]
    (found.deductions if answer == "less" else found.additions).extend(changing)
    return best


def _may_change(supply: Column, other: Column, found: Capacities) -> bool:
    """Return whether a smaller figure with an unknown heading may come off a supply, or add to it."""
    heading = other.heading
    if heading.span in ("shift", "day") and heading.span != supply.heading.span:
        return False
    size = ratio(heading.unit, supply.heading.unit)
    if size is None or not unknown_words(heading.name):
        return False
    return 0 < 2 * size * sum(found.numbers(other)) < sum(found.numbers(supply))


def _operators(table: Table, hours: Heading, ledger: Ledger) -> list[Column]:
    """Return the column with the number of people, if the hours are those of each of them."""
    if table.having("machines") or not table.having("operators") or not hours.is_timed:
        return []
    people = table.having("operators")[0]
    text = f"{table.name}: is '{hours.text}' for each of the {people.title}?"
    options = {"each": "Yes, for each", "together": "No, for all of them together"}
    if ledger.ask(table.key, "operators", text, options, reach=WHOLE_COLUMN) == "each":
        return [people]
    return []


def _choose_days(found: Capacities, days: Sequence[str], ledger: Ledger) -> None:
    supply = found.supplies[0]
    name, span = found.table.column_name(supply), supply.heading.span
    if any(column.heading.has("shifts") for column in found.factors):
        span = "day"
    found.days = ask_for_days(name, span, days, ledger)


def ask_for_days(name: str, span: str, days: Sequence[str], ledger: Ledger) -> float:
    """Return how many days or shifts the plan is for. It is one unless the files suggest some `days`."""
    options = {number: f"{number} {span}s" for number in days} | {"1": f"One {span}"}
    text = f"{name} is for one {span}. How many is the plan for?"
    answer = ledger.ask(
        "", f"{span}s", text, options, "1" * (not days) or None, reach=WHOLE_COLUMN, is_free=True
    )
    if answer.replace(".", "", 1).isdecimal():
        return float(answer)
    ledger.obstacles.append(f"The number of {span}s must be a number, not '{answer}'.")
    return 1.0


def _rates(table: Table, ledger: Ledger) -> list[Column]:
    """Return the columns of rates that count. Labour beside a machine may be paid whatever is made."""
    rivals = table.having("cost")
    for size in table.having("size")[:1]:
        # A price for the pack and one for the unit say the same.
        rivals = [column for column in rivals if not is_for_the_pack(column.heading, size.heading)] or rivals
    is_labour = bool(table.having("station")) and any(column.heading.has("labour") for column in rivals)
    if all(column.is_chosen for column in rivals) or (len(rivals) == 1 and not is_labour):
        return rivals
    rivals.sort(key=lambda column: column.heading.has("labour", "past"))
    options = {column.title: f"Only {column.title}" for column in rivals}
    if len(rivals) > 1 and is_labour:
        options = {"sum": "They add up"} | options
    elif len(rivals) > 1:
        options["sum"] = "They add up"
    direct = [column for column in rivals if not column.heading.has("overhead")]
    if 1 < len(direct) < len(rivals):
        options = {"direct": "All but the overhead"} | options
    options["none"] = "None"
    text = f"{table.name}: which of {few_of([column.title for column in rivals])} is taken off the income?"
    answer = ledger.ask(table.key, "rate", text, options, reach=WHOLE_COLUMN)
    kept = [column for column in rivals if answer in (column.title, "sum")]
    if answer == "direct":
        kept = direct
    ledger.left_out += [
        f"{table.column_name(column)}: it does not count." for column in rivals if column not in kept
    ]
    return kept
