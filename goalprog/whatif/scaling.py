"""Changing many cells of a draft by one percentage: a machine's times, set-ups, changeovers or all incomes.

Each function takes a percentage of what the draft has now, so 100 changes nothing.
"""

from goalprog.figures import tidy
from goalprog.tables.changeover_grid import Grid, grid_of, machines_with_changeovers, with_grid
from goalprog.tables.columns import Key
from goalprog.tables.draft import Draft, Entry
from goalprog.tables.references import proper_names
from models.errors import InputError
from models.plant.orders import ANY
from models.plant.shop import Shop

_ORDER_PRICE = Key("price", "orders")
_OPERATION_MACHINE = Key("machine", "operations")
_OPERATION_SETUP = Key("setup", "operations")
_CHANGEOVER_TIME = Key("time", "changeovers")


def at_speed(draft: Draft, machine: str, percent: float) -> Draft:
    """Return the draft with a machine's times per unit at this percentage of its speed."""
    if percent <= 0:
        raise InputError("A machine's speed must be above 0%.")
    return _with_scaled_times(draft, "time", [machine], 100 / percent)


def with_scaled_setups(draft: Draft, machine: str, percent: float) -> Draft:
    """Return the draft with other set-up times on a machine, or on every machine if none is named."""
    if percent < 0:
        raise InputError("Set-up times cannot be below 0%.")
    return _with_scaled_times(draft, "setup", [machine] if machine else list(draft.machines), percent / 100)


def _with_scaled_times(draft: Draft, kind: str, machines: list[str], factor: float) -> Draft:
    """Return the draft with these machines' cells of one kind scaled, in the products and the operations."""
    columns = dict(draft.columns)
    for key in draft.keys("products"):
        if key.kind == kind and draft.owner(key) in machines:
            columns[key] = tuple(_scaled(entry, factor) for entry in draft[key])
    key = Key(kind, "operations")
    if key in draft.columns:
        rows = zip(proper_names(draft, _OPERATION_MACHINE), draft[key], strict=True)
        columns[key] = tuple(_scaled(entry, factor) if name in machines else entry for name, entry in rows)
    return Draft(columns)


def _scaled(entry: Entry, factor: float) -> Entry:
    return tidy(entry * factor) if isinstance(entry, float | int) else entry


def machines_with_setups(draft: Draft) -> list[str]:
    """Return the machines on which some product has a set-up time."""
    names = {draft.owner(key) for key in draft.keys("products") if key.kind == "setup" and any(draft[key])}
    if _OPERATION_SETUP in draft.columns:
        rows = zip(proper_names(draft, _OPERATION_MACHINE), draft[_OPERATION_SETUP], strict=True)
        names |= {name for name, setup in rows if setup}
    return [machine for machine in draft.machines if machine in names]


def machines_changed_over(draft: Draft) -> list[str]:
    """Return the machines to which some row of the changeovers applies."""
    if not any(draft[_CHANGEOVER_TIME]):
        return []
    names = machines_with_changeovers(draft)
    return [machine for machine in draft.machines if machine in names or ANY in names]


def with_scaled_changeovers(draft: Draft, machine: str, percent: float) -> Draft:
    """Return the draft with other changeover times on a machine, or on every machine if none is named."""
    if percent < 0:
        raise InputError("Changeover times cannot be below 0%.")
    factor = percent / 100
    if not machine:
        times = [_scaled(time, factor) for time in draft[_CHANGEOVER_TIME]]
        return draft.with_column(_CHANGEOVER_TIME, times)
    if factor == 1:
        return draft
    grid = _with_shared_rows(grid_of(draft, machine), grid_of(draft, ANY))
    return with_grid(draft, {pair: _scaled(time, factor) for pair, time in grid.items()}, machine)


def _with_shared_rows(own: Grid, shared: Grid) -> Grid:
    """Return rows for one machine that say what its own rows and those for any machine say together."""

    def is_overruled(old: str, new: str) -> bool:
        # Within one family only an exact row counts.
        if old == new != ANY:
            return (old, new) in own
        return any(pair in own for pair in ((old, new), (old, ANY), (ANY, new), (ANY, ANY)))

    grid = {pair: time for pair, time in shared.items() if not is_overruled(*pair)}
    # Among a machine's rows "from A" goes before "to B", so its own "to B" needs an exact row to stay ahead.
    left_families = [old for old, new in grid if old != ANY and new == ANY]
    for (own_old, new), time in own.items():
        if own_old == ANY and new != ANY:
            grid |= {(old, new): time for old in left_families if old != new}
    return {**grid, **own}


def with_scaled_incomes(draft: Draft, shop: Shop, percent: float, is_after_costs: bool) -> Draft:
    """Return the draft with all incomes or prices changed, the orders' own prices included.

    The percentage is of each price, or else of what a unit earns after its costs.
    """
    prices = draft.values(draft.income_key)
    costs = [0.0] * len(prices)
    if is_after_costs:
        costs = (shop.column("income") - shop.incomes).tolist()

    def raised(price: float, cost: float) -> float:
        # With abs(), up means up for a product that makes a loss too.
        return tidy(price + abs(price - cost) * (percent / 100 - 1))

    columns = {**draft.columns, draft.income_key: tuple(map(raised, prices, costs))}
    if _ORDER_PRICE in draft.columns:
        columns[_ORDER_PRICE] = tuple(
            None if order.price is None else raised(order.price, costs[shop.product_numbers[order.product]])
            for order in shop.orders
        )
    return Draft(columns)
