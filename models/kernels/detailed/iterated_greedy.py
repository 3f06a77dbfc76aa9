"""The shortest sequence of given lots in a flow shop with changeovers.

The iterated greedy of Ruiz and Stützle (2008) takes a few lots out, puts each back at its best place, and
then lets every lot move until none gains. All places for a lot are priced in one pass over heads and tails,
which needs lots that visit the same machines. Offsets are unsigned, to spare the test for negative indexes.
"""

from typing import NamedTuple, Self

import numpy as np

from models.detailed.arranging import first_arrangement
from models.detailed.plant import Arrangement, DetailedPlant
from models.kernels.detailed.layout import layout_of
from models.kernels.detailed.shelf import DetailedSearch, example_plant
from models.kernels.detailed.timed import Timed, timed
from models.kernels.kernel import (
    Floats,
    Numbers,
    Record,
    copy,
    exponential,
    kernel,
    random_below,
    shift,
    uniform,
)
from models.tolerances import FLOAT_ERROR

LOTS_TAKEN_OUT = 4
# A longer sequence is accepted as in annealing, at a share of the mean operation that falls between these.
HOTTEST = 0.12
COLDEST = 0.03
# The table of changeovers between all lots on all machines may have this many cells.
MOST_CELLS = 6_000_000


class Line(NamedTuple):
    """The lots and their sequences. The tables have a stretch of one entry per machine for each row."""

    # A row for each lot.
    durations: Floats
    waits: Floats
    # A row for each lot, or the start, and each lot after it.
    changeovers: Floats
    # When each machine is free after so many lots, and how long the last so many lots take from its start.
    heads: Floats
    tails: Floats
    order: Numbers
    current: Numbers
    best: Numbers
    turns: Numbers


@kernel
def _refresh(line: Line, count: int, state: Record) -> None:
    """Work out the heads and tails of the first `count` lots, as far as they have changed."""
    width = state.machine_count
    lot_count = len(line.order)
    for place in range(state.fresh_heads, count):
        lot = int(line.order[place])
        before = lot_count if place == 0 else int(line.order[place - 1])
        own = np.uint64(lot * width)
        gaps = np.uint64((before * lot_count + lot) * width)
        free = np.uint64(place * width)
        ends = np.uint64((place + 1) * width)
        ready = 0.0
        for machine in range(np.uint64(width)):
            end = max(ready, line.heads[free + machine] + line.changeovers[gaps + machine])
            end += line.durations[own + machine]
            line.heads[ends + machine] = end
            ready = end + line.waits[own + machine]
    for behind in range(state.fresh_tails, count):
        lot = int(line.order[count - 1 - behind])
        after = lot if behind == 0 else int(line.order[count - behind])
        own = np.uint64(lot * width)
        gaps = np.uint64((lot * lot_count + after) * width)
        needed = np.uint64(behind * width)
        tails = np.uint64((behind + 1) * width)
        onward = 0.0
        for step in range(width):
            backwards = np.uint64(width - 1 - step)
            onward = max(
                onward + line.waits[own + backwards],
                line.changeovers[gaps + backwards] + line.tails[needed + backwards],
            )
            onward += line.durations[own + backwards]
            line.tails[tails + backwards] = onward
    state.work -= (2 * count - state.fresh_heads - state.fresh_tails) * width // 4


@kernel
def _take_out(order: Numbers, count: int, place: int, state: Record) -> None:
    """Move a lot just behind the `count` - 1 that remain."""
    shift(order, place, count - 1)
    state.fresh_heads = min(state.fresh_heads, place)
    state.fresh_tails = min(state.fresh_tails, count - 1 - place)


@kernel
def _put_in(line: Line, count: int, state: Record) -> float:
    """Give the lot just behind the first `count` its best place among them, and return the makespan."""
    _refresh(line, count, state)
    width = state.machine_count
    lot_count = len(line.order)
    lot = int(line.order[count])
    own = np.uint64(lot * width)
    shortest = np.inf
    best_place = 0
    ties = 0
    for place in range(count + 1):
        before = lot_count if place == 0 else int(line.order[place - 1])
        gaps_before = np.uint64((before * lot_count + lot) * width)
        gaps_after = np.uint64((lot * lot_count + int(line.order[place])) * width)
        free = np.uint64(place * width)
        needed = np.uint64((count - place) * width)
        ready = 0.0
        makespan = 0.0
        for machine in range(np.uint64(width)):
            end = max(ready, line.heads[free + machine] + line.changeovers[gaps_before + machine])
            end += line.durations[own + machine]
            makespan = max(
                makespan, end + line.changeovers[gaps_after + machine] + line.tails[needed + machine]
            )
            ready = end + line.waits[own + machine]
            if makespan > shortest:
                break
        makespan = max(makespan, ready)
        if makespan <= shortest:
            ties = ties + 1 if makespan == shortest else 1
            shortest = makespan
            if uniform(state) * ties < 1:
                best_place = place
    shift(line.order, count, best_place)
    state.fresh_heads = best_place
    state.fresh_tails = count - best_place
    state.work -= (count + 3) * (width + 2) // 4 + 1
    return shortest


