"""A project's pinned scenarios, solved for the report."""

from dataclasses import replace

from goalprog.frontiers.anytime import find_frontier
from goalprog.frontiers.result import Frontier
from goalprog.goals.closest import Answer, closest_plan
from goalprog.goals.horizon import horizon_for
from goalprog.goals.suggestions import opening_targets
from goalprog.project import Project
from goalprog.search.deadline import Deadline
from models.errors import GoalprogError

Solved = tuple[Project, Frontier, Answer]


def solved_scenarios(project: Project, time_limit: float) -> tuple[list[Solved], list[str]]:
    """Those with a plan, and what is wrong with the others. They share the time limit."""
    deadline, solved, failures = Deadline(time_limit), [], []
    for place, scenario in enumerate(project.scenarios):
        patience = 0.4 * deadline.remaining / (len(project.scenarios) - place)
        try:
            run = scenario.run
            horizon = horizon_for(scenario.shop, scenario.solvable.targets)
            snapshot = find_frontier(run, max(0, deadline.remaining), patience, horizon)
            targets = scenario.solvable.targets or opening_targets(snapshot)
            answer = closest_plan(run, targets, max(0, deadline.remaining), snapshot, patience)
            solved.append((replace(scenario, targets=targets), snapshot.frontier, answer))
        except GoalprogError as error:
            failures.append(f"{scenario.name}: {error}")
    return solved, failures
