"""What an edit in a grid, or a click that mends many faults at once, does to a draft."""

from collections import Counter
from collections.abc import Sequence

from goalprog.tables.columns import Group, Key
from goalprog.tables.draft import Draft
from goalprog.tables.editing import Rows, with_rows
from goalprog.tables.references import proper_names
from goalprog.tables.text import Entry, shown

# The columns that bring new products and machines into a plant.
_NAMING_COLUMNS: dict[Group, tuple[Key, ...]] = {
    "products": (Key("product", "operations"), Key("product", "orders")),
    "machines": (Key("machine", "operations"),),
}


def with_shown_rows(draft: Draft, keys: Sequence[Key], rows: Rows) -> Draft:
    """Return the draft with the edited rows of the shown columns `keys`.

    A column that the draft lacks is added only once it has an entry. One that is hidden is empty.
    """
    group = keys[0].group
    if draft.tables and group in _NAMING_COLUMNS:
        rows = _traced_by_name(draft, keys, rows)
    places = [
        place
        for place, key in enumerate(keys)
        if key in draft.columns or any(cells[place] is not None for _, cells in rows)
    ]
    hidden = [key for key in draft.keys(group) if key not in keys]
    padding = [None] * len(hidden)
    whole_rows = [(origin, [cells[place] for place in places] + padding) for origin, cells in rows]
    return with_rows(draft, [keys[place] for place in places] + hidden, whole_rows)


def _traced_by_name(draft: Draft, keys: Sequence[Key], rows: Rows) -> Rows:
    """Return the rows, each with the place that its own product or machine had.

    Pasting a list in another order puts new names in most rows. If those counted as renamed, every order
    would silently be for another product. So a name that has only moved keeps its orders and operations.
    """
    group = keys[0].group
    old_rows = draft.rows_of(keys)
    old_names = draft.names(group)
    new_names = [shown(cells[0]) for _, cells in rows]
    old_counts, new_counts = Counter(old_names), Counter(new_names)
    places = {
        name: place for place, name in enumerate(old_names) if old_counts[name] == new_counts[name] == 1
    }

    def origin_of(origin: int | None, name: str, cells: Sequence[Entry]) -> int | None:
        if name in places:
            return places[name]
        if origin is None or old_names[origin] in places:
            return None
        # A new name that comes with new figures is another product, which has taken this one's row.
        is_replaced = name not in old_counts and tuple(cells[1:]) != old_rows[origin][1:]
        if group == "products" and is_replaced:
            return None
        return origin

    return [
        (origin_of(origin, name, cells), cells) for (origin, cells), name in zip(rows, new_names, strict=True)
    ]


def missing_names(draft: Draft, group: Group) -> list[str]:
    """Return the products or machines that other tables name, but that their own table lacks."""
    missing: dict[str, str] = {}
    for key in _NAMING_COLUMNS[group]:
        lookup = draft.references.lookup_for(key)
        for name in dict.fromkeys(proper_names(draft, key)):
            if name and not lookup(name):
                missing.setdefault(name.casefold(), name)
    return list(missing.values())


def with_missing_names(draft: Draft, group: Group) -> Draft:
    """Return the draft with a row for each of `missing_names`."""
    keys = draft.keys(group)
    empty_cells = [None] * (len(keys) - 1)
    new_rows = [(None, [name, *empty_cells]) for name in missing_names(draft, group)]
    return with_rows(draft, keys, [*enumerate(draft.rows_of(keys)), *new_rows])
