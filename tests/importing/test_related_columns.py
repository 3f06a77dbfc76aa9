"""Columns whose heading, unit or cells change what their figures come to."""

import pytest

from tests.importing.plants import assert_plant, taken

HOURS = "\nMachine,Hours\nSaw,40\n"


def mix(heading="", stool="", bench="", *, demand="Demand", cost="Variable cost", rest=HOURS):
    rows = [
        f"Product,Price,{cost},Saw (min),{demand},{heading}",
        f"Stool,50,20,10,100,{stool}",
        f"Bench,90,40,30,60,{bench}",
    ]
    return "\n".join(row.rstrip(",") for row in rows) + "\n" + rest


def plant(incomes=(30, 50), times=(10, 30), most=(100, 60), least=("", ""), minutes=2400):
    rows = zip(("Stool", "Bench"), incomes, times, least, most, strict=True)
    lines = [",".join(map(str, row)) for row in rows]
    return "\n".join(["product,income,time:Saw,min,max", *lines, f"available,,{minutes},,"])


def answered(text, *answers):
    """Each answer is for the first open question. None takes its first option."""
    intake = taken(text)
    for answer in answers:
        question = intake.open_questions[0]
        intake = intake.choosing({question.key: answer or next(iter(question.options))})
    return intake


@pytest.mark.parametrize("heading", ["of which packing £", "o/w freight", "Carton cost (included)"])
def test_a_part_of_a_cost_is_not_charged_again(heading):
    text = f"Product,Price,Var. cost,{heading},Saw (min),Demand\nStool,50,20,2,10,100\nBench,90,40,3,30,60\n"
    assert_plant(taken(text + HOURS), plant())


def test_a_fixed_part_comes_out_of_the_cost():
    text = "Product,Price,Unit cost,of which fixed overhead,Saw (min),Demand\n"
    text += "Stool,50,20,2,10,100\nBench,90,40,3,30,60\n"
    assert_plant(answered(text + HOURS, None), plant(incomes=(32, 53)))


@pytest.mark.parametrize(
    ("cost", "incomes"), [("Cost incl. freight", (30, 50)), ("Variable cost excl. freight", (28, 47))]
)
def test_a_heading_says_whether_a_cost_holds_another(cost, incomes):
    assert_plant(taken(mix("Freight cost", 2, 3, cost=cost)), plant(incomes=incomes))


@pytest.mark.parametrize(
    ("cost", "answers", "incomes"),
    [("Cost incl. oak", [], [30, 50]), ("Cost excl. oak", [], [24, 35]), ("Shop cost", ["yes"], [30, 50])],
)
def test_a_material_is_paid_for_once(cost, answers, incomes):
    text = mix("Oak (kg)", 2, 5, cost=cost, rest=HOURS + "\nMaterial,Stock (kg),Cost per kg\nOak,300,3\n")
    intake = answered(text, *answers)
    assert not intake.open_questions
    assert list(intake.project.shop.incomes) == incomes


@pytest.mark.parametrize(
    ("demand", "count"), [("Demand (hundreds)", 100), ("Demand (00s)", 100), ("Demand in tens", 10)]
)
def test_a_scale_of_the_demand_counts(demand, count):
    text = mix(demand=demand, rest="\nMachine,Hours\nSaw,400\n")
    assert_plant(taken(text), plant(most=(100 * count, 60 * count), minutes=24000))


def test_an_unknown_unit_is_asked_about_if_the_demand_is_tiny():
    text = mix(demand="Demand (grs)", rest="\nMachine,Hours\nSaw,4000\n")
    assert_plant(answered(text, "144"), plant(most=(14400, 8640), minutes=240000))
    assert_plant(taken(mix(demand="Demand (seats)")), plant())


def test_an_extra_demand_comes_on_top_of_what_is_committed():
    text = mix("Committed", 20, 10, demand="Extra demand")
    assert_plant(answered(text, None), plant(most=(120, 70), least=(20, 10)))


@pytest.mark.parametrize("heading", ["Back orders", "Additional demand", "B/O (cust. happy to wait)"])
def test_a_second_demand_may_add_to_the_first(heading):
    assert_plant(answered(mix(heading, 20, 10), None), plant(most=(120, 70)))


def test_stock_that_ships_first_comes_off_the_demand():
    assert_plant(answered(mix("Stock (goes out first)", 20, 70), "yes"), plant(most=(80, 0)))


@pytest.mark.parametrize(
    ("heading", "answer", "minutes"),
    [
        ("Training hours", None, 2100),
        ("Extra hours", None, 2700),
        ("Booked hours", "yes", 2100),
        ("Agreed overtime (h)", None, 2700),
    ],
)
def test_a_second_column_of_hours_is_asked_about(heading, answer, minutes):
    text = mix(rest=f"\nMachine,Hours available,{heading}\nSaw,40,5\n")
    assert_plant(answered(text, answer), plant(minutes=minutes))


@pytest.mark.parametrize(
    ("cell", "answer", "minutes"), [("15 x2 cuts", None, 30), ("20-24", None, 22), ("tbc", "17", 17)]
)
def test_words_among_times_are_asked_about(cell, answer, minutes):
    text = mix().replace("40,30", f"40,{cell}")
    assert_plant(answered(text, answer), plant(times=(10, minutes)))


@pytest.mark.parametrize(("cell", "most"), [("as many as we like", ""), ("5 doz", 60), ("about 70", 70)])
def test_words_among_amounts_are_asked_about(cell, most):
    assert_plant(answered(mix().replace("30,60", f"30,{cell}"), None), plant(most=(100, most)))


