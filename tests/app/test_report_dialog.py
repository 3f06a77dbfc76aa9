import re
from dataclasses import replace

from playwright.sync_api import expect

from goalprog.engine.baseline.own_plan import OwnLot, OwnPlan
from goalprog.engine.risk.variability import Variability
from goalprog.examples import example_project
from tests.app.steps import address_of, answer, press, saved_project

TYPED = "Prices <b>hold</b> until March."
# The height of A4 within the report's margins, in pixels.
PAGE_HEIGHT = 265 / 25.4 * 96
PAGE_WIDTH = 688


def test_typed_assumptions_are_printed_and_kept_and_the_first_page_fits(server, visit):
    project = replace(
        example_project("Kuchta's 2007 example"),
        name="The long name of a plant " * 3 + "in May",
        own_plan=OwnPlan((OwnLot("P1", 20_000), OwnLot("P3", 9_000))),
        variability=Variability(0.15),
    )
    page = visit(address_of(server, project))
    expect(answer(page)).to_be_visible()
    press(page, "Download")
    press(page, "Add assumptions and print…")
    page.get_by_role("textbox", name="Your own assumptions").fill(f"{TYPED}\n\n")
    press(page, "Put them in")
    expect(page.frame_locator("iframe.print").get_by_text(TYPED)).to_be_attached()
    assert saved_project(server, page).assumptions == (TYPED,)

    report = page.locator("iframe.print").get_attribute("srcdoc")
    assert len(re.findall("<dt>", report)) == 4
    paper = visit("about:blank", {"width": PAGE_WIDTH, "height": 600})
    paper.set_content(report)
    paper.emulate_media(media="print")
    assert paper.locator(".first").evaluate("first => first.scrollHeight") <= PAGE_HEIGHT
    assert paper.locator(".first img").bounding_box()["height"] > 250
