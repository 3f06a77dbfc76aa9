from playwright.sync_api import expect

from tests.app.steps import address_of, answer, press, settle
from tests.whatif.test_order_books import BOOK


def test_from_a_declined_quote_to_who_is_late_why_and_a_later_date(server, visit):
    page = visit(address_of(server, BOOK))
    expect(page.locator(".st-key-quotes")).to_contain_text("It would make A1 late.")
    press(page, "Try as firm")
    expect(answer(page)).to_contain_text(
        "A1 becomes late. The plan has 20 min more lateness, earns €300 more"
    )

    page.get_by_role("tab", name="Why").click()
    reason = "It waits 1 h for Saw, behind Q1, with 20 min of changeovers."
    expect(page.locator(".st-key-late_orders")).to_contain_text(reason)
    settle(page)

    press(page, "What if…")
    page.get_by_role("dialog").get_by_role("textbox", name="Due").fill("+20")
    press(page, "Try it")
    expect(answer(page)).to_contain_text("No order becomes late. The plan earns €300 more")
