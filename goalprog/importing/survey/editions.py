"""Prices and costs that a table has in several editions side by side, such as a budget and today's."""

import re
from dataclasses import replace

from goalprog.importing.headings import heading_of
from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.survey.channels import channels_of
from goalprog.importing.survey.tables import Column, Table

_MOST_EDITIONS = 6
_NOT_IN_FORCE = re.compile(r"(?i)budget|plan|propos|target|draft|forecast")


def with_one_edition(table: Table, ledger: Ledger) -> Table:
    """Return the table with only the price and the costs of the edition that the user chooses.

    A question for each column would let one edition's price meet the costs of another, or of both.
    """
    prices, costs = table.having("price"), table.having("cost")
    if not 1 < len(prices) <= _MOST_EDITIONS or any(column.is_chosen for column in prices):
        return table
    if channels_of(table):
        return table
    shared = set.intersection(*(set(_words(price)) for price in prices))
    editions: dict[str, list[Column]] = {}
    for price in prices:
        own = [word for word in _words(price) if word not in shared]
        if own and (its_costs := [cost for cost in costs if set(own) <= set(_words(cost))]):
            editions[" ".join(own)] = [price, *its_costs]
    columns = [column for edition in editions.values() for column in edition]
    if len(editions) < len(prices) or len(set(columns)) < len(columns):
        return table
    # Later editions stand to the right.
    names = sorted(editions, key=lambda name: (_is_unlikely(name), -editions[name][0].place))
    text = f"{table.name}: there are prices and costs more than once. Which count?"
    answer = ledger.ask(table.key, "edition", text, {name: name for name in names}, reach=WHOLE_COLUMN)
    reasons = (f"the figures of {answer} count instead",)
    dropped = set(columns) - set(editions[answer])
    kept = [replace(one, meaning="skip", reasons=reasons) if one in dropped else one for one in table.columns]
    return replace(table, columns=kept)


def _words(column: Column) -> list[str]:
    return re.findall(r"[^\W_]+", column.heading.text)


def _is_unlikely(name: str) -> bool:
    return heading_of(name).has("past") or bool(_NOT_IN_FORCE.search(name))
