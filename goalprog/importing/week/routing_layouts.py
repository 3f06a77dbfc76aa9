"""Routings and lists of machines that are known by their shape, and what their headings then mean.

Alone, "Material", "No.", "Unit" or "Setting" may be many things. In a table that numbers each product's steps
they are the product, the machine or the set-up, and the list that has those machines is one of machines.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from goalprog.importing.headings import Heading, heading_of
from goalprog.importing.plant.time_formats import format_of
from goalprog.importing.sources import Found
from goalprog.importing.survey.blocks import ROWS_SAMPLED, is_figure, is_unit
from goalprog.importing.vocabulary import is_time
from goalprog.importing.week.clock import is_date
from goalprog.importing.week.words import plain_words, says, says_only
from goalprog.reading.sheet import text_of

Topics = dict[int, frozenset[str]]

_MOST_COLUMNS = 40
# More blocks than this are cards, one for each product or order.
_MOST_BLOCKS = 100
_LONGEST_LIST = 500
# A "Step" may be a pack size elsewhere, and "Stage" ends like the German for days.
_OF_STEPS = {"sequence", "operation", "route", "code", "count", "filler", "pack", "step", "days", "factor"}
_MACHINE = frozenset({"station", "code"})
_OF_TRADE = ("price", "income", "revenue", "demand")


@dataclass(frozen=True)
class _Column:
    """A column of a block, with the texts of its first cells that are not empty."""

    place: int
    heading: Heading
    texts: tuple[str, ...]
    is_numeric: bool
    is_dated: bool

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset(self.texts)

    @property
    def is_key(self) -> bool:
        return len(self.names) == len(self.texts)

    @property
    def is_whole(self) -> bool:
        return all(map(str.isdigit, self.texts))

    @property
    def holds_time_units(self) -> bool:
        formats = (format_of(text) for text in self.texts[:ROWS_SAMPLED])
        return not self.is_numeric and any(is_time(it.unit) or it.span for it in formats)


def with_routings_marked(blocks: Sequence[Found]) -> list[Found]:
    """Return the blocks, with the topics that the columns of routings and lists of machines have there."""
    if len(blocks) > _MOST_BLOCKS:
        return list(blocks)
    tables = [_columns_of(found) for found in blocks]
    marks: list[Topics] = [{} for _ in blocks]
    for place, columns in enumerate(tables):
        others = [other for other in tables if other and other is not columns]
        if not (step := _step_numbers(columns)) or not (product := _products(columns, step, others)):
            continue
        machine = _machines(columns, (step, product), others)
        if not machine or (times := _times(columns, (step, product, machine))) is None:
            continue
        marks[place] |= times | _beside_the_work(columns, product)
        marks[place][step.place] = frozenset({"sequence", "operation"})
        if machine.is_numeric or not machine.heading.has("station"):
            marks[place][machine.place] = _MACHINE
        if not product.heading.has("product") and (product.place or product.heading.has("material")):
            marks[place][product.place] = frozenset({"product", "code"})
        for other, own in zip(tables, marks, strict=True):
            if other and other is not columns:
                own |= _as_list_of_machines(other, machine, product)
    return [replace(found, topics={**own, **found.topics}) for found, own in zip(blocks, marks, strict=True)]


def _columns_of(found: Found) -> list[_Column]:
    rows = found.block.sheet.rows[:_LONGEST_LIST]
    if found.block.is_list or found.block.is_across or len(rows) < 2 or len(rows[0]) > _MOST_COLUMNS:
        return []
    columns = []
    for place, title in enumerate(rows[0]):
        cells = [row[place] for row in rows[1:] if row[place] != ""]
        heading = heading_of(text_of(title))
        heading = replace(heading, topics=found.topics.get(place, heading.topics))
        is_numeric = 2 * sum(map(is_figure, cells[:ROWS_SAMPLED])) > len(cells[:ROWS_SAMPLED])
        if cells:
            columns.append(_Column(place, heading, tuple(map(text_of, cells)), is_numeric, is_date(cells[0])))
    return columns


def _step_numbers(columns: Sequence[_Column]) -> _Column | None:
    """Return the column that numbers the steps, unless the table has orders or prices."""
    if any(it.heading.has(*_OF_TRADE) or says(it.heading.text, "customer") for it in columns):
        return None
    for column in columns:
        heading = column.heading
        is_named = heading.has("sequence", "operation") and heading.topics <= _OF_STEPS
        if is_named and column.is_whole and not (heading.unit or "day" in heading.text.casefold()):
            return column
    # Lines that go up in tens are those of the list, and none of the plant.
    lines = (it for it in columns if says(it.heading.text, "line") and it.heading.has("code") and it.is_whole)
    return next((it for it in lines if all(text.endswith("0") for text in it.names)), None)


def _products(
    columns: Sequence[_Column], step: _Column, others: Sequence[Sequence[_Column]]
) -> _Column | None:
    """Return the column of a routing that names the products."""
    naming = [it for it in columns if it is not step and not it.heading.has("station", "description")]
    naming = [it for it in naming if not it.is_numeric or (it.is_whole and not it.heading.is_timed)]
    for column in naming:
        if column.heading.has("product") and not column.heading.has("group"):
            return column
    for column in naming:
        is_named = column.heading.has("material") or says(column.heading.text, "link")
        if is_named and any(column.names & other.names for table in others for other in table):
            return column
    return None


def _machines(
    columns: Sequence[_Column], taken: Sequence[_Column], others: Sequence[Sequence[_Column]]
) -> _Column | None:
    """Return the column of a routing that names the machines, if there is no doubt about it."""
    rest = [it for it in columns if it not in taken and not it.is_dated and not it.heading.is_timed]
    for column in rest:
        if column.heading.has("station") and (not column.is_numeric or _is_listed(column, others)):
            return column
    for before, column in pairwise(rest):
        # One column says "Work Center" on each row, and the next says which.
        is_kind = says(before.heading.text, "kind") and column.heading.has("code")
        if is_kind and all(heading_of(text).has("station") for text in before.names):
            return column
    unknown = [
        it
        for it in rest
        if it.heading.topics <= {"code", "count", "unit", "resource", "filler"}
        and not (it.holds_time_units or any(map(is_unit, it.names)))
        and (not it.is_numeric or (it.is_whole and _is_listed(it, others)))
        and not says(it.heading.text, "kind", "status", "site", "supplier", "person", "alternative")
    ]
    found = [it for it in unknown if _is_listed(it, others) or says_only(it.heading.text, "workplace")]
    return found[0] if len(found) == 1 else None


def _is_listed(column: _Column, others: Sequence[Sequence[_Column]]) -> bool:
    """Return whether another table has a row for each of a column's names."""
    return any(table[0].is_key and column.names <= table[0].names for table in others)


