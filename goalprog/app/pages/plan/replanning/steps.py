"""Where each step of the released plan stands at some time, if all has gone as planned."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from goalprog.app.pages.plan.replanning.reports import FloorReport, begun_steps_of, with_report
from goalprog.engine.plan_times import modes_used
from goalprog.figures import plain
from goalprog.project import Project
from goalprog.replanning.update import Progress, working_time_of
from goalprog.tables.units import Units
from models.errors import InputError
from models.plan import ScheduledOperation
from models.plant.orders import Mode
from models.plant.shop import Shop

# A lot's name, and a step's number on its route.
StepKey = tuple[str, int]
Stage = Literal["running", "done", "not begun"]


@dataclass(frozen=True)
class Step:
    """One step of a lot, as it is assumed to stand."""

    operation: ScheduledOperation
    # With its number, if its station has several.
    machine: str
    stage: Stage
    # How much of its amount is still to be made.
    left: float
    # Whether it is under way on a machine that is down, or has no shift.
    is_paused: bool = False

    @property
    def key(self) -> StepKey:
        """What a report knows it by."""
        return self.operation.lot, self.operation.step

    @property
    def title(self) -> str:
        """Words such as "Lathe: A2, step 1"."""
        return f"{self.machine}: {self.operation.lot}, step {self.operation.step}"

    def assumption(self, units: Units) -> str:
        """Return words such as "25 Shaft, running with about 12 left"."""
        operation = self.operation
        lot = f"{plain(operation.amount)} {operation.product}"
        if self.stage == "running":
            left = f"about {plain(self.left)}"
            if self.left < 1 <= operation.amount:
                left = "less than 1"
            if self.is_paused:
                return f"{lot}, paused with {left} left"
            return f"{lot}, running with {left} left"
        if self.stage == "done":
            return f"{lot}, done {units.within(operation.end, 'after')}"
        return f"{lot}, not begun (planned for {units.when(operation.start, is_start=True)})"

    def with_left(self, left: float | None) -> Progress:
        """Return the report that so many are left. Raises InputError if that cannot be."""
        amount = self.operation.amount
        if left is None:
            raise InputError(f"{self.title}. Say how many are left.")
        # The amount was shown rounded, so typing it back means all of it.
        if plain(left) == plain(amount):
            left = amount
        if not 0 <= left <= amount:
            raise InputError(f"{self.title}. Its lot has {plain(amount)}, so {plain(left)} cannot be left.")
        return Progress(*self.key, amount - left)


def assumed_steps(project: Project, report: FloorReport) -> list[Step]:
    """Return every step of the released plan: those that are running, and then the nearest in time.

    Of the report, the time and the breakdown count. The rest is what the planner has yet to correct.
    """
    release = project.released
    assert release
    now = working_time_of(report.now, project.units)
    shop = release.project.shop
    begun = tuple(operation for operation in release.answer.schedule if operation.start < now)
    try:
        assumed = with_report(project, replace(report, progress=(), rush_order=None))
        shop, begun = assumed.shop, begun_steps_of(assumed)
    except InputError:
        # The tables no longer fit the plan. A correction may mend that, so the steps are listed as released.
        pass
    # Where all machines keep one sequence, the rest of a lot that is under way is settled before it begins.
    reported = {(earlier.lot, earlier.step) for earlier in release.plan.progress}
    begun = tuple(run for run in begun if run.start < now or (run.lot, run.step) in reported)
    modes = modes_used(shop, replace(release.answer, schedule=begun))
    steps = [_begun_step(shop, operation, mode, now) for operation, mode in zip(begun, modes, strict=True)]
    begun_keys = {step.key for step in steps}
    for operation in release.answer.schedule:
        if (operation.lot, operation.step) not in begun_keys:
            machine = _machine_name(release.project.shop, operation)
            steps.append(Step(operation, machine, "not begun", operation.amount))
    return sorted(steps, key=lambda step: _distance(step, now))


def _begun_step(shop: Shop, operation: ScheduledOperation, mode: Mode, now: float) -> Step:
    machine = _machine_name(shop, operation)
    if operation.end <= now:
        return Step(operation, machine, "done", 0.0)
    left = operation.amount
    hours = shop.hours.working[mode.station][operation.unit - 1]
    if mode.time_per_unit > 0:
        left = (hours.worked_by(operation.end) - hours.worked_by(now)) / mode.time_per_unit
    # It is an estimate, so a fraction of a piece would only distract.
    if left >= 1:
        left = float(round(left))
    is_paused = not math.isclose(hours.opening(now), now)
    return Step(operation, machine, "running", min(left, operation.amount), is_paused)


def _machine_name(shop: Shop, operation: ScheduledOperation) -> str:
    station = next(machine for machine in shop.machines if machine.name == operation.machine)
    if station.count > 1:
        return f"{station.name} no. {operation.unit}"
    return station.name


def _distance(step: Step, now: float) -> tuple[bool, float, str]:
    """Return a key that puts the running steps first, and then those that end or start nearest to now.

    The title settles ties, so that the rows of the list keep their places while a breakdown is typed.
    """
    if step.stage == "running":
        return False, 0.0, step.title
    if step.stage == "done":
        return True, now - step.operation.end, step.title
    return True, abs(step.operation.start - now), step.title
