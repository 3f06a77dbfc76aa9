"""The timing function: when each operation of a list can start.

Every start time in Python comes from `time_operations`. Its compiled twin is `models/kernels/timing.py`, and
the tests hold the two against each other.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from models.plant.lots import NONE
from models.plant.workload import Lengths


class Times(NamedTuple):
    """By operation. An operation that was not listed has times of 0."""

    starts: list[float]
    ends: list[float]
    # The operation that each one had to wait for last, or NONE.
    causes: list[int]


class Leader(NamedTuple):
    """An operation that another must follow, and whether the two are of one lot."""

    operation: int
    is_same_lot: bool


def time_operations(
    order: Iterable[int],
    lots: Sequence[int],
    machines: list[int],
    lengths: Lengths,
    *,
    backwards: bool = False,
    machine_choices: Sequence[range] | None = None,
    leaders: Mapping[int, Sequence[Leader]] | None = None,
) -> Times:
    """Put each operation in turn at the end of its machine's queue, as early as its lot allows.

    `lots` and `machines` give each operation's own.

    - With `backwards`, time runs from the end of the schedule, and `order` must be reversed too. An end is
      then the least time from the operation's real start until all is done.
    - With `machine_choices`, each operation takes the best of its choices, which is written to `machines`.
    - `leaders` names further operations to wait for, where only part of the order is known.
    """
    durations, delays = lengths
    starts = [0.0] * len(durations)
    ends = [0.0] * len(durations)
    causes = [NONE] * len(durations)
    last_of_lot: dict[int, int] = {}
    last_on_machine: dict[int, int] = {}

    for operation in order:
        lot = lots[operation]
        cause = last_of_lot.get(lot, NONE)
        # A delay belongs to the operation that comes first in real time.
        start = ends[cause] + delays[operation if backwards else cause]

        if machine_choices:
            free_times = {
                machine: ends[last_on_machine.get(machine, NONE)] for machine in machine_choices[operation]
            }
            machines[operation] = _best_machine(free_times, start)
        machine = machines[operation]
        occupant = last_on_machine.get(machine, NONE)
        if occupant != NONE and ends[occupant] >= start:
            start = ends[occupant]
            cause = occupant

        if leaders:
            for leader, is_same_lot in leaders.get(operation, ()):
                ready = ends[leader]
                if is_same_lot:
                    ready += delays[operation if backwards else leader]
                if ready >= start:
                    start = ready
                    cause = leader

        starts[operation] = start
        ends[operation] = start + durations[operation]
        causes[operation] = cause
        last_of_lot[lot] = last_on_machine[machine] = operation
    return Times(starts, ends, causes)


def _best_machine(free_times: dict[int, float], arrival: float) -> int:
    """Return the machine where a lot starts first. Of several, the one freed last wastes the least time."""
    return min(free_times, key=lambda machine: (max(arrival, free_times[machine]), -free_times[machine]))
