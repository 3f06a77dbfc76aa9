"""Contrast, the keyboard, and what must outlast a reload or a change of page."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from goalprog.presentation.charts import frontier_design
from tests.app.steps import answer, frontier_chart, go_to, press, settle, type_target

OWN_PARTS = [".board", ".answer", ".title", ".attendance", "button.print"]
UNFADED = "[data-stale=true] { opacity: 1 !important }"


def violations(page):
    """Contrast everywhere, and every WCAG AA rule on the markup that is ours."""
    settle(page)
    page.mouse.move(0, 0)
    page.wait_for_timeout(500)
    own = [it for it in OWN_PARTS if page.locator(it).count()]
    runs = [("body", {"runOnly": ["color-contrast"], "iframes": False})]
    runs += [({"include": own}, {"runOnly": ["wcag2a", "wcag2aa", "wcag21aa"]})] if own else []
    return [
        (rule["id"], node["html"][:120], node["any"] and node["any"][0]["message"])
        for context, options in runs
        for rule in Axe().run(page, context, options).response["violations"]
        for node in rule["nodes"]
    ]


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_axe_finds_no_fault(server, visit, theme):
    page = visit(server.url, theme=theme)
    expect(page.locator(".amounts")).to_be_visible()
    # A search may redraw the page during a scan, and Streamlit fades each part until its turn comes.
    page.add_style_tag(content=UNFADED)
    found = violations(page)
    for label in ("Use dates", "Print sheets"):
        press(page, label)
        found += violations(page)
        page.keyboard.press("Escape")
        settle(page)
    for title in ("Import", "Workshop", "Shop data"):
        go_to(page, title)
        found += violations(page)
    assert found == []


@pytest.mark.parametrize("name", ["BLUE", "ORANGE", "GREEN", "PURPLE", "RED", "GREY"])
@pytest.mark.parametrize("background", ["#ffffff", "#0e1117"])
def test_a_charts_marks_stand_out_from_both_backgrounds(name, background):
    def luminance(colour):
        parts = [int(colour[k : k + 2], 16) / 255 for k in (1, 3, 5)]
        red, green, blue = (it / 12.92 if it <= 0.04045 else ((it + 0.055) / 1.055) ** 2.4 for it in parts)
        return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05

    darker, lighter = sorted(map(luminance, (getattr(frontier_design, name), background)))
    assert lighter / darker >= 3


@pytest.mark.kuchta
def test_the_keyboard_reaches_every_control_of_the_first_screen(page):
    wanted = [
        *(page.get_by_role("button", name=it) for it in ("Print sheets", "Use dates", "More settings")),
        *page.get_by_role("slider").all(),
        *page.get_by_role("checkbox", name="Must").all(),
        page.get_by_role("tab", name="Schedule"),
    ]
    page.evaluate("window.reached = new Set(); addEventListener('focusin', it => reached.add(it.target))")
    for _ in range(40):
        page.keyboard.press("Tab")
    assert len(wanted) == 9 and all(it.evaluate("it => reached.has(it)") for it in wanted)


@pytest.mark.kuchta
def test_the_tab_the_focus_a_half_typed_target_and_the_work_are_kept(page):
    page.get_by_role("tab", name="Further goals").click()
    settle(page)
    page.reload()
    add = page.get_by_role("button", name="Add a goal")
    add.press("Enter")
    expect(page.locator(".st-key-goal_0")).to_be_visible()
    expect(add).to_be_focused()
    press(page, "Remove")

    page.get_by_label("Makespan target, typed").fill("102000")
    go_to(page, "Shop data")
    expect(page.locator(".st-key-products")).to_be_visible()
    with page.context.expect_page() as opening:
        page.get_by_role("link", name="Plan").click(button="middle")
    expect(answer(opening.value)).to_contain_text("earns 190,550")


@pytest.mark.kuchta
def test_a_must_that_cannot_be_met_shows_the_nearest_plan(page):
    expect(page.get_by_text("The plan next changes at 56% to 209,423 in 112,500 time units.")).to_be_visible()
    expect(frontier_chart(page).get_by_text("At 56%")).to_be_visible()
    page.get_by_text("Must").first.click()
    expect(answer(page)).to_contain_text("The income target is met. The best plan earns 220,000")
    type_target(page, "Income", 300_000)
    expect(answer(page)).to_contain_text("The income target can't be met. The closest plan earns 270,000")
