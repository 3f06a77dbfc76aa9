"""Each shop type's whole model, solved by HiGHS, against brute force and against goalprog's own search."""

import pytest

import goalprog
from models.shop_types import SHOP_TYPES, run_as
from tests.conftest import every_kind
from tests.reference.brute_force import EverySequence
from tests.reference.mixed_integer import most_income
from tests.reference.shops import tiny_shop


@every_kind(10)
def test_the_whole_model_has_the_true_optimum(shop_type, machines, seed):
    shop = tiny_shop(seed, shop_type, machines, least=3)
    truth = EverySequence(shop, shop_type)
    within = 1.1 * truth.least_makespan() + 60
    model = SHOP_TYPES[shop_type](run_as(shop, shop_type).workload, within)
    assert most_income(model, within) == pytest.approx(truth.most_income(within), rel=1e-6, abs=1e-5)
    plan = goalprog.solve(
        shop, income=1e9, makespan=within, method="lexicographic", first="makespan", shop_type=shop_type
    )
    assert plan.income == pytest.approx(truth.most_income(within), rel=1e-6, abs=1e-5)
