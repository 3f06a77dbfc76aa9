import re

import pytest
from playwright.sync_api import expect

from tests.app.steps import (
    answer,
    choose,
    close_dialog,
    download,
    expect_row,
    go_to,
    press,
    settle,
    type_into,
    type_target,
)
from tests.conftest import KUCHTA
from tests.reference.driving import LAPTOP, PHONE, Server

PROXY = "https://plans.example"


def set_targets(page, income, makespan):
    for name, number in (("Income", income), ("Makespan", makespan)):
        type_target(page, name, number)
    # No pause: a number that is typed just before the tap must be the one submitted.
    page.get_by_role("button", name="Submit").click()
    expect(page.get_by_role("button", name="Submitted")).to_be_visible()


def pick_person(page, name):
    press(page, "People")
    page.get_by_role("tab", name="Names and links").click()
    choose(page, "Participant", name)
    settle(page)


def test_two_rounds_a_restart_a_vote_and_the_report(visit, tmp_path):
    with Server("-m", "goalprog", KUCHTA, "--public-url", PROXY, "--no-browser", "--port") as server:
        # On a shared server, the file that it was started with is only for its owner.
        host = visit(server.url)
        expect(host.get_by_role("combobox", name="Plant")).to_have_value("Oak furniture (made up)")
        host.goto(re.search(r"running at (\S+)", server.output)[1])
        expect(host.get_by_role("combobox", name="Plant")).to_have_value("kuchta")
        assert "open=" not in host.url
        go_to(host, "Workshop")
        press(host, "Open a room")
        expect(host.get_by_alt_text("QR code")).to_be_visible()
        link = host.locator(".st-key-join_link code").inner_text()
        assert re.fullmatch(PROXY + r"/\?join=[0-9a-f]{32}", link)
        link, attendance = link.replace(PROXY, server.url), host.locator(".attendance")

        sales, production = people = [visit(link, size) for size in (PHONE, LAPTOP)]
        for page, name in zip(people, ("Sales", "*Production* <b>"), strict=True):
            page.get_by_label("Your name").fill(name)
            press(page, "Join")
        set_targets(sales, 260_000, 150_000)
        expect(attendance).to_contain_text("1 of 2 have answered")
        set_targets(production, 150_000, 100_000)
        expect(answer(production)).to_contain_text("Both targets are beaten.")
        assert sales.evaluate("(main => main.scrollWidth <= 390)(document.querySelector('.stMain'))")
        expect(sales.get_by_role("link", name="Shop data")).to_have_count(0)
        expect(attendance).to_contain_text("2 of 2 have answered")
        expect(host.locator(".st-key-room_chart").get_by_text("Sales")).to_have_count(0)
        host.get_by_text("Reveal answers").click()
        expect(host.locator(".st-key-room_chart").get_by_text("*Production* <b>")).to_be_attached()
        expect(answer(host)).to_contain_text("Income targets run from 150,000 to 260,000.")

        # The schedule used to take the room chart's clip path, which had the same id, and lost its right end.
        expect(host.locator(".st-key-gantt clipPath").first).to_be_attached()
        clip_ids = host.locator("clipPath").evaluate_all("paths => paths.map(path => path.id)")
        assert len(set(clip_ids)) == len(clip_ids)

        press(host, "Next round")
        press(host, "Start round 2")
        for page in people:
            expect(page.locator(".title").first).to_contain_text("Round 2")
        set_targets(sales, 240_000, 140_000)
        type_target(production, "Makespan", 80_000)
        settle(production)
        production.reload()
        expect(production.get_by_label("Makespan target, typed")).to_have_value("80000")
        settle(production)
        server.restart()

        # One scans the code again, and the other two pages reconnect by themselves.
        sales.goto(link)
        sales.get_by_role("link", name="Continue as Sales").click()
        expect(sales.get_by_role("button", name="Submitted")).to_be_visible()
        expect(production.locator("#connection")).to_be_hidden()
        press(production, "Submit my targets")
        expect(attendance).to_contain_text("2 of 2 have answered")
        host.get_by_text("Reveal answers").click()
        expect_row(
            host,
            "moves",
            1,
            ["Sales", "240,000", "-20,000", "140,000 time units", "-10,000 time units", "50%"],
        )

        press(host, "Vote")
        press(host, "Open the vote")
        for page in people:
            press(page, "Plan A")
        expect(attendance).to_contain_text("2 of 2 have voted")
        press(host, "Close the vote")
        expect(host.locator(".ballot > div").first).to_contain_text("2 votes")
        press(host, "Decide")
        host.get_by_label("Note").fill("Review in <i>March</i>.")
        press(host, "Record the decision")
        # 1 - income / 240,000 = makespan / 80,000 - 1, on the paper's frontier between A2 and A3.
        decided = "The room has decided on Plan A. It earns 184,350 in 98,550 time units."
        expect(answer(sales)).to_contain_text("The room has decided on Plan A.")

        (tmp_path / "report.html").write_bytes(download(host, "Report"))
        assert "Traceback" not in server.output

    paper = visit((tmp_path / "report.html").as_uri())
    expect(paper.locator(".headline")).to_have_text(f"{decided} It had 2 of 2 votes.")
    expect(paper.locator("blockquote")).to_have_text("Review in <i>March</i>.")
    expect(paper.get_by_role("heading", name="Round", level=3)).to_have_count(2)
    assert paper.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True, True]
    sizes = re.findall(rb"/MediaBox \[0 0 (\d+)\S* (\d+)", paper.pdf(prefer_css_page_size=True))
    assert set(sizes) == {(b"594", b"841")}


