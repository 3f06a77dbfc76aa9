"""Lower bounds on the makespan from one station alone.

Each operation there has a *head*, the time before it can start, and a *tail*, the time that must follow it.
"""

import heapq
import math

from models.scheduling.network import Timing


def jackson_bound(timing: Timing, group: list[int]) -> float:
    """Return the makespan on one machine if an operation may be interrupted for one with a longer tail."""
    durations = timing.durations
    arrivals = sorted(
        (timing.starts[operation], timing.tails[operation] - durations[operation], durations[operation])
        for operation in group
        if durations[operation] > 0
    )
    # A heap of the operations that have arrived: each one's tail, negated so that the longest comes first,
    # and the work that it has left.
    waiting: list[tuple[float, float]] = []
    now = 0.0
    bound = 0.0
    # One more arrival, which never comes, lets the machine finish all that is waiting.
    for arrival, tail, duration in [*arrivals, (math.inf, 0.0, 0.0)]:
        while waiting and now < arrival:
            negated_tail, work_left = heapq.heappop(waiting)
            if now + work_left > arrival:
                heapq.heappush(waiting, (negated_tail, now + work_left - arrival))
                break
            now += work_left
            bound = max(bound, now - negated_tail)
        now = arrival
        heapq.heappush(waiting, (-tail, duration))
    return bound


def carlier_bound(timing: Timing, queue: list[int], machines: int) -> float:
    """Return Carlier's bound (1987): each machine waits for a lot of its own, and leaves one to finish."""
    durations = timing.durations
    running = [operation for operation in queue if durations[operation] > 0]
    if len(running) < machines:
        return 0.0
    heads = heapq.nsmallest(machines, (timing.starts[operation] for operation in running))
    tails = heapq.nsmallest(
        machines, (timing.tails[operation] - durations[operation] for operation in running)
    )
    return (sum(heads) + sum(durations[operation] for operation in running) + sum(tails)) / machines
