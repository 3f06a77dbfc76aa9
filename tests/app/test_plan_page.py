"""The first page in a real browser. Figures for Kuchta's example follow from its published corners."""

import psutil
import pytest
from playwright.sync_api import expect

from goalprog.examples import example_project
from tests.app.steps import (
    address_of,
    answer,
    choose,
    click_on,
    drop_file,
    frontier_chart,
    press,
    set_plant_fact,
    settle,
    tick,
    type_target,
    wait_for_the_search,
)
from tests.reference.driving import LAPTOP, PHONE, Server
from tests.reference.shops import as_csv, plant
from tests.service.tasks import wait_for

HEADINGS = "product,income,time:Saw,time:Paint,use:Wood,min,max\n"


def test_it_opens_on_a_trade_off_with_everything_on_one_laptop_screen(page):
    expect(answer(page)).to_contain_text("Both targets can't be met together.")
    expect(frontier_chart(page).get_by_text("Meets both targets")).to_be_visible()
    expect(page.get_by_role("slider")).to_have_count(3)
    for part in (
        page.get_by_role("combobox", name="Plant"),
        page.locator(".amounts"),
        page.get_by_label("Makespan target, typed"),
        page.get_by_role("button", name="More settings"),
        frontier_chart(page),
    ):
        box = part.bounding_box()
        assert box["y"] >= 0 and box["y"] + box["height"] <= LAPTOP["height"]
        assert box["x"] + box["width"] <= LAPTOP["width"]


def test_nothing_sticks_out_on_a_phone(server, visit):
    page = visit(server.url, PHONE)
    tick(page, "Compare with open shop")
    expect(frontier_chart(page).get_by_text("Open shop")).to_be_attached()
    settle(page)
    legend = frontier_chart(page).locator(".role-legend-label").last.bounding_box()
    chart = frontier_chart(page).bounding_box()
    assert legend["x"] + legend["width"] <= PHONE["width"]
    assert legend["y"] + legend["height"] <= chart["y"] + chart["height"]
    parts = answer(page), frontier_chart(page), page.get_by_label("Income target, typed")
    tops = [it.bounding_box()["y"] for it in parts]
    assert tops == sorted(tops)
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")


@pytest.mark.kuchta
def test_slider_click_and_shop_type(page):
    expect(answer(page)).to_contain_text("The shortest makespan that earns 220,000 is 123,333 time units.")

    page.get_by_role("slider", name="Makespan target").press("ArrowRight")
    expect(answer(page)).to_contain_text("earns 190,550 (13% short) in 102,000 time units (on target)")
    expect(page.get_by_label("Makespan target, typed")).to_have_value("102000")

    corner = frontier_chart(page).locator('.mark-symbol.role-mark path[stroke="#8a8f98"][d^="M6"]').nth(4)
    for key in ("Home", "PageDown"):
        settle(page)
        click_on(page, corner)
        expect(answer(page)).to_contain_text(
            "Both targets are met. The best plan earns 209,423 (on target) in 112,500 time units (on target)."
        )
        settle(page)
        page.get_by_role("slider", name="Makespan target").press(key)
        expect(answer(page)).to_contain_text("can't be met")

    for name, target in (("Income", 220_000), ("Makespan", 90_000)):
        settle(page)
        type_target(page, name, target)
    expect(answer(page)).to_contain_text("earns 168,982 (23% short) in 90,000 time units")
    set_plant_fact(page, lambda: choose(page, "Shop type", "Open shop"))
    expect(answer(page)).to_contain_text("The best income within 90,000 time units is 205,714.")


@pytest.mark.kuchta
def test_of_the_other_marks_only_the_plan_can_be_aimed_at(page):
    click_on(page, frontier_chart(page).locator(".mark-rect.role-mark path"))
    settle(page)
    expect(page.get_by_label("Income target, typed")).to_have_value("220000")
    click_on(page, frontier_chart(page).locator('.role-mark path[fill="#14966b"]'))
    expect(answer(page)).to_contain_text("earns 186,956 (on target) in 100,000 time units (on target)")


@pytest.mark.kuchta
def test_weights_method_and_far_targets(page):
    page.get_by_role("slider", name="Weight on income").press("End")
    expect(answer(page)).to_contain_text("earns 220,000 (on target) in 123,333 time units (23% over)")

    page.get_by_text("Must").last.click()
    expect(answer(page)).to_contain_text("The deadline is met. The best plan earns 186,956 (15% short)")

    type_target(page, "Income", 10**15)
    expect(answer(page)).to_contain_text("No plan earns 1,000,000,000,000,000.")
    expect(frontier_chart(page).get_by_text("Target (far off)")).to_be_visible()
    type_target(page, "Income", 50_000)
    expect(answer(page)).to_contain_text("Both targets are beaten.")


@pytest.mark.kuchta
def test_quick_key_presses_all_count(page):
    slider = page.get_by_role("slider", name="Income target")
    for pause in (0, 15, 30, 45, 60, 80, 100, 120, 60, 30):
        slider.press("ArrowLeft")
        page.wait_for_timeout(pause)
    expect(answer(page)).to_contain_text("that earns 200,000 is")
    expect(page.get_by_label("Income target, typed")).to_have_value("200000")


@pytest.mark.kuchta
def test_the_closed_settings_do_not_undo_a_later_weight(page):
    press(page, "More settings")
    expect(page.get_by_text("Share the miss fairly")).to_be_in_viewport()
    page.keyboard.press("Escape")
    settle(page)
    page.get_by_role("slider", name="Weight on income").press("End")
    settle(page)
    page.get_by_role("slider", name="Income target").press("ArrowLeft")
    expect(answer(page)).to_contain_text("earns 218,000 (on target) in 120,279 time units")
    press(page, "More settings")
    expect(page.get_by_label("Income weight")).to_have_value("2")


