"""All that follows from declaring an optional column."""

from dataclasses import fields

import pytest

from goalprog.importing.intake import take_in
from goalprog.presentation.exports import table_csv, table_workbook
from goalprog.project import Project
from goalprog.saving.project_file import project_from_json, project_json
from goalprog.tables.columns import GROUPS, HOURS, INCOME, PRICE, ROUTE, SET_FOR, Key, declared
from goalprog.tables.editing import with_another, with_income_as, with_machine_earlier, with_routes, with_rows
from models.plant.shop import Limit, Product
from tests.tables.drafts import FLOOR, draft_in

PLAIN = draft_in("product,income,time:Saw (min),time:Paint (min),use:Oak\nA,5,1,2,3\n")
FULL = draft_in(FLOOR)
OPTIONAL = [key for group in GROUPS for key in PLAIN.possible_keys(group) if key.column.presence == "added"]


@pytest.mark.parametrize("group", GROUPS)
def test_each_declaration_fills_a_field_of_its_own(group):
    filled = [column.field for column in declared(group) if column.field and column.kind != "price"]
    record = Product if group == "products" else Limit
    assert len(set(filled)) == len(filled) and set(filled) <= {field.name for field in fields(record)}


def test_a_plant_that_uses_none_shows_none():
    assert table_csv(PLAIN).decode("utf-8-sig").splitlines() == [
        "product,income,time:Saw (min),time:Paint (min),use:Oak,min,max",
        "A,5,1,2,3,,",
        "available,,,,,,",
    ]


@pytest.mark.parametrize("export", [table_csv, table_workbook])
def test_they_survive_an_export(export):
    assert take_in("", export(FULL)).draft == FULL


@pytest.mark.parametrize("key", OPTIONAL, ids=str)
def test_they_are_kept_even_while_empty(key):
    draft = PLAIN.with_column(key)
    assert draft != PLAIN
    assert project_from_json(project_json(Project("A", draft))).draft == draft
    # Only a table of machines has a place for what each is set for, and for its hours.
    if key not in (SET_FOR, HOURS):
        assert draft_in(table_csv(draft)).columns.items() >= draft.columns.items()


@pytest.mark.parametrize("key", [key for key in OPTIONAL if key != PRICE], ids=str)
def test_an_empty_one_changes_no_figure_and_can_be_removed(key):
    draft = PLAIN.with_column(key)
    for figure in ("incomes", "lot_costs", "setups", "waits", "counts"):
        assert (getattr(draft.shop, figure) == getattr(PLAIN.shop, figure)).all()
    assert draft.without_column(key) == PLAIN


def test_incomes_become_prices_and_back():
    priced = with_income_as(PLAIN, PRICE)
    assert priced.headings[:3] == ("product", "price", "time:Saw (min)") and priced.shop == PLAIN.shop
    assert with_income_as(priced, INCOME) == PLAIN


def test_set_ups_waits_and_counts_follow_their_machine():
    keys = FULL.keys("machines")
    saw, paint = enumerate(FULL.rows_of(keys))
    moved = with_machine_earlier(FULL, 1).shop
    assert (moved.products[0].setups, moved.products[0].waits) == ((0, 20), (180, 0))
    assert moved.counts.tolist() == [3, 1]
    renamed = with_rows(FULL, keys, [saw, (1, ("Dip", *paint[1][1:]))])
    assert {"setup:Saw", "wait:Dip"} <= {*renamed.headings}
    assert [heading for heading in with_rows(FULL, keys, [paint]).headings if ":" in heading] == [
        "time:Paint",
        "wait:Paint",
        "use:Pine",
    ]
    longer = with_another(FULL, "machines").shop
    assert longer.products[0].setups == (20, 0, 0) and longer.counts.tolist() == [1, 3, 1]


def test_a_filled_route_visits_a_machine_that_has_only_a_set_up():
    draft = FULL.with_column(Key("time"), [None, None]).with_column(Key("setup"), [20.0, None])
    assert with_routes(draft)[ROUTE] == ("Saw>Paint", "Paint")
