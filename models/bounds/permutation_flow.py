"""The flow shop whose machines all keep one sequence.

A *case* is a node of the branch and bound tree. Its partial order, `known`, fixes the first few lots and the
last few, and the lots between them are *open*. Its bounds run through the first lots, across the open middle,
and through the last lots. A lot that is fixed at one end can then no longer help at the other.
"""

from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np

from models.bounds.first_and_last import FirstAndLast
from models.bounds.interfaces import PartialOrder, Rule
from models.bounds.longest_paths import NetworkBounds
from models.bounds.station_ramps import CUTS_PER_ROUND, LineRamps, busiest_stations
from models.plant.configuration import Configuration
from models.plant.lot_values import AMOUNT, MADE
from models.plant.lots import NONE
from models.plant.shop import Indices, Mask, Vector
from models.plant.workload import Workload
from models.scheduling.campbell_dudek_smith import campbell_dudek_smith
from models.scheduling.network import Network
from models.scheduling.scheduler import NetworkScheduler


class FixedEnds:
    """The first and the last lots of a case, timed for one relaxed solution.

    A lot may pass by a machine. So a path that leaves the first lots at one station, and goes on at another,
    is real only if it leaves from a lot that visits both. Where there is no such lot, the operation is
    NONE, and its time 0.
    """

    def __init__(self, workload: Workload, known: PartialOrder, solution: Vector) -> None:
        self._workload = workload
        self.known = known
        self.solution = solution
        lengths = workload.lengths(solution)
        self._head = Network(workload, workload.operations_of(known.first)).timing(lengths)
        self._tail = Network(workload, workload.operations_of(known.last)).timing(lengths)
        self._leaving = self._innermost_operations(known.first)
        self._entering = self._innermost_operations(known.last[::-1])

    def time_before(self, stations: Indices, next_stations: Indices) -> Vector:
        """Return when the first lots leave each station, on a path that goes on at the next one."""
        return np.take(self._head.ends, self._leaving[stations, next_stations])

    def time_after(self, stations: Indices, previous_stations: Indices) -> Vector:
        """Return how long the last lots take from each station on, on a path that comes from the previous."""
        return np.take(self._tail.tails, self._entering[stations, previous_stations])

    def terms_before(self, station: int, next_station: int) -> Vector:
        """Return the path behind one entry of `time_before`, as coefficients over the values."""
        # The machine is free once the operation ends, however long its lot then rests.
        path = self._head.path_to(self._leaving.item(station, next_station))
        return self._workload.lags.path_terms(path, self.solution, with_last_wait=False)

    def terms_after(self, station: int, previous_station: int) -> Vector:
        """Return the path behind one entry of `time_after`, as coefficients over the values."""
        path = self._tail.path_from(self._entering.item(station, previous_station))
        return self._workload.lags.path_terms(path, self.solution)

    def _innermost_operations(self, outside_in: tuple[int, ...]) -> Indices:
        """Return a table whose [a, b] is the operation at a of the innermost lot that visits a and b."""
        workload = self._workload
        operations = np.full((workload.station_count, workload.station_count), NONE)
        for lot in outside_in:
            route = np.array(workload.routes[lot], dtype=np.intp)[:, np.newaxis]
            stations = workload.station_of[route]
            # Inner lots overwrite outer ones.
            operations[stations, stations.T] = route
        return operations


