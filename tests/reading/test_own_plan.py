import json

import pandas as pd
import pytest

import goalprog
from goalprog.engine.baseline.own_plan import OwnLot, own_plan_of
from goalprog.reading.own_plan import own_plan_in, read_own_plan
from models.errors import InputError
from models.plant.orders import Mode, Order
from models.plant.shop import Limit, Product, Shop
from tests.reference.spreadsheets import xlsx

SHOP = Shop(
    (
        Product("White", 2, (0, 0), routing=((Mode(0, 1), Mode(1, 2)),)),
        Product("Navy", 3, (0, 0), routing=((Mode(1, 1),),)),
    ),
    (Limit("Line 1"), Limit("Line 2")),
    orders=(Order("SO-1", "Navy", 40),),
)
TWO_LOTS = (OwnLot("White", 1200), OwnLot("Navy", 50))


@pytest.mark.parametrize(
    "text",
    [
        "product,amount\nWhite,1200\nNavy,50\n",
        "Week 41\n\nSKU;Description;Qty (L)\nP1;white;1.200,0\nP2;NAVY;50\nTotal;;1250\n",
        "White\t1200\nNavy\t50",
        "product,White,Navy\namount,1200,50",
        "Item\tLitres\nWhite\t1 200 L\nNavy\t50 L\nNavy\t-\nAsk Sales about this\t",
    ],
)
def test_ordinary_layouts_are_read(text):
    assert own_plan_in(text, SHOP)[0].lots == TWO_LOTS


def test_orders_sequences_and_machines_are_read_as_the_plant_spells_them():
    text = "order,product,amount,seq,Line,remark\nso-1,,,2,line 2,\n,White,10,1,1,first\n,SO-1,5,,,"
    own_plan, notes = own_plan_in(text, SHOP)
    assert own_plan.lots == (
        OwnLot("Navy", 40, 2, "Line 2", "SO-1"),
        OwnLot("White", 10, 1, "Line 1"),
        OwnLot("Navy", 5, order="SO-1"),
    )
    assert notes == ["Left out of the own plan: Column F (remark)."]


def test_order_over_small_numbers_is_the_sequence():
    lots = own_plan_in("order,product,amount\n2,White,5\n1,Navy,6", SHOP)[0].lots
    assert [lot.sequence for lot in lots] == [2, 1]


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        (
            "Whyte,5,,",
            "Row 2 (Whyte), column A (product): the plant has no product or order 'Whyte'. Is it White?",
        ),
        ("White,lots,,", "Row 2 (White), column B (amount): 'lots' is not a number."),
        ("White,-5,,", "column B (amount): an amount must lie between 0"),
        ("White,50%,,", "'50%' is not an amount to make."),
        ("White,5 t,,\nNavy,300 kg,,", "Row 3 (Navy), column B (amount): '300 kg' is not in t"),
        ("White,5,soon,", "column C (sequence): 'soon' is not a number."),
        ("Navy,5,,Line 1", "column D (machine): Navy cannot be made on Line 1. It takes Line 2."),
        ("Navy,5,,Kiln", "the plant has no machine 'Kiln'."),
        (",5,,", "Row 2, column A (product): the product is missing."),
        ("White,0,,", "The plan makes nothing."),
    ],
)
def test_a_fault_names_its_cell(rows, fault):
    with pytest.raises(InputError) as raised:
        own_plan_in(f"product,amount,sequence,machine\n{rows}", SHOP)
    assert fault in str(raised.value)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("product,amount\nWhite,1,200", "needs quotes"),
        ("product\tamount\nWhite\t1,200", "1.2 with a decimal comma"),
        ("product,qty,litres\nWhite,1,5", "could both be the amount"),
        ("product,amount,step\nWhite,5,1\nWhite,5,2", "another step of the same lot"),
        ("order,product,amount\nSO-1,Navy,5\nSO-9,Navy,5", "no order 'SO-9'"),
        ("order,product,amount\nSO-1,White,5", "order SO-1 is for Navy"),
        ("colour,price\nWhite,5", "no row with the headings product and amount"),
    ],
)
def test_nothing_is_misread_in_silence(text, fault):
    with pytest.raises(InputError, match=fault):
        own_plan_in(text, SHOP)


def test_a_workbook_s_plan_is_not_confused_with_its_order_book():
    sheets = {"Orders": [["order", "product", "quantity"], ["SO-1", "Navy", 40]], "Notes": [["Hello"]]}
    with pytest.raises(InputError, match="Which of the sheets"):
        own_plan_in(xlsx(sheets), SHOP)
    sheets["Our plan"] = [["SKU", "Litres"], ["White", 1200], ["Navy", 50]]
    assert own_plan_in(xlsx(sheets), SHOP)[0].lots == TWO_LOTS


def test_a_frame_may_have_the_products_as_its_index():
    frame = pd.DataFrame({"amount": [1200, 50]}, index=["White", "Navy"])
    assert read_own_plan(frame, SHOP)[0].lots == TWO_LOTS


def test_an_earlier_result_keeps_its_schedule(kuchta, tmp_path):
    answer = goalprog.solve(kuchta, income=200_000, makespan=100_000, effort=1)
    path = tmp_path / "last-week.json"
    path.write_text(json.dumps(answer.to_dict()), encoding="utf-16")
    for source in (answer, answer.to_dict(), path):
        assert read_own_plan(source, kuchta)[0].lots == own_plan_of(answer).lots
