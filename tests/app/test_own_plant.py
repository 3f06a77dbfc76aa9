"""Importing, editing and keeping a plant, in a real browser."""

import io
import json

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.app.steps import (
    answer,
    cell,
    choose,
    download,
    drop_file,
    expect_row,
    go_to,
    open_kuchta,
    press,
    settle,
    type_in_cell,
    type_into,
    type_target,
    upload,
)
from tests.reference.spreadsheets import CLOTHES, WEEK, Rich, xlsx


def test_a_messy_workbook_is_matched_and_edited_and_outlives_a_reload_and_a_restart(server, visit):
    page = visit(f"{server.url}/import")
    drop_file(page, "March.xlsx", xlsx({"Read me": [["From finance"]], "March": CLOTHES}))
    expect(page.get_by_text("3 products, 2 stations, 1 material.")).to_be_visible()
    settle(page)
    page.locator("#sheet-I3").click()
    settle(page)
    # A list closes when the page scrolls.
    page.get_by_role("combobox", name="Min order").scroll_into_view_if_needed()
    settle(page)
    page.get_by_role("combobox", name="Min order").fill("Leave")
    page.get_by_role("option", name="Leave out").click()
    expect(page.locator("#sheet-I3")).to_contain_text("Left out")
    settle(page)
    press(page, "Open this plant")
    expect(answer(page)).to_contain_text(" h ")

    go_to(page, "Shop data")
    for row, column, text in ((0, 1, "13,5"), (1, 6, "100"), (2, 0, "=SUM(A1)")):
        type_in_cell(page, "products", row, column, text)
    type_in_cell(page, "resources", 0, 1, "600")
    settle(page)
    press(page, "See the plan")
    type_target(page, "Makespan", 99_999)
    # 600 m of fabric: 600 of the third product at 6 take 300 m, and 100 dresses at 31 the rest.
    best = "The best income within 1,666 h 39 min is €6,700."
    expect(answer(page)).to_contain_text(best)
    settle(page)

    for interruption in (lambda: None, server.restart):
        interruption()
        page.reload()
        expect(answer(page)).to_contain_text(best)
        expect(page.get_by_role("combobox", name="Plant")).to_have_value("March")
        go_to(page, "Shop data")
        expect_row(page, "products", 0, ["Shirt", "13.5", "4", "9", "1.5", "", "400"])
        expect_row(page, "products", 1, ["Dress", "31", "12", "7", "3", "", "100"])
        expect(cell(page, "products", 2, 0)).to_have_text("=SUM(A1)")
        expect_row(page, "resources", 0, ["Fabric m", "600", ""])
        go_to(page, "Plan")

    book = openpyxl.load_workbook(io.BytesIO(download(page, "Results workbook")))
    assert book["Plan"]["A4"].value == "=SUM(A1)" and book["Plan"]["A4"].data_type == "s"
    stranger = visit(server.url)
    expect(stranger.get_by_role("combobox", name="Plant")).to_have_value("Oak furniture (made up)")
    upload(stranger, "copy.json", download(page, "Project file"))
    expect(answer(stranger)).to_contain_text(best)
    assert "Traceback" not in server.output


def test_an_open_page_carries_on_after_a_restart_without_repeating_its_edits(server, visit):
    page = visit(f"{server.url}/data")
    type_in_cell(page, "products", 4, 0, "Bench")
    settle(page)
    server.restart()
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()
    expect(page.get_by_role("button", name="See the plan")).to_be_enabled(timeout=70_000)
    # The first edit after a restart used to be lost.
    settle(page)
    type_in_cell(page, "products", 4, 1, "8")
    settle(page)
    products = json.loads(download(page, "Project file"))["shop"]["products"]
    assert [(row["name"], row["price"]) for row in products[3:]] == [("Stool", 75), ("Bench", 8)]


FILTERED = [
    ["product", "income", "time:Saw", "max"],
    ["Table", 40, 2, 10],
    [Rich("Old desk", hides="row"), 90, 1, 10],
]


@pytest.mark.importing
def test_hidden_rows_are_planned_until_the_user_leaves_them_out(page):
    drop_file(page, "Filtered.xlsx", xlsx({"Data": FILTERED}))
    expect(page.get_by_text("but still read: Row 3 (Old desk).")).to_be_visible()
    settle(page)
    type_target(page, "Makespan", 100)
    expect(answer(page)).to_contain_text("1,300")
    settle(page)
    press(page, "Leave out what is hidden")
    expect(page.get_by_text("and left out: Row 3 (Old desk).")).to_be_visible()
    expect(answer(page)).to_contain_text("400")
    expect(page.get_by_role("combobox", name="Plant")).to_have_value("Filtered")


@pytest.mark.importing
def test_a_long_sheet_is_read_in_full_when_chosen_and_its_hidden_rows_can_go(page):
    long = [*FILTERED, *([f"P{n}", 1, 1, 1] for n in range(98))]
    drop_file(page, "Months.xlsx", xlsx({"March": FILTERED[:2], "April": long}))
    expect(page.get_by_role("button", name="Open this plant")).to_be_disabled()
    settle(page)
    page.get_by_text("April", exact=True).click()
    expect(page.get_by_text("100 products, 1 station.")).to_be_visible()
    settle(page)
    page.get_by_text("Leave out what is hidden").click()
    expect(page.get_by_text("99 products, 1 station.")).to_be_visible()