def test_without_share_the_page_says_how_to_let_others_in(page, server, visit):
    go_to(page, "Workshop")
    press(page, "Open a room")
    expect(page.get_by_text("goalprog --share")).to_be_visible()
    link = page.locator(".st-key-join_link code").inner_text()
    guest = visit(link)
    guest.get_by_label("Your name").fill("Ann")
    press(guest, "Join")
    expect(answer(guest)).to_be_visible()

    own_key = guest.url.partition("join=")[2]
    guest.goto(f"{server.url}/workshop?room={own_key}")
    expect(guest.get_by_text("This link does not lead to a room.")).to_be_visible()
    guest.goto(f"{server.url}/?join={own_key}")
    pick_person(page, "Ann")
    page.get_by_text("go for good").click()
    settle(page)
    press(page, "Remove")
    expect(guest.get_by_text("This link does not lead to a room.")).to_be_visible()


@pytest.mark.kuchta
def test_a_workshop_with_every_slip_ends_in_a_right_report(page, server, visit):
    host = page
    go_to(host, "Workshop")
    press(host, "Open a room")
    link = host.locator(".st-key-join_link code").inner_text()
    ann, bo = phones = [visit(link, PHONE) for _ in range(2)]
    for phone, name in zip(phones, ("Ann", "Bp"), strict=True):
        phone.get_by_label("Your name").fill(name)
        press(phone, "Join")
    set_targets(ann, 260_000, 150_000)
    type_target(bo, "Makespan", 40)
    press(bo, "Submit")
    expect(bo.get_by_text("Is that what you mean?")).to_be_visible()
    press(bo, "Yes, submit it")
    host.get_by_text("Reveal answers").click()
    expect(host.get_by_text("Check the targets of Bp.")).to_be_visible()
    press(host, "People")
    host.get_by_role("button", name="Leave out").last.click()
    expect(answer(host)).to_contain_text("Left out: the answer of Bp.")
    host.get_by_role("button", name="Send back").last.click()
    expect(bo.get_by_text("look at your targets again")).to_be_visible()
    close_dialog(host)

    pick_person(host, "Bp")
    press(host, "Give a new link")
    old, bo = bo, visit(host.locator(".st-key-own_link code").inner_text(), PHONE)
    expect(old.get_by_text("This link does not lead to a room.")).to_be_visible()
    type_into(host.get_by_role("textbox", name="Name"), "Bo")
    expect(bo.locator(".title").first).to_contain_text("Bo · Round 1")
    close_dialog(host)
    set_targets(bo, 150_000, 70_000)
    own = re.search(r"earns ([\d,]+)", answer(bo).inner_text())[1]
    expect(answer(host)).to_contain_text("Income targets run from 150,000 to 260,000.")
    shown = re.search(r"The compromise earns [\d,]+", answer(host).inner_text())[0]
    expect(ann.locator(".st-key-compromise")).to_contain_text(shown)

    # A change in a second tab, and the facilitator's link in another browser.
    second = host.context.new_page()
    second.goto(host.url.replace("/workshop", "/"))
    type_target(second, "Makespan", 102_000)
    expect(answer(second)).to_contain_text("102,000")
    second.close()
    go_to(host, "Plan")
    type_target(host, "Makespan", 90_000)
    expect(host.get_by_text("changed or deleted in another tab")).to_be_visible()
    host.reload()
    go_to(host, "Workshop")
    press(host, "Return to Kuchta")
    expect(answer(host)).to_contain_text(shown)
    deputy = visit(f"{server.url}/workshop?room={host.url.partition('room=')[2][:32]}")
    go_to(deputy, "Plan")
    expect(deputy.get_by_role("combobox", name="Plant")).to_have_value("Kuchta's 2007 example")
    deputy.close()

    press(host, "Vote")
    press(host, "Open the vote")
    expect(bo.get_by_text("This is your own plan.")).to_be_visible()
    press(bo, f"earns {own}")
    letter = re.search(r"Plan [A-F]", answer(bo).inner_text())[0]
    expect(host.locator(".attendance")).to_contain_text("1 of 2 have voted")
    expect(host.locator(".ballot")).not_to_contain_text("vote")
    for part in (host.locator(".ballot"), host.locator(".st-key-room_chart")):
        assert part.bounding_box()["y"] + part.bounding_box()["height"] <= LAPTOP["height"]
    press(host, "Back")
    expect(host.get_by_text("The shortlist and 1 vote would go.")).to_be_visible()
    close_dialog(host)
    for label in ("Close the vote", "Decide", "Record the decision", "Next round", "Start round 2"):
        press(host, label)
    decided = f"The room has decided on {letter}. It earns {own}"
    expect(host.get_by_text(f"In round 1: {decided}")).to_be_visible()
    set_targets(ann, 200_000, 120_000)
    host.get_by_text("Reveal answers").click()
    expect(answer(host)).to_contain_text("Nobody has to give way.")
    report = download(host, "Report").decode()
    assert decided in report and "decided in round 1" in report
    for label in ("Back", "Go back to round 1"):
        press(host, label)
    expect(answer(bo)).to_contain_text(decided)


