"""A shop table as its user left it. Unlike a Shop it may be unfinished or wrong, so no edit is refused."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import Any

from goalprog.figures import exact
from goalprog.table.columns import (
    COUNT,
    GROUPS,
    INCOME,
    MAIN_COLUMNS,
    MOST_MACHINES,
    NAMES,
    PRICE,
    ROUTE,
    SPECIAL_ROWS,
    Column,
    Group,
    Key,
    declared,
)
from models.errors import InputError, listing
from models.plant.shop import Limit, Product, Shop

# Empty, a number, or text that could not be read as one.
Entry = float | str | None

MOST_PRODUCTS = 5_000
MOST_LIMITS = 1_000
MOST_CELLS = 2_000_000
LONGEST_NAME = 200
LARGEST, SMALLEST = 1e15, 1e-12

_UNSEEN = re.compile("[\x00-\x1f\x7f-\x9f\u200b\ufeff\ufffe\uffff\ud800-\udfff]")


def tidy_name(text: str) -> str:
    """Names that look alike are alike: one form of each accent, single spaces, nothing invisible."""
    return " ".join(filter(None, (_UNSEEN.sub("", w) for w in unicodedata.normalize("NFC", text).split())))


def free_name(name: str, taken: list[str]) -> str:
    return next(free for n in count(1) if (free := f"{name} ({n})" if n > 1 else name) not in taken)


def shown(entry: Entry) -> str:
    return exact(entry) if isinstance(entry, float) else entry or ""


def shortened(text: str, length: int = 40) -> str:
    text = tidy_name(text[: 2 * length])
    return text if len(text) <= length else f"{text[: length - 1]}…"


def check_size(products: int, limits: int) -> None:
    for size, most, what in (
        (products, MOST_PRODUCTS, "products"),
        (limits, MOST_LIMITS, "machines and resources"),
    ):
        if size > most:
            raise InputError(f"The table has {size:,} {what}; goalprog takes at most {most:,}.")


@dataclass(frozen=True)
class Fault:
    key: Key
    # Which product, machine or resource.
    row: int
    cause: str


class Draft:
    """The products, the machines and the resources, column by column. It is never changed."""

    def __init__(self, columns: Mapping[Key, Iterable[Entry]]) -> None:
        """Columns that are always there are empty unless they are given. A price replaces the income."""
        given = {key: tuple(cells) for key, cells in columns.items()}
        self._names = {group: tuple(map(shown, given.get(NAMES[group], ()))) for group in GROUPS}
        self.products, self.machines, self.resources = self._names.values()
        check_size(len(self.products), len(self.machines + self.resources))
        self.columns: dict[Key, tuple[Entry, ...]] = {}
        self.income_key = PRICE if PRICE in given else INCOME
        for key in (key for group in GROUPS for key in self.possible_keys(group)):
            is_there = {"always": True, "added": key in given, "filled": any(given.get(key, ()))}
            if is_there[key.column.presence]:
                self.columns[key] = given.get(key) or self[key]
        if self.income_key == PRICE:
            del self.columns[INCOME]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Draft) and self.columns == other.columns

    def __hash__(self) -> int:
        return hash(tuple(self.columns.values()))

    def __repr__(self) -> str:
        return f"Draft({self.columns})"

    def __getitem__(self, key: Key) -> tuple[Entry, ...]:
        """A column that the draft does not have is empty."""
        return self.columns.get(key) or (None,) * len(self.names(key.group))

    def values(self, key: Key) -> list[Any]:
        """With the default in place of whatever is empty or unreadable."""
        default = key.column.default
        readable = str if key.unit == "text" else (float, int)
        return [entry if isinstance(entry, readable) and entry != default else default for entry in self[key]]

    def with_column(self, key: Key, cells: Iterable[Entry] = ()) -> "Draft":
        return Draft({**self.columns, key: cells})

    def without_column(self, key: Key) -> "Draft":
        return Draft({other: cells for other, cells in self.columns.items() if other != key})

    def names(self, group: Group) -> tuple[str, ...]:
        return self._names[group]

    def copies(self, kind: str, group: Group) -> list[Key]:
        """One for each machine or resource if it is such a column, whether the draft has them or not."""
        per = Key(kind, group).column.per
        return [Key(kind, group, of) for of in range(len(self.names(per)) if per else 1)]

    def possible_keys(self, group: Group) -> list[Key]:
        return [key for column in declared(group) for key in self.copies(column.kind, group)]

    def keys(self, group: Group) -> list[Key]:
        return [key for key in self.columns if key.group == group]

    def rows_of(self, keys: Sequence[Key]) -> list[tuple[Entry, ...]]:
        return [*zip(*(self[key] for key in keys), strict=True)]

    def owner(self, key: Key) -> str:
        """The name of the machine or resource that a column is for, if any."""
        return self.names(key.column.per)[key.of] if key.column.per else ""

    def title(self, key: Key) -> str:
        phrase = key.column.phrase or key.kind
        return phrase.capitalize().format(self.owner(key))

    def label(self, key: Key) -> str:
        """The editor's heading, where a machine's name is enough for its times."""
        return self.owner(key) if key.kind in MAIN_COLUMNS.values() else self.title(key)

    @property
    def has_routes(self) -> bool:
        return ROUTE in self.columns

    @property
    def headings(self) -> tuple[str, ...]:
        return tuple(f"{k.kind}:{self.owner(k)}" if k.column.per else k.kind for k in self.keys("products"))

    @property
    def rows(self) -> list[tuple[Entry, ...]]:
        """As a file has them under `headings`: the products, then the special rows that say something."""
        return self.rows_of(self.keys("products")) + [
            row for row in map(self.special_row, SPECIAL_ROWS) if any(cell is not None for cell in row[1:])
        ]

    def special_row(self, kind: str) -> tuple[Entry, ...]:
        cells = {
            Key(main, of=of): entry
            for group, main in MAIN_COLUMNS.items()
            for of, entry in enumerate(self[Key(kind, group)])
        }
        return kind, *map(cells.get, self.keys("products")[1:])

    @cached_property
    def faults(self) -> list[Fault]:
        """In the order of a file."""
        places = {key: place for place, key in enumerate(self.keys("products"))}

        def place(fault: Fault) -> tuple[int, int, int]:
            kind, group, _ = fault.key
            if group == "products":
                return 1, fault.row, places[fault.key]
            under = places[Key(MAIN_COLUMNS[group], of=fault.row)]
            return (2, [*SPECIAL_ROWS].index(kind), under) if kind in SPECIAL_ROWS else (0, 0, under)

        return sorted((Fault(key, *found) for key in self.columns for found in self._causes(key)), key=place)

    @cached_property
    def shop(self) -> Shop:
        """Raises InputError with every fault."""
        if self.faults or not self.products:
            raise InputError(listing([*map(self.describe, self.faults)]) or "There are no products yet.")
        machines, resources = (self._built(Limit, group) for group in MAIN_COLUMNS)
        return Shop(self._built(Product, "products"), machines, resources)

    def describe(self, fault: Fault) -> str:
        """In the terms of the shop data page, where machines and resources have tables of their own."""
        kind, group, _ = fault.key
        row = named(f"{group[:-1].capitalize()} {fault.row + 1}", self.names(group)[fault.row])
        return f"{row}, column {shortened(self.label(fault.key)) or kind.capitalize()}: {fault.cause}"

    def _built(self, record: type, group: Group) -> tuple[Any, ...]:
        """A field that no column fills keeps its own default."""
        fields: dict[str, Iterable[Any]] = {}
        for column in dict.fromkeys(key.column for key in self.keys(group)):
            values = [self.values(key) for key in self.copies(column.kind, group)]
            fields[column.field] = zip(*values, strict=True) if column.per else values[0]
        rows = zip(*fields.values(), strict=True)
        return tuple(record(**dict(zip(fields, row, strict=True))) for row in rows)

    def _causes(self, key: Key) -> Iterator[tuple[int, str]]:
        column, cells = key.column, self[key]
        if key == NAMES[key.group]:
            yield from _name_faults(self.names(key.group))
        # A large table repeats a few values many times.
        elif key.unit != "text" and (
            causes := {e: cause for e in set(cells) if (cause := _cause(e, key, column))}
        ):
            yield from ((row, causes[entry]) for row, entry in enumerate(cells) if entry in causes)
        if column.at_most:
            upper, cause = key._replace(kind=column.at_most[0]), column.at_most[1]
            for row, (low, high) in enumerate(zip(self.values(key), self.values(upper), strict=True)):
                if low > high and (high >= 0 or column.may_be_negative):
                    yield row, cause.format(shown(cells[row]), shown(self[upper][row]))
        if key == Key("min lot"):
            amounts = zip(*(self.values(Key(kind)) for kind in ("min lot", "min", "max")), strict=True)
            for row, (lot, ordered, most) in enumerate(amounts):
                if ordered > 0 and lot > most >= 0:
                    yield (
                        row,
                        f"{exact(lot)} is above the max of {exact(most)}, so the firm order cannot be made.",
                    )


def named(place: str, name: str) -> str:
    return f"{place} ({shortened(name)})" if name else place


def _name_faults(names: Sequence[str]) -> Iterator[tuple[int, str]]:
    seen = set()
    for row, name in enumerate(names):
        if not name:
            yield row, "the name is missing."
        elif len(name) > LONGEST_NAME:
            yield row, f"the name is longer than {LONGEST_NAME} characters."
        elif name in seen:
            yield row, "the name is used twice. Give each one a name of its own."
        seen.add(name)


def _cause(entry: Entry, key: Key, column: Column) -> str:
    if entry is None:
        return column.if_empty
    is_open_ended = column.default == math.inf and key.group == "products"
    open_ended = " Leave it empty for no limit." if is_open_ended else ""
    if isinstance(entry, str):
        if re.fullmatch(r"\d+([-/])\d+\1\d+", entry):
            return f"{entry} is a date, not a number."
        if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", entry):
            return f"'{entry}' could mean {entry.replace(',', '')} or {entry.replace(',', '.')}. Write one."
        return f"'{shortened(entry)}' is not a number. Write it like 1250.5.{open_ended}"
    if key == COUNT and entry not in range(1, MOST_MACHINES + 1):
        return f"{exact(entry)} is not a whole number from 1 to {MOST_MACHINES}."
    if entry < 0 and (key.group == "machines" or not column.may_be_negative):
        return f"{exact(entry)} is negative."
    if entry == 0:
        return column.if_zero
    if not abs(entry) <= LARGEST:
        return f"{exact(entry)} is beyond the largest number allowed, {LARGEST:g}.{open_ended}"
    if 0 < abs(entry) < SMALLEST:
        return f"{exact(entry)} is closer to 0 than {SMALLEST:g}. Write 0."
    return ""


BLANK = Draft({NAMES["machines"]: ("Machine 1", "Machine 2")})
