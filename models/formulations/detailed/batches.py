"""The rules for a lot that is passed on in batches: its next step stays a batch behind, at every moment."""

from collections.abc import Mapping, Sequence
from itertools import pairwise, product
from typing import Any

import pyomo.core as pyo

from models.detailed.plant import DetailedPlant
from models.formulations.detailed.periods import Timeline
from models.formulations.detailed.production import add_choices, add_rule, add_variables
from models.formulations.detailed.queues import Run, place_of, resting_hours, wait_after
from models.formulations.detailed.settled import soonest_behind


class Batches:
    """Adds those rules to a model, for some lots, each of which is given with its largest amount."""

    def __init__(
        self,
        model: pyo.ConcreteModel,
        plant: DetailedPlant,
        largest: Mapping[int, float],
        runs: Mapping[int, Sequence[Run]],
        timeline: Timeline,
    ) -> None:
        self._model = model
        self._plant = plant
        self._largest = largest
        self._timeline = timeline
        self._add_first_batches()
        # The runs of each step, and those of the step after it.
        handovers = [
            (runs[earlier], runs[later])
            for lot in largest
            for earlier, later in pairwise(plant.operations_of(lot))
        ]
        self._add_ends(handovers)
        self._add_closures([pair for handover in handovers for pair in product(*handover)])
        self._add_settled_batches(
            [run for lot in largest for first in plant.operations_of(lot)[:1] for run in runs[first]]
        )

    def _add_first_batches(self) -> None:
        model = self._model
        plant = self._plant
        lots = {plant.lot_names[lot]: lot for lot in self._largest}
        first_batch = add_variables(
            model, "first_batch", {name: plant.transfer_of(lot) for name, lot in lots.items()}
        )
        fills_a_batch = add_choices(model, "fills_a_batch", lots)
        relations = {}
        for name, lot in lots.items():
            rest = (self._largest[lot] - plant.transfer_of(lot)) * fills_a_batch[name]
            relations[name, "full"] = first_batch[name] >= plant.transfer_of(lot) * fills_a_batch[name]
            relations[name, "whole"] = first_batch[name] >= model.amount[name] - rest
        add_rule(model, "first_batch_is_full_or_the_whole_lot", relations)

    def _batch_time(self, run: Run) -> Any:
        """Return the time of the first batch if this option is taken, and else no more than 0."""
        full_batch = self._plant.transfer_of(self._plant.operations[run.operation].lot)
        is_passed_over = self._model.is_made[run.label[0]] - run.is_taken
        return run.mode.time_per_unit * (self._model.first_batch[run.label[0]] - full_batch * is_passed_over)

    def _work_begins(self, run: Run) -> Any:
        """Return its machine's open time when its set-up is over."""
        return self._timeline.open_times["start"][run.label[:2]] + self._model.setup[run.label[:2]]

    def _add_ends(self, handovers: Sequence[tuple[Sequence[Run], Sequence[Run]]]) -> None:
        """Keep the next step behind at the first batch and at the last."""
        model = self._model
        timeline = self._timeline
        for name, side in (("first_batch_end", 0), ("last_batch_start", 1)):
            steps = [handover[side] for handover in handovers]
            places = {runs[0].label[:2]: [place_of(self._plant, run) for run in runs] for runs in steps}
            timeline.add_moments(name, places)

        first_lasts, last_lasts, first_arrives, last_arrives, all_arrives = {}, {}, {}, {}, {}
        for senders, takers in handovers:
            earlier, later = senders[0].label[:2], takers[0].label[:2]
            for run in senders:
                first_lasts[run.label] = timeline.open_times["first_batch_end"][earlier] >= (
                    self._work_begins(run) + self._batch_time(run)
                )
            for run in takers:
                last_lasts[run.label] = timeline.open_times["end"][later] >= (
                    timeline.open_times["last_batch_start"][later] + self._batch_time(run)
                )
            rested = model.end[earlier] + wait_after(senders)
            first_arrives[later] = model.start[later] >= model.first_batch_end[earlier] + wait_after(senders)
            last_arrives[later] = model.last_batch_start[later] >= rested
            for role, runs in (("sends", senders), ("takes", takers)):
                ovens = [run.is_taken for run in runs if run.mode.time_per_unit == 0]
                if ovens:
                    # A step without a time per unit handles the whole lot at once.
                    slack = timeline.last_moment * (1 - pyo.quicksum(ovens))
                    all_arrives[*later, role] = model.start[later] >= rested - slack
        add_rule(model, "first_batch_follows_the_setup", first_lasts)
        add_rule(model, "step_ends_after_the_last_batch", last_lasts)
        add_rule(model, "step_waits_for_the_first_batch", first_arrives)
        add_rule(model, "step_waits_for_the_last_batch", last_arrives)
        add_rule(model, "whole_lot_moves_at_once", all_arrives)

    def _add_closures(self, pairs: Sequence[tuple[Run, Run]]) -> None:
        """Keep the next step behind in between too.

        At each moment at which it comes closest, its work has not begun, or all has arrived, or it is a batch
        behind.
        """
        model = self._model
        timeline = self._timeline
        moments = {
            (*sender.label, *taker.label[2:], number): (sender, taker, moment)
            for sender, taker in pairs
            if sender.mode.time_per_unit > 0 and taker.mode.time_per_unit > 0
            for number, moment in enumerate(self._closest_moments(sender, taker), 1)
        }
        has_begun = add_choices(model, "next_step_has_begun", moments, is_branched=False)
        is_arriving = add_choices(model, "lot_is_still_arriving", moments, is_branched=False)
        timeline.choices += [*has_begun.values(), *is_arriving.values()]

        relations = {}
        for index, (sender, taker, moment) in moments.items():
            sent = resting_hours(self._plant, sender.option).worked_by(max(0.0, moment - sender.mode.wait))
            taken = resting_hours(self._plant, taker.option).worked_by(moment)
            is_other_pair = 2 - sender.is_taken - taker.is_taken
            relations[*index, "begun"] = self._work_begins(taker) >= taken * (
                1 - has_begun[index] - is_other_pair
            )
            relations[*index, "arriving"] = timeline.open_times["end"][sender.label[:2]] <= (
                sent + timeline.last_moment * (is_arriving[index] + is_other_pair)
            )
            # Both amounts are stated as the time that the next step needs for them.
            ratio = taker.mode.time_per_unit / sender.mode.time_per_unit
            batch = self._plant.transfer_of(self._plant.operations[taker.operation].lot)
            batch_time = taker.mode.time_per_unit * batch
            most_ahead = taken + batch_time + ratio * timeline.last_moment
            relations[*index, "behind"] = taken - self._work_begins(taker) + batch_time <= (
                ratio * (sent - self._work_begins(sender))
                + most_ahead * (2 - has_begun[index] - is_arriving[index])
            )
        add_rule(model, "step_stays_a_batch_behind", relations)

    def _add_settled_batches(self, first_runs: Sequence[Run]) -> None:
        """Keep the first step that a lot has left behind the settled one, which may still be sending."""
        start = self._timeline.open_times["start"]
        relations = {}
        for run in first_runs:
            soonest = soonest_behind(self._plant, run, self._timeline)
            if soonest is not None:
                relations[*run.label, "start"] = start[run.label[:2]] >= soonest[0] * run.is_taken
                relations[*run.label, "work"] = self._work_begins(run) >= soonest[1] * run.is_taken
        add_rule(self._model, "step_stays_behind_the_settled_one", relations)

    def _closest_moments(self, sender: Run, taker: Run) -> list[float]:
        sending, taking = (resting_hours(self._plant, run.option) for run in (sender, taker))
        return self._timeline.closest_moments(sending, sender.mode.wait, taking)
