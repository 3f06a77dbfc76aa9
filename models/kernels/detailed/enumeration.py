"""The proof for a small plant whose lots come in few sizes: every plan is tried, or ruled out by a bound.

Plans grow one operation at a time, in the order of their starts, so that each schedule is met only once.
A plan is given up when even the best that could still come of it does not beat what the stage holds.
"""

import math
from typing import NamedTuple, Self

import numpy as np

from models.detailed.extent import largest_lots
from models.detailed.figures import EXCESS, FLOW_TIME, INCOME, LATENESS, MAKESPAN
from models.detailed.plant import DetailedPlant
from models.detailed.ranks import QUICKEST, Stage
from models.kernels.detailed.layout import Layout, layout_of
from models.kernels.detailed.scoring import (
    Judge,
    add_up_amounts,
    add_up_times,
    cost_in,
    judge_of,
    lateness_of,
)
from models.kernels.detailed.shelf import BEST, DetailedSearch, Shelf, empty_shelf, example_plant, shelve
from models.kernels.detailed.timing import Floor, append, clear, empty_floor, set_amount
from models.kernels.kernel import Floats, Record, Records, kernel, record_type
from models.plant.shop import Vector
from models.tolerances import CLEAR_OF_ROUNDING, ROUNDING_ERROR

# The choice that is being tried at one depth, and what its machine and its lot were like before it.
FRAME = record_type("amount free work ends ready lead", "operation option last is_placed")
# `done` is how many of its operations have been timed.
PROGRESS = record_type("most", "done")
# The work that a machine has left at the least, and the least time from the end of that until all is ready.
LOAD = record_type("work tail")


class Tree(NamedTuple):
    """All that an enumeration works on."""

    layout: Layout
    floor: Floor
    judge: Judge
    shelf: Shelf
    frames: Records
    # By lot, by operation and by machine.
    progress: Records
    is_timed: Records
    loads: Records
    # The best figures that the present plan could still come to.
    hopes: Floats


@kernel
def _may_come_next(tree: Tree, depth: int, operation: int) -> bool:
    layout = tree.layout
    number = layout.operations[operation].lot
    lot = layout.lots[number]
    progress = tree.progress[number]
    if tree.is_timed[operation] or progress.most == 0:
        return False
    if not layout.facts[0].is_open and operation != lot.first_operation + progress.done:
        return False
    if layout.facts[0].keeps_one_sequence and depth > 0:
        last = layout.operations[tree.frames[depth - 1].operation].lot
        if last != number and tree.progress[last].done < layout.lots[last].operation_count:
            return False
    # A product's free lots are alike, so they begin in the order of their numbers.
    is_later_free_lot = not lot.is_order and number > layout.products[lot.product].first_free_lot
    return not (is_later_free_lot and tree.progress[number - 1].done == 0)


@kernel
def _room_for(tree: Tree, number: int) -> float:
    """Return the most of a lot that has not begun, beside the lots that have."""
    lot = tree.layout.lots[number]
    if lot.is_order:
        return tree.progress[number].most
    product = tree.layout.products[lot.product]
    room = product.maximum
    for other in range(product.first_free_lot, product.first_free_lot + product.free_lot_count):
        if tree.progress[other].done > 0:
            room -= tree.floor.lots[other].amount
    return min(room, tree.progress[number].most)


@kernel
def _next_choice(tree: Tree, depth: int) -> bool:
    """Move a frame on to its next amount, option or operation. Returns whether there is one."""
    layout = tree.layout
    frame = tree.frames[depth]
    if frame.operation >= 0:
        step = layout.operations[frame.operation]
        if frame.option + 1 < step.first_option + step.option_count:
            frame.option += 1
            return True
        lot = layout.lots[step.lot]
        is_open_to_choice = tree.progress[step.lot].done == 0 and lot.step > 0
        if is_open_to_choice and frame.amount - lot.step >= lot.least * (1 - ROUNDING_ERROR):
            frame.amount -= lot.step
            frame.option = step.first_option
            return True
    for operation in range(frame.operation + 1, len(layout.operations)):
        if _may_come_next(tree, depth, operation):
            step = layout.operations[operation]
            lot = layout.lots[step.lot]
            amount = tree.floor.lots[step.lot].amount
            if tree.progress[step.lot].done == 0:
                amount = _room_for(tree, step.lot)
                if lot.step > 0:
                    amount = lot.step * math.floor(amount / lot.step + ROUNDING_ERROR)
            if amount >= lot.least * (1 - ROUNDING_ERROR):
                frame.operation = operation
                frame.option = step.first_option
                frame.amount = amount
                return True
    return False


