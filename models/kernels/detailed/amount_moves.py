"""The annealing's moves that change what is made. Each returns whether it has found something to try."""

import math

from models.kernels.detailed.layout import Layout
from models.kernels.detailed.lifting import Standing
from models.kernels.detailed.schedule_moves import first_entry, key_at, lift_lot, take_places_of
from models.kernels.detailed.timing import Floor, set_amount
from models.kernels.kernel import Numbers, Record, kernel, random_below, uniform
from models.tolerances import ROUNDING_ERROR

# A change of amount takes between all of the plan's length and this share of it.
SMALLEST_CHANGE = 0.003


@kernel
def _stock_beside(layout: Layout, floor: Floor, number: int) -> float:
    """Return the sum of the other free lots of a free lot's product."""
    product = layout.products[layout.lots[number].product]
    stock = 0.0
    for other in range(product.first_free_lot, product.first_free_lot + product.free_lot_count):
        if other != number:
            stock += floor.lots[other].amount
    return stock


@kernel
def _allowed(layout: Layout, floor: Floor, number: int, wanted: float) -> float:
    """Return the amount near this one that a lot may have beside its product's others, or 0 if none."""
    lot = layout.lots[number]
    if lot.is_order:
        return lot.least
    product = layout.products[lot.product]
    beside = _stock_beside(layout, floor, number)
    most = min(lot.most, product.maximum - beside)
    amount = min(max(wanted, lot.least, product.minimum - beside), most)
    if lot.step > 0:
        amount = lot.step * math.floor(amount / lot.step + 0.5)
        if amount > most * (1 + ROUNDING_ERROR):
            amount -= lot.step
    return amount if amount >= lot.least * (1 - ROUNDING_ERROR) else 0.0


@kernel
def _some_amount(lot: Record, state: Record) -> float:
    """Return a random amount, from a trifle up to all that fits in the plan's length."""
    fitting = state.reach / lot.length if lot.length > 0 else 1e6 * max(1.0, lot.least)
    return max(lot.step, min(2 * lot.most, fitting) * SMALLEST_CHANGE ** (uniform(state) ** 2))


@kernel
def _resize(
    layout: Layout, floor: Floor, standing: Standing, state: Record, number: int, wanted: float
) -> bool:
    """Give a lot that is made another amount. One that would get too small is dropped, if it may be."""
    lot = layout.lots[number]
    is_needed = lot.is_required or (
        not lot.is_order and _stock_beside(layout, floor, number) < layout.products[lot.product].minimum
    )
    amount = 0.0 if wanted < lot.least / 2 and not is_needed else _allowed(layout, floor, number, wanted)
    if amount == floor.lots[number].amount or (amount == 0 and lot.is_required):
        return False
    set_amount(layout, floor, number, amount)
    if amount == 0:
        for operation in range(lot.first_operation, lot.first_operation + lot.operation_count):
            standing.entries[operation].lifted_in = state.move
    return True


@kernel
def _add(
    layout: Layout, floor: Floor, standing: Standing, state: Record, number: int, wanted: float, beside: int
) -> bool:
    """Begin to make a lot. It takes its place from the lot `beside`, or a random one if that is itself."""
    lot = layout.lots[number]
    amount = _allowed(layout, floor, number, wanted)
    if amount == 0:
        return False
    set_amount(layout, floor, number, amount)
    other = layout.lots[beside]
    if beside == number or other.operation_count == 0 or uniform(state) < 0.2:
        key = key_at(standing, state, random_below(state, state.count + 1))
        if key > lot.due and not layout.facts[0].keeps_one_sequence:
            key = lot.release + uniform(state) * (lot.due - lot.release)
        lift_lot(layout, standing, state, number, key, False)
    elif other.route == lot.route:
        take_places_of(layout, standing, state, number, beside)
    else:
        lift_lot(layout, standing, state, number, first_entry(layout, standing, beside).key, False)
    return True


@kernel
def _made_kin(layout: Layout, standing: Standing, state: Record, number: int) -> int:
    """Return a random lot of the same product that is made, or this lot itself if none is soon found."""
    count = len(layout.lots)
    first = random_below(state, count)
    for turn in range(min(count, 50)):
        other = (first + turn) % count
        if standing.amounts[other] > 0 and layout.lots[other].product == layout.lots[number].product:
            return other
    return number


@kernel
def change_one(layout: Layout, floor: Floor, standing: Standing, state: Record, open_lots: Numbers) -> bool:
    """Add a lot, drop one, or make one larger or smaller."""
    number = open_lots[random_below(state, len(open_lots))]
    lot = layout.lots[number]
    amount = standing.amounts[number]
    change = _some_amount(lot, state)
    if amount == 0:
        beside = _made_kin(layout, standing, state, number) if uniform(state) < 0.5 else number
        return _add(layout, floor, standing, state, number, change, beside)
    if lot.is_order or uniform(state) < 0.1:
        return _resize(layout, floor, standing, state, number, 0.0)
    if lot.step > 0 and uniform(state) < 0.5:
        change = lot.step
    return _resize(
        layout, floor, standing, state, number, amount + (change if uniform(state) < 0.5 else -change)
    )


@kernel
def change_two(layout: Layout, floor: Floor, standing: Standing, state: Record, open_lots: Numbers) -> bool:
    """Take some or all of one lot away, and give its time to another."""
    giver = open_lots[random_below(state, len(open_lots))]
    for _ in range(4):
        if standing.amounts[giver] == 0:
            giver = open_lots[random_below(state, len(open_lots))]
    lot = layout.lots[giver]
    product = layout.products[lot.product]
    taker = open_lots[random_below(state, len(open_lots))]
    for _ in range(4):
        if standing.amounts[taker] >= layout.lots[taker].most:
            taker = open_lots[random_below(state, len(open_lots))]
    if not lot.is_order and product.free_lot_count > 1 and uniform(state) < 0.3:
        taker = product.first_free_lot + random_below(state, product.free_lot_count)
    other = layout.lots[taker]
    had = standing.amounts[giver]
    if taker == giver or had == 0 or (other.is_order and standing.amounts[taker] > 0):
        return False

    given = had if lot.is_order or uniform(state) < 0.35 else min(had, _some_amount(lot, state))
    if lot.step > 0:
        given = lot.step * max(1, math.floor(given / lot.step + 0.5))
    taken = given
    if other.product != lot.product:
        ratio = lot.length / other.length if lot.length > 0 and other.length > 0 else 1.0
        taken = max(other.step, given * ratio * 2.0 ** (2 * uniform(state) - 1))
        if not _resize(layout, floor, standing, state, giver, had - given):
            return False
    else:
        # For a moment the giver has only what it keeps, so that the taker has room under their product's max.
        set_amount(layout, floor, giver, had - given)

    if standing.amounts[taker] > 0:
        has_grown = _resize(layout, floor, standing, state, taker, standing.amounts[taker] + taken)
    else:
        has_grown = _add(layout, floor, standing, state, taker, taken, giver)
    if has_grown and other.product == lot.product:
        set_amount(layout, floor, giver, had)
        return _resize(layout, floor, standing, state, giver, had - given)
    return has_grown