@kernel
def _descend(line: Line, state: Record) -> float:
    """Give each lot in turn its best place, until a whole round gains nothing. Returns the makespan."""
    count = len(line.order)
    for place in range(count):
        other = random_below(state, place + 1)
        line.turns[place] = line.turns[other]
        line.turns[other] = line.order[place]
    makespan = np.inf
    turn = 0
    last_gain = 0
    while turn < last_gain + count:
        place = 0
        while line.order[place] != line.turns[turn % count]:
            place += 1
        _take_out(line.order, count, place, state)
        new_makespan = _put_in(line, count - 1, state)
        if new_makespan < makespan * (1 - FLOAT_ERROR):
            last_gain = turn
        makespan = new_makespan
        turn += 1
        if state.work <= 0:
            break
    return makespan


@kernel
def iterate(line: Line, state: Record) -> None:
    """Search until the work is used up, or the makespan is short enough."""
    count = len(line.order)
    temperature = state.time_step * HOTTEST * (COLDEST / HOTTEST) ** min(1.0, state.progress)
    while state.work > 0 and not state.is_done:
        copy(line.current, line.order, count)
        state.fresh_heads = 0
        state.fresh_tails = 0
        for remaining in range(count, count - state.taken_out, -1):
            _take_out(line.order, remaining, random_below(state, remaining), state)
        for placed in range(count - state.taken_out, count):
            _put_in(line, placed, state)
        makespan = _descend(line, state)
        state.taken_out = min(LOTS_TAKEN_OUT, count - 1)

        if makespan <= state.current + temperature * exponential(state):
            state.current = makespan
            copy(line.order, line.current, count)
        if makespan < state.best:
            state.best = makespan
            state.is_done = makespan <= state.enough
            copy(line.order, line.best, count)


class GreedyWithChangeovers(DetailedSearch):
    """Looks for the shortest sequence of a plan's lots. It stops at a makespan of `enough`."""

    main = staticmethod(iterate)

    def __init__(self, plant: DetailedPlant, start: Timed, enough: float, seed: int) -> None:
        self.plant = plant
        self._start = start.arrangement
        layout = layout_of(plant)
        width = len(plant.routings[plant.lots[0].product])
        # A row for each lot in the start's order, with its operations.
        self._operations = start.arrangement.sequence.reshape(-1, width)
        options = layout.options[start.arrangement.options[self._operations]]
        amounts = start.arrangement.amounts[layout.operations["lot"][self._operations]]
        durations = options["setup"] + options["per_unit"] * amounts

        first_states = layout.options[layout.machines["first_state"][options["machine"][0]]]
        before = np.vstack([options, first_states])[:, np.newaxis]
        within = np.where(before["product"] == options["product"], 0.0, options["within"])
        between = layout.changeovers[before["row"] + options["column"]]
        changeovers = np.where(before["family"] == options["family"], within, between)

        order = np.arange(len(options), dtype=np.uint32)
        ends = np.zeros((len(options) + 1) * width)
        self.arrays = Line(
            durations.flatten(),
            options["wait"].flatten(),
            changeovers.flatten(),
            ends,
            ends.copy(),
            *(order.copy() for _ in range(4)),
        )
        self.state = self.new_state(
            seed,
            "",
            "fresh_heads fresh_tails machine_count taken_out",
            best=start.makespan,
            current=np.inf,
            enough=enough,
            time_step=float(durations.mean()),
            machine_count=width,
            # The first round builds a whole new sequence.
            taken_out=len(options) - 1,
        )

    @staticmethod
    def suits(plant: DetailedPlant) -> bool:
        """Return whether all lots move whole along one route, with no release and their own set-ups."""
        routes = {tuple(step[0].station for step in plant.routings[lot.product]) for lot in plant.lots}
        if not plant.keeps_one_sequence or len(routes) != 1 or not plant.operations:
            return False
        has_releases = any(lot.release for lot in plant.lots)
        is_plain = not (has_releases or plant.shares_setups or plant.shop.column("transfer").any())
        return is_plain and plant.runs_undisturbed and len(plant.lots) * len(plant.operations) <= MOST_CELLS

    def found(self) -> list[Arrangement]:
        return [self._start._replace(sequence=self._operations[self.arrays.best].flatten())]

    @classmethod
    def example(cls) -> Self:
        plant = example_plant()
        return cls(plant, timed(plant, first_arrangement(plant)), 0.0, 0)
