import io
import re
from itertools import pairwise

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.app.steps import (
    answer,
    choose,
    click_on,
    download,
    drop_file,
    expect_row,
    frontier_chart,
    go_to,
    press,
    settle,
    tick,
    type_into,
    type_target,
)
from tests.reference.shops import as_csv, plant

MOST = r"most you can earn .*? is (?:at least )?([\d,]+)"


def open_tab(page, name):
    page.get_by_role("tab", name=name).click()
    settle(page)


@pytest.mark.kuchta
def test_from_a_missed_target_through_a_suggestion_to_two_scenarios_that_survive_a_reload(page):
    open_tab(page, "Why")
    offers = page.locator(".st-key-remedies [data-testid=stHorizontalBlock]")
    offers.filter(has_text="Raise all incomes by 17.7%.").get_by_role("button").click()
    expect(answer(page)).to_contain_text("and meets both targets")
    press(page, "Keep as a scenario")
    for _ in range(2):
        expect_row(page, "plans", 2, ["Income target", "33,044 short", "met", ""])
        expect_row(page, "inputs", 0, ["P1: income", "4", "4.708"])
        expect(
            page.locator(".st-key-comparison .role-legend").get_by_text("All incomes +17.7%")
        ).to_be_visible()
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


@pytest.mark.kuchta
def test_why_the_price_of_time_and_a_further_goal(page):
    open_tab(page, "Why")
    # The frontier rises by 1.7974 for each unit of time here.
    expect(page.get_by_text("With 10% more time it would earn 17,974 more.")).to_be_visible()
    page.get_by_text("Every limit, and what is not made").click()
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


@pytest.mark.kuchta
def test_a_sweep_with_a_failed_point_and_a_tornado(page):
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
    expect(page.get_by_text("All 19 points are done.")).to_be_visible()
    settle(page)
    page.reload()
    expect(page.locator(".st-key-tornado").get_by_text("Change from 270,000")).to_be_visible()
    assert download(page, "Download CSV").decode("utf-8-sig").startswith("input,now,value,income,change")
    click_on(page, page.locator(".st-key-tornado .mark-rect.role-mark path").first)
    expect(answer(page)).to_contain_text("As it is, the plant earns")


@pytest.mark.kuchta
def test_changes_are_stacked_outlast_a_reload_and_leave_the_plant_as_it_is(page):
    press(page, "What if")
    press(page, "10% more time")
    expect(answer(page)).to_contain_text("The plan earns 17,974 more and takes 10,000 time units more.")
    expect(frontier_chart(page).locator(".role-legend").get_by_text("As it is")).to_be_visible()
    press(page, "What if")
    type_into(page.get_by_role("textbox", name="By"), "-100%")
    expect(answer(page)).to_contain_text("It earns 0 in")
    page.reload()
    press(page, "100% less R1")
    expect(answer(page)).to_contain_text("It earns 204,930 in 110,000 time units.")
    press(page, "Back to the plant as it is")
    expect(answer(page)).to_contain_text("The closest plan earns 186,956")
    # Only the marks were sent anew.
    type_target(page, "Income", 10**7)
    expect(frontier_chart(page).get_by_text("Target (far off)")).to_be_visible()


def test_every_page_and_file_gives_one_figure_for_a_plan_that_is_not_proven(brief_server, visit):
    page = visit(f"{brief_server.url}/import")
    drop_file(page, "Large.csv", as_csv(plant(16, machines=5)).encode())
    expect(answer(page)).to_be_visible()
    tick(page, "As much as possible")
    go_to(page, "What-ifs")
    press(page, "Pin")

    def number(pattern, text):
        return int(re.search(pattern, text)[1].replace(",", ""))

    def figures():
        go_to(page, "What-ifs")
        page.get_by_role("radio", name="Scenarios").click()
        mark = page.locator(".st-key-comparison .mark-symbol.role-mark path").first
        yield number(r"Income: ([\d,]+)", mark.get_attribute("aria-label"))
        go_to(page, "Plan")
        expect(answer(page)).to_contain_text("The most you can earn")
        yield number(MOST, answer(page).inner_text())
        book = openpyxl.load_workbook(io.BytesIO(download(page, "Results workbook")))
        yield round(book["Answer"]["C6"].value)
        report = download(page, "Report").decode()
        yield number(MOST, report)
        yield number(r">Income</td><td>([\d,]+)", report.partition("<h2>Scenarios")[2])
        page.keyboard.press("Escape")
        page.get_by_role("tab", name="Why").click()
        yield number(r"which is ([\d,]+)", page.get_by_text("Against the best income").inner_text())
        page.get_by_role("tab", name="Schedule").click()

    # While the search goes on the figure may rise between two looks, but no page may fall behind another.
    seen = [*figures(), *figures()]
    assert all(later >= earlier - 1 for earlier, later in pairwise(seen)), seen
    assert len(set(seen)) < len(seen) / 2
