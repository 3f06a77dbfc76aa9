import json
from dataclasses import replace
from itertools import product

import pytest

from goalprog.engine.goals.replies import reply_with
from goalprog.engine.goals.targets import Targets
from goalprog.presentation.what_if import what_if_sentences
from goalprog.project import Project
from goalprog.saving.from_document import project_from
from goalprog.saving.project_file import project_json
from goalprog.tables.from_shop import draft_of
from goalprog.tables.units import Units
from goalprog.whatif.changes import as_tried, name_of
from goalprog.whatif.overruling import fixing, keeping_out, left_to_the_plan
from models.errors import InputError, NoPlanError
from models.plant.orders import Order
from models.plant.shop import Limit, Product, Shop

PRODUCTS = (
    Product("Table", 50, (4,), (5,), minimum=2, maximum=6, step=1),
    Product("Chair", 12, (1,), (1,), maximum=24, step=6),
    Product("Desk", 30, (3,), (2,), maximum=8, step=1, min_lot=3),
)
SHOP = Shop(PRODUCTS, (Limit("Saw"),), (Limit("Oak", 45),))
PLAIN = Project("Works", draft_of(SHOP), Units("€", "hour"), targets=Targets.stated("max", 40.0))
ORDERS = (Order("A1", "Chair", 4), Order("Q1", "Chair", 3, price=20, is_firm=False))
BOOK = replace(PLAIN, draft=draft_of(replace(SHOP, orders=ORDERS)))
PLENTY = 60


def reply(project):
    return reply_with(project.run, project.targets, None, (), None, PLENTY, PLENTY)


def sentences(project, *changes):
    project = replace(project, what_if=changes)
    return what_if_sentences(project, reply(project), as_tried(project), reply(as_tried(project)))


def best_by_listing(name, amount, chairs_ordered):
    """`chairs_ordered` has the chairs and the sales of each choice of orders."""
    allowed = {"Table": range(2, 7), "Chair": range(0, 25, 6), "Desk": (0, *range(3, 9)), name: [amount]}
    return max(
        50 * tables + 12 * chairs + 30 * desks + sales
        for tables, chairs, desks, (ordered, sales) in product(*allowed.values(), chairs_ordered)
        if 4 * tables + chairs + ordered + 3 * desks <= 40 and 5 * tables + chairs + ordered + 2 * desks <= 45
    )


@pytest.mark.parametrize(("name", "amount"), [("Table", 0), ("Table", 7), ("Chair", 6), ("Desk", 4)])
@pytest.mark.parametrize(("project", "orders"), [(PLAIN, [(0, 0)]), (BOOK, [(4, 48), (7, 108)])])
def test_the_rest_is_the_best_plan_around_the_fixed_amount(project, orders, name, amount):
    answer = reply(as_tried(replace(project, what_if=(fixing(project, name, amount),)))).answer
    assert answer.income == pytest.approx(best_by_listing(name, amount, orders))


def test_a_product_that_is_kept_out_loses_its_orders_too():
    out = replace(BOOK, what_if=(keeping_out("Chair"),))
    answer = reply(as_tried(out)).answer
    assert (answer.quantities["Chair"], answer.income) == (0, best_by_listing("Chair", 0, [(0, 0)]))
    assert "Keeping Chair out drops A1 and Q1." in sentences(BOOK, keeping_out("Chair"))


def test_the_sentence_says_what_the_choice_costs_and_what_it_overrules():
    best = reply(PLAIN).answer
    loss = best.income - best_by_listing("Table", 0, [(0, 0)])
    headline, _, below = sentences(PLAIN, keeping_out("Table"))
    assert headline.startswith(f"Your choice costs €{loss:.0f}")
    assert below == "Table stays below its min of 2."
    as_planned = fixing(PLAIN, "Table", best.quantities["Table"])
    assert sentences(PLAIN, as_planned)[0].startswith("Your choice costs nothing.")
    beyond = "That counts 1 Table as sold beyond the demand in the table."
    assert beyond in sentences(PLAIN, fixing(PLAIN, "Table", 7))


@pytest.mark.parametrize(
    ("name", "amount", "cause"),
    [
        ("Chair", 8, "Chair is made in steps of 6. Make 6 or 12."),
        ("Table", 2.5, "Table is made in whole units. Make 2 or 3."),
        ("Desk", 2, "A lot of Desk is at least 3."),
        ("Desk", -1, "must be 0 or more"),
        ("Stool", 1, "no longer has the product Stool"),
    ],
)
def test_an_amount_that_cannot_be_made_is_refused(name, amount, cause):
    with pytest.raises(InputError, match=cause):
        as_tried(replace(PLAIN, what_if=(fixing(PLAIN, name, amount),)))


@pytest.mark.parametrize("project", [PLAIN, BOOK])
def test_an_amount_beyond_the_stock_leaves_no_plan(project):
    with pytest.raises(NoPlanError, match=r"^There is no plan.*Oak"):
        reply(as_tried(replace(project, what_if=(fixing(project, "Table", 10),))))


def test_fixed_amounts_are_named_saved_and_undone():
    changes = (fixing(BOOK, "Table", 3.0), fixing(BOOK, "Chair", 0.0), keeping_out("Desk"))
    assert name_of(changes, BOOK.units) == "Exactly 3 Table, No Chair beside its orders, No Desk"
    assert project_from(json.loads(project_json(replace(BOOK, what_if=changes)))).what_if == changes
    assert left_to_the_plan(changes, "Chair") == changes[::2]
