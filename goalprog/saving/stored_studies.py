"""Finished sweeps and rankings as JSON for the store."""

from typing import Any

import numpy as np

from goalprog.frontiers.dichotomic import Candidate
from goalprog.frontiers.seeds import Seed
from goalprog.goals.closest import Answer
from goalprog.whatif.levers import Lever
from goalprog.whatif.studies import Study
from goalprog.whatif.sweeps import Trial
from models.plant.configuration import Configuration

# A larger study keeps only its figures, and no longer follows the plans that are found later.
MOST_NUMBERS = 200_000
_FIGURES = ("income", "makespan", "gap", "income_shortfall", "makespan_overrun")


def document_of_study(study: Study) -> dict[str, Any]:
    size = sum(3 * len(it.seed.configuration.sequence) for it in study.trials if it.seed)
    return vars(study) | {"trials": [_stored(trial, size <= MOST_NUMBERS) for trial in study.trials]}


def _stored(trial: Trial, with_plan: bool) -> dict[str, Any]:
    (lever, value), seed = trial.setting, trial.seed
    stored: dict[str, Any] = {"input": [lever.kind, lever.name], "value": value, "message": trial.message}
    if trial.answer:
        stored["answer"] = {name: getattr(trial.answer, name) for name in _FIGURES}
    if seed and with_plan:
        units = seed.configuration.units
        stored["plan"] = {
            "amounts": seed.plan.amounts.tolist(),
            "sequence": seed.configuration.sequence.tolist(),
            "lists_products": seed.lists_products,
            "units": None if units is None else units.tolist(),
        }
    return stored


def study_from(document: dict[str, Any]) -> Study:
    lists: dict[str, Any] = {
        "nows": tuple(document["nows"]),
        "trials": tuple(map(_trial, document["trials"])),
    }
    return Study(**document | lists)


def _trial(stored: dict[str, Any]) -> Trial:
    answer = Answer(**stored["answer"], quantities={}, schedule=()) if "answer" in stored else None
    seed = None
    if answer and (plan := stored.get("plan")):
        units = None if plan["units"] is None else np.array(plan["units"], np.intp)
        configuration = Configuration(np.array(plan["sequence"], np.intp), None, units)
        found = Candidate(answer.makespan, answer.income, np.array(plan["amounts"], float), configuration)
        seed = Seed(found, configuration, plan["lists_products"])
    return Trial((Lever(*stored["input"]), stored["value"]), answer, stored["message"], seed)
