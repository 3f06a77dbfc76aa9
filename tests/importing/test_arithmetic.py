"""The importer's sums, each on a small table whose right figures were worked out on paper."""

from datetime import timedelta

import pytest

from goalprog.importing.intake import take_in_all
from goalprog.importing.ledger import flag_key
from tests.importing.plants import assert_plant, taken
from tests.reference.spreadsheets import xlsx

PLANT = "product,income,time:Kettle,max\nJam,7,6,200\nCurd,6,3,300\n"


def table(headings, jam, curd):
    return f"Product,{headings}\nJam,{jam}\nCurd,{curd}\n"


@pytest.mark.parametrize(
    ("headings", "jam", "curd", "answers"),
    [
        ("Profit,Kettle (min),Demand,Scrap %", "7,4.8,200,20", "6,1.5,300,50", {"Scrap %": "lost"}),
        ("Price incl. VAT,Cost,Kettle (min),Demand", "10.8,2,6,200", "8.4,1,3,300", {"tax": "20"}),
        ("Cost,Markup,Kettle (min),Demand", "7,2,6,200", "12,1.5,3,300", {"Markup": "multiplier"}),
        ("Price,Extra,Kettle (min),Demand", "9,20,6,200", "7,20,3,300", {"column Extra": "hourly cost"}),
        (
            "Price per case,Cost per jar,Kettle min per jar,Demand (jars)",
            "54,2,6,200",
            "42,1,3,300",
            {"size of case": "6"},
        ),
    ],
)
def test_a_products_figures(headings, jam, curd, answers):
    assert_plant(taken(table(headings, jam, curd), **answers), PLANT)


@pytest.mark.parametrize(("heading", "lost"), [("Maintenance (min)", 240), ("Downtime %", 10)])
def test_lost_time_comes_off_a_machines_hours(heading, lost):
    machines = f"Machine,Available (h),{heading}\nKettle,40,{lost}\n"
    intake = taken(table("Profit,Kettle (min),Demand", "7,6,200", "6,3,300"), machines, **{heading: "yes"})
    assert_plant(intake, PLANT + "available,,2160,\n")


def test_a_price_for_a_jar_is_raised_to_that_of_a_case():
    products = table("Price per jar,Kettle min per case,Demand (cases)", "0.7,6,200", "0.6,3,300")
    assert_plant(taken(products, **{"size of case": "10"}), PLANT)


def test_a_rate_in_cases_is_turned_into_the_time_for_a_jar():
    products = table(
        "Profit each,Kettle (cases per hour),Demand (jars),Jars per case", "7,2,200,5", "6,2,300,10"
    )
    assert_plant(taken(products), "product,income,time:Kettle,max\nJam,7,0.1,200\nCurd,6,0.05,300\n")


def test_a_months_demand_is_divided_among_its_weeks():
    products = table("Profit,Kettle (min),Demand per month", "7,6,800", "6,3,1200")
    intake = taken(
        products, "Machine,Available hours per week\nKettle,40\n", **{"plan period": "1 week of 4"}
    )
    assert_plant(intake, PLANT + "available,,2400,\n")


def test_a_clock_time_in_doubt_can_be_minutes_and_seconds():
    rows = [["Product", "Profit", "Kettle (min)", "Demand"], ["Jam", 7, timedelta(hours=6, minutes=30), 200]]
    book = xlsx({"Data": rows}, lambda sheet: setattr(sheet["C2"], "number_format", "h:mm"))
    intake = take_in_all("Plant", [("plant.xlsx", book)]).choosing({flag_key("clock Kettle (min)"): "mm:ss"})
    assert_plant(intake, "product,income,time:Kettle,max\nJam,7,6.5,200\n")
