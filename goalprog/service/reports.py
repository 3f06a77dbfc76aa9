"""Gather what a report or a workbook is made from, which is the same answers that the pages show."""

from collections.abc import Sequence
from dataclasses import replace

from goalprog.engine.goals.replies import Reply
from goalprog.engine.goals.suggestions import opening_targets
from goalprog.project import Project
from goalprog.service.keeping import as_kept, offer_kept
from goalprog.service.plan_pool import MOST_SHARING_ROUNDS
from goalprog.service.planner import Planner
from goalprog.service.progress import FrontierRequest, Progress
from goalprog.service.workers import never_stale
from goalprog.whatif.solved_scenarios import Solved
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


def latest_scenarios(planner: Planner, scenarios: Sequence[Project]) -> tuple[list[Solved], list[str]]:
    """Return the scenarios that have a plan, solved, and a message on what is wrong with each of the others.

    They are asked again until no answer changes, so that each gains from the others' plans.
    """
    previous_outcomes: list[tuple[float, float]] = []
    for _ in range(MOST_SHARING_ROUNDS):
        solved, failures = _solve_each(planner, scenarios)
        outcomes = [(answer.income, answer.makespan) for _project, _frontier, answer in solved]
        if outcomes == previous_outcomes:
            break
        previous_outcomes = outcomes
    return solved, failures


def _solve_each(planner: Planner, scenarios: Sequence[Project]) -> tuple[list[Solved], list[str]]:
    solved = []
    failures = []
    for scenario in scenarios:
        try:
            request = FrontierRequest.of(scenario)
            project, progress, reply = latest(planner, scenario, request, SCENARIO_PATIENCE)
            solved.append((project, progress.snapshot.frontier, reply.answer))
        except GoalprogError as error:
            failures.append(f"{scenario.name}: {error}")
    return solved, failures
