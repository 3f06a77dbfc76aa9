"""A list of products with a price and a demand for each of several markets, side by side."""

import re
from collections.abc import Sequence
from dataclasses import replace

from goalprog.importing.ledger import WHOLE_TABLE, Ledger
from goalprog.importing.survey.blocks import is_figure
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.survey.variants import renamed, with_suffixes
from goalprog.reading.sheet import few_of

_MOST_CHANNELS = 5
_MOST_ROWS = 500
_ALL = "all"
_OF_A_CHANNEL = ("price", "income", "cost", "max", "min")


def channels_of(table: Table) -> dict[str, list[Column]]:
    """Return each market's columns by its name, or nothing unless all markets have the same kinds."""
    prices = table.having("price") or table.having("income")
    if not 1 < len(prices) <= _MOST_CHANNELS or any(column.is_chosen for column in prices):
        return {}
    if table.kind != "products" or table.is_long or len(table.row_kinds) > _MOST_ROWS:
        return {}
    shared = set.intersection(*({word.casefold() for word in _words(price)} for price in prices))
    channels = {}
    for price in prices:
        own = [word for word in _words(price) if word.casefold() not in shared]
        channels[" ".join(own)] = [column for column in table.having(*_OF_A_CHANNEL) if _has(column, own)]
    first, *others = ([column.meaning for column in columns] for columns in channels.values())
    columns = [column for own_columns in channels.values() for column in own_columns]
    are_apart = len(channels) == len(prices) and len(set(columns)) == len(columns)
    return channels if are_apart and "max" in first and all(kinds == first for kinds in others) else {}


def with_channels(tables: Sequence[Table], ledger: Ledger) -> list[Table]:
    """Return the tables with a product for each market, or with only the market that the user chooses."""
    listing = next((table for table in tables if channels_of(table)), None)
    others = [table for table in tables if table.kind == "products" and table is not listing]
    # A demand in another table would be that of all the markets together, which a plant cannot hold.
    is_shared = any(table.having("price", "income", "min", "max", "available") for table in others)
    if not listing or is_shared or any(table.kind == "orders" for table in tables):
        return list(tables)
    channels = channels_of(listing)
    if set(listing.having("min", "max")) - {column for own in channels.values() for column in own}:
        return list(tables)
    options = {_ALL: "All: each is sold, at its own price and up to its own demand"}
    options |= {name: f"Only {name}" for name in channels if name != _ALL}
    text = f"{listing.name}: there is a price and a demand for each of {few_of(list(channels))}. Which count?"
    answer = ledger.ask(listing.key, "markets", text, options, reach=WHOLE_TABLE)
    if answer != _ALL:
        kept = _only(listing, channels, answer)
        return [kept if table is listing else table for table in tables]
    sold = {row: _sold_in(listing, row, channels) for row in listing.rows("entry")}
    changed = {listing: _with_a_row_each(listing, channels, sold), **with_suffixes(others, listing, sold)}
    return [changed.get(table, table) for table in tables]


def _words(column: Column) -> list[str]:
    return re.findall(r"[^\W_]+", column.heading.text)


def _has(column: Column, words: Sequence[str]) -> bool:
    own = {word.casefold() for word in _words(column)}
    return bool(words) and all(word.casefold() in own for word in words)


def _sold_in(listing: Table, row: int, channels: dict[str, list[Column]]) -> list[str]:
    """Return the markets in which a product has a price. One without any keeps its fault in the first."""
    priced = [
        name
        for name, columns in channels.items()
        if any(
            is_figure(listing.sheet.rows[row][it.place])
            for it in columns
            if it.meaning in ("price", "income")
        )
    ]
    return priced or list(channels)[:1]


def _only(listing: Table, channels: dict[str, list[Column]], name: str) -> Table:
    reason = f"the figures of {name} count instead"
    dropped = {column for other, columns in channels.items() if other != name for column in columns}
    columns = [
        replace(it, meaning="skip", reasons=(reason,)) if it in dropped else it for it in listing.columns
    ]
    return replace(listing, columns=columns)


def _with_a_row_each(listing: Table, channels: dict[str, list[Column]], sold: dict[int, list[str]]) -> Table:
    """Return the list with a row for each product and market, which has only that market's figures."""
    table = renamed(listing, sold)
    markets = (name for row in range(len(listing.sheet.rows)) for name in sold.get(row, [""]))
    rows = []
    for cells, market in zip(table.sheet.rows, markets, strict=True):
        others = {
            column.place for name, own in channels.items() if market not in ("", name) for column in own
        }
        rows.append(tuple("" if place in others else cell for place, cell in enumerate(cells)))

    # Columns with one heading are read as one, so each loses the name of its market.
    first, firsts = next(iter(channels.items()))
    columns = list(table.columns)
    for own in channels.values():
        for column, model in zip(own, firsts, strict=True):
            words = [
                word for word in model.heading.text.split() if word.casefold() not in first.casefold().split()
            ]
            columns[column.place] = replace(column, heading=replace(column.heading, text=" ".join(words)))
    return replace(table, sheet=replace(table.sheet, rows=rows), columns=columns)
