"""The paper's example with one machine down for a while, and a plan that need not move."""

import pandas as pd
import pytest

import goalprog
from goalprog.engine.frontiers.warm_starts import segments_in, warm_start_of
from models.shop_types import run_as
from tests.conftest import KUCHTA


def with_downtime(begin, end):
    return goalprog.read_shop(
        KUCHTA, downtime=pd.DataFrame({"machine": ["M1"], "from": [begin], "to": [end]})
    )


def test_the_frontier_follows_one_sequence_past_the_downtime():
    # A sequence was traced only in the first periods in which it was met, so the curve crept up in dots.
    curve = goalprog.frontier(with_downtime(100, 130), effort=1).curve
    corners = [(point.makespan, point.income) for piece in curve for point in piece]
    # The published corners, each 30 later.
    for corner in [(112_530, 209_423.08), (121_334.35, 219_130.43), (240_030, 270_000)]:
        assert any(found == pytest.approx(corner, rel=1e-6) for found in corners)


@pytest.mark.parametrize("shop_type", ["flow", "open", "job"])
def test_a_plain_plan_is_taken_over_by_a_version_with_downtime(kuchta, shop_type):
    plan = goalprog.solve(kuchta, income="max", makespan=300, shop_type=shop_type)
    start = warm_start_of(run_as(kuchta, shop_type), plan.candidate)
    (segment,) = segments_in(run_as(with_downtime(1000, 2000), shop_type), start)
    assert (segment.right.makespan, segment.right.income) == pytest.approx((300, plan.income))


def test_a_step_that_could_start_early_waits_for_its_time():
    products = pd.DataFrame(
        {"product": ["Long", "Short"], "income": 1, "time:Oven": [100, 0], "time:Saw": [0, 10], "max": 0}
    )
    orders = pd.DataFrame({"order": ["A", "B", "C"], "product": ["Long", "Short", "Short"], "quantity": 1})
    question = {"income": "max", "makespan": 100, "shop_type": "job"}
    plan = goalprog.solve(goalprog.read_shop(products, orders=orders), **question)
    first, second = (run.lot for run in plan.schedule if run.machine == "Saw")

    progress = pd.DataFrame({"lot": [first], "step": [1], "done": [1]})
    shop = goalprog.read_shop(products, orders=orders)
    update = goalprog.solve(shop, **question, from_plan=plan, now=4, progress=progress)
    assert {run.lot: (run.start, run.end) for run in update.schedule} == {
        "A": (0, 100),
        first: (0, 4),
        second: (10, 20),
    }
    assert not update.moved
