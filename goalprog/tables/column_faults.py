"""The faults of a draft's columns, each by itself, and the order in which all faults are listed."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from goalprog.figures import exact
from goalprog.tables.columns import (
    DOWN_UNIT,
    FURTHER_GROUPS,
    MAIN_COLUMNS,
    MAX,
    MIN,
    NAMES,
    SPECIAL_ROWS,
    Key,
)
from goalprog.tables.faults import Fault, name_faults, number_faults
from goalprog.tables.text import shown

if TYPE_CHECKING:
    from goalprog.tables.draft import Draft

_MIN_LOT = Key("min lot")
# The columns in which each row has a name of its own.
_OWN_NAMES = {NAMES[group] for group in NAMES if group not in ("operations", "changeovers", "downtime")}
# The parts of a file, from top to bottom.
_HEADING_PART = 0
_PRODUCT_PART = 1
_SPECIAL_PART = 2
_FIRST_FURTHER_PART = 3


def column_faults(draft: "Draft", key: Key) -> Iterator[Fault]:
    """Yield one column's faults: those of its cells alone, then its conflicts with other columns."""
    if key in _OWN_NAMES:
        yield from name_faults(key, draft.names(key.group))
    elif key.unit not in ("text", "moment") and key != DOWN_UNIT:
        yield from number_faults(key, draft[key], draft.has_orders)
    yield from _upper_bound_faults(draft, key)
    if key == _MIN_LOT:
        yield from _min_lot_faults(draft)


def _upper_bound_faults(draft: "Draft", key: Key) -> Iterator[Fault]:
    """Yield a fault wherever a column exceeds the one that bounds it, as a min can exceed a max."""
    column = key.column
    if column.at_most is None:
        return
    bound_kind, message = column.at_most
    bound_key = key._replace(kind=bound_kind)
    for row, (value, bound) in enumerate(zip(draft.values(key), draft.values(bound_key), strict=True)):
        # A bound that is wrongly negative has a fault of its own.
        is_bound_valid = bound >= 0 or column.may_be_negative
        if is_bound_valid and value > bound:
            yield Fault(key, row, message.format(shown(draft[key][row]), shown(draft[bound_key][row])))


def _min_lot_faults(draft: "Draft") -> Iterator[Fault]:
    """Yield a fault for each product that must be made, but whose smallest lot is above its max."""
    minimums = draft.values(MIN)
    maximums = draft.values(MAX)
    for row, min_lot in enumerate(draft.values(_MIN_LOT)):
        has_firm_order = minimums[row] > 0
        maximum = maximums[row]
        if has_firm_order and 0 <= maximum < min_lot:
            cause = (
                f"{exact(min_lot)} is above the max of {exact(maximum)}, so the firm order cannot be made."
            )
            yield Fault(_MIN_LOT, row, cause)


def in_file_order(draft: "Draft", faults: list[Fault]) -> list[Fault]:
    """Return faults in the order in which a file has their cells."""
    column_numbers = {key: number for number, key in enumerate(draft.columns)}
    return sorted(faults, key=lambda fault: _position_in_file(fault, column_numbers))


def _position_in_file(fault: Fault, column_numbers: Mapping[Key, int]) -> tuple[int, int, int]:
    """Return where a file has a faulty cell: in which part, in which row of it, and in which column."""
    key = fault.key
    if key.group == "products":
        return _PRODUCT_PART, fault.row, column_numbers[key]
    if key.group in FURTHER_GROUPS:
        return _FIRST_FURTHER_PART + FURTHER_GROUPS.index(key.group), fault.row, column_numbers[key]
    # A file has everything about a machine or resource in that one's main column.
    column_number = column_numbers[Key(MAIN_COLUMNS[key.group], of=fault.row)]
    if key.kind in SPECIAL_ROWS:
        return _SPECIAL_PART, list(SPECIAL_ROWS).index(key.kind), column_number
    return _HEADING_PART, 0, column_number
