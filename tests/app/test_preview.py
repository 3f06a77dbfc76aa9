"""The browser's rule for the closest plan, and its words, against those of the Python code."""

import random
import re
from dataclasses import replace
from datetime import datetime

import pytest

from goalprog.app.parts.board_data import curve_data, promises_data, safe_curve_data, targets_data, units_data
from goalprog.app.parts.components import SCRIPTS
from goalprog.dates.calendar import Calendar
from goalprog.engine.frontiers.anytime import find_frontier
from goalprog.engine.goals.preview import preview, scheduled
from goalprog.engine.goals.reach import reach_of
from goalprog.engine.goals.replies import reply_with
from goalprog.engine.goals.suggestions import aimed_at, spans_of
from goalprog.engine.goals.targets import Targets
from goalprog.engine.risk.variability import Variability
from goalprog.engine.search.deadline import Deadline, counting_effort
from goalprog.figures import percent
from goalprog.presentation.orders import promise_sentence
from goalprog.presentation.sentences import plan_sentences
from goalprog.tables.units import Units
from goalprog.whatif.changes import SATURDAY, changed, target_shifts
from models.shop_types import run_as
from tests.conftest import seeds
from tests.reference.detailed.plants import Size, mixed_plant
from tests.reference.shop_floor import real_plant
from tests.reference.shops import plant, tiny_shop
from tests.whatif.test_hours import WEEK, solved

QUESTIONS = 60
NIGHTS = Calendar.typed(
    datetime(2026, 12, 28, 9, 30), "Mon-Thu 07:00-12:00,12:30-16:00; Fri 22:00-06:00", ["1 Jan 2027"]
)
UNITS = [
    Units(),
    Units("€", "hour"),
    Units("CHF", "second"),
    Units("$", "day"),
    Units("€", "minute", NIGHTS),
    Units("", "minute", Calendar.typed(datetime(2027, 1, 4, 6), None)),
]
# Each gives a shop as it is run, and the effort for its frontier. The last two stay unproven.
KINDS = {
    "divisible": lambda seed: (run_as(tiny_shop(seed, "flow", 2, least=2), "flow"), 30),
    "whole": lambda seed: (run_as(tiny_shop(seed, "open", 2, least=2, largest=5), "open", True), 30),
    "set-ups": lambda seed: (run_as(real_plant(4 + seed % 3, 2), "flow"), 0.5),
    "rough": lambda seed: (run_as(plant(8 + seed, machines=3), "flow"), 0.1),
}
ANSWERS = """async ([curve, unitsData, questions]) => {
    const [{ Frontier }, { Units }, { planSentences }] = await Promise.all(
        ["frontier", "units", "sentences"].map((name) => import(`/${name}.js`)));
    const [frontier, units] = [new Frontier(curve), new Units(unitsData)];
    return questions.map((targets) => {
        const answer = frontier.answer(targets);
        return [answer.income, answer.makespan, planSentences(frontier, answer, targets, units)];
    });
}"""


@pytest.fixture(scope="module")
def scripts(browser):
    """An empty page that can import the scripts. Each request is answered from their folder."""

    def answer(route):
        name = route.request.url.rpartition("/")[2]
        route.fulfill(path=SCRIPTS / name) if name else route.fulfill(body="", content_type="text/html")

    with browser.new_page() as page:
        page.route("**/*", answer)
        page.goto("http://127.0.0.1/")
        yield page


def random_targets(snapshot, dice):
    incomes, makespans = spans_of(snapshot)
    income = incomes.nearest(dice.uniform(incomes.low, incomes.high))
    makespan = makespans.nearest(dice.uniform(0, makespans.high))
    if dice.random() < 0.1:
        corner = dice.choice(snapshot.frontier.supported)
        income, makespan = aimed_at(corner.income, corner.makespan)
    return Targets.stated(
        dice.choices([income, 0, "max"], [16, 1, 2])[0],
        dice.choices([makespan, 0, "min"], [16, 1, 2])[0],
        dice.choice([0, 0.31, 1, 1, 2.3]),
        dice.choice([0, 0.73, 1, 1, 5.9]),
        dice.choice(["weighted", "weighted", "minmax", "lexicographic"]),
        dice.choice(["income", "makespan"]),
        dice.choice(["target", "range"]),
    )


