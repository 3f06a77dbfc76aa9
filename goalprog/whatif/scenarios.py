"""Pinning, restoring and renaming a project's scenarios. A scenario is a project without any of its own."""

from dataclasses import replace

from goalprog.frontiers.pricing import Pricing
from goalprog.project import LONGEST_PLANT_NAME, Project
from goalprog.table.draft import free_name, shortened
from models.errors import InputError

MOST_SCENARIOS = 30


def _bare(project: Project, name: str = "") -> Project:
    return replace(project, name=name, scenarios=(), pricing=Pricing(), what_if=())


def _free(name: str, others: tuple[Project, ...]) -> str:
    return free_name(shortened(name, 2 * LONGEST_PLANT_NAME) or "Scenario", [other.name for other in others])


def pinned_as(project: Project, state: Project | None = None) -> str | None:
    """The name of a scenario that is just like this state, or like the project's present one."""
    return next((it.name for it in project.scenarios if _bare(it) == _bare(state or project)), None)


def pinning(project: Project, name: str, state: Project | None = None) -> Project:
    if len(project.scenarios) >= MOST_SCENARIOS:
        raise InputError(f"A plant holds at most {MOST_SCENARIOS} scenarios. Delete one under What-ifs.")
    return replace(
        project, scenarios=(*project.scenarios, _bare(state or project, _free(name, project.scenarios)))
    )


def keeping(project: Project, name: str, state: Project | None = None) -> Project:
    """Pinned, unless it is already."""
    return project if pinned_as(project, state) else pinning(project, name, state)


def restoring(project: Project, name: str) -> Project:
    scenario = next(it for it in project.scenarios if it.name == name)
    kept = keeping(project, f"Before restoring {name}")
    return replace(scenario, name=project.name, scenarios=kept.scenarios, pricing=project.pricing)


def without(project: Project, name: str) -> Project:
    return replace(project, scenarios=tuple(it for it in project.scenarios if it.name != name))


def renaming(project: Project, name: str, new_name: str) -> Project:
    free = _free(new_name, without(project, name).scenarios)
    return replace(
        project,
        scenarios=tuple(replace(it, name=free) if it.name == name else it for it in project.scenarios),
    )