@kernel
def _place(tree: Tree, depth: int) -> None:
    frame = tree.frames[depth]
    number = tree.layout.operations[frame.operation].lot
    machine = tree.floor.machines[tree.layout.options[frame.option].machine]
    lot = tree.floor.lots[number]
    frame.free, frame.work, frame.ends, frame.last = machine.free, machine.work, machine.ends, machine.last
    frame.ready, frame.lead = lot.ready, lot.lead
    set_amount(tree.layout, tree.floor, number, frame.amount)
    append(tree.layout, tree.floor, frame.operation, frame.option, depth)
    tree.progress[number].done += 1
    tree.is_timed[frame.operation] = 1
    frame.is_placed = 1


@kernel
def _take_back(tree: Tree, depth: int) -> None:
    frame = tree.frames[depth]
    number = tree.layout.operations[frame.operation].lot
    machine = tree.floor.machines[tree.layout.options[frame.option].machine]
    lot = tree.floor.lots[number]
    machine.free, machine.work, machine.ends, machine.last = frame.free, frame.work, frame.ends, frame.last
    lot.ready, lot.lead = frame.ready, frame.lead
    tree.progress[number].done -= 1
    if tree.progress[number].done == 0:
        set_amount(tree.layout, tree.floor, number, 0.0)
    tree.is_timed[frame.operation] = 0
    frame.is_placed = 0


@kernel
def _is_met_elsewhere(tree: Tree, depth: int) -> bool:
    """Return whether the same schedule also comes from another order of operations or like machines."""
    layout = tree.layout
    frame = tree.frames[depth]
    option = layout.options[frame.option]
    machine = layout.machines[option.machine]
    opens_a_further_unit = frame.last == machine.first_state and not machine.is_first_of_station
    if opens_a_further_unit and tree.floor.machines[option.machine - 1].last == machine.first_state:
        return True
    if depth == 0 or layout.facts[0].keeps_one_sequence:
        return False
    previous = tree.frames[depth - 1]
    if layout.operations[previous.operation].lot == layout.operations[frame.operation].lot:
        return False
    start = tree.floor.runs[frame.operation].start
    previous_start = tree.floor.runs[previous.operation].start
    comes_first_in_a_tie = option.station < layout.options[previous.option].station
    return start < previous_start or (start == previous_start and comes_first_in_a_tie)


@kernel
def _earliest_ready(tree: Tree, number: int, amount: float, now: float) -> float:
    """Return when a lot can be ready at the soonest. Adds its remaining work to its machines' loads."""
    layout = tree.layout
    lot = layout.lots[number]
    ready = tree.floor.lots[number].ready
    moves_whole = amount <= lot.batch
    for operation in range(lot.first_operation, lot.first_operation + lot.operation_count):
        if tree.is_timed[operation]:
            continue
        step = layout.operations[operation]
        work = step.work + step.rate * (amount - lot.least)
        option = layout.options[step.first_option]
        begins = now
        wait = 0.0
        if step.option_count == 1:
            load = tree.loads[option.machine]
            load.work += work
            load.tail = min(load.tail, step.tail)
            wait = option.wait
            if not layout.facts[0].is_open:
                begins = max(now, tree.floor.machines[option.machine].free)
        ready = max(ready, begins) + work + wait if moves_whole else max(ready, begins + work) + wait
    return ready


@kernel
def _find_hopes(tree: Tree, state: Record, now: float) -> bool:
    """Work out the best figures that the plan could still reach. Returns whether it is a whole plan as it is.

    No operation that is still to be timed starts before `now`.
    """
    layout = tree.layout
    income = 0.0
    makespan = 0.0
    lateness = 0.0
    flow_time = 0.0
    is_whole = True
    for machine in range(len(layout.machines)):
        tree.loads[machine].work = 0.0
        tree.loads[machine].tail = np.inf
    for number in range(len(layout.lots)):
        lot = layout.lots[number]
        done = tree.progress[number].done
        amount = tree.floor.lots[number].amount if done > 0 else lot.least
        if done == 0 and not lot.is_order:
            income += _hope_for_free_lot(tree, state, number, now)
        elif done > 0 or lot.is_required:
            income += lot.margin * amount
        elif tree.progress[number].most > 0 and lot.margin > 0:
            # A quote counts for as long as it could be ready in time.
            latest = min(state.longest, lot.due + state.most_lateness if lot.is_promise else np.inf)
            if now + lot.length * amount <= latest * (1 + CLEAR_OF_ROUNDING):
                income += lot.margin * amount
        if done > 0 or lot.is_required:
            is_whole = is_whole and done == lot.operation_count
            ready = _earliest_ready(tree, number, amount, now)
            late = lateness_of(ready, lot.due)
            makespan = max(makespan, ready)
            lateness += late * lot.is_promise
            income -= late * lot.late_cost
    for machine in range(len(layout.machines)):
        queue = tree.floor.machines[machine]
        load = tree.loads[machine]
        income -= layout.machines[machine].rate * (queue.work + load.work)
        flow_time += queue.ends
        if load.work > 0:
            makespan = max(makespan, max(queue.free, now) + load.work + load.tail)
    hopes = tree.hopes
    hopes[INCOME] = income
    hopes[MAKESPAN] = makespan
    hopes[LATENESS] = lateness
    hopes[FLOW_TIME] = flow_time
    hopes[EXCESS] = 0.0
    return is_whole


