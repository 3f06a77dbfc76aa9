"""Carrying a new name, or a removal, into the other tables that name a product, a machine or a family.

Each function takes the draft before an edit, whose names the other tables still use, and the draft after it.
A new name of "" means that the thing was removed. Its operations, changeovers and downtime go with it.
Its orders stay and are pointed out, since they are owed to a customer all the same.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from goalprog.tables.columns import DOWN_MACHINE, SET_FOR, Group, Key
from goalprog.tables.draft import Draft
from goalprog.tables.references import proper_names
from goalprog.tables.text import distinct_names

# For each row after an edit, the index that it had before, or None if it is new.
Origins = Sequence[int | None]

_PRODUCT_KEYS = (Key("product", "operations"), Key("product", "orders"))
_MACHINE_KEYS = (Key("machine", "operations"), Key("machine", "changeovers"), DOWN_MACHINE)
_FAMILY_KEYS = (Key("from", "changeovers"), Key("to", "changeovers"), SET_FOR)


def new_names(before: Sequence[str], after: Sequence[str], origins: Origins) -> dict[str, str]:
    """Return each row's new name by its old one. A removed row's is ""."""
    old_names = distinct_names(before)
    names = dict.fromkeys(old_names, "")
    for origin, name in zip(origins, distinct_names(after), strict=True):
        if origin is not None:
            names[old_names[origin]] = name
    return names


def following_machines(before: Draft, after: Draft, names: Mapping[str, str]) -> Draft:
    """Return the later draft with the machines' new names in its operations, changeovers and downtime."""
    return _following(before, after, _MACHINE_KEYS, names)


def following_family(before: Draft, after: Draft, names: Mapping[str, str]) -> Draft:
    """Return the later draft with the families' new names in its changeovers and machines."""
    return _following(before, after, _FAMILY_KEYS, names)


def following_products(before: Draft, after: Draft, origins: Origins) -> Draft:
    """Return the later draft with the new names of products, and of their families, in the other tables."""
    if not before.tables and SET_FOR not in before.columns:
        return after
    origins = _origins_by_name(before.products, after.products, origins)
    families = _new_family_names(before, after, origins)
    after = _following(before, after, _PRODUCT_KEYS, new_names(before.products, after.products, origins))
    return following_family(before, after, families)


def _origins_by_name(before: Sequence[str], after: Sequence[str], origins: Origins) -> Origins:
    """Return the origins, where a name that has left one row and entered another counts as moved.

    So pasting the same products in another order renames nothing.
    """
    if any("" in names or len(set(names)) < len(names) for names in (before, after)):
        return origins
    old_rows = {name: row for row, name in enumerate(before)}
    kept = {old_rows[name] for name in after if name in old_rows}
    return [
        old_rows.get(name, None if origin in kept else origin)
        for name, origin in zip(after, origins, strict=True)
    ]


def _new_family_names(before: Draft, after: Draft, origins: Origins) -> dict[str, str]:
    """Return the new name of each family whose products all went to one other family, or were removed.

    A family that joins one with changeovers of its own is left to the user, since the two may disagree.
    """
    successors = defaultdict(set)
    for origin, family in zip(origins, after.references.product_families, strict=True):
        if origin is not None:
            successors[before.references.product_families[origin]].add(family)
    remaining = set(after.families)
    gone = [family for family in before.families if family not in remaining]
    if not gone:
        return {}

    taken = {name for key in _FAMILY_KEYS if key != SET_FOR for name in proper_names(before, key)}
    names = {}
    for family in gone:
        if not successors[family]:
            names[family] = ""
        elif len(successors[family]) == 1 and not successors[family] & taken:
            [names[family]] = successors[family]
            taken.add(names[family])
    return names


def _following(before: Draft, after: Draft, keys: Sequence[Key], names: Mapping[str, str]) -> Draft:
    """Return the later draft with new names in these columns."""
    changed = {old: new for old, new in names.items() if old != new}
    keys = [key for key in keys if key in before.columns]
    if not changed or not keys:
        return after

    columns = dict(after.columns)
    dropped_rows: dict[Group, set[int]] = defaultdict(set)
    for key in keys:
        cells = list(after[key])
        for row, name in enumerate(proper_names(before, key)):
            if changed.get(name):
                cells[row] = changed[name]
            elif name in changed and key == SET_FOR:
                cells[row] = None
            elif name in changed and key.group != "orders":
                dropped_rows[key.group].add(row)
        columns[key] = tuple(cells)
    for key, kept in columns.items():
        if key.group in dropped_rows:
            columns[key] = tuple(cell for row, cell in enumerate(kept) if row not in dropped_rows[key.group])
    return Draft(columns)
