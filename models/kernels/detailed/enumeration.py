"""The proof for a small plant whose lots come in few sizes: every plan is tried, or ruled out by a bound.

Plans grow one operation at a time, in the order of their starts, so that each schedule is met only once.
A plan is given up when even the best that could still come of it does not beat what the stage holds.
"""

import math
from typing import NamedTuple, Self

import numpy as np

from models.detailed.extent import largest_lots
from models.detailed.figures import INCOME, LATENESS_RANK, MAKESPAN
from models.detailed.plant import DetailedPlant
from models.detailed.ranks import QUICKEST, Stage
from models.kernels.detailed.hopes import Outlook, find_hopes, most_on_offer, outlook_of
from models.kernels.detailed.layout import Layout, layout_of
from models.kernels.detailed.scoring import (
    Judge,
    add_up_amounts,
    add_up_times,
    cost_in,
    judge_of,
)
from models.kernels.detailed.shelf import BEST, DetailedSearch, Shelf, empty_shelf, example_plant, shelve
from models.kernels.detailed.timing import Floor, append, clear, empty_floor, set_amount
from models.kernels.kernel import Floats, Record, Records, kernel, record_type
from models.plant.shop import Vector
from models.tolerances import ROUNDING_ERROR

# The choice that is being tried at one depth, and what its machine and its lot were like before it.
FRAME = record_type(
    "amount free work ends open_until ready rested lead", "operation option last last_of_lot is_placed"
)
# The makespans that a plan could still have are cut into this many ranges, each with a bound of its own.
RANGES = 6


class Listing(NamedTuple):
    """All that an enumeration works on."""

    layout: Layout
    floor: Floor
    judge: Judge
    shelf: Shelf
    frames: Records
    outlook: Outlook


@kernel
def _may_come_next(listing: Listing, depth: int, operation: int) -> bool:
    layout = listing.layout
    number = layout.operations[operation].lot
    lot = layout.lots[number]
    prospect = listing.outlook.prospects[number]
    if listing.outlook.steps[operation].is_timed or prospect.most == 0:
        return False
    if not layout.facts[0].is_open and operation != lot.first_operation + prospect.done:
        return False
    if layout.facts[0].keeps_one_sequence and depth > 0:
        last = layout.operations[listing.frames[depth - 1].operation].lot
        if last != number and listing.outlook.prospects[last].done < layout.lots[last].operation_count:
            return False
    # A product's free lots are alike, so they begin in the order of their numbers.
    is_later_free_lot = lot.is_free and number > layout.products[lot.product].first_free_lot
    return not (is_later_free_lot and listing.outlook.prospects[number - 1].done == 0)


@kernel
def _room_for(listing: Listing, number: int) -> float:
    """Return the most of a lot that has not begun, beside the lots that have."""
    lot = listing.layout.lots[number]
    if not lot.is_free:
        return listing.outlook.prospects[number].most
    product = listing.layout.products[lot.product]
    room = product.maximum
    for other in range(product.first_free_lot, product.first_free_lot + product.free_lot_count):
        if listing.outlook.prospects[other].done > 0:
            room -= listing.floor.lots[other].amount
    return min(room, listing.outlook.prospects[number].most)


@kernel
def _next_choice(listing: Listing, depth: int) -> bool:
    """Move a frame on to its next amount, option or operation. Returns whether there is one."""
    layout = listing.layout
    frame = listing.frames[depth]
    if frame.operation >= 0:
        step = layout.operations[frame.operation]
        if frame.option + 1 < step.first_option + step.option_count:
            frame.option += 1
            return True
        lot = layout.lots[step.lot]
        is_open_to_choice = listing.outlook.prospects[step.lot].done == 0 and lot.step > 0
        if is_open_to_choice and frame.amount - lot.step >= lot.least * (1 - ROUNDING_ERROR):
            frame.amount -= lot.step
            frame.option = step.first_option
            return True
    for operation in range(frame.operation + 1, len(layout.operations)):
        if _may_come_next(listing, depth, operation):
            step = layout.operations[operation]
            lot = layout.lots[step.lot]
            amount = listing.floor.lots[step.lot].amount
            if listing.outlook.prospects[step.lot].done == 0:
                amount = _room_for(listing, step.lot)
                if lot.step > 0:
                    amount = lot.step * math.floor(amount / lot.step + ROUNDING_ERROR)
            if amount >= lot.least * (1 - ROUNDING_ERROR):
                frame.operation = operation
                frame.option = step.first_option
                frame.amount = amount
                return True
    return False


