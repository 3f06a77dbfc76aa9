"""Replays a schedule many times over, with other times in each run.

Amounts, machines and sequences stay, and everything starts as early as it can. Each operation is timed for
all runs at once, in NumPy's compiled loops. The rules are those of `models/kernels/detailed/timing.py`, and
the tests hold the two against each other.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from goalprog.engine.risk.open_time import least_start_behind, open_time_of
from goalprog.engine.risk.steps import Step
from models.plant.lots import NONE
from models.plant.shop import Mask, Shop, Vector

# Returns the multiple of its time that a lot's step takes in each run.
Multiples = Callable[[str, int], Vector]


class LotTimes(NamedTuple):
    """Where a lot stands after one of its steps, in each run."""

    end: Vector
    # When its wait is over, in working time and in resting time.
    ready: Vector
    rested: Vector
    # The multiple of its time that the step took.
    multiples: Vector


class Replay:
    """The runs of one schedule.

    `added` gives some lots a further amount in each run, by which a search learns what a lot's size costs.
    """

    def __init__(
        self,
        shop: Shop,
        steps: Sequence[Step],
        multiples: Multiples,
        runs: int,
        added: Mapping[str, Vector] | None = None,
    ) -> None:
        self._steps = steps
        self._runs = runs
        self._added = added or {}
        self._has_timetable = shop.timetable is not None
        self._plant_hours = open_time_of(shop.hours.plant)
        # By the place of a step: its machine's open time at its end, and its lot's times. Each is dropped
        # once it has been used, so that a large plan needs little memory.
        self._worked: dict[int, Vector] = {}
        self._lots: dict[int, LotTimes] = {}
        # By step, the runs in which it waited for its machine last, and those in which for its lot.
        self._causes: list[tuple[Mask | bool, Mask | bool]] = []

        awaited_machines = {step.after_machine: place for place, step in enumerate(steps)}
        awaited_lots = {step.after_lot: place for place, step in enumerate(steps)}
        for place, step in enumerate(steps):
            self._time(place, step, multiples(step.operation.lot, step.operation.step))
            if awaited_machines[step.after_machine] == place:
                self._worked.pop(step.after_machine, None)
            if awaited_lots[step.after_lot] == place:
                self._lots.pop(step.after_lot, None)

        self.makespans: Vector = np.zeros(runs)
        for times in self._lots.values():
            np.maximum(self.makespans, times.ready, out=self.makespans)

    def lots_at_end(self) -> list[tuple[str, LotTimes]]:
        """Return each lot's name with its times after its last step."""
        return [(self._steps[place].operation.lot, times) for place, times in self._lots.items()]

    def deciding_shares(self) -> Vector:
        """Return, for each step, the share of runs in which it lies on the chain that ends last."""
        on_chain = {place: times.ready == self.makespans for place, times in self._lots.items()}
        shares = np.zeros(len(self._steps))
        for place in reversed(range(len(self._steps))):
            deciding = on_chain.pop(place, None)
            if deciding is None:
                continue
            step = self._steps[place]
            shares[place] = np.count_nonzero(deciding) / self._runs
            for before, is_cause in zip(
                (step.after_machine, step.after_lot), self._causes[place], strict=True
            ):
                if before != NONE:
                    on_chain[before] = on_chain.get(before, False) | (deciding & is_cause)
        return shares

    def _time(self, place: int, step: Step, multiples: Vector) -> None:
        hours = step.machine.working
        if step.is_finished:
            multiples = np.ones(self._runs)
            end = step.operation.end * multiples
            worked = hours.worked_by(end)
            self._causes.append((False, False))
        else:
            work: Vector | float = step.work
            if step.operation.lot in self._added:
                work = work + step.mode.time_per_unit * self._added[step.operation.lot]
            durations = work * multiples
            worked = self._start(step, multiples, durations) + durations
            end = hours.moment_of(worked, is_start=step.work == 0)
        self._worked[place] = worked

        wait = step.mode.wait
        if self._plant_hours.never_closes:
            ready = rested = end + wait if wait else end
        else:
            is_instant = step.operation.end == step.operation.start
            rested = self._plant_hours.moment_of(end, is_start=is_instant) + wait
            ready = np.maximum(end, self._plant_hours.worked_by(rested)) if wait else end
        self._lots[place] = LotTimes(end, ready, rested, multiples)

    def _start(self, step: Step, multiples: Vector, durations: Vector) -> Vector | float:
        """Return for how long a step's machine has been open when it starts, and note what it waited for."""
        earliest = step.machine.working.hours.worked_by(step.earliest) if step.earliest else 0.0
        free: Vector | float = -np.inf
        arrival: Vector | float = -np.inf
        if step.after_machine != NONE and not step.is_begun:
            free = self._worked[step.after_machine]
            if step.operation.changeover:
                free = free + step.operation.changeover
        if step.after_lot != NONE:
            if step.is_begun:
                arrival = self._end_behind(step) - durations
            else:
                arrival = self._arrival(step, multiples)
        start = np.maximum(free, arrival)
        if earliest > 0 or step.is_begun or step.rest or step.after_machine == step.after_lot == NONE:
            start = np.maximum(start, earliest)
        by_machine = start == free
        self._causes.append((by_machine, ~by_machine & (start == arrival)))
        return start

    def _arrival(self, step: Step, multiples: Vector) -> Vector:
        """Return for how long a step's machine has been open when its lot lets it start."""
        sender = self._steps[step.after_lot]
        lot = self._lots[step.after_lot]
        hours = step.machine.working
        if not (step.rest and sender.mode.time_per_unit and step.mode.time_per_unit):
            return hours.worked_by(lot.ready)

        # It can begin with the first batch, but not so soon that it runs out before the last one comes.
        rest = step.rest + self._added.get(step.operation.lot, 0.0)
        lead = sender.mode.time_per_unit * rest * lot.multiples
        setup = step.operation.setup * multiples
        if not self._has_timetable:
            return lot.ready - np.minimum(lead, setup + step.mode.time_per_unit * rest * multiples)
        pace = (step.mode.time_per_unit * multiples) / (sender.mode.time_per_unit * lot.multiples)
        wait = sender.mode.wait
        source, target = sender.machine.resting, step.machine.resting
        return least_start_behind(source, target, lot.rested - wait, lead, wait, setup, pace)

    def _end_behind(self, step: Step) -> Vector | float:
        """Return the open time before which a begun step cannot end, since its last batch is yet to come."""
        sender = self._steps[step.after_lot]
        if sender.is_finished:
            return -np.inf
        hours = step.machine.working
        planned_lag = hours.hours.worked_by(step.operation.end) - hours.hours.worked_by(sender.operation.end)
        last_batch = step.mode.time_per_unit * (step.operation.amount - step.rest)
        sent = self._lots[step.after_lot].end
        return hours.worked_by(sent) + min(planned_lag, sender.mode.wait + last_batch)