def test_a_phone_holds_back_an_unsettled_date_and_shows_the_ballot_from_its_top(page, visit):
    host = page
    press(host, "Use dates")
    type_into(host.get_by_role("textbox", name="Work starts"), "4 Jan 2027")
    expect(host.get_by_text("from Mon 4 Jan 2027 08:00")).to_be_visible()
    settle(host)
    press(host, "Use these dates")
    go_to(host, "Workshop")
    press(host, "Open a room")
    ann, bo = phones = [visit(host.locator(".st-key-join_link code").inner_text(), PHONE) for _ in range(2)]
    for phone, name in zip(phones, ("Ann", "Bo"), strict=True):
        phone.get_by_label("Your name").fill(name)
        press(phone, "Join")
    ann.get_by_role("textbox", name="Finish by").fill("Tuesday at four")
    press(ann, "Submit")
    expect(ann.get_by_text("Your date is not settled")).to_be_visible()
    expect(host.locator(".attendance")).to_contain_text("0 of 2 have answered")
    press(ann, "Tue 5 Jan 2027 16:00")
    for phone in phones:
        press(phone, "Submit")
    host.get_by_text("Reveal answers").click()
    expect(answer(host)).to_contain_text("Finish targets run from Tue 5 Jan 16:00")
    bo.get_by_text("You can revise your targets").scroll_into_view_if_needed()
    press(host, "Vote")
    press(host, "Open the vote")
    expect(bo.get_by_text("Time to vote")).to_be_in_viewport()
    expect(bo.get_by_text("This is a compromise.").first).to_be_visible()
