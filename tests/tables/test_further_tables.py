"""A draft's operations, changeovers and orders: the shop that they give, their faults and their edits."""

import math
import pickle
from dataclasses import replace

import pytest

from goalprog.engine.goals.further import FurtherGoal
from goalprog.engine.goals.targets import Targets
from goalprog.importing.intake import take_in_all
from goalprog.project import Project
from goalprog.tables.changeover_grid import grid_of, machines_with_changeovers, with_grid
from goalprog.tables.columns import DUE, FAMILY, MAX, NAMES, RELEASE, SET_FOR, Key
from goalprog.tables.draft import Draft
from goalprog.tables.editing import (
    with_cell,
    with_family_renamed,
    with_machine_earlier,
    with_operations_from_times,
    with_row,
    with_rows,
    with_table,
    without_row,
    without_table,
)
from goalprog.tables.from_shop import draft_of
from goalprog.tables.units import Units
from models.errors import InputError
from models.plant.orders import Changeover, Mode
from tests.conftest import seeds
from tests.reference.detailed.plants import Size, mixed_plant
from tests.tables.drafts import FLOOR, WEEK, draft_in, spelled_out

PLANT = take_in_all("", [(f"{name}.csv", text.encode()) for name, text in WEEK.items()]).draft
# 4 January 2027 is a Monday.
DAYS = Units(time="minute").with_dates("2027-01-04 07:00", "Mon-Fri 07:00-15:00", [])


def described(draft, units=DAYS):
    return [draft.describe(fault) for fault in draft.faults_in(units)]


@seeds(12)
def test_a_shop_becomes_a_draft_without_loss(seed):
    shop = mixed_plant(seed, ("job", "flow", "open")[seed % 3], Size(4, 3, 5), without=())
    assert spelled_out(draft_of(shop).shop) == spelled_out(shop)


def test_no_limit_beside_orders_survives_that_too():
    shop = replace(PLANT.shop, products=tuple(replace(it, maximum=math.inf) for it in PLANT.shop.products))
    assert draft_of(shop).shop == shop


def test_empty_tables_and_unused_families_leave_a_plant_plain():
    plain = draft_in(FLOOR)
    draft = plain.with_column(FAMILY, ["Wood", "Wood"]).with_column(Key("lots"), [1.0, None])
    for group in ("operations", "changeovers", "orders"):
        draft = with_table(draft, group)
    assert not draft.shop.is_detailed and draft.shop.fingerprint == plain.shop.fingerprint
    assert draft.default_shop_type == "flow" and without_table(draft, "orders").tables == draft.tables[:2]


@pytest.mark.parametrize(
    ("typed", "due", "release"),
    [
        ("2027-01-05", 960, 480),
        ("Tue 09:30", 630, 630),
        ("2027-01-09 12:00", 2400, 2400),
        ("11 Jan", 2880, 2400),
        ("2026-12-18", 0, 0),
        (75.0, 75, 75),
        (-30.0, 0, 0),
    ],
)
def test_a_moment_becomes_working_time(typed, due, release):
    assert with_cell(PLANT, DUE, 0, typed).shop_in(DAYS).orders[0].due == due
    released = with_cell(with_cell(PLANT, DUE, 0, None), RELEASE, 0, typed)
    assert released.shop_in(DAYS).orders[0].release == release


def test_a_date_follows_the_calendar_and_the_time_unit():
    project = Project("", with_cell(PLANT, DUE, 0, "2027-01-05"), DAYS)
    assert project.with_units(DAYS.with_dates(None, None, ["4 Jan"])).shop.orders[0].due == 480
    assert project.with_units(replace(DAYS, time="hour")).shop.orders[0].due == 16
    nights = DAYS.with_dates(None, "Mon-Fri 22:00-06:00", [])
    assert project.with_units(nights).shop.orders[0].due == 960


def test_dates_without_a_calendar_are_one_fault():
    draft = PLANT.with_column(DUE, ["2027-01-05", "2027-01-06"])
    [fault] = described(draft, Units())
    assert fault.startswith("Order 1 (A1), column Due: '2027-01-05' is a date, so the plant needs a start.")
    with pytest.raises(InputError, match="needs a start"):
        draft.shop  # noqa: B018


def test_faults_that_only_the_calendar_shows():
    early = with_cell(with_cell(PLANT, DUE, 0, "Sat 09:00"), RELEASE, 0, "Sun 09:00")
    assert described(early) == ["Order 1 (A1), column Due: Sat 09:00 is before the release, Sun 09:00."]
    assert "wrong weekday" in described(with_cell(PLANT, DUE, 0, "Mon 5 Jan"))[0]
    assert not described(with_cell(PLANT, DUE, 0, "Tue 5 Jan"))
    lost_format = PLANT.with_column(DUE, [46392.0, None])
    assert "how a spreadsheet counts Tue 5 Jan 2027" in described(lost_format)[0]
    assert not described(lost_format, Units())


