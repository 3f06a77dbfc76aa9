"""The examples with further tables, from the first page to printed sheets."""

from playwright.sync_api import expect

from tests.app.steps import answer, choose, close_dialog, press, settle


def print_sheets(page, machine):
    """Returns the machine's sheet, once it has gone to the printer."""
    settle(page)
    press(page, "Print sheets")
    page.get_by_role("dialog").get_by_role("radio", name=machine, exact=True).click()
    sheet = page.frame_locator("iframe.print")
    expect(sheet.locator("h1")).to_have_text([machine])
    page.locator("iframe.print").evaluate(
        "frame => { window.printed = false; frame.contentWindow.print = () => window.printed = true }"
    )
    page.get_by_role("button", name="Print", exact=True).click()
    assert page.evaluate("window.printed")
    return sheet.locator("body")


def test_the_order_book_and_the_filling_lines_go_from_the_first_page_to_printed_sheets(page):
    choose(page, "Plant", "Pump works (made up)")
    expect(answer(page)).to_contain_text("orders are on time")
    expect(page.get_by_role("row", name="Q-201").first).to_contain_text("decline")
    sheet = print_sheets(page, "Mill")
    for text in ("A-102", "Housing", "Mon 11 Jan"):
        expect(sheet).to_contain_text(text)
    close_dialog(page)

    choose(page, "Plant", "Sauce kitchen (made up)")
    expect(page.locator(".st-key-gantt").get_by_text("Jar line").first).to_be_attached()
    sheet = print_sheets(page, "Kettle")
    for text in ("Ketchup", "Mayonnaise", "Change"):
        expect(sheet).to_contain_text(text)
