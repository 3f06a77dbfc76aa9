"""Gather what a report or a workbook is made from, which is the same answers that the pages show."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.compromise import Rule
from goalprog.engine.goals.replies import Reply
from goalprog.engine.goals.suggestions import opening_targets
from goalprog.engine.plan import Plan
from goalprog.engine.search.deadline import Deadline
from goalprog.presentation.report.questions import Findings
from goalprog.presentation.report.story import Story, group_story, own_story
from goalprog.presentation.sentences import plan_sentences
from goalprog.presentation.what_if import what_if_sentences
from goalprog.project import Project
from goalprog.service.keeping import as_kept, offer_kept
from goalprog.service.own_plan import comparison
from goalprog.service.plan_pool import MOST_SHARING_ROUNDS
from goalprog.service.planner import Planner
from goalprog.service.progress import FrontierRequest, Progress
from goalprog.service.wishes import wish_study
from goalprog.service.workers import Stale, never_stale
from goalprog.whatif.easing import PATIENCE, Easing, ease_each
from goalprog.whatif.overruling import fixed_products
from goalprog.whatif.solved_scenarios import Solved, solved_as
from goalprog.workshop.views import Result
from models.errors import GoalprogError

# Seconds of search for a scenario that no page has shown yet.
SCENARIO_PATIENCE = 0.3


def latest(
    planner: Planner, project: Project, request: FrontierRequest, patience: float = 0
) -> tuple[Project, Progress, Reply]:
    """Return the project with its targets, its frontier so far, and its best known reply.

    A project without targets is given those that the app would open on.
    """
    offer_kept(planner.pools, project)
    progress = planner.frontiers.get(request, never_stale)
    targets = project.solvable.targets or opening_targets(progress.request.shop, progress.snapshot)
    reply = planner.answers.get(request, progress, targets, patience, planner.quick, never_stale)
    project = replace(project, targets=targets)
    return project, progress, as_kept(project, reply)


def latest_story(
    planner: Planner, plant: Project, shown: Project, request: FrontierRequest, with_next_step: bool = True
) -> Story:
    """Return the story of the project that a page shows, which is the plant or else its open what-if.

    The bottleneck and the next step take many solves, which the charts alone can do without.
    """
    project, progress, reply = latest(planner, shown, request)
    # A what-if that does not fit leaves the plant on the page, under its own name.
    if project.name == plant.name:
        plant = replace(plant, what_if=())
    findings = _compared(planner, project, progress)
    if with_next_step:
        easing = _eased(planner, project, reply.answer, fixed_products(plant.what_if))
        findings = replace(findings, easing=easing, is_cut_short=easing is None)

    # A plan that was found on the way may be closer to the targets.
    project, progress, reply = latest(planner, shown, request)
    assert project.targets
    findings = replace(findings, what_if=what_if_effects(planner, plant, project, reply, request))
    snapshot = progress.snapshot
    sentences = plan_sentences(
        project.shop, reply.answer, reply.reach, snapshot, project.targets, project.units
    )
    return own_story(project, snapshot, reply.answer, sentences, findings, reply.safe_curve, plant)


def what_if_effects(
    planner: Planner, plant: Project, shown: Project, reply: Reply, request: FrontierRequest
) -> list[str]:
    """Return what the plant's open what-if earns and costs, or nothing if `shown` is the plant itself."""
    if not plant.what_if or shown.name == plant.name:
        return []
    # Without a trade-off the page asks for the best plan, whatever targets the plant has kept.
    asked = plant if plant.units.has_tradeoff else replace(plant, targets=shown.targets)
    asked, _, as_it_is = latest(planner, asked, FrontierRequest.of(asked, request.horizon))
    return what_if_sentences(asked, as_it_is, shown, reply)


def room_story(planner: Planner, results: Sequence[Result], plan: Plan, rule: Rule) -> Story:
    """Return the story of a room's rounds. `plan` is the last one's decision or its compromise."""
    project = results[-1].round.project
    progress = planner.frontiers.get(FrontierRequest.of(project), never_stale)
    findings = _compared(planner, project, progress)
    # Who got their wish is told even if the costs cannot be worked out.
    with suppress(GoalprogError):
        findings = replace(findings, wishes=wish_study(planner, progress, results[-1].people, plan))
    return group_story(results, progress.snapshot, plan, rule, findings)


def _compared(planner: Planner, project: Project, progress: Progress) -> Findings:
    """Return the findings on the project's own plan, if it has one."""
    if not project.own_plan:
        return Findings()
    try:
        return Findings(comparison(planner, progress, project.own_plan))
    except GoalprogError as error:
        return Findings(own_plan_fault=str(error))


def _eased(planner: Planner, project: Project, answer: Answer, fixed: Sequence[str]) -> Easing | None:
    """Return the plans with each bottleneck eased, or None if they take more than the time limit."""
    deadline = Deadline(planner.time_limit)
    solve = partial(planner.answers_for, patience=PATIENCE, is_stale=lambda: deadline.passed)
    try:
        return ease_each(project, answer, solve, fixed)
    except Stale:
        return None


def latest_scenarios(planner: Planner, scenarios: Sequence[Project]) -> tuple[list[Solved], list[str]]:
    """Return the scenarios that have a plan, solved, and a message on what is wrong with each of the others.

    They are asked again until no answer changes, so that each gains from the others' plans.
    """
    previous_outcomes: list[tuple[float, float]] = []
    for _ in range(MOST_SHARING_ROUNDS):
        solved, failures = _solve_each(planner, scenarios)
        if _outcomes(solved) == previous_outcomes:
            break
        previous_outcomes = _outcomes(solved)
    return solved, failures


def story_with_scenarios(
    planner: Planner, tell: Callable[[], Story], scenarios: Sequence[Project]
) -> tuple[Story, list[Solved], list[str]]:
    """Return a story and the solved scenarios as of one moment, and what is wrong with the other scenarios.

    Work on either may find a plan that betters the other, and so may a search that is still running. The
    story is told again until the scenarios are the same before it and after it.
    """
    solved, failures = latest_scenarios(planner, scenarios)
    for _ in range(MOST_SHARING_ROUNDS):
        before, story = _outcomes(solved), tell()
        solved, failures = latest_scenarios(planner, scenarios)
        if _outcomes(solved) == before:
            break
    return story, solved, failures


def _outcomes(solved: Sequence[Solved]) -> list[tuple[float, float]]:
    return [(answer.income, answer.makespan) for _project, _frontier, answer in solved]


def _solve_each(planner: Planner, scenarios: Sequence[Project]) -> tuple[list[Solved], list[str]]:
    solved = []
    failures = []
    for scenario in scenarios:
        try:
            request = FrontierRequest.of(scenario)
            project, progress, reply = latest(planner, scenario, request, SCENARIO_PATIENCE)
            solved.append(solved_as(project, progress.snapshot, reply))
        except GoalprogError as error:
            failures.append(f"{scenario.name}: {error}")
    return solved, failures
