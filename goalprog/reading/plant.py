"""Reading a plant's tables, with their layouts, into one draft. Every fault is placed in its file."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from goalprog.reading.conventions import Conventions
from goalprog.reading.further_layouts import is_grid
from goalprog.reading.further_table import FurtherTable
from goalprog.reading.hidden import hidden_notes
from goalprog.reading.layout import Layout
from goalprog.reading.layout_notes import layout_notes
from goalprog.reading.machine_list import MachineList
from goalprog.reading.numerals import DecimalMark
from goalprog.reading.sheet import few_of
from goalprog.reading.shop_table import ShopTable
from goalprog.reading.source import Source
from goalprog.reading.table_set import TableSet
from goalprog.tables.columns import FURTHER_GROUPS, MAIN_COLUMNS, MAX, ROUTE, Group, Key
from goalprog.tables.draft import Draft, check_rows, check_size
from goalprog.tables.references import proper_names
from goalprog.tables.text import shortened
from goalprog.tables.units import Units

# For each group, a function that returns the cell which a key's entry in a row came from.
_Sources = Mapping[Group, Callable[[Key, int], Source | None]]


@dataclass(frozen=True)
class Reading:
    """The draft that a plant's tables gave, and all that the user should hear about them."""

    draft: Draft
    units: Units
    # What must be put right in the files, each with its place there.
    faults: list[str]
    # What the user must say, by the name of the option that says it.
    questions: dict[str, str]
    # What was left out or assumed.
    notes: list[str]
    # Those of the notes that are on how a file was split into cells, which may explain a fault.
    file_notes: list[str]
    # Those of the faults in further tables that the draft does not show, and no edit of it can mend.
    file_faults: list[str]


def read_tables(
    shop_layout: Layout,
    table_set: TableSet | None = None,
    decimal: DecimalMark | None = None,
    time_unit: str | None = None,
) -> Reading:
    """Return a shop table and any further tables as a draft, with its faults, questions and notes.

    The decimal mark and the time unit are worked out from the tables, unless they are given.
    """
    table_set = table_set or TableSet()
    layouts = [shop_layout, *table_set.further.values()]
    _check_sizes(layouts)
    conventions = Conventions(layouts, decimal, time_unit)
    shop = ShopTable(shop_layout, conventions)
    tables = {group: FurtherTable(layout, conventions) for group, layout in table_set.further.items()}
    machines = MachineList(shop, tables.get("operations"), tables.get("machines"))
    draft = _draft_from(shop, machines, tables)

    sources = {group: table.source_of for group, table in tables.items()}
    sources |= {"products": shop.source_of, "resources": shop.source_of, "machines": machines.source_of}
    file_faults = [fault for table in tables.values() for fault in table.faults]
    file_faults += [*conventions.currency_faults(), *machines.faults]
    faults = [*shop.faults, *file_faults, *dict.fromkeys(_placed_faults(draft, sources))]
    if not draft.products:
        faults.append("The table has no products.")

    file_notes = [layout.titled(note) for layout in layouts for note in layout.sheet.notes]
    # A shop table may well be on a sheet called Operations.
    left_out = [note for sheet, note in table_set.notes.items() if sheet != shop_layout.sheet.name]
    notes = [*file_notes, *left_out, *hidden_notes(shop_layout), *layout_notes(shop_layout)]
    notes += [*conventions.time_units.notes(), *shop.notes]
    notes += [note for table in tables.values() for note in table.notes]
    notes += [*machines.notes, *_routing_notes(draft)]
    units = Units(conventions.currency, conventions.time_units.chosen or Units().time)
    return Reading(draft, units, faults, conventions.questions, notes, file_notes, file_faults)


def _check_sizes(layouts: list[Layout]) -> None:
    """Raise InputError if a table is too large, before any time is spent on its cells."""
    for layout in layouts:
        rows = len(layout.rows("product"))
        if layout.group == "products":
            check_size(rows, len(layout.columns(*MAIN_COLUMNS.values())))
        elif is_grid(layout):
            cells = (
                layout.sheet.columns[column][layout.heading_row + 1 :] for column in layout.columns("time")
            )
            check_rows("changeovers", sum(len(column) - column.count("") for column in cells) - rows)
        elif layout.group in FURTHER_GROUPS:
            check_rows(layout.group, rows)


def _draft_from(shop: ShopTable, machines: MachineList, tables: Mapping[Group, FurtherTable]) -> Draft:
    columns = shop.columns | machines.columns
    for group in FURTHER_GROUPS:
        if group in tables:
            columns |= tables[group].columns
    if columns.get(Key("order", "orders")):
        columns[MAX] = shop.stated_maximums()
    return Draft(columns)


def _placed_faults(draft: Draft, sources: _Sources) -> Iterator[str]:
    """Yield the draft's faults, each with its place in a file."""
    for fault in draft.faults:
        source_of = sources[fault.key.group]
        source = source_of(fault.key, fault.row)
        if not source:
            continue
        cause = source.reader.cause(source.column, draft[fault.key][fault.row])
        is_covered_by_question = cause == ""
        if is_covered_by_question:
            continue
        other = None if fault.other_row is None else source_of(fault.key, fault.other_row)
        also = f" The other is in row {other.row_number}." if other else ""
        yield f"{source.place}: {cause or fault.cause}{also}"


def _routing_notes(draft: Draft) -> Iterator[str]:
    """Yield notes on the products whose operations replace times of their own, or that have neither."""
    if not draft.machines:
        yield "There is no time column, so the plant has no machines, and its plans have no schedule."
        return
    if "operations" not in draft.tables:
        return
    routed = set(proper_names(draft, Key("product", "operations")))
    own_keys = [key for key in draft.keys("products") if key.column.per == "machines" or key == ROUTE]
    replaced = []
    idle = []
    for name, cells in zip(draft.products, draft.rows_of(own_keys), strict=False):
        if name in routed and any(cells):
            replaced.append(shortened(name))
        elif name not in routed and not any(cells):
            idle.append(shortened(name))
    if replaced:
        yield f"The operations replace the times in the table of products for {few_of(replaced)}."
    if idle:
        yield f"Without any operation or time, these are made on no machine, and at once: {few_of(idle)}."