def test_a_ditto_mark_repeats_the_figure_above():
    assert_plant(taken(mix().replace("40,30", "40,ditto")), plant(times=(10, 10)))


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("Price", "Price (before 10% discount)", plant(incomes=(25, 41))),
        ("Saw (min)", "Saw min (x2)", plant(times=(20, 60))),
        ("Hours", "Hours (75% usable)", plant(minutes=1800)),
        ("Hours", "Hours (each of 2)", plant(minutes=4800)),
        ("Hours", "Shifts available", plant(minutes=19200)),
        ("Hours", "Days available", plant(minutes=19200)),
        ("Price", "Price incl. £2 deposit", plant(incomes=(28, 48))),
        ("Saw (min)", "Saw min (two at a time)", plant(times=(5, 15))),
        ("Saw (min)", "Saw (min per pair)", plant(times=(5, 15))),
        ("Saw (min)", "Saw (cmin)", plant(times=(0.1, 0.3))),
    ],
)
def test_a_figure_in_a_heading_is_asked_about(old, new, expected):
    assert_plant(answered(mix().replace(old, new), None), expected)


def test_a_crew_multiplies_the_time():
    assert_plant(answered(mix("Saw crew", 1, 2), None), plant(times=(10, 60)))


@pytest.mark.parametrize(
    "stock",
    [
        "Stock,Unit,Price\nOak,12,25 kg bundles,75",
        "Stock,UoM,Cost per kg\nOak,12,pack of 25 kg,3",
        "Stock (25 kg packs),Cost per kg\nOak,12,3",
    ],
)
def test_a_stock_in_packs_is_converted(stock):
    shop = taken(
        mix("Oak kg each", 2, 5, cost="Labour cost", rest=f"{HOURS}\nMaterial,{stock}\n")
    ).project.shop
    assert shop.limits[-1].available == 300
    assert list(shop.incomes) == [24, 35]


def test_a_price_in_another_currency_takes_the_stated_rate():
    text = "Product,Price,Cost £,Saw (min),Demand\nStool,£50,20,10,100\nBench,€100,40,30,60\n"
    assert_plant(answered(text + HOURS + "\n£1 = €1.25\n", None), plant(incomes=(30, 40)))


def test_a_remark_says_that_prices_include_tax():
    text = mix(rest=HOURS + "\nAll prices include VAT at 25%\n")
    assert_plant(answered(text, None), plant(incomes=(20, 32)))


@pytest.mark.parametrize("pattern", ["2 x 6h shifts Mon-Wed", "3 days of 12 hours"])
def test_a_pattern_of_shifts_gives_the_hours(pattern):
    files = {"range.csv": mix(rest=""), "hours.csv": f"Machine,Working week\nSaw,{pattern}\n"}
    assert_plant(answered(files, None), plant(minutes=2160))


def test_overtime_is_bought_by_the_hour():
    text = mix(rest="\nMachine,Hours,Overtime hours,Overtime cost per hour\nSaw,40,5,18\n")
    expected = """product,income,time:Saw,use:Normal hours of Saw,max
Stool,30,10,0.1666667,100
Bench,50,30,0.5,60
Overtime on Saw (hours),-18,,-1,5
available,,2700,40,"""
    assert_plant(answered(text, "buy"), expected)


@pytest.mark.parametrize("heading", ["Saw c/t (min)", "Saw min (don't round)"])
def test_a_lone_t_is_no_tonne(heading):
    shop = taken(mix().replace("Saw (min)", heading)).project.shop
    assert [limit.available for limit in shop.limits] == [2400]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Price", "Price after discount"),
        ("Hours", "Hours after maintenance"),
        ("Price", "Price incl. delivery"),
    ],
)
def test_what_a_figure_allows_for_is_not_what_it_is(old, new):
    assert_plant(taken(mix().replace(old, new)), plant())


@pytest.mark.parametrize(
    ("heading", "expected"),
    [("Subsidy £", plant(incomes=(32, 53))), ("Already made", plant(most=(98, 57)))],
)
def test_a_column_may_add_to_the_price_or_come_off_the_demand(heading, expected):
    assert_plant(answered(mix(heading, 2, 3), None), expected)


def test_a_demand_for_a_fortnight_meets_the_hours_of_a_week():
    text = mix(demand="Demand per fortnight").replace("Hours", "Hours per week")
    assert_plant(answered(text, None), plant(minutes=4800))


def test_the_size_of_a_sack_is_asked_for():
    text = mix("Sand (kg)", 2, 5, rest=f"{HOURS}\nMaterial,Stock,Unit\nSand,12,sacks\n")
    assert answered(text, "25").project.shop.limits[-1].available == 300


def test_operators_multiply_the_times_against_man_hours():
    text = "Product,Margin,Demand\nStool,30,100\nBench,50,60\n\n"
    text += "Product,Machine,Minutes,Operators\nStool,Saw,10,2\nBench,Saw,30,1\n"
    assert_plant(answered(text + "\nMachine,Man-hours available\nSaw,40\n", None), plant(times=(20, 30)))


def test_a_cost_with_tax_is_no_second_price():
    assert_plant(answered(mix(cost="Cost inc VAT 25%"), None), plant(incomes=(34, 58)))


def test_freight_that_the_price_includes_is_taken_off():
    assert_plant(answered(mix("Freight (included in price)", 2, 3), "yes"), plant(incomes=(28, 47)))
