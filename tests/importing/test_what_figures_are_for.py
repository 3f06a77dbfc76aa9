"""A heading or a remark may say what a figure is for, and no other column overrules that."""

import pytest

from goalprog.importing.intake import take_in_all
from tests.importing.plants import assert_plant, taken
from tests.reference.spreadsheets import xlsx_with_results

RANGE = "Item,Price,Packaging cost,Saw (min),Demand\nGate,90,30,10,40\nRail,60,25,6,70\n"


def plant(gate="60,10,40", rail="35,6,70", minutes=""):
    return f"product,income,time:Saw,max\nGate,{gate}\nRail,{rail}\navailable,,{minutes},"


def with_columns(headings, gate, rail, table=RANGE):
    rows = zip(table.splitlines(), (headings, gate, rail), strict=True)
    return "".join(f"{line},{more}\n" for line, more in rows)


def only_question(intake):
    (question,) = intake.open_questions
    return question


def answering(intake, answer):
    return intake.choosing({only_question(intake).key: answer})


@pytest.mark.parametrize(
    ("heading", "answer", "hours_each"),
    [
        ("Maintenance (total hours)", "yes", 38),
        ("Maintenance (h)", "once", 38),
        ("Maintenance (h)", "yes", 34),
        ("Maintenance (h per machine)", "yes", 34),
    ],
)
def test_hours_come_off_each_machine_or_off_all_together(heading, answer, hours_each):
    intake = answering(taken(RANGE, f"Station,Machines,Hours per machine,{heading}\nSaw,3,40,6\n"), answer)
    (saw,) = intake.project.shop.limits
    assert (saw.count, saw.available) == (3, 3 * 60 * hours_each)


def test_hours_for_each_day_of_the_week_add_up():
    hours = "Hours open\nMachine,Mon,Tue,Wed,Thu,Fri,Sat\nSaw,8,8,8,8,5,\n"
    assert_plant(taken(RANGE, hours), plant(minutes=37 * 60))


MOULDED = "product,income,time:Press,time:Trim\nCap,2,1.5,0.5\nLid,3,2,0.8"


def moulding(press, trim):
    return taken(f"Item,Margin,{press},Cavities,{trim}\nCap,2,6,4,0.5\nLid,3,4,2,0.8\n")


@pytest.mark.parametrize(
    "headings", [("Press cycle (min)", "Trim (min)"), ("Press (min)", "Trim (min/unit)")]
)
def test_cavities_divide_only_the_time_of_the_cycle(headings):
    assert_plant(moulding(*headings), MOULDED)


def test_cavities_beside_two_like_times_are_a_question():
    assert_plant(answering(moulding("Press (min)", "Trim (min)"), "Press (min)"), MOULDED)


def test_a_length_of_time_may_have_two_units():
    table = "Item,Margin,Sewing\nBag,50,1h 10m\nBelt,20,25 min\nTag,5,2 min 30 sec\nCase,70,2 hrs 05 mins\n"
    assert_plant(taken(table), "product,income,time:Sewing\nBag,50,70\nBelt,20,25\nTag,5,2.5\nCase,70,125")


def test_a_material_may_be_priced_by_the_sack():
    stock = "Material,Stock (kg),Price per 25 kg sack (£)\nResin,300,50\n"
    intake = taken(with_columns("Resin (kg)", 3, 1), stock)
    assert not intake.open_questions
    assert intake.project.shop.incomes.tolist() == [54, 33]


def test_a_rate_for_a_kilogram_is_no_stock():
    figures = "Resin rate (Rs/kg),2\nResin in house (kg),300\n"
    shop = taken(with_columns("Resin (kg)", 3, 1), figures).project.shop
    assert (shop.incomes.tolist(), shop.limits[1].available) == ([54, 33], 300)


def test_pieces_for_each_firing_use_the_limit_that_is_counted_in_firings():
    limits = "Resource,Amount,Unit,Cost per unit\nSaw,20,hours,\nKiln,12,firings,40\n"
    intake = taken(with_columns("Pieces per firing", 10, 20), limits)
    shop = intake.project.shop
    assert not intake.open_questions
    assert (shop.incomes.tolist(), shop.usage[1].tolist()) == ([56, 33], [0.1, 0.05])
    assert [limit.available for limit in shop.limits] == [1200, 12]


def test_each_price_may_have_its_own_currency():
    table = (
        "Item,Price,Price currency,Cost (CHF),Saw (min),Demand\nGate,100,EUR,30,10,40\nRail,60,CHF,25,6,70\n"
    )
    intake = taken(table + "\nThe books are in CHF. 1 EUR = 0.9 CHF.\n")
    assert next(iter(only_question(intake).options)) == "0.9"
    assert_plant(answering(intake, "0.9"), plant())


def test_what_the_offcuts_fetch_may_come_on_top_of_the_price():
    intake = taken(with_columns("Offcuts sold back (£ per unit)", 2, 1))
    assert_plant(answering(intake, "sum"), plant("62,10,40", "36,6,70"))


def test_a_price_for_buying_instead_of_making_is_not_taken_off_unasked():
    assert_plant(answering(taken(with_columns("Can buy in at (£)", "", 45)), "skip"), plant())


def test_a_part_of_a_full_cost_may_be_fixed():
    intake = taken(
        "Item,Price,Full cost,of which premises,Saw (min),Demand\nGate,90,30,8,10,40\nRail,60,25,5,6,70"
    )
    assert_plant(answering(intake, "yes"), plant("68,10,40", "40,6,70"))


