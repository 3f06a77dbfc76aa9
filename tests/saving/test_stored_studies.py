"""A sweep's plans are stored by table cell, which must keep its meaning however operations are numbered."""

import json

import pytest

from goalprog.engine.frontiers.warm_starts import segments_in
from goalprog.saving.stored_studies import document_of_study, study_from
from models.plant.shop import Limit, Product, Shop
from models.shop_types import run_as

# A passes by the saw, so its operation on the lathes is the first, though its cell is the third.
SHOP = Shop(
    (Product("A", 1, (0, 3), maximum=1), Product("B", 1, (2, 4), maximum=1)),
    (Limit("Saw"), Limit("Lathe", count=2)),
)


def stored(sequence, units):
    plan = {"amounts": [1.0, 1.0], "sequence": sequence, "lists_products": False, "units": units}
    answer = {"income": 2, "makespan": 9, "gap": 0, "income_shortfall": 0, "makespan_overrun": 0}
    trial = {"input": ["speed", "Saw"], "value": 1, "message": "", "answer": answer, "plan": plan}
    figures = {"income_target": 2, "makespan_target": 9, "percent": None, "nows": [1]}
    return {"plant": "Shop", "basis": "", **figures, "trials": [trial]}


@pytest.mark.parametrize(
    ("sequence", "units", "makespan"),
    [([0, 1, 3, 2], [0, 0, 0, 0], 9), ([0, 1, 2, 3], [0, 0, 0, 0], 7), ([0, 1, 3, 2], [0, 0, 1, 0], 6)],
)
def test_a_stored_plan_keeps_its_order_and_its_machines(sequence, units, makespan):
    document = stored(sequence, units)
    study = study_from(document)
    (segment,) = segments_in(run_as(SHOP, "job"), study.trials[0].warm_start)
    assert segment.right.makespan == makespan
    assert json.loads(json.dumps(document_of_study(study))) == document
