"""Checking a detailed plant's plan against the tables, without goalprog's own checks."""

import graphlib
import itertools
from collections import defaultdict

import pytest

from tests.reference.detailed import rules


def assert_real_plan(shop, shop_type, plan):
    """Work the plan out again from its schedule, and return its outcome."""
    slack = 1e-7 * max(1, plan.makespan)
    runs_of = defaultdict(list)
    for run in plan.schedule:
        runs_of[run.lot].append(run)
    lots = {name: lot_in(shop, name, runs) for name, runs in runs_of.items()}
    assert_allowed_amounts(shop, lots)

    ready = {name: _ready(shop, shop_type, lots[name], runs, slack) for name, runs in runs_of.items()}
    queues = defaultdict(list)
    for run in sorted(plan.schedule, key=lambda run: run.start + run.end):
        queues[run.machine, run.unit].append(run)
    busy = {machine.name: 0 for machine in shop.machines}
    for (machine, _), queue in queues.items():
        busy[machine] += _busy_time(shop, shop_type, queue, slack)
    assert rules.keeps(shop.machines, busy.values()), "A machine breaks its limit."
    if rules.keeps_one_sequence(shop, shop_type):
        assert_one_sequence(queues.values(), slack)

    outcome = rules.outcome_of(shop, list(lots.values()), list(ready.values()), list(busy.values()))
    told = plan.lateness, plan.makespan, plan.income
    assert told == pytest.approx(outcome[:3], rel=1e-7, abs=10 * slack)
    made = {product.name: outcome.totals[f"product:{product.name}"] for product in shop.products}
    assert dict(plan.quantities) == pytest.approx(made)
    _assert_true_orders(shop, plan, lots, ready, slack)
    return outcome


def lot_in(shop, name, runs):
    assert len({(run.product, run.amount) for run in runs}) == 1, f"{name} changes on its way."
    order = next((order for order in shop.orders if order.name == name), None)
    if order:
        assert (runs[0].product, runs[0].amount) == (order.product, order.quantity)
    return rules.Lot(rules.product_named(shop, runs[0].product), runs[0].amount, order)


def assert_allowed_amounts(shop, lots):
    assert all(order.name in lots for order in shop.orders if order.is_firm), "A firm order is not made."
    for product in shop.products:
        amounts = [lot.amount for lot in lots.values() if lot.product is product and not lot.order]
        assert len(amounts) <= product.lots
        assert product.minimum * (1 - 1e-9) <= sum(amounts) <= product.maximum * (1 + 1e-9)
        for amount in amounts:
            assert amount > 0 and amount >= product.min_lot * (1 - 1e-9)
            if product.step:
                assert amount / product.step == pytest.approx(round(amount / product.step), rel=1e-12)
    used = rules.resource_use(shop, lots.values())
    assert rules.keeps(shop.resources, used), "A resource breaks its limit."


def _mode_of(shop, shop_type, run):
    step = rules.steps_of(shop, shop_type, rules.product_named(shop, run.product))[run.step - 1]
    modes = [mode for mode in step if shop.machines[mode.station].name == run.machine]
    assert modes and 1 <= run.unit <= shop.machines[modes[0].station].count, f"{run} has no such machine."
    return modes[0]


def _ready(shop, shop_type, lot, runs, slack):
    """Check the lot's way through the plant, and return when it is ready."""
    step_count = len(rules.steps_of(shop, shop_type, lot.product))
    assert sorted(run.step for run in runs) == list(range(1, step_count + 1))
    visits = [(run, _mode_of(shop, shop_type, run)) for run in runs]
    if shop_type == "open":
        visits.sort(key=lambda visit: visit[0].start + visit[0].end + visit[1].wait)
    else:
        visits.sort(key=lambda visit: visit[0].step)

    assert all(run.start >= lot.release - slack for run in runs), f"{runs[0].lot} starts too early."
    for (earlier, earlier_mode), (run, mode) in itertools.pairwise(visits):
        batch = rules.batch_of(shop_type, lot, mode)
        first_batch_done = earlier.start + earlier.setup + earlier_mode.time_per_unit * batch
        assert run.start >= first_batch_done + earlier_mode.wait - slack, f"{run} has not arrived."
        assert run.end >= earlier.end + earlier_mode.wait + mode.time_per_unit * batch - slack
    return max(run.end + mode.wait for run, mode in visits)


def _busy_time(shop, shop_type, queue, slack):
    """Check one machine's queue, and return its work, set-ups and changeovers together."""
    busy, free, previous, previous_step = 0, 0, None, None
    for run in queue:
        product, mode = rules.product_named(shop, run.product), _mode_of(shop, shop_type, run)
        changeover = rules.changeover_time(shop, mode.station, previous, product)
        setup = 0 if previous is product and previous_step == run.step else mode.setup
        length = setup + mode.time_per_unit * run.amount
        told = run.changeover, run.setup, run.end - run.start
        assert told == pytest.approx((changeover, setup, length), abs=slack), f"{run} has wrong times."
        assert run.start >= free + changeover - slack, f"The machine is not free for {run}."
        busy += changeover + length
        free, previous, previous_step = run.end, product, run.step
    return busy


def assert_one_sequence(queues, slack):
    sequence = graphlib.TopologicalSorter()
    for queue in queues:
        # The place of an operation that takes no time cannot be told.
        for earlier, later in itertools.pairwise(run for run in queue if run.end - run.start > slack):
            sequence.add(later.lot, earlier.lot)
    try:
        sequence.prepare()
    except graphlib.CycleError:
        raise AssertionError("One lot overtakes another.") from None


def _assert_true_orders(shop, plan, lots, ready, slack):
    assert [told.order for told in plan.orders] == [order.name for order in shop.orders]
    for told in plan.orders:
        assert told.accepted == (told.order in lots)
        if told.accepted:
            moment = ready[told.order]
            assert (told.ready, told.late) == pytest.approx(
                (moment, lots[told.order].late_by(moment)), abs=slack
            )
        else:
            assert told.ready is None and told.late is None
