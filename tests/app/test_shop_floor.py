import pytest
from playwright.sync_api import expect

from tests.app.steps import answer, choose, drop_file, frontier_chart, settle
from tests.presentation.plants import STATION


def row(page, first):
    """The cells of the first row that starts so."""
    rows = page.locator(".account tbody tr")
    return rows.filter(has=page.locator(f'th:text-is("{first}")')).first.locator("th, td")


def test_the_opening_example_shows_its_set_ups_waits_and_money_and_a_plain_plant_does_not(page):
    expect(answer(page)).to_contain_text("earns €5,556 (7.4% short) in 42 h 36 min (6.5% over)")
    expect(frontier_chart(page).get_by_text("Best whole-unit plans")).to_be_visible()
    legend = page.locator(".st-key-gantt .role-legend-label")
    expect(legend).to_have_text(["Set-up", "Wait after a machine"])
    expect(row(page, "Sales")).to_have_text(["Sales", "14,580"])
    expect(row(page, "Machining").nth(2)).to_have_text("5.5")

    page.get_by_role("tab", name="Why").click()
    page.get_by_text("Every limit, and what is not made").click()
    expect(page.get_by_text("Stool is left out only because of its set-up and waiting time.")).to_be_visible()
    settle(page)
    page.get_by_role("tab", name="Schedule").click()
    settle(page)
    choose(page, "Plant", "Joinery (made up)")
    expect(page.locator(".st-key-gantt").get_by_text("Sawing")).to_be_attached()
    expect(legend).to_have_count(0)
    expect(page.get_by_text("Where the")).to_have_count(0)


@pytest.mark.importing
def test_a_station_has_a_lane_for_each_machine(page):
    drop_file(page, "benches.csv", STATION.encode())
    lanes = page.locator(".st-key-gantt .role-axis-label").last.locator("text")
    expect(lanes).to_have_text(["Saw", "Bench #1", "Bench #2"])
    expect(row(page, "Bench (2 machines)").nth(1)).to_have_text("16")
