"""The report's first page and its assumptions, on plants whose answers can be worked out by hand."""

import html
import json
import re
from dataclasses import replace

import pytest

from goalprog.cli import main
from goalprog.engine.baseline.own_plan import OwnLot, OwnPlan
from goalprog.engine.goals.targets import Targets
from goalprog.engine.risk.variability import Variability
from goalprog.engine.search.deadline import Deadline, OutOfTime
from goalprog.importing.kept_notes import kept_notes
from goalprog.importing.ledger import Ledger
from goalprog.presentation.report.first_page import _sentences_that_fit
from goalprog.presentation.report.page import _round_sections, report_html
from goalprog.presentation.report.questions import BOTTLENECK, CHANCE, NEXT_STEP, WHAT_IF
from goalprog.project import Change, ChangeCost, ImportNotes
from goalprog.reading.opening import read_project
from goalprog.saving.project_file import project_json
from goalprog.service.planner import Planner
from goalprog.service.reports import latest_story
from goalprog.service.tasks import FrontierRequest
from goalprog.tables.columns import MAX
from goalprog.tables.editing import with_cell
from goalprog.whatif.changes import as_tried
from goalprog.whatif.easing import SolverInTurn
from goalprog.whatif.scenarios import pinning, restoring
from goalprog.workshop.records import Round
from goalprog.workshop.views import Result
from models.errors import InputError

GAIN = "How much better than your own plan?"
# An hour earns 30 with tables and 10 with stools, so the best in 100 hours is 20 tables and 60 stools.
SHOP = "product,income,time:Saw,max\nTable,60,2,20\nStool,10,1,200\n"
OWN_PLAN = OwnPlan((OwnLot("Table", 10), OwnLot("Stool", 80)), "Pasted")
NOTES = ImportNotes(
    ("Which lines? Any.",), ("Times are in hours.",), ("Column F (Colour).",), ("A price is 0.",)
)


@pytest.fixture
def plant(tmp_path):
    (tmp_path / "shop.csv").write_text(SHOP)
    project, _ = read_project(tmp_path / "shop.csv")
    return replace(project, targets=Targets.stated(income="max", makespan=100))


@pytest.fixture
def report(tmp_path, capsysbinary):
    def written(project, *words):
        (tmp_path / "plant.json").write_text(project_json(project))
        assert main(["report", str(tmp_path / "plant.json"), *map(str, words)]) == 0
        return capsysbinary.readouterr().out.decode()

    return written


