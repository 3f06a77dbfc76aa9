"""What one column's figures are for, as its heading, the titles and the remarks say."""

import re
from collections.abc import Sequence

from goalprog.figures import plain
from goalprog.importing.headings import BATCH_MACHINE, Heading, heading_of
from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.measures import (
    BATCH,
    SOLD_BY,
    THOUSAND,
    is_pack,
    money_scale,
    noun_counted,
    noun_of,
    says_thousands,
    scale_of,
    sizes_stated,
    states_a_measure,
)
from goalprog.importing.survey.blocks import ROWS_SAMPLED
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import folded
from goalprog.reading.numerals import is_currency

MONEY, WORK, AMOUNT = "money", "work", "amount"
ROLES = {
    **dict.fromkeys(("income", "price", "cost", "credit"), MONEY),
    **dict.fromkeys(("time", "rate", "use", "quantity"), WORK),
    **dict.fromkeys(("min", "max", "min lot", "more demand", "less demand"), AMOUNT),
}
_TOPICS = {
    MONEY: ("price", "cost", "income"),
    WORK: ("time", "rate", "recipe", "material", "usage"),
    AMOUNT: ("demand", "order", "max", "min"),
}
_LONGEST_TITLE = 12
_NUMBER_IN_BRACKETS = re.compile(r"[(\[] ?x? ?(10|12|100) ?(?:s|pcs)?[)\]]")


def count_for(table: Table, column: Column, all_titles: Sequence[Heading], ledger: Ledger) -> float:
    """Return the number of things that a figure is for. A bare number in a heading is a question."""
    heading, role = column.heading, ROLES[column.meaning]
    texts = [heading.text, heading.above]
    if role == AMOUNT or column.meaning == "rate":
        titles = [
            title.text
            for title in _titles_for(all_titles, role)
            if title.has(*_TOPICS[AMOUNT], "quantity") and not (title.currency or title.has(*_TOPICS[MONEY]))
        ]
        for text in texts + titles * (role == AMOUNT):
            if scale_of(text) != 1 and (role == AMOUNT or says_thousands(text) or heading.count == 1):
                return scale_of(text)
        return heading.count if column.meaning == "rate" else 1.0
    if any(size.outer == heading.per and size.amount == heading.count for size in sizes_stated(heading.text)):
        # "Per 6-pack" is for one pack.
        return 1.0
    if heading.count != 1:
        return heading.count
    bare = _NUMBER_IN_BRACKETS.search(folded(heading.text))
    is_scaled = money_scale(" ".join(texts)) == THOUSAND
    scale = max(map(scale_of, texts))
    if not bare and (is_scaled or scale == 1):
        is_single = heading.per or (column.meaning == "cost" and heading.has("lot"))
        if is_single or table.having("base") or column.heading.is_percent:
            return 1.0
        speaking = all_titles
        if role == WORK:
            # The survey has given the columns the counts of their table's own titles.
            speaking = [title for title in speaking[len(table.titles) :] if _is_about(title, column)]
        speaking = [title for title in speaking if role == WORK or title.has(*_TOPICS[MONEY])]
        return next((title.count for title in speaking), 1.0)
    count = float(bare[1]) if bare else scale
    options = {
        "per": f"The figure is for {plain(count)} pieces",
        "times": f"The figure is for one piece, and counts in {plain(count)}s",
        "nothing": "Nothing: take the figure as it is written",
    }
    text = f"{table.column_name(column)}: what does the {plain(count)} mean?"
    answer = ledger.ask("", f"meaning of {count:g}", text, options, reach=WHOLE_COLUMN)
    return {"per": count, "times": 1 / count, "nothing": 1.0}[answer]


