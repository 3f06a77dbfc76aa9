"""Amounts and order together: simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983).

A limit may be broken on the way, and the makespan is one of the limits. Each is priced as in the method of
multipliers (Hestenes 1969): a price, which rises while the limit is broken and falls while it is kept, plus a
spring that pulls the total towards the limit. The prices settle near the linear program's duals, so a move is
judged without solving one. The spring starts soft, which lets whole lots come and go, and ends stiff. Only a
plan that keeps every limit counts as found.

Each total is divided by its size in the starting plan, so that one set of constants suits every shop.

The *order* lists only what is made. Where all machines keep one sequence it lists lots (ONE_SEQUENCE), and
otherwise operations (ROUTES, or OPEN for an open shop). A move changes the amounts of a lot and of at most
one *partner*, and may change the order.
"""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from models.kernels.annealing_moves import (
    NO_LOT,
    ONE_SEQUENCE,
    OPEN,
    RANGE,
    RELOCATE,
    REORDER,
    ROUTES,
    Move,
    propose,
)
from models.kernels.compiled_search import CompiledSearch, example_workload, new_state
from models.kernels.kernel import (
    Floats,
    Numbers,
    Record,
    Records,
    copy,
    exponential,
    kernel,
    random_below,
    record_type,
)
from models.kernels.order_edits import edit_list, edit_sequence, sort_by_start
from models.kernels.timing import (
    FRESHNESS,
    Schedule,
    schedule_arrays,
    set_amount,
    time_middle,
    time_operations,
)
from models.plant.configuration import Configuration
from models.plant.lot_values import AMOUNT, MADE
from models.plant.shop import Vector
from models.plant.workload import Workload
from models.scheduling.dispatching import with_machines
from models.tolerances import OVERLAP_TOLERANCE

# Every limit says "total <= most". `trial` is the total after the move that is being tried.
LIMIT = record_type(floats="total trial most price")
# The places of the first two limits.
MAKESPAN = 0
NEGATED_INCOME = 1
# What one lot adds to one limit's total.
USAGE = record_type(floats="per_unit per_lot")

# The last temperature, as a share of what one lot is worth. The first is the caller's `heat`.
LAST_HEAT = 2e-3
# A run's springs start at STIFFNESS_TIMES_HEAT / heat, but between the least and the last stiffness. So a
# cool run starts stiff, and stays near its first plan.
LAST_STIFFNESS = 200.0
STIFFNESS_TIMES_HEAT = 0.2
LEAST_STIFFNESS = 2.0
# After each round a price moves by this share of its spring's pull.
PRICE_STEP = 0.03
# The first price on the limited criterion. 1% more time usually earns about 0.7% more income.
FIRST_PRICE = 0.7
# The weight of the limited criterion in the objective, so that it breaks ties.
TIE_WEIGHT = 1e-5
# In a list of operations, each lot's own overrun adds this share of itself to the makespan that is priced.
# Otherwise two lots that overrun alike would each hide the gain from mending the other.
SHARE_OF_EACH_OVERRUN = 0.1

MOVES_PER_ROUND = 200
# In one sequence the moves go along it, this many at each place, so that few times need to be redone.
MOVES_PER_PLACE = 8
# The work of drawing a move, in the units of timing one operation.
WORK_PER_MOVE = 12


class KeptTotal(NamedTuple):
    """A total over a plan's values, and the least that it must come to."""

    terms: Vector
    least: float


class Aim(NamedTuple):
    """The most income within the makespan, or else the shortest makespan that earns the income."""

    # The limit if it is for income, and otherwise only a scale.
    makespan: float
    income: float = 0.0
    is_for_income: bool = True
    # Further totals that the plan must reach.
    kept: Sequence[KeptTotal] = ()


class AnnealingArrays(NamedTuple):
    """The present plan, the limits on it, and the best plan so far."""

    schedule: Schedule
    ranges: Records
    limits: Records
    # A row for each lot, a column for each limit.
    usages: Records
    # The order before the move that is being tried.
    saved_order: Numbers
    best_order: Numbers
    best_amounts: Floats


