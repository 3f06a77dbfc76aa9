"""Finding the smallest remedies, by bisection over the size of each change."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.goals.further import per_unit_of, terms_of
from goalprog.engine.plan import Plan
from goalprog.engine.search.deadline import Deadline, OutOfTime
from goalprog.project import Project
from goalprog.whatif.lateness import late_orders, longest_queues
from goalprog.whatif.levers import UNCHANGED_PERCENT, Lever, levers_of
from goalprog.whatif.order_edits import delays_needed
from goalprog.whatif.past import begun_lots
from goalprog.whatif.remedies.detailed_check import DetailedCheck
from goalprog.whatif.remedies.overtime import overtime_remedies
from goalprog.whatif.remedies.remedy import (
    OPEN_SHOP_REMEDY,
    REMEDY_DIGITS,
    Remedies,
    Remedy,
    combined_remedy,
    dropping_remedy,
    later_dates_remedy,
    single_remedy,
)
from goalprog.whatif.remedies.target_check import TargetCheck, Verdict

# A change is looked for between each two of these shares of its input in turn.
# Beyond the last it is no remedy.
RISE_BRACKETS = (1e-5, 0.1, 1.0, 10.0)
# Set-ups and changeovers are cut by at most this percentage, so their brackets are shares of it and end at
# the whole.
DEEPEST_SETUP_CUT = 90
SETUP_CUT_BRACKETS = RISE_BRACKETS[:-1]
# A large shop's goal solve may need a little more room to find the plan, so these factors are tried in turn.
SAFETY_FACTORS = (1, 1.02, 1.1)
# Moving more due dates than this is no small change.
MOST_DATES_MOVED = 6
# How many of the latest orders are left out, each in its turn.
MOST_ORDERS_LEFT_OUT = 3

# Returns the remedy that makes a certain change by the amount given.
_RemedyOfAmount = Callable[[float], Remedy]


def remedies_for(
    project: Project,
    seconds: float,
    warm_starts: Sequence[Segment] = (),
    late_plan: Plan | None = None,
    bottlenecks: Sequence[str] = (),
) -> Remedies:
    """Return the smallest changes, as far as they are found in time, with which both targets are met.

    Given the plant's `late_plan`, they are the changes with which every promise is kept instead.
    Further goals are left aside. The warm starts are known plans, which can spare a search.
    The `bottlenecks` are the machines to try first, for their speed and for overtime.
    """
    assert project.targets
    project = replace(project, targets=replace(project.targets, goals=()))
    deadline = Deadline(seconds)
    # One machine's own hours make any plant a detailed one.
    detailed_check = DetailedCheck(project, deadline, warm_starts, is_for_promises=late_plan is not None)
    check = detailed_check if project.shop.is_detailed else TargetCheck(project, deadline, warm_starts)
    search = _RemedySearch(project, check, late_plan)
    overtime = overtime_remedies(project, detailed_check, bottlenecks)
    single = []
    try:
        # They are collected one by one, so that those found stay if the time runs out.
        for remedy in search.single_remedies(bottlenecks, overtime):
            if remedy:
                single.append(remedy)
        combined = search.smallest_combined()
        is_complete = not (check.has_skipped_search or detailed_check.has_skipped_search)
    except OutOfTime:
        combined = None
        is_complete = False
    found = check.found_warm_starts
    if check is not detailed_check:
        found = [*found, *detailed_check.found_warm_starts]
    return Remedies(tuple(single), combined, is_complete, tuple(found))


class _RemedySearch:
    """Chooses which changes to try on a project, and finds the least of each that is enough."""

    def __init__(self, project: Project, check: TargetCheck, late_plan: Plan | None) -> None:
        self._project = project
        self._late_plan = late_plan
        self._check = check
        machines = project.shop.machines
        levers = levers_of(project)
        self._speeds = [Lever("speed", machine.name) for machine in machines]
        if late_plan:
            # The time may run out, so the machines that late orders wait for come first.
            waited_for = longest_queues(late_orders(project.shop, late_plan))
            names = dict.fromkeys([*waited_for, *project.draft.machines])
            self._speeds = [Lever("speed", name) for name in names]
        self._setups = [lever for lever in levers if lever == Lever("changeovers")]
        self._setups += [lever for lever in levers if lever.kind == "setups" and lever.name]
        self._stations = [lever for lever in levers if lever.kind == "machines"]
        assert project.targets
        self._supplies = _limited_supplies(project, math.inf if late_plan else project.targets.makespan)
        # A faster machine needs more work to fill its required time, so there more of a change can hurt.
        self._required_times = {
            machine.name: machine.required for machine in machines if machine.required > 0
        }

    def single_remedies(
        self, bottlenecks: Sequence[str], overtime: Iterator[Remedy]
    ) -> Iterator[Remedy | None]:
        """Try changes of one thing in turn, and yield the smallest remedy of each, or None if it has none."""
        # Higher incomes need no new plan, and a change without a size needs one try, so they come first.
        if not self._late_plan:
            yield self._smallest_single(Lever("incomes"), UNCHANGED_PERCENT)
        for remedy in self._all_or_nothing_remedies():
            self._check.start_next_change()
            if self._check.is_feasible(remedy) and self._check.is_confirmed(remedy):
                yield remedy
        yield from overtime

        self._check.start_next_change()
        for lever in self._helpful_supplies(self._supplies):
            yield self._smallest_single(lever, self._scale_of(lever))
        for lever in dict.fromkeys([*(Lever("speed", name) for name in bottlenecks), *self._speeds]):
            yield self._smallest_single(lever, UNCHANGED_PERCENT)
        for lever in self._setups:
            yield self._smallest_single(lever, DEEPEST_SETUP_CUT, SETUP_CUT_BRACKETS)

    def smallest_combined(self) -> Remedy | None:
        """Return the smallest percentage rise that is enough when everything may rise by it.

        Only the inputs that must rise are then kept. If fewer than two must, the result is None.
        """
        found = []
        for levers in self._lever_groups():
            remedy = self._smallest(partial(combined_remedy, self._project, levers), UNCHANGED_PERCENT)
            if remedy:
                found.append(remedy)
        if not found:
            return None
        best = min(found, key=lambda remedy: (_percent_of(remedy), len(remedy.settings)))

        percent = _percent_of(best)
        needed = self._needed_levers([lever for lever, _ in best.settings], [], percent)
        if len(needed) < 2:
            return None
        reduced = replace(combined_remedy(self._project, needed, percent), is_smallest=best.is_smallest)
        if self._check.is_confirmed(reduced):
            return reduced
        return best

    def _all_or_nothing_remedies(self) -> list[Remedy]:
        """Return the changes that have no size to search for, such as an open shop and one more machine."""
        remedies = _order_remedies(self._project, self._late_plan) if self._late_plan else []
        # A plant does not change how it is run in the middle of a plan.
        if self._project.shop_type != "open" and not self._project.update:
            remedies.append(OPEN_SHOP_REMEDY)
        remedies += [single_remedy(self._project, lever, 1) for lever in self._stations]
        return remedies

    def _lever_groups(self) -> list[list[Lever]]:
        """Return the groups of levers to raise together: all, and all but the speeds that can hurt."""
        others = self._supplies if self._late_plan else [Lever("incomes"), *self._supplies]
        groups = [self._speeds + others]
        if self._required_times and not self._late_plan:
            harmless_speeds = [lever for lever in self._speeds if lever.name not in self._required_times]
            groups.append(harmless_speeds + others)
        return groups

    def _scale_of(self, supply: Lever) -> float:
        """Return the amount that a supply's brackets are shares of.

        That is its present limit. A limit of 0 takes its scale from what the products use.
        """
        limit = abs(supply.value(self._project))
        if limit != 0:
            return limit
        shop = self._project.shop
        if shop.is_detailed:
            # A plant that is detailed only by its hours has no orders, and its products' limits stand in.
            amounts = [*(order.quantity for order in shop.orders), *shop.minimums, *shop.maximums]
            largest_lot = max((float(amount) for amount in amounts if 0 < amount < math.inf), default=1.0)
            return largest_lot * (float(abs(per_unit_of(shop, str(supply))).max()) or 1.0)
        program = self._check.program_for(self._project)
        return program.size_of(terms_of(program.workload, str(supply)))

    def _helpful_supplies(self, supplies: list[Lever]) -> list[Lever]:
        """Return each of the supplies of which plenty is enough by itself.

        Where plenty of a whole group is not enough, none of it is, so most need no try of their own.
        """
        if not supplies:
            return []
        plenty = tuple(
            (supply, supply.value(self._project) + RISE_BRACKETS[-1] * self._scale_of(supply))
            for supply in supplies
        )
        if not self._check.is_feasible(Remedy(sentence="", name="", settings=plenty)):
            return []
        if len(supplies) == 1:
            return supplies
        middle = len(supplies) // 2
        return self._helpful_supplies(supplies[:middle]) + self._helpful_supplies(supplies[middle:])

    def _needed_levers(self, levers: list[Lever], raised: list[Lever], percent: float) -> list[Lever]:
        """Return those of `levers` that must rise by the percentage too, when those in `raised` do."""
        if self._check.is_feasible(combined_remedy(self._project, raised, percent)):
            return []
        if len(levers) == 1:
            return levers
        middle = len(levers) // 2
        first_half = levers[:middle]
        second_half = levers[middle:]
        needed_of_first = self._needed_levers(first_half, raised + second_half, percent)
        needed_of_second = self._needed_levers(second_half, raised + needed_of_first, percent)
        return needed_of_first + needed_of_second

    def _smallest_single(
        self, lever: Lever, scale: float, brackets: Sequence[float] = RISE_BRACKETS
    ) -> Remedy | None:
        """Return the smallest improvement of this lever alone that is enough, or None."""
        return self._smallest(partial(single_remedy, self._project, lever), scale, brackets)

    def _smallest(
        self, remedy_of: _RemedyOfAmount, scale: float, brackets: Sequence[float] = RISE_BRACKETS
    ) -> Remedy | None:
        """Return the remedy of the smallest amount that is enough, or None if none is found.

        The amounts that are tried lie within the brackets, which are shares of `scale`.
        """
        self._check.start_next_change()
        rejections: list[Verdict] = []
        for low, high in pairwise(brackets):
            amounts = _round_numbers(low * scale, high * scale)
            amount = self._first_feasible(remedy_of, amounts, rejections)
            if amount is not None:
                is_proven = self._check.can_prove and bool(rejections) and Verdict.UNKNOWN not in rejections
                return self._confirmed(remedy_of, amount, is_proven)
        return None

    def _first_feasible(
        self, remedy_of: _RemedyOfAmount, amounts: list[float], rejections: list[Verdict]
    ) -> float | None:
        """Return the first of the rising amounts that meets the targets, or None.

        More of a change can hurt, so a range is ruled out by a relaxation and not by trying its end.
        The verdict on each range that is passed over is added to `rejections`.
        """
        verdict = self._check.verdict(self._relaxation(remedy_of(amounts[0]), remedy_of(amounts[-1])))
        if verdict is not Verdict.FEASIBLE:
            rejections.append(verdict)
            return None
        if len(amounts) == 1:
            return amounts[0]
        middle = len(amounts) // 2
        amount = self._first_feasible(remedy_of, amounts[:middle], rejections)
        if amount is not None:
            return amount
        return self._first_feasible(remedy_of, amounts[middle:], rejections)

    def _confirmed(self, remedy_of: _RemedyOfAmount, amount: float, is_proven: bool) -> Remedy | None:
        """Return the remedy of this amount, or of a little more, that the goal solve confirms, or None."""
        for factor in SAFETY_FACTORS:
            remedy = remedy_of(_rounded(amount * factor))
            if self._check.is_confirmed(remedy):
                return replace(remedy, is_smallest=is_proven and factor == 1)
        return None

    def _relaxation(self, smallest: Remedy, largest: Remedy) -> Remedy:
        """Return a change that allows every plan that any change between these two does.

        It is the largest change, with each required time lowered by as much as the rest of the way
        from the smallest change can save on that machine.
        """
        if self._project.shop.is_detailed:
            # Its check takes no plan for a proof where a machine has a required time.
            return largest
        lowered = []
        for (lever, first), (_, last) in zip(smallest.settings, largest.settings, strict=True):
            if lever.kind not in ("speed", "setups") or lever.name not in self._required_times:
                continue
            required = self._required_times[lever.name]
            if lever.kind == "speed":
                required = required * first / last
            else:
                machine = self._project.draft.machines.index(lever.name)
                setup_time = self._project.shop.setups[machine].sum()
                required = max(0, required - setup_time * (first - last) / 100)
            lowered.append((Lever("required", lever.name), required))
        return replace(largest, settings=(*largest.settings, *lowered))


def _order_remedies(project: Project, plan: Plan) -> list[Remedy]:
    """Return the changes to the order book that may keep every promise: later dates, or an order fewer."""
    needed = delays_needed(project, plan)
    promises = [late.order.name for late in late_orders(project.shop, plan) if late.order.is_promise]
    delays = {name: needed[name] for name in promises}
    remedies = []
    if len(delays) <= MOST_DATES_MOVED:
        remedies.append(later_dates_remedy(project, delays, is_smallest=plan.status == "optimal"))
    begun = begun_lots(project)
    not_begun = [order for order in delays if order not in begun]
    return remedies + [dropping_remedy(order) for order in not_begun[:MOST_ORDERS_LEFT_OUT]]


def _limited_supplies(project: Project, makespan: float) -> list[Lever]:
    """Return a lever for each resource, and each machine's time, whose limit could hold a plan back."""
    supplies = []
    for resource in project.shop.resources:
        if resource.available < math.inf:
            supplies.append(Lever("use", resource.name))
    for machine in project.shop.machines:
        # No machine can work for longer than the makespan.
        if machine.available < machine.count * makespan:
            supplies.append(Lever("time", machine.name))
    return supplies


def _percent_of(combined: Remedy) -> float:
    """Return the percentage by which a combined remedy raises its levers."""
    # Its first lever is a speed or all incomes, both of which are in percent.
    _, value = combined.settings[0]
    return _rounded(value - UNCHANGED_PERCENT)


def _rounded(amount: float) -> float:
    """Return the amount to `REMEDY_DIGITS` significant digits."""
    return float(f"{amount:.{REMEDY_DIGITS}g}")


def _round_numbers(low: float, high: float) -> list[float]:
    """Return the numbers of `REMEDY_DIGITS` significant digits, in order, from `low` to just past `high`."""
    significands = range(10 ** (REMEDY_DIGITS - 1), 10**REMEDY_DIGITS)
    lowest_exponent = math.floor(math.log10(low)) - (REMEDY_DIGITS - 1)
    exponents = range(lowest_exponent, math.ceil(math.log10(high)))
    # Reading each from text gives the float nearest to it, which multiplying would not.
    numbers = [float(f"{significand}e{exponent}") for exponent in exponents for significand in significands]
    return numbers[bisect_left(numbers, low) : bisect_left(numbers, high) + 1]
