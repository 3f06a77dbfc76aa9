"""Figures whose sign, base, currency, period or age could make them mean something else."""

import pytest

from tests.importing.plants import assert_plant, taken

HOURS = "Machine,Hours available\nSaw,40\n"


def asked(intake):
    return {question.name: list(question.options) for question in intake.open_questions}


def shop(stool, bench, most=50):
    return f"product,income,max,time:Saw\nStool,{stool},{most},6\nBench,{bench},30,9\navailable,,,2400\n"


def listing(headings, stool, bench):
    return f"Product,{headings},Max demand,Saw (min)\nStool,{stool},50,6\nBench,{bench},30,9\n"


PLAIN = listing("Price,Variable cost", "20,8", "45,15")


def test_costs_that_all_have_a_minus_are_costs():
    text = listing("Price,Material cost,Labour cost", "20,-5,-3", "45,-11,-4")
    assert_plant(taken(text, HOURS), shop(12, 30))


@pytest.mark.parametrize(("answer", "incomes"), [("cost", (12, 30)), ("credit", (18, 30))])
def test_a_single_cost_below_zero_is_a_question(answer, incomes):
    text = listing("Price,Material cost,Labour cost", "20,5,-3", "45,11,4")
    assert asked(taken(text, HOURS)) == {"minus in Labour cost": ["cost", "credit"]}
    assert_plant(taken(text, HOURS, **{"minus in Labour cost": answer}), shop(*incomes))


def test_a_rate_below_zero_is_a_question():
    files = listing("Price", "20", "45"), "Machine,Hours available,Cost per hour\nSaw,40,-20\n"
    assert list(asked(taken(*files))) == ["minus in rates"]
    assert_plant(taken(*files, **{"minus in rates": "cost"}), shop(18, 42))


@pytest.mark.parametrize(
    ("heading", "costs", "answers"),
    [("Cost per unit", (8, 15), {}), ("Cost", (80, 1500), {}), ("Cost", (8, 15), {"base of Cost": "no"})],
)
def test_a_price_unit_holds_only_for_costs_that_fit_it(heading, costs, answers):
    text = listing(f"Sales price,Price unit,{heading}", f"200,10,{costs[0]}", f"4500,100,{costs[1]}")
    assert list(asked(taken(text, HOURS))) == list(answers)
    assert_plant(taken(text, HOURS, **answers), shop(12, 30))


def test_a_cost_beside_a_price_in_thousands_may_be_in_thousands_too():
    text = listing("Price £k,Variable cost", "20,8", "45,15")
    assert asked(taken(text, HOURS)) == {"scale of costs": ["thousands", "whole"]}
    assert_plant(taken(text, HOURS, **{"scale of costs": "thousands"}), shop(12000, 30000))
    assert_plant(taken(listing("Price £k,Variable cost", "20,8000", "45,15000"), HOURS), shop(12000, 30000))


@pytest.mark.parametrize(
    "rates", ["Cost per hour,Currency\nSaw,40,200,SEK", "Cost per hour (SEK)\nSaw,40,200"]
)
def test_a_rate_in_another_currency_is_converted(rates):
    files = listing("Price (EUR)", "20", "45"), f"Machine,Hours available,{rates}\n"
    assert list(asked(taken(*files))) == ["rate of SEK"]
    assert_plant(taken(*files, **{"rate of SEK": "0.1"}), shop(18, 42))


def test_a_list_of_new_prices_changes_only_its_own_products():
    files = PLAIN, HOURS, "Product,New price\nBench,50\n"
    assert asked(taken(*files))["price"][0] == "New price where given"
    assert_plant(taken(*files, price="New price where given"), shop(12, 35))


def test_a_largest_share_of_the_market_is_the_demand():
    text = "Product,Margin,Market size,Max share,Saw (min)\nStool,12,500,10%,6\nBench,30,120,25%,9\n"
    assert_plant(taken(text, HOURS), shop(12, 30))
    assert len(asked(taken(text.replace("Max share", "Our share"), HOURS))) == 1


def test_the_range_of_past_sales_bounds_nothing():
    past = "Sales history\nProduct,Min week,Max week\nStool,11,19\nBench,4,12\n"
    assert_plant(taken(PLAIN, HOURS, past, **{"further column": "none"}), shop(12, 30))