def _times(columns: Sequence[_Column], taken: Sequence[_Column]) -> Topics | None:
    """Return the topics of a routing's times, or None if it has no time for the work itself."""
    topics: Topics = {}
    has_work = False
    for column, after in zip(columns, [*columns[1:], None], strict=True):
        heading = column.heading
        if column in taken or not column.is_numeric or heading.currency or heading.has("cost"):
            continue
        has_unit = after is not None and after.holds_time_units and not heading.has("base", "lot", "quantity")
        is_bare = not (heading.unit or heading.span or heading.is_percent)
        if after and has_unit and not after.heading.is_timed:
            topics[after.place] = frozenset({"unit"})
        if _names_a_setup(heading):
            topics[column.place] = heading.topics - {"process", "run"} | {"setup"}
        elif heading.has("setup", "wait"):
            continue
        elif has_unit and is_bare and not heading.has("aside", "available", "count", "resting"):
            # The format beside it says whether a figure is a time or a pace, even under "Run rate".
            topics[column.place] = heading.topics & {"station", "labour", "total"} | {"time", "run"}
            has_work = True
        elif heading.is_timed or heading.span or heading.has("rate"):
            has_work = True
    return topics if has_work else None


def _beside_the_work(columns: Sequence[_Column], product: _Column) -> Topics:
    """Return the topics of a routing's descriptions of its steps, and of capacities that are all one."""
    topics: Topics = {}
    for column in columns:
        is_bare = column.heading.topics == {"description"} and len(column.texts) == len(product.texts)
        if is_bare and len(set(zip(product.texts, column.texts, strict=True))) > len(product.names):
            topics[column.place] = frozenset({"operation"})
        elif column.heading.has("available") and column.names == {"1"} and not column.heading.is_timed:
            topics[column.place] = frozenset({"aside"})
    return topics


def _names_a_setup(heading: Heading) -> bool:
    """Return whether a heading is like "Setting (min)" or "EstSetHours", and is not for each piece."""
    if heading.per_unit or heading.span or heading.count != 1 or says(heading.text, "piece"):
        return False
    if heading.is_timed and says(heading.text, "for_a_lot") and not heading.has("wait", "resting"):
        return True
    words = [word for word in plain_words(heading.name).split() if not says_only(word, "estimated")]
    if says(heading.text, "alternative") or heading.has("station"):
        words = words[-1:]
    return says_only(" ".join(words), "preparing")


def _as_list_of_machines(columns: Sequence[_Column], machine: _Column, product: _Column) -> Topics:
    """Return the topics of a table's columns if it has a row for each machine, or for each of a group."""
    key = columns[0]
    if not key.is_key or any(it.names & product.names for it in columns if not it.is_numeric):
        return {}
    if 2 * len(machine.names & key.names) > len(machine.names):
        is_unsaid = key.heading.topics <= {"code", "count", "unit"}
        return {key.place: _MACHINE} if is_unsaid or key.is_numeric else {}
    groups = [
        it for it in columns[1:] if it.heading.text == machine.heading.text and it.names & machine.names
    ]
    has_figures = any(it.is_dated or it.heading.is_timed or it.heading.has("available") for it in columns)
    if groups and key.heading.has("station", "resource") and not has_figures:
        return {groups[0].place: frozenset({"station"}), key.place: frozenset({"member"})}
    return {}
