from playwright.sync_api import expect

from tests.app.steps import (
    answer,
    choose,
    expect_row,
    frontier_chart,
    go_to,
    open_kuchta,
    press,
    settle,
    type_into,
    type_target,
)


def open_tab(page, name):
    page.get_by_role("tab", name=name).click()
    settle(page)


def test_from_a_missed_target_through_a_suggestion_to_two_scenarios_that_survive_a_reload(page):
    open_kuchta(page)
    open_tab(page, "Why")
    offers = page.locator(".st-key-remedies [data-testid=stHorizontalBlock]")
    offers.filter(has_text="Raise all incomes by 17.7%.").get_by_role("button").click()
    for _ in range(2):
        expect_row(page, "plans", 2, ["Income target", "33,044 short", "met"])
        expect_row(page, "inputs", 0, ["P1: income", "4", "4.708"])
        expect(page.locator(".st-key-comparison .role-legend").get_by_text("Incomes +17.7%")).to_be_visible()
        page.reload()

    settle(page)
    type_into(page.get_by_label("Scenario name").last, "<b>Dear</b> *prices*")
    expect(page.locator(".st-key-comparison").get_by_text("<b>Dear</b> *prices*")).to_be_visible()
    settle(page)
    page.get_by_test_id("stPopoverButton").locator("visible=true").last.click()
    press(page, "Restore")
    page.keyboard.press("Escape")
    go_to(page, "Plan")
    expect(answer(page)).to_contain_text("Both targets are")


def test_why_the_price_of_time_and_a_further_goal(page):
    open_kuchta(page)
    open_tab(page, "Why")
    row = page.locator(".st-key-tab tbody tr").first.locator("td")
    expect(row).to_have_text(
        ["Makespan (time units)", "100,000", "100,000", "yes", "1.80", "42,434 to 112,500"]
    )

    open_tab(page, "Price of time")
    type_into(page.get_by_label("One time unit of makespan costs"), 1.5)
    expect(
        page.get_by_text("The best net income is 40,673, from earning 209,423 in 112,500 time units.")
    ).to_be_visible()
    type_into(page.get_by_label("At least", exact=True), 2)
    expect(page.get_by_text("0 in 0 time units up to 52,031 in 25,781 time units")).to_be_visible()
    expect(page.locator(".st-key-priced").get_by_text("Within your bounds")).to_be_attached()

    open_tab(page, "Further goals")
    press(page, "Add a goal")
    choose(page, "Should be", "at most")
    type_into(page.locator(".st-key-goal_0").get_by_label("Target"), 2_000)
    expect(page.get_by_text("The plan has 2,000: met")).to_be_visible()
    type_into(page.locator(".st-key-goal_0").get_by_label("Weight"), 0.001)
    expect(page.get_by_text("missed by")).to_be_visible()
    type_into(page.locator(".st-key-goal_0").get_by_label("Weight"), 10)
    expect(page.get_by_text("The plan has 2,000: met")).to_be_visible()
    expect(frontier_chart(page).get_by_text("Cost of further goals")).to_be_attached()


def test_a_sweep_with_a_failed_point_and_a_tornado(page):
    open_kuchta(page)
    type_target(page, "Makespan", 300_000)
    settle(page)
    go_to(page, "Sweep")
    choose(page, "Input", "Available R2")
    settle(page)
    type_into(page.get_by_label("From", exact=True), -1)
    settle(page)
    press(page, "Run the sweep")
    expect(page.get_by_text("All 21 points are done.")).to_be_visible()
    expect(page.get_by_text("Available R2 at -1: There is no plan")).to_be_attached()
    page.get_by_role("radio", name="Rank all inputs").click()
    press(page, "Rank the inputs")
    expect(page.locator(".st-key-tornado").get_by_text("Change from 270,000")).to_be_visible()
