"""The order of the operations on each machine, and the set-ups and changeovers that follow from it."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import permutations
from typing import Any, NamedTuple

import pyomo.core as pyo

from models.detailed.plant import DetailedPlant
from models.formulations.detailed.periods import Place, Timeline
from models.formulations.detailed.production import add_choices, add_rule
from models.plant.hours import Hours
from models.plant.orders import Mode


class Run(NamedTuple):
    """One operation on one of its options."""

    operation: int
    option: int
    mode: Mode
    # Its lot, step, machine and unit.
    label: tuple[str, int, str, int]
    # Expressions that are 1 and its lot's amount if the option is taken, and else 0.
    is_taken: Any
    amount: Any


def resting_hours(plant: DetailedPlant, option: int) -> Hours:
    """Return the hours of an option's machine, in resting time."""
    return plant.shop.hours.machines[plant.options[option].mode.station][plant.options[option].unit]


def place_of(plant: DetailedPlant, run: Run) -> Place:
    """Return the hours of a run's machine, as a place for one of its moments."""
    return Place(run.label, resting_hours(plant, run.option), run.is_taken)


def wait_after(runs: Sequence[Run]) -> Any:
    """Return the wait after the operation that has these runs."""
    return pyo.quicksum(run.mode.wait * run.is_taken for run in runs)


def _pair_index(first: Run, second: Run) -> tuple:
    return (*first.label[2:], *first.label[:2], *second.label[:2])


class Queues:
    """Adds to a model which of two operations on a machine comes first, and which comes directly after."""

    def __init__(
        self, model: pyo.ConcreteModel, plant: DetailedPlant, runs: list[Run], timeline: Timeline
    ) -> None:
        self._model = model
        self._plant = plant
        by_machine = defaultdict(list)
        for run in runs:
            by_machine[run.label[2:]].append(run)
        pairs = [
            pair for queue in by_machine.values() for pair in permutations(queue, 2) if self._may_be(*pair)
        ]
        self._is_before = self._add_order(pairs, timeline)
        # Pairs of operations, each with what says that the first comes before the second.
        self.orders = [
            (first.operation, second.operation, self._is_before[_pair_index(first, second)])
            for first, second in pairs
        ]

        # Which operation is directly before which matters only where it changes a set-up or a changeover.
        machines = {
            second.label[2:] for first, second in pairs if self._gap(first, second) != (0, second.mode.setup)
        }
        machines |= {run.label[2:] for run in runs if self._gap(None, run) != (0, run.mode.setup)}
        # For each run on those: the runs that may be directly before it, or None, with the variable for that.
        self._predecessors: dict[tuple, list[tuple[Run | None, Any]]] = defaultdict(list)
        self._add_neighbours(
            [run for run in runs if run.label[2:] in machines],
            [pair for pair in pairs if pair[0].label[2:] in machines],
        )

    def changeover(self, run: Run) -> Any:
        """Return the changeover before a run, or 0 if it is not taken."""
        return pyo.quicksum(
            self._gap(before, run)[0] * is_so for before, is_so in self._predecessors.get(run.label, ())
        )

    def setup(self, run: Run) -> Any:
        """Return a run's set-up, or 0 if it is not taken."""
        repeats = [
            is_so for before, is_so in self._predecessors.get(run.label, ()) if self._gap(before, run)[1] == 0
        ]
        return run.mode.setup * (run.is_taken - pyo.quicksum(repeats))

    def _gap(self, before: Run | None, run: Run) -> tuple[float, float]:
        """Return a run's changeover and set-up after another, or as the first to be planned there."""
        plant = self._plant
        option = plant.options[run.option]
        last = before.option if before else plant.underway.machine(option.machine).last
        previous = None if last is None else plant.options[last]
        return plant.changeover(previous, option), plant.setup(previous, option)

    def _may_be(self, first: Run, second: Run) -> bool:
        is_against_the_route = first.label[0] == second.label[0] and first.operation > second.operation
        return self._plant.is_open or not is_against_the_route

    def _add_order(self, pairs: list[tuple[Run, Run]], timeline: Timeline) -> dict[tuple, Any]:
        """Keep the operations on a machine apart. Returns the variable for each pair, by the pair's index."""
        model = self._model
        names = {
            _pair_index(first, second): (first.label[0], second.label[0])
            if self._plant.keeps_one_sequence
            else _pair_index(first, second)
            for first, second in pairs
        }
        variables = add_choices(model, "is_before", dict.fromkeys(names.values()))
        is_before = {index: variables[name] for index, name in names.items()}

        start, end = timeline.open_times["start"], timeline.open_times["end"]
        have_an_order, one_at_a_time = {}, {}
        for first, second in pairs:
            index = _pair_index(first, second)
            begins = start[second.label[:2]] - model.changeover[second.label[:2]]
            slack = timeline.last_moment * (1 - is_before[index])
            one_at_a_time[index] = begins >= end[first.label[:2]] - slack
            if first.operation < second.operation:
                either = is_before[index] + is_before.get(_pair_index(second, first), 0)
                have_an_order[*names[index], "both"] = either >= first.is_taken + second.is_taken - 1
                have_an_order[*names[index], "first"] = either <= first.is_taken
                have_an_order[*names[index], "second"] = either <= second.is_taken
        add_rule(model, "lots_on_one_machine_have_an_order", have_an_order)
        add_rule(model, "machine_takes_one_lot_at_a_time", one_at_a_time)
        return is_before

    def _add_neighbours(self, runs: list[Run], pairs: list[tuple[Run, Run]]) -> None:
        """Given the order, only one choice of direct neighbours fits, so these need not be whole numbers."""
        model = self._model
        follows = add_choices(
            model, "is_directly_before", [_pair_index(*pair) for pair in pairs], is_branched=False
        )
        is_first = add_choices(model, "is_first", [run.label for run in runs], is_branched=False)
        firsts = defaultdict(list)
        successors = defaultdict(list)
        in_order = {}
        for run in runs:
            self._predecessors[run.label].append((None, is_first[run.label]))
            firsts[run.label[2:]].append(is_first[run.label])
        for first, second in pairs:
            index = _pair_index(first, second)
            self._predecessors[second.label].append((first, follows[index]))
            successors[first.label].append(follows[index])
            in_order[index] = follows[index] <= self._is_before[index]

        has_one_before, has_one_after = {}, {}
        for run in runs:
            has_one_before[run.label] = (
                pyo.quicksum(is_so for _, is_so in self._predecessors[run.label]) == run.is_taken
            )
            if successors[run.label]:
                has_one_after[run.label] = pyo.quicksum(successors[run.label]) <= run.is_taken
        add_rule(model, "direct_neighbours_keep_the_order", in_order)
        add_rule(model, "step_is_first_or_follows_one", has_one_before)
        add_rule(model, "step_is_followed_by_at_most_one", has_one_after)
        add_rule(
            model,
            "machine_has_one_first_step",
            {index: pyo.quicksum(own) <= 1 for index, own in firsts.items()},
        )