def text_of(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


def first_page(page):
    return re.search("<section.*</section>", page, re.DOTALL)[0]


def answers(page):
    pairs = re.findall("<dt>(.*?)</dt><dd>(.*?)</dd>", first_page(page))
    return {text_of(question): text_of(answer) for question, answer in pairs}


def lists(page):
    found = re.findall(r"<h3>(.*)</h3>\s*<ul>((?s:.*?))</ul>", page)
    return {text_of(title): [*map(text_of, re.findall("<li>(.*)</li>", items))] for title, items in found}


def test_a_plain_plant_shows_nothing_of_own_plans_or_chances(plant, report):
    page = report(plant)
    assert list(answers(page)) == [BOTTLENECK, NEXT_STEP]
    assert "Make 20 Table and 60 Stool." in first_page(page) and "<img" in first_page(page)
    assert "own plan" not in page and "Assumptions" not in page and "import" not in text_of(page)


def test_the_first_page_says_how_much_better_what_it_is_worth_and_how_sure(plant, report):
    cost = ChangeCost("speed", "Saw", 450, "purchase")
    said = answers(report(replace(plant, own_plan=OWN_PLAN, change_costs=(cost,)), "--spread", "0%"))
    assert said[GAIN].startswith("This plan earns 400 more than yours (29%) in the same time.")
    assert said[NEXT_STEP].startswith("Saw 10% faster. The plan then earns 100 more. That costs 450 to buy")
    assert "after 5 such plans" in said[NEXT_STEP]
    assert said[CHANCE].startswith("Done within 100 time units in all 10,000 runs.")


def test_the_gain_is_that_of_the_recommended_plan_and_not_of_the_best_in_the_own_plans_time(plant, report):
    said = answers(report(replace(plant, own_plan=OWN_PLAN), "--makespan", 40))
    assert said[GAIN].startswith(
        "This plan earns 200 less than yours (14%), but finishes 60 time units sooner."
    )
    assert "The best plan earns 400 more" in said[GAIN]


def test_an_own_plan_that_has_outlived_a_product_costs_only_its_own_answer(plant, report):
    said = answers(report(replace(plant, own_plan=OwnPlan((OwnLot("Bench", 1),)))))
    assert "cannot be compared" in said[GAIN] and "Bench" in said[GAIN] and BOTTLENECK in said


def test_a_compromise_has_its_gain_and_its_chance(plant, report, tmp_path):
    (tmp_path / "people.csv").write_text("participant,income,makespan\nSales,1800,100\nFloor,1700,100\n")
    with_both = replace(plant, own_plan=OWN_PLAN, variability=Variability(0.1, 0.9))
    page = report(with_both, "--participants", tmp_path / "people.csv")
    assert "count planned times" in page and "in 90% of runs" not in page
    said = answers(page)
    gain = "How much better than the plant's own plan?"
    assert list(said) == [gain, CHANCE]
    assert said[gain].startswith("This plan earns 400 more than the plant's own (29%)")
    assert not re.search("your own plan|yours", text_of(page), re.IGNORECASE)


def test_a_sure_finish_does_not_hide_an_order_at_risk(tmp_path, report):
    folder = tmp_path / "book"
    folder.mkdir()
    (folder / "products.csv").write_text("product,income,time:Saw\nTable,0,1\n")
    (folder / "orders.csv").write_text("order,product,quantity,due\nA,Table,10,10\nB,Table,10,500\n")
    page = report(read_project(folder)[0], "--makespan", 500, "--spread", "10%")
    assert "10,000 runs. Of the orders, 1 is less than 90% sure to keep its date." in answers(page)[CHANCE]
    # The median of a lognormal time lies a little below its mean.
    assert re.search(r">A</td>.*>5[1-3]%</td>", page) and "<img" in first_page(page)


def assuming(plant):
    return replace(
        plant.with_draft(with_cell(plant.draft, MAX, 1, 150.0)),
        imported=plant.draft,
        assumptions=("<b>Oak</b> arrives on Monday.",),
        import_notes=NOTES,
        own_plan=OWN_PLAN,
        variability=Variability(0.15),
        change_costs=(ChangeCost("speed", "Saw", 40),),
        what_if=(Change("speed", "Saw", "%", 25), Change("amount", "Table", "=", 15)),
    )


def test_all_assumptions_travel_in_a_project_file(plant, report):
    page = report(assuming(plant), "--what-if")
    listed = lists(page)
    assert "varies by 15%" in listed.pop("How the plant is planned")[0]
    assert listed == {
        "Your own": ["<b>Oak</b> arrives on Monday."],
        "The what-if": ["Saw 25% faster."],
        "Fixed amounts": ["Exactly 15 Table."],
        "Costs of changes": ["Speed of Saw: 40 for each plan."],
        "Your answers to the import's questions": ["Which lines? Any."],
        "Edited by hand since the import": ["Product Stool, max: 150, where the file has 200."],
        "Left out": ["Column F (Colour)."],
        "Guessed": ["Times are in hours."],
        "Doubtful": ["A price is 0."],
    }
    # 125 hours' work are 15 tables and 95 stools, which earn 1,850 in place of 1,800.
    assert "earns 50 more. That costs 40, which leaves 10." in answers(page)[WHAT_IF]


def test_the_app_and_the_command_give_the_same_first_page(plant, report):
    plant = assuming(plant)
    shown = as_tried(plant)
    planner = Planner()
    try:
        story = latest_story(planner, plant, shown, FrontierRequest.of(shown))
    finally:
        planner.close()
    in_app, by_command = report_html(story, [], []).decode(), report(plant, "--what-if")
    assert text_of(first_page(in_app)) == text_of(first_page(by_command))
    assert lists(in_app) == lists(by_command)


def test_without_the_flag_the_report_is_on_the_plant_that_solve_plans(plant, report):
    page = report(assuming(plant))
    assert "1,800" in first_page(page) and "The what-if" not in lists(page)


def test_a_what_if_that_no_longer_fits_is_left_aside(plant, report):
    page = report(replace(plant, what_if=(Change("speed", "Lathe", "%", 10),)), "--what-if")
    assert "Lathe" not in text_of(page) and "1,800" in first_page(page)


def test_restoring_a_scenario_keeps_the_notes(plant):
    noted = replace(pinning(plant, "Before"), assumptions=("Prices hold.",), import_notes=NOTES)
    restored = restoring(noted, "Before")
    assert (restored.assumptions, restored.import_notes) == (("Prices hold.",), NOTES)


@pytest.mark.parametrize("damage", [{"assumptions": [1]}, {"import_notes": {"left_out": "Column F"}}])
def test_damaged_notes_are_named(plant, tmp_path, damage):
    (tmp_path / "plant.json").write_text(json.dumps(json.loads(project_json(plant)) | damage))
    with pytest.raises(InputError, match=r"damaged: '(assumptions|left_out)' must be a list"):
        read_project(tmp_path / "plant.json")


def test_the_imports_notes_tell_answers_from_guesses():
    ledger = Ledger({"?unit": "hour"}, left_out=[f"Row {row}." for row in range(130)])
    ledger.ask("", "unit", "What are the times in?", {"minute": "Minutes", "hour": "Hours"})
    ledger.ask("", "lines", "Where is a lot made?", {"any": "On any line"}, likely="any")
    notes = kept_notes(ledger, ["The text is Western European."])
    assert notes.answers == ("What are the times in? Hours.",)
    assert notes.guesses == ("Where is a lot made? On any line.", "The text is Western European.")
    assert notes.left_out[-2:] == ("Row 99.", "And 30 more.")


def test_what_an_import_left_out_reaches_the_report(tmp_path, capsysbinary, report):
    sheet = "Item,Profit each,Saw (hours),Demand,Last year's sales\nTable,60,2,20,900\nStool,10,1,200,70\n"
    (tmp_path / "week.csv").write_text(sheet)
    assert main(["import", str(tmp_path / "week.csv"), "--output", str(tmp_path / "week.json")]) == 0
    page = report(read_project(tmp_path / "week.json")[0], "--income", "max", "--makespan", 100)
    assert "Last year's sales" in " ".join(lists(page)["Left out"])


def test_only_a_change_of_the_plant_is_told_under_a_round(plant):
    aiming_lower = replace(plant, targets=Targets.stated(income=900, makespan=50))
    edited = aiming_lower.with_draft(with_cell(plant.draft, MAX, 1, 150.0))
    rounds = [
        Round(number, shop, (), None, "") for number, shop in enumerate([plant, aiming_lower, edited], 1)
    ]
    sections = _round_sections([Result(each, (), ()) for each in rounds])
    assert ["150" in section["plant_changes"] for section in sections] == [False, False, True]
    assert not sections[1]["plant_changes"]


def test_paragraphs_take_turns_to_fill_the_page():
    line = "x" * 9
    assert _sentences_that_fit([([line] * 9, 10), ([line] * 9, 10), ([line * 9, line], 10)], 5) == [3, 2, 0]


def test_no_bottleneck_is_named_from_searches_that_never_ran(plant):
    with pytest.raises(OutOfTime):
        SolverInTurn(deadline=Deadline(0))([plant])
