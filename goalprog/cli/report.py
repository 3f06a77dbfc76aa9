"""Solve all that `goalprog report` shows. Unlike the app, the command has no solved page to take it from."""

from collections.abc import Sequence
from dataclasses import replace

from goalprog.api.arguments import clock_change_notes
from goalprog.cli.output import print_notes
from goalprog.engine.baseline.comparison import compare
from goalprog.engine.frontiers.anytime import find_frontier
from goalprog.engine.frontiers.result import Point
from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.frontiers.warm_starts import warm_start_of
from goalprog.engine.goals.closest import closest_plan
from goalprog.engine.goals.compromise import Rule, find_compromise, studied_compromise
from goalprog.engine.goals.horizon import horizon_for
from goalprog.engine.goals.participants import Participant
from goalprog.engine.goals.replies import Reply, reply_with
from goalprog.engine.plan import Plan
from goalprog.engine.search.deadline import Deadline, OutOfTime
from goalprog.presentation.report.page import report_html
from goalprog.presentation.report.questions import Findings
from goalprog.presentation.report.story import group_story, own_story
from goalprog.presentation.sentences import plan_sentences
from goalprog.presentation.what_if import what_if_sentences
from goalprog.project import Project
from goalprog.whatif.bottlenecks import RELIEF_PERCENT
from goalprog.whatif.changes import as_tried
from goalprog.whatif.easing import SolverInTurn, ease_each, time_allowed
from goalprog.whatif.overruling import fixed_products
from goalprog.whatif.solved_scenarios import solved_together
from goalprog.workshop.records import Entry, Round
from goalprog.workshop.views import Result
from models.errors import GoalprogError, InputError

# Seconds of search for each participant's own closest plan, which starts from the frontier.
OWN_PLAN_PATIENCE = 0.05
TIME_LIMITS_IN_ALL = 3
# The comparison gets this share of the time for the findings, and the bottlenecks get what it leaves.
SHARE_FOR_THE_OWN_PLAN = 0.5


def solved_report(project: Project, people: Sequence[Participant], rule: Rule, time_limit: float) -> bytes:
    """Return the HTML report on these people's compromise, or on the project's targets if there are none.

    No search gets more than the time limit, and together they get `TIME_LIMITS_IN_ALL` of those.
    """
    if people:
        return _compromise_report(project, people, rule, time_limit)
    return _closest_plan_report(project, time_limit)


def _time_for_each(searches: int, time_limit: float) -> float:
    return time_limit * min(1.0, TIME_LIMITS_IN_ALL / searches)


def _closest_plan_report(plant: Project, time_limit: float) -> bytes:
    plant, project = _with_and_without_what_if(plant)
    # The frontier, the plan and the findings, then any scenarios, and a what-if's plant with its frontier.
    searches = 3 + bool(plant.scenarios) + 2 * bool(plant.what_if)
    seconds = _time_for_each(searches, time_limit)
    own_result, scenarios, failures = solved_together(project, seconds, with_own=True)
    assert own_result and project.targets
    snapshot, reply = own_result

    deadline = Deadline(seconds)
    findings = _compared(project, reply.answer, SHARE_FOR_THE_OWN_PLAN * seconds)
    known = [*reply.warm_starts, *_plans_found(project, findings), *_plans_in_time(project, snapshot, reply)]
    try:
        solver = SolverInTurn(known, deadline=deadline)
        easing = ease_each(project, reply.answer, solver, fixed_products(plant.what_if))
        findings = replace(findings, easing=easing)
    except OutOfTime:
        findings = replace(findings, is_cut_short=True)
    # A plan that was found on the way may be closer to the targets.
    if not reply.is_proven:
        found = _plans_found(project, findings)
        reply = reply_with(project.run, project.targets, snapshot, found, reply, 0, seconds)
    if plant.what_if:
        as_it_is, _, _ = solved_together(replace(plant, scenarios=()), seconds)
        assert as_it_is
        findings = replace(findings, what_if=what_if_sentences(plant, as_it_is[1], project, reply))

    sentences = plan_sentences(
        project.shop, reply.answer, reply.reach, snapshot, project.targets, project.units
    )
    print_notes(clock_change_notes(project.shop, reply.answer, project.units))
    story = own_story(project, snapshot, reply.answer, sentences, findings, reply.safe_curve, plant)
    return report_html(story, scenarios, failures)


def _with_and_without_what_if(plant: Project) -> tuple[Project, Project]:
    """Return the plant, and the project that the app shows for it. A what-if that does not fit is dropped."""
    try:
        tried = as_tried(plant).solvable
        tried.run  # noqa: B018
    except InputError as error:
        if not plant.what_if:
            raise
        print_notes([f"The project's open what-if is left aside. {error}"])
        plant = tried = replace(plant, what_if=())
    if plant.what_if:
        print_notes([f"The report is on the project's open what-if: {tried.name}."])
    return plant, tried


def _compared(project: Project, plan: Plan, seconds: float) -> Findings:
    """Return the findings on the project's own plan, if it has one."""
    if not project.own_plan:
        return Findings()
    try:
        return Findings(compare(project.run, project.own_plan, seconds, [plan]))
    except GoalprogError as error:
        print_notes([f"The own plan was not compared. {error}"])
        return Findings(own_plan_fault=str(error))


def _plans_found(project: Project, findings: Findings) -> list[Segment]:
    """Return the plans of the project itself that its findings have brought."""
    plans = []
    if findings.baseline:
        plans += [findings.baseline._richest, findings.baseline._quickest]
    if findings.easing:
        plans.append(findings.easing.best)
    return [warm_start_of(project.run, plan.candidate) for plan in plans if plan]


def _plans_in_time(project: Project, snapshot: Snapshot, reply: Reply) -> list[Segment]:
    """Return the frontier's plans for the time allowed and for a later deadline, which the app knows too."""
    allowed = time_allowed(project, reply.answer)
    plans = [snapshot.best_within(makespan) for makespan in (allowed, allowed * (1 + RELIEF_PERCENT / 100))]
    return [warm_start_of(project.run, plan) for plan in plans if plan]


def _compromise_report(
    project: Project, people: Sequence[Participant], rule: Rule, time_limit: float
) -> bytes:
    time_limit = _time_for_each(2 + bool(project.scenarios) + bool(project.own_plan), time_limit)
    _, scenarios, failures = solved_together(project, time_limit, with_own=False)
    run = project.run
    horizon = max(horizon_for(project.shop, person.targets) for person in people)
    snapshot = find_frontier(run, time_limit, horizon=horizon)
    plan = studied_compromise(run, people, rule, time_limit, snapshot)
    print_notes(clock_change_notes(project.shop, plan, project.units))

    entries = []
    for person in people:
        own_plan: Plan
        if person.wishes:
            own_plan = find_compromise(run, [person], "sum", time_limit, snapshot, OWN_PLAN_PATIENCE)
        else:
            own_plan = closest_plan(run, person.targets, time_limit, snapshot, OWN_PLAN_PATIENCE)
        entries.append(Entry(person, Point(own_plan.income, own_plan.makespan)))

    # The report tells it as a workshop of one round, without a shortlist, a vote or a decision.
    only_round = Round(1, project, (), None, "")
    result = Result(only_round, tuple(entries), ())
    findings = replace(_compared(project, plan, time_limit), wishes=plan._study)
    story = group_story([result], snapshot, plan, rule, findings, is_room=False)
    return report_html(story, scenarios, failures)
