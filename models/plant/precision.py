"""What to tell a user whose numbers span more digits than the solver has."""

import numpy as np

from models.plant.shop import Shop


def widest_spread(shop: Shop) -> str:
    """Names the two cells of one column that lie furthest apart."""
    limits = np.column_stack([shop.available, shop.required])
    columns = {
        "income": shop.incomes,
        **{it.name: row for it, row in zip(shop.limits, np.hstack([shop.usage, limits]), strict=True)},
        "min": shop.minimums,
        "max": shop.maximums,
    }
    rows, spreads = (*shop.names, "available", "required"), []
    for heading, cells in columns.items():
        sizes = np.where(np.isfinite(cells) & (cells != 0), np.abs(cells), np.nan)
        if not np.isnan(sizes).all():
            high, low = np.nanargmax(sizes), np.nanargmin(sizes)
            places = " beside ".join(f"{cells[row]:g} for {rows[row]}" for row in dict.fromkeys((high, low)))
            # A loose max is the least likely cause, as the solver's scale does not rest on it.
            spread = max(sizes[high] / sizes[low], sizes[high]) ** (0.5 if heading == "max" else 1)
            spreads.append((spread, heading, places))
    _, heading, places = max(spreads, default=(0, "income", "only zeros"))
    return (
        f"Its numbers span more digits than the solver has: column {heading} holds {places}. "
        "Check those cells, and leave a limit empty where there is none."
    )
