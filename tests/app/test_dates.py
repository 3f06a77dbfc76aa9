import pytest
from playwright.sync_api import expect

from tests.app.steps import (
    answer,
    close_dialog,
    download,
    drop_file,
    frontier_chart,
    press,
    settle,
    tick,
    type_into,
)
from tests.reference.spreadsheets import WEEK, xlsx


@pytest.mark.importing
def test_from_a_workbook_to_the_most_income_by_friday_and_the_saws_sheet(page):
    drop_file(page, "Week 2.xlsx", xlsx(WEEK))
    press(page, "Open this plant")
    press(page, "Use dates")
    type_into(page.get_by_role("textbox", name="Work starts"), "07/01/2027")
    press(page, "Thu 7 Jan 2027")
    type_into(page.get_by_role("textbox", name="Hours"), "Mon-Fri 9-5")
    expect(page.get_by_text("would run through the night")).to_be_visible()
    page.get_by_role("radio", name="One shift").click()
    expect(page.get_by_text("40 h a week, from Thu 7 Jan 2027 08:00.")).to_be_visible()
    press(page, "Use these dates")
    finish = page.get_by_role("textbox", name="Finish by")
    type_into(finish, "1 Jan 2027")
    expect(page.get_by_text("is before the start")).to_be_visible()
    type_into(finish, "Friday at four")
    press(page, "Fri 8 Jan 2027 16:00")
    tick(page, "As much as possible")
    for _ in range(2):
        expect(answer(page)).to_contain_text("The most you can earn by Fri 8 Jan 16:00 is €1,600.")
        expect(finish).to_have_value("Fri 8 Jan 16:00")
        page.reload()
    expect(frontier_chart(page).get_by_text("Thu 7 Jan", exact=True)).to_be_visible()
    expect(page.locator(".st-key-gantt .role-legend").get_by_text("Night")).to_be_attached()

    settle(page)
    press(page, "Print sheets")
    page.get_by_role("radio", name="Saw").click()
    sheet = page.frame_locator("iframe.print")
    expect(sheet.locator("h1")).to_have_text(["Saw"])
    expect(sheet.locator("tr").nth(1)).to_contain_text("Thu 7 Jan 08:00 \u2013 08:15", use_inner_text=True)
    page.locator("iframe.print").evaluate("it => { it.contentWindow.print = () => window.printed = true }")
    page.get_by_role("button", name="Print", exact=True).click()
    assert page.evaluate("window.printed")
    close_dialog(page)
    # One of the four jobs pauses for the night, and so has two events.
    assert download(page, "Schedule for a calendar").count(b"BEGIN:VEVENT") == 5
