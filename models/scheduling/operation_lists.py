"""Shops in which each machine has a sequence of its own. A sequence lists the operations."""

from dataclasses import replace

import numpy as np

from models.plant.configuration import Configuration
from models.plant.shop import Indices, Vector
from models.scheduling.dispatching import dispatched, with_machines
from models.scheduling.scheduler import NetworkScheduler
from models.scheduling.tabu import shortened
from models.tolerances import ROUNDING_ERROR

# A tabu search makes this many steps for each operation. So that it stays short however large the shop is,
# its steps times the number of operations are limited too.
TABU_STEPS_PER_OPERATION = 10
TABU_WORK = 6_000

# How `nearby` changes a sequence: it begins afresh with disturbed urgencies, or it shifts a few lots in time.
CHANCE_OF_A_FRESH_START = 0.1
URGENCY_SPREAD = 0.3
# The spread of a shift, as a share of the latest start.
SHIFT_SPREAD = 0.25
TABU_EFFORTS = (0.1, 1.0)


class OperationLists(NetworkScheduler):
    """Schedules job shops, open shops, and flow shops in which lots may overtake at a station."""

    def first_guess(self, amounts: Vector) -> Configuration:
        """Return the order in which a dispatcher would start the operations."""
        return self._dispatched(amounts, urgency_spread=0)

    def best(self, amounts: Vector, start: Configuration | None = None) -> Configuration:
        """Shorten the given order, or else a dispatcher's, by a brief tabu search."""
        start = self.first_guess(amounts) if start is None else self.fitted(start, amounts)
        improved = self._shortened(amounts, start)
        if self.makespan(amounts, improved) < (1 - ROUNDING_ERROR) * self.makespan(amounts, start):
            return improved
        return start

    def nearby(self, amounts: Vector, configuration: Configuration | None) -> Configuration:
        """Shift a few lots in time, or now and then begin afresh, and shorten the result."""
        assert configuration is not None
        workload = self.workload
        random = self.random
        disturbed = self._disturbed(amounts)
        sequence = configuration.sequence
        if random.random() < CHANCE_OF_A_FRESH_START or len(sequence) == 0:
            return self._shortened(disturbed, self._dispatched(disturbed, URGENCY_SPREAD))

        lengths = workload.lengths(workload.layout.values(amounts))
        starts = np.array(self.network(self.fitted(configuration, amounts)).times(lengths).starts)
        latest = starts.max()
        new_lots = np.flatnonzero((disturbed > 0) & (amounts == 0))
        for lot in (*new_lots, workload.lot_of[random.choice(sequence)]):
            route = workload.routes[lot]
            if amounts[lot] == 0:
                starts[route] = random.uniform(0, latest, len(route))
            else:
                starts[route] += random.normal(
                    0, SHIFT_SPREAD * latest, len(route) if workload.is_open else 1
                )
        shifted = self._along_routes(sequence[np.argsort(starts[sequence], kind="stable")])
        start = with_machines(workload, disturbed, shifted)
        return self._shortened(disturbed, start, random.choice(TABU_EFFORTS))

    def adopted(self, amounts: Vector, foreign: Configuration) -> Configuration:
        """Keep the order and the machines of the operations that this version of the plant has too."""
        workload = self.workload
        units = np.zeros(workload.operation_count, dtype=np.intp)
        if foreign.visits is None:
            listed = workload.operations_of(foreign.sequence.tolist())
        else:
            own_numbers = [
                workload.operation_at.get((lot, station)) for lot, station in foreign.visits.tolist()
            ]
            listed = []
            for foreign_number in foreign.sequence.tolist():
                operation = own_numbers[foreign_number]
                if operation is not None:
                    listed.append(operation)
                    if foreign.units is not None:
                        units[operation] = foreign.units[foreign_number]
        with_new_operations = dict.fromkeys([*listed, *range(workload.operation_count)])
        return Configuration(
            self._along_routes(np.array(list(with_new_operations), dtype=np.intp)),
            workload.layout.choices(amounts),
            # A station may have fewer machines here.
            units % workload.shop.counts[workload.station_of] if workload.has_stations else None,
            workload.visits,
        )

    def _dispatched(self, amounts: Vector, urgency_spread: float) -> Configuration:
        """The more work a lot has left, the more urgent it is."""
        workload = self.workload
        durations, _ = workload.durations_and_delays(workload.layout.values(amounts))
        if workload.is_open:
            urgency = workload.by_lot(durations)[workload.lot_of]
        else:
            _, later_work = workload.sums_along_route(durations)
            urgency = durations + later_work
        if urgency_spread > 0:
            urgency *= np.exp(self.random.normal(0, urgency_spread, len(urgency)))
        sequence = np.array(dispatched(workload, durations, urgency), dtype=np.intp)
        return with_machines(workload, amounts, sequence)

    def _shortened(self, amounts: Vector, start: Configuration, effort: float = 1.0) -> Configuration:
        workload = self.workload
        durations, _ = workload.durations_and_delays(workload.layout.values(amounts))
        is_run = durations[start.sequence] > 0
        running = start.sequence[is_run].tolist()
        steps = min(TABU_STEPS_PER_OPERATION * len(running), TABU_WORK / max(1, len(running)))
        order = shortened(workload, amounts, running, start.units, int(effort * steps) + 2, self.random)
        sequence = np.concatenate([start.sequence[~is_run], np.array(order, dtype=np.intp)])
        return replace(start, sequence=sequence, choices=workload.layout.choices(amounts))

    def _along_routes(self, sequence: Indices) -> Indices:
        """Let each lot keep its places in the sequence, and fill them in the order of its route."""
        if self.workload.is_open:
            return sequence
        remaining = [iter(route) for route in self.workload.routes]
        return np.array([next(remaining[lot]) for lot in self.workload.lot_of[sequence].tolist()], np.intp)