def test_hours_for_one_person_ask_for_the_people():
    files = PLAIN, "Department,Hours per operator\nSaw,20\n"
    assert list(asked(taken(*files))) == ["people"]
    assert_plant(taken(*files, people="2"), shop(12, 30))


def test_a_row_of_daily_hours_is_multiplied_by_the_open_days():
    text = PLAIN + "Hours per working day,,,,8\n"
    calendar = "Period,Weekdays,Holidays\nEaster week,6,1\n"
    assert asked(taken(text, calendar))["days"][0] == "5"
    assert_plant(taken(text, calendar, days="5"), shop(12, 30))


def test_overtime_and_finished_stock_are_asked_about():
    hours = "Machine,Hours available,Overtime hours\nSaw,34,6\n"
    (name,) = asked(taken(PLAIN, hours))
    assert_plant(taken(PLAIN, hours, **{name: "more available"}), shop(12, 30))
    text = listing("Margin,In stock", "12,10", "30,0")
    assert_plant(taken(text, HOURS, **{"In stock": "yes"}), shop(12, 30, most=40))


def test_a_time_among_words_is_not_left_out():
    text = "Product,Margin,Saw (min),Lathe (min)\nStool,12,6,ask Production\nBench,30,9,4\nRack,9,2,by hand\n"
    intake = taken(text, HOURS)
    assert any("ask Production" in words for words in [*intake.ledger.faults, *asked(intake)])


@pytest.mark.parametrize(
    ("lots", "left"), [("Oak,A1,70,2031-02-10\nOak,A2,90,2032-01-05", 90), ("Oak,A1,70,10.02.2031", 0)]
)
def test_lots_that_expire_before_the_plan_are_left_out(lots, left):
    text = "Plan for May 2031\nProduct,Margin,Saw (min),Oak (kg)\nStool,12,6,2\nBench,30,9,5\n"
    files = text, HOURS, f"Material,Lot,On hand (kg),Use by\n{lots}\n"
    assert asked(taken(*files))["expired"] == ["2031-02-10", "none"]
    limits = taken(*files, expired="2031-02-10").project.shop.limits
    assert [limit.available for limit in limits] == [2400, left]


def test_a_quantity_that_includes_its_waste_is_taken_as_it_is():
    recipe = "Product,Material,Quantity incl. scrap (kg),Scrap %\nStool,Oak,2,5\nBench,Oak,5,8\n"
    intake = taken(PLAIN, HOURS, recipe, "Material,Stock (kg)\nOak,90\n")
    assert not intake.open_questions
    assert list(intake.project.shop.usage[1]) == [2, 5]


def test_wages_add_to_a_machine_rate_and_hold_no_materials():
    text = (
        "Product,Price,Other variable cost,Saw (min),Oak (kg)\nStool,20,3,6,1\nBench,45,6,9,2\n"
        "Hours available,,,40,\nMachine rate €/h,,,10,\nOperator wage €/h,,,10,\nCost per kg,,,,2\n"
    )
    assert [(name, options[0]) for name, options in asked(taken(text)).items()] == [("rate", "sum")]
    assert list(taken(text, rate="sum").project.shop.incomes) == pytest.approx([13, 32])


def test_land_limits_all_crops_together():
    crops = "Crop,Margin £/ha,Labour hrs/ha\nOats,700,6\nLeeks,2900,40\n"
    limits = "Resource,Available,Unit\nFields,80,ha\nLabour,900,hrs\n"
    intake = taken(crops, limits, **{"limit Fields": "yes"})
    assert_plant(
        intake, "product,income,time:Labour,use:Fields\nOats,700,6,1\nLeeks,2900,40,1\navailable,,900,80\n"
    )


def test_bounds_in_bags_are_no_times_for_bagging():
    text = "product,margin,Bagging (min),min_bags,max_bags\nStool,12,6,5,50\nBench,30,9,0,30\n"
    intake = taken(text, "Machine,Available h (month)\nBagging,40\n")
    assert_plant(
        intake, "product,income,min,max,time:Bagging\nStool,12,5,50,6\nBench,30,0,30,9\navailable,,,,2400\n"
    )
