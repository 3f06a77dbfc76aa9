"""A whole new schedule for given amounts, by a dispatching rule whose settings are drawn at random.

At each turn the next steps of the most urgent lots compete. The one that can start soonest wins, after
allowances for its urgency and for the changeover and set-up that it would need.
"""

import numpy as np

from models.kernels.detailed.layout import Layout
from models.kernels.detailed.timing import Floor, append, clear, soonest_option, timing_of
from models.kernels.kernel import Numbers, Record, Records, kernel, record_type, uniform

# A lot that competes. `work` is what its remaining steps take at the least.
RIVAL = record_type("work", "operation end")
MOST_RIVALS = 80
FEWEST_RIVALS = 4


@kernel
def _between(state: Record, low: float, high: float) -> float:
    """Return a random number in a range, whose logarithm is evenly spread."""
    return low * (high / low) ** uniform(state)


@kernel
def dispatch(layout: Layout, floor: Floor, by_urgency: Numbers, rivals: Records, state: Record) -> int:
    """Time all lots that have an amount, and return how many operations they have."""
    most_rivals = int(_between(state, FEWEST_RIVALS, MOST_RIVALS))
    thrift = _between(state, 0.2, 3.0)
    weight_of_urgency = _between(state, 0.02, 1.0)
    weight_of_waste = _between(state, 0.2, 6.0)
    # A step is due this many times the remaining work before its lot is.
    allowance = _between(state, 0.3, 4.0)
    # Among lots that are late anyway, the shorter go first.
    weight_of_length = _between(state, 0.3, 6.0)

    clear(layout, floor)
    count = 0
    rival_count = 0
    admitted = 0
    while True:
        while rival_count < most_rivals and admitted < len(by_urgency):
            rival_count += _admit(layout, floor, by_urgency[admitted], rivals[rival_count])
            admitted += 1
        if rival_count == 0:
            return count

        winner = 0
        winning_option = 0
        least = np.inf
        for number in range(rival_count):
            rival = rivals[number]
            step = layout.operations[rival.operation]
            lot = floor.lots[step.lot]
            option = soonest_option(layout, floor, rival.operation, thrift)
            changeover, start, end = timing_of(layout, floor, lot, layout.options[option])
            waste = changeover + end - start - step.rate * lot.amount
            due = layout.lots[step.lot].due
            urgency = min(due, state.reach) - allowance * rival.work
            if due < np.inf:
                urgency = max(urgency, start + weight_of_length * rival.work)
            cost = start + weight_of_waste * waste + weight_of_urgency * urgency
            if cost < least:
                least = cost
                winner = number
                winning_option = option
        state.work -= 3 * rival_count

        rival = rivals[winner]
        step = layout.operations[rival.operation]
        append(layout, floor, rival.operation, winning_option, count)
        count += 1
        rival.work -= step.rate * floor.lots[step.lot].amount
        rival.operation += 1
        while layout.facts[0].keeps_one_sequence and rival.operation < rival.end:
            append(layout, floor, rival.operation, layout.operations[rival.operation].first_option, count)
            count += 1
            rival.operation += 1
        if rival.operation == rival.end:
            rival_count -= 1
            last = rivals[rival_count]
            rival.work, rival.operation, rival.end = last.work, last.operation, last.end


@kernel
def _admit(layout: Layout, floor: Floor, number: int, rival: Record) -> int:
    """Make a lot a rival if it has any work. Returns how many rivals that adds."""
    lot = layout.lots[number]
    amount = floor.lots[number].amount
    rival.operation = lot.first_operation
    rival.end = lot.first_operation + lot.operation_count
    rival.work = 0.0
    for operation in range(rival.operation, rival.end):
        rival.work += layout.operations[operation].rate * amount
    return 1 if amount > 0 and lot.operation_count > 0 else 0
