"""Replays an earlier plan under the present tables, to find what the floor has begun.

Its operations are timed in their order, and none before its planned start. Those that then start before now
have begun. One that a breakdown or a delay has kept from starting is planned again. What the floor has
reported goes before all that.
"""

from threading import Lock
from typing import NamedTuple

from cachetools import LRUCache, cached

from models.detailed.common_order import in_common_order, lots_under_way
from models.detailed.earlier_runs import EarlierRun, check_begun_lot, earlier_runs, lots_as_orders
from models.detailed.plant import DetailedPlant, detailed_plant
from models.detailed.underway import LotUnderway, MachineUnderway, PlannedRun, Underway
from models.errors import InputError
from models.kernels.detailed.timed import floor_with, layout_as_lists
from models.kernels.detailed.timing import book, hold, timing_of
from models.plant.earlier_plan import Report
from models.plant.scheduled import ScheduledOperation
from models.plant.shop import Shop
from models.tolerances import CHECK_TOLERANCE


class Times(NamedTuple):
    """The times of one settled operation."""

    start: float
    end: float
    setup: float
    changeover: float


@cached(LRUCache(8), key=lambda shop, *settings: (shop.fingerprint, *settings), lock=Lock())
def plant_of(shop: Shop, shop_type: str, whole_units: bool) -> DetailedPlant:
    """Return a detailed shop, run as the named type. Raises InputError if it cannot be."""
    if shop.earlier is None:
        return detailed_plant(shop, shop_type, whole_units)
    return DetailedPlant(shop, shop_type, whole_units, Replay(shop, shop_type).underway())


def begun_operations(shop: Shop, shop_type: str) -> list[ScheduledOperation]:
    """Return the operations of a shop's earlier plan that have begun, with their present times."""
    return Replay(shop, shop_type).settled


