"""A draft's rows by name rather than by place, so that two versions of a plant can be compared."""

from collections import Counter
from typing import NamedTuple

from goalprog.tables.columns import GROUPS, INCOME, NAMES, PRICE, SINGULAR, Group, Key
from goalprog.tables.draft import Draft
from goalprog.tables.text import Entry, shortened, shown

# For the tables whose rows have no names: the columns that tell the rows apart, and the words for a row.
_IDENTITIES: dict[Group, tuple[tuple[str, ...], str]] = {
    "operations": (("product", "step", "machine"), "{}, step {} on {}"),
    "changeovers": (("from", "to", "machine"), "{} to {} on {}"),
    "downtime": (("machine", "from", "to"), "{} from {} to {}"),
}


class Row(NamedTuple):
    """Which row of a plant is meant, in any version of it."""

    group: Group
    names: tuple[str, ...]
    # Counts the rows that have the same names.
    number: int = 1

    def __str__(self) -> str:
        names = [shortened(name) for name in self.names]
        if self.group in _IDENTITIES:
            return _IDENTITIES[self.group][1].format(*names).removesuffix(" on ")
        return names[0]

    @property
    def title(self) -> str:
        """The row's name after the word for its sort, such as "Order A1"."""
        return f"{SINGULAR[self.group].capitalize()} {self}"


class Field(NamedTuple):
    """Which column is meant: its kind, and the name of its machine or resource if it has one."""

    kind: str
    owner: str = ""


# Each row's filled cells. A price is held as an income, since a plant has just one of the two.
Records = dict[Row, dict[Field, Entry]]


def records_of(draft: Draft) -> Records:
    """Return all the rows of a draft, in their order."""
    records: Records = {}
    for group in (*GROUPS, *draft.tables):
        kinds: tuple[str, ...] = (NAMES[group].kind,)
        if group in _IDENTITIES:
            kinds = _IDENTITIES[group][0]
        keys = draft.keys(group)
        fields = [_field(draft, key) for key in keys]
        seen: Counter[tuple[str, ...]] = Counter()
        identities = draft.rows_of([Key(kind, group) for kind in kinds])
        for identity, cells in zip(identities, draft.rows_of(keys), strict=True):
            names = tuple(map(shown, identity))
            seen[names] += 1
            records[Row(group, names, seen[names])] = {
                field: cell for field, cell in zip(fields, cells, strict=True) if cell is not None
            }
    return records


def _field(draft: Draft, key: Key) -> Field:
    if key == PRICE:
        return Field(INCOME.kind)
    return Field(key.kind, draft.owner(key))


def draft_from(records: Records, like: Draft, income_key: Key) -> Draft:
    """Return the draft with these rows. It has all tables and columns of `like`, even empty ones."""
    rows: dict[Group, list[dict[Field, Entry]]] = {group: [] for group in (*GROUPS, *like.tables)}
    for row, cells in records.items():
        rows.setdefault(row.group, []).append(cells)
    names = Draft(
        {NAMES[group]: [cells.get(Field(NAMES[group].kind)) for cells in rows[group]] for group in rows}
    )

    columns = dict(names.columns)
    for group, its_rows in rows.items():
        present = {_field(like, key) for key in like.keys(group)}.union(*its_rows)
        for key in names.possible_keys(group):
            field = _field(names, key)
            if field in present and (key == income_key or key not in (INCOME, PRICE)):
                columns[key] = tuple(cells.get(field) for cells in its_rows)
    return Draft(columns)


def field_words(group: Group, field: Field, income_key: Key) -> str:
    """Return a column's name within a sentence, such as "time on Saw"."""
    key = Key(field.kind, group)
    if key == INCOME:
        key = income_key
    return (key.column.phrase or key.kind).format(shortened(field.owner))