@seeds(6)
@pytest.mark.parametrize("kind", KINDS)
def test_the_browser_picks_the_same_plan_and_says_the_same(scripts, kind, seed):
    run, effort = KINDS[kind](seed)
    with counting_effort():
        snapshot = find_frontier(run, effort)
    dice, units = random.Random(seed), UNITS[seed % len(UNITS)]
    questions = [random_targets(snapshot, dice) for _ in range(QUESTIONS)]
    found = scripts.evaluate(
        ANSWERS, [curve_data(snapshot), units_data(units, snapshot), [*map(targets_data, questions)]]
    )
    for targets, (income, makespan, sentences) in zip(questions, found, strict=True):
        answer = preview(run.shop, snapshot, targets)
        assert (income, makespan) == pytest.approx((answer.income, answer.makespan), rel=1e-9, abs=1e-9)
        reach = reach_of(run, targets, snapshot, answer, Deadline(0))
        assert sentences == plan_sentences(run.shop, answer, reach, snapshot, targets, units), targets


@pytest.mark.parametrize(("kind", "units"), [("divisible", UNITS[1]), ("whole", UNITS[4])])
def test_under_a_confidence_the_browser_says_what_the_server_has_said(scripts, kind, units):
    run, effort = KINDS[kind](1)
    dice = random.Random(1)
    with counting_effort():
        snapshot = find_frontier(run, effort)
        questions = [random_targets(snapshot, dice).under(Variability(0.2, 0.9)) for _ in range(12)]
        replies = [reply_with(run, targets, snapshot, (), None, 0, 10) for targets in questions]
    asked = [
        [targets_data(targets), safe_curve_data(reply.safe_curve, snapshot), figures_for_words(reply.answer)]
        for targets, reply in zip(questions, replies, strict=True)
    ]
    found = scripts.evaluate(
        """async ([curve, unitsData, asked]) => {
            const [{ Frontier, hasExtreme }, { Units }, { safeSentences }] = await Promise.all(
                ["frontier", "units", "sentences"].map((name) => import(`/${name}.js`)));
            const [frontier, units] = [new Frontier(curve), new Units(unitsData)];
            return asked.map(([targets, safe, answer]) => {
                const isRuledOut = !hasExtreme(targets) && frontier.rulesOut(targets);
                return safeSentences(new Frontier(safe), answer, targets, units, isRuledOut);
            });
        }""",
        [curve_data(snapshot), units_data(units, snapshot), asked],
    )
    for targets, reply, sentences in zip(questions, replies, found, strict=True):
        said = plan_sentences(run.shop, reply.answer, reply.reach, snapshot, targets, units)
        # The server names a confirmed plan, which ends a small margin before the target. The browser reads
        # the curve at the target itself, so that its estimate may be higher by as much.
        words, estimates = apart_from_estimates(sentences)
        said_words, said_estimates = apart_from_estimates(said)
        assert words == said_words and estimates == pytest.approx(said_estimates, rel=0.002)


def apart_from_estimates(sentences):
    estimate = re.compile(r"About \D*([\d,.]+)")
    text = " ".join(sentences)
    return estimate.sub("About", text), [float(found.replace(",", "")) for found in estimate.findall(text)]


def figures_for_words(answer):
    misses = {"shortfall": answer.income_shortfall, "overrun": answer.makespan_overrun}
    return {"income": answer.income, "makespan": answer.safe_makespan, **misses}


