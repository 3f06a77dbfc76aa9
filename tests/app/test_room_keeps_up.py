"""The projector follows what happens while the facilitator is busy."""

from contextlib import closing
from dataclasses import replace

from playwright.sync_api import expect

from goalprog.engine.goals.compromise import find_compromise
from goalprog.engine.goals.participants import Participant
from goalprog.saving.autosave import Autosave
from goalprog.saving.database import Database
from goalprog.saving.work import Work
from goalprog.workshop.host import Host, open_room
from goalprog.workshop.records import Option
from tests.app.runs import PATIENCE
from tests.app.steps import answer, press
from tests.workshop.rooms import PROJECT, seated

SALES, PRODUCTION = Participant("Sales", 240_000, 140_000), Participant("Production", 150_000, 80_000)


def test_a_late_proof_a_late_answer_a_half_typed_note_and_a_closed_door(server, visit):
    with closing(Database(server.data)) as database:
        saved = Autosave(database, Work((PROJECT,)))
        saved.change(lambda work: work)
        host = Host(database, open_room(database, saved.id, PROJECT))
        sales, production = seated(host, "Sales"), seated(host, "Production")
        plan = find_compromise(PROJECT.run, [SALES], "minmax", 10)
        sales.submit(1, SALES, plan)
        host.switch("is_revealed", True)
        host.show_compromise(1, Option(host.view().question, replace(plan, gap=0.21)))

        page = visit(f"{server.url}/workshop?work={saved.id}&room={host.key}")
        expect(answer(page)).to_contain_text("The plan is proven optimal.")

        press(page, "Decide")
        page.get_by_label("Note").press_sequentially("Ask the bank")
        # A slow run of the whole page used to take the dialog away, and bring back another one.
        field = page.get_by_label("Note").element_handle()
        production.submit(1, PRODUCTION, plan)
        # 1 - income / 240,000 = makespan / 80,000 - 1, on the paper's frontier between A2 and A3.
        expect(page.get_by_text("Smallest worst miss: earns 184,350")).to_be_visible()
        expect(page.get_by_text("The answers have changed since you opened this.")).to_be_visible()
        expect(page.get_by_label("Note")).to_be_focused()
        assert field.evaluate("field => field.isConnected")
        for _ in range(PATIENCE // 50):
            if host.view().now.round.note == "Ask the bank":
                break
            page.wait_for_timeout(50)
        assert host.view().now.round.note == "Ask the bank"
        press(page, "Record the decision")
        expect(answer(page)).to_contain_text("The plan earns 184,350")

        host.switch("is_open", False)
        page.goto(f"{server.url}/?join={host.view().join_key}")
        expect(page.get_by_text("The room is closed to newcomers.")).to_have_count(1)
        expect(page.get_by_role("button", name="Join")).to_have_count(0)