def noun_for(table: Table, column: Column, all_titles: Sequence[Heading]) -> str:
    """Return the noun that a column's figures are for, or count, as its heading or a title says."""
    heading, role = column.heading, ROLES[column.meaning]
    titles = _titles_for(all_titles, role)
    if role == AMOUNT or column.meaning == "rate":
        texts = [heading.text, heading.above, *(title.text for title in titles if _is_label(title))]
        if column.meaning == "rate" and not (heading_of(heading.text).span or heading_of(heading.text).unit):
            # Below "m² per hour", the heading "Anodising tanks" only names the machine.
            texts = texts[1:]
        nouns = [*map(noun_counted, texts)]
    elif role == WORK and (table.having("base") or (column.meaning == "time" and table.having("cavities"))):
        return ""
    else:
        # A remark on the prices says nothing of the costs.
        own = [title for title in titles if role != MONEY or _names_the_money(title, column)]
        nouns = [heading.per, _noun_in_name(column), *(title.per for title in own)]
        if column.meaning in ("price", "income"):
            nouns.append(_listed_pack(table))
        if heading.count != 1 and not heading.per:
            nouns = []
    return next(filter(None, nouns), "")


def _titles_for(all_titles: Sequence[Heading], role: str) -> list[Heading]:
    """Return the titles that speak of this role, or of all figures alike."""
    titles = []
    for title in all_titles:
        roles = {own for own, topics in _TOPICS.items() if title.has(*topics)}
        if title.is_timed or (title.unit not in ("", "pcs") and title.per):
            roles.add(WORK)
        is_a_size = any(map(str.isdigit, title.text)) and title.count == 1 and bool(title.per)
        is_a_size = is_a_size and not states_a_measure(title.text)
        if (role in roles or not roles) and len(title.text.split()) <= _LONGEST_TITLE and not is_a_size:
            titles.append(title)
    return titles


def _names_the_money(title: Heading, column: Column) -> bool:
    return not (states_a_measure(title.text) and title.has(*_TOPICS[MONEY])) or title.has(column.meaning)


def _is_about(title: Heading, column: Column) -> bool:
    """Return whether a remark on times is one on this column of work, and likewise one on materials."""
    if column.meaning == "time":
        return title.is_timed
    return title.has("recipe", "material", "usage") and not title.has(*_TOPICS[MONEY])


def _is_label(title: Heading) -> bool:
    """Return whether a title is like "Sales (dozens)" or "Cases per hour", and not the name of a firm."""
    return title.has(*_TOPICS[AMOUNT]) or title.is_of_outputs


def _noun_in_name(column: Column) -> str:
    """Return the noun in "Case price", "Unit cost" or "Batch time". A "Box cost" may be that of the box."""
    if column.heading.is_a_name:
        return ""
    text = BATCH_MACHINE.sub("", column.heading.text)
    if ROLES[column.meaning] == WORK:
        return BATCH * heading_of(text).has("lot")
    first, *others = [*folded(text).split(), ""]
    noun = noun_of(first)
    is_named = heading_of(others[0]).has(*_TOPICS[MONEY]) if others else False
    if is_named and (first in ("unit", "piece") or (is_pack(noun) and column.meaning != "cost")):
        return noun
    return ""


def _listed_pack(table: Table) -> str:
    """Return the pack in which a list says that all its articles are counted, or nothing."""
    for units in table.having("unit")[:1]:
        nouns = {noun_of(folded(table.text(row, units))) for row in table.rows("entry")[:ROWS_SAMPLED]}
        if len(nouns) == 1 and is_pack(noun := nouns.pop()):
            return noun
    return ""


def unit_column(table: Table, column: Column) -> Column | None:
    """Return the column that says row by row what a price is for, such as "per 100" or "case"."""
    if ROLES[column.meaning] != MONEY or table.is_long or column.heading.per or column.heading.count != 1:
        return None
    for units in table.having("unit"):
        if any(is_currency(table.text(row, units)) for row in table.rows("entry")[:1]):
            continue
        is_headed_so = units.heading.has("price_base", "price") or SOLD_BY.fullmatch(units.heading.text)
        if is_headed_so and units.heading.text and (column.meaning != "cost" or units.place > column.place):
            return units
    return None