def test_a_renamed_product_keeps_its_operations_orders_and_own_family():
    shop = with_cell(PLANT, NAMES["products"], 2, "Plate").shop
    assert shop.products[2].routing == PLANT.shop.products[2].routing
    assert shop.orders[1].product == "Plate" and Changeover("Plate", "*", 5, "Mill") in shop.changeovers


@pytest.mark.parametrize(
    ("group", "other", "own"), [("products", "Shaft", "Gear"), ("machines", "Mill", "Saw")]
)
def test_names_follow_through_a_blank_and_a_duplicate(group, other, own):
    draft = PLANT
    for name in (None, other, "New", own):
        draft = with_cell(draft, NAMES[group], 0, name)
    assert draft == PLANT


def test_products_pasted_in_another_order_keep_their_own_rows():
    keys = PLANT.keys("products")
    shop = with_rows(PLANT, keys, list(enumerate(reversed(PLANT.rows_of(keys))))).shop
    assert shop == replace(PLANT.shop, products=PLANT.shop.products[::-1])


def test_a_renamed_or_moved_machine_keeps_its_steps_and_changeovers():
    shop = with_cell(PLANT, NAMES["machines"], 2, "Router").shop
    assert shop.products == PLANT.shop.products and shop.changeovers[-1].machine == "Router"
    moved = with_machine_earlier(PLANT, 1).shop
    assert moved.products[1].routing[0] == (Mode(0, 4, 10),)


def test_a_family_is_renamed_once_its_last_product_is():
    half = with_cell(PLANT, FAMILY, 0, "Iron")
    assert half.shop.changeovers == PLANT.shop.changeovers
    whole = with_cell(half, FAMILY, 1, "Iron")
    assert whole.shop == with_family_renamed(PLANT, "Steel", "Iron").shop
    assert whole.shop.changeovers[0] == Changeover("Iron", "Cover", 20) and whole[SET_FOR][2] == "Iron"


def test_a_removed_product_takes_its_rows_along_but_leaves_its_orders():
    draft = without_row(PLANT, "products", 2)
    assert "Cover" not in draft.names("operations") and not draft.names("changeovers")
    [fault] = described(draft)
    assert fault.startswith("Order 2 (Q1), column Product: there is no product 'Cover'")


def test_a_goal_follows_its_order():
    targets = Targets.stated(1, 1).changed(goals=(FurtherGoal("lateness:A1", "<=", 0),))
    project = Project("", PLANT, targets=targets).with_draft(with_cell(PLANT, NAMES["orders"], 0, "B7"))
    assert project.targets.goals[0].of == "lateness:B7"


def test_the_first_order_and_the_last_leave_each_max_alone():
    without_orders = without_row(without_row(PLANT, "orders", 0), "orders", 0)
    assert without_orders.values(MAX) == PLANT.values(MAX) == [5, 30, 0]
    open_ended = without_table(PLANT, "orders")
    rush = with_row(open_ended, "orders", {"order": "R", "product": "gear", "quantity": 3.0, "price": 9.0})
    assert rush.shop.maximums.tolist() == [math.inf, 30, math.inf]
    assert (rush.shop.orders[0].product, rush.shop.orders[0].price) == ("Gear", 9)


def test_times_move_into_operations():
    draft = with_operations_from_times(draft_in(FLOOR))
    assert not draft.has_own_times and draft.shop.counts.tolist() == [1, 3]
    assert draft.shop.products[0].routing == ((Mode(0, 8, 20, 0),), (Mode(1, 12, 0, 180),))


def test_changeovers_as_a_grid():
    assert machines_with_changeovers(PLANT) == ["*", "Mill"]
    assert grid_of(PLANT) == {("Steel", "Cover"): 20, ("Cover", "Steel"): 35}
    edited = with_grid(PLANT, {("Steel", "Cover"): None, ("Cover", "Steel"): 30.0, ("Steel", "Steel"): 2.0})
    assert edited.shop.changeovers == (
        Changeover("Cover", "Steel", 30),
        Changeover("Cover", "*", 5, "Mill"),
        Changeover("Steel", "Steel", 2),
    )


def test_a_draft_that_has_been_used_can_be_sent_to_a_worker():
    assert PLANT.shop == pickle.loads(pickle.dumps(PLANT)).shop


def test_too_many_rows_are_refused():
    with pytest.raises(InputError, match="The orders table has 2,001 rows; goalprog takes at most 2,000"):
        Draft({NAMES["orders"]: ["A"] * 2001})
