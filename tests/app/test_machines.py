from playwright.sync_api import expect

from tests.app.steps import answer, choose, expect_row, go_to, press, set_plant_fact, settle, type_in_cell


def test_four_machines_and_routes(page):
    """The incomes are those of one linear program for each sequence."""
    gantt = page.locator(".st-key-gantt")
    choose(page, "Plant", "Printers (made up)")
    expect(answer(page)).to_contain_text("The best income within 40 h is £7,993.")
    expect(page.get_by_text("The plan is proven optimal.")).to_be_visible()
    press(page, "Details")
    expect(page.get_by_text("The frontier is proven optimal.")).to_be_visible()
    expect(gantt.locator(".role-axis-label").last.locator("text")).to_have_text(
        ["Printing", "Laminating", "Cutting", "Binding"]
    )

    choose(page, "Plant", "Metalworks (made up)")
    expect(page.get_by_text("Job shop, divisible units.")).to_be_visible()
    expect(answer(page)).to_contain_text("The best income within 90 h is €9,613.")
    expect(gantt.get_by_text("Grinder")).to_be_attached()

    go_to(page, "Shop data")
    type_in_cell(page, "products", 2, 9, "Mill>Sow")
    expect(page.get_by_text("Product 3 (Bracket), column route: 'Sow' is not a machine.")).to_be_visible()
    press(page, "Undo")
    type_in_cell(page, "machines", 0, 0, "Band saw")
    expect_row(
        page, "products", 2, ["Bracket", "14", "0.3", "", "0.2", "", "1.5", "", "200", "Mill>Band saw"]
    )
    press(page, "Add a machine")
    press(page, "See the plan")
    expect(answer(page)).to_contain_text("The best income within 90 h is €9,613.")
    settle(page)
    set_plant_fact(page, lambda: choose(page, "Shop type", "Job shop, one sequence"))
    expect(answer(page)).to_contain_text("The best income within 90 h is €7,068.")
