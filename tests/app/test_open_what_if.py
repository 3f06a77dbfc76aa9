import pytest
from playwright.sync_api import expect

from tests.app.steps import answer, expect_row, go_to, press, settle, type_into


@pytest.mark.kuchta
def test_a_fixed_amount_and_a_cost_go_along_to_scenarios_and_sweeps(page):
    page.locator("[data-product=P1]").click()
    press(page, "Keep it out")
    expect(answer(page)).to_contain_text("Your choice costs")
    page.locator(".is-fixed").click()
    press(page, "Let the plan choose")
    expect(answer(page)).to_contain_text("earns 186,956 (15% short)")

    press(page, "What if…")
    press(page, "10% more time")
    press(page, "Add a cost")
    type_into(page.get_by_placeholder("Cost"), "1.5")
    expect(answer(page)).to_contain_text("That costs 15,000 (10,000 time units at 1.50), which leaves 2,974.")

    # The plant as it is used to be pinned here, under the what-if's name.
    go_to(page, "What-ifs")
    type_into(page.get_by_label("Pin this what-if"), "Longer")
    expect(page.get_by_label("Scenario name").last).to_have_value("Longer")
    expect_row(page, "plans", 3, ["Income after that cost", "186,956", "189,930", "2,974 more"])

    page.get_by_role("radio", name="Vary one input").click()
    type_into(page.get_by_label("From", exact=True), 123_456)
    settle(page)
    page.get_by_role("slider", name="Points").press("Home")
    settle(page)
    press(page, "Run the sweep")
    expect(page.get_by_text("All 2 points are done.")).to_be_visible()
    press(page, "Back to the plant as it is")
    page.reload()
    expect(page.get_by_text("It started from the what-if: 10% more time.")).to_be_visible()
    expect(page.get_by_text("have changed since")).to_have_count(0)
    expect(page.get_by_label("From", exact=True)).to_have_value("123456")