def test_rejects_may_take_their_costs_with_them():
    intake = taken(with_columns("Rejected", "20%", "0%"))
    assert_plant(answering(intake, "lost costs"), plant("52.5,12.5,40"))


def test_the_cost_of_overtime_may_be_for_each_overtime_hour():
    hours = "Machine,Hours available,Overtime possible (h),Cost per overtime hour (£)\nSaw,10,2,30\n"
    assert answering(taken(RANGE, hours), "buy").project.shop.incomes.tolist() == [60, 35, -30]


def test_stock_that_is_kept_by_lot_is_no_order_book():
    lots = "Lot,Material,kg\nL201,Resin,100\nL207,Resin,60\nL209,Sand,80\n"
    intake = taken(
        {"range.csv": with_columns("Resin (kg),Sand (kg)", "3,1", "1,2"), "stock by lot.csv": lots}
    )
    assert not intake.open_questions
    assert [limit.available for limit in intake.project.shop.limits[1:]] == [160, 80]


def test_the_date_of_a_last_service_is_no_due_date():
    tools = "Item,Saw (min),Weight (g),Last service\nGate,10,900,2027-01-04\nRail,6,400,2027-01-07\n"
    assert_plant(taken("Item,Price,Unit cost,Demand\nGate,90,30,40\nRail,60,25,70\n", tools), plant())


def test_a_remark_on_whole_things_counts_though_they_are_also_a_unit():
    table = "Model,Unit,Gate,Rail\nMargin,$,60,35\nSaw,min,10,6\nMost we can sell,frames,40,70\n"
    assert taken(table + "\nWhole frames only.\n").project.whole_units
    assert not taken(
        with_columns("Eggs (pcs)", 3, 1) + "\nWhole eggs only.\n", "Material,Stock\nEggs,90\n"
    ).project.whole_units


def test_full_pallets_count_where_each_product_names_its_line():
    table = (
        "Item,Margin,Packed on,Units per hour,Units per pallet\nCider,4,Line 1,70,60\nPerry,5,Line 2,40,80\n"
    )
    intake = taken(table + "\nWe pack full pallets only.\n")
    assert [product.step for product in intake.project.shop.products] == [60, 80]


def test_full_pallets_of_no_size_are_what_is_counted():
    assert [it.step for it in taken(RANGE + "\nFull pallets only.\n").project.shop.products] == [1, 1]


@pytest.mark.parametrize("remark", ["Rates apply to run time only.", "Set-ups are done by salaried setters."])
def test_a_remark_that_may_make_set_ups_free_is_a_question(remark):
    hours = f"Machine,Hours available,Cost per hour\nSaw,20,60\n\n{remark}\n"
    intake = taken(with_columns("Set-up (min)", 30, 30), hours)
    assert only_question(intake).name == "set-ups charged"
    shop = answering(intake, "no").project.shop
    assert (shop.incomes.tolist(), shop.limits[0].cost) == ([50, 29], 0)


def test_a_note_that_takes_a_machine_away_is_asked_about():
    hours = "Station,Machines,Hours per machine,Comment\nSaw,3,40,One of them is away all week\n"
    assert "One of them is away" in only_question(taken(RANGE, hours)).text


def test_full_dozens_are_whole_amounts_where_all_is_counted_in_dozens():
    table = "Style,Price/dz,Cost/dz,Blocking hrs,Max sales dz\nCap,90,30,2,40\nHat,60,25,3,70\n"
    intake = taken("All figures per dozen. We run full dozens only.\n\n" + table)
    assert [product.step for product in intake.project.shop.products] == [1, 1]


MARKETS = (
    "Item,Shop price,Shop max,Export price,Export max,Packaging cost\nGate,90,10,70,40,30\nRail,60,70,,,25\n",
    "Item,Saw (min)\nGate,10\nRail,6\n",
)


def test_each_market_may_have_its_own_price_and_demand():
    intake = taken(*MARKETS)
    both = "product,income,time:Saw,max\nGate (Shop),60,10,10\nGate (Export),40,10,40\nRail (Shop),35,6,70"
    assert_plant(answering(intake, "all"), both)
    assert not answering(intake, "all").ledger.left_out
    assert_plant(answering(intake, "Shop"), plant("60,10,10"))


def test_hours_whose_formula_has_the_losses_and_the_benches_count_as_they_stand():
    rows = [
        ["Section", "Benches", "Hrs/day", "Days", "Hrs lost", "Net hrs"],
        ["Saw", 2, 8, 5, 10, ("=B2*C2*D2-E2", 70)],
        ["Paint", 1, 8, 5, 4, ("=B3*C3*D3-E3", 36)],
        ["All sections", "", "", "", "", ("=SUM(F2:F3)", 106)],
    ]
    intake = take_in_all(
        "Plant",
        [("range.csv", with_columns("Paint (min)", 4, 3).encode()), ("hours.xlsx", xlsx_with_results(rows))],
    )
    assert not intake.open_questions
    assert [(limit.count, limit.available) for limit in intake.project.shop.limits] == [
        (2, 70 * 60),
        (1, 36 * 60),
    ]


def test_a_systems_short_headings_for_machines_and_their_rate():
    centres = "WC,NO_MACH,HRS_PER_MACH,VAR_RATE_HR\nSaw,2,20,30\n"
    shop = taken(RANGE.replace("Price", "Sell per coil"), centres).project.shop
    assert (shop.incomes.tolist(), shop.limits[0].count, shop.limits[0].available) == ([55, 32], 2, 2400)
