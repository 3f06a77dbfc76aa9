import re

from playwright.sync_api import expect

from tests.app.steps import answer, download, expect_row, go_to, open_kuchta, press, settle, type_target
from tests.conftest import KUCHTA
from tests.reference.driving import LAPTOP, PHONE, Server

PROXY = "https://plans.example"


def set_targets(page, income, makespan):
    for name, number in (("Income", income), ("Makespan", makespan)):
        type_target(page, name, number)
    # No pause: a number that is typed just before the tap must be the one submitted.
    page.get_by_role("button", name="Submit").click()
    expect(page.get_by_role("button", name="Submitted")).to_be_visible()


def test_two_rounds_a_restart_a_vote_and_the_report(visit, tmp_path):
    with Server("-m", "goalprog", KUCHTA, "--public-url", PROXY, "--no-browser", "--port") as server:
        # On a shared server, the file that it was started with is only for its owner.
        host = visit(server.url)
        expect(host.get_by_role("combobox", name="Plant")).to_have_value("Oak furniture (made up)")
        host.goto(re.search(r"running at (\S+)", server.output)[1])
        expect(host.get_by_role("combobox", name="Plant")).to_have_value("kuchta")
        assert "open=" not in host.url
        open_kuchta(host)
        go_to(host, "Workshop")
        press(host, "Open a room")
        expect(host.get_by_alt_text("QR code")).to_be_visible()
        link = host.locator(".st-key-join_link code").inner_text()
        assert re.fullmatch(PROXY + r"/\?join=[0-9a-f]{32}", link)
        link, attendance = link.replace(PROXY, server.url), host.locator(".attendance")

        sales, production, finance = people = [visit(link, size) for size in (PHONE, LAPTOP, LAPTOP)]
        for page, name in zip(people, ("Sales", "Production", "*Finance* <b>"), strict=True):
            page.get_by_label("Your name").fill(name)
            press(page, "Join")
        set_targets(sales, 260_000, 150_000)
        set_targets(production, 150_000, 70_000)
        expect(attendance).to_contain_text("2 of 3 have answered")
        set_targets(finance, 220_000, 100_000)
        expect(answer(finance)).to_contain_text("earns 186,956 (15% short)")
        assert sales.evaluate("(main => main.scrollWidth <= 390)(document.querySelector('.stMain'))")
        expect(sales.get_by_role("link", name="Shop data")).to_have_count(0)
        expect(attendance).to_contain_text("3 of 3 have answered")
        expect(host.locator(".st-key-room_chart").get_by_text("Sales")).to_have_count(0)
        host.get_by_text("Reveal answers").click()
        expect(host.locator(".st-key-room_chart").get_by_text("*Finance* <b>")).to_be_attached()
        expect(answer(host)).to_contain_text("Income targets run from 150,000 to 260,000.")

        press(host, "Next round")
        press(host, "Start round 2")
        for page in people:
            expect(page.locator(".title")).to_contain_text("Round 2")
        set_targets(sales, 240_000, 140_000)
        type_target(production, "Makespan", 80_000)
        settle(production)
        server.restart()

        # One scans the code again, one reloads, and the other two pages reconnect by themselves.
        sales.goto(link)
        sales.get_by_role("link", name="Continue as Sales").click()
        expect(sales.get_by_role("button", name="Submitted")).to_be_visible()
        production.reload()
        expect(production.get_by_label("Makespan target, typed")).to_have_value("80000")
        press(production, "Submit my targets")
        expect(attendance).to_contain_text("2 of 3 have answered")
        press(finance, "Submit my targets")
        expect(attendance).to_contain_text("3 of 3 have answered")
        host.get_by_text("Reveal answers").click()
        expect_row(host, "moves", 2, ["Sales", "240,000", "-20,000", "140,000 time units", "-10,000", "50%"])

        press(host, "Vote")
        press(host, "Open the vote")
        for page, letter in zip(people, "ABA", strict=True):
            press(page, f"Plan {letter}")
        expect(answer(host)).to_contain_text("Plan A: 2 · Plan B: 1")
        press(host, "Decide")
        host.get_by_label("Note").fill("Review in <i>March</i>.")
        press(host, "Record the decision")
        # 1 - income / 240,000 = makespan / 80,000 - 1, on the paper's frontier between A2 and A3.
        decided = "The room has decided. The plan earns 184,350 in 98,550 time units."
        expect(answer(sales)).to_contain_text("The room has decided.")

        (tmp_path / "report.html").write_bytes(download(host, "Report"))
        assert "Traceback" not in server.output

    paper = visit((tmp_path / "report.html").as_uri())
    expect(paper.locator(".headline")).to_have_text(f"{decided} It had 2 of 3 votes.")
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
    press(page, "Room")
    page.get_by_role("combobox", name="Remove a participant").click()
    page.get_by_role("option", name="Ann").click()
    press(page, "Remove")
    expect(guest.get_by_text("This link does not lead to a room.")).to_be_visible()