@kernel
def _penalty(limit: Record, total: float, state: Record) -> float:
    """Return the price and the spring as one smooth cost. It is 0 for a total far enough under its limit."""
    pull = max(0.0, limit.price + state.stiffness * (total - limit.most))
    return pull * pull * (0.5 / state.stiffness)


@kernel
def _cost_of_amounts(arrays: AnnealingArrays, move: Move, state: Record) -> float:
    """Set each limit's trial total for a move, and return the cost of all but the makespan."""
    limits = arrays.limits
    for number in range(NEGATED_INCOME, len(limits)):
        limits[number].trial = limits[number].total
    for lot, amount in ((move.lot, move.amount), (move.partner, move.partner_amount)):
        if lot != NO_LOT:
            old_amount = arrays.schedule.lots[lot].amount
            more_units = amount - old_amount
            more_starts = np.sign(amount) - np.sign(old_amount)
            for number in range(NEGATED_INCOME, len(limits)):
                usage = arrays.usages[lot, number]
                limits[number].trial += more_units * usage.per_unit + more_starts * usage.per_lot
    cost = state.income_weight * limits[NEGATED_INCOME].trial
    for number in range(NEGATED_INCOME, len(limits)):
        cost += _penalty(limits[number], limits[number].trial, state)
    state.work -= len(limits) // 2
    return cost


@kernel
def _cost_of_time(arrays: AnnealingArrays, same_at_front: int, same_at_back: int, state: Record) -> float:
    """Time the schedule, set the makespan's trial total, and return its cost.

    With ONE_SEQUENCE, so many lots at the front and at the back are as they were, and are not timed again.
    """
    schedule = arrays.schedule
    limit = arrays.limits[MAKESPAN]
    if state.order_kind == ONE_SEQUENCE:
        limit.trial = (
            time_middle(schedule, state.order_length, same_at_front, same_at_back, state)
            / state.usual_makespan
        )
    else:
        limit.trial = time_operations(schedule, state.order_length) / state.usual_makespan
        overruns = 0.0
        for lot in schedule.lots:
            overruns += max(0.0, lot.ready - limit.most * state.usual_makespan)
        limit.trial += SHARE_OF_EACH_OVERRUN * overruns / state.usual_makespan
        state.work -= 2 * state.order_length + len(schedule.lots) // 2
    return state.time_weight * limit.trial + _penalty(limit, limit.trial, state)


@kernel
def _accept(arrays: AnnealingArrays, cost: float, state: Record) -> None:
    """Make the trial the present plan, and keep it as the best if it is that and breaks no limit."""
    limits = arrays.limits
    state.cost = cost
    keeps_all = True
    for limit in limits:
        limit.total = limit.trial
        keeps_all &= limit.total - limit.most <= OVERLAP_TOLERANCE
    objective = (
        state.income_weight * limits[NEGATED_INCOME].total + state.time_weight * limits[MAKESPAN].total
    )
    if keeps_all and objective < state.best_objective:
        state.best_objective = objective
        state.best_length = state.order_length
        copy(arrays.schedule.order, arrays.best_order, state.order_length)
        for lot in range(len(arrays.best_amounts)):
            arrays.best_amounts[lot] = arrays.schedule.lots[lot].amount


@kernel
def _set_amounts(schedule: Schedule, move: Move, amount: float, partner_amount: float) -> None:
    if move.lot != NO_LOT:
        set_amount(schedule, schedule.lots[move.lot], amount)
    if move.partner != NO_LOT:
        set_amount(schedule, schedule.lots[move.partner], partner_amount)


