import os

import pytest
from playwright.sync_api import expect

from goalprog.examples import example_project
from tests.app.brief_server import BriefServer
from tests.app.runs import PATIENCE, follow_runs, settle
from tests.app.steps import address_of
from tests.reference.driving import LAPTOP, Server, chromium, find_chromium

expect.set_options(timeout=PATIENCE)
# A test's page is closed before an emulated GPU or optimised scripts repay their cost.
FRUGAL = ["--disable-gpu", "--disable-software-rasterizer", "--js-flags=--disable-optimizing-compilers"]
# Without a GPU, each frame of an animation is painted by the cores that the tests need.
STILL = """addEventListener("DOMContentLoaded", () => document.head.insertAdjacentHTML(
    "beforeend", "<style>* { animation-duration: 0s !important; transition-duration: 0s !important }</style>"
))"""


@pytest.fixture(scope="session")
def browser():
    if not find_chromium():
        give_up = pytest.fail if os.environ.get("GOALPROG_NEEDS_BROWSER") else pytest.skip
        give_up("No Chromium or Chrome was found. Install one, or set GOALPROG_CHROMIUM to its path.")
    with chromium(*FRUGAL) as browser:
        yield browser


@pytest.fixture(scope="session")
def server(browser):
    """The goalprog command as users run it. A test may restart it."""
    with Server() as server:
        yield server
        assert "Traceback" not in server.output, server.output


@pytest.fixture(scope="session")
def shared_brief_server(browser):
    with BriefServer() as server:
        yield server
        assert "Traceback" not in server.output, server.output


@pytest.fixture
def brief_server(shared_brief_server):
    """For a plant whose search never ends by itself. On `server`, waiting for that takes 20 seconds."""
    yield shared_brief_server
    shared_brief_server.release_searches()


@pytest.fixture(scope="session")
def spare_tabs():
    """Each in a browser of its own. A tab that is used again has Streamlit's scripts compiled already."""
    return []


@pytest.fixture
def visit(browser, spare_tabs):
    """Opens an address as a new visitor."""
    taken = []

    def new_tab():
        context = browser.new_context()
        context.set_default_timeout(PATIENCE)
        context.add_init_script(STILL)
        context.on("page", follow_runs)
        return context.new_page()

    def visit(url, viewport=LAPTOP, theme="light"):
        taken.append(page := spare_tabs.pop() if spare_tabs else new_tab())
        page.set_viewport_size(viewport)
        page.emulate_media(color_scheme=theme)
        page.goto(url)
        return page

    yield visit
    for page in reversed(taken):
        for other in page.context.pages[1:]:
            other.close()
        if page.is_closed() or not page.url.startswith("http"):
            page.context.close()
            continue
        page.evaluate("localStorage.clear(); sessionStorage.clear(); location = 'about:blank'")
        page.wait_for_url("about:blank")
        page.mouse.move(0, 0)
        spare_tabs.append(page)


@pytest.fixture
def page(server, visit, request):
    """The opening example, unless a mark spares the test the drawing of that."""
    if request.node.get_closest_marker("importing"):
        page = visit(f"{server.url}/import")
    elif request.node.get_closest_marker("kuchta"):
        page = visit(address_of(server, example_project("Kuchta's 2007 example")))
    else:
        page = visit(server.url)
    expect(page.locator(".answer, [data-testid=stFileUploader]")).to_be_visible()
    settle(page)
    return page
