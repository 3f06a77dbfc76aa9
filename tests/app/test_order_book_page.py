from playwright.sync_api import expect

from tests.app.steps import address_of, answer, press
from tests.presentation.order_book import project_of
from tests.presentation.test_detailed_plants import MARKUP, ONE_PLAN


def test_an_order_book_goes_from_the_sentence_to_a_lane_for_each_order_and_the_sheets(server, visit):
    page = visit(address_of(server, project_of(ONE_PLAN)))
    expect(answer(page).locator("b")).to_contain_text("1 of 2 orders is late, by 3 h 20 min")
    expect(page.locator(".made td").first).to_have_text(MARKUP)
    expect(page.locator(".orders .late th")).to_have_text(MARKUP)

    lanes = page.locator(".st-key-gantt .role-axis-label")
    expect(lanes.get_by_text("Lathe")).to_be_visible()
    page.get_by_role("radio", name="By order").click()
    expect(lanes.get_by_text(MARKUP)).to_be_visible()

    page.locator(".slider").first.focus()
    page.keyboard.down("ArrowRight")
    expect(page.locator(".is-preview .answer b")).to_contain_text("1 of 2 orders is late, by 3 h 20 min")
    page.keyboard.up("ArrowRight")

    press(page, "Print sheets")
    expect(page.frame_locator("iframe.print").locator("td").first).to_have_text(MARKUP)
