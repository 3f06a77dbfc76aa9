"""A plant's tables as their user left them. Unlike a Shop they may be unfinished or wrong."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from goalprog.tables.column_faults import column_faults, in_file_order
from goalprog.tables.columns import (
    FURTHER_GROUPS,
    GROUPS,
    INCOME,
    MAIN_COLUMNS,
    MAX,
    MIN,
    MOST_ROWS,
    NAMES,
    NO_LIMIT,
    PRICE,
    ROUTE,
    SINGULAR,
    SPECIAL_ROWS,
    Group,
    Key,
    declared,
)
from goalprog.tables.dating import dated, dating_faults, depends_on_units
from goalprog.tables.faults import LARGEST, LONGEST_NAME, Fault
from goalprog.tables.further_faults import further_faults
from goalprog.tables.further_records import assembled_shop
from goalprog.tables.machine_hours import hours_in_use, open_hours
from goalprog.tables.references import References
from goalprog.tables.stated_units import machine_label
from goalprog.tables.text import Entry, free_name, named, shortened, shown, tidy_name
from goalprog.tables.units import Units
from models.errors import InputError, listing
from models.plant.shop import Limit, Product, Shop

# Other packages also import the helpers for a draft's names and entries from here.
__all__ = [
    "BLANK",
    "LARGEST",
    "LONGEST_NAME",
    "MOST_CELLS",
    "MOST_LIMITS",
    "MOST_PRODUCTS",
    "Draft",
    "Entry",
    "check_rows",
    "check_size",
    "free_name",
    "named",
    "shortened",
    "shown",
    "tidy_name",
]

MOST_PRODUCTS = 5_000
# Machines and resources together.
MOST_LIMITS = 1_000
MOST_CELLS = 2_000_000

# A draft keeps its shop for this many calendars.
_CALENDARS_KEPT = 4


def check_size(products: int, limits: int) -> None:
    """Raise InputError if a table has too many products, or too many machines and resources."""
    if products > MOST_PRODUCTS:
        raise InputError(f"The table has {products:,} products; goalprog takes at most {MOST_PRODUCTS:,}.")
    if limits > MOST_LIMITS:
        raise InputError(
            f"The table has {limits:,} machines and resources; goalprog takes at most {MOST_LIMITS:,}."
        )


def check_rows(group: Group, rows: int) -> None:
    """Raise InputError if a further table has too many rows."""
    if rows > MOST_ROWS[group]:
        raise InputError(f"The {group} table has {rows:,} rows; goalprog takes at most {MOST_ROWS[group]:,}.")


class Draft:
    """A plant's products, machines and resources, and any further tables, held column by column.

    A draft is never changed: an edit returns a new one. `faults` lists what is wrong with it, and `shop`
    turns a draft without faults into a Shop. Dates need a calendar, which `faults_in` and `shop_in` take.
    """

    def __init__(self, columns: Mapping[Key, Iterable[Entry]]) -> None:
        """Build a draft from the cells of each column.

        A column that every table has is empty unless it is given. A price replaces the income. The draft
        has a further table if that table's first column is given, even without cells.
        """
        given = {key: tuple(cells) for key, cells in columns.items()}

        self.tables = tuple(group for group in FURTHER_GROUPS if NAMES[group] in given)
        for group in self.tables:
            check_rows(group, len(given[NAMES[group]]))

        self._names: dict[Group, tuple[str, ...]] = {}
        for group in NAMES:
            name_cells = given.get(NAMES[group], ())
            self._names[group] = tuple(shown(cell) for cell in name_cells)
        self.products = self._names["products"]
        self.machines = self._names["machines"]
        self.resources = self._names["resources"]
        check_size(len(self.products), len(self.machines) + len(self.resources))

        self.columns: dict[Key, tuple[Entry, ...]] = {}
        for group in (*GROUPS, *self.tables):
            for key in self.possible_keys(group):
                if _is_present(key, given):
                    self.columns[key] = given.get(key) or self._empty_column(group)

        self.income_key = INCOME
        if PRICE in given:
            self.income_key = PRICE
            del self.columns[INCOME]

        self._dated_shops: dict[Units, Shop] = {}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Draft) and self.columns == other.columns

    def __hash__(self) -> int:
        return hash(tuple(self.columns.values()))

    def __repr__(self) -> str:
        return f"Draft({self.columns})"

    # Columns and their cells

    def __getitem__(self, key: Key) -> tuple[Entry, ...]:
        """Return a column's cells. A column that the draft does not have is all empty."""
        return self.columns.get(key) or self._empty_column(key.group)

    def _empty_column(self, group: Group) -> tuple[Entry, ...]:
        return (None,) * len(self.names(group))

    def values(self, key: Key) -> list[Any]:
        """Return a column's cells, with its default in place of whatever is empty or unreadable."""
        default = key.column.default
        readable = str if key.unit == "text" else (float, int)
        values = []
        for entry in self[key]:
            # An entry that equals the default is replaced too. A typed 1.0 and the default 1 would
            # otherwise give equal shops different fingerprints.
            if isinstance(entry, readable) and entry != default:
                values.append(entry)
            else:
                values.append(default)
        if key == MAX and self.has_orders:
            # A plant that works to order makes nothing else unless its table says so.
            for row, minimum in enumerate(self.values(MIN)):
                if self[MAX][row] is None:
                    values[row] = minimum
        return values

    def with_column(self, key: Key, cells: Iterable[Entry] = ()) -> "Draft":
        """Return a draft with this column added or replaced. Without `cells` the column is empty."""
        return Draft({**self.columns, key: cells})

    def without_column(self, key: Key) -> "Draft":
        """Return a draft without this column. One that every table has is only emptied."""
        return Draft({other: cells for other, cells in self.columns.items() if other != key})

    def names(self, group: Group) -> tuple[str, ...]:
        """Return the name in each row of a group. A missing name is ""."""
        return self._names[group]

    def copies(self, kind: str, group: Group) -> list[Key]:
        """Return the keys for one kind of column, whether or not the draft has them.

        Most kinds have one key. A kind such as "time" has one for each machine or resource.
        """
        repeated_for = Key(kind, group).column.per
        if repeated_for is None:
            return [Key(kind, group)]
        return [Key(kind, group, index) for index in range(len(self.names(repeated_for)))]

    def possible_keys(self, group: Group) -> list[Key]:
        """Return the keys of all the columns that a group could have, in the order of the editor."""
        return [key for column in declared(group) for key in self.copies(column.kind, group)]

    def keys(self, group: Group) -> list[Key]:
        """Return the keys of the columns that a group has, in the order of the editor."""
        return [key for key in self.columns if key.group == group]

    def rows_of(self, keys: Sequence[Key]) -> list[tuple[Entry, ...]]:
        """Return the cells of these columns row by row. The columns must belong to one group."""
        columns = [self[key] for key in keys]
        return list(zip(*columns, strict=True))

    @property
    def has_routes(self) -> bool:
        """Whether any product has a route."""
        return ROUTE in self.columns

    @property
    def has_orders(self) -> bool:
        """Whether there is at least one order."""
        return bool(self.names("orders"))

    @property
    def has_operations(self) -> bool:
        """Whether there is at least one row of operations."""
        return bool(self.names("operations"))

    @property
    def has_own_times(self) -> bool:
        """Whether the products' columns of times are in use. A table of operations can take their place."""
        if not self.has_operations:
            return True
        time_keys = [key for key in self.keys("products") if key.column.per == "machines"]
        return any(entry is not None for key in time_keys for entry in self[key])

    @cached_property
    def is_for_scheduling_alone(self) -> bool:
        """Whether it is an order book with machines, but without any price, income or cost."""
        if not self.has_orders or not self.machines:
            return False
        return not any(any(cells) for key, cells in self.columns.items() if key.unit == "money")

    @property
    def default_shop_type(self) -> str:
        """How the plant is run unless its user says otherwise."""
        return "job" if self.has_operations else "flow"

    @cached_property
    def references(self) -> References:
        """The products, machines and families, as the cells of other tables name them."""
        return References(self)

    @property
    def families(self) -> tuple[str, ...]:
        """The products' families, each once. A product without one is a family of its own."""
        return tuple(dict.fromkeys(self.references.product_families))

    # What a column is called

    def owner(self, key: Key) -> str:
        """Return the name of the machine or resource that a column is for, or "" if there is none."""
        if key.column.per is None:
            return ""
        return self.names(key.column.per)[key.of]

    def owner_label(self, key: Key) -> str:
        """Return the name of a column's machine or resource as people should read it."""
        if key.column.per == "machines":
            return machine_label(self.owner(key))
        return self.owner(key)

    def title(self, key: Key) -> str:
        """Return a column's full name, such as "Time on Saw"."""
        phrase = key.column.phrase or key.kind
        return phrase.capitalize().format(self.owner_label(key))

    def label(self, key: Key) -> str:
        """Return a column's heading in the editor, where a machine's name is enough for its times."""
        if key.kind in MAIN_COLUMNS.values():
            return self.owner_label(key)
        return self.title(key)

    def help_for(self, key: Key) -> str:
        """Return a sentence or two on what a column holds. Orders change what the min and the max mean."""
        if key == MIN and self.has_orders:
            return "Beside the orders, make at least this many."
        if key == MAX and self.has_orders:
            return f"Beside the orders, make at most this many, or write {NO_LIMIT}. Empty means the min."
        return key.column.help or ""

    # The table as a file has it

    @property
    def headings(self) -> tuple[str, ...]:
        """The heading row of a file, with entries such as "income" and "time:Saw"."""
        return tuple(self._heading(key) for key in self.keys("products"))

    def _heading(self, key: Key) -> str:
        if key.column.per is None:
            return key.kind
        return f"{key.kind}:{self.owner(key)}"

    @property
    def rows(self) -> list[tuple[Entry, ...]]:
        """The rows of a file under `headings`: the products, then the special rows that have an entry."""
        rows = self.rows_of(self.keys("products"))
        for kind in SPECIAL_ROWS:
            row = self.special_row(kind)
            _, *cells = row
            if any(cell is not None for cell in cells):
                rows.append(row)
        return rows

    def special_row(self, kind: str) -> tuple[Entry, ...]:
        """Return a special row as a file has it.

        Its kind stands under the product names, and each entry under its machine's or resource's main column.
        """
        entry_under: dict[Key, Entry] = {}
        for group, main_kind in MAIN_COLUMNS.items():
            for index, entry in enumerate(self[Key(kind, group)]):
                entry_under[Key(main_kind, of=index)] = entry
        _, *keys_after_name = self.keys("products")
        return (kind, *(entry_under.get(key) for key in keys_after_name))

    # Faults

    @cached_property
    def faults(self) -> list[Fault]:
        """Everything that is wrong with the draft, in the order in which a file has the cells."""
        faults = [fault for key in self.columns for fault in column_faults(self, key)]
        return in_file_order(self, [*faults, *further_faults(self)])

    def faults_in(self, units: Units) -> list[Fault]:
        """Return the draft's faults together with those that its dates have in these units' calendar."""
        if not depends_on_units(self, units):
            return self.faults
        faulty_cells = {(fault.key, fault.row) for fault in self.faults}
        of_dates = dating_faults(self, self.units_for(units))
        more = [fault for fault in of_dates if (fault.key, fault.row) not in faulty_cells]
        return in_file_order(self, [*self.faults, *more])

    def check_in(self, units: Units) -> None:
        """Raise InputError, listing the faults, if the draft has any in these units."""
        self._refuse(self.faults_in(units))

    def describe(self, fault: Fault) -> str:
        """Return a sentence that says where a fault is and what is wrong.

        It uses the terms of the shop data page, where machines and resources have tables of their own.
        """
        key = fault.key
        numbered_row = f"{SINGULAR[key.group].capitalize()} {fault.row + 1}"
        row = named(numbered_row, self.names(key.group)[fault.row])
        column = shortened(self.label(key)) or key.kind.capitalize()
        sentence = f"{row}, column {column}: {fault.cause}"
        if fault.other_row is None:
            return sentence
        return f"{sentence} The other is {SINGULAR[key.group]} {fault.other_row + 1}."

    # The shop

    @cached_property
    def hours_in_use(self) -> dict[str, str]:
        """The own hours of each machine that some product can use, by its name. "" means the plant's."""
        return hours_in_use(self)

    def units_for(self, units: Units) -> Units:
        """Return the units as this draft uses them, with a calendar that is open when any machine is."""
        has_times = bool(self.machines)
        has_money = not self.is_for_scheduling_alone
        if (has_times, has_money) != (units.has_times, units.has_money):
            units = replace(units, has_times=has_times, has_money=has_money)
        if not units.calendar:
            return units
        hours = open_hours(self, units.calendar)
        if hours == units.calendar.open_hours:
            return units
        return replace(units, calendar=replace(units.calendar, open_hours=hours))

    @property
    def shop(self) -> Shop:
        """The shop that a draft without dates describes. Raises InputError, listing any faults."""
        return self.shop_in(Units())

    def shop_in(self, units: Units) -> Shop:
        """Return the shop, with its dates and its timetable. Raises InputError, listing any faults."""
        if not depends_on_units(self, units):
            return self.undated_shop
        units = self.units_for(units)
        shop = self._dated_shops.get(units)
        if shop is None:
            self.check_in(units)
            shop = dated(self.undated_shop, self, units)
            if len(self._dated_shops) >= _CALENDARS_KEPT:
                self._dated_shops.clear()
            self._dated_shops[units] = shop
        return shop

    @cached_property
    def undated_shop(self) -> Shop:
        """The shop without dates, own hours or downtime. Raises InputError, listing any faults."""
        self._refuse(self.faults)
        if not self.products:
            raise InputError("There are no products yet.")
        return assembled_shop(
            self,
            self._records(Product, "products"),
            self._records(Limit, "machines"),
            self._records(Limit, "resources"),
        )

    def _refuse(self, faults: list[Fault]) -> None:
        if faults:
            raise InputError(listing([self.describe(fault) for fault in faults]))

    def _records(self, record_type: type, group: Group) -> tuple[Any, ...]:
        """Return a Product or Limit for each row of a group. A field without a column keeps its default."""
        present_columns = dict.fromkeys(key.column for key in self.keys(group) if key.column.field)
        values_by_field: dict[str, Iterable[Any]] = {}
        for column in present_columns:
            if column.per is None:
                values_by_field[column.field] = self.values(Key(column.kind, group))
            else:
                # The field is a tuple, with a value for each machine or resource.
                copies = [self.values(key) for key in self.copies(column.kind, group)]
                values_by_field[column.field] = zip(*copies, strict=True)

        records = []
        for row in zip(*values_by_field.values(), strict=True):
            fields = dict(zip(values_by_field, row, strict=True))
            records.append(record_type(**fields))
        return tuple(records)


def _is_present(key: Key, given: Mapping[Key, tuple[Entry, ...]]) -> bool:
    """Return whether a draft that is built from the `given` columns has this one."""
    presence = key.column.presence
    if presence == "added":
        return key in given
    if presence == "filled":
        return any(given.get(key, ()))
    return True


# The table of a new plant.
BLANK = Draft({NAMES["machines"]: ("Machine 1", "Machine 2")})
