"""Plans pass between the versions of a plant, so that search noise never shows as an effect."""

import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from goalprog.engine.frontiers.anytime import FrontierSearch
from goalprog.engine.frontiers.spans import NO_SPANS
from goalprog.engine.frontiers.warm_starts import WarmStarts, warm_start_of, warm_starts_along
from goalprog.engine.goals.closest import closest_plan
from goalprog.engine.goals.goal_set import two_targets
from goalprog.engine.goals.targets import Targets
from goalprog.engine.plan import build_plan
from goalprog.engine.search.deadline import Deadline
from goalprog.project import Change, Project
from goalprog.reading.typed_changes import typed_change
from goalprog.saving.autosave import Autosave
from goalprog.saving.database import Database
from goalprog.saving.work import Work
from goalprog.whatif.bottlenecks import critical_shares, tightness
from goalprog.whatif.changes import OPEN_SHOP, changed, is_clear, words_for
from goalprog.whatif.levers import Lever
from goalprog.whatif.remedies import remedies_for
from goalprog.whatif.studies import Study, ranking_rows, tornado_settings
from goalprog.whatif.sweeps import Sweep, evenly, for_best_income
from models.errors import InputError
from tests.conftest import seeds
from tests.reference.checks import assert_real_plan, income_on
from tests.reference.shop_floor import FloorModel, real_plant
from tests.reference.shops import as_csv
from tests.tables.drafts import draft_in

pytestmark = pytest.mark.usefixtures("by_effort")

TWO = "product,income,time:Saw,time:Paint,use:Oak,max\nA,10,1,7,2,50\nB,1,1,1,0,3\navailable,,,,41,"


def unproven(seed, products=12, machines=4):
    kind = ("flow", "job", "open", "flow")[seed % 4]
    shop = real_plant(products, machines, seed, has_routes=kind == "job", has_stations=seed % 4 == 3)
    within = float(0.4 * (shop.times @ shop.maximums).max())
    project = Project("Plant", draft_in(as_csv(shop)), shop_type=kind, whole_units=seed % 3 > 0)
    return for_best_income(project, within)


def swept(project, settings):
    with ThreadPoolExecutor(1) as executor:
        sweep = Sweep(project, settings, executor, 30, width=len(settings))
        # With no patience, each point's own plan is a poor one.
        assert len([*sweep.search(range(len(settings)), 0), *sweep.share()]) >= len(settings)
    return [sweep.trials[place] for place in range(len(settings))]


@seeds(6)
def test_more_of_anything_never_earns_less(seed):
    project = unproven(seed)
    shop = project.shop
    lever = (
        Lever("speed", shop.machines[1].name),
        Lever("use", shop.resources[0].name),
        Lever("makespan-target"),
    )[seed % 3]
    ends = sorted((0.95 * lever.value(project), 1.05 * lever.value(project)), reverse=seed % 2)
    trials = sorted(swept(project, evenly(lever, *ends, 6)), key=lambda trial: trial.setting[1])
    incomes = [trial.answer.income for trial in trials]
    assert incomes == pytest.approx(sorted(incomes), rel=1e-6) and not any(
        trial.answer.makespan_overrun for trial in trials
    )


@seeds(8)
def test_a_plan_holds_in_every_looser_plant(seed):
    project = unproven(seed, 6, 3)
    plan = closest_plan(project.run, project.targets, 30, patience=0).candidate
    machine = project.draft.machines[0]
    for change in (Change("speed", machine, "%", 5), Change("machines", machine, "+", 1), OPEN_SHOP):
        looser = changed(project, [change])
        there = WarmStarts(looser.run, [warm_start_of(project.run, plan)]).best(lambda *_: True)
        assert there.makespan <= plan.makespan * (1 + 1e-9) and there.income >= plan.income - 1e-6
        built = build_plan(looser.run, there.amounts, there.configuration)
        assert_real_plan(looser.shop, looser.shop_type, built, looser.whole_units)


@seeds(4)
def test_a_frontier_that_adopts_anothers_plans_rises_and_stays_under_the_true_one(seed):
    project = unproven(seed, 3, 2)
    faster = changed(project, [Change("speed", project.draft.machines[0], "%", 20)]).run
    source = FrontierSearch(faster, 20)
    source.advance(0.2)
    warm_starts = warm_starts_along(faster, source.snapshot().segments)
    search, run = FrontierSearch(project.run, 20), project.run
    before = search.snapshot().frontier.curve
    assert search.findings.adopt(run, warm_starts, Deadline(20))
    snapshot, dice = search.snapshot(), random.Random(seed)
    gains = [plan.income - income_on(before, plan.makespan) for plan in snapshot.segment_ends]
    assert max(gains) > 0.001 * snapshot.richest.income
    for within in (dice.uniform(snapshot.quickest.makespan, snapshot.richest.makespan) for _ in range(3)):
        best = FloorModel(project.shop, project.shop_type, within, whole=project.whole_units).most_income()
        assert income_on(snapshot.frontier.curve, within) <= best + 1e-5 * abs(best) + 1e-6


