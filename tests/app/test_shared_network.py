"""--share for real: a phone joins over a link that fails while it submits."""

import io
import sqlite3
import time
from contextlib import closing

import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from goalprog.examples import example_project
from goalprog.saving.database import FILE_NAME
from tests.app.conftest import FRUGAL, STILL
from tests.app.runs import PATIENCE, follow_runs, settle
from tests.app.steps import address_of, press, type_target
from tests.app.two_hosts import ADAPTER, LAPTOP_ADDRESS, PHONE_ADDRESS, SharedServer, laptop_and_phone
from tests.reference.driving import LAPTOP, PHONE

CUT, RESTORE = f"ip link set {ADAPTER} down", f"ip link set {ADAPTER} up"
DROP_CONNECTIONS = f"ss --kill --tcp dst {PHONE_ADDRESS}"
# On the page's own clock, so that it ends after the moment at which the page would repeat a tap.
TIME_TO_REPEAT = "new Promise(done => setTimeout(done, 750))"
# A second submission replaces the first, so the table of answers alone would not show it.
RECORD_ARRIVALS = """
    CREATE TABLE arrival (income);
    CREATE TRIGGER arriving AFTER INSERT ON entry BEGIN INSERT INTO arrival VALUES (new.income); END"""


@pytest.fixture
def hosts():
    with laptop_and_phone() as hosts:
        yield hosts


def open_page(browser, url, **device):
    page = browser.new_page(**device)
    page.set_default_timeout(PATIENCE)
    page.add_init_script(STILL)
    follow_runs(page)
    page.goto(url)
    return page


def scan_the_code_of_a_new_room(browser, server):
    page = open_page(
        browser, address_of(server, example_project("Kuchta's 2007 example"), "workshop"), viewport=LAPTOP
    )
    press(page, "Open a room")
    picture = Image.open(io.BytesIO(page.get_by_alt_text("QR code").screenshot()))
    (code,) = zxingcpp.read_barcodes(picture)
    return code.text


def test_an_answer_arrives_once_over_a_link_that_fails(browser, hosts, tmp_path):
    laptop, phone = hosts
    with SharedServer(laptop) as server:
        with laptop.chromium(browser.browser_type, tmp_path, FRUGAL) as projector:
            link = scan_the_code_of_a_new_room(projector, server)
        assert link.startswith(f"http://{LAPTOP_ADDRESS}:{server.port}/?join=")

        with (
            closing(sqlite3.connect(server.data / FILE_NAME)) as store,
            phone.chromium(browser.browser_type, tmp_path, FRUGAL) as handheld,
        ):

            def arrivals():
                return [income for (income,) in store.execute("SELECT income FROM arrival")]

            def wait_for_arrival(income):
                given_up_at = time.monotonic() + PATIENCE / 1000
                while income not in arrivals():
                    assert time.monotonic() < given_up_at, "The answer did not arrive."
                    page.wait_for_timeout(40)

            store.executescript(RECORD_ARRIVALS)
            page = open_page(handheld, link, viewport=PHONE, is_mobile=True, has_touch=True)
            notice, submit = page.locator("#connection"), page.locator(".st-key-submit button:visible")
            page.get_by_label("Your name").fill("Sales")
            press(page, "Join")
            expect(submit).to_contain_text("Submit my targets")
            # The board's script comes over the link too, after the button.
            expect(page.get_by_label("Income target, typed")).to_be_visible()
            settle(page)

            # After a short cut, the same connection delivers what was held up. An impatient tap adds nothing.
            laptop.run(CUT)
            type_target(page, "Income", 240_000)
            submit.tap()
            submit.tap()
            expect(notice).to_contain_text("Your answer is not confirmed yet")
            expect(submit).to_contain_text("Submit my targets")
            assert arrivals() == []
            laptop.run(RESTORE)
            expect(submit).to_contain_text("Submitted")
            expect(notice).to_be_hidden()
            assert arrivals() == [240_000]

            # After a minute the server drops the connection, and the tap with it. `ss` spares the wait.
            laptop.run(CUT)
            laptop.run(DROP_CONNECTIONS)
            type_target(page, "Income", 220_000)
            submit.tap()
            expect(notice).to_contain_text("Your answer is not confirmed yet")
            assert "Submitted" not in submit.inner_text()
            assert arrivals() == [240_000]
            laptop.run(RESTORE)
            expect(notice).to_be_hidden()
            # Until the phone has tapped again, the button may still have the earlier answer's hidden label.
            wait_for_arrival(220_000)
            expect(submit).to_contain_text("Submitted", use_inner_text=True)
            assert arrivals() == [240_000, 220_000]

            # The answer arrives, but the confirmation does not. The phone must not send it again.
            type_target(page, "Income", 200_000)
            expect(submit).to_contain_text("Submit the change")
            settle(page)
            laptop.run(f"ip route add blackhole {PHONE_ADDRESS}")
            submit.tap()
            wait_for_arrival(200_000)
            expect(submit).to_contain_text("Submit the change")
            laptop.run(DROP_CONNECTIONS)
            laptop.run(f"ip route delete blackhole {PHONE_ADDRESS}")
            expect(submit).to_contain_text("Submitted")
            page.evaluate(TIME_TO_REPEAT)
            settle(page)
            assert arrivals() == [240_000, 220_000, 200_000]
        assert "Traceback" not in server.output, server.output
