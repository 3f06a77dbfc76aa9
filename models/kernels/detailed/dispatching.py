"""A whole new schedule for given amounts, by a dispatching rule whose settings are searched for.

At each turn the next steps of the most urgent lots compete. The one that can start soonest wins, after
allowances for its urgency and for the changeover, set-up and slower machine that it would need.
"""

from typing import NamedTuple

import numpy as np

from models.detailed.arranging import by_urgency
from models.detailed.plant import DetailedPlant
from models.kernels.detailed.layout import Layout
from models.kernels.detailed.timing import Floor, append, clear, soonest_option, timing_of
from models.kernels.kernel import Floats, Numbers, Record, Records, kernel, record_type, uniform

# A lot that competes. `work` is what its remaining steps take at the least. `machines` has a bit for each
# machine that its next step can take, and its `cost` and `option` hold until one of those gets more work.
RIVAL = record_type("work cost", "operation end option machines")
BITS = 62
MOST_RIVALS = 300

# Each setting with its range. A step is due `allowance` times the remaining work before its lot is. Among
# lots that are late anyway, the shorter go first by the weight of the length.
RANGES = {
    "rivals": (4, MOST_RIVALS),
    "thrift": (0.1, 10),
    "weight_of_urgency": (0.005, 1),
    "weight_of_waste": (0.1, 10),
    "allowance": (0.3, 8),
    "weight_of_length": (0.3, 100),
}
RIVALS, THRIFT, WEIGHT_OF_URGENCY, WEIGHT_OF_WASTE, ALLOWANCE, WEIGHT_OF_LENGTH = range(len(RANGES))
# A promise presses this many times as hard as the dearest late cost.
PRESSURE_OF_A_PROMISE = 3.0


class Dispatcher(NamedTuple):
    """What the rule works with."""

    urgent_lots: Numbers
    # By lot, how much its lateness matters beside that of the others.
    pressures: Floats
    rivals: Records
    # The settings: the ends of their ranges, those of the last rule, and those of the best so far.
    lowest: Floats
    highest: Floats
    tried: Floats
    best: Floats


def dispatcher_of(plant: DetailedPlant, best_rule: Floats | None = None) -> Dispatcher:
    """Return the arrays for a plant. Unless one is given, the best rule so far is the middle one."""
    lowest, highest = np.array(list(RANGES.values()), dtype=float).T.copy()
    rule = np.sqrt(lowest * highest) if best_rule is None else best_rule
    costs = np.array([(lot.order and lot.order.late_cost) or 0.0 for lot in plant.lots], dtype=float)
    pressures = np.where(costs > 0, costs, PRESSURE_OF_A_PROMISE * costs.max(initial=0) or 1.0)
    return Dispatcher(
        np.array(by_urgency(plant), np.uint32),
        pressures / pressures.mean() if len(pressures) else pressures,
        np.zeros(MOST_RIVALS, RIVAL),
        lowest,
        highest,
        rule.copy(),
        rule.copy(),
    )


@kernel
def draw_rule(dispatcher: Dispatcher, state: Record, spread: float) -> None:
    """Choose the next rule. Each setting is within the share `spread` of its range from the best rule's."""
    for number in range(len(dispatcher.best)):
        reach = (dispatcher.highest[number] / dispatcher.lowest[number]) ** spread
        low = max(dispatcher.lowest[number], dispatcher.best[number] / reach)
        high = min(dispatcher.highest[number], dispatcher.best[number] * reach)
        dispatcher.tried[number] = low * (high / low) ** uniform(state)


@kernel
def _weigh(layout: Layout, floor: Floor, dispatcher: Dispatcher, state: Record, rival: Record) -> None:
    """Work out a rival's best option, and what it costs under the rule."""
    rule = dispatcher.tried
    step = layout.operations[rival.operation]
    lot = floor.lots[step.lot]
    rival.option = soonest_option(layout, floor, rival.operation, rule[THRIFT])
    busy, start, _, _ = timing_of(layout, floor, lot, layout.options[rival.option])
    waste = busy - step.rate * lot.amount
    due = layout.lots[step.lot].due
    urgency = state.reach - rule[ALLOWANCE] * rival.work
    if due < np.inf:
        slack = max(due - rule[ALLOWANCE] * rival.work - start, rule[WEIGHT_OF_LENGTH] * rival.work)
        urgency = start + slack / dispatcher.pressures[step.lot]
    rival.cost = start + rule[WEIGHT_OF_WASTE] * waste + rule[WEIGHT_OF_URGENCY] * urgency
    rival.machines = 0
    for option in range(step.first_option, step.first_option + step.option_count):
        rival.machines |= 1 << (layout.options[option].machine % BITS)
    state.work -= 2 + step.option_count


@kernel
def _admit(layout: Layout, floor: Floor, number: int, rival: Record) -> bool:
    """Fill in a rival for a lot, and return whether that has any work."""
    lot = layout.lots[number]
    amount = floor.lots[number].amount
    rival.operation = lot.first_operation
    rival.end = lot.first_operation + lot.operation_count
    rival.machines = -1
    rival.work = 0.0
    for operation in range(rival.operation, rival.end):
        rival.work += layout.operations[operation].rate * amount
    return amount > 0 and lot.operation_count > 0


@kernel
def dispatch(layout: Layout, floor: Floor, dispatcher: Dispatcher, state: Record) -> int:
    """Time all lots that have an amount by the rule that was drawn. Returns how many operations they have."""
    rivals = dispatcher.rivals
    clear(layout, floor)
    count = 0
    rival_count = 0
    admitted = 0
    busier_machines = -1
    while True:
        while rival_count < int(dispatcher.tried[RIVALS]) and admitted < len(dispatcher.urgent_lots):
            rival_count += int(_admit(layout, floor, dispatcher.urgent_lots[admitted], rivals[rival_count]))
            admitted += 1
        if rival_count == 0:
            return count

        winner = 0
        for number in range(rival_count):
            if rivals[number].machines & busier_machines:
                _weigh(layout, floor, dispatcher, state, rivals[number])
            if rivals[number].cost < rivals[winner].cost:
                winner = number
        state.work -= rival_count // 4

        rival = rivals[winner]
        step = layout.operations[rival.operation]
        append(layout, floor, rival.operation, rival.option, count)
        count += 1
        busier_machines = 1 << (layout.options[rival.option].machine % BITS)
        rival.work -= step.rate * floor.lots[step.lot].amount
        rival.operation += 1
        while layout.facts[0].keeps_one_sequence and rival.operation < rival.end:
            append(layout, floor, rival.operation, layout.operations[rival.operation].first_option, count)
            count += 1
            busier_machines = -1
            rival.operation += 1
        if rival.operation == rival.end:
            rival_count -= 1
            last = rivals[rival_count]
            rival.work, rival.operation, rival.end = last.work, last.operation, last.end
        rival.machines = -1
