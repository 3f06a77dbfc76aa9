"""The best arrangement that keeps an own plan's instructions, which the compiled searches know nothing of.

Arrangements are judged by the limits that they break, their lateness, their makespan and their income, in
that order. A local search finds a good one, and in a small plant a listing of all others proves it.
"""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from goalprog.engine.baseline.bounds import Bounds
from goalprog.engine.baseline.instructions import Instructions
from goalprog.engine.search.deadline import Deadline, OutOfTime, count_as_spent
from models.detailed.arranging import by_urgency
from models.detailed.figures import EXCESS, FLOW_TIME, INCOME, LATENESS, MAKESPAN
from models.detailed.plant import Arrangement
from models.kernels.detailed.scoring import add_up_amounts, add_up_times
from models.kernels.detailed.timed import floor_with, layout_as_lists
from models.kernels.detailed.timing import append, clear, timing_of

MOST_OPERATIONS_LISTED = 60
MOST_STATES_REMEMBERED = 200_000
# Where effort is counted, timing one operation stands for this many seconds.
SECONDS_PER_TIMING = 5e-6
# The local search stops after so many fruitless moves for each operation: before a listing, and for good.
MOVES_BEFORE_LISTING = 10
MOVES_BEFORE_GIVING_UP = 300
# A move is accepted if it is no worse than the arrangement of this many moves ago.
MOVES_REMEMBERED = 20
SHARE_FOR_LISTING = 0.6
# Costs are compared to this many digits, since further ones are rounding.
DIGITS = 10
# In place of an option: whichever is through soonest.
SOONEST = -1

# The excess, the lateness, the makespan, the income with a minus sign, and the flow time as a tie-break.
Cost = tuple[float, ...]


def _rounded(*figures: float) -> Cost:
    return tuple(float(f"{figure:.{DIGITS}g}") for figure in figures)