@kernel
def _hope_for_free_lot(tree: Tree, state: Record, number: int, now: float) -> float:
    """Return the most that a free lot can earn which has not begun, beside the like ones before it."""
    lot = tree.layout.lots[number]
    product = tree.layout.products[lot.product]
    most = tree.progress[number].most
    if lot.length > 0:
        most = min(most, max(0.0, state.longest * (1 + CLEAR_OF_ROUNDING) - now) / lot.length)
    room = product.maximum
    for other in range(product.first_free_lot, number):
        room -= tree.floor.lots[other].amount if tree.progress[other].done > 0 else most
    return max(0.0, lot.margin) * max(0.0, min(most, room))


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
def _visit(tree: Tree, state: Record, count: int) -> bool:
    """Keep the plan of so many operations if it is the best. Returns whether it is worth going on from."""
    now = 0.0
    if count > 0 and not tree.layout.facts[0].keeps_one_sequence:
        now = tree.floor.runs[tree.frames[count - 1].operation].start
    is_whole = _find_hopes(tree, state, now)
    state.work -= 2 * len(tree.layout.operations) + 10
    if not _beats(tree.judge, tree.hopes, False):
        return False
    if is_whole:
        income, excess = add_up_amounts(tree.layout, tree.floor)
        add_up_times(tree.layout, tree.floor, income, excess)
        if _beats(tree.judge, tree.floor.figures, True):
            last = len(tree.judge.ranks) - 1
            tree.judge.ranks[last].held = cost_in(tree.judge, last, tree.floor.figures, True)
            shelve(tree.shelf, BEST, tree.floor, count)
    return count < len(tree.layout.operations)


@kernel
def enumerate_plans(tree: Tree, state: Record) -> None:
    """Go on through the plans until the work is used up, or none is left."""
    if not state.has_begun:
        state.has_begun = 1
        clear(tree.layout, tree.floor)
        state.is_done = not _visit(tree, state, 0)
    while state.work > 0 and not state.is_done:
        depth = state.depth
        state.work -= 8
        if tree.frames[depth].is_placed:
            _take_back(tree, depth)
        if not _next_choice(tree, depth):
            state.depth -= 1
            state.is_done = depth == 0
            continue
        _place(tree, depth)
        if not _is_met_elsewhere(tree, depth) and _visit(tree, state, depth + 1):
            state.depth += 1
            tree.frames[depth + 1].operation = -1


class Enumeration(DetailedSearch):
    """Looks at every plan of a stage. Once it is done, none costs less than `least_cost`."""

    main = staticmethod(enumerate_plans)

    def __init__(self, plant: DetailedPlant, stage: Stage, sizes: Vector, longest: float) -> None:
        """No plan of the stage may have a makespan beyond `longest`."""
        self.plant = plant
        self.shelf = empty_shelf(plant, 1)
        frames = np.zeros(len(plant.operations) + 1, FRAME)
        frames["operation"] = -1
        progress = np.zeros(len(plant.lots), PROGRESS)
        progress["most"] = largest_lots(plant, longest, stage.ranks)
        self.arrays = Tree(
            layout_of(plant),
            empty_floor(plant),
            judge_of(stage.ranks, stage.held, sizes),
            self.shelf,
            frames,
            progress,
            np.zeros(len(plant.operations), np.int64),
            np.zeros(len(plant.stations), LOAD),
            np.zeros(plant.places.length),
        )
        self.state = self.new_state(0, "longest most_lateness", "has_begun depth")
        self.state["longest"] = longest
        self.state["most_lateness"] = stage.held[1] if len(stage.held) > 1 else math.inf

    @staticmethod
    def suits(plant: DetailedPlant, largest: Vector) -> bool:
        """Return whether it can list the plans with lots of at most these amounts, and bound them."""
        has_ranges = any(
            lot.is_divisible and most > lot.least for lot, most in zip(plant.lots, largest, strict=True)
        )
        has_only_real_lots = all(plant.operations_of(number) for number in range(len(plant.lots)))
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