@kernel
def _try_move(arrays: AnnealingArrays, move: Move, most_cost: float, state: Record) -> None:
    """Make a move, and take it back if the plan then costs more than this."""
    schedule = arrays.schedule
    old_amount = schedule.lots[move.lot].amount
    old_partner_amount = schedule.lots[move.partner].amount
    if move.kind == REORDER:
        if state.order_length < 2:
            return
    elif move.kind != RELOCATE and move.amount == old_amount:
        return
    cost = _cost_of_amounts(arrays, move, state)
    if cost > most_cost:
        # The cost of time is never negative, so many moves fail before the schedule is looked at.
        return

    old_length = state.order_length
    copy(schedule.order, arrays.saved_order, old_length)
    _set_amounts(schedule, move, move.amount, move.partner_amount)
    partner_was_made = move.partner != NO_LOT and old_partner_amount > 0
    same_at_front = 0
    same_at_back = 0
    if state.order_kind == ONE_SEQUENCE:
        same_at_front, same_at_back = edit_sequence(schedule, move, partner_was_made, state)
    else:
        makespan = arrays.limits[MAKESPAN].total * state.usual_makespan
        edit_list(schedule, move, partner_was_made, makespan, state)
    cost += _cost_of_time(arrays, same_at_front, same_at_back, state)

    if cost <= most_cost:
        # These count the times at each end of the sequence that are still up to date.
        state.fresh_heads = min(state.fresh_heads, same_at_front)
        state.fresh_tails = min(state.fresh_tails, same_at_back)
        _accept(arrays, cost, state)
    else:
        # The start times stay those of the trial. They only suggest places, and each move is timed anew.
        _set_amounts(schedule, move, old_amount, old_partner_amount)
        copy(arrays.saved_order, schedule.order, old_length)
        state.order_length = old_length


@kernel
def _begin_round(arrays: AnnealingArrays, state: Record) -> None:
    """Work out the present plan's cost at the new prices and stiffness."""
    if state.order_kind != ONE_SEQUENCE:
        time_operations(arrays.schedule, state.order_length)
        sort_by_start(arrays.schedule, state)
    no_move = Move(
        REORDER, lot=NO_LOT, amount=0.0, place=0, partner=NO_LOT, partner_amount=0.0, other_place=0
    )
    cost = _cost_of_amounts(arrays, no_move, state)
    cost += _cost_of_time(arrays, 0, 0, state)
    _accept(arrays, cost, state)


@kernel
def anneal(arrays: AnnealingArrays, state: Record) -> None:
    """Cool once, until `state.work`, the budget of computing, is spent."""
    all_work = state.work
    place = 0
    while state.work > 0 and not state.is_stopped:
        share_left = state.work / all_work
        temperature = (
            state.last_temperature * (state.first_temperature / state.last_temperature) ** share_left
        )
        state.stiffness = LAST_STIFFNESS * (state.first_stiffness / LAST_STIFFNESS) ** share_left
        _begin_round(arrays, state)

        for number in range(MOVES_PER_ROUND):
            if state.order_kind != ONE_SEQUENCE:
                place = random_below(state, state.order_length)
            elif number % MOVES_PER_PLACE == 0:
                place += 1
            if place >= state.order_length:
                place = 0
            move = propose(arrays.schedule, arrays.ranges, place, state)
            # The Metropolis test, drawn in advance as the most that the plan may cost.
            most_cost = state.cost + temperature * exponential(state)
            _try_move(arrays, move, most_cost, state)
            state.work -= WORK_PER_MOVE

        for limit in arrays.limits:
            limit.price = max(0.0, limit.price + PRICE_STEP * state.stiffness * (limit.total - limit.most))