class ObeyingSearch:
    """Holds the best arrangement so far that keeps the instructions."""

    def __init__(self, instructions: Instructions, random: np.random.Generator) -> None:
        self._instructions = instructions
        self._plant = plant = instructions.plant
        self._random = random
        self._layout = layout_as_lists(plant)
        self._floor = floor_with(self._layout, plant, instructions.amounts.tolist())
        self._of_amounts = add_up_amounts(self._layout, self._floor)
        self._lot_of = [operation.lot for operation in plant.operations]
        self._turn_of = [instructions.turns[lot] for lot in self._lot_of]
        self._with_choice = [
            number for number, options in enumerate(instructions.options) if len(options) > 1
        ]
        self._cost: Cost = (math.inf,)
        self._sequence: list[int] = []
        self._options: list[int] = []
        urgent_first = [operation for lot in by_urgency(plant) for operation in plant.operations_of(lot)]
        self._tried(urgent_first, [SOONEST] * len(plant.operations))

    @property
    def best(self) -> Arrangement:
        """The best arrangement so far."""
        sequence, options = (np.array(numbers, dtype=np.intp) for numbers in (self._sequence, self._options))
        return Arrangement(self._instructions.amounts, sequence, options)

    def offer(self, arrangement: Arrangement) -> None:
        """Try the arrangements that are most like this one, and keep the instructions."""
        pairs = zip(arrangement.options.tolist(), self._instructions.options, strict=True)
        options = [option if option in allowed else SOONEST for option, allowed in pairs]
        self._tried(arrangement.sequence.tolist(), options)
        self._tried(arrangement.sequence.tolist(), [SOONEST] * len(options))

    def run(self, deadline: Deadline) -> bool:
        """Search until the deadline at most, and return whether the best arrangement is proven."""
        if self._instructions.orders_all_operations and not self._with_choice:
            return True
        if len(self._lot_of) <= MOST_OPERATIONS_LISTED:
            self._improve(MOVES_BEFORE_LISTING, deadline.share(1 - SHARE_FOR_LISTING))
            with suppress(OutOfTime):
                self._list_all(deadline.share(SHARE_FOR_LISTING))
                return True
        self._improve(MOVES_BEFORE_GIVING_UP, deadline)
        return False

    # Timing

    def _tried(self, sequence: list[int], options: list[int]) -> tuple[Cost, list[int], list[int]]:
        """Time the nearest allowed order of operations. Returns its cost, that order and its options."""
        sequence = self._in_allowed_order(sequence)
        options = list(options)
        clear(self._layout, self._floor)
        for place, operation in enumerate(sequence):
            if options[operation] == SOONEST:
                options[operation] = self._soonest_first(operation)[0]
            append(self._layout, self._floor, operation, options[operation], place)
        count_as_spent(SECONDS_PER_TIMING * len(sequence))
        return self._judged(sequence), sequence, options

    def _judged(self, sequence: list[int]) -> Cost:
        """Return the cost of the arrangement that has just been timed, and keep it if it is the best."""
        add_up_times(self._layout, self._floor, *self._of_amounts)
        figures = self._floor.figures
        cost = _rounded(
            figures[EXCESS], figures[LATENESS], figures[MAKESPAN], -figures[INCOME], figures[FLOW_TIME]
        )
        if cost < self._cost:
            self._cost, self._sequence = cost, list(sequence)
            self._options = [run.option for run in self._floor.runs]
        return cost

    def _soonest_first(self, operation: int) -> list[int]:
        """Return an operation's allowed options, by when it would be through them."""
        options = self._instructions.options[operation]
        if len(options) == 1:
            return options
        layout, lot = self._layout, self._floor.lots[self._lot_of[operation]]

        def time_through(number: int) -> float:
            option = layout.options[number]
            return timing_of(layout, self._floor, lot, option)[2] + option.wait

        return sorted(options, key=time_through)

    def _in_allowed_order(self, sequence: list[int]) -> list[int]:
        """Return the operations with those that have turns sorted among themselves, and routes kept."""
        plant, turn_of = self._plant, self._turn_of
        with_turns = [operation for operation in sequence if turn_of[operation] is not None]
        in_turn = iter(sorted(with_turns, key=lambda operation: turn_of[operation] or 0.0))
        sequence = [operation if turn_of[operation] is None else next(in_turn) for operation in sequence]
        if plant.is_open:
            return sequence
        lots = [self._lot_of[operation] for operation in sequence]
        routes = {lot: iter(plant.operations_of(lot)) for lot in dict.fromkeys(lots)}
        if plant.keeps_one_sequence:
            return [operation for route in routes.values() for operation in route]
        return [next(routes[lot]) for lot in lots]

    # Local search

    def _improve(self, moves_per_operation: int, deadline: Deadline) -> None:
        """Climb by late acceptance, until so many moves in a row have brought nothing."""
        present = self._cost, self._sequence, self._options
        earlier_costs = deque([self._cost] * MOVES_REMEMBERED, MOVES_REMEMBERED)
        fruitless = 0
        while fruitless < moves_per_operation * len(self._lot_of) and not deadline.passed:
            best_before = self._cost
            neighbour = self._tried(*self._moved(*present[1:]))
            if neighbour[0] <= max(present[0], earlier_costs[0]):
                present = neighbour
            earlier_costs.append(present[0])
            fruitless = 0 if self._cost < best_before else fruitless + 1

    def _moved(self, sequence: list[int], options: list[int]) -> tuple[list[int], list[int]]:
        """Return an arrangement with an operation on another machine, or with it or its lot elsewhere."""
        random = self._random
        options = list(options)
        if self._with_choice and (self._instructions.orders_all_operations or random.random() < 1 / 3):
            operation, other = random.choice(self._with_choice, 2).tolist()
            allowed = self._instructions.options[operation]
            options[other] = SOONEST
            options[operation] = allowed[random.integers(len(allowed))]
            return sequence, options

        moving: Sequence[int] = [sequence[random.integers(len(sequence))]]
        if self._plant.keeps_one_sequence or random.random() < 1 / 2:
            moving = self._plant.operations_of(self._lot_of[moving[0]])
        for operation in moving:
            options[operation] = SOONEST
        staying = [operation for operation in sequence if operation not in moving]
        place = random.integers(len(staying) + 1)
        return [*staying[:place], *moving, *staying[place:]], options

    # Listing

    def _list_all(self, deadline: Deadline) -> None:
        """Try every arrangement that no bound rules out. Raises OutOfTime if the deadline comes first."""
        layout, floor = self._layout, self._floor
        seen: set[tuple[object, ...]] = set()

        def go_on(sequence: list[int], waiting: frozenset[int], last_turns: tuple[float, ...]) -> None:
            count_as_spent(SECONDS_PER_TIMING * len(self._lot_of))
            deadline.check()
            if not waiting:
                self._judged(sequence)
                return
            state = self._state(waiting, last_turns)
            if state in seen or not self._has_hope(waiting):
                return
            if len(seen) < MOST_STATES_REMEMBERED:
                seen.add(state)
            for operation, option, turns in list(self._next_steps(sequence, waiting, last_turns)):
                machine = floor.machines[layout.options[option].machine]
                lot = floor.lots[self._lot_of[operation]]
                machine_before, lot_before = vars(machine).copy(), vars(lot).copy()
                append(layout, floor, operation, option, len(sequence))
                go_on([*sequence, operation], waiting - {operation}, turns)
                vars(machine).update(machine_before)
                vars(lot).update(lot_before)

        clear(layout, floor)
        go_on([], frozenset(range(len(self._lot_of))), (-math.inf,) * len(floor.machines))

    def _state(self, waiting: frozenset[int], last_turns: tuple[float, ...]) -> tuple[object, ...]:
        """Return all that the rest of a plan depends on. Many orders of operations lead to one state."""
        plant, floor = self._plant, self._floor
        unfinished = {self._lot_of[operation] for operation in waiting}
        lots = [
            (lot.ready, lot.rested, lot.lead, lot.last)
            for number, lot in enumerate(floor.lots)
            if number in unfinished or math.isfinite(plant.lots[number].due)
        ]
        machines = [
            (machine.free, machine.work, plant.has_gaps and machine.last) for machine in floor.machines
        ]
        return waiting, last_turns, max(lot.ready for lot in floor.lots), *lots, *machines

    def _next_steps(
        self, sequence: list[int], waiting: frozenset[int], last_turns: tuple[float, ...]
    ) -> Iterator[tuple[int, int, tuple[float, ...]]]:
        """Yield each operation that may come next, with an option and each machine's last turn after it."""
        plant, lot_of, turn_of = self._plant, self._lot_of, self._turn_of
        operations = sorted(waiting)
        if not plant.is_open:
            operations = [
                operation
                for operation in operations
                if operation - 1 not in waiting or lot_of[operation - 1] != lot_of[operation]
            ]
        if plant.keeps_one_sequence and sequence:
            same_lot = [operation for operation in operations if lot_of[operation] == lot_of[sequence[-1]]]
            operations = same_lot or operations
        # Unless a lot without a turn lies between them, no lot gains by being timed before an earlier one.
        goes_by_turns = plant.keeps_one_sequence or None not in turn_of
        first_turn = min((turn for other in waiting if (turn := turn_of[other]) is not None), default=None)

        for operation in operations:
            turn = turn_of[operation]
            for option in self._unlike(self._soonest_first(operation), last_turns):
                machine = plant.options[option].machine
                if turn is None or (goes_by_turns and turn == first_turn):
                    yield operation, option, last_turns
                elif not goes_by_turns and turn >= last_turns[machine]:
                    yield operation, option, (*last_turns[:machine], turn, *last_turns[machine + 1 :])

    def _unlike(self, options: list[int], last_turns: tuple[float, ...]) -> list[int]:
        """Return the options, with only one of a station's like machines that are in the same state."""
        distinct: dict[object, int] = {}
        for number in options:
            option = self._layout.options[number]
            machine = self._floor.machines[option.machine]
            last_step = self._layout.options[machine.last].kind
            state = option.station, machine.free, last_step, last_turns[option.machine]
            distinct.setdefault(state if self._plant.has_like_machines(option.station) else number, number)
        return list(distinct.values())

    def _has_hope(self, waiting: frozenset[int]) -> bool:
        """Return whether the operations that are timed could still lead to a better arrangement."""
        bound = _rounded(0.0, *self._bounds.after(self._floor, waiting))
        to_beat = self._cost[: len(bound)]
        return bound < to_beat or (self._plant.has_timed_costs and bound == to_beat)

    @cached_property
    def _bounds(self) -> Bounds:
        return Bounds(self._instructions)
