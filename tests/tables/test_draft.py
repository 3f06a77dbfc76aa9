import math
import pickle

from goalprog.tables.columns import ROUTE, Key
from models.plant.shop import Limit, Product, Shop
from tests.tables.drafts import draft_of

DRAFT = draft_of(
    [("Table", -4.0, (2.0, None), (-5.0,), 1.0, 7.0, "Saw"), ("Shelf", 9.0, (1.0, 3.0), (None,))],
    [("Saw", 400.0), ("Paint", None, 2.0)],
    [("Wood", -1.0, -3.0)],
)


def test_each_cell_reaches_its_field_and_an_empty_one_its_default():
    assert DRAFT.shop == Shop(
        (Product("Table", -4, (2, 0), (-5,), 1, 7, "Saw"), Product("Shelf", 9, (1, 3), (0,), 0, math.inf)),
        (Limit("Saw", 400, -math.inf), Limit("Paint", math.inf, 2)),
        (Limit("Wood", -1, -3),),
    )


def test_a_draft_is_a_value():
    copy = pickle.loads(pickle.dumps(DRAFT))
    assert copy == DRAFT and hash(copy) == hash(DRAFT)
    assert DRAFT.with_column(Key("max"), (8.0, None)) != DRAFT == copy


def test_routes_are_there_only_while_one_is_filled():
    assert DRAFT.headings[-1] == "route"
    assert DRAFT.with_column(ROUTE, (None, None)).headings[-1] == "max"


def test_faults_come_in_the_order_of_a_file():
    draft = draft_of(
        [("A", None, (-1.0, 1.0), ("x",), 5.0, 2.0), ("A", 1.0, (1.0, 1.0), (1.0,), 1.0, -2.0)],
        [("Saw", -1.0), (None, 1.0, 2.0)],
        [("Wood", "lots")],
    )
    assert [*map(draft.describe, draft.faults)] == [
        "Machine 2, column Name: the name is missing.",
        "Product 1 (A), column Income: the cell is empty. Write 0 if it earns nothing.",
        "Product 1 (A), column Saw: -1 is negative.",
        "Product 1 (A), column Wood: 'x' is not a number. Write it like 1250.5.",
        "Product 1 (A), column Min: 5 is above the max of 2.",
        "Product 2 (A), column Product: the name is used twice. Give each one a name of its own.",
        "Product 2 (A), column Max: -2 is negative.",
        "Machine 1 (Saw), column Available: -1 is negative.",
        "Resource 1 (Wood), column Available: 'lots' is not a number. Write it like 1250.5.",
        "Machine 2, column Required: 2 is required, but only 1 is available.",
    ]
