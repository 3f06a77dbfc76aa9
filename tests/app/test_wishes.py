"""A wish on its way from a phone to the projector, in a plant whose only argument is about products."""

from contextlib import closing

from playwright.sync_api import expect

from goalprog.reading.opening import read_project
from goalprog.saving.autosave import Autosave
from goalprog.saving.database import Database
from goalprog.saving.work import Work
from goalprog.workshop.host import Host, open_room
from tests.app.steps import answer, choose, expect_row, press, settle
from tests.reference.driving import PHONE
from tests.workshop.rooms import seated

MIX = "product,income,use:Wood\nChairs,30,1\n*Tables*,40,2\navailable,,10\n"


def test_a_wish_is_picked_corrected_and_priced(server, visit, tmp_path):
    (tmp_path / "mix.csv").write_text(MIX)
    project, _ = read_project(tmp_path / "mix.csv")
    with closing(Database(server.data)) as database:
        saved = Autosave(database, Work((project,)))
        saved.change(lambda work: work)
        host = Host(database, open_room(database, saved.id, project))
        ann = seated(host, "Ann")

        page = visit(f"{server.url}/?join={ann.key}", PHONE)
        expect(page.get_by_text("Your plan: Makes 10 Chairs.")).to_be_visible()
        choose(page, "Wish 1", "*Tables*, at least")
        settle(page)
        # A tap that comes with a refused amount must not submit the old one.
        page.get_by_label("Amount of wish 1").fill("0")
        press(page, "Submit")
        expect(page.get_by_text("Wish for more than 0.")).to_be_visible()
        assert not ann.view().submitted

        page.get_by_label("Amount of wish 1").fill("3")
        press(page, "Submit")
        expect(page.get_by_role("button", name="Submitted")).to_be_visible()
        expect(page.get_by_text("Your plan: Makes 4 Chairs and 3 *Tables*.")).to_be_visible()

        host.switch("is_revealed", True)
        page.goto(f"{server.url}/workshop?work={saved.id}&room={host.key}")
        expect(answer(page)).to_contain_text("It grants the one wish.")
        expect_row(page, "wishes", 0, ["at least 3 *Tables*", "Ann", "Yes", "60"])
