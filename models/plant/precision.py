"""What to tell a user whose numbers span more digits than the solver has."""

import math
from typing import NamedTuple

import numpy as np

from models.plant.shop import Shop, Vector


class _Spread(NamedTuple):
    ratio: float
    heading: str
    cells: str


def widest_spread(shop: Shop) -> str:
    """Return two sentences that name the two cells of one column that lie furthest apart."""
    columns = {"income": shop.incomes}
    for limit, per_unit in zip(shop.limits, shop.usage, strict=True):
        columns[limit.name] = np.append(per_unit, [limit.available, limit.required])
    columns |= {"min": shop.minimums, "max": shop.maximums}

    row_names = (*shop.names, "available", "required")
    spreads = [_spread_of(heading, cells, row_names) for heading, cells in columns.items()]
    widest = max(filter(None, spreads), default=_Spread(0, "income", "only zeros"))
    return (
        f"Its numbers span more digits than the solver has: column {widest.heading} holds {widest.cells}. "
        "Check those cells, and leave a limit empty where there is none."
    )


def _spread_of(heading: str, cells: Vector, row_names: tuple[str, ...]) -> _Spread | None:
    sizes = np.where(np.isfinite(cells) & (cells != 0), np.abs(cells), np.nan)
    if np.isnan(sizes).all():
        return None
    largest = int(np.nanargmax(sizes))
    smallest = int(np.nanargmin(sizes))
    ratio = max(sizes[largest] / sizes[smallest], sizes[largest])
    if heading == "max":
        # A loose max is the least likely cause, as the solver's scale does not rest on it.
        ratio = math.sqrt(ratio)
    rows = [largest] if largest == smallest else [largest, smallest]
    return _Spread(ratio, heading, " beside ".join(f"{cells[row]:g} for {row_names[row]}" for row in rows))
