"""Amounts and order together: simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983).

A limit may be broken at a price, which rises while it is broken and falls while it is kept. The prices settle
near the linear program's duals, so a move is priced without solving one. The first limit is the makespan, and
the second the income. Only plans that keep all limits count as found.
"""

import math

import numpy as np

from models.kernels.basics import (
    Floats,
    Ints,
    Record,
    Records,
    below,
    copy,
    entry,
    exponential,
    kernel,
    records,
    run_state,
    uniform,
)
from models.kernels.interfaces import Aim, Room
from models.kernels.lot_list import (
    ONE_SEQUENCE,
    OPEN,
    ROUTES,
    enlist,
    makespan_of,
    reorder,
    resize,
    sort_by_start,
    unlist,
)
from models.plant.configuration import Configuration
from models.plant.operations import AMOUNT, MADE, Operations
from models.plant.shop import Vector
from models.scheduling.dispatching import assigned

MAKESPAN, INCOME = range(2)
CURRENT, SAVED, BEST = range(3)
MOVES_PER_ROUND = 200


class Annealing:
    def __init__(
        self,
        operations: Operations,
        amounts: Vector,
        start: Configuration,
        seed: int,
        room: Room,
        keeps_one_sequence: bool,
        aim: Aim,
        heat: float,
    ) -> None:
        """`heat` is the first temperature, as a share of what one lot is worth."""
        self._operations, self._start, shop = operations, start, operations.shop
        (width, count), stations = operations.shape, operations.stops.T
        self.lots = lots = records(count, f"amount best ready batch {' '.join(Room._fields)}", "stops")
        for name, column in room._asdict().items():
            lots[name] = column
        lots["best"], lots["batch"], lots["stops"] = amounts, operations.batches, operations.route_lengths
        names = "per_unit setup wait own_overlap next_overlap next_setup"
        stops = records((count, width), f"start duration delay {names}", "product first_lane lanes")
        cells = operations.per_unit, operations.setups, operations.waits, *operations.overlaps
        for name, by_machine in zip(names.split(), cells, strict=True):
            stops[name] = np.take_along_axis(by_machine.T, stations, 1)
        stops["product"], stops["lanes"] = np.arange(count)[:, None], shop.counts[stations]
        stops["first_lane"] = (shop.counts.cumsum() - shop.counts)[stations]
        self.stops, self.free = stops.ravel(), np.zeros(shop.counts.sum())
        self._numbers = (stations * count + np.arange(count)[:, None]).ravel()

        limited = [i for i, limit in enumerate(shop.limits) if limit.is_set]
        totals = [
            (operations.terms(0 * amounts), -np.inf, aim.makespan if aim.is_for_income else np.inf),
            (
                operations.terms(shop.incomes, -shop.lot_costs),
                -np.inf if aim.is_for_income else aim.income,
                np.inf,
            ),
            *((operations.limit_terms(i), shop.required[i], shop.available[i]) for i in limited),
            *((terms, least, np.inf) for terms, least in aim.kept),
        ]
        self.limits = records(len(totals), "total least most price scale", "times_broken")
        terms, self.limits["least"], self.limits["most"] = zip(*totals, strict=True)
        takes = [[operations.block(it, which) for it in terms] for which in (AMOUNT, MADE)]
        self.takes = np.ascontiguousarray(np.array(takes).T)

        self.state = run_state(seed, "gain time_price heat chill best", "kind listed best_listed")
        self.state["kind"] = ONE_SEQUENCE if keeps_one_sequence else OPEN if operations.is_open else ROUTES
        listed = start.sequence * width if keeps_one_sequence else np.argsort(self._numbers)[start.sequence]
        listed = listed[(amounts * operations.route_lengths)[listed // width] > 0]
        self.orders = np.zeros((3, len(self.stops)), np.int64)
        self.orders[:, : len(listed)] = listed
        self.state["listed"] = self.state["best_listed"] = len(listed)
        self._set_scales(aim, heat)

    def _set_scales(self, aim: Aim, heat: float) -> None:
        state, amounts, usual = self.state, self.lots["best"], self.lots["sizes"]
        sizes = np.abs(self.takes[:, :, 0]).T @ amounts + np.abs(self.takes[:, :, 1]).T @ (amounts > 0)
        sizes = np.where(sizes > 0, sizes, np.abs(self.takes).sum(axis=2).T @ usual)
        sizes[MAKESPAN] = aim.makespan
        self.limits["price"] = self.limits["scale"] = scales = 1 / np.where(sizes > 0, sizes, 1)
        state["gain"], state["time_price"] = ((1, 1e-5) if aim.is_for_income else (1e-5, 1)) * scales[1::-1]
        state["heat"], state["chill"] = np.divide(
            (heat, min(heat, 1e-3)), max(2, int(np.sign(amounts).sum()))
        )

    def run(self) -> None:
        anneal(self.lots, self.stops, self.limits, self.takes, self.free, self.orders, self.state)

    @property
    def has_plan(self) -> bool:
        return bool(self.state["best"] < np.inf)

    @property
    def amounts(self) -> Vector:
        return self.lots["best"].copy()

    @property
    def configuration(self) -> Configuration:
        operations, sequence = self._operations, self._start.sequence
        listed = self.orders[BEST, : self.state["best_listed"]]
        if self.state["kind"] == ONE_SEQUENCE:
            made = listed // operations.machine_count
            return Configuration(np.concatenate([sequence[~np.isin(sequence, made)], made]))
        made = self._numbers[listed]
        return assigned(operations, self.amounts, np.concatenate([sequence[~np.isin(sequence, made)], made]))


@kernel
def allowed(lot: Record, amount: float, state: Record) -> float:
    """A nearby amount that the product may have."""
    if lot.steps:
        amount = lot.steps * math.floor(amount / lot.steps + uniform(state))
    if amount < lot.least:
        amount = lot.least if amount > 0.3 * lot.least else 0.0
    return min(max(amount, lot.lower), lot.upper)


@kernel
def _propose(lots: Records, stops: Records, order: Ints, state: Record) -> tuple[int, float, int, float]:
    """Two products and their new amounts. The second is -1 where only one changes."""
    kind, one, other = uniform(state), below(state, len(lots)), below(state, len(lots))
    if state.listed and kind < 0.9:
        one = stops[order[below(state, state.listed)]].product
        other = stops[order[below(state, state.listed)]].product if kind < 0.7 else other
    lot, second = lots[one], lots[other]
    change = lot.sizes * (2 * uniform(state) - 1) * 0.01 ** uniform(state)
    change = math.copysign(max(abs(change), lot.steps), change)
    if lot.amount == 0:
        return one, allowed(lot, max(lot.least, lot.sizes * uniform(state) ** 2), state), -1, 0.0
    if kind < 0.35 or other == one:
        return one, allowed(lot, 0.0 if kind < 0.01 else lot.amount + change, state), -1, 0.0
    amount = allowed(
        lot, lot.amount + change if kind < 0.7 else lot.amount * uniform(state) * (kind < 0.75), state
    )
    # The other takes up the time that is freed on one of the machines.
    width = len(stops) // len(lots)
    stop, rate = stops[one * width + below(state, lot.stops)], second.sizes / lot.sizes
    for it in range(other * width, other * width + second.stops):
        if stops[it].first_lane == stop.first_lane and stops[it].per_unit:
            rate = stop.per_unit / stops[it].per_unit
    return one, amount, other, allowed(second, second.amount + rate * (lot.amount - amount), state)


@kernel
def _cost(limits: Records, state: Record) -> float:
    cost = state.time_price * limits[MAKESPAN].total - state.gain * limits[INCOME].total
    for limit in limits:
        cost += limit.price * max(0.0, max(limit.total - limit.most, limit.least - limit.total))
    state.work -= len(limits)
    return cost


@kernel
def _note(lots: Records, limits: Records, orders: Ints, state: Record) -> None:
    """Count the broken limits, and keep the plan if it is the best."""
    is_kept = True
    for limit in limits:
        if max(limit.total - limit.most, limit.least - limit.total) * limit.scale > 1e-11:
            limit.times_broken, is_kept = limit.times_broken + 1, False
    cost = _cost(limits, state) if is_kept else np.inf
    if cost < state.best:
        state.best, state.best_listed = cost, state.listed
        copy(orders[CURRENT], orders[BEST], state.listed)
        for lot in lots:
            lot.best = lot.amount


@kernel
def _try_move(
    lots: Records,
    stops: Records,
    limits: Records,
    takes: Floats,
    free: Floats,
    orders: Ints,
    most: float,
    state: Record,
) -> float:
    """Make a random move, and take it back if it costs more than `most`. Returns the cost if it stays."""
    order, listed, makespan = orders[CURRENT], state.listed, limits[MAKESPAN].total
    one, amount, other, second = _propose(lots, stops, order, state)
    kind, width = uniform(state) if listed > 1 else 1.0, len(stops) // len(lots)
    old, old_second = lots[one].amount, lots[other].amount
    if kind < 0.3 or (amount == old and (other < 0 or second == old_second)):
        amount, other, kind = old, -1, 0.3 * uniform(state)
    copy(order, orders[SAVED], listed)
    time = (
        stops[one * width].start
        if other >= 0 and uniform(state) < 0.6
        else makespan * (1.2 * uniform(state) - 0.2)
    )
    for j, was, becomes in ((one, old, amount), (other, old_second, second)):
        if j >= 0:
            resize(lots, stops, limits, takes, j, becomes)
            if was and (not becomes or 0.28 < kind < 0.33):
                unlist(stops, order, j, state)
            if becomes and (not was or 0.28 < kind < 0.33):
                enlist(lots, stops, order, j, time, state)
    if kind < 0.28 and state.listed:
        reorder(stops, order, state)
    # Many moves fail before the schedule is looked at.
    limits[MAKESPAN].total = 0
    if _cost(limits, state) <= most:
        limits[MAKESPAN].total = makespan_of(lots, stops, free, order, state)
        cost = _cost(limits, state)
        if cost <= most:
            return cost
    for j, was in ((one, old), (other, old_second)):
        if j >= 0:
            resize(lots, stops, limits, takes, j, was)
    copy(orders[SAVED], order, listed)
    state.listed, limits[MAKESPAN].total = listed, makespan
    return np.inf


@entry
def anneal(
    lots: Records, stops: Records, limits: Records, takes: Floats, free: Floats, orders: Ints, state: Record
) -> None:
    """One cooling from the plan in `best`, over all of the work."""
    work, state.best = state.work, np.inf
    for j in range(len(lots)):
        resize(lots, stops, limits, takes, j, lots[j].best)
    while state.work > 0 and not state.is_stopped:
        makespan_of(lots, stops, free, orders[CURRENT], state)
        sort_by_start(stops, orders[CURRENT], state)
        limits[MAKESPAN].total = makespan_of(lots, stops, free, orders[CURRENT], state)
        temperature = state.chill * (state.heat / state.chill) ** (state.work / work)
        cost = _cost(limits, state)
        for _ in range(MOVES_PER_ROUND):
            _note(lots, limits, orders, state)
            most = cost + temperature * exponential(state)
            found = _try_move(lots, stops, limits, takes, free, orders, most, state)
            cost = found if found <= most else cost
            state.work -= 60
        for limit in limits:
            rise = 1.03 if limit.times_broken > 0.5 * MOVES_PER_ROUND else 1 / 1.03
            limit.price = min(max(limit.price * rise, 0.02 * limit.scale), 1e3 * limit.scale)
            limit.times_broken = 0
