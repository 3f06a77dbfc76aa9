"""What a report or a workbook is made from: the same answers that the pages show."""

from collections.abc import Sequence
from dataclasses import replace

from goalprog.goals.replies import Reply
from goalprog.goals.suggestions import opening_targets
from goalprog.project import Project
from goalprog.service.planner import ROUNDS, Planner
from goalprog.service.tasks import FrontierRequest, Progress
from goalprog.whatif.solved_scenarios import Solved
from models.errors import GoalprogError

# For a scenario that no page has shown yet.
PATIENCE = 0.3


def latest(
    planner: Planner, project: Project, request: FrontierRequest, patience: float = 0
) -> tuple[Project, Progress, Reply]:
    progress = planner.frontiers.get(request, bool)
    targets = project.solvable.targets or opening_targets(progress.snapshot)
    reply = planner.answers.get(request, progress, targets, patience, planner.quick, bool)
    return replace(project, targets=targets), progress, reply


def latest_scenarios(planner: Planner, scenarios: Sequence[Project]) -> tuple[list[Solved], list[str]]:
    """Those with a plan, and what is wrong with the others."""
    before: list[tuple[float, float]] = []
    for _ in range(ROUNDS):
        solved, failures = [], []
        for scenario in scenarios:
            try:
                project, progress, reply = latest(planner, scenario, FrontierRequest.of(scenario), PATIENCE)
                solved.append((project, progress.snapshot.frontier, reply.answer))
            except GoalprogError as error:
                failures.append(f"{scenario.name}: {error}")
        if before == (before := [(answer.income, answer.makespan) for *_, answer in solved]):
            break
    return solved, failures
