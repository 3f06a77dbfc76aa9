from playwright.sync_api import expect

from tests.app.runs import settle
from tests.app.steps import address_of, answer, choose, press, saved_project, type_into
from tests.saving.released_plants import JOINERY


def test_a_released_plan_is_updated_for_a_breakdown_and_a_rush_order(server, visit):
    page = visit(address_of(server, JOINERY))
    expect(answer(page)).to_contain_text("on time")
    press(page, "Release this plan")
    first = saved_project(server, page).released

    press(page, "Update…")
    type_into(page.get_by_label("What time is it?"), "10:00")
    settle(page)
    choose(page, "Breakdown", "Booth")
    page.get_by_role("dialog").get_by_label("Until").fill("14:00")
    choose(page, "Rush order", "Door")
    page.get_by_role("dialog").get_by_label("Quantity").fill("2")
    page.get_by_role("radio", name="Some left").first.click()
    page.get_by_placeholder("How many").fill("25")
    press(page, "Plan from here")
    expect(page.get_by_role("dialog")).to_contain_text("Its lot has 20, so 25 cannot be left")
    page.get_by_placeholder("How many").fill("15")
    press(page, "Plan from here")

    strip = page.locator(".st-key-released")
    expect(strip).to_contain_text("2 orders are newly late")
    project = saved_project(server, page)
    assert project.released == first and project.update.progress == (("A2", 1, 5),)
    assert project.draft.names("downtime") == ("Booth",) and project.shop.orders[-1].quantity == 2

    press(page, "Release this plan")
    expect(strip).to_contain_text("revision 2")
    expect(strip).to_contain_text("It is the plan below")
