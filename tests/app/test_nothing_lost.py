"""What is typed, and what was found, on a plant whose search goes on for its whole time limit."""

import itertools
import re
from dataclasses import replace
from datetime import date

import pytest
from playwright.sync_api import expect

from goalprog.engine.goals.targets import Targets
from goalprog.importing.intake import take_in
from goalprog.tables.columns import ROUTE, Key
from goalprog.tables.editing import with_routes
from goalprog.tables.units import Units
from tests.app.steps import (
    address_of,
    answer,
    cell,
    choose,
    download,
    expect_row,
    go_to,
    press,
    saved_project,
    settle,
    type_in_cell,
    wait_for_the_search,
)
from tests.reference.shop_floor import real_plant
from tests.reference.shops import as_csv

HARD = take_in("Hard", as_csv(real_plant(18, 5)).encode()).project
_copies = itertools.count()


def hard_plant():
    """Each has a product with a new name, so that no earlier search has finished its frontier."""
    names = (f"New {next(_copies)}", *HARD.draft.products[1:])
    draft = HARD.draft.with_column(Key("product"), names)
    return replace(HARD, draft=draft, units=Units("€", "minute"), targets=Targets.stated("max", 6000))


@pytest.fixture
def searching(brief_server, visit):
    """A page whose search goes on until the test releases it, and a moment longer."""
    brief_server.hold_searches()
    page = visit(address_of(brief_server, hard_plant()))
    expect(page.locator(".board.is-searching")).to_be_visible()
    return page


def type_slowly(field, text):
    """News is held back during typing, so each word is followed by a pause in which some can arrive."""
    for word in re.split(r"(?<=\s)", text):
        field.press_sequentially(word)
        field.page.wait_for_timeout(400)


def test_typed_days_off_outlast_the_news_of_a_whole_search(searching, brief_server):
    page = searching
    page.get_by_role("button", name="Use dates").click()
    page.get_by_role("textbox", name="Work starts").fill("4 Jan 2027")
    days_off = page.get_by_role("textbox", name="Days off")
    brief_server.release_searches()
    type_slowly(days_off, "6 Jan\n11 Jan to 12 Jan")
    wait_for_the_search(page)
    expect(days_off).to_be_focused()
    expect(days_off).to_have_value("6 Jan\n11 Jan to 12 Jan")
    days_off.blur()
    expect(page.get_by_text("Closed Wed 6 Jan")).to_be_visible()
    press(page, "Use these dates")
    calendar = saved_project(brief_server, page).units.calendar
    assert calendar.days_off == (date(2027, 1, 6), date(2027, 1, 11), date(2027, 1, 12))


def test_half_typed_fields_and_a_what_if_outlast_news(searching, brief_server):
    page = searching
    deadline = page.get_by_label("Makespan target, typed")
    deadline.select_text()
    brief_server.release_searches()
    type_slowly(deadline, "5 500")
    brief_server.hold_searches()
    expect(deadline).to_be_focused()
    # The field has not been left, so the deadline arrives together with the click.
    page.get_by_role("button", name="What if").click()
    by = page.get_by_role("textbox", name="By")
    brief_server.release_searches()
    type_slowly(by, "+ 12 %")
    wait_for_the_search(page)
    expect(by).to_have_value("+ 12 %")
    by.press("Enter")
    expect(page.get_by_role("button", name="12% more")).to_be_visible()
    assert saved_project(brief_server, page).targets.makespan == 5500


def test_the_grid_keeps_every_key_and_undo_takes_back_the_last_change(searching, brief_server):
    page = searching
    go_to(page, "Shop data")
    cell(page, "products", 1, 1).click()
    for key in ("5", "o", "Tab", "1", "3", "Tab", "3", "5", "Enter", "7", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("td[aria-invalid]")).to_have_text("5o")
    expect(page.locator(".st-key-products .cell-field")).to_be_focused()
    draft = saved_project(brief_server, page).draft
    rows = draft.rows_of(draft.keys("products"))
    assert rows[1][1:4] == ("5o", 13, 35) and rows[2][1] == 7

    choose(page, "Shop type", "Open shop")
    settle(page)
    page.get_by_text("Whole units").click()
    settle(page)
    for expected in (("open", False), ("flow", False)):
        press(page, "Undo")
        project = saved_project(brief_server, page)
        assert (project.shop_type, project.whole_units) == expected and project.draft == draft
    expect(page.get_by_role("combobox", name="Shop type")).to_have_value("Flow shop")

    # A cell that is still open is the last change.
    cell(page, "products", 0, 1).click()
    page.keyboard.type("99")
    press(page, "Undo")
    assert saved_project(brief_server, page).draft == draft


