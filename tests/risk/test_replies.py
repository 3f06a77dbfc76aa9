"""A confidence reaches the app's answers with the project's targets, and is never taken for another."""

from dataclasses import replace
from datetime import datetime

import pytest

from goalprog.engine.frontiers.anytime import find_frontier
from goalprog.engine.frontiers.warm_starts import warm_starts_along
from goalprog.engine.goals.replies import reply_with
from goalprog.engine.goals.targets import Targets
from goalprog.engine.risk.variability import Variability
from goalprog.engine.search.deadline import counting_effort
from goalprog.importing.intake import take_in
from goalprog.presentation.charts.comparison import comparison_picture
from goalprog.presentation.charts.sweep import sweep_picture
from goalprog.service.answers import question_key
from goalprog.service.keeping import as_kept, keeping_answer, kept_for
from goalprog.service.progress import FrontierRequest
from goalprog.whatif.levers import Lever
from goalprog.whatif.solved_scenarios import solved_as
from goalprog.whatif.studies import Study, basis_of
from goalprog.whatif.trials import Trial

TABLE = b"product,income,time:Saw,time:Lathe,setup:Saw,max\nA,10,1,2,5,40\nB,12,3,1,10,30\nC,5,1,1,5,50\n"
PLANT = replace(
    take_in("Plant", TABLE).project, targets=Targets(900, 130, method="lexicographic", first="makespan")
)
SURE = replace(PLANT, variability=Variability(0.2, 0.9))


@pytest.fixture(scope="module")
def snapshot():
    with counting_effort():
        return find_frontier(PLANT.run, 5)


def reply_for(project, snapshot, effort, before=None):
    with counting_effort():
        return reply_with(project.run, project.targets, snapshot, (), before, effort, 50)


def test_only_a_confidence_makes_another_question():
    variabilities = [
        None,
        Variability(0.2),
        Variability(0.2, 0.9),
        Variability(0.2, 0.8),
        Variability(0.1, 0.9),
    ]
    projects = [replace(PLANT, variability=variability) for variability in variabilities]
    for key_of in (basis_of, lambda project: question_key(FrontierRequest.of(project), project.targets)):
        keys = list(map(key_of, projects))
        assert keys[0] == keys[1] and len(set(keys)) == 4
    assert SURE.targets.changed(income=5).safety == SURE.variability
    assert replace(SURE, variability=None).targets == PLANT.targets


def test_the_safe_frontier_lies_below_the_frontier_and_has_the_answer(snapshot):
    reply = reply_for(SURE, snapshot, 0)
    answer = reply.answer
    assert answer.makespan < answer.safe_makespan <= 130
    points = [(point.makespan, point.income) for piece in reply.safe_curve for point in piece]
    assert points == sorted(points) == sorted(points, key=lambda point: point[1])
    assert (answer.safe_makespan, answer.income) in points
    assert all(income <= snapshot.best_within(makespan).income + 1e-6 for makespan, income in points)
    assert answer.income <= reply.reach.income < 1.01 * answer.income
    assert reply.reach.makespan > 1.1 * snapshot.quickest_earning(900).makespan
    ordinary = reply_for(PLANT, snapshot, 0)
    assert answer._ordinary.income == pytest.approx(ordinary.answer.income)
    assert ordinary.safe_curve == () and ordinary.answer.risk is None


def test_a_safe_answer_changes_only_for_a_better_one_and_is_kept_for_its_own_question(snapshot):
    patient = reply_for(SURE, snapshot, 0.2)
    assert reply_for(SURE, snapshot, 0, patient).answer.income >= patient.answer.income
    # The store has no figures of the runs.
    stored = replace(patient, answer=replace(patient.answer, risk=None, safe_makespan=None, _ordinary=None))
    kept = keeping_answer(SURE, SURE, stored)
    hasty = reply_for(SURE, snapshot, 0)
    assert hasty.answer.income < patient.answer.income
    answer = as_kept(kept, hasty).answer
    assert (answer.income, answer.risk) == (patient.answer.income, patient.answer.risk)
    assert answer._ordinary and answer.safe_makespan == patient.answer.safe_makespan
    assert kept_for(replace(kept, variability=None)) is None


def test_a_released_schedule_with_the_same_figures_gives_way_to_a_safer_one(snapshot):
    reply = reply_for(SURE, snapshot, 0)
    answer = reply.answer
    # With the Lathe's work listed in the opposite order, the runs take far longer.
    mirrored = [
        replace(run, start=1000 - run.start) if run.machine == "Lathe" else run for run in answer.schedule
    ]
    released = SURE.releasing(replace(answer, schedule=tuple(mirrored)), datetime(2027, 1, 4))
    assert as_kept(released, reply).answer.schedule == answer.schedule


def test_the_reach_is_what_its_own_question_gets_from_the_same_plans(snapshot):
    easy = replace(SURE, targets=Targets(400, 130))
    reply = reply_for(easy, snapshot, 0.2)
    assert reply.reach.income > reply.answer.income and reply.reach.makespan < reply.answer.safe_makespan
    for wish, figure in ((("max", 130), "income"), ((400, "min"), "makespan")):
        targets = Targets.stated(*wish).under(SURE.variability)
        with counting_effort():
            answer = reply_with(SURE.run, targets, None, reply.warm_starts, None, 0, 50).answer
        assert getattr(answer.judged, figure) == pytest.approx(getattr(reply.reach, figure), rel=1e-3)


def test_a_polished_plan_is_found_among_many_others(snapshot):
    """Only the first and last few warm starts used to be replayed, so two pages could differ."""
    patient = reply_for(SURE, snapshot, 0.2)
    others = warm_starts_along(SURE.run, snapshot.segments) * 4
    with counting_effort():
        starts = [*others, patient.warm_starts[0], *others]
        hasty = reply_with(SURE.run, SURE.targets, None, starts, None, 0, 50)
    assert hasty.answer.income >= patient.answer.income * (1 - 1e-9)


def test_sweeps_and_scenarios_are_drawn_at_their_safe_makespans(snapshot):
    reply = reply_for(SURE, snapshot, 0)
    safe = reply.answer.safe_makespan
    study = Study("", "", 900, 130, None, (), [Trial((Lever("incomes"), 100), reply.answer)])
    assert sweep_picture(study, SURE.units, "makespan").frame("points")["reached"][0] == pytest.approx(safe)
    picture = comparison_picture([solved_as(SURE, snapshot, reply)], SURE.units)
    assert picture.frame("plans")["makespan"][0] == safe
    assert safe in picture.frame("lines")["makespan"].tolist()