class Replay:
    """Holds the floor as it is now. Raises InputError if the tables or the reports do not allow that."""

    def __init__(self, shop: Shop, shop_type: str) -> None:
        assert shop.earlier is not None
        self._shop = shop
        self._now = shop.earlier.now
        self._precision = shop.earlier.precision
        # In this plant each of the earlier lots is an order, so that the one timing function can time it.
        self._plant = plant = DetailedPlant(lots_as_orders(shop), shop_type, False, Underway())
        self._layout = layout_as_lists(plant)
        self._floor = floor_with(self._layout, plant, [lot.least for lot in plant.lots])
        self._runs = earlier_runs(shop.earlier, plant)
        # The times of each settled operation, and the option of each machine's last one.
        self._times: dict[int, Times] = {}
        self._last_on_machine: dict[int, int] = {}
        self.settled: list[ScheduledOperation] = []
        for run in self._runs:
            self._replay(run)

    def underway(self) -> Underway:
        """Return the state from which a new plan goes on."""
        plant = self._plant
        runs = self._runs
        if plant.keeps_one_sequence:
            runs = in_common_order(plant, runs)
            self._finish_lots_under_way(runs)
        planned = [run for run in runs if run.operation not in self._times]
        next_options = self._next_options()
        machines = {
            number: MachineUnderway(
                state.free, state.work, self._last_on_machine.get(number), next_options.get(number)
            )
            for number, state in enumerate(self._floor.machines)
        }
        begun_lots = dict.fromkeys(plant.operations[operation].lot for operation in self._times)
        lots = {plant.lot_names[lot]: self._lot_underway(lot) for lot in begun_lots}
        return Underway(
            self._now,
            self._precision,
            tuple(self.settled),
            lots,
            machines,
            tuple(map(self._planned, planned)),
        )

    def _replay(self, run: EarlierRun) -> None:
        """Settle an operation if it has begun."""
        if run.reports and run.reports[-1].done == 0:
            return
        if run.reports:
            self._check_report(run)
            self._settle(run.operation, run.option, self._as_reported(run))
        elif self._is_before(run.start, self._now) and self._has_arrived(run.operation):
            times = self._timed(run.operation, run.option, run.start)
            if self._is_before(times.start, self._now):
                self._settle(run.operation, run.option, times)

    def _is_before(self, time: float, other: float) -> bool:
        return time < other * (1 - CHECK_TOLERANCE)

    def _previous(self, operation: int) -> int | None:
        """Return the operation that one must follow on its lot's route, if any."""
        if self._plant.is_open or self._plant.operations[operation].step == 0:
            return None
        return operation - 1

    def _has_arrived(self, operation: int) -> bool:
        previous = self._previous(operation)
        return previous is None or previous in self._times

    def _timed(self, operation: int, option_number: int, not_before: float) -> Times:
        """Return the times that an operation has as the next on its machine."""
        plant, layout, floor = self._plant, self._layout, self._floor
        hold(layout, floor, operation, option_number, not_before)
        lot = floor.lots[plant.operations[operation].lot]
        _, start, end, _ = timing_of(layout, floor, lot, layout.options[option_number])
        option = plant.options[option_number]
        last = self._last_on_machine.get(option.machine)
        before = None if last is None else plant.options[last]
        return Times(start, end, float(plant.setup(before, option)), float(plant.changeover(before, option)))

    def _as_reported(self, run: EarlierRun) -> Times:
        """Return an operation's times, after each report on it has corrected them."""
        option = self._plant.options[run.option]
        amount = self._amount_of(run.operation)
        reports = [report for report in run.reports if report.done > 0]
        times = self._begun_by(run, reports[0])
        for time, done in reports:
            if done >= amount:
                times = times._replace(start=min(times.start, time), end=min(times.end, time))
            else:
                work_left = option.mode.time_per_unit * (amount - done)
                times = times._replace(
                    end=self._plant.hours_of(option).after(max(time, times.start), work_left)
                )
        return times

    def _begun_by(self, run: EarlierRun, report: Report) -> Times:
        """Return an operation's times as replayed, but with a start that fits the first report on it."""
        plant, floor = self._plant, self._floor
        times = self._timed(run.operation, run.option, run.start)
        if self._is_before(times.start + self._precision, report.time):
            return times

        # The report outweighs a closure of the machine, such as a breakdown that is dated too early.
        free = floor.machines[plant.options[run.option].machine].free
        ready = floor.lots[plant.operations[run.operation].lot].ready
        start = max(run.start, free + times.changeover, ready)
        if self._is_before(start + self._precision, report.time):
            return times._replace(start=start)

        # It is ahead of the plan, so nobody knows when it began. Any rest waits for its machine.
        start = report.time
        if report.done < self._amount_of(run.operation):
            start = max(start, free)
        return Times(start, start, 0.0, 0.0)

    def _check_report(self, run: EarlierRun) -> None:
        """Raise InputError if more is reported than there is, or than the step before has passed on."""
        plant = self._plant
        time, done = run.reports[-1]
        lot, step, _ = plant.operations[run.operation]
        amount = self._amount_of(run.operation)
        place = f"{plant.lot_names[lot]}, step {step + 1} ({self._machine_name(run.option)})"
        if done > amount * (1 + CHECK_TOLERANCE):
            raise InputError(f"{place}: {done:,.10g} cannot be done, since the lot has only {amount:,.10g}.")
        previous = self._previous(run.operation)
        if previous is None:
            return
        advice = f"Say that step {step} is done too, or that step {step + 1} has not begun."
        if previous not in self._times:
            raise InputError(f"{place} cannot have begun, since step {step} has not. {advice}")
        end = self._times[previous].end
        # A report from an earlier update was checked then, and other times in the tables do not undo it.
        if self._is_before(time, self._now) or not self._is_before(time, end):
            return
        option = plant.options[self._floor.runs[previous].option]
        hours = plant.hours_of(option)
        work_left = hours.worked_by(end) - hours.worked_by(time)
        # With batches, the step before may still be at work on the units that are not reported as done.
        work_on_the_rest = option.mode.time_per_unit * (amount - done)
        is_passed_on = plant.transfer_of(lot) > 0 and 0 < work_left <= work_on_the_rest
        if not is_passed_on:
            raise InputError(f"{place} cannot be that far, since step {step} is not finished. {advice}")

    def _settle(self, operation: int, option_number: int, times: Times) -> None:
        plant, floor = self._plant, self._floor
        number, step, _ = plant.operations[operation]
        option = plant.options[option_number]
        amount = self._amount_of(operation)
        run = ScheduledOperation(
            product=self._shop.names[option.product],
            machine=self._machine_name(option_number),
            unit=option.unit + 1,
            lot=plant.lot_names[number],
            amount=amount,
            step=step + 1,
            **times._asdict(),
        )
        check_begun_lot(self._shop, run)
        self.settled.append(run)
        self._times[operation] = times

        machine, lot = floor.machines[option.machine], floor.lots[number]
        machine_before, lot_before = vars(machine).copy(), vars(lot).copy()
        busy = times.changeover + times.setup + option.mode.time_per_unit * amount
        book(self._layout, floor, operation, option_number, busy, times.start, times.end)
        # What is done ahead of the plan does not end the work that is still going on.
        if times.end < machine_before["free"]:
            machine.free, machine.last = machine_before["free"], machine_before["last"]
        else:
            self._last_on_machine[option.machine] = option_number
        if plant.is_open and lot.ready < lot_before["ready"]:
            vars(lot).update(lot_before)

    def _finish_lots_under_way(self, runs: list[EarlierRun]) -> None:
        """Settle the rest of the lots that are under way. In one sequence, nothing can overtake them."""
        plant = self._plant
        releases = {order.name: order.release for order in self._shop.orders}
        next_options = self._next_options()
        for lot in lots_under_way(self._shop, plant, runs, self._times):
            not_before = max(self._now, releases.get(plant.lot_names[lot], 0.0))
            for operation in plant.operations_of(lot):
                if operation in self._times:
                    continue
                option = plant.operations[operation].options[0]
                machine = plant.options[option].machine
                planned = plant.options[next_options.pop(machine, option)]
                if plant.families[planned.product] != plant.families[plant.lots[lot].product]:
                    # No changeover to its family can have been under way.
                    self._floor.machines[machine].free = max(self._floor.machines[machine].free, self._now)
                self._settle(operation, option, self._timed(operation, option, not_before))

    def _next_options(self) -> dict[int, int]:
        """Return the option of the first operation on each machine that is not settled."""
        runs = [run for run in self._runs if run.operation not in self._times]
        return {self._plant.options[run.option].machine: run.option for run in reversed(runs)}

    def _lot_underway(self, number: int) -> LotUnderway:
        plant = self._plant
        state = self._floor.lots[number]
        left = [operation for operation in plant.operations_of(number) if operation not in self._times]
        steps_left = tuple(plant.operations[operation].step for operation in left)
        product = plant.lots[number].product
        return LotUnderway(
            product, state.amount, steps_left, state.last, state.ready, state.rested, state.lead
        )

    def _planned(self, run: EarlierRun) -> PlannedRun:
        number, step, _ = self._plant.operations[run.operation]
        lot = self._plant.lots[number]
        return PlannedRun(lot.name, lot.product, step, run.option, lot.least, run.start)

    def _amount_of(self, operation: int) -> float:
        return self._plant.lots[self._plant.operations[operation].lot].least

    def _machine_name(self, option: int) -> str:
        return self._shop.machines[self._plant.options[option].mode.station].name
