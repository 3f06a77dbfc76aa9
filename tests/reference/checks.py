"""Checking results against the table, without goalprog's own checks."""

import graphlib
import itertools
import math

import numpy as np
import pytest


def _cell(cells, m):
    return cells[m] if cells else 0


def assert_within_limits(shop, quantities, income, whole=False):
    amounts = np.array([quantities[product.name] for product in shop.products])
    assert (amounts >= shop.minimums).all() and (amounts <= shop.maximums).all()
    totals, earned = shop.usage @ amounts, 0
    for product, amount in zip(shop.products, amounts, strict=True):
        assert not amount or amount >= product.min_lot * (1 - 1e-12)
        if product.step:
            assert amount / product.step == pytest.approx(round(amount / product.step), rel=1e-14)
        else:
            assert not whole or amount == round(amount)
        totals[: len(product.setups)] += np.multiply(product.setups, amount > 0)
        earned += (product.income - product.cost) * amount - product.setup_cost * (amount > 0)
    slack = 1e-7 * (1 + abs(shop.usage) @ amounts)
    assert (totals <= shop.available + slack).all() and (totals >= shop.required - slack).all()
    earned -= totals @ [limit.cost for limit in shop.limits]
    assert income == pytest.approx(earned, rel=1e-9, abs=1e-9)
    return amounts


def assert_real_plan(shop, shop_type, plan, whole=False):
    assert_within_limits(shop, plan.quantities, plan.income, whole)
    slack, done = 1e-9 * plan.makespan, 0
    lots = {(lot.product, lot.machine): lot for lot in plan.schedule}
    assert len(lots) == len(plan.schedule)

    for product in shop.products:
        visits, amount = [], plan.quantities[product.name]
        for m, (machine, time) in enumerate(zip(shop.machines, product.times, strict=True)):
            needed = time * amount + _cell(product.setups, m) * (amount > 0)
            assert ((product.name, machine.name) in lots) == (needed > 0)
            if needed:
                lot = lots[product.name, machine.name]
                assert lot.start >= -slack and 1 <= lot.unit <= machine.count
                assert lot.end - lot.start == pytest.approx(needed, abs=slack)
                assert lot.setup == _cell(product.setups, m)
                visits.append((lot, lot.end + _cell(product.waits, m), time))
                done = max(done, visits[-1][1])
        if shop_type == "open":
            visits.sort(key=lambda visit: visit[0].start + visit[1])
        elif "job" in shop_type and product.route:
            visits.sort(key=lambda visit: product.route.split(">").index(visit[0].machine))
        for (_, rested, before), (lot, _, time) in itertools.pairwise(visits):
            batch = min(product.transfer or amount, amount) if time and shop_type != "open" else amount
            assert lot.start >= rested - before * (amount - batch) - slack
            assert lot.end >= rested + time * batch - slack
    order = graphlib.TopologicalSorter()
    for place in {(lot.machine, lot.unit) for lot in plan.schedule}:
        on_it = [lot for lot in plan.schedule if (lot.machine, lot.unit) == place]
        on_it.sort(key=lambda lot: lot.start + lot.end)
        for earlier, later in itertools.pairwise(on_it):
            assert earlier.end <= later.start + slack
        for earlier, later in itertools.pairwise(lot for lot in on_it if lot.end - lot.start > slack):
            order.add(later.product, earlier.product)
    if shop_type in ("flow", "job-common") and all(machine.count == 1 for machine in shop.machines):
        # Raises CycleError unless one sequence fits all machines.
        order.prepare()
    assert plan.makespan == done


def income_on(curve, makespan):
    """The most income that the pieces reach within a makespan."""
    return max(
        (
            np.interp(makespan, [point.makespan for point in piece], [point.income for point in piece])
            for piece in curve
            if piece[0].makespan <= makespan * (1 + 1e-7) + 1e-9
        ),
        default=-math.inf,
    )
