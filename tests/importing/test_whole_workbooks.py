"""Ordinary workbooks whose sheets only make sense together."""

import pytest

from tests.importing.plants import assert_plant, facts, taken

HOURS = "Machine,Hours available\nSaw,10\n"


def facts_of(intake):
    assert not intake.open_questions
    return facts(intake.project.shop)


@pytest.mark.parametrize("hours", ["Hours per man", "Hrs/person this period"])
def test_machines_head_columns_beside_each_products_one_material(hours):
    files = {
        "signs.csv": "Product,Wood,Timber kg each,Price,Bench,Back shop,Min call-off\n"
        "Plaque,Elm,2,50,10,5,3\nBoard,Yew,3,80,20,15,0\nPost,Elm,5,70,12,6,2\n",
        "wood.csv": "Wood,Cost per kg,Stock kg\nElm,4,100\nYew,6,90\n",
        "shops.csv": f"Shop,Men,{hours}\nBench,2,30\nBack shop,3,20\n",
    }
    assert len(taken(files, **{"unit of Bench": "hour", "unit of Back shop": "hour"}).open_questions) == 1
    found = facts_of(taken(files, operators="each", **{"unit of Bench": "hour", "unit of Back shop": "hour"}))
    assert (found["plaque", "income"], found["plaque", "min"], found["board", "back shop"]) == (42, 3, 15)
    assert found["bench", "available"] == found["back shop", "available"] == 60


@pytest.mark.parametrize("price", ["£ each (ex VAT)", "€ per piece, net of VAT", "£ each"])
def test_a_price_list_makes_the_money_of_another_sheet_a_cost(price):
    book = {
        "Making": [["Product", "Lid & label £", "Saw (h)"], ["Box", 2, 1], ["Tray", 3, 2]],
        "Price list": [["Product", price, "Max demand"], ["Box", 12, 5], ["Tray", 20, 6]],
    }
    if "€" in price:
        book["Making"][0][1] = "Lid & label €"
    found = facts_of(taken(book, HOURS))
    assert (found["box", "income"], found["tray", "income"], found["tray", "max"]) == (10, 17, 6)


def test_a_bill_names_each_product_once_and_its_parts_by_codes():
    files = {
        "lamps.csv": "SKU,Price,Wiring hours\nLMP-A,60,1\nLMP-B,90,2\n",
        "bom.csv": "Lamp,Part no,Description,Qty\nLMP-A,ARM-GM,Arm grey,2\n,CAP-S1,Cap small,1\n"
        "LMP-B,ARM-BL,Arm blue,3\n,CAP-L2,Cap large,1\n",
        "parts.csv": "Part no,Description,Cost each,On hand\nARM-GM,Arm grey,5,40\nARM-BL,Arm blue,6,50\n"
        "CAP-S1,Cap small,2,30\nCAP-L2,Cap large,4,20\n",
        "shop.csv": "Station,Benches,Hours each\nWiring,3,35\n",
    }
    found = facts_of(taken(files))
    assert (found["lmp-a", "income"], found["lmp-b", "income"], found["wiring", "count"]) == (48, 68, 3)


def test_the_value_of_a_forecast_is_no_second_demand():
    table = "Product,Price,Saw (h),Forecast,Forecast value\nBox,12,1,5,60\nTray,20,2,6,120\n"
    plain = "product,income,time:Saw,max\nBox,12,1,5\nTray,20,2,6\navailable,,10,\n"
    assert_plant(taken(table, HOURS), plain)
