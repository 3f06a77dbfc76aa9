"""Plants without a real max, in a real browser."""

import pytest
from playwright.sync_api import expect

from goalprog.reading.opening import read_project
from tests.app.steps import address_of, answer, drop_file, press, settle, type_target

HEADINGS = b"product,income,time:Saw,time:Paint,max\n"


@pytest.mark.parametrize(
    ("rows", "income", "makespan", "best", "horizon"),
    [
        (b"Table,85,7,11,4\nShelf,31,1,18,999999999", 1690, 723, "1,461", 1000),
        (b"P,4,1,2,\nQ,3,2,1,", 50, 20, "35", 50),
    ],
)
@pytest.mark.importing
def test_the_chart_and_the_sliders_fit_the_targets(page, rows, income, makespan, best, horizon):
    drop_file(page, "Export.csv", HEADINGS + rows)
    press(page, "Details")
    expect(page.get_by_text("and goes on.")).to_be_visible()
    for name, target in (("Income", income), ("Makespan", makespan)):
        settle(page)
        type_target(page, name, target)
    expect(answer(page)).to_contain_text(f"The best income within {makespan} time units is {best}.")
    expect(page.get_by_text(f"It is drawn up to {horizon:,} time units, and goes on.")).to_be_visible()
    slider = page.get_by_role("slider", name="Makespan target")
    slider.press("End")
    expect(page.get_by_label("Makespan target, typed")).to_have_value(f"{1.2 * horizon:g}")


def test_a_plant_without_machines_leads_with_what_to_make(server, visit, tmp_path):
    (tmp_path / "mix.csv").write_text(
        "product,income,use:Wood,max\nTable,40,5,30\nChair,9,2,\navailable,,200,\n"
    )
    project, _ = read_project(tmp_path / "mix.csv")
    page = visit(address_of(server, project))
    expect(answer(page)).to_contain_text("Make 30 Table and 25 Chair. That earns 1,425")
    expect(page.get_by_text("With 10% more Wood it would earn 90 more")).to_be_visible()
    expect(page.locator(".board")).to_have_count(0)
