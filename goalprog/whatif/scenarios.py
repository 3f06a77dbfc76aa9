"""Pinning, restoring and renaming a project's scenarios.

A scenario is a named version of a project, without any scenarios of its own. Projects are immutable,
so each function here that makes a change returns a new one.
"""

from dataclasses import replace

from goalprog.engine.frontiers.pricing import Pricing
from goalprog.project import LONGEST_PLANT_NAME, ImportNotes, Project
from goalprog.tables.draft import free_name, shortened
from models.errors import InputError

MOST_SCENARIOS = 30
AS_IT_IS = "As it is"
LONGEST_SCENARIO_NAME = 2 * LONGEST_PLANT_NAME


def _as_scenario(project: Project, name: str = "") -> Project:
    """Return the project under this name, without the parts that a scenario does not keep."""
    return replace(
        project,
        name=name,
        scenarios=(),
        pricing=Pricing(),
        what_if=(),
        kept_frontier=None,
        released=None,
        imported=None,
        own_plan=None,
        change_costs=(),
        assumptions=(),
        import_notes=ImportNotes(),
    )


def _unused_name(name: str, scenarios: tuple[Project, ...]) -> str:
    """Return the name, shortened if need be, and numbered if one of the scenarios has it already."""
    wanted = shortened(name, LONGEST_SCENARIO_NAME) or "Scenario"
    return free_name(wanted, [scenario.name for scenario in scenarios])


def pinned_as(project: Project, state: Project | None = None) -> str | None:
    """Return the name of a scenario that is just like `state`, or None if there is none.

    The state is the project's present one unless another is given.
    """
    wanted = _as_scenario(state or project)
    for scenario in project.scenarios:
        # A scenario that has been restored is the present state, though that no longer has its cost.
        if replace(_as_scenario(scenario), outlay=wanted.outlay and scenario.outlay) == wanted:
            return scenario.name
    return None


def pinning(project: Project, name: str, state: Project | None = None) -> Project:
    """Return the project with `state`, or else its present state, added as a scenario.

    Raises InputError if it holds as many scenarios as it may.
    """
    if len(project.scenarios) >= MOST_SCENARIOS:
        raise InputError(f"A plant holds at most {MOST_SCENARIOS} scenarios. Delete one under What-ifs.")
    scenario = _as_scenario(state or project, _unused_name(name, project.scenarios))
    return replace(project, scenarios=(*project.scenarios, scenario))


def keeping(project: Project, name: str, state: Project | None = None) -> Project:
    """Return the project with the state pinned as `pinning` does, unless it is pinned already."""
    if pinned_as(project, state):
        return project
    return pinning(project, name, state)


def keeping_what_if(project: Project, tried: Project) -> Project:
    """Return the project with a what-if pinned under that one's name, and the plant as it is before it."""
    return keeping(keeping(project, AS_IT_IS), tried.name, tried)


def restoring(project: Project, name: str) -> Project:
    """Return the project in the named scenario's state. Its present state is pinned, so nothing is lost.

    What the floor is running and has done, the own plan, the costs of changes and the notes for the report
    are no part of a scenario's choices, so they stay as they are.
    """
    restored = next(scenario for scenario in project.scenarios if scenario.name == name)
    scenarios = keeping(project, f"Before restoring {name}").scenarios
    return replace(
        restored,
        name=project.name,
        scenarios=scenarios,
        pricing=project.pricing,
        update=project.update,
        released=project.released,
        imported=project.imported,
        import_choices=project.import_choices,
        own_plan=project.own_plan,
        change_costs=project.change_costs,
        assumptions=project.assumptions,
        import_notes=project.import_notes,
        outlay=None,
    )


def without(project: Project, name: str) -> Project:
    """Return the project without the named scenario."""
    others = tuple(scenario for scenario in project.scenarios if scenario.name != name)
    return replace(project, scenarios=others)


def renaming(project: Project, name: str, new_name: str) -> Project:
    """Return the project with a scenario renamed. A name that another one has is given a number."""
    unused_name = _unused_name(new_name, without(project, name).scenarios)
    scenarios = []
    for scenario in project.scenarios:
        if scenario.name == name:
            scenarios.append(replace(scenario, name=unused_name))
        else:
            scenarios.append(scenario)
    return replace(project, scenarios=tuple(scenarios))