class Annealing(CompiledSearch):
    """Looks for better amounts and a better order, from a plan that need not keep the limits."""

    main = staticmethod(anneal)

    def __init__(
        self,
        workload: Workload,
        amounts: Vector,
        start: Configuration,
        seed: int,
        ranges: Records,
        aim: Aim,
        heat: float,
    ) -> None:
        """`ranges` has a RANGE for each lot: its lower, upper, least and usual amount, and its step.

        `heat` is the first temperature, as a share of one lot's worth. It must be above 0.
        """
        self._workload = workload
        self._start = start
        schedule = schedule_arrays(workload, amounts)
        lots = start.sequence if start.lists_lots else workload.lot_of[start.sequence]
        listed = start.sequence[amounts[lots] > 0]
        schedule.order[: len(listed)] = listed
        usual_makespan = aim.makespan or 1.0
        limits, usages = _limit_arrays(workload, aim, amounts, ranges["usual"], usual_makespan)
        self.arrays = AnnealingArrays(
            schedule, ranges, limits, usages, schedule.order.copy(), schedule.order.copy(), amounts.copy()
        )

        self.state = state = new_state(
            seed,
            floats="income_weight time_weight usual_makespan first_temperature last_temperature "
            "first_stiffness stiffness cost best_objective",
            integers=f"order_kind order_length best_length {FRESHNESS}",
        )
        if start.lists_lots:
            state["order_kind"] = ONE_SEQUENCE
        else:
            state["order_kind"] = OPEN if workload.is_open else ROUTES
        state["order_length"] = len(listed)
        state["income_weight"] = 1.0 if aim.is_for_income else TIE_WEIGHT
        state["time_weight"] = TIE_WEIGHT if aim.is_for_income else 1.0
        state["usual_makespan"] = usual_makespan
        worth_of_a_lot = 1 / max(2, int(np.count_nonzero(amounts)))
        state["first_temperature"] = heat * worth_of_a_lot
        state["last_temperature"] = min(heat, LAST_HEAT) * worth_of_a_lot
        state["first_stiffness"] = np.clip(STIFFNESS_TIMES_HEAT / heat, LEAST_STIFFNESS, LAST_STIFFNESS)
        state["best_objective"] = np.inf

    @classmethod
    def example(cls) -> Self:
        return cls(
            example_workload(), np.ones(1), Configuration(np.arange(1)), 0, np.ones(1, RANGE), Aim(1), 1
        )

    @property
    def has_plan(self) -> bool:
        return bool(self.state["best_objective"] < np.inf)

    @property
    def amounts(self) -> Vector:
        return self.arrays.best_amounts.copy()

    @property
    def configuration(self) -> Configuration:
        listed = self.arrays.best_order[: self.state["best_length"]].astype(np.intp)
        # What is not made goes first, where it holds nothing up.
        unlisted = self._start.sequence[~np.isin(self._start.sequence, listed)]
        sequence = np.concatenate([unlisted, listed])
        if self._start.lists_lots:
            return Configuration(sequence)
        return with_machines(self._workload, self.amounts, sequence)


def _limit_arrays(
    workload: Workload, aim: Aim, amounts: Vector, usual_amounts: Vector, usual_makespan: float
) -> tuple[Records, Records]:
    """Return the LIMIT records at these amounts, and the USAGE records, each as a share of its usual size."""
    layout = workload.layout
    rows = [
        (np.zeros(layout.width), aim.makespan if aim.is_for_income else np.inf),
        (-workload.income_terms, np.inf if aim.is_for_income else -aim.income),
    ]
    for number, limit in enumerate(workload.shop.limits):
        if np.isfinite(limit.available):
            rows.append((workload.limit_terms(number), limit.available))
        if np.isfinite(limit.required):
            rows.append((-workload.limit_terms(number), -limit.required))
    rows += [(-total.terms, -total.least) for total in aim.kept]
    terms = np.array([row_terms for row_terms, _ in rows])
    most = np.array([row_most for _, row_most in rows])

    # A total's size is what it comes to at the start, or else with every lot at its usual amount.
    values = layout.values(amounts)
    sizes = np.abs(terms) @ values
    sizes = np.where(sizes > 0, sizes, np.abs(terms) @ layout.values(usual_amounts))
    sizes = np.where(sizes > 0, sizes, 1)
    sizes[MAKESPAN] = usual_makespan
    terms /= sizes[:, np.newaxis]

    limits = np.zeros(len(rows), LIMIT)
    limits["total"] = terms @ values
    limits["most"] = most / sizes
    limits["price"][MAKESPAN if aim.is_for_income else NEGATED_INCOME] = FIRST_PRICE
    usages = np.zeros((workload.lot_count, len(rows)), USAGE)
    usages["per_unit"] = np.array([layout.block(row, AMOUNT) for row in terms]).T
    usages["per_lot"] = np.array([layout.block(row, MADE) for row in terms]).T
    return limits, usages
