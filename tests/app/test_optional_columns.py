import pytest
from playwright.sync_api import expect

from goalprog.tables.columns import COUNT, Key
from tests.app.steps import (
    answer,
    choose,
    download,
    drop_file,
    expect_row,
    go_to,
    press,
    settle,
    type_in_cell,
)
from tests.tables.drafts import draft_in


def add(page, label):
    press(page, "Add a column")
    page.get_by_role("dialog").get_by_role("button", name=label).first.click()
    expect(page.get_by_role("dialog")).to_have_count(0)
    settle(page)


@pytest.mark.importing
def test_columns_are_matched_added_filled_and_removed(page):
    drop_file(
        page,
        "Benches.csv",
        b"Item,Margin,Saw min,Paint min,Saw changeover (h),Demand\nBench,90,8,12,0.5,40\n",
    )
    expect(page.get_by_text("1 product, 2 stations.")).to_be_visible()
    settle(page)
    press(page, "Open this plant")
    expect(answer(page)).to_contain_text(" h ")

    go_to(page, "Shop data")
    expect_row(page, "products", 0, ["Bench", "90", "8", "12", "30", "", "40"])
    for label in ("Price in place of income", "Step", "Min lot", "Number of machines"):
        add(page, label)
    type_in_cell(page, "machines", 1, 3, "1.5")
    expect(page.get_by_text("Machine 2 (Paint), column Machines: 1.5 is not a whole number")).to_be_visible()
    type_in_cell(page, "machines", 1, 3, "2")
    type_in_cell(page, "machines", 0, 0, "Band saw")
    settle(page)
    press(page, "Remove a column")
    page.get_by_role("menuitem", name="Min lot").click()
    expect_row(page, "products", 0, ["Bench", "90", "8", "12", "30", "", "", "40"])
    page.reload()
    settle(page)
    draft = draft_in(download(page, "Shop table as CSV"))
    assert ",".join(draft.headings) == "product,price,time:Band saw,time:Paint,setup:Band saw,step,min,max"
    assert (draft[Key("setup")], draft[COUNT]) == ((30,), (None, 2))

    page.keyboard.press("Escape")
    go_to(page, "Sweep")
    choose(page, "Input", "Machines at Paint")
    expect(page.get_by_text("It is 2 now.")).to_be_visible()
    press(page, "Run the sweep")
    expect(page.get_by_text("All 5 points are done.")).to_be_visible()