@seeds(3)
def test_the_browser_leads_with_the_promises_of_the_plan_that_it_picks(scripts, seed):
    run, units = run_as(mixed_plant(seed, "job", Size(3, 2, 5)), "job"), UNITS[1]
    with counting_effort():
        snapshot = find_frontier(run, 0.1)
    corners = [aimed_at(plan.income, plan.makespan) for plan in snapshot.segment_ends]
    questions = [Targets(*corner) for corner in corners]
    found = scripts.evaluate(
        """async ([curve, promises, questions]) => {
            const { Frontier } = await import("/frontier.js");
            const { promiseSentence } = await import("/sentences.js");
            const frontier = new Frontier(curve);
            return questions.map((targets) => promiseSentence(frontier, promises, frontier.answer(targets)));
        }""",
        [curve_data(snapshot), promises_data(run.shop, snapshot, units), [*map(targets_data, questions)]],
    )
    plans = [scheduled(run, preview(run.shop, snapshot, targets)) for targets in questions]
    assert any(found) and found == [promise_sentence(run.shop, plan, units) for plan in plans]


@pytest.mark.parametrize("units", UNITS)
def test_the_browser_writes_each_figure_as_python_does(scripts, kuchta, units):
    dice = random.Random(1)
    halves = [whole + 0.5 for whole in (0, 59, 999, 1000, 1001)] + [0.125, 1.125, 1.375, 999.995, 0]
    numbers = halves + [round(10 ** dice.uniform(-4, 5.5), dice.randint(0, 6)) for _ in range(500)]
    data = units_data(units, find_frontier(run_as(kuchta, "flow"), 30))
    written = scripts.evaluate(
        """async ([data, numbers]) => {
            const { Units, percent } = await import("/units.js"), units = new Units(data);
            return numbers.map((n) => [
                units.money(n), units.money(-n || 0), units.when(n), units.delay(n), percent(n),
            ]);
        }""",
        [data, numbers],
    )
    assert written == [
        [units.money(n), units.money(-n or 0), units.when(n), units.delay(n), percent(n)] for n in numbers
    ]


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("1\t2\r\n3\t\r\n", [["1", "2"], ["3", ""]]),
        ('"Two\nlines"\t12" pipe\t"say ""hi"""', [["Two\nlines", '12" pipe', 'say "hi"']]),
        ("'=SUM(A1)\t-5\n\n'tis", [["=SUM(A1)", "-5"], [""], ["'tis"]]),
    ],
)
def test_cells_come_off_the_clipboard_and_go_back_as_text(scripts, text, cells):
    read, again, copied = scripts.evaluate(
        """async (text) => {
            const { cellsOfText, textOfCells } = await import("/clipboard.js"), read = cellsOfText(text);
            return [read, cellsOfText(textOfCells(read)), textOfCells(read)];
        }""",
        text,
    )
    assert read == again == cells and not copied.startswith("=")


def test_the_browser_previews_a_saturday_shift_by_the_clock(scripts):
    plant = replace(WEEK, what_if=(SATURDAY,))
    trial = changed(plant, plant.what_if)
    snapshot, _ = solved(plant)
    scene = [curve_data(snapshot), *(units_data(each.units, snapshot) for each in (trial, plant))]
    # These are Thursday's end, Friday's noon and Monday's end.
    questions = [targets_data(plant.targets.changed(makespan=hours)) for hours in (32.0, 36.0, 48.0)]
    found = scripts.evaluate(
        """async ([curve, after, before, shifts, questions]) => {
            const [{ Frontier }, { Units }, { previewOf }] = await Promise.all(
                ["frontier", "units", "preview"].map((name) => import(`/${name}.js`)));
            const [frontier, units, unitsBefore] = [new Frontier(curve), new Units(after), new Units(before)];
            const marks = [0, 99].map((figure) => ({ kind: "frame", makespan: figure, income: figure }));
            const scene = { frontier, before: frontier, units, unitsBefore, shifts, marks };
            return questions.map((targets) => previewOf(scene, targets).marks);
        }""",
        [*scene, target_shifts(plant, trial), questions],
    )
    places = [{mark["kind"]: mark["makespan"] for mark in marks} for marks in found]
    assert [place["target"] for place in places] == [32, 48, 56]
    assert (places[0]["plan"], places[0]["before"]) == (42, 50)