@kernel
def _place(listing: Listing, depth: int) -> None:
    frame = listing.frames[depth]
    number = listing.layout.operations[frame.operation].lot
    machine = listing.floor.machines[listing.layout.options[frame.option].machine]
    lot = listing.floor.lots[number]
    frame.free, frame.work, frame.ends, frame.last = machine.free, machine.work, machine.ends, machine.last
    frame.open_until = machine.open_until
    frame.ready, frame.rested, frame.lead, frame.last_of_lot = lot.ready, lot.rested, lot.lead, lot.last
    set_amount(listing.layout, listing.floor, number, frame.amount)
    append(listing.layout, listing.floor, frame.operation, frame.option, depth)
    listing.outlook.prospects[number].done += 1
    listing.outlook.steps[frame.operation].is_timed = 1
    frame.is_placed = 1


@kernel
def _take_back(listing: Listing, depth: int) -> None:
    frame = listing.frames[depth]
    number = listing.layout.operations[frame.operation].lot
    machine = listing.floor.machines[listing.layout.options[frame.option].machine]
    lot = listing.floor.lots[number]
    machine.free, machine.work, machine.ends, machine.last = frame.free, frame.work, frame.ends, frame.last
    machine.open_until = frame.open_until
    lot.ready, lot.rested, lot.lead, lot.last = frame.ready, frame.rested, frame.lead, frame.last_of_lot
    listing.outlook.prospects[number].done -= 1
    if listing.outlook.prospects[number].done == 0:
        set_amount(listing.layout, listing.floor, number, 0.0)
    listing.outlook.steps[frame.operation].is_timed = 0
    frame.is_placed = 0


@kernel
def _is_met_elsewhere(listing: Listing, depth: int) -> bool:
    """Return whether the same schedule also comes from another order of operations or like machines."""
    layout = listing.layout
    frame = listing.frames[depth]
    option = layout.options[frame.option]
    machine = layout.machines[option.machine]
    opens_a_further_unit = frame.last == machine.first_state and machine.is_like_the_last
    if opens_a_further_unit and listing.floor.machines[option.machine - 1].last == machine.first_state:
        return True
    if depth == 0 or layout.facts[0].keeps_one_sequence:
        return False
    previous = listing.frames[depth - 1]
    if layout.operations[previous.operation].lot == layout.operations[frame.operation].lot:
        return False
    start = listing.floor.runs[frame.operation].start
    previous_start = listing.floor.runs[previous.operation].start
    comes_first_in_a_tie = option.station < layout.options[previous.option].station
    return start < previous_start or (start == previous_start and comes_first_in_a_tie)


@kernel
def _beats(judge: Judge, figures: Floats, are_totals_known: bool) -> bool:
    """Return whether figures keep all that the earlier ranks hold, and cost less in the last."""
    last = len(judge.ranks) - 1
    for number in range(last):
        rank = judge.ranks[number]
        if cost_in(judge, number, figures, are_totals_known) > rank.held + rank.noise:
            return False
    return cost_in(judge, last, figures, are_totals_known) < judge.ranks[last].held - judge.ranks[last].noise


@kernel
def _has_hope(listing: Listing, state: Record) -> bool:
    """Return whether the plan could beat the stage at any makespan, with what is on offer by then."""
    hopes = listing.outlook.figures
    committed = hopes[INCOME]
    shortest = hopes[MAKESPAN]
    hopes[INCOME] = committed + most_on_offer(listing.outlook, max(shortest, state.longest))
    if not _beats(listing.judge, hopes, False):
        return False
    width = max(0.0, state.longest - shortest) / RANGES
    for number in range(RANGES - 1, -1, -1):
        hopes[MAKESPAN] = shortest + number * width
        hopes[INCOME] = committed + most_on_offer(listing.outlook, hopes[MAKESPAN] + width)
        if _beats(listing.judge, hopes, False):
            return True
    return False


