from dataclasses import replace
from datetime import datetime

from playwright.sync_api import expect

from goalprog.tables.columns import DOWN_FROM, DOWN_TO, HOURS
from tests.app.runs import settle
from tests.app.steps import address_of, press, saved_project, type_into
from tests.presentation.shifts import PLAIN_DRAFT, PROJECT


def test_own_hours_and_downtime_are_one_step_that_keeps_the_deadline(server, visit):
    plant = replace(PROJECT, draft=PLAIN_DRAFT).due("6 Jan 16:00")
    page = visit(address_of(server, plant, "data"))
    press(page, "Working hours")
    page.get_by_text("own hours and downtime").click()
    press(page, "Give a machine its own hours")
    type_into(page.get_by_role("textbox", name="Works", exact=True), "Two shifts")
    # The dialog is drawn again after an entry, and its buttons move a little.
    settle(page)
    press(page, "Add downtime")
    type_into(page.get_by_role("textbox", name="From"), "5 Jan 10:00")
    press(page, "Use these dates")
    expect(page.get_by_text("To: the cell is empty")).to_be_visible()
    page.get_by_role("textbox", name="To", exact=True).fill("5 Jan")
    press(page, "Use these dates")

    saved = saved_project(server, page)
    assert saved.draft[HOURS] == ("Two shifts", None)
    assert saved.draft.rows_of([DOWN_FROM, DOWN_TO]) == [("5 Jan 10:00", "5 Jan")]
    # The saw now keeps the plant open for 14 hours on Monday, 16 on Tuesday, and 10 on Wednesday.
    assert (saved.deadline, saved.targets.makespan) == (datetime(2027, 1, 6, 16), 40)
    press(page, "Undo")
    undone = saved_project(server, page)
    assert (undone.draft, undone.targets.makespan) == (PLAIN_DRAFT, 24)