def test_a_machine_that_has_anothers_name_for_a_moment_keeps_its_place_in_the_routes(brief_server, visit):
    plant = hard_plant()
    plant = replace(plant, draft=with_routes(plant.draft), shop_type="job")
    brief_server.hold_searches()
    page = visit(address_of(brief_server, plant))
    expect(page.locator(".board.is-searching")).to_be_visible()
    go_to(page, "Shop data")
    first, second, *_ = plant.draft.machines
    type_in_cell(page, "machines", 0, 0, second)
    expect(page.get_by_text("column Name: the name is used twice")).to_be_visible()
    type_in_cell(page, "machines", 0, 0, first)
    assert saved_project(brief_server, page).draft[ROUTE] == plant.draft[ROUTE]


def test_cells_are_pasted_cleared_and_found_and_a_long_fraction_keeps_its_digits(server, visit):
    rows = "".join(f"P{number},1,{25 / 60!r}\n" for number in range(300))
    plant = take_in("Long", f"product,income,time:Saw\n{rows}".encode()).project
    page = visit(address_of(server, plant, "data"))
    expect_row(page, "products", 0, ["P0", "1", "0.4167", "", ""])
    field = page.locator(".st-key-products .cell-field")
    page.get_by_role("searchbox", name="Find a name").fill("P299")
    field.evaluate(
        """(field, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            field.dispatchEvent(new ClipboardEvent("paste", { clipboardData }));
        }""",
        "Last\t2,5\r\nAdded\t4\t6\t1\t9\r\n",
    )
    for key in ("ArrowDown", "End", "Shift+ArrowLeft", "Delete", "Control+ArrowUp", "Shift+ ", "Delete"):
        field.press(key)
    draft = saved_project(server, page).draft
    saved = draft.rows_of(draft.keys("products"))
    assert saved[0][:3] == ("P1", 1, 25 / 60) and len(saved) == 300
    assert saved[-2:] == [("Last", 2.5, 25 / 60, None, None), ("Added", 4, 6, None, None)]


def test_after_a_restart_the_plan_and_its_sheets_are_the_same_or_a_better_plan_is_announced(
    brief_server, visit
):
    def income():
        return int(re.search(r"is (?:at least )?€([\d,]+)", answer(page).inner_text())[1].replace(",", ""))

    page = visit(address_of(brief_server, hard_plant()))
    wait_for_the_search(page)
    schedule, before = download(page, "Schedule as CSV"), income()
    brief_server.restart()
    page.reload()
    expect(answer(page)).to_contain_text("The most you can earn")
    assert income() >= before
    again = download(page, "Schedule as CSV")
    if again != schedule:
        expect(answer(page)).to_contain_text(f"than the saved one, which earned €{before:,}")
    assert "Traceback" not in brief_server.output


@pytest.mark.kuchta
def test_the_keys_for_undo_take_back_a_cell_and_touch_no_other(page, server):
    go_to(page, "Shop data")
    before = saved_project(server, page).draft
    type_in_cell(page, "products", 0, 1, "999")
    edited = saved_project(server, page).draft
    for keys, expected in (("Control+z", before), ("Control+y", edited), ("Control+z", before)):
        page.keyboard.press(keys)
        cell(page, "products", 2, 2).click()
        assert saved_project(server, page).draft == expected
    assert edited != before


def test_a_plant_that_has_lost_all_its_products_is_told_so(page):
    go_to(page, "Shop data")
    cell(page, "products", 0, 0).click()
    for keys in ("Control+a", "Delete"):
        page.keyboard.press(keys)
    settle(page)
    press(page, "See the plan")
    expect(page.get_by_text("This plant cannot be planned")).to_be_visible()
    settle(page)
    expect(page.locator(".board, [data-testid=stException]")).to_have_count(0)
