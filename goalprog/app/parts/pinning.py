"""Turning the open what-if into a scenario, which the Plan page and the What-ifs page both do."""

from dataclasses import replace

from goalprog.app.hosting import server
from goalprog.project import Project
from goalprog.service.workers import never_stale
from goalprog.whatif.changes import changed, name_of
from goalprog.whatif.costs import charges_for, cost_for, outlay_of


def what_if_as_scenario(plant: Project) -> Project:
    """Return the plant with its what-if carried out, under that one's name and with what it costs.

    Raises InputError if a change does not fit.
    """
    trial = changed(plant, plant.what_if)
    outlay = None
    if any(cost_for(plant, change) for change in plant.what_if) and trial.targets:
        # The hours that are paid depend on when the plan ends.
        [answer] = server.planner().answers_for([trial], 0, never_stale)
        charges = charges_for(plant, plant.what_if, answer.makespan) if answer else []
        outlay = outlay_of(charges) if charges else None
    return replace(trial, name=name_of(plant.what_if, plant.units), scenarios=(), outlay=outlay)