@kernel
def _visit(listing: Listing, state: Record, count: int) -> bool:
    """Keep the plan of so many operations if it is the best. Returns whether it is worth going on from."""
    now = 0.0
    if count > 0 and not listing.layout.facts[0].keeps_one_sequence:
        now = listing.floor.runs[listing.frames[count - 1].operation].start
    is_whole = find_hopes(listing.layout, listing.floor, listing.outlook, state, now)
    state.work -= 3 * len(listing.layout.operations) + 10
    if not _has_hope(listing, state):
        return False
    if is_whole:
        income, excess = add_up_amounts(listing.layout, listing.floor)
        add_up_times(listing.layout, listing.floor, income, excess)
        if _beats(listing.judge, listing.floor.figures, True):
            last = len(listing.judge.ranks) - 1
            listing.judge.ranks[last].held = cost_in(listing.judge, last, listing.floor.figures, True)
            shelve(listing.shelf, BEST, listing.floor, count)
    return count < len(listing.layout.operations)


@kernel
def enumerate_plans(listing: Listing, state: Record) -> None:
    """Go on through the plans until the work is used up, or none is left."""
    if not state.has_begun:
        state.has_begun = 1
        clear(listing.layout, listing.floor)
        for number in range(len(listing.layout.lots)):
            if listing.layout.lots[number].operation_count == 0:
                # All its operations are settled, so no choice will give it its amount.
                set_amount(listing.layout, listing.floor, number, listing.layout.lots[number].least)
        state.is_done = not _visit(listing, state, 0)
    while state.work > 0 and not state.is_done:
        depth = state.depth
        state.work -= 8
        if listing.frames[depth].is_placed:
            _take_back(listing, depth)
        if not _next_choice(listing, depth):
            state.depth -= 1
            state.is_done = depth == 0
            continue
        _place(listing, depth)
        if not _is_met_elsewhere(listing, depth) and _visit(listing, state, depth + 1):
            state.depth += 1
            listing.frames[depth + 1].operation = -1


class Enumeration(DetailedSearch):
    """Looks at every plan of a stage. Once it is done, none costs less than `least_cost`."""

    main = staticmethod(enumerate_plans)

    def __init__(self, plant: DetailedPlant, stage: Stage, sizes: Vector, longest: float) -> None:
        """No plan of the stage may have a makespan beyond `longest`."""
        self.plant = plant
        self.shelf = empty_shelf(plant, 1)
        frames = np.zeros(len(plant.operations) + 1, FRAME)
        frames["operation"] = -1
        self.arrays = Listing(
            layout_of(plant),
            empty_floor(plant),
            judge_of(stage.ranks, stage.held, sizes),
            self.shelf,
            frames,
            outlook_of(plant, largest_lots(plant, longest, stage.ranks)),
        )
        self.state = self.new_state(0, "longest most_lateness", "has_begun depth")
        self.state["longest"] = longest
        self.state["most_lateness"] = (
            stage.held[LATENESS_RANK] if len(stage.held) > LATENESS_RANK else math.inf
        )

    @staticmethod
    def suits(plant: DetailedPlant, largest: Vector) -> bool:
        """Return whether it can list the plans with lots of at most these amounts, and bound them."""
        has_ranges = any(
            lot.is_divisible and most > lot.least for lot, most in zip(plant.lots, largest, strict=True)
        )
        has_only_real_lots = all(map(plant.takes_time, range(len(plant.lots))))
        costs = [machine.cost for machine in plant.shop.machines]
        costs += [product.setup_cost for product in plant.shop.products]
        return has_only_real_lots and not has_ranges and min(costs) >= 0

    @property
    def least_cost(self) -> float:
        """The cost of the best plan so far, or else the one that it was to beat."""
        return float(self.arrays.judge.ranks["held"][-1])

    @least_cost.setter
    def least_cost(self, cost: float) -> None:
        self.arrays.judge.ranks["held"][-1] = cost

    @classmethod
    def example(cls) -> Self:
        plant = example_plant()
        return cls(plant, Stage((QUICKEST,), (2.0,)), np.ones(plant.places.length), 2.0)
