"""The rules that tie a plant's tables together, and what the user is told of each breach."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from goalprog.figures import exact
from goalprog.tables.columns import DOWN_MACHINE, FAMILY, NAMES, SET_FOR, Key
from goalprog.tables.downtime import downtime_faults
from goalprog.tables.faults import LONGEST_NAME, Fault
from goalprog.tables.machine_hours import hours_faults
from goalprog.tables.moments import moment_faults
from goalprog.tables.references import proper_names
from goalprog.tables.text import Entry, shortened, shown
from goalprog.tables.vocabulary import says_firm
from models.plant.orders import ANY

if TYPE_CHECKING:
    from goalprog.tables.draft import Draft

_ANY_FAMILY = f"the family is missing. Write {ANY} for any."
# The columns that name a product, a machine or a family, and why an empty cell is a fault, if it is one.
_REFERRING_COLUMNS = {
    SET_FOR: "",
    Key("product", "operations"): "the product is missing. Name it in every row.",
    Key("machine", "operations"): "the step has no machine. Name the one that does it.",
    Key("from", "changeovers"): _ANY_FAMILY,
    Key("to", "changeovers"): _ANY_FAMILY,
    Key("machine", "changeovers"): "",
    Key("product", "orders"): "the product is missing.",
    DOWN_MACHINE: "the machine is missing. Name it in every row.",
}


def further_faults(draft: "Draft") -> Iterator[Fault]:
    """Yield the faults of the families and the further tables, apart from those of single numbers."""
    for key, if_empty in _REFERRING_COLUMNS.items():
        if key in draft.columns:
            yield from _reference_faults(draft, key, if_empty)
    for key in (FAMILY, NAMES["orders"]):
        for row, entry in enumerate(draft[key]):
            if entry == ANY:
                yield Fault(key, row, f"{ANY} stands for any {key.kind}, so it cannot be the name of one.")
    for row, entry in enumerate(draft[FAMILY]):
        if len(shown(entry)) > LONGEST_NAME:
            yield Fault(FAMILY, row, f"the name is longer than {LONGEST_NAME} characters.")
    if draft.has_operations:
        yield from _operation_faults(draft)
    if draft.names("changeovers"):
        yield from _changeover_faults(draft)
    if draft.has_orders:
        yield from _firm_faults(draft)
        yield from moment_faults(draft)
    yield from hours_faults(draft)
    yield from downtime_faults(draft)


def _reference_faults(draft: "Draft", key: Key, if_empty: str) -> Iterator[Fault]:
    """Yield a fault for each cell that names something which no table defines."""
    causes = {
        entry: _why_unknown(draft, key, shown(entry)) if shown(entry) else if_empty
        for entry in dict.fromkeys(draft[key])
    }
    for row, entry in enumerate(draft[key]):
        if causes[entry]:
            yield Fault(key, row, causes[entry])


def _why_unknown(draft: "Draft", key: Key, name: str) -> str:
    """Return why a name does not fit a column, or "" if it does."""
    references = draft.references
    lookup = references.lookup_for(key)
    if lookup(name) or (name == ANY and key.group == "changeovers"):
        return ""
    if key.kind in ("product", "machine"):
        return f"there is no {key.kind} '{shortened(name)}' in the {key.kind}s table.{lookup.hint(name)}"
    product = references.product(name)
    if product:
        family = references.product_families[list(references.product.names).index(product)]
        return f"'{shortened(name)}' is a product. Name its family, {shortened(family)}."
    return f"no product has the family '{shortened(name)}'.{references.family.hint(name)}"


def _operation_faults(draft: "Draft") -> Iterator[Fault]:
    """Yield a fault for each operation that is given twice, or that has no time of any kind."""
    product, step, machine, time, setup, wait = draft.possible_keys("operations")
    first_rows: dict[tuple[str, Entry, str], int] = {}
    operations = zip(proper_names(draft, product), draft[step], proper_names(draft, machine), strict=True)
    for row, operation in enumerate(operations):
        _, number, name = operation
        first_row = first_rows.setdefault(operation, row)
        if first_row != row and name and isinstance(number, float):
            cause = (
                f"{shortened(name)} is named twice for step {exact(number)}. "
                "Remove one row, or give it a step of its own."
            )
            yield Fault(machine, row, cause, first_row)
    # Taken as 0, such a row would be the alternative that every lot chooses.
    for row, times in enumerate(draft.rows_of([time, setup, wait])):
        if times == (None, None, None):
            yield Fault(time, row, "the cell is empty. Write 0 if the step takes no time.")


def _changeover_faults(draft: "Draft") -> Iterator[Fault]:
    """Yield a fault for each changeover that an earlier row gives another time."""
    from_key, to_key, time_key, machine_key = draft.possible_keys("changeovers")
    machines = [name or ANY for name in proper_names(draft, machine_key)]
    changes = zip(proper_names(draft, from_key), proper_names(draft, to_key), machines, strict=True)
    times = draft.values(time_key)
    first_rows: dict[tuple[str, str, str], int] = {}
    for row, (change, entry) in enumerate(zip(changes, draft[time_key], strict=True)):
        if isinstance(entry, str) or not all(change):
            continue
        first_row = first_rows.setdefault(change, row)
        if times[first_row] != times[row]:
            from_family, to_family, _ = map(shortened, change)
            cause = (
                f"the change from {from_family} to {to_family} is given as {exact(times[first_row])} "
                f"and as {exact(times[row])}. Keep one of them."
            )
            yield Fault(time_key, row, cause, first_row)


def _firm_faults(draft: "Draft") -> Iterator[Fault]:
    key = Key("firm", "orders")
    for row, entry in enumerate(draft[key]):
        if says_firm(shown(entry)) is None:
            yield Fault(key, row, f"'{shortened(shown(entry))}' is not yes or no. Write no for a quote.")
