"""What a user does on the pages."""

from contextlib import closing

from playwright.sync_api import expect

from goalprog.saving.autosave import Autosave
from goalprog.saving.database import Database
from goalprog.saving.work import Work
from tests.app.runs import settle


def address_of(server, project, path=""):
    """Saves the project as a new piece of work."""
    with closing(Database(server.data)) as database:
        saved = Autosave(database, Work((project,)))
        saved.change(lambda work: work)
    return f"{server.url}/{path}?work={saved.id}"


def saved_project(server, page):
    """What the store has under the page's address."""
    settle(page)
    with closing(Database(server.data)) as database:
        saved = Autosave(database, Work(()))
        assert saved.load(page.url.partition("work=")[2][:32])
    return saved.work.project


def answer(page):
    """While a page changes, the one before may linger below it."""
    return page.locator(".answer").first


def frontier_chart(page):
    return page.locator(".board .chart")


def choose(page, label, option):
    # A list closes when the page scrolls.
    page.get_by_role("combobox", name=label).scroll_into_view_if_needed()
    page.wait_for_timeout(150)
    page.get_by_role("combobox", name=label).click()
    page.get_by_role("option", name=option).click()


def type_into(field, text):
    field.fill(str(text))
    field.press("Enter")


def type_target(page, name, number):
    field = page.get_by_label(f"{name} target, typed")
    field.select_text()
    field.press_sequentially(f"{number}\n")


def wait_for_the_search(page):
    expect(page.locator(".board:not(.is-searching, .is-preview)")).to_be_visible(timeout=120_000)
    settle(page)


def tick(page, label):
    page.get_by_role("checkbox", name=label).click()
    settle(page)


def open_kuchta(page):
    choose(page, "Plant", "Kuchta's 2007 example")
    expect(answer(page)).to_contain_text("earns 186,956 (15% short)")
    settle(page)


def go_to(page, title):
    if title == "Sweep":
        go_to(page, "What-ifs")
        page.get_by_role("radio", name="Vary one input").click()
        return settle(page)
    role, name = ("button", "Open your own file") if title == "Import" else ("link", title)
    page.get_by_role(role, name=name).click()
    return settle(page)


def set_plant_fact(page, setting):
    go_to(page, "Shop data")
    setting()
    settle(page)
    press(page, "See the plan")


def type_in_cell(page, grid, row, column, text):
    cell(page, grid, row, column).click()
    page.keyboard.type(text)
    page.keyboard.press("Enter")


def cell(page, grid, row, column):
    return page.locator(f".st-key-{grid} tbody tr").nth(row).locator("td").nth(column)


def expect_row(page, grid, row, texts):
    expect(page.locator(f".st-key-{grid} tbody tr").nth(row).locator("td")).to_have_text(texts)


def press(page, label):
    page.get_by_role("button", name=label).click()
    settle(page)


def close_dialog(page):
    """Escape would go unheard just after the focused button has gone."""
    page.get_by_role("dialog").get_by_role("button", name="Close", exact=True).click()
    settle(page)
    expect(page.locator("#root[inert]")).to_have_count(0)


def download(page, label):
    if not page.get_by_role("button", name=label).is_visible():
        page.get_by_role("button", name="Download").first.click()
    with page.expect_download() as arriving:
        page.get_by_role("button", name=label).click()
    return arriving.value.path().read_bytes()


def upload(page, name, content):
    go_to(page, "Import")
    drop_file(page, name, content)


def drop_file(page, name, content):
    page.locator("input[type=file]").set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": content}
    )


def click_on(page, mark):
    box = mark.bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def paste(page, text):
    """Into whatever has the focus, as a spreadsheet's cells arrive."""
    page.evaluate(
        """text => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData }));
        }""",
        text,
    )
