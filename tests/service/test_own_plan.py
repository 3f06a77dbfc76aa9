import pytest

from goalprog.engine.baseline.own_plan import OwnLot, OwnPlan
from goalprog.service.own_plan import asked, comparison
from goalprog.service.planner import Planner
from goalprog.service.progress import FrontierRequest
from goalprog.service.workers import never_stale
from models.errors import InputError
from tests.reference.brute_force import shortest_makespan


@pytest.fixture(scope="module")
def planner():
    planner = Planner()
    # The quick workers are warm already, which spares starting another.
    planner.studies.close()
    planner.studies = planner.quick
    yield planner
    planner.close()


def test_the_page_and_the_report_get_one_comparison_that_lies_on_the_frontier(planner, kuchta):
    progress = planner.frontiers.get(FrontierRequest(kuchta, "flow", False), never_stale)
    amounts = [200.0, 300.0, 100.0, 50.0]
    own_plan = OwnPlan(tuple(map(OwnLot, kuchta.names, amounts)))
    baseline = asked(planner, progress, own_plan).job(never_stale)
    assert baseline.makespan == pytest.approx(shortest_makespan(kuchta, "flow", amounts))
    best = progress.snapshot.best_within(baseline.makespan)
    assert baseline.income + baseline.gain == pytest.approx(best.income)
    assert comparison(planner, progress, own_plan) is baseline

    with pytest.raises(InputError, match="makes Bench, which the plant does not have"):
        comparison(planner, progress, OwnPlan((OwnLot("Bench", 1.0),)))