@pytest.mark.kuchta
def test_zoom_survives_a_slider_move(page):
    far_tick = frontier_chart(page).locator(".role-axis-label").get_by_text("0", exact=True)
    expect(far_tick).to_have_count(2)
    frontier_chart(page).hover()
    page.keyboard.down("Control")
    page.mouse.wheel(0, -1000)
    page.keyboard.up("Control")
    expect(far_tick).to_have_count(0)
    page.get_by_role("slider", name="Makespan target").press("ArrowRight")
    expect(answer(page)).to_contain_text("102,000")
    settle(page)
    assert far_tick.count() == 0
    frontier_chart(page).dblclick(position={"x": 550, "y": 330})
    expect(far_tick).to_have_count(2)


def test_the_open_shop_is_one_click_away_and_so_is_the_frontiers_own_gap(page):
    choose(page, "Plant", "Joinery (made up)")
    settle(page)
    tick(page, "Compare with open shop")
    for label in ("Flow shop", "Open shop"):
        expect(frontier_chart(page).get_by_text(label)).to_be_visible()
    tick(page, "Compare with open shop")
    set_plant_fact(page, page.get_by_text("Whole units").click)
    expect(frontier_chart(page).get_by_text("Best whole-unit plans")).to_be_visible()
    behind_a_click = (
        frontier_chart(page).get_by_text("Ceiling if divisible"),
        page.get_by_text("Flow shop, whole units."),
    )
    for part in behind_a_click:
        expect(part).to_have_count(0)
    press(page, "Details")
    for part in behind_a_click:
        expect(part).to_be_visible()


@pytest.mark.importing
def test_an_uploaded_table_is_planned_and_its_names_stay_text(page):
    name = "<b>x</b> $5 *deal* $ :smile:"
    drop_file(page, "mine.csv", f"{HEADINGS}{name},40,2,1,5,,\navailable,,,,100,,\n".encode())
    expect(page.get_by_role("combobox", name="Plant")).to_have_value("mine")
    type_target(page, "Income", 1000)
    type_target(page, "Makespan", 30)
    expect(answer(page)).to_contain_text("The best income within 30 time units is 400. No plan earns 1,000.")
    expect(page.locator(".st-key-gantt").get_by_text(name).first).to_be_attached()


@pytest.mark.importing
def test_a_plant_without_a_plan_says_why(page):
    drop_file(page, "tight.csv", f"{HEADINGS}*Table*,40,2,1,5,30,\navailable,,,,100,,\n".encode())
    expect(page.get_by_text("*Table*'s minimum of 30 needs 150 Wood; 100 is available")).to_be_visible()


def test_a_large_plant_is_drawn_at_once_and_refined_while_the_sliders_work(brief_server, visit):
    brief_server.hold_searches()
    page = visit(f"{brief_server.url}/import")
    drop_file(page, "large.csv", as_csv(plant(120)).encode())
    expect(page.locator(".board.is-searching")).to_be_visible()
    page.get_by_role("button", name="Details").click()
    expect(frontier_chart(page).get_by_text("Not yet ruled out")).to_be_visible()
    type_target(page, "Makespan", 123_456)
    expect(answer(page)).to_contain_text("within 123,456 time units")
    page.get_by_role("button", name="Download").first.click()
    press(page, "Delete…")
    brief_server.release_searches()
    wait_for_the_search(page)
    expect(page.get_by_text("Deleting cannot be undone.")).to_be_visible()
    expect(page.get_by_text("Shop table as CSV")).to_be_hidden()
    expect(page.get_by_label("Makespan target, typed")).to_have_value("123456")


def test_the_page_outlives_its_workers_and_the_workers_do_not_outlive_the_server(visit):
    with Server() as server:
        page = visit(address_of(server, example_project("Kuchta's 2007 example")))
        expect(answer(page)).to_contain_text("earns 186,956 (15% short)")
        settle(page)
        workers = [child for child in server.children if "popen_loky" in " ".join(child.cmdline())]
        for worker in workers:
            worker.kill()
        # They are gone once the server has noticed.
        wait_for(lambda: not any(worker.is_running() for worker in workers))
        type_target(page, "Makespan", 102_000)
        expect(answer(page)).to_contain_text("earns 190,550")

        children = server.children
        server.process.kill()
        _, alive = psutil.wait_procs(children, timeout=60)
        assert children and all(child.status() == psutil.STATUS_ZOMBIE for child in alive)


@pytest.mark.kuchta
def test_a_download_can_still_be_fetched_after_the_page_has_run_again(page):
    page.get_by_role("button", name="Download").first.click()
    with page.expect_download() as arriving:
        page.get_by_role("button", name="Schedule as CSV").click()
    page.keyboard.press("Escape")
    for tab in ("Why", "Schedule", "Why"):
        page.get_by_role("tab", name=tab).click()
        settle(page)
    assert page.request.get(arriving.value.url).body() == arriving.value.path().read_bytes()


@pytest.mark.importing
def test_the_tables_under_the_schedule_keep_names_as_text(page):
    drop_file(page, "One.csv", b"product,income,time:<i>Saw</i>,max\n<b>A</b>,1000.5,2,3\n")
    tick(page, "As much as possible")
    type_target(page, "Makespan", 6)
    rows = page.locator(".account tbody tr")
    expect(rows.first.locator("th, td")).to_have_text(["<b>A</b>", "3", "3,002", "3"])
    expect(rows.last).to_contain_text("<i>Saw</i>")
    expect(rows.last.locator(".share")).to_have_text("100%")