@pytest.mark.importing
def test_a_plant_from_blank_with_a_slip_and_undo(page):
    press(page, "Start from blank")
    type_in_cell(page, "products", 0, 0, "*Table*")
    for column, text in enumerate(("40", "two", "1"), 1):
        type_in_cell(page, "products", 0, column, text)
    fault = page.get_by_text("Product 1 (*Table*), column Machine 1: 'two' is not a number.")
    expect(fault).to_be_visible()
    expect(page.locator("td[aria-invalid]")).to_have_text("two")
    press(page, "See the plan")
    expect(fault).to_be_visible()
    press(page, "Edit the shop data")
    type_in_cell(page, "products", 0, 2, "2")
    expect(fault).to_be_hidden()
    settle(page)

    for _ in range(2):
        press(page, "Add a resource")
    type_in_cell(page, "products", 0, 5, "5")
    settle(page)
    type_in_cell(page, "resources", 1, 0, "Wood")
    settle(page)
    type_in_cell(page, "resources", 1, 1, "100")
    settle(page)
    page.locator(".st-key-resources").get_by_role("button", name="Remove row 1").click()
    expect_row(page, "products", 0, ["*Table*", "40", "2", "1", "5", "", ""])
    press(page, "Undo")
    expect_row(page, "products", 0, ["*Table*", "40", "2", "1", "", "5", "", ""])
    press(page, "Redo")
    type_into(page.get_by_role("textbox", name="Currency"), "$")
    choose(page, "Time in", "days")
    settle(page)
    press(page, "See the plan")
    type_target(page, "Makespan", 30)
    expect(answer(page)).to_contain_text("The best income within 30 days is $400.")


@pytest.mark.importing
def test_pasted_cells_with_an_ambiguous_number(page):
    page.get_by_role("textbox", name="Copy the table").fill(
        "product\tincome\ttime:A\ttime:B\tmax\nX\t1,250\t1\t1\t2"
    )
    press(page, "Read the cells")
    expect(page.get_by_text("Row 2 (X), column B (income): '1,250' is 1250 if")).to_be_visible()
    expect(page.get_by_role("button", name="Open this plant")).to_be_disabled()
    page.get_by_text("Comma: 1.250,50").click()
    press(page, "Open this plant")
    type_target(page, "Makespan", 100)
    expect(answer(page)).to_contain_text("The best income within 100 time units is 2.50.")


def test_going_back_to_before_the_first_change_keeps_the_work_in_the_address(page):
    open_kuchta(page)
    address = page.url
    go_to(page, "What-ifs")
    for _ in range(2):
        page.go_back()
        settle(page)
        expect(page).to_have_url(address)
    page.reload()
    expect(answer(page)).to_contain_text("earns 186,956")


def test_two_tabs_earlier_work_and_deleting(page, server):
    open_kuchta(page)
    address = page.url
    other = page.context.new_page()
    other.goto(server.url)
    other.get_by_label("Continue earlier work").select_option(index=1)
    expect(answer(other)).to_contain_text("earns 186,956")
    type_target(page, "Makespan", 102_000)
    expect(answer(page)).to_contain_text("earns 190,550")
    type_target(other, "Makespan", 90_000)
    expect(other.get_by_text("changed or deleted in another tab")).to_be_visible()
    expect(other).not_to_have_url(address)
    for tab, text in ((page, "102,000"), (other, "90,000")):
        tab.reload()
        expect(answer(tab)).to_contain_text(text)

    page.get_by_role("button", name="Download").first.click()
    for label in ("Delete…", "Delete all my work"):
        press(page, label)
    expect(page.get_by_text("Your work is deleted.")).to_be_visible()
    page.goto(address)
    expect(page.get_by_text("Nothing is saved under that address.")).to_be_visible()


@pytest.mark.kuchta
def test_a_cell_that_is_still_open_is_kept_when_the_page_is_left_at_once(page):
    for income, role, name in (("7", "link", "What-ifs"), ("8", "button", "See the plan")):
        go_to(page, "Shop data")
        cell(page, "products", 0, 1).click()
        page.keyboard.type(income)
        page.get_by_role(role, name=name).click()
        expect(page.locator(".st-key-products")).to_have_count(0)
        go_to(page, "Shop data")
        expect(cell(page, "products", 0, 1)).to_have_text(income)


@pytest.mark.importing
def test_a_clients_week_is_four_clicks_from_its_plan_and_the_next_week_keeps_the_choices(page):
    drop_file(page, "Week 2.xlsx", xlsx(WEEK))
    summary = "2 products, 2 stations, 1 material. Income = Price \u2212 Material cost."
    expect(page.get_by_text(summary)).to_be_visible()
    settle(page)
    page.get_by_text("Make whole pieces only").click()
    settle(page)
    press(page, "Open this plant")
    type_target(page, "Makespan", 2400)
    # The saw's 330 minutes less two set-ups: ten benches at 120 take 200, and ten planters at 40 the rest.
    expect(answer(page)).to_contain_text("€1,600")
    upload(page, "Week 3.xlsx", xlsx(WEEK))
    expect(page.get_by_role("switch", name="Make whole pieces only")).to_be_checked()
