"""What the grids of the shop data page show, and what their edits do. No browser is needed for that."""

from dataclasses import replace

import pytest

from goalprog.app.pages.data import from_to
from goalprog.app.pages.data.edits import missing_names, with_missing_names, with_shown_rows
from goalprog.app.pages.data.further_tables import with_new_table
from goalprog.app.pages.data.grids import shown_keys, table_of
from goalprog.app.parts.grid import edited
from goalprog.examples import example_project
from goalprog.tables.columns import FAMILY, Key
from goalprog.tables.editing import with_cell, with_row
from models.plant.orders import Changeover, Order
from tests.saving.plants import PAINT_PLANT, PAINTS

JOINERY = example_project("Joinery (made up)")


def typed(project, group, row, **texts):
    edit = {"cells": [(row, f"{kind} 0", text) for kind, text in texts.items()]}
    rows = edited(table_of(project, group), edit)
    return project.with_draft(with_shown_rows(project.draft, shown_keys(project, group), rows))


def test_an_order_adds_only_the_columns_that_it_fills():
    project = typed(with_new_table(JOINERY, "orders"), "orders", 0, order="7", product="Desk", quantity="3")
    project = typed(project, "orders", 0, firm="no", due="1,5")
    assert project.shop.orders == (Order("7", "Desk", 3, due=1.5, is_firm=False),)
    assert [key.kind for key in project.draft.keys("orders")] == [
        "order",
        "product",
        "quantity",
        "due",
        "firm",
    ]


def test_a_product_is_added_where_operations_hide_the_times():
    table = table_of(PAINT_PLANT, "products")
    assert [column.heading for column in table.columns] == [
        "Product",
        "Price (€)",
        "Min",
        "Max",
        "Family",
        "Lots",
    ]
    project = typed(PAINT_PLANT, "products", 3, product="Rust", price="12")
    assert project.shop.names == ("Chalk", "Ivory", "Soot", "Rust")
    assert project.draft[Key("time")] == (None,) * 4


def test_an_empty_max_shows_what_it_means_beside_orders():
    project = typed(PAINT_PLANT, "products", 1, min="5")
    assert table_of(project, "products").hints[1] == ["", "", "", "5"]
    assert not table_of(JOINERY, "products").hints


def pasted(group, rows):
    keys = shown_keys(PAINT_PLANT, group)
    cells = [
        (row, f"{key.kind} 0", text)
        for row, texts in enumerate(rows)
        for key, text in zip(keys, texts.split(","), strict=False)
    ]
    return with_shown_rows(PAINTS, keys, edited(table_of(PAINT_PLANT, group), {"cells": cells}))


@pytest.mark.parametrize(
    ("rows", "ordered"),
    [
        (["Soot,25", "Amber,9", "Chalk,30", "Ivory,34"], ("Chalk", "Soot", "Ivory")),
        (["Kreide", "Elfenbein", "Ruß"], ("Kreide", "Ruß", "Elfenbein")),
        (["Chalk,31", "Ivory,35", "Rust,12"], ("Chalk", "Soot", "Ivory")),
    ],
)
def test_orders_follow_a_renamed_product_but_not_one_that_is_pasted_in_its_row(rows, ordered):
    assert pasted("products", rows)[Key("product", "orders")] == ordered


def test_machines_that_are_pasted_in_another_order_keep_their_operations():
    draft = pasted("machines", ["Line 2", "Mixer", "Line 1"])
    assert draft.machines == ("Line 2", "Mixer", "Line 1")
    assert draft[Key("machine", "operations")] == PAINTS[Key("machine", "operations")]


def test_the_machines_of_pasted_operations_are_added_at_once():
    project = PAINT_PLANT
    for row, machine in enumerate(["Kiln", "kiln", "mixer", "Press"], start=8):
        project = typed(project, "operations", row, product="Soot", step=f"{row}0", machine=machine, time="1")
    assert missing_names(project.draft, "machines") == ["Kiln", "Press"]
    mended = with_missing_names(project.draft, "machines")
    assert mended.machines == ("Mixer", "Line 1", "Line 2", "Kiln", "Press") and not mended.faults


def test_new_tables_leave_the_plant_as_it_was():
    project = JOINERY
    for group in ("orders", "operations", "changeovers"):
        project = with_new_table(project, group)
    assert project.shop_type == "job" and FAMILY in project.draft.columns
    assert (project.shop.usage == JOINERY.shop.usage).all() and project.shop.limits == JOINERY.shop.limits


def test_a_from_to_grid_shows_its_own_times_and_hints_at_the_others():
    table = from_to.from_to_table(PAINTS, "Line 2")
    assert [column.heading for column in table.columns[1:]] == ["White", "Black", "Any (*)"]
    assert table.rows == [
        ["White", None, None, None],
        ["Black", None, None, 45],
        ["Any (*)", None, None, None],
    ]
    # The machine's own row goes before the exact one for all machines, and no row is for one family alone.
    assert table.hints[:2] == [["", "", "10", ""], ["", "45", "", ""]]


def test_an_edit_of_one_machines_grid_leaves_the_other_rows():
    edit = {"cells": [(0, "to Black", "0"), (1, "to *", "")]}
    draft = from_to.with_from_to_rows(PAINTS, "Line 2", edited(from_to.from_to_table(PAINTS, "Line 2"), edit))
    assert replace(PAINT_PLANT, draft=draft).shop.changeovers == (
        Changeover("Black", "White", 90),
        Changeover("*", "*", 10),
        Changeover("White", "Black", 0, "Line 2"),
    )


def test_a_row_without_a_time_still_says_0_after_an_edit_of_its_grid():
    draft = with_cell(PAINTS, Key("time", "changeovers"), 0, None)
    rows = edited(from_to.from_to_table(draft, "*"), {"cells": [(2, "to *", "12")]})
    assert from_to.with_from_to_rows(draft, "*", rows)[Key("time", "changeovers")] == (0, 12, 45)


def test_a_faulty_time_is_marked_in_its_machines_grid():
    draft = with_cell(PAINTS, Key("time", "changeovers"), 2, "long")
    assert from_to.fits_grids(draft, draft.faults) and not from_to.from_to_faults(draft, "*", draft.faults)
    assert list(from_to.from_to_faults(draft, "Line 2", draft.faults)) == [(1, 3)]


@pytest.mark.parametrize(
    "cells",
    [
        {"from": "Green", "to": "White", "time": 5.0},
        {"to": "White", "time": 5.0},
        {"from": "*", "to": "*", "time": 5.0, "machine": "Line 9"},
        {"from": "black", "to": "white", "time": 5.0},
    ],
)
def test_a_row_that_a_grid_would_hide_calls_for_the_list(cells):
    draft = with_row(PAINTS, "changeovers", cells)
    assert not from_to.fits_grids(draft, draft.faults)
