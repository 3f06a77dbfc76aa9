import os

import pytest
from playwright.sync_api import expect

from tests.reference.driving import LAPTOP, Server, chromium, find_chromium

# Generous, since two cores serve the browsers, the servers and the other tests at once.
PATIENCE = 45_000
expect.set_options(timeout=PATIENCE)
# A test's page is closed before an emulated GPU or optimised scripts repay their cost.
FRUGAL = ["--disable-gpu", "--disable-software-rasterizer", "--js-flags=--disable-optimizing-compilers"]


@pytest.fixture(scope="session")
def browser():
    if not find_chromium():
        give_up = pytest.fail if os.environ.get("GOALPROG_NEEDS_BROWSER") else pytest.skip
        give_up("No Chromium or Chrome was found. Install one, or set GOALPROG_CHROMIUM to its path.")
    with chromium(*FRUGAL) as browser:
        yield browser


@pytest.fixture(scope="session")
def server(browser):
    with Server() as server:
        yield server
        assert "Traceback" not in server.output


@pytest.fixture
def visit(browser):
    """Opens an address as a new visitor."""
    contexts = []

    def visit(url, viewport=LAPTOP):
        contexts.append(browser.new_context(viewport=viewport))
        contexts[-1].set_default_timeout(PATIENCE)
        page = contexts[-1].new_page()
        page.goto(url)
        return page

    yield visit
    for context in contexts:
        context.close()


@pytest.fixture(scope="session")
def returning_browser(browser):
    """Its cache spares each test the loading of Streamlit's scripts."""
    context = browser.new_context(viewport=LAPTOP)
    context.set_default_timeout(PATIENCE)
    return context


@pytest.fixture
def page(server, returning_browser):
    page = returning_browser.new_page()
    page.goto(server.url)
    expect(page.locator(".answer")).to_be_visible()
    yield page
    if not page.is_closed():
        page.evaluate("localStorage.clear()")
    for left_open in returning_browser.pages:
        left_open.close()
