"""Editing orders, operations and changeovers in the browser."""

from playwright.sync_api import expect

from goalprog.examples import example_project
from goalprog.tables.columns import Key
from models.plant.orders import Changeover
from tests.app.steps import address_of, cell, expect_row, paste, press, saved_project, settle, type_in_cell
from tests.saving.plants import PAINT_PLANT


def tab(page, name):
    return page.get_by_role("tab", name=name)


def test_an_order_book_is_added_typed_pasted_and_undone(server, visit):
    page = visit(address_of(server, example_project("Joinery (made up)"), "data"))
    expect(cell(page, "products", 0, 0)).to_be_visible()
    expect(page.get_by_role("tab")).to_have_count(0)
    press(page, "Add a table")
    page.get_by_role("dialog").get_by_role("button", name="Orders").click()
    cell(page, "orders", 0, 0).click()
    for key in ("A", "Tab", "d", "i", "Tab", "3", "Enter"):
        page.keyboard.press(key)
    paste(page, "Customer\tQuantity\tOrder\tColour\tProduct\nInn\t6\tB\tred\tSofa\n")
    expect(page.get_by_text("no place for it: the column “Colour”")).to_be_visible()
    expect(page.locator("td[aria-invalid]")).to_have_text("Sofa")
    expect(tab(page, "Orders")).to_have_accessible_name("Orders has faults")

    # The cell is still open when its tab is left.
    cell(page, "orders", 1, 1).click()
    page.keyboard.type("bench")
    tab(page, "Products").click()
    type_in_cell(page, "products", 0, 0, "Table")
    orders = saved_project(server, page).shop.orders
    assert [(order.name, order.product, order.quantity, order.customer) for order in orders] == [
        ("A", "Table", 3, ""),
        ("B", "Bench", 6, "Inn"),
    ]
    press(page, "Undo")
    expect(tab(page, "Products")).to_have_attribute("aria-selected", "true")
    press(page, "Undo")
    expect(cell(page, "orders", 1, 1)).to_be_visible()
    press(page, "Remove the orders table")
    expect(page.get_by_role("tab")).to_have_count(0)
    press(page, "Undo")
    expect(cell(page, "orders", 1, 1)).to_be_visible()
    assert saved_project(server, page).draft[Key("product", "orders")] == ("Dining table", "Sofa")


def test_changeovers_are_typed_and_pasted_for_each_machine(server, visit):
    page = visit(address_of(server, PAINT_PLANT, "data"))
    tab(page, "Changeovers").click()
    expect_row(page, "from_to", 1, ["Black", "90", "", ""])
    settle(page)
    # The cell is still open when another machine is chosen.
    cell(page, "from_to", 0, 2).click()
    page.keyboard.type("7")
    page.get_by_role("combobox", name="Changeovers of").click()
    page.get_by_role("option", name="Line 2").click()
    expect_row(page, "from_to", 1, ["Black", "", "", "45"])
    expect(cell(page, "from_to", 0, 2)).to_have_attribute("data-hint", "7")
    cell(page, "from_to", 2, 2).click()
    paste(page, "\tblack\tWhite\nBlack\t\t60\nWhite\t5\t\n")
    assert saved_project(server, page).shop.changeovers[2:] == (
        Changeover("Black", "*", 45, "Line 2"),
        Changeover("White", "Black", 7),
        Changeover("White", "Black", 5, "Line 2"),
        Changeover("Black", "White", 60, "Line 2"),
    )
    page.get_by_text("As a list").click()
    expect_row(page, "changeovers", 3, ["White", "Black", "7", ""])