class PermutationFlow(NetworkBounds):
    """Bounds and cases for a line of single machines."""

    def __init__(self, scheduler: NetworkScheduler, steps: Vector) -> None:
        """`steps` has what each lot's amount is a multiple of, or 0 where it is divisible."""
        super().__init__(scheduler)
        workload = self.workload
        self._ramps = LineRamps(workload)
        self._first_and_last = FirstAndLast(workload)
        # A lot with a set-up, a minimum or a step has a least size. Any other can hold a place with no
        # amount.
        self._has_least_size = workload.layout.has_start_cost | (steps > 0)
        self._all_visit_all = bool(workload.is_visited.all())
        self._cached_ends: FixedEnds | None = None

    def least_makespan(self, amounts: Vector, known: PartialOrder) -> float:
        """Each machine waits for some lot to reach it, does its work, and leaves some lot to be finished."""
        workload = self.workload
        values = workload.layout.values(amounts)
        durations = workload.station_durations(amounts)
        before, after = map(workload.by_station, workload.route_margins(values))
        is_run = durations > 0
        least_before = before.min(axis=1, where=is_run, initial=np.inf)
        least_after = after.min(axis=1, where=is_run, initial=np.inf)
        through_machines = (least_before + durations.sum(axis=1) + least_after)[is_run.any(axis=1)]
        return float(max(through_machines.max(initial=0), workload.lot_lengths(values).max()))

    def completion(self, amounts: Vector, known: PartialOrder) -> Configuration:
        guide = campbell_dudek_smith(self.workload, amounts, tries=1)[0]
        middle = guide[self._is_open(known)[guide]].tolist()
        sequence = np.array([*known.left_out, *known.first, *middle, *known.last], dtype=np.intp)
        if not self._all_visit_all:
            # A lot that is not made would tie together machines that the others pass by, unless it goes
            # first.
            sequence = sequence[np.argsort(amounts[sequence] > 0, kind="stable")]
        return Configuration(sequence)

    def order_rules(self, solution: Vector, known: PartialOrder, slack: float) -> list[Rule]:
        """Return the rules of the paths that are longer than the solution's makespan."""
        middle = np.flatnonzero(self._is_open(known))
        if self._is_settled(middle):
            order = self.workload.operations_of([*known.first, *middle.tolist(), *known.last])
            timing = Network(self.workload, order).timing(self.workload.lengths(solution))
            return self._long_paths(solution, timing, slack)
        return self._paths_across(middle, self._fixed_ends(known, solution), solution, slack)

    def cuts(self, solution: Vector, known: PartialOrder, slack: float) -> list[Rule]:
        """Return broken rules on how long the stations idle while the line fills and drains."""
        # Once both ends have a lot, the paths through them say more than these do.
        rules = [] if known.first and known.last else self._first_and_last.cuts(solution, slack)
        table = self._ramps.for_solution(solution)
        if table is None:
            return rules
        if known.is_empty:
            return rules + [cut.rule for cut in table.cuts.most_broken(solution, slack, CUTS_PER_ROUND)]

        # The open lots' ramps begin where the paths through the first lots end, and likewise at the back.
        workload = self.workload
        layout = workload.layout
        is_open = self._is_open(known)
        ends = self._fixed_ends(known, solution)
        feeders, stations, drains = table.span_columns
        fixed_work = workload.by_station(workload.durations_and_delays(solution)[0]) @ ~is_open
        # The time until the open lots begin and after they end, less the fixed lots' work, is idle already.
        idle_used = (
            ends.time_before(feeders, stations) + ends.time_after(drains, stations) - fixed_work[stations]
        )
        for ramp, rule in table.cuts.most_broken(solution, slack, CUTS_PER_ROUND, is_open, idle_used):
            station = stations[ramp]
            rule[: layout.width] += (
                ends.terms_before(feeders[ramp], station)
                + ends.terms_after(drains[ramp], station)
                - layout.terms(
                    workload.station_times[station] * ~is_open, workload.station_setups[station] * ~is_open
                )
            )
            rules.append(rule)
        return rules

    def cuts_hold_everywhere(self, known: PartialOrder) -> bool:
        return known.is_empty

    def branches(self, solution: Vector, known: PartialOrder) -> list[PartialOrder]:
        """Give each open lot the next place, at the front and at the back by turns."""
        middle = np.flatnonzero(self._is_open(known))
        if self._is_settled(middle):
            return []
        cases = []
        if self._has_least_size[middle].all():
            # In this case no further lot is made. In each of the others, the lot that is placed is.
            cases.append(replace(known, left_out=tuple(middle.tolist())))
        # The last case is tried first, so the lots that the solution makes come last.
        for lot in sorted(middle.tolist(), key=lambda lot: solution[lot] > 0):
            if len(known.first) <= len(known.last):
                cases.append(replace(known, first=(*known.first, lot)))
            else:
                cases.append(replace(known, last=(lot, *known.last)))
        return cases

    def _fixed_ends(self, known: PartialOrder, solution: Vector) -> FixedEnds:
        """Return the timed ends. They are kept, since `order_rules` and `cuts` need the same in a round."""
        ends = self._cached_ends
        if ends is None or ends.known is not known or ends.solution is not solution:
            ends = self._cached_ends = FixedEnds(self.workload, known, solution)
        return ends

    def _is_open(self, known: PartialOrder) -> Mask:
        is_open = np.ones(self.workload.lot_count, dtype=bool)
        is_open[[*known.first, *known.last, *known.left_out]] = False
        return is_open

    def _is_settled(self, middle: Indices) -> bool:
        """Return whether the open lots leave only one sequence."""
        if len(middle) == 1:
            # Where lots pass machines by, it matters whether the last open lot holds its place or is left
            # out.
            return self._all_visit_all or not self._has_least_size[middle[0]]
        return len(middle) == 0

    def _paths_across(self, middle: Indices, ends: FixedEnds, solution: Vector, slack: float) -> list[Rule]:
        """Return the broken rules of the paths that cross the middle from one station down to another.

        Such a path comes down with one *turning* lot. Each other open lot counts on the upstream station if
        it runs before that one, and otherwise on the downstream one. So it adds at least its shorter time.
        """
        workload = self.workload
        layout = workload.layout
        pairs = combinations_with_replacement(busiest_stations(workload, solution), 2)
        upstream, downstream = np.array(list(pairs)).T

        # The tables from here on have a row for each pair of stations, and a column for each open lot.
        times = workload.station_times[:, middle]
        min_lots = workload.shop.min_lots[middle]
        shortest_durations = workload.station_setups[:, middle] + times * min_lots
        # A linear lower bound on the shorter of a lot's two times, which is exact for its smallest size.
        shorter_per_unit = np.minimum(times[upstream], times[downstream])
        shorter_per_lot = (
            np.minimum(shortest_durations[upstream], shortest_durations[downstream])
            - shorter_per_unit * min_lots
        )
        shorter = shorter_per_unit * solution[middle] + shorter_per_lot * layout.block(solution, MADE)[middle]

        # A delay is the wait after an operation, less what transfer batches let the next one overlap.
        durations, delays = (
            workload.by_station(part)[:, middle] for part in workload.durations_and_delays(solution)
        )
        lot_ends = (durations + delays).cumsum(axis=0) - delays
        turning_paths = lot_ends[downstream] - (lot_ends - durations)[upstream]
        can_turn = workload.is_visited[:, middle][upstream] & workload.is_visited[:, middle][downstream]
        extra_if_turning = np.where(can_turn, turning_paths - shorter, -np.inf)
        lengths = ends.time_before(upstream, downstream) + shorter.sum(axis=1) + extra_if_turning.max(axis=1)
        lengths += ends.time_after(downstream, upstream)

        rules = []
        allowed = self._makespan_in(solution) + slack
        for pair in np.argsort(-lengths)[:CUTS_PER_ROUND].tolist():
            if lengths[pair] <= allowed:
                break
            turning = extra_if_turning[pair].argmax()
            route = workload.routes[middle[turning]]
            down = [step for step in route if upstream[pair] <= workload.station_of[step] <= downstream[pair]]
            terms = workload.lags.path_terms(down, solution, with_last_wait=False)
            terms += ends.terms_before(upstream[pair], downstream[pair]) + ends.terms_after(
                downstream[pair], upstream[pair]
            )
            others = np.arange(len(middle)) != turning
            layout.block(terms, AMOUNT)[middle] += shorter_per_unit[pair] * others
            layout.block(terms, MADE)[middle] += shorter_per_lot[pair] * others
            rules.append(self._within_makespan(terms))
        return rules