@seeds(8)
def test_no_plan_of_a_frontier_ranks_above_the_proven_answer(kuchta, seed):
    dice, run = random.Random(seed), Project("", draft_in(as_csv(kuchta))).run
    search = FrontierSearch(run, 10)
    search.advance(10)
    method = ("weighted", "minmax", "lexicographic")[seed % 3]
    targets = Targets(dice.uniform(2e4, 3e5), dice.uniform(2e4, 2e5), dice.uniform(0.2, 3), 1, method)
    answer, is_better = closest_plan(run, targets, 10).candidate, two_targets(targets, NO_SPANS).is_closer
    plans = [segment.right for segment in search.snapshot().segments]
    assert (
        not any(is_better(plan, answer) for plan in plans)
        and sum(is_better(answer, plan) for plan in plans) >= len(plans) - 1
    )


def test_a_ranking_is_sorted_and_is_kept_with_the_work(tmp_path):
    project = for_best_income(Project("Two", draft_in(TWO)), 1000)
    settings = tornado_settings(project, closest_plan(project.run, project.targets, 5), 0.1)
    nows = tuple(lever.value(project) for lever, _ in settings)
    study = Study("Two", "", 0, 1000, 10, nows, tuple(swept(project, settings)))
    saved, loaded = (Autosave(Database(tmp_path), Work((project,))) for _ in range(2))
    saved.change(lambda work: work.keeping(study).changed(replace(project, name="Renamed")))
    assert loaded.load(saved.id) and loaded.work.studies[0].plant == "Renamed"
    rows = ranking_rows(loaded.work.studies[0])[1:]
    # Oak allows 20.5 of A, which earn 205.
    assert [abs(row[4]) for row in rows[:6]] == pytest.approx([20.5] * 4 + [0.3] * 2)
    assert rows[-1][5] == "not clear"


def test_in_whole_units_a_limit_binds_when_nothing_more_fits():
    project = Project(
        "Two",
        draft_in(TWO),
        whole_units=True,
        targets=Targets(1e6, 150, method="lexicographic", first="makespan"),
    )
    roomy = closest_plan(project.run, replace(project.targets, makespan=165), 5)
    assert (roomy.quantities, roomy.makespan) == ({"A": 20, "B": 3}, 163)
    tight = tightness(project.run, roomy, 165)
    assert (tight.time, tight.limits, tight.demands) == (True, [False, False, True], [False, True])
    assert not tightness(project.run, roomy, 171).time
    assert next(iter(critical_shares(project.shop, roomy))) == "Paint"


def test_higher_incomes_are_found_from_a_known_plan_however_short_the_time():
    project = unproven(0)
    best = closest_plan(project.run, project.targets, 30, patience=0)
    aimed = replace(project, targets=Targets(3 * best.income, project.targets.makespan))
    found = remedies_for(aimed, 0.5, [warm_start_of(project.run, best.candidate)])
    [(lever, value)] = found.single[0].settings
    assert lever == Lever("incomes") and value <= 301


@pytest.mark.parametrize(
    ("lever", "text", "words"),
    [
        (Lever("speed", "Saw"), "+10", "Saw 10% faster"),
        (Lever("use", "Oak"), "-20", "20 less Oak"),
        (Lever("use", "Oak"), "= 1,5", "Available Oak at 1.5"),
        (Lever("use", "Oak"), "=110%", "10% more Oak"),
        (Lever("speed", "Saw"), "=110%", "Saw 10% faster"),
        (Lever("use", "Oak"), "+10,000", "10,000 more Oak"),
        (Lever("use", "Oak"), "+10 000", "10,000 more Oak"),
        (Lever("use", "Oak"), "-1.250,5", "1,250.5 less Oak"),
        (Lever("use", "Oak"), "=1,234,567", "Available Oak at 1,234,567"),
        (Lever("use", "Oak"), "+0,250", "0.25 more Oak"),
        (Lever("price", "Chair"), "+€2,500", "Chair 2,500 dearer"),
        (Lever("machines", "Saw"), "+1", "1 more machine at Saw"),
        (Lever("price", "Chair"), "-10 %", "Chair 10% cheaper"),
    ],
)
def test_a_typed_change(lever, text, words):
    assert words_for(typed_change(lever, text), Project("", draft_in(TWO)).units) == words


def test_a_change_that_means_nothing_is_refused():
    with pytest.raises(InputError, match=r"could mean 1125 or 1\.125"):
        typed_change(Lever("use", "Oak"), "+1,125")
    for text in ("20", "+10%%", "+3 h", "more"):
        with pytest.raises(InputError, match="Write the change as"):
            typed_change(Lever("use", "Oak"), text)
    for change, cause in (
        (Change("time", "Saw", "%", 5), "no limit"),
        (Change("use", "Ash"), "no longer has"),
    ):
        with pytest.raises(InputError, match=cause):
            changed(Project("", draft_in(TWO)), [change])


def test_what_counts_as_clear():
    assert is_clear(1, 10_000, 0, 0) and is_clear(50, 10_000, 0.04, 0) and not is_clear(30, 10_000, 0, 0.04)
